"""From a grammar, a subject and options to a diagram. The window and `lexide draw` both call this."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from lexide.engine.base.diagnostics import GrammarError, error, quote
from lexide.engine.base.limits import Limits
from lexide.engine.base.progress import Progress
from lexide.engine.base.time_limit import CallAbortedError, call_with_time_limit
from lexide.engine.model.lexicon import Lexicon
from lexide.engine.model.rules import ParallelRules
from lexide.engine.model.slots import is_tie
from lexide.engine.model.stages import Definition, Transducer
from lexide.engine.model.untying import without_large_ties
from lexide.engine.runtime.grammar import Grammar
from lexide.engine.runtime.lexicon_graphs import lexicon_network
from lexide.engine.services.graphs.catalog import CatalogItem, cached_entry_groups, catalog_items
from lexide.engine.services.graphs.diagram import Diagram, DiagramOptions, DiagramSubject
from lexide.engine.services.graphs.highlight import SubjectKind
from lexide.engine.services.graphs.lexicon_graph import LexiconGraphSource, SublexiconGraphSource
from lexide.engine.services.graphs.neighbourhood import HighlightedElements, neighbourhood_diagram
from lexide.engine.services.graphs.network_graph import NetworkGraphSource
from lexide.engine.services.graphs.path_highlighting import AnyGraphSource, find_highlights
from lexide.engine.services.graphs.rule_graph import IntersectionGraphSource, RuleGraphSource
from lexide.engine.services.trace.rule_switches import disable_rules

if TYPE_CHECKING:
    from lexide.engine.model.network import Network

DEFAULT_TIME_LIMIT = 20.0  # in seconds


def build_diagram(
    grammar: Grammar,
    progress: Progress,
    subject: DiagramSubject,
    options: DiagramOptions,
    seconds: float = DEFAULT_TIME_LIMIT,
) -> Diagram | None:
    """Returns None if the grammar has no such subject. Raises `GrammarError` if a definition cannot be computed."""
    if options.word and subject in catalog_items(asked := grammar.for_mode(options.word.mode, options.word.target)):
        grammar = asked  # the word's path is through that target's own copy of the lexicon
    item = catalog_items(grammar).get(subject)
    if item is None:
        return None
    running = disable_rules(grammar, options.off)
    enabled = (
        _item_if_enabled(item, disable_rules(grammar, replace(options.off, only_stage=0))) if options.off else item
    )
    source = _graph_source(grammar, enabled or item, seconds, progress)
    source.progress = progress
    if enabled:
        highlights = find_highlights(running, progress, enabled, source, options)
    else:
        highlights = HighlightedElements(notes=["This is switched off."])
    return neighbourhood_diagram(item.subject, source, options, highlights)


def _item_if_enabled(item: CatalogItem, running: Grammar) -> CatalogItem | None:
    """Finds the item in a grammar with rules off, where a PC-KIMMO table may have fewer pairs. None if it is off."""
    owner = item.owner
    if isinstance(owner, Lexicon | Definition):
        return item
    chains = running.stages, *(each.stages for each in running.in_use()), *running.parts.values()
    stages = (stage for chain in chains for stage in chain)
    counterpart = next((stage for stage in stages if (stage.name, stage.span) == (owner.name, owner.span)), None)
    if not isinstance(counterpart, ParallelRules):
        return item if counterpart else None
    wanted = {(rule.name, rule.span, rule.half, rule.centre) for rule in item.rules}
    rules = tuple(rule for rule in counterpart.rules if (rule.name, rule.span, rule.half, rule.centre) in wanted)
    return item._replace(owner=counterpart, rules=rules) if rules or not item.rules else None


def _graph_source(grammar: Grammar, item: CatalogItem, seconds: float, progress: Progress) -> AnyGraphSource:
    owner, kind = item.owner, item.subject.kind
    if isinstance(owner, ParallelRules):
        return RuleGraphSource(owner, item.rules) if item.rules else IntersectionGraphSource(owner)
    if isinstance(owner, Transducer):
        return NetworkGraphSource(owner.network, item.span)
    if isinstance(owner, Lexicon) and kind is SubjectKind.LEXICON:
        return LexiconGraphSource(owner, cached_entry_groups(grammar, owner))
    if isinstance(owner, Lexicon) and kind is SubjectKind.SUBLEXICON:
        return SublexiconGraphSource(owner, cached_entry_groups(grammar, owner), item.name)
    network = grammar.memo.get(("drawing network", owner), lambda: _compute_network(owner, seconds, progress))
    return NetworkGraphSource(network, item.span)


def _network_without_ties(lexicon: Lexicon) -> Network:
    from lexide.engine.fst.flag_elimination import without_internal_flags  # pynini is slow to load
    from lexide.engine.fst.fst_network import to_fst_network

    network = to_fst_network(lexicon_network(without_large_ties(lexicon)), Limits().states)
    return without_internal_flags(network).to_network()


def _compute_network(owner: Lexicon | Definition, seconds: float, progress: Progress) -> Network:
    if isinstance(owner, Lexicon) and not any(map(is_tie, owner.symbols)):
        return lexicon_network(owner)
    compute = partial(_network_without_ties, owner) if isinstance(owner, Lexicon) else owner.network
    try:
        return call_with_time_limit(seconds, compute, progress, f"Computing {owner.name}")
    except CallAbortedError as reason:
        message = f"{quote(owner.name)} cannot be drawn: computing it {reason}. Draw one of its parts instead."
        raise GrammarError(error("limit", owner.span, message)) from None
