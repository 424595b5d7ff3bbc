"""The inputs whose results are followed across edits, and what a grammar gives for them."""

import pickle
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from lexide.engine.base.diagnostics import GrammarError, short_path
from lexide.engine.base.progress import Progress, Status
from lexide.engine.grammar import Grammar
from lexide.engine.model.cases import Mode, WatchedInputs
from lexide.engine.testing.coverage import WordReader
from lexide.engine.testing.lists import list_mode, read_list
from lexide.engine.testing.running import grammars_by_stage
from lexide.engine.testing.writing import Desk

Form = tuple[str, str | None]  # with its gloss


class Input(NamedTuple):
    """`stage` counts from 1 the `[[stage]]` to run alone, and is 0 for the whole grammar."""

    mode: Mode
    text: str
    stage: int = 0


class Forms(NamedTuple):
    forms: frozenset[Form]
    cut_short: bool


Answers = dict[str, dict[Input, Forms]]  # by the name of their source


@dataclass(frozen=True, slots=True)
class Snapshot:
    """`packed` are pickled `Answers`, which the window hands on without reading."""

    packed: bytes
    faults: tuple[str, ...]


class Answerer:
    """Remembers what it has answered."""

    def __init__(self, grammar: Grammar) -> None:
        self._grammars = list(grammars_by_stage(grammar).values())
        self._answers: dict[Input, Forms] = {}

    def forms(self, asked: Input) -> Forms:
        if asked.stage >= len(self._grammars):
            return Forms(frozenset(), False)
        if asked not in self._answers:
            answer = self._grammars[asked.stage].lookup(asked.mode, asked.text)
            forms = frozenset((result.form, result.gloss) for result in answer)
            self._answers[asked] = Forms(forms, answer.cut_short)
        return self._answers[asked]


def take_snapshot(
    grammar: Grammar, progress: Progress, desk: Desk, watched: Sequence[WatchedInputs], lists: Sequence[Path]
) -> Snapshot:
    answers, faults = followed_answers(grammar, progress, desk, watched, lists)
    return Snapshot(pickle.dumps(answers), faults)


def followed_answers(
    grammar: Grammar, progress: Progress, desk: Desk, watched: Sequence[WatchedInputs], lists: Sequence[Path]
) -> tuple[Answers, tuple[str, ...]]:
    """For watched inputs, tests and lists, with the lists' faults. An input has only its first source."""
    folder = desk.load().folder
    sources = {each.source: [Input(each.mode, text) for text in each.texts] for each in watched}
    stages = {span: number for number, span in enumerate(grammars_by_stage(grammar))}
    for suite in grammar.suites:
        inputs = [Input(case.mode, case.text, stages[case.stage]) for case in suite.cases]
        sources[str(short_path(suite.file.path, folder))] = inputs
    faults = []
    for path in lists:
        try:
            inputs = list(_list_inputs(grammar, progress, desk, path))
        except GrammarError as fault:
            faults += [f"{path.name}: {found.message}" for found in fault.diagnostics]
        else:
            sources.setdefault(str(short_path(path, folder)), []).extend(inputs)
    firsts: dict[Input, str] = {}
    for name, inputs in sources.items():
        for asked in inputs:
            firsts.setdefault(asked, name)
    answerer = Answerer(grammar)
    answers: Answers = {}
    for done, (asked, name) in enumerate(firsts.items()):
        progress(Status("Looking up the followed words", done, len(firsts)))
        answers.setdefault(name, {})[asked] = answerer.forms(asked)
    return answers, tuple(faults)


def _list_inputs(grammar: Grammar, progress: Progress, desk: Desk, path: Path) -> Iterator[Input]:
    """A word that only the baseline knows may be known there in lower case, so that is asked as well."""
    if mode := list_mode(path):
        yield from (Input(mode, text) for text in read_list(grammar, desk, path, mode))
        return
    reader = WordReader(grammar)
    for word in dict.fromkeys(word for word, _ in reader.words_in(progress, desk, path)):
        yield Input(Mode.ANALYZE, word)
        if not reader.knows(word):
            yield Input(Mode.ANALYZE, word.lower())
