from pathlib import Path

from lexide.editors.line_marks import LineMark
from lexide.editors.workbench import WordQuery
from lexide.engine.base.diagnostics import Span
from lexide.engine.model.cases import Mode
from lexide.engine.services.diff.results import ChangeGroup, PairChange
from lexide.views.changes.changed_forms_page import _edit_row
from tests.gui.grammars import ANIMALS
from tests.gui.views.row_trees import click, shown
from tests.support import commit_files

FILES = {**ANIMALS, "a.gen.yaml": "Tests:\n  A:\n    cat+Pl: cats\n"}
PLURALS = [("cat+Pl", "lost cats; gained catz"), ("dog+Pl", "lost dogs; gained dogz")]


def changes(ide):
    ide.panel("Changes")
    return shown(ide.widget("Changed forms"))[1:]


def choose_baseline(ide, text):
    menu = ide.widget("Baseline").menu()
    menu.aboutToShow.emit()
    actions = [*menu.actions(), *menu.actions()[1].menu().actions()]
    next(action for action in actions if text in action.text()).trigger()


def margin(ide):
    marks = ide.workbench.documents.find(ide.folder / "nouns.lexc").changed_lines
    return {index + 1: marks.at(index) for index in range(20) if marks.at(index)}


def test_changes_since_opening_outlast_a_save_and_link_to_their_line_and_trace(ide):
    ide.open(ANIMALS)
    ide.retype("nouns.lexc", "+Pl:s", "+Pl:z")
    ide.action("Save").trigger()
    assert changes(ide) == PLURALS
    tree = ide.widget("Changed forms")
    heading = "2 lemmas: -s became -z (−2 +2)"
    assert shown(tree)[0] == (heading, "`+Pl:s` became `+Pl:z` in Noun")
    ide.wait(lambda: margin(ide) == {9: LineMark.CHANGED})
    click(ide, tree, heading, column=2)
    assert ide.opened[-1].line == 9
    click(ide, tree, "dog+Pl")
    assert ide.workbench.query == WordQuery("dog+Pl", Mode.GENERATE, "dogs")
    choose_baseline(ide, "Last Save")
    assert changes(ide) == []
    assert ide.widget("Changed forms notice").text().startswith("No change since the last save")
    assert "No change" not in ide.widget("Changed forms summary").text()
    ide.wait(lambda: not margin(ide))


def test_the_baseline_is_head_until_another_commit_is_chosen(ide):
    first = commit_files(ide.folder, {**ANIMALS, "nouns.lexc": ANIMALS["nouns.lexc"].replace("+Pl:s", "+Pl:z")})
    commit_files(ide.folder, ANIMALS)
    ide.open({"nouns.lexc": ANIMALS["nouns.lexc"].replace("dog Noun ;\n", "") + "! the end\n"})
    assert changes(ide) == [("dog+Pl", "lost dogs"), ("dog+Sg", "lost dog")]
    ide.edit("nouns.lexc")
    ide.wait(lambda: list(margin(ide).values()) == [LineMark.REMOVED_ABOVE, LineMark.ADDED])
    choose_baseline(ide, first[:7])
    assert ("cat+Pl", "lost catz; gained cats") in changes(ide)


def test_a_hidden_panel_stops_searching_and_begins_again_when_seen(ide):
    ide.open(ANIMALS)
    panel = ide.panel("Changes")
    ide.retype("nouns.lexc", "+Pl:s", "+Pl:z")
    ide.settle()
    page = ide.widget("Changed forms page")
    page.refresh()
    assert page.is_busy
    panel.set_on_screen(False)
    assert not page.is_busy and page.outdated
    panel.set_on_screen(True)
    ide.wait(lambda: not page.outdated)
    assert changes(ide) == PLURALS


def test_a_pin_is_there_when_the_project_is_opened_again(ide):
    ide.open(ANIMALS)
    ide.panel("Changes")
    ide.widget("Pin Baseline").click()
    ide.settle()
    ide.engine.open(None)
    ide.open({"nouns.lexc": ANIMALS["nouns.lexc"].replace("+Pl:s", "+Pl:z")})
    assert changes(ide) == PLURALS
    ide.widget("Unpin").click()
    assert changes(ide) == []


def test_untested_entries_link_to_their_lines_which_the_margin_marks(ide):
    ide.open(FILES)
    ide.panel("Changes")
    ide.widget("Changes pages").setCurrentIndex(1)
    ide.settle()
    tree = ide.widget("Untested rules and entries")
    assert shown(tree)[1:] == [("Root", "1 of 2 untested"), ("Noun", "1 of 2 untested")]
    click(ide, tree, "Root")
    click(ide, tree, "dog  → Noun")
    assert ide.editor.cursor_span().line == 5
    assert marked_lines(ide) == [5, 8]
    ide.retype("nouns.lexc", "LEXICON Noun", "\nLEXICON Noun")
    assert marked_lines(ide) == [5, 9]
    ide.retype("a.gen.yaml", "cats", "cats\n    dog+Pl: dogs")
    ide.settle()
    assert marked_lines(ide) == [9]
    ide.panel("Problems")
    ide.retype("a.gen.yaml", "dog+Pl: dogs", "dog+Sg: dog")
    ide.settle()
    assert marked_lines(ide) == []


def marked_lines(ide):
    document = ide.workbench.documents.find(ide.folder / "nouns.lexc")
    return [index + 1 for index in range(20) if document.untested.at(index)]


def test_the_row_of_an_edit_counts_the_words_of_every_target_and_says_once_that_there_may_be_more():
    effect, span = "at least 2 lemmas: forms lost", Span(Path("a.lexc"), 3)
    groups = [
        ChangeGroup(tuple(PairChange(False, "a", form) for form in forms), False, "an edit", span, effect, target)
        for target, forms in (("generator", "xy"), ("analyser", "yz"))
    ]
    assert _edit_row(groups, "", False).cells[:2] == (f"{effect} (−3 +0)", "an edit")
