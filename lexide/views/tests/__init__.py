"""The Tests panel: results, and accepting and adding tests."""
