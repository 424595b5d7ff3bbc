"""Picks a few words of the grammar to offer while nothing is typed."""

from __future__ import annotations

import itertools
import random
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from lexide.engine.model.cases import Mode
from lexide.engine.model.lexicon import END, Entry, Lexicon, is_morpheme
from lexide.engine.model.stages import Transducer, passes_unknown_symbols

if TYPE_CHECKING:
    from lexide.engine.runtime.grammar import Grammar

_SAMPLES = 5
# These bounds trade the quality of the samples against the time to find them.
_MAX_LOOKUPS, _MAX_PATHS, _MAX_PATH_LENGTH, _MAX_ARCS = 40, 160, 40, 100_000
_MIN_SAMPLE_LENGTH, _ENOUGH_MORPHEMES = 3, 2


def sample_words(grammar: Grammar, mode: Mode) -> tuple[str, ...]:
    """Returns a few inputs that have results, from the tests, or else from the lexicon or the first network."""
    inputs = dict.fromkeys(
        text
        for suite in grammar.suites
        for case in suite.cases
        if case.stage is None
        for text in _inputs_of(case.mode, case.text, [expected.form for expected in case.expected], mode)
    )
    tested = list(inputs)[:: max(1, len(inputs) // (2 * _SAMPLES))]
    candidates = itertools.islice(itertools.chain(tested, _from_lexicon(grammar, mode)), _MAX_LOOKUPS)
    samples: dict[str, None] = {}
    for text in candidates:
        if text and grammar.for_mode(mode).lookup(mode, text):
            samples[text] = None
        if len(samples) == _SAMPLES:
            break
    return tuple(samples)


def _inputs_of(case_mode: Mode, text: str, forms: Sequence[str], mode: Mode) -> Sequence[str]:
    if case_mode is mode:
        return [text]
    return forms[:1] if Mode.ANALYZE in (mode, case_mode) and mode is not Mode.SYNTHESIZE else ()


def _from_lexicon(grammar: Grammar, mode: Mode) -> Iterator[str]:
    """Yields inputs made from random paths, with short lower-case words first."""
    from lexide.engine.services.trace.stage_traces import visible_text

    if (lexicon := grammar.lexicon) is None:
        yield from _from_network(grammar, mode)
        return
    spellings = {}
    for entries in random_lexicon_paths(lexicon):
        sides = map(lexicon.analysis_symbols, entries)
        spellings[visible_text(itertools.chain.from_iterable(sides))] = entries
    for lexical in sorted(spellings, key=lambda form: (not form[:3].isalpha(), not form[:1].islower(), len(form))):
        if mode is Mode.SYNTHESIZE:
            yield " ".join(entry.gloss for entry in spellings[lexical] if entry.gloss)
        else:
            yield from _input_for(grammar, mode, lexical)


def _from_network(grammar: Grammar, mode: Mode) -> Iterator[str]:
    """Yields inputs from the first stage, unless it is a rule: one that takes any symbol, or its strings reversed."""
    from lexide.engine.fst.paths import random_paths  # the window imports this module, and needs no numpy
    from lexide.engine.services.trace.stage_traces import visible_text

    first = grammar.stages[0]
    if not isinstance(first, Transducer) or passes_unknown_symbols(first) or len(first.network.upper) > _MAX_ARCS:
        return
    paths = itertools.islice(random_paths(first.network, random.Random(0)), _MAX_PATHS)
    spellings = dict.fromkeys(visible_text(arc.upper for arc in path.arcs) for path in paths)
    words = sorted(spellings, key=lambda form: (len(form) < _MIN_SAMPLE_LENGTH, len(form)))
    alone, probes = grammar.with_stages([first]), words[:_MAX_LOOKUPS]
    if 2 * sum(bool(alone.lookup(Mode.GENERATE, word[::-1])) for word in probes) < len(probes):
        for lexical in words:
            yield from _input_for(grammar, mode, lexical)


def _input_for(grammar: Grammar, mode: Mode, lexical: str) -> Sequence[str]:
    """Returns the input for a lexical form. For analysis, that is the plainest of its surface forms."""
    if mode is Mode.GENERATE:
        return [lexical]
    forms = grammar.lookup(Mode.GENERATE, lexical).forms
    return sorted(forms, key=lambda form: (not form.isalpha(), not form.islower()))[:1]


def random_lexicon_paths(lexicon: Lexicon) -> Iterator[list[Entry]]:
    """Yields random paths from the root to the end of a word, the same ones each time.

    A long path takes no more affixes than it must, since a string of many can have a vast number of forms.
    """
    generator = random.Random(0)
    members: dict[str, list[Entry]] = {}
    links: dict[str, list[Entry]] = {}
    for entry in lexicon.entries:
        if entry.network is None:
            members.setdefault(entry.sublexicon, []).append(entry)
            if not is_morpheme(entry):
                links.setdefault(entry.sublexicon, []).append(entry)
    for _ in range(_MAX_PATHS):
        path: list[Entry] = []
        names: Sequence[str] = [lexicon.root]
        while (
            END not in names
            and len(path) < _MAX_PATH_LENGTH
            and (choices := [name for name in names if name in members])
        ):
            name = generator.choice(choices)
            is_long = sum(map(is_morpheme, path)) >= _ENOUGH_MORPHEMES
            path.append(generator.choice(links.get(name, members[name]) if is_long else members[name]))
            names = lexicon.targets(path[-1].continuation)
        if END in names:
            yield path
