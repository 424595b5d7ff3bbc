"""From a rule to the text of its state table."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from lexide.engine.base.diagnostics import Diagnostic, GrammarError, error
from lexide.engine.base.suggest import did_you_mean
from lexide.engine.kimmo.kgen.columns import EVERYTHING, Inventory, TooLargeError
from lexide.engine.kimmo.kgen.parser import Header, Rule
from lexide.engine.kimmo.kgen.syntax import ANY, BOUNDARY, NULL

_DELIMITERS = "\"'/|!$~^"


class StateTable(NamedTuple):
    columns: Sequence[Header]
    rows: Sequence[Sequence[int]]
    finals: Collection[int]

    def written(self, name: str, specials: Mapping[str, str] | None = None) -> str:
        """`specials` has the file's own characters for `0`, `@` and `#`."""
        quote = next((mark for mark in _DELIMITERS if mark not in name), '"')
        sides = [
            [(specials or {}).get(side, side) for side in line] for line in zip(*self.columns, strict=True)
        ]
        lines = [*sides, *([str(cell) for cell in row] for row in self.rows)]
        labels = [
            "",
            "",
            *(f"{at}{':' if at in self.finals else '.'}" for at in range(1, len(self.rows) + 1)),
        ]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        margin = len(labels[-1]) + 1
        body = (
            " ".join([label.rjust(margin), *map(str.rjust, line, widths)])
            for label, line in zip(labels, lines, strict=True)
        )
        title = f"RULE {quote}{name.replace(quote, '')}{quote} {len(self.rows)} {len(self.columns)}"
        return "\n".join([title, *body])


def listing(pairs: Sequence[Header]) -> StateTable:
    """A table that forbids nothing, and only makes its pairs feasible."""
    return StateTable([*pairs, EVERYTHING], [[1] * (len(pairs) + 1)], {1})


def table_of(rule: Rule, inventory: Inventory) -> StateTable:
    """The rule's own pairs become feasible by heading its columns. Raises `GrammarError`."""
    from lexide.engine.kimmo.kgen.automata import automaton_of  # only compiling needs pynini

    if faults := list(filter(None, (_fault_in(header, rule, inventory) for header in rule.places))):
        raise GrammarError(*faults)
    own = [header for header in rule.places if inventory.is_pair(header)]
    inventory = replace(inventory, pairs={*inventory.pairs, *own})
    rivals = [Header(each.centre.lexical, ANY) for each in rule.subrules if rule.arrow in ("<=", "<=>")]
    try:
        columns = inventory.columns_for(
            [*own, *rule.places, *(one for one in rivals if one.lexical not in (NULL, BOUNDARY))]
        )
        rows, finals = automaton_of(rule, columns, inventory)
    except TooLargeError as excess:
        message = f"The table of this rule would have more than {excess}. Split it into simpler rules."
        raise GrammarError(error("limit", rule.span, message)) from None
    behaviour = dict(zip(columns, zip(*rows, strict=True), strict=True))
    for column in columns:
        if column not in own and inventory.is_idle(column, behaviour):
            del behaviour[column]
    return StateTable(list(behaviour), list(zip(*behaviour.values(), strict=True)), finals)


def pair_fault(header: Header) -> str:
    if header.count(BOUNDARY) == 1:
        return f"In `{':'.join(header)}`, the word edge can be paired only with itself."
    return "`0:0` stands for nothing." if header == (NULL, NULL) else ""


def _fault_in(header: Header, rule: Rule, inventory: Inventory) -> Diagnostic | None:
    for side in header:
        if not inventory.knows(side):
            hint = did_you_mean(side, inventory.subsets)
            return error("unknown-symbol", rule.places[header], f"`{side}` is no letter or subset.{hint}")
    return error("kgen-syntax", rule.places[header], fault) if (fault := pair_fault(header)) else None
