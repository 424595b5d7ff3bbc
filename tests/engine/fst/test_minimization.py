"""The minimisation kernels and the transfer of networks, against OpenFst."""

import pynini
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lexide.engine.fst.bare_fst import all_arcs, arc_count, final_weights, fst_from_arcs, is_weighted
from lexide.engine.fst.conversion import fst_to_table, table_to_fst
from lexide.engine.fst.fst_graphs import fst_to_graph, graph_to_fst
from lexide.engine.fst.optimization import TooManyStates, optimize, optimize_bounded
from lexide.engine.runtime.acceptor_kernel import encode
from lexide.engine.runtime.minimize_kernel import minimize

PAIRS = [(0, 0), (1, 1), (2, 2), (1, 0), (0, 2)]
many = settings(max_examples=300, deadline=None, derandomize=True)


@st.composite
def transducers(draw, weights=(0.0,), pairs=PAIRS, acyclic=False):
    count = draw(st.integers(1, 8))
    states, weight = st.integers(0, count - 1), st.sampled_from(weights)
    rows = draw(st.lists(st.tuples(states, st.sampled_from(pairs), states, weight), max_size=20))
    arcs = [(source, *pair, target, cost) for source, pair, target, cost in rows if source < target or not acyclic]
    fst = fst_from_arcs([(count - 1, 1, 1, count, 0.0), *arcs], draw(st.dictionaries(states, weight)))
    return fst.set_start(draw(states))


def as_acceptors(*fsts):
    mapper = pynini.EncodeMapper("standard", encode_labels=True)
    return [fst.copy().rmepsilon().encode(mapper) for fst in fsts]


def short_strings(fst, length=4):
    """The least weight of each short string of pairs, by way of OpenFst's epsilon removal."""
    fst = fst.copy().rmepsilon()
    arcs, finals = all_arcs(fst), final_weights(fst)
    found, level = {}, {((), fst.start()): 0.0}
    for _ in range(length + 1):
        following = {}
        for (string, state), weight in level.items():
            if state in finals:
                found[string] = min(found.get(string, float("inf")), weight + finals[state])
            for arc in arcs:
                if arc.source == state:
                    key = ((*string, (arc.upper, arc.lower)), arc.target)
                    following[key] = min(following.get(key, float("inf")), weight + arc.weight)
        level = following
    return found


@many
@given(transducers())
def test_an_unweighted_result_is_openfsts(fst):
    result = optimize(fst)
    ours, theirs = as_acceptors(result, fst)
    theirs = pynini.determinize(theirs).minimize()
    assert (result.num_states(), arc_count(result)) == (theirs.num_states(), arc_count(theirs))
    assert not result.num_states() or pynini.isomorphic(ours, theirs)


@many
@given(transducers(weights=(0.0, 0.0, 0.5, 2.0)) | transducers(weights=(0.0, -1.0, 0.5), acyclic=True))
def test_weights_are_kept_and_nothing_is_left_to_merge(fst):
    result = optimize(fst)
    assert short_strings(result) == short_strings(fst)
    assert all(arc.upper or arc.lower for arc in all_arcs(result))
    encoded = result.encode(pynini.EncodeMapper("standard", encode_labels=True, encode_weights=is_weighted(result)))
    assert pynini.determinize(encoded).minimize().num_states() == encoded.num_states()


@many
@given(transducers(weights=(0.0, 0.0, 1.0)))
def test_merging_without_determinising_keeps_the_strings(fst):
    result = graph_to_fst(minimize(encode(fst_to_graph(fst)), is_deterministic=False))
    assert short_strings(result) == short_strings(fst)
    assert result.num_states() <= fst.num_states()


@many
@given(transducers(weights=(0.0, -1.5, 3.0)))
def test_a_network_comes_back_unchanged_from_a_table(fst):
    assert pynini.equal(table_to_fst(fst_to_table(fst)), fst)


def test_states_with_one_label_into_different_sets_of_states_stay_apart():
    ends = [(3, 1, 1, 6, 0.0), (4, 1, 1, 6, 0.0), (5, 2, 2, 6, 0.0)]
    forks = [(1, 1, 1, 3, 0.0), (1, 1, 1, 5, 0.0), (2, 1, 1, 5, 0.0), (7, 1, 1, 4, 0.0)]
    fst = fst_from_arcs([(0, 1, 1, 1, 0.0), (0, 2, 2, 2, 0.0), (0, 1, 0, 7, 0.0), *forks, *ends], {6: 0.0})
    result = graph_to_fst(minimize(encode(fst_to_graph(fst)), is_deterministic=False))
    assert short_strings(result) == short_strings(fst)
    assert result.num_states() == 7


def test_a_blowup_is_refused_or_left_undone():
    either = pynini.union("a", "b")
    fst = either.star + "a" + either**14
    with pytest.raises(TooManyStates):
        optimize(fst, 10_000)
    bounded = optimize_bounded(fst)
    assert bounded.num_states() < 100
    assert pynini.equivalent(optimize(bounded), optimize(fst))
