"""Writing rewrite rules, and the labels and superclasses of a symbol file."""

import re
from collections.abc import Sequence
from functools import cached_property
from typing import Self

from lexide.engine.lextools.faults import shortened
from lexide.engine.lextools.labels import SPECIAL
from lexide.engine.lextools.tokens import MODES, RULES, begins_category, fields_of, lex, lines_of, written
from lexide.engine.model.declaring import Declarer, Sort, WordList, Written
from lexide.engine.model.spelling import Is, Item, RuleWriter, SpellingRule, Surroundings, Term, Times

_NOTHING = "[<epsilon>]"
_HOMES = {Sort.LETTER: "Letter", Sort.TAG: "Tag"}


class SymbolDeclarer(Declarer):
    """A label is declared by standing in a superclass. One of several characters is shown in its brackets."""

    sorts = (Sort.LETTER, Sort.CLASS, Sort.TAG)
    wraps = False

    def find_lists(self) -> Sequence[WordList]:
        rows = []
        for number, line in enumerate(self.text.split("\n"), 1):
            start = self.offset(number, 1)
            words = [Written(word, start + at, start + at + len(word)) for word, at in fields_of(line)]
            rows += [words] * bool(words and not begins_category(words[0].text))
        names = {head.text for head, *_ in rows}

        def shown(word: Written) -> Written:
            return word if word.text in names or len(word.text) == 1 else word._replace(text=f"[{word.text}]")

        return [
            WordList(Sort.CLASS, row[0], tuple(map(shown, row[1:])), row[0].start, row[-1].end, row[0].end)
            for row in rows
        ]

    def declared(self, sort: Sort) -> list[Written]:
        if sort is Sort.CLASS:
            return super().declared(sort)
        labels = (word for each in self.lists for word in each.words if word.text not in self.classes)
        return [word for word in labels if (len(word.text) == 1) == (sort is Sort.LETTER)]

    def spell(self, symbol: str) -> str:
        return symbol[1:-1] if re.fullmatch(r"\[.+\]", symbol) else symbol

    def with_list(self, sort: Sort, name: str, spellings: Sequence[str]) -> Self:
        line = f"{name} {' '.join(spellings)}"
        return self.after_line(self.lists[-1].end, line) if self.lists else self.at_end(line)

    def with_symbols(self, sort: Sort, symbols: Sequence[str]) -> Self:
        known = {self.spell(word.text) for each in self.lists for word in (each.head, *each.words)}
        changed = self
        for label in dict.fromkeys(map(self.spell, symbols)):
            if label not in known and label not in SPECIAL:
                name = _HOMES[Sort.LETTER if len(label) == 1 else Sort.TAG]
                homes = changed.lists_of(Sort.CLASS, name)
                changed = (
                    changed.appended(homes[-1], [label]) if homes else changed.with_list(sort, name, [label])
                )
        return changed

    def without_symbol(self, sort: Sort, symbol: Written) -> Self:
        changed = self.without_words([word for word in self.declared(sort) if word.text == symbol.text])
        return changed.without_words([each.head for each in changed.lists if not each.words])


class RewriteWriter(RuleWriter):
    sorts = ()
    is_cascade = True
    can_see_changes = False

    def find_lists(self) -> Sequence[WordList]:
        return ()

    def with_list(self, sort: Sort, name: str, spellings: Sequence[str]) -> Self:
        raise self.refusal("Labels and superclasses are declared in the symbol file.")

    def spell(self, symbol: str) -> str:
        if len(symbol) > 1:
            return symbol if re.fullmatch(r"\[.+\]", symbol) else f"[{symbol}]"
        return re.sub(r"[][\\<>()*+?!|&:@^#=/_.-]", r"\\\g<0>", symbol)

    @cached_property
    def _rules(self) -> list[tuple[str, int, bool]]:
        """Each rule's name and line, and whether `optional` is in force there. The last is for the end."""
        rules, is_optional = [], False
        for line in lines_of(self.path, self.text, RULES):
            lexemes = lex(line.text, RULES)
            if lexemes[0].kind != "setting":
                rules.append((shortened(written(lexemes)), line.number, is_optional))
            elif (setting := written(lexemes).lower()) in MODES:
                is_optional = setting == "optional"
        return [*rules, ("", 0, is_optional)]

    def steps(self) -> Sequence[str]:
        return [name for name, *_ in self._rules[:-1]]

    def with_rule(self, rule: SpellingRule) -> Self:
        _, line, is_optional = self._rules[
            -1 if rule.position is None else min(rule.position, len(self._rules) - 1)
        ]
        paragraph = "\n".join([f"# {rule.name}", *self._in_mode(rule, is_optional)])
        return self.above(self.offset(line, 1), paragraph) if line else self.at_end(paragraph)

    def _in_mode(self, rule: SpellingRule, is_optional: bool) -> list[str]:
        """Its lines, for a place where `optional` is in force or not."""
        lines, modes = self._rule_lines(rule), ["obligatory", "optional"]
        return lines if rule.optional == is_optional else [modes[rule.optional], *lines, modes[is_optional]]

    def _rule_lines(self, rule: SpellingRule) -> list[str]:
        """A rule has one context, so there is a line for each place."""
        targets: dict[str, list[str]] = {}
        for old, new in rule.changes:
            targets.setdefault(self._string(new), []).append(self._string(old))
        return [
            f"{' | '.join(olds)} -> {new} / {self._context(place)}"
            for place in rule.places
            for new, olds in targets.items()
        ]

    def _string(self, symbols: Sequence[str]) -> str:
        return "".join(map(self.spell, symbols)) or _NOTHING

    def _context(self, place: Surroundings) -> str:
        left = (self._item(item, "[<bos>]") for item in place.left)
        return " ".join([*left, "__", *(self._item(item, "[<eos>]") for item in place.right)])

    def _item(self, item: Item, edge: str) -> str:
        text = " | ".join("".join(self._term(term, edge) for term in choice) for choice in item.choices)
        if item.times is Times.ONCE:
            return f"({text})" if len(item.choices) > 1 else text
        return f"({text}){'?' if item.times is Times.PERHAPS else '*'}"

    def _term(self, term: Term, edge: str) -> str:
        return {Is.EDGE: edge, Is.ANY: "[<sigma>]"}.get(term.kind) or self.spell(term.text)
