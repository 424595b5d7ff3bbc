"""The layouts of the open project: those in its project file, and the user's changes on top."""

from lexide.engine.base.diagnostics import Span
from lexide.engine.paradigms.layouts import overlaid, with_layout
from lexide.engine.project import PROJECT_FILE, Layout
from lexide.engine.project_file import load_project
from lexide.window.workbench import Workbench


class Layouts:
    """By part of speech. An empty layout means the usual one."""

    def __init__(self, workbench: Workbench) -> None:
        self._workbench = workbench
        self._kept: dict[str, Layout] = {}
        self._changed: dict[str, Layout] = {}

    def clear(self) -> None:
        self._kept, self._changed = {}, {}

    def current(self) -> dict[str, Layout]:
        """Reads the project file again, from the editor if it is open there."""
        report = self._workbench.engine.good_report
        if path := report and report.project_file:
            document = self._workbench.documents.find(path)
            self._kept = dict(load_project(path, {path: document.text()} if document else {}).layouts)
        return self._kept | self._changed

    def of(self, key: str) -> Layout:
        return (self._kept | self._changed).get(key, Layout())

    def is_kept(self, key: str) -> bool:
        return self.of(key) == self._kept.get(key, Layout())

    def change(self, key: str, layout: Layout) -> None:
        self._changed[key] = overlaid(self.of(key), layout)

    def reset(self, key: str) -> None:
        self._changed[key] = Layout()

    def keep(self, key: str) -> None:
        """Edits the project file in the editor. It is saved too, unless that would save other edits."""
        workbench = self._workbench
        report = workbench.engine.report
        if not (path := report and report.project_file):
            workbench.show_message(
                f"A layout is kept in {PROJECT_FILE}, and this project has none.", "warning"
            )
            return
        workbench.open(Span(path))
        if (document := workbench.documents.find(path)) is None or document.stored.fault:
            return
        had_edits = document.unsaved
        try:
            document.buffer.become(with_layout(document.text(), key, self.of(key)))
        except ValueError as fault:
            workbench.show_message(
                f"The layout cannot be kept until {path.name} is put right: {fault}", "error"
            )
            return
        self._changed.pop(key, None)
        if had_edits or workbench.documents.save(document):
            workbench.show_message(
                f"The layout for {key} is in {path.name}." + " Save it to keep it." * had_edits
            )
