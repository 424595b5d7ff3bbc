"""Lookup and search over the stage model. Imports no pynini."""
