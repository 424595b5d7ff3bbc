"""The articles of a Toolbox or LIFT dictionary, laid out as a table with a column for each field."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from lexide.engine.base.grouping import first_by_key
from lexide.engine.services.authoring.lexicon.word_list_reader import ColumnRole, WordListTable
from lexide.engine.services.authoring.sheet_reader import SheetRow, SheetSource

Field = tuple[str, str]
"""A field's name and its text."""


@dataclass(slots=True)
class Article:
    """An entry or a subentry. `fields` belong to all its senses."""

    line: int
    fields: list[Field] = field(default_factory=list)
    senses: list[list[Field]] = field(default_factory=list)


def value_of(fields: Iterable[Field], name: str) -> str:
    return next((text for own, text in fields if own == name and text), "")


def names_by_use(articles: Iterable[Article]) -> list[str]:
    """The names of the fields that have any text, the commonest first."""
    parts = (part for each in articles for part in (each.fields, *each.senses))
    return [name for name, _ in Counter(name for part in parts for name, text in part if text).most_common()]


def table_of(
    source: SheetSource, kind: str, articles: Sequence[Article], roles: Mapping[ColumnRole, Sequence[str]]
) -> WordListTable:
    """Makes one row of the senses of an article that agree in part of speech and class. A cell has a value a line."""
    used = names_by_use(articles)
    names = list(dict.fromkeys([*(name for own in roles.values() for name in own if name in used), *used]))
    columns = {name: at for at, name in enumerate(names)}
    telling = [*roles.get(ColumnRole.PART_OF_SPEECH, ()), *roles.get(ColumnRole.CLASS, ())]
    rows = []
    for article in articles:
        for fields in _merged(article.senses, telling):
            cells = [""] * len(names)
            for name, text in dict.fromkeys([*article.fields, *fields]):
                if text:
                    at = columns[name]
                    cells[at] = f"{cells[at]}\n{text}" if cells[at] else text
            rows += [SheetRow(article.line, tuple(cells))] if any(cells) else []
    found = {role: tuple(columns[name] for name in own if name in columns) for role, own in roles.items()}
    return WordListTable(
        source, (), tuple(rows), 0, tuple(names), {role: own for role, own in found.items() if own}, kind
    )


def _merged(senses: Sequence[Sequence[Field]], telling: Sequence[str]) -> list[list[Field]]:
    """A sense that leaves out its part of speech or its class goes with the first that agrees in the rest."""
    groups: dict[tuple[str, ...], list[Field]] = {}
    keys = [tuple(value_of(sense, name) for name in telling) for sense in senses]
    fullest = sorted(first_by_key((key, key) for key in keys), key=lambda key: key.count(""))
    for key, sense in zip(keys, senses, strict=True):
        fitting = (each for each in fullest if all(own in ("", other) for own, other in zip(key, each, strict=True)))
        groups.setdefault(next(fitting), []).extend(sense)
    return list(groups.values()) or [[]]
