"""Reading a dictionary or a word list into rows, whichever program wrote it."""
