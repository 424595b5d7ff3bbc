"""The tree of a search, with the branches that it abandons, worked out one node at a time.

Where a lexicon drives the search, a node is an entry and its address is the entries that lead to it.
Otherwise a node is one pair of symbols, and its address is the places of the pairs among their siblings.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from lexide.engine.lookup.plain import input_side, spelt
from lexide.engine.model.cases import Mode
from lexide.engine.model.lexicon import Lexicon
from lexide.engine.model.symbols import EPSILON
from lexide.engine.tracing.model import Branch, Fate, Fault, Symbols, dead_branch, result_branch
from lexide.engine.tracing.stacks import Stack, StackState
from lexide.engine.tracing.switches import ALL_ON, SwitchedOff, switched
from lexide.engine.tracing.traces import Tracer

if TYPE_CHECKING:
    from lexide.engine.grammar import Grammar
    from lexide.engine.tracing.lexicon_walk import LexiconWalk

_MOST_BRANCHES = 200


def branches(
    grammar: Grammar, mode: Mode, text: str, address: Sequence[int] = (), off: SwitchedOff = ALL_ON
) -> tuple[Branch, ...]:
    """The children of a node in the search for an analysis or a generation, furthest first."""
    tracer = Tracer(switched(grammar, off))
    word = tracer.cut(text, input_side(mode))
    if isinstance(tracer.source, Lexicon) and (mode is Mode.ANALYZE or not tracer.is_glossed):
        found = _walk(tracer, tracer.source, mode, word).children(tuple(address))
    else:
        found = _pair_branches(_whole_stack(tracer, mode), word, address, mode)
    ranked = sorted(
        dict.fromkeys(found),
        key=lambda branch: (branch.fate is not Fate.SUCCEEDS, -branch.reach, branch.fate.value),
    )
    more = Branch(Fate.UNEXPLORED, "…", "", f"{len(ranked) - _MOST_BRANCHES:,} more")
    return tuple(ranked if len(ranked) <= _MOST_BRANCHES else [*ranked[:_MOST_BRANCHES], more])


def _walk(tracer: Tracer, lexicon: Lexicon, mode: Mode, word: Symbols) -> LexiconWalk:
    """The last walk is kept, since its nodes are asked for one after another."""
    from lexide.engine.tracing.lexicon_walk import LexiconWalk  # networkx is slow to import

    last: dict[object, LexiconWalk] = tracer.grammar.memo.get(("last lexicon walk",), dict)
    if (key := (tracer.grammar, mode, word)) not in last:
        last.clear()
        last[key] = LexiconWalk(tracer, lexicon, mode, word)
    return last[key]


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
        label, read = ":".join(sides), word[: at + bool(symbol)]
        yield (
            dead_branch(label, read, fault)
            if fault
            else Branch(Fate.OPEN, label, spelt(read), written + output, None, key, len(read))
        )
    if at == len(word):
        fault = stack.refusal_to_end(states)
        yield dead_branch("end", word, fault) if fault else result_branch(word, written)
    elif not stack.feed(states, word[at]):
        yield dead_branch(word[at], word[:at], Fault(f"nothing goes on with `{word[at]}` here"))
