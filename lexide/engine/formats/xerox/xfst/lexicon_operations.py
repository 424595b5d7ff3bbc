"""Expressions over lexicons whose value is again a lexicon, so that lookups still know the entries.

Inversion, projection, substitution and flag elimination work entry by entry. See `lexicon_joining` for the rest.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import zip_longest

from lexide.engine.formats.xerox.regex.chains import COMPACT, lexicons_in
from lexide.engine.formats.xerox.regex.evaluator import RegexEvaluator
from lexide.engine.formats.xerox.regex.file_loader import network_node
from lexide.engine.formats.xerox.regex.nodes import RegexNode, RegexOp, postorder
from lexide.engine.formats.xerox.xfst.lexicon_joining import (
    alphabet_of,
    concatenated,
    map_entries,
    united,
    with_lexicon_for,
)
from lexide.engine.fst.flag_elimination import eliminated_spellings
from lexide.engine.model.inversion import inverted_lexicon
from lexide.engine.model.lexicon import Entry, Lexicon, Section
from lexide.engine.model.network import Network
from lexide.engine.model.slots import is_internal_flag
from lexide.engine.model.symbols import EPSILON, RESERVED, flags_of
from lexide.engine.runtime.alphabet import LOWER, UPPER

_JOINING = (RegexOp.UNION, RegexOp.CONCATENATE)
_KEEP_ENTRIES = (*_JOINING, RegexOp.INVERT, RegexOp.SUBSTITUTE, RegexOp.ELIMINATE, "upper", "lower", COMPACT)
_MAX_COPIES = 8  # of a lexicon that is substituted, one for each continuation
_MAX_ENTRIES = 2_000_000  # a definition that joins another to itself doubles them
_MAX_NETWORK_ENTRIES = 500  # entries that a substitution may turn into networks, one at a time


def evaluate_as_lexicon(root: RegexNode, evaluator: RegexEvaluator) -> Lexicon | None:
    """Returns the expression's value, or None if it has to be computed as a network. Raises `GrammarError`."""
    found: dict[RegexNode, Lexicon] = {}
    for node in postorder(root, lambda node: node.op in _KEEP_ENTRIES and node.has_steps):
        if isinstance(lexicon := node.payload, Lexicon) and _is_plain(lexicon):
            found[node] = lexicon
        elif node.op in _KEEP_ENTRIES and not found.keys().isdisjoint(node.operands):
            if any(lexicons_in(operand) for operand in node.operands if operand not in found):
                return None
            parts = tuple(found.get(operand) or evaluator.network(operand) for operand in node.operands)
            places = tuple((each.name, each.span) for each in (node, *node.operands) if node.op in _JOINING)
            key = ("xfst-lexicon", node.op, node.data, parts, places)
            if not (result := evaluator.context.memo.get(key, partial(_apply_operator, node, parts, evaluator))):
                return None
            found[node] = result
    return found.get(root)


def _is_plain(lexicon: Lexicon) -> bool:
    """Whether the entries are bare pairs of strings. Other formats' glosses and categories would not survive."""
    return not (lexicon.glossed or lexicon.categories or lexicon.letters or lexicon.origins)


def _apply_operator(node: RegexNode, parts: Sequence[Lexicon | Network], evaluator: RegexEvaluator) -> Lexicon | None:
    first = parts[0]
    if isinstance(first, Lexicon) and node.op in (RegexOp.INVERT, COMPACT):
        return inverted_lexicon(first) if node.op == RegexOp.INVERT else first
    if isinstance(first, Lexicon) and node.op == RegexOp.ELIMINATE:
        return _with_flags_eliminated(first, node.data)
    if any(map(has_unknowns, parts)):
        return None  # in an entry, `?` does not match flags or keep out a symbol that has been substituted
    if node.op == RegexOp.UNION:
        return united(node, [*zip(node.operands, parts, strict=True)])
    lexicons = [part for part in parts if isinstance(part, Lexicon)]
    can_follow = sum(each.entry_count for each in lexicons) < _MAX_ENTRIES and _have_own_flags(lexicons)
    if node.op == RegexOp.CONCATENATE:
        return concatenated(node, [*zip(node.operands, parts, strict=True)]) if can_follow else None
    if not isinstance(first, Lexicon):
        return None
    if node.op != RegexOp.SUBSTITUTE:
        return _projected(first, UPPER if node.op == "upper" else LOWER)
    if len(lexicons) > 1 and can_follow and (result := _with_lexicon_substituted(first, node.data[0], lexicons[1])):
        return result
    return _substituted(first, node, evaluator)


def has_unknowns(part: Lexicon | Network) -> bool:
    networks = [part] if isinstance(part, Network) else part.networks
    sides = (side for network in networks for side in (network.upper, network.lower))
    return any(((side > 0) & (side < len(RESERVED))).any() for side in sides)


def _have_own_flags(lexicons: Sequence[Lexicon]) -> bool:
    """Whether no two share a flag that the calculus does not see. One word may then pass through them all."""
    flags = (flags_of(list(filter(is_internal_flag, lexicon.symbols))) for lexicon in lexicons if lexicons[1:])
    features = [feature for some in flags for feature in {flag.feature for flag in some.values()}]
    return len(features) == len(set(features))


def _with_flags_eliminated(lexicon: Lexicon, feature: str | None) -> Lexicon | None:
    """The flags stay, and are obeyed, under names that no step sees."""
    eliminated = sum(map(is_internal_flag, lexicon.symbols))
    spellings = eliminated_spellings(lexicon.symbols, feature, "′" * bool(eliminated))
    if spellings is None or has_unknowns(lexicon) or not lexicon.symbols.isdisjoint(spellings.values()):
        return None

    def respelt(symbols: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(spellings.get(symbol, symbol) for symbol in symbols)

    def changed(entry: Entry) -> Entry:
        if entry.network:
            return entry._replace(network=replace(entry.network, symbols=respelt(entry.network.symbols)))
        if spellings.keys().isdisjoint(entry.upper) and spellings.keys().isdisjoint(entry.lower):
            return entry
        return entry._replace(upper=respelt(entry.upper), lower=respelt(entry.lower))

    if not spellings:
        return lexicon
    sections = map_entries(lexicon, changed, ("respelt", frozenset(spellings.items())))
    return replace(lexicon, sections=sections, alphabet=respelt(lexicon.alphabet), notation="")


def _projected(lexicon: Lexicon, side: int) -> Lexicon | None:
    """None if a flag that must still be obeyed would be lost with the other side."""

    def projected(entry: Entry) -> Entry:
        if network := entry.network:
            labels = network.upper if side == UPPER else network.lower
            return entry._replace(network=replace(network, upper=labels, lower=labels))
        symbols = entry.upper if side == UPPER else entry.lower
        return entry._replace(upper=symbols, lower=symbols)

    if any(map(is_internal_flag, lexicon.symbols)) and not all(map(_has_two_sided_internal_flags, lexicon.entries)):
        return None
    result = replace(
        lexicon, sections=map_entries(lexicon, projected, ("projected", side)), alphabet=(), notation="", source=None
    )
    return replace(result, alphabet=tuple(symbol for symbol in lexicon.alphabet if symbol in result.symbols))


def _has_two_sided_internal_flags(entry: Entry) -> bool:
    if entry.network:
        return not any(map(is_internal_flag, entry.network.symbols))
    pairs = zip_longest(entry.upper, entry.lower, fillvalue=EPSILON)
    return all(upper == lower for upper, lower in pairs if is_internal_flag(upper) or is_internal_flag(lower))


def _with_lexicon_substituted(outer: Lexicon, symbol: str, inner: Lexicon) -> Lexicon | None:
    """None unless the symbol is a whole entry wherever it stands."""
    uses = _entries_with(outer.sections, symbol)
    continuations = list(dict.fromkeys(entry.continuation for entry in uses))
    if len(continuations) > _MAX_COPIES or any(map(is_internal_flag, inner.symbols)):
        return None  # a word can pass through it twice, and must not bring the flags of the first time
    is_whole = all(entry.upper == entry.lower == (symbol,) for entry in uses)
    return with_lexicon_for(symbol, outer, inner, continuations) if is_whole else None


def _has_symbol(section: Section, symbol: str) -> bool:
    return any(symbol in symbols for symbols in (*section.symbols_by_side, *(one.symbols for one in section.networks)))


def _entries_with(sections: Sequence[Section], symbol: str) -> list[Entry]:
    return [
        entry
        for section in sections
        for entry in section.entries
        if symbol in entry.upper or symbol in entry.lower or (entry.network and symbol in entry.network.symbols)
    ]


def _substituted(lexicon: Lexicon, node: RegexNode, evaluator: RegexEvaluator) -> Lexicon | None:
    """Substitutes in each entry. An affected entry becomes a network, unless one symbol just replaces another."""
    old, new = node.data
    is_renaming = new is not None and len(new) == 1
    affected = [section for section in lexicon.sections if _has_symbol(section, old)]
    uses = _entries_with([section for section in affected if section.networks or not is_renaming], old)
    needs_network = dict.fromkeys(entry for entry in uses if entry.network is not None or not is_renaming)
    if old in RESERVED or len(needs_network) > _MAX_NETWORK_ENTRIES:
        return None

    def renamed(entry: Entry) -> Entry:
        if old not in entry.upper and old not in entry.lower:
            return entry
        upper, lower = (tuple(new[0] if s == old else s for s in side) for side in (entry.upper, entry.lower))
        return entry._replace(upper=upper, lower=lower)

    def substituted(section: Section) -> Section:
        if section not in affected:
            return section
        if is_renaming and not section.networks:
            return section.mapped(renamed, ("substituted", old, new[0]))
        return section.mapped(lambda entry: changes.get(entry) or renamed(entry))

    def changed(entry: Entry) -> Entry:
        network = evaluator.network(replace(node, operands=(_node_of(entry, node), *node.operands[1:])))
        form = entry.form or "".join(entry.upper or entry.lower)
        return entry._replace(upper=(), lower=(), form=form, network=network)

    changes = {entry: changed(entry) for entry in needs_network}
    networks = [entry.network for entry in changes.values() if entry.network]
    symbols = [*lexicon.alphabet, *(new or ()), *alphabet_of(networks)]
    return replace(
        lexicon,
        sections=tuple(map(substituted, lexicon.sections)),
        alphabet=tuple(symbol for symbol in dict.fromkeys(symbols) if symbol not in (old, EPSILON)),
        notation="" if is_renaming else lexicon.notation,
    )


def aligned_lexicon(lexicon: Lexicon) -> Lexicon:
    """The lexicon under foma's `lexc-align`, in which a symbol stands only over itself or over nothing."""

    def aligned(entry: Entry) -> Entry:
        if entry.upper == entry.lower:
            return entry
        upper, lower = zip(*_alignment([*filter(None, entry.upper)], [*filter(None, entry.lower)]), strict=True)
        return entry._replace(upper=upper, lower=lower)

    return replace(lexicon, sections=map_entries(lexicon, aligned, "aligned"), notation="")


def _alignment(upper: list[str], lower: list[str]) -> list[tuple[str, str]]:
    """Pairs off a longest common subsequence. As in foma, a tie is settled from the end, with deletions last."""
    common = [[0] * (len(lower) + 1)]
    for above in upper:
        row = [0]
        for at, below in enumerate(lower):
            row.append(common[-1][at] + 1 if above == below else max(row[-1], common[-1][at + 1]))
        common.append(row)
    pairs = []
    while upper or lower:
        if upper[-1:] == lower[-1:]:
            pairs.append((upper.pop(), lower.pop()))
        elif upper and common[len(upper) - 1][len(lower)] == common[len(upper)][len(lower)]:
            pairs.append((upper.pop(), EPSILON))
        else:
            pairs.append((EPSILON, lower.pop()))
    return pairs[::-1] or [(EPSILON, EPSILON)]


def _node_of(entry: Entry, at: RegexNode) -> RegexNode:
    if entry.network:
        return network_node(entry.network, at.span)
    pairs = zip_longest(entry.upper, entry.lower, fillvalue=EPSILON)
    return RegexNode(RegexOp.WORDS, at.span, data=(tuple(pair for pair in pairs if any(pair)),))
