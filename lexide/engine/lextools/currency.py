"""lexcurrency: amounts whose symbol is written before the number, and said after it."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import pynini

from lexide.engine.lextools import algebra
from lexide.engine.lextools.algebra import Fst
from lexide.engine.lextools.evaluation import machine_of
from lexide.engine.lextools.faults import Fault
from lexide.engine.lextools.job import Job
from lexide.engine.lextools.numbers import digits_of, filtered
from lexide.engine.lextools.strings import Reader
from lexide.engine.lextools.tokens import CURRENCY, Lexeme, Line, lex


class Currency(NamedTuple):
    """The five fields of a line, as transducers. One that is left empty has no strings."""

    symbol: Fst
    major: Fst
    point: Fst
    minor: Fst
    large: Fst


class Filters(NamedTuple):
    """The flags -M, -m and -L."""

    major: Fst | None = None
    minor: Fst | None = None
    large: Fst | None = None


def read_currencies(lines: Iterable[Line], job: Job) -> list[Currency]:
    return [currency for line in lines if (currency := job.read(line, _currency))]


def _currency(text: str, reader: Reader) -> Currency:
    fields: list[list[Lexeme]] = [[]]
    for lexeme in lex(text, CURRENCY):
        if lexeme.kind == "space":
            fields += [[] for _ in range(lexeme.text.count("\t"))]
        elif lexeme.kind != "comment":
            fields[-1].append(lexeme)
    size = len(Currency._fields)
    filled = [field for field in fields if field]
    is_padded = len(filled) == size or len(fields) < size or any(fields[size:])
    fields = filled if is_padded else fields[:size]
    if len(fields) != size or not (fields[0] and fields[1]):
        message = (
            "A currency has five fields with a TAB between each two: symbol, major expression, point, "
            f"minor expression and large number. This line has {len(filled)}."
        )
        raise Fault("currency-syntax", [], message)
    symbol, major, point, minor, large = (machine_of(field, reader) if field else Fst() for field in fields)
    said = (_one_sided(fst, algebra.inserting) for fst in (major, minor))
    return Currency(_one_sided(symbol, algebra.deleting), next(said), point, next(said), large)


def _one_sided(fst: Fst, change: Callable[[Fst], Fst]) -> Fst:
    return change(fst) if algebra.is_acceptor(fst) else fst


def currency_machine(currencies: Sequence[Currency], numbers: Fst, filters: Filters, job: Job) -> Fst:
    digits = digits_of(job)
    commas = job.superclass("comma", "with the symbols that group long numbers")
    zeros = job.superclass("zero", "with the symbols for 0")
    others = [digit for digit in digits if digit not in zeros]
    join, chain = algebra.concatenation, algebra.chain
    whole = algebra.composition([algebra.any_string((*digits, *commas)), numbers], job.limits)
    two_digits = algebra.union([join(algebra.deleting(chain(zeros)), chain(others)), chain(others, digits)])
    hundredths = algebra.composition([two_digits, numbers], job.limits)
    readings = []
    for symbol, major, point, minor, large in currencies:
        cents = join(point, filtered(join(hundredths, minor), filters.minor, job))
        no_cents = algebra.deleting(join(pynini.project(point, "input"), chain(zeros, zeros)))
        amount = join(
            filtered(join(whole, major), filters.major, job), algebra.union([chain(), cents, no_cents])
        )
        millions = filtered(join(numbers, large, major), filters.large, job)
        readings.append(join(symbol, algebra.union([amount, millions])))
    return algebra.tidy(algebra.union(readings), job.limits)
