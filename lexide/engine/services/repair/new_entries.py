"""Proposes entries that the lexicon may lack: stems by analogy, affixes from other sublexicons, and links."""

import heapq
import itertools
import math
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property

from lexide.engine.base.grouping import first_by_key
from lexide.engine.model.cases import Mode
from lexide.engine.model.lexicon import END, Entry, is_morpheme
from lexide.engine.model.symbols import is_flag
from lexide.engine.services.authoring.inflection_classes import lemma_of
from lexide.engine.services.authoring.lexicon.entry_editor import EntryEditor
from lexide.engine.services.explain.lexicon_index import LexiconIndex
from lexide.engine.services.explain.near_misses import NearMiss, PathEntry
from lexide.engine.services.repair.entry_screening import EntryScreen
from lexide.engine.services.repair.weights import Features
from lexide.engine.services.trace.stage_traces import visible_symbols

# Higher limits lose the right entry less often, and make every search slower.
_MAX_LEMMAS = 4
_MAX_CLASSES = 150  # for one lemma
_MAX_MODELS = 8  # stems of one class that show how a lemma becomes a stem
_MAX_TAGS = 4  # of a new affix
_MAX_FRAMES, _MAX_FILLED_FRAMES = 12_000, 12  # affixes that have their place and tags, and no form yet
_MAX_FORMS = 500
_MAX_OF_ONE_SOURCE = 300  # entries that are given features

NewEntries = Iterator[tuple[Entry, Features]]


class NewEntryProposer:
    def __init__(
        self, screen: EntryScreen, index: LexiconIndex, editor: EntryEditor, tokenize: Callable[[str], tuple[str, ...]]
    ) -> None:
        """`tokenize` cuts an upper side into symbols."""
        self._tokenize, self._gloss_pattern = tokenize, cache(self._find_gloss_pattern)
        self._screen, self._index, self._editor = screen, index, editor
        self._lexicon, self._goal = screen.lexicon, screen.goal

    def new_entries(self, misses: Sequence[NearMiss]) -> NewEntries:
        """Yields entries that give the pair, each with the features that tell where it came from."""
        misses = [miss for miss in misses if len(miss.missing_entries) == 1]
        sources = (
            self._stems_by_analogy(misses),
            self._copied_affixes(),
            self._recombined_affixes(),
            self._needed_by(misses),
        )
        found = itertools.chain(*(itertools.islice(source, _MAX_OF_ONE_SOURCE) for source in sources))
        yield from first_by_key((self._with_fitting_gloss(entry), features) for entry, features in found).items()

    def _with_fitting_gloss(self, entry: Entry) -> Entry:
        wanted = self._goal.gloss
        return entry if wanted is None or entry.gloss in wanted else entry._replace(gloss=self._uncovered_gloss)

    @cached_property
    def _uncovered_gloss(self) -> str:
        """What is left of the goal's gloss once those of known entries are taken off both ends."""
        rest = self._goal.gloss or ""
        known = {gloss for at in self._screen.relevant if (gloss := self._index.entries[at].gloss) and gloss in rest}
        for strip in (str.removeprefix, str.removesuffix):
            while (shorter := min((strip(rest, gloss) for gloss in known), key=len, default=rest)) != rest:
                rest = shorter
        return rest

    def _stems_by_analogy(self, misses: Sequence[NearMiss]) -> NewEntries:
        stems = [
            (miss, gap) for miss in misses for gap in miss.missing_entries if self._index.has_stems(gap.sublexicon)
        ]
        lemmas = first_by_key((self._lemma(gap), miss) for miss, gap in stems)
        lemmas.pop("", None)
        if not lemmas:
            return
        model, tokenize = self._editor.analogies, self._editor.writer.tokenize
        proposed: list[tuple[Entry, float]] = []
        for lemma, miss in itertools.islice(lemmas.items(), _MAX_LEMMAS):
            probabilities = model.class_probabilities(lemma)
            for stem_class in heapq.nlargest(_MAX_CLASSES, probabilities, key=probabilities.__getitem__):
                like = model.nearest(stem_class, lemma, _MAX_MODELS)
                for (key, stem), share in model.stem_candidates(stem_class, lemma, like).items():
                    letters = tokenize(model.stems.upper_of(key, lemma) or "", upper=False)
                    if self._lexicon.glossed:
                        lower = letters if self._goal.mode is not Mode.SYNTHESIZE else tokenize(stem, upper=False)
                        entry = self._glossed(Entry(key.sublexicon, (), lower, key.continuation, 0), miss)
                    else:
                        lower = (
                            *filter(is_flag, key.before),
                            *tokenize(stem, upper=False),
                            *filter(is_flag, key.after),
                        )
                        entry = Entry(key.sublexicon, (*key.before, *letters, *key.after), lower, key.continuation, 0)
                    entry = self._lexicon.with_lemma(entry._replace(features=key.features))
                    proposed.append((entry, probabilities[stem_class] * share))
        proposed.sort(key=lambda each: -each[1])
        for at in self._screen.passing([entry for entry, _ in proposed]):
            yield proposed[at][0], {"by analogy": 1, "analogy: log probability": math.log(proposed[at][1]) + 5}

    def _lemma(self, gap: PathEntry) -> str:
        if self._lexicon.glossed:
            return gap.gloss if self._goal.mode is Mode.SYNTHESIZE else "".join(gap.lower)
        return lemma_of(Entry("", self._tokenize("".join(gap.upper)), (), END, 0)).name

    def _copied_affixes(self) -> NewEntries:
        """Puts an affix or a link of any sublexicon into any other, and tries a plain link to each."""
        index = self._index
        affixes = (
            index.entries[at] for at in self._screen.relevant if not index.has_stems(index.entries[at].sublexicon)
        )
        copies = (entry._replace(sublexicon="", line=0, column=1, weight=0.0) for entry in affixes if not entry.network)
        links = (
            Entry("", (), (), name, 0) for name in (END, *(self._lexicon.class_spans or self._lexicon.sublexicons))
        )
        entries = list(dict.fromkeys([*copies, *links]))
        passing = self._screen.passing_sublexicons(entries, list(index.members))

        def unlikeliness(found: tuple[int, str]) -> tuple[bool, bool]:
            entry, name = entries[found[0]], found[1]
            is_unknown = not index.continuations[name][entry.continuation] and not index.is_orphan(entry.continuation)
            return is_unknown, index.has_stems(name)

        for at, name in sorted(passing, key=unlikeliness):
            if is_morpheme(entries[at]) or entries[at].continuation != name:
                yield entries[at]._replace(sublexicon=name), {"copied": 1}

    def _recombined_affixes(self) -> NewEntries:
        """Finds where a few tags of the analysis would complete it, and gives them the form of any other affix."""
        index = self._index
        if self._lexicon.glossed:
            return
        symbols = self._tokenize(self._goal.lexical)
        runs = (symbols[at : at + size] for size in range(1, _MAX_TAGS + 1) for at in range(len(symbols) - size + 1))
        tags = [run for run in dict.fromkeys(runs) if all(len(each) > 1 for each in run)]
        groups = [group for group in index.groups if not index.has_stems(group[0])]
        frames = [Entry(name, run, (), after, 0) for run in tags for name, after in groups][:_MAX_FRAMES]
        frames = [frames[at] for at in self._screen.passing(frames, any_form=True)]
        frames.sort(
            key=lambda each: any(index.entries[at].upper == each.upper for at in index.members[each.sublexicon])
        )
        forms = Counter(visible_symbols(index.entries[at].lower) for at in index.affixes).most_common(_MAX_FORMS)
        entries = [frame._replace(lower=form) for frame in frames[:_MAX_FILLED_FRAMES] for form, _ in forms]
        yield from ((entries[at], {"recombined": 1}) for at in self._screen.passing(entries))

    def _needed_by(self, misses: Sequence[NearMiss]) -> NewEntries:
        """Takes the entry that a near miss lacks, with any continuation that its sublexicon has."""
        index = self._index
        proposed: dict[Entry, None] = {}
        for miss in misses:
            (gap,) = miss.missing_entries
            upper = () if self._lexicon.glossed else (*gap.flags, *self._tokenize("".join(gap.upper)))
            entry = Entry(gap.sublexicon, upper, (*gap.flags, *gap.lower), gap.continuation, 0)
            usual_features = [features for features, _ in index.usual_features(gap.sublexicon).most_common(3)] or [()]
            continuations = dict.fromkeys([gap.continuation, *index.continuations[gap.sublexicon]])
            for name, features in itertools.product(continuations, usual_features):
                changed = entry._replace(continuation=name, features=features)
                proposed[self._glossed(changed, miss) if self._lexicon.glossed else changed] = None
        entries = list(proposed)
        yield from ((entries[at], {}) for at in self._screen.passing(entries))

    def _glossed(self, entry: Entry, miss: NearMiss) -> Entry:
        """Gives an entry the gloss that the other entries of the near miss leave over, or else its own spelling."""
        form, (gap,) = "".join(entry.lower), miss.missing_entries
        glosses = (
            "(.*?)" if each.is_missing else self._gloss_pattern(each.sublexicon, each.lower) for each in miss.entries
        )
        rest = re.fullmatch("".join(glosses), self._goal.gloss) if self._goal.gloss is not None else None
        return entry._replace(form=form, gloss=gap.gloss or (rest[1] if rest else form))

    def _find_gloss_pattern(self, sublexicon: str, lower: tuple[str, ...]) -> str:
        """Matches the gloss of any entry that is spelt so, as a near miss has only one of them."""
        entries = (self._index.entries[at] for at in self._screen.relevant)
        glosses = {each.gloss for each in entries if each.lower == lower and (lower or each.sublexicon == sublexicon)}
        return f"(?:{'|'.join(map(re.escape, sorted(glosses, key=lambda gloss: (-len(gloss), gloss))))})"
