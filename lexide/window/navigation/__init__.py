"""The editor's commands that know the grammar: going to names, renaming, completing, explaining, fixing."""
