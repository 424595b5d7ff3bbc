"""The Extract panel."""
