"""Choosing edits to time: one letter typed into a stem, an affix or a rule, and a word that shows it."""

import random
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from lexide.engine.base.diagnostics import Span
from lexide.engine.base.disk_cache import DiskCache
from lexide.engine.model.cases import Mode
from lexide.engine.model.rules import ParallelRules
from lexide.engine.model.stages import Transducer
from lexide.engine.project.workspace import Workspace

KINDS = ("stem", "affix", "rule")
_STEMS_AT_LEAST = 300
"""A sublexicon with so many entries holds stems; a smaller one, affixes."""
_CONTEXT = re.compile(r"^[^!#\"]*?(?:<=>|\|\||//)")
_LINES_OF_A_RULE = 6
_WORDS = 200


@dataclass(frozen=True)
class Edit:
    """Typing `text` at a place changes the analyses of `word` from `before` to `after`."""

    path: str
    line: int
    column: int
    text: str
    word: str
    before: tuple[str, ...]
    after: tuple[str, ...]


class EditChooser:
    """Tries edits in a workspace and a cache of its own, so that the timed ones are new to the window."""

    def __init__(self, folder: Path, words: Sequence[str], cache: Path) -> None:
        self._folder, self._workspace = folder, Workspace(DiskCache(cache))
        grammar = self._workspace.compile(folder).grammar
        assert grammar
        self._grammar = grammar = grammar.for_mode(Mode.ANALYZE)
        answers = {word: grammar.lookup(Mode.ANALYZE, word).forms for word in words[:: len(words) // _WORDS + 1]}
        self.known = {word: forms for word, forms in answers.items() if 0 < len(forms) < 20}

    def choose(self, kind: str, count: int) -> list[Edit]:
        """A seeded random sample of the edits that change some word."""
        places = list(dict.fromkeys(self._rule_places() if kind == "rule" else self._entry_places(kind)))
        random.Random(1).shuffle(places)
        edits = []
        for span, text in places:
            if span.path.is_relative_to(self._folder) and (edit := self._tried(span, text)):
                edits.append(edit)
            if len(edits) == count:
                break
        return edits

    def _entry_places(self, kind: str) -> Iterator[tuple[Span, str]]:
        lexicon = self._grammar.lexicon
        assert lexicon
        sizes = Counter(entry.sublexicon for entry in lexicon.entries)
        for word in self.known:
            for number in self._grammar.derivations(Mode.ANALYZE, word).found[0].entries:
                entry = lexicon.entries[number]
                if entry.upper and (sizes[entry.sublexicon] >= _STEMS_AT_LEAST) == (kind == "stem"):
                    yield lexicon.span_of(number), "q"

    def _rule_places(self) -> Iterator[tuple[Span, str]]:
        """A letter at the start of the first left context narrows the rule."""
        for stage in self._grammar.stages:
            rules = (
                stage.rules if isinstance(stage, ParallelRules) else [stage] if isinstance(stage, Transducer) else []
            )
            for span in dict.fromkeys(rule.span for rule in rules):
                lines = span.path.read_text(encoding="utf-8").split("\n")[span.line - 1 :][:_LINES_OF_A_RULE]
                for offset, line in enumerate(lines):
                    if arrow := _CONTEXT.match(line):
                        yield Span(span.path, span.line + offset, arrow.end() + 1), " k "
                        break

    def _tried(self, span: Span, text: str) -> Edit | None:
        lines = span.path.read_text(encoding="utf-8").split("\n")
        line = lines[span.line - 1]
        lines[span.line - 1] = line[: span.column - 1] + text + line[span.column - 1 :]
        edited = self._workspace.compile(self._folder, {span.path: "\n".join(lines)}).grammar
        for word, before in self.known.items() if edited else ():
            assert edited
            if (after := edited.for_mode(Mode.ANALYZE).lookup(Mode.ANALYZE, word).forms) != before:
                return Edit(str(span.path), span.line, span.column, text, word, before, after)
        return None
