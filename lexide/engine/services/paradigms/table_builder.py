"""Lays out the forms of one or more lemmas as tables with nested headings."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from lexide.engine.project.settings import ParadigmLayout
from lexide.engine.services.paradigms.dimensions import infer_dimensions
from lexide.engine.services.paradigms.inflections import InflectedForm, InflectionFeature
from lexide.engine.services.paradigms.model import (
    LEMMA_DIMENSION,
    UNMARKED_HEADING,
    InflectionTable,
    ParadigmCell,
    TableHeading,
)
from lexide.engine.services.paradigms.table_blocks import (
    ABSENT,
    CellKey,
    default_column_dimensions,
    optional_dimensions,
    split_into_blocks,
    spread_across_columns,
    title_blocks,
    varying_dimensions,
)
from lexide.engine.services.paradigms.tags import Tag, classify_tag, split_tag

_MAX_CELLS = 6000
"""A requested layout that would need more cells, most of them gaps, is replaced by the default layout."""

_UNMARKED_FIRST = ("localisation", "case")

_Templates = dict[tuple[bool, ...], tuple[CellKey, InflectedForm]]


class ParadigmTableBuilder:
    """Dimensions are known by their index. The lemma counts as one more dimension, after the others."""

    def __init__(
        self,
        names: Sequence[str],
        forms_by_lemma: Sequence[Sequence[InflectedForm]],
        separator: str,
        gap: Callable[[str], ParadigmCell],
    ) -> None:
        """`names` head the lemmas' columns. `gap` makes the cell for an analysis that is not among the forms."""
        self._names, self._separator, self._gap = names, separator, gap
        self._dimensions = infer_dimensions(form.features for forms in forms_by_lemma for form in forms)
        self._lemma_dimension = len(self._dimensions)
        places = {
            feature: (at, value)
            for at, dimension in enumerate(self._dimensions)
            for value, feature in enumerate(dimension.values)
        }
        self._followers: dict[InflectionFeature, set[str]] = defaultdict(set)  # tags seen after each feature
        self._forms: list[dict[CellKey, InflectedForm]] = [{} for _ in names]
        for by_key, forms in zip(self._forms, forms_by_lemma, strict=True):
            for form in forms:
                values = dict(places[feature] for feature in form.features)
                key = tuple(values.get(at, ABSENT) for at in range(self._lemma_dimension))
                by_key[key] = _merged_variants(by_key[key], form) if key in by_key else form
                texts = [step.tag.text for step in form.path.steps]
                for feature in form.features:
                    if feature.tag.text in texts:
                        self._followers[feature].update(texts[texts.index(feature.tag.text) + 1 :])

    def tables(self, title: str, layout: ParadigmLayout) -> list[InflectionTable]:
        keys = list(dict.fromkeys(key for forms in self._forms for key in forms))
        blocks = split_into_blocks(keys, self._dimensions)
        titles = title_blocks(blocks, self._dimensions)
        return [
            self._table(": ".join(filter(None, [title, block_title])), block, layout)
            for block_title, block in zip(titles, blocks, strict=True)
        ]

    def _name(self, at: int) -> str:
        return LEMMA_DIMENSION if at == self._lemma_dimension else self._dimensions[at].name

    def _table(self, title: str, keys: Sequence[CellKey], layout: ParadigmLayout) -> InflectionTable:
        lemmas = [at for at, forms in enumerate(self._forms) if not forms.keys().isdisjoint(keys)]
        row_dimensions, column_dimensions = self._sides(keys, layout)
        optional = optional_dimensions(keys)
        key_at = spread_across_columns(keys, [at for at in column_dimensions if at != self._lemma_dimension], optional)
        places = [(*key, lemma) for key in key_at for lemma in lemmas]
        rows, columns = (self._lines(places, side, optional) for side in (row_dimensions, column_dimensions))
        if len(rows) * len(columns) > _MAX_CELLS and layout != ParadigmLayout():
            return self._table(title, keys, ParadigmLayout())
        templates = {lemma: self._templates(lemma, keys) for lemma in lemmas}

        def cell(row: CellKey, column: CellKey) -> ParadigmCell:
            place = list(places[0])
            for at, value in zip([*row_dimensions, *column_dimensions], row + column, strict=True):
                place[at] = value
            key, lemma = tuple(place[:-1]), place[-1]
            form = self._forms[lemma].get(key_at.get(key, key))
            return form.cell if form else self._gap(self._gap_analysis(key, templates[lemma]))

        return InflectionTable(
            title,
            ParadigmLayout(tuple(map(self._name, row_dimensions)), tuple(map(self._name, column_dimensions))),
            tuple(self._headings(row, row_dimensions, optional) for row in rows),
            tuple(self._headings(column, column_dimensions, optional) for column in columns),
            tuple(tuple(cell(row, column) for column in columns) for row in rows),
        )

    def _sides(self, keys: Sequence[CellKey], layout: ParadigmLayout) -> tuple[list[int], list[int]]:
        """Splits the dimensions into rows and columns. Any that the layout omits go innermost on their default side."""
        lemma = [self._lemma_dimension] if len(self._forms) > 1 else []
        unplaced = {self._name(at): at for at in [*varying_dimensions(keys), *lemma]}
        row_dimensions, column_dimensions = (
            [unplaced.pop(name) for name in names if name in unplaced] for names in (layout.rows, layout.columns)
        )
        default_columns = (*default_column_dimensions(keys, self._dimensions), *lemma)
        for at in sorted(unplaced.values(), key=partial(self._nesting_order, varying_dimensions(keys))):
            side = column_dimensions if at in default_columns else row_dimensions
            side.append(at)
        return row_dimensions, column_dimensions

    def _nesting_order(self, varied: Sequence[int], at: int) -> float:
        """Returns a sort key that puts gender just inside person, since the first person seldom has a gender."""
        persons = [each for each in varied if self._dimensions[each].kind == "person"]
        return persons[0] + 0.5 if persons and at in varied and self._dimensions[at].kind == "gender" else at

    def _lines(self, places: Sequence[CellKey], side: Sequence[int], optional: set[int]) -> list[CellKey]:
        """Returns the rows or columns that have a form. An unmarked value sorts first, and an inapplicable one last."""
        absent_first = optional.union(at for at, each in enumerate(self._dimensions) if each.kind in _UNMARKED_FIRST)

        def order(line: CellKey) -> list[tuple[bool, int]]:
            is_bare = max(line, default=ABSENT) == ABSENT and len(line) > 1
            pairs = zip(side, line, strict=True)
            return [(value == ABSENT and at not in absent_first and not is_bare, value) for at, value in pairs]

        return sorted({tuple(place[at] for at in side) for place in places}, key=order)

    def _headings(self, line: CellKey, side: Sequence[int], optional: set[int]) -> tuple[TableHeading, ...]:
        headings = []
        for at, value in zip(side, line, strict=True):
            if at == self._lemma_dimension:
                headings.append(TableHeading(self._names[value]))
            elif value == ABSENT:
                headings.append(TableHeading(UNMARKED_HEADING, "no tag") if at in optional else TableHeading(""))
            else:
                tag = self._dimensions[at].tags[value]
                headings.append(TableHeading(tag.name, tag.meaning))
        return tuple(headings)

    def _templates(self, lemma: int, keys: Sequence[CellKey]) -> _Templates:
        """Maps each combination of dimensions to the lemma's shortest analysis that has exactly those."""
        forms = [(key, self._forms[lemma][key]) for key in keys if key in self._forms[lemma]]
        forms.sort(key=lambda pair: len(pair[1].path.steps), reverse=True)
        return {_shape(key): (key, form) for key, form in forms}

    def _gap_analysis(self, key: CellKey, templates: _Templates) -> str:
        """Makes up the analysis that a gap would have, by changing the tags of the most similar template."""
        shape = _shape(key)
        nearest = min(templates, key=lambda other: sum(a != b for a, b in zip(shape, other, strict=True)))
        template_key, template = templates[nearest]
        texts = [step.tag.text for step in template.path.steps]
        for dimension, before, after in zip(self._dimensions, template_key, key, strict=True):
            old_tag, new_tag = (Tag("", "") if at == ABSENT else dimension.values[at].tag for at in (before, after))
            hosts = (at for at, text in enumerate(texts) if old_tag.text and _is_part(old_tag, text))
            if old_tag.text and old_tag.text in texts:
                texts[texts.index(old_tag.text)] = new_tag.text
            elif (host := next(hosts, None)) is not None:
                texts[host] = texts[host].replace(old_tag.name, new_tag.name, 1)
            elif new_tag.text and before != after:
                texts.insert(self._insertion_index(dimension.values[after], texts), new_tag.text)
        return self._separator.join(filter(None, texts))

    def _insertion_index(self, feature: InflectionFeature, texts: Sequence[str]) -> int:
        """Returns the index of the first of these tags that is seen to follow the feature, or else the outer end."""
        followers = self._followers[feature]
        outermost = 0 if feature.is_prefix else len(texts)
        return next((at for at, text in enumerate(texts) if text in followers), outermost)


def _is_part(tag: Tag, text: str) -> bool:
    """Whether the tag is part of a fused tag such as `+Sg.Nom`."""
    return any(part.name == tag.name for part in split_tag(classify_tag(text)))


def _shape(key: CellKey) -> tuple[bool, ...]:
    return tuple(value != ABSENT for value in key)


def _merged_variants(one: InflectedForm, other: InflectedForm) -> InflectedForm:
    """Merges the cells of two analyses that have the same tags in a different order."""
    forms = tuple({form.word: form for form in (*one.cell.forms, *other.cell.forms)}.values())
    return one._replace(
        cell=replace(one.cell, forms=forms, blocked=not forms, cut_short=one.cell.cut_short or other.cell.cut_short)
    )
