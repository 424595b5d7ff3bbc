"""A lexd grammar in the real window."""

from PySide6.QtCore import QAbstractListModel, QAbstractTableModel, QModelIndex
from PySide6.QtWidgets import QAbstractItemView, QLabel

from lexide.editors.workbench import WordQuery
from lexide.engine.base.diagnostics import COPY_MARK
from lexide.engine.model.cases import Mode
from lexide.views.graph.panel import GraphPanel
from lexide.views.lexicon.panel import LexiconPanel
from lexide.views.trace.panel import TracePanel
from tests.engine.formats.lexd.samples import WORDS
from tests.gui.views.test_lexicon_panel import confirm, fill, shown, source

ONLY_PANELS = (TracePanel, LexiconPanel, GraphPanel)


def texts_in(model, parent):
    for row in range(model.rowCount(parent)):
        yield from (str(model.index(row, column, parent).data()) for column in range(4))
        if not isinstance(model, QAbstractTableModel | QAbstractListModel):
            yield from texts_in(model, model.index(row, 0, parent))


def everything_in(panel):
    views = (
        view for view in panel.findChildren(QAbstractItemView) if view.model() and not view.inherits("QHeaderView")
    )
    labels = (label.text() for label in panel.findChildren(QLabel))
    return "\n".join([*labels, *(text for view in views for text in texts_in(view.model(), QModelIndex()))])


def test_panels_show_patterns_and_slots_by_their_own_names(ide):
    ide.open({"a.lexd": WORDS})
    ide.workbench.set_query(WordQuery("ninakusoma", Mode.ANALYZE))
    for title, expected in (("Trace", "Subject · Tense"), ("Lexicon", "VerbStem[tr]"), ("Graph", "Lit: soma")):
        panel = ide.panel(title)
        ide.wait(lambda panel=panel, expected=expected: expected in everything_in(panel))
        assert COPY_MARK not in everything_in(ide.window) and "LexideTie" not in everything_in(ide.window)


def test_add_word_writes_a_root_in_columns(ide):
    ide.open({"a.lexd": WORDS})
    ide.panel("Lexicon")
    ide.action("Add Word").trigger()
    fill(ide, Lemma="ftr", Other_forms="futir", Meaning="split")
    ide.wait(lambda: {"fatar", "futir"} <= shown(ide))
    confirm(ide, "Add")
    assert "\nf t r  # split\n" in source(ide, "a.lexd")
