"""The Problems panel's switch for conflicts between rules, and the search for words that meet them."""

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QCheckBox

from lexide.engine.base.diagnostics import Diagnostic
from lexide.engine.explain.conflicts import TriedConflicts, has_conflicts, try_conflicts
from lexide.window.engine import Engine

_CHANNEL = "conflicts"
_QUIET_MILLISECONDS = 1500  # so that the search never stands between an edit and its answers


class ConflictSwitch(QCheckBox):
    changed = Signal()

    def __init__(self, engine: Engine) -> None:
        super().__init__()
        self.setAccessibleName("Show all conflicts")
        self.setToolTip("Show every conflict between rules, also those that no word of the lexicon meets")
        self._engine, self._tried = engine, TriedConflicts()
        self._quiet = QTimer(self, singleShot=True, interval=_QUIET_MILLISECONDS)
        self._quiet.timeout.connect(self._ask)
        self.toggled.connect(self._ask)
        engine.grammar_changed.connect(self._quiet.start)
        engine.state_changed.connect(self._give_way)
        engine.project_changed.connect(lambda: self._receive(TriedConflicts()))
        self.hide()

    def problems(self) -> tuple[Diagnostic, ...]:
        """Those of the latest report. Until a new grammar has been tried, the last one's words stand."""
        return self._tried.applied_to(self._engine.report.diagnostics if self._engine.report else ())

    def _give_way(self) -> None:
        if self._engine.compiling:
            self._quiet.stop()
            self._engine.cancel(_CHANNEL)

    def _ask(self) -> None:
        if (report := self._engine.good_report) and has_conflicts(report.diagnostics):
            request = self._engine.ask_with_progress(_CHANNEL, try_conflicts, self.isChecked())
            request.then(self._receive, lambda _: self._receive(TriedConflicts()))
        elif self._tried.replaced:
            self._receive(TriedConflicts())

    def _receive(self, tried: TriedConflicts) -> None:
        self._tried = tried
        self.setText("All conflicts" + f" ({tried.hidden:,} hidden)" * bool(tried.hidden))
        self.setVisible(bool(tried.replaced))
        self.changed.emit()
