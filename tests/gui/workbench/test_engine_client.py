import os

import psutil
import pytest

from lexide.engine.model.cases import Mode
from lexide.engine.worker.calls import PROGRESS
from lexide.engine.worker.messages import Priority
from lexide.views.problems.panel import ProblemsPanel
from lexide.workbench.worker_connection import Channel
from tests.gui.grammars import ANIMALS, NOUNS, PROJECT
from tests.gui.workbench import worker_tasks

ONLY_PANELS = (ProblemsPanel,)
EXPLODING = "regex [a|b]* a [a|b]^40 ;\n"
SCRIPTED = {"lexide.toml": '[[stage]]\ntool = "xfst"\nfiles = ["a.xfst"]\n', "a.xfst": "regex a:b ;\n"}


def answer(ide, request):
    got = []
    request.then(got.append, got.append)
    ide.wait(lambda: got)
    return got[0]


def analyses(ide, word):
    return answer(ide, ide.engine.call("test", worker_tasks.forms, Mode.ANALYZE, word))


def test_unsaved_text_is_compiled_and_discarding_it_undoes_that(ide):
    ide.open(ANIMALS)
    ide.retype("nouns.lexc", "cat", "cow")
    ide.settle()
    assert analyses(ide, "cows") == ["cow+Pl"]
    assert (ide.folder / "nouns.lexc").read_text() == NOUNS
    with ide.answering("Don't Save"):
        ide.action("Close File").trigger()
    ide.settle()
    assert (analyses(ide, "cows"), analyses(ide, "cats")) == ([], ["cat+Pl"])


def test_the_last_good_grammar_answers_while_the_text_is_broken(ide):
    ide.open(ANIMALS)
    assert not ide.widget("Stale mark").isVisible()
    ide.retype("nouns.lexc", "cat Noun ;", "cow < ;")
    ide.settle()
    assert not ide.engine.report.ok
    assert ide.widget("Stale mark").isVisible()
    assert analyses(ide, "cats") == ["cat+Pl"]
    ide.action("Undo").trigger()
    ide.settle()
    assert not ide.widget("Stale mark").isVisible()


@pytest.mark.parametrize(
    ("half_typed", "code"), [("cow < ;", "unclosed-expression"), ("cow Nou ;", "undefined-continuation")]
)
def test_new_problems_wait_for_a_pause_in_the_typing_and_answers_do_not(ide, half_typed, code):
    ide.open(ANIMALS)
    pause, shown = ide.engine._pause, []
    pause.setInterval(600_000)
    ide.engine.reported.connect(lambda report: shown.extend(each.code for each in report.diagnostics))
    ide.retype("nouns.lexc", "cat Noun ;", half_typed)
    ide.wait(lambda: ide.engine._at_pause)
    ide.retype("nouns.lexc", half_typed, "cow Noun ;")
    ide.wait(lambda: not ide.engine.compiling)
    assert (analyses(ide, "cows"), shown) == (["cow+Pl"], [])
    ide.retype("nouns.lexc", "cow Noun ;", half_typed)
    ide.wait(lambda: ide.engine._at_pause)
    assert not ide.engine.idle
    pause.start(0)
    ide.settle()
    assert code in shown


def test_a_question_waits_for_the_first_compilation(ide):
    ide.write(ANIMALS)
    ide.window.open_project(ide.folder)
    assert analyses(ide, "dogs") == ["dog+Pl"]


def test_a_question_fails_plainly_when_there_is_no_grammar(ide):
    ide.open({**ANIMALS, "nouns.lexc": "LEXICON Root\na < ;"})
    assert "no grammar" in analyses(ide, "a").message


def test_only_the_newest_question_on_a_channel_is_answered(ide):
    ide.open(ANIMALS)
    got = []
    for word in ("cat", "cats", "dogs"):
        ide.engine.call("test", worker_tasks.forms, Mode.ANALYZE, word).then(got.append)
    ide.settle()
    assert got == [["dog+Pl"]]


def test_edits_and_questions_get_through_during_a_long_question(ide):
    ide.open(ANIMALS)
    pid, steps = ide.engine.connection.pid, []
    long = ide.engine.call("long", worker_tasks.endless_question, PROGRESS).then(print, print, steps.append)
    ide.wait(lambda: steps)
    ide.retype("nouns.lexc", "cat", "cow")
    ide.wait(lambda: not ide.engine.compiling)
    assert analyses(ide, "cow") == ["cow+Sg"]
    assert long.pending
    long.cancel()
    assert analyses(ide, "dog") == ["dog+Sg"]
    assert ide.engine.connection.pid == pid


def test_an_urgent_long_question_does_not_wait_for_another(ide):
    ide.open(ANIMALS)
    endless = ide.engine.call("long", worker_tasks.endless_question, PROGRESS)
    ide.wait(lambda: endless.status)
    urgent = ide.engine.call(
        Channel("test", Priority.URGENT), worker_tasks.forms_with_progress, PROGRESS, Mode.ANALYZE, "cats"
    )
    assert answer(ide, urgent) == ["cat+Pl"]
    assert endless.pending


def test_a_long_call_gets_the_edit_made_just_before_it(ide):
    ide.open(ANIMALS)
    ide.retype("nouns.lexc", "cat", "cow")
    request = ide.workbench.switches.call("test", worker_tasks.forms_with_progress, PROGRESS, Mode.ANALYZE, "cows")
    assert answer(ide, request) == ["cow+Pl"]


def test_a_killed_worker_is_replaced_with_the_last_good_grammar_though_broken_text_was_saved(ide):
    ide.open(ANIMALS)
    ide.retype("nouns.lexc", "cat Noun ;", "cow < ;")
    ide.action("Save").trigger()
    ide.settle()
    psutil.Process(pid := ide.engine.connection.pid).kill()
    ide.wait(lambda: ide.engine.connection.pid != pid)
    assert "was replaced" in ide.widget("Message").text()
    assert analyses(ide, "cats") == ["cat+Pl"]
    assert ide.engine.stale


def test_an_edit_gets_past_a_compilation_that_will_not_stop(ide):
    ide.open(SCRIPTED)
    ide.retype("a.xfst", "regex a:b ;", EXPLODING)
    ide.wait(ide.widget("Cancel").isVisible)
    ide.retype("a.xfst", EXPLODING.strip(), "regex c:b ;")
    ide.settle()
    assert analyses(ide, "b") == ["c"]


def test_cancel_stops_a_compilation_and_the_last_good_grammar_comes_back(ide):
    ide.open(SCRIPTED)
    ide.retype("a.xfst", "regex a:b ;", EXPLODING)
    ide.wait(ide.widget("Cancel").isVisible)
    ide.widget("Cancel").click()
    assert ide.widget("Compiler status").text() == "Compiling was cancelled."
    assert analyses(ide, "b") == ["a"]
    assert ide.widget("Stale mark").isVisible()


def test_a_memory_limit_that_is_too_low_is_named_and_can_be_raised_from_the_editor(ide):
    ide.open({**ANIMALS, "lexide.toml": PROJECT + "[limits]\nmemory_megabytes = 3\n"})
    said = ide.engine.failure.message if ide.engine.failure else ide.engine.report.diagnostics[0].message
    assert "memory_megabytes = 3" in said
    ide.retype("lexide.toml", "= 3", "= 3000")
    ide.settle()
    assert analyses(ide, "cats") == ["cat+Pl"]


def test_a_worker_that_cannot_start_is_not_started_again_and_again(ide, monkeypatch):
    monkeypatch.setenv("PYTHONHASHSEED", "not a number")
    ide.open(ANIMALS)
    assert "stopped unexpectedly" in ide.widget("Compiler failure").text()
    assert ide.engine.connection.pid is None
    monkeypatch.delenv("PYTHONHASHSEED")
    ide.action("Compile Again").trigger()
    assert analyses(ide, "cats") == ["cat+Pl"]


def test_a_change_to_a_file_that_is_not_open_is_compiled(ide):
    project = PROJECT.replace('"nouns.lexc"', '"nouns.lexc", "more/*.lexc"')
    nouns = NOUNS + "LEXICON More\n"
    ide.open(
        {
            "lexide.toml": project,
            "nouns.lexc": nouns.replace("dog Noun", "More"),
            "more/a.lexc": "hen Noun ;\n",
        }
    )
    for name, animal in (("more/a.lexc", "goose"), ("more/b.lexc", "horse")):
        with ide.qtbot.waitSignal(ide.engine.grammar_changed, timeout=60_000):
            ide.write({name: f"{animal} Noun ;\n"})
        ide.settle()
        assert analyses(ide, animal) == [f"{animal}+Sg"]


def test_closing_the_window_ends_every_worker(ide):
    ide.open(ANIMALS)
    answer(ide, ide.workbench.job_worker("files").call("", os.getpid))
    pids = [ide.engine.connection.pid, ide.workbench.job_worker("files").pid]
    assert all(map(worker_tasks.is_alive, pids))
    ide.window.close()
    assert not any(map(worker_tasks.is_alive, pids))
