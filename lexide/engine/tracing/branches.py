"""The tree of a search, with the branches that it abandons, worked out one node at a time.

Where a lexicon drives the search, a node is an entry and its address is the entries that lead to it.
Otherwise a node is one pair of symbols, and its address is the places of the pairs among their siblings.
"""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import TYPE_CHECKING, NamedTuple

from lexide.engine.base.diagnostics import Span
from lexide.engine.lookup.plain import input_side, spelt
from lexide.engine.model.cases import Mode
from lexide.engine.model.lexicon import Lexicon
from lexide.engine.model.symbols import EPSILON, IDENTITY, parse_flag
from lexide.engine.runtime.alphabet import LOWER
from lexide.engine.runtime.graph_kernel import Graph
from lexide.engine.tracing.model import Fault, Symbols
from lexide.engine.tracing.movers import matched
from lexide.engine.tracing.parts import filter_part, visible
from lexide.engine.tracing.registers import Registers, after_flag, why_it_fails
from lexide.engine.tracing.stacks import Stack, StackState
from lexide.engine.tracing.switches import ALL_ON, SwitchedOff, switched
from lexide.engine.tracing.traces import Tracer

if TYPE_CHECKING:
    from lexide.engine.grammar import Grammar

_MOST_BRANCHES = 200
_SECONDS = 1.0
_ARC_FIELDS = 5


class Fate(Enum):
    """In the order in which siblings are listed."""

    SUCCEEDS = 1  # a result, or a node on the way to one
    OPEN = 2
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


def branches(
    grammar: Grammar, mode: Mode, text: str, address: Sequence[int] = (), off: SwitchedOff = ALL_ON
) -> tuple[Branch, ...]:
    """The children of a node in the search for an analysis or a generation, furthest first."""
    tracer = Tracer(switched(grammar, off))
    word = tracer.cut(text, input_side(mode))
    if isinstance(tracer.source, Lexicon) and (mode is Mode.ANALYZE or not tracer.is_glossed):
        found = _LexiconWalk(tracer, tracer.source, mode, word).children(tuple(address))
    else:
        found = _pair_branches(_whole_stack(tracer, mode), word, address, mode)
    ranked = sorted(dict.fromkeys(found), key=lambda branch: (branch.fate.value, -len(branch.read)))
    more = Branch(Fate.UNEXPLORED, "…", "", f"{len(ranked) - _MOST_BRANCHES:,} more")
    return tuple(ranked if len(ranked) <= _MOST_BRANCHES else [*ranked[:_MOST_BRANCHES], more])


def _whole_stack(tracer: Tracer, mode: Mode) -> Stack:
    chain = tracer.below if tracer.is_glossed else tracer.whole_chain()
    if mode is Mode.ANALYZE:
        return Stack(chain.stages[::-1], chain.upward_movers())
    return Stack(chain.stages, chain.movers)


def _pair_branches(stack: Stack, word: Symbols, address: Sequence[int], mode: Mode) -> Iterator[Branch]:
    states, at, written = stack.start, 0, ""

    def ways() -> list[tuple[str, str, StackState, Fault | None]]:
        return [
            (symbol, *way) for symbol in (*word[at : at + 1], EPSILON) for way in stack.feed(states, symbol)
        ]

    for key in address:
        if key >= len(choices := ways()):
            return
        symbol, output, states, _ = choices[key]
        at, written = at + bool(symbol), written + spelt([output])
    for key, (symbol, output, _, fault) in enumerate(ways()):
        sides = (symbol or "0", spelt([output]) or "0")[:: -1 if mode is Mode.ANALYZE else 1]
        label, read = ":".join(sides), spelt([*word[:at], symbol])
        yield (
            _leaf(label, read, fault) if fault else Branch(Fate.OPEN, label, read, written + output, key=key)
        )
    if at == len(word):
        fault = stack.refusal_to_end(states)
        yield _leaf("end", spelt(word), fault) if fault else _result(word, written)
    elif not stack.feed(states, word[at]):
        yield _leaf(word[at], spelt(word[:at]), Fault(f"no pair has `{word[at]}` here"))


def _leaf(label: str, read: str, fault: Fault) -> Branch:
    return Branch(Fate.DIES, label, read, fault.reason, fault.span)


def _result(word: Symbols, form: str) -> Branch:
    return Branch(Fate.SUCCEEDS, "end", spelt(word), f"gives “{form}”")


class _Arcs:
    """A graph's arrays, readable from Python."""

    def __init__(self, graph: Graph) -> None:
        first, arcs, final = (memoryview(array) for array in graph.dump())
        self._first, self._arcs, self.final = first.cast("i"), arcs.cast("i"), final.cast("f")

    def leaving(self, state: int) -> Iterator[tuple[int, int, int, int]]:
        """The upper label, lower label, target and mark of each arc."""
        fields = self._arcs[self._first[state] * _ARC_FIELDS : self._first[state + 1] * _ARC_FIELDS].tolist()
        return zip(*(fields[field::_ARC_FIELDS] for field in range(4)), strict=True)

    def entry_after(self, state: int) -> int | None:
        """An entry that the state lies in."""
        waiting, seen = [state], {state}
        while waiting:
            for _, _, target, mark in self.leaving(waiting.pop()):
                if mark:
                    return mark - 1
                if target not in seen:
                    seen.add(target)
                    waiting.append(target)
        return None


class _Cursor(NamedTuple):
    """The first four fields decide what can follow."""

    state: int
    stack: StackState
    at: int
    registers: Registers
    spelling: Symbols = ()  # of the current entry, on the side that faces the input
    other_side: Symbols = ()  # of the whole word


class _LexiconWalk:
    def __init__(self, tracer: Tracer, lexicon: Lexicon, mode: Mode, word: Symbols) -> None:
        self._tracer, self._lexicon, self._mode, self._word = tracer, lexicon, mode, word
        self._side, cascade = input_side(mode), tracer.grammar.cascade
        self._names, self._start = cascade.alphabet.names, cascade.graph.start
        self._arcs = tracer.grammar.memo.get(("branch arcs", cascade.graph), lambda: _Arcs(cascade.graph))
        if self._side == LOWER:
            self._stack = Stack(tracer.below.stages, tracer.below.movers)
        else:
            self._stack = Stack(tracer.above.stages[::-1], tracer.above.upward_movers())

    def children(self, address: tuple[int, ...]) -> Iterator[Branch]:
        cursors = [_Cursor(self._start, self._stack.start, 0, ())]
        for depth, number in enumerate(address):
            cursors = self._explore(cursors, address[:depth])[0].get(number, [])
        taken, leaves = self._explore(cursors, address)
        ways = self._tracer.grammar.derivations(self._mode, spelt(self._word)).found
        winners = {way.entries[: len(address) + 1] for way in ways if way.accepted}
        for number, reached in taken.items():
            entry, furthest = self._lexicon.entries[number], max(reached, key=lambda cursor: cursor.at)
            fate = Fate.SUCCEEDS if (*address, number) in winners else Fate.OPEN
            note = entry.gloss or spelt(visible(entry.upper if self._side == LOWER else entry.lower))
            label, span = _label(entry.sublexicon, furthest), self._lexicon.span_of(number)
            yield Branch(fate, label, self._read(furthest), note, span, number)
        yield from leaves

    def _explore(
        self, cursors: Sequence[_Cursor], address: tuple[int, ...]
    ) -> tuple[dict[int, list[_Cursor]], list[Branch]]:
        """From the end of one entry: the entries that can follow, and the branches that end first."""
        taken: dict[int, list[_Cursor]] = {}
        leaves: list[Branch] = []
        deadline = time.process_time() + _SECONDS
        for _, _, root, _ in self._arcs.leaving(cursors[0].state) if cursors else ():
            number = self._arcs.entry_after(root)
            name = "end" if number is None else self._lexicon.entries[number].sublexicon
            waiting = [cursor._replace(state=root, spelling=()) for cursor in cursors]
            seen, stuck = set(), []
            while waiting and time.process_time() < deadline:
                if (cursor := waiting.pop())[:4] in seen:
                    continue
                seen.add(cursor[:4])
                moves = list(self._moves(cursor))
                for after, mark, fault in moves:
                    if fault:
                        leaves.append(_leaf(_label(name, after), self._read(after), fault))
                    else:
                        (taken.setdefault(mark - 1, []) if mark else waiting).append(after)
                if number is None or all(after.at == cursor.at and not mark for after, mark, _ in moves):
                    stuck.append(cursor)
            leaves += self._endings(stuck, address) if number is None else self._dead_end(name, stuck)
            if waiting:
                leaves.append(Branch(Fate.UNEXPLORED, name, "", "has too many branches to follow"))
        return taken, leaves

    def _moves(self, cursor: _Cursor) -> Iterator[tuple[_Cursor, int, Fault | None]]:
        """Each move that fits the input, with the mark of its arc and what stops it, if anything does."""
        yield from ((after, 0, fault) for after, fault in self._fed(cursor, EPSILON))
        for upper, lower, target, mark in self._arcs.leaving(cursor.state):
            sides = [self._names[upper], self._names[lower]]
            if (
                sides[0] == IDENTITY
                and cursor.at < len(self._word)
                and self._word[cursor.at] not in self._names
            ):
                sides = [self._word[cursor.at]] * 2
            near, far = sides[self._side], sides[1 - self._side]
            after = _Cursor(target, *cursor[1:4], (*cursor.spelling, near), (*cursor.other_side, far))
            after, fault = self._past_flags(after, sides, mark)
            if fault or not near:
                yield after, mark, fault
            else:
                yield from ((each, mark, fault) for each, fault in self._fed(after, near))

    def _past_flags(self, cursor: _Cursor, sides: Sequence[str], mark: int) -> tuple[_Cursor, Fault | None]:
        for symbol in dict.fromkeys(sides):
            if flag := parse_flag(symbol):
                if (registers := after_flag(cursor.registers, flag)) is None:
                    number = mark - 1 if mark else self._arcs.entry_after(cursor.state)
                    span = None if number is None else self._lexicon.span_of(number)
                    return cursor, Fault(why_it_fails(symbol, flag, cursor.registers), span)
                cursor = cursor._replace(registers=registers)
        return cursor, None

    def _fed(self, cursor: _Cursor, symbol: str) -> Iterator[tuple[_Cursor, Fault | None]]:
        for output, states, fault in self._stack.feed(cursor.stack, symbol):
            if (at := matched(self._word, cursor.at, output)) is not None:
                yield cursor._replace(stack=states, at=at), fault

    def _dead_end(self, name: str, stuck: Sequence[_Cursor]) -> list[Branch]:
        """Only the furthest place in a sublexicon, since every beginning of an entry is a dead end."""
        if not stuck:
            return []
        cursor = max(stuck, key=lambda cursor: (cursor.at, -len(cursor.spelling)))
        if cursor.at == len(self._word):
            reason = f"the input ends in the middle of an entry of `{name}`"
        else:
            verb = "goes on" if visible(cursor.spelling) else "begins"
            reason = f"no entry of `{name}` {verb} with `{self._word[cursor.at]}`"
        fault = Fault(reason, self._lexicon.sublexicons.get(name))
        return [_leaf(_label(name, cursor), self._read(cursor), fault)]

    def _endings(self, cursors: Sequence[_Cursor], address: tuple[int, ...]) -> list[Branch]:
        furthest = max(cursors, key=lambda cursor: cursor.at, default=None)
        if furthest and furthest.at < len(self._word):
            reason = f"the word could end here, but “{spelt(self._word[furthest.at :])}” is left over"
            return [_leaf("end", self._read(furthest), Fault(reason))]
        return [self._ending(cursor, address) for cursor in cursors if cursor.at == len(self._word)]

    def _ending(self, cursor: _Cursor, address: tuple[int, ...]) -> Branch:
        entries = [self._lexicon.entries[number] for number in address]
        faults = [self._stack.refusal_to_end(cursor.stack)]
        faults += [filter_part(stage, entries).fault for stage in self._tracer.grammar.filters]
        form = "".join(entry.gloss for entry in entries) if self._lexicon.glossed else ""
        if self._side != LOWER:
            passage = self._tracer.below.down(tuple(filter(None, cursor.other_side)), None)
            faults += [part.fault for part in passage.parts]
            form = spelt(passage.lower or ())
        fault = next(filter(None, faults), None)
        form = form or spelt(visible(cursor.other_side))
        return _leaf("end", self._read(cursor), fault) if fault else _result(self._word, form)

    def _read(self, cursor: _Cursor) -> str:
        return spelt(self._word[: cursor.at])


def _label(sublexicon: str, cursor: _Cursor) -> str:
    return f"{sublexicon}  {spelt(visible(cursor.spelling))}".strip()
