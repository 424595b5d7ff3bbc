"""Previewing, adding, changing and deleting the entries that a form holds."""

from collections.abc import Sequence
from dataclasses import dataclass

from lexide.engine.authoring.lexicon.analogy import analogies_of
from lexide.engine.authoring.lexicon.placing import Placer
from lexide.engine.authoring.lexicon.scribe import Fields, Scribe, Unsaved, continuations_of, fields_of
from lexide.engine.authoring.lexicon.table import Row
from lexide.engine.authoring.lexicon.trials import trial_paradigm
from lexide.engine.base.diagnostics import Span
from lexide.engine.base.edits import EditSet
from lexide.engine.base.progress import Progress
from lexide.engine.base.suggest import did_you_mean
from lexide.engine.classes import lemma_of
from lexide.engine.grammar import Grammar
from lexide.engine.model.lexicon import Entry, Lexicon
from lexide.engine.model.writing import Placed, moved_away, placed
from lexide.engine.paradigms.values import Paradigm


@dataclass(frozen=True, slots=True)
class Choices:
    """What the lists of a form offer. The sublexicons for stems come first."""

    glossed: bool
    root: str
    sublexicons: tuple[str, ...]
    continuations: tuple[str, ...]
    features: tuple[str, ...]

    @property
    def has_features(self) -> bool:
        return self.glossed or bool(self.features)


@dataclass(frozen=True, slots=True)
class Preview:
    """`undeclared` will be declared with the edit. `twin` is where the same entry is written already."""

    paradigm: Paradigm | None
    undeclared: tuple[str, ...] = ()
    twin: Span | None = None


def choices(grammar: Grammar, unsaved: Unsaved) -> Choices:
    scribe = Scribe(grammar, unsaved)
    lexicon = scribe.lexicon
    return Choices(
        lexicon.glossed,
        lexicon.root,
        tuple(
            dict.fromkeys(
                [*analogies_of(grammar).word_lists, *sorted(sublexicons_of(lexicon), key=str.casefold)]
            )
        ),
        tuple(sorted(continuations_of(lexicon), key=str.casefold)),
        tuple(scribe.structure.features()),
    )


def sublexicons_of(lexicon: Lexicon) -> set[str]:
    """Those too that are only named in a class of continuations, and have no entry yet."""
    return {*lexicon.sublexicons, *(name for names in lexicon.classes.values() for name in names if name)}


def preview(grammar: Grammar, unsaved: Unsaved, fields: Fields, row: Row | None = None) -> Preview:
    """Of a new entry, or of a row after a change. Only a stem has a paradigm."""
    scribe, analogies = Scribe(grammar, unsaved), analogies_of(grammar)
    entry = checked_entry(scribe, fields, _found(scribe, row).entry if row else None)
    is_stem = entry.sublexicon in analogies.word_lists and lemma_of(entry).name and not entry.network
    twins = (
        scribe.lexicon.span_of(number)
        for number, other in enumerate(scribe.lexicon.entries)
        if other.continuation == entry.continuation
        and identity(other) == identity(entry)
        and not (row and row.number == number)
    )
    return Preview(
        trial_paradigm(scribe, scribe.structure.spread(entry), analogies.stems.others) if is_stem else None,
        tuple(scribe.structure.undeclared([entry])),
        next(twins, None),
    )


def identity(entry: Entry) -> Fields:
    """What two entries share if one adds nothing to the other. In lexc, a gloss is only a remark."""
    return fields_of(entry)._replace(gloss=entry.gloss * (not entry.upper))


def adding(grammar: Grammar, progress: Progress, unsaved: Unsaved, fields: Fields) -> EditSet:
    scribe = Scribe(grammar, unsaved)
    new = Placer(scribe.lexicon).place(checked_entry(scribe, fields))
    return scribe.edits(f"Add `{fields.upper or fields.lower}`", added=[new])


def changing(grammar: Grammar, progress: Progress, unsaved: Unsaved, row: Row, fields: Fields) -> EditSet:
    scribe = Scribe(grammar, unsaved)
    old = _found(scribe, row)
    entry = checked_entry(scribe, fields, old.entry)
    title = f"Change `{row.fields.upper or row.fields.lower}`"
    if entry.sublexicon == old.entry.sublexicon:
        return scribe.edits(title, rewritten=[(old, entry)])
    if entry.network:
        raise scribe.refusal("This entry is a regular expression. Move it in the editor.")
    return scribe.edits(title, removed=[old], added=[Placer(scribe.lexicon).place(entry)])


def deleting(grammar: Grammar, progress: Progress, unsaved: Unsaved, rows: Sequence[Row]) -> EditSet:
    scribe = Scribe(grammar, unsaved)
    first = rows[0].fields
    title = f"Delete `{first.upper or first.lower}`" if len(rows) == 1 else f"Delete {len(rows):,} entries"
    return scribe.edits(title, removed=[_found(scribe, row) for row in rows])


def checked_entry(scribe: Scribe, fields: Fields, old: Entry | None = None) -> Entry:
    """Raises `GrammarError` if it names a sublexicon or a class that is not there, or cannot be written."""
    lexicon = scribe.lexicon
    for noun, name, known in (
        ("sublexicon", fields.sublexicon, sublexicons_of(lexicon)),
        ("class", fields.continuation, continuations_of(lexicon)),
    ):
        if not name:
            raise scribe.refusal(f"Choose a {noun}.")
        if name not in known:
            raise scribe.refusal(f"There is no {noun} `{name}`.{did_you_mean(name, known)}")
    entry = scribe.entry(fields, old)
    scribe.structure.check_entry(entry)
    return entry


def _found(scribe: Scribe, row: Row) -> Placed:
    """The row's entry. If an edit has moved it since, it is the nearest that reads the same."""
    entries = scribe.lexicon.entries
    if row.span.path == scribe.lexicon.class_file:
        raise scribe.refusal(
            "This is an affix of a paradigm. Change it with Edit Its Class, in the row's menu."
        )
    if row.number < len(entries) and fields_of(entries[row.number]) == row.fields:
        return placed(scribe.lexicon, row.number)
    same = (
        number
        for number, entry in enumerate(entries)
        if entry.sublexicon == row.fields.sublexicon and fields_of(entry) == row.fields
    )
    number = min(same, key=lambda number: abs(number - row.number), default=None)
    if number is None:
        raise moved_away(row.span)
    return placed(scribe.lexicon, number)
