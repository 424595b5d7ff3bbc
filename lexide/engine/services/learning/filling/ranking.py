"""Gives each proposed form a probability, by two log-linear models.

The first weighs the analogies, and adds up those that lead to one form. The second weighs the likeliest forms again by
their spelling, beside the chance that none of them is right.
"""

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from lexide.engine.services.learning.filling import analogies, spelling
from lexide.engine.services.learning.filling.analogies import Analogies, Tags
from lexide.engine.services.learning.filling.spelling import SpellingScorer

WEIGHTS_FILE = Path(__file__).with_name("weights.json")

_FORM_FEATURES = ("log of the share of analogies", "share of analogies", "share of sources", "best analogy")
_NONE_FEATURES = ("none is right", "none is right: log of analogies")
FORM_FEATURES = (*_FORM_FEATURES, *spelling.FEATURES, *_NONE_FEATURES)

_MOST_FORMS = 8
_LEAST_SHARE = 0.001


@dataclass(frozen=True, slots=True)
class Shortlist:
    """`features` has a row for each form, and a last one that stands for all other forms."""

    forms: list[str]
    features: NDArray[np.float64]


@dataclass(frozen=True, slots=True)
class Ranker:
    analogy_weights: NDArray[np.float64]
    form_weights: NDArray[np.float64]

    @classmethod
    def of(cls, weights: Mapping[str, float]) -> "Ranker":
        return cls(*(np.array([weights[name] for name in names]) for names in (analogies.FEATURES, FORM_FEATURES)))

    def shortlist(self, found: Analogies, scorer: SpellingScorer, number: int, tags: Tags) -> Shortlist:
        scores = found.features @ self.analogy_weights
        shares = np.bincount(found.form_numbers, _softmax(scores))
        rows = []
        forms: list[str] = []
        for at in np.argsort(-shares, kind="stable")[:_MOST_FORMS]:
            if forms and shares[at] < _LEAST_SHARE:
                break
            own = found.form_numbers == at
            sources = len(set(found.source_numbers[own].tolist())) / (found.source_numbers[-1] + 1)
            spelt = scorer.features(number, tags, found.forms[at])
            rows.append((math.log(shares[at]), shares[at], sources, scores[own].max(), *spelt, 0, 0))
            forms.append(found.forms[at])
        rows.append((*[0] * (len(FORM_FEATURES) - len(_NONE_FEATURES)), 1, math.log(len(scores))))
        return Shortlist(forms, np.array(rows, float))

    def ranked(self, shortlist: Shortlist) -> tuple[tuple[str, float], ...]:
        probabilities = _softmax(shortlist.features @ self.form_weights)[:-1].tolist()
        return tuple(sorted(zip(shortlist.forms, probabilities, strict=True), key=lambda each: -each[1]))


@cache
def fitted_ranker() -> Ranker:
    return Ranker.of(json.loads(WEIGHTS_FILE.read_text(encoding="utf-8"))["weights"])


def _softmax(scores: NDArray[np.float64]) -> NDArray[np.float64]:
    odds: NDArray[np.float64] = np.exp(scores - scores.max())
    return odds / float(odds.sum())
