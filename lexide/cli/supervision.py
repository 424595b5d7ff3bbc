"""Long work on a project from the command line: a progress bar, and the project's limit on memory."""

import contextlib
from collections.abc import Iterator
from pathlib import Path

from lexide.cli.common import progress_bar
from lexide.engine.base.diagnostics import GrammarError, Span, error
from lexide.engine.base.progress import Progress, Status
from lexide.engine.project_file import load_project
from lexide.engine.runtime.exhaustion_kernel import on_exhaustion
from lexide.engine.worker.guards import cap_memory, lift_memory_cap


@contextlib.contextmanager
def supervised(target: Path) -> Iterator[Progress]:
    """Gives the progress callback. Running out of memory ends in a message that names the step."""
    project = load_project(target)
    megabytes = project.limits.memory_megabytes
    span, step = Span(project.file or project.folder), "Starting"

    def exhausted() -> GrammarError:
        message = f"The step “{step}” ran out of memory. The limit is memory_megabytes = {megabytes}."
        return GrammarError(error("limit", span, message))

    with progress_bar() as show:

        def progress(status: Status) -> None:
            nonlocal step
            if status.step != step:
                step = status.step
                on_exhaustion(f"{exhausted()}\n".encode(errors="replace"))
            show(status)

        cap_memory(megabytes)
        try:
            yield progress
        except MemoryError:
            raise exhausted() from None
        finally:
            lift_memory_cap()
            on_exhaustion(None)
