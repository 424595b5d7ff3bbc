"""Offering and applying the fixes that come with a problem, and switching a kind of warning off."""

import itertools
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtGui import QTextCursor
from PySide6.QtWidgets import QMenu, QWidget

from lexide.editors.code_editor import CodeEditor
from lexide.editors.edit_preview import preview_then_apply
from lexide.editors.project_file_editing import project_file_place, project_file_text
from lexide.editors.workbench import Workbench
from lexide.engine.base.diagnostics import Diagnostic, GrammarError, counted, quote
from lexide.engine.base.edits import EditSet, combine_edit_sets
from lexide.engine.services.checks.ignored_warnings import ignore_warning
from lexide.workbench.message_text import unmarked_message
from lexide.workbench.popup_menus import escape_mnemonics, popup_menu


def fixes_at(editor: CodeEditor, cursor: QTextCursor) -> list[EditSet]:
    return list(dict.fromkeys(fix for found in editor.diagnostics_at(cursor) for fix in found.fixes))


def fix_label(fix: EditSet) -> str:
    return unmarked_message(fix.title if fix.certain else f"{fix.title} (a guess)")


def apply_fix(workbench: Workbench, fix: EditSet, remark: str = "") -> None:
    """Applies a fix, unless the text is being compiled: a fix made for an older text could land in the wrong place."""
    if workbench.engine.compiling:
        workbench.show_message("The text has changed and is being checked again. Try in a moment.", "warning")
        return
    current = workbench.documents.current
    is_elsewhere = current is None or all(edit.path != current.path for edit in fix.edits)
    done = partial(workbench.show_message, f"Done: {fix.title}", "success")
    preview_then_apply(workbench, fix, done, show=is_elsewhere, remark=remark)


def fix_all(workbench: Workbench, problems: Sequence[Diagnostic]) -> None:
    """Previews the certain fixes of problems that have one code. Those with only guesses are left as they are."""
    fixes = [[fix for fix in problem.fixes if fix.certain] for problem in problems]
    together = combine_edit_sets(f"Fix {quote(problems[0].code)}", itertools.chain.from_iterable(fixes))
    made = set(together.edits)
    fixed = sum(any(made.issuperset(fix.edits) for fix in own) for own in fixes)
    remark = f"This fixes {fixed:,} of {counted(len(problems), 'warning')}."
    apply_fix(workbench, together, remark if fixed == len(problems) else f"{remark} Fix the others one by one.")


def menu_of_fixes(workbench: Workbench, fixes: Sequence[EditSet], parent: QWidget) -> QMenu:
    menu = popup_menu(parent, "Fixes")
    for fix in fixes:
        icon = workbench.theme.icon("lightbulb-outline", "accent")
        menu.addAction(icon, escape_mnemonics(fix_label(fix)), partial(apply_fix, workbench, fix))
    return menu


def add_ignore_warning_action(workbench: Workbench, menu: QMenu, code: str) -> None:
    title = f"Switch Off {quote(code)} in This Project"
    if not menu.isEmpty():
        menu.addSeparator()
    if path := project_file_place(workbench):
        menu.addAction(title, partial(_switch_off, workbench, path, code))
    else:
        menu.addAction(f"{title} (needs a lexide.toml)").setEnabled(False)


def _switch_off(workbench: Workbench, path: Path, code: str) -> None:
    try:
        edits = ignore_warning(code, path, project_file_text(workbench, path))
    except GrammarError as error:
        workbench.show_message(error.diagnostics[0].message, "error")
        return
    if workbench.apply_edits(edits, show=False):
        workbench.show_message(f"{quote(code)} is now under `ignore` in {path.name}. Save it to keep this.", "success")
