"""Writing AT&T text in the dialect of foma and HFST."""

from array import array

from lexide.engine.fst.writing.named_graph import NamedGraph
from lexide.engine.fst.writing.text_kernel import att_lines
from lexide.engine.model.symbols import RESERVED

ATT_EPSILON = "@0@"
ATT_ESCAPES = {" ": "@_SPACE_@", "\t": "@_TAB_@", "\n": "@_NEWLINE_@"}


def att_text(
    network: NamedGraph, epsilon: str = ATT_EPSILON, *, weighted: bool = True, escapes_space: bool = True
) -> memoryview:
    """The lines for the arcs, from start state 0, and then for the final states.

    The format has no alphabet. Where `?` must not match a symbol that is on no arc, that symbol gets an arc to a
    dead end.
    """
    escapes = str.maketrans(ATT_ESCAPES | ({} if escapes_space else {" ": " "}))
    names = [epsilon, *(symbol.translate(escapes) for symbol in network.symbols[1:])]
    unused = set(range(len(RESERVED), len(names))) - network.used_labels if network.has_wildcard_arcs else ()
    dead_ends = "".join(f"0\t{network.graph.state_count}\t{names[label]}\t{names[label]}\n" for label in sorted(unused))
    graph, encoded = network.with_start_zero().graph, [name.encode() for name in names]
    text: memoryview = att_lines(graph, network.first, encoded, dead_ends.encode(), _shortest if weighted else None)
    return text


def _shortest(weight: float) -> str:
    """The fewest digits that give the same number in single precision."""
    rounded = (float(f"{weight:.{digits}g}") for digits in range(1, 10))
    return str(next((number for number in rounded if array("f", [number])[0] == weight), weight))
