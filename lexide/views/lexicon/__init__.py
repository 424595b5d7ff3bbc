"""The Lexicon panel, and the forms that write entries, classes and continuations."""
