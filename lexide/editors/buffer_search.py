"""Finding and replacing in a buffer. Matches are collected between frames, so a large file is no wait."""

import bisect
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, QRegularExpressionMatch, Signal

from lexide.editors.buffer import BufferEdit, TextBuffer
from lexide.editors.search_pattern import SearchPattern
from lexide.engine.base.edits import TextEdit, position_after
from lexide.workbench.timers import repeating_timer, run_time_slice

_MAX_HIGHLIGHTS = 300


class BufferSearch(QObject):
    """The matches of a valid pattern in a buffer as it is now. Make a new one after an edit."""

    advanced = Signal()

    def __init__(self, buffer: TextBuffer, pattern: SearchPattern, parent: QObject) -> None:
        super().__init__(parent)
        self.pattern = pattern
        self.starts: list[int] = []
        self.ends: list[int] = []
        self.finished = False
        self._buffer, self._text = buffer, buffer.qt_text()
        self._expression = replace(pattern, text=buffer.to_qt_text(pattern.text)).compiled()
        self._steps = self._collect()
        self._slice_timer = repeating_timer(self, self._run_slice)
        self._slice_timer.start()
        self._run_slice()

    def stop(self) -> None:
        self._slice_timer.stop()
        self.deleteLater()

    def index_of(self, start: int, end: int) -> int | None:
        at = bisect.bisect_left(self.starts, start)
        return at if at < len(self.starts) and (self.starts[at], self.ends[at]) == (start, end) else None

    def index_from(self, position: int, backwards: bool) -> int | None:
        """Returns the first match at or after a position, or the last before it, wrapping round at the end.

        Returns None if there is no match, or if the search has not got that far yet.
        """
        at = bisect.bisect_left(self.starts, position)
        wanted = at - 1 if backwards else at
        known = self.finished or (at < len(self.starts) and wanted >= 0)
        return wanted % len(self.starts) if known and self.starts else None

    def between(self, start: int, end: int) -> list[tuple[int, int]]:
        first = bisect.bisect_left(self.starts, start)
        stop = min(bisect.bisect_right(self.starts, end), first + _MAX_HIGHLIGHTS)
        return list(zip(self.starts[first:stop], self.ends[first:stop], strict=True))

    def replacements(self, replacement: str, start: int = 0) -> Iterator[BufferEdit]:
        replacement = self._buffer.to_qt_text(replacement)
        for match in self._matches(start):
            yield BufferEdit(match.capturedStart(), match.capturedEnd(), self.pattern.expand(replacement, match))

    def text_edits(self, replacement: str, path: Path) -> Iterator[TextEdit]:
        """Yields an edit for each match in the text that was searched. Qt's positions count UTF-16 units."""
        units, unescaped = self._text.encode("utf-16-le", "surrogatepass"), self._buffer.from_qt_text
        line, column, done = 1, 1, 0
        for start, end, new in self.replacements(replacement):
            passed = units[2 * done : 2 * start].decode("utf-16-le", "surrogatepass")
            line, column = position_after(line, column, passed)
            old, done = units[2 * start : 2 * end].decode("utf-16-le", "surrogatepass"), start
            yield TextEdit(path, line, column, unescaped(old), unescaped(new))

    def _matches(self, start: int) -> Iterator[QRegularExpressionMatch]:
        found = self._expression.globalMatch(self._text, start)
        while found.hasNext():
            yield found.next()

    def _collect(self) -> Iterator[None]:
        for match in self._matches(0):
            self.starts.append(match.capturedStart())
            self.ends.append(match.capturedEnd())
            yield

    def _run_slice(self) -> None:
        self.finished = run_time_slice(self._steps)
        if self.finished:
            self._slice_timer.stop()
        self.advanced.emit()
