"""A diagram in the DOT language, for Graphviz and the programs that read it."""

from collections.abc import Iterable

from lexide.engine.drawing.diagram import Diagram, Edge, Light, Node, Shape
from lexide.engine.drawing.labels import printable

_COLOURS = {Light.PATH: "#2563c9", Light.HERE: "#946200", Light.BLOCKED: "#c42b2b"}
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;", "\n": "\\n"})  # Graphviz reads entities
_STYLES = {Shape.SUBLEXICON: "rounded", Shape.CLASS: "rounded,dashed", Shape.MISSING: "dashed"}


def dot_of(diagram: Diagram) -> str:
    numbers = {node.key: at for at, node in enumerate(diagram.nodes)}
    lines = [f"digraph {_quoted([printable(diagram.subject.title)])} {{", "  rankdir=LR;"]
    for at, node in enumerate(diagram.nodes):
        lines.append(f"  n{at} [{_node_attributes(node)}];")
        if node.start:
            lines += [
                f"  start{at} [shape=plain, label={_quoted([node.heading])}];",
                f"  start{at} -> n{at};",
            ]
    for edge in diagram.edges:
        lines.append(f"  n{numbers[edge.source]} -> n{numbers[edge.target]} [{_common(edge)}];")
    return "\n".join([*lines, "}\n"])


def _node_attributes(node: Node) -> str:
    if node.shape is Shape.STATE:
        shape = f"shape={'doublecircle' if node.final else 'circle'}"
    else:
        shape = f'shape=box, style="{_STYLES[node.shape]}"'
    beside = [line for line in (node.caption, f"+{node.more:,}" if node.more else "") if line]
    return f"{shape}, {_common(node)}" + (f", xlabel={_quoted(beside)}" if beside else "")


def _common(part: Node | Edge) -> str:
    lines = part.shown if isinstance(part, Edge) else part.lines
    text = f"label={_quoted(lines)}, tooltip={_quoted([part.tip])}"
    if colour := _COLOURS.get(part.light):
        return f'{text}, color="{colour}", fontcolor="{colour}", penwidth=2'
    return f"{text}, color=gray, fontcolor=gray" if isinstance(part, Edge) and part.faint else text


def _quoted(lines: Iterable[str]) -> str:
    return '"' + "\n".join(lines).translate(_ESCAPES) + '"'
