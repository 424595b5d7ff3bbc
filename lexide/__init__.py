"""Lexide, an IDE for finite-state morphologies."""
