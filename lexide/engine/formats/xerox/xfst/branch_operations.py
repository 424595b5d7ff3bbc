"""Substitution and flag elimination over chains. Each is moved into the branch's core, or becomes a step.

Both return the branches of the result, or none if it has to be computed.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from lexide.engine.formats.xerox.regex.chains import TWO_SIDED, chain_steps, flags_in, lexicons_in, needs_cascade
from lexide.engine.formats.xerox.regex.evaluator import RegexEvaluator
from lexide.engine.formats.xerox.regex.file_loader import network_node
from lexide.engine.formats.xerox.regex.nodes import RegexNode, RegexOp, parts_with_steps, string_node
from lexide.engine.formats.xerox.xfst.branches import Branch, Operand, inverse
from lexide.engine.formats.xerox.xfst.lexicon_operations import evaluate_as_lexicon, has_unknowns
from lexide.engine.fst.bracketed_text import Brackets, bracket_remover, only_copies
from lexide.engine.fst.flag_elimination import eliminated_spellings
from lexide.engine.model.joints import FlagMode
from lexide.engine.model.lexicon import Lexicon
from lexide.engine.model.network import Arc, Network, network_of
from lexide.engine.model.symbols import IDENTITY, RESERVED, is_flag


def with_substitution(node: RegexNode, branches: Sequence[Branch], evaluator: RegexEvaluator) -> list[Branch]:
    """The new text goes into the lexicon between brackets, which the steps copy and a last step removes."""
    old, symbols = node.data
    if old in RESERVED or is_flag(old) or not _is_plain(node) or (symbols is not None and len(symbols) != 1):
        return []
    new = node.operands[1] if symbols is None else string_node(symbols, node.span)
    new_words, new_flags = _words_of(new, evaluator), flags_in(new)
    nested = sum(each.op == RegexOp.SUBSTITUTE and each.data[0] == old for each in parts_with_steps(node)) - 1
    brackets = Brackets(old, f"⟦{old}{'′' * nested}", f"{old}{'′' * nested}⟧")
    changed = []
    for branch in branches:
        operands = branch.above + branch.below
        if needs_cascade(branch.core) or has_unknowns(words := _words_of(branch.core, evaluator)):
            return []  # in the union, its `?` also matches the symbol
        if not operands:
            changed.append(Branch(replace(node, operands=(branch.core, *node.operands[1:]), name="")))
            continue
        if any(needs_cascade(each.node) or lexicons_in(each.node) for each in operands):
            return []
        steps = list(_networks_of(operands, evaluator))
        if has_unknowns(new_words) or any(new_flags.intersection(each.symbols) for each in steps):
            return []
        if not (_only_copies(words, old) and all(only_copies(step, old) for step in steps)):
            return []
        changed.append(_with_bracketed(node, branch, new, brackets))
    return changed


def _with_bracketed(node: RegexNode, branch: Branch, new: RegexNode, brackets: Brackets) -> Branch:
    opening, closing = (
        RegexNode(RegexOp.WORDS, node.span, data=(((each * bool(branch.above), each * bool(branch.below)),),))
        for each in (brackets.opening, brackets.closing)
    )
    bracketed = RegexNode(RegexOp.CONCATENATE, new.span, (opening, new, closing), True, new.name)
    core = RegexNode(RegexOp.SUBSTITUTE, node.span, (branch.core, bracketed), (brackets.symbol, None))
    remover = network_node(bracket_remover(brackets), node.span, f"substitute for {brackets.symbol}")
    above, below = (
        side
        and (*(each._replace(brackets=(*each.brackets, brackets)) for each in side), Operand(FlagMode.SYMBOLS, last))
        for side, last in ((branch.above, inverse(remover)), (branch.below, remover))
    )
    return Branch(core, above, below)


def with_flags_eliminated(node: RegexNode, branches: Sequence[Branch], evaluator: RegexEvaluator) -> list[Branch]:
    """If a step sees the flags, a further one on each side turns them into flags that no later step sees."""
    if not _is_plain(node):
        return []
    if (spellings := eliminated_spellings(flags_in(node.operands[0]), node.data, f" at {node.span.line}")) is None:
        return []
    arcs = [Arc(0, IDENTITY, IDENTITY, 0), *(Arc(0, flag, new, 0) for flag, new in spellings.items())]
    step = network_node(network_of(arcs, {0: 0}), node.span, f"eliminate {node.data or 'flags'}")
    above, below = Operand(FlagMode.SYMBOLS, inverse(step)), Operand(FlagMode.SYMBOLS, step)
    changed = []
    for branch in branches:
        operands = branch.above + branch.below
        if any(lexicons_in(each.node) for each in operands) or needs_cascade(branch.core):
            return []
        if branches[1:] and has_unknowns(_words_of(branch.core, evaluator)):
            return []  # in the union, its `?` also matches the flags
        if any(each.mode is FlagMode.SYMBOLS or flags_in(each.node) for each in operands) and spellings:
            changed.append(Branch(branch.core, (*branch.above, above), (*branch.below, below)))
        else:
            changed.append(branch._replace(core=replace(node, operands=(branch.core,), name="")))
    return changed


def _is_plain(root: RegexNode) -> bool:
    """Whether the flags in it can be told from the way it is written, and none of its steps has a guard."""
    return all(node.op not in (TWO_SIDED, RegexOp.GUARD, RegexOp.COMPUTED) for node in parts_with_steps(root))


def _words_of(node: RegexNode, evaluator: RegexEvaluator) -> Lexicon | Network:
    return evaluate_as_lexicon(node, evaluator) or evaluator.network(node)


def _networks_of(operands: Sequence[Operand], evaluator: RegexEvaluator) -> Iterator[Network]:
    return (evaluator.network(step.node) for each in operands for step in chain_steps(each.node))


def _only_copies(words: Lexicon | Network, symbol: str) -> bool:
    if isinstance(words, Network):
        return only_copies(words, symbol)
    return all(
        only_copies(entry.network, symbol)
        if entry.network
        else _places(entry.upper, symbol) == _places(entry.lower, symbol)
        for entry in words.entries
        if entry.network or symbol in entry.upper or symbol in entry.lower
    )


def _places(side: Sequence[str], symbol: str) -> list[int]:
    return [at for at, each in enumerate(side) if each == symbol]
