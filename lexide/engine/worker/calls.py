"""A function call that is pickled in the window and run in a worker.

Some arguments exist only in the worker, such as the grammar. The window passes a placeholder for each, which has the
type of the real value so that mypy can check the call: `GRAMMAR`, `PROGRESS`, or a result of `kept` or `in_worker`.
A placeholder is good for nothing but passing on.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from operator import attrgetter
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, ParamSpec, TypeVar, cast

from lexide.engine.base.progress import Progress

if TYPE_CHECKING:
    from lexide.engine.model.cases import Mode
    from lexide.engine.project.build_cache import Lookups
    from lexide.engine.runtime.grammar import Grammar, Targets

P = ParamSpec("P")
T = TypeVar("T")


class NoGrammarError(Exception):
    """A call needs the grammar, and no text has compiled yet."""


@dataclass(slots=True)
class WorkerState:
    """What a worker holds from one task to the next."""

    set_memory_limit: Callable[[int], None]
    buffers: dict[Path, list[str]] = field(default_factory=dict)  # the lines of each unsaved file
    grammar: Grammar | None = None  # the last one that compiled
    target: str = ""  # the user's choice that `grammar` was compiled for
    targets: Targets | None = None  # those of the latest compilation, even if it had errors
    stored_lookups: Mapping[Mode, Lookups] = field(default_factory=dict)  # during the first compilation
    store_lookups: Callable[[], None] = lambda: None  # those of `grammar`
    _kept: dict[object, Any] = field(default_factory=dict)

    def last_good_grammar(self) -> Grammar:
        if self.grammar is None:
            raise NoGrammarError
        return self.grammar

    def latest_targets(self) -> Targets:
        if self.targets is None:
            raise NoGrammarError
        return self.targets

    def instance(self, make: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T:
        """Returns this worker's one instance of a class. The arguments matter only the first time."""
        if make not in self._kept:
            self._kept[make] = make(*args, **kwargs)
        return cast(T, self._kept[make])


class TaskContext(NamedTuple):
    """The values that a running task's placeholders are filled from."""

    state: WorkerState
    progress: Progress
    buffers: Mapping[Path, list[str]]  # as they were when the task arrived
    send_interim: Callable[[object], None] = lambda _: None  # gives the window a value before the task's result


@dataclass(frozen=True, slots=True)
class WorkerCall:
    """A module-level function and its arguments. An argument that is itself a `WorkerCall` is a placeholder."""

    function: Callable[..., object]
    args: tuple[object, ...]
    kwargs: Mapping[str, object]

    def run(self, context: TaskContext) -> object:
        def value_of(argument: object) -> object:
            if argument is TaskContext:
                return context
            return argument.run(context) if isinstance(argument, WorkerCall) else argument

        keywords = {name: value_of(argument) for name, argument in self.kwargs.items()}
        return self.function(*map(value_of, self.args), **keywords)


def in_worker(function: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T:
    """Returns a placeholder for the result of a call, which the worker makes at the start of the task."""
    return cast(T, WorkerCall(function, args, kwargs))


def kept(make: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T:
    """Returns a placeholder for an object that the worker makes on first use and keeps until it ends."""
    return cast(T, WorkerCall(WorkerState.instance, (_STATE, make, *args), kwargs))


CONTEXT = cast(TaskContext, TaskContext)  # a class keeps its identity when pickled, so it can stand for its instance
_STATE: WorkerState = in_worker(attrgetter("state"), CONTEXT)

GRAMMAR = in_worker(WorkerState.last_good_grammar, _STATE)
"""The last good grammar. A task keeps the one that it began with, even if a newer one is compiled meanwhile."""

TARGETS = in_worker(WorkerState.latest_targets, _STATE)
"""The targets of the latest compilation. One of them may compile although another has errors."""

BUFFERS: Mapping[Path, list[str]] = in_worker(attrgetter("buffers"), _STATE)
"""The lines of each unsaved file. The worker keeps this mapping up to date."""

PROGRESS: Progress = in_worker(attrgetter("progress"), CONTEXT)
"""The task's callback. It reports to the window, lets more urgent tasks run, and raises `Cancelled` when asked to."""
