"""The registry of formats. Adding a format adds one import here.

The services reach formats only through this module, and see nothing of them but the `FrontEnd` contract.
"""

# ruff: noqa: F401  (importing a front end defines its subclass of FrontEnd, which registers it)

from __future__ import annotations

import functools
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

import lexide.engine.formats.dix.front_end
import lexide.engine.formats.extract.front_end
import lexide.engine.formats.imported.front_end
import lexide.engine.formats.kimmo.front_end
import lexide.engine.formats.lexd.front_end
import lexide.engine.formats.lextools.front_end
import lexide.engine.formats.xerox.front_end
from lexide.engine.frontend.front_end import FrontEnd, LexiconWriters, Tool

if TYPE_CHECKING:
    from lexide.engine.frontend.case_format import CaseFormat
    from lexide.engine.frontend.language import Language
    from lexide.engine.model.lexicon import Lexicon


@functools.cache
def front_ends() -> tuple[FrontEnd, ...]:
    return tuple(sorted((each() for each in FrontEnd.__subclasses__()), key=lambda each: each.precedence))


def tools() -> dict[str, Tool]:
    return {tool.name: tool for front_end in front_ends() for tool in front_end.tools}


def front_end_of(tool: str) -> FrontEnd:
    return next(front_end for front_end in front_ends() if any(each.name == tool for each in front_end.tools))


@functools.cache
def languages() -> Mapping[str, Language]:
    return {language.kind: language for front_end in front_ends() for language in front_end.languages()}


def _languages_for(tool: str) -> Iterator[Language]:
    """Those of the tool's own front end come first, so the others may not have to be imported."""
    if tool in tools():
        yield from front_end_of(tool).languages()
    yield from languages().values()


@functools.cache
def language_of_kind(kind: str) -> Language | None:
    return next((found for found in _languages_for(kind) if found.kind == kind), None)


def language_by_extension(path: Path, tool: str = "") -> Language | None:
    """A guess for a file that no compiled stage has claimed."""
    return next((found for found in _languages_for(tool) if path.suffix.lower() in found.extensions), None)


def front_end_of_language(kind: str) -> FrontEnd | None:
    return next((each for each in front_ends() if any(own.kind == kind for own in each.languages())), None)


def case_format_of(path: Path) -> CaseFormat | None:
    every = (found for front_end in front_ends() for found in front_end.case_formats())
    return next((found for found in every if path.suffix.lower() in found.extensions), None)


def lexicon_writers(lexicon: Lexicon) -> LexiconWriters | None:
    """None for a lexicon whose entries cannot be written back to their files."""
    return next(filter(None, (front_end.lexicon_writers(lexicon) for front_end in front_ends())), None)
