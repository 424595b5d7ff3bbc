"""A worker that starts compiling before there is a window, so that the two load on two cores at once."""

import pickle
import threading
from pathlib import Path

from lexide.engine.base.limits import Limits
from lexide.engine.worker.messages import FromWorker, Priority, WorkerTask
from lexide.engine.worker.process import Receiver, WorkerExit, WorkerProcess


class PrestartedWorker:
    """Stores the worker's messages until a `WorkerConnection` adopts it. Its task has the number 0."""

    def __init__(self, project: Path) -> None:
        self._backlog: list[FromWorker | WorkerExit] = []
        self._receive: Receiver = self._backlog.append
        self._lock = threading.Lock()
        self.process = WorkerProcess(Limits().memory_megabytes, self._relay)
        # The process is starting while the rest is imported.
        from lexide.engine.base.sources import absolute
        from lexide.engine.project.settings import PROJECT_FILE
        from lexide.engine.worker.calls import CONTEXT, in_worker
        from lexide.engine.worker.jobs import compile_grammar

        self.project = absolute(project.parent if project.name == PROJECT_FILE else project)
        self.task = WorkerTask(0, Priority.COMPILE, pickle.dumps(in_worker(compile_grammar, CONTEXT, self.project)))
        self.process.send(self.task)

    def hand_over(self, receive: Receiver) -> WorkerProcess:
        """Passes every message to `receive`, beginning with those that have already arrived."""
        with self._lock:
            for message in self._backlog:
                receive(message)
            self._receive = receive
        return self.process

    def _relay(self, message: FromWorker | WorkerExit) -> None:
        with self._lock:
            self._receive(message)
