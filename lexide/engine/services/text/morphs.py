"""From the entries that make a word to its morphs and their glosses.

An entry is not a morph. One may have tags and no letters, another letters and no tags, and a stem may be spread over
several. So each entry first gets its letters of the written word, and then the tags are moved to the letters.
"""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from lexide.engine.base.diagnostics import Span
from lexide.engine.services.paradigms.tags import Tag, TagRole
from lexide.engine.services.text.labels import DOT, label_parts, uncut
from lexide.engine.services.text.model import GlossPart
from lexide.engine.services.text.surface_alignment import Sources

_AGREEMENT = ("person", "object", "possessor")
_REDUPLICATION = ("rdpl", "redup", "red")


@dataclass(eq=False, slots=True)
class Morph:
    """At first there is one for each entry on the path. A stem has a `meaning`, which its parts share."""

    lower: list[str]
    origin: Span | int  # the same for the parts of one written entry
    slot: str
    tags: list[Tag] = field(default_factory=list)
    flags: set[tuple[str, str]] = field(default_factory=set)  # each feature that it sets or tests, with the value
    meaning: str = ""
    stem: int | None = None  # the number of the lemma that it is a part of
    is_marked: bool = False  # the grammar shows that it is a morph, with a boundary symbol or a slot
    is_clitic: bool = False
    form: str = ""
    infix: "Morph | None" = None
    infix_at: int = 0
    pattern: list[Tag] = field(default_factory=list)  # the tags of vowels that are spread through a stem
    is_copy: bool = False

    @property
    def is_affix(self) -> bool:
        return self.stem is None


def owners_of(morphs: Sequence[Morph], sources: Sources) -> list[int]:
    """The morph of each letter. One that a rule has put between two morphs goes to the one further from the stem."""
    by_symbol = [at for at, morph in enumerate(morphs) for _ in morph.lower]
    if None not in sources:
        return [by_symbol[source] for source in sources if source is not None]
    symbols = [symbol for morph in morphs for symbol in morph.lower]
    stem = next((at for at, morph in enumerate(morphs) if not morph.is_affix), 0)
    owners = []
    for at, source in enumerate(sources):
        if source is None:
            before = next((each for each in reversed(sources[:at]) if each is not None), None)
            after = next((each for each in sources[at:] if each is not None), None)
            left, right = stem if before is None else by_symbol[before], None if after is None else by_symbol[after]
            spells_tag = before is not None and any(tag.text == symbols[before] for tag in morphs[left].tags)
            if before is None and right is not None:
                owners.append(next((n for n in range(right) if morphs[n].tags and morphs[n].lower), right))
            elif spells_tag or left < stem:
                owners.append(left)
            else:
                silent = (n for n in range(left + 1, right or len(morphs)) if morphs[n].is_marked and left != right)
                owners.append(next(silent, left if right is None or not morphs[right].is_affix else right))
        else:
            owners.append(by_symbol[source])
    return owners


def settled(morphs: list[Morph]) -> list[Morph]:
    """Returns the morphs that are written, each with its gloss."""
    _keep_marks_with_letters(morphs)
    _gather_parts_of_entries(morphs)
    morphs = _with_whole_stems(morphs)
    if not any(morph.form for morph in morphs):
        return morphs[:1]
    _gloss_bare_affixes(morphs)
    _place_unwritten(morphs)
    written = [morph for morph in morphs if morph.form]
    for morph, neighbour in [*pairwise(written), *pairwise(reversed(written))]:
        if morph.is_affix and not neighbour.is_affix and not morph.is_copy:
            morph.is_copy = any(tag.name.lower().startswith(_REDUPLICATION) for tag in morph.tags)
    return written


def _keep_marks_with_letters(morphs: Sequence[Morph]) -> None:
    """A combining mark cannot begin a morph, and a written hyphen between two morphs is their cut."""
    previous = None
    for morph in morphs:
        while previous and morph.form and unicodedata.category(morph.form[0])[0] == "M" and morph.is_affix:
            if not morph.tags and all(unicodedata.category(each)[0] == "M" for each in morph.form):
                break
            previous.form, morph.form = previous.form + morph.form[0], morph.form[1:]
        if morph.is_affix and not morph.form.strip("- "):
            morph.form = ""
        previous = morph if morph.form else previous


def _gather_parts_of_entries(morphs: Sequence[Morph]) -> None:
    """One entry can have its letters in one place and its tags in another. Both parts of a circumfix get the tags."""
    parts: dict[object, list[Morph]] = {}
    for morph in morphs:
        parts.setdefault(morph.origin, []).append(morph)
    for own in (own for own in parts.values() if len(own) > 1):
        if stem := next((morph for morph in own if not morph.is_affix), None):
            for morph in (morph for morph in own if morph.is_affix and not morph.tags):
                is_copy = len(morph.form) > 1 and (morph.form in stem.form or morph.lower == stem.lower)
                morph.is_copy, morph.is_marked = is_copy, True
                morph.stem, morph.meaning = (None, "") if is_copy else (stem.stem, stem.meaning)
        elif any(morph.form and not morph.tags for morph in own):
            tags = list(dict.fromkeys(tag for morph in own for tag in morph.tags))
            for morph in own:
                morph.tags = list(tags) if morph.form else []


def _with_whole_stems(morphs: list[Morph]) -> list[Morph]:
    """Joins the parts of a stem. One affix between them is an infix (Rule 9), and several are a pattern (Rule 4D)."""
    for stem in dict.fromkeys(morph.stem for morph in morphs if morph.stem is not None):
        places = [at for at, morph in enumerate(morphs) if morph.stem == stem]
        first, *rest = parts = morphs[places[0] : places[-1] + 1]
        inner = [morph for morph in rest if morph.is_affix and morph.form]
        if not rest or (inner and any(morph.form.startswith(" ") for morph in rest)):  # `took out`
            continue
        is_infix = len(inner) == 1 and unicodedata.category(inner[0].form[0])[0] != "M"
        if is_infix and not any(
            morph.origin == inner[0].origin and morph.form for morph in morphs if morph not in parts
        ):
            first.infix, first.infix_at = inner[0], sum(len(each.form) for each in parts[: parts.index(inner[0])])
        elif inner:
            first.pattern = list(dict.fromkeys(tag for morph in inner for tag in morph.tags))
            start, end, origins = places[0], places[-1] + 1, {morph.origin for morph in inner}
            before, after = morphs[start - 1 : start], morphs[end : end + 1]
            for morph in (morph for morph in before + after if morph.origin in origins):
                first.form, morph.form = (morph.form + first.form, "") if morph in before else (first.form, morph.form)
                rest += [morph] if morph in after else []
                morph.tags = []
            inner += after if after and after[0] in rest else []
        first.form += "".join(morph.form for morph in rest if morph is not first.infix)
        first.tags += [tag for morph in rest if morph not in inner for tag in morph.tags]
        morphs = [morph for morph in morphs if morph not in rest]
    return morphs


def _gloss_bare_affixes(morphs: list[Morph]) -> None:
    """Finds tags for each affix that has none, or else joins its letters to a neighbour."""
    stem = next((at for at, morph in enumerate(morphs) if not morph.is_affix), 0)
    unwritten = [morph for morph in morphs if morph.is_affix and not morph.form and morph.tags]
    infixes = [morph.infix for morph in morphs if morph.infix]
    bare = [morph for morph in infixes + morphs if morph.is_affix and morph.form and not morph.tags]

    def take(morph: Morph, sources: Sequence[Morph]) -> None:
        for source in sources:
            morph.tags, source.tags = morph.tags + source.tags, []

    for morph in bare:
        take(morph, [source for source in unwritten if source.flags & morph.flags])
    for morph in (morph for morph in bare if not morph.tags):
        at = morphs.index(morph) if morph in morphs else -1
        if at < stem or morph.is_copy:
            left = [source for source in unwritten if source.tags]
            earlier = [source for source in left if morphs.index(source) < at < stem]
            agreeing = [source for source in left if any(tag.dimension in _AGREEMENT for tag in source.tags)]
            repeated = [tag for each in morphs[stem:] for tag in each.tags if tag.dimension in _AGREEMENT]
            others = [each for each in bare if not each.tags and each in morphs[:stem]]
            if earlier or len(others) == len(left) > 1:
                take(morph, earlier or left[:1])
            elif repeated and not agreeing and not morph.is_copy and at >= 0:
                morph.tags = repeated  # a person that is marked on both sides of the stem
            else:
                take(morph, agreeing[:1] if len(others) > 1 and agreeing else agreeing or left)
        elif morph.is_marked:
            written = [n for n, each in enumerate(morphs) if each.form]
            start, end = max([-1, *(n for n in written if n < at)]), min([len(morphs), *(n for n in written if n > at)])
            take(morph, [source for source in morphs[start + 1 : at] if source in unwritten])
            if not morph.tags:
                take(morph, [source for source in morphs[at:end] if source in unwritten])
    for morph in (morph for morph in bare if not morph.tags and morph in morphs):
        _join_or_name(morphs, morph, morphs.index(morph) < stem)


def _join_or_name(morphs: Sequence[Morph], morph: Morph, is_prefix: bool) -> None:
    at = morphs.index(morph)
    before = next((each for each in reversed(morphs[:at]) if each.form), None)
    after = next((each for each in morphs[at + 1 :] if each.form), None)
    begins_next = after is not None and after.is_affix and not after.is_marked and morph.is_marked and not is_prefix
    if morph.is_copy or (morph.is_marked and morph.slot and not begins_next):
        morph.tags = [Tag("", "RED" if morph.is_copy else morph.slot)]
    elif after and (is_prefix or begins_next or not before):
        after.form, morph.form, after.infix_at = morph.form + after.form, "", after.infix_at + len(morph.form)
    elif before:
        before.form, morph.form = before.form + morph.form, ""


def _place_unwritten(morphs: Sequence[Morph]) -> None:
    """The gloss of what has no letters joins a neighbour's with a full stop (Rule 6), an affix's if possible."""
    waiting: list[Tag] = []
    previous = None
    for at, morph in enumerate(morphs):
        following = next((each for each in morphs[at + 1 :] if each.form), None)
        if morph.form:
            if morph.is_affix or not (previous and previous.is_affix):
                morph.tags = waiting + morph.tags
            else:
                previous.tags += waiting
            previous, waiting = morph, []
        elif not morph.is_affix and (host := previous or following):
            host.meaning = ".".join(
                filter(None, [host.meaning, morph.meaning] if previous else [morph.meaning, host.meaning])
            )
            host.tags += morph.tags
        elif previous is None or (
            following and not previous.is_affix and following.is_affix and not following.is_clitic
        ):
            waiting += morph.tags
        else:
            previous.tags += morph.tags


def lines_of(morphs: Sequence[Morph]) -> tuple[str, tuple[GlossPart, ...]]:
    """Writes the morphs and their glosses, with the same signs between them in both lines."""
    forms, parts = [], []
    stem = next((at for at, morph in enumerate(morphs) if not morph.is_affix), 0)
    for at, morph in enumerate(morphs):
        if at:
            outer = morph if at > stem else morphs[at - 1]
            is_clitic = outer.is_clitic or (outer.tags and all(tag.role is TagRole.CLITIC for tag in outer.tags))
            sign = "~" if outer.is_copy else "=" if is_clitic else "-"
            forms.append(sign)
            parts.append(GlossPart(sign))
        gloss = gloss_of(morph.meaning, morph.tags)
        if morph.pattern:
            gloss += [GlossPart("\\"), *label_parts(tag.name for tag in morph.pattern)]
        if infix := morph.infix:
            halves = morph.form[: morph.infix_at], morph.form[morph.infix_at :]
            forms.append(f"{halves[0] and uncut(halves[0])}<{uncut(infix.form)}>{halves[1] and uncut(halves[1])}")
            own = [GlossPart("<"), *gloss_of("", infix.tags or [Tag("", infix.slot)]), GlossPart(">")]
            gloss = own + gloss if len(halves[0]) <= len(halves[1]) else gloss + own
        else:
            forms.append(uncut(morph.form))
        parts += gloss
    return "".join(forms), tuple(parts)


def gloss_of(meaning: str, tags: Sequence[Tag]) -> list[GlossPart]:
    labels = label_parts(tag.name for tag in tags)
    return [GlossPart(meaning), DOT, *labels] if meaning and labels else labels or [GlossPart(meaning or "?")]
