"""Finds the forms of one lemma, each with the features that place it in a table.

Base forms have only inflection. A branch is a derivation, compound or clitic, and is followed only on request.
"""

import heapq
import itertools
import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from lexide.engine.base.diagnostics import Span
from lexide.engine.base.grouping import values_by_key
from lexide.engine.services.paradigms import tag_conventions
from lexide.engine.services.paradigms.analysis_search import (
    AnalysisPath,
    AnalysisSearch,
    AnalysisSearchResult,
    DeferredStep,
    LemmaAnalysis,
)
from lexide.engine.services.paradigms.model import CellForm, Lemma, ParadigmCell
from lexide.engine.services.paradigms.morphotactics import Morphotactics
from lexide.engine.services.paradigms.spelling_variants import distinct_spellings, spelling_distance
from lexide.engine.services.paradigms.tags import VARIANT_ROLES, WORD_FORMATION_ROLES, Tag, TagRole, in_word_class
from lexide.engine.services.paradigms.time_budget import TimeBudget

# These bounds trade the completeness of a large paradigm against the time to find it.
_MAX_UNFINISHED_TRIED = 60
_ANALYSES_FOR_CLASSES = 12  # for listing a lemma's word classes
MAX_VARIANTS = 24  # shown in one cell
_MAX_SPELLINGS = 120  # examined for one cell
_MAX_OPTIONAL_TAGS = 600
_MAX_STEPS_PER_TAG = 12  # deferred steps followed for one tag
_MIN_BRANCH_ANALYSES = 100  # when the limit leaves fewer for each included branch, each shows only one form

_MIN_VERB_FORMS = 30
_SHARE_FOR_VERBS = 0.75  # of the limit on analyses
_OUTER_VERB_DIMENSIONS = (
    {"voice": TagRole.DERIVATION, "possessor": TagRole.CLITIC},
    {"": TagRole.DERIVATION, "position": TagRole.DERIVATION},
    {"copula": TagRole.CLITIC},
)
"""A verb with too many forms treats these dimensions as branches, one group after another, if enough forms remain."""
_AGREEING_DIMENSIONS = ("number", "gender")
_MAJOR_CLASSES = tag_conventions.NOUN_TAGS | (tag_conventions.VERB_TAGS - tag_conventions.AUXILIARY_TAGS)
_OTHER_CLASS = "other"  # for analyses with no known part of speech, when others of the lemma have one


class InflectionFeature(NamedTuple):
    """A tag with its position. The same tag before the stem, or repeated, is a different feature."""

    tag: Tag
    is_prefix: bool = False
    occurrence: int = 0


class InflectedForm(NamedTuple):
    """A cell with its features. `branch` names its derivation, compound or clitic, and is empty for a base form."""

    features: tuple[InflectionFeature, ...]
    cell: ParadigmCell
    path: AnalysisPath
    branch: str = ""


@dataclass
class LemmaInflections:
    """The forms of a lemma in one word class. `optional_tags` tells, by role, whether each optional tag is included."""

    lemma: Lemma
    part_of_speech: str
    classes: dict[str, AnalysisPath]  # all word classes of the lemma, each with one of its analyses
    span: Span | None = None  # of the stem's entry
    forms: list[InflectedForm] = field(default_factory=list)
    optional_tags: dict[TagRole, dict[str, bool]] = field(default_factory=lambda: defaultdict(dict))
    cut_short: bool = False
    left_out_example: str = ""  # an analysis that the cut leaves out
    tags_cut_off: tuple[str, ...] = ()  # tags that the cut leaves with no form at all
    has_second_branch: bool = False  # whether a branch that is shown could go on with another
    merged_spelling: str = ""  # a form that is not shown, as another differs only in capitals or apostrophes
    abridged: bool = False  # whether branches show only one form each
    is_uninflected: bool = False  # whether its derivations are shown because it has no inflection
    shows_zero_derivation: bool = False  # whether only its zero derivations are shown, for the same reason
    formless_count: int = 0  # analyses without a surface form, which are dropped if they are the majority


def word_classes(morphotactics: Morphotactics, lemma: Lemma) -> dict[str, AnalysisPath]:
    """Returns the lemma's classes, each with one analysis, from a quick search. An unknown lemma has none."""
    _, base = _search_base_forms(morphotactics, lemma, frozenset(), _ANALYSES_FOR_CLASSES, TimeBudget())
    return _ranked_classes(base.analyses, lemma)


def first_analyses(morphotactics: Morphotactics, lemma: Lemma, limit: int) -> tuple[str, list[str], bool]:
    """Returns the lemma's main class, some of its analyses, and whether those are all. No form is generated."""
    _, base = _search_base_forms(morphotactics, lemma, frozenset(), limit, TimeBudget())
    chosen = next(iter(_ranked_classes(base.analyses, lemma)), "")
    return chosen, [morphotactics.text_of(each.path.steps) for each in _of_class(base, chosen)], not base.cut_short


def inflect(
    morphotactics: Morphotactics,
    lemma: Lemma,
    included: frozenset[str],
    exhaustive: bool,
    budget: TimeBudget,
    limit: int,
) -> LemmaInflections | None:
    """Returns the forms of the class that best matches `lemma.word_class`, or None if the lemma is unknown.

    If `exhaustive`, every optional tag is listed. Otherwise the list of each kind stops at the first that is left out.
    """
    search, base = _search_base_forms(morphotactics, lemma, included, limit, budget)
    classes = _ranked_classes(base.analyses, lemma)
    if not classes:
        return None
    wanted = set(lemma.word_class.casefold().split())
    chosen = max(classes, key=lambda name: len(wanted.intersection(name.casefold().split())))
    search, base = _narrowed(search, base, chosen, limit)
    analyses = _of_class(base, chosen)
    class_tags = (tag.name for tag in analyses[0].path.word_class_tags if tag.role is TagRole.PART_OF_SPEECH)
    inflections = LemmaInflections(Lemma(lemma.name, chosen, lemma.gloss), next(class_tags, chosen), classes)
    inflections.cut_short = base.cut_short
    _describe_cut(search, base, analyses, inflections)
    if len(analyses) == 1:
        included |= _derivations_to_show(search, base, analyses[0], inflections)
    _add_forms(search, analyses, included, inflections)  # first, as time may run out
    _add_forms(search, _branch_analyses(search, base, included, inflections, exhaustive, limit), included, inflections)
    inflections.cut_short |= budget.ran_out
    with_forms = [each for each in inflections.forms if each.cell.forms]
    if 0 < 2 * len(with_forms) < len(inflections.forms):  # the lexicon overgenerates, and the rules are its filter
        inflections.formless_count, inflections.forms = len(inflections.forms) - len(with_forms), with_forms
    return inflections


def _add_forms(
    search: AnalysisSearch, analyses: Sequence[LemmaAnalysis], included: frozenset[str], inflections: LemmaInflections
) -> None:
    cells = values_by_key(((_branch_name(each.path), _features_of(each.path)), each.path) for each in analyses)
    for (branch, features), paths in search.budget.until_spent(cells.items()):
        paths = _variants_to_show(paths, included, inflections)
        cell = _cell(search.morphotactics, paths, inflections)
        inflections.forms.append(InflectedForm(features, cell, paths[0], branch))


def _describe_cut(
    search: AnalysisSearch, base: AnalysisSearchResult, kept: Sequence[LemmaAnalysis], inflections: LemmaInflections
) -> None:
    """Finds an analysis that was cut off, and the tags that only such analyses have."""
    word_class = inflections.lemma.word_class.split()
    seen = {step.tag.text for each in kept for step in each.path.steps}
    is_new = (path for path in base.unfinished if not seen.issuperset(step.tag.text for step in path.steps))
    paths = (path for path in itertools.chain(base.unfinished[:1], is_new) if _may_be_of_class(path, word_class))
    for path in itertools.islice(paths, _MAX_UNFINISHED_TRIED):
        for sample in (each for each in search.sample_analyses(path) if _is_of_class(each, word_class)):
            texts = dict.fromkeys(step.tag.text for step in sample.path.steps if step.tag.text not in seen)
            inflections.left_out_example = inflections.left_out_example or search.morphotactics.text_of(
                sample.path.steps
            )
            inflections.tags_cut_off += tuple(texts)
            seen.update(texts)


def has_part_of_speech(word_class: str, parts_of_speech: frozenset[str]) -> bool:
    """Whether a word class names one of these. The name of a sublexicon, such as `VERB-I` or `N_ROOTS`, counts too."""
    first_word = re.split(r"[\W_]", word_class.casefold())[0].removesuffix("s")
    return not parts_of_speech.isdisjoint([first_word, *word_class.casefold().split()])


def _of_class(result: AnalysisSearchResult, word_class: str) -> list[LemmaAnalysis]:
    return [each for each in result.analyses if each.word_class == word_class]


def _narrowed(
    search: AnalysisSearch, base: AnalysisSearchResult, word_class: str, limit: int
) -> tuple[AnalysisSearch, AnalysisSearchResult]:
    """Searches again within one word class, treating as branches the dimensions that would swamp its table."""
    is_verb = has_part_of_speech(word_class, tag_conventions.VERB_TAGS)
    class_tags = tuple(tag.name for tag in _of_class(base, word_class)[0].path.word_class_tags)
    for outer in _OUTER_VERB_DIMENSIONS:
        analyses = _of_class(base, word_class)
        feature_lists = [_features_of(each.path) for each in analyses]
        overrides = {**search.role_overrides, **_other_class_dimensions(feature_lists, is_verb)}
        if is_verb and (base.cut_short or len(set(feature_lists)) > _SHARE_FOR_VERBS * limit):
            overrides |= {name: role for name, role in outer.items() if _is_optional(name, feature_lists)}
        is_crowded = base.cut_short and len(analyses) < len(base.analyses) and class_tags != search.word_class_tags
        if overrides != search.role_overrides or is_crowded:
            narrower = replace(search, role_overrides=overrides, word_class_tags=class_tags)
            result = narrower.from_start(limit)
            if _of_class(result, word_class) and not (search.budget.ran_out and len(result.analyses) < len(analyses)):
                search, base = narrower, result
    return search, base


def _other_class_dimensions(analyses: Sequence[tuple[InflectionFeature, ...]], is_verb: bool) -> dict[str, TagRole]:
    """Returns branch roles for nominal dimensions on a verb, or verbal ones elsewhere, if they follow a bare stem."""
    others = tag_conventions.NOMINAL_DIMENSIONS if is_verb else tag_conventions.VERBAL_DIMENSIONS
    shapes = {frozenset(each.tag.slot or each.tag.dimension for each in features) for features in analyses}
    attaches_to_stem = frozenset() in shapes and any(shape and shape <= others for shape in shapes)
    return dict.fromkeys(others, TagRole.CLITIC if is_verb else TagRole.DERIVATION) if attaches_to_stem else {}


def _is_optional(dimension: str, analyses: Sequence[tuple[InflectionFeature, ...]]) -> bool:
    """Whether enough analyses lack the dimension, and at least half of the others are one of those with it added."""
    stripped = [tuple(each for each in features if each.tag.dimension != dimension) for features in analyses]
    shortened = [rest for rest, features in zip(stripped, analyses, strict=True) if rest != features]
    attested = set(analyses)
    enough_remain = len(analyses) - len(shortened) >= _MIN_VERB_FORMS
    return enough_remain and 2 * sum(features in attested for features in shortened) >= len(shortened)


def _derivations_to_show(
    search: AnalysisSearch, base: AnalysisSearchResult, bare: LemmaAnalysis, inflections: LemmaInflections
) -> set[str]:
    """Returns the tags to include for a word with one form: its zero derivations, or else all its derivations."""
    word_class = inflections.lemma.word_class.split()
    deferred = {
        text: step
        for (role, text), steps in itertools.islice(base.deferred_steps.items(), _MAX_OPTIONAL_TAGS)
        for step in steps[:_MAX_STEPS_PER_TAG]
        if role is TagRole.DERIVATION and step.path.has_stem and _may_be_of_class(step.path, word_class)
    }
    forms = set(search.morphotactics.words(bare.path.steps).forms)
    samples = {text: next(search.sample_analyses(step.extended_path()), None) for text, step in deferred.items()}
    zero_derivations = {
        text
        for text, sample in search.budget.until_spent(samples.items())
        if sample and not forms.isdisjoint(search.morphotactics.words(sample.path.steps).forms)
    }
    inflections.shows_zero_derivation = bool(zero_derivations)
    inflections.is_uninflected = bool(deferred) and not zero_derivations
    return zero_derivations or ({TagRole.DERIVATION} if deferred else set())


def _search_base_forms(
    morphotactics: Morphotactics, lemma: Lemma, included: frozenset[str], limit: int, budget: TimeBudget
) -> tuple[AnalysisSearch, AnalysisSearchResult]:
    """Searches without error tags and branches, but falls back on them for a lemma that has no other analyses."""
    search = AnalysisSearch(morphotactics, lemma, None if TagRole.ERROR in included else included, budget)
    result = search.from_start(limit)
    if not result.analyses and any(role is TagRole.ERROR for role, _ in result.deferred_steps):
        search = AnalysisSearch(morphotactics, lemma, None, budget)
        result = search.from_start(limit)
    if not result.analyses:
        paths = [
            step.extended_path()
            for steps in result.deferred_steps.values()
            for step in steps[:_MAX_STEPS_PER_TAG]
            if step.path.has_stem
        ]
        result = AnalysisSearchResult(search.from_paths(paths, limit).analyses)
    if any(each.word_class for each in result.analyses):
        result.analyses = [each._replace(word_class=each.word_class or _OTHER_CLASS) for each in result.analyses]
    return search, result


def _ranked_classes(analyses: Sequence[LemmaAnalysis], lemma: Lemma) -> dict[str, AnalysisPath]:
    """Maps each word class to one of its analyses. Nouns and verbs come first, and then the larger classes."""
    sizes = Counter(analysis.word_class for analysis in analyses)
    examples = {
        each.word_class: each.path
        for each in reversed(analyses)
        if any(step.tag.name == lemma.name for step in each.path.steps)
    }

    def rank(name: str) -> tuple[bool, int, bool, int]:
        is_major = has_part_of_speech(name, _MAJOR_CLASSES)
        return not is_major, -sizes[name], not has_part_of_speech(name, tag_conventions.ADJECTIVE_TAGS), len(name)

    return {name: examples[name] for name in sorted(sizes, key=rank) if name in examples}


def _branch_analyses(
    search: AnalysisSearch,
    base: AnalysisSearchResult,
    included: frozenset[str],
    inflections: LemmaInflections,
    exhaustive: bool,
    limit: int,
) -> list[LemmaAnalysis]:
    """Records the optional tags that lead to a word, and returns the analyses of the branches that are included."""
    word_class = inflections.lemma.word_class.split()
    branches = []
    dead_ends: set[Hashable] = set()

    def sample_of(step: DeferredStep) -> LemmaAnalysis | None:
        """Many tags lead to one state, as preverbs do, so a state that gave nothing is not tried again."""
        path = step.extended_path()
        place = search.morphotactics.place_of(path.steps), step.role, path.has_stem, path.word_class_tags
        samples = () if place in dead_ends else search.sample_analyses(path)
        if (found := next((each for each in samples if _is_of_class(each, word_class)), None)) is None:
            dead_ends.add(place)
        return found

    by_tag = sorted(base.deferred_steps.items(), key=lambda item: not any(step.path.has_stem for step in item[1]))
    for (role, text), deferred in search.budget.until_spent(by_tag):
        is_wanted = role in WORD_FORMATION_ROLES and not included.isdisjoint((role, text))
        is_settled = not all(inflections.optional_tags[role].values())
        if is_settled and not is_wanted and not exhaustive:
            continue
        steps = [step for step in deferred if _may_be_of_class(step.path, word_class)]
        steps.sort(key=lambda step: not step.path.has_stem)
        if sample := next(filter(None, map(sample_of, steps[:_MAX_STEPS_PER_TAG])), None):
            inflections.optional_tags[role][text] = is_wanted
            if is_wanted:
                branches.append((steps, sample))
    inflections.abridged = len(branches) * _MIN_BRANCH_ANALYSES > limit
    if inflections.abridged:
        return [sample for _, sample in branches]
    results = [
        search.from_paths([step.extended_path() for step in steps], limit // len(branches)) for steps, _ in branches
    ]
    inflections.cut_short |= any(result.cut_short for result in results)
    inflections.has_second_branch = any(result.has_second_branch for result in results)
    return [each for result in results for each in result.analyses if _is_of_class(each, word_class)]


def _is_of_class(analysis: LemmaAnalysis, word_class: list[str]) -> bool:
    """Whether an analysis has this word class. A derived one may have branched off before the last of its tags."""
    tags = analysis.word_class.split()
    return tags == (word_class[: len(tags)] if analysis.path.is_derived else word_class)


def _may_be_of_class(path: AnalysisPath, word_class: list[str]) -> bool:
    return [tag.name for tag in path.word_class_tags] == word_class[: len(path.word_class_tags)]


def _branch_name(path: AnalysisPath) -> str:
    """Joins the names of a path's word-formation tags and of the part of speech that they lead to."""
    tags = [step.tag for step in path.steps if step.tag.role in (*WORD_FORMATION_ROLES, TagRole.PART_OF_SPEECH)]
    for tag in path.word_class_tags:
        if tag in tags:
            tags.remove(tag)
    return " ".join(tag.name for tag in tags)


def _features_of(path: AnalysisPath) -> tuple[InflectionFeature, ...]:
    """Returns a path's features. A second agreement tag on the same side of the stem is taken to mark the object."""
    features: list[InflectionFeature] = []
    is_prefix = True
    word_class = "" if path.is_derived else path.part_of_speech
    tags = iter(in_word_class([tag for step in path.steps for tag in step.features], word_class))
    for step in path.steps:
        is_prefix &= step.tag.role is not TagRole.STEM
        for tag in itertools.islice(tags, len(step.features)):
            earlier = [each.tag for each in features if each.is_prefix == is_prefix]
            if tag.is_agreement and any(each.is_agreement for each in earlier):
                features.append(InflectionFeature(tag._replace(dimension="object"), is_prefix))
            else:
                agrees = tag.dimension in _AGREEING_DIMENSIONS and not tag.slot
                is_repeat = tag in earlier or (agrees and any(each.dimension == tag.dimension for each in earlier))
                features.append(InflectionFeature(tag, is_prefix, 1 if is_repeat else 0))
    return tuple(features)


def _variant_tags(path: AnalysisPath) -> frozenset[Tag]:
    return frozenset(step.tag for step in path.steps if step.tag.role in VARIANT_ROLES)


def _variants_to_show(
    paths: list[AnalysisPath], included: frozenset[str], inflections: LemmaInflections
) -> list[AnalysisPath]:
    """Drops each analysis that only adds usage or error tags to another, unless one of those tags is included."""
    by_size = sorted(((_variant_tags(path), path) for path in paths), key=lambda pair: len(pair[0]))
    kept = []
    for tags, path in by_size:
        added = tags - next(other for other, _ in by_size if other <= tags)
        shown = {tag: not included.isdisjoint((tag.role, tag.text)) for tag in tags}
        for tag in tags:
            if tag in added or (tag.role is TagRole.ERROR and shown[tag]):
                inflections.optional_tags[tag.role][tag.text] = shown[tag]
        if not added or any(shown[tag] for tag in added):
            kept.append(path)
    return kept


def _cell(morphotactics: Morphotactics, paths: Sequence[AnalysisPath], inflections: LemmaInflections) -> ParadigmCell:
    """Generates the forms of analyses that share a cell, the lightest and most plainly spelt first."""
    common = frozenset.intersection(*map(_variant_tags, paths))
    forms: dict[str, CellForm] = {}
    cut_short, lemma = len(paths) > MAX_VARIANTS, inflections.lemma.name
    for path in paths[:MAX_VARIANTS]:
        if len(forms) >= _MAX_SPELLINGS:
            cut_short = True
            break
        answer = morphotactics.words(path.steps)
        cut_short |= answer.cut_short or len(answer) > _MAX_SPELLINGS
        shortest = heapq.nsmallest(_MAX_SPELLINGS, answer, key=lambda each: (each.weight, len(each.form)))
        tags = _variant_tags(path) - {tag for tag in common if tag.role is TagRole.USAGE}
        label = " ".join(sorted(tag.name for tag in tags))
        for result in sorted(shortest, key=lambda each: (each.rank[0], spelling_distance(each.form, lemma), each.form)):
            forms.setdefault(result.form, CellForm(result.form, morphotactics.text_of(path.steps), label))
    words = distinct_spellings(forms)
    if len(words) < len(forms):
        inflections.merged_spelling = inflections.merged_spelling or min(forms.keys() - words)
    kept = tuple(forms[word] for word in words[:MAX_VARIANTS])
    cut_short |= len(words) > len(kept)
    return ParadigmCell(morphotactics.text_of(paths[0].steps), kept, blocked=not kept, cut_short=cut_short)
