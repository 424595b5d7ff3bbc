"""Computing the machine of a bound expression, and no part of it twice."""

import contextlib
import time
from collections import Counter
from collections.abc import Sequence

from lexide.engine.base.diagnostics import GrammarError, error
from lexide.engine.base.progress import LogLine, Status
from lexide.engine.fst import algebra, composition, splicing
from lexide.engine.fst.convert import to_fst
from lexide.engine.fst.flags import eliminate_flags
from lexide.engine.fst.machine import CalculusError, Machine, machine_of, words
from lexide.engine.fst.optimize import TooManyStates
from lexide.engine.model.frontend import Context
from lexide.engine.model.lexicon import Lexicon
from lexide.engine.model.network import Network
from lexide.engine.model.stages import Stage, Transducer
from lexide.engine.xerox.regex.nodes import Node, Op, bottom_up
from lexide.engine.xerox.regex.operators import OPERATORS
from lexide.engine.xerox.regex.replacing import replace_machine, restriction_machine

_WORTH_KEEPING = 0.01  # seconds of work since the last value that was kept in memory
_WORTH_STORING = 0.1  # the same for the disk
_WORTH_LOGGING = 0.05


class Evaluator:
    """Values live in the context's memo under their nodes' keys, and the costly ones in its store too."""

    def __init__(self, context: Context) -> None:
        self.context = context
        self.status = Status("")
        """The caller's position, to which the name of the definition being computed is added."""
        self._failures: dict[str, GrammarError] = {}

    def network(self, node: Node) -> Network:
        """The same object for as long as the expression is unchanged. Raises `GrammarError`."""
        if node.op == Op.STAGE and isinstance(node.payload, Transducer):
            return node.payload.network
        return self.context.memo.get(self._key("network", node), lambda: self.machine(node).network())

    def is_known(self, node: Node) -> bool:
        return self._key("network", node) in self.context.memo

    def machine(self, root: Node) -> Machine:
        """Raises `GrammarError`."""
        values: dict[str, Machine] = {}
        order = list(bottom_up(root, lambda node: not self._recall(node, values)))
        order = list({node.key: node for node in order if node.key not in values}.values())
        uses = Counter(operand.key for node in order for operand in node.operands)
        unkept: dict[str, float] = {}
        unstored: dict[str, float] = {}
        for node in order:
            started = time.perf_counter()
            value = values[node.key] = self._checked(node, [values[operand.key] for operand in node.operands])
            seconds = time.perf_counter() - started
            for costs in (unkept, unstored):
                costs[node.key] = seconds + sum(costs.pop(operand.key, 0) for operand in node.operands)
            if node.name or node is root or unkept[node.key] > _WORTH_KEEPING:
                del unkept[node.key]
                self._keep(node, value)
            if unstored[node.key] > _WORTH_STORING:
                del unstored[node.key]
                with contextlib.suppress(OSError):
                    self.context.store.save(repr(self._key("machine", node)), value.network())
            if seconds > _WORTH_LOGGING and node is not root:
                step = node.name or f"{node.op} at {node.span.path.name}:{node.span.line}"
                self.context.log.append(LogLine(step, seconds, value.state_count, len(value.table().source)))
            for operand in node.operands:
                uses[operand.key] -= 1
                if not uses[operand.key]:
                    del values[operand.key]
        return values[root.key]

    def keep_parts(self, root: Node) -> None:
        """Saves the parts of an expression from being forgotten as unused: the next edit may need them."""
        for node in bottom_up(root):
            if self._key("machine", node) in self.context.memo:
                self.machine(node)

    def _key(self, kind: str, node: Node) -> tuple[object, ...]:
        return (f"regex-{kind}", node.key, self.context.dialect, self.context.limits.states)

    def _keep(self, node: Node, value: Machine) -> None:
        self.context.memo.get(self._key("machine", node), lambda: value)

    def _recall(self, node: Node, values: dict[str, Machine]) -> bool:
        key = self._key("machine", node)
        if node.key in self._failures:
            raise self._failures[node.key]
        if key in self.context.memo:
            values[node.key] = self.context.memo.get(key, lambda: values[node.key])
        elif node.op != Op.WORDS and (network := self.context.store.load(repr(key))) is not None:
            values[node.key] = Machine(to_fst(network).connect(), network.symbols, self.context.limits.states)
            self._keep(node, values[node.key])
        return node.key in values

    def _checked(self, node: Node, operands: Sequence[Machine]) -> Machine:
        if node.operands or node.op == Op.STAGE:
            self.context.progress(self.status if self.status.step else Status(node.name or "expression"))
        limits = self.context.limits
        try:
            return self._compute(node, operands)
        except CalculusError as fault:
            found = error("invalid-operand", node.span, str(fault))
        except TooManyStates:
            message = (
                f"The network for this expression grows more than the limit states = {limits.states} allows."
            )
            found = error("limit", node.span, message)
        except MemoryError:
            message = (
                f"This expression needs more than the limit memory_megabytes = {limits.memory_megabytes}."
            )
            found = error("limit", node.span, message)
        self._failures[node.key] = GrammarError(found)
        raise self._failures[node.key]

    def _compute(self, node: Node, operands: Sequence[Machine]) -> Machine:
        match node.op:
            case Op.BROKEN:
                raise GrammarError
            case Op.WORDS:
                return words(node.data, self.context.limits.states)
            case Op.STAGE:
                return machine_of(_network_of(node.payload), self.context.limits.states)
            case Op.COMPUTED:
                computed: Machine = node.payload(*operands)
                return computed
            case Op.COMPOSE:
                return (composition.compose_past_flags if node.data else composition.compose)(*operands)
            case Op.REPEAT:
                return algebra.repeat(operands[0], *node.data)
            case Op.WEIGHT:
                return algebra.weighted(operands[0], node.data)
            case Op.REPLACE:
                return replace_machine(node.data, operands, self.context.dialect)
            case Op.RESTRICT:
                return restriction_machine(*operands)
            case Op.ELIMINATE:
                return eliminate_flags(operands[0], None if node.data is None else [node.data])
            case Op.SUBSTITUTE if len(operands) == 1:
                return splicing.substitute_symbols(operands[0], *node.data)
            case Op.SUBSTITUTE:
                return splicing.substitute_machine(operands[0], node.data[0], operands[1])
        return OPERATORS[node.op](*operands)


def _network_of(stage: Stage) -> Network:
    if isinstance(stage, Transducer):
        return stage.network
    if isinstance(stage, Lexicon):
        from lexide.engine.runtime.lexicons import compact_network

        return compact_network(stage)
    raise CalculusError(f"`{stage.name}` is not a single network, so it can only be composed with `.o.`.")
