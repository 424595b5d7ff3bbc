"""Writing a rule into a rules file as state tables, each under a comment that has its KGEN source."""

import re
from collections.abc import Iterator, Sequence
from typing import Self

from lexide.engine.base.diagnostics import GrammarError, Span
from lexide.engine.kimmo.declarers import AlphabetDeclarer
from lexide.engine.kimmo.kgen import syntax
from lexide.engine.kimmo.kgen.parser import Header, Rule, parse_rule
from lexide.engine.kimmo.kgen.tables import StateTable, table_of
from lexide.engine.kimmo.tables import Table
from lexide.engine.model.declaring import Sort
from lexide.engine.model.rules import Pair
from lexide.engine.model.spelling import RuleWriter, SpellingRule
from lexide.engine.model.two_level import Notation, PairRule

_SOURCE_MARK = "KGEN:"
RESTRICTING = ("=>", "<=>")


class _Kgen(Notation):
    anything = f"~[{syntax.BOUNDARY}]"
    edge = syntax.BOUNDARY

    def symbol(self, text: str) -> str:
        return syntax.spell(text)

    def other_than(self, inserted: Sequence[Pair]) -> str:
        return f"[~[{' | '.join(map(self.pair, inserted))}] | {self.edge}]"

    def written(self, rule: PairRule) -> str:
        sides = ([*map(self.symbol, side)] for side in zip(*rule.centre, strict=True))
        centre = ":".join(side[0] if len(set(side)) == 1 else f"{{{','.join(side)}}}" for side in sides)
        contexts = " | ".join(f"{left} _ {right}".strip() for left, right in rule.contexts)
        return f"{centre} {rule.arrow} {contexts}"


class TableWriter(AlphabetDeclarer, RuleWriter):
    notation = "KGEN"

    def with_rule(self, rule: SpellingRule) -> Self:
        changed = self.with_symbols(Sort.LETTER, rule.symbols)
        for name, each in self._rules_for(rule):
            changed = changed._with_parsed(name, each)
        return changed

    def with_typed_rule(self, name: str, text: str) -> Self:
        changed, rule = self._with_letters_of(text)
        return changed._with_parsed(name or rule.text, rule)

    def _rules_for(self, rule: SpellingRule) -> list[tuple[str, Rule]]:
        return [(name, self._parsed(_Kgen().written(each))) for name, each in _Kgen().named_rules(rule)]

    def _with_letters_of(self, typed: str) -> tuple[Self, Rule]:
        rule = self._parsed(re.sub(r"^\s*RULE\s", "", typed.partition(self.source.symbols.comment)[0]))
        letters = [side for header in rule.places for side in header if len(side) == 1]
        new = [each for each in letters if not self.inventory.knows(each)]
        return self.with_symbols(Sort.LETTER, new), rule

    def _parsed(self, code: str) -> Rule:
        return parse_rule(code, Span(self.path), [*self.source.symbols.alphabet, *self.source.subsets])

    def _with_parsed(self, name: str, rule: Rule) -> Self:
        """Two tables that each allow a pair only in their own contexts would forbid it everywhere.

        So where an earlier rule has the same pair, one of the two tables gets the contexts of both.
        """
        for table, earlier in self._sources() if rule.arrow in RESTRICTING else ():
            if earlier.arrow not in RESTRICTING or earlier.change != rule.change:
                continue
            if not self._is_unedited(table, earlier):
                continue
            both = f"{earlier.contexts} | {rule.contexts}"
            if earlier.arrow == rule.arrow:
                return self._rewritten(table, f"{table.name} / {name}", f"{rule.change} {rule.arrow} {both}")
            forced, allowed = (earlier, rule) if earlier.arrow == "<=>" else (rule, earlier)
            texts = {
                forced.arrow: f"{rule.change} <= {forced.contexts}",
                allowed.arrow: f"{rule.change} => {both}",
            }
            changed = self._rewritten(table, table.name, texts[earlier.arrow])
            return changed.with_table(changed._written_rule(name, self._parsed(texts[rule.arrow])))
        return self.with_table(self._written_rule(name, rule))

    def _sources(self) -> Iterator[tuple[Table, Rule]]:
        lines, mark = self.text.split("\n"), f"{self.source.symbols.comment} {_SOURCE_MARK}"
        for table in self.source.tables:
            if table.span.line > 1 and (above := lines[table.span.line - 2]).startswith(mark):
                try:
                    yield table, self._parsed(above.removeprefix(mark))
                except GrammarError:
                    continue

    def _is_unedited(self, table: Table, rule: Rule) -> bool:
        """Whether the table still treats the feasible pairs as its source would."""
        usual = {own: special for special, own in self.specials.items()}
        columns = [Header(*(usual.get(side, side) for side in column[:2])) for column in table.columns]
        try:
            return self._behaviour(StateTable(columns, table.rows, table.finals)) == self._behaviour(
                table_of(rule, self.inventory)
            )
        except GrammarError:
            return False

    def _behaviour(self, table: StateTable) -> list[tuple[bool, list[int]]]:
        """The rows over the feasible pairs, with the states numbered as they are reached."""
        inventory = self.inventory
        ranked = sorted(range(len(table.columns)), key=lambda at: inventory.breadth(table.columns[at]))
        taken = [
            next((at for at in ranked if inventory.contains(table.columns[at], pair)), None)
            for pair in sorted(inventory.pairs)
        ]
        order, rows = [1], []
        for state in order:
            targets = [0 if at is None else table.rows[state - 1][at] for at in taken]
            order += [target for target in dict.fromkeys(targets) if target and target not in order]
            rows.append((state in table.finals, [target and order.index(target) + 1 for target in targets]))
        return rows

    def _rewritten(self, table: Table, name: str, code: str) -> Self:
        return self._replaced(table, self._written_rule(name, self._parsed(code)))

    def _replaced(self, table: Table, text: str) -> Self:
        """With its source. Comments inside the table go above."""
        start = self.offset(table.span.line - 1, 1)
        last = table.cell_spans[-1][-1]
        end = self.offset(last.line, last.column + last.length)
        comment = self.source.symbols.comment
        inside = self.text[self.line_end(start) : end].split("\n")
        remarks = [line[line.index(comment) :] for line in inside if comment in line]
        text = "\n".join(filter(None, [*remarks, text]))
        return self.spliced(start, end, text) if text else self.cut(start, end)

    def _written_rule(self, name: str, rule: Rule) -> str:
        comment = self.source.symbols.comment
        table = table_of(rule, self.inventory).written(name.replace(comment, ","), self.specials)
        return f"{comment} {_SOURCE_MARK} {rule.text}\n{table}"
