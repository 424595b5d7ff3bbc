"""Lexide, an IDE for finite-state morphologies.

The names in `__all__` are the public API (docs/api.md). Every submodule is internal. The names are
imported on first use, so that the commands and the worker processes start quickly.
"""

from typing import TYPE_CHECKING, Any

from lexide.version import VERSION as __version__

if TYPE_CHECKING:
    from lexide.api import (
        Morphology,
        allow,
        build,
        check,
        coverage,
        diff,
        explain,
        export,
        gloss,
        learn,
        load,
        repair,
        revoke,
        run_tests,
    )
    from lexide.engine.base.diagnostics import Diagnostic, GrammarError
    from lexide.engine.model.answers import Answer, Result

__all__ = [
    "Answer",
    "Diagnostic",
    "GrammarError",
    "Morphology",
    "Result",
    "__version__",
    "allow",
    "build",
    "check",
    "coverage",
    "diff",
    "explain",
    "export",
    "gloss",
    "learn",
    "load",
    "repair",
    "revoke",
    "run_tests",
]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'lexide' has no attribute {name!r}")
    from lexide import api
    from lexide.engine.model import answers

    return getattr(answers if name == "Result" else api, name)
