"""Long work from the command line: a progress bar, and a limit on memory."""

import contextlib
from collections.abc import Iterator

from lexide.engine.base.diagnostics import GrammarError, Span, error
from lexide.engine.base.out_of_memory_kernel import set_out_of_memory_message
from lexide.engine.base.progress import Progress, Status
from lexide.engine.frontend.command_line.memory_limit import within_memory_limit
from lexide.engine.frontend.command_line.terminal import progress_bar
from lexide.engine.project.settings import Project


@contextlib.contextmanager
def supervised(project: Project) -> Iterator[Progress]:
    """Gives the progress callback. Running out of memory ends in a message that names the step."""
    megabytes = project.limits.memory_megabytes
    whole = Span(project.file or project.folder)
    span, step = whole, "Starting"

    def exhausted() -> GrammarError:
        message = f"The step “{step}” ran out of memory. The limit is memory_megabytes = {megabytes}."
        return GrammarError(error("limit", span, message))

    with progress_bar() as show:

        def progress(status: Status) -> None:
            nonlocal span, step
            if (status.step, status.span or whole) != (step, span):
                step, span = status.step, status.span or whole
                set_out_of_memory_message(str(exhausted()))
            show(status)

        try:
            with within_memory_limit(megabytes, str(exhausted())):
                yield progress
        except MemoryError:
            raise exhausted() from None
