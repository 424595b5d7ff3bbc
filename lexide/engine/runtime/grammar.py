"""A compiled grammar: the object that every service works on."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import NamedTuple, Protocol

from lexide.engine.base.diagnostics import Diagnostic, GrammarError, Span
from lexide.engine.base.limits import Limits
from lexide.engine.base.memo import Memo
from lexide.engine.base.progress import Progress, no_progress
from lexide.engine.base.sources import SourceFile, Sources
from lexide.engine.model.answers import Answer
from lexide.engine.model.cases import Mode, Suite
from lexide.engine.model.dialects import Dialect
from lexide.engine.model.filters import Filter
from lexide.engine.model.lexicon import Lexicon
from lexide.engine.model.stages import Definition, Projection, Stage, Transducer
from lexide.engine.model.targets import TargetNames
from lexide.engine.runtime.cascade import Cascade
from lexide.engine.runtime.lookup.derivations import Derivations
from lexide.engine.runtime.lookup.glossed import GlossedLookup
from lexide.engine.runtime.lookup.plain import PlainLookup
from lexide.engine.runtime.lookup.untying_cascade import for_many_lookups


class GrammarSources(NamedTuple):
    """What a grammar was compiled from, for the checks that run once it is answering."""

    sources: Sources
    files: Sequence[SourceFile]
    lexicons: Sequence[Lexicon]  # see `CompileContext.lexicons`
    diagnostics: Sequence[Diagnostic]  # all that compiling found, even those that are switched off
    ignored: frozenset[str]
    memo: Memo  # separate from the compiler's, since not every compilation is checked


class Targets(Protocol):
    """The targets of the project that a grammar belongs to."""

    @property
    def names(self) -> TargetNames:
        """With the targets in use for the two directions."""

    @property
    def defaults(self) -> TargetNames:
        """With the project's own analyser and generator, whichever target the user has chosen."""

    def grammar(self, name: str, progress: Progress = no_progress) -> Grammar:
        """Compiles the target if this is the first call for it. Raises `GrammarError`."""

    def is_reported(self, found: Diagnostic) -> bool:
        """False for a warning that the user cannot mend, as one about text that the build generates."""

    def is_generated(self, path: Path) -> bool:
        """Whether text that seems to be in this file is written by the build, which would overwrite an edit."""


class Grammar:
    """A chain of stages, with live lookup. The workspace fills in the project's definitions, tests and sources."""

    target = ""  # its name
    targets: Targets | None = None
    definitions: Sequence[Definition] = ()
    suites: Sequence[Suite] = ()
    origin: GrammarSources | None = None
    comment = ""  # see `CompileContext.comment`

    def __init__(
        self,
        stages: Sequence[Stage],
        limits: Limits | None = None,
        dialect: str = Dialect.HFST,
        *,
        memo: Memo | None = None,
    ) -> None:
        self.stages = tuple(stages)
        self.limits = limits or Limits()
        self.dialect = Dialect(dialect)
        self.memo = memo or Memo()
        self.parts: Mapping[Span, Sequence[Stage]] = {}
        """What each `[[stage]]` of the project compiled to, whether or not it is in the chain."""
        self.filters = tuple(stage for stage in stages if isinstance(stage, Filter))
        self.lexicon = next((stage for stage in stages if isinstance(stage, Lexicon)), None)

    @cached_property
    def cascade(self) -> Cascade:
        stages = [stage for stage in self.stages if not isinstance(stage, Filter)]
        return Cascade(stages, self.limits, dialect=self.dialect, memo=self.memo)

    @cached_property
    def lookups(self) -> PlainLookup | GlossedLookup:
        if self.lexicon and self.lexicon.glossed:
            rules = self.cascade.stages[1:]
            return GlossedLookup(self.lexicon, rules, self.filters, self.cascade, self.limits)
        return PlainLookup(for_many_lookups(self.cascade))

    @property
    def projection(self) -> Projection | None:
        """If the grammar is only one side of a lexicon's chain, as `[Nouns .o. Rules].l` is."""
        stage = self.stages[0] if len(self.stages) == 1 else None
        found = stage.projection if isinstance(stage, Transducer) else None
        return found if found and found.lexicon and not found.is_complement else None

    @cached_property
    def unprojected(self) -> Grammar:
        """The chain of `projection`, which has the entries and rules, or else this grammar."""
        if not self.projection:
            return self
        chain = self.with_stages(self.projection.stages)
        chain.origin = self.origin
        return chain

    def forget_searches(self) -> None:
        """Frees the graphs of an outdated grammar without waiting for the cycle collector. It still answers."""
        for name in ("cascade", "lookups"):
            vars(self).pop(name, None)

    @property
    def modes(self) -> tuple[Mode, ...]:
        """The directions that differ: without glosses, synthesis is generation."""
        return tuple(Mode) if self.lexicon and self.lexicon.glossed else (Mode.ANALYZE, Mode.GENERATE)

    @property
    def target_label(self) -> str:
        """The target's name where a result should give it, which is when the project has others."""
        return self.target if self.targets and self.targets.names.every != (self.target,) else ""

    def for_mode(self, mode: Mode, target: str = "") -> Grammar:
        """The named target, or else the one in use for a direction: the user's choice, or the project's default."""
        return self.for_target(target or self.targets.names.for_mode(mode)) if self.targets else self

    def in_use(self) -> tuple[Grammar, ...]:
        """The generator, and then the analyser if that is another target."""
        return tuple(dict.fromkeys(map(self.for_mode, (Mode.GENERATE, Mode.ANALYZE))))

    def other_defaults(self) -> Iterator[Grammar]:
        """The project's default analyser and generator, but not this one, nor one that has errors."""
        names = (self.targets.defaults.analysis, self.targets.defaults.generation) if self.targets else ()
        for name in dict.fromkeys(names):
            with contextlib.suppress(GrammarError):
                if name != self.target:
                    yield self.for_target(name)

    def for_target(self, name: str, progress: Progress = no_progress) -> Grammar:
        """Raises `GrammarError` if the project has no such target, or if that has errors."""
        return self.targets.grammar(name, progress) if self.targets and name != self.target else self

    def lookup(self, mode: Mode, text: str, *, show_flags: bool = False) -> Answer:
        return self.lookups.answer(mode, text, show_flags)

    def gives(self, mode: Mode, text: str, result: str) -> bool | None:
        """Asks for one pair directly, so the results may be endless. None if even this search reached a limit."""
        return self.lookups.gives(mode, text, result)

    def derivations(self, mode: Mode, text: str, limit: int = 200) -> Derivations:
        """Returns the derivations of the results, and those that a filter rejects: at most `limit` of either kind."""
        return self.lookups.derivations(mode, text, self.cascade, limit)

    def with_stages(self, stages: Sequence[Stage]) -> Grammar:
        """Returns a grammar of other stages with the same settings, such as one stage alone."""
        return Grammar(stages, self.limits, self.dialect, memo=self.memo)
