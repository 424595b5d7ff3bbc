"""Saying in a few words what a group of changed pairs have in common, such as "154 lemmas: -lur became -lurx"."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import groupby, takewhile
from operator import attrgetter
from typing import NamedTuple

from lexide.engine.base.diagnostics import counted
from lexide.engine.base.grouping import first_by_key, values_by_key
from lexide.engine.runtime.alphabet import UPPER
from lexide.engine.runtime.grammar import Grammar
from lexide.engine.services.diff.results import PairChange
from lexide.engine.services.paradigms.tags import is_tag

_BOUNDARIES = "+=-"  # between the morphemes of a PC-KIMMO lexical form
_MAX_CONTEXT = 3  # letters before the changed ones


class _Respelling(NamedTuple):
    """Two strings of symbols, cut into what they begin with, where they differ, and what they end with."""

    before: Sequence[str]
    old: str
    new: str
    after: Sequence[str]


class EffectDescriber:
    def __init__(self, old: Grammar, new: Grammar) -> None:
        self._tokenizers = [grammar.cascade.search(UPPER).tokenizer for grammar in (old, new)]
        items = (
            "".join(entry.lower)
            for each in (old, new)
            if each.cascade.glossed
            for entry in each.cascade.glossed.entries
        )
        self._affixes = {item.strip(_BOUNDARIES) for item in items if item != item.strip(_BOUNDARIES)}

    def describe(self, changes: Sequence[PairChange], is_complete: bool) -> str:
        """`changes` come simplest first."""
        symbols = {change: self._tokenizers[change.is_gained].cut(change.analysis) for change in changes}
        stems = {change: self._stems(change, symbols[change]) for change in changes}
        simple = [change for change in changes if len(stems[change]) == 1] or changes
        counts = Counter(stem for change in simple for stem in set(stems[change]))
        by_sign = [
            {max(stems[each], key=counts.__getitem__) for each in simple if stems[each] and each.is_gained == sign}
            for sign in (False, True)
        ]
        lemmas = max(by_sign, key=len) if by_sign[0].isdisjoint(by_sign[1]) else by_sign[0] | by_sign[1]
        subject = min(lemmas) if len(lemmas) == 1 else counted(len(lemmas), "lemma") if lemmas else "words"
        subject = subject if is_complete or len(lemmas) < 2 else f"at least {subject}"
        if len({change.is_gained for change in changes}) == 1:
            return f"{subject}: forms {'gained' if changes[0].is_gained else 'lost'}"
        of_forms = _replacements(simple, attrgetter("analysis"))
        of_analyses = _replacements(simple, attrgetter("form"))
        if 4 * max(len(of_forms), len(of_analyses)) < len(simple):  # the letters may have changed on both sides
            of_forms = _replacements(simple, lambda each: each.gloss or tuple(filter(is_tag, symbols[each])))
        if not (examples := max(of_forms, of_analyses, key=len)):
            return f"{subject}: forms lost and gained"
        examples.sort(key=lambda example: (example[0].cost, len(example[0].form)))
        simplest = first_by_key((tuple(stems[example[0]]), example) for example in examples).values()
        spelt = (lambda change: change.form) if examples is of_forms else symbols.__getitem__
        respellings = [_respelling(spelt(lost), spelt(gained)) for lost, gained in simplest]
        return f"{subject}: {_pattern(respellings, has_context=examples is of_forms)}"

    def _stems(self, change: PairChange, symbols: Sequence[str]) -> list[str]:
        """Returns the stretches of letters between the tags or affixes of an analysis. A compound has several."""
        if change.gloss is not None:
            items = re.split(f"[{_BOUNDARIES}]", change.analysis)
            runs = [item for item in items if item not in self._affixes] or items[:1]
        else:
            runs = ["".join(run) for is_tags, run in groupby(symbols, is_tag) if not is_tags]
            if any(symbol.startswith("<") for symbol in filter(is_tag, symbols)):  # as in Apertium, `+` joins words
                runs = [word for run in runs for word in run.split("+")]
            else:
                runs = [run.partition("+")[0] for run in runs]
        return [run for run in runs if any(map(str.isalnum, run))]


def _replacements(
    changes: Iterable[PairChange], shared: Callable[[PairChange], Hashable]
) -> list[tuple[PairChange, PairChange]]:
    """Returns lost pairs, each with a gained one that has something in common with it."""
    found = []
    for alike in values_by_key((shared(change), change) for change in changes).values():
        lost, gained = ([each for each in alike if each.is_gained == sign] for sign in (False, True))
        found += [pair for pair in zip(lost, gained, strict=False) if pair[0][1:3] != pair[1][1:3]]
    return found


def _respelling(old: Sequence[str], new: Sequence[str]) -> _Respelling:
    start = len(_shared_start([old, new]))
    end = len(_shared_start([old[start:][::-1], new[start:][::-1]]))
    middles = ("".join(each[start : len(each) - end]) for each in (old, new))
    return _Respelling(old[:start], next(middles), next(middles), old[len(old) - end :])


def _shared_start(strings: Sequence[Sequence[str]]) -> list[str]:
    return [column[0] for column in takewhile(lambda column: len(set(column)) == 1, zip(*strings, strict=False))]


def _pattern(respellings: Sequence[_Respelling], has_context: bool) -> str:
    """Describes the commonest respelling, with the letters around it that all its examples share."""
    alike = max(values_by_key(((each.old, each.new), each) for each in respellings).values(), key=len)
    old, new = alike[0].old, alike[0].new
    before = "".join(_shared_start([each.before[::-1] for each in alike])[::-1]) if has_context else ""
    after = "".join(_shared_start([each.after for each in alike])) if has_context else ""
    if len(alike) > 1:
        before, after = before[-_MAX_CONTEXT:], after[:_MAX_CONTEXT]
    if not (before + old + after and before + new + after):
        pattern = f"{old} was dropped" if old else f"{new} was added"
    elif not has_context:
        pattern = f"{old} became {new}"
    else:
        left = "-" if any(len(each.before) > len(before) for each in alike) else ""
        right = "-" if any(len(each.after) > len(after) for each in alike) else ""
        pattern = " became ".join(f"{left}{before}{each}{after}{right}" for each in (old, new))
    return pattern if len(alike) == len(respellings) else f"{pattern}, among other changes"
