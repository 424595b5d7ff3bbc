"""The row of the rule form in which words of the lexicon are picked."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QWidget

from lexide.editors.workbench import Workbench
from lexide.engine.base.text import split_list
from lexide.engine.services.paradigms.model import Lemma
from lexide.views.common.lemma_picker import LemmaPicker
from lexide.workbench.layouts import NO_MARGINS, hbox
from lexide.workbench.widgets import line_input, set_font, set_visible, with_accessible_name

_SCOPES = ("in every word", "not in these words:", "only in these words:")


class WordChooser(QWidget):
    changed = Signal()

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(accessibleName="Words of the rule")
        self._scope = with_accessible_name(QComboBox(), "Which words")
        self._scope.addItems(_SCOPES)
        self._words = line_input("Chosen words", placeholder="with commas between them")
        self._picker = with_accessible_name(LemmaPicker(workbench), "Pick a word")
        self._picker.setPlaceholderText("Pick from the lexicon")
        set_font(workbench.theme.font, self._words)
        hbox(self._scope, self._words, self._picker, None, owner=self, margins=NO_MARGINS, spacing=8).setStretch(1, 100)
        self._picker.setMinimumWidth(190)
        self._picker.chosen.connect(self._add)
        self._scope.currentIndexChanged.connect(self._follow_scope)
        self._words.textChanged.connect(self.changed)
        self._follow_scope()

    @property
    def words(self) -> tuple[str, ...]:
        return tuple(split_list(self._words.text())) if self._scope.currentIndex() else ()

    @property
    def is_only(self) -> bool:
        return self._scope.currentIndex() == len(_SCOPES) - 1

    def fill(self, words: Sequence[str], *, is_only: bool = False) -> None:
        self._words.setText(", ".join(words))
        self._scope.setCurrentIndex(bool(words) + is_only)

    def _add(self, lemma: Lemma) -> None:
        self._words.setText(", ".join(dict.fromkeys([*self.words, lemma.name])))
        self._picker.clear()

    def _follow_scope(self) -> None:
        set_visible(self._scope.currentIndex() > 0, self._words, self._picker)
        self.changed.emit()
