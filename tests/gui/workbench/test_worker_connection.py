import itertools
import operator
import os
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from lexide.engine.worker.calls import PROGRESS, in_worker, kept
from lexide.engine.worker.process import WorkerProcess
from lexide.workbench import worker_connection
from lexide.workbench.worker_connection import Channel, WorkerConnection
from tests.gui.workbench import worker_tasks
from tests.gui.workbench.worker_tasks import is_alive


@pytest.fixture
def worker(qapp):
    made = WorkerConnection()
    yield made
    made.close()


def outcome(qtbot, request):
    """The answer to a request, or its failure."""
    got = []
    request.then(got.append, got.append)
    qtbot.waitUntil(lambda: bool(got), timeout=60_000)
    return got[0]


def start(qtbot, worker, task, channel=""):
    request = worker.call(channel, task, PROGRESS)
    qtbot.waitUntil(lambda: bool(request.status), timeout=60_000)
    return request


def test_a_job_runs_in_another_process(qtbot, worker):
    assert worker.pid is None
    assert outcome(qtbot, worker.call("", os.getpid)) == worker.pid != os.getpid()


def test_printing_does_not_damage_the_pipe(qtbot, worker):
    assert outcome(qtbot, worker.call("", os.write, 1, b"noise")) == 5


def test_state_lasts_as_long_as_the_process(qtbot):
    worker = WorkerConnection()
    assert [outcome(qtbot, worker.call("", next, kept(itertools.count, 1))) for _ in range(2)] == [1, 2]
    worker.reset()
    assert outcome(qtbot, worker.call("", next, kept(itertools.count, 1))) == 1
    worker.close()


def test_a_placeholder_is_filled_in_the_worker_wherever_it_stands(qtbot, worker):
    request = worker.call("", dict, pid=in_worker(str, in_worker(os.getpid)))
    assert outcome(qtbot, request) == {"pid": str(worker.pid)}


def test_a_newer_job_supersedes_an_older_one_on_its_channel(qtbot, worker):
    got = []
    start(qtbot, worker, worker_tasks.endless, channel="layout").then(got.append, got.append)
    pid = worker.pid
    assert outcome(qtbot, worker.call("layout", os.getpid)) == pid
    assert got == []


def test_an_exception_becomes_a_message(qtbot, worker):
    failure = outcome(qtbot, worker.call("", operator.truediv, 1, 0))
    assert "ZeroDivisionError" in failure.message
    assert "Traceback" in failure.traceback


def test_a_worker_that_ignores_a_cancel_is_replaced_and_the_queue_goes_on(qtbot, worker):
    stuck = start(qtbot, worker, worker_tasks.stuck)
    pid = worker.pid
    waiting = worker.call("", os.getpid)
    stuck.cancel()
    assert outcome(qtbot, waiting) == worker.pid != pid


def test_a_time_limit_names_the_step(qtbot, worker):
    outcome(qtbot, worker.call("", worker_tasks.is_alive, 1))
    failure = outcome(qtbot, worker.call(Channel("", time_limit=0.5), worker_tasks.stuck, PROGRESS))
    assert "Determinising" in failure.message
    assert "0.5 seconds" in failure.message


def test_a_crash_names_the_step(qtbot, worker):
    assert "Minimising" in outcome(qtbot, worker.call("", worker_tasks.crash, PROGRESS)).message
    assert outcome(qtbot, worker.call("", operator.add, 1, 2)) == 3


def test_passing_the_memory_limit_names_the_step_and_the_limit(qtbot):
    worker = WorkerConnection(memory_megabytes=lambda: 400)
    failure = outcome(qtbot, worker.call("", worker_tasks.allocate_too_much, PROGRESS))
    assert "Composing" in failure.message
    assert "memory_megabytes = 400" in failure.message
    worker.close()


@pytest.mark.skipif(sys.platform != "linux", reason="it calls the C++ library by its name on Linux")
def test_a_worker_that_aborts_in_cpp_is_known_to_be_out_of_memory(qtbot, worker):
    failure = outcome(qtbot, worker.call("", worker_tasks.abort_with_bad_alloc))
    assert "ran out of memory" in failure.message


def test_closing_a_worker_ends_all_that_it_has_started(qtbot, worker):
    program = outcome(qtbot, worker.call("", worker_tasks.start_a_program))
    started = [child.pid for child in psutil.Process(worker.pid).children(recursive=True)]
    assert program in started
    worker.close()
    qtbot.waitUntil(lambda: not any(map(is_alive, started)), timeout=30_000)


PARENT = """
import pickle, sys, time
from lexide.engine.worker.calls import PROGRESS, in_worker
from lexide.engine.worker.messages import Priority, WorkerTask
from tests.gui.workbench.worker_tasks import stuck
from lexide.engine.worker.process import WorkerProcess
worker = WorkerProcess(4096, lambda message: message.status and print(worker.pid, flush=True))
worker.send(WorkerTask(1, Priority.BACKGROUND, pickle.dumps(in_worker(stuck, PROGRESS))))
time.sleep(600)
"""


def test_a_stuck_worker_does_not_outlive_a_killed_parent(qtbot):
    environment = {**os.environ, "PYTHONPATH": str(Path(__file__).parents[3])}
    with subprocess.Popen([sys.executable, "-c", PARENT], stdout=subprocess.PIPE, env=environment) as parent:
        pid = int(parent.stdout.readline())
        assert is_alive(pid)
        parent.kill()
    qtbot.waitUntil(lambda: not is_alive(pid), timeout=30_000)


@pytest.mark.parametrize("can_tell", [True, False])
def test_a_frozen_idle_worker_is_replaced_and_the_call_is_answered(qtbot, worker, monkeypatch, can_tell):
    frozen = outcome(qtbot, worker.call("", os.getpid))
    if not can_tell:
        monkeypatch.setattr(WorkerProcess, "is_stopped", False)
        monkeypatch.setattr(worker_connection, "_SILENT_SECONDS", 0.3)
    psutil.Process(frozen).suspend()
    assert outcome(qtbot, worker.call("", os.getpid)) == worker.pid != frozen
    qtbot.waitUntil(lambda: not is_alive(frozen), timeout=60_000)


def test_a_worker_that_holds_the_gil_is_kept_until_it_is_suspended(qtbot, worker, monkeypatch):
    request = start(qtbot, worker, worker_tasks.stuck)
    pid = worker.pid
    monkeypatch.setattr(worker_connection, "_SILENT_SECONDS", 0.1)
    qtbot.wait(500)
    assert request.pending and worker.pid == pid
    psutil.Process(pid).suspend()
    assert "froze during the step “Determinising”" in outcome(qtbot, request).message


def test_a_worker_imports_nothing_from_the_current_folder(qtbot, worker, tmp_path, monkeypatch):
    (tmp_path / "queue.py").write_text("raise SystemExit('imported from the project')")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", ["", ".", str(tmp_path), *sys.path])
    assert outcome(qtbot, worker.call("", os.getpid)) == worker.pid
