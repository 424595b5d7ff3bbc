"""A trace as plain values: one part for each stage, lexical side first and word grammars last."""

from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple, TypeAlias

from lexide.engine.base.diagnostics import Span
from lexide.engine.base.quoting import keep_legible
from lexide.engine.model.filters import Objection
from lexide.engine.model.rules import BLOCKED

Symbols: TypeAlias = tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Fault:
    """Why a part fails, as a clause that can follow a colon, and the place to look at."""

    reason: str
    span: Span | None = None

    def __post_init__(self) -> None:
        keep_legible(self, "reason")


@dataclass(frozen=True, slots=True)
class FlagStep:
    """`registers` are those that hold something after the flag, such as `CASE=nom`.

    One `is_idle` if it forbids or clears a feature that is not set.
    """

    flag: str
    registers: tuple[str, ...]
    passed: bool = True
    is_idle: bool = False


@dataclass(frozen=True, slots=True)
class EntryStep:
    """An entry taken. `upper` and `lower` are what it adds to the word, without its flags."""

    number: int
    sublexicon: str
    upper: str
    lower: str
    gloss: str
    continuation: str
    span: Span
    flags: tuple[FlagStep, ...] = ()
    problem: str = ""  # if it is missing, when its number is -1, or does not lead where the path goes on

    @property
    def is_link(self) -> bool:
        return not (self.upper or self.lower or self.gloss)

    @property
    def written(self) -> str:
        if self.upper == self.lower or not self.upper:
            return self.lower
        return f"{self.upper}:{self.lower or '0'}"


@dataclass(frozen=True, slots=True)
class LexiconPart:
    name: str
    span: Span
    entries: tuple[EntryStep, ...]
    fault: Fault | None = None


@dataclass(frozen=True, slots=True)
class Column:
    """A pair as it is shown, with the null and the boundary spelt out."""

    upper: str
    lower: str
    feasible: bool = True
    is_boundary: bool = False

    def __str__(self) -> str:
        return f"{self.upper}:{self.lower}"


class Cell(NamedTuple):
    """One rule at one pair. `heading` is that of the rule's own column, or empty if it has none."""

    before: int
    after: int
    heading: str
    span: Span

    @property
    def blocks(self) -> bool:
        return self.before != BLOCKED and self.after == BLOCKED

    @property
    def moves(self) -> bool:
        return self.before != self.after


@dataclass(frozen=True, slots=True)
class Row:
    """One automaton over all the pairs. Once it has blocked, its states are BLOCKED.

    `cells` has one more than there are pairs: the end of the word, where a state that is not final blocks.
    `table_columns` has the rule's own column at each pair. A row that `forces` a change would block
    if the lexical symbol were realised otherwise.
    """

    name: str
    half: str
    span: Span
    cells: tuple[Cell, ...]
    table_columns: tuple[int, ...]
    forces: bool = False
    centre: str = ""  # see `Rule`

    @property
    def part(self) -> str:
        return f"{self.centre} {self.half}".strip()

    @property
    def title(self) -> str:
        return f"{self.name} {self.part}".strip()

    @property
    def blocked_at(self) -> int | None:
        return next((at for at, cell in enumerate(self.cells) if cell.blocks), None)

    @property
    def is_idle(self) -> bool:
        return not self.forces and not any(cell.moves for cell in self.cells)


@dataclass(frozen=True, slots=True)
class RulesPart:
    """`rows` are in the order of the stage's rules."""

    name: str
    span: Span
    columns: tuple[Column, ...]
    rows: tuple[Row, ...]
    upper: Symbols
    lower: Symbols
    fault: Fault | None = None

    def ranked_rows(self) -> list[int]:
        """Blocking rows, earliest first; then rules that force a change, rules that move, idle ones."""
        ends = len(self.columns) + 1
        forcing = {(row.name, row.span) for row in self.rows if row.forces}
        ranks = [
            (
                ends if (at := row.blocked_at) is None else at,
                not row.forces,
                row.is_idle,
                (row.name, row.span) not in forcing,
            )
            for row in self.rows
        ]
        return sorted(range(len(ranks)), key=ranks.__getitem__)


@dataclass(frozen=True, slots=True)
class StepPart:
    """A step of a cascade. `lower` is None if it gives nothing; `needed` is what it should have given."""

    name: str
    span: Span
    upper: Symbols
    lower: Symbols | None
    needed: Symbols | None = None
    flags: tuple[FlagStep, ...] = ()
    fault: Fault | None = None

    @property
    def is_idle(self) -> bool:
        return self.upper == self.lower and not self.fault and not self.flags


@dataclass(frozen=True, slots=True)
class FilterPart:
    """The word grammar's verdict. It accepts if it has no objection."""

    name: str
    span: Span
    objections: tuple[Objection, ...] = ()
    fault: Fault | None = None


Part: TypeAlias = LexiconPart | RulesPart | StepPart | FilterPart


@dataclass(frozen=True, slots=True)
class Trace:
    """`verdict` is one plain sentence. `fault` is None if every stage accepts `upper` over `lower`."""

    upper: str
    lower: str | None
    parts: tuple[Part, ...]
    verdict: str
    fault: Fault | None = None

    @property
    def accepted(self) -> bool:
        return self.fault is None


class Fate(Enum):
    """In the order in which siblings are listed."""

    SUCCEEDS = 1  # a result, or a node on the way to one
    OPEN = 2  # a node with no result below it
    DIES = 3
    UNEXPLORED = 4


@dataclass(frozen=True, slots=True)
class Branch:
    """`read` is the input used up. A branch with a `key` has children: add that to the address."""

    fate: Fate
    label: str
    read: str
    note: str = ""
    span: Span | None = None
    key: int | None = None
    reach: int = 0  # how many symbols of the input are used up at the furthest point below it


def dead_branch(label: str, read: Symbols, fault: Fault) -> Branch:
    return Branch(Fate.DIES, label, "".join(read), fault.reason, fault.span, reach=len(read))


def result_branch(word: Symbols, form: str) -> Branch:
    return Branch(
        Fate.SUCCEEDS, "end", "".join(word), f"gives “{form}”" if form else "gives a result", reach=len(word)
    )
