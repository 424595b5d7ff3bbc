"""From a grammar, a subject and a view to a diagram. The window and `lexide draw` both call this."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from lexide.engine.base.diagnostics import GrammarError, error
from lexide.engine.base.progress import Progress
from lexide.engine.drawing.catalog import Item, items, survey_of
from lexide.engine.drawing.deadline import Unfinished, within
from lexide.engine.drawing.diagram import Diagram, Subject, View
from lexide.engine.drawing.highlight import Kind
from lexide.engine.drawing.lexicons import LexiconSource, SublexiconSource
from lexide.engine.drawing.lighting import Drawn, lights_for
from lexide.engine.drawing.neighbourhood import Lights, neighbourhood
from lexide.engine.drawing.networks import NetworkSource
from lexide.engine.drawing.rules import JointSource, RuleSource
from lexide.engine.grammar import Grammar
from lexide.engine.model.lexicon import Lexicon
from lexide.engine.model.rules import ParallelRules
from lexide.engine.model.stages import Definition, Transducer
from lexide.engine.runtime.lexicons import lexicon_network
from lexide.engine.tracing.switches import switched

if TYPE_CHECKING:
    from lexide.engine.model.network import Network

USUAL_SECONDS = 20.0


def diagram_of(
    grammar: Grammar, progress: Progress, subject: Subject, view: View, seconds: float = USUAL_SECONDS
) -> Diagram | None:
    """None if the grammar has no such subject. Raises `GrammarError` if a definition cannot be computed."""
    item = items(grammar).get(subject)
    if item is None:
        return None
    running = switched(grammar, view.off)
    left = _left_of(item, switched(grammar, replace(view.off, all_but=0))) if view.off else item
    source = _source(grammar, left or item, seconds, progress)
    source.progress = progress
    lights = (
        lights_for(running, progress, left, source, view) if left else Lights(notes=["This is switched off."])
    )
    return neighbourhood(item.subject, source, view, lights)


def _left_of(item: Item, running: Grammar) -> Item | None:
    """The item in a grammar that has rules off, where a PC-KIMMO table may have fewer pairs."""
    owner = item.owner
    if isinstance(owner, Lexicon | Definition):
        return item
    stages = (stage for stages in (running.stages, *running.parts.values()) for stage in stages)
    left = next((stage for stage in stages if (stage.name, stage.span) == (owner.name, owner.span)), None)
    if not isinstance(left, ParallelRules):
        return item if left else None
    wanted = {(rule.name, rule.span, rule.half, rule.centre) for rule in item.rules}
    rules = tuple(rule for rule in left.rules if (rule.name, rule.span, rule.half, rule.centre) in wanted)
    return item._replace(owner=left, rules=rules) if rules or not item.rules else None


def _source(grammar: Grammar, item: Item, seconds: float, progress: Progress) -> Drawn:
    owner, kind = item.owner, item.subject.kind
    if isinstance(owner, ParallelRules):
        return RuleSource(owner, item.rules) if item.rules else JointSource(owner)
    if isinstance(owner, Transducer):
        return NetworkSource(owner.network, item.span)
    if isinstance(owner, Lexicon) and kind is Kind.LEXICON:
        return LexiconSource(owner, survey_of(grammar, owner))
    if isinstance(owner, Lexicon) and kind is Kind.SUBLEXICON:
        return SublexiconSource(owner, survey_of(grammar, owner), item.name)
    network = grammar.memo.get(("drawing network", owner), lambda: _computed(owner, seconds, progress))
    return NetworkSource(network, item.span)


def _computed(owner: Lexicon | Definition, seconds: float, progress: Progress) -> Network:
    if isinstance(owner, Lexicon):
        return lexicon_network(owner)
    try:
        return within(seconds, owner.network, progress, f"Computing {owner.name}")
    except Unfinished as reason:
        message = f"`{owner.name}` cannot be drawn: computing it {reason}. Draw one of its parts instead."
        raise GrammarError(error("limit", owner.span, message)) from None
