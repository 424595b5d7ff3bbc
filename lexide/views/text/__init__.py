"""The Text panel: running text with its glosses, and the words that the grammar lacks."""
