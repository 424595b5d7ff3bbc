"""The readings of a word: each analysis with its morphs and glosses."""

import contextlib
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, cached_property, lru_cache, partial
from itertools import count, starmap
from operator import attrgetter
from pathlib import Path
from typing import NamedTuple

from lexide.engine.base.diagnostics import GrammarError
from lexide.engine.base.grouping import values_by_key
from lexide.engine.base.sources import Sources
from lexide.engine.model.answers import Result
from lexide.engine.model.cases import Mode
from lexide.engine.model.joints import is_branch_marker
from lexide.engine.model.lexicon import Lexicon, is_morpheme
from lexide.engine.model.slots import TIE_FEATURE_PREFIX, written_name
from lexide.engine.model.symbols import Flag, is_flag, parse_flag
from lexide.engine.project.build_cache import Lookups
from lexide.engine.runtime.alphabet import LOWER, UPPER
from lexide.engine.runtime.entry_paths_kernel import entries_along
from lexide.engine.runtime.grammar import Grammar
from lexide.engine.runtime.lookup.derivations import Derivation
from lexide.engine.runtime.lookup.plain import symbols_to_text
from lexide.engine.services.paradigms.slotted_morphotactics import glosses_like_subclasses
from lexide.engine.services.paradigms.sublexicon_roles import SublexiconRoles
from lexide.engine.services.paradigms.tags import Tag, TagRole, classify_tag
from lexide.engine.services.text.analyses import Analysis, AnalysisReader
from lexide.engine.services.text.labels import short_meaning, uncut
from lexide.engine.services.text.model import GlossPart, Reading, analysis_text
from lexide.engine.services.text.morphs import Morph, lines_of, owners_of, settled
from lexide.engine.services.text.sentences import split_sentences
from lexide.engine.services.text.surface_alignment import SurfaceAligner, is_boundary
from lexide.engine.services.text.tokenizer import TextTokenizer

NO_CUTS = "This grammar is a finished network with no lexicon, so its words are glossed whole and not cut into morphs."

_MOST_SENSES = 12
_NO_FLAGS: frozenset[tuple[str, str]] = frozenset()
_SUFFIX_MARKS = (">", "»", ">>")
_AFFIX_MARKS = re.compile(r"^\^[^\w(]*(?=.)")  # as in `^@~fyug`
_LAST_WORD = re.compile(r"[A-Z]?[a-z]+$|[A-Z]+$")
_QUOTED_COMMENT = re.compile(r';\s*!+\s*"([^"]+)"')
_CLASS_AROUND = re.compile(r"\w+\((.+)\)")  # as in `N(cat)`


ShownReading = tuple[Reading | None, int, bool]
"""A word's reading, how many it has, and whether the user has chosen this one."""
EntryPath = list[tuple[int, tuple[str, ...], tuple[str, ...]]]
"""The entries of a word that have symbols: the number of each, and its two sides."""


class _EntryParts(NamedTuple):
    """What an entry gives to every word that has it."""

    number: int
    letters: str
    tags: list[Tag]
    lower: list[str]
    slot: str
    flags: frozenset[tuple[str, str]]  # each feature that it sets or tests, with the value
    ties: list[Flag]
    has_only_flags: bool
    tag_names: tuple[str, ...]


def word_reader_of(grammar: Grammar, built: "Lookups | None" = None) -> "WordReader":
    """Returns the one reader of the grammar's analyser, which remembers each word. It is quicker with its build."""
    analyser = grammar.for_mode(Mode.ANALYZE)
    if analyser.projection and analyser.projection.side == LOWER:
        analyser, built = analyser.unprojected, None
    return grammar.memo.get(("word reader", analyser), lambda: WordReader(analyser, built or analyser.lookups))


class WordReader:
    def __init__(self, grammar: Grammar, lookups: Lookups) -> None:
        self._grammar, self._lexicon = grammar, grammar.lexicon
        self.tokenizer = TextTokenizer(lookups)
        letters = self._lexicon.letters if self._lexicon else frozenset()
        slots = self._lexicon.glossed_slots if self._lexicon else ()
        inflections = {text for _, text in glosses_like_subclasses(slots)}
        self.analyses = AnalysisReader(grammar.cascade.alphabet.symbols, letters, inflections)
        self.results = cache(self._find_results)
        self.reading = cache(self._first_reading)
        self._lines = cache(self._read_lines)
        self._comment_on = cache(self._read_comment)
        self._entry_parts = cache(self._find_entry_parts)
        self._slot_of = cache(_slot_named_by)

    @property
    def notice(self) -> str:
        return "" if self._lexicon else NO_CUTS

    def shown_reading(self, word: str, chosen: str | None = None) -> ShownReading:
        """A choice that the grammar no longer gives is passed over. It counts again if an edit brings it back."""
        results = self.results(word)
        if not (results and (chosen or self._homonyms)):
            return self.reading(*results[0]) if results else None, len(results), False
        senses = [self.senses(*each) for each in results]
        count = sum(len(own) or 1 for own in senses)
        if picked := next((reading for own in senses for reading in own if reading.analysis == chosen), None):
            return picked, count, True
        at = next((at for at, each in enumerate(results) if analysis_text(each[1]) == chosen), None)
        return (senses[at or 0] or [self.reading(*results[at or 0])])[0], count, at is not None

    def split_text(self, text: str) -> list[str]:
        tokens = self.tokenizer.tokens
        return [token.text for sentence in split_sentences(text) for _, token in tokens(sentence.text)]

    def tag_sequences(self, word: str) -> set[tuple[str, ...]]:
        """Each reading as its word class and then its other tags, or the glosses of its affixes, without the lemma."""
        found = set()
        for spelling, result in self.results(word):
            if result.gloss is not None:
                reading = self.reading(spelling, result)
                found.add(tuple(filter(None, (reading.part_of_speech, *reading.tags))))
                continue
            tags = self.analyses.read(result.form).tags
            first = next((at for at, tag in enumerate(tags) if tag.role is TagRole.PART_OF_SPEECH), 0)
            found.add(tuple(tag.name for tag in [*tags[first : first + 1], *tags[:first], *tags[first + 1 :]]))
        return found

    def _find_results(self, word: str) -> list[tuple[str, Result]]:
        """Each result, with the first of the word's spellings that gives it."""
        found: dict[tuple[str, str | None], tuple[str, Result]] = {}
        for spelling in self.tokenizer.spellings(word):
            for result in self.tokenizer.answer(spelling):
                found.setdefault(result[:2], (spelling, result))
        results = list(found.values())
        return sorted(results, key=lambda each: self.analyses.rank(each[1])) if len(results) > 1 else results

    def senses(self, spelling: str, result: Result) -> tuple[Reading, ...]:
        """A reading for each meaning, in the lexicon's order, if homonyms have this one analysis. Otherwise none."""
        if (
            result.gloss is not None
            or not self._homonyms
            or self.analyses.read(result.form).lemma not in self._homonyms
        ):
            return ()
        found: dict[str, Reading] = {}
        for path in sorted(self._paths(spelling, result.form, _MOST_SENSES)):
            reading = self._tagged_reading(spelling, result, path)
            meanings = (part.text.strip("-=~.<>\\ ") for part in reading.gloss_parts if not part.is_label)
            found.setdefault(" ".join(filter(None, meanings)), reading)
        return tuple(replace(reading, sense=sense) for sense, reading in found.items()) if len(found) > 1 else ()

    @cached_property
    def _homonyms(self) -> set[str]:
        """The lemmas of stems that are written more than once, with different meanings."""
        if (lexicon := self._lexicon) is None:
            return set()
        found = set()
        numbers_by_sides = values_by_key(zip(map(attrgetter("upper", "lower"), lexicon.entries), count()))
        for (upper, _), numbers in numbers_by_sides.items():
            if len(numbers) > 1 and (lemma := self._split_entry(upper)[0]):
                notes = {lexicon.entries[at].gloss or self._comment_on(lexicon, at, lemma) for at in numbers}
                if len({short_meaning(note, lemma) for note in notes} - {""}) > 1:
                    found.add(lemma)
        return found

    @cached_property
    def _notes_by_word(self) -> dict[tuple[str, str], list[str]]:
        """The meanings that entries give, by word template and lemma."""
        assert self._lexicon
        return values_by_key(
            ((_template_named_by(entry.sublexicon), self._split_entry(entry.upper)[0]), entry.gloss)
            for entry in self._lexicon.entries
            if entry.gloss
        )

    def _first_reading(self, spelling: str, result: Result) -> Reading:
        if result.gloss is None:
            return self._tagged_reading(spelling, result, next(iter(self._paths(spelling, result.form, 1)), []))
        found = self._grammar.derivations(Mode.ANALYZE, spelling).found
        derivation = next((each for each in found if each.accepted and each.result[:2] == result[:2]), None)
        if not (self._lexicon and derivation):
            return self._tagged_reading(spelling, result, [])
        morphs, lemma, word_class = self._glossed_morphs(self._lexicon, derivation)
        tags = tuple(tag.text for morph in morphs for tag in morph.tags if tag.text)
        return Reading(spelling, result, *self._lines_of(morphs, derivation.lower), lemma, word_class, tags)

    def _tagged_reading(self, spelling: str, result: Result, path: EntryPath) -> Reading:
        analysis = self.analyses.read(result.form)
        lemma, tags = analysis.lemma, _glossed_tags(analysis)
        if self._lexicon and (morphs := self._tagged_morphs(self._lexicon, path, analysis)):
            lines = self._lines_of(morphs, self._grammar.cascade.search(LOWER).tokenizer.cut(spelling))
        else:
            lines = lines_of([Morph([], 0, "", tags, meaning=uncut(lemma or spelling), stem=0, form=spelling)])
        return Reading(spelling, result, *lines, lemma, analysis.part_of_speech, tuple([tag.name for tag in tags]))

    def _lines_of(self, morphs: list[Morph], word: Sequence[str]) -> tuple[str, tuple[GlossPart, ...]]:
        lexical = [symbol for morph in morphs for symbol in morph.lower]
        for owner, symbol in zip(self._aligner.owners(lexical, word, partial(owners_of, morphs)), word, strict=True):
            morphs[owner].form += symbol
        return lines_of(settled(morphs))

    def _paths(self, spelling: str, analysis: str, most: int) -> list[EntryPath]:
        """The best paths of one pair. They are searched from the analysis, which leaves the lexicon few choices."""
        if not self._lexicon:
            return []
        cascade = self._grammar.cascade
        down, up = cascade.search(UPPER), cascade.search(LOWER)
        word = up.labels_of(spelling)
        found = down.paths(down.labels_of(analysis), word)
        for labels, _ in () if found else up.outputs(word):  # the analysis is not cut into the symbols that wrote it
            if symbols_to_text(cascade.alphabet.names_of(labels)) == analysis:
                found += down.paths(labels, word) if up.composed else up.paths(word, labels)
        if len(found) > 1:
            found.sort(key=lambda path: (path[1], len(path[0])))
        return [entries_along(cascade.graph, arcs, cascade.alphabet.names) for arcs, _ in found[:most]]

    @cached_property
    def _aligner(self) -> SurfaceAligner:
        return SurfaceAligner(self._grammar.cascade)

    @cached_property
    def _root_sublexicons(self) -> set[str]:
        assert self._lexicon
        return set(SublexiconRoles(self._lexicon).root_sublexicons)

    @cached_property
    def _marks_suffixes(self) -> bool:
        """Whether the grammar's suffixes begin with a boundary symbol, so that letters without one are no suffix."""
        return any(mark in self._grammar.cascade.alphabet.labels for mark in _SUFFIX_MARKS)

    def _glossed_morphs(self, lexicon: Lexicon, derivation: Derivation) -> tuple[list[Morph], str, str]:
        """Returns the morphs of a PC-KIMMO analysis, with the lemma and the last root's sublexicon."""
        morphs, lemma, word_class = [], "", ""
        for at, entry in enumerate(filter(is_morpheme, (lexicon.entries[number] for number in derivation.entries))):
            morph = Morph([*entry.lower], at, entry.sublexicon, is_marked=True)
            if entry.sublexicon in self._root_sublexicons:
                first, *rest = _CLASS_AROUND.sub(r"\1", entry.gloss).replace("`", "").strip("+").split("+")
                spelt = "".join(symbol for symbol in entry.lower if not self._aligner.is_silent(symbol))
                morph.stem, morph.meaning = at, uncut(first or spelt, ".")
                features = entry.features if spelt != morph.meaning else ()  # as `pl` for `mice`
                morph.tags = [Tag("", name) for name in (*rest, *(f for f in features if classify_tag(f).meaning))]
                lemma, word_class = lemma + spelt, entry.sublexicon
            elif entry.gloss:
                morph.tags = [classify_tag(entry.gloss)]
            morphs.append(morph)
        return morphs, lemma, word_class

    def _split_entry(self, upper: tuple[str, ...]) -> tuple[str, list[Tag]]:
        """Returns the letters and the tags of an entry's upper side."""
        pieces = self.analyses.pieces(["x", *(symbol for symbol in upper if symbol and not is_flag(symbol))])
        letters = "".join(piece for piece in pieces if isinstance(piece, str))[1:]
        return letters if letters.strip("#+-<>^") else "", [piece for piece in pieces if not isinstance(piece, str)]

    def _find_entry_parts(self, number: int, upper: tuple[str, ...], lower: tuple[str, ...]) -> _EntryParts:
        assert self._lexicon
        letters, tags = self._split_entry(upper)
        written = list(filter(None, lower))
        slot = self._slot_of(self._lexicon.entry(number).sublexicon)
        flags = [flag for symbol in {*upper, *lower} if len(symbol) > 1 and (flag := _flag_with_value(symbol))]
        ties = [flag for flag in flags if flag.feature.startswith(TIE_FEATURE_PREFIX)]
        values = frozenset([flag[1:] for flag in flags if flag not in ties])
        has_only_flags = not (letters or tags) and all(map(is_flag, written))
        names = tuple([tag.name for tag in tags])
        return _EntryParts(number, letters, tags, written, slot, values, sorted(ties), has_only_flags, names)

    def _tagged_morphs(self, lexicon: Lexicon, path: EntryPath, analysis: Analysis) -> list[Morph]:
        """Makes a morph of each entry. Steps above the lexicon may have changed its tags, and the analysis's count."""
        entries = list(starmap(self._entry_parts, path))
        morphs: list[Morph] = []
        flags = _NO_FLAGS
        ties: dict[str, int] = {}  # for each, the morph that began the written entry
        for origin, entry in enumerate(entries):
            if entry.ties:
                tied = (ties[flag.feature] for flag in entry.ties if flag.operator == "R" and flag.feature in ties)
                origin = next(tied, origin)
                ties |= {flag.feature: origin for flag in entry.ties}
            morph = Morph(entry.lower, origin, entry.slot)
            flags |= entry.flags
            if not entry.has_only_flags:  # which speak for the next entry
                morph.flags, flags = flags, _NO_FLAGS
            morphs.append(morph)
        if not any(morph.lower for morph in morphs):
            return []
        numbers, letters, written_tags, *_ = zip(*entries, strict=True)
        names = tuple([None if isinstance(piece, str) else piece.name for piece in analysis.pieces])
        owners = _owners_of_tags(tuple([entry.tag_names for entry in entries]), names, analysis.glossed)
        for owner, tag in zip(owners, _glossed_tags(analysis), strict=True):
            morphs[owner].tags.append(tag)
        self._find_stems(lexicon, morphs, numbers, letters, written_tags, analysis)
        if has_slots := bool(lexicon.source and lexicon.source.pattern_lines):
            morphs = [part for morph, spelt in zip(morphs, letters, strict=True) for part in _with_copy(morph, spelt)]
        return list(self._cut_at_boundaries(morphs, has_slots=has_slots))

    def _find_stems(
        self,
        lexicon: Lexicon,
        morphs: Sequence[Morph],
        numbers: Sequence[int],
        letters: Sequence[str],
        tags: Sequence[Sequence[Tag]],
        analysis: Analysis,
    ) -> None:
        """A lemma runs up to its tags. In `cas|a<n><pl>` the last entry spells its end, and yet is a suffix."""
        runs: list[list[int]] = []
        is_open = False
        for at, spelt in enumerate(letters):
            if spelt.startswith("# ") and runs:  # the invariable end of one of Apertium's multiwords
                runs[-1].append(at)
            elif spelt:
                if not is_open or spelt[0] in "#+^":
                    runs.append([])
                runs[-1].append(at)
                is_open = not spelt.endswith("#")
            if any(tag.role is not TagRole.INFLECTION or spelt for tag in tags[at]) or "#" in morphs[at].lower[-1:]:
                is_open = False
        if not runs and analysis.lemma:
            longest = max(range(len(morphs)), key=lambda at: len(morphs[at].lower))
            morphs[longest].stem, morphs[longest].meaning = 0, uncut(analysis.lemma)
        for stem, run in enumerate(runs):
            entries = [lexicon.entries[numbers[at]] for at in run]
            spelt = "".join(letters[at] for at in run)
            lemma = (
                analysis.lemma
                if len(runs) == 1 and "+" not in spelt[1:] and "<" not in analysis.lemma and analysis.lemma
                else spelt
            )
            notes = (
                entry.gloss or self._comment_on(lexicon, numbers[at], letters[at])
                for entry, at in zip(entries, run, strict=True)
            )
            meaning = next(filter(None, (short_meaning(note, lemma) for note in notes)), "")
            if not meaning and tags[run[0]] and lexicon.glossed_slots:  # an irregular form, which is written whole
                own = self._notes_by_word.get((_template_named_by(entries[0].sublexicon), lemma), ())
                senses = {short_meaning(note, lemma) for note in own}
                meaning = senses.pop() if len(senses) == 1 else ""
            lemma = _AFFIX_MARKS.sub("", lemma)
            meaning = meaning or uncut(lemma.strip("#+").replace("#", "").replace("+", "."))
            for place, at in enumerate(run):
                is_ending = any(entry.lemma for entry in entries[:place]) or 2 * len(letters[at]) <= len(spelt)
                if not (place and morphs[at].tags and is_ending):
                    morphs[at].stem, morphs[at].meaning = stem, meaning
            follows_compound = any(tag.role is TagRole.COMPOUND for own in tags[: run[0] + 1] for tag in own)
            morphs[run[0]].is_clitic = stem > 0 and spelt[0] == "+" and not follows_compound

    def _read_comment(self, lexicon: Lexicon, number: int, letters: str) -> str:
        """Apertium's lexicons give a meaning in quotation marks, in a comment after the entry."""
        span = lexicon.span_of(number)
        line = "".join(self._lines(span.path)[span.line - 1 : span.line])
        match = _QUOTED_COMMENT.search(line)
        return match[1] if match and letters in line.replace("%", "") else ""  # the file may have changed since

    def _read_lines(self, path: Path) -> list[str]:
        if origin := self._grammar.origin:
            with contextlib.suppress(GrammarError):
                sources = origin.sources  # not read through itself, since it records what the grammar was made from
                return Sources(sources.buffers, sources.encoding, sources.limits, sources.access).read(path).split("\n")
        return []

    def _cut_at_boundaries(self, morphs: Sequence[Morph], *, has_slots: bool) -> Iterator[Morph]:
        """An entry with tags can hold both the end of the stem and, after a boundary symbol, a suffix."""
        is_silent = self._aligner.is_silent
        is_after_stem = is_after_mark = False
        for at, morph in enumerate(morphs):
            spoken = [place for place, symbol in enumerate(morph.lower) if not is_silent(symbol) and symbol != "-"]
            marks = [place for place, symbol in enumerate(morph.lower) if is_boundary(symbol)]
            inner = [place for place in marks if spoken and spoken[0] < place < spoken[-1]]
            inner = [place for place in inner if morph.lower[place] in _SUFFIX_MARKS]
            is_after_stem = is_after_stem or not morph.is_affix
            if inner and morph.tags and is_after_stem and marks[0] > spoken[0]:
                yield Morph(morph.lower[: inner[0]], -2 - at, "", meaning=morph.meaning, stem=morph.stem)
                morph.lower, morph.stem, morph.meaning, is_after_mark = morph.lower[inner[0] :], None, "", True
            morph.is_in_slot = has_slots
            if is_after_stem:
                begins_with_mark = bool(marks) and (not spoken or marks[0] < spoken[0])
                morph.is_marked = begins_with_mark or is_after_mark or has_slots
            else:
                morph.is_marked = bool(marks) or has_slots
            is_after_mark = bool(marks and (not spoken or marks[-1] > spoken[-1])) or (is_after_mark and not spoken)
            if morph.is_affix and not morph.is_marked and not self._marks_suffixes and spoken:
                morph.is_marked, morph.slot = True, ""
            yield morph


def _slot_named_by(sublexicon: str) -> str:
    match = _LAST_WORD.search(written_name(sublexicon))
    return match[0] if match else ""


def _template_named_by(sublexicon: str) -> str:
    return _LAST_WORD.sub("", written_name(sublexicon))


def _with_copy(morph: Morph, letters: str) -> list[Morph]:
    """lexd makes one entry of a stem and a copy of its beginning that stands just before it."""
    places = [at for at, symbol in enumerate(morph.lower) if not (is_flag(symbol) or is_boundary(symbol))]
    written, size = "".join(morph.lower[at] for at in places), len(places) - len(letters)
    if morph.is_affix or size < 2 or written[size:] != letters or not letters.startswith(written[:size].rstrip("-")):
        return [morph]
    copy = Morph(morph.lower[: places[size]], -1, "", is_copy=True)
    morph.lower = morph.lower[places[size] :]
    return [copy, morph]


def _glossed_tags(analysis: Analysis) -> list[Tag]:
    return [piece for at in analysis.glossed if not isinstance(piece := analysis.pieces[at], str)]


@lru_cache(maxsize=1 << 14)
def _owners_of_tags(
    written: tuple[tuple[str, ...], ...], names: tuple[str | None, ...], glossed: tuple[int, ...]
) -> list[int]:
    """Each glossed tag goes to the entry that has it, or else to one whose tag a step has renamed, or to a neighbour.

    `written` has the names of each entry's tags, and `names` those of the analysis's pieces.
    """
    left = [(name, at) for at, own in enumerate(written) for name in own]
    owners: dict[int, int] = {}
    for place, name in enumerate(names):
        if found := next((each for each in left if each[0] == name), None):
            left.remove(found)
            owners[place] = found[1]

    def neighbour(place: int) -> int:
        earlier = max((at for before, at in owners.items() if before < place), default=None)
        renamed = (at for _, at in left if earlier is None or at >= earlier)
        return next(renamed, len(written) - 1 if earlier is None else earlier)

    return [owners[place] if place in owners else neighbour(place) for place in glossed]


@cache
def _flag_with_value(symbol: str) -> Flag | None:
    """The flag, if the symbol is one that sets or requires a value."""
    flag = parse_flag(symbol)
    return flag if flag and flag.value and flag.operator in "PUR" and not is_branch_marker(symbol) else None
