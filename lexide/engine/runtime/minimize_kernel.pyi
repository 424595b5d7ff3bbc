# mypy cannot follow the kernel's cimports.

from lexide.engine.runtime.acceptor_kernel import Acceptor
from lexide.engine.runtime.graph_kernel import Graph

def minimize(acceptor: Acceptor, is_deterministic: bool) -> Graph: ...
