"""Extract as jobs for a worker that keeps its state: a run, and then questions about what it found."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from lexide.engine.base.diagnostics import GrammarError, Span, errors_in
from lexide.engine.base.progress import Progress, Status
from lexide.engine.base.sources import Sources
from lexide.engine.extract.checking import read_program
from lexide.engine.extract.corpus import read_corpus
from lexide.engine.extract.matching import Finding, Matcher
from lexide.engine.extract.program import Program
from lexide.engine.extract.streams import Stream
from lexide.engine.harvest import concordance
from lexide.engine.harvest.reasons import Reasons, nearness
from lexide.engine.harvest.values import JOINER, Candidate, Explanation, Harvest, Inputs

State = dict[str, Any]


@dataclass(frozen=True, slots=True)
class _Loaded:
    inputs: Inputs
    matcher: Matcher


def run(state: State, inputs: Inputs, progress: Progress) -> Harvest:
    """Raises `GrammarError`."""
    state.clear()
    program = _program(inputs)
    matcher = _load(state, inputs, program, progress, keep_chunks=bool(program.constraints))
    corpus = matcher.corpus
    candidates: list[Candidate] = []
    used: set[str] = set()
    for number, findings in matcher.findings(progress):
        candidates += _candidates(matcher, number, findings)
        used.update(word for finding in findings for word in finding.starters)
    progress(Status("Sorting the candidates"))
    candidates.sort(key=lambda candidate: candidate.head.casefold())
    misses = sorted((word for word in corpus.words if word not in used), key=str.casefold)
    columns: list[Any] = [[each[at] for each in candidates] for at in range(len(Candidate._fields))]
    return replace(
        Harvest(tuple(rule.name.text for rule in program.rules), *columns),
        misses=misses,
        miss_frequencies=[corpus.counts[corpus.numbers[word]] for word in misses],
        tokens=sum(corpus.counts),
        types=len(corpus.words),
        warnings=tuple(matcher.diagnostics),
    )


def explain_candidate(state: State, inputs: Inputs, candidate: Candidate, progress: Progress) -> Explanation:
    matcher = _with_chunks(state, inputs, progress)
    reasons = Reasons(matcher, matcher.program.rules[candidate.rule], partial(progress, Status("Explaining")))
    attempt = reasons.attempt(tuple(candidate.values.split(JOINER)[:-1]))
    found = concordance.occurrences(matcher.corpus, matcher.contexts, candidate.words)
    return Explanation(f"Why {attempt.text}", (attempt,), found, candidate.frequency)


def explain_word(state: State, inputs: Inputs, word: str, progress: Progress) -> Explanation:
    matcher = _with_chunks(state, inputs, progress)
    corpus, tick = matcher.corpus, partial(progress, Status("Explaining"))
    word = inputs.capitals.applied(word) or word
    if word not in corpus.numbers:
        return Explanation(f"“{word}” is not in the corpus")
    attempts = (
        each for rule in matcher.program.rules for each in Reasons(matcher, rule, tick).attempts(word)
    )
    ranked = tuple(sorted(attempts, key=nearness))
    results = ", ".join(attempt.text for attempt in ranked if attempt.holds)
    found = concordance.occurrences(corpus, matcher.contexts, [word])
    return Explanation(
        f"“{word}” gives {results or 'nothing'}", ranked, found, corpus.counts[corpus.numbers[word]]
    )


def locate(state: State, inputs: Inputs, place: int, progress: Progress) -> Span:
    corpus = _with_chunks(state, inputs, progress).corpus
    return concordance.span_of(corpus, place, streams_of(inputs), inputs.capitals)


def streams_of(inputs: Inputs) -> list[Stream]:
    return [Stream(path, inputs.encoding, inputs.buffers.get(path)) for path in inputs.corpus]


def _program(inputs: Inputs) -> Program:
    program = read_program(inputs.rules, Sources(inputs.buffers, inputs.encoding, inputs.limits))
    if errors := errors_in(program.diagnostics):
        raise GrammarError(*errors)
    return program


def _load(
    state: State, inputs: Inputs, program: Program, progress: Progress, *, keep_chunks: bool
) -> Matcher:
    nesting = inputs.limits.nesting
    corpus = read_corpus(streams_of(inputs), inputs.capitals, nesting, progress, keep_chunks=keep_chunks)
    matcher = Matcher(program, corpus, inputs.limits)
    state["loaded"] = _Loaded(inputs, matcher)
    return matcher


def _with_chunks(state: State, inputs: Inputs, progress: Progress) -> Matcher:
    """A run without constraints keeps no chunks, so the first question reads the corpus again."""
    loaded: _Loaded | None = state.get("loaded")
    if loaded is None or loaded.inputs != inputs:
        return _load(state, inputs, _program(inputs), progress, keep_chunks=True)
    if loaded.matcher.corpus.chunks is None:
        return _load(state, inputs, loaded.matcher.program, progress, keep_chunks=True)
    return loaded.matcher


def _candidates(matcher: Matcher, number: int, findings: list[Finding]) -> Iterator[Candidate]:
    head, corpus = matcher.program.rules[number].head, matcher.corpus
    lemma = next((at for at, pattern in enumerate(head) if pattern.variables), 0)
    for forms, values, starters, evidence in findings:
        words = evidence or starters
        frequency = sum([corpus.counts[corpus.numbers[word]] for word in words])
        yield Candidate(
            " ".join(forms), forms[lemma], number, frequency, JOINER.join(words), JOINER.join([*values, ""])
        )
