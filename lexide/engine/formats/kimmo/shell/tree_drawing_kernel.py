# mypy: ignore-errors
"""A word tree drawn in text, as PC-KIMMO draws it."""

import cython
from cython.cimports.libcpp.vector import vector

_MIN_NODE_WIDTH = cython.declare(cython.int, 7)


def drawn_tree(depths: list[int], children: list[list[int]], lines: list[list[str]]) -> str:
    """Each list has an item for each node, in preorder. `lines` are the texts that stand under each other."""
    centres: vector[cython.int] = _centres(children, lines)
    rows: list = []
    at: cython.int
    row: cython.int
    text: str
    for at in range(len(lines)):  # preorder reaches the nodes of each row from left to right
        centre: cython.int = centres[at]
        row = 2 * depths[at]
        for text in lines[at]:
            _put(rows, row, centre - len(text) // 2, text + " ")
            row += 1
        if children[at]:
            left: cython.int = centres[children[at][0]]
            right: cython.int = centres[children[at][len(children[at]) - 1]]
            _put(rows, row, left, "_" * (centre - left) + "|" + "_" * (right - centre))
    return "\n".join(rows)


@cython.cfunc
def _put(rows: list, row: cython.int, column: cython.int, text: str) -> None:
    if row == len(rows):
        rows.append("")
    before: str = rows[row]
    rows[row] = before + " " * (column - len(before)) + text


@cython.cfunc
def _centres(children: list, lines: list) -> vector[cython.int]:
    """The column of each node: the middle of a leaf's room, or halfway between the outermost children."""
    count: cython.int = len(lines)
    widths: vector[cython.int] = vector[cython.int](count)
    rooms: vector[cython.int] = widths  # what a node's children take together
    lefts: vector[cython.int] = widths
    centres: vector[cython.int] = widths
    at: cython.int
    child: cython.int
    for at in reversed(range(count)):
        for child in children[at]:
            rooms[at] += widths[child]
        widths[at] = max(_MIN_NODE_WIDTH, rooms[at])
        for text in lines[at]:
            widths[at] = max(widths[at], len(text) + 1)
    for at in range(count):
        left: cython.int = lefts[at] + (widths[at] - rooms[at] + 1) // 2
        for child in children[at]:
            lefts[child] = left
            left += widths[child]
    for at in reversed(range(count)):
        under: list = children[at]
        centres[at] = lefts[at] + widths[at] // 2
        if under:
            centres[at] = (centres[under[0]] + centres[under[len(under) - 1]]) // 2
    return centres
