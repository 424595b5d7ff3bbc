import subprocess
import sys
import time

import psutil
import pytest
from PySide6.QtWidgets import QApplication, QDialog, QPushButton

from lexide.engine.base.encodings import likely_encodings
from lexide.engine.base.sources import fingerprint
from lexide.engine.base.user_folders import user_folder
from lexide.views.build_log.panel import BuildLogPanel
from lexide.window.autosaver import recovery_folder
from tests.gui.workbench.worker_tasks import is_alive

ONLY_PANELS = (BuildLogPanel,)
SAVED = "LEXICON Root\r\ncat # ;\r\n"
FILES = {
    "lexide.toml": '# Mine\nname = "A"\n\n[[stage]]\ntool = "lexc"\nfiles = ["a.lexc"]\n',
    "a.lexc": SAVED,
}
TYPIST = """
import sys
from pathlib import Path
from PySide6.QtWidgets import QApplication
from lexide.window.main_window import MainWindow

application = QApplication([])
window = MainWindow(())
window.open_project(Path(sys.argv[1]))
window.workbench.open_file(Path(sys.argv[1], "a.lexc"))
window.area.editor.source_document.buffer.finish()
window.area.editor.appendPlainText("\\U0001e900\\u00a0x # ;")
print(window.workbench.engine.connection.pid, flush=True)
application.exec()
"""


def copies():
    return list(recovery_folder().glob("*/*.recovery"))


def leave_copy(ide, name="a.lexc", base=SAVED, version=1):
    """A recovery file as format 1 has it, written out so that this test holds the format still."""
    folder = recovery_folder() / "earlier"
    folder.mkdir(parents=True)
    path, digest = ide.folder / name, fingerprint(base.encode())
    header = f'{{"format": {version}, "path": "{path}", "project": "{ide.folder}", "base": "{digest}"}}'
    (folder / "a.recovery").write_text(f"{header}\nLEXICON Root\ndög # ;\n", encoding="utf-8")


def test_edits_come_back_after_the_window_is_killed(ide):
    ide.write(FILES)
    with subprocess.Popen([sys.executable, "-c", TYPIST, ide.folder], stdout=subprocess.PIPE) as other:
        try:
            worker = int(other.stdout.readline())
            ide.wait(copies)
            ide.window.recovery.offer()  # that window is alive, so there is nothing to ask
        finally:
            other.kill()
    ide.wait(lambda: not is_alive(worker))
    with ide.answering("Recover") as questions:
        ide.window.recovery.offer()
    assert "a.lexc" in questions[0]
    assert ide.engine.project == ide.folder
    assert ide.editor.source_document.text() == "LEXICON Root\ncat # ;\n\n\U0001e900\xa0x # ;"
    assert (ide.folder / "a.lexc").read_bytes() == SAVED.encode()
    assert len(copies()) == 1  # the text is still unsaved, and now this window's to keep
    ide.action("Save").trigger()
    ide.wait(lambda: not copies())
    assert (ide.folder / "a.lexc").read_bytes().decode() == SAVED + "\r\n\U0001e900\xa0x # ;"


@pytest.mark.parametrize(("answer", "left"), [("Discard", 0), ("Ask Next Time", 1)])
def test_copies_are_deleted_only_on_request(ide, answer, left):
    ide.write(FILES)
    leave_copy(ide)
    with ide.answering(answer):
        ide.window.recovery.offer()
    assert (len(copies()), ide.engine.project) == (left, None)


def test_a_file_that_has_changed_since_is_shown_as_a_conflict(ide):
    ide.write(FILES)
    leave_copy(ide, base="older")
    with ide.answering("Recover"):
        ide.window.recovery.offer()
    assert "dög" in ide.editor.toPlainText()
    assert "Another program" in ide.widget("File notice").text()
    ide.editor.undo()
    assert "cat" in ide.editor.toPlainText()


def test_text_whose_file_has_gone_is_put_in_a_new_one(ide):
    ide.write(FILES)
    leave_copy(ide, "gone.lexc")
    with ide.answering("Recover"):
        ide.window.recovery.offer()
    (copy,) = (user_folder("data") / "recovered").iterdir()
    assert copy.read_text(encoding="utf-8") == "LEXICON Root\ndög # ;\n"


def test_a_newer_format_is_left_alone(ide):
    leave_copy(ide, version=2)
    ide.window.recovery.offer()
    assert len(copies()) == 1


def test_giving_up_changes_on_closing_leaves_no_copy(ide):
    ide.open(FILES)
    ide.retype("a.lexc", "cat", "dog")
    ide.wait(copies)
    with ide.answering("Don't Save"):
        ide.window.close()
    assert list(recovery_folder().iterdir()) == []


def test_a_worker_killed_in_a_build_is_replaced_and_the_step_is_named(ide):
    stems = "".join(f"{number * 7919:x}q # ;\n" for number in range(60_000))
    ide.open(FILES | {"a.lexc": f"LEXICON Root\n{stems}"})
    messages = []
    ide.workbench.message_shown.connect(lambda text, _: messages.append(text))
    requests = []
    ide.workbench.progress_watched.connect(lambda request, _: requests.append(request))
    ide.action("Build").trigger()
    deadline = time.monotonic() + 60
    while requests[0].status is None and time.monotonic() < deadline:
        QApplication.processEvents()
    psutil.Process(ide.workbench.job_worker("build").pid).kill()
    ide.wait(lambda: any("stopped unexpectedly during the step" in text for text in messages))
    ide.action("Build").trigger()
    ide.wait(lambda: any(text.startswith("Built in") for text in messages))


def test_an_encoding_is_chosen_from_a_preview(ide):
    ide.open(FILES | {"a.lexc": "LEXICON Root\nisä # ;\npöytä # ;\n".encode("cp437")})
    ide.edit("a.lexc")
    (button,) = (each for each in ide.area.page.findChildren(QPushButton) if each.isVisible())
    button.click()
    ide.wait(lambda: ide.window.findChild(QDialog))
    assert "3  pöytä # ;" in ide.widget("Encoding preview").toPlainText()
    ide.window.findChild(QDialog).accept()
    ide.settle()
    assert ide.engine.report.ok
    expected = FILES["lexide.toml"].replace('"A"\n', '"A"\nformat = 2\n') + '\n[encodings]\n"a.lexc" = "cp437"\n'
    assert (ide.folder / "lexide.toml").read_text() == expected


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("isä pöytä hyvä", "cp437"),
        ("isä pöytä café", "cp1252"),
        ("isä pöytä café garçon", "mac-roman"),
        ("Хараа багш эгч модон", "cp1251"),
        ("Хараа багш эгч модон", "cp866"),
        ("Łódź żółty część mąż", "cp1250"),
        ("isä", "utf-16-le"),
    ],
)
def test_the_right_reading_is_among_the_first_three(text, encoding):
    assert ((1, text),) in [reading.sample for reading in likely_encodings(text.encode(encoding))[:3]]
