"""Finding the pairs that only one of two grammars has, over the whole of their languages."""

import math
import time
from collections.abc import Hashable, Iterable, Iterator
from itertools import zip_longest

from lexide.engine.base.memo import Memo
from lexide.engine.base.progress import Progress, Status, no_progress
from lexide.engine.model.stages import Stage
from lexide.engine.model.symbols import FIRST_ORDINARY_LABEL, is_flag
from lexide.engine.runtime.alphabet import UPPER
from lexide.engine.runtime.grammar import Grammar
from lexide.engine.services.diff.compared_grammar import ComparedGrammar, symbol_cost
from lexide.engine.services.diff.edited_entries import changed_entries
from lexide.engine.services.diff.results import GrammarDiff, PairChange, merged_changes
from lexide.engine.services.diff.signatures import signature_without_entries
from lexide.engine.services.diff.small_lexicons import Sample, with_small_lexicon
from lexide.engine.services.diff.suspect_search import SuspectSearch
from lexide.engine.services.diff.suspects import Narrowing
from lexide.engine.services.diff.verification import Verifier
from lexide.engine.services.diff.word_graphs import WordAlgebra

_LARGE_LEXICON = 5000  # entries
_FIRST_STATES = 500_000  # in one composition, for a first look
_MAX_STATES = 20_000_000


class _OutOfTime(Exception):
    pass


def compare_grammars(
    old: Grammar,
    new: Grammar,
    *,
    seconds: float = math.inf,
    limit: int | None = None,
    until_first: bool = False,
    memo: Memo | None = None,
    progress: Progress = no_progress,
) -> GrammarDiff:
    """Compares the pairs of two grammars, whatever their weights, for at most about `seconds` of processor time.

    The search ends once it has about `limit` lost pairs and as many gained, or with `until_first`, as soon as it has
    any. `memo` keeps the work on a grammar for the next comparison with it.
    """
    deadline, memo = time.process_time() + seconds, memo or Memo()
    old_letters, new_letters = ({*"".join(_symbols(grammar))} for grammar in (old, new))

    def compared(grammar: Grammar) -> ComparedGrammar:
        extra = tuple(sorted((old_letters | new_letters).difference(grammar.cascade.alphabet.symbols)))
        return memo.get(("compared", grammar, extra), lambda: ComparedGrammar(grammar, extra, memo))

    def report(expected_seconds: float) -> None:
        progress(Status("Searching for changed words"))
        if time.process_time() + expected_seconds > deadline:
            raise _OutOfTime

    verifier = Verifier(compared(old), compared(new))
    is_complete = ran_out_of_time = False
    try:
        for before, after, max_states in _rounds(old, new):
            algebra, pair = WordAlgebra(max_states, report), (compared(before), compared(after))
            is_preview = before is not old
            searches = [
                SuspectSearch(Narrowing(*each, algebra), verifier, limit, is_preview) for each in (pair, pair[::-1])
            ]
            for _ in zip_longest(*(search.run() for search in searches)):
                if until_first and verifier.changes:
                    break
            is_complete = not is_preview and verifier.is_sure and all(search.is_complete for search in searches)
            can_go_further = is_preview or any(search.wants_more_states for search in searches)
            # Rules alone have endlessly many words, so a longer search for more of them would add little.
            has_enough = verifier.changes and (until_first or new.cascade.pivot is None)
            if is_complete or has_enough or not can_go_further:
                break
    except _OutOfTime:
        ran_out_of_time = True
    changes = merged_changes(_with_cost(each, new if each.is_gained else old) for each in verifier.changes.values())
    return GrammarDiff(changes, is_complete, verifier.checked, ran_out_of_time)


def _symbols(grammar: Grammar) -> Iterator[str]:
    return (symbol for symbol in grammar.cascade.alphabet.symbols[FIRST_ORDINARY_LABEL:] if not is_flag(symbol))


def _rounds(old: Grammar, new: Grammar) -> Iterator[tuple[Grammar, Grammar, int]]:
    """Yields the grammars to search, with a limit on states: first for a quick look, and then in full."""
    is_large = bool(old.lexicon and len(old.lexicon.entries) > _LARGE_LEXICON)
    filters_differ = _signatures(old.filters) != _signatures(new.filters)
    if old.lexicon and new.lexicon and (is_large or filters_differ):
        removed, added = changed_entries(old.lexicon, new.lexicon)
        rules = (
            _signatures(stage for stage in each.cascade.stages if stage is not each.lexicon) for each in (old, new)
        )
        sample = Sample.ENDINGS if next(rules) != next(rules) else Sample.FEATURES if filters_differ else Sample.CLASSES
        if removed or added or sample is not Sample.CLASSES:
            yield with_small_lexicon(old, removed, sample), with_small_lexicon(new, added, sample), 4 * _FIRST_STATES
    if not is_large:
        yield old, new, min(_FIRST_STATES, new.limits.states)
    yield old, new, min(_MAX_STATES, new.limits.states)


def _signatures(stages: Iterable[Stage]) -> list[Hashable]:
    return list(map(signature_without_entries, stages))


def _with_cost(change: PairChange, grammar: Grammar) -> PairChange:
    return change._replace(cost=sum(map(symbol_cost, grammar.cascade.search(UPPER).tokenizer.cut(change.analysis))))
