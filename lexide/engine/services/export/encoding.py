"""Encodes a network in an export format, so that the format's tools give Lexide's answers where they can."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from lexide.engine.base.diagnostics import Diagnostic, GrammarError, Span, error, quote, warning
from lexide.engine.base.progress import Progress, Status, no_progress
from lexide.engine.base.sources import absolute
from lexide.engine.fst.writing.att import ATT_EPSILON, att_text
from lexide.engine.fst.writing.foma import write_foma_stack
from lexide.engine.fst.writing.hfst import write_hfst, write_hfst_lookup
from lexide.engine.fst.writing.input_symbols import cut_as_by_foma, with_known_symbols
from lexide.engine.fst.writing.lookup_differences import flag_losses, misread_features, weight_losses
from lexide.engine.fst.writing.named_graph import EPSILON_SYMBOL_NAME, NamedGraph, NetworkWriteError
from lexide.engine.fst.writing.openfst import write_openfst
from lexide.engine.fst.writing.rewriting_kernel import final_count
from lexide.engine.model.losses import FoundLoss, Loss, accept_losses
from lexide.engine.model.slots import is_internal_flag
from lexide.engine.model.symbols import RESERVED, UNKNOWN_LABEL, WILDCARD_LABELS, flags_of
from lexide.engine.project.stored_networks import ComposedTarget
from lexide.engine.runtime.alphabet import LOWER, UPPER
from lexide.engine.services.export.options import ExportFormat, ExportRequest, FlagHandling, cannot_export
from lexide.engine.services.export.portable_network import network_of_target, with_portable_flags

_ATT_ESCAPES = ("@_SPACE_@", "@_TAB_@", "@_NEWLINE_@", "@_COLON_@", ATT_EPSILON)


def encode_network(
    composed: ComposedTarget, request: ExportRequest, progress: Progress = no_progress
) -> tuple[NamedGraph, Sequence[bytes | memoryview], list[Diagnostic]]:
    """Returns the target's network as adapted to the format, the pieces of the file, and the warnings.

    Raises `GrammarError` if the file would lose something that the request does not allow.
    """
    span, file_format, limits = Span(absolute(request.path)), request.format, composed.limits
    network = network_of_target(composed)
    features = features_to_eliminate(network.symbols, request)
    step = "Eliminating" if features else "Placing"
    progress(Status(f"{step} flags"))
    portable = with_portable_flags(network, features, limits)
    if portable is None:
        message = f"{step} the flags passes the limit states = {limits.states}."
        if features:
            message += " Keep them, in a format whose tools obey flags."
        raise GrammarError(error("limit", span, message))
    network, losses = _with_input_cut_alike(portable, composed, request)
    warnings = accept_losses([*_losses(network, composed, file_format), *losses], request.all_allowed_losses, span)
    if not final_count(network.graph):
        warnings.append(warning("empty-network", span, "The grammar accepts no word, so the file's network is empty."))
    progress(Status(f"Laying out as {file_format.title}"))
    try:
        return network, _pieces_of(network, file_format), warnings
    except NetworkWriteError as fault:
        raise cannot_export(span.path, f"{fault} Choose another format.") from None


def features_to_eliminate(symbols: Sequence[str], request: ExportRequest) -> set[str]:
    """Ties and the markers of a union's branches always go, since they are Lexide's own."""
    flags = flags_of(symbols)
    is_all = request.flags is FlagHandling.ELIMINATE
    features = {flag.feature for symbol, flag in flags.items() if is_all or is_internal_flag(symbol)}
    return features | (
        misread_features(symbols, request.format.reader) if request.flags is FlagHandling.AUTO else set()
    )


def _with_input_cut_alike(
    network: NamedGraph, composed: ComposedTarget, request: ExportRequest
) -> tuple[NamedGraph, list[FoundLoss]]:
    """Also says which side is the file's input. foma takes input on both."""
    is_foma, first = request.format.reader == "foma", LOWER if request.is_analyser else UPPER
    own = {side: _input_symbols(network, composed, side) for side in ((UPPER, LOWER) if is_foma else (first,))}
    losses: list[FoundLoss] = []
    for side, symbols in own.items():
        network = with_known_symbols(network, side, symbols)
    for side, symbols in own.items() if is_foma else ():
        network, found = cut_as_by_foma(network, side, symbols)
        losses += found[:1]
    return network if first == UPPER else replace(network, first=first), losses[:1]


def _input_symbols(network: NamedGraph, composed: ComposedTarget, side: int) -> list[str]:
    """A glossed lexicon has no upper side of its own, so there the exported one counts."""
    if side == UPPER and composed.is_glossed:
        return [network.symbols[label] for label in sorted(network.labels_on[UPPER]) if label >= len(RESERVED)]
    return list(filter(None, composed.input_symbols[side]))


def _losses(network: NamedGraph, composed: ComposedTarget, file_format: ExportFormat) -> Iterator[FoundLoss]:
    for name in composed.filters:
        message = (
            f"The word grammar {quote(name)} is not finite-state, so no network can hold it. "
            "Without it, the file also accepts the words and analyses that it rejects."
        )
        yield FoundLoss(Loss.WORD_GRAMMAR, "grammar-left-out", message)
    if not file_format.weighted:
        yield from weight_losses(network, file_format.title)
    yield from flag_losses(misread_features(network.symbols, file_format.reader), file_format.reader)
    if message := _unknown_symbol_loss(network, file_format):
        yield FoundLoss(Loss.UNKNOWN_SYMBOLS, "open-alphabet", message)


def _unknown_symbol_loss(network: NamedGraph, file_format: ExportFormat) -> str:
    takes_any = not WILDCARD_LABELS.isdisjoint(network.input_labels)
    if takes_any and file_format.reader == "OpenFst":
        return (
            "The grammar accepts symbols that it never names, and OpenFst has no such notion. Its input needs "
            "`@_IDENTITY_SYMBOL_@` or `@_UNKNOWN_SYMBOL_@` in place of each."
        )
    if takes_any and file_format.name.startswith("hfst-ol"):
        return (
            "The grammar accepts symbols that it never names. `hfst-lookup` and the HFST library "
            "understand that, but `hfst-optimized-lookup` finds no word with such a symbol."
        )
    if file_format.reader != "foma" and UNKNOWN_LABEL in network.labels_on[1 - network.first]:
        return (
            "Some results hold any symbol that the grammar does not name. Lexide and foma print `?` there, "
            f"and {file_format.reader} prints `@_UNKNOWN_SYMBOL_@` or a symbol of the input."
        )
    return ""


def _pieces_of(network: NamedGraph, file_format: ExportFormat) -> Sequence[bytes | memoryview]:
    for symbol in network.symbols:
        if not _can_hold(file_format, symbol):
            raise NetworkWriteError(f"{file_format.title} cannot hold the symbol {quote(repr(symbol)[1:-1])}.")
    if file_format.name.startswith("hfst-ol"):
        return write_hfst_lookup(network, weighted=file_format.weighted)
    if file_format.name == "hfst":
        return [write_hfst(network)]
    if file_format.name == "foma":
        return [write_foma_stack([("lexide", network)])]
    if file_format.name == "openfst":
        return [write_openfst(network)]
    return [att_text(network, weighted=file_format.weighted, escapes_space=file_format.reader != "foma")]


def _can_hold(file_format: ExportFormat, symbol: str) -> bool:
    """False for a symbol that the format's readers would take for something else."""
    if "\0" in symbol or symbol == EPSILON_SYMBOL_NAME:
        return False
    if not file_format.name.startswith("att"):
        return symbol != "<eps>" or file_format.name != "openfst"
    breaks = "\t\n\r" if file_format.reader == "foma" else "\n\r\v\f"
    return symbol != "<eps>" and not any(part in symbol for part in (*_ATT_ESCAPES, *breaks))
