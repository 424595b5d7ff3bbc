"""Words from the lexicon on which to try a rule, and what the rule does to them."""

import itertools
import random
import re
import time
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from lexide.engine.authoring.values import Effect
from lexide.engine.grammar import Grammar
from lexide.engine.model.cases import Mode
from lexide.engine.model.lexicon import END, Entry, Lexicon
from lexide.engine.model.spelling import Is, Item, SpellingRule, Term, Times
from lexide.engine.model.symbols import is_flag

_POOL = 6000
_WALKS = 60_000
_WALKS_FOR_AN_ENTRY = 200
_MOST_MORPHEMES = (3, 8)
"""Short words come first, since a random way through derivations and compounds is seldom a real word."""
_LONGEST_WALK = 30  # entries
_MOST_TRIED = 400
_MOST_FORMS = 6
_SECONDS = 1.5
_USUAL_BOUNDARIES = ("^", "+", ">", "[++]")


class Sample(NamedTuple):
    """`asked` is what generation takes."""

    asked: str
    analysis: str
    lexical: str


def sample_words(grammar: Grammar) -> list[Sample]:
    """Random ways through the lexicon, the same each time, and the inputs of the generation tests."""
    cases = (case for suite in grammar.suites for case in suite.cases if case.stage is None)
    found = {case.text: Sample(case.text, case.text, "") for case in cases if case.mode is Mode.GENERATE}
    walked: dict[str, Sample] = {}
    if lexicon := grammar.lexicon:
        for entries in itertools.chain.from_iterable(_walks(lexicon, most) for most in _MOST_MORPHEMES):
            upper, lower = (_joined(side) for side in zip(*(entry[1:3] for entry in entries), strict=True))
            gloss = "".join(entry.gloss for entry in entries)
            sample = Sample(lower, gloss, lower) if lexicon.glossed else Sample(upper, upper, lower)
            walked.setdefault(sample.asked, sample)
            if len(walked) == _POOL:
                break
    return sorted({**found, **walked}.values(), key=lambda each: (not each.lexical, len(each.lexical), each))


def _joined(sides: Sequence[Sequence[str]]) -> str:
    return "".join(symbol for side in sides for symbol in side if not is_flag(symbol))


def _walks(lexicon: Lexicon, most_morphemes: int) -> Iterator[list[Entry]]:
    members = defaultdict(list)
    for entry in lexicon.entries:
        if entry.network is None:
            members[entry.sublexicon].append(entry)
    choose = random.Random(0).choice
    for _ in range(min(_WALKS, _WALKS_FOR_AN_ENTRY * len(lexicon.entries))):
        place, taken, room = lexicon.root, list[Entry](), most_morphemes
        while place in members and len(taken) < _LONGEST_WALK and room >= 0:
            taken.append(choose(members[place]))
            room -= any(map(str.isalpha, taken[-1].lower))
            place = choose(lexicon.targets(taken[-1].continuation) or ["?"])
        if place == END and taken and room >= 0:
            yield taken


def boundary_of(lexicon: Lexicon | None, letters: Sequence[str]) -> str:
    """The sign that most entries begin or end with, if it is one that stands between morphemes."""
    ends = Counter(
        symbol
        for entry in (lexicon.entries if lexicon else ())
        for symbol in entry.lower[:1] + entry.lower[-1:]
    )
    known = [sign for sign in _USUAL_BOUNDARIES if ends[sign] or sign in letters]
    return max(known, key=lambda sign: ends[sign], default="")


def likeliest(
    samples: Sequence[Sample], rule: SpellingRule | None, classes: Mapping[str, Sequence[str]]
) -> list[Sample]:
    """First those that fit the rule as the lexicon spells them, then those that fit it in part."""
    if rule is None:
        return list(samples[:: max(1, len(samples) // _MOST_TRIED)])
    old = _choice("".join(change.old) for change in rule.changes)
    sides = [(_pattern(left, "^", classes), _pattern(right, "$", classes)) for left, right in rule.places]
    whole = "|".join(left + old + right for left, right in sides)
    half = "|".join(f"{left}{old}|{old}{right}" for left, right in sides)
    searches = [re.compile(pattern).search for pattern in (whole, half, old)]
    ranks = defaultdict(list)
    for sample in samples:
        ranks[next((at for at, search in enumerate(searches) if search(sample.lexical)), None)].append(sample)
    fitting = ranks[0][: _MOST_TRIED // 2]
    return [*fitting, *ranks[1], *ranks[2], *ranks[None]][:_MOST_TRIED]


def _pattern(items: Sequence[Item], edge: str, classes: Mapping[str, Sequence[str]]) -> str:
    """Only the first part that repeats is matched exactly, as more could make the search take for ever."""

    def term_pattern(term: Term) -> str:
        members = classes[term.text] if term.kind is Is.CLASS else [term.text]
        return {Is.EDGE: edge, Is.ANY: "."}.get(term.kind) or _choice(members)

    parts, repeat = [], "{0,8}"
    for item in items:
        choices = "|".join("".join(map(term_pattern, choice)) for choice in item.choices)
        parts.append(
            f"(?>{choices})" + {Times.ONCE: "", Times.PERHAPS: "?", Times.ANY_NUMBER: repeat}[item.times]
        )
        repeat = "*+" if item.times is Times.ANY_NUMBER else repeat
    return "".join(parts)


def _choice(texts: Iterable[str]) -> str:
    return f"(?:{'|'.join(map(re.escape, texts))})"


def effects_on(samples: Sequence[Sample], before: Grammar, after: Grammar) -> list[Effect]:
    """For as many of the samples as there is time for. One that is a word in neither grammar is left out."""
    effects, deadline = [], time.monotonic() + _SECONDS
    for sample in samples:
        forms = [
            grammar.lookup(Mode.GENERATE, sample.asked).forms[:_MOST_FORMS] for grammar in (before, after)
        ]
        if any(forms):
            effects.append(Effect(sample.analysis, sample.lexical, *forms))
        if time.monotonic() > deadline:
            break
    return sorted(effects, key=lambda effect: (not effect.changed, bool(effect.after)))


def effect_on_typed(word: str, before: Grammar, after: Grammar) -> Effect:
    """The word is an analysis if the lexicon has it, and otherwise goes straight to the rules."""
    if known := effects_on([Sample(word, word, "")], before, after):
        return known[0]
    forms = []
    for grammar in (before, after):
        rules = [
            stage for stage in grammar.stages if stage is not grammar.lexicon and stage not in grammar.filters
        ]
        forms.append(
            grammar.with_stages(rules).lookup(Mode.GENERATE, word).forms[:_MOST_FORMS] if rules else ()
        )
    return Effect("", word, *forms)
