"""Finding the paradigm tables in a sheet, and working out how each is laid out."""
