"""Composes a grammar into the one network that is exported."""

from dataclasses import replace

from lexide.engine.base.progress import Progress
from lexide.engine.fst.cascade_composition import CascadeComposer, for_composing
from lexide.engine.model.lexicon import Entry, Lexicon
from lexide.engine.model.network import Arc, network_of
from lexide.engine.model.stages import Transducer
from lexide.engine.model.symbols import IDENTITY
from lexide.engine.project.stored_networks import ComposedTarget, target_to_compose
from lexide.engine.runtime.grammar import Grammar
from lexide.engine.runtime.tokenizer_kernel import SymbolTokenizer
from lexide.engine.services.export.options import UpperSide


def compose_grammar(grammar: Grammar, upper: UpperSide, progress: Progress) -> ComposedTarget:
    """Composes every stage but the filters. Raises `GrammarError` at the limit on states."""
    cascade = grammar.cascade
    stages = cascade.stages
    if cascade.glossed:
        cascade = grammar.with_stages([_with_upper_side(cascade.glossed, upper), *stages[1:]]).cascade
    elif cascade.pivot is None:
        anything = network_of([Arc(0, IDENTITY, IDENTITY, 0)], {0: 0})
        cascade = grammar.with_stages([Transducer("any word", stages[0].span, anything), *stages]).cascade
    cascade = for_composing(cascade, progress)
    return target_to_compose(grammar, cascade).with_graph(CascadeComposer(cascade).composed(progress), is_minimal=True)


def _with_upper_side(lexicon: Lexicon, upper: UpperSide) -> Lexicon:
    """Gives each entry an upper side. Glosses are spelt out, as the formats cannot number a symbol for each."""
    tokenizer = SymbolTokenizer(lexicon.alphabet)

    def two_sided(entry: Entry) -> Entry:
        return entry._replace(upper=tokenizer.cut(entry.gloss) if upper is UpperSide.GLOSSES else entry.lower)

    sections = (replace(part, entries=tuple(map(two_sided, part.entries))) for part in lexicon.sections)
    return replace(lexicon, sections=tuple(sections), glossed=False)
