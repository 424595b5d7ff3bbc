"""The features of the missing entries and wrong continuations of a near miss, from what the rest of the lexicon does.

A sublexicon is expected to hold more of what it already has. A link is an entry that spells nothing, and a mark is a
morpheme boundary or a trigger, which has no surface form.
"""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache

from lexide.engine.base.grouping import values_by_key
from lexide.engine.model.lexicon import END
from lexide.engine.runtime.alphabet import LOWER, UPPER
from lexide.engine.services.explain.lexicon_index import LexiconIndex, even_sample, is_same_entry, side_of
from lexide.engine.services.explain.near_misses import NearMiss, NearMisses, NearMissQuery, PathEntry
from lexide.engine.services.explain.ngram_model import SpellingModel, negative_log_probability
from lexide.engine.services.explain.weights import FeatureVector, sum_features

# Larger samples give surer statistics, and slow down the first explanation after each edit.
_SPELLING_SAMPLE = 2000  # entries of one sublexicon, for the model of its spelling
_AFFIX_SAMPLE = 8000  # affixes of all sublexicons, for the general model
_SMALL_SAMPLE = 50  # entries of one sublexicon, for the general model of stems


class EntryFeatures:
    def __init__(self, index: LexiconIndex) -> None:
        self.index = index
        self._own_model, self._general_model = cache(self._train_own), cache(self._train_general)
        self._endings, self._sublexicons_by_tags = cache(self._count_endings), cache(self._group_by_tags)
        self._tags_of = cache(self._find_tags)
        self.continuation_surprisal = cache(self._continuation_surprisal)
        self.rough_cost = cache(self._rough_cost)

    def _rough_cost(self, source: str, target: str) -> float:
        """Estimates the cost of leading from one sublexicon to another, to choose among thousands of paths."""
        needed = self.index.likeliest_continuation_to(target)
        return 2 * self.continuation_surprisal(source, needed) - 10 * _name_likeness(source, needed)

    def features_of(self, miss: NearMiss, query: NearMissQuery, found: NearMisses) -> FeatureVector:
        numbers = (entry.number for entry in miss.entries if entry.number is not None)
        vectors: list[FeatureVector] = [{"path: links": sum(not self.index.is_spelt[at] for at in numbers)}]
        for entry in miss.entries:
            if entry.number is None:
                vectors.append(self._missing_entry(entry, query))
                vectors.append({"missing entry: lexicon has analysis": found.lexicon_has_analysis})
            elif entry.needed_sublexicon is not None:
                vectors.append(self._wrong_continuation(entry.number, entry.needed_sublexicon))
                vectors.append({"continuation: lexicon has analysis": found.lexicon_has_analysis})
        return sum_features(*vectors)

    def _missing_entry(self, missing: PathEntry, query: NearMissQuery) -> FeatureVector:
        """A side that the query does not determine may still have been guessed, and then counts for nothing."""
        index, sublexicon, continuation = self.index, missing.sublexicon, missing.continuation
        knows_upper, members = query.lexical is not None, index.members[sublexicon]
        knows_lower = not (knows_upper and index.lexicon.analysis_side == LOWER) and bool(
            query.surface or missing.lower
        )
        tags, form = index.encode_sides(missing.upper, missing.lower)
        is_stem = index.has_stems(sublexicon) and bool(tags or form)
        kind = "missing stem" if is_stem else "missing affix"
        side = UPPER if knows_upper else LOWER
        models = self._own_model(sublexicon, side), self._general_model(is_stem, side)
        same_form = index.entries_spelt(sublexicon, LOWER, missing.lower)
        analysis = side_of(missing, index.lexicon.analysis_side)
        variants = index.entries_spelt(sublexicon, UPPER, analysis) if knows_upper else same_form
        duplicates = set(variants).intersection(same_form) if knows_lower else variants
        features = {
            kind: max(len(missing.gloss.split()), 1),  # it stands for as many entries as it has glosses
            "missing entry: spelling surprisal": negative_log_probability(*models, tags if knows_upper else form),
            "missing entry: continuation surprisal": self.continuation_surprisal(sublexicon, continuation),
            "missing entry: is duplicate": any(index.entries[at].continuation == continuation for at in duplicates),
        }
        if is_stem:
            return {
                **features,
                "missing stem: sublexicon size": math.log1p(len(members)),
                "missing stem: has marks": knows_lower and len(form) < len(missing.lower),
            }
        return {
            **features,
            "target: written before": self._is_written_before(sublexicon, continuation),
            "missing affix: sublexicon is empty": not members,
            "missing affix: similar sublexicon has tags": 0 if variants else self._likest_with(sublexicon, tags),
        }

    def _wrong_continuation(self, number: int, target: str) -> FeatureVector:
        """The entry has the present continuation, and the path would need it to lead to `target`."""
        index, entry = self.index, self.index.entries[number]
        sublexicon, present, needed = entry.sublexicon, entry.continuation, index.likeliest_continuation_to(target)
        suitable, neighbours = index.continuations_to(target), index.neighbours(number)
        theirs = [index.entries[at].continuation for at in neighbours]
        copies = [
            at for at in index.entries_spelt(sublexicon, LOWER, entry.lower) if is_same_entry(index.entries[at], entry)
        ]
        features = {
            "continuation: needed surprisal": min(self.continuation_surprisal(sublexicon, one) for one in suitable),
            "continuation: neighbours have needed": sum(one in suitable for one in theirs) / max(len(theirs), 1),
            "continuation: of duplicate": len(copies) > 1,
        }
        if index.has_stems(sublexicon) and index.is_spelt[number]:
            by_ending = self._ending_surprisal(sublexicon, entry.lower, needed)
            by_ending -= self._ending_surprisal(sublexicon, entry.lower, present, 1)
            return {**features, "stem continuation": 1, "stem continuation: odds by ending": by_ending}
        goes_back = self._is_written_before(sublexicon, needed) - self._is_written_before(sublexicon, present)
        return {**features, "affix continuation": 1, "target: written before": goes_back}

    def _is_written_before(self, source: str, continuation: str) -> bool:
        """Authors mostly write a sublexicon after those that lead to it."""
        target, order = next(iter(self.index.lexicon.targets(continuation)), END), self.index.source_order
        return target != END and order.get(target, math.inf) < order[source]

    def _continuation_surprisal(self, sublexicon: str, continuation: str) -> float:
        """Smooths the sublexicon's counts as Witten and Bell do."""
        index, counts = self.index, self.index.continuations[sublexicon]
        users = sum(name != sublexicon for name, _ in index.groups_into_continuation(continuation))
        back_off = 0.3 * (users + 0.2) / (len(index.groups) + 1)
        if not users and not counts[continuation] and continuation not in (END, index.lexicon.root):
            back_off += 0.5  # some entry must be meant to lead there, and no other does
        types, total = max(len(counts), 1), len(index.members[sublexicon])
        return -math.log((counts[continuation] + types * back_off) / (total + types))

    def _ending_surprisal(self, sublexicon: str, lower: Sequence[str], continuation: str, own_count: int = 0) -> float:
        """Returns how much less likely the continuation is after the stem's last two symbols than after any."""
        counts, members = self._endings(sublexicon), self.index.members[sublexicon]
        prior = probability = (self.index.continuations[sublexicon][continuation] + 0.5) / (len(members) + 1)
        for ending in (tuple(lower[-1:]), tuple(lower[-2:])):
            seen, total = (max(counts[ending, key] - own_count, 0) for key in (continuation, None))
            probability = (seen + 3 * probability) / (total + 3)
        return math.log(prior / probability)

    def _count_endings(self, sublexicon: str) -> Counter[tuple[tuple[str, ...], str | None]]:
        entries = (self.index.entries[at] for at in even_sample(self.index.members[sublexicon], _AFFIX_SAMPLE))
        return Counter(
            (one.lower[-size:], key) for one in entries for size in (1, 2) for key in (one.continuation, None)
        )

    def _likest_with(self, sublexicon: str, tags: str) -> float:
        """Returns the Jaccard index of the tags of a sublexicon, and of the likest one that has these tags too."""
        own = self._tags_of(sublexicon) | {tags}
        others = map(self._tags_of, self._sublexicons_by_tags().get(tags, ()) if tags else ())
        return max(((len(own & theirs) - 0.5) / len(own | theirs) for theirs in others), default=0)

    def _find_tags(self, sublexicon: str) -> frozenset[str]:
        return frozenset(map(self.index.tags, even_sample(self.index.members[sublexicon], _SPELLING_SAMPLE)))

    def _group_by_tags(self) -> dict[str, list[str]]:
        names = (name for name in self.index.members if not self.index.has_stems(name))
        return values_by_key((tags, name) for name in names for tags in self._tags_of(name))

    def _train_own(self, sublexicon: str, side: int) -> SpellingModel:
        return self._train(even_sample(self.index.members[sublexicon], _SPELLING_SAMPLE), side)

    def _train_general(self, of_stems: bool, side: int) -> SpellingModel:
        index = self.index
        stems = (at for name in index.stem_sublexicons for at in even_sample(index.members[name], _SMALL_SAMPLE))
        return self._train(stems if of_stems else even_sample(index.affixes, _AFFIX_SAMPLE), side)

    def _train(self, entries: Iterable[int], side: int) -> SpellingModel:
        return SpellingModel([self.index.encoded_sides(at)[side] for at in entries])


def _name_likeness(one: str, other: str) -> float:
    """Returns the cosine similarity of the trigrams of two names."""
    first, second = _trigrams(one), _trigrams(other)
    return len(first & second) / math.sqrt(len(first) * len(second) or 1)


@lru_cache(maxsize=4096)
def _trigrams(name: str) -> frozenset[str]:
    text = "_" + "".join(letter if letter.isalnum() else "_" for letter in name.casefold()) + "_"
    return frozenset(text[at : at + 3] for at in range(len(text) - 2))
