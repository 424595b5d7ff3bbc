"""The navigation commands: their keys and menus, and what each does with the worker's answer."""

from functools import partial

from PySide6.QtCore import QObject, QPoint
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMainWindow

from lexide.editors.code_editor import CodeEditor
from lexide.editors.editor_area import EditorArea
from lexide.editors.folds import MOST_HIDDEN_LINES
from lexide.editors.quick_fixes import fixes_at, menu_of_fixes
from lexide.editors.workbench import MenuName, Workbench
from lexide.engine.base.diagnostics import Span
from lexide.engine.frontend.editing.names import SourceName
from lexide.engine.services.navigation.references import definition_of, usages_of
from lexide.engine.services.navigation.rename import name_to_rename
from lexide.engine.services.navigation.search_results import SearchResults
from lexide.window.file_commands import FileCommands
from lexide.window.menus import Menus
from lexide.window.navigation.completion import CompletionPopup
from lexide.window.navigation.history import NavigationHistory
from lexide.window.navigation.hover import HoverCard
from lexide.window.navigation.quick_open import COMMAND_PREFIX, QuickOpenPopup
from lexide.window.navigation.rename_dialog import RenameDialog

_CHANNEL = "navigation"
_TOO_MANY_LINES = f"Folding can hide {MOST_HIDDEN_LINES:,} lines of a file at most. Use the Outline panel."


class NavigationCommands(QObject):
    def __init__(
        self, window: QMainWindow, workbench: Workbench, area: EditorArea, files: FileCommands, menus: Menus
    ) -> None:
        super().__init__(window)
        self._window = window
        self._workbench = workbench
        self._area = area
        self.history = NavigationHistory(area, files)
        self._completer = CompletionPopup(workbench, area)
        self._card = HoverCard(workbench, area)
        self._picker = QuickOpenPopup(workbench, window)
        self._name_actions = self._fill_menus(menus)
        self.extra_context_actions: list[QAction] = []
        """These join the editor's context menu while they are enabled."""
        area.for_every_editor(self._connect_editor)
        workbench.engine.project_changed.connect(self.history.clear)

    def _fill_menus(self, menus: Menus) -> list[QAction]:
        add, add_for_editor = self._workbench.add_action, menus.add_editor_action
        add(MenuName.GO, "Quick &Open…", self._picker.open, shortcut="Ctrl+P")
        add(MenuName.GO, "&Command Palette…", partial(self._picker.open, COMMAND_PREFIX), shortcut="Ctrl+Shift+P")
        name_actions = [
            add_for_editor(MenuName.NAMES, "Go to &Definition", self._go_to_definition, "F12"),
            add_for_editor(MenuName.NAMES, "Find &Usages", self._find_usages, "Shift+F12"),
            add_for_editor(MenuName.NAMES, "&What Is This?", lambda _: self._card.explain_cursor(), "Ctrl+I"),
            add_for_editor(MenuName.EDIT, "Rena&me…", self._rename, "F2"),
        ]
        add(MenuName.FILES, "&Back", self.history.back, shortcut="Alt+Left", icon="arrow-left", toolbar=True)
        add(MenuName.FILES, "&Forward", self.history.forward, shortcut="Alt+Right", icon="arrow-right", toolbar=True)
        add_for_editor(MenuName.EDIT, "Fi&x Problem…", self._show_fixes, "Alt+Return; Alt+Enter")
        add_for_editor(MenuName.EDIT, "C&omplete", lambda _: self._completer.complete(), "Ctrl+Space")
        automatic = add(MenuName.EDIT, "Complete While T&yping", lambda: None)
        automatic.setCheckable(True)
        automatic.setChecked(self._completer.automatic)
        automatic.toggled.connect(self._completer.set_automatic)
        add_for_editor(MenuName.FOLD, "Fol&d or Unfold", self._fold, "Ctrl+[")
        add_for_editor(MenuName.FOLD, "Fold &All", lambda editor: editor.folds.fold_all(), "Ctrl+{")
        add_for_editor(MenuName.FOLD, "Unfold All", lambda editor: editor.folds.unfold_all(), "Ctrl+}")
        return name_actions

    def _connect_editor(self, editor: CodeEditor) -> None:
        editor.definition_requested.connect(partial(self._go_to_definition, editor))
        editor.fixes_requested.connect(partial(self._show_fixes, editor))
        editor.menu_requested.connect(partial(self._show_menu, editor))
        editor.folds.limit_exceeded.connect(self._report_fold_limit)

    def _report_fold_limit(self) -> None:
        self._workbench.show_message(_TOO_MANY_LINES, "warning")

    def _fold(self, editor: CodeEditor) -> None:
        editor.folds.toggle(editor.cursor_span().line - 1)

    def _go_to_definition(self, editor: CodeEditor) -> None:
        self._workbench.index_worker().call(_CHANNEL, definition_of, editor.cursor_span()).then(self._show_answer)

    def _find_usages(self, editor: CodeEditor) -> None:
        self._workbench.index_worker().call(_CHANNEL, usages_of, editor.cursor_span()).then(self._show_answer)

    def _show_answer(self, answer: Span | SearchResults) -> None:
        if isinstance(answer, Span):
            self._workbench.open(answer)
        elif answer.refusal:
            self._workbench.show_message(answer.refusal, "warning")
        else:
            self._workbench.raise_panel("Search", answer)

    def _rename(self, editor: CodeEditor) -> None:
        here = editor.cursor_span()
        self._workbench.index_worker().call(_CHANNEL, name_to_rename, here).then(partial(self._ask_name, here))

    def _ask_name(self, cursor: Span, name: SourceName | str) -> None:
        if isinstance(name, str):
            self._workbench.show_message(name, "warning")
        else:
            RenameDialog(self._workbench, cursor, name, self._window).open()

    def _show_fixes(self, editor: CodeEditor) -> None:
        if not (fixes := fixes_at(editor, editor.textCursor())):
            self._workbench.show_message("There is no problem here that Lexide can fix.", "muted")
            return
        menu = menu_of_fixes(self._workbench, fixes, self._area)
        menu.popup(editor.viewport().mapToGlobal(editor.rect_of(editor.textCursor()).bottomLeft()))
        menu.setActiveAction(menu.actions()[0])

    def _show_menu(self, editor: CodeEditor, point: QPoint) -> None:
        menu = menu_of_fixes(self._workbench, fixes_at(editor, editor.textCursor()), self._area)
        menu.setAccessibleName("Editor menu")
        menu.addSeparator()
        menu.addActions([*self._name_actions, *filter(QAction.isEnabled, self.extra_context_actions)])
        menu.addSeparator()
        selected, editable = editor.textCursor().hasSelection(), editor.source_document.editable
        for text, slot, enabled in (
            ("Cu&t", editor.cut, selected and editable),
            ("&Copy", editor.copy, selected),
            ("&Paste", editor.paste, editor.canPaste()),
        ):
            menu.addAction(text, slot).setEnabled(enabled)
        menu.popup(point)
