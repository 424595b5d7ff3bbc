"""Warns of a grammar that has no word at all, and names the step at which the last one is lost.

Random paths are tried first, and in a sound grammar one of the first few is a word. Only if none is, all are searched.
"""

import bisect
from collections.abc import Iterator

from lexide.engine.base.diagnostics import Diagnostic, quote, warning
from lexide.engine.base.grouping import first_by_key
from lexide.engine.model.lexicon import Lexicon
from lexide.engine.model.stages import CascadeStage, Transducer, only_symbol_of, passes_unknown_symbols
from lexide.engine.model.symbols import FIRST_ORDINARY_LABEL, is_flag
from lexide.engine.runtime.alphabet import UPPER
from lexide.engine.runtime.cascade import Cascade
from lexide.engine.runtime.grammar import Grammar
from lexide.engine.runtime.lookup.plain import symbols_to_text
from lexide.engine.runtime.oriented_stages import OrientedStage
from lexide.engine.runtime.product_kernel import ProductSearch
from lexide.engine.runtime.suffix_merge_kernel import merge_suffixes
from lexide.engine.services.checks.cascade_search import CascadeSearch, Composed, GraphPath
from lexide.engine.services.checks.context import CheckContext

_CODE = "no-words"
_RANDOM_TRIES = 200
_MAX_NAMED_SYMBOLS = 3


def no_words(context: CheckContext) -> Iterator[Diagnostic]:
    """An analyser that lacks words for the same reason as its generator gets no warning of its own."""
    found = (_warning(grammar, context) for grammar in context.grammar.in_use() if grammar.cascade.pivot is not None)
    for one in first_by_key((one.span, one) for one in found if one).values():
        if not context.is_reported(one.span, "undefined-name", "empty-network"):
            yield one


def _warning(grammar: Grammar, context: CheckContext) -> Diagnostic | None:
    cascade, limit = grammar.cascade, grammar.limits.search_states
    search = CascadeSearch(cascade, context.checkpoint)
    if next(search.random_words(len(search.steps), _RANDOM_TRIES), None) is not None:
        return None
    merged = merge_suffixes(cascade.graph)
    whole = search.compose(merged, len(search.steps), limit)
    if whole.has_path:
        return None
    words: dict[int, GraphPath | None] = {}

    def is_empty(step_count: int) -> bool:
        words[step_count] = next(search.random_words(step_count, _RANDOM_TRIES), None)
        if words[step_count] is not None or not whole.is_complete:
            return words[step_count] is None
        composed = search.compose(merged, step_count, limit)
        words[step_count] = search.random_path(composed.graph, composed.graph.start)
        return composed.is_complete and not composed.has_path

    subject = f"The target {quote(grammar.target)}" if grammar.target_label else "The grammar"
    if count := bisect.bisect_left(range(len(search.steps)), True, key=is_empty):
        side, step = search.steps[count - 1]
        stopped = f"gets past {quote(step.name)}{_cause(search, step, side, words[count - 1])}."
        if whole.is_complete:
            return warning(_CODE, step.span, f"{subject} has no words: none {stopped}")
        message = f"{subject} seems to have no words: within the limit search_states = {limit}, none was found that "
        return warning(_CODE, step.span, message + stopped)
    pivot = cascade.stages[cascade.pivot or 0]
    clause = _cause_in_pivot(pivot, cascade, context) if whole.is_complete else ""
    return warning(_CODE, pivot.span, f"{subject} has no words: {clause}.") if clause else None


def _cause_in_pivot(pivot: CascadeStage, cascade: Cascade, context: CheckContext) -> str:
    """Returns nothing where another check says more: of a lexicon's continuations, or of a flag that is never set."""
    if not _has_path(cascade):
        return "" if isinstance(pivot, Lexicon) else f"{quote(pivot.name)} matches nothing"
    if any(found.code == "flag-never-set" for found in context.origin.diagnostics):
        return ""
    return f"flag diacritics block every path through {quote(pivot.name)}"


def _has_path(cascade: Cascade) -> bool:
    """Whether the pivot has a path if its flags are not obeyed."""
    lattice = ProductSearch(cascade.alphabet.new_flags(), None, UPPER, False, cascade.graph.state_count).compose(
        cascade.graph
    )
    return Composed(lattice, True).has_path


def _cause(search: CascadeSearch, step: OrientedStage, side: int, word: GraphPath | None) -> str:
    """Goes on with the sentence about a step, given a word that comes to it."""
    alphabet = search.cascade.alphabet
    stage = next(each for each in search.cascade.stages if (each.name, each.span) == (step.name, step.span))
    if symbol := only_symbol_of(stage):
        return f", which matches only the one symbol {quote(symbol)}"
    if isinstance(stage, Transducer) and not stage.network.arc_count:
        return ", which matches no word at all"
    if word is None:
        return ""
    example = symbols_to_text(alphabet.names_of(search.visible_labels(word, side)))
    symbols = dict.fromkeys(
        alphabet.symbols[arc[side]] for arc in word if FIRST_ORDINARY_LABEL <= arc[side] < len(alphabet.symbols)
    )
    strange = [symbol for symbol in symbols if symbol not in step.symbols and symbol not in step.view.passed]
    if not strange or passes_unknown_symbols(stage):
        return f", which stops “{example}”, for example"
    named = ", ".join(map(quote, strange[:_MAX_NAMED_SYMBOLS]))
    advice = ". It sees flags as symbols unless `flag-is-epsilon` is on" if all(map(is_flag, strange)) else ""
    return f", which has no place for {named} in “{example}”, for example{advice}"
