"""Lexicons and parallel rules with their upper and lower sides exchanged."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import partial

from lexide.engine.model.filters import Filter
from lexide.engine.model.joints import BETWEEN_STAGES
from lexide.engine.model.lexicon import Entry, Lexicon
from lexide.engine.model.rules import Pair, ParallelRules
from lexide.engine.model.stages import Stage, Transducer


def inverted_stages(stages: Sequence[Stage]) -> tuple[Stage, ...]:
    """The chain read from its other end. Filters are left out."""
    chain = [stage for stage in stages if not isinstance(stage, Filter)][::-1]
    joints = [BETWEEN_STAGES, *(stage.joint for stage in chain[:-1])]
    return tuple(replace(_inverted_stage(stage), joint=joint) for stage, joint in zip(chain, joints, strict=False))


def _inverted_stage(stage: Lexicon | ParallelRules | Transducer) -> Lexicon | ParallelRules | Transducer:
    if isinstance(stage, Transducer):
        network = replace(stage.network, upper=stage.network.lower, lower=stage.network.upper)
        return replace(stage, network=network, inverted=not stage.inverted)
    return inverted_lexicon(stage) if isinstance(stage, Lexicon) else inverted_rules(stage)


def inverted_lexicon(lexicon: Lexicon) -> Lexicon:
    """Each entry keeps its number and its source span."""
    sections = (section.mapped(inverted_entry, "inverted") for section in lexicon.sections)
    return replace(lexicon, name=_inverse_name(lexicon), sections=tuple(sections), inverted=not lexicon.inverted)


def inverted_rules(stage: ParallelRules) -> ParallelRules:
    """The automata stay as they are, since they know a pair only by its number."""
    return replace(
        stage,
        name=_inverse_name(stage),
        inverted=not stage.inverted,
        pairs=tuple(Pair(lower, upper) for upper, lower in stage.pairs),
        without=stage.without and partial(_inverted_without, stage.without),
        declare=None,
    )


def inverted_entry(entry: Entry) -> Entry:
    if network := entry.network:
        return entry._replace(network=replace(network, upper=network.lower, lower=network.upper))
    sublexicon, upper, lower, *rest = entry
    return Entry._make((sublexicon, lower, upper, *rest))  # quicker than `_replace`


def _inverse_name(stage: Lexicon | ParallelRules) -> str:
    suffix = " (inverted)"
    return stage.name.removesuffix(suffix) if stage.inverted else stage.name + suffix


def _inverted_without(without: Callable[[Collection[int]], ParallelRules], numbers: Collection[int]) -> ParallelRules:
    return inverted_rules(without(numbers))
