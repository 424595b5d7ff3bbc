"""Stems and paradigms as one lexicon stage: lemma and features above, and the inflected form below."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path

import pynini

from lexide.engine.base.diagnostics import Span
from lexide.engine.lextools import algebra
from lexide.engine.lextools.algebra import Fst
from lexide.engine.lextools.inflection import class_marks, infixer, read_stems
from lexide.engine.lextools.job import Job
from lexide.engine.lextools.paradigms import Affix, Form, Paradigm, read_paradigms
from lexide.engine.lextools.stages.entries import Place, entries_of, lexicon_of
from lexide.engine.lextools.stages.setting import Setting
from lexide.engine.lextools.tokens import LEXICON, PARADIGMS, lines_of
from lexide.engine.lextools.words import Meaning, Word, bare, meaning_of_machine
from lexide.engine.model.lexicon import END, Entry, Lexicon, Origin, Section

_ROOT = "Stems"


def inflected_lexicon(setting: Setting) -> Lexicon:
    """A file of stems is read again only if it has changed, or the paradigms' names or prefixes have."""
    path, text = setting.paradigm_file, setting.text(setting.paradigm_file)
    keeps = bool(setting.options.get("keep_labels"))
    paradigms = read_paradigms(lines_of(path, text, PARADIGMS), setting.job)
    setting.job.stop_at_errors()
    groups = {name: list(paradigm.by_start().values()) for name, paradigm in paradigms.items()}
    plan = tuple((name, *(forms[0].affix.start for forms in some)) for name, some in groups.items())
    affixes, origins = setting.job.kept(
        ("affixes", path, text, keeps), lambda: _affixes(path, groups, keeps, setting.job)
    )
    texts = {each: setting.text(each) for each in setting.spec.files}
    stems = [
        setting.recorded(("stems", *file, plan, keeps), partial(_stems, *file, groups, keeps))
        for file in texts.items()
    ]
    sublexicons = {_ROOT: Span(setting.spec.files[0])} | dict(_sublexicons(paradigms))
    features = {symbol for entry in affixes.entries for symbol in entry.upper}
    tags = _Sides(paradigms, keeps, setting.job).unspoken | features
    letters = frozenset(symbol for symbol in setting.job.labels.symbols.values() if symbol[1:]) - tags
    return lexicon_of(setting, [*stems, affixes], sublexicons, origins, letters)


def _place_of_stems(name: str, affix: Affix) -> Place:
    if affix.infix:
        return Place(_ROOT, f"{name} with {affix.start}")
    if affix.start:
        return Place(f"{name} stems after {affix.start}", f"{name} after {affix.start}")
    return Place(_ROOT, name)


def _sublexicons(paradigms: Mapping[str, Paradigm]) -> Iterator[tuple[str, Span]]:
    for name, paradigm in paradigms.items():
        for start, (first, *_) in paradigm.by_start().items():
            line = first.line if start and first.owner == name else paradigm.line
            yield from ((each, line.span()) for each in _place_of_stems(name, first.affix) if each != _ROOT)


def _affixes(
    path: Path, groups: Mapping[str, Sequence[Sequence[Form]]], keeps: bool, job: Job
) -> tuple[Section, dict[Entry, Origin]]:
    def made(form: Form, upper: Fst, lower: Fst, place: Place) -> list[Entry]:
        pairs = algebra.tidy(pynini.cross(upper, pynini.project(lower, "output")), job.limits)
        return entries_of(form.line, "", meaning_of_machine(pairs, job.labels), place, job.labels)

    entries: list[Entry] = []
    origins: dict[Entry, Origin] = {}
    for name, forms in ((name, forms) for name, some in groups.items() for forms in some):
        stems = _place_of_stems(name, forms[0].affix)
        if stems.sublexicon != _ROOT:
            entries += made(forms[0], algebra.chain(), forms[0].affix.prefix, Place(_ROOT, stems.sublexicon))
        for form in forms:
            suffix, features = form.affix.suffix, form.affix.features
            lower = suffix + algebra.unweighted(features) if keeps else suffix
            entries += (endings := made(form, features, lower, Place(stems.continuation, END)))
            if form.owner != name or form.overrides:
                is_inherited = form.owner != name
                origins |= dict.fromkeys(
                    endings, Origin(is_inherited, form.owner if is_inherited else form.overrides)
                )
    return Section(path, 0, tuple(sorted(entries, key=lambda entry: entry.line))), origins


def _stems(
    path: Path, text: str, groups: Mapping[str, Sequence[Sequence[Form]]], keeps: bool, job: Job
) -> Section:
    labels, sides = job.labels, _Sides(groups, keeps, job)
    homes = {
        name: [
            (_place_of_stems(name, affix), affix.infix and infixer(affix.infix, groups, labels, job.limits))
            for affix in (forms[0].affix for forms in some)
        ]
        for name, some in groups.items()
    }
    entries: list[Entry] = []
    for (line, letters, rest), names in read_stems(lines_of(path, text, LEXICON), groups, job):
        for place, infixing in (home for name in names for home in homes[name]):
            if infixing is None:
                entries += entries_of(line, letters, sides.of(rest), place, labels)
            else:
                whole = pynini.compose(Meaning([bare(letters)]).fst(labels) + rest.fst(labels), infixing)
                entries += entries_of(line, "", sides.of(meaning_of_machine(whole, labels)), place, labels)
    return Section(path, 0, tuple(entries))


class _Sides:
    """Takes the paradigm's label off a stem's upper side and, unless it `keeps` them, all tags below."""

    def __init__(self, paradigms: Mapping[str, object], keeps: bool, job: Job) -> None:
        self._job, self._keeps, self._names = job, keeps, list(paradigms)
        self._known: dict[Meaning, Meaning] = {}
        self._hidden = set(paradigms)
        self._sizes: dict[str, int] = {}
        self._values: set[str] = set()
        for (label,), *slots in map(job.labels.slots, job.labels.categories):
            symbol = job.labels.symbols[label]
            values = {job.labels.symbols[value] for slot in slots for value in slot}
            self._sizes[symbol] = len(slots)
            self._values |= values
            self._hidden |= set() if values.isdisjoint(paradigms) else {symbol}
        self.unspoken = {*self._hidden, *self._sizes, *(value for value in self._values if len(value) > 1)}

    def of(self, stem: Meaning) -> Meaning:
        if stem not in self._known:
            machine = None if stem.machine is None else self._machine(stem.machine)
            self._known[stem] = Meaning(list(dict.fromkeys(map(self._word, stem.words))), machine)
        return self._known[stem]

    def _word(self, word: Word) -> Word:
        upper = tuple(symbol for symbol in word.upper if symbol and symbol not in self._hidden)
        lower, owed = [], 0
        for symbol in filter(None, word.lower):
            if self._keeps or not (symbol in self.unspoken or (owed > 0 and symbol in self._values)):
                lower.append(symbol)
            owed = self._sizes.get(symbol, owed - 1)
        return Word(upper, tuple(lower), word.cost)

    def _machine(self, fst: Fst) -> Fst:
        labels = self._job.labels
        hidden, unspoken = (
            [(labels.number_of_symbol[symbol], 0) for symbol in some]
            for some in (self._hidden, self.unspoken)
        )
        if not self._keeps:
            marks, letters = class_marks(self._names, labels)
            speaking = algebra.union([algebra.deleting(marks), algebra.chain(letters)]).closure()
            fst = pynini.compose(fst, speaking).relabel_pairs(opairs=unspoken)
        return algebra.tidy(fst.copy().relabel_pairs(ipairs=hidden), self._job.limits)
