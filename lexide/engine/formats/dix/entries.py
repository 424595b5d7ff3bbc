"""Turns the entries of one chunk into those of a lexicon.

An `<e>` is one `Entry` for its first stretch of text, which continues to the paradigm after that. Paradigms before
the text put it into a sublexicon such as `main after mutation`. Whatever follows its paradigm is a sequence of further
sublexicons. Later stretches of text, as in `take` … `out`, share one for each paradigm, and a tie says whose each is.
"""

import hashlib
import itertools
import math
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from lexide.engine.base.diagnostics import Diagnostic, GrammarError, Span, error, quote, warning
from lexide.engine.base.grouping import values_by_key
from lexide.engine.base.limits import Limits
from lexide.engine.formats.dix.conditions import ATTRIBUTES, conditions_in
from lexide.engine.formats.dix.expressions import followed_by, network_of_parts
from lexide.engine.formats.dix.parser import CHUNK_PATH, Container, DixChunk, Expression, Part, Symbols, WrittenEntry
from lexide.engine.formats.dix.sequences import in_sequence, is_sequence, is_tail, tails_after
from lexide.engine.model.lexicon import END, GAP, Entry, LemmaParts, new_entry
from lexide.engine.model.slots import tie_cleared, tie_feature, tie_required, tie_set, written_name
from lexide.engine.model.symbols import EPSILON

_MAX_WEIGHT = 1e38  # weights are stored in 32 bits
_LONGEST_LEMMA = 1000  # paradigms that each use another twice could spell one of any length

LemmaSpelling = tuple[str | Container | None, ...]
"""How an entry's right side begins: letters and paradigms, and then None if a tag or an expression ends the lemma."""


@dataclass(eq=False)
class ChunkIndex:
    """What the rest of the dictionary needs to know of a chunk, before its entries can be made."""

    chunk: DixChunk

    @cached_property
    def entries(self) -> list[WrittenEntry]:
        return [each for each in self.chunk.entries if each.attributes.get("i") != "yes" and each.parts]

    @cached_property
    def paradigms(self) -> tuple[str, ...]:
        """Those that it uses."""
        return tuple({part: None for entry in self.entries for part in entry.parts if isinstance(part, str)})

    @cached_property
    def tags(self) -> frozenset[str]:
        """Those that it uses."""
        return frozenset(tags_in(self.entries)) if "<s" in self.chunk.text else frozenset()

    @cached_property
    def tagged_left_sides(self) -> list[WrittenEntry]:
        """The entries that have a tag on the left, as those of a bilingual dictionary do."""
        entries = self.entries if self.tags else ()
        return [each for each in entries if any(not self.tags.isdisjoint(lower) for _, lower in texts_in(each))]

    @cached_property
    def without_letters(self) -> list[WrittenEntry]:
        """The entries that the analyser has, whose own text adds nothing to a word's form."""
        return [
            each
            for each in self.entries
            if all(isinstance(part, str) or (isinstance(part, tuple) and not part[1]) for part in each.parts)
            if each.attributes.get("r") != "RL"
        ]

    @cached_property
    def beginning_with_blank(self) -> list[WrittenEntry]:
        firsts = ((each, each.parts[0]) for each in self.entries if each.container.section_type)
        return [each for each, part in firsts if isinstance(part, tuple) and (" ",) in (part[0][:1], part[1][:1])]

    @cached_property
    def filled_paradigms(self) -> set[str]:
        return {name for name, _ in self.lemma_spellings}

    @cached_property
    def has_expressions(self) -> bool:
        return "<re" in self.chunk.text

    @cached_property
    def lemma_spellings(self) -> Counter[tuple[str, LemmaSpelling]]:
        own = (entry for entry in self.entries if not entry.container.section_type)
        return Counter((entry.container.name, _lemma_spelling(entry.parts)) for entry in own)


@dataclass(frozen=True, slots=True)
class PlacedChunk:
    path: Path
    lines_before: int
    index: ChunkIndex

    def relocate(self, span: Span) -> Span:
        return Span(self.path, span.line + self.lines_before, span.column, span.length)

    def relocated(self, diagnostics: Iterable[Diagnostic]) -> Iterator[Diagnostic]:
        return (replace(found, span=self.relocate(found.span)) for found in diagnostics)


def texts_in(entry: WrittenEntry) -> list[tuple[Symbols, Symbols]]:
    return [part for part in entry.parts if isinstance(part, tuple)]


def tags_in(entries: Iterable[WrittenEntry]) -> set[str]:
    sides = (side for entry in entries for part in entry.parts if isinstance(part, tuple) for side in part)
    return {symbol for symbol in set().union(*sides) if len(symbol) > 1}


def _lemma_spelling(parts: Sequence[Part]) -> LemmaSpelling:
    spelling: list[str | Container | None] = []
    for part in parts:
        if isinstance(part, str):
            spelling.append(Container(part))
            continue
        letters = [] if isinstance(part, Expression) else list(itertools.takewhile(lambda each: len(each) < 2, part[0]))
        spelling.append("".join(letters))
        if isinstance(part, Expression) or len(letters) < len(part[0]):
            return *spelling, None
    return tuple(spelling)


def lemma_letters(indexes: Sequence[ChunkIndex]) -> tuple[dict[str, str], dict[str, str]]:
    """What each paradigm most often adds to a lemma before a stem, and what it adds after one."""
    counts: dict[str, Counter[tuple[str, bool]]] = {}
    usual: dict[str, tuple[str, bool]] = {}
    for (name, spelling), count in itertools.chain(*(index.lemma_spellings.items() for index in indexes)):
        letters, is_whole = "", False
        for piece in spelling:
            more, is_whole = (
                usual.get(piece.name, ("", True)) if isinstance(piece, Container) else (piece, piece is None)
            )
            letters = (letters + (more or ""))[:_LONGEST_LEMMA]
            if is_whole:
                break
        own = counts.setdefault(name, Counter())
        own[letters, is_whole] += count
        if own[letters, is_whole] > own[usual.get(name, ("", False))] or name not in usual:
            usual[name] = letters, is_whole
    starts = {name: letters for name, (letters, is_whole) in usual.items() if not is_whole}
    return starts, {name: letters for name, (letters, _) in usual.items()}


@dataclass(eq=False)
class ChunkEntries:
    """`links` lead to the sublexicons of entries that follow a paradigm."""

    lemma_parts: LemmaParts
    entries: list[Entry] = field(default_factory=list)
    links: dict[str, Entry] = field(default_factory=dict)  # by the sublexicon that each leads to
    wholes: dict[Entry, Entry] = field(default_factory=dict)  # an `<e>` with gaps, by the entry that it begins with
    diagnostics: list[Diagnostic] = field(default_factory=list)


@dataclass(eq=False)
class SelectedEntries:
    """The entries of a chunk that are in one target."""

    made: ChunkEntries
    entries: tuple[Entry, ...]

    @cached_property
    def by_sublexicon(self) -> Mapping[str, list[Entry]]:
        return values_by_key((entry.sublexicon, entry) for entry in self.entries)

    @cached_property
    def continuations(self) -> dict[str, dict[str, None]]:
        """By sublexicon."""
        return {name: dict.fromkeys(each.continuation for each in own) for name, own in self.by_sublexicon.items()}

    @cached_property
    def sequences(self) -> list[str]:
        return list(filter(is_sequence, dict.fromkeys(itertools.chain(*self.continuations.values()))))

    @cached_property
    def as_written(self) -> tuple[Entry, ...]:
        if not (wholes := self.made.wholes):
            return self.entries
        own = (each for each in self.entries if not is_tail(each.sublexicon))
        return tuple(wholes[each] if is_sequence(each.continuation) else each for each in own)


class EntryMaker:
    """`starts` and `endings` are from `lemma_letters`. `renamed` has the sections whose names are taken."""

    def __init__(
        self,
        starts: Mapping[str, str],
        endings: Mapping[str, str],
        renamed: Mapping[str, str],
        with_equivalents: Collection[str],
        limits: Limits,
    ) -> None:
        self._paradigm_starts, self._renamed = starts, renamed
        self._with_equivalents, self._limits = with_equivalents, limits
        self._starts: dict[str, str] = {}
        self._endings = dict(endings)
        self._made = ChunkEntries(LemmaParts(self._starts, self._endings))

    def make(self, entries: Sequence[WrittenEntry]) -> ChunkEntries:
        lemma_of, add = self._made.lemma_parts.lemma, self._made.entries.append
        for container, group in itertools.groupby(entries, lambda each: each.container):
            name = self._renamed.get(container.name, container.name) if container.section_type else container.name
            if container.section_type:
                self._starts[name] = ""
            for written in group:
                _, parts, line, column, attributes = written
                text, after = parts[0], parts[-1]
                is_plain = len(parts) == 2 and ATTRIBUTES.isdisjoint(attributes) and "w" not in attributes
                if is_plain and isinstance(text, tuple) and isinstance(after, str):  # most entries, so done quickly
                    upper, lower = text
                    lemma, gloss = lemma_of(name, upper, after), attributes.get("c", "")
                    add(new_entry((name, upper, lower, after, line, column, 0.0, gloss, "", (), None, "", lemma)))
                    continue
                try:
                    self._made.entries += self._entries(name, written)
                except GrammarError as fault:
                    self._made.diagnostics += fault.diagnostics
        return self._made

    def _entries(self, container: str, written: WrittenEntry) -> list[Entry]:
        """One for each stretch of text."""
        parts, attributes = written.parts, written.attributes
        weight, features = 0.0, tuple[str, ...]()
        if len(attributes) > ("lm" in attributes):
            weight, features = self._weight(written), self._conditions(written)
        first = 0
        while first < len(parts) - 1 and isinstance(parts[first], str):
            first += 1
        name = self._after(container, [str(part) for part in parts[:first]]) if first else container
        stretches = _stretches(parts[first:])
        entries = []
        for at, (texts, paradigms) in enumerate(stretches, 1):
            following = tails_after(container, paradigms) if stretches[at:] else END
            entry = self._text_entry(name, texts, in_sequence(*paradigms, following), weight, written)
            if at == 1:
                lemma = "" if entry.network else self._made.lemma_parts.lemma(name, entry.upper, "".join(paradigms[:1]))
                entry = entry._replace(gloss=attributes.get("c", ""), lemma=lemma)
            entries.append(entry._replace(features=features) if features else entry)
            name = following
        tied = _tied(entries, container, written) if entries[1:] else entries
        if is_sequence(tied[0].continuation):
            self._made.wholes[tied[0]] = _with_gaps(entries, [len(paradigms) for _, paradigms in stretches])
        return tied

    def _text_entry(
        self, name: str, parts: Sequence[Part], continuation: str, weight: float, written: WrittenEntry
    ) -> Entry:
        """lt-comp adds an entry's weight for each `<i>` or `<p>` that has text."""
        upper: Symbols = ()
        lower: Symbols = ()
        texts = [part for part in parts if not isinstance(part, str)]
        form, total, has_expression = "", 0.0, False
        for part in texts:
            if isinstance(part, Expression):
                form, has_expression = f"{form}{part.text}", True
            else:
                upper, lower, form = upper + part[0], lower + part[1], form + "".join(part[0])
                total += weight if part[0] or part[1] else 0
        if not has_expression:
            return Entry(name, upper, lower, continuation, written.line, written.column, total)
        network = network_of_parts(texts, self._with_equivalents, self._limits)
        return Entry(name, (), (), continuation, written.line, written.column, total, form=form, network=network)

    def _after(self, container: str, paradigms: list[str]) -> str:
        name = f"{container} after {' and '.join(paradigms)}"
        if name not in self._made.links:
            self._made.links[name] = Entry(container, (), (), in_sequence(*paradigms, name), 0)
            if container in self._starts:
                self._starts[name] = "".join(self._paradigm_starts.get(each, "") for each in paradigms)
        return name

    def _weight(self, written: WrittenEntry) -> float:
        try:
            weight = float(written.attributes.get("w") or 0)
        except ValueError:
            weight = math.nan
        if not abs(weight) < _MAX_WEIGHT:
            message = f'{quote(written.attributes["w"])} is no weight. Write a number, as in `w="1.5"`.'
            raise GrammarError(error("syntax", Span(CHUNK_PATH, written.line, written.column), message))
        return weight

    def _conditions(self, written: WrittenEntry) -> tuple[str, ...]:
        if (direction := written.attributes.get("r") or "LR") not in ("LR", "RL"):
            message = f"No word has this entry, since its `r` is {quote(direction)}, and not `LR` or `RL`."
            self._made.diagnostics.append(warning("unusable-entry", Span(CHUNK_PATH, *written[2:4]), message))
        return conditions_in(written.attributes)


def _stretches(parts: Sequence[Part]) -> list[tuple[list[Part], list[str]]]:
    """Each stretch of text, with the paradigms that follow it."""
    stretches: list[tuple[list[Part], list[str]]] = [([], [])]
    for part in parts:
        if isinstance(part, str):
            stretches[-1][1].append(part)
        elif stretches[-1][1]:
            stretches.append(([part], []))
        else:
            stretches[-1][0].append(part)
    return stretches


def _with_gaps(entries: Sequence[Entry], gaps: Sequence[int]) -> Entry:
    """One entry for the parts of an `<e>`. `gaps` counts the paradigms after each."""
    upper: Symbols = ()
    lower: Symbols = ()
    for entry, count in zip(entries, gaps, strict=True):
        upper += (*entry.upper, *entry.form, *GAP * count)
        lower += (*entry.lower, *entry.form, *GAP * count)
    form = "".join(upper) if entries[0].network else ""
    return entries[0]._replace(upper=upper, lower=lower, form=form, continuation=written_name(entries[0].continuation))


def _tied(entries: Sequence[Entry], container: str, written: WrittenEntry) -> list[Entry]:
    """Lets each stretch follow only the one before it. No paradigm is inside itself, so each needs one feature."""
    feature = tie_feature(container)
    own = [part.text if isinstance(part, Expression) else part for part in written.parts]
    name = hashlib.blake2b(
        ascii((own, entries[0].features, written.attributes.get("w"))).encode(), digest_size=8
    ).hexdigest()
    tied = []
    for at, entry in enumerate(entries):
        before = [tie_required(feature, f"{name}_{at}")] if at else []
        after = tie_set(feature, f"{name}_{at + 1}") if entries[at + 1 :] else tie_cleared(feature)
        tied.append(_ending_in(entry, (*before, after)))
    return tied


def _ending_in(entry: Entry, ties: Symbols) -> Entry:
    """The ties come after the letters, so that lookup tests only those of the entries that match."""
    if entry.network:
        return entry._replace(network=followed_by(entry.network, ties))
    size = max(len(entry.upper), len(entry.lower))
    upper, lower = ((*side, *[EPSILON] * (size - len(side)), *ties) for side in (entry.upper, entry.lower))
    return entry._replace(upper=upper, lower=lower)
