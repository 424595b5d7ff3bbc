"""The button by which a form adds a part of speech to the grammar, and stays open."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QPushButton

from lexide.engine.services.authoring.lexicon.new_parts_of_speech import add_part_of_speech, lacking_parts_of_speech
from lexide.views.lexicon.form_base import LexiconEditRunner, LexiconFormDialog
from lexide.workbench.popup_menus import point_below, popup_menu

_TEXT = "New Part of Speech"


class PartOfSpeechButton(QPushButton):
    """Its menu lists what the grammar lacks. `added` has a name such as `adverb`."""

    added = Signal(str)

    def __init__(self, form: LexiconFormDialog) -> None:
        super().__init__(f"{_TEXT}…", autoDefault=False)
        self.setAccessibleName(_TEXT)
        self.setToolTip("Make a class for words that the grammar has no place for. They will have no affixes.")
        self._form, self._writer = form, LexiconEditRunner(form.workbench, moves_cursor=False)
        self._writer.on_failure = lambda failure: form.show_notice(failure.message, "error")
        self.clicked.connect(lambda: form.ask(self._offer, lacking_parts_of_speech))

    def _offer(self, kinds: Sequence[str]) -> None:
        menu = popup_menu(self, "Parts of speech that the grammar lacks")
        for kind in kinds:
            menu.addAction(kind.capitalize(), partial(self._add, kind))
        if not kinds:
            menu.addAction("None can be added here. Use the editor.").setEnabled(False)
        menu.popup(point_below(self))

    def _add(self, kind: str) -> None:
        self._writer.on_done = partial(self._finish, kind)
        self._writer.write(add_part_of_speech, kind)

    def _finish(self, kind: str) -> None:
        self._form.activateWindow()
        self.added.emit(kind)
