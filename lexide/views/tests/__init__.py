"""The Tests panel: results, accepting and adding tests, and coverage of a text."""
