"""The networks of projections, which live lookup does without."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from lexide.engine.base.diagnostics import GrammarError, error, quote
from lexide.engine.base.limits import Limits
from lexide.engine.fst import algebra
from lexide.engine.fst.alphabets import remove_unused_symbols
from lexide.engine.fst.flag_elimination import without_internal_flags
from lexide.engine.fst.fst_network import to_fst_network
from lexide.engine.fst.optimization import TooManyStates
from lexide.engine.model.network import Network
from lexide.engine.model.stages import CascadeStage, Transducer
from lexide.engine.model.symbols import is_flag
from lexide.engine.runtime.alphabet import UPPER


def with_projection_computed(
    stage: Transducer, composed: Callable[[Sequence[CascadeStage]], Network], limits: Limits
) -> Transducer:
    """A complement stays lazy, over the minimal network: written out, it has an arc for each state and symbol."""
    projection = stage.projection
    assert projection is not None
    try:
        whole = without_internal_flags(to_fst_network(composed(projection.stages), limits.states))
        strings = (algebra.upper_side if projection.side == UPPER else algebra.lower_side)(whole)
        unnamed_flags = set(filter(is_flag, strings.symbols)).difference(stage.network.symbols)
        network = remove_unused_symbols(strings, unnamed_flags).to_network()
    except TooManyStates:
        message = f"Computing {quote(stage.name)} passes the limit states = {limits.states}."
        raise GrammarError(error("limit", stage.span, f"{message} Live lookup still works.")) from None
    if not projection.is_complement:
        return replace(stage, network=network, projection=None)
    return replace(stage, projection=replace(projection, stages=(Transducer(stage.name, stage.span, network),)))
