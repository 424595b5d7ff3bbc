"""Finding the alternations that are better written as spelling rules."""
