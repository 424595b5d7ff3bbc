"""What the window and the command line ask about paradigms."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from lexide.engine.base.diagnostics import Span
from lexide.engine.base.quoting import legible
from lexide.engine.base.suggest import did_you_mean
from lexide.engine.grammar import Grammar
from lexide.engine.model.answers import Result
from lexide.engine.model.cases import Mode, NewTest
from lexide.engine.paradigms.clock import Clock
from lexide.engine.paradigms.declared import about_origins, add_origins
from lexide.engine.paradigms.inflections import MOST_VARIANTS, Feature, Inflection, Inflections, inflect
from lexide.engine.paradigms.lemmas import MOST_SUGGESTIONS, Lemmas, lemmas_of
from lexide.engine.paradigms.spellings import distinct, is_respelling, oddity
from lexide.engine.paradigms.tables import Tabulator
from lexide.engine.paradigms.tags import BRANCHES, MARKS, Role, Tag
from lexide.engine.paradigms.values import Cell, Extra, Form, Lemma, Paradigm, Request, Subject, Table
from lexide.engine.project import Layout

ANY_CLASS = "any"
"""The key of the layout for lemmas that have no part of speech."""
_MOST_IN_LIST = 3
_MOST_HOLES = 400
_SURVEY_SECONDS = 5.0
_FURTHER = "further forms"


def paradigm_of(grammar: Grammar, request: Request) -> Paradigm:
    """Without lemmas in the request, it is that of an ordinary one."""
    lemmas = lemmas_of(grammar)
    mode = lemmas.turned(lemmas.tactics.mode)
    if grammar.cascade.pivot is None:
        return Paradigm(mode, missing=("This grammar has only rules. A paradigm needs a lexicon.",))
    found: list[Inflections] = []
    missing = []
    inflections = None
    clock = Clock(request.seconds)
    wanted = request.lemmas or tuple(filter(None, [lemmas.first_choice(clock)]))
    if not wanted and clock.ran_out:
        missing.append("Cut short: no lemma was found in time.")
    is_late = False
    for lemma in wanted:
        clock = Clock(request.seconds)
        if inflections := _inflect(lemmas, lemma, request.included, False, clock):
            found += [inflections] if all(each.lemma != inflections.lemma for each in found) else []
            is_late |= clock.ran_out
        elif clock.ran_out:
            missing.append(legible(f"Cut short: no form of `{lemma.name}` was found in time."))
        else:
            missing.append(legible(_not_found(lemmas, lemma)))
    if not found:
        return Paradigm(mode, missing=tuple(missing))
    for each in found:
        add_origins(grammar, each)
    constants = _constants(found)
    subjects = [_subject(lemmas, each, constants) for each in found]
    key = found[0].part_of_speech or ANY_CLASS
    layout = request.layout or request.layouts.get(key, Layout())
    is_cut = any(each.cut_short for each in found)
    gap = partial(_looked_up, grammar, mode, itertools.count(), clock) if is_cut else Cell
    tables = _tables(
        found, constants, layout, partial(Tabulator, separator=lemmas.tactics.separator, gap=gap)
    )
    return Paradigm(
        mode,
        tuple(subjects),
        tuple(tables),
        key,
        tuple(_extras(found)),
        tuple(_notices(found, is_late)),
        tuple(missing),
        next((each for each in subjects if inflections and each.lemma == inflections.lemma), None),
    )


def extras_of(grammar: Grammar, request: Request) -> tuple[Extra, ...]:
    """Every tag that can be brought in. A paradigm lists only enough to tell which kinds it leaves out."""
    lemmas = lemmas_of(grammar)
    found = (
        _inflect(lemmas, lemma, request.included, True, Clock(_SURVEY_SECONDS)) for lemma in request.lemmas
    )
    return tuple(_extras([each for each in found if each]))


def suggestions(grammar: Grammar, typed: str) -> tuple[Lemma, ...]:
    return tuple(itertools.islice(lemmas_of(grammar).suggestions(typed), MOST_SUGGESTIONS))


def lemma_of_word(
    grammar: Grammar, mode: Mode, text: str, form: str | None, gloss: str | None
) -> Lemma | None:
    lemmas = lemmas_of(grammar)
    return lemmas.of_word(lemmas.turned(mode), text, form, gloss)


def lemma_at(grammar: Grammar, span: Span) -> Lemma | None:
    return lemmas_of(grammar).at(span)


def correction(grammar: Grammar, mode: Mode, cell: Cell, words: Sequence[str]) -> NewTest:
    """The test that a cell has these words. What its input gives outside the cell, as `mice` does, stays."""
    elsewhere = {form.word for form in cell.forms if form.text != cell.text}
    given = grammar.lookup(mode, cell.text).forms
    shown_as = {
        form: next((word for word in cell.words if is_respelling(form, word)), None) for form in given
    }
    kept = [form for form in given if form not in cell.words and shown_as[form] in (None, *words)]
    added = [word for word in words if word in given or word not in elsewhere]
    return NewTest(mode, cell.text, tuple(map(Result, dict.fromkeys([*added, *kept]))))


def confirmations(grammar: Grammar, mode: Mode, cells: Sequence[Cell]) -> list[NewTest]:
    """Tests that the cells stay as they are."""
    return [correction(grammar, mode, cell, cell.words) for cell in cells]


def _inflect(
    lemmas: Lemmas, typed: Lemma, included: frozenset[str], survey: bool, clock: Clock
) -> Inflections | None:
    for lemma in lemmas.named(typed):
        if found := inflect(lemmas.tactics, lemma, included, survey, clock):
            found.lemma = lemmas.described(found.lemma, found.classes[found.lemma.word_class])[0]
            return found
    return None


def _looked_up(grammar: Grammar, mode: Mode, count: Iterator[int], clock: Clock, text: str) -> Cell:
    """A hole in a paradigm that was cut short may only be an analysis that the search did not reach."""
    if next(count) >= _MOST_HOLES or clock.is_past():
        return Cell(text, cut_short=True)
    words = distinct(sorted(grammar.lookup(mode, text).forms, key=lambda word: oddity(word, text)))
    return Cell(
        text, tuple(Form(word, text) for word in words[:MOST_VARIANTS]), cut_short=len(words) > MOST_VARIANTS
    )


def _not_found(lemmas: Lemmas, lemma: Lemma) -> str:
    beginnings = dict.fromkeys([lemma.name, lemma.name[:-1], lemma.name[: len(lemma.name) // 2 + 1]])
    near = (
        each for text in beginnings for each in itertools.islice(lemmas.suggestions(text), MOST_SUGGESTIONS)
    )
    owner = lemmas.of_word(Mode.ANALYZE, lemma.name, None, None)
    if owner and owner.name != lemma.name:
        return f"`{lemma.name}` is not a lemma. It is a form of `{owner.name}`."
    return f"No word has the lemma `{lemma.name}`.{did_you_mean(lemma.name, (each.name for each in near))}"


def _constants(found: Sequence[Inflections]) -> set[Feature]:
    """The features that are on all the plain forms of each lemma that has them, such as a noun's gender."""
    steady: set[Feature] = set()
    changing: set[Feature] = set()
    for inflections in found:
        plain = [each for each in inflections.found if not each.branch]
        for feature, count in Counter(feature for each in plain for feature in each.features).items():
            (steady if count == len(plain) else changing).add(feature)
    kinds = {feature.tag.dimension for feature in changing} - {""}
    return {feature for feature in steady - changing if feature.tag.dimension not in kinds}


def _subject(lemmas: Lemmas, found: Inflections, constants: set[Feature]) -> Subject:
    span = lemmas.described(found.lemma, found.classes[found.lemma.word_class])[1]
    readings = [
        lemmas.described(replace(found.lemma, word_class=name), path)[0]
        for name, path in found.classes.items()
    ]
    own = tuple(feature.tag.name for feature in found.found[0].features if feature in constants)
    return Subject(found.lemma, (*readings, *lemmas.homonyms(found.lemma)), own, span)


def _tables(
    found: Sequence[Inflections],
    constants: set[Feature],
    layout: Layout,
    tabulate: Callable[[Sequence[tuple[str, Sequence[Inflection]]]], Tabulator],
) -> list[Table]:
    """The plain forms, then each branch that has a table's worth of forms, then a list of the others."""
    sizes = Counter((each.branch, at) for at, some in enumerate(found) for each in some.found)
    large = {branch for (branch, _), size in sizes.items() if size > _MOST_IN_LIST or not branch}
    if len(small := {branch for branch, _ in sizes} - large) == 1:
        large |= small
    parts: dict[str, list[list[Inflection]]] = defaultdict(lambda: [[] for _ in found])
    for at, inflections in enumerate(found):
        for each in inflections.found:
            features = tuple(feature for feature in each.features if each.branch or feature not in constants)
            if each.branch not in large:
                name = " ".join([each.branch, *(feature.tag.name for feature in features)])
                features = (Feature(Tag("", name, dimension=_FURTHER)),)
            title = each.branch if each.branch in large else _FURTHER
            parts[title][at].append(each._replace(features=features))
    names = Counter(each.lemma.name for each in found)
    headings = [each.lemma.name if names[each.lemma.name] == 1 else each.lemma.title for each in found]
    return [
        table
        for title in sorted(parts, key=lambda title: (title != "", title == _FURTHER))
        for table in tabulate(list(zip(headings, parts[title], strict=True))).tables(title, layout)
    ]


def _extras(found: Sequence[Inflections]) -> Iterator[Extra]:
    for role in (*BRANCHES, *MARKS):
        if tags := {text: shown for each in found for text, shown in each.extras[role].items()}:
            yield Extra(role.value, tuple(sorted(tags)), frozenset(text for text in tags if tags[text]))


def _notices(found: Sequence[Inflections], is_late: bool) -> Iterator[str]:
    for inflections in found:
        yield from about_origins(inflections)
    if is_late:
        yield "Cut short: the other forms take too long to find."
    elif any(each.cut_short for each in found):
        yield "Cut short: the forms with most tags are not shown."
    if any(each.is_bare and each.extras[Role.DERIVATION] for each in found):
        yield "No inflection was recognised, so the derivations are shown."
    if any(each.is_converted for each in found):
        yield "It has no inflection of its own, so the forms of its zero derivation are shown."
    if any(each.abridged for each in found):
        yield "Each tag brought in shows only one form. Bring in fewer to see them in full."
    if formless := sum(each.formless for each in found):
        yield f"The rules give no form to {formless:,} further analyses, which are not shown."
