"""Changing the morphotactics: a new sublexicon, or a new continuation from one to another."""

from typing import NamedTuple

from lexide.engine.base.diagnostics import quote
from lexide.engine.base.edits import EditSet
from lexide.engine.frontend.editing.entry_writer import NewEntry, locate_entry
from lexide.engine.frontend.editing.inflection_grid import WORD_END
from lexide.engine.model.lexicon import Entry
from lexide.engine.services.authoring.lexicon.entry_editor import EntryEditor, EntryFields
from lexide.engine.services.authoring.lexicon.entry_placement import EntryPlacer


class ContinuationLink(NamedTuple):
    """`target` is a sublexicon or `#`. Either end may instead be a class of continuations, if so marked."""

    source: str
    target: str
    from_class: bool = False
    to_class: bool = False


def add_continuation(editor: EntryEditor, link: ContinuationLink) -> EditSet:
    """Adds an empty entry that leads on, or one more member of a class."""
    _check_has_links(editor)
    _check_known(editor, link.source, link.from_class)
    if link.target != WORD_END:
        _check_known(editor, link.target, link.to_class)
    title = f"Continue from {quote(link.source)} to {quote(link.target)}"
    if link.from_class:
        if link.to_class or link.target == WORD_END:
            raise editor.refusal("An alternation can list only sublexicons.")
        if link.target in editor.lexicon.targets(link.source):
            raise editor.refusal(f"{quote(link.source)} lists {quote(link.target)} already.")
        return EditSet(title, tuple(editor.writer.add_link(link.source, link.target) or ()))
    if link.source == link.target and not link.to_class:
        raise editor.refusal("An empty entry that leads to its own sublexicon would add no word.")
    reached = [] if link.to_class or link.target == WORD_END else [link.target]
    return editor.edits(title, added=[linking_entry(editor, link)], reached=reached)


def add_sublexicon(editor: EntryEditor, name: str, source: str, target: str) -> EditSet:
    """Adds a sublexicon that `source` leads to, with an empty entry that leads to `target`. Either may be empty."""
    _check_has_links(editor)
    title = f"Add the sublexicon {quote(name)}"
    editor.check_new_name(name)
    for end in (source, target.removeprefix(WORD_END)):
        if end:
            _check_known(editor, end, False)
    entries = [_empty_entry(editor, ContinuationLink(name, target))] if target else []
    after = source if source in editor.lexicon.sublexicons else [*editor.lexicon.sublexicons][-1]
    written = editor.new_sublexicon(name, entries, after)
    reached = [target] if target not in ("", WORD_END) else []
    added = [linking_entry(editor, ContinuationLink(source, name))] if source else []
    declared = editor.edits(title, added=added, reached=[name, *reached])
    return EditSet(title, (*declared.edits, *written))


def _check_has_links(editor: EntryEditor) -> None:
    if not editor.writer.has_links:
        raise editor.refusal("Sublexicons and continuations can be added only in lexc and PC-KIMMO.")


def linking_entry(editor: EntryEditor, link: ContinuationLink) -> NewEntry:
    lexicon, entry = editor.lexicon, _empty_entry(editor, link)
    own = [number for number, each in enumerate(lexicon.entries) if each.sublexicon == link.source]
    links = [number for number in own if _is_empty(lexicon.entries[number])]
    if any(lexicon.entries[number].continuation == entry.continuation for number in links):
        raise editor.refusal(f"{quote(link.source)} leads to {quote(link.target)} already.")
    return NewEntry(entry, locate_entry(lexicon, (links or own)[-1])) if own else EntryPlacer(lexicon).place(entry)


def _empty_entry(editor: EntryEditor, link: ContinuationLink) -> Entry:
    is_named = link.to_class or link.target == WORD_END
    continuation = link.target if is_named else editor.writer.continuation_to(link.target)
    return editor.make_entry(EntryFields("", "", link.source, continuation))


def _is_empty(entry: Entry) -> bool:
    return not (entry.upper or entry.lower or entry.network)


def _check_known(editor: EntryEditor, name: str, is_class: bool) -> None:
    editor.check_known("sublexicon", name, editor.lexicon.classes if is_class else editor.sublexicon_names)
