"""The Paradigm panel: the forms of a lemma, as a table."""
