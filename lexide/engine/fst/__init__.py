"""Automata algebra on pynini. Only worker processes and the command line import this."""
