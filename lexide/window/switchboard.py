"""The rules that the user has switched off, for all the panels at once."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Concatenate, ParamSpec, TypeVar

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QMessageBox, QWidget

from lexide.engine.base.progress import Progress
from lexide.engine.tracing.switches import ALL_ON, Switch, SwitchedOff, Without
from lexide.window import dialogs
from lexide.window.engine import Engine
from lexide.window.link import Request

if TYPE_CHECKING:
    from lexide.engine.grammar import Grammar

P = ParamSpec("P")
T = TypeVar("T")

_ALL_ON = dialogs.Choice("Switch All On", QMessageBox.ButtonRole.ActionRole)
_ANYWAY = dialogs.Choice("Go Ahead Anyway", QMessageBox.ButtonRole.DestructiveRole)


class Switchboard(QObject):
    """A panel that obeys the switches asks here in place of the `Engine`, and again on `changed`.

    It shows an `OffBanner`, and calls `allows_recording` before it writes an answer anywhere.
    """

    changed = Signal()

    def __init__(self, engine: Engine, parent: QObject) -> None:
        super().__init__(parent)
        self.off = ALL_ON
        self._engine = engine
        engine.project_changed.connect(self.switch_all_on)

    def toggle(self, switch: Switch) -> None:
        self._set(self.off.toggled(switch))

    def switch_all_on(self) -> None:
        self._set(ALL_ON)

    def ask(
        self, channel: str, function: Callable[Concatenate[Grammar, P], T], *args: P.args, **kwargs: P.kwargs
    ) -> Request[T]:
        return self._engine.ask(channel, Without(self.off, function), *args, **kwargs)

    def ask_with_progress(
        self,
        channel: str,
        function: Callable[Concatenate[Grammar, Progress, P], T],
        *args: P.args,
        **kwargs: P.kwargs,
    ) -> Request[T]:
        return self._engine.ask_with_progress(channel, Without(self.off, function), *args, **kwargs)

    def allows_recording(self, parent: QWidget, command: str, shown_with: SwitchedOff = ALL_ON) -> bool:
        """Asks the user, if rules are off now or were when the answers on show were given."""
        if not (off := SwitchedOff(self.off.switches | shown_with.switches)):
            return True
        text = f"{off.notice}.\n\nThis would keep answers that the grammar, as it is written, may not give."
        choice = dialogs.ask(parent, command, text, [dialogs.CANCEL, *[_ALL_ON] * bool(self.off), _ANYWAY])
        if choice is _ALL_ON:
            self.switch_all_on()
        return choice is _ANYWAY

    def _set(self, off: SwitchedOff) -> None:
        if off != self.off:
            self.off = off
            self.changed.emit()
