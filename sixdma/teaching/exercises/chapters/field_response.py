"""The exercises of the chapter `field-response`."""

from sixdma.teaching.exercises.tasks import Exercise, Question

EXERCISES: list[Exercise] = []
QUESTIONS: list[Question] = []
