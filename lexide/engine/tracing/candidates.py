"""Lexicon paths to try when a lookup gives none."""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from lexide.engine.base.progress import Progress, Status
from lexide.engine.lookup.derivations import Derivation
from lexide.engine.model.cases import Mode
from lexide.engine.model.rules import ParallelRules
from lexide.engine.model.stages import Stage, Transducer
from lexide.engine.model.symbols import IDENTITY
from lexide.engine.tracing.movers import changes_of

if TYPE_CHECKING:
    from lexide.engine.grammar import Grammar

_MOST_PATHS = 12
_RULE_GROUPS = 8
_SEARCH_STATES = 150_000
_SECONDS = 1.0


def lexicon_paths(grammar: Grammar, source: Stage, mode: Mode, text: str) -> Sequence[Derivation]:
    """What the stages down to `source` make of a text, with the rules below left out."""
    stages = grammar.stages[: grammar.stages.index(source) + 1]
    return grammar.with_stages(stages).derivations(mode, text, _MOST_PATHS).found


def near_analyses(grammar: Grammar, source: Stage, word: str, progress: Progress) -> list[Derivation]:
    """Paths that would give a surface word if some rules were left out, or a step had no contexts."""
    limits = replace(grammar.limits, search_states=_SEARCH_STATES, results=2000, endless_results=_MOST_PATHS)
    deadline = time.process_time() + _SECONDS
    found: dict[tuple[int, ...], Derivation] = {}
    for at in range(grammar.stages.index(source) + 1, len(grammar.stages)):
        for loose, is_last_resort in _loosened(grammar.stages[at]):
            if time.process_time() > deadline or (is_last_resort and found):
                break
            progress(Status("Trying the word with fewer rules"))
            nearby = grammar.with_stages([*grammar.stages[:at], loose, *grammar.stages[at + 1 :]])
            nearby.limits = limits
            for way in nearby.derivations(Mode.ANALYZE, word, _MOST_PATHS).found:
                found.setdefault(way.entries, way)
    return sorted(found.values(), key=lambda way: (not way.accepted, len(way.entries)))[: 2 * _MOST_PATHS]


def _loosened(stage: Stage) -> Iterator[tuple[Stage, bool]]:
    """Rules go a group at a time first: without all of them, a rich alphabet fits nearly any entry."""
    if isinstance(stage, ParallelRules):
        size = -(-len(stage.rules) // _RULE_GROUPS)
        for first in range(0, len(stage.rules), size or 1):
            yield replace(stage, rules=stage.rules[:first] + stage.rules[first + size :]), False
        yield replace(stage, rules=()), True
    elif isinstance(stage, Transducer):
        from lexide.engine.model.network import Arc, network_of  # the window need not load numpy

        changes = changes_of(stage)
        kept = dict.fromkeys([IDENTITY, *(symbol for pair in changes for symbol in pair if symbol)])
        arcs = [Arc(0, symbol, symbol, 0) for symbol in kept] + [Arc(0, *pair, 0, 1.0) for pair in changes]
        yield replace(stage, network=network_of(arcs, {0: 0.0})), False
