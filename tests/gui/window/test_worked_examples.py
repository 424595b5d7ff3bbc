"""The manual's menu paths exist, and its worked examples give what it says."""

import re
import shutil
import textwrap

from lexide.window.manual.pages import manual
from tests.gui.views.row_trees import shown
from tests.gui.views.traces import cells, enter
from tests.gui.window.tutorial_steps import Journey
from tests.test_docs import ROOT, read

MENU_PATH = re.compile(r"\*\*(\w+ > [^*]+)\*\*")


def menu_paths(menu, above=()):
    for action in menu.actions():
        path = (*above, action.iconText().rstrip("…"))
        yield " > ".join(path)
        if action.menu():
            yield from menu_paths(action.menu(), path)


def page(name):
    return " ".join(read(ROOT / "docs" / name).split())


def open_example(ide, name):
    shutil.copytree(ROOT / "lexide/resources/examples" / name, ide.folder, dirs_exist_ok=True)
    ide.open({})
    return Journey(ide)


def press(ide, name):
    ide.widget(name).click()
    ide.settle()


def test_every_menu_path_in_bold_is_in_the_window(ide):
    paths = set(menu_paths(ide.window.menuBar()))
    names = ["../README.md", *(each.name for each in manual().users_pages if "CHANGELOG" not in each.name)]
    named = [(name, path.rstrip("…")) for name in names for path in MENU_PATH.findall(page(name))]
    assert len(named) > 40
    assert [(name, path) for name, path in named if path not in paths] == []


def test_a_trace_a_missing_word_and_its_repair(ide):
    open_example(ide, "spanish-verbs")
    enter(ide, "Word", "empiezo")
    ide.panel("Trace")
    assert ide.widget("Verdict").text() in page("tracing.md")
    enter(ide, "Word", "bailamos")
    press(ide, "Why not?")
    assert cells(ide, "Reasons")[0][0] in page("explaining.md")
    enter(ide, "Expected form", "bailar+V+Pres+1Pl")
    assert "`bailar:bail`" in cells(ide, "Reasons")[0][0]
    ide.retype("spelling.xfst", "[ e | é", "[ é")
    enter(ide, "Word", "busque")
    press(ide, "Why not?")
    press(ide, "Repair the word")
    assert cells(ide, "Repairs")[0][0] == "Add `e` to the set `Front`. Mends 17, breaks 0."


def test_a_changed_ending_in_the_changes_and_in_the_tests(ide):
    open_example(ide, "spanish-verbs")
    ide.retype("verbs.lexc", "ábamos", "abamos")
    ide.panel("Changes")
    assert f'"{ide.widget("Changed forms summary").text()}"' in page("changes.md")
    assert shown(ide.widget("Changed forms"))[0][0] in page("changes.md")
    ide.action("Run All Tests").trigger()
    ide.settle()
    assert shown(ide.widget("Test results"))[0][1] in page("testing.md")


def test_a_new_word_gets_its_stem(ide):
    open_example(ide, "spanish-verbs").add_word("sacar", "saco, saque", "take out")
    (entry,) = (line for line in ide.edit("verbs.lexc").toPlainText().splitlines() if line.startswith("sacar"))
    assert " ".join(entry.split()) in page("lexicon-forms.md")


def test_an_optional_rule(ide):
    journey = open_example(ide, "swahili")
    ide.action("Add Spelling Rule").trigger()
    ide.settle()
    for name, text in (("What changes", "i"), ("After", "# n"), ("Before", "^ n a"), ("Rule name", "ShortNi")):
        journey.fill(name, text)
    ide.widget("Optional").click()
    ide.wait(lambda: ide.widget("Effect of the rule").text() == "The rule changes 17 words, and no other.")
    journey.press("Add Rule")
    (rule,) = re.findall("define ShortNi.*", ide.edit("spelling.xfst").toPlainText())
    assert rule in page("rule-forms.md")


def test_a_toolbox_file_is_imported(ide):
    journey = open_example(ide, "spanish-verbs")
    entries = read(ROOT / "docs/importing-a-dictionary.md").split("```")[1]
    ide.write({"verbs.db": textwrap.dedent(entries)})
    ide.action("Import Word List").trigger()
    journey.fill("File", str(ide.folder / "verbs.db"))
    journey.press("Import")
    lines = [line.split()[:2] for line in ide.edit("verbs.lexc").toPlainText().splitlines()]
    assert ["sacar:sa%{K%}", "AR"] in lines and ["bailar:bail", "AR"] in lines
