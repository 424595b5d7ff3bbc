# mypy cannot follow the kernel's cimports.

from collections.abc import Callable

from lexide.engine.runtime.acceptor_kernel import Acceptor
from lexide.engine.runtime.graph_kernel import Graph
from lexide.engine.runtime.product_kernel import ProductSearch

def merge_suffixes(graph: Graph) -> Graph: ...
def merged_acceptor(graph: Graph) -> Acceptor: ...
def merged_product(
    graph: Graph, search: ProductSearch, checkpoint: Callable[[], None] | None = None
) -> Acceptor | None: ...
