"""The exercises of the chapter `algorithm`."""

from sixdma.teaching.exercises.tasks import Exercise, Question

EXERCISES: list[Exercise] = []
QUESTIONS: list[Question] = []
