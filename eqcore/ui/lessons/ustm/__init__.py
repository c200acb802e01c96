"""Lesson 10: how USTM moves."""
