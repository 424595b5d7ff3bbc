"""Keys under which the network of an expression is found in the disk cache by a later process.

A node's own key will not do for that: for a lexicon or two-level rules it names the object, with its lines and glosses.
"""

import hashlib
from collections.abc import Iterable, Iterator

import numpy as np

from lexide.engine.base.memo import Memo
from lexide.engine.formats.xerox.regex.nodes import RegexNode, RegexOp, postorder
from lexide.engine.model.lexicon import Lexicon
from lexide.engine.model.rules import ParallelRules
from lexide.engine.runtime.lexicon_graphs import remembered_lexicon_graph


class ContentKeys:
    def __init__(self, memo: Memo) -> None:
        self._memo = memo
        self._by_node_key: dict[str, str] = {}

    def key_of(self, root: RegexNode) -> str:
        keys = self._by_node_key
        for node in postorder(root, lambda node: _may_have_stages(node) and node.key not in keys):
            if node.key not in keys:
                keys[node.key] = self._new_key(node) if _may_have_stages(node) else node.key
        return keys[root.key]

    def _new_key(self, node: RegexNode) -> str:
        if isinstance(stage := node.payload, Lexicon | ParallelRules):
            parts = _lexicon_parts(stage, self._memo) if isinstance(stage, Lexicon) else _rule_parts(stage)
            return self._memo.get(("content-key", stage), lambda: _digest(parts))
        return _digest([_written(node.op, node.data, [self._by_node_key[each.key] for each in node.operands])])


def _may_have_stages(node: RegexNode) -> bool:
    return node.has_steps or node.op == RegexOp.PROJECTION


def _lexicon_parts(lexicon: Lexicon, memo: Memo) -> Iterator[bytes | memoryview]:
    trie = remembered_lexicon_graph(lexicon, memo)
    yield _written("lexicon", lexicon.glossed, trie.symbols, trie.graph.start)
    yield from trie.graph.views()


def _rule_parts(rules: ParallelRules) -> Iterator[bytes]:
    yield _written("rules", rules.alphabet, rules.pairs, rules.boundary, rules.null, rules.inverted)
    for rule in rules.rules:
        yield _written(len(rule.table), sorted(rule.finals))
        yield from (np.asarray(numbers, np.int32).tobytes() for numbers in (rule.column_of, rule.table))


def _written(*values: object) -> bytes:
    return repr(values).encode()


def _digest(parts: Iterable[bytes | memoryview]) -> str:
    digest = hashlib.sha256()
    for part in parts:
        digest.update(_written(len(part)))
        digest.update(part)
    return digest.hexdigest()
