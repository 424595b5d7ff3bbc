"""The manual in the window: its pages, its search, and F1."""
