"""What the words in a lexicon suggest for a new one: its likely classes, and its likely stem in each."""

import bisect
import copy
import difflib
import itertools
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Container, Iterator, Sequence
from functools import cache, cached_property
from typing import NamedTuple

from lexide.engine.base.edits import shared_start_length
from lexide.engine.base.grouping import first_by_key, values_by_key
from lexide.engine.base.vowels import base_letter, is_vowel
from lexide.engine.model.lexicon import END, Lexicon
from lexide.engine.model.rules import ParallelRules
from lexide.engine.model.symbols import is_flag
from lexide.engine.runtime.alphabet import LOWER
from lexide.engine.runtime.grammar import Grammar
from lexide.engine.services.authoring import edit_pattern
from lexide.engine.services.authoring.edit_pattern import common_suffix_length
from lexide.engine.services.authoring.inflection_classes import InflectionClassKey, stem_index_of
from lexide.engine.services.authoring.lexicon.part_of_speech_labels import part_of_speech_of
from lexide.engine.services.paradigms.sublexicon_roles import SublexiconRoles

_LAST_CHARACTER = chr(0x10FFFF)
_PREFIXED_SAMPLES = 20
_PREFIX_WEIGHT = 10.0
"""How much likelier a class is for a lemma that has its prefix, and less likely for one that lacks it."""
_SMOOTHING = 2.0
"""The weight, in words, of the estimate from a shorter ending, against the words that share a longer one."""
_VOTE_PER_LETTER = 3.0  # each final letter that a model shares with the new word multiplies its vote by this
_GUESSED_CHANGE = 0.3
"""The share of its vote that a model keeps for a change that reaches beyond the ending shared with the new word."""
_INAPPLICABLE = 0.3  # what is left of a model's vote for each of its stems whose change does not fit the lemma
_MARKED_SAMPLES, _MOST_MARKED, _MOST_RESPELLINGS = 20, 500, 12


class StemClass(NamedTuple):
    """A class as a user chooses it: where its stems are listed, and what follows them."""

    sublexicon: str
    continuation: str


class ClassMember(NamedTuple):
    reversed_key: str  # see `_ending_of`
    number: int
    key: InflectionClassKey

    @property
    def lemma(self) -> str:
        return self.reversed_key[2:][::-1]


class _Model(NamedTuple):
    """A word in the lexicon whose stem shows how to make that of a new word."""

    lemma: str
    stem: list[str]
    blocks: list[difflib.Match]  # the letters that the two share
    change: edit_pattern.EditPattern


class AnalogyModel:
    """The stems of each class, sorted by their endings. `analogy_model_of` keeps one for each grammar."""

    def __init__(self, grammar: Grammar, lexicon: Lexicon | None = None) -> None:
        self.stems = stems = stem_index_of(grammar, lexicon)
        self.lexicon = stems.lexicon
        marks = _silent_marks(grammar) if self.lexicon.analysis_side == LOWER else {}
        self.members: dict[StemClass, list[ClassMember]] = defaultdict(list)
        self._usual: dict[StemClass, InflectionClassKey] = {}
        for key, numbers in sorted(stems.members.items(), key=lambda item: -len(item[1])):
            stem_class = StemClass(key.sublexicon, key.continuation)
            self._usual.setdefault(stem_class, key)
            endings = (_ending_of(stems.name(number).translate(marks)) for number in numbers)
            self.members[stem_class] += map(ClassMember, endings, numbers, itertools.repeat(key))
        self.sizes = Counter[str]()
        for stem_class, members in self.members.items():
            members.sort()
            self.sizes[stem_class.sublexicon] += len(members)
        for continuation in self._unused_classes():
            self.members[StemClass(self.sublexicon_for(continuation), continuation)] = []
        if self.lexicon.source:  # there, a lexicon that is still empty has a class of its own
            for name in (name for name in self.stem_sublexicons if not self.sizes[name]):
                own = (
                    each
                    for each, span in self.lexicon.class_spans.items()
                    if span == self.lexicon.sublexicons.get(name)
                )
                self.members.update((StemClass(name, each), []) for each in own)
        self.members = dict(self.members)
        self._model = cache(self._analyse_model)

    @cached_property
    def keys(self) -> list[InflectionClassKey]:
        """Those of the stems, and one for each class that has none yet."""
        return [*self.stems.members, *(InflectionClassKey(*each) for each, own in self.members.items() if not own)]

    def restricted_to(self, keys: Container[InflectionClassKey]) -> "AnalogyModel":
        """The same model, as if the lexicon had only these classes."""
        model = copy.copy(self)
        model.keys = [key for key in self.keys if key in keys]
        by_size = sorted(model.keys, key=lambda key: -len(self.stems.members.get(key, ())))
        model._usual = first_by_key((StemClass(key.sublexicon, key.continuation), key) for key in by_size)
        model.members = {each: [one for one in self.members[each] if one.key in keys] for each in model._usual}
        return model

    def usual_key(self, stem_class: StemClass) -> InflectionClassKey:
        return self._usual.get(stem_class) or InflectionClassKey(*stem_class)

    def class_probabilities(self, lemma: str, among: Sequence[StemClass] = ()) -> dict[StemClass, float]:
        """Estimates each class's probability from the lemma's ending, by successive abstraction over its length."""
        ending = _ending_of(lemma)
        total = sum(self.sizes.values()) + len(self.members)
        counts = dict.fromkeys(filter(self.members.__contains__, among) if among else self.members, 0)
        classes, shares, rest = list(counts), dict[StemClass, float](), 1.0
        levels = []
        for length in range(1, len(ending) + 1):
            found = {each: _count(self.members[each], ending[:length]) for each in counts}
            if not (counts := {each: count for each, count in found.items() if count}):
                break
            levels.append(counts)
        for counts in reversed(levels):  # each ending leaves the rest of its weight to the next shorter one
            whole = sum(counts.values()) + _SMOOTHING
            for each, count in counts.items():
                shares[each] = shares.get(each, 0) + rest * count / whole
            rest *= _SMOOTHING / whole
        estimates = {each: shares.get(each, 0) + rest * (len(self.members[each]) + 1) / total for each in classes}
        if not self.lexicon.lemma_parts:
            for each, prefixes in self._citation_prefixes.items():
                if each in estimates:
                    estimates[each] *= _PREFIX_WEIGHT if lemma.startswith(prefixes) else 1 / _PREFIX_WEIGHT
            return estimates
        fitting = (each for each in estimates if self.stems.upper_of(self.usual_key(each), lemma) is not None)
        return {each: estimates[each] * self._initial_share(each.sublexicon, lemma) for each in fitting}

    def _initial_share(self, sublexicon: str, lemma: str) -> float:
        """Where a paradigm spells the first letter, as for a mutation, that letter tells a word's sublexicon."""
        return (self._initials[sublexicon, lemma[:1]] + 1) / (self.sizes[sublexicon] + _SMOOTHING)

    @cached_property
    def _citation_prefixes(self) -> dict[StemClass, tuple[str, ...]]:
        """For each class whose lemmas mostly have letters before the stem, as `kitabu:tabu` has, those letters."""

        def prefix_of(member: ClassMember) -> str:
            stem = "".join(each for each in self.stems.entries[member.number].lower if len(each) == 1)
            return member.lemma[: max(0, member.lemma.find(stem[:3]))].lstrip("-")

        found = {}
        for stem_class, members in self.members.items():
            prefixes = list(map(prefix_of, members[:: 1 + len(members) // _PREFIXED_SAMPLES]))
            if 2 * sum(map(bool, prefixes)) > len(prefixes):
                found[stem_class] = tuple(filter(None, set(prefixes)))
        return found

    @cached_property
    def _initials(self) -> Counter[tuple[str, str]]:
        members = self.members.items()
        return Counter((each.sublexicon, member.reversed_key[-1]) for each, own in members for member in own)

    def stem_candidates(
        self, stem_class: StemClass, lemma: str, models: Sequence[ClassMember]
    ) -> dict[tuple[InflectionClassKey, str], float]:
        """Returns the stems that the lemma might have in a class, each with its share of the models' votes.

        There are none if the class's lemmas all have an ending or a beginning that this one lacks.
        """
        usual = self.usual_key(stem_class)
        if (plain := self.stems.upper_of(usual, lemma)) is None:
            return {}
        votes: dict[tuple[InflectionClassKey, str], float] = defaultdict(float, {(usual, plain): _GUESSED_CHANGE})
        for member in models:
            for stem, vote in self.stems_like(member, lemma):
                votes[usual, stem] += vote
                if member.key != usual and self.stems.upper_of(member.key, lemma) is not None:
                    votes[member.key, stem] += vote * _GUESSED_CHANGE
        total = sum(votes.values())
        return {candidate: vote / total for candidate, vote in votes.items()}

    def stems_like(self, member: ClassMember, lemma: str) -> Iterator[tuple[str, float]]:
        """Yields the stems that are to the lemma as the member's is to its own, with their votes."""
        return _by_analogy(lemma, self._model(member.number))

    def likeness(self, member: ClassMember, lemma: str) -> float:
        """The member's vote, which grows with the ending that the two lemmas share."""
        return _vote(common_suffix_length(lemma, member.lemma))

    def applicability(self, members: Sequence[ClassMember], lemma: str) -> float:
        """Less than 1 if the lemma lacks letters that a model word changes to make these stems."""
        changes = [self._model(each.number).change for each in members]
        return _INAPPLICABLE ** sum(not (change.apply(lemma) or change.apply_from_start(lemma)) for change in changes)

    @cached_property
    def respellings(self) -> list[tuple[str, str]]:
        """The commonest archiphonemes and triggers in stems, each after the letters that its lemma has there."""
        numbers = (each.number for own in self.members.values() for each in own[:: 1 + len(own) // _MARKED_SAMPLES])
        marked = (at for at in numbers if any(map(_is_marker, self.stems.entries[at].lower)))
        changes = (change for at in itertools.islice(marked, _MOST_MARKED) for change in self._model(at).change.changes)
        found = Counter((old, new) for old, new in changes if len(old) <= 2 and any(map(_is_marker, new)))
        return [change for change, _ in found.most_common(_MOST_RESPELLINGS)]

    def samples(self, stem_class: StemClass, lemma: str, most: int) -> tuple[str, ...]:
        """Returns the words of a class that end most like the lemma."""
        return tuple(dict.fromkeys(self.stems.lemma(each.number) for each in self.nearest(stem_class, lemma, most)))

    @cached_property
    def stem_sublexicons(self) -> list[str]:
        """The sublexicons that hold stems, the largest first, and the empty ones that could. There is at least one."""
        lexicon = self.lexicon
        filled = {entry.sublexicon for entry in self.stems.non_stem_entries}
        empty_entries = filter(lexicon.is_link, self.stems.non_stem_entries)
        links = values_by_key(
            (each.sublexicon, to) for each in empty_entries for to in lexicon.targets(each.continuation)
        )
        reached = list(lexicon.targets(lexicon.root))
        for name in reached:
            reached += links.pop(name, ())
        empty = [name for name in reached if name != END and name not in filled]
        return list(dict.fromkeys([*(name for name, _ in self.sizes.most_common()), *empty])) or [lexicon.root]

    @cached_property
    def sublexicons(self) -> SublexiconRoles:
        return SublexiconRoles(self.lexicon)

    def _unused_classes(self) -> list[str]:
        """Returns the continuations to affixes that no entry uses yet, as after the class editor has written one."""
        lexicon = self.lexicon
        used = {entry.continuation for entry in lexicon.entries}
        affixes = {entry.sublexicon for entry in self.stems.non_stem_entries} - {lexicon.root, *self.sizes}
        names = lexicon.class_spans or lexicon.sublexicons
        return [name for name in names if name not in used and affixes.intersection(lexicon.targets(name))]

    def sublexicon_for(self, continuation: str) -> str:
        """Puts an unused class beside the stems of the largest class whose affixes begin with the same tag.

        If there is none, it takes a sublexicon that is named after its part of speech, or else the largest.
        """
        own = self._first_tags.get(continuation)
        alike = (each for each in self._usual if own and self._first_tags.get(each.continuation) == own)
        kind = part_of_speech_of(own or "").kind or part_of_speech_of(continuation).kind
        named = (name for name in self.stem_sublexicons if kind and part_of_speech_of(name).kind == kind)
        return next(itertools.chain((each.sublexicon for each in alike), named, self.stem_sublexicons))

    @cached_property
    def _first_tags(self) -> dict[str, str]:
        return {entry.sublexicon: entry.upper[0] for entry in reversed(self.stems.non_stem_entries) if entry.upper}

    def nearest(self, stem_class: StemClass, lemma: str, most: int) -> list[ClassMember]:
        members, ending = self.members.get(stem_class, []), _ending_of(lemma)
        at = bisect.bisect(members, (ending,))
        around = members[max(0, at - most) : at + most]
        return sorted(around, key=lambda each: -common_suffix_length(ending[::-1], each.reversed_key[::-1]))[:most]

    def _analyse_model(self, number: int) -> _Model:
        lemma = self.stems.lemma(number)
        symbols = [symbol for symbol in self.stems.entries[number].lower if symbol and not is_flag(symbol)]
        stem = edit_pattern.split_letters(symbols)
        return _Model(
            lemma, stem, edit_pattern.shared_runs(lemma, stem), edit_pattern.learn_edit_pattern(lemma, symbols)
        )


def analogy_model_of(grammar: Grammar, lexicon: Lexicon | None = None) -> AnalogyModel:
    stems = stem_index_of(grammar, lexicon)
    return grammar.memo.get(("analogies", stems), lambda: AnalogyModel(grammar, stems.lexicon))


def _by_analogy(lemma: str, model: _Model) -> Iterator[tuple[str, float]]:
    """Yields stems with votes: by making the model's changes, and by taking its stem for the shared ending."""
    shared_ending = common_suffix_length(lemma, model.lemma)
    vote = _vote(shared_ending)
    if stem := model.change.apply(lemma):
        yield stem, vote if shared_ending >= model.change.suffix_length else vote * _GUESSED_CHANGE
    if stem := model.change.apply_from_start(lemma):
        is_shared = shared_start_length(lemma, model.lemma) >= model.change.prefix_length
        yield stem, vote if is_shared else vote * _GUESSED_CHANGE / 2
    cut, kept = len(model.lemma) - shared_ending, lemma[: len(lemma) - shared_ending]
    places = {there + cut - here for here, there, size in model.blocks if here <= cut <= here + size}
    old, new = model.change.changes[0]
    changes_start = bool(old or new) and kept.startswith(old) and len(old) < cut
    beginnings = [(new + kept[len(old) :], 1), (kept, _GUESSED_CHANGE)] if changes_start else [(kept, 1)]
    for place, (beginning, share) in itertools.product(places, beginnings):
        if stem := beginning + "".join(model.stem[place:]):
            yield stem, share * vote / len(places)


def _vote(shared_ending: int) -> float:
    return float(_VOTE_PER_LETTER ** min(shared_ending, edit_pattern.LONGEST_WORD))


def _is_marker(symbol: str) -> bool:
    """Whether a symbol of a stem is only for the rules, as `{K}` and `^WG` are."""
    return symbol[:1] in ("{", "^")


def _ending_of(lemma: str) -> str:
    """Reverses a lemma, after a mark for an initial capital and one for a final vowel, which say more than a letter."""
    return ("A" if lemma[:1].isupper() else "a") + _sound_of(lemma[-1:]) + lemma[::-1]


@cache
def _sound_of(letter: str) -> str:
    """An accent that is written apart usually stands on a vowel."""
    is_vocalic = not letter or is_vowel(letter) or base_letter(letter) == "y" or unicodedata.category(letter) == "Mn"
    return "V" if is_vocalic else "C"


def _count(members: list[ClassMember], ending: str) -> int:
    return bisect.bisect(members, (ending + _LAST_CHARACTER,)) - bisect.bisect(members, (ending,))


def _silent_marks(grammar: Grammar) -> dict[int, None]:
    """Returns a table for `str.translate` that drops the marks that are never written, such as that for stress."""
    pairs = [pair for stage in grammar.stages if isinstance(stage, ParallelRules) for pair in stage.pairs]
    marks = {pair.upper for pair in pairs} - {pair.upper for pair in pairs if pair.lower == pair.upper}
    return {ord(mark): None for mark in marks if len(mark) == 1 and not mark.isalpha()}
