from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QTableWidget, QToolButton

from lexide.editors.workbench import WordQuery
from lexide.engine.model.cases import Mode
from lexide.views.word.reading_view import ReadingView
from tests.engine.services.trace.grammars import CASCADE, KIMMO, TWOLC, edited
from tests.gui.views.traces import cells, click, enter, last_opened


def test_a_word_is_analysed_as_it_is_typed_and_again_after_an_edit(ide):
    ide.open(KIMMO)
    enter(ide, "Word", "foxes")
    assert cells(ide, "Results") == [["fox+s", "FOX+PL"]]
    assert cells(ide, "Morphemes") == [["fox", "+s"], ["FOX", "+PL"], ["N", "PL"]]
    click(ide, "Morphemes", 1, 1)
    assert last_opened(ide) == "b.lex:21"
    ide.retype("b.lex", "FOX", "<b>vixen</b>")
    ide.settle()
    assert cells(ide, "Results") == [["fox+s", "<b>vixen</b>+PL"]]
    assert not ide.widget("Stale answers").isVisible()
    ide.retype("a.rul", "4 5", "4 6")
    ide.settle()
    assert ide.widget("Stale answers").isVisible()
    assert cells(ide, "Results") == [["fox+s", "<b>vixen</b>+PL"]]


def test_the_word_is_answered_before_the_other_target_compiles_and_taken_back_if_that_fails(ide):
    makefile = "all: analyser.hfst generator.hfst\nanalyser.hfst: a.lexc\n\thfst-lexc $< | hfst-invert -o $@\n"
    makefile += "generator.hfst: a.lexc b.lexc\n\tcat $^ | hfst-lexc -o $@\n"
    ide.open({"Makefile": makefile, "a.lexc": "LEXICON Root\nfeline:cat # ;\n", "b.lexc": "dog # ;\n"})
    enter(ide, "Word", "cat")
    seen = []
    ide.engine.first_answered.connect(lambda _: seen.append((ide.engine.compiling, cells(ide, "Results"))))
    ide.retype("a.lexc", "feline", "puss")
    ide.settle()
    assert seen == [(True, [["puss"]])]
    ide.retype("b.lexc", "dog", "< [ >")
    ide.retype("a.lexc", "puss", "tom")
    ide.settle()
    assert seen[-1] == (True, [["tom"]])
    assert cells(ide, "Results") == [["puss"]]
    assert ide.widget("Stale answers").isVisible()


def test_only_the_grammars_directions_are_offered(ide, qtbot):
    ide.open(KIMMO)
    assert cells(ide, "Direction") == [["Analyse"], ["Generate"], ["Synthesise"]]
    enter(ide, "Word", "FOX +PL")
    for _ in range(2):
        qtbot.keyClick(ide.widget("Direction"), Qt.Key.Key_Down)
    ide.settle()
    assert cells(ide, "Results") == [["foxes"]]
    ide.open({f"other/{name}": text for name, text in TWOLC.items()}, "other")
    assert cells(ide, "Direction") == [["Analyse"], ["Generate"]]
    assert (ide.widget("Word").text(), cells(ide, "Results")) == ("", [])


def test_the_tree_shows_features_and_opens_rules(ide, qtbot):
    ide.open(edited(KIMMO, "a.grm", "END", "RULE Word -> Stem PL\nRULE Stem -> N\nEND"))
    enter(ide, "Word", "foxes")
    assert ide.widget("Tree number").text() == "Tree 1 of 2"
    seen = {}
    for _ in range(2):
        (place,), *features = cells(ide, "Features")
        seen[place] = {text for (text,) in features}
        ide.widget("Next tree").click()
    assert seen["Word  a.grm:4"] >= {"head: [1]", "copy: [1]"}
    assert seen["Word  a.grm:8"] == {"cat: Word"}
    canvas = ide.widget("Word tree")
    qtbot.keyClick(canvas, Qt.Key.Key_Left)
    assert cells(ide, "Features")[0] == ["PL  b.lex:21"]
    qtbot.mouseDClick(canvas, Qt.MouseButton.LeftButton, pos=canvas.node_rect(0).center().toPoint())
    assert last_opened(ide) in ("a.grm:4", "a.grm:8")


def test_the_tree_in_its_own_window_follows_the_word(ide):
    ide.open(KIMMO)
    enter(ide, "Word", "foxes")
    ide.widget("Open the tree in a window").click()
    (larger,) = [each for each in ide.window.findChildren(ReadingView) if each.isWindow()]
    enter(ide, "Word", "cats")
    assert larger.isVisible()
    assert larger.findChild(QTableWidget).item(0, 0).text() == "cat"


def test_rejected_analyses_are_shown_apart_on_request(ide):
    ide.open(KIMMO)
    enter(ide, "Word", "tofus")
    assert (cells(ide, "Results"), cells(ide, "Rejected analyses")) == ([], [])
    assert "word grammar rejects" in ide.widget("Word notice").text()
    ide.widget("Rejected by the word grammar").click()
    ide.settle()
    assert (cells(ide, "Results"), cells(ide, "Rejected analyses")) == ([], [["tofu+s", "TOFU+PL"]])
    click(ide, "Objections", 0)
    assert last_opened(ide) == "a.grm:5"


def test_a_result_becomes_the_shared_query_and_opens_its_trace(ide, qtbot):
    ide.open(edited(TWOLC, "a.lexc", "spy Number ;", "kitty:cat Number ;"))
    ide.panel("Problems")
    enter(ide, "Word", "cats")
    assert cells(ide, "Results") == [["kitty+Pl", "0"], ["cat+Pl", "2"]]
    click(ide, "Results", 1)
    assert ide.workbench.query == WordQuery("cats", Mode.ANALYZE, "cat+Pl")
    qtbot.keyClick(ide.widget("Results"), Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert QApplication.clipboard().text() == "cat+Pl\t2"
    qtbot.keyClick(ide.widget("Results"), Qt.Key.Key_Return)
    ide.settle()
    assert ide.widget("Verdict").isVisible()
    assert ide.widget("Verdict").text() == "“cat+Pl” becomes “cats”."


def test_another_panels_query_is_shown_and_left_as_it_is(ide):
    ide.open(TWOLC)
    query = WordQuery("spy+Pl", Mode.GENERATE, "spys")
    ide.workbench.set_query(query)
    ide.settle()
    assert (ide.widget("Word").text(), ide.widget("Direction").currentText()) == ("spy+Pl", "Generate")
    assert (cells(ide, "Results"), ide.workbench.query) == ([["spies"]], query)


def test_a_generated_form_shows_its_morphemes_although_another_is_expected(ide):
    ide.open(CASCADE)
    ide.workbench.set_query(WordQuery("spy+Many", Mode.GENERATE, "spys"))
    ide.settle()
    assert ide.widget("Morphemes").isVisible()
    assert cells(ide, "Morphemes") == [["spy", ">s"], ["spy", "+Pl"], ["Nouns", "Number"]]
    click(ide, "Morphemes", 0, 0)
    assert (last_opened(ide), ide.workbench.query.form) == ("a.lexc:7", "spys")


def test_samples_history_and_the_shortcut(ide, qtbot):
    ide.open(TWOLC)
    (sample,) = cells(ide, "Sample words")[0]
    click(ide, "Sample words", 0)
    word = ide.widget("Word")
    assert word.text() == sample
    assert cells(ide, "Results")
    qtbot.keyClick(word, Qt.Key.Key_Return)
    enter(ide, "Word", "spi")
    qtbot.keyClick(word, Qt.Key.Key_Up)
    assert word.text() == sample
    qtbot.keyClick(word, Qt.Key.Key_Down)
    assert word.text() == "spi"
    ide.action("Look Up a Word").trigger()
    assert (ide.window.focusWidget(), word.selectedText()) == (word, "spi")


def test_an_input_for_the_other_direction_is_one_click_from_its_results(ide):
    ide.open(TWOLC)
    enter(ide, "Word", "fox+Pl")
    assert ide.widget("Try the other direction").text() == "Generate It"
    ide.widget("Try the other direction").click()
    ide.settle()
    assert cells(ide, "Results") == [["foxes"]]


def test_the_clear_button_goes_with_the_word_when_another_project_opens(ide):
    ide.open({"a/a.lexc": "LEXICON Root\ncat # ;\n", "b/b.lexc": "LEXICON Root\ndog # ;\n"}, "a")
    field = ide.panel("Word").focusProxy()
    field.setText("cat")
    ide.wait(field.findChild(QToolButton).isVisible)
    ide.open({}, "b")
    ide.wait(field.findChild(QToolButton).isHidden)
    assert field.text() == ""
