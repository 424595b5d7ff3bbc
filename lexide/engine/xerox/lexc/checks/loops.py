"""Finds loops of entries that add to the analysis without using up any of the word."""

import graphlib
import itertools
from collections import defaultdict
from collections.abc import Iterator

from lexide.engine.base.diagnostics import Diagnostic, Note, warning
from lexide.engine.xerox.lexc.checks.survey import Survey
from lexide.engine.xerox.lexc.chunks import Chunk

_MOST_LOOPS = 10  # each costs a pass over the graph


def endless_analyses(survey: Survey) -> Iterator[Diagnostic]:
    """Loops through a flag or an expression are left alone, since those may stop them."""
    places = survey.first_places(_silent_entries)
    sources: defaultdict[str, list[str]] = defaultdict(list)
    for source, target in dict.fromkeys((source, target) for source, target, _ in places):
        sources[target].append(source)
    for _ in range(_MOST_LOOPS):
        try:
            graphlib.TopologicalSorter(sources).prepare()
        except graphlib.CycleError as fault:
            steps = list(itertools.pairwise(fault.args[1]))
        else:
            return
        loop = [places.get((*step, True)) or places[*step, False] for step in steps]
        at = next((at for at, place in enumerate(loop) if place.entry.upper), 0)
        sources[steps[at][1]].remove(steps[at][0])
        if added := "".join(loop[at].entry.upper):
            message = (
                f"This entry adds `{added}` and leads back to `{loop[at].entry.sublexicon}` without using "
                "any of the word, so words that pass here have endless analyses."
            )
            notes = (Note(place.span(), "The loop goes on here.") for place in loop[at + 1 :] + loop[:at])
            yield warning("endless-analyses", loop[at].span(), message, *itertools.islice(notes, 10))


def _silent_entries(chunk: Chunk) -> Iterator[tuple[tuple[str, str, bool], int]]:
    for number, entry in [pair for pair in enumerate(chunk.entries) if not pair[1].lower]:
        if number not in chunk.tree.expressions and chunk.alphabet.flags.isdisjoint(entry.upper):
            yield (entry.sublexicon, entry.continuation, bool(entry.upper)), number
