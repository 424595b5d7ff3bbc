"""The forms for spelling rules, state tables, letters, classes and tags."""
