"""What the window reads and writes: files outside the project, files that come and go, and outputs."""

import pytest
from PySide6.QtWidgets import QFileDialog, QMessageBox, QPushButton, QTreeView

import lexide
from lexide.engine.base.edits import EditSet, TextEdit
from tests.gui.views.traces import enter
from tests.support import make_link


def click(ide, text):
    ide.wait(lambda: buttons(ide, text))
    buttons(ide, text)[0].click()


def buttons(ide, text):
    return [each for each in ide.window.findChildren(QPushButton) if each.text() == text and each.isVisible()]


def test_the_banner_allows_a_file_and_the_dialog_revokes_it(ide):
    ide.open({"words.txt": "cat\n", "p/a.xfst": "read text ../words.txt\n"}, "p")
    assert str(ide.folder / "words.txt") in ide.widget("Banner text").text()
    assert not ide.engine.report.ok
    click(ide, "Allow Reading It")
    ide.wait(lambda: ide.engine.report.ok and ide.widget("Project banner").isHidden())
    ide.action("Allowed Files").trigger()
    ide.widget("Allowed files and folders").selectAll()
    click(ide, "Revoke")
    ide.wait(lambda: ide.engine.report and not ide.engine.report.ok)
    assert lexide.allow(ide.folder / "p") == ()


def test_several_files_are_named_before_they_are_allowed(ide):
    ide.open({"a.txt": "a\n", "b.txt": "b\n", "p/a.xfst": "read text ../a.txt\nread text ../b.txt\nunion\n"}, "p")
    with ide.answering("Allow") as questions:
        click(ide, "Allow Reading Them…")
    assert questions[0].split()[-2:] == [str(ide.folder / "a.txt"), str(ide.folder / "b.txt")]
    ide.wait(lambda: ide.engine.report.ok)


def test_consent_from_the_command_line_reaches_the_window(ide):
    ide.open({"words.txt": "cat\n", "p/a.xfst": "read text ../words.txt\n"}, "p")
    lexide.allow(ide.folder / "p", ide.folder / "words.txt")
    ide.wait(lambda: ide.engine.report.ok)


def test_a_new_file_in_a_folder_that_was_only_searched_is_compiled(ide):
    stage = '[[stage]]\ntool = "lexc"\nfiles = ["root.lexc", "stems/**/*.lexc"]\n'
    files = {"root.lexc": "LEXICON Root\n", "stems/a/a.lexc": "a # ;\n", "stems/b/c/notes.md": ""}
    ide.open(files | {"lexide.toml": stage})
    ide.write({"stems/b/c/new.lexc": "b # ;\n"})
    ide.wait(lambda: ide.folder / "stems/b/c/new.lexc" in ide.engine.report.read_files)


def test_an_edit_outside_the_project_is_asked_about(ide):
    ide.open({"w.lexc": "LEXICON Root\n", "p/a.xfst": "regex a ;\n"}, "p")
    make_link(link := ide.folder / "p/link.lexc", ide.folder / "w.lexc")
    edits = EditSet("Add", (TextEdit(link, 1, 1, "", "! "), TextEdit(ide.folder / "new.txt", 1, 1, "", "a")))
    with ide.answering("Cancel") as questions:
        assert not ide.workbench.apply_edits(edits)
    assert questions[0].split()[-2:] == [str(ide.folder / "w.lexc"), str(ide.folder / "new.txt")]
    assert not (ide.folder / "new.txt").exists() and not ide.workbench.unsaved_texts()
    with ide.answering("Change Them"):
        assert ide.workbench.apply_edits(edits)


@pytest.mark.parametrize("reader", ["a.xfst", "old/b.xfst"])
def test_no_dialog_saves_over_a_file_that_any_target_reads(ide, monkeypatch, reader):
    ide.open({"a.xfst": "read text a.txt\n", "a.txt": "a\n", reader: "read text words.txt\n", "words.txt": "cat\n"})
    source = ide.folder / "words.txt"
    graph = ide.panel("Graph")
    ide.wait(lambda: graph.diagram and graph.canvas.scene)
    graph.export_to(source, "dot")
    ide.edit("a.xfst")
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(source), ""))
    ide.action("Save As").trigger()
    ide.wait(lambda: len(ide.window.findChildren(QMessageBox)) == 2)
    assert all("project's own files" in box.text() for box in ide.window.findChildren(QMessageBox))
    assert source.read_text() == "cat\n"


def test_a_new_file_that_takes_over_a_name_is_compiled(ide):
    stage = '[[stage]]\ntool = "xfst"\nfiles = ["src/a.xfst"]\n'
    ide.open({"lexide.toml": stage, "src/a.xfst": "source parts/w.xfst", "parts/w.xfst": "regex a;", "src/parts/x": ""})
    ide.write({"src/parts/w.xfst": "regex b;"})
    ide.wait(lambda: ide.folder / "src/parts/w.xfst" in ide.engine.report.read_files)


@pytest.mark.parametrize("is_in_the_window", [True, False])
def test_no_word_of_a_revoked_file_is_left(ide, is_in_the_window):
    def rows():
        ide.panel("Word")
        enter(ide, "Word", "cat")
        views = ide.window.panel("Word").findChildren(QTreeView)
        return sum(view.model().rowCount() for view in views if view.isVisible())

    ide.write({"words.txt": "cat\n", "p/a.xfst": "read text ../words.txt\n"})
    lexide.allow(ide.folder / "p", ide.folder / "words.txt")
    ide.open({}, "p")
    ide.retype("p/a.xfst", "read text", "read  text")
    assert rows()
    if is_in_the_window:
        ide.action("Allowed Files").trigger()
        ide.widget("Allowed files and folders").selectAll()
        click(ide, "Revoke")
        click(ide, "Close")
    else:
        lexide.revoke(ide.folder / "p")
    ide.wait(lambda: ide.engine.report and not ide.engine.report.ok)
    assert not rows() and ide.engine.good_report is None
    assert ide.workbench.unsaved_texts() == {ide.folder / "p/a.xfst": "read  text ../words.txt\n"}
