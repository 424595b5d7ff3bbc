"""Small copies of a grammar, in which entries are tried before they are written."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from lexide.engine.authoring.lexicon.scribe import Scribe, lexicon_of
from lexide.engine.classes import lemma_of
from lexide.engine.grammar import Grammar
from lexide.engine.model.lexicon import Entry, Section
from lexide.engine.paradigms.service import paradigm_of
from lexide.engine.paradigms.values import Paradigm, Request


def trial(scribe: Scribe, tried: Sequence[Entry], others: Iterable[Entry]) -> Grammar:
    """The grammar with only these entries. Those that are `tried` have the first numbers."""
    grammar, structure = scribe.grammar, scribe.structure
    if structure.unknown_to_rules(tried):
        grammar = scribe.compiled(structure.declarations(tried))
    lexicon = lexicon_of(grammar)
    small = replace(lexicon, sections=(Section(lexicon.span.path, 0, (*tried, *others)),))
    stages = [small if stage is lexicon else stage for stage in grammar.stages]
    return Grammar(stages, grammar.limits, grammar.dialect)


def trial_paradigm(scribe: Scribe, tried: Sequence[Entry], others: Iterable[Entry]) -> Paradigm:
    """That of the first entry."""
    return paradigm_of(trial(scribe, tried, others), Request((lemma_of(tried[0]),)))
