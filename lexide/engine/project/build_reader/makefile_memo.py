"""Reading a Makefile only once, for as long as all that it asks of the files around it has the same answers."""

from collections import deque
from dataclasses import dataclass, field
from operator import methodcaller
from pathlib import Path
from typing import Any, NamedTuple

from lexide.engine.base.diagnostics import GrammarError, Span
from lexide.engine.base.memo import Memo
from lexide.engine.project.build_reader.makefile import Configuration, Makefile, MakefileSource


class _Question(NamedTuple):
    ask: methodcaller  # of a `MakefileSource`
    span: Span  # the line that was being read
    answer: object


@dataclass
class _Reading:
    configuration: Configuration | None = None
    makefile: Makefile | None = None
    questions: list[_Question] = field(default_factory=list)
    steps: int = 0  # of the budget, without those that the answers took


def read_makefile(
    path: Path, top: Path, source: MakefileSource, configuration: Configuration | None, memo: Memo
) -> Makefile:
    """As `Makefile(...)`. The questions are asked again each time, since asking is how a build learns its inputs."""
    last, recorder = memo.get(("makefile", path, top), _Reading), _Recorder(source)
    if last.makefile and last.configuration == configuration and all(map(recorder.is_as_before, last.questions)):
        source.budget.spend(last.makefile.last_span, last.steps, "it is far longer than any build needs")
        return last.makefile.copy_for(source)
    before = source.budget.steps - recorder.steps
    makefile = Makefile(path, top, recorder, configuration)
    last.configuration, last.makefile, last.questions = configuration, makefile, recorder.questions
    last.steps = source.budget.steps - before - recorder.steps
    recorder.close()
    return makefile.copy_for(source)


class _Recorder:
    """A `MakefileSource` that notes each question. None is asked twice, since a `$(shell)` may write a file."""

    def __init__(self, source: MakefileSource) -> None:
        self._source, self.budget = source, source.budget
        self.questions: list[_Question] = []
        self.steps = 0  # those that the answers have taken
        self._answered: deque[object] = deque()

    def is_as_before(self, question: _Question) -> bool:
        self.budget.span = question.span
        self._answered.append(self._ask(question.ask))
        return self._answered[-1] == question.answer

    def close(self) -> None:
        """Lets go of this compilation, which the remembered Makefile would otherwise keep alive."""
        del self._source

    def doubt(self, fault: GrammarError) -> None:
        self._answer(methodcaller("doubt", fault))

    def included_text(self, path: Path, asked_at: Span, *, is_optional: bool) -> str:
        return str(self._answer(methodcaller("included_text", path, asked_at, is_optional=is_optional)))

    def wildcard(self, pattern: str, folder: Path) -> list[str]:
        return list(self._answer(methodcaller("wildcard", pattern, folder)))

    def shell_output(self, command: str, folder: Path, span: Span) -> str:
        return str(self._answer(methodcaller("shell_output", command, folder, span)))

    def _answer(self, ask: methodcaller) -> Any:
        span = self.budget.span
        self.questions.append(_Question(ask, span, self._answered.popleft() if self._answered else self._ask(ask)))
        return self.questions[-1].answer

    def _ask(self, ask: methodcaller) -> object:
        before = self.budget.steps
        answer = ask(self._source)
        self.steps += self.budget.steps - before
        return answer
