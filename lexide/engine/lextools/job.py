"""What every compiler works with, on the command line and in a project."""

import contextlib
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from typing import TypeVar

from lexide.engine.base.diagnostics import Diagnostic, GrammarError, Span, error, errors_in
from lexide.engine.base.limits import Limits
from lexide.engine.base.memo import Memo
from lexide.engine.base.progress import Progress, no_progress
from lexide.engine.lextools.algebra import Refusal
from lexide.engine.lextools.faults import Fault, Remark
from lexide.engine.lextools.labels import Labels
from lexide.engine.lextools.strings import NEEDS_SUPERCLASSES, Reader
from lexide.engine.lextools.tokens import Line

T = TypeVar("T")


@dataclass
class Job:
    labels: Labels
    limits: Limits = field(default_factory=Limits)
    memo: Memo = field(default_factory=Memo)
    progress: Progress = no_progress
    diagnostics: list[Diagnostic] = field(default_factory=list)

    def attempt(self, work: Callable[[Reader], T]) -> tuple[T | None, list[Remark]]:
        reader = Reader(self.labels, self.limits)
        try:
            return work(reader), reader.remarks
        except Fault as fault:
            return None, [*reader.remarks, fault.remark]
        except Refusal as refusal:
            return None, [*reader.remarks, Fault(refusal.code, [], str(refusal)).remark]

    def read(self, line: Line, work: Callable[..., T], *settings: Hashable) -> T | None:
        """`work(text, reader, *settings)`, unless it is known from before. None after an error."""
        value, remarks = self.kept(
            (work, line.text, settings),
            lambda: self.attempt(lambda reader: work(line.text, reader, *settings)),
        )
        self.diagnostics += [remark.placed(line) for remark in remarks]
        return value

    def kept(self, key: Hashable, compute: Callable[[], T]) -> T:
        return self.memo.get(("lextools", self.labels, self.limits, key), compute)

    def stop_at_errors(self) -> None:
        """Raises `GrammarError` with the warnings too, which the job then no longer has."""
        if errors_in(self.diagnostics):
            found = tuple(self.diagnostics)
            self.diagnostics.clear()
            raise GrammarError(*found)

    def superclass(self, name: str, purpose: str) -> tuple[int, ...]:
        """Raises `Refusal` if there is none of that name."""
        if members := self.labels.values(name):
            return members
        advice = NEEDS_SUPERCLASSES if self.labels.classes is None else "Add it to the symbol file."
        raise Refusal("needs-superclasses", f"The superclass `{name}` is needed, {purpose}. {advice}")


@contextlib.contextmanager
def blaming(span: Span) -> Iterator[None]:
    """Gives a place to a refusal that no one line is the cause of."""
    try:
        yield
    except Refusal as refusal:
        raise GrammarError(error(refusal.code, span, str(refusal))) from None
