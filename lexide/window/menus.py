"""The menus and the toolbar, with the commands that belong to no panel."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QApplication, QFontDialog, QMainWindow, QMenu, QToolButton

from lexide.editors.code_editor import CodeEditor
from lexide.editors.editor_area import EditorArea
from lexide.editors.editor_tab import EditorTab
from lexide.editors.workbench import MenuName, Workbench
from lexide.window.allowed_files import AllowedFilesDialog
from lexide.window.docks import DockManager
from lexide.window.examples import examples
from lexide.window.file_commands import FileCommands
from lexide.window.layout_switcher import LayoutSwitcher
from lexide.window.project_commands import ProjectCommands
from lexide.window.task_layouts import LAYOUTS
from lexide.workbench.popup_menus import escape_mnemonics
from lexide.workbench.shortcuts import key_sequences
from lexide.workbench.theme import ColourScheme
from lexide.workbench.widgets import set_up_dialog, with_accessible_name

Key = QKeySequence.StandardKey

_LABELLED_ON_TOOLBAR = (MenuName.WRITE, MenuName.TEMPLATES, MenuName.RULES, MenuName.TEST, MenuName.GRAMMAR)
_SCHEMES = {ColourScheme.SYSTEM: "Follow &System", ColourScheme.LIGHT: "&Light", ColourScheme.DARK: "&Dark"}


class Menus(QObject):
    """The menu bar and toolbar. Make it before the panels, whose commands come after these."""

    def __init__(
        self,
        window: QMainWindow,
        workbench: Workbench,
        area: EditorArea,
        files: FileCommands,
        projects: ProjectCommands,
    ) -> None:
        super().__init__(window)
        self._window = window
        self._workbench = workbench
        self._area = area
        self._files = files
        self._projects = projects
        self._editor_actions: list[QAction] = []
        self._toolbar_groups: dict[QAction, MenuName] = {}
        self._project_actions: list[QAction] = []
        window.menuBar().setAccessibleName("Menu bar")
        titles = dict.fromkeys(group.title for group in MenuName)
        self._menus = {title: _named(window.menuBar().addMenu(title)) for title in titles}
        self._group_ends = {group: self._menus[group.title].addSeparator() for group in MenuName}
        self.toolbar = with_accessible_name(window.addToolBar("Toolbar"), "Toolbar")
        self.toolbar.setObjectName("Toolbar")
        self.toolbar.setMovable(False)
        self.toolbar.setIconSize(QSize(18, 18))
        workbench.action_added.connect(self._insert_action)
        for fill in (self._fill_file, self._fill_edit, self._fill_view, self._fill_grammar):
            fill()
        area.editor_changed.connect(self._update_enabled)
        workbench.engine.project_changed.connect(self._update_enabled)
        self._update_enabled()

    def add_panels(self, docks: DockManager) -> None:
        first = self.toolbar.actions()[0]
        self.toolbar.insertWidget(first, LayoutSwitcher(docks))
        self.toolbar.insertSeparator(first)
        for number, layout in enumerate(LAYOUTS, 1):
            text, switch = f"{layout.name} Layout", partial(docks.switch_to, layout)
            action = self._workbench.add_action(MenuName.LAYOUTS, text, switch, shortcut=f"Ctrl+{number}")
            self._project_actions.append(action)
        panels = self._add_submenu(MenuName.PANELS, "&Panels")
        for number, title in enumerate(docks.docks, 1):
            action = panels.addAction(title, partial(docks.focus, title))
            action.setShortcuts(key_sequences(f"Alt+{number % 10}" if number <= 10 else ""))
            self._project_actions.append(action)
        add = self._workbench.add_action
        self._project_actions += [
            add(MenuName.PANELS, "En&large Panel or Go Back", docks.toggle_enlarged, shortcut="Ctrl+M"),
            add(MenuName.LAYOUTS, "&Reset Layout", docks.reset),
        ]
        self._update_enabled()

    def add_examples(self) -> None:
        for example in examples():
            self._example_menu.addAction(example.name, partial(self._projects.open_example, example))

    def add_editor_action(
        self, menu: MenuName, text: str, command: Callable[[CodeEditor], object], keys: str
    ) -> QAction:
        """Adds a command that works on the active editor, and is disabled while there is none."""
        action = self._workbench.add_action(menu, text, self._on_page(lambda page: command(page.editor)), shortcut=keys)
        action.setEnabled(self._area.editor is not None)
        self._editor_actions.append(action)
        return action

    def _add_submenu(self, group: MenuName, title: str) -> QMenu:
        menu = self._menus[group.title]
        submenu = _named(QMenu(title, menu))
        menu.insertMenu(self._group_ends[group], submenu)
        return submenu

    def _insert_action(self, group: MenuName, action: QAction, on_toolbar: bool) -> None:
        self._menus[group.title].insertAction(self._group_ends[group], action)
        if on_toolbar:
            self.toolbar.insertAction(self._toolbar_action_after(group), action)  # type: ignore[arg-type]
            self._toolbar_groups[action] = group
            if isinstance(button := self.toolbar.widgetForAction(action), QToolButton):
                button.setAccessibleName(action.iconText())
                if group in _LABELLED_ON_TOOLBAR:
                    button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)

    def _toolbar_action_after(self, group: MenuName) -> QAction | None:
        """The labelled commands stand in the order of their groups, whichever panel is made first."""
        later = _LABELLED_ON_TOOLBAR[_LABELLED_ON_TOOLBAR.index(group) + 1 :] if group in _LABELLED_ON_TOOLBAR else ()
        return next((each for each in self.toolbar.actions() if self._toolbar_groups.get(each) in later), None)

    def _on_page(self, command: Callable[[EditorTab], object]) -> Callable[[], object]:
        return lambda: command(self._area.page) if self._area.page else None

    def _update_enabled(self) -> None:
        for action in self._editor_actions:
            action.setEnabled(self._area.editor is not None)
        for action in self._project_actions:
            action.setEnabled(self._workbench.engine.project is not None)

    def _fill_file(self) -> None:
        add = partial(self._workbench.add_action, MenuName.FILE)
        files, projects = self._files, self._projects
        add("New Pro&ject…", projects.create, shortcut="Ctrl+Shift+N")
        add("New Project from Para&digms…", projects.create_from_paradigms)
        new = add("&New File…", files.new, shortcut=Key.New)
        add("&Open File…", projects.choose_files, shortcut=Key.Open)
        icon = "folder-open-outline"
        add("Open Project &Folder…", projects.choose_folder, shortcut="Ctrl+Shift+O", icon=icon, toolbar=True)
        recent = self._add_submenu(MenuName.FILE, "Open &Recent")
        recent.aboutToShow.connect(partial(self._fill_recent, recent))
        self._example_menu = self._add_submenu(MenuName.FILE, "Open &Example")
        add = partial(self._workbench.add_action, MenuName.SAVE)
        icon = "content-save-outline"
        save = self._on_page(lambda page: files.save(page.source_document))
        self._editor_actions += [
            add("&Save", save, shortcut=Key.Save, icon=icon, toolbar=True),
            add("Save &As…", self._on_page(lambda page: files.save_as(page.source_document)), shortcut="Ctrl+Shift+S"),
            add("Save A&ll", files.save_all, shortcut="Ctrl+Alt+S"),
        ]
        add = partial(self._workbench.add_action, MenuName.EXPORT)
        export = add("Export Net&work…", self._export)
        add = partial(self._workbench.add_action, MenuName.CLOSE)
        self._editor_actions.append(add("&Close File", self._on_page(files.close), shortcut="Ctrl+W; Ctrl+F4"))
        self._project_actions += [export, new, add("Close &Project", projects.close)]
        add("&Quit", self._window.close, shortcut="Ctrl+Q").setMenuRole(QAction.MenuRole.QuitRole)
        self.toolbar.addSeparator()

    def _export(self) -> None:
        from lexide.window.export_dialog import ExportDialog  # not needed at start-up

        ExportDialog.open_for(self._workbench, self._window)

    def _fill_recent(self, menu: QMenu) -> None:
        menu.clear()
        for path in self._workbench.settings.recent_projects():
            menu.addAction(escape_mnemonics(str(path)), partial(self._projects.open, path))
        if menu.isEmpty():
            menu.addAction("No recent projects").setEnabled(False)

    def _fill_edit(self) -> None:
        add = partial(self._workbench.add_action, MenuName.FIND)
        bar = self._area.find_bar
        self._editor_actions += [
            self._add_for_focus("&Undo", "undo", Key.Undo, "undo"),
            self._add_for_focus("&Redo", "redo", Key.Redo, "redo"),
            self._add_for_focus("Cu&t", "cut", Key.Cut),
            self._add_for_focus("&Copy", "copy", Key.Copy),
            self._add_for_focus("&Paste", "paste", Key.Paste),
            self._add_for_focus("Select &All", "selectAll", Key.SelectAll),
            add("&Find…", lambda: bar.open(replacing=False), shortcut=Key.Find, icon="magnify", toolbar=True),
            add("Find and R&eplace…", lambda: bar.open(replacing=True), shortcut="Ctrl+H"),
            add("Find &Next", bar.find_next, shortcut="F3"),
            add("Find Pre&vious", bar.find_previous, shortcut="Shift+F3"),
            self._workbench.add_action(MenuName.GO, "Go to &Line…", self._files.go_to_line, shortcut="Ctrl+G; Ctrl+L"),
            self._workbench.add_action(
                MenuName.EDIT,
                "Toggle Co&mment",
                self._on_page(lambda page: page.editor.toggle_comment()),
                shortcut="Ctrl+/",
            ),
        ]
        self.toolbar.addSeparator()

    def _add_for_focus(self, text: str, method: str, key: Key, icon: str = "") -> QAction:
        """Adds a command for the widget that has the focus. Widgets handle the key themselves, so it is only shown."""

        def run() -> None:
            target = next(each for each in (QApplication.focusWidget(), self._area.editor) if hasattr(each, method))
            if target is not self._area.editor or method in ("copy", "selectAll") or self._editable():
                getattr(target, method)()

        group = MenuName.UNDO if key in (Key.Undo, Key.Redo) else MenuName.CLIPBOARD
        action = self._workbench.add_action(group, text, run, shortcut=key, icon=icon, toolbar=bool(icon))
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        return action

    def _editable(self) -> bool:
        return self._area.page is not None and self._area.page.source_document.editable

    def _fill_view(self) -> None:
        add = partial(self._workbench.add_action, MenuName.APPEARANCE)
        theme, area = self._workbench.theme, self._area
        schemes, group = self._add_submenu(MenuName.APPEARANCE, "&Theme"), QActionGroup(self)
        for scheme, text in _SCHEMES.items():
            action = group.addAction(schemes.addAction(text, partial(theme.set_scheme, scheme)))
            action.setCheckable(True)
            action.setChecked(scheme is theme.scheme)
        add("&Font…", self._choose_font)
        add("Zoom &In", lambda: theme.zoom(1), shortcut="Ctrl++; Ctrl+=")
        add("Zoom &Out", lambda: theme.zoom(-1), shortcut="Ctrl+-")
        add("&Usual Size", theme.reset_zoom, shortcut="Ctrl+0")
        add = partial(self._workbench.add_action, MenuName.SPLIT)
        self._editor_actions += [
            add("&Split Side by Side", lambda: area.split(Qt.Orientation.Horizontal), shortcut="Ctrl+\\"),
            add("Split Top and &Bottom", lambda: area.split(Qt.Orientation.Vertical)),
            add("U&nsplit", area.unsplit),
        ]
        add = partial(self._workbench.add_action, MenuName.FILES)
        self._editor_actions += [
            add("Ne&xt File", lambda: area.cycle_tabs(1), shortcut="Ctrl+Tab; Ctrl+PgDown"),
            add("Pre&vious File", lambda: area.cycle_tabs(-1), shortcut="Ctrl+Shift+Tab; Ctrl+PgUp"),
            add("Go to &Editor", self._on_page(EditorTab.setFocus), shortcut="Ctrl+E"),
        ]

    def _choose_font(self) -> None:
        theme = self._workbench.theme
        dialog = QFontDialog(theme.font, self._window)
        set_up_dialog(dialog, "Font for Grammars and Words", "Font")
        dialog.fontSelected.connect(lambda font: theme.set_font(font.family(), font.pointSize()))
        dialog.open()

    def _fill_grammar(self) -> None:
        add, engine = self._workbench.add_action, self._workbench.engine
        self._project_actions += [
            add(MenuName.PROJECT, "Set &Up Project…", self._projects.set_up),
            add(MenuName.PROJECT, "&Project File…", self._projects.edit_project_file),
            add(MenuName.PROJECT, "Allowed &Files…", lambda: AllowedFilesDialog(self._workbench, self._window).open()),
            add(MenuName.GRAMMAR, "&Compile Again", engine.compile_now, shortcut="Ctrl+R"),
            add(MenuName.GRAMMAR, "&Stop Compiling", engine.stop_compiling, shortcut="Ctrl+."),
        ]


def _named(menu: QMenu) -> QMenu:
    return with_accessible_name(menu, f"{menu.menuAction().iconText()} menu")
