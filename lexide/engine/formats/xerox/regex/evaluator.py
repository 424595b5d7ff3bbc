"""Computes the network of a bound expression, and caches the costly parts by their content hashes."""

import contextlib
import time
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import partial, reduce

from lexide.engine.base.diagnostics import Diagnostic, GrammarError, error, quote
from lexide.engine.base.progress import LogLine, Status, no_progress
from lexide.engine.formats.xerox.regex.chains import (
    ChainStep,
    chain_steps,
    is_composed_as_cascade,
    lexicons_in,
    unwrapped,
)
from lexide.engine.formats.xerox.regex.content_keys import ContentKeys
from lexide.engine.formats.xerox.regex.expansion import GrowthForecast
from lexide.engine.formats.xerox.regex.nodes import RegexNode, RegexOp, postorder
from lexide.engine.formats.xerox.regex.operators import OPERATORS
from lexide.engine.formats.xerox.regex.rule_compiler import compile_replace_rules, compile_restriction
from lexide.engine.formats.xerox.regex.two_sided_flags import with_two_sided_flags_computed
from lexide.engine.frontend.compilation import CompileContext
from lexide.engine.fst import algebra, composition, substitution
from lexide.engine.fst.alphabets import remove_unused_symbols, reserve_flags
from lexide.engine.fst.bracketed_text import copying_bracketed_text
from lexide.engine.fst.cascade_composition import composed_network
from lexide.engine.fst.conversion import network_to_fst
from lexide.engine.fst.derived_operators import contains_with_weight, lower_minus, upper_minus
from lexide.engine.fst.flag_elimination import eliminate_flags, without_internal_flags
from lexide.engine.fst.fst_network import CalculusError, FstNetwork, from_pair_strings, to_fst_network
from lexide.engine.fst.merge import merge
from lexide.engine.fst.optimization import TooManyStates
from lexide.engine.fst.structural_operators import close_sigma, sigma_net
from lexide.engine.model.dialects import Dialect
from lexide.engine.model.inversion import inverted_lexicon, inverted_rules
from lexide.engine.model.joints import FlagMode
from lexide.engine.model.lexicon import Lexicon
from lexide.engine.model.network import Network
from lexide.engine.model.rules import ParallelRules
from lexide.engine.model.stages import CascadeStage, Stage, Transducer
from lexide.engine.model.symbols import is_flag
from lexide.engine.model.untying import without_large_ties
from lexide.engine.runtime.alphabet import UPPER
from lexide.engine.runtime.cascade import Cascade

# A value is cached once it would take this many seconds to compute again from the values cached below it.
# Lower thresholds spend memory and disk on saving less time.
_MEMO_SECONDS = 0.01
_DISK_SECONDS = 0.1
_LOG_SECONDS = 0.05  # quicker operations stay out of the build log


class RegexEvaluator:
    """Keeps values in the context's memo under their nodes' keys, and the costly ones in its disk cache too."""

    def __init__(self, context: CompileContext) -> None:
        self.context = context
        self.status = Status("")
        """The progress to report. If its step is empty, the name of the definition being computed serves."""
        self._failures: dict[str, GrammarError] = {}
        self._content_keys = ContentKeys(context.memo)

    def network(self, node: RegexNode) -> Network:
        """The same object is returned for as long as the expression is unchanged. Raises `GrammarError`."""
        if node.op == RegexOp.STAGE and isinstance(node.payload, Transducer):
            return node.payload.network
        return self.context.memo.get(self._key("network", node), lambda: self.fst(node).to_network())

    def stage(self, step: ChainStep, *, inverts_lexicon: bool = False) -> CascadeStage:
        """A step as a stage. Lexicons and two-level rules stay what they are. Raises `GrammarError`."""
        node, memo = step.node, self.context.memo
        core, inverted = unwrapped(node)
        stage = core.payload
        if inverted and isinstance(stage, ParallelRules):
            stage = memo.get(("xfst-inverted", stage), partial(inverted_rules, stage))
        if inverted and inverts_lexicon and isinstance(stage, Lexicon):
            stage, inverted = memo.get(("xfst-inverted", stage), partial(inverted_lexicon, stage)), False
        if isinstance(stage, ParallelRules) or (isinstance(stage, Lexicon) and not inverted):
            if (stage.joint, stage.guard) == (step.joint, step.guard):
                return stage
            key = "xfst-joint", stage, step.joint, step.guard
            return memo.get(key, lambda: replace(stage, joint=step.joint, guard=step.guard))
        started, is_new = time.perf_counter(), not self.is_cached(node)
        network = self.network(node)
        if is_new and node.name:
            seconds = time.perf_counter() - started
            self.context.log.append(LogLine(node.name, seconds, network.state_count, network.arc_count))
        if step.brackets:
            copying = partial(reduce, copying_bracketed_text, step.brackets, network)
            network = memo.get(("xfst-copying", network, step.brackets), copying)
        return Transducer(node.name, node.span, network, step.joint, step.guard, inverted)

    def is_cached(self, node: RegexNode) -> bool:
        return self._key("network", node) in self.context.memo

    def fst(self, root: RegexNode) -> FstNetwork:
        """Computes each distinct subexpression once, and drops its value after its last use. Raises `GrammarError`."""
        values: dict[str, FstNetwork] = {}
        order = list(postorder(root, lambda node: not self._recall(node, values) and not is_composed_as_cascade(node)))
        order = list({node.key: node for node in order if node.key not in values}.values())
        needed = {node: () if is_composed_as_cascade(node) else node.operands for node in order}
        uses = Counter(operand.key for operands in needed.values() for operand in operands)
        seconds_since_memo: dict[str, float] = {}
        seconds_since_disk: dict[str, float] = {}
        forecast = GrowthForecast(order, self.context.limits.states, self.context.memo.get(("regex-sizes",), dict))
        for node in order:
            started = time.perf_counter()
            value = values[node.key] = self._compute_or_report(node, [values[operand.key] for operand in needed[node]])
            if too_large := forecast.first_too_large(node, value.state_count):
                raise GrammarError(_too_many_states(too_large, self.context.limits.states))
            seconds = time.perf_counter() - started
            for costs in (seconds_since_memo, seconds_since_disk):
                costs[node.key] = seconds + sum(costs.pop(operand.key, 0) for operand in needed[node])
            if node.name or node is root or seconds_since_memo[node.key] > _MEMO_SECONDS:
                del seconds_since_memo[node.key]
                self._memoize(node, value)
            if seconds_since_disk[node.key] > _DISK_SECONDS:
                del seconds_since_disk[node.key]
                with contextlib.suppress(OSError):
                    self.context.disk_cache.save(self._disk_key(node), value.to_network())
            if seconds > _LOG_SECONDS and node is not root:
                step = node.name or f"{node.op} at {node.span.path.name}:{node.span.line}"
                self.context.log.append(LogLine(step, seconds, value.state_count, len(value.arc_table().source)))
            for operand in needed[node]:
                uses[operand.key] -= 1
                if not uses[operand.key]:
                    del values[operand.key]
        return values[root.key]

    def retain_subexpressions(self, root: RegexNode) -> None:
        """Marks the cached parts of an expression as used, so that the memo still has them after the next edit."""
        for node in postorder(root):
            if self._key("fst", node) in self.context.memo:
                self.fst(node)

    def _key(self, kind: str, node: RegexNode) -> tuple[object, ...]:
        return (f"regex-{kind}", node.key, self.context.dialect, self.context.limits.states)

    def _disk_key(self, node: RegexNode) -> str:
        return repr(("regex-fst", self._content_keys.key_of(node), self.context.dialect, self.context.limits.states))

    def _memoize(self, node: RegexNode, value: FstNetwork) -> None:
        self.context.memo.get(self._key("fst", node), lambda: value)

    def _recall(self, node: RegexNode, values: dict[str, FstNetwork]) -> bool:
        """Puts a node's cached value into `values`, and says whether it has one. Raises its error if it failed."""
        key = self._key("fst", node)
        if node.key in self._failures:
            raise self._failures[node.key]
        if key in self.context.memo:
            values[node.key] = self.context.memo.get(key, lambda: values[node.key])
        elif node.op != RegexOp.WORDS and (network := self.context.disk_cache.load(self._disk_key(node))) is not None:
            fst = network_to_fst(network).connect()
            values[node.key] = FstNetwork(fst, network.symbols, self.context.limits.states)
            self._memoize(node, values[node.key])
        return node.key in values

    def _compute_or_report(self, node: RegexNode, operands: Sequence[FstNetwork]) -> FstNetwork:
        if node.operands or node.op == RegexOp.STAGE:
            step = self.status.step or f"Compiling {node.name or 'a regular expression'}"
            self.context.progress(Status(step, self.status.done, self.status.total, node.span))
        limits = self.context.limits
        try:
            return self._compute(node, operands)
        except CalculusError as fault:
            diagnostic = error("invalid-operand", node.span, str(fault))
        except TooManyStates:
            diagnostic = _too_many_states(node, limits.states)
        self._failures[node.key] = GrammarError(diagnostic)
        raise self._failures[node.key]

    def _compute(self, node: RegexNode, operands: Sequence[FstNetwork]) -> FstNetwork:
        match node.op:
            case RegexOp.BROKEN:
                raise GrammarError
            case RegexOp.WORDS:
                return from_pair_strings(node.data, self.context.limits.states)
            case RegexOp.STAGE:
                fst = without_internal_flags(to_fst_network(_network_of(node.payload), self.context.limits.states))
                if isinstance(node.payload, Lexicon):  # `?` must not come to match a flag that is only declared
                    return remove_unused_symbols(fst, filter(is_flag, fst.symbols))
                return fst
            case RegexOp.COMPUTED:
                computed: FstNetwork = node.payload(*operands)
                return computed
            case RegexOp.COMPOSE if not operands:
                return self._composed_as_cascade(node)
            case RegexOp.COMPOSE:
                mode = FlagMode(node.data)
                if mode is FlagMode.NAMED and all(map(lexicons_in, node.operands)):  # each keeps its flags to itself
                    mode = FlagMode.EPSILON
                return composition.compose_in_mode(operands[0], operands[1], mode)
            case RegexOp.COPYING:
                network = reduce(copying_bracketed_text, node.data, operands[0].to_network())
                return to_fst_network(network, self.context.limits.states)
            case RegexOp.PROJECTION:
                strings = (algebra.upper_side if node.data.side == UPPER else algebra.lower_side)(operands[0])
                return algebra.complement(strings) if node.data.is_complement else strings
            case RegexOp.REPEAT:
                return algebra.repeat(operands[0], *node.data)
            case RegexOp.WEIGHT:
                return algebra.add_weight(operands[0], node.data)
            case RegexOp.UNION | RegexOp.CONCATENATE if self.context.dialect == Dialect.HFST and not node.data:
                operands = reserve_flags(operands)
            case "upper-priority" | "lower-priority" if self.context.dialect == Dialect.HFST:
                minus = upper_minus if node.op == "upper-priority" else lower_minus
                return algebra.union(*reserve_flags([operands[0], minus(operands[1], operands[0])]))
            case "alphabet" if self.context.dialect == Dialect.HFST:
                return close_sigma(sigma_net(operands[0]))
            case RegexOp.CONTAINS:
                return contains_with_weight(operands[0], node.data)
            case RegexOp.MERGE:
                return merge(operands[0], operands[1], dict(node.data))
            case RegexOp.REPLACE:
                return compile_replace_rules(node.data, operands, self.context.dialect)
            case RegexOp.RESTRICT:
                return compile_restriction(*operands)
            case RegexOp.ELIMINATE:
                return eliminate_flags(operands[0], None if node.data is None else [node.data])
            case RegexOp.SUBSTITUTE if len(operands) == 1:
                return substitution.substitute_symbols(operands[0], *node.data)
            case RegexOp.SUBSTITUTE:
                as_class = self.context.dialect == Dialect.HFST
                return substitution.substitute_network(operands[0], node.data[0], operands[1], as_class=as_class)
        return OPERATORS[node.op](*operands)

    def _composed_as_cascade(self, node: RegexNode) -> FstNetwork:
        """Composes as the full build does, which intersects two-level rules only as far as the other steps reach."""
        # An inverted lexicon must still be the pivot: from the surface side, the rules could insert without end.
        steps = chain_steps(with_two_sided_flags_computed(node, self.network))
        context, stages = self.context, [self.stage(step, inverts_lexicon=True) for step in steps]
        cascade = Cascade(stages, context.limits, memo=context.memo)
        if cascade.pivot is None:
            raise _not_a_network(stages[0])
        if cascade.glossed:
            raise CalculusError(f"{quote(cascade.glossed.name)} has glosses, which a single network would lose.")
        network = composed_network(cascade, no_progress)
        return without_internal_flags(to_fst_network(network, context.limits.states))


def _too_many_states(node: RegexNode, limit: int) -> Diagnostic:
    message = f"The network for this expression grows more than the limit states = {limit} allows."
    return error("limit", node.span, message)


def _network_of(stage: Stage) -> Network:
    if isinstance(stage, Transducer):
        return stage.network
    if isinstance(stage, Lexicon):
        from lexide.engine.runtime.lexicon_graphs import compact_network

        return compact_network(without_large_ties(stage))
    raise _not_a_network(stage)


def _not_a_network(stage: Stage) -> CalculusError:
    return CalculusError(f"{quote(stage.name)} is not a single network, so it can only be composed with `.o.`.")
