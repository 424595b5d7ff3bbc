"""An inflection class as a grid of affixes by features: read from a sublexicon, previewed, and written."""

from collections import Counter, defaultdict
from dataclasses import dataclass, replace

from lexide.engine.authoring.lexicon.affix_entries import (
    BOUNDARIES,
    boundary_in,
    changes_of,
    form_of,
    read_grid,
    values_of,
)
from lexide.engine.authoring.lexicon.analogy import Home, analogies_of
from lexide.engine.authoring.lexicon.entries import Preview
from lexide.engine.authoring.lexicon.scribe import Fields, Scribe, Unsaved, continuations_of
from lexide.engine.authoring.lexicon.trials import trial_paradigm
from lexide.engine.base.edits import EditSet
from lexide.engine.base.progress import Progress
from lexide.engine.grammar import Grammar
from lexide.engine.model.grids import WORD_END, Grid
from lexide.engine.model.rules import ParallelRules
from lexide.engine.model.writing import NewEntry, placed
from lexide.engine.paradigms.service import paradigm_of
from lexide.engine.paradigms.tags import tag_of
from lexide.engine.paradigms.values import Lemma, Request

_SAMPLE_STEM = "stem"
_UNNAMED = "aClassThatIsYetToBeNamed"


@dataclass(frozen=True, slots=True)
class Classes:
    """What the editor offers. `boundary` is the mark that this grammar puts before its affixes, if any."""

    names: tuple[str, ...]
    continuations: tuple[str, ...]
    glossed: bool
    boundary: str
    stem: str
    current: str = ""
    can_inherit: bool = False


def classes(grammar: Grammar, unsaved: Unsaved, entry: Fields | None = None) -> Classes:
    """The `current` one is that which the entry is in, or else the first that it leads to."""
    scribe, analogies = Scribe(grammar, unsaved), analogies_of(grammar)
    if paradigms := scribe.structure.paradigms:
        listed = tuple(paradigms.names())
        own = (name.partition(" ")[0].strip("[]") for name in (entry[2:4] if entry else ()))
        current = next((name for name in own if name in listed), "")
        return Classes(listed, (), False, paradigms.boundary(), _sample_stem(grammar, None), current, True)
    affixes = [each for each in analogies.stems.others if values_of(scribe, each)]
    names = {each.sublexicon for each in affixes} - set(analogies.word_lists)
    near = (entry.sublexicon, *analogies.sublexicons.reached(entry.continuation)) if entry else ()
    return Classes(
        tuple(sorted(names, key=str.casefold)),
        tuple(sorted(continuations_of(scribe.lexicon), key=str.casefold)),
        scribe.lexicon.glossed,
        boundary_in(affixes) or _boundary_of_rules(grammar),
        _sample_stem(grammar, None),
        next((name for name in near if name in names), ""),
    )


def grid_of(grammar: Grammar, unsaved: Unsaved, name: str) -> Grid:
    scribe = Scribe(grammar, unsaved)
    paradigms = scribe.structure.paradigms
    grid = paradigms.grid(name) if paradigms else read_grid(scribe, name)[0]
    return replace(
        grid, stem=_sample_stem(grammar, scribe.structure.continuation_to(name) if paradigms else name)
    )


def preview_grid(grammar: Grammar, unsaved: Unsaved, grid: Grid, stem: str) -> Preview:
    """`stem` is a lemma, or a lemma and its stem with a colon between."""
    scribe, analogies = Scribe(grammar, unsaved), analogies_of(grammar)
    lemma, _, lower = stem.partition(":")
    if paradigms := scribe.structure.paradigms:
        named = replace(grid, name=_UNNAMED) if grid.is_new else grid
        edits, labels = paradigms.edits(named, _dimension_of)
        tried = lemma and scribe.compiled(edits, paradigms.with_only(named.name, lemma, lower or lemma))
        return Preview(paradigm_of(tried, Request((Lemma(lemma),))) if tried else None, tuple(labels))
    name = _UNNAMED if grid.is_new else grid.name
    changes = changes_of(scribe, replace(grid, name=name))
    affixes = [new for _, new in changes if new]
    undeclared = tuple(scribe.structure.undeclared(affixes))
    if not (lemma and affixes):
        return Preview(None, undeclared)
    home, glossed = _home_of(grammar, name), scribe.lexicon.glossed
    fields = Fields(
        lemma * (not glossed), lower or lemma, home.sublexicon, home.continuation or WORD_END, gloss=lemma
    )
    replaced = {id(scribe.lexicon.entries[number]) for number, _ in changes if number is not None}
    others = (entry for entry in analogies.stems.others if id(entry) not in replaced)
    return Preview(trial_paradigm(scribe, [scribe.entry(fields), *affixes], others), undeclared)


def writing(grammar: Grammar, progress: Progress, unsaved: Unsaved, grid: Grid) -> EditSet:
    scribe = Scribe(grammar, unsaved)
    if not any(affix.variants for affix in grid.affixes):
        raise scribe.refusal("Type at least one ending. `0` stands for a form that has none.")
    title = f"{'Add' if grid.is_new else 'Change'} the class `{grid.name}`"
    if paradigms := scribe.structure.paradigms:
        if grid.is_new:
            scribe.check_new_name(grid.name)
        edits = paradigms.edits(grid, _dimension_of)[0]
        scribe.compiled(edits)  # a name can clash with a label in more ways than are worth listing
        return EditSet(title, tuple(edits))
    return _as_entries(scribe, grid, title)


def _dimension_of(value: str) -> str:
    return tag_of(f"+{value}").dimension


def _as_entries(scribe: Scribe, grid: Grid, title: str) -> EditSet:
    lexicon, changes = scribe.lexicon, changes_of(scribe, grid)
    if grid.is_new:
        entries = [new for _, new in changes if new]
        written = scribe.new_sublexicon(grid.name, entries, _last_class(scribe))
        declared = scribe.structure.declarations(entries, [grid.name])
        return EditSet(title, (*written, *declared))
    staying = [number for number, new in changes if number is not None and new]
    added, model = [], None
    for number, new in changes:
        if new and number is not None:
            model = number
        elif new:
            near = staying[0] if model is None else model
            added.append(NewEntry(new, placed(lexicon, near), model is None))
    return scribe.edits(
        title,
        added=added,
        rewritten=[
            (placed(lexicon, number), new)
            for number, new in changes
            if number is not None and new and new != lexicon.entries[number]
        ],
        removed=[placed(lexicon, number) for number, new in changes if number is not None and not new],
    )


def _last_class(scribe: Scribe) -> str:
    """The last sublexicon of affixes in the file that has most of them, or else the last of all."""
    places, others = scribe.lexicon.sublexicons, analogies_of(scribe.grammar).stems.others
    names = [entry.sublexicon for entry in others if values_of(scribe, entry)] or [*places][-1:]
    path = Counter(places[name].path for name in names).most_common(1)[0][0]
    return next(name for name in reversed(names) if places[name].path == path)


def _boundary_of_rules(grammar: Grammar) -> str:
    stages = [stage for stage in grammar.stages if isinstance(stage, ParallelRules)]
    unwritten = {pair.upper for stage in stages for pair in stage.pairs if not pair.lower}
    return next((mark for mark in BOUNDARIES if mark in unwritten), "")


def _homes(grammar: Grammar, name: str | None) -> list[Home]:
    """The classes of stems that are the fewest affixes before a sublexicon, or all. The largest is first."""
    analogies = analogies_of(grammar)
    targets = analogies.lexicon.targets
    homes = sorted(
        filter(analogies.members.get, analogies.members), key=lambda home: -len(analogies.members[home])
    )
    if name is None:
        return homes
    callers = defaultdict(set)
    for entry in analogies.stems.others:
        for target in targets(entry.continuation):
            callers[target].add(entry.sublexicon)
    seen, front = set(analogies.word_lists), {name}
    while front:
        if found := [home for home in homes if not front.isdisjoint(targets(home.continuation))]:
            return found
        seen |= front
        front = {caller for each in front for caller in callers[each]} - seen
    return []


def _home_of(grammar: Grammar, name: str) -> Home:
    return next(iter(_homes(grammar, name)), Home(analogies_of(grammar).word_lists[0], name))


def _sample_stem(grammar: Grammar, name: str | None) -> str:
    analogies = analogies_of(grammar)
    homes = _homes(grammar, name) or _homes(grammar, None)
    if not homes:
        return _SAMPLE_STEM
    members = analogies.members[homes[0]]
    number = min(
        members, key=lambda each: (not (each.lemma.isalpha() and each.lemma.islower()), each.number)
    ).number
    lemma, stem = analogies.stems.lemma(number), form_of(analogies.lexicon.entries[number])
    return lemma if stem == lemma else f"{lemma}:{stem}"
