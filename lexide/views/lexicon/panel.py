"""The Lexicon panel: every entry in a table, and the commands that open the forms."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QItemSelectionModel, QPoint, Qt
from PySide6.QtGui import QAction, QKeySequence

from lexide.editors.workbench import MenuName, NewWordRequest, Workbench
from lexide.engine.frontend.editing.inflection_grid import WORD_END
from lexide.engine.services.authoring.lexicon import entry_form, entry_table
from lexide.engine.services.authoring.lexicon.entry_editor import EntryFields
from lexide.engine.services.authoring.lexicon.entry_table import EntryQuery, EntryRow, EntryTableOverview
from lexide.engine.worker.messages import WorkerFailure
from lexide.views.common.panel import Panel
from lexide.views.lexicon import form_base
from lexide.views.lexicon.add_word_form import AddWordForm
from lexide.views.lexicon.class_form import InflectionClassForm
from lexide.views.lexicon.entry_form import EntryForm
from lexide.views.lexicon.entry_table_model import EntryTableModel
from lexide.views.lexicon.form_base import chosen_text, combo_box, set_combo_items
from lexide.views.lexicon.import_form import WordListImportForm
from lexide.views.lexicon.sublexicon_form import SublexiconForm
from lexide.workbench.labels import placeholder_label, plain_label
from lexide.workbench.layouts import column_layout, control_row
from lexide.workbench.popup_menus import on_context_menu, popup_menu
from lexide.workbench.text_table import TextTable
from lexide.workbench.widgets import connect_all, line_input, push_button, set_enabled, show_view_or_notice, tool_button

_NO_GRAMMAR = "The entries of the lexicon are listed here once the grammar has compiled."
_NO_MATCH = "No entry passes the filter. Clear it, or add the word with Add Word."
_ALL_SUBLEXICONS, _ALL_CLASSES = "All sublexicons", "All classes"
_WIDTHS = {"upper": 190, "lower": 170, "sublexicon": 130, "continuation": 140, "features": 130, "gloss": 130}
_FormClass = Callable[[Workbench, Panel], form_base.LexiconFormDialog]


class LexiconPanel(Panel):
    title = "Lexicon"
    help_topic = "lexicon-forms.md#the-lexicon-panel"

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self._overview: EntryTableOverview | None = None
        self.rows = EntryTableModel(workbench)
        self.rows.loaded.connect(self._show_count)
        self._add_actions()
        self._build_table()
        self._build_controls()
        self._writer = form_base.LexiconEditRunner(workbench, moves_cursor=False)
        self._writer.on_done = self.table.clearSelection
        self.engine.state_changed.connect(self._enable_actions)
        self.restyle()
        self.clear()

    def _add_actions(self) -> None:
        def add(text: str, form: _FormClass, keys: str = "", icon: str = "") -> QAction:
            def show() -> None:
                form(self.workbench, self).show()

            return self.workbench.add_action(MenuName.WRITE, text, show, shortcut=keys, icon=icon, toolbar=bool(keys))

        self._add_word = add("&Add Word…", AddWordForm, "Ctrl+Shift+A", "plus")
        self._classes = add("Inflection &Classes…", InflectionClassForm, icon="table-edit")
        self._sublexicon = add("Add Sublexicon…", SublexiconForm)
        self._import = add("&Import Word List…", WordListImportForm, icon="file-import-outline")

    def _build_table(self) -> None:
        self.table = table = TextTable("Entries", self.rows)
        table.setSelectionMode(TextTable.SelectionMode.ExtendedSelection)
        table.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        table.verticalHeader().setAccessibleName("Entry numbers")
        header = table.horizontalHeader()
        header.setDefaultSectionSize(100)
        header.setSelectionModel(QItemSelectionModel(self.rows, header))  # or it tests every row for being selected
        header.sectionPressed.disconnect()
        header.sectionEntered.disconnect()
        header.setSortIndicatorShown(True)
        header.setSortIndicatorClearable(True)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.sortIndicatorChanged.connect(self._apply_query)
        table.activated.connect(partial(self._with_current, self._open))
        on_context_menu(table, self._offer_menu)
        self._add_row_action("Open Source", partial(self._with_current, self._open))
        self._add_row_action("Edit Entry…", partial(self._with_current, self._edit), "F2")
        self._add_row_action("Edit Its Class…", partial(self._with_current, self._edit_class))
        self._add_row_action("Delete Entries", self._delete, "Del")

    def _add_row_action(self, text: str, slot: Callable[[], object], keys: str = "") -> None:
        action = QAction(text, self.table, shortcut=QKeySequence(keys))
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        action.triggered.connect(lambda: slot())
        self.table.addAction(action)

    def _build_controls(self) -> None:
        icon = self.theme.icon
        self._filter = line_input("Filter entries")
        self._filter.setClearButtonEnabled(True)
        self._filter.textChanged.connect(form_base.DebounceTimer(self._apply_query, self).restart)
        self._sublexicon_box, self._class_box = combo_box("Sublexicon shown"), combo_box("Class shown")
        connect_all(self._apply_query, self._sublexicon_box.currentIndexChanged, self._class_box.currentIndexChanged)
        self._count = plain_label("Entry count", tone="muted")
        self._controls = control_row(
            "Lexicon controls",
            self._filter,
            self._sublexicon_box,
            self._class_box,
            self._count,
            push_button("Add Word…", self._add_word.trigger),
            tool_button(icon("playlist-plus"), "Add an entry of any kind", self._add_entry),
            tool_button(icon("pencil-outline"), "Edit the selected entry", partial(self._with_current, self._edit)),
            tool_button(icon("delete-outline"), "Delete the selected entries", self._delete),
            tool_button(icon("table-edit"), "Edit inflection classes", self._classes.trigger),
            tool_button(icon("file-import-outline"), "Import a word list", self._import.trigger),
            stretching=self._filter,
        )
        self._notice = placeholder_label("Lexicon notice")
        column_layout(self, self._controls, self.table, self._notice, stretching=(self.table, self._notice))
        self.setFocusProxy(self._filter)

    def clear(self) -> None:
        self._overview = None
        self._filter.clear()
        self.table.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        set_combo_items(self._sublexicon_box, [_ALL_SUBLEXICONS])
        set_combo_items(self._class_box, [_ALL_CLASSES])
        self._fail(WorkerFailure(_NO_GRAMMAR))
        self._enable_actions()

    def present(self, subject: object) -> None:
        if isinstance(subject, NewWordRequest) and self._add_word.isEnabled():
            AddWordForm(self.workbench, self, subject.lemma, subject.forms).show()
        elif isinstance(subject, NewWordRequest):
            self.workbench.show_message("Words cannot be added: there is no lexicon, or it has errors.", "warning")

    def restyle(self) -> None:
        self.table.setFont(self.theme.font)
        self.table.horizontalHeader().setFont(self.font())
        self.table.verticalHeader().setDefaultSectionSize(self.table.fontMetrics().height() + 4)

    def refresh(self) -> None:
        if self.engine.good_report is None:
            self._fail(WorkerFailure(_NO_GRAMMAR))
        else:
            self.engine.call("lexicon overview", entry_table.table_overview).then(self._show_overview, self._fail)

    def _enable_actions(self) -> None:
        set_enabled(self.engine.good_report is not None, self._add_word, self._classes, self._sublexicon, self._import)

    def _show_overview(self, overview: EntryTableOverview) -> None:
        self._overview = overview
        set_combo_items(self._sublexicon_box, [_ALL_SUBLEXICONS, *overview.sublexicons])
        set_combo_items(self._class_box, [_ALL_CLASSES, *overview.continuations])
        self._controls.setEnabled(True)
        self._apply_query()

    def _fail(self, failure: WorkerFailure) -> None:
        self._overview = None
        self.rows.clear()
        self._controls.setEnabled(False)
        self._show_notice(failure.message)

    def _show_notice(self, text: str) -> None:
        self._notice.setText(text)
        show_view_or_notice(not text, self.table, self._notice)

    def _apply_query(self) -> None:
        if self._overview is None:
            return
        header, columns = self.table.horizontalHeader(), self._overview.columns
        at = header.sortIndicatorSection()
        query = EntryQuery(
            self._filter.text(),
            chosen_text(self._sublexicon_box),
            chosen_text(self._class_box),
            columns[at] if 0 <= at < len(columns) else "",
            at >= 0 and header.sortIndicatorOrder() is Qt.SortOrder.DescendingOrder,
        )
        self.rows.show_query(query, columns, max(self.table.rowAt(0), 0) if query == self.rows.query else 0)

    def _show_count(self) -> None:
        shown, total = self.rows.rowCount(), self._overview.total if self._overview else 0
        self._count.setText(f"{shown:,} of {total:,}" if shown < total else f"{total:,} entries" if total else "")
        self._show_notice("" if shown else _NO_MATCH)
        if self.table.property("columns") != (names := " ".join(self.rows.columns)):
            self.table.setProperty("columns", names)
            for at, name in enumerate(self.rows.columns):
                self.table.setColumnWidth(at, _WIDTHS[name])

    def _with_current(self, slot: Callable[[EntryRow], object], *_: object) -> None:
        if current := self.rows.row_at(self.table.currentIndex().row()):
            slot(current)
        else:
            self.workbench.show_message("Select an entry first.")

    def _open(self, current: EntryRow) -> None:
        self.workbench.open(current.span)

    def _edit(self, current: EntryRow) -> None:
        EntryForm(self.workbench, self, current.fields, current).show()

    def _edit_class(self, current: EntryRow) -> None:
        InflectionClassForm(self.workbench, self, current.fields).show()

    def _add_entry(self) -> None:
        model, query = self.rows.row_at(max(self.table.currentIndex().row(), 0)), self.rows.query
        names = model.fields.stem_class if model else (query.sublexicon, query.continuation or WORD_END)
        EntryForm(self.workbench, self, EntryFields("", "", *names)).show()

    def _delete(self) -> None:
        selection = self.table.selectionModel().selection()
        ranges = [(each.top(), each.height()) for each in map(selection.at, range(selection.count()))]
        if not ranges:
            self.workbench.show_message("Select an entry first.")
        elif self.engine.stale:
            self.workbench.show_message("The table is not up to date. Try again when the grammar has compiled.")
        else:
            request = self.engine.call("lexicon selection", entry_table.rows_at, self.rows.query, ranges)
            request.then(lambda rows: self._writer.write(entry_form.delete_entries, rows))

    def _offer_menu(self, point: QPoint) -> None:
        menu = popup_menu(self, "Entry menu")
        menu.addActions(self.table.actions())
        menu.popup(self.table.viewport().mapToGlobal(point))
