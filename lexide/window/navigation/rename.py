"""The dialog that asks for a new name, and shows every line that would change."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QDialog, QHBoxLayout, QVBoxLayout, QWidget

from lexide.engine.base.diagnostics import Span
from lexide.engine.model.names import Name
from lexide.engine.navigation.findings import Findings
from lexide.engine.navigation.places import usages_of
from lexide.engine.navigation.renaming import rename
from lexide.views.findings import FindingsTree, summary_of
from lexide.window.widgets import label, line_input, push_button, set_look, wrapped_label
from lexide.window.workbench import Workbench

_PAUSE_MILLISECONDS = 250
_CHANNEL = "rename"


class RenameDialog(QDialog):
    def __init__(self, workbench: Workbench, cursor: Span, name: Name, parent: QWidget) -> None:
        super().__init__(parent)
        self._workbench = workbench
        self._cursor = cursor
        self._findings: Findings | None = None  # for the name as it is typed now
        self._entered = False  # before they came
        self.setWindowTitle("Rename")
        self.setAccessibleName("Rename dialog")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._input = line_input("New name")
        self._input.setFont(workbench.theme.font)
        self._input.setText(name.text)
        self._input.selectAll()
        self._input.textChanged.connect(self._wait_for_pause)
        self._input.returnPressed.connect(self._rename)
        self._verdict = wrapped_label(
            "Rename verdict", "Type a new name. Any escapes are added for you.", "muted"
        )
        self._preview = FindingsTree("Rename preview", workbench)
        self._button = push_button("Rename", self._rename)
        self._button.setProperty("primary", True)
        self._button.setEnabled(False)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MILLISECONDS)
        self._pause.timeout.connect(self._ask)
        buttons, layout = QHBoxLayout(), QVBoxLayout(self)
        buttons.addWidget(self._verdict, 1)
        buttons.addWidget(push_button("Cancel", self.reject))
        buttons.addWidget(self._button)
        layout.addWidget(label("Old name", f"Rename the {name.kind.title} `{name.text}` to"))
        layout.addWidget(self._input)
        layout.addWidget(self._preview, 1)
        layout.addLayout(buttons)
        self.resize(720, 420)
        workbench.text_worker().ask(_CHANNEL, usages_of, cursor).then(self._preview.show_findings)

    def done(self, result: int) -> None:
        self._pause.stop()
        self._workbench.text_worker().cancel(_CHANNEL)
        super().done(result)

    def _wait_for_pause(self) -> None:
        self._findings, self._entered = None, False
        self._workbench.text_worker().cancel(_CHANNEL)
        self._button.setEnabled(False)
        self._say("Checking…", "muted")
        self._pause.start()

    def _ask(self) -> None:
        request = self._workbench.text_worker().ask(_CHANNEL, rename, self._cursor, self._input.text())
        request.then(self._show, lambda failure: self._show(Findings("", refusal=failure.message)))

    def _show(self, findings: Findings) -> None:
        self._findings = findings
        self._preview.show_findings(findings)
        self._button.setEnabled(findings.edits is not None)
        self._say(
            findings.refusal or f"This changes {summary_of(findings)}.",
            "error" if findings.refusal else "text",
        )
        if self._entered:
            self._rename()

    def _say(self, text: str, tone: str) -> None:
        self._verdict.setText(text)
        set_look(self._verdict, "tone", tone)

    def _rename(self) -> None:
        findings, self._entered = self._findings, self._findings is None
        if findings and findings.edits:
            self.accept()
            if self._workbench.apply_edits(findings.edits, show=False):
                self._workbench.show_message(
                    f"Renamed {summary_of(findings)}. Undo takes back all.", "success"
                )
