"""Lesson 9: lower bounds from the dual problem."""
