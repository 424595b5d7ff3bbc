"""The parts of export that change or place arcs, against plain statements of what they must do."""

import itertools
import re

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from lexide.engine.fst.io.input_symbols import cut_as_by_foma
from lexide.engine.fst.io.writing_kernel import first_fit
from lexide.engine.model.network import Arc, network_of

fixed = settings(max_examples=200, deadline=None, derandomize=True)


def paths(network, state):
    if np.isfinite(network.final[state]):
        yield (), "", float(network.final[state])
    for arc in network.arcs_from(state):
        for upper, lower, weight in paths(network, arc.target):
            yield (arc.upper, *upper) if arc.upper else upper, arc.lower + lower, arc.weight + weight


@fixed
@given(
    st.lists(st.tuples(st.integers(0, 4), st.sampled_from(["a", "b", ""]), st.integers(1, 2)), max_size=12),
    st.dictionaries(st.integers(0, 6), st.sampled_from([0.0, 1.5]), min_size=1),
)
def test_sequences_are_joined_leftmost_and_longest_first(rows, finals):
    arcs = [Arc(source, upper, str(at % 3), source + step, at % 2) for at, (source, upper, step) in enumerate(rows)]
    network = network_of(arcs, finals, ["ab", "aba", "bb"])
    joined, _ = cut_as_by_foma(network, ["a", "b"])
    cut = re.compile("aba|ab|bb|.").findall
    expected = {(tuple(cut("".join(upper))), lower, weight) for upper, lower, weight in paths(network, network.start)}
    assert set(paths(joined, joined.start)) == expected


@fixed
@given(st.lists(st.sets(st.integers(1, 150), max_size=40), max_size=15))
def test_each_state_takes_the_first_place_in_the_index_that_fits(states):
    taken, expected = set(), []
    for offsets in states:
        rows = (({base, *(base + each for each in offsets)}) for base in itertools.count())
        wanted = next(filter(taken.isdisjoint, rows))
        taken |= wanted
        expected.append(min(wanted))
    offsets = np.array([each for offsets in states for each in offsets], np.int32)
    assert first_fit(offsets, np.array([len(each) for each in states], np.int32)) == expected
