"""Which conflicts between two-level rules a word of the lexicon really meets."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from lexide.engine.base.diagnostics import Diagnostic
from lexide.engine.base.progress import Progress, Status

if TYPE_CHECKING:
    from lexide.engine.grammar import Grammar

_UNMET = "No word of the lexicon meets this."


@dataclass(frozen=True, slots=True)
class TriedConflicts:
    """`shown` take the place of the compiler's warnings, which are known by their code and message."""

    replaced: frozenset[tuple[str, str]] = frozenset()
    shown: tuple[Diagnostic, ...] = ()
    hidden: int = 0

    def applied_to(self, diagnostics: Iterable[Diagnostic]) -> tuple[Diagnostic, ...]:
        """Those of a code that is not among the diagnostics stay out, as the project may ignore it."""
        kept, codes = [], set()
        for found in diagnostics:
            if (found.code, found.message) not in self.replaced:
                kept.append(found)
            elif found.code not in codes:
                codes.add(found.code)
                kept += [one for one in self.shown if one.code == found.code]
        return tuple(kept)


def has_conflicts(diagnostics: Iterable[Diagnostic]) -> bool:
    return any(found.code.endswith("-arrow-conflict") for found in diagnostics)


def try_conflicts(grammar: Grammar, progress: Progress, show_all: bool = False) -> TriedConflicts:
    """Each conflict with a word that meets it. One that cannot be settled within the limits stays as it is.

    Many joined contexts get one warning, so unless all are to be shown only the first few are tried.
    """
    from lexide.engine.explain.witnesses import STEP, Witnesses  # the window needs none of these
    from lexide.engine.xerox.twolc.disputes import FEW_JOINS, LEFT_CONFLICT, TwolcRules, summed_up

    below = (stage for above, stage in itertools.pairwise(grammar.cascade.stages) if above is grammar.lexicon)
    if not isinstance(stage := next(below, None), TwolcRules) or stage.joined:
        return TriedConflicts()
    sentences: dict[int, str | None] = grammar.memo.get(("conflict words", grammar.stages), dict)
    witnesses, lefts, rights = Witnesses(grammar, stage), list[Diagnostic](), list[Diagnostic]()
    for number, conflict in enumerate(stage.conflicts):
        kept = lefts if conflict.code == LEFT_CONFLICT else rights
        is_needed = show_all or kept is lefts or len(rights) <= FEW_JOINS
        if is_needed and number not in sentences:
            progress(Status(STEP, number, len(stage.conflicts)))
            sentences[number] = witnesses.sentence(conflict, progress)
        sentence = sentences[number] if is_needed else ""
        if sentence is not None or show_all:
            ending = _UNMET if sentence is None else sentence
            kept.append(replace(conflict, message=f"{conflict.message} {ending}".strip()))
    joins = [found for found in stage.conflicts if found.code != LEFT_CONFLICT]
    return TriedConflicts(
        frozenset((found.code, found.message) for found in (*stage.conflicts, *summed_up(joins))),
        (*lefts, *(rights if show_all else summed_up(rights))),
        len(stage.conflicts) - len(lefts) - len(rights),
    )
