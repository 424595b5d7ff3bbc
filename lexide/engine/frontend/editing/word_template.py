"""A word as a row of slots around a stem, and the contract by which a format reads and writes such templates."""

import re
from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from lexide.engine.base.diagnostics import GrammarError, Span, error
from lexide.engine.base.text import split_list

_MASKS = {" ": "␣"} | {sign: chr(ord(sign) + 0xFEE0) for sign in ":?|()<>[]*+#\\^.,-"}
_NAME_MASKS = {ord(sign): mask for sign, mask in _MASKS.items() if sign != "-"}


class SlotKind(StrEnum):
    """An `AFFIX` is a prefix or a suffix by its place in the row."""

    STEM = "stem"
    AFFIX = "affix"
    CIRCUMFIX = "circumfix"
    FIRST_INFIX = "infix after the first consonant"
    LAST_INFIX = "infix before the last vowel"
    FULL_COPY = "full reduplication"
    PARTIAL_COPY = "reduplication of the first consonant and vowel"
    PATTERN = "pattern for a root"


INFIXES = (SlotKind.FIRST_INFIX, SlotKind.LAST_INFIX)
COPIES = (SlotKind.FULL_COPY, SlotKind.PARTIAL_COPY)


class Morph(NamedTuple):
    """An affix or a stem, as it is typed. A stem's `gloss` is its lemma, and its `form` is empty if the two are alike.

    `only_with` and `never_with` list glosses, classes and slots. Names that are joined by `+` must occur together.
    """

    form: str = ""
    gloss: str = ""
    classes: str = ""
    only_with: str = ""
    never_with: str = ""
    meaning: str = ""

    @property
    def conditions(self) -> set[str]:
        """Every name in `only_with` and `never_with`."""
        return {name for each in listed_names(f"{self.only_with} {self.never_with}") for name in each.split("+")}


@dataclass(frozen=True, slots=True)
class Slot:
    """`source_name` is what the source calls the slot, and is empty until it is written.

    An analysis has the glosses in the order of the row, unless slots have a `gloss_rank`, which puts them first.
    """

    name: str
    kind: SlotKind
    morphs: tuple[Morph, ...] = ()
    optional: bool = False
    source_name: str = ""
    gloss_rank: int | None = None

    def names_of(self, morph: Morph) -> list[str]:
        """The names by which a condition can speak of one of the slot's morphs."""
        own = [] if self.kind is SlotKind.STEM else [*glosses_in(morph.gloss), self.name]
        return [*own, *listed_names(morph.classes)]


class IrregularForm(NamedTuple):
    """A whole word for one analysis. If it `replaces` the regular form and is empty, the paradigm has a gap."""

    analysis: str
    form: str
    replaces: bool
    meaning: str = ""


@dataclass(frozen=True, slots=True)
class WordTemplate:
    """A circumfix is in the `row` twice, once on each side of the stem."""

    name: str = ""
    part_of_speech: str = ""
    row: tuple[Slot, ...] = (Slot("Stem", SlotKind.STEM),)
    irregular: tuple[IrregularForm, ...] = ()
    glosses_follow_stem: bool = True  # whether those of the prefixes do, in an analysis
    plus_tags: bool = False  # an analysis is `cat+N+Pl`, and not `cat<N><Pl>`

    @property
    def slots(self) -> list[Slot]:
        return list({slot.name: slot for slot in self.row}.values())

    @property
    def stem_position(self) -> int:
        return next(at for at, slot in enumerate(self.row) if slot.kind is SlotKind.STEM)

    @property
    def stems(self) -> Slot:
        return self.row[self.stem_position]

    @property
    def names(self) -> set[str]:
        return {name for slot in self.row for morph in slot.morphs for name in slot.names_of(morph)}


class UnreadableTemplate(NamedTuple):
    """A pattern that says more than a template can. `reason` is a sentence."""

    name: str
    reason: str
    span: Span


class TemplateEditor(ABC):
    """An immutable view of one text. `boundary` is the mark that the rules delete between morphemes, if any."""

    def __init__(self, path: Path, text: str, boundary: str, vowels: Collection[str]) -> None:
        self.path, self.text, self.boundary, self.vowels = path, text, boundary, vowels

    @abstractmethod
    def templates(self) -> Sequence[WordTemplate | UnreadableTemplate]: ...

    @abstractmethod
    def text_with(self, template: WordTemplate, remarks: Mapping[str, str] | None = None) -> str:
        """Adds the template, or rewrites the one of its name. Comments are kept. Raises `GrammarError`.

        `remarks` become comments on what is new: the template, a slot or a class of stems, by its name.
        """

    @abstractmethod
    def text_without(self, name: str) -> str:
        """Deletes a template, with the stems and affixes that no other uses."""

    @abstractmethod
    def has_cell(self, template: WordTemplate, analysis: str) -> bool:
        """Whether the analysis is one of the template's stems with some of its glosses."""


def masked(text: str, signs: str) -> str:
    """Replaces signs that have a meaning in the form by their full-width twins, and a space by an open box."""
    return text.translate({ord(sign): _MASKS[sign] for sign in signs})


def unmasked(text: str) -> str:
    return text.translate({ord(mask): sign for sign, mask in _MASKS.items()})


def gloss_name(tag: str) -> str:
    """The name by which a template knows a tag such as `V.PTCP`, which it would otherwise read as two."""
    return masked(tag[:1], "-").translate(_NAME_MASKS) + tag[1:].translate(_NAME_MASKS)


def glosses_in(text: str) -> list[str]:
    return re.findall(r"[^\s+.,]+", text)


def listed_names(text: str) -> list[str]:
    return split_list(re.sub(r"\s*\+\s*", "+", text), r"\s")


def template_error(reason: str) -> GrammarError:
    return GrammarError(error("unwritable", Span(Path()), reason))
