"""The Problems panel: every error and warning, a click away from its place."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTreeWidgetItem

from lexide.engine.base.diagnostics import Diagnostic, Severity, Span, errors_in
from lexide.views.panel import Panel, Place
from lexide.window.widgets import (
    ElidedLabel,
    column,
    counted,
    line_input,
    placeholder,
    plain_tip,
    row,
    tree,
    wrapped_label,
)
from lexide.window.workbench import Menu, Workbench

_MOST_ROWS = 500
_SPAN = Qt.ItemDataRole.UserRole


class ProblemsPanel(Panel):
    title = "Problems"
    place = Place.BOTTOM

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self._shown: list[Diagnostic] = []
        self._failure = wrapped_label("Compiler failure")
        self._failure.setProperty("banner", "warning")
        self._counts = ElidedLabel("Problem counts", tone="muted")
        self._filter = line_input("Filter the problems")
        self._filter.setFixedWidth(220)
        self._filter.textChanged.connect(self.invalidate)
        self._controls = row("Problem controls", self._counts, self._filter, stretching=self._counts)
        self._tree = tree("Problems", columns=3)
        self._tree.itemClicked.connect(self._open)
        self._tree.itemActivated.connect(self._open)
        self._notice = placeholder("Problems notice")
        layout = column(self, self._failure, self._controls, self._tree, self._notice)
        layout.setStretchFactor(self._notice, 1)
        self.setFocusProxy(self._tree)
        self.engine.reported.connect(self._follow_report)
        self.engine.state_changed.connect(self._show_failure)
        workbench.add_action(Menu.EDIT, "Next Pro&blem", lambda: self._step(1), shortcut="F8")
        workbench.add_action(Menu.EDIT, "Previous Prob&lem", lambda: self._step(-1), shortcut="Shift+F8")
        self._show_failure()

    def clear(self) -> None:
        self._filter.clear()
        self.set_badge("")

    def restyle(self) -> None:
        self._shown = []
        self._tree.clear()
        self.invalidate()

    def refresh(self) -> None:
        every = self.engine.report.diagnostics if self.engine.report else ()
        words = self._filter.text().casefold()
        folder = self.engine.report.folder if self.engine.report else None
        matching = (
            [found for found in every if words in found.describe(folder).casefold()] if words else every
        )
        shown = sorted(matching, key=lambda found: found.severity is not Severity.ERROR)[:_MOST_ROWS]
        if _wording(shown) != _wording(self._shown):
            self._fill(shown)
        elif shown != self._shown:
            self._move(shown)
        errors = len(errors_in(every))
        counts = f"{counted(errors, 'error')}, {counted(len(every) - errors, 'warning')}"
        self._counts.setText(counts + f" ({len(shown):,} shown)" * (len(shown) < len(every)))
        self._controls.setVisible(bool(every))
        self._tree.setVisible(bool(every))
        self._notice.setVisible(not every)
        self._notice.setText("No problems found." if self.engine.report else "")

    def _follow_report(self) -> None:
        if report := self.engine.report:
            self.set_badge(f"{len(report.diagnostics):,}" if report.diagnostics else "")
            if not report.ok and self.engine.good_report is None:  # no other panel has anything to show
                self.workbench.raise_panel(self.title)
        self.invalidate()

    def _show_failure(self) -> None:
        failure = self.engine.failure
        self._failure.setText(
            f"{failure.message} Edit a file, or choose Grammar > Compile Again." if failure else ""
        )
        if failure and self._failure.isHidden() and self.engine.good_report is None:
            self.workbench.raise_panel(self.title)
        self._failure.setVisible(failure is not None)

    def _fill(self, diagnostics: list[Diagnostic]) -> None:
        self._shown = diagnostics
        scrolled = self._tree.verticalScrollBar().value()
        self._tree.clear()
        icons = {
            Severity.ERROR: self.theme.icon("close-circle", "error"),
            Severity.WARNING: self.theme.icon("alert-outline", "warning"),
        }
        items = []
        for found in diagnostics:
            item = self._item(found.message, found.span, found.code)
            item.setIcon(0, icons[found.severity])
            item.setData(0, Qt.ItemDataRole.AccessibleDescriptionRole, found.severity.value)
            item.addChildren([self._item(note.message, note.span, "") for note in found.notes])
            items.append(item)
        self._tree.addTopLevelItems(items)
        self._tree.expandAll()
        self._tree.doItemsLayout()
        self._tree.verticalScrollBar().setValue(scrolled)

    def _move(self, diagnostics: list[Diagnostic]) -> None:
        """An edit has only shifted the problems, so their rows can stay."""
        for index, (old, new) in enumerate(zip(self._shown, diagnostics, strict=True)):
            if old != new and (item := self._tree.topLevelItem(index)):
                self._place(item, new.span)
                for number, note in enumerate(new.notes):
                    if child := item.child(number):
                        self._place(child, note.span)
        self._shown = diagnostics

    def _place(self, item: QTreeWidgetItem, span: Span) -> None:
        item.setText(1, f"  {self.workbench.short_name(span.path)}:{span.line}  ")
        item.setData(0, _SPAN, span)

    def _item(self, message: str, span: Span, code: str) -> QTreeWidgetItem:
        item = QTreeWidgetItem([" ".join(message.split("\n")), "", f"{code}  "])
        item.setToolTip(0, plain_tip(message))
        self._place(item, span)
        item.setForeground(1, self.theme.colours.accent)
        item.setForeground(2, self.theme.colours.muted)
        return item

    def _open(self, item: QTreeWidgetItem) -> None:
        self.workbench.open(item.data(0, _SPAN))

    def _step(self, offset: int) -> None:
        self.refresh()
        current = self._tree.currentItem()
        at = self._tree.indexOfTopLevelItem(current.parent() or current) if current else -1
        index = at + offset if at >= 0 else min(offset, 0)
        if self._shown and (item := self._tree.topLevelItem(index % len(self._shown))):
            self.workbench.raise_panel(self.title)
            self._tree.setCurrentItem(item)
            self._open(item)


def _wording(diagnostics: list[Diagnostic]) -> list[tuple[str, ...]]:
    return [(found.code, found.message, *(note.message for note in found.notes)) for found in diagnostics]
