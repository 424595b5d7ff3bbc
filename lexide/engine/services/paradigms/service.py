"""The entry points of the paradigm service, for the window and the command line."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from lexide.engine.base.diagnostics import Span, did_you_mean, quote
from lexide.engine.model.answers import Result
from lexide.engine.model.cases import Mode, NewTest
from lexide.engine.project.settings import ParadigmLayout
from lexide.engine.runtime.grammar import Grammar
from lexide.engine.services.paradigms.declared_morphotactics import inheritance_notices, mark_inherited_cells
from lexide.engine.services.paradigms.inflections import (
    MAX_VARIANTS,
    InflectedForm,
    InflectionFeature,
    LemmaInflections,
    inflect,
)
from lexide.engine.services.paradigms.lemma_index import MAX_SUGGESTIONS, LemmaIndex, lemma_index_of
from lexide.engine.services.paradigms.model import (
    CellForm,
    InflectionTable,
    Lemma,
    LemmaParadigm,
    OptionalTags,
    ParadigmCell,
    ParadigmRequest,
    ResolvedLemma,
)
from lexide.engine.services.paradigms.spelling_variants import (
    distinct_spellings,
    is_spelling_variant,
    spelling_distance,
)
from lexide.engine.services.paradigms.table_builder import ParadigmTableBuilder
from lexide.engine.services.paradigms.tags import VARIANT_ROLES, WORD_FORMATION_ROLES, Tag, TagRole
from lexide.engine.services.paradigms.time_budget import TimeBudget

DEFAULT_LAYOUT_KEY = "any"
"""The key of the layout for lemmas that have no part of speech."""
_MAX_LISTED_FORMS = 3  # a branch with more forms gets a table of its own
_MAX_GAP_LOOKUPS = 400
_MAX_NAMED_TAGS = 8
_EXHAUSTIVE_SECONDS = 5.0  # for each lemma, when all optional tags are listed
_FURTHER_FORMS = "further forms"


def build_paradigm(grammar: Grammar, request: ParadigmRequest) -> LemmaParadigm:
    """Lays out the forms of the requested lemmas side by side. With none requested, it picks a typical noun or verb."""
    index = lemma_index_of(grammar)
    mode = index.oriented_mode(index.morphotactics.mode)
    if grammar.unprojected.cascade.pivot is None:
        return LemmaParadigm(mode, missing=("This grammar has only rules. A paradigm needs a lexicon.",))
    inflected: list[LemmaInflections] = []
    missing = []
    inflections = None
    budget = TimeBudget(request.seconds)
    wanted = request.lemmas
    if not wanted and (default := index.default_lemma(budget)):
        wanted = (default,)
    if not wanted and budget.ran_out:
        missing.append("Cut short: no lemma was found in time.")
    timed_out = False
    for lemma in wanted:
        budget = TimeBudget(request.seconds)
        if inflections := inflections_of(index, lemma, request, budget):
            if all(each.lemma != inflections.lemma for each in inflected):
                inflected.append(inflections)
            timed_out |= budget.ran_out
        elif budget.ran_out:
            missing.append(f"Cut short: no form of {quote(lemma.name)} was found in time.")
        else:
            missing.append(_unknown_lemma_message(grammar, lemma))
    if not inflected:
        return LemmaParadigm(mode, missing=tuple(missing), target=grammar.target_label)
    for each in inflected:
        mark_inherited_cells(grammar, each)
    constants = _constant_features(inflected)
    resolved = [_resolved_lemma(index, each, constants) for each in inflected]
    key = inflected[0].part_of_speech or DEFAULT_LAYOUT_KEY
    layout = request.layout or request.layouts.get(key, ParadigmLayout())
    is_cut = any(each.cut_short for each in inflected)
    gap = partial(_look_up_gap, grammar, mode, itertools.count(), budget) if is_cut else ParadigmCell
    tables = _tables(inflected, constants, layout, index.morphotactics.separator, gap)
    return LemmaParadigm(
        mode,
        tuple(resolved),
        tuple(tables),
        key,
        tuple(_optional_tags(inflected)),
        tuple(_notices(inflected, timed_out)),
        tuple(missing),
        next((each for each in resolved if inflections and each.lemma == inflections.lemma), None),
        grammar.target_label,
        (is_cut and not timed_out) or any(each.abridged for each in inflected),
    )


def all_optional_tags(grammar: Grammar, request: ParadigmRequest) -> tuple[OptionalTags, ...]:
    """Lists every optional tag. `build_paradigm` lists only enough of them to tell which kinds it leaves out."""
    index, request = lemma_index_of(grammar), replace(request, lists_optional_tags=True)
    inflected = [
        inflections
        for lemma in request.lemmas
        if (inflections := inflections_of(index, lemma, request, TimeBudget(_EXHAUSTIVE_SECONDS)))
    ]
    return tuple(_optional_tags(inflected))


def suggest_lemmas(grammar: Grammar, typed: str) -> tuple[Lemma, ...]:
    return tuple(itertools.islice(lemma_index_of(grammar).suggestions(typed), MAX_SUGGESTIONS))


def lemma_of_word(grammar: Grammar, mode: Mode, text: str, form: str | None, gloss: str | None) -> Lemma | None:
    index = lemma_index_of(grammar.for_mode(mode))
    return index.lemma_of_word(index.oriented_mode(mode), text, form, gloss)


def lemma_at(grammar: Grammar, span: Span) -> Lemma | None:
    return lemma_index_of(grammar).lemma_at(span)


def correction_test(grammar: Grammar, mode: Mode, cell: ParadigmCell, words: Sequence[str]) -> NewTest:
    """Returns a test that the cell has these words. Forms of its analysis that stand in other cells stay expected."""
    of_other_analyses = {form.word for form in cell.forms if form.text != cell.text}
    generated = grammar.lookup(mode, cell.text).forms
    hidden = [form for form in generated if form not in cell.words]
    shown_as = {form: next((word for word in cell.words if is_spelling_variant(form, word)), None) for form in hidden}
    kept = [form for form in hidden if shown_as[form] in (None, *words)]
    added = [word for word in words if word in generated or word not in of_other_analyses]
    return NewTest(mode, cell.text, tuple(map(Result, dict.fromkeys([*added, *kept]))))


def confirmation_tests(grammar: Grammar, mode: Mode, cells: Sequence[ParadigmCell]) -> list[NewTest]:
    """Returns tests that the cells keep their present words."""
    return [correction_test(grammar, mode, cell, cell.words) for cell in cells]


def inflections_of(
    index: LemmaIndex, typed: Lemma, request: ParadigmRequest, budget: TimeBudget
) -> LemmaInflections | None:
    """Inflects the first reading of what the user typed that is a lemma of the grammar."""
    for lemma in index.candidates_for(typed):
        if inflections := inflect(
            index.morphotactics, lemma, request.included, request.lists_optional_tags, budget, request.limit
        ):
            example = inflections.classes[inflections.lemma.word_class]
            inflections.lemma, inflections.span = index.with_gloss_and_span(inflections.lemma, example)
            return inflections
    return None


def _look_up_gap(grammar: Grammar, mode: Mode, count: Iterator[int], budget: TimeBudget, text: str) -> ParadigmCell:
    """Looks up a gap's analysis, since a search that was cut short may just not have reached it."""
    if next(count) >= _MAX_GAP_LOOKUPS or budget.is_spent():
        return ParadigmCell(text, cut_short=True)
    words = distinct_spellings(sorted(grammar.lookup(mode, text).forms, key=lambda word: spelling_distance(word, text)))
    forms = tuple(CellForm(word, text) for word in words[:MAX_VARIANTS])
    return ParadigmCell(text, forms, cut_short=len(words) > len(forms))


def _unknown_lemma_message(grammar: Grammar, lemma: Lemma) -> str:
    index, analyser = lemma_index_of(grammar), grammar.for_mode(Mode.ANALYZE)
    beginnings = dict.fromkeys([lemma.name, lemma.name[:-1], lemma.name[: len(lemma.name) // 2 + 1]])
    similar = (each for text in beginnings for each in itertools.islice(index.suggestions(text), MAX_SUGGESTIONS))
    analysed = lemma_index_of(analyser).lemma_of_word(Mode.ANALYZE, lemma.name, None, None)
    if analysed and analysed.name != lemma.name:
        return f"{quote(lemma.name)} is not a lemma. It is a form of {quote(analysed.name)}."
    if analysed and analyser is not grammar:
        return f"{quote(lemma.name)} is a lemma of the target {quote(analyser.target)}, but not of the generator."
    return f"No word has the lemma {quote(lemma.name)}.{did_you_mean(lemma.name, (each.name for each in similar))}"


def _constant_features(inflected: Sequence[LemmaInflections]) -> set[InflectionFeature]:
    """Returns the features that are on all base forms of each lemma that has them, such as a noun's gender."""
    used, varying = set[InflectionFeature](), set[InflectionFeature]()
    for inflections in inflected:
        base_forms = [each for each in inflections.forms if not each.branch]
        counts = Counter(feature for each in base_forms for feature in each.features)
        used.update(counts)
        varying.update(feature for feature, count in counts.items() if count != len(base_forms))
    varying_dimensions = {feature.tag.dimension for feature in varying} - {""}
    return {feature for feature in used - varying if feature.tag.dimension not in varying_dimensions}


def _resolved_lemma(
    index: LemmaIndex, inflections: LemmaInflections, constants: set[InflectionFeature]
) -> ResolvedLemma:
    readings = [
        index.with_gloss_and_span(replace(inflections.lemma, word_class=name), path)[0]
        for name, path in inflections.classes.items()
    ]
    tags = tuple(feature.tag.name for feature in inflections.forms[0].features if feature in constants)
    return ResolvedLemma(inflections.lemma, (*readings, *index.homonyms(inflections.lemma)), tags, inflections.span)


def _tables(
    inflected: Sequence[LemmaInflections],
    constants: set[InflectionFeature],
    layout: ParadigmLayout,
    separator: str,
    gap: Callable[[str], ParadigmCell],
) -> list[InflectionTable]:
    """Builds tables of the base forms, then of each large branch, and last a list of the forms of small branches."""
    sizes = Counter((form.branch, at) for at, inflections in enumerate(inflected) for form in inflections.forms)
    large = {branch for (branch, _), size in sizes.items() if size > _MAX_LISTED_FORMS or not branch}
    if len(small := {branch for branch, _ in sizes} - large) == 1:
        large |= small
    by_title: dict[str, list[list[InflectedForm]]] = defaultdict(lambda: [[] for _ in inflected])
    for at, inflections in enumerate(inflected):
        for form in inflections.forms:
            title = form.branch
            features = tuple(feature for feature in form.features if form.branch or feature not in constants)
            if form.branch not in large:
                name = " ".join([form.branch, *(feature.tag.name for feature in features)])
                title, features = _FURTHER_FORMS, (InflectionFeature(Tag("", name, dimension=_FURTHER_FORMS)),)
            by_title[title][at].append(form._replace(features=features))
    names = Counter(each.lemma.name for each in inflected)
    headings = [each.lemma.name if names[each.lemma.name] == 1 else each.lemma.title for each in inflected]
    tables = []
    for title in sorted(by_title, key=lambda title: (title != "", title == _FURTHER_FORMS)):
        tables += ParadigmTableBuilder(headings, by_title[title], separator, gap).tables(title, layout)
    return tables


def _optional_tags(inflected: Sequence[LemmaInflections]) -> Iterator[OptionalTags]:
    for role in (*WORD_FORMATION_ROLES, *VARIANT_ROLES):
        if tags := {text: shown for each in inflected for text, shown in each.optional_tags[role].items()}:
            yield OptionalTags(role.value, tuple(sorted(tags)), frozenset(text for text in tags if tags[text]))


def listed_tags(tags: Sequence[str]) -> str:
    more = f" and {len(tags) - _MAX_NAMED_TAGS:,} more" if len(tags) > _MAX_NAMED_TAGS else ""
    return ", ".join(map(quote, tags[:_MAX_NAMED_TAGS])) + more


def _notices(inflected: Sequence[LemmaInflections], timed_out: bool) -> Iterator[str]:
    for inflections in inflected:
        yield from inheritance_notices(inflections)
    if timed_out:
        yield "Cut short: the other forms take too long to find."
    elif cut := next((each for each in inflected if each.cut_short), None):
        example = f", such as {quote(cut.left_out_example)}" if cut.left_out_example else ""
        yield f"Cut short: the forms with most tags are not shown{example}."
    if tags := list(dict.fromkeys(tag for each in inflected for tag in each.tags_cut_off)):
        yield f"That leaves out every form with {listed_tags(tags)}."
    if any(each.has_second_branch for each in inflected):
        yield "Forms with a second derivation, compound or clitic are not shown."
    if word := next((each.merged_spelling for each in inflected if each.merged_spelling), None):
        yield f"Forms that differ only in capitals or apostrophes, such as {quote(word)}, are shown once."
    if any(each.is_uninflected and each.optional_tags[TagRole.DERIVATION] for each in inflected):
        yield "No inflection was recognised, so the derivations are shown."
    if any(each.shows_zero_derivation for each in inflected):
        yield "It has no inflection of its own, so the forms of its zero derivation are shown."
    if any(each.abridged for each in inflected):
        yield "Each tag brought in shows only one form. Bring in fewer to see them in full."
    if formless_count := sum(each.formless_count for each in inflected):
        yield f"The rules give no form to {formless_count:,} further analyses, which are not shown."
