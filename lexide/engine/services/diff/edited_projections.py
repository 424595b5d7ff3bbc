"""The strings that a projection no longer lets through, after an edit to the entries of its operand."""

from dataclasses import replace
from itertools import chain

from lexide.engine.model.slots import is_internal_flag
from lexide.engine.model.stages import Transducer
from lexide.engine.model.symbols import EPSILON_LABEL, IDENTITY_LABEL
from lexide.engine.runtime.alphabet import LOWER, UPPER
from lexide.engine.runtime.graph_conversion import arrays_of, graph_from_arrays
from lexide.engine.runtime.lexicon_graphs import has_unknown_arcs
from lexide.engine.runtime.oriented_stages import OrientedStage
from lexide.engine.services.diff.compared_grammar import ComparedGrammar, Step
from lexide.engine.services.diff.signatures import signature_without_entries
from lexide.engine.services.diff.word_graphs import WordAlgebra, Words, relabelled


def suspect_strings(
    source: ComparedGrammar, step: Step, other: ComparedGrammar, other_step: Step, algebra: WordAlgebra
) -> OrientedStage | None:
    """Returns a filter that accepts at least the strings which `step` accepts and `other_step` does not.

    They are those of the words that only one operand's lexicon has. None if the steps differ in any other way.
    """
    if signature_without_entries(step.stage) != signature_without_entries(other_step.stage):
        return None
    having, lacking = source.operand_of(step), other.operand_of(other_step)
    if not (having and lacking and isinstance(step.stage, Transducer) and (projection := step.stage.projection)):
        return None
    if projection.is_complement:
        having, lacking = lacking, having
    if any(has_unknown_arcs(each.pivot, len(each.names)) for each in (having, lacking)):
        return None
    labels = {name: label for label, name in enumerate(dict.fromkeys(chain(having.names, lacking.names)))}
    others = relabelled(lacking.words_after((), algebra).graph, [labels[name] for name in lacking.names])
    words = algebra.difference(having.words_after((), algebra), others)
    words = having.composed(words, having.steps_from(projection.side), algebra)
    if not words.is_whole or has_unknown_arcs(words.graph, len(having.names)):
        return None
    first, arcs, final = arrays_of(words.graph)
    arcs = arcs.copy()
    arcs["upper"] = arcs["lower"] = arcs[{UPPER: "upper", LOWER: "lower"}[projection.side]].copy()
    alphabet = source.cascade.alphabet
    outer = [
        EPSILON_LABEL if is_internal_flag(name) else alphabet.labels.get(name, IDENTITY_LABEL)
        for name in having.cascade.alphabet.names
    ]
    strings = algebra.minimal(Words(relabelled(graph_from_arrays(words.graph.start, first, arcs, final), outer)))
    link = step.link
    only_its_branches = link.guard._replace(bypasses=()) if link.guard and not link.view.chooses_branch else None
    return replace(link, body=strings.graph, symbols=alphabet.symbols, guard=only_its_branches, acceptor=None)
