"""What is in a drawing, before anything has a place."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from lexide.engine.base.diagnostics import Span
from lexide.engine.drawing.highlight import Highlight, Kind
from lexide.engine.model.cases import Mode
from lexide.engine.tracing.switches import ALL_ON, SwitchedOff

USUAL_SIZE = 20


@dataclass(frozen=True)  # with slots, the window would take a frame to unpickle a thousand of them
class Subject:
    """Something that can be drawn. Its kind and title identify it from one compilation to the next."""

    kind: Kind
    title: str
    summary: str = field(default="", compare=False)


class Shape(StrEnum):
    STATE = "state"
    SUBLEXICON = "sublexicon"
    CLASS = "class"  # a named set of continuations
    MISSING = "missing"  # a continuation that nothing defines


class Light(StrEnum):
    OFF = "off"
    PATH = "path"  # the word goes through it
    HERE = "here"  # another panel points at it
    BLOCKED = "blocked"  # the word fails there


class Node(NamedTuple):
    """`more` counts its arcs that are left out. `caption` stands below it, and `heading` above."""

    key: str
    shape: Shape
    lines: tuple[str, ...]
    tip: str
    span: Span | None
    start: bool = False
    final: bool = False
    heading: str = ""
    caption: str = ""
    more: int = 0
    light: Light = Light.OFF
    subject: Subject | None = None  # a drawing of its own


class Edge(NamedTuple):
    """One or more parallel arcs. A `faint` one only falls back on what the start state does."""

    source: str
    target: str
    lines: tuple[str, ...]
    tip: str
    span: Span | None
    faint: bool = False
    number: int = 0  # tells apart edges with the same ends
    light: Light = Light.OFF
    taken: str = ""  # the one of its arcs that the word takes, shown in place of the others

    @property
    def shown(self) -> tuple[str, ...]:
        return (self.taken,) if self.taken and self.lines else self.lines

    @property
    def key(self) -> "EdgeKey":
        return self.source, self.target, self.number


EdgeKey = tuple[str, str, int]


@dataclass(frozen=True, slots=True)
class Diagram:
    """`focus` is the key of the node to look at first. `notes` say what is left out and what is lit."""

    subject: Subject
    nodes: tuple[Node, ...]
    edges: tuple[Edge, ...]
    focus: str
    notes: tuple[str, ...] = ()


class Defaults(StrEnum):
    """What becomes of default arcs. AUTO dims them in a small drawing and hides them in a crowded one."""

    AUTO = "auto"
    SHOW = "show"
    DIM = "dim"
    HIDE = "hide"


@dataclass(frozen=True, slots=True)
class Word:
    """A lookup whose path is lit. `form` and `gloss` choose among its results.

    `way` is the number of a derivation, or of a cause if there is none. The causes of a form that has no
    analysis are slow to find, so for what may be a half-typed word they are sought only if it `is_explained`.
    """

    text: str
    mode: Mode = Mode.ANALYZE
    form: str | None = None
    gloss: str | None = None
    way: int = 0
    is_explained: bool = False


@dataclass(frozen=True, slots=True)
class View:
    """Which part of a subject to draw. `expanded` has a node's key once for each click on it."""

    size: int = USUAL_SIZE
    depth: int | None = None
    centre: str | None = None
    expanded: tuple[str, ...] = ()
    defaults: Defaults = Defaults.AUTO
    word: Word | None = None
    highlight: Highlight | None = None
    off: SwitchedOff = ALL_ON
