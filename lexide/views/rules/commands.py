"""The menu commands that open the forms. Each form is imported and made when it is first wanted."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QWidget

from lexide.editors.edit_preview import preview_then_apply
from lexide.editors.editor_area import EditorArea
from lexide.editors.workbench import MenuName, Workbench
from lexide.engine.base.diagnostics import Span
from lexide.engine.base.edits import EditSet, edits_between
from lexide.engine.frontend.language import Language
from lexide.engine.worker.calls import GRAMMAR, PROGRESS, in_worker
from lexide.engine.worker.messages import WorkerFailure
from lexide.views.rules.character_palette import CharacterPaletteController
from lexide.views.rules.form_base import AuthoringClient
from lexide.workbench import message_boxes
from lexide.workbench.languages import language_of_kind
from lexide.workbench.widgets import connect_all, set_enabled

if TYPE_CHECKING:
    from lexide.engine.services.testing.suite_drafts import TextChange
    from lexide.views.rules.declarations_form import DeclarationsForm
    from lexide.views.rules.rule_builder import RuleBuilderForm
    from lexide.views.rules.rule_list import RuleListForm
    from lexide.views.rules.state_table_form import StateTableForm

_KGEN, _RULES = ".kgen", ".rul"
_ERRORS_SHOWN = 5


class RuleCommands(QObject):
    def __init__(self, workbench: Workbench, area: EditorArea, window: QWidget) -> None:
        super().__init__(window)
        self._workbench, self._area, self._window = workbench, area, window
        self._client = AuthoringClient(workbench)
        self._palette = CharacterPaletteController(self._client, window)
        add = partial(workbench.add_action, MenuName.RULES)
        add_rule = add(
            "Add Spelling &Rule…",
            lambda: self._rule_form.start_new(),
            shortcut="Ctrl+Shift+R",
            icon="arrow-right-bold-box-outline",
            toolbar=True,
        )
        self.change_rule = add(
            "C&hange Spelling Rule…", lambda: self._open_rule(self._cursor_span()), shortcut="Ctrl+Shift+E"
        )
        self._delete_rule = add("Delete Spelling Rule…", self._delete_at_cursor)
        list_rules = add("Spelling Rules in &Order…", lambda: self._rule_list.show_and_raise())
        declare = add("&Letters, Classes and Tags…", lambda: self._declarations_form.show_and_raise())
        self._for_project = add_rule, list_rules, declare
        self._delete_test = add("Delete Test…", self._delete_test_at_cursor)
        self._edit_tables = add("Edit State Ta&bles…", self._open_tables)
        self._compile_kgen = add("Compile &KGEN File", self._compile)
        add = partial(workbench.add_action, MenuName.LETTERS)
        add("Special &Letters…", self._palette.show_window, icon="omega", toolbar=True)
        at_cursor = add("&Insert Special Letter…", self._palette.show_at_cursor, shortcut="Ctrl+Shift+I")
        at_cursor.setShortcutContext(Qt.ShortcutContext.ApplicationShortcut)
        connect_all(self._enable, workbench.engine.project_changed, workbench.engine.reported, area.editor_changed)
        self._enable()

    @cached_property
    def _rule_form(self) -> RuleBuilderForm:
        from lexide.views.rules.rule_builder import RuleBuilderForm

        return RuleBuilderForm(self._client, self._window)

    @cached_property
    def _rule_list(self) -> RuleListForm:
        from lexide.views.rules.rule_list import RuleListForm

        return RuleListForm(self._client, self._window, lambda: self._rule_form.start_new(), self._open_rule)

    @cached_property
    def _declarations_form(self) -> DeclarationsForm:
        from lexide.views.rules.declarations_form import DeclarationsForm

        return DeclarationsForm(self._client, self._window, self._palette.show_window)

    @cached_property
    def _table_form(self) -> StateTableForm:
        from lexide.views.rules.state_table_form import StateTableForm

        return StateTableForm(self._client, self._window)

    def _cursor_span(self) -> Span | None:
        return self._area.editor.cursor_span() if self._area.editor else None

    def _files_of(self, is_wanted: Callable[[Language], bool]) -> list[Path]:
        report = self._workbench.engine.project_report
        stages = report.stages if report else ()
        return [file.path for stage in stages for file in stage.files if is_wanted(language_of_kind(file.kind))]

    def _enable(self) -> None:
        is_open, cursor = self._workbench.engine.project is not None, self._cursor_span()
        set_enabled(is_open, *self._for_project)
        self._edit_tables.setEnabled(bool(self._files_of(lambda language: language.has_state_tables)))
        rule_files = self._files_of(lambda language: language.has_rules)
        set_enabled(cursor is not None and cursor.path in rule_files, self.change_rule, self._delete_rule)
        self._delete_test.setEnabled(is_open and cursor is not None)
        self._compile_kgen.setEnabled(is_open and cursor is not None and cursor.path.suffix.lower() == _KGEN)

    def _open_rule(self, span: Span | None) -> None:
        from lexide.engine.services.authoring.rule_builder import open_rule

        if span:
            request = self._client.call("open rule", open_rule, span)
            request.then(
                lambda form: self._rule_form.start_from(form),
                lambda failure: message_boxes.show_notice(self._window, "Change Spelling Rule", failure.message),
            )
            self._workbench.watch_progress(request, "Reading the rule")

    def _delete_at_cursor(self) -> None:
        from lexide.engine.services.authoring.rule_order import delete_rule

        if cursor := self._cursor_span():
            request = self._client.call("delete rule", delete_rule, cursor, PROGRESS)
            request.then(
                lambda edit: preview_then_apply(self._workbench, edit.edits, remark=edit.remark),
                lambda failure: message_boxes.show_notice(self._window, "Delete Spelling Rule", failure.message),
            )
            self._workbench.watch_progress(request, "Trying the grammar without the rule")

    def _delete_test_at_cursor(self) -> None:
        from lexide.engine.services.testing.case_editing import EditorState, case_at, delete_test

        def offer(change: TextChange, remark: str) -> None:
            edits = EditSet("Delete the test", edits_between(change.path, change.before, change.after))
            preview_then_apply(self._workbench, edits, remark=remark)

        engine = self._workbench.engine
        if (cursor := self._cursor_span()) and engine.project:
            state = EditorState(engine.project, self._workbench.unsaved_texts(), cursor.path, engine.target)
            engine.call("delete test", delete_test, state, in_worker(case_at, GRAMMAR, cursor)).then(
                lambda found: offer(*found),
                lambda failure: message_boxes.show_notice(self._window, "Delete Test", failure.message),
            )

    def _open_tables(self) -> None:
        cursor, paths = self._cursor_span(), self._files_of(lambda language: language.has_state_tables)
        self._table_form.open_at(cursor if cursor and cursor.path in paths else Span(paths[0]))

    def _compile(self) -> None:
        from lexide.engine.services.authoring.state_tables import compile_kgen_edits

        if cursor := self._cursor_span():
            target = cursor.path.with_suffix(_RULES)
            request = self._client.call("kgen", compile_kgen_edits, cursor.path, target)
            request.then(partial(self._write_tables, target), self._show_errors)

    def _write_tables(self, target: Path, edits: EditSet) -> None:
        name = self._workbench.display_path(target)
        if not edits.edits:
            self._workbench.show_message(f"{name} already has these tables.")
            return
        done = partial(
            self._workbench.show_message, f"The tables are in {name}. Save the file to keep them.", "success"
        )
        remark = f"The compiled tables replace the text of {name}." if target.exists() else ""
        preview_then_apply(self._workbench, edits, done, show=True, remark=remark)

    def _show_errors(self, failure: WorkerFailure) -> None:
        errors = [f"Line {found.span.line}: {found.message}" for found in failure.diagnostics]
        if errors:
            self._workbench.open(failure.diagnostics[0].span)
        text = "\n".join(errors[:_ERRORS_SHOWN]) or failure.message
        details = "\n".join(errors) if len(errors) > _ERRORS_SHOWN else ""
        message_boxes.show_notice(self._window, "Compile KGEN File", text, details)
