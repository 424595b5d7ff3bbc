"""What a check can see of a project, with caches for the sections and files that an edit has not changed."""

import re
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from lexide.engine.base.diagnostics import Diagnostic, Span
from lexide.engine.base.fixes import with_hidden_count
from lexide.engine.base.grouping import first_by_key, values_by_key
from lexide.engine.base.progress import Progress, Status
from lexide.engine.base.sources import UNSAVED, SourceFile
from lexide.engine.frontend.language import Style, Token
from lexide.engine.model.filters import Filter
from lexide.engine.model.lexicon import Entry, Lexicon, Section
from lexide.engine.model.reachability import reachable_from
from lexide.engine.model.rules import ParallelRules
from lexide.engine.model.stages import Stage, Transducer
from lexide.engine.project import front_ends
from lexide.engine.runtime.grammar import Grammar, GrammarSources

T = TypeVar("T")
EntryKey = TypeVar("EntryKey", bound=Hashable)

MAX_WARNINGS_PER_FILE = 3
_STATUS = Status("Checking")


class SectionEntry(NamedTuple):
    """An entry, by its number in a section."""

    section: Section
    number: int

    @property
    def entry(self) -> Entry:
        return self.section.entries[self.number]

    @property
    def span(self) -> Span:
        return Span(self.section.path, self.section.lines_before + self.entry.line, self.entry.column)


class CheckContext:
    def __init__(self, grammar: Grammar, origin: GrammarSources, progress: Progress) -> None:
        self.grammar, self.origin, self._progress = grammar, origin, progress
        self._links: dict[Lexicon, Mapping[tuple[str, str], SectionEntry]] = {}
        self._reachable: dict[Lexicon, set[str]] = {}
        self.chain = [stage for stage in grammar.stages if not isinstance(stage, Filter)]

    def checkpoint(self) -> None:
        """Reports progress, which lets the worker answer a lookup or cancel the checks."""
        self._progress(_STATUS)

    @cached_property
    def lexicons(self) -> list[Lexicon]:
        """Every lexicon once, including those that are not in the cascade."""
        parts = (stage for part in self.grammar.parts.values() for stage in part)
        stages = (*self.chain, *parts, *self.origin.lexicons)
        return list(first_by_key((stage.span, stage) for stage in stages if isinstance(stage, Lexicon)).values())

    @cached_property
    def files(self) -> dict[Path, SourceFile]:
        """The source files, and then the test files."""
        return {file.path: file for file in (*self.origin.files, *(suite.file for suite in self.grammar.suites))}

    @cached_property
    def source_paths(self) -> list[Path]:
        return list(dict.fromkeys(file.path for file in self.origin.files))

    def stages_below(self, lexicon: Lexicon) -> Sequence[Stage]:
        """Returns the stages that a lexicon's lower side goes through."""
        return self.chain[self.chain.index(lexicon) + 1 :] if lexicon in self.chain else ()

    def map_sections(
        self, lexicon: Lexicon, find: Callable[..., T], *arguments: Hashable
    ) -> Iterator[tuple[Section, T]]:
        """Yields each section with `find(entries, *arguments)`, which is cached until the entries change."""
        for section in lexicon.sections:
            self.checkpoint()
            key = ("section", find, id(section.entries), arguments)

            def compute(entries: Sequence[Entry] = section.entries) -> tuple[T, Any]:
                return find(entries, *arguments), entries  # keeping the entries alive stops their id from being reused

            yield section, self.origin.memo.get(key, compute)[0]

    def first_entries(
        self, lexicon: Lexicon, find: Callable[..., Mapping[EntryKey, int]], *arguments: Hashable
    ) -> dict[EntryKey, SectionEntry]:
        """Returns the lexicon's first entry for each key. `find` maps a section's keys to entry numbers."""
        firsts: dict[EntryKey, SectionEntry] = {}
        for section, numbers in self.map_sections(lexicon, find, *arguments):
            for key, number in numbers.items():
                if key not in firsts:
                    firsts[key] = SectionEntry(section, number)
        return firsts

    def cached_for_file(self, path: Path, key: tuple[Hashable, ...], compute: Callable[[], T]) -> T:
        """Returns `compute()`, cached until the file changes."""
        sources = self.origin.sources
        version = sources.seen.get(path)
        if version in (None, UNSAVED):
            version = sources.read(path)
        if ("file", path, version, key) not in self.origin.memo:
            self.checkpoint()
        return self.origin.memo.get(("file", path, version, key), compute)

    def links(self, lexicon: Lexicon) -> Mapping[tuple[str, str], SectionEntry]:
        """Returns the first entry that leads from each sublexicon to each of its successors, which include END."""
        if lexicon not in self._links:
            self._links[lexicon] = {
                (source, target): first
                for (source, continuation), first in reversed(self.first_entries(lexicon, _first_links).items())
                for target in lexicon.targets(continuation)
            }
        return self._links[lexicon]

    def reachable(self, lexicon: Lexicon) -> set[str]:
        if lexicon not in self._reachable:
            self._reachable[lexicon] = linked_from([lexicon.root], self.links(lexicon))
        return self._reachable[lexicon]

    def symbols_in(self, lexicon: Lexicon) -> Collection[str]:
        """As `Lexicon.symbols`, but without a pass over the entries if the lexicon's graph is there."""
        cascade = self.grammar.cascade
        is_pivot = cascade.lexicon_graph and cascade.stages[cascade.pivot or 0] is lexicon
        return cascade.lexicon_graph.symbols if cascade.lexicon_graph and is_pivot else lexicon.symbols

    def find_near(self, pattern: re.Pattern[str], near: Span) -> Span | None:
        """Finds the first match from a line on, or else an earlier one in the file, which may be in a definition."""
        uses = list(matches_outside_comments(pattern, near.path, self)) if near.path in self.files else []
        return next((span for span in uses if span.line >= near.line), uses[0] if uses else None)

    def is_reported(self, span: Span, *codes: str) -> bool:
        """Whether the compiler has already given one of these codes for that line."""
        return any(
            (diagnostic.span.line, diagnostic.span.path) == (span.line, span.path) and diagnostic.code in codes
            for diagnostic in self.origin.diagnostics
        )


def _first_links(entries: Sequence[Entry]) -> dict[tuple[str, str], int]:
    """Maps each sublexicon and continuation to its first entry. It goes backwards, so that the first one wins."""
    numbers = range(len(entries) - 1, -1, -1)
    return {(entry.sublexicon, entry.continuation): at for at, entry in zip(numbers, reversed(entries), strict=True)}


def linked_from(starts: Iterable[str], links: Iterable[tuple[str, str]]) -> set[str]:
    """Returns the starts and every name that a chain of links leads to from them."""
    return set(reachable_from(starts, values_by_key(links).__getitem__))


def limit_per_file(diagnostics: Iterable[Diagnostic]) -> Iterator[Diagnostic]:
    """Keeps the first few warnings of each file. The last one kept says how many more there are."""
    by_file = values_by_key((diagnostic.span.path, diagnostic) for diagnostic in diagnostics)
    for of_file in by_file.values():
        yield from with_hidden_count(of_file[:MAX_WARNINGS_PER_FILE], len(of_file[MAX_WARNINGS_PER_FILE:]))


def for_each_lexicon(
    check: Callable[[Lexicon, CheckContext], Iterable[Diagnostic]],
) -> Callable[[CheckContext], Iterator[Diagnostic]]:
    """Turns a check of one lexicon into one of a project, with a limit on its warnings in each file."""
    return lambda context: (one for lexicon in context.lexicons for one in limit_per_file(check(lexicon, context)))


def line_matches(pattern: re.Pattern[str], path: Path, text: str) -> Iterator[tuple[Span, str]]:
    """Yields the span of each match and the whole of its line. The pattern must not match across lines."""
    number, offset = 1, 0
    for match in pattern.finditer(text):
        number, offset = number + text.count("\n", offset, match.start()), match.start()
        start, end = text.rfind("\n", 0, offset) + 1, text.find("\n", offset)
        line = text[start:end] if end >= 0 else text[start:]
        yield Span(path, number, offset - start + 1, len(match[0])), line


def matches_outside_comments(pattern: re.Pattern[str], path: Path, context: CheckContext) -> Iterator[Span]:
    for span, line in line_matches(pattern, path, context.origin.sources.read(path)):
        if token_at(line, span, context).style is not Style.COMMENT:
            yield span


def comments_in(line: str, path: Path, context: CheckContext) -> list[Token]:
    return [token for token in _tokens_in(line, path, context) if token.style is Style.COMMENT]


def token_at(line: str, span: Span, context: CheckContext) -> Token:
    tokens = _tokens_in(line, span.path, context)
    return next((token for token in tokens if token.start < span.column <= token.end), Token(0, 0, Style.PLAIN))


def _tokens_in(line: str, path: Path, context: CheckContext) -> Sequence[Token]:
    """The line is scanned without the lines before it."""
    file = context.files.get(path)
    language = front_ends.languages().get(file.kind) if file else None
    if file is None or language is None:
        return []
    return language.scan(line, language.start(file.comment))[0]


def symbols_of_stage(stage: Stage) -> Sequence[str]:
    """The alphabet of a network or of rules, or the symbols that a lexicon declares."""
    return stage.network.symbols if isinstance(stage, Transducer) else getattr(stage, "alphabet", ())


def changed_pairs(stage: Stage) -> set[tuple[str, str]]:
    """The pairs of two different symbols in a network or in rules."""
    if isinstance(stage, Transducer):
        network = stage.network
        differ = network.upper != network.lower
        labels = set(zip(network.upper[differ].tolist(), network.lower[differ].tolist(), strict=True))
        return {(network.symbols[upper], network.symbols[lower]) for upper, lower in labels}
    return {pair for pair in getattr(stage, "pairs", ()) if pair.upper != pair.lower}


def output_symbols(stage: Stage) -> set[str]:
    """Returns the symbols that a stage writes in place of others."""
    if isinstance(stage, Transducer):
        network = stage.network
        return {network.symbols[label] for label in set(network.lower[network.lower != network.upper].tolist())}
    if isinstance(stage, ParallelRules):
        return {pair.lower for pair in stage.pairs if pair.lower != pair.upper}
    return set(getattr(stage, "alphabet", ()))
