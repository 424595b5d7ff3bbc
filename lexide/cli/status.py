"""Exit statuses."""

FINE = 0
FAULT = 1  # in the grammar or its tests
USAGE = 2
INTERRUPTED = 130
