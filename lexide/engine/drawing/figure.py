"""A diagram as plain marks, which the window, SVG, PNG and PDF all draw alike.

A colour is named by its purpose, as a field of the window's `Colours`.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from lexide.engine.drawing.diagram import Diagram, Edge, Light, Node, Shape
from lexide.engine.drawing.geometry import Block, Layout, Point, Route, Size, Sketch, Tie

LARGE, SMALL = 13, 11  # font sizes in pixels
LEADING = 1.3

Measure = Callable[[str, int], float]
"""The width of a line of text at a font size."""

_INKS = {Light.PATH: "accent", Light.HERE: "warning", Light.BLOCKED: "error"}
_RING = 3.0
_START_ARROW = 18.0
_ARROW = 7.0
_MARGIN = 10.0
_FAINT = 0.45


class Outline(NamedTuple):
    """A rounded box, or with no `radius` an ellipse."""

    centre: Point
    size: Size
    radius: float | None
    ink: str
    fill: str
    width: float = 1.2
    dashed: bool = False


class Curve(NamedTuple):
    points: tuple[Point, ...]
    head: tuple[Point, Point, Point]
    ink: str
    width: float = 1.1


class Text(NamedTuple):
    centre: Point
    size: Size
    text: str
    pixels: int
    ink: str


Mark = Outline | Curve | Text


class Piece(NamedTuple):
    """The marks of one node or edge."""

    part: Node | Edge
    marks: tuple[Mark, ...]
    opacity: float = 1.0


@dataclass(frozen=True, slots=True)
class Figure:
    """Pieces are in the order of painting. `corner` and `size` bound them, with a margin."""

    title: str
    pieces: tuple[Piece, ...]
    corner: Point
    size: Size


def sketch_of(diagram: Diagram, measure: Measure) -> Sketch:
    """Lights do not change it, so a layout can be kept while they move."""
    numbers = {node.key: at for at, node in enumerate(diagram.nodes)}
    ties = (
        Tie(numbers[edge.source], numbers[edge.target], _label_size(edge, measure), edge.faint)
        for edge in diagram.edges
    )
    loops = {
        edge.source: _label_size(edge, measure)[0] for edge in diagram.edges if edge.source == edge.target
    }
    return Sketch(tuple(_block(node, loops.get(node.key, 0), measure) for node in diagram.nodes), tuple(ties))


def figure_of(diagram: Diagram, sketch: Sketch, layout: Layout, measure: Measure) -> Figure:
    edges = [_edge_piece(*each, measure) for each in zip(diagram.edges, layout.routes, strict=True)]
    edges.sort(key=lambda piece: (piece.part.light is not Light.OFF, piece.opacity))
    nodes = [
        Piece(node, tuple(_node_marks(node, block, centre, measure)))
        for node, block, centre in zip(diagram.nodes, sketch.blocks, layout.centres, strict=True)
    ]
    xs, ys = zip(*(at for piece in edges + nodes for mark in piece.marks for at in _reach(mark)), strict=True)
    size = max(xs) - min(xs) + 2 * _MARGIN, max(ys) - min(ys) + 2 * _MARGIN
    return Figure(diagram.subject.title, (*edges, *nodes), (min(xs) - _MARGIN, min(ys) - _MARGIN), size)


def _label_size(edge: Edge, measure: Measure) -> Size:
    return max((measure(line, SMALL) + 4 for line in edge.lines), default=0), len(
        edge.lines
    ) * SMALL * LEADING


def _node_lines(node: Node) -> list[tuple[str, int]]:
    return [(line, SMALL if at else LARGE) for at, line in enumerate(node.lines)]


def _block(node: Node, loop_width: float, measure: Measure) -> Block:
    width = max(measure(*line) for line in _node_lines(node)) + 14
    height = sum(pixels * LEADING for _, pixels in _node_lines(node)) + 8
    if node.shape is Shape.STATE:
        height += 2 * _RING
        width = max(width + 2 * _RING, height)
    around = max(measure(node.caption, SMALL), measure(node.heading, LARGE))
    beside = 2 * _START_ARROW if node.start else 0
    above = 2 * SMALL * LEADING + 4 if around or node.more else 0
    return Block(
        (width, height),
        (max(width + beside, around, loop_width), height + above),
        node.shape is Shape.STATE,
        node.start,
    )


def _node_marks(node: Node, block: Block, centre: Point, measure: Measure) -> Iterator[Mark]:
    (x, y), (width, height) = centre, block.size
    ink = _INKS.get(node.light, "error" if node.shape is Shape.MISSING else "muted")
    fill = f"{ink}_fill" if ink != "muted" else "base" if node.shape is Shape.CLASS else "raised"
    radius = None if block.round else height / 2 if node.shape is Shape.CLASS else 4.0
    dashed = node.shape in (Shape.CLASS, Shape.MISSING)
    yield Outline(centre, block.size, radius, ink, fill, 1.2 if node.light is Light.OFF else 1.8, dashed)
    if node.final:
        yield Outline(centre, (width - 2 * _RING, height - 2 * _RING), radius, ink, fill)
    if node.start:
        left = x - width / 2
        tail, neck = (left - _START_ARROW, y), (left - _ARROW, y)
        yield Curve((tail, tail, neck, neck), _head(neck, (left, y)), "text", 1.6)
    top = y - sum(pixels * LEADING for _, pixels in _node_lines(node)) / 2
    for at, (line, pixels) in enumerate(_node_lines(node)):
        yield _text((x, top + pixels * LEADING / 2), line, pixels, "muted" if at else "text", measure)
        top += pixels * LEADING
    if node.heading:
        yield _text((x - width / 2 - _START_ARROW / 2, y - LARGE), node.heading, LARGE, "text", measure)
    if node.caption:
        tone = "error" if node.caption.startswith("✕") else "muted"
        yield _text((x, y + height / 2 + SMALL * LEADING / 2 + 1), node.caption, SMALL, tone, measure)
    if node.more:
        badge = _text((x + width / 2 - 3, y - height / 2 - 1), f"+{node.more:,}", SMALL, "on_accent", measure)
        yield Outline(badge.centre, (badge.size[0] + 6, badge.size[1]), badge.size[1] / 2, "accent", "accent")
        yield badge


def _edge_piece(edge: Edge, route: Route, measure: Measure) -> Piece:
    lit = edge.light is not Light.OFF
    head = _head(route.points[-1], route.tip)
    marks: list[Mark] = [Curve(route.points, head, _INKS.get(edge.light, "muted"), 2.2 if lit else 1.1)]
    x, y = route.label
    for at, line in enumerate(edge.shown):
        centre = x, y + (at - (len(edge.shown) - 1) / 2) * SMALL * LEADING
        marks.append(_text(centre, line, SMALL, _INKS.get(edge.light, "text"), measure))
    return Piece(edge, tuple(marks), _FAINT if edge.faint and not lit else 1.0)


def _text(centre: Point, text: str, pixels: int, ink: str, measure: Measure) -> Text:
    return Text(centre, (measure(text, pixels), pixels * LEADING), text, pixels, ink)


def _head(neck: Point, tip: Point) -> tuple[Point, Point, Point]:
    angle = math.atan2(tip[1] - neck[1], tip[0] - neck[0])
    one, other = (
        (tip[0] - (_ARROW + 2) * math.cos(angle + turn), tip[1] - (_ARROW + 2) * math.sin(angle + turn))
        for turn in (-0.38, 0.38)
    )
    return one, tip, other


def _reach(mark: Mark) -> Iterator[Point]:
    if isinstance(mark, Curve):
        yield from (*mark.points, *mark.head)
    else:
        (x, y), (width, height) = mark.centre, mark.size
        yield from ((x - width / 2, y - height / 2), (x + width / 2, y + height / 2))
