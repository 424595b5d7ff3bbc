"""What a format's compiler is given: one `[[stage]]` of the project, and the state that the stages share."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lexide.engine.base.diagnostics import Diagnostic, GrammarError, Span
from lexide.engine.base.disk_cache import DiskCache
from lexide.engine.base.limits import Limits
from lexide.engine.base.memo import Memo
from lexide.engine.base.progress import LogLine, Progress, no_progress
from lexide.engine.base.sources import SourceFile, Sources
from lexide.engine.frontend.build_files import BuildFiles, TextPiece

if TYPE_CHECKING:
    from lexide.engine.model.cases import Case
    from lexide.engine.model.lexicon import Lexicon
    from lexide.engine.model.network import Network
    from lexide.engine.model.stages import Definition, Stage


@dataclass(frozen=True, slots=True)
class StageSpec:
    """One `[[stage]]` of a project, checked against its tool's keys."""

    tool: str
    span: Span
    files: tuple[Path, ...] = ()  # the `files` key, with patterns expanded
    options: Mapping[str, Any] = field(default_factory=dict)  # the tool's own keys, as written
    option_spans: Mapping[str, Span] = field(default_factory=dict)
    save: str | None = None
    cascade: bool = True
    name: str = ""  # by which a target lists it
    dialect: str = ""  # where it differs from the project's
    drop: tuple[str, ...] = ()  # a line that holds one of these marks is not read
    is_on_analysis_side: bool = False  # it is applied to the analyses of the stages before it
    unite: bool = False  # its pairs are added to those of the stages before it
    texts: tuple[TextPiece, ...] | None = None  # what a build gives in place of the contents of `files`

    def span_of(self, key: str) -> Span:
        return self.option_spans.get(key, self.span)


@dataclass
class CompileContext:
    """Shared by the stages of one compilation. A compiler adds to the collections at the end."""

    folder: Path
    sources: Sources
    dialect: str = "hfst"
    limits: Limits = field(default_factory=Limits)
    memo: Memo = field(default_factory=Memo)
    disk_cache: DiskCache = field(default_factory=DiskCache)
    progress: Progress = no_progress
    comment: str = ""  # the comment character of test and list files, if the grammar sets one
    saved: dict[str, tuple[Stage, ...]] = field(default_factory=dict)  # by `save` name; () if it failed
    diagnostics: list[Diagnostic] = field(default_factory=list)
    files: list[SourceFile] = field(default_factory=list)  # broken ones too
    definitions: list[Definition] = field(default_factory=list)
    lexicons: list[Lexicon] = field(default_factory=list)  # to be checked, even if not among the stages
    loaded_networks: list[Network] = field(default_factory=list)  # those that scripts have read from files
    case_readers: list[Callable[[], Sequence[Case]]] = field(default_factory=list)  # of the tests inside source files
    log: list[LogLine] = field(default_factory=list)
    shared: dict[str, Any] = field(default_factory=dict)  # what a front end's stages leave for its later ones
    build: BuildFiles | None = None  # the files that the project's build makes, while one of its commands is read

    def __reduce__(self) -> tuple[object, ...]:
        """A definition that is computed in another process takes along the settings, and none of the results."""
        return CompileContext, (self.folder, self.sources, self.dialect, self.limits, Memo(), self.disk_cache)

    def read_stage(self, spec: StageSpec, kind: str, comment: str) -> list[TextPiece]:
        """The text of each of a stage's files. One that cannot be read is reported and left out."""
        if spec.texts is None:
            return self.read_files(spec.files, kind, comment, spec.span_of("files"))
        self.files += (SourceFile(piece.path, kind, comment) for piece in spec.texts if piece.is_source)
        return list(spec.texts)

    def read_files(self, paths: Sequence[Path], kind: str, comment: str, asked_at: Span) -> list[TextPiece]:
        pieces = []
        for path in paths:
            self.files.append(SourceFile(path, kind, comment))
            try:
                pieces.append(TextPiece(path, 1, self.sources.read(path, asked_at)))
            except GrammarError as fault:
                self.diagnostics += fault.diagnostics
        return pieces


Compiler = Callable[[StageSpec, CompileContext], Sequence["Stage"]]
"""Reports every problem it can find to the context. What it returns after an error is ignored.

It may instead raise `GrammarError`. It should take unchanged parts from `context.memo`: the runtime
keeps the graph of a `Lexicon` for as long as it is given the same object.
"""
