"""The format-neutral model that front ends produce and services consume."""
