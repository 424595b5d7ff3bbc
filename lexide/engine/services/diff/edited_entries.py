"""The edits that turn one lexicon into another, in words."""

from collections.abc import Callable, Hashable, Iterator, Mapping
from itertools import accumulate
from operator import attrgetter

from lexide.engine.base.diagnostics import counted, quote
from lexide.engine.base.grouping import values_by_key
from lexide.engine.model.lexicon import Entry, Lexicon
from lexide.engine.model.slots import is_later_part, shown_text, written_name
from lexide.engine.services.diff.edited_lines import EditedLines
from lexide.engine.services.diff.results import Cause

_content = attrgetter("sublexicon", "upper", "lower", "continuation", "gloss", "features", "form")
"""Gives the fields of an entry that bear on its words. An expression is known by its text, which is its `form`."""
_spelling = attrgetter("upper", "lower", "gloss", "form")
_LIKENESSES: tuple[Callable[[Entry], Hashable], ...] = (
    attrgetter("sublexicon", "upper", "lower", "gloss", "form"),
    _spelling,
    attrgetter("sublexicon", "upper", "gloss", "continuation"),
    attrgetter("sublexicon", "lower", "continuation"),
    attrgetter("sublexicon", "continuation"),
)
"""What a removed entry and an added one have in common if they are taken for one, the surest first."""


def changed_entries(old: Lexicon, new: Lexicon) -> tuple[dict[int, Entry], dict[int, Entry]]:
    """Returns the entries that only the old lexicon has, and those that only the new has, by their numbers."""
    shared = {section.entries for section in old.sections}.intersection(section.entries for section in new.sections)

    def in_edited_sections(lexicon: Lexicon) -> dict[int, Entry]:
        starts = accumulate((len(section.entries) for section in lexicon.sections), initial=0)
        edited = (each for each in zip(starts, lexicon.sections, strict=False) if each[1].entries not in shared)
        return {number: entry for start, section in edited for number, entry in enumerate(section.entries, start)}

    return _without_shared(in_edited_sections(old), in_edited_sections(new))


def _without_shared(olds: Mapping[int, Entry], news: Mapping[int, Entry]) -> tuple[dict[int, Entry], dict[int, Entry]]:
    shared = set(map(_content, olds.values())).intersection(map(_content, news.values()))
    removed, added = (
        {at: entry for at, entry in each.items() if _content(entry) not in shared} for each in (olds, news)
    )
    return removed, added


def entry_causes(old: Lexicon, new: Lexicon, lines: EditedLines) -> tuple[dict[int, Cause], dict[int, Cause]]:
    """Returns the edit that each changed entry is a part of, by its number in the old lexicon and in the new."""
    if old.as_written is not old and new.as_written is not new:
        in_old, in_new = entry_causes(old.as_written, new.as_written, lines)
        return _in_every_slot(old, in_old), _in_every_slot(new, in_new)
    renamed = _renamed_sublexicons(old, new)
    removed, added = changed_entries(old, new)
    removed, added = _without_shared({at: _with_names(entry, renamed) for at, entry in removed.items()}, added)
    edits = values_by_key(
        (_kind_of_edit(removed.get(before), added.get(after)), (before, after))
        for before, after in _paired(removed, added)
    )
    causes: tuple[dict[int, Cause], dict[int, Cause]] = {}, {}
    for numbers in edits.values():
        before, after = numbers[0]
        text = _describe(removed.get(before), added.get(after), len(numbers), new)
        cause = Cause(text, new.span_of(after) if after in added else lines.removed_at(old.span_of(before)))
        for side in (0, 1):
            causes[side].update((pair[side], cause) for pair in numbers if pair[side] >= 0)
    for name in old.classes.keys() & new.classes.keys() - {new.root}:
        if {renamed.get(each, each) for each in old.classes[name]} != set(new.classes[name]):
            cause = Cause(f"{quote(name)} leads to other sublexicons", new.class_spans.get(name, new.span))
            for side, lexicon in enumerate((old, new)):
                for number in (at for at, entry in enumerate(lexicon.entries) if entry.continuation == name):
                    causes[side].setdefault(number, cause)
    return causes


def _in_every_slot(lexicon: Lexicon, written: Mapping[int, Cause]) -> dict[int, Cause]:
    """Passes the causes of written entries on to the compiled entries that begin them."""
    causes = {((span := lexicon.as_written.span_of(at)).path, span.line): each for at, each in written.items()}
    places = ((part.path, part.lines_before + entry.line) for part in lexicon.sections for entry in part.entries)
    found = ((at, causes[place]) for at, place in enumerate(places if causes else ()) if place in causes)
    return {at: cause for at, cause in found if not is_later_part(lexicon.entries[at])}


def _renamed_sublexicons(old: Lexicon, new: Lexicon) -> dict[str, str]:
    """A sublexicon that is gone is taken for a new one that begins with the same entry."""

    def by_first_entry(lexicon: Lexicon, other: Lexicon) -> dict[Hashable, str]:
        names = lexicon.sublexicons.keys() - other.sublexicons.keys()
        firsts = {entry.sublexicon: entry for entry in reversed(lexicon.entries if names else ())}
        return {_spelling(firsts[name]): name for name in sorted(names & firsts.keys())}

    gone, come = by_first_entry(old, new), by_first_entry(new, old)
    return {gone[first]: come[first] for first in gone.keys() & come.keys()}


def _with_names(entry: Entry, names: Mapping[str, str]) -> Entry:
    sublexicon, continuation = (names.get(name, name) for name in (entry.sublexicon, entry.continuation))
    return entry._replace(sublexicon=sublexicon, continuation=continuation)


def _paired(removed: Mapping[int, Entry], added: Mapping[int, Entry]) -> Iterator[tuple[int, int]]:
    """Yields the numbers of the old and the new version of each entry, with -1 for one that there is not."""
    left = dict(removed), dict(added)
    for likeness in _LIKENESSES:
        olds, news = (values_by_key((likeness(entry), at) for at, entry in each.items()) for each in left)
        for key in olds.keys() & news.keys():
            if len(olds[key]) == len(news[key]) == 1:
                yield olds[key][0], news[key][0]
                del left[0][olds[key][0]], left[1][news[key][0]]
    yield from ((number, -1) for number in left[0])
    yield from ((-1, number) for number in left[1])


def _kind_of_edit(old: Entry | None, new: Entry | None) -> Hashable:
    """Entries that are added to one class, removed from it or moved alike count as one edit."""
    if old and new and _spelling(old) != _spelling(new):
        return _content(old), _content(new)
    return tuple(entry and (entry.sublexicon, entry.continuation, entry.features) for entry in (old, new))


def _describe(old: Entry | None, new: Entry | None, count: int, lexicon: Lexicon) -> str:
    entry, is_glossed = new or old, lexicon.glossed
    assert entry is not None
    subject = quote(_written(old or entry, is_glossed)) if count == 1 else counted(count, "entry", "entries")
    if not (old and new):
        verb = "added to" if new else "removed from"
        if count == 1 and _spelling(entry) == ((), (), "", ""):
            return f"the link to {written_name(entry.continuation) or '#'} {verb} {written_name(entry.sublexicon)}"
        owner = entry.continuation.partition("[")[0].removesuffix(", ")
        if lexicon.source and owner == entry.sublexicon:  # a lexd lexicon and its tags
            return f"{subject} {verb} {lexicon.source.class_label(entry.continuation)}"
        return f"{subject} {verb} {written_name(entry.sublexicon)}, with {written_name(entry.continuation) or '#'}"
    if _spelling(old) != _spelling(new):
        return f"{subject} became {quote(_written(new, is_glossed))} in {written_name(new.sublexicon)}"
    if old.sublexicon != new.sublexicon:
        return f"{subject} moved from {written_name(old.sublexicon)} to {written_name(new.sublexicon)}"
    if old.continuation != new.continuation:
        before, after = (written_name(each.continuation) or "#" for each in (old, new))
        if lexicon.source and before != after:
            before, after = map(lexicon.source.class_label, (before, after))
            if before == after:
                return f"{subject} in {written_name(new.sublexicon)} changed conditions or irregular forms"
        return f"{subject} in {written_name(new.sublexicon)}: {before} became {after}"
    return f"{subject} in {written_name(new.sublexicon)} changed" + (
        " features" if old.features != new.features else ""
    )


def _written(entry: Entry, is_glossed: bool) -> str:
    upper, lower = shown_text(entry.upper), shown_text(entry.lower)
    if is_glossed:
        return f"{entry.form or lower or 0} {entry.gloss}".strip()
    return entry.form or (lower or "0" if upper == lower else f"{upper or 0}:{lower or 0}")
