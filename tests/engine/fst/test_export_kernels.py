"""The parts of export that change or place arcs, against plain statements of what they must do."""

import itertools
import re
from dataclasses import replace

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from lexide.engine.fst.writing.att import att_text
from lexide.engine.fst.writing.input_symbols import cut_as_by_foma, with_known_symbols
from lexide.engine.fst.writing.named_graph import NamedGraph
from lexide.engine.fst.writing.optimized_lookup_kernel import IndexPlaces
from lexide.engine.model.network import Arc, network_of
from lexide.engine.runtime.alphabet import LOWER, UPPER
from lexide.engine.runtime.graph_conversion import network_of_graph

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
    named, _ = cut_as_by_foma(NamedGraph.of(network), UPPER, ["a", "b"])
    joined = network_of_graph(named.graph, named.symbols)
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
    places = IndexPlaces()
    assert [places.place(offsets) for offsets in states] == expected


def test_joining_keeps_the_arc_to_a_dead_end_that_declares_a_symbol():
    words = [Arc(0, "a", "a", 1), Arc(1, "b", "b", 2), Arc(2, "c", "ab", 3)]
    declared = with_known_symbols(NamedGraph.of(network_of(words, {3: 0})), UPPER, ["bc"])
    joined, _ = cut_as_by_foma(declared, UPPER, ["a", "b", "c", "bc"])
    assert {"ab", "bc"} <= joined.symbols_on(UPPER)


def test_a_weight_is_written_in_its_fewest_digits():
    network = NamedGraph.of(network_of([Arc(0, "a", " ", 1, 0.1)], {1: 2.5}))
    assert bytes(att_text(network)) == b"0\t1\ta\t@_SPACE_@\t0.1\n1\t2.5\n"
    assert bytes(att_text(replace(network, first=LOWER), weighted=False, escapes_space=False)) == b"0\t1\t \ta\n1\n"


def test_text_outgrows_its_first_room():
    symbol = "x" * 5000
    network = NamedGraph.of(network_of([Arc(0, symbol, symbol, 1)] * 3, {1: 0}))
    assert str(att_text(network), "utf-8") == f"0\t1\t{symbol}\t{symbol}\n" * 3 + "1\n"
