"""The arrow `=>`, which pairs its inputs and outputs by their order in the symbol file."""

import itertools
from collections.abc import Sequence

from lexide.engine.lextools import algebra
from lexide.engine.lextools.algebra import Fst
from lexide.engine.lextools.evaluation import evaluate
from lexide.engine.lextools.expressions import Expression, parse
from lexide.engine.lextools.faults import Fault, quoted, shortened
from lexide.engine.lextools.strings import Reader, String
from lexide.engine.lextools.tokens import Lexeme

Choice = tuple[tuple[int, ...], float]
"""A string of labels, and its cost."""
Sides = tuple[Sequence[Lexeme], Sequence[Lexeme]]


def matched(phi: Sequence[Lexeme], psi: Sequence[Lexeme], reader: Reader) -> Fst:
    """Strings with as many superclasses are paired class by class, and other expressions string by string."""
    quiet = Reader(reader.labels, reader.limits)  # the two sides have been warned about
    source, target = parse(phi, quiet), parse(psi, quiet)
    match source, target:
        case [String() as one], [String() as other] if len(_pieces(one)) == len(_pieces(other)):
            pieces = zip(_pieces(one), _pieces(other), strict=True)
            parts = [_zipped(inputs, outputs, (phi, psi), reader) for inputs, outputs in pieces]
            return algebra.tidy(algebra.concatenation(*parts, algebra.chain(cost=other.cost)), reader.limits)
    inputs, outputs = _choices(source, phi, quiet), _choices(target, psi, quiet)
    _check_order(inputs, outputs, (source, target), (phi, psi), reader)
    return algebra.tidy(_zipped(inputs, outputs, (phi, psi), reader), reader.limits)


def _pieces(string: String) -> list[list[Choice]]:
    """The fixed labels and the superclasses in turn, beginning and ending with fixed ones."""
    pieces: list[list[Choice]] = [[((), 0.0)]]
    for slot in string.slots:
        if len(slot) == 1:
            pieces[-1] = [(pieces[-1][0][0] + slot, 0.0)]
        else:
            pieces += [[((label,), 0.0) for label in slot], [((), 0.0)]]
    return pieces


def _choices(expression: Expression, where: Sequence[Lexeme], reader: Reader) -> list[Choice]:
    most = reader.limits.results
    if (routes := algebra.few_routes(evaluate(expression, reader), most)) is None:
        message = (
            f"`=>` pairs strings one to one, and those of {quoted(where)} are endless or pass the limit "
            f"results = {most}. Use `->`, or a superclass on each side."
        )
        raise Fault("matched-rule", where, message)
    found = [(tuple(filter(None, labels)), cost) for labels, _, cost in routes]
    return found if len(expression) == 1 else sorted(found)


def _zipped(inputs: Sequence[Choice], outputs: Sequence[Choice], sides: Sides, reader: Reader) -> Fst:
    if len(inputs) != len(outputs):
        surplus = _spelt([*inputs[len(outputs) :], *outputs[len(inputs) :]], reader)
        outcome = "is left unchanged" if len(inputs) > len(outputs) else "is never written"
        message = (
            f"`=>` pairs {len(inputs)} of {quoted(sides[0])} with {len(outputs)} of {quoted(sides[1])}, "
            f"in the order of the symbol file. What is over {outcome}: `{surplus}`."
        )
        reader.warn("unequal-classes", [*sides[0], *sides[1]], message)
    pairs = (
        algebra.pairs_chain(([pair] for pair in itertools.zip_longest(upper, lower, fillvalue=0)), cost)
        for (upper, _), (lower, cost) in zip(inputs, outputs, strict=False)
    )
    return algebra.union(list(pairs))


def _check_order(
    inputs: Sequence[Choice],
    outputs: Sequence[Choice],
    expressions: tuple[Expression, Expression],
    sides: Sides,
    reader: Reader,
) -> None:
    """Warns if a union is not paired as it is written, which is what its author will have meant."""
    firsts = [
        [label for step in steps if isinstance(step, String) for slot in step.slots[:1] for label in slot]
        for steps in expressions
    ]
    pairs = [(a[0], b[0]) for a, b in zip(inputs, outputs, strict=False)]
    is_listed = [len(some) for some in firsts] == [len(inputs), len(outputs)]
    if is_listed and {a[:1] + b[:1] for a, b in pairs} != set(zip(*firsts, strict=False)):
        shown = ", ".join(f"{_spelt([(a, 0)], reader)}:{_spelt([(b, 0)], reader)}" for a, b in pairs)
        message = (
            f"`=>` goes by the order of the symbol file, not of the union, and gives `{shortened(shown)}`. "
            "For another order, make each side a superclass."
        )
        reader.warn("matched-order", [*sides[0], *sides[1]], message)


def _spelt(choices: Sequence[Choice], reader: Reader) -> str:
    symbols = reader.labels.symbols
    return shortened(" ".join("".join(symbols[label] for label in labels) for labels, _ in choices))
