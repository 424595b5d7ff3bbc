"""Placing a sketch with Graphviz, within a time limit. Graphviz is given sizes and never the user's text."""

import pygraphviz

from lexide.engine.base.progress import Progress
from lexide.engine.drawing.columns import in_columns
from lexide.engine.drawing.deadline import Unfinished, within
from lexide.engine.drawing.geometry import Layout, Point, Route, Sketch

_POINTS_PER_INCH = 72
_BOX = 'shape=box, fixedsize=true, label=""'


def lay_out(sketch: Sketch, seconds: float, progress: Progress) -> Layout:
    try:
        return within(seconds, lambda: _with_dot(sketch), progress, "Laying out the graph")
    except Unfinished as reason:
        return in_columns(sketch, f"The full layout {reason}, so this is a rougher one.")


def _with_dot(sketch: Sketch) -> Layout:
    graph = pygraphviz.AGraph(string=_source(sketch))
    try:
        graph.layout("dot")
        edges = {int(edge.attr["id"]): edge.attr for edge in graph.edges()}
        return Layout(
            tuple(_point(graph.get_node(str(at)).attr["pos"]) for at in range(len(sketch.blocks))),
            tuple(_route(edges[at]["pos"], edges[at].get("lp")) for at in range(len(sketch.ties))),
        )
    except (OSError, ValueError, AttributeError, LookupError):  # it can give up on an edge
        raise Unfinished("failed") from None


def _source(sketch: Sketch) -> str:
    """With `fixedsize=shape`, edges end at an ellipse's outline, and its label only keeps room free."""
    starts = [str(at) for at, block in enumerate(sketch.blocks) if block.first]
    lines = ["digraph { rankdir=LR; nodesep=0.14; ranksep=0.18; edge [arrowsize=0.7];"]
    lines += reversed(starts)  # separate parts are stacked from the bottom up
    for at, block in enumerate(sketch.blocks):
        width, height = (side / _POINTS_PER_INCH for side in block.size)
        shape = f"fixedsize=shape, label={_blank(*block.room)}" if block.round else _BOX
        lines.append(f"{at} [{shape}, margin=0, width={width:.3f}, height={height:.3f}];")
    for at, tie in enumerate(sketch.ties):
        label = f", label={_blank(*tie.label)}" if tie.label[0] else ""
        lines.append(f"{tie.source} -> {tie.target} [id={at}, weight={1 if tie.faint else 4}{label}];")
    return "\n".join([*lines, "}"])


def _blank(width: float, height: float) -> str:
    size = f'fixedsize="true" width="{width + 2:.0f}" height="{height:.0f}"'
    return f'<<table border="0" cellpadding="0" cellspacing="0" {size}><tr><td></td></tr></table>>'


def _route(spline: str, label: str | None) -> Route:
    tip, *points = (_point(each.removeprefix("e,")) for each in spline.split())
    return Route(tuple(points), tip, _point(label) if label else points[len(points) // 2])


def _point(text: str) -> Point:
    x, y = text.split(",")
    return float(x), -float(y)
