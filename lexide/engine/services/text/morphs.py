"""From the entries that make a word to its morphs and their glosses.

An entry is not a morph. One may have tags and no letters, another letters and no tags, and a stem may be spread over
several. So each entry first gets its letters of the written word, and then the tags are moved to the letters.
"""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise, takewhile

from lexide.engine.services.paradigms.tags import Tag, TagRole
from lexide.engine.services.text.labels import DOT, label_of, label_parts, uncut
from lexide.engine.services.text.model import GlossPart
from lexide.engine.services.text.surface_alignment import Sources

_AGREEMENT = ("person", "object", "possessor")
_REDUPLICATION = ("rdpl", "redup", "red")


@dataclass(eq=False, slots=True)
class Morph:
    """At first there is one for each entry on the path. A stem has a `meaning`, which its parts share."""

    lower: list[str]
    origin: int  # the same for the parts of one written entry
    slot: str
    tags: list[Tag] = field(default_factory=list)
    flags: frozenset[tuple[str, str]] = frozenset()  # each feature that it sets or tests, with the value
    meaning: str = ""
    stem: int | None = None  # the number of the lemma that it is a part of
    is_marked: bool = False  # the grammar shows that it is a morph, with a boundary symbol or a slot
    is_in_slot: bool = False  # of a pattern, whose name can stand for a gloss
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
    for morph in morphs:
        if morph.is_affix and not morph.form.strip("- <>"):  # a written sign between two morphs is their cut
            morph.form = ""
    _gather_parts_of_entries(morphs)
    morphs = _with_whole_stems(morphs)
    _gloss_bare_affixes(morphs)
    _keep_marks_with_letters(morphs)
    _place_unwritten(morphs)
    written = [morph for morph in morphs if morph.form]
    for morph, neighbour in [*pairwise(written), *pairwise(reversed(written))]:
        if morph.is_affix and not neighbour.is_affix and not morph.is_copy:
            morph.is_copy = any(tag.name.lower().startswith(_REDUPLICATION) for tag in morph.tags)
    return written


def _keep_marks_with_letters(morphs: Sequence[Morph]) -> None:
    """A combining mark cannot begin a morph, or it would stand on the hyphen."""
    previous = None
    for morph in morphs:
        while previous and morph.form and _is_mark(morph.form[0]):
            previous.form, morph.form, morph.infix_at = (
                previous.form + morph.form[0],
                morph.form[1:],
                morph.infix_at - 1,
            )
        previous = morph if morph.form else previous


def _is_mark(character: str) -> bool:
    return unicodedata.category(character)[0] == "M"


def _gather_parts_of_entries(morphs: Sequence[Morph]) -> None:
    """One entry can have its letters in one place and its tags in another. Both parts of a circumfix get the tags."""
    parts: dict[int, list[Morph]] = {}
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
        start, end = places[0], places[-1] + 1
        whole, parts = morphs[start], morphs[start:end]
        inner = [morph for morph in parts if morph.is_affix and morph.form]
        if len(parts) == 1 or (inner and any(morph.form.startswith(" ") for morph in parts)):  # `took out`
            continue
        origins = {morph.origin for morph in inner}
        start -= start > 0 and morphs[start - 1].origin in origins
        end += end < len(morphs) and morphs[end].origin in origins
        parts = morphs[start:end]
        inner = [morph for morph in parts if morph.is_affix and morph.form]
        if len(inner) == 1 and not _is_mark(inner[0].form[0]):
            whole.infix, whole.infix_at = inner[0], sum(len(each.form) for each in parts[: parts.index(inner[0])])
        else:
            whole.pattern = list(dict.fromkeys(tag for morph in inner for tag in morph.tags))
        whole.form = "".join(morph.form for morph in parts if morph is not whole.infix)
        whole.tags = [tag for morph in parts if morph not in inner for tag in morph.tags]
        morphs = [*morphs[:start], whole, *morphs[end:]]
    return morphs


def _gloss_bare_affixes(morphs: list[Morph]) -> None:
    """Finds tags for each affix that has none, or else joins its letters to a neighbour."""
    infixes = [morph.infix for morph in morphs if morph.infix]
    if not (bare := [morph for morph in morphs + infixes if morph.is_affix and morph.form and not morph.tags]):
        return
    stem = next((at for at, morph in enumerate(morphs) if not morph.is_affix), 0)
    prefixes = [morph for morph in bare if morph in morphs[:stem] or morph.is_copy or morph in infixes]
    for morph in bare:
        flags = _telling_flags(morph, morphs[stem:]) if morph in prefixes else morph.flags
        linked = [other for other in morphs[stem:] if other.flags & flags and other.is_affix]
        unwritten = [other for other in linked if not other.form]
        marked = [other for other in unwritten if other.tags and flags <= other.flags]
        if morph in prefixes and marked and not _agreement_of(unwritten):  # its flags only call for these tags
            _take_tags(morph, marked)
        elif morph in prefixes and _agreement_of(linked) and not _agreement_of(unwritten):
            morph.tags = _inverse_object(linked) or _agreement_of(linked)
        elif morph in prefixes or morph.is_marked:
            _take_tags(morph, [other for other in unwritten if _agreement_of([other])] or unwritten)
    for morph in (morph for morph in bare if not morph.tags):
        if morph in prefixes:
            _gloss_prefix(morphs, morph, stem, [each for each in prefixes if not each.tags])
        elif morph.is_marked:
            at = morphs.index(morph)
            for side in (reversed(morphs[:at]), morphs[at + 1 :]):
                if not morph.tags:
                    unwritten = list(takewhile(lambda other: other.is_affix and not other.form, side))
                    _take_tags(morph, sorted(unwritten, key=morphs.index))
    for morph in (morph for morph in bare if not morph.tags and morph not in infixes):
        _join_or_name(morphs, morph, morphs.index(morph) < stem)


def _telling_flags(prefix: Morph, later: Sequence[Morph]) -> frozenset[tuple[str, str]]:
    """Those of a prefix's flags that the fewest tags ask for. One that many ask for is set for the whole word."""
    counts = {flag: sum(flag in each.flags for each in later if each.tags) for flag in prefix.flags}
    least = min(filter(None, counts.values()), default=0)
    return frozenset(flag for flag, count in counts.items() if count == least)


def _inverse_object(morphs: Sequence[Morph]) -> list[Tag]:
    """The prefix of an inverse verb marks its object."""
    tags = [tag for morph in morphs for tag in morph.tags]
    is_inverse = any(label_of(tag.name) == "INV" for tag in tags)
    return [tag for tag in tags if is_inverse and (tag.dimension == "object" or "OBJ" in label_of(tag.name))]


def _gloss_prefix(morphs: Sequence[Morph], morph: Morph, stem: int, bare: Sequence[Morph]) -> None:
    """Analyses often have a prefix's tags after the stem."""
    unwritten = [other for other in morphs if other.is_affix and other.tags and not other.form]
    earlier = [other for other in unwritten if morph in morphs[:stem] and other in morphs[: morphs.index(morph)]]
    agreeing = [other for other in unwritten if _agreement_of([other])]
    if earlier or len(bare) == len(unwritten) > 1:
        _take_tags(morph, earlier or unwritten[:1])
    elif agreeing:
        _take_tags(morph, agreeing[:1] if len(bare) > 1 else agreeing)
    else:
        _take_tags(morph, unwritten)


def _agreement_of(morphs: Sequence[Morph]) -> list[Tag]:
    """The tags of persons, each with any tag of number that follows it."""
    tags = [tag for morph in morphs for tag in morph.tags]
    return [
        tag
        for before, tag in zip([None, *tags], tags, strict=False)
        if tag.dimension in _AGREEMENT or (tag.dimension == "number" and before and label_of(before.name).isdigit())
    ]


def _take_tags(morph: Morph, sources: Sequence[Morph]) -> None:
    for source in sources:
        morph.tags, source.tags = morph.tags + source.tags, []


def _join_or_name(morphs: Sequence[Morph], morph: Morph, is_prefix: bool) -> None:
    """A slot's name says something of its affixes. A sublexicon's is used only for the one ending of a stem."""
    at = morphs.index(morph)
    before = next((each for each in reversed(morphs[:at]) if each.form), None)
    after = next((each for each in morphs[at + 1 :] if each.form), None)
    is_named = morph.is_in_slot or (morph.is_marked and before and not before.is_affix and not after)
    if morph.is_copy or (is_named and morph.slot):
        morph.tags = [Tag("", "RED" if morph.is_copy else morph.slot)]
    elif after and (is_prefix or not before or (morph.is_marked and morph.slot and after.is_affix)):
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
            previous.tags += [tag for tag in morph.tags if not any(tag in each.tags for each in morphs if each.form)]


def lines_of(morphs: Sequence[Morph]) -> tuple[str, tuple[GlossPart, ...]]:
    """Writes the morphs and their glosses, with the same signs between them in both lines."""
    forms, parts = [], []
    stem = next((at for at, morph in enumerate(morphs) if not morph.is_affix), 0)
    for at, morph in enumerate(morphs):
        if at:
            outer = morph if at > stem else morphs[at - 1]
            is_clitic = outer.is_clitic or (outer.tags and all(tag.role is TagRole.CLITIC for tag in outer.tags))
            is_word = outer.is_affix and " " in (morphs[at - 1].form[-1:], morph.form[:1])  # as an auxiliary is
            sign = "~" if outer.is_copy else " " if is_word else "=" if is_clitic else "-"
            forms.append(sign)
            parts.append(GlossPart(sign))
        gloss = gloss_of(morph.meaning, morph.pattern + morph.tags, GlossPart("\\") if morph.pattern else DOT)
        if infix := morph.infix:
            halves = morph.form[: morph.infix_at], morph.form[morph.infix_at :]
            forms.append(f"{halves[0] and uncut(halves[0])}<{uncut(infix.form)}>{halves[1] and uncut(halves[1])}")
            own = [GlossPart("<"), *gloss_of("", infix.tags or [Tag("", infix.slot)]), GlossPart(">")]
            gloss = own + gloss if len(halves[0]) <= len(halves[1]) else gloss + own
        else:
            forms.append(uncut(morph.form))
        parts += gloss
    return "".join(forms), tuple(parts)


def gloss_of(meaning: str, tags: Sequence[Tag], joiner: GlossPart = DOT) -> list[GlossPart]:
    labels = label_parts(tag.name for tag in tags)
    return [GlossPart(meaning), joiner, *labels] if meaning and labels else labels or [GlossPart(meaning or "?")]
