"""The lexicon stage: sublexicons of entries, with continuations."""

from __future__ import annotations

import bisect
import itertools
from abc import abstractmethod
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from lexide.engine.base.diagnostics import Span
from lexide.engine.base.edits import EditSet
from lexide.engine.model.joints import BETWEEN_STAGES, Guard, Joint
from lexide.engine.model.symbols import EPSILON, RESERVED, is_flag

if TYPE_CHECKING:
    from lexide.engine.model.network import Network

END = ""
"""The continuation that ends the word."""
ONLY_ANALYSED = "LR"
"""The feature of an entry that generators leave out."""
GAP = "\N{MIDLINE HORIZONTAL ELLIPSIS}"
"""In a lexicon as written, this stands for a paradigm that an entry has in its middle, as in `take⋯ out`."""


class Entry(NamedTuple):
    """One entry. It is a named tuple because a lexicon can hold a million.

    `upper` and `lower` are paired off from the left, and the shorter is padded with EPSILON.
    An entry written as a regular expression has a `network` instead.
    """

    sublexicon: str
    upper: tuple[str, ...]
    lower: tuple[str, ...]
    continuation: str
    line: int  # counted within its section
    column: int = 1
    weight: float = 0.0
    gloss: str = ""
    form: str = ""  # the source text, if the symbols do not show it, as for a regular expression or an item with a NULL
    features: tuple[str, ...] = ()
    network: Network | None = None
    remark: str = ""  # the text of a field that the grammar ignores; kept only if the entry has features and no gloss
    lemma: str = ""  # the whole lemma of a stem, in a lexicon with `lemma_parts`


new_entry: Callable[[tuple[Any, ...]], Entry] = partial(tuple.__new__, Entry)
"""Makes an entry from all its fields in their order, twice as fast as calling `Entry`."""


class Dimension(NamedTuple):
    """A feature that a grammar declares, with the symbols of its values in their order."""

    name: str
    values: tuple[str, ...]


class AffixOrigin(NamedTuple):
    """The origin of an inflection class's affix: it is inherited from the class `source`, or overrides its affix."""

    is_inherited: bool
    source: str


class PatternUse(NamedTuple):
    """A line of a pattern that a word follows. `slots` names its parts, without the notation of `text`."""

    pattern: str
    text: str
    span: Span
    slots: tuple[str, ...] = ()


class PatternFault(NamedTuple):
    """Why no pattern has some entries in a row. If one of them is at fault, `clause` has that one for its subject."""

    entry: int | None  # its place among them
    clause: str
    span: Span  # in the pattern


class GlossedSlot(NamedTuple):
    """A slot of a word template, with the tags of each affix. `part_of_speech` is the tag after the stem, if any."""

    part_of_speech: str
    name: str
    glosses: tuple[tuple[str, ...], ...]


class LexiconSource(Protocol):
    """How a lexicon is written, where that differs much from how it is run, as with the patterns of lexd."""

    @property
    def written(self) -> Lexicon:
        """One entry for each in the source, for the forms to list and change. Its root's targets hold the stems."""

    def with_entries(self, entries: Sequence[Entry]) -> Lexicon:
        """A lexicon to run, in which these take the place of all the entries of `written`."""

    def tried_number(self, trial: Lexicon, number: int) -> int | None:
        """For an entry of a lexicon from `with_entries`, the place of the given entry that it begins."""
        return number

    @property
    def pattern_lines(self) -> Sequence[PatternUse]:
        """A format without patterns leaves this and those that follow as they are."""
        return ()

    def suits_its_slot(self, entry: Entry) -> bool:
        """False if it would put letters into the analysis where a slot of affixes has only glosses."""
        return True

    def class_label(self, name: str) -> str:
        """A class of `written`, without the tags that word templates generate."""
        return name

    def filled_sides(self, sublexicon: str) -> tuple[bool, bool]:
        """Whether an entry can give anything to the upper side of a word here, and to the lower."""
        return True, True

    def patterns_of(self, path: Sequence[Entry]) -> Sequence[PatternUse]:
        """The lines that put these entries together, outermost first."""
        return ()

    def pattern_fault(self, path: Sequence[Entry]) -> PatternFault | None:
        """Why no line puts these entries together, if that can be told."""
        return None


class LemmaParts(NamedTuple):
    """The letters that other entries add to a stem's lemma, as a paradigm of lttoolbox adds `y` to `bab`."""

    starts: Mapping[str, str]  # by sublexicon; only these have stems
    endings: Mapping[str, str]  # by continuation

    def lemma(self, sublexicon: str, upper: Sequence[str], continuation: str) -> str:
        """The letters up to the first tag. Empty for an entry that is no stem."""
        if sublexicon not in self.starts:
            return ""
        text, gap, _ = "".join(upper).partition(GAP)
        if len(text) == (upper.index(GAP) if gap else len(upper)):
            return self.starts[sublexicon] + text + self.endings.get(continuation, "")
        return self.starts[sublexicon] + "".join(itertools.takewhile(lambda symbol: len(symbol) < 2, upper))

    def own_part(self, sublexicon: str, lemma: str, continuation: str) -> str | None:
        """What a stem must spell for its lemma to be this one. None if the class has no such lemma."""
        start, ending = self.starts.get(sublexicon, ""), self.endings.get(continuation, "")
        fits = lemma.startswith(start) and lemma[len(start) :].endswith(ending)
        return lemma[len(start) : len(lemma) - len(ending)] if fits else None


class WordBreak(StrEnum):
    """Where a word of a dictionary's section can end in running text. The values are lttoolbox's."""

    STANDARD = "standard"  # only before a character that is no letter
    UNCONDITIONAL = "inconditional"  # anywhere
    BLANK_AFTER = "postblank"  # anywhere, and a blank is put after it
    BLANK_BEFORE = "preblank"


class WordBreaks(NamedTuple):
    """How a dictionary cuts running text. `letters` are those that it has beyond Unicode's letters and digits."""

    letters: frozenset[str]
    by_section: Mapping[str, WordBreak]  # by the continuation of each entry of the root


class IndexedEntries(Sequence[Entry]):
    """Entries that can say what they hold without a pass over them."""

    @property
    @abstractmethod
    def symbols_by_side(self) -> tuple[frozenset[str], frozenset[str]]: ...

    @property
    @abstractmethod
    def networks(self) -> Sequence[Network]: ...

    def mapped(self, change: Callable[[Entry], Entry], key: Hashable) -> Sequence[Entry]:
        """See `Section.mapped`."""
        return tuple(map(change, self))

    @cached_property
    def one_sided_flags(self) -> frozenset[str]:
        return _one_sided_flags(self) if any(map(is_flag, frozenset().union(*self.symbols_by_side))) else frozenset()


@dataclass(frozen=True, eq=False)
class Section:
    """Entries from one stretch of one file.

    An edit above a section changes only `lines_before`, so a front end can keep the same `entries`.
    """

    path: Path
    lines_before: int
    entries: Sequence[Entry]  # hashable, and never changed
    is_absence: bool = False  # its entry is not written anywhere, and stands for leaving out an optional slot

    def mapped(self, change: Callable[[Entry], Entry], key: Hashable = None) -> Section:
        """With each entry changed. A `key` that determines the change lets the result be kept for the next edit."""
        if key is not None and isinstance(self.entries, IndexedEntries):
            return replace(self, entries=self.entries.mapped(change, key))
        return replace(self, entries=tuple(map(change, self.entries)))

    @property
    def symbols_by_side(self) -> tuple[frozenset[str], frozenset[str]]:
        if isinstance(self.entries, IndexedEntries):
            return self.entries.symbols_by_side
        upper = frozenset(itertools.chain.from_iterable(entry.upper for entry in self.entries))
        return upper, frozenset(itertools.chain.from_iterable(entry.lower for entry in self.entries))

    @property
    def networks(self) -> Sequence[Network]:
        if isinstance(self.entries, IndexedEntries):
            return self.entries.networks
        return [entry.network for entry in self.entries if entry.network]

    @property
    def one_sided_flags(self) -> frozenset[str]:
        """Those that some entry has on only one of its sides."""
        entries = self.entries
        return entries.one_sided_flags if isinstance(entries, IndexedEntries) else _one_sided_flags(entries)


@dataclass(frozen=True, eq=False)
class Lexicon:
    """Entries are numbered from 0 through all sections in order.

    In a `glossed` lexicon (PC-KIMMO) entries have no upper side. An analysis is then a sequence of
    entries, shown as their lower sides and their glosses; synthesis goes from glosses to words;
    generation runs the rules without the lexicon.
    """

    name: str
    span: Span
    root: str
    sections: tuple[Section, ...]
    sublexicons: Mapping[str, Span]  # the beginning of each, in source order
    classes: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # named sets of continuations
    class_spans: Mapping[str, Span] = field(default_factory=dict)
    alphabet: tuple[str, ...] = ()  # declared symbols, used or not
    glossed: bool = False
    joint: Joint = BETWEEN_STAGES  # see `Stage`
    guard: Guard | None = None
    inverted: bool = False  # the sides of its entries are the opposite of those in the source
    notation: str = ""  # selects the writers of its entries; empty if they cannot be written back
    first_file: Path | None = None  # the file that takes new declarations, if `span` may be in another
    class_file: Path | None = None  # the file of the inflection classes, if they are not written as entries
    declare: Callable[[str], EditSet] | None = None  # gives the edit that declares a symbol; must be picklable
    categories: Mapping[str, tuple[Dimension, ...]] = field(default_factory=dict)
    """The dimensions of each symbol that is declared as a word class. Their values follow the symbol in this order."""
    letters: frozenset[str] = frozenset()  # symbols that may look like tags, and are known to be letters
    origins: Mapping[Entry, AffixOrigin] = field(default_factory=dict)  # filled if inflection classes inherit
    stem_placements: Mapping[str, tuple[tuple[str, str], ...]] = field(default_factory=dict)
    """For each class of `class_file`, the sublexicon and the continuation of each entry that one of its stems gives."""
    reports_unused: bool = False  # its compiler warns of unused parts, since no one target has all the entries
    lemma_parts: LemmaParts | None = None
    word_breaks: WordBreaks | None = None
    stage_keys: Mapping[str, str | bool | Path] = field(default_factory=dict)  # what a `[[stage]]` needs beyond `files`
    source: LexiconSource | None = None
    glossed_slots: tuple[GlossedSlot, ...] = ()

    @property
    def as_written(self) -> Lexicon:
        """The lexicon that forms and tables show. It is this one, unless it has a `source` that it is still true to."""
        return self.source.written if self.source and self.notation and not self.inverted else self

    @cached_property
    def entries(self) -> tuple[Entry, ...]:
        return tuple(itertools.chain.from_iterable(section.entries for section in self.sections))

    @cached_property
    def _section_ends(self) -> list[int]:
        return list(itertools.accumulate(len(section.entries) for section in self.sections))

    @cached_property
    def absences(self) -> frozenset[int]:
        """The numbers of the entries that stand for leaving out an optional slot."""
        ends = zip(self.sections, self._section_ends, strict=True)
        return frozenset(end - 1 for section, end in ends if section.is_absence)

    @cached_property
    def symbols_by_side(self) -> tuple[frozenset[str], frozenset[str]]:
        """The symbols that the entries have on their upper side, and those on their lower."""
        sides = [section.symbols_by_side for section in self.sections]
        upper, lower = (frozenset[str]().union(*(each[side] for each in sides)) - {EPSILON} for side in (0, 1))
        return upper, lower

    @cached_property
    def networks(self) -> tuple[Network, ...]:
        """Those of the entries that are regular expressions."""
        return tuple(network for section in self.sections for network in section.networks)

    @cached_property
    def used_symbols(self) -> frozenset[str]:
        in_networks = (network.symbols[len(RESERVED) :] for network in self.networks)
        return frozenset[str]().union(*self.symbols_by_side, *in_networks)

    @cached_property
    def symbols(self) -> frozenset[str]:
        """Every symbol that is declared or used."""
        return self.used_symbols.union(self.alphabet) - {EPSILON}

    @property
    def entry_count(self) -> int:
        return self._section_ends[-1] if self.sections else 0

    def entry(self, number: int) -> Entry:
        """As `entries[number]`, without unpacking the other sections of a lexicon that came from the disk cache."""
        return self._located(number)[1]

    def span_of(self, number: int) -> Span:
        section, entry = self._located(number)
        return Span(section.path, section.lines_before + entry.line, entry.column)

    def _located(self, number: int) -> tuple[Section, Entry]:
        at = bisect.bisect_right(self._section_ends, number)
        return self.sections[at], self.sections[at].entries[number - self._section_ends[at]]

    @property
    def analysis_side(self) -> int:
        """The side of the entries that an analysis is spelt with: 0 for the upper one, or 1 for the lower."""
        return 1 if self.glossed else 0

    @property
    def has_upper_side(self) -> bool:
        return not self.glossed

    def analysis_symbols(self, entry: Entry) -> tuple[str, ...]:
        return entry.lower if self.glossed else entry.upper

    def meaning_of(self, entry: Entry) -> tuple[str, ...]:
        """Returns what an entry stands for: its upper side, or else its gloss as one symbol."""
        return (entry.gloss,) if self.glossed else entry.upper

    def form_field(self, lower: str) -> str:
        """Returns the `Entry.form` for a lower side that a user has typed. A glossed entry keeps its text."""
        return lower if self.glossed else ""

    def with_lemma(self, entry: Entry) -> Entry:
        """Fills in the `lemma` of a new or changed entry."""
        if not (parts := self.lemma_parts):
            return entry
        return entry._replace(lemma=parts.lemma(entry.sublexicon, entry.upper, entry.continuation))

    def is_link(self, entry: Entry) -> bool:
        """Whether an entry adds nothing to a word or its analysis, and only leads to other sublexicons."""
        return not (is_morpheme(entry) if self.glossed else entry.upper or entry.lower or entry.network)

    def targets(self, continuation: str) -> tuple[str, ...]:
        """Returns the sublexicons that a continuation leads to. END is among them if the word may end."""
        return self.classes.get(continuation, (continuation,))


def _one_sided_flags(entries: Sequence[Entry]) -> frozenset[str]:
    changed = set[str]().union(*({*entry.upper} ^ {*entry.lower} for entry in entries))
    return frozenset(filter(is_flag, changed))


def is_morpheme(entry: Entry) -> bool:
    """Returns False for an entry of a glossed lexicon that only links sublexicons. Filters never see such entries."""
    return bool(entry.lower or entry.gloss)
