"""Moves networks between the kernels and OpenFst, through OpenFst's binary form. It needs no numpy."""

from lexide.engine.fst.bare_fst import Fst, start_state
from lexide.engine.fst.io.openfst_layout import vector_header
from lexide.engine.fst.transfer_kernel import graph_from_vector, vector_file
from lexide.engine.runtime.graph_kernel import Graph

_HEADER_SIZE = len(vector_header(0, 0, 0))


def fst_to_graph(fst: Fst) -> Graph:
    """The same states, arcs and labels. An `fst` with no start gives one state that is not final."""
    if start_state(fst) < 0:
        fst = Fst()
        fst.set_start(fst.add_state())
    elif fst.input_symbols() is not None or fst.output_symbols() is not None:
        fst = fst.copy().set_input_symbols(None).set_output_symbols(None)
    graph: Graph = graph_from_vector(fst.write_to_string(), _HEADER_SIZE, fst.start(), fst.num_states())
    return graph


def graph_to_fst(graph: Graph) -> Fst:
    """The same states, arcs and labels, with no symbol table."""
    return Fst.read_from_string(vector_file(vector_header(graph.start, graph.state_count, graph.arc_count), graph))


def trimmed_graph_to_fst(graph: Graph) -> Fst:
    """As `graph_to_fst`, but a graph that accepts nothing gives no state, as it does after OpenFst's trimming."""
    return graph_to_fst(graph) if graph.arc_count or graph.is_final(graph.start) else Fst()
