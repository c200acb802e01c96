"""Lesson 11: counting routes without listing them."""
