"""Values that come from outside an expression: word lists, stored networks and earlier stages."""

import hashlib
import itertools
import uuid
from collections.abc import Iterator, Sequence
from pathlib import Path

from lexide.engine.base.diagnostics import GrammarError, Span, error
from lexide.engine.base.sources import absolute
from lexide.engine.base.suggest import did_you_mean
from lexide.engine.fst.att import read_att
from lexide.engine.fst.binaries import read_binary
from lexide.engine.fst.foreign import Unreadable
from lexide.engine.model.frontend import Context
from lexide.engine.model.network import Network
from lexide.engine.model.stages import Stage, Transducer
from lexide.engine.model.symbols import EPSILON
from lexide.engine.xerox.regex.binding import apply
from lexide.engine.xerox.regex.nodes import Node, Op


def network_node(network: Network, span: Span, name: str = "") -> Node:
    digest = hashlib.blake2b(repr((network.symbols, network.start)).encode(), digest_size=16)
    for array in (
        network.offsets,
        network.upper,
        network.lower,
        network.target,
        network.weight,
        network.final,
    ):
        digest.update(array.tobytes())
    return Node(Op.STAGE, span, data=digest.hexdigest(), name=name, payload=Transducer(name, span, network))


class Files:
    """A name is looked for among the saved stages, then beside the file that has it, then in the project."""

    def __init__(self, context: Context) -> None:
        self.context = context
        self.kept: dict[Path, list[Node]] = {}
        """What the script itself has saved so far."""

    def find(self, name: str, span: Span) -> Path:
        if path := self.context.sources.find(name, span.path.parent, self.context.folder):
            return path
        hint = did_you_mean(name, self.context.saved)
        raise GrammarError(error("missing-file", span, f"There is no file `{name}`.{hint}"))

    def text(self, name: str, span: Span) -> tuple[Path, str]:
        path = self.find(name, span)
        return path, self.context.sources.read(path, span)

    def word_list(self, name: str, span: Span) -> Node:
        """One word a line, in which each character is a symbol."""
        lines = self.text(name, span)[1].split("\n")
        return Node(
            Op.WORDS, span, data=tuple(tuple(zip(line, line, strict=True)) for line in lines if line.strip())
        )

    def spaced_list(self, name: str, span: Span) -> Node:
        """Symbols with spaces between. In foma two lines in a row are an upper and a lower side."""
        rows = [
            [_spaced_symbol(text) for text in line.split()] for line in self.text(name, span)[1].split("\n")
        ]
        words = (
            _paired_lines(rows) if self.context.dialect == "foma" else map(_written_pairs, filter(None, rows))
        )
        return Node(Op.WORDS, span, data=tuple(tuple(pair for pair in word if any(pair)) for word in words))

    def att(self, name: str, span: Span, epsilon: str) -> list[Node]:
        if (saved := self._saved(name, span)) is not None:
            return saved
        path, text = self.text(name, span)
        networks = self.context.memo.get(("att", path, text, epsilon), lambda: read_att(text, path, epsilon))
        return [network_node(network, span, path.name) for network in networks]

    def stored(self, name: str, span: Span) -> list[Node]:
        """The networks that `save` left under a name, the bottom of the stack first."""
        if (saved := self._saved(name, span)) is not None:
            return saved
        path = self.find(name, span)
        data = self.context.sources.read_bytes(path, span)
        try:
            found = self.context.memo.get(
                ("archive", self.context.sources.seen[path]), lambda: read_binary(data, self.context.limits)
            )
        except Unreadable as fault:
            raise GrammarError(error("unreadable-network", span, f"`{name}` {fault}")) from None
        return [network_node(network, span, title or path.name) for title, network in found]

    def stored_definitions(self, name: str, span: Span) -> list[Node]:
        stages = self._saved_stages(name)
        if stages is None or absolute(self.context.folder / name) in self.kept:
            return self.stored(name, span)
        return [self.stage(stage) for stage in stages]

    def _saved_stages(self, name: str) -> tuple[Stage, ...] | None:
        folder, saved = self.context.folder, self.context.saved
        return next(
            (saved[key] for key in reversed(saved) if absolute(folder / key) == absolute(folder / name)), None
        )

    def _saved(self, name: str, span: Span) -> list[Node] | None:
        if (path := absolute(self.context.folder / name)) in self.kept:
            return self.kept[path]
        stages = self._saved_stages(name)
        if stages is None:
            return None
        if not stages:
            return [Node(Op.BROKEN, span)]
        return self._origins().get(stages) or [self._composition(stages, span)]

    def _composition(self, stages: Sequence[Stage], span: Span) -> Node:
        node = self.stage(stages[0])
        for stage in stages[1:]:
            node = apply(Op.COMPOSE, span, [node, self.stage(stage)], not stage.joined)
        return node

    def remember_origin(self, stages: tuple[Stage, ...], stack: list[Node]) -> None:
        """A later script that loads these stages gets the expressions that they were made from."""
        self._origins()[stages] = stack

    def _origins(self) -> dict[tuple[Stage, ...], list[Node]]:
        return self.context.memo.get(("xfst-origins", self.context.sources), dict)

    def stage(self, stage: Stage) -> Node:
        """A stage that is not a network has no content key, so it is known by being the same object."""
        if isinstance(stage, Transducer):
            return network_node(stage.network, stage.span, stage.name)
        key = self.context.memo.get(("stage-key", stage), lambda: uuid.uuid4().hex)
        return Node(Op.STAGE, stage.span, data=key, name=stage.name, payload=stage)


def _spaced_symbol(text: str) -> str:
    return {"0": EPSILON, "%0": "0"}.get(text, text)


def _paired_lines(rows: list[list[str]]) -> Iterator[list[tuple[str, str]]]:
    for is_block, group in itertools.groupby(rows, bool):
        block = list(group) if is_block else []
        for at in range(0, len(block), 2):
            lower = block[min(at + 1, len(block) - 1)]
            yield list(itertools.zip_longest(block[at], lower, fillvalue=EPSILON))


def _written_pairs(row: list[str]) -> list[tuple[str, str]]:
    halves = [text.partition(":") for text in row]
    return [
        (_spaced_symbol(upper), _spaced_symbol(lower)) if upper and lower else (text, text)
        for text, (upper, _, lower) in zip(row, halves, strict=True)
    ]
