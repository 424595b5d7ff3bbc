"""Opening a twolc rule in the form, and writing it back."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Self

from lexide.engine.model.declaring import Sort, Written
from lexide.engine.model.revising import InexpressibleError, Known, Opened, RuleReviser, unknown_sign
from lexide.engine.model.spelling import Is, SpellingRule, Term
from lexide.engine.model.two_level_reading import Guard, Mark, Piece, Sides, group_at, recognised
from lexide.engine.xerox.twolc.alphabet import symbol_of
from lexide.engine.xerox.twolc.syntax import ANY, EDGE, HASH, SECTIONS, Kind, cut_line, spell, split_pair
from lexide.engine.xerox.twolc.writer import TwolcWriter, rule_texts

_Lexemes = Sequence[tuple[Kind, str]]


class TwolcReviser(TwolcWriter, RuleReviser):
    @cached_property
    def _rules(self) -> list[list[tuple[Kind, Written]]]:
        rules: list[list[tuple[Kind, Written]]] = []
        for kind, word in self._lexemes:
            if kind in (Kind.NAME, Kind.NAME_START):
                rules.append([])
            elif kind is Kind.KEYWORD and word.text in SECTIONS and rules:
                break
            if rules:
                rules[-1].append((kind, word))
        return rules

    def _group(self, offset: int) -> tuple[str, list[list[tuple[Kind, Written]]]]:
        at = self.nearest(offset, [(rule[0][1].start, rule[-1][1].end) for rule in self._rules])
        if at is None:
            return "", []
        name, numbers = group_at([rule[0][1].text.strip('"').strip() for rule in self._rules], at)
        return name, [self._rules[number] for number in numbers]

    def rule_at(self, offset: int, known: Known) -> Opened | None:
        name, group = self._group(offset)
        if not group:
            return None
        if group[0][0][0] is not Kind.NAME:
            raise InexpressibleError("its name runs over several lines")

        def pieces(rules: Sequence[_Lexemes]) -> list[Piece]:
            return [each for rule in rules for each in _pieces(rule[1:], known)]

        rule = recognised(
            name, pieces(list(map(_plain, group))), known, lambda new: pieces([*map(_cut, rule_texts(new))])
        )
        return Opened(name, group[0][0][1].start, group[-1][-1][1].end, rule)

    def with_changed(self, old: Opened, rule: SpellingRule) -> Self:
        """A pair that no rule governs any longer would be allowed everywhere, so it leaves the alphabet."""
        assert old.rule is not None
        runs = [[word for _, word in each] for each in self._group(old.start)[1]]
        changed = self.respliced(runs, rule_texts(rule), "\n\n")
        changed = changed.with_symbols(Sort.LETTER, self.unmentioned(rule.symbols)).with_pairs(rule)
        governed = {pair for each in changed._rules for pair in _centres(_plain(each), changed.classes)}
        former = {pair for each in rule_texts(old.rule) for pair in _centres(_cut(each), {})}
        words = changed.declared(Sort.LETTER)
        return changed.without_words([each for each in words if each[::3] in former - governed])


def _plain(rule: Sequence[tuple[Kind, Written]]) -> _Lexemes:
    return [(kind, word.text) for kind, word in rule]


def _cut(text: str) -> _Lexemes:
    return [(kind, word) for kind, word, _ in cut_line(text.replace("\n", " "), False)[0]]


def _centres(rule: _Lexemes, classes: Mapping[str, Sequence[str]]) -> Iterator[tuple[str | None, ...]]:
    """Every pair that a rule may be about, whatever values its variables take."""
    names = {**classes, **{name: [*map(symbol_of, some)] for name, some in _variables(rule, classes).items()}}
    for kind, text in itertools.takewhile(lambda each: each[0] is not Kind.ARROW, rule):
        if kind is Kind.PAIR:
            yield from itertools.product(*(names.get(side or "", [side]) for side in _sides(text)))


def _variables(rule: _Lexemes, classes: Mapping[str, Sequence[str]]) -> dict[str, list[str]]:
    """Their values, as spelt."""
    texts = [text for _, text in rule]
    found = {}
    for at in (at for at, each in enumerate(rule) if each == (Kind.KEYWORD, "in")):
        values = texts[at + 2 : texts.index(")", at)] if texts[at + 1] == "(" else texts[at + 1 : at + 2]
        found[texts[at - 1]] = [
            each for value in values for each in (map(spell, classes[value]) if value in classes else [value])
        ]
    return found


def _pieces(rule: _Lexemes, known: Known) -> Iterator[Piece]:
    for copy in _copies(rule, known):
        arrow = next(at for at, (kind, _) in enumerate(copy) if kind is Kind.ARROW)
        centre = [text for _, text in copy[:arrow] if text not in ("[", "]")]
        if any(text != "|" for text in centre[1::2]) or "==" in copy[arrow][1]:
            raise InexpressibleError("what it changes is more than a list of pairs")
        marks = list(_marks(copy[arrow + 1 :], HASH in known.letters))
        for is_end, run in itertools.groupby(marks, lambda mark: mark == ";"):
            if not is_end:
                context = tuple(run)
                left, right = context[: context.index("_")], context[context.index("_") + 1 :]
                yield from (Piece(_sides(pair), copy[arrow][1], left, right) for pair in centre[::2])


def _copies(rule: _Lexemes, known: Known) -> Iterator[_Lexemes]:
    """One for each value of the variables, if they run in step."""
    keywords = [text for kind, text in rule if kind is Kind.KEYWORD]
    variables = _variables(rule, known.classes)
    if "except" in keywords:
        raise unknown_sign("except")
    if "and" in keywords or (len(variables) > 1 and "matched" not in keywords):
        raise InexpressibleError("its variables are not `matched`")
    body = list(itertools.takewhile(lambda each: each != (Kind.KEYWORD, "where"), rule))
    for values in zip(*variables.values(), strict=False) if variables else [()]:
        given = dict(zip(variables, values, strict=True))
        yield [(kind, _filled(text, given) if kind is Kind.PAIR else text) for kind, text in body]


def _filled(pair: str, values: dict[str, str]) -> str:
    return ":".join(values.get(side, side) for side in split_pair(pair) if side is not None)


def _marks(lexemes: _Lexemes, has_hash: bool) -> Iterator[Mark]:
    texts, at = [text for _, text in lexemes], 0
    while at < len(lexemes):
        kind, text = lexemes[at]
        at += 1
        if text == "\\" and texts[at] == EDGE:
            at += 1
            yield Term(Is.ANY)
        elif (
            text == "\\"
            and texts[at] == "["
            and {*texts[at + 2 : (end := texts.index("]", at)) : 2]} <= {"|"}
        ):
            yield Guard(tuple(map(_sides, texts[at + 1 : end : 2])))
            at = end + 1
        elif kind is not Kind.PAIR:
            yield text
        elif text in (EDGE, f"{EDGE}:") or (text in (HASH, f"{HASH}:") and not has_hash):
            yield Term(Is.EDGE)
        elif HASH in split_pair(text):
            raise InexpressibleError("its `#` is both a letter and the edge of the word")
        else:
            yield _sides(text)


def _sides(pair: str) -> Sides:
    upper, lower = split_pair(pair)
    sides = upper, upper if lower is None else lower
    return Sides(*(None if side in ("", ANY) else symbol_of(side) for side in sides))
