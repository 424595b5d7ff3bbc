"""An inflection class as a grid of affixes by features: read from a sublexicon, previewed, and written."""

import itertools
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from lexide.engine.authoring.lexicon.analogy import Home, analogies_of
from lexide.engine.authoring.lexicon.entries import Preview
from lexide.engine.authoring.lexicon.scribe import (
    NOTHING,
    WORD_END,
    Fields,
    Scribe,
    Unsaved,
    continuations_of,
)
from lexide.engine.authoring.lexicon.trials import trial_paradigm
from lexide.engine.base.edits import EditSet
from lexide.engine.base.progress import Progress
from lexide.engine.grammar import Grammar
from lexide.engine.model.lexicon import Entry
from lexide.engine.model.rules import ParallelRules
from lexide.engine.model.symbols import is_flag
from lexide.engine.model.writing import NewEntry, placed
from lexide.engine.paradigms.tags import Role, is_tag, tag_of

Place = tuple[str, str]
"""The headings of a row and a column. Each is feature values with `+` between them, and may be empty."""

_BOUNDARIES = ("^", "+", ">", "-", "=")
_BETWEEN_VALUES = re.compile(r"<[^<>]+>|[^\s+<>]+")
_IN_GLOSS = re.compile(r"[^\s+.]+")
_MOST_COLUMNS = 8
_SAMPLE_STEM = "stem"


class Affix(NamedTuple):
    """`text` has the variants, with commas between. `origin` is the place that the cell had when read."""

    place: Place
    text: str
    origin: Place | None = None


@dataclass(frozen=True, slots=True)
class Grid:
    """`constant` has the values that every affix begins with, such as a part of speech.

    `boundary` goes before each affix. `continuation` is for the affixes that had the usual one, and new ones.
    `kept` counts the entries of the sublexicon that have no place in the grid, and are left alone.
    """

    name: str
    is_new: bool
    constant: str = ""
    rows: tuple[str, ...] = ("",)
    columns: tuple[str, ...] = ("",)
    affixes: tuple[Affix, ...] = ()
    boundary: str = ""
    continuation: str = WORD_END
    kept: int = 0
    stem: str = ""  # one to try it on


@dataclass(frozen=True, slots=True)
class Classes:
    """What the editor offers. `boundary` is the mark that this grammar puts before its affixes, if any."""

    names: tuple[str, ...]
    continuations: tuple[str, ...]
    glossed: bool
    boundary: str
    stem: str
    current: str = ""


def classes(grammar: Grammar, unsaved: Unsaved, entry: Fields | None = None) -> Classes:
    """The `current` one is that which the entry is in, or else the first that it leads to."""
    scribe, analogies = Scribe(grammar, unsaved), analogies_of(grammar)
    affixes = [each for each in analogies.stems.others if _values_of(scribe, each)]
    names = {each.sublexicon for each in affixes} - set(analogies.word_lists)
    near = (entry.sublexicon, *analogies.sublexicons.reached(entry.continuation)) if entry else ()
    return Classes(
        tuple(sorted(names, key=str.casefold)),
        tuple(sorted(continuations_of(scribe.lexicon), key=str.casefold)),
        scribe.lexicon.glossed,
        _boundary_in(affixes) or _boundary_of_rules(grammar),
        _sample_stem(grammar, None),
        next((name for name in near if name in names), ""),
    )


def grid_of(grammar: Grammar, unsaved: Unsaved, name: str) -> Grid:
    return _read(Scribe(grammar, unsaved), name)[0]


def preview_grid(grammar: Grammar, unsaved: Unsaved, grid: Grid, stem: str) -> Preview:
    """`stem` is a lemma, or a lemma and its stem with a colon between."""
    scribe, analogies = Scribe(grammar, unsaved), analogies_of(grammar)
    name = "\n" if grid.is_new else grid.name
    changes = _changes(scribe, replace(grid, name=name))
    affixes = [new for _, new in changes if new]
    undeclared = tuple(scribe.structure.undeclared(affixes))
    lemma, _, lower = stem.partition(":")
    if not (lemma and affixes):
        return Preview(None, undeclared)
    home, glossed = _home_of(grammar, name), scribe.lexicon.glossed
    fields = Fields(lemma * (not glossed), lower or lemma, home.sublexicon, home.continuation, gloss=lemma)
    replaced = {id(scribe.lexicon.entries[number]) for number, _ in changes if number is not None}
    others = (entry for entry in analogies.stems.others if id(entry) not in replaced)
    return Preview(trial_paradigm(scribe, [scribe.entry(fields), *affixes], others), undeclared)


def writing(grammar: Grammar, progress: Progress, unsaved: Unsaved, grid: Grid) -> EditSet:
    scribe = Scribe(grammar, unsaved)
    lexicon, changes = scribe.lexicon, _changes(scribe, grid)
    if not any(new for _, new in changes):
        raise scribe.refusal("Type at least one ending. `0` stands for a form that has none.")
    if grid.is_new:
        entries = [new for _, new in changes if new]
        others = analogies_of(grammar).stems.others
        affixes = (entry.sublexicon for entry in reversed(others) if _values_of(scribe, entry))
        written = scribe.new_sublexicon(grid.name, entries, next(affixes, [*lexicon.sublexicons][-1]))
        declared = scribe.structure.declarations(entries, [grid.name])
        return EditSet(f"Add the class `{grid.name}`", (*written, *declared))
    staying = [number for number, new in changes if number is not None and new]
    added, model = [], None
    for number, new in changes:
        if new and number is not None:
            model = number
        elif new:
            near = staying[0] if model is None else model
            added.append(NewEntry(new, placed(lexicon, near), model is None))
    return scribe.edits(
        f"Change the class `{grid.name}`",
        added=added,
        rewritten=[
            (placed(lexicon, number), new)
            for number, new in changes
            if number is not None and new and new != lexicon.entries[number]
        ],
        removed=[placed(lexicon, number) for number, new in changes if number is not None and not new],
    )


def _read(scribe: Scribe, name: str) -> tuple[Grid, dict[Place, list[int]]]:
    """The grid, and the numbers of the entries in each cell."""
    entries = scribe.lexicon.entries
    own = [number for number, entry in enumerate(entries) if entry.sublexicon == name]
    values = {number: found for number in own if (found := _values_of(scribe, entries[number]))}
    if not values:
        raise scribe.refusal(f"`{name}` has no affixes with tags to show in a grid.")
    constant = () if scribe.lexicon.glossed else _constant(list(values.values()))
    rest = {number: found[len(constant) :] for number, found in values.items()}
    cells = defaultdict(list)
    for number, place in zip(rest, _places(list(rest.values())), strict=True):
        cells[place].append(number)
    affixes = [entries[number] for number in values]
    boundary = _boundary_in(affixes)
    if not all(_form_of(entry).startswith(boundary) for entry in affixes if _form_of(entry)):
        boundary = ""
    if any(_form_of(entry) == boundary for entry in affixes):
        boundary = ""
    texts = {
        place: ", ".join(_form_of(entries[number]).removeprefix(boundary) or NOTHING for number in numbers)
        for place, numbers in cells.items()
    }
    grid = Grid(
        name,
        False,
        " ".join(constant),
        tuple(dict.fromkeys(row for row, _ in cells)),
        tuple(dict.fromkeys(column for _, column in cells)),
        tuple(Affix(place, text, place) for place, text in texts.items()),
        boundary,
        Counter(entry.continuation or WORD_END for entry in affixes).most_common(1)[0][0],
        len(own) - len(values),
        _sample_stem(scribe.grammar, name),
    )
    return grid, cells


def _changes(scribe: Scribe, grid: Grid) -> list[tuple[int | None, Entry | None]]:
    """Each old entry's number with what it becomes, and the new entries, in the order of the grid."""
    before, cells = (grid, {}) if grid.is_new else _read(scribe, grid.name)
    entries = scribe.lexicon.entries
    changes: list[tuple[int | None, Entry | None]] = []
    for affix in grid.affixes:
        olds = {number: entries[number] for number in cells.pop(affix.origin, [])} if affix.origin else {}
        sibling = next(iter(olds.values()), None)
        for number, form in _paired(olds, list(_forms_in(affix.text, grid.boundary))):
            like = sibling if number is None else olds[number]
            changes.append((number, _entry(scribe, before, grid, affix, form, like)))
            olds.pop(-1 if number is None else number, None)
        changes += ((number, None) for number in olds)
    changes += ((number, None) for numbers in cells.values() for number in numbers)
    if not any(number is not None and new for number, new in changes):  # new entries need one to stand by
        gone = [number for number, _ in changes if number is not None]
        return list(itertools.zip_longest(gone, [new for _, new in changes if new]))
    return changes


def _paired(olds: dict[int, Entry], forms: Sequence[str]) -> list[tuple[int | None, str]]:
    """Each form with the entry that has it already, or else with one whose form has gone."""
    left = dict(olds)
    same = []
    for form in forms:
        number = next((number for number, entry in left.items() if _form_of(entry) == form), None)
        same.append(number)
        left.pop(-1 if number is None else number, None)
    spare = iter(left)
    return [(next(spare, None) if at is None else at, form) for at, form in zip(same, forms, strict=True)]


def _entry(scribe: Scribe, before: Grid, grid: Grid, affix: Affix, form: str, like: Entry | None) -> Entry:
    """Keeps of the entry that it is `like` whatever the grid does not show or has not changed."""
    values = _BETWEEN_VALUES.findall(" ".join([grid.constant, *affix.place]))
    if not values:
        raise scribe.refusal("Name the rows or the columns by their features, such as `Sg Pl`.")
    tags, glossed = scribe.structure.tags(values), scribe.lexicon.glossed
    if like is None:
        known = {name.casefold(): name for name in scribe.structure.features()}
        features = " ".join(filter(None, (known.get(value.casefold()) for value in values)))
        upper, gloss = ("", tags) if glossed else (tags, "")
        return scribe.entry(Fields(upper, form, grid.name, grid.continuation, features, gloss))
    entry = like
    if form != _form_of(like):
        lower = _with_flags_of(like.lower, scribe.structure.symbols(form, upper=False))
        entry = entry._replace(lower=lower, form=form * glossed)
    if tuple(values) != _values_of(scribe, like):
        upper_side = _with_flags_of(like.upper, scribe.structure.symbols(tags, upper=True))
        entry = entry._replace(gloss=tags) if glossed else entry._replace(upper=upper_side)
    if (like.continuation or WORD_END) == before.continuation:
        entry = entry._replace(continuation="" if grid.continuation == WORD_END else grid.continuation)
    return entry


def _with_flags_of(old: Sequence[str], new: Sequence[str]) -> tuple[str, ...]:
    leading = list(itertools.takewhile(is_flag, old))
    return (*leading, *new, *filter(is_flag, old[len(leading) :]))


def _forms_in(text: str, boundary: str) -> Iterator[str]:
    for variant in filter(None, map(str.strip, text.split(", "))):
        if variant in (NOTHING, "∅", "-0", "-∅"):
            yield ""
        else:
            yield boundary + variant.removeprefix(boundary).removeprefix("-") if boundary else variant


def _form_of(entry: Entry) -> str:
    return entry.form or "".join(symbol for symbol in entry.lower if not is_flag(symbol))


def _values_of(scribe: Scribe, entry: Entry) -> tuple[str, ...]:
    """Empty for an entry that a cell could not show."""
    if entry.network or _form_of(entry) == NOTHING or any(map(str.isspace, _form_of(entry))):
        return ()
    if scribe.lexicon.glossed:
        return tuple(_IN_GLOSS.findall(entry.gloss))
    symbols = [symbol for symbol in entry.upper if symbol and not is_flag(symbol)]
    if not all(map(is_tag, symbols)):
        return ()
    names = tuple(tag_of(symbol).name for symbol in symbols)
    return names if names and scribe.structure.tags(names) == "".join(symbols) else ()


def _constant(values: list[tuple[str, ...]]) -> tuple[str, ...]:
    """What all begin with. Each keeps a value for its row, unless all that they share is a part of speech."""
    shared = tuple(
        own[0] for own in itertools.takewhile(lambda own: len(set(own)) == 1, zip(*values, strict=False))
    )
    if shared and shared in values and tag_of(f"+{shared[-1]}").role is not Role.PART_OF_SPEECH:
        return shared[:-1]
    return shared if len(set(values)) > 1 else shared[:-1]


def _places(values: Sequence[tuple[str, ...]]) -> list[Place]:
    """The last values head the columns, if that makes a table that is not mostly gaps."""
    places = [("+".join(each[:-1]), each[-1]) for each in values if len(each) > 1]
    rows, columns = ({place[side] for place in places} for side in (0, 1))
    if (
        len(places) == len(values)
        and len(columns) <= _MOST_COLUMNS
        and len(rows) * len(columns) <= 2 * len(set(places))
    ):
        return places
    return [("+".join(each), "") for each in values]


def _boundary_in(affixes: Sequence[Entry]) -> str:
    firsts = Counter(form[0] for form in map(_form_of, affixes) if form)
    usual = max(_BOUNDARIES, key=firsts.__getitem__)
    return usual if 3 * firsts[usual] > firsts.total() else ""


def _boundary_of_rules(grammar: Grammar) -> str:
    stages = [stage for stage in grammar.stages if isinstance(stage, ParallelRules)]
    unwritten = {pair.upper for stage in stages for pair in stage.pairs if not pair.lower}
    return next((mark for mark in _BOUNDARIES if mark in unwritten), "")


def _homes(grammar: Grammar, name: str | None) -> list[Home]:
    """The classes of stems that lead to a sublexicon, or all of them, the largest first."""
    analogies = analogies_of(grammar)
    homes = (
        home
        for home, members in analogies.members.items()
        if members and (name is None or name in analogies.lexicon.targets(home.continuation))
    )
    return sorted(homes, key=lambda home: -len(analogies.members[home]))


def _home_of(grammar: Grammar, name: str) -> Home:
    homes = _homes(grammar, name)
    return Home(homes[0].sublexicon if homes else analogies_of(grammar).word_lists[0], name)


def _sample_stem(grammar: Grammar, name: str | None) -> str:
    analogies = analogies_of(grammar)
    homes = _homes(grammar, name) or _homes(grammar, None)
    if not homes:
        return _SAMPLE_STEM
    number = min(member.number for member in analogies.members[homes[0]])
    lemma, stem = analogies.stems.lemma(number), _form_of(analogies.lexicon.entries[number])
    return lemma if stem == lemma else f"{lemma}:{stem}"
