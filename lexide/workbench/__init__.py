"""What panels and editors stand on: the connection to the workers, the theme and common widgets."""

import builtins

import PySide6  # noqa: F401

# PySide hooks `import` for its `__feature__` options, which Lexide does not use, and reads the source of every module.
builtins.__import__ = getattr(builtins, "__orig_import__", builtins.__import__)
