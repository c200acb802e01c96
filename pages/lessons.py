"""Lessons: one question each, with a prediction, a picture and an exercise."""

from eqcore.ui.lessons import frame

frame.show()
