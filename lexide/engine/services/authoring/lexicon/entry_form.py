"""Previewing, adding, changing and deleting the entries that a form holds."""

from collections.abc import Sequence
from dataclasses import dataclass

from lexide.engine.base.diagnostics import GrammarError, Span, error, quote
from lexide.engine.base.edits import EditSet
from lexide.engine.frontend.editing.entry_writer import LocatedEntry, locate_entry
from lexide.engine.model.lexicon import Entry
from lexide.engine.services.authoring.inflection_classes import lemma_of
from lexide.engine.services.authoring.lexicon.entry_editor import EntryEditor, EntryFields, fields_of
from lexide.engine.services.authoring.lexicon.entry_placement import EntryPlacer
from lexide.engine.services.authoring.lexicon.entry_table import EntryRow
from lexide.engine.services.paradigms.model import LemmaParadigm


@dataclass(frozen=True, slots=True)
class EntryFormChoices:
    """What the lists of a form offer. The sublexicons for stems come first."""

    glossed: bool
    root: str
    sublexicons: tuple[str, ...]
    continuations: tuple[str, ...]
    features: tuple[str, ...]
    has_auxiliaries: bool  # whether a lemma of one word can have a form of several


@dataclass(frozen=True, slots=True)
class EntryPreview:
    """`undeclared` will be declared with the edit. `duplicate` is where the same entry is written already.

    `refusal` says why a word cannot be added as it is. `missing` are the given forms that it would lack.
    """

    paradigm: LemmaParadigm | None
    undeclared: tuple[str, ...] = ()
    duplicate: Span | None = None
    refusal: str = ""
    missing: tuple[str, ...] = ()


def entry_form_choices(editor: EntryEditor) -> EntryFormChoices:
    sublexicons = [*editor.analogies.stem_sublexicons, *sorted(editor.sublexicon_names, key=str.casefold)]
    return EntryFormChoices(
        editor.lexicon.glossed,
        editor.lexicon.root,
        tuple(dict.fromkeys(sublexicons)),
        tuple(sorted(editor.continuation_names, key=str.casefold)),
        tuple(editor.writer.features()),
        any(
            " " in entry.lower and " " not in entry.upper
            for entry in (editor.grammar.lexicon or editor.lexicon).entries
        ),
    )


def preview_entry(editor: EntryEditor, fields: EntryFields, row: EntryRow | None = None) -> EntryPreview:
    """Previews a new entry, or a row after a change. Only a stem has a paradigm."""
    analogies = editor.analogies
    entry = editor.checked_entry(fields, _locate(editor, row).entry if row else None)
    is_stem = entry.sublexicon in analogies.stem_sublexicons and lemma_of(entry).name and not entry.network
    duplicates = (
        editor.written_lexicon.span_of(number)
        for number, other in enumerate(editor.written_lexicon.entries)
        if other.continuation == entry.continuation
        and _duplicate_key(other) == _duplicate_key(entry)
        and not (row and row.number == number)
    )
    affixes = analogies.stems.non_stem_entries
    written = [entry, *map(editor.checked_entry, fields.lines[1:])]
    tried = [each for own in written for each in editor.writer.expand_entry(own)]
    paradigm = editor.trial_paradigm(tried, affixes) if is_stem else None
    return EntryPreview(paradigm, tuple(editor.writer.undeclared(written)), next(duplicates, None))


def _duplicate_key(entry: Entry) -> EntryFields:
    """Two entries with the same key add nothing to each other. In lexc, a gloss is only a remark."""
    return fields_of(entry)._replace(gloss="" if entry.upper else entry.gloss)


def add_entry(editor: EntryEditor, fields: EntryFields) -> EditSet:
    placer = EntryPlacer(editor.lexicon)
    added = [placer.place(editor.checked_entry(each)) for each in fields.lines]
    return editor.edits(f"Add {quote(fields.name)}", added=added)


def change_entry(editor: EntryEditor, row: EntryRow, fields: EntryFields) -> EditSet:
    old = _locate(editor, row)
    entry = editor.checked_entry(fields, old.entry)
    title = f"Change {quote(row.fields.name)}"
    if entry.sublexicon == old.entry.sublexicon:
        return editor.edits(title, rewritten=[(old, entry)])
    if entry.network:
        raise editor.refusal("This entry is a regular expression. Move it in the editor.")
    return editor.edits(title, removed=[old], added=[EntryPlacer(editor.lexicon).place(entry)])


def delete_entries(editor: EntryEditor, rows: Sequence[EntryRow]) -> EditSet:
    title = f"Delete {quote(rows[0].fields.name)}" if len(rows) == 1 else f"Delete {len(rows):,} entries"
    return editor.edits(title, removed=[_locate(editor, row) for row in rows])


def _locate(editor: EntryEditor, row: EntryRow) -> LocatedEntry:
    """Finds the row's entry. If an edit has moved it since, takes the nearest entry with the same fields."""
    entries = editor.written_lexicon.entries
    if row.span.path == editor.lexicon.class_file:
        raise editor.refusal("This is an affix of a paradigm. Change it with Edit Its Class, in the row's menu.")
    if row.number < len(entries) and fields_of(entries[row.number]) == row.fields:
        return locate_entry(editor.written_lexicon, row.number)
    same = (
        number
        for number, entry in enumerate(entries)
        if entry.sublexicon == row.fields.sublexicon and fields_of(entry) == row.fields
    )
    number = min(same, key=lambda number: abs(number - row.number), default=None)
    if number is None:
        name = quote(row.fields.name or row.fields.continuation)
        message = f"The entry {name} has been deleted or changed in the editor. Choose it again in the Lexicon panel."
        raise GrammarError(error("stale-entry", row.span, message))
    return locate_entry(editor.written_lexicon, number)
