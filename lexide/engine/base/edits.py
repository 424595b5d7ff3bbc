"""Changes to source files as plain data. Fixes, renames and forms all reach the editor as an `EditSet`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from lexide.engine.base.grouping import values_by_key

if TYPE_CHECKING:
    from lexide.engine.base.diagnostics import Span

_MOST_LINES_ALIGNED = 2000  # difflib takes quadratic time, so a longer stretch becomes one edit
_MOST_EDITS = 200  # the editor pays for each edit separately, so more are merged into blocks
_BLOCK_LINES = 400


class TextEdit(NamedTuple):
    """At `line` and `column` (from 1, in code points) the file reads `old`, which is to become `new`.

    Both may hold `\\n`. `old` gives the range, and is the proof that the text has not changed since. So for
    an insertion, put some neighbouring text in both: the editor touches only what differs.
    """

    path: Path
    line: int
    column: int
    old: str
    new: str

    @property
    def end(self) -> tuple[int, int]:
        """The line and column just after `old`."""
        return position_after(self.line, self.column, self.old)

    def overlaps(self, other: TextEdit) -> bool:
        return (
            self.path == other.path and (self.line, self.column) < other.end and (other.line, other.column) < self.end
        )

    def minimal(self) -> TextEdit:
        """The same change, without what `old` and `new` share at either end."""
        head = self.old[: shared_start_length(self.old, self.new)]
        old, new = self.old[len(head) :], self.new[len(head) :]
        tail = shared_start_length(old[::-1], new[::-1])
        line, column = position_after(self.line, self.column, head)
        return TextEdit(self.path, line, column, old[: len(old) - tail], new[: len(new) - tail])


@dataclass(frozen=True, slots=True)
class EditSet:
    """Edits that are made all together or not at all, and undone in one step.

    `title` is a command in plain text, such as "Declare `+Pl`". Every edit is placed in the text as it was
    before any of them, and none overlaps another. Insertions at one place keep their order. A file that
    does not exist counts as empty, and is created.

    A quick fix is `certain` if it is the only reasonable remedy, and assumes nothing about what the user meant.
    Any other is a guess, and is never applied in bulk.
    """

    title: str
    edits: tuple[TextEdit, ...]
    certain: bool = False

    def as_certain(self) -> EditSet:
        return replace(self, certain=True)

    def by_file(self) -> dict[Path, list[TextEdit]]:
        return dict(values_by_key((edit.path, edit) for edit in self.edits))


class StaleEditError(Exception):
    """The text has changed since an edit was made for it. The edit is the exception's argument."""


def replacement_edit(span: Span, old: str, new: str) -> TextEdit:
    """An edit of `old`, which begins where the span does."""
    return TextEdit(span.path, span.line, span.column, old, new)


def edits_between(path: Path, before: str, after: str) -> tuple[TextEdit, ...]:
    """The edits of whole lines that turn one text into another."""
    import difflib  # every command loads this module, and few need that one

    if before == after:
        return ()
    old, new = before.split("\n"), after.split("\n")
    head = shared_start_length(old, new)
    tail = shared_start_length(old[head:][::-1], new[head:][::-1])
    head, tail = max(head - 1, 0), max(tail - 1, 0)  # a line on each side anchors an insertion
    old, new = old[head : len(old) - tail], new[head : len(new) - tail]
    if max(len(old), len(new)) > _MOST_LINES_ALIGNED:
        return (TextEdit(path, head + 1, 1, "\n".join(old), "\n".join(new)),)
    groups = difflib.SequenceMatcher(None, old, new, autojunk=False).get_grouped_opcodes(1)
    ranges = ((group[0][1], group[-1][2], group[0][3], group[-1][4]) for group in groups)
    return tuple(
        TextEdit(path, head + start + 1, 1, "\n".join(old[start:end]), "\n".join(new[new_start:new_end]))
        for start, end, new_start, new_end in ranges
    )


def combine_edit_sets(title: str, edit_sets: Iterable[EditSet]) -> EditSet:
    """All the sets as one. A shared edit is made once, and a set that overlaps an earlier is left out."""
    taken: dict[tuple[Path, int], list[TextEdit]] = {}
    edits: dict[TextEdit, None] = {}
    for edit_set in edit_sets:
        new = [edit for edit in edit_set.edits if edit not in edits]
        lines = [((edit.path, line), edit) for edit in new for line in range(edit.line, edit.end[0] + 1)]
        if not any(edit.overlaps(other) for line, edit in lines for other in taken.get(line, ())):
            edits.update(dict.fromkeys(new))
            for line, edit in lines:
                taken.setdefault(line, []).append(edit)
    return EditSet(title, tuple(edits))


def in_blocks(text: str, edits: Sequence[TextEdit]) -> Sequence[TextEdit]:
    """Merges one file's edits into blocks of lines, if there are too many for the editor to apply one by one."""
    if len(edits) <= _MOST_EDITS:
        return edits
    lines, blocks = text.split("\n"), []
    runs: list[list[TextEdit]] = []
    for edit in checked(lines, edits):
        if not runs or edit.line > max(runs[-1][0].line + _BLOCK_LINES, runs[-1][-1].end[0]):
            runs.append([])
        runs[-1].append(edit)
    for run in runs:
        path, before = run[0].path, run[0].line - 1
        old = "\n".join(lines[before : run[-1].end[0]])
        new = apply_edits(old, (edit._replace(line=edit.line - before) for edit in run))
        blocks.append(TextEdit(path, before + 1, 1, old, new))
    return blocks


def checked(lines: Sequence[str], edits: Iterable[TextEdit]) -> Iterator[TextEdit]:
    """Yields one file's edits in order. Raises `StaleEditError` at one that does not fit the lines."""
    reached = (1, 1)
    for edit in sorted(edits, key=lambda each: (each.line, each.column, bool(each.old))):
        end = edit.end
        if (edit.line, edit.column) < reached or end[0] > len(lines):
            raise StaleEditError(edit)
        if not "\n".join(lines[edit.line - 1 : end[0]]).startswith(edit.old, edit.column - 1):
            raise StaleEditError(edit)
        if edit.column < 1 or edit.column > len(lines[edit.line - 1]) + 1:
            raise StaleEditError(edit)
        reached = end
        yield edit


def apply_edits(text: str, edits: Iterable[TextEdit]) -> str:
    """One file's text after its edits. Raises `StaleEditError`."""
    lines = text.split("\n")
    pieces, done, line, line_start = [], 0, 1, 0
    for edit in checked(lines, edits):
        line_start += sum(map(len, lines[line - 1 : edit.line - 1])) + edit.line - line
        line, start = edit.line, line_start + edit.column - 1
        pieces += [text[done:start], edit.new]
        done = start + len(edit.old)
    return "".join([*pieces, text[done:]])


def apply_edit_set(texts: Mapping[Path, str], edit_set: EditSet) -> dict[Path, str]:
    """All the texts, after the edits. Raises `StaleEditError`."""
    changed = {path: apply_edits(texts.get(path, ""), edits) for path, edits in edit_set.by_file().items()}
    return {**texts, **changed}


def shared_start_length(first: Sequence[str], second: Sequence[str]) -> int:
    most = min(len(first), len(second))
    return next((at for at in range(most) if first[at] != second[at]), most)


def position_after(line: int, column: int, text: str) -> tuple[int, int]:
    if "\n" in text:
        return line + text.count("\n"), len(text) - text.rindex("\n")
    return line, column + len(text)
