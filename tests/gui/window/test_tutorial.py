"""From an empty window to a tested grammar, without typing in a source editor."""

import re
from pathlib import Path

import pytest
import xlsxwriter

from lexide.cli.main import run
from lexide.engine.services.learning.table_reader import read_paradigms, read_tables, tables_in_text
from lexide.views.tables.tables_input import SAMPLE
from tests.gui.views.row_trees import shown
from tests.gui.window.tutorial_steps import Journey, SpreadsheetJourney

TUTORIAL = (Path(__file__).parents[3] / "docs/tutorial.md").read_text(encoding="utf-8")


def forms(table):
    return {cell for row in table[1:] for cell in row[1:]}


@pytest.mark.parametrize(("kind", "count"), [("lexc with two-level rules", "Tests 16/16"), ("PC-KIMMO", "Tests 8/8")])
def test_a_paradigm_by_forms_alone(ide, capsys, kind, count):
    journey, plurals = Journey(ide), {"kitaplar", "kitapları", "kitaplara"}
    journey.to_the_rule(kind)
    assert forms(journey.paradigm("kitap")) == {"kitap", "kitapı", "kitapa", *plurals}
    journey.add_rule()
    assert forms(journey.paradigm("kitap")) == {"kitap", "kitabı", "kitaba", *plurals}
    assert journey.test_paradigm() == count
    assert ide.engine.report.diagnostics == ()
    saved = ide.folder / "Turkish"
    assert "kitabı" in "".join(path.read_text(encoding="utf-8") for path in saved.glob("tests/*"))
    assert run(["test", str(saved)]) == 0


def table_of_the_tutorial():
    return re.search(r"(\|.*\n)+", TUTORIAL)[0]


def test_the_sample_is_the_table_of_the_tutorial():
    shown_in_page, sample = read_paradigms(tables_in_text(table_of_the_tutorial())), read_tables([SAMPLE])
    assert (shown_in_page.cells, shown_in_page.meanings) == (sample.cells, sample.meanings)


def test_the_tutorial(ide, capsys):
    user, saved = SpreadsheetJourney(ide), ide.folder / "Turkish"
    user.read_tables(table_of_the_tutorial())
    guesses = user.cells("Guessed forms")
    assert (len(guesses), guesses[0][0]) == (12, "saat")
    assert ["saat", "N Pl Nom", "saatlar"] in [row[:3] for row in guesses]
    user.check_guesses()
    assert ide.widget("Test count").text() == "Tests 124/124"
    assert ide.widget("Paradigm table").isVisible() and len(forms(user.cells("Paradigm table"))) == 6
    assert ide.editor.source_document.path.name == "lexicon.lexd" and "l{A}r" in ide.editor.toPlainText()
    assert "harmony" in (saved / "rules.xfst").read_text(encoding="utf-8")

    user.add_word("kitap", "kitaplar", "book")
    ide.wait(lambda: "kitapa" in forms(user.cells("Paradigm table")))
    user.add_voicing()
    ide.wait(lambda: "kitaba" in forms(user.cells("Paradigm table")))
    ide.panel("Changes")
    ide.wait(lambda: ("kitap+N+Sg+Dat", "gained kitaba") in shown(ide.widget("Changed forms")))
    assert "(−0 +6)" in shown(ide.widget("Changed forms"))[0][0]
    assert user.test_paradigm() == "Tests 136/136"
    assert run(["test", str(saved)]) == 0

    glosses = ["man-PL.NOM", "horse-SG.INS", "village-SG.DAT", "girl-PL.NOM", "???", "school-SG.DAT"]
    assert user.gloss(re.search(r"```\n(.*)", TUTORIAL)[1]) == glosses
    assert user.add_unknown_word("train") == ("tren", "trenle")
    ide.wait(lambda: user.glosses() == [*glosses[:4], "train-SG.INS", glosses[5]])


def test_from_a_workbook_of_grids_to_a_full_gloss(ide, capsys):
    with xlsxwriter.Workbook(ide.folder / "verbs.xlsx") as book:
        for stem, meaning in (("soma", "read"), ("pika", "cook"), ("imba", "sing"), ("lala", "sleep")):
            sheet = book.add_worksheet()
            sheet.merge_range("A1:C1", f"-{stem} ‘{meaning}’")
            sheet.write_row("B3", ["present", "past"])
            for row, (person, prefix) in enumerate((("1sg", "ni"), ("2sg", "u"), ("3pl", "wa")), 3):
                forms = [f"{prefix}-{tense}-{stem}" for tense in ("na", "li")]
                sheet.write_row(row, 0, [person, *forms[: 1 if stem == "lala" else 2]])
    user = SpreadsheetJourney(ide)
    user.press("New Project from Paradigms")
    user.fill("File of tables", str(ide.folder / "verbs.xlsx"))
    user.press("Learn")
    user.type_guess("lala", "Pst 3Pl", "")
    assert sorted(row[2] for row in user.cells("Guessed forms")) == ["nililala", "ulilala", "walilala"]
    user.create("Swahili")
    assert ide.widget("Test count").text() == "Tests 44/44"
    assert user.gloss("Ninasoma, walicheza, unacheza.")[1:] == ["???", "???"]
    assert user.add_unknown_word("play")[0] == "cheza"
    ide.wait(lambda: ide.widget("Coverage").text().startswith("Tokens 100.0%"))
    assert [gloss.rpartition("-")[2] for gloss in user.glosses()] == ["read", "play", "play"]
