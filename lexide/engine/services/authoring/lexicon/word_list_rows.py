"""What a row of a word list says, once each column has a role."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from enum import StrEnum
from typing import TYPE_CHECKING, NamedTuple

from lexide.engine.base.text import split_list
from lexide.engine.services.authoring.lexicon.part_of_speech_labels import AFFIX, part_of_speech_of
from lexide.engine.services.authoring.lexicon.word_list_reader import ColumnRole, split_forms
from lexide.engine.services.authoring.sheet_reader import SheetRow

if TYPE_CHECKING:
    from lexide.engine.services.authoring.lexicon.trial_entries import KnownCell

ColumnRoles = Mapping[ColumnRole, Sequence[int]]

_BOUNDARY_MARKS = "-=\N{HYPHEN}\N{NON-BREAKING HYPHEN}\N{EN DASH}"
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


class AffixKind(StrEnum):
    PREFIX = "prefix"
    SUFFIX = "suffix"
    CIRCUMFIX = "circumfix"
    INFIX = "infix"
    OTHER = "affix"


_AFFIX_NAMES = {
    AffixKind.CIRCUMFIX: "circu[mn]fi",
    AffixKind.INFIX: "^infi|ifx",
    AffixKind.PREFIX: "pr[eé]f|pr?fx|proclit",
    AffixKind.SUFFIX: "suf|sfx|enclit",
}


class Label(NamedTuple):
    """A dictionary's name for a part of speech or a class. Words with a hyphen at one end are mapped apart.

    So are affixes of each kind, and of each `slot` that the dictionary names.
    """

    role: ColumnRole
    text: str
    has_hyphen: bool = False
    affix: AffixKind | None = None
    slot: str = ""


class ListedWord(NamedTuple):
    """`other_lemma` is the lexeme form, where the lemma is a citation form. `fault` says why the row is of no use.

    `affix` is what the word is if it is taken for an affix, as one with a hyphen may be.
    """

    lemma: str
    other_lemma: str
    forms: Sequence[str]
    gloss: str
    stem: str
    features: str
    part_of_speech: Label
    class_label: Label
    is_bound: bool
    fault: str
    affix: AffixKind | None
    allomorphs: Sequence[str]
    cells: Sequence["KnownCell"] = ()


def listed_word(row: SheetRow, roles: ColumnRoles) -> ListedWord:
    filled = {role: [row.cells[at] for at in columns if row.cells[at]] for role, columns in roles.items()}
    first = {role: cells[0] for role, cells in filled.items() if cells}
    morph_type = first.get(ColumnRole.MORPH_TYPE, "")
    written, other = [*filled.get(ColumnRole.LEMMA, ()), "", ""][:2]
    lemma, gloss = _bare(written, morph_type), ", ".join(first.get(ColumnRole.GLOSS, "").split("\n"))
    has_hyphen = lemma != written and not morph_type
    fault = ""
    if not lemma:
        fault = "It has no lemma."
    elif any(at in row.non_text for columns in roles.values() for at in columns):
        fault = "The spreadsheet has a date or an error in place of text here. Type the cell again."
    elif "\n" in lemma:
        fault = "Its lemma has several lines. Is a quotation mark in it meant as a letter?"
    elif control := _CONTROL.search("".join(map("".join, filled.values()))):
        fault = f"It holds the control character U+{ord(control[0]):04X}."
    category, class_name = (
        first.get(each, "").partition("\n")[0] for each in (ColumnRole.PART_OF_SPEECH, ColumnRole.CLASS)
    )
    label, affix = Label(ColumnRole.PART_OF_SPEECH, category, has_hyphen), None
    is_named = bool(re.search("(?i)fix|enclitic|proclitic", morph_type)) or part_of_speech_of(category).kind == AFFIX
    if is_named or has_hyphen:
        affix = _affix_kind(other or written, morph_type, category)
    if is_named or (has_hyphen and gloss.isupper()):
        label, class_name = label._replace(has_hyphen=False, affix=affix, slot=class_name), ""
        lemma, other = _affix_form(other or written, affix), ""
    return ListedWord(
        lemma,
        _bare(other, morph_type).partition("\n")[0],
        [lemma if each == "=" else each for each in split_forms("\n".join(filled.get(ColumnRole.FORMS, ())))],
        gloss,
        first.get(ColumnRole.STEM, "").replace("\n", " "),
        " ".join(split_list(first.get(ColumnRole.FEATURES, ""), r"\s")),
        label,
        Label(ColumnRole.CLASS, class_name),
        lemma != written or "bound" in morph_type,
        fault,
        affix,
        [_bare(each, morph_type) for each in split_forms("\n".join(filled.get(ColumnRole.ALLOMORPHS, ())))],
    )


def count_labels(words: Iterable[ListedWord]) -> Counter[Label]:
    usable = (word for word in words if not word.fault)
    labels = (label for word in usable for label in (word.part_of_speech, word.class_label))
    return Counter(label for label in labels if label.text or label.role is ColumnRole.PART_OF_SPEECH)


def one_row_a_word(rows: Iterable[SheetRow], roles: ColumnRoles) -> Iterator[SheetRow]:
    """Repeats a row for each of its parts of speech, and for each variant, which has none of the listed forms."""
    categories, variants = roles.get(ColumnRole.PART_OF_SPEECH, ())[:1], roles.get(ColumnRole.VARIANTS, ())
    lemmas = roles.get(ColumnRole.LEMMA, ())
    own = (at for role in (ColumnRole.FORMS, ColumnRole.STEM, ColumnRole.ALLOMORPHS) for at in roles.get(role, ()))
    cleared = dict.fromkeys([*lemmas, *variants, *own], "")
    for row in rows:
        labels = [{at: label} for at in categories for label in _several_labels(row.cells[at])] or [{}]
        spellings = [each for at in variants if row.cells[at] and lemmas for each in split_forms(row.cells[at])]
        for word in ({}, *({**cleared, lemmas[-1]: each} for each in spellings)):
            for changed in (word | label for label in labels):
                cells = tuple(changed.get(at, cell) for at, cell in enumerate(row.cells)) if changed else row.cells
                yield row._replace(cells=cells) if changed else row


def composed(text: str) -> str:
    """Normalises a lemma, only to detect duplicates. What is written keeps the list's own characters."""
    return unicodedata.normalize("NFC", text)


def _several_labels(cell: str) -> list[str]:
    """Cuts `n/v` in two, but not `n, f`."""
    if cell.isalnum():
        return []
    parts = split_list(cell, "[\n;/]")
    kinds = {part_of_speech_of(part).kind for part in parts}
    return parts if len(parts) > 1 and ("\n" in cell or "" not in kinds) else []


def _affix_kind(written: str, morph_type: str, category: str) -> AffixKind:
    """A morph type tells best, and then the hyphens."""
    named = [
        next((kind for kind, pattern in _AFFIX_NAMES.items() if re.search(pattern, label.casefold())), None)
        for label in (morph_type, category)
    ]
    ends = written[:1] in _BOUNDARY_MARKS, written[-1:] in _BOUNDARY_MARKS
    by_ends = {
        (True, True): named[1] or AffixKind.INFIX,
        (True, False): AffixKind.SUFFIX,
        (False, True): AffixKind.PREFIX,
    }
    return named[0] or by_ends.get(ends) or named[1] or AffixKind.OTHER


def _affix_form(written: str, kind: AffixKind | None) -> str:
    """A circumfix such as `ke- -an` is written `ke...an`, and a zero affix has no letters."""
    parts = [each for each in re.split(f"[{_BOUNDARY_MARKS}\\s…]+|\\.\\.+", written) if each]
    if kind is AffixKind.CIRCUMFIX and parts[1:]:
        return f"{parts[0]}...{parts[-1]}"
    bare = written.strip(_BOUNDARY_MARKS + " ")
    return "" if bare in ("0", "^0", "*0", "&0", "∅", "Ø") else bare


def _bare(written: str, morph_type: str) -> str:
    """FLEx marks a bound stem with an asterisk."""
    bare = written.strip(_BOUNDARY_MARKS + "*" if "bound" in morph_type else _BOUNDARY_MARKS)
    return bare if any(map(str.isalpha, bare)) else written
