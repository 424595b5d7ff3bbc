"""Between machines with a label set's numbers, and the networks of the stage model."""

from dataclasses import replace

import numpy as np

from lexide.engine.fst.convert import to_fst, to_network
from lexide.engine.lextools.algebra import Fst, Refusal
from lexide.engine.lextools.labels import Labels
from lexide.engine.model.network import Network
from lexide.engine.model.symbols import RESERVED


def network_of(fst: Fst, labels: Labels) -> Network:
    """Its alphabet is the whole label set, with a name of several characters in square brackets."""
    network = to_network(fst, (*RESERVED, *(labels.symbols[number] for number in labels.sigma)))
    numbers = np.array([0, *labels.sigma], np.int32)
    if len(foreign := np.setdiff1d(np.union1d(network.upper, network.lower), numbers)):
        message = f"A compiled machine has the label {foreign[0]}, which this label set lacks."
        raise Refusal("unknown-label", message)
    places = (np.searchsorted(numbers, side) for side in (network.upper, network.lower))
    upper, lower = (np.where(at, at + len(RESERVED) - 1, 0).astype(np.int32) for at in places)
    return replace(network, upper=upper, lower=lower)


def fst_of(network: Network, labels: Labels) -> Fst:
    """A stage of another family spells a label without the brackets."""
    numbers = np.zeros(len(network.symbols), np.int32)
    for label in np.union1d(network.upper, network.lower):
        symbol = network.symbols[label]
        if (number := labels.number_of_symbol.get(symbol, labels.numbers.get(symbol))) is None:
            what = "an arc for any symbol" if symbol in RESERVED else f"the symbol `{symbol}`"
            raise Refusal("unknown-label", f"That stage has {what}, which is not in this label set.")
        numbers[label] = number
    return to_fst(replace(network, upper=numbers[network.upper], lower=numbers[network.lower]))
