"""A trace as a line of moments to step along, with breakpoints."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from lexide.engine.tracing.model import LexiconPart, Part, RulesPart, StepPart, Trace


class Moment(NamedTuple):
    """`item` is an entry of a lexicon or a column of a grid. `flag` is one of that entry's, or a step's."""

    part: int
    item: int | None = None
    flag: int | None = None


class Breakpoint(NamedTuple):
    """A sublexicon, or else a rule or a step."""

    name: str
    is_sublexicon: bool = False


def moments_of(trace: Trace) -> tuple[Moment, ...]:
    return tuple(moment for at, part in enumerate(trace.parts) for moment in _moments(at, part))


def _moments(at: int, part: Part) -> Iterator[Moment]:
    if isinstance(part, LexiconPart):
        for item, entry in enumerate(part.entries):
            yield Moment(at, item)
            yield from (Moment(at, item, flag) for flag in range(len(entry.flags)))
    elif isinstance(part, RulesPart):
        yield from (Moment(at, item) for item in range(len(part.columns) + 1))
    else:
        yield Moment(at)
        if isinstance(part, StepPart):
            yield from (Moment(at, None, flag) for flag in range(len(part.flags)))


def fails_at(trace: Trace, moment: Moment) -> bool:
    part, item = trace.parts[moment.part], moment.item
    if isinstance(part, RulesPart) and item is not None:
        is_odd = item < len(part.columns) and not part.columns[item].feasible
        return is_odd or any(row.cells[item].blocks for row in part.rows)
    if isinstance(part, LexiconPart) and item is not None:
        entry = part.entries[item]
        return bool(entry.problem) if moment.flag is None else not entry.flags[moment.flag].passed
    return part.fault is not None


def idles_at(trace: Trace, moment: Moment) -> bool:
    """Whether it is a step that changes nothing, or a flag that has nothing to act on."""
    part = trace.parts[moment.part]
    if isinstance(part, StepPart):
        return part.is_idle if moment.flag is None else part.flags[moment.flag].is_idle
    if isinstance(part, LexiconPart) and moment.item is not None and moment.flag is not None:
        return part.entries[moment.item].flags[moment.flag].is_idle
    return False


def breaks_at(trace: Trace, moment: Moment, breakpoints: Collection[Breakpoint]) -> bool:
    """Whether one of the sublexicons is entered here, or one of the rules or steps moves."""
    part, item = trace.parts[moment.part], moment.item
    if moment.flag is not None:
        return False
    if isinstance(part, RulesPart) and item is not None:
        return any(row.cells[item].moves and Breakpoint(row.name) in breakpoints for row in part.rows)
    if isinstance(part, LexiconPart) and item is not None:
        return Breakpoint(part.entries[item].sublexicon, True) in breakpoints
    return Breakpoint(part.name) in breakpoints and not (isinstance(part, StepPart) and part.is_idle)


def next_stop(
    trace: Trace, moments: Sequence[Moment], at: int, direction: int, breakpoints: Collection[Breakpoint]
) -> int:
    """The next breakpoint or failure after moment `at`, or before it; else the end that way."""
    ahead = range(at + 1, len(moments)) if direction > 0 else range(at - 1, -1, -1)
    stops = (n for n in ahead if breaks_at(trace, moments[n], breakpoints) or fails_at(trace, moments[n]))
    return next(stops, len(moments) - 1 if direction > 0 else 0)


def row_to_watch(
    part: RulesPart, column: int, breakpoints: Collection[Breakpoint], watched: int | None
) -> int | None:
    """The rule to follow: one that blocks or breaks here, else the one `watched`, else the first in rank."""

    def interest(number: int) -> tuple[bool, ...]:
        row = part.rows[number]
        cell = row.cells[column]
        return cell.blocks, cell.moves and Breakpoint(row.name) in breakpoints, number == watched

    return max(part.ranked_rows(), key=interest, default=None)
