"""Lexicon and arclist files as lexicon stages, whose entries know their lines."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import pynini

from lexide.engine.base.diagnostics import Span
from lexide.engine.lextools.arclists import read_arclist
from lexide.engine.lextools.job import Job
from lexide.engine.lextools.labels import Labels, spelt
from lexide.engine.lextools.lexicons import read_lexicon
from lexide.engine.lextools.stages.networks import network_of
from lexide.engine.lextools.stages.setting import Setting
from lexide.engine.lextools.tokens import ARCLIST, LEXICON, Line, lex, lines_of, state_name, written
from lexide.engine.lextools.words import Meaning, Word, bare
from lexide.engine.model.lexicon import END, Dimension, Entry, Lexicon, Origin, Section

_ROOT = "Words"


class Place(NamedTuple):
    sublexicon: str
    continuation: str


def entries_of(line: Line, letters: str, rest: Meaning, place: Place, labels: Labels) -> list[Entry]:
    """One for each of its words, or else one that is a network."""
    if rest.machine is not None:
        network = network_of(Meaning([bare(letters)]).fst(labels) + rest.machine, labels)
        form = written(lex(line.text, LEXICON))
        return [Entry(place.sublexicon, (), (), place.continuation, line.number, form=form, network=network)]
    head = tuple(letters)
    return [
        Entry(place.sublexicon, head + upper, head + lower, place.continuation, line.number, 1, cost)
        for upper, lower, cost in rest.words
    ]


def lexicon_of(
    setting: Setting,
    sections: Sequence[Section],
    sublexicons: Mapping[str, Span],
    origins: Mapping[Entry, Origin] | None = None,
    letters: frozenset[str] = frozenset(),
) -> Lexicon:
    """Its root is the first of the sublexicons."""
    labels, name = setting.job.labels, setting.name
    span, root = Span(setting.spec.files[0]), next(iter(sublexicons))
    writer = "InvertedWriter" if setting.options.get("invert") else "LextoolsWriter"
    return setting.job.kept(
        ("lexicon", name, writer, *sections, *sublexicons.items()),
        lambda: Lexicon(
            name,
            span,
            root,
            tuple(sections),
            sublexicons,
            alphabet=tuple(labels.symbols[number] for number in labels.sigma),
            categories=_categories(labels),
            letters=letters,
            origins=origins or {},
            writer=f"lexide.engine.lextools.entry_writer:{writer}",
            structure="lexide.engine.lextools.structure:LextoolsStructure",
            first_file=setting.symbol_file,
            class_file=setting.paradigm_file if "paradigms" in setting.options else None,
        ),
    )


def _categories(labels: Labels) -> dict[str, tuple[Dimension, ...]]:
    return {
        spelt(f"_{category}"): tuple(
            Dimension(name, tuple(labels.symbols[value] for value in labels.values(name)))
            for name in features
        )
        for category, features in labels.categories.items()
    }


def _facing(meaning: Meaning, inverted: bool) -> Meaning:
    if not inverted:
        return meaning
    if meaning.machine is not None:
        return Meaning(machine=pynini.invert(meaning.machine))
    return Meaning([Word(lower, upper, cost) for upper, lower, cost in meaning.words])


def word_list(setting: Setting) -> Lexicon:
    inverted = bool(setting.options.get("invert"))
    texts = {path: setting.text(path) for path in setting.spec.files}
    sections = [
        setting.recorded(("words", path, text, inverted), partial(_words, path, text, inverted))
        for path, text in texts.items()
    ]
    return lexicon_of(setting, sections, {_ROOT: Span(setting.spec.files[0])})


def _words(path: Path, text: str, inverted: bool, job: Job) -> Section:
    entries: list[Entry] = []
    for line, letters, rest in read_lexicon(lines_of(path, text, LEXICON), job):
        entries += entries_of(line, letters, _facing(rest, inverted), Place(_ROOT, END), job.labels)
    return Section(path, 0, tuple(entries))


def arclist(setting: Setting) -> Lexicon:
    """A state is a sublexicon, and an arc is an entry."""
    lines, inverted = setting.lines(ARCLIST), bool(setting.options.get("invert"))
    links = read_arclist(lines, setting.job)
    states: dict[str, Span] = {}
    for line, link in links:
        states.setdefault(state_name(link.source), line.span(link.source.start, link.source.end))

    def sections() -> Iterable[Section]:
        entries: dict[Path, list[Entry]] = {}
        for line, (source, target, meaning) in links:
            place = Place(state_name(source), state_name(target) if target else END)
            made = entries_of(line, "", _facing(meaning, inverted), place, setting.job.labels)
            entries.setdefault(line.path, []).extend(made)
        return (Section(path, 0, tuple(some)) for path, some in entries.items())

    kept = setting.job.kept(("arclist", *lines, inverted), lambda: list(sections()))
    return lexicon_of(setting, kept, states or {_ROOT: Span(setting.spec.files[0])})
