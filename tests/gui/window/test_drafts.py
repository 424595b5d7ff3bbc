"""No form loses what was typed without asking, and none asks when nothing was typed."""

import importlib
import re
import textwrap
from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QTextCursor
from PySide6.QtWidgets import QApplication, QDialog, QPushButton, QToolTip

import lexide
from lexide.engine.project.templates import WordStructure, create_project, templates
from lexide.engine.services.authoring.entry_proposals import EntryRequest
from lexide.views.extract.add_dialog import AddCandidatesDialog
from lexide.views.lexicon.panel import LexiconPanel
from lexide.workbench.form_dialog import FormDialog
from tests.engine.services.authoring.lexicon_projects import LEXC
from tests.gui.views.rule_steps import RuleSteps
from tests.gui.views.template_steps import TemplateJourney

ONLY_PANELS = (LexiconPanel,)
RULES = """\
define Vowel a | e | o ;
define Nasal m | n ;
define Hard "{K}" -> c ;
define Join "^" -> 0 ;
regex Hard .o. Join ;
"""
GUESSES = {"tests/guesses.tsv": "pan\tpanes\tN;Pl\t0.5\n"}


def start(ide, template=""):
    if template:
        create_project(templates()[template], ide.folder)
    words = {name: textwrap.dedent(text).lstrip("\n") for name, text in LEXC.items()}
    ide.open({} if template else words | {"rules.xfst": RULES} | GUESSES)
    return RuleSteps(ide)


def command(text):
    return lambda user: user.ide.action(text).trigger()


def typing(name, text="zz"):
    return lambda user: user.fill(name, text)


def in_cell(table, row, column, text):
    def type_there(user):
        view = user.ide.widget(table)
        user.ide.wait(lambda: view.model().rowCount() > row)
        view.setCurrentIndex(view.model().index(row, column))
        view.edit(view.currentIndex())
        editor = view.indexWidget(view.currentIndex())
        editor.selectAll()
        editor.insert(text)
        return editor

    return type_there


def edit_entry(user):
    user.ide.panel("Lexicon").table.selectRow(2)
    user.ide.widget("Edit the selected entry").click()


def rename(user):
    editor = user.ide.edit("rules.xfst")
    editor.find("Vowel")
    editor.moveCursor(QTextCursor.MoveOperation.Left)
    user.ide.action("Rename").trigger()


def add_candidates(user):
    AddCandidatesDialog(user.ide.window, user.ide.workbench, [EntryRequest("rosa", "Vowel", ("rosas",))]).open()


def paste_tables(user):
    user.ide.widget("Pasted tables").setPlainText("Lemma\tSg\tPl\nrosa\trosa\trosas")


# For each form: the template of its project, how it is opened, and how something is typed into it.
FORMS = {
    "AddCandidatesDialog": ("", add_candidates, in_cell("New entries", 0, 1, "rose")),
    "AddWordForm": ("", command("Add Word"), typing("Lemma")),
    "DeclarationsForm": ("", command("Letters, Classes and Tags"), typing("Name to declare")),
    "EntryForm": ("", edit_entry, typing("Gloss")),
    "ExportDialog": ("", command("Export Network"), typing("Export file")),
    "GuessReviewForm": ("", command("Review Guessed Forms"), lambda user: user.type_guess("pan", "N Pl", "pans")),
    "InflectionClassForm": ("", command("Inflection Classes"), typing("Rows")),
    "NewProjectDialog": ("", command("New Project"), typing("Project name")),
    "ParadigmsDialog": ("", command("New Project from Paradigms"), paste_tables),
    "ProjectDialog": ("", command("Set Up Project"), typing("Project name")),
    "RenameDialog": ("", rename, typing("New name")),
    "RuleBuilderForm": ("", command("Add Spelling Rule"), typing("After")),
    "StateTableForm": ("pc-kimmo", command("Edit State Tables"), in_cell("State table", 3, 1, "77")),
    "SublexiconForm": ("", command("Add Sublexicon"), typing("Sublexicon name")),
    "TablesImportForm": ("", command("Import Paradigm Tables"), paste_tables),
    "WordListImportForm": ("", command("Import Word List"), typing("File")),
    "WordTemplatesForm": ("lexd", command("Word Templates"), typing("Part of speech")),
}
BASE_CLASSES = {"FormDialog", "LexiconFormDialog", "RuleFormDialog"}
ONLY_FOR_CHOOSING = {
    "AllowedFilesDialog",
    "ClassPicker",
    "ContinuationForm",
    "EditPreviewDialog",
    "EncodingDialog",
    "RuleListForm",
    "_MessageBox",
}


def subclasses(base):
    return {each for child in base.__subclasses__() for each in (child, *subclasses(child))}


def test_every_dialog_is_listed_here():
    package = Path(lexide.__file__).parent
    for path in package.rglob("*.py"):
        if re.search(r"^class .*(Dialog|Form)", path.read_text(encoding="utf-8"), re.MULTILINE):
            importlib.import_module(".".join(path.relative_to(package.parent).with_suffix("").parts))
    found = {each.__name__: each for each in subclasses(QDialog) if each.__module__.startswith("lexide.")}
    assert set(found) == set(FORMS) | BASE_CLASSES | ONLY_FOR_CHOOSING
    assert all(issubclass(found[name], FormDialog) for name in FORMS)


def show(user, name):
    def shown():
        forms = user.ide.window.findChildren(FormDialog)
        return next((each for each in forms if type(each).__name__ == name and each.isVisible()), None)

    FORMS[name][1](user)
    user.ide.wait(shown)
    user.ide.settle()
    return shown()


@pytest.mark.parametrize("name", FORMS)
def test_a_form_asks_before_it_loses_typing_and_only_then(ide, name, tmp_path_factory):
    template, _, type_something = FORMS[name]
    user = start(ide, template)
    form = show(user, name)
    assert not form.has_draft
    assert form.close()
    ide.qtbot.wait(1)

    form, other = show(user, name), tmp_path_factory.mktemp("other")
    type_something(user)
    ide.engine.compile_now()
    ide.settle()
    (cancel,) = (each for each in form.findChildren(QPushButton) if each.text() in ("Cancel", "Close"))
    routes = [cancel.click, form.close, ide.window.projects.close, ide.window.close]
    routes += [lambda: ide.window.open_project(other), lambda: ide.qtbot.keyClick(form, Qt.Key.Key_Escape)]
    for leave in routes[: 1 if name == "StateTableForm" else None]:  # its cell is written once the question is shown
        assert form.has_draft
        with ide.answering("Cancel") as questions:
            leave()
        assert (form.isVisible(), ide.engine.project, len(questions)) == (True, ide.folder, 1)
    if form.has_draft:
        with ide.answering("Discard") as questions:
            ide.window.projects.close()
        assert (ide.engine.project, len(questions)) == (None, 1)


def test_a_draft_stays_if_closing_the_project_is_given_up_at_a_later_question(ide, monkeypatch):
    user = start(ide)
    form = show(user, "AddWordForm")
    user.fill("Lemma", "rosa")
    monkeypatch.setattr(ide.window.files, "confirm_unsaved_changes", lambda documents: False)
    with ide.answering("Discard"):
        ide.window.projects.close()
    assert form.isVisible() and ide.widget("Lemma").text() == "rosa"


def test_each_class_keeps_its_draft_until_it_is_written(ide):
    user = start(ide)
    form = show(user, "InflectionClassForm")
    user.fill("Class name", "Dual")
    user.fill("Part of speech", "N")
    user.fill("Rows", "Du")
    in_cell("Endings", 0, 0, "ai")(user)
    for name, row in (("Vowel", 1), ("Consonant", None), ("Vowel", None)):
        user.choose("Class to edit", name)
        ide.wait(lambda name=name: ide.widget("Class name").text() == name)
        if row:
            in_cell("Endings", row, 0, "i")(user)
    assert user.cells("Endings") == [["0"], ["i"]]
    with ide.answering("Cancel") as questions:
        form.close()
    assert "Vowel" in questions[0] and "a new class" in questions[0] and "Consonant" not in questions[0]
    user.press("Write Class")
    assert (form.isVisible(), ide.widget("Class name").text(), user.cells("Endings")) == (True, "Dual", [["ai"]])
    with ide.qtbot.waitSignal(form.accepted):
        user.press("Write Class")
    text = ide.workbench.unsaved_texts()[ide.folder / "words.lexc"]
    assert "+N+Pl:^i #" in text and "+N+Du:^ai #" in text


def test_a_new_rule_waits_while_an_old_one_is_changed(ide):
    user = start(ide)
    user.open_form("Epenthesis")
    user.fill("Inserted letter", "e")
    user.open_in_list("Hard")
    user.press("Change the chosen rule")
    ide.wait(lambda: ide.widget("Into").text() == "c")
    assert ide.widget("Inserted letter").text() == ""
    user.fill("Into", "k")
    ide.action("Add Spelling Rule").trigger()
    assert (ide.widget("Inserted letter").text(), ide.widget("Into").text()) == ("e", "")
    user.press("Change the chosen rule")
    ide.wait(lambda: ide.widget("Into").text() == "k")
    user.press("Change Rule")
    assert "-> k" in ide.workbench.unsaved_texts()[ide.folder / "rules.xfst"]
    assert ide.widget("Inserted letter").isVisible() and ide.widget("Inserted letter").text() == "e"


def test_declarations_keep_their_drafts_through_tabs_rows_and_compilations(ide):
    user = start(ide)
    show(user, "DeclarationsForm")
    tabs, name, members = map(ide.widget, ("Kinds of declaration", "Name to declare", "Letters of the class"))
    tabs.setCurrentIndex(2)
    user.fill("Name to declare", "+Du")
    user.choose_row("Declarations", "+Pl")
    assert name.text() == "+Du" and not ide.widget("Change").isEnabled()
    tabs.setCurrentIndex(1)
    user.choose_row("Declarations", "Vowel")
    user.fill("Letters of the class", "a e i o")
    user.choose_row("Declarations", "Nasal")
    assert members.text() == "m n"
    user.choose_row("Declarations", "Vowel")
    ide.retype("rules.xfst", "m | n", "m | n | ñ")
    ide.wait(lambda: "m n ñ" in [row[1] for row in user.cells("Declarations")])
    user.press("Change")
    assert "a | e | o | i" in ide.workbench.unsaved_texts()[ide.folder / "rules.xfst"]
    tabs.setCurrentIndex(2)
    assert name.text() == "+Du"


def test_a_template_keeps_its_draft_while_another_is_looked_at(ide):
    create_project(templates()["lexd"].with_samples([WordStructure.SUFFIXES]), ide.folder)
    ide.open({})
    user = RuleSteps(ide)
    show(user, "WordTemplatesForm")
    first = ide.widget("Template").currentText()
    user.choose("Template", "A new template")
    TemplateJourney(ide).name("Adverb", "adv")
    TemplateJourney(ide).paste("soon")
    user.choose("Template", first)
    assert ide.widget("Template name").text() == first
    user.choose("Template", "A new template")
    assert (ide.widget("Template name").text(), user.cells("Affixes and stems")[0][0]) == ("Adverb", "soon")


def test_a_corrected_entry_outlasts_another_class_and_a_compilation(ide):
    user = start(ide)
    show(user, "AddWordForm")
    user.fill("Lemma", "rosa")
    user.choose_row("Classes", "Vowel")
    user.fill("Lexical form", "roza")
    user.choose_row("Classes", "Consonant")
    assert ide.widget("Lexical form").text() == "rosa"
    user.choose_row("Classes", "Vowel")
    ide.retype("words.lexc", "mesa", "misa")
    ide.wait(lambda: any("misa" in row[3] for row in user.cells("Classes")))
    assert ide.widget("Lexical form").text() == "roza"


def test_a_half_typed_cell_outlasts_a_compilation(ide):
    user = start(ide, "pc-kimmo")
    show(user, "StateTableForm")
    editor = in_cell("State table", 3, 1, "77")(user)
    ide.engine.compile_now()
    ide.settle()
    assert editor.text() == "77"


def test_a_half_typed_form_outlasts_a_new_paradigm_and_takes_no_table(ide):
    user = start(ide)
    show(user, "InflectionClassForm")
    user.choose("Class to edit", "Vowel")
    view = ide.widget("Preview")
    ide.wait(lambda: any(box.cell for box in view.table_model.boxes.values()))
    box = next(box for box in view.table_model.boxes.values() if box.cell)
    in_cell("Preview", box.row, box.column, "casae")(user)
    with ide.qtbot.waitSignal(view.table_model.modelReset, timeout=60_000):
        ide.retype("words.lexc", "mesa", "misa")
    editor = view.indexWidget(view.currentIndex())
    QApplication.clipboard().setText("Sg\tPl\ncasa\tcasae")
    ide.qtbot.keySequence(editor, QKeySequence(QKeySequence.StandardKey.Paste))
    assert editor.text() == "casae"
    assert "Import Paradigm Tables" in QToolTip.text()
