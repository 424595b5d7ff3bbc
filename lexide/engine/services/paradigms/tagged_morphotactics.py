"""The morphotactics of a grammar whose analyses are strings of letters and tags.

It walks the upper side of the cascade, which is determinised only as far as it is walked.
"""

import re
from collections import Counter, deque
from collections.abc import Hashable, Iterator, Sequence
from functools import cache, cached_property, lru_cache
from itertools import islice
from typing import NamedTuple

from lexide.engine.model.answers import Answer
from lexide.engine.model.cases import Mode
from lexide.engine.model.reachability import reachable_from
from lexide.engine.runtime.alphabet import UPPER
from lexide.engine.runtime.grammar import Grammar
from lexide.engine.runtime.oriented_stages import compose_lazily
from lexide.engine.services.paradigms.model import Lemma
from lexide.engine.services.paradigms.morphotactics import Morphotactics, MorphotacticStep
from lexide.engine.services.paradigms.spelt_prefixes import JOINERS, prefix_spellings, prefix_step
from lexide.engine.services.paradigms.tag_conventions import AMBIGUOUS_CLASS_TAGS, MORPHEME_BOUNDARY
from lexide.engine.services.paradigms.tags import (
    Tag,
    TagRole,
    as_inflection,
    classify_tag,
    is_ignored_tag,
    is_tag,
    split_tag,
)
from lexide.engine.services.paradigms.upper_side_kernel import UpperSideAutomaton

SubsetState = tuple[int, ...]
"""A state of the determinised upper side. The empty one is dead."""
_Reading = tuple[str, SubsetState]
"""Some text, and the state after it."""

_OPENERS, _CLOSERS = "+<[", ">]"  # of a tag that is spelt out letter by letter
_BRACKETS = "<["
_MAX_LETTER_STATES = 1000  # letters that branch more than this after a tag are another stem, and are not followed
_MAX_COMPLETION_STATES = 3000
_MAX_STEM_READINGS = 12
_MAX_PREFIX_ENDINGS = 12  # for one spelling; more are the inflection of a word that begins a compound
_MAX_PREFIXES = 600  # among more, as where any letters and a hyphen can begin a word, none is an inflection
_CACHED_FOR_LEMMAS = 1 << 13
_MAX_STATES_BEFORE_STEM = 200
_MAX_TAGS_ON_PREFIX = 7
# More unknown tags than these at one state, such as preverbs, are a word list and not a dimension.
_MAX_TAGS_WITH_PREFIX, _MAX_TAGS_IN_SLOT = 12, 40


class _ExpandedState(NamedTuple):
    is_final: bool
    targets: dict[str, SubsetState]


class _PrefixEnding(NamedTuple):
    """What follows the letters of a prefix. `is_word` says that it can also stand alone."""

    tags: tuple[Tag, ...]
    joiner: str
    target: SubsetState
    is_word: bool


class TaggedMorphotactics(Morphotactics):
    mode = Mode.GENERATE
    separator = ""

    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        cascade = grammar.cascade
        self._names = cascade.alphabet.names
        flags = cascade.alphabet.new_flags()
        stages_above = [link.lazy_transducer(cascade.alphabet, flags, UPPER) for link in cascade.links[UPPER]]
        above = compose_lazily(stages_above, flags)
        self._upper_side = UpperSideAutomaton(cascade.graph, above, flags, grammar.limits.search_states)
        self.start: SubsetState = self._upper_side.start
        openers = Counter(name[0] for name in self._names if is_tag(name))
        self._plus_joins_words = openers["<"] > openers["+"]  # as in Apertium
        self._spells_affixes = openers["["] > openers["+"] + openers["<"]  # as in `wasi[NRoot]kuna[Pl]`
        self._expanded = cache(self._expand)
        self._tags = cache(self._find_tags)
        self._steps = cache(self._find_steps)
        self._prefixes = cache(self._find_prefixes)
        self._prefix_endings = cache(self._find_prefix_endings)
        self._prefixes_of_lemma = lru_cache(_CACHED_FOR_LEMMAS)(self._find_prefixes_of_lemma)
        self._leads_to_lemma = lru_cache(_CACHED_FOR_LEMMAS)(self._find_lemma_after)
        self._tokenize = cache(lambda text: cascade.alphabet.names_of(cascade.search(UPPER).labels_of(text)))

    def affixes(self, state: Hashable, before_stem: bool) -> Sequence[MorphotacticStep]:
        return self._steps(state, before_stem)

    def stems(self, state: Hashable, lemma: Lemma) -> Sequence[MorphotacticStep]:
        """Allows boundary tags such as `<~>` within the lemma, and `]` after it, as in `[WORD_ID=talo]`."""
        assert isinstance(state, tuple)
        readings = [("", state)]
        for symbol in self._tokenize(lemma.name):
            if not readings:
                break
            readings += [(text + tag, to) for text, at in readings if text for tag, to in self._ignored_tags(at)]
            readings = self._extended(readings, symbol)[:_MAX_STEM_READINGS]
        readings += self._extended(readings, "]")
        return [MorphotacticStep(Tag(text, lemma.name, TagRole.STEM), target) for text, target in readings]

    def spelt_prefixes(self, state: Hashable, lemma: Lemma) -> Sequence[MorphotacticStep]:
        return self._prefixes_of_lemma(state, lemma)

    def is_final(self, state: Hashable) -> bool:
        return self._expanded(state).is_final

    def words(self, path: Sequence[MorphotacticStep]) -> Answer:
        return self._grammar.lookup(self.mode, self.text_of(path))

    def completions(self, beginning: str) -> Iterator[str]:
        """Yields lemmas with this beginning, shortest first. It serves a grammar that has no entries to list."""
        starts = [self.start, *(step.target for step in self.affixes(self.start, before_stem=True)[:_MAX_TAGS_IN_SLOT])]
        waiting = deque((beginning, self._state_after(start, beginning)) for start in starts)
        for _ in range(_MAX_COMPLETION_STATES):
            if not waiting:
                return
            text, state = waiting.popleft()
            if text and self._is_between_tags(state):
                yield text
            waiting += [(text + letter, target) for letter, target in self._letters(state)]

    def _expand(self, state: SubsetState) -> _ExpandedState:
        is_final, targets = self._upper_side.moves(state)
        return _ExpandedState(is_final, {self._names[label]: targets[label] for label in sorted(targets)})

    def _extended(self, readings: list[_Reading], symbol: str) -> list[_Reading]:
        return [(text + symbol, to) for text, at in readings if (to := self._expanded(at).targets.get(symbol))]

    def _state_after(self, state: Hashable, text: str) -> SubsetState:
        assert isinstance(state, tuple)
        for symbol in self._tokenize(text):
            state = self._expanded(state).targets.get(symbol, ())
        return state

    def _ignored_tags(self, state: SubsetState) -> list[_Reading]:
        return [(symbol, target) for symbol, target in self._expanded(state).targets.items() if is_ignored_tag(symbol)]

    def _letters(self, state: SubsetState) -> list[_Reading]:
        return [(symbol, target) for symbol, target in self._expanded(state).targets.items() if not _begins_tag(symbol)]

    def _is_between_tags(self, state: SubsetState) -> bool:
        is_final, moves = self._expanded(state)
        return is_final or any(map(_begins_tag, moves))

    @cached_property
    def _prefix_beginnings(self) -> set[str] | None:
        """Every beginning of the letters that can be a prefix. None if there is no lexicon to ask."""
        if self._grammar.lexicon is None:
            return None
        return {run[:end] for run in prefix_spellings(self._grammar.lexicon) for end in range(1, len(run) + 1)}

    def _find_prefixes_of_lemma(self, state: SubsetState, lemma: Lemma) -> list[MorphotacticStep]:
        return [
            step
            for step in self._prefixes(state)
            if self._leads_to_lemma(step.target, lemma, step.tag.role is TagRole.INFLECTION)
        ]

    def _find_lemma_after(self, state: SubsetState, lemma: Lemma, allows_prefixes: bool) -> bool:
        """Whether the lemma can follow, after any tags and, if allowed, inflectional prefixes that are spelt out."""

        def after(at: Hashable) -> Iterator[Hashable]:
            yield from (step.target for step in self._steps(at, True))
            prefixes = self._prefixes(at) if allows_prefixes else ()
            yield from (step.target for step in prefixes if step.tag.role is TagRole.INFLECTION)

        states: Iterator[Hashable] = reachable_from([state], after)
        return any(self.stems(at, lemma) for at in islice(states, _MAX_STATES_BEFORE_STEM))

    def _find_prefixes(self, state: SubsetState) -> list[MorphotacticStep]:
        """A prefix is letters, then tags or a joiner or both, after which the analysis goes on."""
        if any(step.is_letters for step in self._steps(state, True)):
            return []
        beginnings, steps = self._prefix_beginnings, []
        runs = [("", state)]
        limit = None if beginnings is not None else _MAX_LETTER_STATES if state == self.start else _MAX_TAGS_IN_SLOT
        for letters, at in islice(runs, limit):
            for tags, joiner, target, is_word in self._prefix_endings(at, 0) if letters else ():
                steps.append(prefix_step(letters, tags, joiner, target, is_word))
            runs += [
                (letters + letter, target)
                for letter, target in self._letters(at)
                if letter not in JOINERS and (beginnings is None or letters + letter in beginnings)
            ]
        if len(steps) <= _MAX_PREFIXES:
            return steps
        return [
            step._replace(tag=step.tag._replace(role=TagRole.DERIVATION))
            if step.tag.role is TagRole.INFLECTION
            else step
            for step in steps
        ]

    def _find_prefix_endings(self, state: SubsetState, tag_count: int) -> list[_PrefixEnding]:
        is_final, moves = self._expanded(state)
        following = [
            (tag, target) for tag, target in self._tags(state) if tag.text in moves or tag.text[0] in _BRACKETS
        ]
        is_word = is_final or (not tag_count and bool(following))
        endings = [_PrefixEnding((), joiner, moves[joiner], is_word) for joiner in JOINERS if joiner in moves]
        if tag_count and any(letter not in JOINERS for letter, _ in self._letters(state)):
            endings.append(_PrefixEnding((), "", state, is_word))
        for tag, target in following if tag_count < _MAX_TAGS_ON_PREFIX else ():
            if len(endings) < _MAX_PREFIX_ENDINGS:
                endings += [
                    each._replace(tags=(tag, *each.tags)) for each in self._prefix_endings(target, tag_count + 1)
                ]
        return endings[:_MAX_PREFIX_ENDINGS]

    def _find_tags(self, state: SubsetState) -> list[tuple[Tag, SubsetState]]:
        """Returns the tags that can come next, whether each is one symbol or is spelt out."""
        moves = self._expanded(state).targets
        tags = [(classify_tag(symbol), target) for symbol, target in moves.items() if is_tag(symbol)]
        for opener in _OPENERS:
            if opener in moves:
                tags += [
                    (self._spelt_tag(text), target) for text, target in self._letter_runs([(opener, moves[opener])])
                ]
        return tags

    def _find_steps(self, state: SubsetState, before_stem: bool) -> list[MorphotacticStep]:
        tags = self._tags(state)
        unknown = {tag for tag, _ in tags if split_tag(tag)[0].is_unknown}
        prefix_counts = Counter(map(_tag_prefix, unknown))
        has_genders = any(tag.dimension == "gender" for tag, _ in tags)
        names = {tag.base_name for tag, _ in tags}
        steps = []
        for tag, target in tags:
            if not names.isdisjoint(AMBIGUOUS_CLASS_TAGS.get(tag.base_name, "").split()):
                tag = as_inflection(tag)
            elif tag in unknown and prefix_counts[_tag_prefix(tag)] > (
                _MAX_TAGS_WITH_PREFIX if _tag_prefix(tag) else _MAX_TAGS_IN_SLOT
            ):
                tag = tag._replace(role=TagRole.DERIVATION)
            elif self._plus_joins_words and tag.text.startswith(("[+", "[-")):  # marks whether a morpheme is written
                tag = Tag(tag.text, tag.text[1:-1], TagRole.USAGE)
            elif has_genders and tag.base_name == "n":
                tag = classify_tag("neuter")._replace(text=tag.text, name=tag.name)
            steps.append(self._step(tag, target))
        if before_stem and not self._spells_affixes:
            return steps
        letters = dict(self._letters(state))
        if not before_stem and (after := letters.get(MORPHEME_BOUNDARY)) and self._tags(after):
            boundary = Tag(MORPHEME_BOUNDARY, MORPHEME_BOUNDARY, TagRole.IGNORED)
            steps.append(MorphotacticStep(boundary, letters.pop(MORPHEME_BOUNDARY), is_letters=True))
        for text, target in self._letter_runs([*letters.items()]):
            if self._spells_affixes and self._is_before_gloss(target):
                steps.append(MorphotacticStep(Tag(text, text, TagRole.IGNORED), target, is_letters=True))
            elif not before_stem:
                steps.append(MorphotacticStep(Tag(text, text, TagRole.DERIVATION), target, is_letters=True))
        return steps

    def _is_before_gloss(self, state: SubsetState) -> bool:
        """Whether the letters so far are an affix that is spelt out before its tag, as in `kuna[+Pl]`."""
        tags = [tag for tag, _ in self._tags(state)]
        is_inflection = all(tag.role is TagRole.INFLECTION and tag.text.startswith("[") for tag in tags)
        return bool(tags) and is_inflection and not self.is_final(state)

    def _step(self, tag: Tag, target: SubsetState) -> MorphotacticStep:
        if tag.role is not TagRole.INFLECTION:
            return MorphotacticStep(tag, target)
        roles = {following.role for following, _ in self._tags(target)}
        derives = roles == {TagRole.PART_OF_SPEECH} and not self.is_final(target) and not self._letters(target)
        repeats = bool(self._state_after(self._state_after(target, tag.text), tag.text))
        return MorphotacticStep(tag, target, split_tag(tag), repeats, derives)

    def _spelt_tag(self, text: str) -> Tag:
        if text.startswith("+") and self._plus_joins_words:
            return Tag(text, text[1:] or text, TagRole.CLITIC)
        return classify_tag(text)

    def _letter_runs(self, beginnings: list[_Reading]) -> list[_Reading]:
        """Extends each beginning by letters up to the next tag, which finds undeclared tags, clitics and the like.

        If the letters branch too much, only the runs that spell a known tag are kept.
        """
        waiting = deque(beginnings)
        runs: list[_Reading] = []
        for _ in range(_MAX_LETTER_STATES):
            if not waiting:
                return runs
            text, state = waiting.popleft()
            is_closed = text[-1] in _CLOSERS
            if is_closed or self._is_between_tags(state):
                runs.append((text, state))
            if not is_closed:
                waiting += [(text + letter, target) for letter, target in self._letters(state)]
            if len(waiting) > _MAX_TAGS_IN_SLOT and text[0] not in _BRACKETS:
                break
        return [(text, state) for text, state in runs if text[0] in _OPENERS and not classify_tag(text).is_unknown]


def _begins_tag(symbol: str) -> bool:
    return symbol in _OPENERS or is_tag(symbol)


def _tag_prefix(tag: Tag) -> str:
    """Returns `PV/` for `PV/ki`, and nothing for a tag without a slash."""
    match = re.match(r"[^/]+/", tag.name)
    return match[0] if match else ""
