"""The rule builder, the table editor, the manager and the palette, in the real window."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QApplication

from lexide.engine.project.templates import create_project, templates
from tests.gui.window.tutorial_steps import Journey

ONLY_PANELS = ()


def start(ide, template):
    create_project(templates()[template], ide.folder)
    ide.open({})
    return Journey(ide)


def unsaved(ide, name):
    return ide.workbench.unsaved_texts().get(ide.folder / name, "")


def test_a_rule_is_previewed_written_and_undone(ide):
    user = start(ide, "lexc-xfst")
    ide.action("Add Spelling Rule").trigger()
    user.fill("What changes", "s")
    user.fill("Into", "z")
    user.fill("After", "Vowl")
    ide.wait(lambda: "Did you mean `Vowel`" in ide.widget("Add Spelling Rule notice").text())
    assert not ide.widget("Add Rule").isEnabled()
    user.fill("After", "Vowel")
    ide.wait(lambda: "changes no word" in ide.widget("Effect of the rule").text())
    ide.widget("Add another place").click()
    user.fill("After 2", "g ^")
    ide.wait(lambda: user.cells("Before and after")[:1] == [["dog+N+Pl", "dog^s", "dogs", "dogz"]])
    assert ide.widget("Place in the order").currentText() == "1 of 2: before DropBoundary"
    user.press("Add Rule")
    assert 's -> z || Vowel _ , g "^" _ ;' in unsaved(ide, "rules.xfst")
    ide.editor.undo()
    assert not ide.workbench.unsaved_texts()


def test_a_rule_is_opened_changed_and_undone_in_one_step(ide):
    user = start(ide, "lexc-twolc")
    ide.action("Add Spelling Rule").trigger()
    for field, text in {"What changes": "s", "Into": "z", "After": "g ^"}.items():
        user.fill(field, text)
    user.press("Add Rule")
    ide.settle()
    added = unsaved(ide, "rules.twolc")
    ide.action("Change Spelling Rule").trigger()
    ide.wait(lambda: "Change a field" in ide.widget("Effect of the rule").text())
    assert [ide.widget(name).text() for name in ("What changes", "Into", "After")] == ["s", "z", "g ^"]
    assert not ide.widget("Change Rule").isEnabled()
    user.fill("Into", "x")
    ide.wait(lambda: user.cells("Before and after")[:1] == [["dog+N+Pl", "dog^s", "dogz", "dogx"]])
    user.press("Change Rule")
    assert unsaved(ide, "rules.twolc") == added.replace("s:z", "s:x").replace("becomes z", "becomes x")
    ide.editor.undo()
    assert unsaved(ide, "rules.twolc") == added
    ide.action("Add Spelling Rule").trigger()
    assert (ide.widget("What changes").text(), ide.widget("Add Rule").isVisible()) == ("", True)


def test_a_rule_that_the_form_cannot_hold_gets_a_reason(ide):
    start(ide, "lexc-xfst")
    ide.retype("rules.xfst", "-> 0", "@-> 0")
    ide.settle()
    with ide.answering("OK") as told:
        ide.action("Change Spelling Rule").trigger()
        ide.wait(lambda: told)
    assert told == ["The form cannot show this rule: it uses `@->`."]


def test_quick_edits_of_a_table_all_arrive(ide):
    user = start(ide, "pc-kimmo")
    ide.action("Add Spelling Rule").trigger()
    user.fill("Typed rule", "t:d => a _")
    user.press("Add Rule")
    ide.action("Edit State Tables").trigger()
    ide.wait(lambda: ide.widget("Automaton").scene)
    assert user.cells("State table")[2] == ["", "t:d", "a:a", "27 pairs", ""]
    model = ide.widget("State table").model()
    ide.widget("Add State").click()
    model.setData(model.index(4, 1), "3")
    model.setData(model.index(4, 0), Qt.CheckState.Unchecked, Qt.ItemDataRole.CheckStateRole)
    ide.wait(lambda: " 1: 0 2 1\n 2. 3 2 1\n 3: 0 2 1\n" in unsaved(ide, "rules.rul"))
    ide.wait(lambda: len(ide.widget("Automaton").scene.nodes) == 3)
    model.setData(model.index(3, 1), "9")
    ide.wait(lambda: "from 1 to 3" in ide.widget("State Tables notice").text())
    ide.qtbot.keyClick(ide.widget("State table"), Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    assert " 2: 3 2 1\n" in unsaved(ide, "rules.rul")


def test_a_kgen_file_is_compiled_beside_itself(ide):
    start(ide, "pc-kimmo")
    ide.write({"more.kgen": "PAIRS\na b\na b\nRULE a:b => b _\n"})
    ide.edit("more.kgen")
    ide.action("Compile KGEN File").trigger()
    ide.wait(lambda: 'RULE "a:b => b _" 2 3' in unsaved(ide, "more.rul"))


def test_the_palette_types_into_a_field_and_then_an_editor(ide):
    user = start(ide, "lexc-twolc")
    editor = ide.edit("rules.twolc")
    ide.action("Letters, Classes and Tags").trigger()
    field = ide.widget("Name to declare")
    ide.wait(field.hasFocus)
    ide.action("Special Letters").trigger()

    def click(group, letter):
        view = ide.widget(f"{group} letters")
        place = view.visualItemRect(view.findItems(letter, Qt.MatchFlag.MatchExactly)[0]).center()
        ide.qtbot.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=place)

    click("Consonants", "ŋ")
    assert field.text() == "ŋ"
    user.press("Add")
    assert "%^:0 ŋ ;" in unsaved(ide, "rules.twolc")
    ide.wait(ide.widget("Project letters").count)
    field.window().close()
    ide.window.activateWindow()
    editor.setFocus()
    ide.wait(editor.hasFocus)
    click("Project", "ŋ")
    assert unsaved(ide, "rules.twolc").count("ŋ") == 2


def test_removing_a_tag_in_use_asks_first(ide):
    user = start(ide, "lexc-twolc")
    ide.action("Letters, Classes and Tags").trigger()
    ide.widget("Kinds of declaration").setCurrentIndex(2)
    user.choose_row("Declarations", "+Pl")
    with ide.answering("Remove") as questions:
        user.press("Remove")
    assert "+Pl is in 1 of the entries" in questions[0]
    assert "Multichar_Symbols\n+N +Sg\n" in unsaved(ide, "lexicon.lexc")


def test_new_project_refuses_a_folder_that_has_one(ide):
    create_project(templates()["pc-kimmo"], ide.folder / "Ewe")
    user = Journey(ide)
    ide.action("New Project").trigger()
    user.fill("Location of the project", str(ide.folder))
    user.fill("Project name", "Ewe")
    assert "already has lexide.toml" in ide.widget("Where the project goes").text()
    assert not ide.widget("Create").isEnabled()


def test_a_table_with_its_headings_is_pasted_as_one_edit(ide):
    def paste(text):
        QApplication.clipboard().setText(text)
        ide.qtbot.keySequence(ide.widget("State table"), QKeySequence(QKeySequence.StandardKey.Paste))

    user = start(ide, "pc-kimmo")
    ide.action("Add Spelling Rule").trigger()
    user.fill("Typed rule", "t:d => a _")
    user.press("Add Rule")
    before = unsaved(ide, "rules.rul")
    ide.action("Edit State Tables").trigger()
    ide.wait(lambda: ide.widget("Automaton").scene)
    paste("\tt:x\n1:\t1")
    assert "no column `t:x`" in ide.widget("State Tables notice").text()
    paste("\ta\tt\t@\n\ta\td\t@\n1:\t2\t0\t1\n2:\t2\t3\t1\n3.\t2\t0\t0\n")
    ide.wait(lambda: " 1: 0 2 1\n 2: 3 2 1\n 3. 0 2 0\n" in unsaved(ide, "rules.rul"))
    assert ide.workbench.undo_edits() and unsaved(ide, "rules.rul") == before
