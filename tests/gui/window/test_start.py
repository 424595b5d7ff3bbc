"""The window shows before all its parts are made, and answers from the cache before the project has compiled."""

import gc
import threading

import pytest
import shiboken6
from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtGui import QAction, QIcon
from PySide6.QtWidgets import QApplication

from lexide.views.catalog import PANELS
from tests.gui.conftest import Ide
from tests.gui.views.traces import cells, enter

FILES = {
    "lexide.toml": '[[stage]]\ntool = "lexc"\nfiles = ["a.lexc"]\n',
    "a.lexc": "LEXICON Root\nfeline:cat # ;\ndog+N # ;\n",
}


@pytest.fixture
def start(qtbot, tmp_path):
    """The test makes the window itself, since events are processed between a fixture and its test."""
    drivers = []
    yield lambda: drivers.append(Ide(qtbot, tmp_path, is_gradual=True)) or drivers[-1]
    for driver in drivers:
        driver.close()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def commands(ide):
    return sorted((each.text(), each.isEnabled()) for each in ide.window.findChildren(QAction))


def test_a_window_that_is_made_while_its_project_opens_ends_up_like_any_other(start, ide):
    gradual = start()
    assert set(gradual.window.docks.panels) == {"Project", "Word"}
    for each in (gradual, ide):
        each.open(FILES)
    assert {title: panel.title for title, panel in gradual.window.docks.panels.items()} == {
        entry.title: entry.title for entry in PANELS
    }
    assert commands(gradual) == commands(ide)
    captions, shown = (
        [[read(dock) for dock in each.window.docks.docks.values()] for each in (gradual, ide)]
        for read in (lambda dock: dock.windowTitle(), lambda dock: dock.widget().on_screen)
    )
    assert captions[0] == captions[1]
    assert "Problems (1)" in captions[0]
    assert shown[0] == shown[1]


def test_a_panel_that_is_asked_for_early_is_made_at_once(start):
    gradual = start()
    assert "Lexicon" not in gradual.window.docks.panels
    gradual.workbench.raise_panel("Lexicon")
    assert "Lexicon" in gradual.window.docks.panels


def test_the_start_page_shows_if_no_project_is_opened(start):
    gradual = start()
    gradual.wait(lambda: gradual.widget("Start page").widget())
    assert gradual.widget("Start page").isVisible()
    assert not gradual.area.isVisible()


def test_a_word_is_answered_before_the_first_report_and_as_the_saved_file_has_it(ide):
    ide.open(FILES)
    ide.retype("a.lexc", "feline", "puss")
    ide.settle()
    ide.action("Save").trigger()
    ide.settle()
    for analysis in ("puss", "tom"):
        ide.window.projects.close()
        ide.write({"a.lexc": FILES["a.lexc"].replace("feline", analysis)})
        ide.engine.hold_reports()
        ide.window.open_project(ide.folder)
        ide.widget("Word").setText("cat")
        ide.wait(lambda: cells(ide, "Results"))
        assert (cells(ide, "Results"), ide.engine.report) == ([[analysis]], None)
        ide.engine.release_reports()
        enter(ide, "Word", "cat")
        assert cells(ide, "Morphemes")


def test_no_qt_object_is_collected_on_another_thread(ide):
    threads = []
    owner = QObject()
    owner.cycle, timer = owner, QTimer(owner)
    owner.destroyed.connect(lambda: threads.append(threading.current_thread()))
    del owner
    kept = []
    allocating = threading.Thread(target=lambda: kept.extend([] for _ in range(3 * gc.get_threshold()[0])))
    allocating.start()
    allocating.join()
    assert shiboken6.isValid(timer)
    ide.wait(lambda: threads)
    assert threads == [threading.main_thread()]


def test_an_icon_can_be_copied_and_changed(ide):
    copies = [QIcon(ide.workbench.theme.icon("play")) for _ in range(50)]
    for copy in copies:
        copy.setIsMask(True)
    gc.collect()
    assert not any(copy.pixmap(16).isNull() for copy in copies)
