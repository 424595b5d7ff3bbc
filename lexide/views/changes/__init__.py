"""The Changes panel: forms gained and lost, and what no test uses."""
