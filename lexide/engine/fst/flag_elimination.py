"""Flag elimination: building the effect of flag diacritics into a network, so that the flags can be removed."""

from collections.abc import Collection, Iterable, Mapping, Sequence

import numpy as np
import pynini

from lexide.engine.fst.alphabets import remove_symbols
from lexide.engine.fst.arc_tables import encode_pairs
from lexide.engine.fst.conversion import fst_to_table, table_to_fst
from lexide.engine.fst.fst_graphs import fst_to_graph, graph_to_fst
from lexide.engine.fst.fst_network import FstNetwork
from lexide.engine.fst.writing.rewriting_kernel import with_two_sided_flags
from lexide.engine.model.flags import FlagRegisters, registers_after_flag
from lexide.engine.model.slots import ELIMINATED, is_internal_flag
from lexide.engine.model.symbols import Flag, flags_of, is_flag, parse_flag


def eliminate_flags(network: FstNetwork, features: Collection[str] | None = None) -> FstNetwork:
    """Keeps the paths that the flags of these features allow, by default all, and removes those flags."""
    flags = flags_of(network.symbols)
    for group in _linked_features(flags.values()):
        obeyed = {symbol: flag for symbol, flag in flags.items() if flag.feature in group}
        removed = {symbol for symbol, flag in obeyed.items() if features is None or _mentions(flag, features)}
        if removed:
            network = remove_symbols(_allowed_paths(network, obeyed, removed), removed)
    return network


def without_internal_flags(network: FstNetwork) -> FstNetwork:
    """Eliminates the flags that the calculus must not see, such as those that hold a lexicon's entries together."""
    features = {flag.feature for symbol, flag in flags_of(network.symbols).items() if is_internal_flag(symbol)}
    return eliminate_flags(network, features) if features else network


def eliminated_spellings(symbols: Iterable[str], feature: str | None, place: str) -> dict[str, str] | None:
    """An internal flag for each flag of a feature, or of any. None if an E flag compares that feature with another.

    `place` tells these flags from those of another elimination that the same word may meet.
    """
    flags = flags_of(sorted(symbol for symbol in symbols if not is_internal_flag(symbol)))
    if feature is not None and any(flag.operator == "E" and _mentions(flag, [feature]) for flag in flags.values()):
        return None
    features = {name for flag in flags.values() for name in (flag.feature, flag.value * (flag.operator == "E"))}
    names = {name: f"{name}{ELIMINATED}{place})" for name in features}
    return {symbol: _renamed(symbol, names) for symbol, flag in flags.items() if feature in (None, flag.feature)}


def obey_flags(network: FstNetwork) -> FstNetwork:
    """Keeps the paths that the flags allow, with the flags still on them."""
    flags = flags_of(network.symbols)
    for group in _linked_features(flags.values()):
        network = _allowed_paths(network, {symbol: flag for symbol, flag in flags.items() if flag.feature in group}, ())
    return network


def rename_features(network: FstNetwork, names: Mapping[str, str]) -> FstNetwork:
    """The new names must not be in use."""
    return FstNetwork(network.fst, tuple(_renamed(symbol, names) for symbol in network.symbols), network.max_states)


def _renamed(symbol: str, names: Mapping[str, str]) -> str:
    if not (flag := parse_flag(symbol)):
        return symbol
    value = names.get(flag.value, flag.value) if flag.operator == "E" and flag.value else flag.value
    feature = names.get(flag.feature, flag.feature)
    if (feature, value) == (flag.feature, flag.value):
        return symbol
    return f"@{'.'.join(filter(None, (flag.operator, feature, value)))}@"


def two_sided_flags(network: FstNetwork) -> FstNetwork:
    """Gives every flag an arc of its own, on which it stands on both sides."""
    return network.with_optimized_fst(
        graph_to_fst(with_two_sided_flags(fst_to_graph(network.fst), map(is_flag, network.symbols)))
    )


def _mentions(flag: Flag, features: Collection[str]) -> bool:
    """An E flag mentions both the features that it compares, and cannot be left behind by either."""
    return flag.feature in features or (flag.operator == "E" and flag.value in features)


def _linked_features(flags: Collection[Flag]) -> list[set[str]]:
    """Groups the features that E flags compare, which must be followed together. Any other is a group by itself."""
    groups = {flag.feature: {flag.feature} for flag in flags}
    for flag in flags:
        if flag.operator == "E" and flag.value in groups:
            joined = groups[flag.feature] | groups[flag.value]
            groups.update(dict.fromkeys(joined, joined))
    return list({id(group): group for group in groups.values()}.values())


def _allowed_paths(network: FstNetwork, obeyed: Mapping[str, Flag], removed: Collection[str]) -> FstNetwork:
    """Composes the network with an automaton of the flag registers, and turns the `removed` flags into epsilon.

    For the composition, each arc's upper label is a code for its symbol pair. Its lower label, which the
    automaton reads, is the same code if the pair has an `obeyed` flag, and otherwise epsilon.
    """
    table = network.arc_table()
    pair_of_arc, upper, lower = encode_pairs(table)
    flag_of = [obeyed.get(symbol) for symbol in network.symbols]
    is_obeyed = np.array([flag is not None for flag in flag_of])
    has_flag = is_obeyed[upper] | is_obeyed[lower]
    flags_by_code = {  # a pair's code is its number plus 1, as 0 is epsilon
        int(pair) + 1: [flag for label in dict.fromkeys((upper[pair], lower[pair])) if (flag := flag_of[label])]
        for pair in np.flatnonzero(has_flag)
    }
    encoded = table._replace(upper=pair_of_arc + 1, lower=np.where(has_flag[pair_of_arc], pair_of_arc + 1, 0))
    automaton = _register_automaton(flags_by_code, network)
    table = fst_to_table(pynini.compose(table_to_fst(encoded), automaton.arcsort()))
    new_label = np.array([0 if symbol in removed else label for label, symbol in enumerate(network.symbols)], np.int32)
    pairs = table.upper - 1
    return network.with_arc_table(table._replace(upper=new_label[upper][pairs], lower=new_label[lower][pairs]))


def _register_automaton(flags_by_code: Mapping[int, Sequence[Flag]], network: FstNetwork) -> pynini.Fst:
    """Returns an acceptor of the code sequences whose flags all succeed. Its states are contents of the registers."""
    fst = pynini.Fst()
    reached: list[FlagRegisters] = [()]
    states = {reached[0]: fst.add_state()}
    for registers in reached:
        fst.set_final(states[registers])
        for code, flags in flags_by_code.items():
            after: FlagRegisters | None = registers
            for flag in flags:
                after = None if after is None else registers_after_flag(after, flag)
            if after is None:
                continue
            if after not in states:
                states[after] = fst.add_state()
                reached.append(after)
            fst.add_arc(states[registers], pynini.Arc(code, code, 0, states[after]))
        network.check_state_limit(len(states))
    return fst.set_start(0)
