"""The source editor and its parts. Internal."""
