# cython: annotation_typing=False, wraparound=True, boundscheck=True
"""Feature structures: an immutable form to keep and compare, and a graph of nodes to unify in place.

Unification is by union-find (Huet's method), so a cyclic structure needs no special care.
"""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

FeaturePath: TypeAlias = tuple[str, ...]
FeatureArcs: TypeAlias = tuple[tuple[str, int | str], ...]
"""Features by name. A value is an atom, or the index of another node."""
FeatureStructure: TypeAlias = tuple[FeatureArcs | str, ...]
"""Nodes from the root on. A string is a default atom. Equal structures are equal tuples."""

EMPTY_STRUCTURE: FeatureStructure = ((),)


class FeatureNode:
    """An atom, a default (`is_default`) atom, features, or nothing yet."""

    def __init__(self, atom: str | None = None, is_default: bool = False) -> None:
        self.atom = atom
        self.is_default = is_default
        self.arcs: dict[str, FeatureNode] = {}
        self.forward: FeatureNode | None = None

    def find(self) -> FeatureNode:
        node = self
        while node.forward is not None:
            node = node.forward
        return node

    def get(self, path: FeaturePath) -> FeatureNode | None:
        node = self.find()
        for name in path:
            if name not in node.arcs:
                return None
            node = node.arcs[name].find()
        return node

    def describe(self) -> str:
        return self.atom if self.atom is not None else f"[{' '.join(f'{name}: …' for name in self.arcs)}]"


class UnificationClash(NamedTuple):
    """Two values that do not unify, at `path` below the nodes that were to be unified."""

    path: FeaturePath
    first: str
    second: str


def thaw(structure: FeatureStructure, keeps_defaults: bool = True) -> FeatureNode:
    """Builds fresh nodes. Without `keeps_defaults`, default atoms become plain ones."""
    nodes = [FeatureNode(each, keeps_defaults) if isinstance(each, str) else FeatureNode() for each in structure]
    for node, content in zip(nodes, structure, strict=True):
        if not isinstance(content, str):
            node.arcs = {name: nodes[to] if isinstance(to, int) else FeatureNode(to) for name, to in content}
    return nodes[0]


def freeze(root: FeatureNode) -> FeatureStructure:
    """`root` must not be a plain atom."""
    queue = [root.find()]
    numbers = {queue[0]: 0}
    frozen: list[FeatureArcs | str] = []
    for node in queue:
        arcs: list[tuple[str, int | str]] = []
        for name in sorted(node.arcs):
            value = node.arcs[name].find()
            if value.atom is not None and not value.is_default:
                arcs.append((name, value.atom))
                continue
            if value not in numbers:
                numbers[value] = len(queue)
                queue.append(value)
            arcs.append((name, numbers[value]))
        frozen.append(tuple(arcs) if node.atom is None else node.atom)
    return tuple(frozen)


def structure_with_path(path: FeaturePath, leaf: FeatureNode) -> FeatureNode:
    """A new structure that has only `path`, with `leaf` at its end."""
    for name in reversed(path):
        parent = FeatureNode()
        parent.arcs[name] = leaf
        leaf = parent
    return leaf


def unify(first: FeatureNode, second: FeatureNode) -> UnificationClash | None:
    """Unifies two nodes in place. After a clash, neither can be used again."""
    pending: list[tuple[FeatureNode, FeatureNode, FeaturePath]] = [(first, second, ())]
    while pending:
        one, other, path = pending.pop()
        one, other = one.find(), other.find()
        if one is other:
            continue
        if one.is_default and other.is_default and one.atom != other.atom:
            one.atom, one.is_default = None, False
        elif not other.arcs and (other.atom is None or (other.is_default and (one.arcs or one.atom is not None))):
            pass
        elif not one.arcs and (one.atom is None or one.is_default):
            one, other = other, one
        elif one.atom != other.atom:
            return UnificationClash(path, one.describe(), other.describe())
        other.forward = one
        for name, value in other.arcs.items():
            if (known := one.arcs.setdefault(name, value)) is not value:
                pending.append((known, value, (*path, name)))
    return None


def subsumes(general: FeatureStructure, root: FeatureNode) -> bool:
    """Whether everything that `general` says is already so in `root`."""
    image: dict[FeatureNode, FeatureNode] = {}
    pending = [(thaw(general), root.find())]
    while pending:
        wanted, node = pending.pop()
        if wanted in image:
            if image[wanted] is not node and (node.atom is None or node.atom != image[wanted].atom):
                return False
            continue
        image[wanted] = node
        if wanted.atom not in (None, node.atom) or not wanted.arcs.keys() <= node.arcs.keys():
            return False
        pending += [(value, node.arcs[name].find()) for name, value in wanted.arcs.items()]
    return True


def atom_at(structure: FeatureStructure, name: str) -> str | None:
    """The atom, plain or default, that a feature of the root has."""
    root = structure[0]
    value = None if isinstance(root, str) else dict(root).get(name)
    content = structure[value] if isinstance(value, int) else value
    return content if isinstance(content, str) else None
