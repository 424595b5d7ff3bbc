"""The lines of a template's pattern, with the filters that its conditions need."""

import itertools
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from lexide.engine.base.diagnostics import quote
from lexide.engine.base.grouping import first_by_key, values_by_key
from lexide.engine.formats.lexd.word_templates.broad_lines import broad_lines
from lexide.engine.formats.lexd.word_templates.combinations import (
    DOUBLED,
    Choice,
    Combinations,
    Product,
    SlotFilter,
    Tags,
    filters_for,
    marked,
    regrouped,
    subtract,
)
from lexide.engine.formats.lexd.word_templates.layout import Layout, Reference, cell_glosses
from lexide.engine.frontend.editing.word_template import COPIES, Slot, SlotKind, template_error

_MOST_LINES = 600
_LITERALS_PER_SLOT = 2  # so many take as much room in a line as a slot does


class PatternLines(NamedTuple):
    """`classes` has the tags that each line asks of its stems, and `tags` all that each lexicon's filters look at."""

    texts: list[str]
    classes: list[list[str]]
    tags: Mapping[str, set[str]]


def pattern_lines(layout: Layout) -> PatternLines:
    combinations, slots = layout.combinations(), layout.template.slots
    for analysis, _, replaces, _ in layout.template.irregular:
        if replaces and not combinations.cell(cell_glosses(layout.template, analysis)):
            raise template_error(f"No word has the glosses of {quote(analysis)}. Delete that irregular form.")
    products = combinations.allowed()
    for at, slot in enumerate(slots):
        if not any(product[at] - {None} for product in products):
            raise template_error(f"The conditions leave no word with anything from {quote(slot.name)}.")

    @cache
    def filters_in(at: int, chosen: frozenset[Choice]) -> list[SlotFilter]:
        return _filters(slots[at], chosen, combinations.whole[at])

    def lines_of(product: Product) -> Iterator[tuple[SlotFilter, ...]]:
        return itertools.product(*itertools.starmap(filters_in, enumerate(product)))

    groupings = [products, *(regrouped(products, at) for at in range(len(slots)))]
    stems = layout.template.stems
    groupings[1 + slots.index(stems)] = _by_class(groupings[1 + slots.index(stems)], slots.index(stems))
    classes = {layout.choice_of(stems, each) for each in stems.morphs}
    found = PatternLines([], [], {slot.source_name: set() for slot in slots})
    candidates: list[Iterator[tuple[SlotFilter, ...]]] = [
        itertools.chain.from_iterable(map(lines_of, each)) for each in groupings
    ]
    lines = _shortest([*candidates, *_overlapping(layout, combinations, products)])
    for filters in sorted(lines, key=_reading_order(layout)):
        present = {slot.source_name: each for slot, each in zip(slots, filters, strict=True) if each.choices - {None}}
        if present[stems.source_name].choices == {Tags()} and classes and Tags() not in classes:
            continue  # the line would be only for stems of no class, and every stem has one
        found.texts.append(_line(layout, present))
        found.classes.append([each for each in present[stems.source_name].literals if each[0] != "-"])
        for name, each in present.items():
            found.tags[name].update(literal.removeprefix("-") for literal in (*each.literals, *each.any_of))
    return found


def _by_class(products: Sequence[Product], at: int) -> list[Product]:
    """Lets a stem of several classes use the lines of each, if that gives just its words."""
    own = values_by_key(
        (choice, (*each[:at], frozenset([None]), *each[at + 1 :])) for each in products for choice in each[at]
    )
    parts = {
        choice: [Tags([tag]) for tag in choice if Tags([tag]) in own] for choice in own if choice and len(choice) > 1
    }
    unions = {choice: [each for part in some for each in own[part]] for choice, some in parts.items()}
    joined = {each for each, union in unions.items() if not (subtract(own[each], union) or subtract(union, own[each]))}
    widened = (
        (
            *each[:at],
            (each[at] - joined).union(one for one in joined if not each[at].isdisjoint(parts[one])),
            *each[at + 1 :],
        )
        for each in products
    )
    return list(filter(all, widened))


def _reading_order(layout: Layout) -> Callable[[Sequence[SlotFilter]], list[tuple[int, int]]]:
    """Sorts lines by their first stem, the general before the particular, and then by their first affixes."""
    slots, ranks = layout.template.slots, []
    for slot in slots:
        ranks.append(first_by_key((layout.choice_of(slot, morph), at) for at, morph in enumerate(slot.morphs)))
    order = sorted(range(len(slots)), key=lambda at: slots[at].kind is not SlotKind.STEM)

    def first_and_last(at: int, chosen: SlotFilter) -> tuple[int, int]:
        own = [ranks[at][each] for each in chosen.choices if each in ranks[at]]
        return min(own, default=-1), -len(own)

    return lambda filters: [first_and_last(at, filters[at]) for at in order]


def _overlapping(
    layout: Layout, combinations: Combinations, products: Sequence[Product]
) -> Iterator[Iterator[tuple[SlotFilter, ...]]]:
    """Lines can overlap only if all are laid out alike."""
    slots = layout.template.slots
    if not any(slot.kind in COPIES for slot in slots) and not any(_doubled([*each]) for each in combinations.whole):
        glosses = {
            name for slot in slots for morph in slot.morphs for name in slot.names_of(morph._replace(classes=""))
        }
        yield broad_lines(combinations.whole, products, list(combinations.forbidden()), glosses)


def _shortest(candidates: Sequence[Iterator[tuple[SlotFilter, ...]]]) -> list[tuple[SlotFilter, ...]]:
    """Lines are slow to work out, so only the candidate that is shortest so far is asked for its next."""
    taken: list[list[tuple[SlotFilter, ...]]] = [[] for _ in candidates]
    lengths = [0] * len(candidates)
    while line := next(candidates[at := lengths.index(min(lengths))], None):
        taken[at].append(line)
        lengths[at] += len(line) * _LITERALS_PER_SLOT + sum(len(each.literals + each.any_of) for each in line)
        if len(taken[at]) > _MOST_LINES:
            raise template_error("These conditions cross in too many ways. Divide the template into several.")
    return taken[at]


def _filters(slot: Slot, chosen: frozenset[Choice], among: frozenset[Choice]) -> list[SlotFilter]:
    """Choices that need another layout get a line of their own: no copy of the stem, or other doubled radicals."""
    by_layout = values_by_key(((slot.kind in COPIES and each is None, _doubled([each])), each) for each in chosen)
    return [each for key in sorted(by_layout) for each in filters_for(frozenset(by_layout[key]), among)]


def _doubled(choices: Sequence[Choice]) -> tuple[int, ...]:
    return tuple(sorted({int(number) for each in choices for number in marked(each or (), DOUBLED)}))


def _line(layout: Layout, present: Mapping[str, SlotFilter]) -> str:
    patterns = (slot.source_name for slot in layout.template.row if slot.kind is SlotKind.PATTERN)
    doubled = _doubled([each for name in patterns for each in present[name].choices])
    references = layout.references({name: None in each.choices for name, each in present.items()}, doubled)
    return " ".join(_spelt(layout, references, {name: each.terms for name, each in present.items()}))


def _spelt(layout: Layout, references: Sequence[Reference], literals: dict[str, tuple[str, ...]]) -> Iterator[str]:
    """A lexicon's filter goes on its first reference."""
    columns = {slot.source_name: layout.columns_of(slot) for slot in layout.template.row}
    counts = Counter(each.name for each in references)
    for name, column, upper, lower, optional in references:
        if not column:
            yield f"[{name}]"
            continue
        is_tied = optional and counts[name] > 1
        text = name + (f"{'?' * is_tied}({column})" if is_tied or columns[name] > 1 else "")
        tags = f"[{','.join(own)}]" if (own := literals.pop(name, ())) else ""
        yield ":" * (not upper) + text + tags + ":" * (not lower) + "?" * (optional and not is_tied)
