"""What can be told of a tag from its spelling."""

from __future__ import annotations

import re
from enum import StrEnum
from functools import cache, lru_cache
from typing import NamedTuple

from lexide.engine.model.symbols import RESERVED, is_flag
from lexide.engine.paradigms import abbreviations as usual

UNRANKED = 1000

_SHAPE = re.compile(r"\+.+|.+\+|<.+>|\[.+\]|[-=.][A-Z0-9].*", re.DOTALL)
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+")
_NUMBER = r"sg/pl|sg|du|pl|sp|s|d|p"
_AGREEMENT = re.compile(
    rf"(?P<before>px|poss?|pss|p|o_?|obj|om|s_|subj?|sm)?[._/]?"
    rf"(?:(?P<person>[1-5]|12|21)[._]?(?P<number>{_NUMBER})?|(?P<number2>{_NUMBER})(?P<person2>[1-5]))"
    r"(?:[._]?(?:incl?|excl?|[mf]))?[._]?(?P<after>o|obj|poss?|s|subj?)?"
)


class Role(StrEnum):
    """The last five are left out of a table unless they are asked for. Their values are for the user."""

    STEM = "stem"
    PART_OF_SPEECH = "part of speech"
    HOMONYM = "homonym"
    INFLECTION = "inflection"
    SILENT = "silent"
    DERIVATION = "derivations"
    COMPOUND = "compounds"
    CLITIC = "clitics"
    ERROR = "errors"
    USAGE = "usage"


BRANCHES = (Role.DERIVATION, Role.COMPOUND, Role.CLITIC)
"""These lead to the forms of another word, which get tables of their own."""
MARKS = (Role.ERROR, Role.USAGE)
"""These give further variants of a cell."""

_PATTERNS = (
    (Role.HOMONYM, usual.HOMONYMS),
    (Role.ERROR, usual.ERRORS),
    (Role.USAGE, usual.USAGE),
    (Role.COMPOUND, usual.COMPOUNDS),
    (Role.CLITIC, usual.CLITICS),
    (Role.DERIVATION, usual.DERIVATIONS),
)


class Tag(NamedTuple):
    """`name` is `text` without its brackets or plus. `dimension` is empty if the spelling does not tell."""

    text: str
    name: str
    role: Role = Role.INFLECTION
    dimension: str = ""
    rank: int = UNRANKED
    meaning: str = ""
    is_declared: bool = False  # its role and dimension are the grammar's word, and no guess

    @property
    def is_unknown(self) -> bool:
        return self.role is Role.INFLECTION and not self.dimension

    @property
    def head(self) -> str:
        """`n` for `<N:prop>`, and `noun` for `[pos=noun]`."""
        return self.name.casefold().rpartition("=")[2].partition(":")[0]


@lru_cache(maxsize=1 << 14)
def is_tag(symbol: str) -> bool:
    """Whether a symbol is a tag, rather than a letter written with several characters."""
    if len(symbol) < 2 or symbol in RESERVED or is_flag(symbol):
        return False
    return bool(_SHAPE.fullmatch(symbol)) or (not symbol.islower() and not tag_of(symbol).is_unknown)


@lru_cache(maxsize=1 << 14)
def tag_of(text: str) -> Tag:
    name = text.removeprefix("[_").strip("+<>[]=. ").removeprefix("-").removesuffix("-") or text
    tag = Tag(text, name)
    for role, pattern in _PATTERNS:
        if re.fullmatch(pattern, name):
            return tag._replace(role=role)
    if not any(map(str.isalnum, name)):
        return tag._replace(role=Role.SILENT)
    feature, _, value = name.rpartition("=")
    is_class = tag.head in usual.PARTS_OF_SPEECH or name.casefold().startswith("cnj:")
    if is_class and feature.casefold() in ("", "pos", "upos", "cat"):
        return tag._replace(role=Role.PART_OF_SPEECH)
    dimension, rank, meaning = _known().get(value.casefold()) or _agreement(value) or _by_family(value)
    if feature:
        return Tag(text, value, Role.INFLECTION, _dimension_named(feature) or feature.lower(), rank, meaning)
    return Tag(text, name, Role.INFLECTION, dimension, rank, meaning)


def parts_of(tag: Tag) -> tuple[Tag, ...]:
    """The tags that one such as `Sg.Nom` is made of, if each is known. Otherwise, the tag itself."""
    opener = "+" * tag.text.startswith("+")
    parts = [tag_of(opener + part) for part in re.split(r"[.+;]", tag.name)]
    if len({part.dimension for part in parts} - {""}) == len(parts) > 1 and not _agreement(tag.name):
        return tuple(parts)
    return (tag,)


@cache
def _known() -> dict[str, tuple[str, int, str]]:
    """Ranks run on through all dimensions, so that they also order a slot that mixes several."""
    items = [
        (dimension, *item.split(":"))
        for dimension, listed in usual.INFLECTION.items()
        for item in listed.split(";")
        if item
    ]
    return {
        spelling: (dimension, 100 + rank, meaning.strip())
        for rank, (dimension, spellings, meaning) in enumerate(items)
        for spelling in spellings.split()
    }


def _agreement(name: str) -> tuple[str, int, str] | None:
    """Person with or without number, as in `Sg1`, `p1`, `Px12Pl` and `3SgO`."""
    match = _AGREEMENT.fullmatch(name.casefold())
    if not match:
        return None
    person, number = match["person"] or match["person2"], match["number"] or match["number2"] or ""
    marks = {(match["before"] or "").rstrip("_"), match["after"]}
    if marks & {"px", "pos", "poss", "pss"} or ("p" in marks and number):
        dimension = "possessor"
    else:
        dimension = "object" if marks & {"o", "obj", "om"} else "person"
    count = 3 if number in ("sp", "sg/pl") else "sdp".find(number[:1])
    order = ("1", "12", "21", "2", "3", "4", "5").index(person)
    return dimension, 10 * (3 if person in "45" else count) + order, ""


def _by_family(name: str) -> tuple[str, int, str]:
    words = [word.casefold() for word in _WORD.findall(name)]
    if len(words) > 1 and (dimension := _dimension_named(words[0])):
        known = _known().get("".join(words[1:]))
        if known or dimension != "number":
            return dimension, known[1] if known else UNRANKED, ""
    is_last = len(words) > 1 and _dimension_named(words[-1]) in ("case", "possessor")
    return _dimension_named(words[-1]) if is_last else "", UNRANKED, ""


def _dimension_named(word: str) -> str:
    word = word.casefold()
    return word if word in usual.INFLECTION else usual.FAMILIES.get(word, "")
