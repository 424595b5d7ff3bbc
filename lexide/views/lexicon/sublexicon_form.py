"""The forms that add a sublexicon, and a continuation from one to another."""

from PySide6.QtWidgets import QVBoxLayout, QWidget

from lexide.engine.authoring.lexicon import entries, links
from lexide.engine.model.grids import WORD_END
from lexide.views.lexicon.form import Form, chooser, labelled, offer
from lexide.window.workbench import Workbench

_NOTHING = "Nothing yet"
_END = "The end of the word"


class SublexiconForm(Form):
    reveals = False  # the graph would follow the cursor away

    def __init__(self, workbench: Workbench, parent: QWidget, source: str = "") -> None:
        super().__init__(workbench, parent, "Add Sublexicon", "Add")
        self._name = self.text_input("Sublexicon name", "such as Verbs")
        self._source, self._target = chooser("Reached from"), chooser("Leads to")
        self._source.setToolTip("This sublexicon gets an empty entry that goes on to the new one.")
        self._target.setToolTip("The new sublexicon starts with an empty entry that goes on to this.")
        layout = QVBoxLayout(self)
        layout.addLayout(labelled(self._name, self._source, self._target))
        layout.addStretch()
        layout.addLayout(self.buttons())
        self.resize(480, 190)
        self._name.textChanged.connect(self._check)
        self.ask(lambda choices: self._offer(choices, source), entries.choices)

    def submit(self) -> None:
        source, target = (
            box.currentText() * bool(box.currentIndex()) for box in (self._source, self._target)
        )
        target = WORD_END if self._target.currentIndex() == 1 else target
        self.write(links.adding_sublexicon, self._name.text().strip(), source, target)

    def _offer(self, choices: entries.Choices, source: str) -> None:
        offer(self._source, [_NOTHING, *choices.sublexicons], source or choices.root)
        offer(self._target, [_NOTHING, _END, *choices.sublexicons])
        self._check()

    def _check(self) -> None:
        self.allow(bool(self._name.text().strip() and self._source.count()))


class ContinuationForm(Form):
    """What dragging in the graph does, for the keyboard and for a target that is not drawn."""

    reveals = False

    def __init__(self, workbench: Workbench, parent: QWidget, start: links.Link) -> None:
        super().__init__(workbench, parent, "Add Continuation", "Add")
        self._start = start
        self._target = chooser("Leads to")
        layout = QVBoxLayout(self)
        layout.addLayout(labelled(self._target))
        layout.addLayout(self.buttons())
        self.resize(480, 110)
        self.say(f"From {start.source}")
        self.ask(self._offer, entries.choices)

    def submit(self) -> None:
        target = self._target.currentText() if self._target.currentIndex() else WORD_END
        self.write(links.linking, self._start._replace(target=target))

    def _offer(self, choices: entries.Choices) -> None:
        offer(self._target, [_END, *choices.sublexicons])
        self.allow(True)
