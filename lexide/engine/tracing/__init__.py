"""Traces: how each stage treats one word, and where it stops a word that fails.

`traces` finds what to show for a query. `parts` builds the dataclasses of `model` from a lexicon path,
aligned pairs and intermediate forms, however they were found, and `text` prints them.
"""
