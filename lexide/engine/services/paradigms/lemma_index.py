"""Finds lemmas: from a few typed letters, from a word, from a line of source, or as a default."""

import itertools
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path

from lexide.engine.base.diagnostics import Span
from lexide.engine.model.cases import Mode
from lexide.engine.model.inversion import inverted_stages
from lexide.engine.model.lexicon import Entry
from lexide.engine.model.symbols import is_flag
from lexide.engine.runtime.grammar import Grammar
from lexide.engine.runtime.lookup.derivations import Derivation
from lexide.engine.services.paradigms import tag_conventions
from lexide.engine.services.paradigms.analysis_search import AnalysisPath
from lexide.engine.services.paradigms.declared_morphotactics import DeclaredMorphotactics
from lexide.engine.services.paradigms.glossed_morphotactics import GlossedMorphotactics
from lexide.engine.services.paradigms.inflections import has_part_of_speech, word_classes
from lexide.engine.services.paradigms.model import Lemma
from lexide.engine.services.paradigms.morphotactics import Morphotactics
from lexide.engine.services.paradigms.slotted_morphotactics import SlottedMorphotactics
from lexide.engine.services.paradigms.tagged_morphotactics import TaggedMorphotactics
from lexide.engine.services.paradigms.tags import TagRole, classify_tag, is_ignored_tag, is_tag
from lexide.engine.services.paradigms.time_budget import TimeBudget

MAX_SUGGESTIONS = 40
# These bounds trade the quality of suggestions and of the default lemma against time.
_MAX_CANDIDATES = 120
_MAX_COMPLETIONS = 30
_SAMPLE_SIZE = 2000  # entries
_IGNORED_IN_SEARCH = re.compile(r"[^\w\n ]|_")
_SPELT_TAG = re.compile(r"(?<=.)(\+[^+<\[]+|<[^<>]+>|\[[^\[\]]+\])")


class LemmaIndex:
    """The lemmas of one grammar. Get it from `lemma_index_of`, which caches it."""

    def __init__(self, grammar: Grammar) -> None:
        self._grammar = uninverted(grammar)
        self._is_inverted = self._grammar is not grammar
        self._lexicon = lexicon = self._grammar.lexicon
        self._entries = lexicon.entries if lexicon else ()
        self._stem_in = partial(_stem_in, lexicon.letters if lexicon else frozenset())
        self._has_whole_lemmas = bool(lexicon and lexicon.lemma_parts)

    @cached_property
    def morphotactics(self) -> Morphotactics:
        if self._lexicon and (self._lexicon.categories or self._lexicon.letters):
            return DeclaredMorphotactics(self._grammar, self._lexicon)
        if self._lexicon and self._lexicon.glossed_slots:
            return SlottedMorphotactics(self._grammar, self._lexicon.glossed_slots)
        return TaggedMorphotactics(self._grammar)

    def oriented_mode(self, mode: Mode) -> Mode:
        """Converts a direction between the project's grammar and the uninverted one that is used here."""
        return (Mode.GENERATE if mode is Mode.ANALYZE else Mode.ANALYZE) if self._is_inverted else mode

    def suggestions(self, typed: str) -> Iterator[Lemma]:
        """Yields exact matches, then prefix matches, then matches in names and glosses, ignoring case and accents."""
        names: Iterable[Lemma] = map(self._lemma_of, self._matching(typed))
        if isinstance(self.morphotactics, TaggedMorphotactics) and not self._lexicon:
            names = map(Lemma, self.morphotactics.completions(typed))
        seen: set[tuple[str, str]] = set()
        for lemma in TimeBudget().until_spent(itertools.islice(names, _MAX_CANDIDATES)):
            if (key := (lemma.name, self._sense(lemma))) not in seen:
                seen.add(key)
                yield from self._readings(lemma)

    def candidates_for(self, typed: Lemma) -> Iterator[Lemma]:
        """Yields the lemmas that a user may mean, likeliest first. The typed name may end in tags, and lack accents."""
        name, *tags = _SPELT_TAG.split(typed.name)
        if self._lexicon and not self._lexicon.letters.isdisjoint(tags):
            name, tags = typed.name, []
        classes = " ".join([*(classify_tag(tag).name for tag in tags if tag), typed.word_class]).strip()
        readings = dict.fromkeys([Lemma(name, classes, typed.gloss), typed])
        yield from readings
        for each in readings:
            lemmas = dict.fromkeys(map(self._lemma_of, self._spelt_like(each.name)))
            # If no entry has the sense, its gloss has been edited since the lemma was chosen.
            meant = [lemma for lemma in lemmas if self._sense(each) in ("", lemma.gloss)] or lemmas
            for lemma in sorted(meant, key=lambda lemma: each.name != lemma.name.replace("`", "")):
                yield replace(lemma, word_class=each.word_class)

    def stems(self) -> Iterator[Lemma]:
        """Yields the lemma of each entry that has one, with its gloss."""
        return map(self._lemma_of, self._stem_numbers())

    def homonyms(self, lemma: Lemma) -> list[Lemma]:
        """Returns the lemmas with the same spelling and another sense, once for each of their word classes."""
        return []

    def default_lemma(self, budget: TimeBudget) -> Lemma | None:
        """Picks a typical noun, or else a verb: a short word in lower case, with a common continuation."""
        if isinstance(self.morphotactics, TaggedMorphotactics) and not self._lexicon:
            names = (name for first in "kta" for name in self.morphotactics.completions(first))  # common initials
            candidates = [*map(Lemma, itertools.islice(filter(_is_ordinary, names), _MAX_COMPLETIONS))]
            candidates += map(Lemma, itertools.islice(self.morphotactics.completions(""), _MAX_COMPLETIONS))
        else:
            numbers = self._stem_numbers(step=1 + len(self._entries) // _SAMPLE_SIZE)
            sizes = Counter(self._entries[number].continuation for number in numbers)
            numbers.sort(key=lambda number: -sizes[self._entries[number].continuation])
            candidates = sorted(map(self._lemma_of, numbers), key=lambda lemma: not _is_ordinary(lemma.name))
        tried = budget.until_spent(candidates[:_MAX_CANDIDATES])
        readings = (reading for lemma in tried for reading in self._readings(lemma))
        others = []
        for reading in itertools.islice(readings, MAX_SUGGESTIONS):
            if has_part_of_speech(reading.word_class, tag_conventions.NOUN_TAGS):
                return reading
            if self._lexicon or self._has_tags(reading):
                others.append(reading)
        return max(
            others, key=lambda lemma: has_part_of_speech(lemma.word_class, tag_conventions.VERB_TAGS), default=None
        )

    def lemma_of_word(self, mode: Mode, text: str, form: str | None, gloss: str | None) -> Lemma | None:
        """Returns the lemma of the lookup result that has this form and gloss, or else of the simplest result."""
        derivations = [each for each in self._grammar.derivations(mode, text).found if each.accepted]
        named = [each for each in derivations if each.result.form == form and gloss in (None, each.result.gloss)]
        return self._lemma_in(
            sorted(named or derivations, key=lambda each: (each.result.weight, len(each.entries), len(each.upper)))
        )

    def lemma_at(self, span: Span) -> Lemma | None:
        """Returns the lemma of the entry on a line."""
        if (chosen := self._entry_at(span)) is None:
            return None
        readings = self._readings(self._lemma_of(chosen))
        entry = self._entries[chosen]
        tags = {entry.sublexicon, *(classify_tag(symbol).name for symbol in entry.upper if is_tag(symbol))}
        return max(
            readings,
            key=lambda each: (len(tags.intersection(each.word_class.split())), each.gloss == entry.gloss),
            default=None,
        )

    def with_gloss_and_span(self, lemma: Lemma, path: AnalysisPath) -> tuple[Lemma, Span | None]:
        """Finds the stem entry of an analysis. Returns the lemma with that entry's gloss, and the entry's span."""
        if not (self._lexicon and (numbers := self._stems_on_path(lemma, path))):
            return lemma, None
        return replace(lemma, gloss=self._entries[numbers[0]].gloss), self._lexicon.span_of(numbers[0])

    def _has_tags(self, lemma: Lemma) -> bool:
        paths = word_classes(self.morphotactics, lemma).values()
        return bool(lemma.word_class) or any(step.features for path in paths for step in path.steps)

    def _readings(self, lemma: Lemma) -> list[Lemma]:
        """Returns the lemma once for each of its word classes, or nothing if the grammar does not have it."""
        classes = word_classes(self.morphotactics, lemma) if lemma.name else {}
        readings = [replace(lemma, word_class=name) for name in classes]
        if len(readings) > 1:
            return [self.with_gloss_and_span(each, classes[each.word_class])[0] for each in readings]
        return readings

    def _stem_numbers(self, step: int = 1) -> list[int]:
        return [number for number in range(0, len(self._entries), step) if self._name_of(self._entries[number])]

    def _name_of(self, entry: Entry) -> str:
        return entry.lemma if self._has_whole_lemmas else self._stem_in(entry.upper)

    def _lemma_of(self, number: int) -> Lemma:
        return Lemma(self._name_of(self._entries[number]), gloss=self._entries[number].gloss)

    def _sense(self, lemma: Lemma) -> str:
        """Returns what tells a lemma from its homonyms, other than its word class."""
        return ""

    def _stem_names(self) -> tuple[list[int], list[str]]:
        stems = list(map(self._name_of, self._entries))
        return [at for at, stem in enumerate(stems) if stem], list(filter(None, stems))

    def _stems_on_path(self, lemma: Lemma, path: AnalysisPath) -> list[int]:
        derivations = self._grammar.derivations(Mode.GENERATE, self.morphotactics.text_of(path.steps), 1).found
        numbers = [number for each in derivations for number in each.entries if self._lemma_of(number).name]
        return numbers or self._spelt_like(lemma.name)

    def _entry_at(self, span: Span) -> int | None:
        return max((number for number, line in self._entry_lines(span.path) if line == span.line), default=None)

    def _entry_lines(self, path: Path) -> Iterator[tuple[int, int]]:
        """Yields the number and line of each entry of a file."""
        offset = 0
        for section in self._lexicon.sections if self._lexicon else ():
            if section.path == path:
                yield from enumerate((section.lines_before + entry.line for entry in section.entries), offset)
            offset += len(section.entries)

    def _lemma_in(self, derivations: Sequence[Derivation]) -> Lemma | None:
        """Returns the first stem of the first analysis that is a lemma by itself."""
        if not derivations:
            return None
        pieces = [symbol for symbol in derivations[0].upper if not is_flag(symbol)]
        for start in [0, *(at for at in range(1, len(pieces)) if is_tag(pieces[at - 1]))]:
            tags = [classify_tag(symbol).name for symbol in pieces[start:] if is_tag(symbol)]
            lemma = next(self.candidates_for(Lemma(self._stem_in(pieces[start:]), " ".join(tags))))
            if self._readings(lemma):
                return lemma
        return None

    @cached_property
    def _index(self) -> tuple[list[int], list[str], list[str]]:
        """The entry numbers of the stems, with their names and glosses folded for searching."""
        numbers, names = self._stem_names()
        return numbers, _folded(names), _folded([self._entries[number].gloss for number in numbers])

    def _spelt_like(self, name: str) -> list[int]:
        """Returns the numbers of the entries that have this name, or else of those that have it as their gloss."""
        numbers, names, glosses = self._index
        wanted = _folded([name])[0]
        for column in (names, glosses) if wanted else ():
            if matches := [number for number, text in zip(numbers, column, strict=True) if text == wanted]:
                return matches
        return []

    def _matching(self, typed: str) -> Iterator[int]:
        numbers, names, glosses = self._index
        wanted = _folded([typed])[0]
        inside = [at for at, name in enumerate(names) if wanted in name]
        beginning = [at for at in inside if names[at].startswith(wanted)]
        beginning.sort(key=lambda at: (len(names[at]) if wanted else not _is_ordinary(names[at]), names[at]))
        yield from (numbers[at] for at in beginning)
        yield from (numbers[at] for at, gloss in enumerate(glosses) if f" {wanted} " in f" {gloss} ")
        yield from (numbers[at] for at in sorted(inside, key=lambda at: len(names[at])))
        yield from (numbers[at] for at, gloss in enumerate(glosses) if wanted in gloss)


class GlossedLemmaIndex(LemmaIndex):
    """The lemmas of a glossed lexicon are its root entries, and their glosses tell homonyms apart."""

    @cached_property
    def morphotactics(self) -> GlossedMorphotactics:
        assert self._lexicon
        return GlossedMorphotactics(self._grammar, self._lexicon)

    def homonyms(self, lemma: Lemma) -> list[Lemma]:
        others = dict.fromkeys(map(self._lemma_of, self._spelt_like(lemma.name)))
        homonyms = (other for other in others if other.name == lemma.name and other.gloss != lemma.gloss)
        return [reading for homonym in homonyms for reading in self._readings(homonym)]

    def lemma_of_word(self, mode: Mode, text: str, form: str | None, gloss: str | None) -> Lemma | None:
        if mode is Mode.GENERATE:  # which runs the rules alone
            text, mode, form = form or next(iter(self._grammar.lookup(mode, text).forms), ""), Mode.ANALYZE, None
        return super().lemma_of_word(mode, text, form, gloss)

    def _stem_numbers(self, step: int = 1) -> list[int]:
        return self.morphotactics.roots[::step]

    def _lemma_of(self, number: int) -> Lemma:
        entry = self._entries[number]
        if self.morphotactics.is_inflected(number):
            entry = self.morphotactics.citation_entry(entry)
        return Lemma(entry.form, gloss=entry.gloss)

    def _sense(self, lemma: Lemma) -> str:
        return lemma.gloss

    def _stem_names(self) -> tuple[list[int], list[str]]:
        return self.morphotactics.roots, [self._entries[number].form for number in self.morphotactics.roots]

    def _stems_on_path(self, lemma: Lemma, path: AnalysisPath) -> list[int]:
        return [step.entry for step in path.steps if step.tag.role is TagRole.STEM and step.entry is not None]

    def _entry_at(self, span: Span) -> int | None:
        """An entry extends to the start of the next."""
        number = max((number for number, line in self._entry_lines(span.path) if line <= span.line), default=None)
        return number if number in self.morphotactics.roots else None

    def _lemma_in(self, derivations: Sequence[Derivation]) -> Lemma | None:
        roots = set(self.morphotactics.roots)
        return next(
            (self._lemma_of(number) for each in derivations for number in each.entries if number in roots), None
        )


def lemma_index_of(grammar: Grammar) -> LemmaIndex:
    grammar = grammar.unprojected
    index_type = GlossedLemmaIndex if grammar.lexicon and grammar.lexicon.glossed else LemmaIndex
    return grammar.memo.get(("lemmas", grammar), lambda: index_type(grammar))


def _stem_in(multichar_letters: frozenset[str], symbols: Sequence[str]) -> str:
    """Returns the first run of letters among an entry's symbols."""
    text = "".join(symbols)
    if len(text) == len(symbols) and "" not in symbols:
        return text
    letters: list[str] = []
    for symbol in symbols:
        if len(symbol) > 1 and is_tag(symbol) and symbol not in multichar_letters:
            if letters and not is_ignored_tag(symbol):
                break
        elif len(symbol) == 1 or (symbol and not is_flag(symbol)):
            letters.append(symbol)
    stem = "".join(letters)
    if stem.startswith(tag_conventions.MORPHEME_BOUNDARY):
        return ""
    return stem if "[" in stem else stem.removesuffix("]")


def _folded(texts: Sequence[str]) -> list[str]:
    """Removes case, accents and punctuation. The texts are joined for this, which is many times quicker."""
    joined = "\n".join(text.replace("\n", " ") for text in texts).casefold()
    return _IGNORED_IN_SEARCH.sub("", unicodedata.normalize("NFD", joined)).split("\n") if texts else []


def _is_ordinary(name: str) -> bool:
    name = name.replace("`", "")
    return name.isalpha() and name == name.lower() and 3 < len(name) < 8


def uninverted(grammar: Grammar) -> Grammar:
    """Inverts a grammar whose lexicon was inverted and has most of its tags below. Returns any other unchanged."""
    lexicon = grammar.lexicon
    if not (lexicon and lexicon.inverted):
        return grammar
    tags = set(filter(is_tag, lexicon.alphabet))
    upper_tags = tags.intersection(symbol for entry in lexicon.entries for symbol in entry.upper)
    lower_tags = tags.intersection(symbol for entry in lexicon.entries for symbol in entry.lower)
    if len(lower_tags) <= len(upper_tags):
        return grammar
    return grammar.with_stages(inverted_stages(grammar.stages))
