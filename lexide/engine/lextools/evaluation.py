"""From a regular expression to a machine, with the restrictions that the manual puts on each operator."""

from collections.abc import Sequence

import pynini

from lexide.engine.lextools import algebra
from lexide.engine.lextools.algebra import Fst, Refusal
from lexide.engine.lextools.expressions import CONCATENATION, Expression, Operation, parse
from lexide.engine.lextools.faults import Fault, quoted
from lexide.engine.lextools.strings import NEEDS_SUPERCLASSES, Reader, String
from lexide.engine.lextools.tokens import Lexeme, meaningful

_ON_ACCEPTORS = {":": "cross product", "&": "intersection", "-": "difference", "!": "negation"}


def machine_of(lexemes: Sequence[Lexeme], reader: Reader) -> Fst:
    return evaluate(parse(lexemes, reader), reader)


def acceptor_of(lexemes: Sequence[Lexeme], reader: Reader, role: str) -> Fst:
    """`role` names the expression at the start of a sentence."""
    fst = machine_of(lexemes, reader)
    if not algebra.is_acceptor(fst):
        message = (
            f"{role} must be an acceptor (a language), but {quoted(meaningful(lexemes))} is a transducer "
            "(a relation)."
        )
        raise Fault("needs-acceptor", meaningful(lexemes), message)
    return fst


def unweighted_acceptor_of(lexemes: Sequence[Lexeme], reader: Reader, role: str) -> Fst:
    fst = acceptor_of(lexemes, reader, role)
    if algebra.is_weighted(fst):
        message = f"{role} must be unweighted, but {quoted(meaningful(lexemes))} has a cost."
        raise Fault("needs-unweighted", meaningful(lexemes), message)
    return fst


def evaluate(expression: Expression, reader: Reader) -> Fst:
    values: list[Fst] = []
    for step in expression:
        if isinstance(step, String):
            values.append(algebra.chain(*step.slots, cost=step.cost))
            continue
        try:
            values[-step.operands :] = [_apply(step, values[-step.operands :], reader)]
            algebra.check_room(values[-1].num_states(), reader.limits)
        except Refusal as refusal:
            raise Fault(refusal.code, [step.at], str(refusal)) from None
    return algebra.tidy(values[0], reader.limits) if len(expression) > 1 else values[0]


def _apply(step: Operation, operands: list[Fst], reader: Reader) -> Fst:
    first = operands[0]
    match step.operator:
        case "|":
            return algebra.union(operands)
        case "?":
            return algebra.optional(first)
        case "*" | "+":
            _check_repeatable(first, reader)
            return pynini.closure(first, int(step.operator == "+"))
        case "^":
            first = algebra.tidy(first, reader.limits)
            algebra.check_room(first.num_states() * step.times, reader.limits)
            return algebra.power(first, step.times)
        case operator if operator == CONCATENATION:
            return algebra.concatenation(*operands)
    return _combine(step.operator, [algebra.tidy(each, reader.limits) for each in operands], reader)


def _combine(operator: str, operands: list[Fst], reader: Reader) -> Fst:
    if operator in _ON_ACCEPTORS:
        check_operands(operator, operands)
    if operator == ":":
        return pynini.cross(*operands)
    if operator == "!":
        if reader.labels.classes is None:
            raise Refusal("needs-superclasses", f"`!` subtracts from `[<sigma>]*`. {NEEDS_SUPERCLASSES}")
        operands = [algebra.any_string(reader.labels.sigma), *operands]
    if operator in "!-":
        return algebra.difference(operands[0], operands[1], reader.limits)
    return pynini.compose(*operands)


def check_operands(operator: str, operands: Sequence[Fst]) -> None:
    title = f"`{operator}` ({_ON_ACCEPTORS[operator]})"
    for at, operand in enumerate(operands):
        which = "argument" if len(operands) == 1 else "second argument" if at else "first argument"
        is_subtracted = operator in "!-" and at == len(operands) - 1
        wanted = f"The {which} to {title} must be an {'unweighted ' * is_subtracted}acceptor"
        if not algebra.is_acceptor(operand):
            raise Refusal("needs-acceptor", f"{wanted}, but it is a transducer: it maps strings to others.")
        if is_subtracted and algebra.is_weighted(operand):
            raise Refusal("needs-unweighted", f"{wanted}, but it has a cost.")


def _check_repeatable(fst: Fst, reader: Reader) -> None:
    if algebra.is_weighted(fst):
        silent = algebra.composition([algebra.chain(), fst, algebra.chain()], reader.limits)
        if algebra.is_cyclic(silent) or any(cost < 0 for _, _, cost in algebra.routes(silent)):
            message = "This repeats the empty string at a negative cost, so no string has a least cost."
            raise Refusal("negative-loop", message)
