"""What a layout is asked and what it answers: sizes and places in pixels, with y downwards, and no text."""

from dataclasses import dataclass
from typing import NamedTuple

Point = tuple[float, float]
Size = tuple[float, float]


class Block(NamedTuple):
    """A node's outline, and the room that it needs with what is written around it."""

    size: Size
    room: Size
    round: bool
    first: bool


class Tie(NamedTuple):
    """An edge between two blocks, by their numbers, with the size of its label."""

    source: int
    target: int
    label: Size
    faint: bool


@dataclass(frozen=True, slots=True)
class Sketch:
    blocks: tuple[Block, ...]
    ties: tuple[Tie, ...]


class Route(NamedTuple):
    """`points` has a start and then three for each cubic curve. The arrow goes on from there to `tip`."""

    points: tuple[Point, ...]
    tip: Point
    label: Point


@dataclass(frozen=True, slots=True)
class Layout:
    """Parallel to the sketch. `note` says so if a plainer method had to be used."""

    centres: tuple[Point, ...]
    routes: tuple[Route, ...]
    note: str = ""
