import threading

import pytest

from lexide.engine.base import side_by_side as module
from lexide.engine.base.progress import Cancelled, Status, no_progress
from lexide.engine.base.side_by_side import side_by_side

PLENTY = 1 << 20
PATIENCE = 20


def test_jobs_run_at_once_and_report_in_the_calling_thread():
    meeting, heard, reports = threading.Barrier(2, timeout=PATIENCE), threading.Event(), []

    def first(progress):
        progress(Status("first"))
        meeting.wait()

    def second(progress):
        progress(Status("second"))
        meeting.wait()
        assert heard.wait(PATIENCE)

    def progress(status):
        reports.append((status.step, threading.current_thread()))
        if status.step == "second":
            heard.set()

    side_by_side([first, second], progress, PLENTY)
    assert list(dict.fromkeys(reports)) == [(step, threading.current_thread()) for step in ("first", "second")]


def test_the_fault_of_the_earliest_job_is_raised_even_if_it_comes_last():
    failed = threading.Event()

    def slow(progress):
        failed.wait(PATIENCE)
        raise KeyError

    def quick(progress):
        failed.set()
        raise ValueError

    with pytest.raises(KeyError):
        side_by_side([lambda progress: None, slow, quick], no_progress, PLENTY)


def test_cancelling_ends_the_other_jobs():
    ended = threading.Event()

    def endless(progress):
        try:
            while True:
                progress(Status("on"))
        finally:
            ended.set()

    def cancel(status):
        raise Cancelled

    with pytest.raises(Cancelled):
        side_by_side([lambda progress: progress(Status("first")), endless], cancel, PLENTY)
    assert ended.wait(PATIENCE)


def test_without_room_a_later_job_waits_for_its_turn(monkeypatch):
    monkeypatch.setattr(module, "_SECONDS_BEFORE_MEASURING", -1)
    measured, went_on, order = threading.Event(), threading.Event(), []

    def first(progress):
        progress(Status("first"))
        measured.set()
        went_on.wait(0.2)
        order.append("first")

    def second(progress):
        measured.wait(PATIENCE)
        progress(Status("second"))
        order.append("second")
        went_on.set()

    side_by_side([first, second], no_progress, 0)
    assert order == ["first", "second"]
