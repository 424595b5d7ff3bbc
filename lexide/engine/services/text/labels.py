"""Tags and meanings as the Leipzig Glossing Rules write them."""

import re
from collections.abc import Iterable
from functools import lru_cache

from lexide.engine.services.text.model import GlossPart

_NUMBER = "sg|du|pl"
_NUMBER_FIRST = re.compile(rf"(?i)(?<!\d)({_NUMBER})(\d+)(?!\d|{_NUMBER})")
_PERSON = re.compile(rf"(?i)\d+(?:{_NUMBER})")
_BARE_PERSON = re.compile(r"(?i)p?([1-3])")
_SEPARATORS = re.compile(r"[\s.,;:/_=+~<>\[\]\\-]+")
_INNER_CAPITAL = re.compile(r"(?<=[a-z])(?=[A-Z])")
_CUT_SIGNS = re.compile(r"[\s=~<>\\‐‑-]+")
_FIRST_SENSE = re.compile(r"\W*(?:(?:[Tt]o|an?|the) (?=\w))?([^,;(/\[]*)")
_PLAIN_WORDS = re.compile(r"[^\d_#|{}@%*=:]+")
_MAX_MEANING_WORDS = 4
DOT = GlossPart(".")


@lru_cache(maxsize=1 << 12)
def label_of(name: str) -> str:
    """`Sg1` is `1SG`, `Px1Pl` is `PX.1PL` and `Der/Dimin` is `DIMIN`. The abbreviations stay the grammar's own."""
    name = _NUMBER_FIRST.sub(r"\2\1", name.removeprefix("Der/"))
    if _PERSON.search(name):
        name = _PERSON.sub(r".\g<0>.", _INNER_CAPITAL.sub(".", name))
    elif person := _BARE_PERSON.fullmatch(name):
        name = person[1]
    return _SEPARATORS.sub(".", name).strip(".").upper()


def label_parts(names: Iterable[str]) -> list[GlossPart]:
    text = _joined_labels(tuple(names))
    return [GlossPart(text, True)] if text else []


@lru_cache(maxsize=1 << 12)
def _joined_labels(names: tuple[str, ...]) -> str:
    """No full stop stands between a person and its number (Rule 5)."""
    return re.sub(r"(?<![^.])([1-3])P?\.(?=(SG|DU|PL)(\.|$))", r"\1", ".".join(filter(None, map(label_of, names))))


def uncut(text: str, joiner: str = "_") -> str:
    """Replaces what would be read as a cut, so that both lines have as many morphs (Rule 2)."""
    return text if text.isalpha() else _CUT_SIGNS.sub(joiner, text).strip(joiner) or joiner


def short_meaning(text: str, lemma: str) -> str:
    """The first sense of a dictionary's definition. Empty for a note that is no meaning, or too long for a gloss."""
    if not text:
        return ""
    match = _FIRST_SENSE.match(text)
    sense = match[1].strip(" .?!\"'”’") if match else ""
    sense = sense[0].lower() + sense[1:] if lemma.islower() and sense[1:2].islower() else sense
    is_plain = _PLAIN_WORDS.fullmatch(sense) and _PLAIN_WORDS.match(text) and len(sense.split()) <= _MAX_MEANING_WORDS
    return uncut(sense, ".") if is_plain and any(map(str.isalpha, sense)) else ""
