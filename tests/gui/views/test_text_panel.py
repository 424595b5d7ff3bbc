import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QFileDialog, QMenu

from lexide.editors.workbench import WordQuery
from lexide.views.text.interlinear_view import Place

LEXC = """
Multichar_Symbols +N +V +Pl +3Sg
LEXICON Root
cat Noun ;
dog Noun ;
fish Noun ;
fish Verb ;
and # ;
ad% hoc # ;
LEXICON Noun
+N:0 # ;
+N+Pl:s # ;
LEXICON Verb
+V+3Sg:s # ;
"""
FILES = {"lexide.toml": '[[stage]]\ntool = "lexc"\nfiles = ["a.lexc"]\n', "a.lexc": LEXC}


def open_text(ide, monkeypatch, text):
    ide.open({**FILES, "story.txt": text})
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(ide.folder / "story.txt"), ""))
    ide.action("Gloss a Text").trigger()
    ide.wait(lambda: ide.widget("Coverage").text())
    return ide.widget("Glossed text")


def glosses(ide):
    view = ide.widget("Glossed text")
    ide.settle()
    ide.wait(lambda: not view.missing())
    return [" ".join(column.token.gloss for column in each.columns()) for each in view.shown_sentences()]


def listed(ide):
    ide.settle()
    model = ide.widget("Unknown words").model()
    return [(model.index(row, 0).data(), model.index(row, 1).data()) for row in range(model.rowCount())]


def menu_of(ide, place, button=Qt.MouseButton.LeftButton):
    glosses(ide)
    view = ide.widget("Glossed text")
    ide.qtbot.mouseClick(view.viewport(), button, pos=view.point_of(place))
    ide.wait(lambda: any(menu.isVisible() for menu in ide.window.findChildren(QMenu)))
    return next(menu for menu in ide.window.findChildren(QMenu) if menu.isVisible())


def pick(menu, text, submenu=""):
    owner = next(each.menu() for each in menu.actions() if each.text() == submenu) if submenu else menu
    action = next(each for each in owner.actions() if text in each.text().replace("&", ""))
    menu.hide()
    action.trigger()


def test_unknown_words_are_grouped_and_go_once_added(ide, monkeypatch):
    open_text(ide, monkeypatch, "Cats, hens, cows and a cow. Cows!")
    assert glosses(ide) == ["cat-PL ??? ??? and ??? ???", "???"]
    assert listed(ide) == [("cow: cows, cow", "3"), ("a", "1"), ("hen: hens", "1")]
    tree = ide.widget("Unknown words")
    ide.qtbot.mouseClick(
        tree.viewport(), Qt.MouseButton.LeftButton, pos=tree.visualRect(tree.model().index(0, 2)).center()
    )
    assert (ide.widget("Lemma").text(), ide.widget("Other forms").text()) == ("cow", "cows")
    ide.wait(ide.widget("Add").isEnabled)
    ide.widget("Add").click()
    ide.wait(lambda: ide.widget("Coverage").text().startswith("Tokens 71.4% (5 of 7)"))
    assert glosses(ide) == ["cat-PL ??? cow-PL and ??? cow", "cow-PL"]


def test_choices_and_the_text_outlast_edits_and_reopening(ide, monkeypatch):
    open_text(ide, monkeypatch, "fishs fishs fishs hen")
    before = sorted(ide.folder.rglob("*"))
    pick(menu_of(ide, Place(0, 0)), "fish-3SG", "Choose &Everywhere")
    assert glosses(ide) == ["fish-3SG fish-3SG fish-3SG ???"]
    pick(menu_of(ide, Place(0, 6)), "fish-PL")
    pick(menu_of(ide, Place(0, 18)), "Ignore")
    ide.wait(lambda: not listed(ide))
    assert ide.widget("Coverage").text().startswith("Tokens 75.0% (3 of 4)")
    assert sorted(ide.folder.rglob("*")) == before
    (ide.folder / "story.txt").unlink()
    ide.engine.open(None)
    assert not ide.widget("Glossed text").sentences
    ide.open({**FILES, "a.lexc": LEXC.replace("cat", "owl")})
    ide.panel("Text")
    ide.wait(lambda: ide.widget("Coverage").text())
    assert (glosses(ide), listed(ide)) == (["fish-3SG fish-PL fish-3SG ???"], [])


def test_a_word_leads_to_its_trace(ide, monkeypatch):
    open_text(ide, monkeypatch, "Fishs")
    pick(menu_of(ide, Place(0, 0)), "Trace")
    assert ide.workbench.query == WordQuery("fishs", form="fish+N+Pl")
    ide.wait(ide.widget("Trace panel").isVisible)


def test_a_sentence_in_the_word_panel_is_added_to_the_text(ide, monkeypatch):
    view = open_text(ide, monkeypatch, "cat")
    for typed, panel in (
        ("ad hoc", "Trace"),
        ("dogs and cats", "Text"),
        ("ad hoc", "Trace"),
        ("dogs and cats", "Text"),
    ):
        ide.widget("Word").setText(typed)
        ide.qtbot.keyClick(ide.widget("Word"), Qt.Key.Key_Return)
        ide.wait(lambda panel=panel: ide.widget(f"{panel} panel").on_screen)
    assert [sentence.text for sentence in view.sentences] == ["cat", "dogs and cats"]


def test_a_typed_text_is_not_replaced_without_asking(ide, monkeypatch):
    view = open_text(ide, monkeypatch, "cat")
    ide.widget("Edit the text").click()
    ide.widget("Text to gloss").setPlainText("dogs")
    with ide.answering("Cancel"):
        ide.action("Gloss a Text").trigger()
    assert [sentence.text for sentence in view.sentences] == ["dogs"]


def test_only_what_shows_of_a_long_text_is_glossed(ide, monkeypatch):
    view = open_text(ide, monkeypatch, "Cats and dogs.\n" * 30_000 + "The end.")
    assert ide.widget("Coverage").text().startswith("Tokens 99.9% (90,000 of 90,002)")
    assert 0 < len(glosses(ide)) < 20
    ide.qtbot.keyClick(view, Qt.Key.Key_End)
    assert glosses(ide)[-1] == "??? ???"


@pytest.mark.parametrize(("name", "expected"), [("out", "cat-PL"), ("out.conllu", "MGloss=cat-PL|MSeg=cat-s")])
def test_copy_and_export(ide, monkeypatch, name, expected):
    view = open_text(ide, monkeypatch, "cats\ndogs")
    glosses(ide)
    view.go_to(Place(1, 0))
    QApplication.clipboard().clear()
    ide.qtbot.keyClick(view, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    ide.wait(QApplication.clipboard().text)
    assert QApplication.clipboard().text() == "dogs\ndog-s\ndog-PL\n"
    QApplication.clipboard().clear()
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(ide.folder / name), "Plain Text (*.txt)"))
    ide.widget("Copy or export the glosses").click()
    pick(ide.widget("Text exports"), "Export")
    ide.wait(lambda: list(ide.folder.glob("out.*")))
    assert expected in next(ide.folder.glob("out.*")).read_text()
