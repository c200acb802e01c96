"""Lesson 7: mode choice, and induced demand."""
