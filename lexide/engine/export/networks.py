"""A grammar as one network that other tools read as Lexide does."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from lexide.engine.base.diagnostics import GrammarError, Span, error
from lexide.engine.base.limits import Limits
from lexide.engine.base.progress import Progress
from lexide.engine.composition import Composer
from lexide.engine.export.choices import UpperSide
from lexide.engine.fst.compact import compact
from lexide.engine.fst.convert import to_fst, to_network
from lexide.engine.fst.foreign import Rows, is_open, network_from, rows_of
from lexide.engine.grammar import Grammar
from lexide.engine.model.lexicon import Entry, Lexicon
from lexide.engine.model.network import Arc, Network, network_of
from lexide.engine.model.stages import Transducer
from lexide.engine.model.symbols import EPSILON, IDENTITY, RESERVED, Flag, is_flag, parse_flag
from lexide.engine.runtime.alphabet import UPPER
from lexide.engine.runtime.cutter_kernel import Cutter
from lexide.engine.runtime.flags_kernel import Flags
from lexide.engine.runtime.graphs import graph_of, network_of_graph
from lexide.engine.runtime.product_kernel import Product
from lexide.engine.runtime.sharing_kernel import shared


def whole_network(grammar: Grammar, upper: UpperSide, progress: Progress) -> Network:
    """Every stage but the filters, composed. Raises `GrammarError` at the limit on states."""
    cascade = grammar.cascade
    stages = cascade.stages
    if cascade.glossed:
        cascade = grammar.with_stages([_with_upper_side(cascade.glossed, upper), *stages[1:]]).cascade
    elif cascade.pivot is None:
        anything = network_of([Arc(0, IDENTITY, IDENTITY, 0)], {0: 0})
        cascade = grammar.with_stages([Transducer("any word", stages[0].span, anything), *stages]).cascade
    names = cascade.alphabet.names  # in which each flag stands twice
    return _flags_apart(_renamed(network_of_graph(Composer(cascade, progress, []).composed(), names), names))


def _with_upper_side(lexicon: Lexicon, upper: UpperSide) -> Lexicon:
    """Glosses are spelt out, since a symbol for each would pass what the formats can number."""
    cutter = Cutter(lexicon.alphabet)

    def two_sided(entry: Entry) -> Entry:
        return entry._replace(upper=cutter.cut(entry.gloss) if upper is UpperSide.GLOSSES else entry.lower)

    sections = (replace(part, entries=tuple(map(two_sided, part.entries))) for part in lexicon.sections)
    return replace(lexicon, sections=tuple(sections), glossed=False)


def _renamed(network: Network, names: Sequence[str]) -> Network:
    """Gives label `n` the symbol `names[n]`. One on no arc is kept only if `?` could otherwise match it."""
    used = np.union1d(network.upper, network.lower).tolist()
    idle = (name for name in names if not is_flag(name)) if is_open(network) else ()
    symbols = tuple(dict.fromkeys([*RESERVED, *(names[label] for label in used), *idle]))
    labels = {symbol: label for label, symbol in enumerate(symbols)}
    new = np.array([labels.get(name, 0) for name in names], np.int32)
    return replace(network, symbols=symbols, upper=new[network.upper], lower=new[network.lower])


def _flags_apart(network: Network) -> Network:
    """Puts each flag on both sides of an arc of its own, since other tools obey only the input side."""
    flagged = np.array(list(map(is_flag, network.symbols)))
    rows, count = rows_of(network), network.state_count
    for _ in range(2):  # an arc can have a flag on either side, and the upper is obeyed first
        source, upper, lower, target, weight = rows
        flag = np.where(flagged[upper], upper, lower)
        mixed = flagged[flag] & (upper != lower)
        rest = np.where(upper == flag, 0, upper), np.where(lower == flag, 0, lower)
        split = mixed & ((rest[0] != 0) | (rest[1] != 0))
        between = count + np.arange(np.count_nonzero(split))
        count += len(between)
        onward = target.copy()
        onward[split] = between
        first = Rows(source, np.where(mixed, flag, upper), np.where(mixed, flag, lower), onward, weight)
        second = Rows(between, rest[0][split], rest[1][split], target[split], np.zeros_like(weight[split]))
        rows = Rows(*map(np.concatenate, zip(first, second, strict=True)))
    final = np.concatenate([network.final, np.full(count - network.state_count, np.inf, np.float32)])
    return network_from(network.symbols, network.start, final, rows)


def flags_of(network: Network) -> dict[int, Flag]:
    return {label: flag for label, symbol in enumerate(network.symbols) if (flag := parse_flag(symbol))}


def features_misread_by_hfst(flags: Collection[Flag]) -> set[str]:
    """HFST's lookup lacks `@E`, and lets `@D.F.B@` pass after `@N.F.A@`."""
    negated = {flag.feature for flag in flags if flag.operator == "N"}
    features = {name for flag in flags if flag.operator == "E" for name in (flag.feature, flag.value)}
    return features | (negated & {flag.feature for flag in flags if flag.operator == "D" and flag.value})


def without_flags(network: Network, features: Collection[str], limits: Limits, where: Span) -> Network:
    """The paths on which these features' flags succeed, less those flags."""
    chosen = {label: (flag, label) for label, flag in flags_of(network).items() if flag.feature in features}
    product = Product(Flags(len(network.symbols), chosen), None, UPPER, True, limits.states)
    lattice = product.compose(graph_of(network))
    if not lattice.complete:
        message = (
            f"Eliminating the flags passes the limit states = {limits.states}. "
            "Keep them, in a format whose tools obey flags."
        )
        raise GrammarError(error("limit", where, message))
    names = [EPSILON if label in chosen else symbol for label, symbol in enumerate(network.symbols)]
    plain = _renamed(network_of_graph(shared(lattice), network.symbols), names)
    return to_network(compact(to_fst(plain)), plain.symbols)
