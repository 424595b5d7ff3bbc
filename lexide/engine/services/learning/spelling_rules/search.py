"""Adds rules for as long as they shorten the grammar. A rule is kept only if every given form comes out as before."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import combinations
from typing import NamedTuple

from lexide.engine.base.progress import Progress, Status
from lexide.engine.services.learning.letters import BOUNDARY
from lexide.engine.services.learning.periphrasis import Auxiliaries, Periphrasis
from lexide.engine.services.learning.spelling_rules.affix_alternations import affix_proposals
from lexide.engine.services.learning.spelling_rules.archiphonemes import Archiphonemes
from lexide.engine.services.learning.spelling_rules.inventory import (
    CHANGE_COST,
    RULE_COST,
    WORTH_OF_A_SINGLE_STEM,
    Inventory,
    Letters,
    Revision,
    stem_cost,
    symbols_cost,
)
from lexide.engine.services.learning.spelling_rules.rule import Rule, run_rules
from lexide.engine.services.learning.spelling_rules.stem_alternations import stem_proposals
from lexide.engine.services.learning.spelling_rules.stem_edges import longer_stems
from lexide.engine.services.learning.stems import (
    CLASS_COST,
    Entry,
    InflectionClass,
    Stem,
    Stems,
    entry_cost,
    mirrored_affix,
)
from lexide.engine.services.learning.words import Place, Word

_MOST_TRIALS, _MOST_RECUTS = 60, 3
_REPEATED_ENTRY_COST = 2


class FoundRules(NamedTuple):
    """The rules in their order, the stems that they leave, and the room that both take."""

    cost: float
    rules: Sequence[Rule]
    stems: Stems


class _Grammar(NamedTuple):
    """`lines` has each word's underlying forms, and `outputs` what the rules make of them."""

    rules: Sequence[Rule]
    stems: Stems
    lines: Mapping[Word, str]
    outputs: Mapping[Word, Sequence[str]]
    loss: float = 0.0


def find_rules(
    known: Sequence[Archiphonemes],
    stems: Stems,
    periphrases: Mapping[Place, Periphrasis],
    forms: Iterable[str],
    progress: Progress,
) -> FoundRules:
    """No rule changes the `forms`, so any can be listed whole."""
    search = _Search(known, periphrases, forms, progress)
    grammar = search.improved(search.grammar_of(stems), looks_ahead=True)
    for side in _sides(grammar):
        tried: set[object] = set()
        while len(tried) < _MOST_RECUTS and (
            untried := [each for each in longer_stems(search.inventory(grammar, side)) if each.key not in tried]
        ):
            tried.add((best := max(untried, key=lambda each: each.saving)).key)
            if recut := search.revised(grammar, best.revision(), side):
                grammar = min(grammar, search.improved(recut), key=_cost)
    return FoundRules(_room(grammar), search.with_merged_rules(grammar), grammar.stems)


class _Search:
    def __init__(
        self,
        known: Sequence[Archiphonemes],
        periphrases: Mapping[Place, Periphrasis],
        forms: Iterable[str],
        progress: Progress,
    ) -> None:
        self._forms, self._progress = "\n".join(dict.fromkeys(forms)), progress
        self._auxiliaries = {place: next(iter(each.values())) for place, each in periphrases.items()}
        junctures = {symbol: one for each in known for symbol, one in each.junctures.items()}
        vowels = frozenset[str]().union(*(each.vowels for each in known))
        consonants = known[0].alphabet.consonants | {each for each in junctures if each not in vowels}
        self._letters = [
            Letters(
                each.alphabet,
                vowels,
                consonants,
                frozenset(symbol for symbol, one in each.junctures.items() if not one.outside),
            )
            for each in known
        ]
        beside = f"[{''.join(junctures)}]"
        self._idle_boundary = re.compile(f"{BOUNDARY}(?!{beside})(?<!{beside}{BOUNDARY})" if junctures else BOUNDARY)
        self._mirrored = cache(_mirrored_class)

    def grammar_of(self, stems: Stems) -> _Grammar:
        lines = {word: self._lines(own) for word, own in stems.items()}
        return _Grammar((), stems, lines, {word: self._outputs((), own) for word, own in lines.items()})

    def inventory(self, grammar: _Grammar, is_mirrored: bool) -> Inventory:
        rules = [each for each in grammar.rules if each.is_mirrored == is_mirrored]
        beyond = {at: each.before[::-1] if is_mirrored else each.after for at, each in self._auxiliaries.items()}
        return Inventory(self._letters[is_mirrored], self._seen(grammar.stems, is_mirrored), rules, beyond)

    def improved(self, grammar: _Grammar, *, looks_ahead: bool = False) -> _Grammar:
        """Tries the proposals that promise most first. After each success, it makes them all anew."""
        tried: set[object] = set()
        while len(tried) < _MOST_TRIALS:
            proposals = [
                (each, side)
                for side in _sides(grammar)
                for inventory in [self.inventory(grammar, side)]
                for each in (*stem_proposals(inventory), *affix_proposals(inventory))
                if each.saving > 0 and (each.key, side) not in tried
            ]
            cost = _cost(grammar)
            for proposal, side in sorted(proposals, key=lambda each: -each[0].saving)[: _MOST_TRIALS - len(tried)]:
                self._progress(Status("Looking for spelling rules", len(tried), _MOST_TRIALS))
                tried.add((proposal.key, side))
                trial = self.revised(grammar, revision := proposal.revision(), side)
                if trial and looks_ahead and revision.prepares and _cost(trial) >= cost:
                    trial, looks_ahead = self.improved(trial), False
                if trial and _cost(trial) < cost:
                    grammar = trial
                    break
            else:
                break
        return grammar

    def revised(self, grammar: _Grammar, revision: Revision, is_mirrored: bool) -> _Grammar | None:
        """The new rules go first, or else after those with the same context, which they must then not feed."""
        rules = [each.mirrored() if is_mirrored else each for each in revision.rules]
        stems = self._seen(revision.stems, is_mirrored)
        if run_rules(rules, self._forms) != self._forms:
            return None
        alike = [at + 1 for at, each in enumerate(grammar.rules) if rules and each.rights == rules[0].rights]
        trials = (self._with_rules_at(grammar, at, rules, stems) for at in [0, *alike[-1:]])
        return min(filter(None, trials), key=_cost, default=None)

    def _with_rules_at(self, grammar: _Grammar, at: int, new: Sequence[Rule], revised: Stems) -> _Grammar | None:
        """A word keeps its old stems if the revised ones do not give its forms. A guess may be lost, at its price."""
        rules, loss = [*grammar.rules[:at], *new, *grammar.rules[at:]], grammar.loss
        stems, lines, outputs = dict(grammar.stems), dict(grammar.lines), dict(grammar.outputs)
        classes = Counter(stem.entries for own in stems.values() for stem in own)
        for word, old in grammar.lines.items():
            if word not in revised and run_rules(new, before := run_rules(rules[:at], old)) == before:
                continue
            choices = [(_completed(revised[word], classes), self._lines(revised[word]))] if word in revised else []
            for own, text in [*choices, (stems[word], old)]:
                now = self._outputs(rules, text)
                pairs = zip(_places(own), now, outputs[word], strict=True)
                changed = (at for at, one, other in pairs if one != other)
                lost = sum(word.loss(place, "") for place in changed)
                if lost < CLASS_COST * len(now):
                    stems[word], lines[word], outputs[word], loss = own, text, now, loss + lost
                    break
            else:
                return None
        return _Grammar(rules, stems, lines, outputs, loss)

    def with_merged_rules(self, grammar: _Grammar) -> list[Rule]:
        """Joins two rules of one kind, where the words allow it."""
        rules, lines = list(grammar.rules), "\n".join(grammar.lines.values())
        goal = self._outputs(rules, lines)

        def is_right(trial: Sequence[Rule]) -> bool:
            return self._outputs(trial, lines) == goal and run_rules(trial, self._forms) == self._forms

        while merged := next(filter(is_right, _with_one_rule_fewer(rules)), None):
            rules = merged
        return rules

    def _seen(self, stems: Stems, is_mirrored: bool) -> Stems:
        if not is_mirrored:
            return stems
        return {
            word: [Stem(word, each.form[::-1], self._mirrored(each.entries)) for each in own]
            for word, own in stems.items()
        }

    def _lines(self, stems: Sequence[Stem]) -> str:
        cuts = {place: (affix[0], form, affix[1]) for _, form, entries in stems for place, affix in entries}
        lines = []
        for place in _places(stems):
            before, after = self._auxiliaries.get(place, Auxiliaries())
            lines.append(BOUNDARY.join(filter(None, (before, *cuts[place], after))))
        return "\n".join(lines)

    def _outputs(self, rules: Sequence[Rule], lines: str) -> list[str]:
        """Only the boundaries that an archiphoneme will look at are kept."""
        return self._idle_boundary.sub("", run_rules(rules, lines)).split("\n") if lines else []


def _sides(grammar: _Grammar) -> list[bool]:
    """Whether each side that is worth searching is mirrored. A trigger alone can be a suffix, but not a prefix."""
    classes = {stem.entries for own in grammar.stems.values() for stem in own}
    return [False, *[True] * any(affix[0] for each in classes for _, affix in each)]


def _places(stems: Iterable[Stem]) -> list[Place]:
    """Those that the table has. The rules may do as they like in the others."""
    return sorted(place for word, _, entries in stems for place, _ in entries if place in word.forms)


def _completed(stems: Sequence[Stem], classes: Counter[InflectionClass]) -> Sequence[Stem]:
    """A word with one stem joins a class that has the same affixes in all the cells that its table lists."""
    if len(stems) != 1 or (stem := stems[0]).entries in classes:
        return stems
    own = {each for each in stem.entries if each[0] in stem.word.forms}
    alike = (
        each
        for each, _ in classes.most_common()
        if own <= each and stem.word.listed.isdisjoint(place.tags for place, _ in each - own)
    )
    return [stem._replace(entries=next(alike, stem.entries))]


def _mirrored_class(entries: InflectionClass) -> InflectionClass:
    return frozenset((place, mirrored_affix(affix)) for place, affix in entries)


def _cost(grammar: _Grammar) -> float:
    """A rule is worth more than the room that it saves, since it also serves the words that are added later."""
    further = (sorted(len(each.entries) for each in own)[:-1] for own in grammar.stems.values())
    return _room(grammar) + sum(WORTH_OF_A_SINGLE_STEM + size for sizes in further for size in sizes)


def _room(grammar: _Grammar) -> float:
    stems = [stem for own in grammar.stems.values() for stem in own]
    classes = {stem.entries for stem in stems}
    contexts = {(rule.left, rule.rights) for rule in grammar.rules}
    return (
        grammar.loss
        + sum(stem_cost(word.lemma, form) for word, form, _ in stems)
        + sum(CLASS_COST + _REPEATED_ENTRY_COST * len(each) for each in classes)
        + sum(entry_cost(each) + symbols_cost("".join(each[1])) for each in frozenset[Entry]().union(*classes))
        + sum(CHANGE_COST * len(rule.changes) for rule in grammar.rules)
        + sum(RULE_COST + sum(map(len, rights)) + len(left) for left, rights in contexts)
    )


def _with_one_rule_fewer(rules: Sequence[Rule]) -> Iterator[list[Rule]]:
    """Rules can be joined if they have the same context, or share a change. The result can stand where either did."""
    for one, other in combinations(rules, 2):
        changes = tuple(dict.fromkeys([*one.changes, *other.changes]))
        kind = one.name.partition(" ")[0]
        is_akin = one.name == other.name if one.rights == other.rights else not {*one.changes}.isdisjoint(other.changes)
        olds = [old for old, _ in changes]
        if (
            is_akin
            and (one.left, one.is_mirrored) == (other.left, other.is_mirrored)
            and not any(first.startswith(second) or second.startswith(first) for first, second in combinations(olds, 2))
        ):
            both = replace(
                one,
                name=one.name
                if one.name == other.name
                else re.split(" (?:before|after|unless|in|fin|ini)", one.name)[0] or kind,
                changes=changes,
                rights=tuple(dict.fromkeys([*one.rights, *other.rights])),
                remark=" ".join(dict.fromkeys(filter(None, [one.remark, other.remark]))),
            )
            for kept, dropped in ((other, one), (one, other)):
                yield [both if each is kept else each for each in rules if each is not dropped]
