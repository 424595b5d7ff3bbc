"""The task layouts, on a screen of 1366x768."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTabBar

from lexide.editors.workbench import WordQuery
from lexide.views.catalog import PANELS
from lexide.window.main_window import MainWindow
from lexide.window.task_layouts import LAYOUTS

SIZE = (1366, 700)
CATS = {
    "lexide.toml": 'format = 1\n[[stage]]\ntool = "lexc"\nfiles = ["cats.lexc"]\n',
    "cats.lexc": "Multichar_Symbols +N +Sg +Pl\nLEXICON Root\ncat+N:cat N ;\nLEXICON N\n+Sg:0 # ;\n+Pl:s # ;\n",
    "tests/cats.yaml": "Tests:\n  Cats:\n    cat+N+Pl: catz\n",
}


@pytest.fixture
def ide(ide):
    ide.window.resize(*SIZE)
    ide.open(CATS)
    assert ide.engine.report.ok
    ide.workbench.set_query(WordQuery("cats"))
    ide.settle()
    return ide


def in_sight(window):
    return {title for title, panel in window.docks.panels.items() if panel.on_screen}


def switch(ide, name):
    tabs = ide.widget("Task layouts")
    index = [tabs.tabText(at) for at in range(tabs.count())].index(name)
    ide.qtbot.mouseClick(tabs, Qt.MouseButton.LeftButton, pos=tabs.tabRect(index).center())
    ide.settle()


def test_layouts_name_only_panels_that_exist():
    named = {title for layout in LAYOUTS for tabs in layout.tabs.values() for title in tabs}
    assert named == {panel.title for panel in PANELS}


def test_each_layout_shows_its_task_within_the_screen(ide):
    for name, needed in (
        ("Debug", {"Trace", "Word", "Graph"}),
        ("Test", {"Tests", "Trace", "Word"}),
        ("Text", {"Text", "Word"}),
        ("Write", {"Project", "Word", "Graph"}),
    ):
        switch(ide, name)
        ide.wait(lambda needed=needed: needed <= in_sight(ide.window))
        assert ide.window.size().toTuple() == SIZE
        if main := ide.window.docks.layout.main_panel:
            assert ide.window.panel(main).height() > 300
        bars = [bar for bar in ide.window.findChildren(QTabBar) if bar.accessibleName() == "Panels"]
        assert all(bar.sizeHint().width() <= bar.width() for bar in bars if not bar.visibleRegion().isEmpty())


def test_running_the_tests_shows_them_beside_the_trace(ide):
    ide.action("Run All Tests").trigger()
    ide.wait(lambda: {"Tests", "Trace"} <= in_sight(ide.window))
    assert ide.widget("Task layouts").tabText(ide.widget("Task layouts").currentIndex()) == "Test"


@pytest.mark.parametrize("layout", LAYOUTS, ids=lambda layout: layout.name)
def test_a_link_never_hides_the_panel_that_has_it(ide, layout):
    docks = ide.window.docks
    docks.switch_to(layout)
    shown = {title for tabs in layout.tabs.values() for title in tabs}
    links = [(source, "Trace") for source in ("Word", "Paradigm", "Tests", "Changes", "Problems", "Text")]
    links += [(source, "Repairs") for source in ("Word", "Paradigm", "Tests", "Trace")] + [("Word", "Text")]
    for source, target in (link for link in links if link[0] in shown):
        docks.reset()
        ide.panel(source).setFocusProxy(None)
        ide.window.panel(source).setFocus()
        ide.workbench.follow_link(target)
        ide.settle()
        assert {source, target} <= in_sight(ide.window)
        assert ide.window.size().toTuple() == SIZE, (source, target)


def test_each_layout_keeps_its_changes_until_it_is_reset(ide):
    switch(ide, "Debug")
    ide.window.docks.docks["Word"].close()
    switch(ide, "Write")
    assert "Word" in in_sight(ide.window)
    ide.window.docks.docks["Outline"].close()
    switch(ide, "Debug")
    ide.window.close()
    again = MainWindow()
    ide.qtbot.addWidget(again)
    again.show()
    again.open_project(ide.folder)
    ide.wait(lambda: "Trace" in in_sight(again))
    assert (again.docks.layout.name, "Word" in in_sight(again)) == ("Debug", False)
    again.docks.reset()
    ide.wait(lambda: "Word" in in_sight(again))
    again.docks.switch_to(LAYOUTS[0])
    assert again.docks.docks["Outline"].isHidden()


def test_an_enlarged_paradigm_stays_so_when_a_cell_is_clicked(ide):
    panel = ide.panel("Paradigm")
    table = ide.widget("Paradigm table")
    ide.wait(table.isVisible)
    ide.widget("Enlarge the paradigm, or go back").click()
    ide.wait(lambda: panel.width() > 800)
    size, model = panel.size(), table.model()
    cells = (model.index(row, column) for row in range(model.rowCount()) for column in range(model.columnCount()))
    cell = next(each for each in cells if each.data() == "cat")
    ide.qtbot.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=table.visualRect(cell).center())
    ide.wait(lambda: ide.workbench.query.form == "cat")
    ide.settle()
    assert panel.size() == size
    ide.workbench.follow_link("Trace")
    ide.wait(lambda: in_sight(ide.window) == {"Paradigm", "Trace"})
