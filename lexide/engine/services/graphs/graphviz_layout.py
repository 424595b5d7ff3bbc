"""Laying out a graph with Graphviz's `dot`, within a time limit. Graphviz is given sizes and never the user's text."""

from functools import partial

from lexide.engine.base.progress import Progress
from lexide.engine.base.time_limit import CallAbortedError, call_with_time_limit
from lexide.engine.services.graphs.column_layout import lay_out_in_columns
from lexide.engine.services.graphs.geometry import EdgeRoute, GraphLayout, LayoutGraph, Point

_POINTS_PER_INCH = 72
_BOX = 'shape=box, fixedsize=true, label=""'


def lay_out_graph(graph: LayoutGraph, seconds: float, progress: Progress) -> GraphLayout:
    """Falls back on a simpler layout in columns if Graphviz fails or runs out of time."""
    try:
        return call_with_time_limit(seconds, partial(_run_dot, graph), progress, "Laying out the graph")
    except CallAbortedError as reason:
        return lay_out_in_columns(graph, f"The full layout {reason}, so this is a rougher one.")


def _run_dot(graph: LayoutGraph) -> GraphLayout:
    from pygraphviz import AGraph  # the window imports this module, and must never load Graphviz

    dot = AGraph(string=_dot_source(graph))
    try:
        dot.layout("dot")
        edges = {int(edge.attr["id"]): edge.attr for edge in dot.edges()}
        return GraphLayout(
            tuple(_point(dot.get_node(str(at)).attr["pos"]) for at in range(len(graph.nodes))),
            tuple(_route(edges[at]["pos"], edges[at].get("lp")) for at in range(len(graph.edges))),
        )
    except (OSError, ValueError, AttributeError, LookupError):  # Graphviz can give up on an edge
        raise CallAbortedError("failed") from None


def _dot_source(graph: LayoutGraph) -> str:
    """Writes the graph in DOT. With `fixedsize=shape`, edges end at an ellipse and its label only reserves room."""
    starts = [str(at) for at, node in enumerate(graph.nodes) if node.is_start]
    lines = ["digraph { rankdir=LR; nodesep=0.14; ranksep=0.18; edge [arrowsize=0.7];"]
    lines += reversed(starts)  # separate parts are stacked from the bottom up
    for at, node in enumerate(graph.nodes):
        width, height = (side / _POINTS_PER_INCH for side in node.size)
        shape = f"fixedsize=shape, label={_blank_label(*node.outer_size)}" if node.is_round else _BOX
        lines.append(f"{at} [{shape}, margin=0, width={width:.3f}, height={height:.3f}];")
    for at, edge in enumerate(graph.edges):
        label = f", label={_blank_label(*edge.label_size)}" if edge.label_size[0] else ""
        lines.append(f"{edge.source} -> {edge.target} [id={at}, weight={1 if edge.is_default else 4}{label}];")
    return "\n".join([*lines, "}"])


def _blank_label(width: float, height: float) -> str:
    """Returns an empty HTML label of this size, which reserves room for text that Lexide draws itself."""
    size = f'fixedsize="true" width="{width + 2:.0f}" height="{height:.0f}"'
    return f'<<table border="0" cellpadding="0" cellspacing="0" {size}><tr><td></td></tr></table>>'


def _route(spline: str, label: str | None) -> EdgeRoute:
    """Reads an edge's `pos` and `lp` attributes. The first point, marked `e,`, is the tip of the arrow."""
    tip, *points = (_point(each.removeprefix("e,")) for each in spline.split())
    return EdgeRoute(tuple(points), tip, _point(label) if label else points[len(points) // 2])


def _point(text: str) -> Point:
    x, y = text.split(",")
    return float(x), -float(y)
