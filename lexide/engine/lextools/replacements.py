"""Replacement files, for lexreplace: which machine takes the place of which labels."""

from collections.abc import Callable, Iterable, Sequence

from lexide.engine.base.diagnostics import GrammarError, Span
from lexide.engine.lextools import algebra
from lexide.engine.lextools.algebra import Fst
from lexide.engine.lextools.evaluation import unweighted_acceptor_of
from lexide.engine.lextools.expressions import parse
from lexide.engine.lextools.faults import Fault, quoted
from lexide.engine.lextools.job import Job
from lexide.engine.lextools.strings import Reader, String
from lexide.engine.lextools.tokens import REPLACEMENTS, Lexeme, Line, lex, meaningful


def read_replacements(lines: Iterable[Line], load: Callable[[str, Span], Fst], job: Job) -> dict[int, Fst]:
    """A later line overrides an earlier one. `load` takes a machine's name, and where that is written."""
    parts: dict[int, Fst] = {}
    for line in lines:
        if found := job.read(line, _replacement):
            name, labels = found
            try:
                parts |= dict.fromkeys(labels, load(name.text, line.span(name.start, name.end)))
            except GrammarError as fault:
                job.diagnostics += fault.diagnostics
    return parts


def _replacement(text: str, reader: Reader) -> tuple[Lexeme, tuple[int, ...]]:
    lexemes = meaningful(lex(text, REPLACEMENTS))
    if len(lexemes) < 2:
        message = f"{quoted(lexemes)} needs the labels that it replaces, as in `foo.fst a|b`."
        raise Fault("replacement-syntax", lexemes, message)
    return lexemes[0], single_labels(lexemes[1:], reader, "What is replaced")


def single_labels(lexemes: Sequence[Lexeme], reader: Reader, role: str) -> tuple[int, ...]:
    """The labels of a union of single symbols, in the order written."""
    fst = unweighted_acceptor_of(lexemes, reader, role)
    labels = algebra.labels_on(fst)
    if algebra.is_cyclic(fst) or any(
        len(list(filter(None, path))) != 1 for path, _, _ in algebra.routes(fst)
    ):
        message = (
            f"{role} must be one label or a union of labels, which {quoted(lexemes)} is not. "
            "A name of several characters needs square brackets."
        )
        raise Fault("needs-labels", lexemes, message)
    steps = parse(lexemes, Reader(reader.labels, reader.limits))
    named = [label for step in steps if isinstance(step, String) for slot in step.slots for label in slot]
    return tuple(label for label in dict.fromkeys([*named, *sorted(labels)]) if label in labels)
