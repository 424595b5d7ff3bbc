"""The warnings that come after the grammar is answering."""

from pathlib import Path

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QMenu

from lexide.engine.base.diagnostics import Span, warning
from lexide.views.problems.panel import ProblemsPanel
from lexide.workbench.warning_tracking import remap_warnings

ONLY_PANELS = (ProblemsPanel,)
FILES = {
    "lexide.toml": '[[stage]]\ntool = "lexc"\nfiles = ["a.lexc"]\n',
    "a.lexc": "LEXICON Root\nfox # ;\nowl # ;\n",
}


def lines_of(report):
    return [(found.code, found.span.line) for found in report.diagnostics]


def test_a_typed_duplicate_is_reported_and_stays_through_later_edits(ide):
    ide.open(FILES)
    ide.retype("a.lexc", "owl", "fox")
    ide.settle()
    assert lines_of(ide.engine.report) == [("duplicate-entry", 3)]
    assert len(ide.editor.source_document.marks.within(0, 100)) == 1
    reports = []
    ide.engine.reported.connect(reports.append)
    ide.retype("a.lexc", "Root", "Root\ncow # ;")
    ide.settle()
    assert [lines_of(report) for report in reports] == [[("duplicate-entry", 4)]] * 2
    assert ide.workbench.apply_edits(ide.engine.report.diagnostics[0].fixes[0])
    ide.settle()
    assert lines_of(ide.engine.report) == []


def test_a_code_is_switched_off_from_the_menu(ide):
    ide.open({**FILES, "a.lexc": "LEXICON Root\nfox # ;\nfox # ;\n"})
    panel, tree = ide.panel("Problems"), ide.widget("Problems")
    tree.setCurrentItem(tree.topLevelItem(0))
    tree.customContextMenuRequested.emit(QPoint())
    menu = panel.findChild(QMenu)
    assert menu.actions()[0].text() == "Remove this entry"
    menu.actions()[-2].trigger()
    menu.close()
    ide.settle()
    assert 'ignore = ["duplicate-entry"]' in ide.workbench.unsaved_texts()[ide.folder / "lexide.toml"]
    assert lines_of(ide.engine.report) == []


@pytest.mark.parametrize(("after", "lines"), [("abc", [1, 2, 3]), ("axc", [1, 3]), ("axbc", [1, 3, 4]), ("bc", [1, 2])])
def test_warnings_follow_their_lines_until_the_checks_run_again(after, lines):
    path = Path("a")
    found = [warning("dead-end", Span(path, line), "") for line in (1, 2, 3)]
    assert [one.span.line for one in remap_warnings(found, {path: "abc"}, {path: after})] == lines
