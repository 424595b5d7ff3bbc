"""New Project from Paradigms, and the review of its guesses afterwards."""

from PySide6.QtCore import Qt

from lexide.cli.main import run
from tests.gui.window.tutorial_steps import Journey, paste_tables

FORM = "New Project from Paradigms"
NOUNS = "lemma|sg|pl\ncat|cat|cats\nhat|hat|hats\ndog|dog|dogs\nox|ox|\nrat|rat|\nmud|mud|"


def notice(ide, text):
    ide.wait(lambda: text in ide.widget("What the tables have").text())


def test_a_misread_table_is_corrected_in_the_preview(ide):
    user = paste_tables(ide, FORM, "lemma|sg|pl|dim\ncat|cat|cats|kitty\ndog|dog|dogs|pup")
    notice(ide, "Cell D1 heads cells that were left out")
    view = ide.widget("Table as read")
    view.setCurrentIndex(view.model().index(1, 3))
    ide.widget("The selected column holds").setCurrentText("Forms")
    notice(ide, "2 words, with 6 forms and 0 empty cells.")
    assert user.cells("Cells as read")[2] == ["cat", "Dim", "kitty"]
    ide.widget("Swap rows and columns").click()
    ide.wait(lambda: user.cells("Table as read")[0] == ["lemma", "cat", "dog"])


def test_a_bad_cell_is_named_and_nothing_is_learnt(ide):
    paste_tables(ide, FORM, "lemma|sg|pl\ncat|cat|cats\n|dog|dogs")
    notice(ide, "Cell B3 has `dog`, but its row has no lemma.")
    assert not ide.widget("Learn").isEnabled()


def test_escape_stops_the_learning_and_then_asks(ide):
    paste_tables(ide, FORM, NOUNS)
    notice(ide, "6 words")
    dialog = ide.widget("New Project from Paradigms dialog")
    ide.widget("Learn").click()
    assert ide.widget("Stop").isVisible()
    ide.qtbot.keyClick(dialog, Qt.Key.Key_Escape)
    assert ide.widget("Learn").isEnabled() and not ide.widget("Stop").isVisible()
    with ide.answering("Cancel"):
        ide.qtbot.keyClick(dialog, Qt.Key.Key_Escape)
    assert "mud" in ide.widget("Pasted tables").toPlainText() and dialog.isVisible()


def test_the_new_project_dialog_leads_here_with_its_name(ide):
    user = Journey(ide)
    user.press("New Project")
    user.fill("Project name", "Ewe")
    user.press("Start from Paradigm Tables")
    place = ide.widget("New Project from Paradigms dialog").place
    assert place.name == "Ewe"


def test_guesses_are_reviewed_before_and_after_the_project_is_made(ide, capsys):
    user, folder = paste_tables(ide, FORM, NOUNS), ide.folder / "English"
    user.press("Learn")
    user.choose_guess("mud", "Pl")
    ide.widget("No Such Form").click()
    user.create("English")
    assert ide.widget("Test count").text() == "Tests 19/19"

    ide.action("Review Guessed Forms").trigger()
    user.type_guess("ox", "Pl", "oxen")
    assert sorted(row[:3] for row in user.cells("Guessed forms")) == [["ox", "Pl", "oxen"], ["rat", "Pl", "rats"]]
    user.press("Learn Again")
    ide.action("Save All").trigger()
    assert run(["test", str(folder)]) == 0
    assert "oxen" in (folder / "tests/paradigms.yaml").read_text()

    ide.action("Review Guessed Forms").trigger()
    user.type_guess("rat", "Pl", "")
    assert [row[:4] for row in user.cells("Guessed forms")] == [["rat", "Pl", "rats", "✓ Confirmed"]]
    user.press("Add as Tests")
    ide.wait(lambda: ide.widget("Test count").text() == "Tests 23/23")
