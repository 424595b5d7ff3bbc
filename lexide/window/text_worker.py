"""A worker that has the project's texts as they are in the editor, and needs no grammar."""

from collections.abc import Callable
from typing import Concatenate, ParamSpec, TypeVar

from PySide6.QtCore import QObject

from lexide.editors.documents import Documents
from lexide.editors.languages import TOML
from lexide.engine.model.frontend import SourceFile
from lexide.engine.navigation.index import Index
from lexide.engine.navigation.library import Scene
from lexide.engine.worker.messages import SetBuffers
from lexide.engine.worker.patches import patches_between
from lexide.window.engine import Engine, Texts
from lexide.window.jobs import JobWorker
from lexide.window.link import Request

P = ParamSpec("P")
T = TypeVar("T")

_TIME_LIMIT_SECONDS = 60


class TextWorker(QObject):
    """Get one from `Workbench.text_worker`. It answers while the grammar is broken or being compiled."""

    def __init__(self, worker: JobWorker, engine: Engine, documents: Documents) -> None:
        super().__init__(worker)
        self._worker = worker
        self._engine = engine
        self._documents = documents
        self._sent: Texts = {}
        worker.replaced.connect(self._send_again)
        engine.project_changed.connect(self._forget)

    def ask(
        self, channel: str, function: Callable[Concatenate[Index, P], T], *args: P.args, **kwargs: P.kwargs
    ) -> Request[T]:
        """Calls `function(index, *args)`. A newer question on the same channel supersedes this one."""
        self._send_texts()
        report = self._engine.description
        others = [document.file for document in self._documents]
        if report and report.project_file:
            others.append(SourceFile(report.project_file, TOML.kind, TOML.comment))
        return self._worker.run(
            "lexide.engine.navigation.jobs:answer",
            Scene.of(report, others),
            function,
            args,
            kwargs,
            channel=channel,
            time_limit=_TIME_LIMIT_SECONDS,
        )

    def cancel(self, channel: str) -> None:
        self._worker.cancel_channel(channel)

    def _send_texts(self) -> None:
        texts = self._engine.unsaved_lines()
        if changes := patches_between(self._sent, texts):
            self._worker.send(SetBuffers(changes))
        self._sent = texts

    def _send_again(self) -> None:
        self._sent = {}
        self._send_texts()

    def _forget(self) -> None:
        self._worker.reset()
        self._sent = {}
