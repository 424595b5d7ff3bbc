"""lexparadigm: each entry of a lexicon, with the affixes of every paradigm whose label it holds."""

from collections.abc import Collection, Iterable, Mapping, Sequence

import pynini

from lexide.engine.base.diagnostics import warning
from lexide.engine.base.limits import Limits
from lexide.engine.lextools import algebra
from lexide.engine.lextools.algebra import Fst
from lexide.engine.lextools.faults import shortened
from lexide.engine.lextools.job import Job
from lexide.engine.lextools.labels import Labels
from lexide.engine.lextools.lexicons import Item, lexicon_machine, read_lexicon
from lexide.engine.lextools.paradigms import Infix, Paradigm
from lexide.engine.lextools.tokens import LEXICON, Line, lex, written
from lexide.engine.lextools.words import Meaning


def read_stems(lines: Iterable[Line], names: Collection[str], job: Job) -> list[tuple[Item, Sequence[str]]]:
    """Each entry, with those of the paradigms `names` that it takes."""
    known: dict[Meaning, list[str]] = {}
    stems: list[tuple[Item, Sequence[str]]] = []
    for item in read_lexicon(lines, job, names):
        if item.rest not in known:
            known[item.rest] = sorted(item.rest.symbols(job.labels).intersection(names))
        if len(taken := known[item.rest]) != 1:
            _warn(item.line, taken, job)
        stems.append((item, taken))
    return stems


def _warn(line: Line, taken: Sequence[str], job: Job) -> None:
    entry = shortened(written(lex(line.text, LEXICON)))
    if taken:
        message = (
            f"`{entry}` names the paradigms `{shortened(' '.join(taken))}`, so under each label it gets the "
            "affixes of all of them. Write one entry for each paradigm."
        )
        job.diagnostics.append(warning("several-paradigms", line.span(), message))
    else:
        message = f"`{entry}` has no forms: it holds the label of no paradigm in the paradigm file."
        job.diagnostics.append(warning("no-paradigm", line.span(), message))


def inflected_machine(
    stems: Iterable[tuple[Item, Sequence[str]]], paradigms: Mapping[str, Paradigm], job: Job
) -> Fst:
    """The prefix, the whole entry, the suffix and the features, as the manual has them."""
    members: dict[str, list[Item]] = {}
    for item, names in stems:
        for name in names:
            members.setdefault(name, []).append(item)
    parts = []
    for name, items in members.items():
        entries = lexicon_machine(items, job)
        for forms in paradigms[name].by_start().values():
            first = forms[0].affix
            middle = entries
            if first.infix:
                middle = pynini.compose(entries, infixer(first.infix, paradigms, job.labels, job.limits))
                middle = middle.project("output") if algebra.is_acceptor(entries) else middle
            endings = [algebra.concatenation(form.affix.suffix, form.affix.features) for form in forms]
            parts.append(algebra.concatenation(first.prefix, middle, algebra.union(endings)))
    algebra.check_room(sum(part.num_states() for part in parts), job.limits)
    return algebra.tidy(algebra.union(parts), job.limits)


def class_marks(names: Iterable[str], labels: Labels) -> tuple[Fst, list[int]]:
    """One paradigm label, or a category with its values; and the labels that begin none of those."""
    own = [labels.number_of_symbol[name] for name in names]
    blocks = [labels.slots(category) for category in labels.categories]
    firsts = {*own, *(slots[0][0] for slots in blocks)}
    marks = algebra.union([algebra.chain(own), *(algebra.chain(*slots) for slots in blocks)])
    return marks, [label for label in labels.sigma if label not in firsts]


def infixer(infix: Infix, names: Iterable[str], labels: Labels, limits: Limits) -> Fst:
    """Puts the infix into an entry. Class marks at either end of the entry are no part of the stem."""
    marks, letters = class_marks(names, labels)
    anything = algebra.any_string(letters)
    beginning, end = (
        anything if part is None else pynini.compose(part, anything) for part in (infix.beginning, infix.end)
    )
    around = pynini.closure(marks)
    whole = algebra.concatenation(around, beginning, algebra.inserting(infix.material), end, around)
    return algebra.tidy(whole, limits)
