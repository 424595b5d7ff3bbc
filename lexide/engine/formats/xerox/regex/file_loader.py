"""Values that come from outside an expression: word lists, stored networks and earlier stages."""

import hashlib
import itertools
import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Protocol, runtime_checkable

from lexide.engine.base.compression import read_unpacked_text
from lexide.engine.base.diagnostics import GrammarError, Span, did_you_mean, error, quote
from lexide.engine.base.sources import SourceFile, absolute
from lexide.engine.formats.xerox.regex.binding import apply_operator
from lexide.engine.formats.xerox.regex.nodes import ProjectionSpec, RegexNode, RegexOp
from lexide.engine.frontend.build_files import BuildFile, BuildNetwork, TextPiece
from lexide.engine.frontend.compilation import CompileContext
from lexide.engine.model.joints import BETWEEN_STAGES, Joint
from lexide.engine.model.network import Network
from lexide.engine.model.stages import Stage, Transducer
from lexide.engine.model.symbols import EPSILON

_HFST_EPSILONS = {"@0@": EPSILON, "@_EPSILON_SYMBOL_@": EPSILON}


def network_node(network: Network, span: Span, name: str = "") -> RegexNode:
    """A node for a finished network, keyed by a hash of its contents."""
    digest = hashlib.blake2b(repr((network.symbols, network.start)).encode(), digest_size=16)
    for array in (network.offsets, network.upper, network.lower, network.target, network.weight, network.final):
        digest.update(array.tobytes())
    return RegexNode(RegexOp.STAGE, span, data=digest.hexdigest(), name=name, payload=Transducer(name, span, network))


@runtime_checkable
class StoredExpressions(Protocol):
    """A network file of a build that still holds its expressions."""

    @property
    def nodes(self) -> Sequence[RegexNode]: ...


class RegexFileLoader:
    """Looks for a name among the saved stages, then beside the file that mentions it, then in the project folder."""

    def __init__(self, context: CompileContext) -> None:
        self.context = context
        self.saved_by_script: dict[Path, list[RegexNode]] = {}
        """The stacks that the script itself has saved so far."""
        self.script_folders: Sequence[Path] = ()
        """The folders from which the main script may be meant to run. They are searched before the project's."""

    def _built(self, name: str, span: Span) -> BuildFile | None:
        """The file as the project's build has it, while one of the build's commands is read."""
        build = self.context.build
        return build.find(absolute(self.context.folder / name), span) if build else None

    def read_pieces(self, name: str, span: Span, kind: str, comment: str) -> list[TextPiece]:
        """A source file, which a build may have joined from several. Those are added to the context's files."""
        file = self._built(name, span) or self.find(name, span)
        if isinstance(file, Path):
            self.context.files.append(SourceFile(file, kind, comment))
            return [TextPiece(file, 1, self.context.sources.read(file, span))]
        assert self.context.build is not None
        pieces = self.context.build.text_of(file, span).by_file()
        self.context.files += (SourceFile(piece.path, kind, comment) for piece in pieces if piece.is_source)
        return pieces

    def find(self, name: str, span: Span) -> Path:
        if isinstance(copied := self._built(name, span), Path):
            return copied
        if path := self.context.sources.find(name, span.path.parent, *self.script_folders, self.context.folder):
            self._built(str(path), span)  # a build refuses a file outside the project, however its name is spelt
            return path
        hint = did_you_mean(name, self.context.saved)
        raise GrammarError(error("missing-file", span, f"There is no file {quote(name)}.{hint}"))

    def read_text(self, name: str, span: Span) -> tuple[Path, str]:
        if self.context.build and (file := self._built(name, span)) is not None and not isinstance(file, Path):
            pieces = self.context.build.text_of(file, span).by_file()
            return pieces[0].path if pieces else span.path, "".join(piece.text for piece in pieces)
        path = self.find(name, span)
        return path, read_unpacked_text(self.context.sources, path, span)

    def read_word_list(self, name: str, span: Span) -> RegexNode:
        """Reads a file of one word a line, in which each character is a symbol."""
        lines = self.read_text(name, span)[1].split("\n")
        words = tuple(tuple(zip(line, line, strict=True)) for line in lines if line.strip())
        return RegexNode(RegexOp.WORDS, span, data=words)

    def read_spaced_text(self, name: str, span: Span) -> RegexNode:
        """Reads words with spaces between their symbols. In foma two lines in a row are an upper and a lower side."""
        lines = self.read_text(name, span)[1].split("\n")
        words = (
            _paired_lines(lines) if self.context.dialect == "foma" else map(_written_pairs, filter(str.strip, lines))
        )
        return RegexNode(RegexOp.WORDS, span, data=tuple(tuple(pair for pair in word if any(pair)) for word in words))

    def read_att(self, name: str, span: Span, epsilon: str) -> list[RegexNode]:
        if (saved := self._saved(name, span)) is not None:
            return saved
        path, text = self.read_text(name, span)
        from lexide.engine.fst.io.att import read_att  # most scripts load no network

        networks = self.context.memo.get(("att", path, text, epsilon), lambda: read_att(text, path, epsilon))
        return [self._loaded(network, span, path.name) for network in networks]

    def read_prolog(self, name: str, span: Span) -> list[RegexNode]:
        """The first network of the file is the top of the stack."""
        if (saved := self._saved(name, span)) is not None:
            return saved
        path, text = self.read_text(name, span)
        from lexide.engine.fst.io.prolog import read_prolog

        networks = self.context.memo.get(("prolog", path, text), lambda: read_prolog(text, path))
        return [network_node(network, span, path.name) for _, network in reversed(networks)]

    def load_stack(self, name: str, span: Span) -> list[RegexNode]:
        """The networks that `save` left under a name, the bottom of the stack first."""
        from lexide.engine.fst.io.binary_reader import read_binary
        from lexide.engine.fst.io.common import NetworkReadError

        if (saved := self._saved(name, span)) is not None:
            return saved
        path = self.find(name, span)
        data = self.context.sources.read_bytes(path, span)
        key = "archive", self.context.sources.seen[path]
        try:
            networks = self.context.memo.get(key, lambda: read_binary(data, self.context.limits))
        except NetworkReadError as fault:
            raise GrammarError(error("unreadable-network", span, f"{quote(name)} {fault}")) from None
        return [self._loaded(network, span, title or path.name) for title, network in networks]

    def _loaded(self, network: Network, span: Span, name: str) -> RegexNode:
        self.context.loaded_networks.append(network)
        return network_node(network, span, name)

    def load_definitions(self, name: str, span: Span) -> list[RegexNode]:
        stages = self._saved_stages(name)
        if stages is None or absolute(self.context.folder / name) in self.saved_by_script:
            return self.load_stack(name, span)
        return [self.stage_node(stage) for stage in stages]

    def _saved_stages(self, name: str) -> tuple[Stage, ...] | None:
        folder, saved = self.context.folder, self.context.saved
        return next((saved[key] for key in reversed(saved) if absolute(folder / key) == absolute(folder / name)), None)

    def _saved(self, name: str, span: Span) -> list[RegexNode] | None:
        """The stack that this script or an earlier stage saved under a name, if one did."""
        if (path := absolute(self.context.folder / name)) in self.saved_by_script:
            return self.saved_by_script[path]
        if isinstance(built := self._built(name, span), StoredExpressions):
            return list(built.nodes)
        stages = built.stages(self.context) if isinstance(built, BuildNetwork) else self._saved_stages(name)
        if stages is None:
            return None
        if not stages:
            return [RegexNode(RegexOp.BROKEN, span)]
        return self._origins().get(stages) or [self.composition_of(stages, span)]

    def composition_of(self, stages: Sequence[Stage], span: Span) -> RegexNode:
        """The expression that these stages stand for, bracketed as their joints say."""
        stack: list[tuple[Joint, RegexNode]] = []

        def compose_up_to(level: int) -> None:
            while len(stack) > 1 and stack[-1][0].level <= level:
                (joint, second), (outer, first) = stack.pop(), stack.pop()
                stack.append((outer, apply_operator(RegexOp.COMPOSE, span, [first, second], joint.mode)))

        for stage in stages:
            compose_up_to(stage.joint.level)
            node = self.stage_node(stage)
            stack.append((stage.joint, RegexNode(RegexOp.GUARD, span, (node,), stage.guard) if stage.guard else node))
        compose_up_to(BETWEEN_STAGES.level)
        return stack[0][1]

    def origin_of(self, stages: Sequence[Stage], span: Span) -> RegexNode:
        """As `composition_of`, but the first stages count as the expression that they came from, if it is known."""
        for count in range(len(stages), 0, -1):
            if origin := self._origins().get(tuple(stages[:count])):
                if count == len(stages):
                    return origin[-1]
                rest = self.composition_of(stages[count:], span)
                return apply_operator(RegexOp.COMPOSE, span, [origin[-1], rest], stages[count].joint.mode)
        return self.composition_of(stages, span)

    def remember_origin(self, stages: tuple[Stage, ...], stack: list[RegexNode]) -> None:
        """Records the expressions that these stages were made from, for a later script that loads them."""
        self._origins()[stages] = stack

    def _origins(self) -> dict[tuple[Stage, ...], list[RegexNode]]:
        return self.context.memo.get(("xfst-origins", self.context.sources), dict)

    def stage_node(self, stage: Stage) -> RegexNode:
        """A node for a stage. One that is not a network has no content hash, so each object gets a random key."""
        if isinstance(stage, Transducer) and (projection := stage.projection):
            chain = self.composition_of(projection.stages, stage.span)
            spec = ProjectionSpec(projection.side, projection.is_complement)
            return RegexNode(RegexOp.PROJECTION, stage.span, (chain,), spec, stage.name)
        if isinstance(stage, Transducer):
            return network_node(stage.network, stage.span, stage.name)
        key = self.context.memo.get(("stage-key", stage), lambda: os.urandom(16).hex())
        return RegexNode(RegexOp.STAGE, stage.span, data=key, name=stage.name, payload=stage)


def _paired_lines(lines: list[str]) -> Iterator[list[tuple[str, str]]]:
    """Pairs up the lines between blank ones. A line that is left over is paired with itself."""
    rows = [[{"0": EPSILON, "%0": "0"}.get(text, text) for text in line.split()] for line in lines]
    for is_block, group in itertools.groupby(rows, bool):
        block = list(group) if is_block else []
        for at in range(0, len(block), 2):
            lower = block[min(at + 1, len(block) - 1)]
            yield list(itertools.zip_longest(block[at], lower, fillvalue=EPSILON))


def _written_pairs(line: str) -> list[tuple[str, str]]:
    """HFST's spaced text, in which `0` is a digit, and a backslash escapes a space or a colon."""
    pairs = []
    for text in re.findall(r"(?:\\[ :]|\S)+", line):
        found = re.fullmatch(r"(.+?)(?<!\\):(.+)", text)
        upper, lower = (re.sub(r"\\([ :])", r"\1", side) for side in (found.groups() if found else (text, text)))
        pairs.append((_HFST_EPSILONS.get(upper, upper), _HFST_EPSILONS.get(lower, lower)))
    return pairs
