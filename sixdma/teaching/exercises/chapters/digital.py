"""The exercises of the chapter `digital`."""

from sixdma.teaching.exercises.tasks import Exercise, Question

EXERCISES: list[Exercise] = []
QUESTIONS: list[Question] = []
