"""Guessing the forms of empty cells, by proportional analogy."""
