"""Warns of a symbol such as `ch` where some word has `c` and `h`. Input is cut by longest match, so that word is lost.

The entries only suggest where to look. Nothing is reported without a word that is there and cannot be looked up.
"""

import itertools
import re
import unicodedata
from collections import deque
from collections.abc import Iterator, Sequence

from lexide.engine.base.diagnostics import Diagnostic, Note, Span, quote, warning
from lexide.engine.base.grouping import values_by_key
from lexide.engine.model.cases import Mode
from lexide.engine.model.lexicon import Entry, Lexicon
from lexide.engine.model.stages import CascadeStage
from lexide.engine.model.symbols import WILDCARD_LABELS
from lexide.engine.runtime.alphabet import LOWER, UPPER
from lexide.engine.runtime.cascade import Cascade, answer_of
from lexide.engine.services.checks.cascade_search import CascadeSearch, GraphPath
from lexide.engine.services.checks.context import CheckContext, limit_per_file, symbols_of_stage

_RANDOM_TRIES = 30
_MAX_PLACES = 200  # pairs of a symbol and a continuation
_ENDINGS_DRAWN, _ENDINGS_TRIED = 8, 3  # the shortest make the best examples
_END_OF_WORD = "\n"
_MAX_STATES_AFTER_AN_ENTRY = 200


def symbols_hiding_letters(context: CheckContext) -> Iterator[Diagnostic]:
    found: dict[str, Diagnostic] = {}
    for mode, side in ((Mode.ANALYZE, LOWER), (Mode.GENERATE, UPPER)):
        cascade = context.grammar.for_mode(mode).cascade
        if cascade.pivot is not None and not (cascade.glossed and side == UPPER):
            found = dict(_hidden_words(cascade, side, context)) | found
    return limit_per_file(found.values())


def _is_letters(symbol: str) -> bool:
    return bool(symbol) and all(unicodedata.category(one)[0] in "LM" or one in "'’" for one in symbol)


def _hidden_words(cascade: Cascade, side: int, context: CheckContext) -> Iterator[tuple[str, Diagnostic]]:
    """Yields a warning for each symbol that keeps a word from being looked up from `side`."""
    alphabet = cascade.alphabet
    suspects = {
        one for one in alphabet.symbols if len(one) > 1 and alphabet.labels.keys() >= set(one) and _is_letters(one)
    }
    if not suspects or not (suspects := suspects.intersection(cascade.input_symbols(side))):
        return
    search = CascadeSearch(cascade, context.checkpoint)
    pivot = cascade.stages[cascade.pivot or 0]
    words: Iterator[tuple[GraphPath, Span]] = (
        (word, _place_of(word, pivot)) for word in search.random_words(len(search.steps), _RANDOM_TRIES)
    )
    if isinstance(pivot, Lexicon):
        words = itertools.chain(_likely_words(search, pivot, side, suspects, context), words)
    for word, span in words:
        labels, others = search.visible_labels(word, side), search.visible_labels(word, 1 - side)
        text, lookup = "".join(alphabet.names_of(labels)), cascade.search(side)
        cut = alphabet.names_of(lookup.labels_of(text))
        symbol = next((read for read, own in zip(cut, alphabet.names_of(labels), strict=False) if read != own), "")
        if symbol not in suspects or WILDCARD_LABELS.intersection([*labels, *others]):
            continue
        answer = answer_of(lookup, text, False)
        if not answer.cut_short and "".join(alphabet.names_of(others)) not in answer.forms:
            suspects.remove(symbol)
            yield symbol, _warning(symbol, text, side, span, cascade)


def _warning(symbol: str, text: str, side: int, span: Span, cascade: Cascade) -> Diagnostic:
    lost = f"The word “{text}” loses its analysis" if side == LOWER else f"The analysis “{text}” loses its form"
    message = (
        f"{lost}: it has the separate letters {quote(' '.join(symbol))}, and when they are typed they are read as "
        f"the one symbol {quote(symbol)}. Keep to one of the two, or add a rule that joins the letters."
    )
    note = Note(source_of(symbol, cascade), f"{quote(symbol)} is one symbol here.")
    return warning("symbol-hides-letters", span, message, note)


def source_of(symbol: str, cascade: Cascade) -> Span:
    """The first stage that has a symbol."""
    return next(
        stage.span
        for stage in cascade.stages
        if symbol in symbols_of_stage(stage) or (isinstance(stage, Lexicon) and symbol in stage.symbols)
    )


def _place_of(word: GraphPath, pivot: CascadeStage) -> Span:
    if not isinstance(pivot, Lexicon):
        return pivot.span
    numbers = (mark - 1 for *_, mark in word if mark)
    stem = max(numbers, key=lambda number: len(pivot.entries[number].lower), default=None)
    return pivot.span if stem is None else pivot.span_of(stem)


def _likely_words(
    search: CascadeSearch, lexicon: Lexicon, side: int, suspects: set[str], context: CheckContext
) -> Iterator[tuple[GraphPath, Span]]:
    """Yields words with an entry that has a symbol's letters, or that ends in some of them before the rest."""
    cascade, step_count = search.cascade, len(search.steps)
    assert cascade.lexicon_graph
    letters = frozenset(filter(_is_letters, cascade.lexicon_graph.symbols))
    places = context.first_entries(lexicon, _spelt_out, side, tuple(sorted(suspects)), letters)
    routes = _routes(lexicon, context) if places else {}
    for (symbol, rest, continuation), located in sorted(places.items(), key=lambda item: len(item[0][1]))[:_MAX_PLACES]:
        if symbol not in suspects or located.entry.sublexicon not in routes:
            continue
        context.checkpoint()
        state = cascade.lexicon_graph.exits[continuation]
        if (bridge := _path_spelling(rest, state, cascade, side, letters)) is None:
            continue
        entries = (*routes[located.entry.sublexicon], located.entry)
        pairs = (pair for entry in entries for pair in itertools.zip_longest(entry.upper, entry.lower, fillvalue=""))
        start = [(cascade.alphabet.labels[upper], cascade.alphabet.labels[lower], 0, 0) for upper, lower in pairs]
        state = bridge[-1][2] if bridge else state
        plain = _path_spelling(_END_OF_WORD, state, cascade, side, letters)
        endings = [plain, *(search.random_path(cascade.graph, state) for _ in range(_ENDINGS_DRAWN))]
        for ending in sorted((each for each in endings if each is not None), key=len)[:_ENDINGS_TRIED]:
            if (word := search.word_of([*start, *bridge, *ending], step_count)) is not None:
                yield word, located.span


def _spelt_out(
    entries: Sequence[Entry], side: int, symbols: Sequence[str], letters: frozenset[str]
) -> dict[tuple[str, str, str], int]:
    """Finds the first entry for each symbol, the letters of it that must follow the entry, and continuation."""
    sides = (entry.lower if side == LOWER else entry.upper for entry in entries)
    text = "".join([f" {' '.join(filter(letters.__contains__, each))} \n" for each in sides])
    firsts: dict[tuple[str, str, str], int] = {}
    for symbol in symbols:
        for count in range(1, len(symbol) + 1):
            rest, number, offset = symbol[count:], 0, 0
            for match in re.finditer(f" {' '.join(symbol[:count])} " + ("\n" if rest else ""), text):
                number, offset = number + text.count("\n", offset, match.start()), match.start()
                firsts.setdefault((symbol, rest, entries[number].continuation), number)
    return firsts


def _routes(lexicon: Lexicon, context: CheckContext) -> dict[str, tuple[Entry, ...]]:
    """The fewest entries that lead to each sublexicon."""
    links = values_by_key((source, (target, first.entry)) for (source, target), first in context.links(lexicon).items())
    routes: dict[str, tuple[Entry, ...]] = {lexicon.root: ()}
    pending = deque(routes)
    while pending:
        source = pending.popleft()
        for target, entry in links[source]:
            if target not in routes and not entry.network:
                routes[target] = (*routes[source], entry)
                pending.append(target)
    return routes


def _path_spelling(rest: str, start: int, cascade: Cascade, side: int, letters: frozenset[str]) -> GraphPath | None:
    """Finds a path of the pivot whose first letters on one side are `rest`, or that ends the word with no letter."""
    pending: deque[tuple[int, str, GraphPath]] = deque([(start, rest, ())])
    seen = {(start, rest)}
    while pending and len(seen) < _MAX_STATES_AFTER_AN_ENTRY:
        state, wanted, path = pending.popleft()
        if not wanted or (wanted == _END_OF_WORD and cascade.graph.is_final(state)):
            return path
        for arc in cascade.graph.arcs_from(state):
            symbol = cascade.alphabet.names[arc[side]]
            after = (arc[2], wanted[1:] if symbol == wanted[0] else wanted)
            if (symbol == wanted[0] or symbol not in letters) and after not in seen:
                seen.add(after)
                pending.append((*after, (*path, arc)))
    return None
