"""The Paradigm panel, in the real window."""

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt
from PySide6.QtGui import QDropEvent, QTextDocumentFragment
from PySide6.QtWidgets import QApplication, QFileDialog, QLabel, QLineEdit, QMenu

from lexide.editors.workbench import Raising, WordQuery
from lexide.engine.base.diagnostics import Span
from lexide.engine.model.answers import Result
from lexide.engine.model.cases import Mode, NewTest
from lexide.views.paradigm.axis_bar import DIMENSION_MIME_TYPE
from lexide.views.paradigm.panel import ParadigmPanel

ONLY_PANELS = (ParadigmPanel,)
PROJECT = """format = 1  # stays

[[stage]]
tool = "lexc"
files = ["nouns.lexc"]
"""
NOUNS = """Multichar_Symbols +N +V +Sg +Pl +Nom +Gen +Inf +Foc/kin
LEXICON Root
talo Noun ;
kala Noun "fish" ;
kala Verb ;
sota Defective ;
LEXICON Noun
+N+Sg+Nom:0 Clitic ;
+N+Sg+Gen:n Clitic ;
+N+Pl+Nom:t Clitic ;
+N+Pl+Gen:jen Clitic ;
LEXICON Defective
+N+Sg+Nom:0 # ;
+N+Sg+Gen:n # ;
+N+Pl+Nom:t # ;
LEXICON Verb
+V+Inf:a # ;
LEXICON Clitic
# ;
+Foc/kin:kin # ;
"""
TALO = [["case", "Sg", "Pl"], ["Nom", "talo", "talot"], ["Gen", "talon", "talojen"]]


@pytest.fixture
def panel(ide):
    ide.told = []
    ide.workbench.panel_requested.connect(lambda *request: ide.told.append(request))
    ide.open({"lexide.toml": PROJECT, "nouns.lexc": NOUNS})
    return ide.panel("Paradigm")


def shown(ide):
    ide.settle()
    model = ide.widget("Paradigm table").model()
    columns = range(model.columnCount())
    return [[model.index(row, column).data() or "" for column in columns] for row in range(model.rowCount())]


def choose(ide, text):
    line = ide.widget("Lemma")
    line.setText(text)
    ide.qtbot.keyClick(line, Qt.Key.Key_Return)
    ide.settle()


def click(ide, row, column):
    table = ide.widget("Paradigm table")
    place = table.visualRect(table.model().index(row, column)).center()
    ide.qtbot.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=place)
    return table


def told(ide, title):
    return [subject for to, subject, _ in ide.told if to == title and subject is not None]


def test_it_is_never_blank_and_follows_edits(ide, panel):
    assert shown(ide) == TALO
    ide.retype("nouns.lexc", ":jen", ":iden")
    assert shown(ide)[2] == ["Gen", "talon", "taloiden"]


def test_the_list_completes_and_tells_word_classes_apart(ide, panel):
    line = ide.widget("Lemma")
    line.clear()
    ide.qtbot.keyClicks(line, "ka")
    ide.settle()
    model = line.popup.model()
    details = [model.index(row, 0).data(Qt.ItemDataRole.AccessibleDescriptionRole) for row in range(2)]
    assert (model.rowCount(), details) == (2, ["N ‘fish’", "V"])
    for key in (Qt.Key.Key_Down, Qt.Key.Key_Down, Qt.Key.Key_Return):
        ide.qtbot.keyClick(line.popup, key)
    assert shown(ide) == [["kalaa"]]
    ide.qtbot.keyClick(ide.widget("Word class"), Qt.Key.Key_Up)
    assert shown(ide)[1] == ["Nom", "kala", "kalat"]


def test_an_unknown_lemma_is_said_in_plain_text(ide, panel):
    choose(ide, "<b>talu")
    notice = ide.widget("No paradigm")
    assert notice.isVisible()
    assert "No word has the lemma `<b>talu`." in notice.text()
    assert "<" in QTextDocumentFragment.fromHtml(QLabel.text(notice)).toPlainText()


def test_it_follows_the_word_and_the_cursor(ide, panel):
    ide.workbench.set_query(WordQuery("kalojen"))
    assert shown(ide) == TALO
    ide.workbench.set_query(WordQuery("kalaa"))
    assert shown(ide) == [["kalaa"]]
    ide.workbench.open(Span(ide.folder / "nouns.lexc", 6))
    ide.wait(lambda: shown(ide)[-1] == ["Gen", "sotan", "—"])


def test_while_hidden_it_keeps_the_word_when_the_cursor_goes_where_no_lemma_is(ide, panel):
    panel.set_on_screen(False)
    ide.workbench.set_query(WordQuery("kalaa"))
    ide.workbench.cursor_moved.emit(Span(ide.folder / "lexide.toml", 3))
    ide.workbench.cursor_moved.emit(Span(ide.folder / "nouns.lexc", 2))
    panel.set_on_screen(True)
    ide.wait(lambda: shown(ide) == [["kalaa"]])


def test_a_cell_and_a_gap_open_their_explanation(ide, panel):
    choose(ide, "sota")
    click(ide, 1, 2)
    ide.wait(lambda: ide.workbench.query.text)
    assert ide.workbench.query == WordQuery("sota+N+Pl+Nom", Mode.GENERATE, "sotat")
    table = ide.widget("Paradigm table")
    ide.qtbot.keyClick(table, Qt.Key.Key_Down)
    ide.qtbot.keyClick(table, Qt.Key.Key_Return)
    assert ide.workbench.query == WordQuery("sota+N+Pl+Gen", Mode.GENERATE)
    assert ide.told.count(("Trace", None, Raising.LINK)) == 2


def test_correcting_a_cell_makes_a_test(ide, panel):
    table = click(ide, 2, 2)
    ide.qtbot.keyClick(table, Qt.Key.Key_F2)
    editor = table.findChild(QLineEdit)
    editor.setText("talojen, taloin")
    ide.qtbot.keyClick(editor, Qt.Key.Key_Return)
    ide.wait(lambda: told(ide, "Tests"))
    assert told(ide, "Tests") == [NewTest(Mode.GENERATE, "talo+N+Pl+Gen", (Result("talojen"), Result("taloin")))]
    assert shown(ide)[2][2] == "talojen\n→ talojen, taloin"


def test_a_layout_is_dragged_kept_and_undone(ide, panel):
    contents = QMimeData()
    contents.setData(DIMENSION_MIME_TYPE, b"case")
    buttons, keys = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    drop = QDropEvent(QPointF(999, 5), Qt.DropAction.MoveAction, contents, buttons, keys)
    ide.widget("Columns of the paradigm").dropEvent(drop)
    assert shown(ide)[:2] == [["Sg", "", "Pl", ""], ["Nom", "Gen", "Nom", "Gen"]]
    ide.qtbot.keyClick(ide.widget("Dimension number"), Qt.Key.Key_Down, Qt.KeyboardModifier.ShiftModifier)
    swapped = [["number", "Nom", "Gen"], ["Sg", "talo", "talon"], ["Pl", "talot", "talojen"]]
    assert shown(ide) == swapped
    assert (ide.folder / "lexide.toml").read_text() == PROJECT
    ide.widget("Keep this layout in the project").click()
    assert shown(ide) == swapped
    added = '\n[paradigms.N]\nrows = ["number"]\ncolumns = ["case"]\n'
    assert (ide.folder / "lexide.toml").read_text() == PROJECT + added
    ide.editor.undo()
    assert shown(ide) == TALO


def test_pinned_lemmas_stand_side_by_side(ide, panel):
    ide.widget("Pin, to set other lemmas beside it").click()
    choose(ide, "sota")
    assert shown(ide)[-1] == ["Gen", "talon", "sotan", "talojen", "—"]
    ide.widget("Unpin talo").click()
    assert shown(ide)[-1] == ["Gen", "sotan", "—"]


def test_what_is_left_out_can_be_brought_in(ide, panel):
    assert ide.widget("What is left out").text() == "Left out: clitics."
    ide.widget("Bring In").menu().aboutToShow.emit()
    ide.settle()
    ide.action("+Foc/kin").trigger()
    assert shown(ide)[-1] == ["Gen", "talonkin", "talojenkin"]
    assert ide.widget("What is left out").text() == "Brought in: clitics."


def test_it_can_take_most_of_the_window(ide, panel):
    width = panel.width()
    ide.widget("Enlarge the paradigm, or go back").click()
    ide.wait(lambda: panel.width() > width)


def test_copy_and_export(ide, panel, monkeypatch):
    ide.action("Copy as Table").trigger()
    copied = QApplication.clipboard().mimeData()
    assert "Gen\ttalon\ttalojen\n" in copied.text()
    assert ">talojen</td>" in copied.html()
    QApplication.clipboard().clear()
    table = click(ide, 1, 2)
    table.customContextMenuRequested.emit(table.rect().center())
    menu = next(each for each in panel.findChildren(QMenu) if each.isVisible())
    next(action for action in menu.actions() if action.text().startswith("Copy\t")).trigger()
    menu.close()
    assert QApplication.clipboard().text() == "talot"
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(ide.folder / "out"), ""))
    ide.action("Export as CSV").trigger()
    assert (ide.folder / "out.csv").read_text("utf-8-sig").endswith("Gen,talon,talojen\n")


def test_long_forms_in_a_later_table_do_not_widen_the_first(ide, panel):
    table = ide.widget("Paradigm table")
    before = [table.columnWidth(column) for column in range(3)]
    ide.retype("nouns.lexc", ":kin #", ":kinkinkinkinkin #")
    ide.widget("Bring In").menu().aboutToShow.emit()
    ide.settle()
    ide.action("+Foc/kin").trigger()
    assert shown(ide)[-1][1] == "talonkinkinkinkinkin"
    assert [table.columnWidth(column) for column in range(3)] == before
    table.selectRow(table.model().rowCount() - 1)
    assert table.selected_rows() == [["Gen", "talonkinkinkinkinkin", "talojenkinkinkinkinkin"]]
