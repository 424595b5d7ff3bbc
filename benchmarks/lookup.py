"""The rows for bulk lookup. The peer runs the network that Lexide exports, and both are timed as whole processes."""

import itertools
import json
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from benchmarks.measure import LEXIDE, Cost, median_of, run
from benchmarks.peers import Answers, answers_in, needs_hfst
from benchmarks.subject import AnswersDiffer, Subject, require_same
from benchmarks.table import Row

WORDS = 50_000
_FEW_WORDS = 100

# A user's script, which prints each word with its analyses.
_SCRIPT = """
import sys, lexide
sys.stdout.reconfigure(encoding="utf-8")
grammar = lexide.load(sys.argv[1])
words = sys.stdin.buffer.read().decode().splitlines()
for word, answer in zip(words, {answers}):
    sys.stdout.write("\\t".join([word, *answer.forms]) + "\\n")
"""


@dataclass
class _Comparison:
    """One list of inputs, and the peer's command for it."""

    subject: Subject
    inputs: Path
    peer: Sequence[str | Path]

    def row(
        self,
        work: str,
        command: Sequence[str | Path],
        read: Callable[[str], Answers] = answers_in,
        cache: Callable[[], Path] | None = None,
    ) -> Row:
        """Raises `AnswersDiffer` unless the command's output, as `read` reads it, has the peer's answers."""
        theirs, expected = self.peer_outcome
        ours, output = self._timed(command, cache or (lambda: self.subject.cache))
        require_same(read(output), expected)
        return self.subject.row(work, ours, theirs, str(self.peer[0]))

    @cached_property
    def peer_outcome(self) -> tuple[Cost, Answers]:
        cost, output = self._timed(self.peer, lambda: self.subject.cache)
        return cost, answers_in(output)

    def _timed(self, command: Sequence[str | Path], cache: Callable[[], Path]) -> tuple[Cost, str]:
        output = ""

        def once() -> Cost:
            nonlocal output
            cost, output = run(command, self.subject.scratch, cache=cache(), stdin=self.inputs)
            return cost

        return median_of(once, seconds=5), output


def lookup(subject: Subject) -> Iterator[Row]:
    _ = subject.own_build
    uses_hfst = needs_hfst(subject.project)
    analyser = _exported(subject, "analyser.hfstol" if uses_hfst else "grammar.fomabin")
    peer = ["hfst-optimized-lookup" if uses_hfst else "flookup", analyser]
    words = _words(subject)
    bulk = _Comparison(subject, subject.write_lines("many words", words), peer)
    analyze = [*LEXIDE, "analyze", subject.folder]
    yield bulk.row("bulk lookup", analyze)
    expected = bulk.peer_outcome[1]
    yield bulk.row("bulk lookup, cg", [*analyze, "--format", "cg"], lambda text: _with_readings(text, expected))
    yield bulk.row("bulk lookup, jsonl", [*analyze, "--format", "jsonl"], _in_json_lines)
    for work, answers in (
        ("a call for each word", "map(grammar.analyze, words)"),
        ("one call", "grammar.analyze_many(words)"),
    ):
        script = [sys.executable, "-c", _SCRIPT.format(answers=answers), subject.folder]
        yield bulk.row(f"API, {work}", script, _in_columns)
    few = _Comparison(subject, subject.write_lines("few words", words[:_FEW_WORDS]), peer)
    yield few.row(f"lookup of {_FEW_WORDS} words", analyze)
    if uses_hfst:  # flookup takes minutes to generate so many forms
        imported = [*LEXIDE, "analyze", analyser]
        yield bulk.row("imported .hfstol, first use", imported, cache=subject.empty_cache)
        subject.lexide("analyze", analyser)
        yield bulk.row("imported .hfstol", imported)
        analyses = subject.write_lines("analyses", sorted(set().union(*expected.values())))
        inverse = _Comparison(subject, analyses, [peer[0], _exported(subject, "generator.hfstol")])
        yield inverse.row("bulk generation", [*LEXIDE, "generate", subject.folder])


def live_lookup(subject: Subject) -> Iterator[Row]:
    """Compiling the sources counts, with what the cache has of them."""
    peer = ["hfst-optimized-lookup", _exported(subject, "analyser.hfstol")]
    comparison = _Comparison(subject, subject.write_lines("many words", _words(subject)), peer)
    yield comparison.row("live lookup", [*LEXIDE, "analyze", "--live", subject.folder])


def _exported(subject: Subject, name: str) -> Path:
    direction = ["--direction", Path(name).stem] if name.endswith(".hfstol") else []
    subject.lexide("export", subject.folder, "-o", subject.scratch / name, *direction)
    return subject.scratch / name


def _words(subject: Subject) -> list[str]:
    """Those of words.txt, or else the surface forms of the project's samples, repeated to the same number."""
    if subject.is_large:
        return (subject.folder / "words.txt").read_text(encoding="utf-8").splitlines()
    samples = subject.table.with_name("generate.tsv")
    generated = answers_in(samples.read_text(encoding="utf-8")).values() if samples.exists() else []
    return list(itertools.islice(itertools.cycle(sorted(set(subject.words).union(*generated))), WORDS))


def _in_json_lines(text: str) -> Answers:
    records = map(json.loads, filter(None, text.split("\n")))
    return {record["input"]: {result["form"] for result in record["results"]} for record in records}


def _in_columns(text: str) -> Answers:
    return {word: set(forms) for word, *forms in (line.split("\t") for line in text.splitlines())}


def _with_readings(text: str, expected: Answers) -> Answers:
    """A reading is not spelt as its analysis is, so this only checks which words have any."""
    cohorts = (cohort.partition('>"\n') for cohort in f"\n{text.rstrip()}".split('\n"<')[1:])
    is_known = {word: readings != f'\t"{word}" ?' for word, _, readings in cohorts}
    if is_known != {word: bool(analyses) for word, analyses in expected.items()}:
        raise AnswersDiffer("other words have readings")
    return expected
