"""What the Lextools front end offers. Whatever is slow to import is imported when it is first used."""

from pathlib import Path
from typing import Any

from lexide.engine.lextools import comparisons, languages
from lexide.engine.model.frontend import FILES, Family, Key, Tool

_INVERT = Key("invert", bool)
_MAP = Key("map", str, choices=("symbols", "rule"))


def _tool(name: str, title: str, *keys: Key) -> Tool:
    labels = (Key("symbols", str, is_file=True), Key("special_labels", bool))
    return Tool(
        name, f"Lextools {title}", (*keys, *labels), f"lexide.engine.lextools.stages.compilers:{name}"
    )


def _machines(needed: str, *others: str) -> list[Key]:
    """Keys that name an earlier stage by its `save`, or else a compiled file."""
    return [Key(name, str, required=name == needed) for name in (needed, *others)]


def _propose(target: Path) -> dict[str, Any] | None:
    from lexide.engine.lextools.proposal import propose

    return propose(target)


FAMILY = Family(
    name="lextools",
    tools=(
        _tool("lexcomplex", "lexicon", FILES, _MAP, _INVERT),
        _tool("lexarclist", "arclist", FILES, _INVERT),
        _tool(
            "lexparadigm",
            "paradigms",
            FILES,
            Key("paradigms", str, required=True, is_file=True),
            Key("keep_labels", bool),
        ),
        _tool("lexrulecomp", "rules", FILES),
        _tool("lexcfcompile", "context-free grammar", FILES, Key("start", str)),
        _tool(
            "lexcompre",
            "expression",
            Key("expression", str, required=True),
            Key("literal", bool),
            _MAP,
            _INVERT,
        ),
        _tool("lexreplace", "replacements", FILES, *_machines("topology")),
        _tool(
            "lexnumbuilder",
            "numbers",
            *_machines("grammar", "commas", "decimals", "filter"),
            Key("germanic", bool),
        ),
        _tool(
            "lexcurrency",
            "currency",
            FILES,
            *_machines("numbers", "major_filter", "minor_filter", "large_filter"),
        ),
    ),
    languages=(*languages.EVERY, comparisons.LANGUAGE),
    case_formats=(comparisons.FORMAT,),
    propose=_propose,
)
