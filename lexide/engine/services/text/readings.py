"""The readings of a word: each analysis with its morphs and glosses."""

import contextlib
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, cached_property, partial
from itertools import count, groupby
from operator import attrgetter
from pathlib import Path

from lexide.engine.base.diagnostics import GrammarError
from lexide.engine.base.grouping import values_by_key
from lexide.engine.base.sources import Sources
from lexide.engine.model.answers import Result
from lexide.engine.model.cases import Mode
from lexide.engine.model.joints import is_branch_marker
from lexide.engine.model.lexicon import Lexicon, is_morpheme
from lexide.engine.model.slots import TIE_FEATURE_PREFIX, written_name
from lexide.engine.model.symbols import Flag, is_flag, parse_flag
from lexide.engine.runtime.alphabet import LOWER
from lexide.engine.runtime.grammar import Grammar
from lexide.engine.runtime.lookup.derivations import Derivation
from lexide.engine.runtime.lookup.plain import PlainLookup
from lexide.engine.services.paradigms.sublexicon_roles import SublexiconRoles
from lexide.engine.services.paradigms.tags import Tag, TagRole, classify_tag
from lexide.engine.services.text.analyses import Analysis, AnalysisReader
from lexide.engine.services.text.labels import short_meaning, uncut
from lexide.engine.services.text.model import Reading
from lexide.engine.services.text.morphs import Morph, lines_of, owners_of, settled
from lexide.engine.services.text.sentences import split_sentences
from lexide.engine.services.text.surface_alignment import SurfaceAligner, is_boundary
from lexide.engine.services.text.tokenizer import TextTokenizer

NO_CUTS = "This grammar is a finished network with no lexicon, so its words are glossed whole and not cut into morphs."

_MOST_SENSES = 12
_SUFFIX_MARKS = (">", "»", ">>")
_AFFIX_MARKS = re.compile(r"^\^[^\w(]*(?=.)")  # as in `^@~fyug`
_LAST_WORD = re.compile(r"[A-Z]?[a-z]+$|[A-Z]+$")
_QUOTED_COMMENT = re.compile(r';\s*!+\s*"([^"]+)"')
_CLASS_AROUND = re.compile(r"\w+\((.+)\)")  # as in `N(cat)`


def word_reader_of(grammar: Grammar) -> "WordReader":
    """Returns the one reader of the grammar's analyser, which remembers each word."""
    analyser = grammar.for_mode(Mode.ANALYZE)
    if analyser.projection and analyser.projection.side == LOWER:
        analyser = analyser.unprojected
    return grammar.memo.get(("word reader", analyser), lambda: WordReader(analyser))


class WordReader:
    def __init__(self, grammar: Grammar) -> None:
        self._grammar, self._lexicon = grammar, grammar.lexicon
        self.tokenizer = TextTokenizer(grammar.lookups)
        letters = self._lexicon.letters if self._lexicon else frozenset()
        self.analyses = AnalysisReader(grammar.cascade.alphabet.symbols, letters)
        self.results = cache(self._find_results)
        self.senses = cache(self._find_senses)
        self.reading = cache(self._first_reading)
        self._lines = cache(self._read_lines)
        self._entry_pieces = cache(self._split_entry)

    @property
    def notice(self) -> str:
        return "" if self._lexicon else NO_CUTS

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

    def _find_senses(self, spelling: str, result: Result) -> tuple[Reading, ...]:
        """A reading for each meaning, in the lexicon's order, if homonyms have this one analysis. Otherwise none."""
        if (
            result.gloss is not None
            or not self._homonyms
            or self.analyses.read(result.form).lemma not in self._homonyms
        ):
            return ()
        found: dict[str, Reading] = {}
        for derivation in sorted(self._derivations(spelling, result, _MOST_SENSES), key=attrgetter("entries")):
            reading = self._make_reading(spelling, result, derivation)
            meanings = (part.text.strip("-=~.<>\\") for part in reading.gloss_parts if not part.is_label)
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
            if len(numbers) > 1 and (lemma := self._entry_pieces(upper)[0]):
                notes = {lexicon.entries[at].gloss or self._comment_on(lexicon, at, lemma) for at in numbers}
                if len({short_meaning(note, lemma) for note in notes} - {""}) > 1:
                    found.add(lemma)
        return found

    def _first_reading(self, spelling: str, result: Result) -> Reading:
        return self._make_reading(spelling, result, next(self._derivations(spelling, result, 1), None))

    def _make_reading(self, spelling: str, result: Result, derivation: Derivation | None) -> Reading:
        if self._lexicon and derivation and result.gloss is not None:
            morphs, lemma, word_class = self._glossed_morphs(self._lexicon, derivation)
            tags = tuple(tag.text for morph in morphs for tag in morph.tags if tag.text)
        else:
            analysis = self.analyses.read(result.form)
            lemma, word_class = analysis.lemma, analysis.part_of_speech
            tags = tuple(tag.name for tag in _glossed_tags(analysis))
            morphs = self._tagged_morphs(self._lexicon, derivation, analysis) if self._lexicon and derivation else []
            if not morphs:
                whole = Morph(
                    [], 0, "", _glossed_tags(analysis), meaning=uncut(lemma or spelling), stem=0, form=spelling
                )
                return Reading(spelling, result, *lines_of([whole]), lemma, word_class, tags)
        assert derivation
        lexical = [symbol for morph in morphs for symbol in morph.lower]
        owners = self._aligner.owners(lexical, derivation.lower, partial(owners_of, morphs))
        for owner, symbol in zip(owners, derivation.lower, strict=True):
            morphs[owner].form += symbol
        return Reading(spelling, result, *lines_of(settled(morphs)), lemma, word_class, tags)

    def _derivations(self, spelling: str, result: Result, most: int) -> Iterator[Derivation]:
        grammar = self._grammar
        if not self._lexicon:
            return iter(())
        if isinstance(grammar.lookups, PlainLookup):
            found = grammar.lookups.derivations(Mode.ANALYZE, spelling, grammar.cascade, most, result.form).found
        else:
            found = grammar.derivations(Mode.ANALYZE, spelling).found
        return (each for each in found if each.accepted and each.result[:2] == result[:2])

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

    def _tagged_morphs(self, lexicon: Lexicon, derivation: Derivation, analysis: Analysis) -> list[Morph]:
        """Makes a morph of each entry. Steps above the lexicon may have changed its tags, and the analysis's count."""
        morphs: list[Morph] = []
        letters: list[str] = []
        written_tags: list[list[Tag]] = []
        numbers = []
        flags: set[tuple[str, str]] = set()
        ties: dict[str, int] = {}  # for each, the morph that began the written entry
        for number, group in groupby(derivation.path, attrgetter("entry")):
            arcs = list(group)
            if number is None:
                continue
            spelt, tags = self._entry_pieces(tuple(arc.upper for arc in arcs))
            lower = [arc.lower for arc in arcs if arc.lower]
            own = [flag for arc in arcs for side in arc[:2] if len(side) > 1 and (flag := _flag_with_value(side))]
            flags |= {flag[1:] for flag in own if not flag.feature.startswith(TIE_FEATURE_PREFIX)}
            tied = (ties[flag.feature] for flag in own if flag.operator == "R" and flag.feature in ties)
            origin = next(tied, len(morphs))
            ties |= {flag.feature: origin for flag in own if flag.feature.startswith(TIE_FEATURE_PREFIX)}
            slot = _LAST_WORD.search(written_name(lexicon.entries[number].sublexicon))
            morph = Morph(lower, origin, slot[0] if slot else "")
            if spelt or tags or not all(map(is_flag, lower)):  # an entry of flags alone speaks for the next
                morph.flags, flags = flags, set()
            morphs.append(morph)
            letters.append(spelt)
            written_tags.append(tags)
            numbers.append(number)
        if not any(morph.lower for morph in morphs):
            return []
        _give_tags(morphs, written_tags, analysis)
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
            lemma = _AFFIX_MARKS.sub("", lemma)
            meaning = meaning or uncut(lemma.strip("#+").replace("#", "").replace("+", "."))
            for place, at in enumerate(run):
                is_ending = any(entry.lemma for entry in entries[:place]) or 2 * len(letters[at]) <= len(spelt)
                if not (place and morphs[at].tags and is_ending):
                    morphs[at].stem, morphs[at].meaning = stem, meaning
            follows_compound = any(tag.role is TagRole.COMPOUND for own in tags[: run[0] + 1] for tag in own)
            morphs[run[0]].is_clitic = stem > 0 and spelt[0] == "+" and not follows_compound

    def _comment_on(self, lexicon: Lexicon, number: int, letters: str) -> str:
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


def _give_tags(morphs: Sequence[Morph], written: Sequence[Sequence[Tag]], analysis: Analysis) -> None:
    """Each tag goes to the entry that has it, or else to one whose tag a step has renamed, or with its neighbour."""
    left = [(tag, at) for at, tags in enumerate(written) for tag in tags]
    owners: dict[int, int] = {}
    for place, piece in enumerate(analysis.pieces):
        name = None if isinstance(piece, str) else piece.name
        if found := next((each for each in left if each[0].name == name), None):
            left.remove(found)
            owners[place] = found[1]
    for place in analysis.glossed:
        earlier = max((at for before, at in owners.items() if before < place), default=None)
        renamed = (at for _, at in left if earlier is None or at >= earlier)
        owner = owners[place] if place in owners else next(renamed, len(morphs) - 1 if earlier is None else earlier)
        if not isinstance(tag := analysis.pieces[place], str):
            morphs[owner].tags.append(tag)


@cache
def _flag_with_value(symbol: str) -> Flag | None:
    """The flag, if the symbol is one that sets or requires a value."""
    flag = parse_flag(symbol)
    return flag if flag and flag.value and flag.operator in "PUR" and not is_branch_marker(symbol) else None
