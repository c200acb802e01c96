"""Homework: numbers drawn from a seed, the file that a student hands in, and its marks."""
