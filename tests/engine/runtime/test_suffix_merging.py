"""The depth-first composition gives the paths that the breadth-first one does."""

import random

import pytest

from lexide.engine.model.network import Arc, network_of
from lexide.engine.runtime.acceptor_kernel import decode
from lexide.engine.runtime.alphabet import LOWER, CascadeAlphabet
from lexide.engine.runtime.graph_conversion import graph_of
from lexide.engine.runtime.lazy_transducers_kernel import LazyNetwork
from lexide.engine.runtime.minimization import minimal_graph
from lexide.engine.runtime.product_kernel import ProductSearch
from lexide.engine.runtime.suffix_merge_kernel import merge_suffixes, merged_product

LETTERS = ("a", "b")


def graph(arcs, finals):
    return graph_of(network_of([Arc(*arc) for arc in arcs], dict.fromkeys(finals, 0), LETTERS))


def random_graph(chance, states):
    def arc():
        return chance.randrange(states), *chance.choices(("", *LETTERS), k=2), chance.randrange(states)

    return graph([arc() for _ in range(2 * states)], chance.sample(range(states), 2))


def search(step, limit=10_000):
    alphabet = CascadeAlphabet(network_of([], {}, LETTERS).symbols)
    flags = alphabet.new_flags()
    return ProductSearch(flags, LazyNetwork(step, 0, alphabet.labels_of(LETTERS), flags, ()), LOWER, False, limit)


@pytest.mark.parametrize("seed", range(4))
def test_random_graphs_with_loops_and_dead_ends(seed):
    chance, with_paths = random.Random(seed), 0
    for _ in range(100):
        first, second = random_graph(chance, 7), random_graph(chance, 3)
        expected = minimal_graph(search(second).compose(first))
        assert minimal_graph(decode(merged_product(first, search(second)))).dump() == expected.dump()
        assert minimal_graph(merge_suffixes(first)).dump() == minimal_graph(first).dump()
        with_paths += expected.arc_count > 0
    assert with_paths > 20


def test_equal_endings_are_merged_and_a_dead_loop_is_cut_off():
    endings = [(0, "a", "a", 1), (0, "b", "b", 2), (1, "a", "a", 3), (2, "a", "a", 4)]
    merged = merge_suffixes(graph([*endings, (0, "a", "b", 5), (5, "a", "a", 6), (6, "a", "a", 5)], [3, 4]))
    assert (merged.start, merged.arc_count) == (0, 3)


def test_the_limit_stops_a_composition():
    chain = graph([(state, "a", "a", state + 1) for state in range(9)], [9])
    assert merged_product(chain, search(graph([(0, "a", "b", 0)], [0]), limit=9)) is None
    assert merged_product(chain, search(graph([(0, "a", "b", 0)], [0]), limit=10)).arc_count == 9
