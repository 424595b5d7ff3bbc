"""Running jobs on several cores at once. It pays where they spend their time in kernels that release the GIL."""

import threading
import time
from collections.abc import Callable, Sequence

from lexide.engine.base.progress import Cancelled, Progress, Status

Job = Callable[[Progress], object]

_SECONDS_BETWEEN_REPORTS = 0.05
_SECONDS_BEFORE_MEASURING = 0.5  # most jobs are over by then, and are spared the import of psutil


def side_by_side(jobs: Sequence[Job], progress: Progress, megabytes: int | None = None) -> None:
    """Runs the first job in this thread, and each other in its own. Raises the fault of the first that has one.

    `progress` is called only in this thread, for the first unfinished job. If anything raises, the other jobs end at
    their next report. While the process uses more than `megabytes`, they wait there for their turn.
    """
    waiting, started = [_JobThread(job) for job in jobs[1:]], time.monotonic()
    threads = list(waiting)

    def report(status: Status) -> None:
        progress(status)
        if megabytes is not None and time.monotonic() > started + _SECONDS_BEFORE_MEASURING:
            from lexide.engine.base.memory_limit import resident_bytes

            for thread in filter(_JobThread.is_alive, waiting):
                thread.may_go_on.set() if resident_bytes() < megabytes << 20 else thread.may_go_on.clear()

    try:
        for thread in threads:
            thread.start()
        jobs[0](report)
        for thread in threads:
            waiting.remove(thread)
            thread.may_go_on.set()
            while thread.is_alive():
                if thread.status:
                    report(thread.status)
                thread.join(_SECONDS_BETWEEN_REPORTS)
            if thread.fault:
                raise thread.fault
    finally:
        for thread in threads:
            thread.is_cancelled = True
            thread.may_go_on.set()


class _JobThread(threading.Thread):
    def __init__(self, job: Job) -> None:
        super().__init__(daemon=True)
        self.status: Status | None = None
        self.fault: BaseException | None = None
        self.is_cancelled = False
        self.may_go_on = threading.Event()
        self.may_go_on.set()
        self._job = job

    def run(self) -> None:
        try:
            self._job(self._report)
        except BaseException as fault:
            self.fault = fault

    def _report(self, status: Status) -> None:
        self.status = status
        self.may_go_on.wait()
        if self.is_cancelled:
            raise Cancelled
