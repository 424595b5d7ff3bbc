"""The Paradigm panel."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QComboBox, QMenu, QToolButton, QWidget

from lexide.editors.workbench import WordQuery, Workbench
from lexide.engine.model.cases import Mode, NewTest
from lexide.engine.project.settings import ParadigmLayout
from lexide.engine.services.paradigms.model import Lemma, LemmaParadigm, ParadigmCell, ParadigmRequest
from lexide.engine.services.paradigms.service import build_paradigm, confirmation_tests, correction_test
from lexide.engine.services.paradigms.table_formats import TABLE_FORMATS
from lexide.engine.services.trace.rule_switches import NONE_DISABLED, DisabledRules
from lexide.engine.worker.messages import WorkerFailure
from lexide.views.common.banners import RulesOffBanner, TargetLabel
from lexide.views.common.lemma_picker import LemmaPicker
from lexide.views.common.panel import Panel
from lexide.views.paradigm import export
from lexide.views.paradigm.axis_bar import AxisBar, chip_button
from lexide.views.paradigm.lemma_follower import LemmaFollower
from lexide.views.paradigm.omitted_tags_bar import OmittedTagsBar
from lexide.views.paradigm.saved_layouts import SavedLayouts
from lexide.views.paradigm.table_view import ParadigmTableView
from lexide.views.templates.irregular_forms import CellCorrector
from lexide.workbench.labels import placeholder_label, warning_banner
from lexide.workbench.layouts import column_layout, control_row, hbox
from lexide.workbench.popup_menus import escape_mnemonics, popup_menu
from lexide.workbench.shortcuts import key_name
from lexide.workbench.widgets import connect_all, set_enabled, show_view_or_notice, tool_button, with_accessible_name

_MAX_PINNED = 7
_MAX_TESTS = 200
_MAX_EXPLAINED = 8


class ParadigmPanel(Panel):
    """Shows the pinned lemmas and, beside them, the one last chosen. `present` takes a `Lemma`."""

    title = "Paradigm"
    help_topic = "paradigms.md"

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self.paradigm: LemmaParadigm | None = None
        self._lemma: Lemma | None = None
        self._requested: Lemma | None = None  # what `_lemma` was at the last request
        self._pinned: list[Lemma] = []
        self._table_index = 0  # the table whose dimensions are in the axis bar
        self._switches, self._shown_with = workbench.switches, NONE_DISABLED
        self._layouts = SavedLayouts(workbench)
        self._follower = LemmaFollower(workbench, self)
        self._follower.moved.connect(self._resolve_if_seen)
        self._follower.lemma_found.connect(self._follow)
        self._table = ParadigmTableView(self.theme)
        self._table.opened.connect(self._explain)
        self._table.copy_requested.connect(self._copy)
        self._table.table_entered.connect(self._enter_table)
        self._corrector = CellCorrector(workbench, self, self._make_test, self._correct)
        self._table.table_model.corrected.connect(self._corrector.correct)
        self._table.customContextMenuRequested.connect(self._show_cell_menu)
        self._omitted_tags = OmittedTagsBar(self.engine)
        connect_all(self.invalidate, self._switches.changed, self._omitted_tags.changed)
        self._notice = warning_banner("Paradigm notice")
        self._target = TargetLabel("Target of the paradigm")
        self._empty = placeholder_label("No paradigm")
        self._pins = QWidget(accessibleName="Pinned lemmas")
        self._pin_line = hbox(owner=self._pins, margins=(8, 0, 8, 2))
        self._pin_line.setAlignment(Qt.AlignmentFlag.AlignLeft)
        off = RulesOffBanner("Rules off for the paradigm", workbench)
        lemma_controls, self._layout_controls = self._lemma_row(), self._layout_row()
        parts = lemma_controls, self._pins, self._layout_controls, off, self._notice, self._table, self._empty
        column_layout(self, *parts, self._omitted_tags, self._target, stretching=self._empty)
        self.setFocusProxy(self._picker)
        self.engine.state_changed.connect(self._follow_state)
        self.restyle()
        self.clear()

    def _lemma_row(self) -> QWidget:
        icon = self.theme.icon
        self._picker = LemmaPicker(self.workbench)
        self._picker.chosen.connect(self.present)
        self._homonyms = with_accessible_name(QComboBox(), "Word class")
        self._homonyms.setToolTip("The word class, and any homonyms")
        self._homonyms.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self._homonyms.setMinimumWidth(50)
        self._homonyms.setMaximumWidth(200)
        self._homonyms.activated.connect(lambda at: self.present(self._homonyms.itemData(at)))
        self._pin = tool_button(icon("pin-outline"), "Pin, to set other lemmas beside it", self._add_pin)
        menu = with_accessible_name(QMenu(self), "Paradigm commands")
        self._entry_action = menu.addAction("Go to Entry", self._open_entry)
        menu.addSeparator()
        self._copy_action = menu.addAction("Copy as Table", self._copy_all)
        for name, table_format in TABLE_FORMATS.items():
            menu.addAction(f"Export as {table_format.title}…", partial(self._export, name))
        menu.addSeparator()
        self._tests_action = menu.addAction("Make Tests of All the Forms", self._make_tests)
        self._commands = [action for action in menu.actions() if not action.isSeparator()]
        menu.addSeparator()
        menu.addActions([self._follower.follow_word_action, self._follower.follow_cursor_action])
        more = tool_button(icon("dots-horizontal"), "Export, copy and follow", lambda: None)
        more.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        more.setStyleSheet("QToolButton::menu-indicator { image: none; }")
        more.setMenu(menu)
        enlarge = tool_button(icon("arrow-expand"), "Enlarge the paradigm, or go back", self._toggle_enlarged)
        buttons = self._pin, enlarge, more
        return control_row("Lemma controls", self._picker, self._homonyms, *buttons, stretching=self._picker)

    def _layout_row(self) -> QWidget:
        icon = self.theme.icon
        self._axis_bar = AxisBar()
        self._axis_bar.rearranged.connect(self._rearrange)
        self._reset = tool_button(icon("restore"), "Back to the usual layout", self._reset_layout)
        self._keep = tool_button(icon("content-save-outline"), "Keep this layout in the project", self._keep_layout)
        controls = self._axis_bar, self._reset, self._keep
        return control_row("Layout controls", *controls, stretching=self._axis_bar, margins=(8, 0, 8, 4))

    def clear(self) -> None:
        self._lemma, self._pinned = None, []
        self._omitted_tags.included = frozenset()
        self._layouts.clear()
        self._follower.stop()
        self._picker.clear()
        self._show_pins()
        self._show(None)

    def restyle(self) -> None:
        self._picker.setFont(self.theme.font)
        self._table.resize_to_contents()
        self._table.viewport().update()

    def present(self, subject: object) -> None:
        if isinstance(subject, Lemma):
            self._follower.stop()
            self._follow(subject)

    def set_on_screen(self, on_screen: bool) -> None:
        super().set_on_screen(on_screen)
        self._resolve_if_seen()

    def refresh(self) -> None:
        if self.engine.good_report is None:
            if self.paradigm and not self.engine.compiling:  # it is that of another target
                self._show(None)
                self._follow_state()
            return
        if self.paradigm is None:
            self._empty.setText("Finding the forms…")
        lemmas = (*self._pinned, *filter(None, [self._lemma]))
        self._requested = self._lemma
        request = ParadigmRequest(lemmas, self._omitted_tags.included, self._layouts.current())
        show = partial(self._show, off=self._switches.off)
        self._switches.call("paradigm", build_paradigm, request).then(show, self._fail)
        self._resolve_if_seen()

    def _resolve_if_seen(self) -> None:
        if self.on_screen:
            self._follower.resolve_pending()

    def _follow(self, lemma: Lemma) -> None:
        if lemma != self._lemma:
            self._lemma = lemma
            self.invalidate()

    def _follow_state(self) -> None:
        if self.paradigm is None and self.engine.good_report is None:
            hint = "The paradigm appears when the grammar has no errors. See the Problems panel."
            self._empty.setText("Compiling…" if self.engine.compiling else hint)

    def _fail(self, failure: WorkerFailure) -> None:
        self._show(None)
        self._empty.setText(failure.message)

    def _show(self, paradigm: LemmaParadigm | None, off: DisabledRules = NONE_DISABLED) -> None:
        before, self.paradigm, self._shown_with = self.paradigm, paradigm, off
        is_same = bool(before and paradigm and before.title == paradigm.title)
        has_tables = bool(paradigm and paradigm.tables)
        table_index = self._table_index if is_same else 0
        self._table.show_paradigm(paradigm, keeps_position=is_same)
        self._table_index = table_index
        show_view_or_notice(has_tables, self._table, self._empty)
        self._omitted_tags.show_paradigm(paradigm)
        self._target.show_target("Generated", paradigm.target if paradigm and has_tables else "")
        notices = (*paradigm.missing, *paradigm.notices) if paradigm else ()
        self._notice.setText(" ".join(notices))
        self._notice.setVisible(has_tables and bool(notices))
        self._empty.setText(" ".join([*notices, "Type a lemma or a root above, to see its forms."]))
        self._pin.setEnabled(bool(paradigm and paradigm.last_lemma))
        set_enabled(has_tables, *self._commands)
        self._show_lemma()
        self._show_layout()
        self._follower.paradigm_inputs = frozenset(paradigm.inputs() if paradigm else ())

    def _show_lemma(self) -> None:
        subject = self.paradigm.last_lemma if self.paradigm else None
        self._homonyms.clear()
        if subject:
            if self._lemma == self._requested:
                self._lemma = subject.lemma
            self._picker.show_lemma(subject.lemma)
            for homonym in subject.homonyms:
                self._homonyms.addItem(subject.details if homonym == subject.lemma else homonym.details, homonym)
            self._homonyms.setCurrentIndex(subject.homonyms.index(subject.lemma))
        self._homonyms.setVisible(bool(self._homonyms.currentText()) or self._homonyms.count() > 1)
        self._entry_action.setEnabled(bool(subject and subject.span))

    def _show_layout(self) -> None:
        tables = self.paradigm.tables if self.paradigm else ()
        key = self.paradigm.part_of_speech if self.paradigm else ""
        layout = tables[min(self._table_index, len(tables) - 1)].layout if tables else ParadigmLayout()
        self._axis_bar.show_layout(layout)
        self._layout_controls.setVisible(any(table.layout != ParadigmLayout() for table in tables))
        self._reset.setVisible(self._layouts.layout_for(key) != ParadigmLayout())
        self._keep.setVisible(not self._layouts.is_saved(key))

    def _enter_table(self, table_index: int) -> None:
        self._table_index = table_index
        self._show_layout()

    def _toggle_enlarged(self) -> None:
        """Takes the focus first, since the window enlarges the panel that has it."""
        (self._table if self._table.isVisible() else self._picker).setFocus()
        self.workbench.toggle_enlarged()

    def _rearrange(self, layout: ParadigmLayout) -> None:
        if self.paradigm:
            self._layouts.change(self.paradigm.part_of_speech, layout)
            self.invalidate()

    def _reset_layout(self) -> None:
        if self.paradigm:
            self._layouts.reset(self.paradigm.part_of_speech)
            self.invalidate()

    def _keep_layout(self) -> None:
        if self.paradigm:
            self._layouts.save(self.paradigm.part_of_speech)
            self.invalidate()

    def _add_pin(self) -> None:
        subject = self.paradigm.last_lemma if self.paradigm else None
        if subject and subject.lemma not in self._pinned:
            self._pinned = [*self._pinned, subject.lemma][-_MAX_PINNED:]
            self._show_pins()
        self.workbench.show_message("Pinned. Choose another lemma to set beside it.")
        self._picker.setFocus()
        self._picker.selectAll()

    def _remove_pin(self, lemma: Lemma) -> None:
        self._pinned.remove(lemma)
        self._show_pins()
        self.invalidate()

    def _show_pins(self) -> None:
        for button in self._pins.findChildren(QToolButton):
            button.hide()
            button.deleteLater()
        for lemma in self._pinned:
            button = chip_button(f"{lemma.name}  ×", f"Unpin {lemma.name}")
            button.setToolTip("Pinned. Click to unpin.")
            button.clicked.connect(lambda _=False, lemma=lemma: self._remove_pin(lemma))
            self._pin_line.addWidget(button)
        self._pins.setVisible(bool(self._pinned))

    def _explain(self, cell: ParadigmCell) -> None:
        """A corrected cell explains what is wrong with it, and not just its first form.

        While the table is enlarged, the trace is not shown, since it would take the table's room.
        """
        if self.paradigm:
            queries = self._faults_of(cell) or _queries_of(cell, self.paradigm.mode)
            show = self.workbench.set_query if self.is_enlarged else self.workbench.show_query
            show(next(iter(queries)))

    def _faults_of(self, cell: ParadigmCell) -> dict[WordQuery, bool]:
        """Returns the forms that a corrected cell lacks, and then those it should not have, and which are wanted."""
        words = self._table.table_model.correction_of(cell)
        if words is None or self.paradigm is None:
            return {}
        mode = self.paradigm.mode
        missing = {WordQuery(cell.text, mode, word): True for word in words if word not in cell.words}
        return missing | {WordQuery(each.text, mode, each.word): False for each in cell.forms if each.word not in words}

    def _correct(self, cell: ParadigmCell, words: Sequence[str]) -> None:
        self._make_test(cell, words)
        if fault := next(iter(self._faults_of(cell).items()), None):
            self.workbench.show_repairs(fault[0], is_wanted=fault[1])

    def _make_test(self, cell: ParadigmCell, words: Sequence[str]) -> None:
        if self.paradigm and self._may_record("Make a Test"):
            channel = f"paradigm test {cell.text}"
            request = self._switches.call(channel, correction_test, self.paradigm.mode, cell, words)
            request.then(self._send_to_tests, lambda failure: self.workbench.show_message(failure.message, "error"))

    def _make_tests(self) -> None:
        cells = [cell for cell in self.paradigm.cells() if cell.forms] if self.paradigm else []
        if len(cells) > _MAX_TESTS:
            text = f"This paradigm has more than {_MAX_TESTS} forms. Make tests of single cells instead."
            self.workbench.show_message(text, "warning")
        elif self.paradigm and cells and self._may_record("Make Tests"):
            request = self._switches.call("paradigm tests", confirmation_tests, self.paradigm.mode, cells)
            request.then(self._send_to_tests)

    def _may_record(self, command: str) -> bool:
        return self._switches.confirm_recording(self, command, self._shown_with)

    def _send_to_tests(self, test: NewTest | list[NewTest]) -> None:
        self.workbench.send_to_panel("Tests", test)

    def _show_cell_menu(self, point: QPoint) -> None:
        index = self._table.currentIndex()
        menu = popup_menu(self, "Cell commands")
        if self.paradigm and (cell := self._table.table_model.cell_at(index)):
            faults = self._faults_of(cell)
            for query in list(dict.fromkeys([*faults, *_queries_of(cell, self.paradigm.mode)]))[:_MAX_EXPLAINED]:
                what = escape_mnemonics(query.form) if query.form else "the Gap"
                menu.addAction(f"Explain {what}", partial(self.workbench.show_query, query))
            for query, is_wanted in list(faults.items())[:_MAX_EXPLAINED]:
                text = f"Find Repairs That {'Give' if is_wanted else 'Remove'} {escape_mnemonics(query.form or '')}"
                menu.addAction(text, partial(self.workbench.show_repairs, query, is_wanted=is_wanted))
            menu.addAction("Correct, and Make a Test\tF2", lambda: self._table.edit(self._table.currentIndex()))
            menu.addAction("Make a Test of It as It Is", lambda: self._make_test(cell, cell.words))
            menu.addAction(self._tests_action)
            menu.addSeparator()
        menu.addAction(f"Copy\t{key_name('Ctrl+C')}", self._copy)
        menu.addActions([self._copy_action, self._entry_action])
        menu.popup(self._table.viewport().mapToGlobal(point))

    def _open_entry(self) -> None:
        if span := self.paradigm and self.paradigm.last_lemma and self.paradigm.last_lemma.span:
            self.workbench.open(span)

    def _copy(self) -> None:
        if rows := self._table.selected_rows():
            export.copy_rows(rows)
        else:
            self._copy_all()

    def _copy_all(self) -> None:
        if self.paradigm:
            export.copy_paradigm(self.paradigm)
            self.workbench.show_message("The paradigm has been copied.")

    def _export(self, name: str) -> None:
        if self.paradigm and self._may_record("Export"):
            export.export_to_file(self.paradigm, name, self.workbench, self)


def _queries_of(cell: ParadigmCell, mode: Mode) -> list[WordQuery]:
    return [WordQuery(form.text, mode, form.word) for form in cell.forms] or [WordQuery(cell.text, mode)]
