"""What a stage is compiled with: its label set, its files, and the machines of the stages before it."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from lexide.engine.base.diagnostics import Diagnostic, GrammarError, Span, error, errors_in
from lexide.engine.base.sources import absolute
from lexide.engine.base.suggest import did_you_mean
from lexide.engine.lextools import algebra, languages
from lexide.engine.lextools.algebra import Fst
from lexide.engine.lextools.job import Job, blaming
from lexide.engine.lextools.labels import Labels, labels_from, read_rows
from lexide.engine.lextools.machine_files import read_machine
from lexide.engine.lextools.stages.networks import fst_of, network_of
from lexide.engine.lextools.symbol_file import read_symbols
from lexide.engine.lextools.tokens import Line, Syntax, lines_of
from lexide.engine.model.frontend import Context, SourceFile, StageSpec
from lexide.engine.model.lexicon import Lexicon
from lexide.engine.model.network import Network
from lexide.engine.model.stages import Stage, Transducer
from lexide.engine.model.syntax import Language
from lexide.engine.runtime.lexicons import lexicon_network

T = TypeVar("T")

_NAMES_SYMBOLS = "the stage that names the Lextools symbols"


class Setting:
    """Raises `GrammarError`, with no diagnostics where the fault is an earlier stage's."""

    def __init__(self, spec: StageSpec, context: Context, language: Language | None) -> None:
        self.spec, self.context, self.options = spec, context, spec.options
        if language:
            context.files += [SourceFile(path, language.kind, language.comment) for path in spec.files]
        if "paradigms" in spec.options:
            self.paradigm_file = self._named_file(spec, "paradigms", languages.PARADIGMS)
        self.job = Job(self._labels(), context.limits, context.memo, context.progress)

    @property
    def name(self) -> str:
        return self.spec.save or (self.spec.files[0].name if self.spec.files else self.spec.tool)

    def text(self, path: Path) -> str:
        return self.context.sources.read(path, self.spec.span_of("paradigms"))

    def lines(self, syntax: Syntax) -> list[Line]:
        return [line for path in self.spec.files for line in lines_of(path, self.text(path), syntax)]

    def recorded(self, key: Hashable, compute: Callable[[Job], T]) -> T:
        """Keeps a value together with what was reported on the way to it."""

        def run() -> tuple[T, list[Diagnostic]]:
            inner = replace(self.job, diagnostics=[])
            return compute(inner), inner.diagnostics

        value, found = self.job.kept(key, run)
        self.job.diagnostics += found
        return value

    def derived(self, key: Hashable, inputs: Sequence[Fst | None], compute: Callable[[], Fst]) -> Fst:
        """Keeps a machine for as long as those that it is made of are the same."""
        return self.job.kept((key, *map(algebra.Identity, inputs)), compute)

    def transducer(self, fst: Fst, name: str = "", span: Span | None = None) -> Transducer:
        own = Span(self.spec.files[0]) if self.spec.files else self.spec.span
        network = self.job.kept(("network", algebra.Identity(fst)), lambda: network_of(fst, self.job.labels))
        return Transducer(name or self.name, span or own, network)

    def machine_of(self, key: str) -> Fst | None:
        return self.machine(self.options[key], self.spec.span_of(key)) if key in self.options else None

    def machine(self, name: str, asked_at: Span) -> Fst:
        """That of the earlier stage which is saved under this name, or else a compiled file."""
        context = self.context
        if name in context.saved:
            with blaming(asked_at):
                return self._composed(name, context.saved[name])
        if path := context.sources.find(name, context.folder):
            data = context.sources.read_bytes(path, asked_at)
            return self.job.kept(("machine file", data), lambda: read_machine(data, path, asked_at))
        message = f'`{name}` is not a file, and no stage above this one has `save = "{name}"`.'
        raise GrammarError(error("unknown-machine", asked_at, message + did_you_mean(name, context.saved)))

    def _composed(self, name: str, stages: Sequence[Stage]) -> Fst:
        if not stages and errors_in(self.context.diagnostics):
            raise GrammarError
        parts: list[Network | Lexicon] = [
            stage.network if isinstance(stage, Transducer) else stage
            for stage in stages
            if isinstance(stage, Transducer | Lexicon)
        ]
        if not parts or len(parts) < len(stages):
            raise algebra.Refusal(
                "unknown-machine", f"The stage `{name}` is not a machine that can be used here."
            )

        def compose() -> Fst:
            networks = (lexicon_network(part) if isinstance(part, Lexicon) else part for part in parts)
            fsts = [algebra.tidy(fst_of(each, self.job.labels), self.job.limits) for each in networks]
            return algebra.composition(fsts, self.job.limits)

        return self.job.kept(("saved", *parts), compose)

    def _named_file(self, spec: StageSpec, key: str, language: Language | None) -> Path:
        name, context = spec.options[key], self.context
        path = context.sources.find(name, context.folder) or absolute(context.folder / name)
        context.files.append(SourceFile(path, *((language.kind, language.comment) if language else ("", ""))))
        return path

    def _labels(self) -> Labels:
        context = self.context
        if "symbols" in self.options:
            context.shared[_NAMES_SYMBOLS] = self.spec
        if (owner := context.shared.get(_NAMES_SYMBOLS)) is None:
            message = 'The first Lextools stage needs a symbol file, named as in `symbols = "letters.sym"`.'
            raise GrammarError(error("project-key", self.spec.span, message))
        is_compiled = owner.options["symbols"].lower().endswith(".lab")
        path = self._named_file(owner, "symbols", None if is_compiled else languages.SYMBOLS)
        self.symbol_file, paths = path, [path]
        if is_compiled:
            paths += filter(None, [context.sources.find(path.with_suffix(".scl").name, path.parent)])
        texts = {each: context.sources.read(each, owner.span_of("symbols")) for each in paths}
        special = self.options.get("special_labels", owner.options.get("special_labels", False))
        labels, found = context.memo.get(
            ("lextools labels", *texts.items(), special),
            lambda: _compiled_labels(texts) if is_compiled else read_symbols(path, texts[path], special),
        )
        if errors_in(found):
            raise GrammarError(*found)
        context.diagnostics += found
        return labels


def _compiled_labels(texts: dict[Path, str]) -> tuple[Labels, list[Diagnostic]]:
    found: list[Diagnostic] = []
    basic, *superclass = (list(read_rows(path, text, found)) for path, text in texts.items())
    return labels_from(basic, superclass[0] if superclass else None), found
