"""Lesson 6: vehicle classes, and the value of time."""
