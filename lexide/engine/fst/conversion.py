"""Moves networks between numpy and OpenFst by way of the kernels' graphs, with no Python step per arc."""

from collections.abc import Sequence

import numpy as np

from lexide.engine.fst import arc_tables
from lexide.engine.fst.arc_tables import ArcTable, table_to_graph
from lexide.engine.fst.bare_fst import Fst
from lexide.engine.fst.fst_graphs import fst_to_graph, graph_to_fst
from lexide.engine.fst.transfer_kernel import fill_columns
from lexide.engine.model.network import Network


def network_to_fst(network: Network) -> Fst:
    """The same states, arcs and labels, with no symbol table."""
    return table_to_fst(arc_tables.network_to_table(network))


def fst_to_network(fst: Fst, symbols: Sequence[str]) -> Network:
    """The same states, arcs and labels. An `fst` with no start gives one state that is not final."""
    return arc_tables.table_to_network(fst_to_table(fst), symbols)


def fst_to_table(fst: Fst) -> ArcTable:
    """The table has its arcs in order of their source."""
    graph = fst_to_graph(fst)
    source, upper, lower, target = (np.empty(graph.arc_count, np.int32) for _ in range(4))
    final, weight = np.empty(graph.state_count, np.float32), np.empty(graph.arc_count, np.float32)
    fill_columns(graph, final, source, upper, lower, target, weight)
    return ArcTable(graph.start, final, source, upper, lower, target, weight)


def table_to_fst(table: ArcTable) -> Fst:
    return graph_to_fst(table_to_graph(table))
