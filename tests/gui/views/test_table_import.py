"""Paradigm tables in an existing project: as tests, as words, and pasted into the class form."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from lexide.cli.main import run
from lexide.engine.project.templates import create_project, templates
from tests.gui.views.template_steps import TemplateJourney
from tests.gui.window.tutorial_steps import Journey, paste_tables

FORM = "Import Paradigm Tables"
LEXC = """Multichar_Symbols +V +Prs +Prt +Sg1 +Sg2
LEXICON Root
habl Ar ;
cant Ar ;
com Er ;
LEXICON Ar
ar+V+Prs+Sg1:o # ;
ar+V+Prs+Sg2:as # ;
ar+V+Prt+Sg1:é # ;
LEXICON Er
er+V+Prs+Sg1:o # ;
er+V+Prs+Sg2:es # ;
er+V+Prt+Sg1:í # ;
"""
ENDINGS = "Multichar_Symbols +N +Sg +Pl\nLEXICON Root\ncat Noun ;\nLEXICON Noun\n+N+Sg:0 # ;\n+N+Pl:s # ;\n"


def outcome(user, wanted):
    user.ide.wait(lambda: wanted in user.ide.widget("Import Paradigm Tables notice").text())
    return user.cells("What will be imported")


@pytest.mark.parametrize("key", [key for key, each in templates().items() if not each.can_be_empty])
def test_words_and_then_tests_in_every_format(ide, capsys, key):
    create_project(templates()[key], ide.folder)
    ide.open({})
    user = paste_tables(ide, FORM, "noun|meaning|singular|plural\ncat|cat|cat|cats\nhat|hat|hat|hats")
    ide.widget("As words").click()
    assert outcome(user, "1 word will be added")[0][0] == "hat"
    user.press("Import")
    assert all(": hat" in row[1] for row in outcome(user, "tests will be added") if row[0].startswith("hat"))
    assert "fail" not in ide.widget("Import Paradigm Tables notice").text()
    user.press("Import")
    ide.action("Save All").trigger()
    assert "hats" in "".join(path.read_text() for path in ide.folder.glob("tests/*"))
    assert run(["test", str(ide.folder)]) == 0


def test_headings_are_matched_to_the_tags_of_the_grammar_and_can_be_corrected(ide):
    ide.open({"verbs.lexc": LEXC.replace("habl Ar", "hablar:habl Ar").replace("\nar+", "\n+")})
    user = paste_tables(
        ide, FORM, "verb|present 1sg|2nd person singular present|ayer\nhablar|hablo|hables|hablé\nnadar|nado"
    )
    assert outcome(user, "3 tests will be added. Of these, 2 will fail. 1 will be left out.") == [
        ["hablar  V 2Sg Prs", "hablar+V+Prs+Sg2: hables", "It will fail: the grammar gives hablas."],
        ["hablar  V Ayer", "Left out", "No analysis has these tags. Type the grammar's own beside the heading."],
        ["nadar  V Prs 1Sg", "nadar+V+Prs+Sg1: nado", "It will fail: the word is not in the lexicon."],
        ["hablar  V Prs 1Sg", "hablar+V+Prs+Sg1: hablo", ""],
    ]
    assert user.cells("Headings")[1::2] == [["present 1sg", "Prs 1Sg", "Prs Sg1"], ["ayer", "Ayer", "–"]]
    headings = ide.widget("Headings").model()
    headings.setData(headings.index(3, 1), "+Prt+Sg1")
    assert ["hablar+V+Prt+Sg1: hablé", ""] in [row[1:] for row in outcome(user, "4 tests will be added")]
    with ide.answering("Cancel"):
        ide.qtbot.keyClick(ide.widget("Import Paradigm Tables"), Qt.Key.Key_Escape)
    assert ide.widget("Pasted tables").isVisible()


def paste_into_class(ide, text, rows=""):
    ide.open({"nouns.lexc": ENDINGS})
    user = Journey(ide)
    ide.action("Inflection Classes").trigger()
    user.fill("Class name", "New")
    user.fill("Rows", rows)
    QApplication.clipboard().setText(text.replace("|", "\t"))
    ide.qtbot.keyClick(ide.widget("Endings"), Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    return user


@pytest.mark.parametrize(
    ("text", "rows", "columns", "endings"),
    [
        ("|Sg|Pl\nNom|ev|evler\nDat|eve|evlere", "Nom Dat", "Sg Pl", [["0", "ler"], ["e", "lere"]]),
        ("ev\ncase|singular|plural\nnom.|ev|ev-ler\ndat.|ev-e|–", "Nom Dat", "Sg Pl", [["0", "ler"], ["e", ""]]),
        ("|Sg|Pl\nNom|0|lar\nDat|a|lara", "Nom Dat", "Sg Pl", [["0", "lar"], ["a", "lara"]]),
        ("lemma|sg|pl\nkol|kol|kollar\nat|at|atlar", "Sg Pl", "", [["0"], ["lar"]]),
        ("1sg|ninasoma\n2sg|unasoma", "1Sg 2Sg", "", [["ni..."], ["u..."]]),
    ],
)
def test_a_table_with_headings_is_pasted_into_the_class_form(ide, text, rows, columns, endings):
    user = paste_into_class(ide, text)
    assert (ide.widget("Rows").text(), ide.widget("Columns").text(), user.cells("Endings")) == (rows, columns, endings)


def test_whole_words_lose_their_stem_unless_the_user_objects(ide):
    user = paste_into_class(ide, "abam\nabas\nabat\nabamus", "1Sg 2Sg 3Sg")
    assert (user.cells("Endings"), ide.widget("Try it on").text()) == ([["m"], ["s"], ["t"]], "aba")
    assert "1 cell found no room" in ide.widget("Pasted cells notice").text()
    user.press("Keep as Pasted")
    assert (user.cells("Endings"), ide.widget("Try it on").text()) == ([["abam"], ["abas"], ["abat"]], "cat")


def test_pasted_prefixes_are_not_written_as_endings(ide):
    paste_into_class(ide, "ninasoma\nunasoma", "1Sg 2Sg")
    ide.wait(lambda: "`ni...` is a prefix" in ide.widget("Inflection Classes notice").text())
    assert not ide.widget("Write Class").isEnabled()


@pytest.mark.parametrize(
    ("lines", "rows", "warns"),
    [
        (["|Sg|Pl", "Nom|0|lar", "Dat|a|–"], [["", "nom sg"], ["lar", "nom pl"], ["a", "dat sg"]], False),
        (["Affix|Gloss", "ine|dat", "ess|loc"], [["ine", "dat"], ["ess", "loc"]], False),
        (["ninasoma|1sg", "unasoma|2sg"], [["ninasoma", "1sg"], ["unasoma", "2sg"]], True),
    ],
)
def test_pasting_into_a_slot_of_a_word_template(ide, lines, rows, warns):
    create_project(templates()["lexd"], ide.folder)
    ide.open({})
    ide.action("Word Templates").trigger()
    ide.settle()
    user = TemplateJourney(ide)
    user.add_slot("Suffix", "Ending", *lines)
    assert [row[:2] for row in user.cells("Affixes and stems")[:-1]] == rows
    assert ("whole words" in ide.widget("Slot help").text()) == warns
