"""The line in which a lemma is typed, with the list that completes it."""

from collections.abc import Sequence

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QPainter, QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QCompleter, QLineEdit, QListView, QStyleOptionViewItem

from lexide.editors.workbench import Workbench
from lexide.engine.services.paradigms.model import Lemma
from lexide.engine.services.paradigms.service import suggest_lemmas
from lexide.workbench.bidi import isolated
from lexide.workbench.item_views import ALIGN_RIGHT, Index, IsolatingDelegate, Role
from lexide.workbench.widgets import ENTER_KEYS, with_accessible_name

_CHANNEL = "paradigm lemmas"
_DETAILS_ROLE = Role.AccessibleDescriptionRole
_MIN_LIST_WIDTH = 300


class LemmaPicker(QLineEdit):
    """The worker does the searching, so the list here is never longer than a screenful or two."""

    chosen = Signal(Lemma)

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(placeholderText="Lemma or root")
        self.setAccessibleName("Lemma")
        self.setToolTip("Type part of a lemma or of its gloss. The Down key opens the list.")
        self.setMinimumWidth(70)
        self._engine = workbench.engine
        self._lemmas: Sequence[Lemma] = ()
        self._model = QStandardItemModel(self)
        self.popup = with_accessible_name(QListView(), "Lemmas")
        self._completer = QCompleter(self._model, self, maxVisibleItems=14)
        self._completer.setPopup(self.popup)
        self._completer.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self._completer.setWidget(self)
        self._completer.activated[QModelIndex].connect(self._choose_row)  # type: ignore[index]
        self.popup.setItemDelegate(_Delegate(self.popup))
        self.textEdited.connect(self._search)
        browse = self.addAction(workbench.theme.icon("chevron-down"), QLineEdit.ActionPosition.TrailingPosition)
        browse.setText("List the lemmas")
        browse.triggered.connect(lambda: self._search(self.text() if self.isModified() else ""))

    def show_lemma(self, lemma: Lemma) -> None:
        """Shows the lemma's name, unless the user is in the middle of typing."""
        if not (self.hasFocus() and self.isModified()):
            self.setText(lemma.name)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in ENTER_KEYS:
            if self.popup.isVisible() and self.popup.currentIndex().isValid():
                self._choose_row(self.popup.currentIndex())
            elif self.text().strip():
                self._choose(Lemma(self.text().strip()))
        elif event.key() == Qt.Key.Key_Down and not self.popup.isVisible():
            self._search(self.text())
        else:
            super().keyPressEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        if event.reason() is not Qt.FocusReason.PopupFocusReason:
            self._engine.cancel(_CHANNEL)
        super().focusOutEvent(event)

    def _search(self, text: str) -> None:
        if self._engine.good_report:
            request = self._engine.call(_CHANNEL, suggest_lemmas, text.strip())
            request.then(self._show_matches, lambda _: self._show_matches(()))

    def _show_matches(self, lemmas: Sequence[Lemma]) -> None:
        self._lemmas = lemmas
        self._model.clear()
        for lemma in lemmas:
            item = QStandardItem(lemma.name)
            item.setData(lemma.details, _DETAILS_ROLE)
            self._model.appendRow(item)
        if lemmas:
            place = self.rect()
            place.setWidth(max(place.width(), _MIN_LIST_WIDTH))
            self.popup.setFont(self.font())
            self._completer.complete(place)
            self.popup.setCurrentIndex(QModelIndex())
        else:
            self.popup.hide()

    def _choose_row(self, index: QModelIndex) -> None:
        self._choose(self._lemmas[index.row()])

    def _choose(self, lemma: Lemma) -> None:
        self._engine.cancel(_CHANNEL)
        self.popup.hide()
        self.setText(lemma.name)
        self.chosen.emit(lemma)


class _Delegate(IsolatingDelegate):
    """Paints the word class and gloss, muted, after the name."""

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        metrics = option.fontMetrics
        room = option.rect.adjusted(metrics.horizontalAdvance(f"{index.data()}  "), 0, -6, 0)
        details = metrics.elidedText(isolated(index.data(_DETAILS_ROLE)), Qt.TextElideMode.ElideRight, room.width())
        painter.save()
        painter.setPen(option.palette.placeholderText().color())
        painter.drawText(room, ALIGN_RIGHT, details)
        painter.restore()
