"""The Word panel: type a word, and see its results and what they are made of."""
