"""The commands that take machines: lexfsmstrings, and the fsm commands."""

import functools
import math
from collections.abc import Callable

import pynini

from lexide.cli.lextools.calls import Call, Misuse
from lexide.cli.lextools.flags import (
    DEBUG,
    LABELS,
    OUTPUT,
    SUPERCLASSES,
    TWO_BYTES,
    VERBOSE,
    Command,
    Flag,
    command,
)
from lexide.engine.base.diagnostics import Span
from lexide.engine.lextools import algebra, printing, searching
from lexide.engine.lextools.algebra import Fst
from lexide.engine.lextools.evaluation import check_operands
from lexide.engine.lextools.job import blaming

_ONE, _SEVERAL = "[MACHINE]", "[MACHINE...]"
_SIDES = (Flag("i", "the label file of the input", "FILE"), Flag("o", "the label file of the output", "FILE"))


def _operation(operands: str, *flags: Flag) -> Callable[[Callable[..., Fst]], Command]:
    """Makes a command of a function from the call and its machines to a machine."""

    def made(function: Callable[..., Fst]) -> Command:
        @functools.wraps(function)
        def write(call: Call) -> None:
            with blaming(Span(call.path(call.files[-1]))):
                call.write_machine(function(call, *map(call.machine, call.files)))

        return Command(write, operands, (*flags, OUTPUT))

    return made


@command(_ONE, LABELS, SUPERCLASSES, Flag("c", "print no costs"), OUTPUT, TWO_BYTES, DEBUG, VERBOSE)
def lexfsmstrings(call: Call) -> None:
    """Prints the strings of an acyclic acceptor, or the pairs of strings of an acyclic transducer."""
    labels = call.labels()
    with blaming(Span(call.path())):
        call.write_lines(printing.strings_of(call.machine(), labels, "c" not in call.options, call.limits))


def _sides(call: Call) -> printing.Sides:
    upper, lower = (call.labels(flag, "") if flag in call.options else None for flag in "io")
    return upper, lower


@command("[TEXT]", Flag("t", "it is a transducer, with two labels on each arc"), *_SIDES, OUTPUT)
def fsmcompile(call: Call) -> None:
    """Compiles lines of the forms `from to input [output] [cost]` and `state [cost]`."""
    text = call.text(call.files[0])
    call.write_machine(printing.compile_arcs(call.path(), text, _sides(call), "t" in call.options))


@command(_ONE, *_SIDES, OUTPUT)
def fsmprint(call: Call) -> None:
    """Prints a machine as fsmcompile reads it."""
    with blaming(Span(call.path())):
        call.write_lines(printing.arc_lines(call.machine(), _sides(call)))


@command(_ONE, Flag("n", "accepted, and ignored: the numbers are always printed"), OUTPUT)
def fsminfo(call: Call) -> None:
    """Prints a machine's kind and size."""
    fst = call.machine()
    facts = {
        "class": "basic",
        "semiring": "tropical",
        "transducer": "yn"[algebra.is_acceptor(fst)],
        "# of states": fst.num_states(),
        "# of arcs": sum(map(fst.num_arcs, fst.states())),
        "initial state": fst.start(),
        "# of final states": sum(math.isfinite(float(fst.final(state))) for state in fst.states()),
        "weighted": "ny"[algebra.is_weighted(fst)],
        "cyclic": "ny"[algebra.is_cyclic(fst)],
    }
    call.write_lines(f"{name}\t{value}" for name, value in facts.items())


@_operation(_SEVERAL)
def fsmunion(call: Call, *fsts: Fst) -> Fst:
    """The union of the machines."""
    return algebra.union(fsts)


@_operation(_SEVERAL)
def fsmconcat(call: Call, *fsts: Fst) -> Fst:
    """The machines one after another."""
    return algebra.concatenation(*fsts)


@_operation("MACHINE MACHINE [...]")
def fsmcompose(call: Call, *fsts: Fst) -> Fst:
    """The composition of the machines, in order."""
    return functools.reduce(pynini.compose, fsts)


@_operation("MACHINE MACHINE [...]")
def fsmintersect(call: Call, *fsts: Fst) -> Fst:
    """The strings that all the acceptors have, with their costs added."""
    for name, fst in zip(call.files, fsts, strict=True):
        if not algebra.is_acceptor(fst):
            message = (
                f"The arguments to intersection must be acceptors, but `{call.path(name)}` is a transducer."
            )
            raise algebra.Refusal("needs-acceptor", message)
    return functools.reduce(pynini.compose, fsts)


@_operation("MACHINE MACHINE")
def fsmdifference(call: Call, fst: Fst, taken: Fst) -> Fst:
    """The strings of the first acceptor that the second, which is unweighted, does not have."""
    check_operands("-", (fst, taken))
    return algebra.difference(fst, taken, call.limits)


@_operation(_ONE, Flag("p", "at least once (Kleene plus)"))
def fsmclosure(call: Call, fst: Fst) -> Fst:
    """The machine any number of times."""
    return fst.closure(int("p" in call.options))


@_operation(_ONE)
def fsminvert(call: Call, fst: Fst) -> Fst:
    """Exchanges input and output."""
    return fst.invert()


@_operation(_ONE)
def fsmreverse(call: Call, fst: Fst) -> Fst:
    """The strings backwards."""
    return pynini.reverse(fst)


@_operation(_ONE)
def fsmconnect(call: Call, fst: Fst) -> Fst:
    """Removes the states that are on no path from the start to a final state."""
    return fst.connect()


@_operation(_ONE, Flag("i", "by input label (the default)"), Flag("o", "by output label"))
def fsmarcsort(call: Call, fst: Fst) -> Fst:
    """Sorts the arcs of each state."""
    return fst.arcsort("olabel" if "o" in call.options else "ilabel")


@_operation(_ONE, Flag("1", "the input"), Flag("2", "the output"), Flag("i", "as -1"), Flag("o", "as -2"))
def fsmproject(call: Call, fst: Fst) -> Fst:
    """One side of a transducer, as an acceptor."""
    sides = {"input" if flag in "1i" else "output" for flag in call.options if flag != "F"}
    if len(sides) != 1:
        raise Misuse("choose one side: -1 for the input, or -2 for the output")
    return fst.project(sides.pop())


@_operation(_ONE)
def fsmrmepsilon(call: Call, fst: Fst) -> Fst:
    """Removes the arcs that have epsilon on both sides."""
    return searching.without_epsilons(fst)


@_operation(_ONE)
def fsmdeterminize(call: Call, fst: Fst) -> Fst:
    """Leaves one path for each string, or in a transducer for each string of pairs."""
    return searching.deterministic(fst, call.limits)


@_operation(_ONE)
def fsmminimize(call: Call, fst: Fst) -> Fst:
    """Merges the states that have the same future."""
    return algebra.minimal(fst, call.limits)


@_operation(_ONE, Flag("n", "this many paths", "N"), Flag("u", "only paths with different labels"))
def fsmbestpath(call: Call, fst: Fst) -> Fst:
    """The path that costs least."""
    count = call.options.get("n", "1")
    if not count.isdecimal() or len(count) > 9 or int(count) < 1:
        raise Misuse(f"-n needs a positive whole number, not `{count}`")
    return searching.best_paths(fst, int(count), "u" in call.options, call.limits)
