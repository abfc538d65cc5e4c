"""The exercises of the chapter `fractional`."""

from sixdma.teaching.exercises.tasks import Exercise, Question

EXERCISES: list[Exercise] = []
QUESTIONS: list[Question] = []
