"""Shows one page of the manual, and follows its links."""

import os
from pathlib import Path
from typing import Any

from PySide6.QtCore import QMimeData, QRegularExpression, Qt, QUrl, Signal
from PySide6.QtGui import QDesktopServices, QImage, QResizeEvent, QTextCursor, QTextDocument
from PySide6.QtWidgets import QTextBrowser, QTextEdit

from lexide.window.manual.pages import Manual, word_patterns
from lexide.workbench.theme import Theme

_LINE_WIDTH = 860  # pixels; longer lines are hard to read
_MARGIN = 20
_PICTURE_SCALE = 0.85  # so that a screenshot is not taken for the form itself
_STYLE = """
    h1 {{ font-size: x-large; }}
    h2 {{ font-size: large; margin-top: 20px; }}
    h3 {{ font-size: medium; margin-top: 16px; }}
    p, li {{ line-height: 120%; }}
    a {{ color: {accent}; text-decoration: none; }}
    code, pre {{ font-family: "{family}"; background-color: {raised}; }}
    pre {{ white-space: pre-wrap; margin: 8px 0; }}
    table {{ border-collapse: collapse; margin: 8px 0; }}
    th, td {{ border: 1px solid {border}; padding: 4px 8px; }}
    th {{ background-color: {window}; text-align: left; }}
"""


class ManualBrowser(QTextBrowser):
    topic_shown = Signal(str)

    def __init__(self, manual: Manual, theme: Theme) -> None:
        super().__init__(openLinks=False)
        self.setAccessibleName("Manual page")
        self._manual, self._theme = manual, theme
        self._query = ""
        self.anchorClicked.connect(self._follow_link)
        self.sourceChanged.connect(self._note_source)
        theme.changed.connect(self._restyle)
        self._restyle()

    @property
    def topic(self) -> str:
        source = self.source()
        name = self._name_of(source)
        return f"{name}#{source.fragment()}" if source.fragment() else name

    def show_topic(self, topic: str, query: str = "") -> None:
        """Shows a page at an anchor, with the words of a search marked."""
        name, _, anchor = topic.partition("#")
        url = QUrl.fromLocalFile(os.path.normpath(self._manual.folder / name))
        if anchor:
            url.setFragment(anchor)
        self._query = query
        self.setSource(url, QTextDocument.ResourceType.HtmlResource)
        self._note_source()

    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        url = self.source().resolved(QUrl(name))
        if kind == QTextDocument.ResourceType.ImageResource:
            image, ratio = QImage(url.toLocalFile()), self.devicePixelRatioF()
            width = min(int(image.width() * _PICTURE_SCALE), self.viewport().width() - 3 * _MARGIN)
            image = image.scaledToWidth(int(width * ratio), Qt.TransformationMode.SmoothTransformation)
            image.setDevicePixelRatio(ratio)
            return image
        page = self._manual.page(self._name_of(url))
        return page.html if page else "<p>This page is not part of the manual. It comes with Lexide's source.</p>"

    def createMimeDataFromSelection(self) -> QMimeData:
        """A table is copied as a spreadsheet's is, with tabs between its cells. Qt would give each cell a line."""
        copied = QTextDocument()
        QTextCursor(copied).insertFragment(self.textCursor().selection())
        text, block = "", copied.begin()
        while block.isValid():
            table = QTextCursor(block).currentTable()
            text += ("\t" if table and table.cellAt(block.position()).column() else "\n") + block.text()
            block = block.next()
        data = QMimeData()
        data.setText(text.replace("\N{WORD JOINER}", "").replace("\N{LINE SEPARATOR}", "\n").strip("\n"))
        return data

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.setViewportMargins(0, 0, max(self.width() - _LINE_WIDTH, 0), 0)
        super().resizeEvent(event)

    def _name_of(self, url: QUrl) -> str:
        return Path(os.path.relpath(url.toLocalFile() or self._manual.folder, self._manual.folder)).as_posix()

    def _follow_link(self, link: QUrl) -> None:
        url = self.source().resolved(link)
        if url.isLocalFile():
            self.show_topic(f"{self._name_of(url)}#{url.fragment()}")
        else:
            QDesktopServices.openUrl(url)

    def _restyle(self) -> None:
        colours = {name: getattr(self._theme.colours, name).name() for name in ("accent", "raised", "border", "window")}
        self.document().setDefaultStyleSheet(_STYLE.format(family=self._theme.font.family(), **colours))
        self.document().setDocumentMargin(_MARGIN)
        if not self.source().isEmpty():
            position = self.verticalScrollBar().value()
            self.reload()
            self.verticalScrollBar().setValue(position)
            self._note_source()

    def _note_source(self) -> None:
        cursors = [*self._cells_of_row(self.source().fragment())]
        for pattern in word_patterns(self._query):
            wanted = QRegularExpression(pattern.pattern, QRegularExpression.PatternOption.CaseInsensitiveOption)
            cursor = QTextCursor(self.document())
            while not (cursor := self.document().find(wanted, cursor)).isNull():
                cursors.append(cursor)
        self.setExtraSelections([self._marked(cursor) for cursor in cursors])
        self.topic_shown.emit(self.topic)

    def _cells_of_row(self, anchor: str) -> list[QTextCursor]:
        """The text of the table's row that has this anchor, if it is a row's."""
        cursor = QTextCursor(self.document())
        while anchor.startswith("row-") and not (cursor := self.document().find("\N{WORD JOINER}", cursor)).isNull():
            if anchor in cursor.charFormat().anchorNames() and (table := cursor.currentTable()):
                cells = [table.cellAt(table.cellAt(cursor).row(), column) for column in range(table.columns())]
                cursors = [cell.firstCursorPosition() for cell in cells]
                for each, cell in zip(cursors, cells, strict=True):
                    each.setPosition(cell.lastPosition(), QTextCursor.MoveMode.KeepAnchor)
                return cursors
        return []

    def _marked(self, cursor: QTextCursor) -> QTextEdit.ExtraSelection:
        selection = QTextEdit.ExtraSelection()
        selection.cursor = cursor
        selection.format.setBackground(self._theme.colours.warning_fill)
        return selection
