"""Live lookup through a long cascade of replace rules that delete.

Where morphemes can vanish, a search from the surface tries every sequence of them, and the rules' states tell these
apart long after the difference has ceased to matter. Only merging states between the steps keeps that small. So once
a word proves costly, the pivot is composed with the steps on that side. The other side stays live.
"""

from collections.abc import Sequence

from lexide.engine.runtime.acceptor_kernel import decode
from lexide.engine.runtime.alphabet import CascadeAlphabet
from lexide.engine.runtime.graph_kernel import Graph
from lexide.engine.runtime.minimization import compact_graph
from lexide.engine.runtime.oriented_stages import OrientedStage, compose_lazily
from lexide.engine.runtime.product_kernel import ProductSearch
from lexide.engine.runtime.suffix_merge_kernel import merged_acceptor, merged_product

LONG_CASCADE = 16
"""With fewer steps, a costly word has some other cause, which composing would not remove."""
COSTLY_WORD = 150_000
"""The states of one search. This is some hundred times what a word usually takes."""
_STEPS_AT_ONCE = 8
_MAX_STATES = 1_500_000  # in one composition; past it, the user would wait longer than for the costly word


def composed_side(pivot: Graph, steps: Sequence[OrientedStage], side: int, alphabet: CascadeAlphabet) -> Graph | None:
    """None if it would be large. The result has no marks."""
    graph = compact_graph(merged_acceptor(pivot))
    for at in range(0, len(steps), _STEPS_AT_ONCE):
        flags = alphabet.new_flags()
        batch = [step.lazy_transducer(alphabet, flags, side) for step in steps[at : at + _STEPS_AT_ONCE]]
        product = merged_product(graph, ProductSearch(flags, compose_lazily(batch, flags), side, False, _MAX_STATES))
        if product is None:
            return None
        graph = decode(product)
    return graph
