"""Where the lookup of foma, HFST or OpenFst would read a network otherwise than Lexide does."""

from collections.abc import Iterator, Sequence

from lexide.engine.base.diagnostics import quote
from lexide.engine.fst.writing.input_symbols import cut_as_by_foma
from lexide.engine.fst.writing.named_graph import NamedGraph
from lexide.engine.model.dialects import Dialect
from lexide.engine.model.losses import FoundLoss, Loss
from lexide.engine.model.symbols import Flag, flags_of
from lexide.engine.runtime.alphabet import LOWER, UPPER


def misread_features(symbols: Sequence[str], reader: str) -> set[str]:
    """The features whose flags the reader does not obey as Lexide does.

    OpenFst has no flags. HFST's lookup lacks `@E`, and lets `@D.F.B@` pass after `@N.F.A@`.
    """
    flags = flags_of(symbols)
    features = {flag.feature for symbol, flag in flags.items() if reader == "OpenFst" or _is_irregular(symbol, flag)}
    if reader == "HFST":
        negated = {flag.feature for flag in flags.values() if flag.operator == "N"}
        features |= {name for flag in flags.values() if flag.operator == "E" for name in (flag.feature, flag.value)}
        features |= negated & {flag.feature for flag in flags.values() if flag.operator == "D" and flag.value}
    return features


def _is_irregular(symbol: str, flag: Flag) -> bool:
    """Whether the flag is outside the syntax on which the tools agree."""
    if flag.value:
        return flag.operator == "C" or "." in flag.value
    return flag.operator in "PNUE" or symbol.endswith(".@")


def flag_losses(features: set[str], reader: str) -> Iterator[FoundLoss]:
    for feature in sorted(features)[:1]:
        message = f"{reader} does not obey the flags of {quote(feature)} as Lexide does."
        yield FoundLoss(Loss.FLAGS, "flags-not-obeyed", f"{message} Eliminate them to get the same answers.")


def weight_losses(network: NamedGraph, format_title: str) -> Iterator[FoundLoss]:
    """For a format that holds no weights."""
    if network.has_weights:
        message = f"The grammar has weights and {format_title} holds none, so results will not be ranked."
        yield FoundLoss(Loss.WEIGHTS, "weights-left-out", message)


def lookup_losses(network: NamedGraph, reader: str, dialect: str) -> Iterator[FoundLoss]:
    """For a network that is written unchanged, so that it can be loaded and composed again.

    One that takes unknown symbols is a rule, which is saved for composing and not for lookup.
    """
    if network.has_wildcard_arcs:
        return
    upper, lower = map(network.symbols_on, (UPPER, LOWER))
    features = {flag.feature for flag in flags_of(sorted(upper | lower)).values()}
    unseen = lower - upper if reader == "HFST" else lower ^ upper  # the tools obey flags on their input side only
    one_sided = {flag.feature for flag in flags_of(sorted(unseen)).values()}
    yield from flag_losses(one_sided | (features & misread_features(network.symbols, reader)), reader)
    for side, own in ((UPPER, upper), (LOWER, lower)) if reader == "foma" else ():
        known = upper | lower if Dialect(dialect).tokenizes_with_both_sides else own
        joined, losses = cut_as_by_foma(network, side, sorted(known))
        if losses or joined is not network:
            message = "foma cuts some words into other symbols, and will not find them. `lexide export` prevents that."
            yield losses[0] if losses else FoundLoss(Loss.SYMBOL_BOUNDARIES, "hidden-letters", message)
            return
