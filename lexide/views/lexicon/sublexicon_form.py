"""The forms that add a sublexicon, and a continuation from one to another."""

from PySide6.QtWidgets import QWidget

from lexide.editors.workbench import Workbench
from lexide.engine.frontend.editing.inflection_grid import WORD_END
from lexide.engine.services.authoring.lexicon import continuations, entry_form
from lexide.views.lexicon.form_base import LexiconFormDialog, chosen_text, combo_box, form_layout, set_combo_items
from lexide.workbench.layouts import vbox

_NOTHING = "Nothing yet"
_END = "The end of the word"


class SublexiconForm(LexiconFormDialog):
    moves_cursor = False  # the graph would follow the cursor away
    help_topic = "lexicon-forms.md#sublexicons-and-continuations"

    def __init__(self, workbench: Workbench, parent: QWidget, source: str = "") -> None:
        super().__init__(workbench, parent, "Add Sublexicon", "Add")
        self._name = self.text_input("Sublexicon name", "such as Verbs")
        self._source, self._target = combo_box("Reached from"), combo_box("Leads to")
        self._source.setToolTip(
            "The new sublexicon can come after the entries of this one. Under the root, it can begin a word."
        )
        self._target.setToolTip("The new sublexicon starts with an empty entry that goes on to this.")
        vbox(form_layout(self._name, self._source, self._target), None, self.button_row(), owner=self)
        self.resize(480, 190)
        self._name.textChanged.connect(self._check)
        self.ask(lambda choices: self._show_choices(choices, source), entry_form.entry_form_choices)

    def submit(self) -> None:
        target = WORD_END if self._target.currentIndex() == 1 else chosen_text(self._target)
        self.write(continuations.add_sublexicon, self._name.text().strip(), chosen_text(self._source), target)

    def _show_choices(self, choices: entry_form.EntryFormChoices, source: str) -> None:
        set_combo_items(self._source, [_NOTHING, *choices.sublexicons], source or choices.root)
        set_combo_items(self._target, [_NOTHING, _END, *choices.sublexicons])
        self._check()

    def _check(self) -> None:
        self.set_writable(bool(self._name.text().strip() and self._source.count()))


class ContinuationForm(LexiconFormDialog):
    """Does what dragging in the graph does, for the keyboard and for a target that is not drawn."""

    moves_cursor = False
    help_topic = "lexicon-forms.md#sublexicons-and-continuations"

    def __init__(self, workbench: Workbench, parent: QWidget, start: continuations.ContinuationLink) -> None:
        super().__init__(workbench, parent, "Add Continuation", "Add")
        self._start = start
        self._target = combo_box("Leads to")
        vbox(form_layout(self._target), self.button_row(), owner=self)
        self.resize(480, 110)
        self.show_notice(f"From {start.source}")
        self.ask(self._show_choices, entry_form.entry_form_choices)

    def submit(self) -> None:
        self.write(continuations.add_continuation, self._start._replace(target=chosen_text(self._target) or WORD_END))

    def _show_choices(self, choices: entry_form.EntryFormChoices) -> None:
        set_combo_items(self._target, [_END, *choices.sublexicons])
        self.set_writable(True)
