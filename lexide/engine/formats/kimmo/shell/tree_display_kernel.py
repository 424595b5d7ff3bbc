# cython: annotation_typing=False, wraparound=True, boundscheck=True
"""Word trees, drawn, bracketed or indented, and their feature structures, laid out as PC-KIMMO prints them."""

import re
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from lexide.engine.formats.kimmo.grammar.word_grammar import PLACEHOLDER_MARK
from lexide.engine.formats.kimmo.shell.settings import KimmoSettings
from lexide.engine.formats.kimmo.shell.tree_drawing_kernel import drawn_tree
from lexide.engine.formats.kimmo.shell.word_grammar import WordParses, preorder
from lexide.engine.model.filters import Feature, Tree
from lexide.engine.model.lexicon import Entry

_LEAF_VIEWS = (" (unified)", " (lexicon)")
"""PC-KIMMO prints a leaf under both titles. They are alike, because features pass up a tree and never down."""
_LAST_COLUMN, _LAST_LEAF_COLUMN, _BRACKETED_INDENT = 75, 72, 8
_NAME_WIDTH, _NESTING = 7, 11
_FLAT_WIDTH, _FLAT_INDENT = 78, 10
_PLACEHOLDER = re.compile(rf"{PLACEHOLDER_MARK}(\d+)")


class _PrintedNode(NamedTuple):
    label: str
    morpheme: int | None
    depth: int
    children: list[int]  # as places in preorder


class _PrintedParse(NamedTuple):
    nodes: list[_PrintedNode]  # in preorder; none if trees are not shown
    structures: list[tuple[str, tuple[Feature, ...]]]  # each with its title
    full_structures: list[str]  # the same, laid out, unless the layout is flat


class ParseTreePrinter:
    """The parses of all words with one pattern. A numbered node has `+` if it is shared, and `-` if it failed."""

    def __init__(self, parses: WordParses, null: str, settings: KimmoSettings) -> None:
        self._count, self._null, self._settings = len(parses.trees), null, settings
        trees = parses.trees[: settings.ambiguities]
        is_numbered = self._count > 1 or settings.feature_nodes == "all" or bool(parses.failed_nodes)
        needs_numbers = is_numbered and (settings.tree != "off" or settings.feature_nodes == "all")
        uses = Counter(node for tree in trees for node, _, _ in preorder(tree)) if needs_numbers else Counter()
        names = {node: f"{node.category}_{number}" for number, node in enumerate(uses, 1)}

        def label(node: Tree) -> str:
            if not needs_numbers:  # hashing a node is slow
                return node.category
            return names[node] + ("-" if node in parses.failed_nodes else "+" if uses[node] > 1 else "")

        self._parses = [self._prepared(tree, label, names) for tree in trees]

    def text(self, morphemes: Sequence[Entry], atoms: Sequence[str]) -> str:
        """`atoms` are what the placeholders stand for in this word."""

        def spell(text: str) -> str:
            return _PLACEHOLDER.sub(lambda found: atoms[int(found[1])], text)

        shown = [self._parse(number, parse, morphemes, spell) for number, parse in enumerate(self._parses, 1)]
        printed = f" ({len(shown)} printed)" if len(shown) < self._count and any(shown) else ""
        total = f"{self._count} parse{'' if self._count == 1 else 's'} found{printed}\n\n"
        return "\n" + "\n".join(filter(None, shown)) + total

    def _prepared(self, tree: Tree, label: Callable[[Tree], str], names: Mapping[Tree, str]) -> _PrintedParse:
        settings = self._settings
        nodes: list[_PrintedNode] = []
        for at, (node, depth, parent) in enumerate(preorder(tree) if settings.tree != "off" else ()):
            nodes.append(_PrintedNode(label(node), node.morpheme, depth, []))
            if depth:
                nodes[parent].children.append(at)
        structures = []
        if settings.features and settings.feature_nodes == "top":
            structures.append((tree.category, tree.features))
        elif settings.features:
            for node, _, _ in preorder(tree):
                kinds = ("",) if node.morpheme is None else _LEAF_VIEWS
                structures += [(names[node] + kind, node.features) for kind in kinds]
        is_full = settings.feature_layout == "full"
        return _PrintedParse(nodes, structures, [_full_features(*each) for each in structures if is_full])

    def _parse(self, number: int, parse: _PrintedParse, morphemes: Sequence[Entry], spell: Callable[[str], str]) -> str:
        blocks = []
        if parse.nodes:
            lines = [[spell(label) if PLACEHOLDER_MARK in label else label] for label, _, _, _ in parse.nodes]
            for node, own in zip(parse.nodes, lines, strict=True):
                if node.morpheme is not None:
                    entry = morphemes[node.morpheme]
                    own += [entry.form or self._null, entry.gloss][: 2 if self._settings.glosses else 1]
            layout = {"full": _drawn, "flat": _bracketed, "indented": _indented}[self._settings.tree]
            blocks.append(f"{number}:\n{layout(parse.nodes, lines)}")
        blocks += map(spell, parse.full_structures)
        if self._settings.feature_layout == "flat":
            blocks += [_flat_features(title, features, spell) for title, features in parse.structures]
        return "".join([f"{block}\n\n" for block in blocks])


def _in_line(lines: list[str]) -> str:
    """`lines` are a node's label and, for a morpheme, its item and gloss."""
    label, *leaf = lines
    return "  ".join([label, leaf[0], *(f"'{gloss}'" for gloss in leaf[1:])]) if leaf else f"{label} "


def _indented(nodes: list[_PrintedNode], lines: list[list[str]]) -> str:
    return "\n".join("    " * node.depth + _in_line(own) for node, own in zip(nodes, lines, strict=True))


def _bracketed(nodes: list[_PrintedNode], lines: list[list[str]]) -> str:
    pieces, opened = [], 0
    for node, own in zip(nodes, lines, strict=True):
        last_column = _LAST_COLUMN if node.morpheme is None else _LAST_LEAF_COLUMN
        pieces += [(")" * (opened - node.depth), sys.maxsize), (f"({_in_line(own)}", last_column)]
        opened = node.depth + 1
    return _wrap([*pieces, (")" * opened, sys.maxsize)], _BRACKETED_INDENT)


def _drawn(nodes: list[_PrintedNode], lines: list[list[str]]) -> str:
    return drawn_tree([node.depth for node in nodes], [node.children for node in nodes], lines)


def _walk_features(features: tuple[Feature, ...]) -> Iterator[tuple[int, bool, str | None, str]]:
    """Yields each feature's depth, whether it is the first, its name, and its atom or opening bracket.

    The end of a structure has no name. A shared value is spelt out once, after its number.
    """
    stack = [enumerate(features)]
    seen: set[str] = set()
    while stack:
        depth = len(stack) - 1
        at, feature = next(stack[-1], (0, None))
        if feature is None:
            stack.pop()
            yield depth, False, None, "]"
            continue
        tag = f"${feature.shared}" if feature.shared else ""
        if tag in seen or isinstance(feature.value, str) or not feature.value:
            value = tag if tag in seen else f"{tag}{feature.value or '[]'}"
        else:
            value = f"{tag}[ "
            stack.append(enumerate(feature.value))
        seen.update(filter(None, [tag]))
        yield depth, at == 0, feature.name, value


def _full_features(title: str, features: tuple[Feature, ...]) -> str:
    text = f"{title}:\n[ "
    for depth, is_first, name, value in _walk_features(features):
        if name is None:
            text += " ]"
        else:
            text += "" if is_first else "\n" + " " * (2 + _NESTING * depth)
            text += f"{name + ':':{_NAME_WIDTH}}{'  ' if value.endswith('[ ') else ''}{value}"
    return text


def _flat_features(title: str, features: tuple[Feature, ...], spell: Callable[[str], str]) -> str:
    pieces = [f"{spell(title)}:\t".expandtabs(), "[ "]
    for _, _, name, value in _walk_features(features):
        pieces += [*([f"{name}:"] if name else []), value if value.endswith("[ ") else f"{spell(value)} "]
    return _wrap(((piece, _FLAT_WIDTH) for piece in pieces), _FLAT_INDENT)


def _wrap(pieces: Iterable[tuple[str, int]], indent: int) -> str:
    """A piece begins a new line if it would otherwise pass the column that comes with it."""
    lines = [""]
    for piece, last_column in pieces:
        if lines[-1].strip() and len(lines[-1]) + len(piece) > last_column:
            lines.append(" " * indent)
        lines[-1] += piece
    return "\n".join(lines)
