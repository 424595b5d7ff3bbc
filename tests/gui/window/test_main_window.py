import gzip
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QPalette
from PySide6.QtWidgets import (
    QAbstractItemView,
    QComboBox,
    QHeaderView,
    QLineEdit,
    QMessageBox,
    QPlainTextEdit,
    QPushButton,
    QWidget,
)

from lexide.window import examples
from lexide.window.error_reporter import ErrorReporter, log_path
from lexide.window.main_window import MainWindow
from lexide.workbench.theme import ColourScheme
from tests.gui.grammars import ANIMALS, NOUNS, PROJECT
from tests.gui.window.trees import click, texts


@pytest.mark.parametrize("example", examples.examples(), ids=lambda example: example.folder.name)
def test_an_example_opens_from_the_start_page_as_the_users_own_copy(ide, example, monkeypatch):
    monkeypatch.setattr(examples, "user_examples_folder", lambda: ide.folder)
    ide.widget(example.name).click()
    ide.settle()
    assert ide.engine.report.ok
    assert ide.editor.source_document.path.is_relative_to(ide.folder / example.folder.name)
    assert not ide.widget("Start page").isVisible()


def test_the_project_tree_opens_files_and_marks_them(ide):
    ide.open(ANIMALS)
    tree = ide.widget("Project files")
    assert texts(tree) == ["lexc lexicon", "nouns.lexc", "lexide.toml"]
    click(ide, tree, "lexide.toml")
    assert ide.editor.toPlainText() == PROJECT
    ide.retype("nouns.lexc", "cat Noun", "cat Nuon")
    ide.settle()
    assert (texts(tree)[1], texts(tree, 1)[1]) == ("nouns.lexc •", "1")


def test_the_outline_follows_the_text_and_leads_to_its_lines(ide):
    ide.open(ANIMALS)
    ide.panel("Outline")
    view = ide.widget("Outline")
    model = view.model()
    ide.retype("nouns.lexc", "LEXICON Noun", "LEXICON Verb\n# ;\nLEXICON Noun")
    ide.wait(lambda: [model.index(at, 0).data() for at in range(1, model.rowCount())] == ["Root", "Verb", "Noun"])
    assert view.currentIndex().data() == "Noun"
    ide.qtbot.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=view.visualRect(model.index(1, 0)).center())
    assert ide.editor.cursor_span().line == 3


def test_a_problem_leads_to_its_place(ide):
    ide.open({**ANIMALS, "lexide.toml": PROJECT.replace('"lexc"', '"lexk"')})
    ide.edit("nouns.lexc")
    tree = ide.widget("Problems")
    assert ide.window.panel("Problems").on_screen
    assert ide.widget("Problem counts").text() == "1 error, 0 warnings"
    click(ide, tree, "no tool `lexk`")
    assert (ide.editor.cursor_span().path.name, ide.editor.cursor_span().line) == ("lexide.toml", 5)
    ide.retype("lexide.toml", "lexk", "lexc")
    ide.settle()
    assert ide.widget("Problems notice").text() == "No problems found."


def test_build_logs_the_size_of_each_step(ide):
    ide.open(ANIMALS)
    ide.action("Build").trigger()
    ide.settle()
    assert ide.widget("Build summary").text().startswith("Built in")
    assert int(texts(ide.widget("Build steps"), 2)[-1]) > 1


def test_a_single_file_opens_without_anything_being_written(ide):
    ide.open({"nouns.lexc": NOUNS}, "nouns.lexc")
    assert ide.engine.report.ok
    assert ide.editor.toPlainText() == NOUNS
    assert [path.name for path in ide.folder.iterdir()] == ["nouns.lexc"]


def test_the_next_window_has_the_layout_theme_font_and_open_files_of_the_last(ide):
    ide.open(ANIMALS)
    ide.edit("lexide.toml")
    ide.window.docks.docks["Outline"].close()
    ide.action("Dark").trigger()
    ide.workbench.theme.set_font("Some Family", 17)
    ide.window.close()
    again = MainWindow()
    ide.qtbot.addWidget(again)
    again.show()
    (recent,) = again.workbench.settings.recent_projects()
    again.open_project(recent)
    ide.wait(lambda: again.workbench.engine.report)
    theme = again.workbench.theme
    assert (theme.scheme, theme.font.family(), theme.font.pointSize()) == (
        ColourScheme.DARK,
        "Some Family",
        17,
    )
    assert [page.source_document.path.name for page in again.area.pages()] == ["nouns.lexc", "lexide.toml"]
    assert again.docks.docks["Outline"].isHidden()
    again.docks.reset()
    assert again.docks.docks["Outline"].isVisible()


@pytest.mark.parametrize("size", [(1600, 1000), (1366, 768)])
def test_the_first_layout_gives_the_graph_over_a_third_of_the_height(ide, size):
    ide.window.resize(*size)
    ide.open(ANIMALS)
    ide.window.docks.reset()
    ide.settle()
    assert 3 * ide.window.docks.panels["Graph"].height() > size[1]


def test_an_enlarged_panel_gives_the_room_back(ide):
    ide.open(ANIMALS)
    panel, other = ide.window.panel("Project"), ide.window.panel("Word")
    width = panel.width()
    ide.window.docks.focus("Project")
    ide.action("Enlarge Panel or Go Back").trigger()
    ide.wait(lambda: panel.width() > 2 * width and not other.on_screen)
    ide.action("Enlarge Panel or Go Back").trigger()
    ide.wait(lambda: panel.width() == width and other.on_screen)


def test_a_panel_floated_from_behind_another_tab_fills(ide):
    ide.open(ANIMALS)
    ide.panel("Build log")
    ide.window.docks.float_panel("Problems")
    ide.wait(lambda: ide.widget("Problems notice").text() == "No problems found.")
    assert ide.window.panel("Problems").on_screen


def test_damaged_settings_are_passed_over(ide):
    for key in ("layout/docks", "layout/geometry", "theme", "font/points", "recent"):
        ide.workbench.settings.set(key, "junk")
    ide.workbench.settings.flush()
    again = MainWindow()
    ide.qtbot.addWidget(again)
    assert (again.workbench.theme.scheme, again.workbench.theme.font.pointSize()) == (ColourScheme.SYSTEM, 10)


def is_dark(widget):
    return widget.palette().color(QPalette.ColorRole.Base).lightness() < 128


def test_the_theme_changes_live(ide):
    ide.open(ANIMALS)
    for name, dark in (("Dark", True), ("Light", False)):
        ide.action(name).trigger()
        for widget in (ide.editor, ide.widget("Project files")):
            ide.wait(lambda widget=widget, dark=dark: is_dark(widget) == dark)


def test_closing_the_project_leads_back_to_the_start_page(ide):
    ide.open(ANIMALS)
    ide.action("Close Project").trigger()
    ide.wait(ide.widget(ide.folder.name).isVisible)
    assert (ide.editor, ide.engine.connection.pid) == (None, None)
    ide.widget(ide.folder.name).click()
    ide.settle()
    assert ide.widget("Project files").isVisible()


def test_every_control_has_an_accessible_name_and_no_two_commands_share_a_key(ide):
    ide.open(ANIMALS)
    kinds = (QAbstractItemView, QComboBox, QLineEdit, QPlainTextEdit, QPushButton)
    controls = [each for each in ide.window.findChildren(QWidget) if isinstance(each, kinds)]
    own = [each for each in controls if each.window() is ide.window and not isinstance(each, QHeaderView)]
    assert [each for each in own if not (each.accessibleName() or each.parent().accessibleName())] == []
    actions = ide.window.findChildren(QAction)
    window_wide = (each for each in actions if each.shortcutContext() == Qt.ShortcutContext.WindowShortcut)
    keys = Counter(key.toString() for action in window_wide for key in action.shortcuts())
    assert [key for key, count in keys.items() if count > 1] == []


def test_an_unexpected_exception_is_logged_and_shown_once(ide):
    reporter = ErrorReporter(ide.window)
    for _ in range(3):
        try:
            raise KeyError("lost")
        except KeyError:
            reporter.report(*sys.exc_info())
    ide.wait(lambda: ide.window.findChildren(QMessageBox))
    (box,) = ide.window.findChildren(QMessageBox)
    assert str(log_path()) in box.text()
    assert log_path().read_text().count("KeyError: 'lost'") == 1


SESSION = """
import sys
from pathlib import Path
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from lexide.window import app, main_window

application = QApplication([])

def step():
    (window,) = [each for each in application.topLevelWidgets() if isinstance(each, main_window.MainWindow)]
    if window.workbench.engine.report and window.workbench.idle:
        next(steps)(window)

steps = iter([
    lambda window: window.panel("Build log").build(),
    lambda window: (window.area.editor.selectAll(), window.area.editor.copy()),
    lambda window: 1 / 0,
    lambda window: application.exit(7),
])
timer = QTimer(interval=20, timeout=step)
timer.start()
status = app.run(Path(sys.argv[1]))
print([name for name in ("pynini", "pywrapfst", "pygraphviz") if name in sys.modules])
sys.exit(status)
"""


def test_a_whole_session_survives_a_fault_ends_cleanly_and_never_imports_pynini(tmp_path):
    for name, text in ANIMALS.items():
        Path(tmp_path, name).write_text(text)
    done = subprocess.run([sys.executable, "-c", SESSION, tmp_path], capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stdout) == (7, "[]\n"), done.stderr
    assert "ZeroDivisionError" in log_path().read_text()


def test_a_compiled_network_is_not_taken_for_a_folder_without_a_grammar(ide):
    network = gzip.compress(b"0\t1\ta\ta\n1\n")
    ide.open({"a.gz": network}, "a.gz")
    assert "compiled network" in ide.widget("Project notice").text()
