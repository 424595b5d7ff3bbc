"""Learning a grammar from paradigm tables."""
