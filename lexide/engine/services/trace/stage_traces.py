"""Building the trace of each kind of stage, from a lexicon path, aligned pairs or intermediate forms."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

from lexide.engine.base.diagnostics import Span, counted, quote
from lexide.engine.model.filters import Filter, Objection
from lexide.engine.model.flags import FlagRegisters, describe_flag_failure, format_registers, registers_after_flag
from lexide.engine.model.joints import is_branch_marker
from lexide.engine.model.lexicon import Entry, Lexicon, is_morpheme
from lexide.engine.model.rules import BLOCKED, NO_COLUMN, Arrow, Pair, ParallelRules, Rule
from lexide.engine.model.slots import is_tie
from lexide.engine.model.stages import Transducer, is_filter_step
from lexide.engine.model.symbols import EPSILON, IDENTITY, Flag, is_flag, parse_flag
from lexide.engine.runtime.lookup.derivations import PathArc
from lexide.engine.runtime.lookup.plain import symbols_to_text
from lexide.engine.runtime.oriented_stages import symbols_of
from lexide.engine.services.trace.model import (
    EntryStep,
    FilterTrace,
    FlagStep,
    LexiconTrace,
    PairColumn,
    RuleCell,
    RuleRow,
    RulesTrace,
    StageTrace,
    Symbols,
    Trace,
    TraceFault,
    TransducerTrace,
)

_PairNumbers = Sequence[int | None]
"""The number of the pair that the rules take at each column of a grid, or None where they stand still."""


def build_trace(upper: str, lower: str | None, parts: Iterable[StageTrace], fault: TraceFault | None = None) -> Trace:
    """Puts the word grammars last and words the verdict. `fault` defaults to that of the first stage that fails."""
    parts = tuple(sorted(parts, key=lambda part: isinstance(part, FilterTrace)))
    fault = fault or next((part.fault for part in parts if part.fault), None)
    if fault is None:
        verdict = f"“{upper}” becomes “{lower}”."
    elif lower is None:
        verdict = f"“{upper}” gives no form: {fault.reason}."
    else:
        verdict = f"“{upper}” does not become “{lower}”: {fault.reason}."
    return Trace(upper, lower, parts, verdict, fault)


def visible_symbols(symbols: Iterable[str]) -> Symbols:
    """Drops epsilons and flags."""
    return tuple(symbol for symbol in symbols if symbol and not is_flag(symbol))


def visible_text(symbols: Iterable[str]) -> str:
    return symbols_to_text(visible_symbols(symbols))


@lru_cache(maxsize=4096)  # the searches ask at every arc
def flags_on_arc(upper: str, lower: str) -> tuple[tuple[str, Flag], ...]:
    """Returns the symbol and meaning of each flag to obey: the upper one first, and once if both are the same."""
    return tuple((symbol, flag) for symbol in dict.fromkeys((upper, lower)) if (flag := parse_flag(symbol)))


def trace_lexicon(
    lexicon: Lexicon, entries: Sequence[int], path: Sequence[PathArc], *, flags_hold: bool = False
) -> LexiconTrace:
    """`flags_hold` says that the flags are known not to stop the word, as when a later step removes them."""
    flag_tracer = _FlagTracer(flags_hold)
    source = lexicon.source if lexicon.notation else None
    patterns = tuple(source.patterns_of([lexicon.entry(number) for number in entries])) if source else ()
    steps: list[EntryStep] = []
    for number, arcs in zip(entries, _arcs_by_entry(lexicon, entries, path), strict=True):
        entry, span = lexicon.entry(number), lexicon.span_of(number)
        upper, lower = visible_text(arc.upper for arc in arcs), visible_text(arc.lower for arc in arcs)
        span = patterns[0].span if patterns and not steps else flag_tracer.written_at(arcs, span)
        flags = tuple(flag_tracer.trace(arcs, span))
        steps.append(EntryStep(number, entry.sublexicon, upper, lower, entry.gloss, entry.continuation, span, flags))
    return LexiconTrace(lexicon.name, lexicon.span, tuple(steps), flag_tracer.fault, patterns)


def _arcs_by_entry(lexicon: Lexicon, entries: Sequence[int], path: Sequence[PathArc]) -> list[Sequence[PathArc]]:
    """An entry may be taken twice in a row, so its length counts as well as its number."""
    segments, start = [], 0
    for number in entries:
        entry, end = lexicon.entry(number), start
        length = len({at for side in (entry.upper, entry.lower) for at, symbol in enumerate(side) if symbol})
        while end < len(path) and path[end].entry == number and (entry.network or end - start < length):
            end += 1
        segments.append(path[start:end])
        start = end
    return segments


class _FlagTracer:
    """Follows the registers along a path. It goes on past a flag that fails, and keeps the first such `fault`."""

    def __init__(self, flags_hold: bool) -> None:
        self._flags_hold = flags_hold
        self._registers: FlagRegisters = ()
        self._tied_entries: dict[tuple[str, str], Span] = {}
        self.fault: TraceFault | None = None

    def written_at(self, arcs: Iterable[PathArc], span: Span) -> Span:
        """Entries that end alike share their later parts, so such a part is placed at the entry that it is tied to."""
        for symbol, flag in (one for arc in arcs for one in flags_on_arc(arc.upper, arc.lower)):
            if is_tie(symbol) and flag.operator == "R":
                span = self._tied_entries.get(flag[1:], span)
            elif is_tie(symbol):
                self._tied_entries[flag[1:]] = span
        return span

    def trace(self, arcs: Iterable[PathArc], span: Span) -> Iterator[FlagStep]:
        for symbol, flag in (one for arc in arcs for one in flags_on_arc(arc.upper, arc.lower)):
            if is_branch_marker(symbol):
                continue
            before, after = self._registers, registers_after_flag(self._registers, flag)
            passed = after is not None or self._flags_hold
            if not passed and not self.fault:
                self.fault = TraceFault(describe_flag_failure(symbol, flag, before), span)
            is_idle = flag.operator in "DC" and all(feature != flag.feature for feature, _, _ in before)
            self._registers = before if after is None else after
            if not is_tie(symbol):
                yield FlagStep(symbol, format_registers(self._registers), passed, is_idle)


def trace_transducer(stage: Transducer | Lexicon, upper: Iterable[str], lower: Iterable[str]) -> TransducerTrace:
    return TransducerTrace(stage.name, stage.span, visible_symbols(upper), visible_symbols(lower))


def trace_transducer_path(stage: Transducer, path: Sequence[PathArc]) -> TransducerTrace:
    """Traces a step whose path is known and accepted, so that its flags can be shown."""
    trace = trace_transducer(stage, (arc.upper for arc in path), (arc.lower for arc in path))
    return replace(trace, flags=tuple(_FlagTracer(flags_hold=True).trace(path, stage.span)))


def trace_failed_transducer(
    stage: Transducer | Lexicon,
    upper: Iterable[str],
    lower: Iterable[str] | None,
    needed: Iterable[str] | None,
    cause: str = "",
) -> TransducerTrace:
    """Traces a step that gives `lower`, or nothing, where the wanted form calls for `needed`."""
    taken = visible_symbols(upper)
    given, wanted = (None if side is None else visible_symbols(side) for side in (lower, needed))
    is_removed = given is None and is_filter_step(stage)
    if is_removed:
        action, wanted = f"removes “{symbols_to_text(taken)}”", None
    elif given is None:
        action = f"gives nothing for “{symbols_to_text(taken)}”"
    elif given == taken:
        action = f"leaves “{symbols_to_text(taken)}” unchanged"
    else:
        action = f"turns “{symbols_to_text(taken)}” into “{symbols_to_text(given)}”"
    if given is not None and wanted is not None:
        action += " instead of leaving it alone" if wanted == taken else f" where “{symbols_to_text(wanted)}” is needed"
    if cause:
        action += f", because {cause}"
    fault = TraceFault(f"the {'filter' if is_removed else 'step'} {quote(stage.name)} {action}", stage.span)
    return TransducerTrace(stage.name, stage.span, taken, given, wanted, fault=fault, is_removed=is_removed)


def trace_filter(stage: Filter, entries: Iterable[Entry]) -> FilterTrace:
    morphemes = [entry for entry in entries if is_morpheme(entry)]
    if stage.accepts(morphemes):
        return FilterTrace(stage.name, stage.span)
    objections = stage.objections(morphemes)
    return FilterTrace(
        stage.name, stage.span, objections, TraceFault(objection_clause(objections[0]), objections[0].span)
    )


def objection_clause(objection: Objection) -> str:
    return f"the word grammar rejects it, as {objection.message[:1].lower()}{objection.message[1:].removesuffix('.')}"


def trace_rules(
    stage: ParallelRules, pairs: Sequence[Pair], substitute_pairs: Mapping[int, int] | None = None
) -> RulesTrace:
    """Builds the grid of rules against pairs. The pairs come without the boundaries, and need not be feasible.

    At a pair that is not feasible the rules stand still, or step over the stage's pair whose number
    `substitute_pairs` gives for that position.
    """
    null, columns, numbers = stage.null or "0", [], []
    for at, (pair, number) in enumerate(zip(pairs, feasible_pair_numbers(stage, pairs), strict=True)):
        columns.append(PairColumn(symbols_to_text([pair.upper]) or null, symbols_to_text([pair.lower]) or null, number))
        numbers.append((substitute_pairs or {}).get(at) if number is None else number)
    if stage.boundary is not None:
        symbol = stage.pairs[stage.boundary].upper
        sign = symbol if len(symbol) == 1 else "#"
        boundary = PairColumn(sign, sign, stage.boundary, is_boundary=True)
        columns, numbers = [boundary, *columns, boundary], [stage.boundary, *numbers, stage.boundary]
    alternatives = _alternatives_to_changes(stage, numbers)
    rows = tuple(_rule_row(rule, numbers, alternatives) for rule in stage.rules)
    upper = tuple(pair.upper for pair in pairs if pair.upper)
    lower = tuple(pair.lower for pair in pairs if pair.lower)
    return RulesTrace(stage.name, stage.span, tuple(columns), rows, upper, lower, _rules_fault(stage, columns, rows))


def feasible_pair_numbers(stage: ParallelRules, pairs: Iterable[Pair]) -> list[int | None]:
    """Returns the number of each pair, or None if it is not feasible. A copy of an unknown symbol is the pair `?:?`."""
    feasible = {pair: number for number, pair in enumerate(stage.pairs) if number != stage.boundary}
    known, copy = {EPSILON, *symbols_of(stage)}, Pair(IDENTITY, IDENTITY)
    return [feasible.get(copy if pair.upper == pair.lower and pair.upper not in known else pair) for pair in pairs]


def _alternatives_to_changes(stage: ParallelRules, numbers: _PairNumbers) -> dict[int, _PairNumbers]:
    """Returns the pairs that could stand at each column where a symbol changes.

    That is the symbol unchanged if it can be, or else its other pairs. The alternative to an insertion is no pair.
    """
    alternatives: dict[int, _PairNumbers] = {}
    for at, number in enumerate(numbers):
        if number is None or number == stage.boundary:
            continue
        upper, lower = stage.pairs[number]
        if not upper:
            alternatives[at] = [None]
        elif upper != lower:
            others = [other for other, pair in enumerate(stage.pairs) if pair.upper == upper and other != number]
            if others:
                alternatives[at] = [other for other in others if stage.pairs[other].lower == upper] or others
    return alternatives


def _rule_row(rule: Rule, numbers: _PairNumbers, alternatives: Mapping[int, _PairNumbers]) -> RuleRow:
    state, cells = 1, []
    columns = tuple(NO_COLUMN if number is None else rule.column_of[number] for number in numbers)
    for number, column in zip(numbers, columns, strict=True):
        after = state
        if number is not None:
            after = rule.step(state, number) if rule.table else BLOCKED
        heading = rule.columns[column] if state != BLOCKED and column != NO_COLUMN else ""
        cells.append(RuleCell(state, after, heading, cell_span(rule, state, column)))
        state = after
    cells.append(RuleCell(state, state if state in rule.finals else BLOCKED, "", row_span(rule, state)))
    forces_change = state in rule.finals and any(
        all(_rejects(rule, [other, *numbers[at + 1 :]], cells[at:]) for other in others)
        for at, others in alternatives.items()
    )
    return RuleRow(rule.name, rule.half, rule.span, tuple(cells), columns, forces_change, rule.centre)


def _rejects(rule: Rule, numbers: _PairNumbers, accepted_cells: Sequence[RuleCell]) -> bool:
    """Whether a rule fails when the end of a word that it accepts has its first pair replaced, giving `numbers`."""
    state = accepted_cells[0].before
    for number, cell in zip(numbers, accepted_cells, strict=False):
        state = state if number is None else rule.step(state, number)
        if state == cell.after:  # it has rejoined the accepted path
            return False
    return state not in rule.finals


def cell_span(rule: Rule, state: int, column: int) -> Span:
    """Returns the place of a cell in the source if the rule was written as a table, or else that of the rule."""
    has_cell = rule.cell_spans and state != BLOCKED and column != NO_COLUMN
    return rule.cell_spans[state - 1][column] if has_cell else rule.span


def row_span(rule: Rule, state: int) -> Span:
    return rule.row_spans[state - 1] if rule.row_spans and state != BLOCKED else rule.span


def _rules_fault(stage: ParallelRules, columns: Sequence[PairColumn], rows: Sequence[RuleRow]) -> TraceFault | None:
    """Describes the leftmost failure, which is a pair that is not feasible or a rule that blocks."""
    blocks = [(at, row) for row in rows if (at := row.blocked_at) is not None]
    at, row = min(blocks, key=lambda block: block[0], default=(len(columns), None))
    infeasible = next((index for index, column in enumerate(columns) if not column.feasible), None)
    if infeasible is not None and infeasible <= at:
        return TraceFault(_describe_infeasible(stage, columns, infeasible), alphabet_span(stage))
    if row is None:
        return None
    cell, where = row.cells[at], _describe_position(columns, at)
    if at == len(columns):
        action = f"is still waiting for its context when the word ends, in state {cell.before}"
    elif columns[at].is_boundary:
        action = f"does not let the word end {where}" if at else "does not let any word begin"
    else:
        action = f"{'blocks' if cell.heading else 'has no column for'} {quote(columns[at])} {where}"
    if others := {other.name for _, other in blocks} - {row.name}:
        action += f" ({counted(len(others), 'more rule fails', 'more rules fail')} too)"
    return TraceFault(f"{describe_rule(row.name, row.half)} {action}", cell.span)


def describe_rule(name: str, half: Arrow) -> str:
    return f"the {quote(half)} half of the rule {quote(name)}" if half else f"the rule {quote(name)}"


def _describe_infeasible(stage: ParallelRules, columns: Sequence[PairColumn], at: int) -> str:
    column, where = columns[at], _describe_position(columns, at)
    known = {stage.null or "0", *symbols_of(stage)}
    for symbol in (column.upper, column.lower):
        if symbol not in known:
            return f"{quote(symbol)} {where} is not in the alphabet of the rules"
    return f"the pair {quote(column)} {where} is not feasible, since the rules never mention it"


def _describe_position(columns: Sequence[PairColumn], at: int) -> str:
    before = "".join(column.upper for column in columns[:at] if not column.is_boundary)
    return f"after “{before}”" if before else "at the start"


def alphabet_span(stage: ParallelRules) -> Span:
    """Returns the head of the rules' own file, where symbols and pairs are declared."""
    is_elsewhere = stage.rules and stage.rules[0].span.path != stage.span.path
    return Span(stage.rules[0].span.path) if is_elsewhere else stage.span


def symbol_phrase(symbol: str) -> str:
    """Quotes a symbol, and adds its code point if it is one character that could be mistaken for another."""
    is_plain = len(symbol) > 1 or "!" <= symbol <= "~"
    return quote(symbol) if is_plain else f"{quote(symbol)} (U+{ord(symbol):04X})"
