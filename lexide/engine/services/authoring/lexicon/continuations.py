"""Changing the morphotactics: a new sublexicon, or a new continuation from one to another."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

from lexide.engine.base.diagnostics import quote
from lexide.engine.base.edits import EditSet
from lexide.engine.base.grouping import values_by_key
from lexide.engine.frontend.editing.entry_writer import NewEntry, locate_entry
from lexide.engine.frontend.editing.inflection_grid import WORD_END
from lexide.engine.model.lexicon import Entry, Lexicon
from lexide.engine.services.authoring.lexicon.entry_editor import EntryEditor, EntryFields, fields_of
from lexide.engine.services.authoring.lexicon.entry_placement import EntryPlacer


class ContinuationLink(NamedTuple):
    """`target` is a sublexicon or `#`. Either end may instead be a class of continuations, if so marked."""

    source: str
    target: str
    from_class: bool = False
    to_class: bool = False


def add_continuation(editor: EntryEditor, link: ContinuationLink) -> EditSet:
    """Lets the target follow the entries of a sublexicon, or adds one more member to a class."""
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
    reached = [] if link.to_class or link.target == WORD_END else [link.target]
    return _link_edits(editor, title, link, _entries_to_continue(editor.lexicon, link.source), reached)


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
    if source:
        continued = [] if source == editor.lexicon.root else _entries_to_continue(editor.lexicon, source)
        linked = _link_edits(editor, title, ContinuationLink(source, name), continued, [name, *reached])
    else:
        linked = editor.edits(title, reached=[name, *reached])
    return EditSet(title, (*linked.edits, *written))


def _entries_to_continue(lexicon: Lexicon, source: str) -> list[int]:
    """The numbers of a sublexicon's morphs, with any empty entries that make them optional.

    There are none if the sublexicon only leads to others, or is a root that leads to some.
    """
    own = {number: entry for number, entry in enumerate(lexicon.entries) if entry.sublexicon == source}
    if source == lexicon.root and any(map(_is_empty, own.values())):
        return []
    after_morphs = {entry.continuation for entry in own.values() if not _is_empty(entry)}
    return [number for number, entry in own.items() if entry.continuation in after_morphs]


def _link_edits(
    editor: EntryEditor, title: str, link: ContinuationLink, continued: Sequence[int], reached: Sequence[str]
) -> EditSet:
    """An entry has one continuation, so the `continued` ones get a sublexicon that leads to the old and the new one."""
    lexicon = editor.lexicon
    if not continued:
        if link.source == link.target and not link.to_class:
            raise editor.refusal("An empty entry that leads to its own sublexicon would add no word.")
        return editor.edits(title, added=[linking_entry(editor, link)], reached=reached)
    goal = _empty_entry(editor, link).continuation
    groups = values_by_key((lexicon.entries[number].continuation, number) for number in continued)
    names: list[str] = []
    added, rewritten, written = [], [], []
    for old, numbers in groups.items():
        targets = set(lexicon.targets(old))
        onward = [entry for entry in lexicon.entries if entry.sublexicon in targets]
        if old == goal or any(_is_empty(entry) and entry.continuation == goal for entry in onward):
            continue
        if onward and all(map(_is_empty, onward)) and _is_reached_only_from(lexicon, onward[0].sublexicon, link.source):
            added.append(linking_entry(editor, link._replace(source=onward[0].sublexicon)))
            continue
        wanted = f"{old if len(groups) > 1 and old.isalnum() else ''}After{link.source}"
        candidates = (f"{wanted}{number if number > 1 else ''}" for number in itertools.count(1))
        name = next(each for each in candidates if each not in (*lexicon.sublexicons, *lexicon.classes, *names))
        names.append(name)
        last = lexicon.entries[numbers[-1]]
        links = (ContinuationLink(name, fields_of(last).continuation, to_class=True), link._replace(source=name))
        written += editor.new_sublexicon(name, [_empty_entry(editor, each) for each in links], link.source)
        new = editor.writer.continuation_to(name)
        located = (locate_entry(lexicon, number) for number in numbers)
        rewritten += [(each, each.entry._replace(continuation=new)) for each in located]
    if not (added or rewritten):
        raise editor.refusal(f"{quote(link.source)} leads to {quote(link.target)} already.")
    changed = editor.edits(title, added=added, rewritten=rewritten, reached=[*names, *reached])
    return EditSet(title, (*changed.edits, *written))


def _is_reached_only_from(lexicon: Lexicon, name: str, source: str) -> bool:
    others = {entry.continuation for entry in lexicon.entries if entry.sublexicon != source}
    return name != lexicon.root and not any(name in lexicon.targets(each) for each in others)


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
