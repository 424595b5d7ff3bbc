"""Classifies a tag by its spelling, with the help of the abbreviations in `tag_conventions`."""

from __future__ import annotations

import re
from collections.abc import Sequence
from enum import StrEnum
from functools import cache, lru_cache
from typing import NamedTuple

from lexide.engine.model.symbols import RESERVED, is_flag
from lexide.engine.services.paradigms import tag_conventions

UNRANKED = 10_000
_FIRST_RANK = 100  # a rank orders the values of a dimension; those below this are for agreement tags

_TAG_SHAPE = re.compile(r"\+.+|.+\+|<.+>|\[.+\]|\[\w+=|\([A-Z].*\)|[-=.;][A-Z0-9].*", re.DOTALL)
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+")
_NUMBERED = re.compile(r"(?P<name>[A-Za-z]{2,}[a-z]|[A-Z]{3,}(?=\d))(?P<number>[1-4]|I{1,3})")
_NUMBER = r"sg/pl|sg|du|pl|sp|s|d|p"
_AGREEMENT = re.compile(
    rf"(?P<before>px|poss?|pss|p|o_?|obj|om|oc|s_|subj?|sm|sc|a(?=[1-3][sp]))?[._/]?"
    rf"(?:(?P<person>[0-5]|12|21)[._]?(?P<number>{_NUMBER})?|(?P<number2>{_NUMBER})(?P<person2>[0-5])"
    r"|(?P<we>incl|excl)(?=subj|obj|poss))"
    r"(?:[._]?(?:(?P<inclusive>incl?)|excl?|[mf]|prox|(?P<obviative>obv)))?"
    r"[._]?(?P<after>o|obj|poss?|s|subj?|[>›→].+)?"
)
_PERSON_ORDER = ("1", "12", "21", "2", "3", "4", "5", "0")
_MAX_FUSED_WORDS = 12  # a longer tag is not split, as the cost is quadratic


class TagReading(NamedTuple):
    """One possible meaning of a spelling."""

    dimension: str = ""
    rank: int = UNRANKED
    meaning: str = ""


class TagRole(StrEnum):
    """The last six roles are left out of a table unless requested. Their values are the names that users see."""

    STEM = "stem"
    PART_OF_SPEECH = "part of speech"
    HOMONYM = "homonym"
    INFLECTION = "inflection"
    IGNORED = "silent"
    DERIVATION = "derivations"
    COMPOUND = "compounds"
    CLITIC = "clitics"
    OTHER = "other"  # what has no place in the table, such as a second tag of one dimension
    ERROR = "errors"
    USAGE = "usage"


WORD_FORMATION_ROLES = (TagRole.DERIVATION, TagRole.COMPOUND, TagRole.CLITIC, TagRole.OTHER)
"""Tags with these roles lead to the forms of another word, which get tables of their own."""
VARIANT_ROLES = (TagRole.ERROR, TagRole.USAGE)
"""Tags with these roles mark further variants within a cell."""
BOOKKEEPING_ROLES = (TagRole.IGNORED, TagRole.HOMONYM, TagRole.ERROR, TagRole.USAGE, TagRole.COMPOUND)
"""Tags with these roles serve the grammar, and say nothing of what the word means."""

_PATTERN_BY_ROLE = (
    (TagRole.IGNORED, tag_conventions.IGNORED_PATTERN),
    (TagRole.HOMONYM, tag_conventions.HOMONYM_PATTERN),
    (TagRole.ERROR, tag_conventions.ERROR_PATTERN),
    (TagRole.USAGE, tag_conventions.USAGE_PATTERN),
    (TagRole.COMPOUND, tag_conventions.COMPOUND_PATTERN),
    (TagRole.CLITIC, tag_conventions.CLITIC_PATTERN),
    (TagRole.DERIVATION, tag_conventions.DERIVATION_PATTERN),
)


class Tag(NamedTuple):
    """`name` is `text` without its brackets or plus. `dimension` is empty if the spelling does not tell."""

    text: str
    name: str
    role: TagRole = TagRole.INFLECTION
    dimension: str = ""
    rank: int = UNRANKED
    meaning: str = ""
    is_declared: bool = False  # whether the grammar declares its role and dimension, which are otherwise guessed
    slot: str = ""  # the slot of a word template that is its dimension

    @property
    def is_unknown(self) -> bool:
        return self.role is TagRole.INFLECTION and not self.dimension

    @property
    def is_agreement(self) -> bool:
        """Whether it names a numbered person, as `Sg1` does and `ConNeg` does not."""
        return self.dimension == "person" and self.rank < _FIRST_RANK and not self.is_declared

    @property
    def base_name(self) -> str:
        """The name in lower case without feature or subclass: `n` for `<N:prop>`, and `noun` for `[pos=noun]`."""
        return self.name.casefold().rpartition("=")[2].partition(":")[0]


@lru_cache(maxsize=1 << 14)
def is_tag(symbol: str) -> bool:
    """Whether a symbol is a tag, rather than a letter written with several characters."""
    if len(symbol) < 2 or symbol in RESERVED or is_flag(symbol):
        return False
    return bool(_TAG_SHAPE.fullmatch(symbol)) or (not symbol.islower() and not classify_tag(symbol).is_unknown)


def is_ignored_tag(symbol: str) -> bool:
    """Whether a symbol is a tag that expresses no feature, such as the boundary `<~>`."""
    return len(symbol) > 1 and is_tag(symbol) and classify_tag(symbol).role is TagRole.IGNORED


@lru_cache(maxsize=1 << 14)
def classify_tag(text: str) -> Tag:
    name = _bare_name(text)
    tag = Tag(text, name)
    for role, pattern in _PATTERN_BY_ROLE:
        if re.fullmatch(pattern, name):
            return tag._replace(role=role)
    if text.endswith("=") or not any(map(str.isalnum, name)):
        return tag._replace(role=TagRole.IGNORED)
    feature, _, value = name.rpartition("=")
    is_class = tag.base_name in tag_conventions.PARTS_OF_SPEECH or name.casefold().startswith("cnj:")
    if feature.casefold() in ("pos", "upos", "cat") or text.startswith(("<+", "[/")) or (is_class and not feature):
        return Tag(text, value, TagRole.PART_OF_SPEECH)
    if feature:
        named = tag_conventions.DIMENSION_BY_FEATURE_NAME.get(feature.lower())
        dimension = named or _dimension_named(feature) or feature.lower()
        agreement = _agreement_reading(value) if dimension in ("person", "object", "possessor") else None
        reading = agreement or reading_in_dimension(dimension, value) or TagReading()
        return Tag(text, value, TagRole.INFLECTION, dimension, reading.rank, reading.meaning)
    reading = _default_reading(name) or _numbered_reading(name) or _reading_from_dimension_word(name)
    is_remark = text[0] + text[-1] == "()" and not reading.dimension  # as `(SANDHI)`
    return Tag(text, name, TagRole.USAGE if is_remark else TagRole.INFLECTION, *reading)


def as_inflection(tag: Tag) -> Tag:
    """Returns a tag that is spelt like a word class, such as `AV`, with its meaning as an inflection."""
    reading = next(iter(_conventional_readings().by_dimension[tag.base_name].values()))
    return Tag(tag.text, tag.name, TagRole.INFLECTION, *reading, is_declared=True)


def _bare_name(text: str) -> str:
    if re.fullmatch(r"\[-[a-z]+\]", text):  # Apertium's mark for a morpheme that is not to be tagged
        return text[1:-1]
    if re.fullmatch(r"\(.+\)", text):
        return text[1:-1].replace("->", "→")
    bare = text.removeprefix("[/") if "/" in text else text.removeprefix("[_")
    return bare.strip("+<>[]=.; ").removeprefix("-").removesuffix("-") or text


@lru_cache(maxsize=1 << 14)
def split_tag(tag: Tag) -> tuple[Tag, ...]:
    """Splits a fused tag such as `Sg.Nom` or `Pres1Sg` into its parts, if each is known. Any other stays whole."""
    if not (tag.name and tag.text):
        return (tag,)
    if tag.is_unknown:
        ends = [word.end() for word in _WORD.finditer(tag.name)]
    else:
        ends = [sign.start() for sign in re.finditer("[.+;]", tag.name)]
    opener, _, closer = tag.text.partition(tag.name)
    start, parts = 0, []
    while start < len(tag.name) and len(ends) <= _MAX_FUSED_WORDS:
        pieces = (tag.name[start:end] for end in (len(tag.name), *reversed(ends)) if end > start)
        read = _default_reading if start or "." not in tag.name else _reading_as_case
        piece = next((each for each in pieces if read(each.lstrip("._+;"))), None)
        if piece is None or (start and piece.isdigit()):  # the 4 of `LOC4` is no person
            return (tag,)
        start += len(piece)
        name = piece.lstrip("._+;")
        parts.append(Tag(opener + name + closer, name, TagRole.INFLECTION, *read(name) or ()))
    return tuple(parts) if len({part.dimension for part in parts}) == len(parts) > 1 else (tag,)


def reading_in_dimension(dimension: str, name: str) -> TagReading | None:
    """Returns what a name means as a value of this dimension, or None if it cannot be one."""
    return _conventional_readings().by_dimension.get(name.casefold(), {}).get(dimension)


def in_word_class(tags: Sequence[Tag], part_of_speech: str) -> Sequence[Tag]:
    """Reads the tags of one word by its part of speech: `Sup` is a supine on a verb, and a superessive on a noun.

    A tag keeps its usual meaning if another has that dimension, as in the superlative of a participle.
    """
    usual = _dimensions_in_class(part_of_speech)

    def read(tag: Tag) -> Tag:
        dimension = usual.get(tag.name.casefold(), "")
        is_free = dimension and not tag.slot and all(each.dimension != dimension for each in tags)
        if is_free and tag.role is TagRole.INFLECTION and dimension in possible_dimensions(tag):
            return tag._replace(**(reading_in_dimension(dimension, tag.name) or TagReading())._asdict())
        return tag

    return [read(tag) for tag in tags] if usual else tags


@lru_cache(maxsize=1 << 8)
def _dimensions_in_class(part_of_speech: str) -> dict[str, str]:
    return next((own for names, own in tag_conventions.DIMENSION_BY_WORD_CLASS.items() if part_of_speech in names), {})


def possible_dimensions(tag: Tag) -> set[str]:
    """Returns every dimension that the tag's spelling allows."""
    is_fixed = tag.is_declared or "=" in tag.text[1:]
    others = {} if is_fixed else _conventional_readings().by_dimension.get(tag.name.casefold(), {})
    return {tag.dimension, *others} - {""}


class _Readings(NamedTuple):
    default: dict[str, TagReading]
    by_dimension: dict[str, dict[str, TagReading]]


@cache
def _conventional_readings() -> _Readings:
    """Parses `VALUES_BY_DIMENSION` into the readings of each spelling.

    Ranks run on through all dimensions, so that they also order a slot that mixes several.
    """
    items = [
        (dimension, *item.split(":"))
        for dimension, listed in tag_conventions.VALUES_BY_DIMENSION.items()
        for item in listed.split(";")
        if item
    ]
    readings = _Readings({}, {})
    for rank, (dimension, spellings, meaning) in enumerate(items):
        reading = TagReading(dimension, _FIRST_RANK + 5 * rank, meaning.strip())  # room for `Prt1` to `Prt4`
        is_rare = all(spelling.endswith("?") for spelling in spellings.split())
        for spelling in (*spellings.split(), f"{reading.meaning}?" if is_rare else reading.meaning):
            readings.by_dimension.setdefault(spelling.removesuffix("?"), {})[dimension] = reading
            if not spelling.endswith("?"):
                readings.default.setdefault(spelling, reading)
    return readings


def _default_reading(name: str) -> TagReading | None:
    return _conventional_readings().default.get(name.casefold()) or _agreement_reading(name)


def _reading_as_case(name: str) -> TagReading | None:
    """The first part of `Rel.Sg` is a case, although `Rel` by itself need not be one."""
    return _default_reading(name) or reading_in_dimension("case", name)


def _numbered_reading(name: str) -> TagReading | None:
    """Reads a numbered tense, mood or the like, such as `Prt2` or `ImprtII`."""
    match = _NUMBERED.fullmatch(name)
    reading = _conventional_readings().default.get(match["name"].casefold()) if match else None
    if match and reading and reading.dimension in ("mood", "tense", "aspect", "non-finite form"):
        number = int(match["number"]) if match["number"].isdigit() else len(match["number"])
        return reading._replace(rank=reading.rank + number, meaning=f"{reading.meaning} {match['number']}")
    return None


def _agreement_reading(name: str) -> TagReading | None:
    """Reads a person with or without number, as in `Sg1`, `p1`, `Px12Pl` and `3SgO`. It ranks by number first."""
    match = _AGREEMENT.fullmatch(name.casefold())
    if not match or name == "0":
        return None
    person, number = match["person"] or match["person2"] or "1", match["number"] or match["number2"] or ""
    marks = {(match["before"] or "").rstrip("_"), match["after"]}
    if marks & {"px", "pos", "poss", "pss"} or ("p" in marks and number):
        dimension = "possessor"
    else:
        dimension = "object" if marks & {"o", "obj", "om", "oc"} else "person"
    number_rank = 3 if number in ("sp", "sg/pl") else "sdp".find("p" if match["we"] else number[:1])
    person = "12" if match["inclusive"] or match["we"] == "incl" else person
    if person in ("4", "5", "0") or match["obviative"]:
        number_rank = 4
    return TagReading(dimension, 10 * number_rank + _PERSON_ORDER.index(person))


def _reading_from_dimension_word(name: str) -> TagReading:
    """Reads a tag whose first or last word names its dimension, such as `CaseGen` or `ger_past`."""
    words = [word.casefold() for word in _WORD.findall(name)]
    if len(words) > 1 and (dimension := _dimension_named(words[0]) or _dimension_named(name.split("/")[0])):
        known = _conventional_readings().default.get("".join(words[1:]))
        if known or dimension != "number":
            numbered = UNRANKED + (int(words[-1][:3]) if words[-1].isdecimal() else 0)
            return TagReading(dimension, known.rank if known else numbered)
    is_last = len(words) > 1 and _dimension_named(words[-1]) in ("case", "possessor")
    return TagReading(_dimension_named(words[-1]) if is_last else "")


def _dimension_named(word: str) -> str:
    word = word.casefold()
    return (
        word if word in tag_conventions.VALUES_BY_DIMENSION else tag_conventions.DIMENSION_BY_TAG_PREFIX.get(word, "")
    )
