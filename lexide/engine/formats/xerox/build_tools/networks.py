"""A network file of a build, held as the expressions that would compute it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from lexide.engine.base.diagnostics import GrammarError, error, quote
from lexide.engine.formats.xerox.regex.chains import lexicons_in, symbols_in
from lexide.engine.formats.xerox.regex.evaluator import RegexEvaluator
from lexide.engine.formats.xerox.regex.file_loader import RegexFileLoader
from lexide.engine.formats.xerox.regex.nodes import RegexNode, RegexOp
from lexide.engine.formats.xerox.xfst.cascade import cascade_steps
from lexide.engine.frontend.build_files import BuildNetwork, Invocation, unread_step
from lexide.engine.frontend.compilation import CompileContext
from lexide.engine.model.lexicon import Lexicon
from lexide.engine.model.network import Network
from lexide.engine.model.orientation import has_tags_below, tags_among
from lexide.engine.model.stages import Stage, Transducer


@dataclass(frozen=True)
class XeroxNetwork(BuildNetwork):
    """`nodes` are the file's networks, the top of the stack last."""

    nodes: tuple[RegexNode, ...]
    dialect: str = "hfst"
    members: tuple[RegexNode, ...] = ()
    """The networks of an HFST file that holds several. Lookup tries them all, so `nodes` has their union."""

    def stages(self, context: CompileContext) -> tuple[Stage, ...]:
        evaluator = RegexEvaluator(replace(context, dialect=self.dialect))
        root = right_way_up(self.nodes[-1])
        evaluator.retain_subexpressions(root)
        return tuple(step.stage for step in cascade_steps(root, evaluator))

    def alphabet(self) -> Iterable[str]:
        symbols = symbols_in(self.nodes[-1])
        for lexicon in lexicons_in(self.nodes[-1]):
            symbols |= lexicon.symbols
        return symbols

    @property
    def has_lexicon(self) -> bool:
        return bool(lexicons_in(self.nodes[-1]))


def right_way_up(root: RegexNode) -> RegexNode:
    """The expression with its analyses on the upper side.

    That is the way up in which its largest lexicon is written, unless the lexicon has its tags on the lower side.
    A lexicon under a projection does not count, since a projection is the same either way up. With no lexicon,
    the tags of the largest network file decide.
    """
    found: list[tuple[Lexicon, bool]] = []
    stored: list[tuple[Network, bool]] = []
    pending, seen = [(root, False)], set()
    while pending:
        node, is_inverted = here = pending.pop()
        if node.has_steps and here not in seen and node.op not in ("upper", "lower"):
            seen.add(here)
            if isinstance(node.payload, Lexicon):
                found.append((node.payload, is_inverted != node.payload.inverted))
            elif isinstance(node.payload, Transducer):
                stored.append((node.payload.network, is_inverted))
            pending += ((operand, is_inverted != (node.op == RegexOp.INVERT)) for operand in node.operands)
    if not found:
        is_upside_down = root.op == RegexOp.INVERT
        if stored:
            network, is_inverted = max(stored, key=lambda each: each[0].state_count)
            if (is_below := has_tags_below(network)) is not None:
                is_upside_down = is_below != is_inverted
    else:
        lexicon, is_inverted = max(found, key=lambda each: (each[0].entry_count, not each[1]))
        is_upside_down = is_inverted and not _has_tags_below(lexicon)
    return RegexNode(RegexOp.INVERT, root.span, (root,)) if is_upside_down else root


def _has_tags_below(lexicon: Lexicon) -> bool:
    """Whether, as the lexicon is written, more of its tags stand on the lower side than on the upper."""
    tags = tags_among(lexicon.alphabet)
    upper, lower = (tags & side for side in lexicon.symbols_by_side)
    return len(upper) > len(lower) if lexicon.inverted else len(lower) > len(upper)


def read_network(call: Invocation, name: str) -> RegexNode:
    """The network in a file of the build. Of several, HFST's programs work on the first."""
    file = call.read(name)
    if isinstance(file, XeroxNetwork):
        return file.nodes[0]
    loader = RegexFileLoader(replace(call.context, build=None))
    if isinstance(file, Path):
        return loader.load_stack(str(file), call.span)[0]
    if isinstance(file, BuildNetwork):
        return loader.composition_of(file.stages(call.context), call.span)
    if not str(file):
        raise GrammarError(error("unreadable-network", call.span, f"{call.name} is given no network."))
    raise unread_step(call.span, f"{quote(name)} is text where {call.name} needs a network")


def write_network(call: Invocation, name: str, node: RegexNode, dialect: str = "hfst") -> None:
    call.write(name, XeroxNetwork((node,), dialect))
