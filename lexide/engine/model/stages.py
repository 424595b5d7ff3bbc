"""The four kinds of stage. Lookup, traces, graphs, paradigms and tests know these and no file format."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias, TypeGuard

from lexide.engine.base.diagnostics import Span
from lexide.engine.model.filters import Filter
from lexide.engine.model.joints import BETWEEN_STAGES, Guard, Joint
from lexide.engine.model.lexicon import Lexicon
from lexide.engine.model.rules import Pair, ParallelRules
from lexide.engine.model.symbols import IDENTITY, RESERVED, UNKNOWN

if TYPE_CHECKING:
    from lexide.engine.model.network import Network


@dataclass(frozen=True, eq=False)
class Transducer:
    """A network that is one step of a cascade."""

    name: str
    span: Span
    network: Network
    joint: Joint = BETWEEN_STAGES  # see `Stage`
    guard: Guard | None = None
    inverted: bool = False  # whether its sides are the other way round from its source
    lines: tuple[tuple[Span, str], ...] = ()  # of its source, if it is one network made of many
    made_from: tuple[Stage, ...] = ()  # the stages that were compiled into it
    projection: Projection | None = None
    """If it has one, that says which forms pass. Its `network` then passes any, and gives only its alphabet."""


CascadeStage: TypeAlias = Lexicon | ParallelRules | Transducer


@dataclass(frozen=True, eq=False)
class Projection:
    """The strings on one side of a chain that is not composed, or else all the other strings."""

    stages: tuple[CascadeStage, ...]
    side: int
    is_complement: bool

    @property
    def lexicon(self) -> Lexicon | None:
        return next((stage for stage in self.stages if isinstance(stage, Lexicon)), None)


Stage: TypeAlias = Lexicon | ParallelRules | Transducer | Filter
"""Stages compose in order, lexical side first.

A stage's `joint` says how it is composed with the one before it, and so which flag diacritics it sees. A stage that
has a `guard` is a part of a union, and applies only to the words of its own branches.
"""


@dataclass(frozen=True, eq=False)
class Definition:
    """A named network that can be drawn, whether or not it is a stage. It is computed when asked for."""

    name: str
    span: Span
    network: Callable[[], Network]


def passes_unknown_symbols(stage: Stage) -> bool:
    """Whether symbols outside the stage's alphabet can pass through it."""
    if isinstance(stage, Transducer):
        return bool((stage.network.upper == RESERVED.index(IDENTITY)).any())
    return isinstance(stage, ParallelRules) and Pair(IDENTITY, IDENTITY) in stage.pairs


def is_filter_step(stage: Stage) -> TypeGuard[Transducer]:
    """Whether the stage is a network that changes no form, and so can only remove some, as `~$"+Err/Orth"` does."""
    if not isinstance(stage, Transducer) or not passes_unknown_symbols(stage):
        return False
    network = stage.network
    return bool((network.upper == network.lower).all() and not (network.upper == RESERVED.index(UNKNOWN)).any())


def only_symbol_of(stage: Stage) -> str:
    """The symbol, if the stage is a network that matches nothing else. That is what an undefined name becomes."""
    if not isinstance(stage, Transducer) or (stage.network.arc_count, stage.network.state_count) != (1, 2):
        return ""
    symbol = stage.network.symbols[stage.network.upper[0]]
    return "" if symbol in RESERVED else symbol
