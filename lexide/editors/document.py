"""An open file: its buffer, and how that stands to what is on disk."""

from enum import Enum, auto
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from lexide.editors.buffer import Buffer
from lexide.editors.folds import Folds
from lexide.editors.highlighter import Highlighter
from lexide.editors.marks import Marks
from lexide.editors.stored import SaveError, Stored, write_atomically
from lexide.editors.syntax import Syntax
from lexide.editors.untested import UntestedLines
from lexide.engine.base.diagnostics import GrammarError
from lexide.engine.base.sources import Sources
from lexide.engine.model.frontend import SourceFile
from lexide.window.theme import Theme


class OnDisk(Enum):
    SAME = auto()  # as it was when last read or saved
    CHANGED = auto()  # by another program, while there were unsaved edits here
    MISSING = auto()


class Document(QObject):
    """Raises `GrammarError` if the file cannot be read. One that cannot be decoded opens read-only."""

    state_changed = Signal()
    """Its name, `unsaved`, `editable`, `on_disk`, `stored` or `save_error` may have changed."""
    encoding_wanted = Signal()
    """The user has asked to choose the encoding that it is read in."""

    def __init__(self, path: Path, encoding: str | None, theme: Theme, parent: QObject | None = None) -> None:
        self.stored = Stored.of(Sources().read_bytes(path), path, encoding)
        super().__init__(parent)
        self.path = path
        self.on_disk = OnDisk.SAME
        self.save_error: SaveError | None = None
        self._encoding = encoding
        self._dismissed: bytes | None = None  # a change on disk that the user chose to override
        self.buffer = Buffer(self)
        self.syntax = Syntax(self.buffer)
        self.highlighter = Highlighter(self.buffer, self.syntax, theme)
        self.marks = Marks(self.buffer)
        self.folds = Folds(self.buffer, self.syntax)
        theme.font_changed.connect(self.folds.unfold_all)  # Qt would lay out every hidden line again
        self.untested = UntestedLines(self.buffer)
        self._reloading = False
        self.buffer.load(self.stored.text)
        self.buffer.busy_changed.connect(self._end_reload)
        self.buffer.qt.modificationChanged.connect(self._note_modification)

    @property
    def unsaved(self) -> bool:
        return self.buffer.qt.isModified() and not self.buffer.loading and not self._reloading

    @property
    def editable(self) -> bool:
        return not self.stored.fault and not self.buffer.busy

    @property
    def file(self) -> SourceFile:
        return SourceFile(self.path, self.syntax.language.kind, self.syntax.comment)

    def text(self) -> str:
        return self.stored.text if self.buffer.loading or self._reloading else self.buffer.text()

    def save(self, path: Path | None = None) -> bool:
        """Saves, under another name if one is given. If it cannot, `save_error` says why."""
        self.buffer.finish()
        try:
            data = self.stored.bytes_for(self.text(), self.path)
            write_atomically(path or self.path, data)
        except SaveError as error:
            self.save_error = error
        else:
            self.path = path or self.path
            self._take(Stored.of(data, self.path, self.stored.encoding))
            self.buffer.qt.setModified(False)
        self.state_changed.emit()
        return self.save_error is None

    def set_encoding(self, encoding: str | None) -> None:
        """Reads the file again in the project's new encoding, unless that would lose edits."""
        if encoding != self._encoding and not self.unsaved:
            self._encoding = encoding
            self._show(self.stored.data)
            self.buffer.forget_history()  # undo would bring back misread text

    def check_disk(self) -> None:
        """Takes up a change made by another program, or notes the conflict if there are unsaved edits."""
        data = self._read()
        if data is None:
            self.on_disk = OnDisk.MISSING
        elif data in (self.stored.data, self._dismissed):
            self.on_disk = OnDisk.SAME
        elif self.unsaved:
            self.on_disk = OnDisk.CHANGED
        else:
            self._show(data)
        self.state_changed.emit()

    def reload(self) -> None:
        """Takes what is on disk. Undo brings back what was here."""
        if (data := self._read()) is not None:
            self._show(data)

    def keep_mine(self) -> None:
        """Settles a conflict so that the next save overwrites the other program's change."""
        self._dismissed, self.on_disk = self._read(), OnDisk.SAME
        self.buffer.qt.setModified(True)
        self.state_changed.emit()

    def _read(self) -> bytes | None:
        try:
            return Sources().read_bytes(self.path)
        except GrammarError:
            return None

    def _take(self, stored: Stored) -> None:
        self.stored, self.on_disk, self.save_error, self._dismissed = stored, OnDisk.SAME, None, None

    def _show(self, data: bytes) -> None:
        self.buffer.finish()
        self._take(Stored.of(data, self.path, self._encoding))
        self._reloading = True
        self.buffer.become(self.stored.text)
        self._end_reload()

    def _end_reload(self) -> None:
        if self._reloading and not self.buffer.busy:
            self._reloading = False
            self.buffer.qt.setModified(False)
        self.state_changed.emit()

    def _note_modification(self) -> None:
        if not self.buffer.loading:
            self.save_error = self.save_error if self.unsaved else None
            self.state_changed.emit()
