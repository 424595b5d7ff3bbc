"""The Lexicon panel and its forms, in the real window."""

import re
import textwrap

from PySide6.QtCore import QPointF, Qt
from PySide6.QtWidgets import QMenu

from lexide.views.graph.panel import GraphPanel
from lexide.views.lexicon.panel import LexiconPanel
from tests.engine.services.authoring.lexicon_projects import KIMMO, LEXC
from tests.engine.services.authoring.test_several_stems import LATIN

ONLY_PANELS = (LexiconPanel, GraphPanel)


def start(ide, files):
    ide.open({name: textwrap.dedent(text).lstrip("\n") for name, text in files.items()})
    return ide.panel("Lexicon")


def column(view, at):
    model = view.model()
    return [model.index(row, at).data() for row in range(model.rowCount())]


def shown(ide):
    model = ide.widget("Preview").model()
    return {model.index(row, at).data() for row in range(model.rowCount()) for at in range(model.columnCount())}


def fill(ide, **texts):
    for name, text in texts.items():
        ide.widget(name.replace("_", " ")).setText(text)


def confirm(ide, name):
    button = ide.widget(name)
    form = button.window()
    ide.wait(button.isEnabled)
    with ide.qtbot.waitSignal(form.accepted, timeout=60_000):
        button.click()
        ide.apply_any_preview()
    ide.settle()


def source(ide, name):
    return ide.workbench.unsaved_texts().get(ide.folder / name, "")


def test_add_word_ranks_previews_writes_and_undoes(ide):
    panel = start(ide, LEXC)
    ide.action("Add Word").trigger()
    fill(ide, Lemma="sacar", Other_forms="saque", Meaning="take out")
    ide.wait(lambda: {"saca", "saque"} <= shown(ide))
    assert (column(ide.widget("Classes"), 0)[0], column(ide.widget("Classes"), 1)[-1]) == (
        "Ar",
        "✕ not saque",
    )
    confirm(ide, "Add")
    assert 'sacar:sa%{K%} Ar "take out" ;' in source(ide, "words.lexc")
    assert "sacar" in column(panel.table, 0)
    assert ide.workbench.undo_edits()
    ide.settle()
    assert "sacar" not in column(panel.table, 0)


def test_a_word_gets_a_part_of_speech_that_the_grammar_lacks(ide):
    start(ide, LEXC)
    ide.action("Add Word").trigger()
    fill(ide, Lemma="ahora", Meaning="now")
    button = ide.widget("New Part of Speech")
    button.click()
    ide.wait(lambda: button.findChild(QMenu))
    menu = button.findChild(QMenu)
    offered = {action.text(): action for action in menu.actions()}
    assert "Noun" not in offered
    offered["Adverb"].trigger()
    menu.close()
    ide.apply_any_preview()
    classes = ide.widget("Classes")
    ide.wait(lambda: classes.currentItem() and classes.currentItem().text(0) == "Adverb")
    confirm(ide, "Add")
    assert re.search('ahora +Adverb "now" ;', source(ide, "words.lexc"))


def test_a_class_is_typed_into_the_grid(ide):
    start(ide, KIMMO)
    ide.action("Inflection Classes").trigger()
    ide.wait(ide.widget("Rows").isEnabled)
    fill(ide, Class_name="Strong", Rows="SG PL")
    grid = ide.widget("Endings")
    grid.setCurrentIndex(grid.model().index(1, 0))
    grid.edit(grid.currentIndex())
    ide.qtbot.keyClicks(ide.widget("Ending"), "en")
    fill(ide, Rows="SG DU")
    fill(ide, Rows="SG PL DU")
    ide.wait(lambda: {"cat", "caten"} <= shown(ide))
    assert column(grid, 0) == ["0", "0", "en"]
    confirm(ide, "Write Class")
    assert "\\lf +en\n\\lx Strong\n\\alt #\n\\gl +DU" in source(ide, "words.lex")
    assert "ALPHABET a c d g o s t + e n ; letters" in source(ide, "a.rul")


def test_the_table_filters_sorts_opens_edits_and_deletes(ide):
    panel = start(ide, LEXC)
    fill(ide, Filter_entries="verbs a")
    panel.table.sortByColumn(0, Qt.SortOrder.AscendingOrder)
    ide.wait(lambda: column(panel.table, 0) == ["hablar", "tocar"])
    panel.table.selectRow(0)
    ide.qtbot.keyClick(panel.table, Qt.Key.Key_Return)
    assert ide.opened[-1].line == 14
    ide.action("Edit Entry").trigger()
    ide.settle()
    ide.widget("Class").setCurrentText("Er")
    ide.wait(lambda: "habler" in shown(ide))
    confirm(ide, "Change")
    assert column(panel.table, 3) == ["Er", "Ar"]
    panel.table.selectAll()
    ide.action("Delete Entries").trigger()
    assert "- hablar:habl Er ;" in ide.answer_preview()
    ide.wait(lambda: ide.widget("Lexicon notice").isVisible())
    assert "LEXICON Verbs\ncomer:com Er ;" in source(ide, "words.lexc")


def test_far_rows_are_fetched_when_wanted(ide):
    words = "".join(f"w{number + 1112} # ;\n" for number in range(5000))
    panel = start(
        ide,
        {
            "lexide.toml": 'format = 1\n[[stage]]\ntool = "lexc"\nfiles = ["a.lexc"]\n',
            "a.lexc": f"LEXICON Root\n{words}",
        },
    )
    last = panel.rows.index(4999, 0)
    assert last.data() is None
    ide.wait(lambda: last.data() == "w6111")


def test_a_word_list_is_previewed_and_imported(ide):
    start(ide, LEXC)
    ide.write(
        {"list.csv": "Market words\n\nWord;Plural;Gloss\nflor;flores;flower\nmesa;mesas;table\n".encode("utf-16")}
    )
    ide.action("Import Word List").trigger()
    fill(ide, File="list.csv")
    ide.wait(ide.widget("Import").isEnabled)
    assert column(ide.widget("Word list"), 0) == [
        "flor in Nouns, class Consonant",
        "Left out. It is in the lexicon already.",
    ]
    confirm(ide, "Import")
    assert 'flor    Consonant "flower" ;' in source(ide, "words.lexc")


def test_a_dictionarys_labels_are_mapped_in_view_and_can_be_changed(ide):
    start(ide, LEXC)
    ide.write({"words.db": "\\lx cantar\n\\ps vt\n\\nt a\n\\xv b\n\\lx bailar\n\\ps vt\n\\lx sol\n\\ps thing\n"})
    ide.action("Import Word List").trigger()
    fill(ide, File="words.db")
    ide.wait(lambda: ide.widget("Import").isEnabled() and ide.widget("Labels").isVisible())
    labels, words = ide.widget("Labels"), ide.widget("Word list")
    assert (column(labels, 0), column(labels, 2)) == (["vt", "thing"], ["V", "Leave out"])
    assert column(words, 0)[2] == "Left out. The grammar has no part of speech like `thing`."
    assert words.window().width() < 1366
    assert words.columnWidth(0) < words.viewport().width()
    labels.clicked.emit(labels.model().index(1, 0))
    box = labels.indexWidget(labels.model().index(1, 2))
    box.setCurrentText("N")
    box.hidePopup()
    box.activated.emit(box.currentIndex())
    ide.wait(lambda: column(words, 0)[2] == "sol in Nouns, class Consonant")
    confirm(ide, "Import")
    assert {"sol     Consonant ;", "cantar:cant Ar ;"} <= set(source(ide, "words.lexc").split("\n"))


def test_a_click_on_a_heading_adds_a_column_of_forms(ide):
    start(ide, LEXC)
    ide.write({"words.db": "\\lx rosa\n\\ps n\n\\sg rosa\n\\many rosaes\n"})
    ide.action("Import Word List").trigger()
    fill(ide, File="words.db")
    words = ide.widget("Word list")
    ide.wait(lambda: column(words, 0) == ["rosa in Nouns, class Vowel"])
    words.horizontalHeader().sectionClicked.emit(4)
    menu = ide.widget("Column menu")
    next(each for each in menu.actions() if each.text() == "Other forms").trigger()
    menu.close()
    ide.wait(lambda: column(words, 0) == ["rosa in Nouns, class Consonant"])
    assert ide.widget("Other forms column").currentText() == "\\sg, \\many"


def test_a_sublexicon_is_added_and_a_continuation_dragged_to_it(ide):
    start(ide, LEXC)
    ide.action("Add Sublexicon").trigger()
    fill(ide, Sublexicon_name="Clitics")
    confirm(ide, "Add")
    canvas = ide.panel("Graph").canvas
    ide.wait(lambda: canvas.scene and {"Ar", "Clitics"} <= canvas.scene.boxes.keys() and ide.workbench.idle)
    canvas.fit()

    def point(key):
        return QPointF(canvas.scene.boxes[key].center() * canvas.camera.scale + canvas.camera.offset).toPoint()

    ide.qtbot.mousePress(canvas, Qt.MouseButton.LeftButton, pos=point("Ar"))
    ide.qtbot.mouseMove(canvas, point("Clitics"))
    ide.qtbot.mouseRelease(canvas, Qt.MouseButton.LeftButton, pos=point("Clitics"))
    ide.answer_preview()
    ide.wait(lambda: "+V+Sbjv:^e AfterAr ;\n\nLEXICON AfterAr\n# ;\nClitics ;\n" in source(ide, "words.lexc"))


def test_the_form_stays_open_for_more_words_and_writes_nothing_into_a_broken_grammar(ide):
    start(ide, LEXC)
    ide.action("Add Word").trigger()
    fill(ide, Lemma="flor", Other_forms="flores")
    ide.wait(ide.widget("Add and Continue").isEnabled)
    ide.widget("Add and Continue").click()
    ide.wait(lambda: not ide.widget("Lemma").text())
    ide.settle()
    fill(ide, Lemma="sol", Other_forms="soles")
    ide.wait(ide.widget("Add").isEnabled)
    ide.retype("rules.xfst", "regex", "regex [")
    ide.widget("Add").click()
    ide.wait(lambda: "has errors" in ide.widget("Add Word notice").text())
    assert ("flor " in source(ide, "words.lexc"), "sol " in source(ide, "words.lexc")) == (True, False)


def test_a_form_whose_preview_is_cancelled_writes_nothing_and_can_be_used_again(ide):
    start(ide, KIMMO)
    ide.action("Add Word").trigger()
    fill(ide, Lemma="zebu")
    for answer in ("Cancel", "Apply"):
        assert not ide.workbench.unsaved_texts()
        ide.wait(ide.widget("Add").isEnabled)
        ide.widget("Add").click()
        diff = ide.answer_preview(answer)
        assert "+ \\lf zebu" in diff
        assert "+ ALPHABET" in diff
    assert "zebu" in source(ide, "words.lex")


def test_f2_edits_an_entry_and_the_form_says_when_that_has_been_deleted(ide):
    panel = start(ide, LEXC)
    fill(ide, Filter_entries="mesa")
    ide.wait(lambda: panel.rows.rowCount() == 1 and panel.rows.row_at(0))
    panel.table.setCurrentIndex(panel.rows.index(0, 0))
    ide.qtbot.keyClick(panel.table, Qt.Key.Key_F2)
    ide.wait(ide.widget("Change").isEnabled)
    ide.retype("words.lexc", "mesa    Vowel ;", "")
    ide.wait(lambda: "has been deleted or changed" in ide.widget("Edit Entry notice").text())
    assert not ide.widget("Change").isEnabled()


def test_the_arabic_comma_separates_forms(ide):
    start(ide, LEXC)
    ide.action("Add Word").trigger()
    fill(ide, Lemma="cantar", Other_forms="canta،cante")
    ide.wait(ide.widget("Add").isEnabled)
    assert ide.widget("Classes").topLevelItem(0).text(1) == "✓ all"


def test_add_word_lets_each_further_stem_be_corrected(ide):
    start(ide, LATIN)
    ide.action("Add Word").trigger()
    fill(ide, Lemma="dux", Meaning="leader")
    ide.wait(lambda: "dugis" in shown(ide))
    stems = ide.widget("Further stems").model()
    assert [stems.index(0, at).data() for at in range(3)] == ["dug", "N Gen and 1 more", "Oblique"]
    stems.setData(stems.index(0, 0), "duc")
    ide.wait(lambda: "ducis" in shown(ide))
    confirm(ide, "Add")
    assert 'dux Nominative "leader" ;' in source(ide, "a.lexc")
    assert 'dux:duc Oblique "leader" ;' in source(ide, "a.lexc")
