"""Epsilon removal, determinisation and minimisation that end on any transducer.

Each arc's two labels and its weight are encoded as one label. The result is then an unweighted acceptor,
which can always be determinised: a transducer or a weighted cycle, taken as it is, often cannot.
"""

import pynini

from lexide.engine.fst.convert import from_table, to_table
from lexide.engine.fst.tables import select


class TooManyStates(Exception):
    """A network has passed the limit that the caller gave."""


def optimize(fst: pynini.Fst, max_states: int | None = None) -> pynini.Fst:
    """An equivalent network that is minimal over symbol pairs. `fst` is used up."""
    weighted = not _has(fst, pynini.UNWEIGHTED)
    if _has(fst, pynini.NO_EPSILONS) or (weighted and _may_gain_for_ever(fst)):
        fst.connect()
    else:
        fst.rmepsilon()
    if fst.start() == pynini.NO_STATE_ID:
        return fst
    if not weighted and _has(fst, pynini.ACCEPTOR):
        return _minimal(fst, max_states)
    mapper = pynini.EncodeMapper(fst.arc_type(), encode_labels=True, encode_weights=weighted)
    return _minimal(fst.encode(mapper), max_states).decode(mapper)


def _minimal(acceptor: pynini.Fst, max_states: int | None) -> pynini.Fst:
    acceptor.arcsort()
    if not _has(acceptor, pynini.I_DETERMINISTIC):
        acceptor = pynini.determinize(acceptor)
    if max_states is not None and acceptor.num_states() > max_states:
        raise TooManyStates
    return acceptor.minimize()


def _may_gain_for_ever(fst: pynini.Fst) -> bool:
    """Whether epsilon arcs have both a loop and a negative weight. Removing those might never end."""
    table = to_table(fst)
    empty = select(table, (table.upper == 0) & (table.lower == 0))
    return bool((empty.weight < 0).any()) and _has(from_table(empty), pynini.CYCLIC)


def _has(fst: pynini.Fst, quality: pynini.FstProperties) -> bool:
    return bool(fst.properties(quality, True) == quality)
