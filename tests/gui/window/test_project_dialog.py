import tomllib

from PySide6.QtWidgets import QCheckBox, QFileDialog

from lexide.window.project_dialog import ProjectDialog
from tests.gui.grammars import NOUNS, PROJECT
from tests.gui.window.cloned import CLONE, LEXC, analyses, choose
from tests.gui.window.trees import texts


def set_up(ide, files, project="."):
    ide.open(files, project)
    ide.action("Set Up Project").trigger()
    ide.wait(lambda: ide.window.findChild(ProjectDialog))
    ide.settle()


def save(ide):
    ide.widget("Save lexide.toml").click()
    ide.settle()
    return tomllib.loads((ide.folder / "lexide.toml").read_text())


def add_stage(ide, monkeypatch, title, name):
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: ([str(ide.folder / name)], ""))
    ide.action(title).trigger()
    ide.settle()
    ide.widget("Add files").click()


def test_cancelling_writes_nothing(ide):
    set_up(ide, {"nouns.lexc": NOUNS})
    ide.widget("Cancel").click()
    ide.settle()
    assert [path.name for path in ide.folder.iterdir()] == ["nouns.lexc"]


def test_a_setting_that_is_on_by_default_is_shown_as_on(ide):
    stages = '[[stage]]\ntool = "lexd"\nfiles = ["a.lexd"]\n'
    ide.open({"lexide.toml": stages, "a.lexd": "PATTERNS\n[cat]\n"})
    ide.action("Set Up Project").trigger()
    ide.wait(lambda: any(box.accessibleName() == "Combine marks" for box in ide.window.findChildren(QCheckBox)))
    assert (ide.widget("Combine marks").isChecked(), ide.widget("Plus tags").isChecked()) == (True, False)


def test_a_single_file_becomes_a_project(ide):
    set_up(ide, {"nouns.lexc": NOUNS}, "nouns.lexc")
    assert save(ide)["stage"] == [{"tool": "lexc", "files": ["nouns.lexc"]}]
    assert ide.engine.project == ide.folder


def test_stages_are_added_ordered_and_saved(ide, monkeypatch):
    set_up(ide, {"nouns.lexc": NOUNS, "rules.odd": "regex k -> c ;"})
    ide.action("PC-KIMMO").trigger()
    add_stage(ide, monkeypatch, "xfst or foma script", "rules.odd")
    for _ in range(2):
        ide.widget("Move stage up").click()
    assert ide.widget("Project notice").text() == "Stage 3 still needs its rules."
    assert not ide.widget("Save lexide.toml").isEnabled()
    ide.widget("Stages").setCurrentRow(2)
    ide.widget("Remove stage").click()
    assert save(ide)["stage"] == [{"tool": "xfst", "files": ["rules.odd"]}, {"tool": "lexc", "files": ["nouns.lexc"]}]
    assert ide.engine.report.project_file == ide.folder / "lexide.toml"


def test_targets_are_made_by_pointing_and_the_comments_stay(ide, monkeypatch):
    set_up(ide, {"lexide.toml": f"# Mine\n{PROJECT}", "nouns.lexc": LEXC, "relax.txt": "c (->) k ;\n"})
    ide.widget("Drop lines with").setText("Dir/RL, Err/Orth")
    add_stage(ide, monkeypatch, "Regular expression", "relax.txt")
    ide.widget("Stages and targets").setCurrentIndex(1)
    for _ in range(2):
        ide.widget("Add target").click()
    ide.settle()
    ide.widget("Target stages").setCurrentRow(1)
    ide.widget("Remove target stage").click()
    choose(ide, "Analyse with", "analyser")
    choose(ide, "Generate with", "generator")
    ide.widget("Target name").setText("analyser")
    assert ide.widget("Project notice").text() == "Two targets have the name `analyser`."
    ide.widget("Target name").setText("strict")
    contents = save(ide)
    assert (contents["analyze"], contents["generate"]) == ("analyser", "strict")
    assert [len(target["stages"]) for target in contents["target"]] == [2, 1]
    assert (ide.folder / "lexide.toml").read_text().startswith("# Mine\n")
    assert (analyses(ide, "kats"), analyses(ide, "oxes")) == (["cat+Pl"], [])


def test_a_new_target_starts_from_the_stages_of_the_selected_one(ide, monkeypatch):
    set_up(ide, {"lexide.toml": PROJECT, "nouns.lexc": LEXC, "relax.txt": "c (->) k ;\n"})
    add_stage(ide, monkeypatch, "Regular expression", "relax.txt")
    ide.widget("Stages and targets").setCurrentIndex(1)
    for _ in range(2):
        ide.widget("Add target").click()
    ide.settle()
    ide.widget("Target stages").setCurrentRow(1)
    ide.widget("Remove target stage").click()
    for selected in (1, 0):
        ide.widget("Targets").setCurrentRow(selected)
        ide.widget("Add target").click()
    assert [len(target["stages"]) for target in save(ide)["target"]] == [2, 1, 1, 2]


def test_a_stage_can_apply_on_the_analysis_side_or_be_united(ide, monkeypatch):
    set_up(ide, {"lexide.toml": PROJECT, "nouns.lexc": LEXC, "tags.txt": '"+Pl" -> "+Many" ;', "more.txt": "{yes} ;"})
    for name, join in (("tags.txt", "On the analysis side"), ("more.txt", "United with the stages before it")):
        add_stage(ide, monkeypatch, "Regular expression", name)
        choose(ide, "Applies", join)
    save(ide)
    assert (analyses(ide, "cats"), analyses(ide, "yes")) == (["cat+Many"], ["yes"])


def test_a_project_file_that_the_dialog_cannot_show_is_opened_at_its_error(ide):
    ide.open({"lexide.toml": PROJECT.replace('["nouns.lexc"]', "3"), "nouns.lexc": NOUNS})
    ide.edit("nouns.lexc")
    ide.action("Set Up Project").trigger()
    ide.settle()
    assert ide.window.findChild(ProjectDialog) is None
    assert (ide.editor.cursor_span().path.name, ide.editor.cursor_span().line) == ("lexide.toml", 6)


def test_a_builds_targets_are_shown_and_its_defaults_chosen(ide):
    set_up(ide, CLONE)
    assert texts(ide.widget("Stages of the target"), 1) == ["nouns.lexc:2", "relax.regex:1"]
    choose(ide, "Analyse with", "generator.hfst")
    assert "stage" not in save(ide)
    assert (ide.engine.report.targets.analysis, analyses(ide, "kats")) == ("generator.hfst", [])


def test_stages_written_out_from_a_build_answer_as_it_does(ide):
    set_up(ide, CLONE)
    ide.widget("Write the Stages by Hand").click()
    ide.settle()
    assert [stage.get("drop") for stage in save(ide)["stage"]] == [["Dir/RL"], None, ["Dir/LR"]]
    assert ide.engine.report.build_files == ()
    assert [analyses(ide, word) for word in ("kats", "oxen", "oxes")] == [["cat+Pl"], ["ox+Pl"], []]


def test_a_step_with_no_file_is_named_as_left_out(ide):
    makefile = CLONE["Makefile"].replace("hfst-regexp2fst -S $<", "echo 'c (->) k' | hfst-regexp2fst")
    set_up(ide, {**CLONE, "Makefile": makefile})
    ide.widget("Write the Stages by Hand").click()
    ide.settle()
    assert "1 step (relax" in ide.widget("Introduction").text()
    with ide.answering("Cancel") as questions:
        ide.widget("Save lexide.toml").click()
        ide.wait(lambda: questions)
    assert "the analyser would lose words, such as `kat" in questions[0]
    assert not (ide.folder / "lexide.toml").exists()


def test_a_target_with_errors_is_named_as_incomplete(ide):
    set_up(ide, {**CLONE, "spelling/relax.regex": "[ ;"})
    assert ide.widget("Target notice").text().startswith("analyser.hfst cannot be made.")
    ide.widget("Write the Stages by Hand").click()
    ide.settle()
    assert "`analyser.hfst` cannot be made" in ide.widget("Introduction").text()
