"""Using the real window as a user does, and reading the answer off the Word panel."""

import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from PySide6.QtCore import QEvent, QEventLoop, Qt, QTimer
from PySide6.QtGui import QKeyEvent, QTextCursor
from PySide6.QtWidgets import QAbstractItemView, QApplication, QLineEdit, QPlainTextEdit, QWidget

from lexide.editors.workbench import WordQuery
from lexide.engine.base.diagnostics import Span
from lexide.engine.worker.prestart import PrestartedWorker
from lexide.window.app import new_window

_TIMEOUT_SECONDS = 60
_FRAMES = 100
_EDITS_FOR_EACH_PANEL = 7
_PAUSES = (0.08, 0.08, 0.08, 0.25)
"""Seconds from one key to the next. The longest lets a compilation start."""


class Session:
    def __init__(self, project: Path, worker: PrestartedWorker) -> None:
        self.window = new_window(worker)
        self.window.resize(1600, 1000)
        self.window.show()
        self._word_widgets = {each.accessibleName(): each for each in self.window.panel("Word").findChildren(QWidget)}
        self.window.open_project(project)

    def ask(self, word: str, forms: Sequence[str]) -> None:
        field = self._widget("Word")
        assert isinstance(field, QLineEdit)
        field.clear()
        field.insert(word)
        wait_until(lambda: self._shows(forms))

    def time_edit(self, edit: dict[str, Any]) -> float:
        """Times an edit from the keystroke until the Word panel shows the new answer. Then undoes it."""
        editor = self._editor_at(Span(Path(edit["path"]), edit["line"], edit["column"]))
        self.ask(edit["word"], edit["before"])
        self.settle()
        gone = set(edit["before"]) - set(edit["after"])
        started = time.perf_counter()
        editor.insertPlainText(edit["text"])
        wait_until(lambda: self._shows(edit["after"]) and not gone & self._shown())
        seconds = time.perf_counter() - started
        editor.undo()
        self.settle()
        return seconds

    def time_frames(self, path: Path, line: int) -> dict[str, list[float]]:
        """Times each key with its repaint, at a typist's pace, while the compiler follows the edits."""
        editor = self._editor_at(Span(path, line))
        self.settle()
        assert self.window.workbench.engine.good_report, "the large file must compile, for typing to cost anything"
        keys = {"scrolling": (Qt.Key.Key_PageDown, ""), "typing": (Qt.Key.Key_A, "a")}
        frames: dict[str, list[float]] = {name: [] for name in keys}
        for name, (key, text) in keys.items():
            for pause in _PAUSES * (_FRAMES // len(_PAUSES)):
                started = time.perf_counter()
                QApplication.sendEvent(
                    editor, QKeyEvent(QEvent.Type.KeyPress, key, Qt.KeyboardModifier.NoModifier, text)
                )
                QApplication.processEvents()
                frames[name].append(time.perf_counter() - started)
                _wait_past(started + pause)
        return frames

    def worker_growth(self, edits: Sequence[dict[str, Any]], count: int) -> list[float]:
        """The engine worker's megabytes before `count` edits, and a second after. The panels are brought up in turn."""
        import psutil  # not at the top, where it would count as the window's start-up

        workbench, panels = self.window.workbench, list(self.window.docks.panels.values())
        self.settle()
        pid = workbench.engine.connection.pid
        first = psutil.Process(pid).memory_info().rss
        for number in range(count):
            edit = edits[number % len(edits)]
            editor = self._editor_at(Span(Path(edit["path"]), edit["line"], edit["column"]))
            editor.insertPlainText(edit["text"].replace("q", "q" * (1 + number // len(edits))))
            workbench.engine.compile_now()
            workbench.set_query(WordQuery(edit["word"]))
            wait_until(lambda: not workbench.engine.compiling)
            if number % _EDITS_FOR_EACH_PANEL == 0:
                workbench.raise_panel(panels[number // _EDITS_FOR_EACH_PANEL % len(panels)].title)
                wait_until(lambda: workbench.engine.idle and not any(panel.refresh_due for panel in panels))
            editor.undo()
        self.settle()
        _wait_past(time.perf_counter() + 1)
        assert workbench.engine.connection.pid == pid, "the worker was replaced"
        return [first / 2**20, psutil.Process(pid).memory_info().rss / 2**20]

    def _editor_at(self, span: Span) -> QPlainTextEdit:
        self.window.workbench.open_file(span.path)
        editor = self.window.area.editor
        assert editor
        wait_until(lambda: not editor.source_document.buffer.busy)
        cursor = QTextCursor(editor.document().findBlockByNumber(span.line - 1))
        cursor.setPosition(cursor.position() + span.column - 1)
        editor.setTextCursor(cursor)
        return editor

    def settle(self) -> None:
        started = time.perf_counter()
        wait_until(lambda: time.perf_counter() - started > 0.5 and self.window.workbench.idle)

    def _shows(self, forms: Sequence[str]) -> bool:
        return set(forms) <= self._shown()

    def _shown(self) -> set[str]:
        view = self._widget("Results")
        assert isinstance(view, QAbstractItemView)
        model = view.model()
        return {str(model.index(row, 0).data()) for row in range(model.rowCount())}

    def _widget(self, name: str) -> QWidget:
        return self._word_widgets[name]


def _wait_past(moment: float) -> None:
    wait_until(lambda: time.perf_counter() > moment)


def wait_until(condition: Callable[[], bool]) -> None:
    loop, deadline = QEventLoop(), time.perf_counter() + _TIMEOUT_SECONDS

    def check() -> None:
        if (holds := condition()) or time.perf_counter() > deadline:
            timer.stop()
            loop.exit(not holds)

    timer = QTimer(interval=5)
    timer.timeout.connect(check)
    timer.start()
    if loop.exec():
        raise TimeoutError("the window never showed what was expected")
