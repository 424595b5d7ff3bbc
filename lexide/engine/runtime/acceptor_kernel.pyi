# mypy cannot read acceptor_kernel.pxd, where the attributes are declared.

from lexide.engine.runtime.graph_kernel import Graph

class Acceptor:
    @property
    def state_count(self) -> int: ...

def encode(graph: Graph) -> Acceptor: ...
