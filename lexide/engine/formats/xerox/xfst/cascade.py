"""Turns a script's result into stages. A chain of `.o.` is not composed: it stays a list of named steps."""

import contextlib
from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from lexide.engine.base.diagnostics import Diagnostic, GrammarError
from lexide.engine.base.progress import Status
from lexide.engine.formats.xerox.regex.chains import (
    COMPACT,
    TWO_SIDED,
    ChainStep,
    chain_steps,
    entry_counts,
    flags_in,
    is_composed_as_cascade,
    is_long_chain,
    lexicons_in,
    needs_cascade,
    symbols_in,
    unwrapped,
)
from lexide.engine.formats.xerox.regex.evaluator import RegexEvaluator
from lexide.engine.formats.xerox.regex.nodes import RegexNode, RegexOp, parts_with_steps, postorder
from lexide.engine.formats.xerox.regex.two_sided_flags import with_two_sided_flags_computed
from lexide.engine.formats.xerox.xfst.lazy_operators import LazyOperators
from lexide.engine.formats.xerox.xfst.lexicon_operations import evaluate_as_lexicon
from lexide.engine.formats.xerox.xfst.unions import with_unions_as_chains
from lexide.engine.model.joints import FlagMode
from lexide.engine.model.network import Arc, network_of
from lexide.engine.model.stages import CascadeStage, Projection, Transducer
from lexide.engine.model.symbols import IDENTITY, flags_of, is_flag
from lexide.engine.runtime.cascade import projected_cascade


class XfstCascadeStep(NamedTuple):
    node: RegexNode
    stage: CascadeStage


def cascade_steps(root: RegexNode, evaluator: RegexEvaluator) -> list[XfstCascadeStep]:
    """Returns stages whose composition is `root`. Raises `GrammarError` with the errors of all of them."""
    return _cascade_steps(_without_final_no_ops(root) if lexicons_in(root) else root, evaluator, obeys_flags=True)


def _cascade_steps(root: RegexNode, evaluator: RegexEvaluator, *, obeys_flags: bool) -> list[XfstCascadeStep]:
    """A lookup `obeys_flags`. In the operand of a projection they are symbols, and so must be just where they were."""
    operators = LazyOperators(evaluator)
    with contextlib.suppress(GrammarError):  # the loop below reports it, with the errors of the other steps
        if lexicons_in(root):
            root = with_two_sided_flags_computed(root, evaluator.network)
            root = _with_flags_hidden(root) if obeys_flags else root
            root = with_two_sided_flags_computed(operators.rewritten(root), evaluator.network)
        root = with_unions_as_chains(root, evaluator)
    chain = _named_steps(root, operators)
    with contextlib.suppress(GrammarError):
        chain = _with_lexicon(chain, evaluator)
    steps: list[XfstCascadeStep] = []
    problems: list[Diagnostic] = []
    for at, step in enumerate(chain):
        evaluator.status = Status(f"Compiling {step.node.name}", at, len(chain))
        try:
            steps.append(XfstCascadeStep(step.node, _projection_stage(step, evaluator) or evaluator.stage(step)))
        except GrammarError as fault:
            problems += fault.diagnostics
    evaluator.status = Status("")
    if len(steps) < len(chain):
        raise GrammarError(*dict.fromkeys(problems))
    return steps


def _projection_stage(step: ChainStep, evaluator: RegexEvaluator) -> Transducer | None:
    """None if the step is to be computed: it is no projection of something large, or has flags that no word brings."""
    node, context = step.node, evaluator.context
    if node.op != RegexOp.PROJECTION or step.brackets:
        return None
    operand, lexicons = node.operands[0], lexicons_in(node.operands[0])
    if any(lexicon.glossed for lexicon in lexicons) or any(each.op == TWO_SIDED for each in parts_with_steps(operand)):
        return None
    if not lexicons and (needs_cascade(operand) or not is_long_chain(operand)):
        return None
    status = evaluator.status
    stages = tuple(each.stage for each in _cascade_steps(operand, evaluator, obeys_flags=False))
    evaluator.status = status
    projection = Projection(stages, *node.data)
    symbols = projected_cascade(projection, context.memo).symbols_on(projection.side)
    if not projection.is_complement and any(map(is_flag, symbols)):
        return None
    if projection.is_complement:  # a `?` beside it also matches those of its flags that are on no path
        symbols += sorted(flags_in(operand).difference(symbols))
    network = network_of([Arc(0, symbol, symbol, 0) for symbol in (IDENTITY, *symbols)], {0: 0})
    return Transducer(node.name, node.span, network, step.joint, step.guard, projection=projection)


def _without_final_no_ops(root: RegexNode) -> RegexNode:
    """Drops the last commands if they change no answer: a lookup obeys flags anyway, on either side."""
    core, inverted = unwrapped(root, (RegexOp.ELIMINATE, TWO_SIDED, COMPACT))
    name = root.name if root.op == RegexOp.INVERT else ""
    return RegexNode(RegexOp.INVERT, root.span, (core,), name=name) if inverted else core


def _with_flags_hidden(root: RegexNode) -> RegexNode:
    """Hides the flags of the part that has the lexicon from the steps around it, in place of eliminating them.

    That means the same as long as those steps have no flags, which could meet the lexicon's.
    """
    entries, path = entry_counts(root), [root]
    while path[-1].op in (RegexOp.COMPOSE, RegexOp.INVERT, TWO_SIDED, COMPACT):
        path.append(max(path[-1].operands, key=entries.__getitem__))
    written = source = path.pop()
    features = set()
    while source.op == RegexOp.ELIMINATE:
        features.add(source.data)
        source = source.operands[0]
    if not features:
        return root
    inner = dict(zip(path, [*path[1:], written], strict=True))
    others = [node.operands[1 - node.operands.index(inner[node])] for node in path if node.op == RegexOp.COMPOSE]
    own = {flag.feature for flag in flags_of(list(symbols_in(source))).values()}
    sees_flags = any(node.op == RegexOp.COMPOSE and node.data == FlagMode.SYMBOLS for node in path)
    if (sees_flags and None not in features and not own <= features) or any(
        flags_of(list(symbols_in(each))) for each in others
    ):
        return root
    result = _with_flags_hidden(replace(source, name=written.name or source.name))
    for node in reversed(path):
        operands = list(node.operands)
        operands[operands.index(inner[node])] = result
        result = replace(
            node, operands=tuple(operands), data=FlagMode.NAMED if node.op == RegexOp.COMPOSE else node.data
        )
    return result


def _with_lexicon(chain: list[ChainStep], evaluator: RegexEvaluator) -> list[ChainStep]:
    """Turns the step with most entries into a lexicon if possible. A smaller one must not drive the lookup."""

    def rank(at: int) -> tuple[int, bool]:
        sections = (part for lexicon in lexicons_in(chain[at].node) for part in lexicon.sections)
        return sum(len(part.entries) for part in sections), chain[at].node.op == RegexOp.STAGE

    at = max(range(len(chain)), key=rank)
    node = chain[at].node
    if node.op == RegexOp.STAGE or not (lexicon := evaluate_as_lexicon(node, evaluator)):
        return chain
    step = RegexNode(RegexOp.STAGE, node.span, data=node.key, name=node.name, payload=lexicon)
    return [*chain[:at], chain[at]._replace(node=step), *chain[at + 1 :]]


def _named_steps(root: RegexNode, operators: LazyOperators) -> list[ChainStep]:
    """A part of the chain that some step needs as a network of its own is composed anyway, so it is one step."""
    leaves = RegexNode(RegexOp.UNION, root.span, tuple(operators.as_written(step.node) for step in chain_steps(root)))
    computed = postorder(leaves, lambda node: node.has_steps and not is_composed_as_cascade(node))
    steps = list(chain_steps(root, {node.key for node in computed if node.op == RegexOp.COMPOSE}))
    steps = [step._replace(node=operators.as_written(step.node)) for step in steps]
    sizes = Counter(step.owner for step in steps)
    steps_by_file = Counter(step.node.span.path for step in steps)
    counts: Counter[str] = Counter()
    named = []
    for step in steps:
        node, owner = step.node, step.owner
        counts[owner] += 1
        path = node.span.path
        is_whole_script = path != root.span.path and steps_by_file[path] == 1
        place = path.name if is_whole_script else f"{path.name}:{node.span.line}"
        name = place if not owner else owner if sizes[owner] == 1 else f"{owner} ({counts[owner]} of {sizes[owner]})"
        named.append(step if node.name else step._replace(node=replace(node, name=name)))
    return named
