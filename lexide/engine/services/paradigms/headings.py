"""Reads the headings of a paradigm table, such as `1sg`, `Nom. Pl.` or `nominative plural`, as tags."""

import re
from collections.abc import Iterable
from functools import cache, lru_cache

from lexide.engine.services.paradigms import tag_conventions
from lexide.engine.services.paradigms.tags import (
    TagRole,
    classify_tag,
    possible_dimensions,
    reading_in_dimension,
    split_tag,
)

_LONGEST_HEADING = 80
_BETWEEN_WORDS = re.compile(r"[\s.,;:+_()\[\]<>{}=*\"“”‘’–—-]+")
_PERSONS = {"first": "1", "1st": "1", "second": "2", "2nd": "2", "third": "3", "3rd": "3", "fourth": "4", "4th": "4"}
_FILLERS = frozenset(
    {"person", "pers", "case", "tense", "mood", "aspect", "voice", "number", "form", "forms", "orth", "ipa"}
)
_CLASS_NAMES = {"noun": "N", "verb": "V", "adjective": "Adj", "adverb": "Adv", "pronoun": "Pron", "numeral": "Num"}
_UNIMORPH_CASES = {"IN+ESS": "ine", "IN+ABL": "ela", "IN+ALL": "ill", "AT+ESS": "ade", "AT+ABL": "abl", "AT+ALL": "all"}
_UNIMORPH_CASES |= {"ON+ESS": "supe", "ON+ALL": "subl", "TRANS": "tra"}
_CLEARER = {"imperfect": "Imperf", "masculine": "Masc", "feminine": "Fem", "neuter": "Neut", "pluperfect": "Plup"}
OFTEN_UNMARKED = frozenset(
    {"singular", "nominative", "absolutive", "present", "indicative", "active", "affirmative", "positive"}
    | {"indefinite", "infinitive", "unpossessed"}
)


@lru_cache(maxsize=1 << 14)
def heading_tags(heading: str) -> tuple[str, ...]:
    """Words are abbreviated, and abbreviations get a capital. Tags joined by `;` or `+` are taken as they are."""
    if re.fullmatch(r"\S*[;+]\S*", heading):
        return listed_tags(heading)
    words = [word for word in _BETWEEN_WORDS.split(re.sub(r"(?i)\b(non)[- ]", r"\1", heading)) if word]
    words = [word for word in words if word.casefold() not in _FILLERS] or words
    return with_fused_agreement(tag for word in words for tag in _tags_of_word(word))


def listed_tags(text: str) -> tuple[str, ...]:
    """The tags of `N;NOM;SG` or `+N+Nom+Sg`."""
    return tuple(filter(None, map(str.strip, text.split(";" if ";" in text else "+"))))


def with_fused_agreement(tags: Iterable[str]) -> tuple[str, ...]:
    """Joins a lone person and a lone number into one tag, such as `1Sg`."""
    found = list(tags)
    persons = [tag for tag in found if tag in ("1", "2", "3", "4")]
    numbers = [tag for tag in found if tag.casefold() in ("sg", "du", "pl")]
    if len(persons) == len(numbers) == 1:
        found[found.index(persons[0])] += numbers[0]
        found.remove(numbers[0])
    return tuple(found)


@lru_cache(maxsize=1 << 14)
def is_cell_heading(text: str) -> bool:
    """Whether most words are usual names of features or word classes. Half will do, unless they could be articles."""
    tags = heading_tags(text) if len(text) <= _LONGEST_HEADING else ()
    usual = list(filter(is_usual_tag, tags))
    short_words = {word for word in text.split() if len(word) <= 3 and word.isalpha() and word.islower()}
    is_half_enough = any(tag.lower() not in short_words or tag in ("Sg", "Pl") for tag in usual)
    return 2 * len(usual) + is_half_enough > len(tags)


def is_usual_tag(tag: str) -> bool:
    return all(classify_tag(part).dimension or is_word_class(part) for part in tag.split("/"))


def is_word_class(tag: str) -> bool:
    return classify_tag(tag).role is TagRole.PART_OF_SPEECH


@lru_cache(maxsize=1 << 14)
def features_of(tag: str) -> frozenset[str]:
    """What a tag says, whatever its spelling: `1SG`, `+Sg1` and `<p1><sg>` all give `1` and `singular`."""
    whole = classify_tag(_UNIMORPH_CASES.get(tag, tag))
    if whole.role is TagRole.PART_OF_SPEECH:
        classes = {"noun": tag_conventions.NOUN_TAGS, "verb": tag_conventions.VERB_TAGS}
        classes |= {"adjective": tag_conventions.ADJECTIVE_TAGS, "pronoun": tag_conventions.PRONOUN_TAGS}
        return frozenset({next((name for name in classes if whole.base_name in classes[name]), whole.base_name)})
    found: set[str] = set()
    for part in split_tag(whole):
        name = part.name.casefold()
        if part.meaning or not (person := re.search(r"\d+", name)) or not part.dimension:
            found.add(part.meaning or name)
            continue
        rest = re.sub(r"^(px|poss?|pss|obj|subj?|p(?=\d))|\d+|poss?|obj|subj?", "", name)
        role = "" if part.dimension == "person" else f"{part.dimension} "
        number = {"s": "singular", "d": "dual", "p": "plural"}.get(rest[:1])
        found |= {role + each for each in (person[0], number, re.sub("^(sg|du|pl|[sdp])[._]?", "", rest)) if each}
    return frozenset(found)


def other_meanings(tag: str) -> set[str]:
    """What an ambiguous spelling can mean besides its usual sense, as `Impf` can be an imperfect."""
    own = classify_tag(tag)
    readings = (reading_in_dimension(dimension, own.name) for dimension in possible_dimensions(own))
    return {reading.meaning for reading in readings if reading} - {own.meaning}


def _tags_of_word(word: str) -> list[str]:
    folded = word.casefold()
    if known := _PERSONS.get(folded) or _CLASS_NAMES.get(folded.removesuffix("s")) or _abbreviations().get(folded):
        return [known]
    if word.islower():
        word = re.sub(r"[^\W\d]", lambda letter: letter[0].upper(), word, count=1)
    return [part.name for part in split_tag(classify_tag(word))] if word.isalnum() else [word]


@cache
def _abbreviations() -> dict[str, str]:
    """The first abbreviation for each name of a feature, which may lack its last letter, as `Nominativ` does."""
    found = {
        "sing": "Sg",
        "plur": "Pl",
        "singulier": "Sg",
        "pluriel": "Pl",
        "singolare": "Sg",
        "plurale": "Pl",
        **_CLEARER,
    }
    for item in ";".join(tag_conventions.VALUES_BY_DIMENSION.values()).split(";"):
        spellings, _, meaning = map(str.strip, item.partition(":"))
        if meaning.isalpha() and not (first := spellings.split()[0]).endswith("?"):
            found.setdefault(meaning, first.capitalize())
    return found | {name[:-1]: tag for name, tag in found.items() if name.endswith("ive")}
