"""The forms of one lemma, each with the features that place it in a table."""

import heapq
import itertools
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from lexide.engine.paradigms import abbreviations as usual
from lexide.engine.paradigms.clock import Clock
from lexide.engine.paradigms.morphotactics import Morphotactics
from lexide.engine.paradigms.search import Analysis, Findings, Path, Search
from lexide.engine.paradigms.spellings import distinct, oddity
from lexide.engine.paradigms.tags import BRANCHES, MARKS, Role, Tag
from lexide.engine.paradigms.values import Cell, Form, Lemma

_MOST_ANALYSES = 800
_LEAST_IN_VERB, _MOST_IN_VERB = 30, 600
MOST_VARIANTS = 24
_MOST_SPELLINGS = 120
_MOST_WHOLE_BRANCHES = 8
"""When more derivations than this are brought in, each shows only one form."""
_MOST_DOORS = 12
_MOST_BRANCHES = 600
_GLANCE = 12
_OTHER = "other"
"""The class of analyses with no known part of speech, beside those that have one."""
_MOST_TRIED = 50
_OUTER = (
    {"voice": Role.DERIVATION, "possessor": Role.CLITIC},
    {"": Role.DERIVATION, "position": Role.DERIVATION},
    {"copula": Role.CLITIC},
)
"""What a verb with too many forms does without, in turn, as far as it is optional."""
_AGREEING = ("number", "gender")


class Feature(NamedTuple):
    """A tag in its place. The same tag before the stem, or for a second time, is another feature."""

    tag: Tag
    is_prefix: bool = False
    occurrence: int = 0


class Inflection(NamedTuple):
    """`branch` names the derivation, compound or clitic that the form is of, if any."""

    features: tuple[Feature, ...]
    cell: Cell
    path: Path
    branch: str = ""


@dataclass
class Inflections:
    """`extras` has the tags of each kind that could be brought in, and whether they were."""

    lemma: Lemma
    part_of_speech: str
    classes: dict[str, Path]
    found: list[Inflection] = field(default_factory=list)
    extras: dict[Role, dict[str, bool]] = field(default_factory=lambda: defaultdict(dict))
    cut_short: bool = False
    abridged: bool = False  # branches show only one form each
    is_bare: bool = False  # it has no inflection, so its derivations are shown unasked
    is_converted: bool = False  # it has none, and a zero derivation is shown in their place
    formless: int = 0  # analyses that were dropped because most have no form


def word_classes(tactics: Morphotactics, lemma: Lemma) -> dict[str, Path]:
    """Each with one of its analyses. A quick look, for lists; empty if the grammar has no such lemma."""
    return _classes(_plain(tactics, lemma, frozenset(), _GLANCE, Clock())[1].analyses, lemma)


def inflect(
    tactics: Morphotactics, lemma: Lemma, included: frozenset[str], survey: bool, clock: Clock
) -> Inflections | None:
    """Only a `survey` tries every tag that is left out. Otherwise one of each kind is enough."""
    search, plain = _plain(tactics, lemma, included, _MOST_ANALYSES, clock)
    classes = _classes(plain.analyses, lemma)
    if not classes:
        return None
    wanted = set(lemma.word_class.casefold().split())
    chosen = max(classes, key=lambda name: len(wanted.intersection(name.casefold().split())))
    search, plain = _narrowed(search, plain, chosen)
    analyses = _of_class(plain, chosen)
    head = (tag.name for tag in analyses[0].path.head if tag.role is Role.PART_OF_SPEECH)
    made = Inflections(Lemma(lemma.name, chosen, lemma.gloss), next(head, chosen), classes)
    made.cut_short = plain.cut_short
    if len(analyses) == 1:
        included |= _in_place_of_inflection(search, plain, analyses[0], made)
    analyses += _branches(search, plain, included, made, survey)
    cells: dict[tuple[str, tuple[Feature, ...]], list[Path]] = defaultdict(list)
    for analysis in analyses:
        cells[_branch_of(analysis.path), _features_of(analysis.path)].append(analysis.path)
    for (branch, features), paths in clock.while_it_lasts(cells.items()):
        paths = _variants(paths, included, made)
        made.found.append(Inflection(features, _cell(tactics, paths, lemma.name), paths[0], branch))
    made.cut_short |= clock.ran_out
    with_forms = [each for each in made.found if each.cell.forms]
    if 0 < 2 * len(with_forms) < len(made.found):  # the lexicon overgenerates, and the rules are its filter
        made.formless, made.found = len(made.found) - len(with_forms), with_forms
    return made


def is_of(word_class: str, parts_of_speech: frozenset[str]) -> bool:
    """A sublexicon such as `VERB-I` or `N_ROOTS` counts too."""
    return re.split(r"[\W_]", word_class.casefold())[0].removesuffix("s") in parts_of_speech or (
        not parts_of_speech.isdisjoint(word_class.casefold().split())
    )


def _of_class(found: Findings, word_class: str) -> list[Analysis]:
    return [each for each in found.analyses if each.word_class == word_class]


def _narrowed(search: Search, plain: Findings, word_class: str) -> tuple[Search, Findings]:
    """Searches again without the other classes, and without the tags that are better brought in."""
    is_verb = is_of(word_class, usual.VERBS)
    head = tuple(tag.name for tag in _of_class(plain, word_class)[0].path.head)
    for outer in _OUTER:
        analyses = _of_class(plain, word_class)
        shapes = [_features_of(each.path) for each in analyses]
        aside = {**search.aside, **_foreign(shapes, is_verb)}
        if is_verb and (plain.cut_short or len(set(shapes)) > _MOST_IN_VERB):
            aside |= {kind: role for kind, role in outer.items() if _is_optional(kind, shapes)}
        is_crowded = plain.cut_short and len(analyses) < len(plain.analyses) and head != search.head
        if aside != search.aside or is_crowded:
            narrower = replace(search, aside=aside, head=head)
            if _of_class(found := narrower.from_start(_MOST_ANALYSES), word_class):
                search, plain = narrower, found
    return search, plain


def _foreign(analyses: Sequence[tuple[Feature, ...]], is_verb: bool) -> dict[str, Role]:
    """The dimensions of the other part of speech, if they are an option straight on the stem."""
    others, role = (usual.NOMINAL, Role.CLITIC) if is_verb else (usual.VERBAL, Role.DERIVATION)
    shapes = {frozenset(feature.tag.dimension for feature in features) for features in analyses}
    is_option = frozenset() in shapes and any(shape and shape <= others for shape in shapes)
    return dict.fromkeys(others, role) if is_option else {}


def _is_optional(dimension: str, analyses: Sequence[tuple[Feature, ...]]) -> bool:
    """Whether many analyses lack it, and any others are mostly a longer version of one of those."""
    rests = [tuple(each for each in features if each.tag.dimension != dimension) for features in analyses]
    shortened = [rest for rest, features in zip(rests, analyses, strict=True) if rest != features]
    is_ample = len(analyses) - len(shortened) >= _LEAST_IN_VERB
    return is_ample and 2 * sum(map(set(analyses).__contains__, shortened)) >= len(shortened)


def _in_place_of_inflection(search: Search, plain: Findings, bare: Analysis, made: Inflections) -> set[str]:
    """What to bring in for a word with one form: its zero derivations, or else all its derivations."""
    words = made.lemma.word_class.split()
    doors = {
        text: door
        for (role, text), some in itertools.islice(plain.doors.items(), _MOST_BRANCHES)
        for door in some[:_MOST_DOORS]
        if role is Role.DERIVATION and door.path.has_stem and _may_be_of(door.path, words)
    }
    forms = set(search.tactics.words(bare.path.steps).forms)
    firsts = {text: next(search.glimpses(door), None) for text, door in doors.items()}
    zeros = {
        text
        for text, first in search.clock.while_it_lasts(firsts.items())
        if first and not forms.isdisjoint(search.tactics.words(first.path.steps).forms)
    }
    made.is_converted, made.is_bare = bool(zeros), bool(doors) and not zeros
    return zeros or ({Role.DERIVATION} if doors else set())


def _plain(
    tactics: Morphotactics, lemma: Lemma, included: frozenset[str], most: int, clock: Clock
) -> tuple[Search, Findings]:
    """A lemma that is itself marked as an error, or is found only in derived words, is shown even so."""
    search = Search(tactics, lemma, None if Role.ERROR in included else included, clock)
    found = search.from_start(most)
    if not found.analyses and any(role is Role.ERROR for role, _ in found.doors):
        search = Search(tactics, lemma, None, clock)
        found = search.from_start(most)
    if not found.analyses:
        doors = [
            door.opened()
            for some in found.doors.values()
            for door in some[:_MOST_DOORS]
            if door.path.has_stem
        ]
        found = Findings(search.beyond(doors, most).analyses)
    if any(each.word_class for each in found.analyses):
        found.analyses = [each._replace(word_class=each.word_class or _OTHER) for each in found.analyses]
    return search, found


def _classes(analyses: Sequence[Analysis], lemma: Lemma) -> dict[str, Path]:
    """Common nouns and verbs first, and then in order of size."""
    sizes = Counter(analysis.word_class for analysis in analyses)
    own = {
        each.word_class: each.path
        for each in reversed(analyses)
        if any(step.tag.name == lemma.name for step in each.path.steps)
    }

    def rank(name: str) -> tuple[bool, int, bool, int]:
        is_major = is_of(name, usual.NOUNS | usual.VERBS - usual.AUXILIARIES)
        return not is_major, -sizes[name], not is_of(name, usual.ADJECTIVES), len(name)

    return {name: own[name] for name in sorted(filter(own.__contains__, sizes), key=rank)}


def _branches(
    search: Search, plain: Findings, included: frozenset[str], made: Inflections, survey: bool
) -> list[Analysis]:
    """Notes tags that lead to a word, and gives the analyses behind those that are brought in."""
    words = made.lemma.word_class.split()
    tried: Counter[Role] = Counter()
    opened = []
    by_tag = sorted(plain.doors.items(), key=lambda item: not any(door.path.has_stem for door in item[1]))
    for (role, text), doors in search.clock.while_it_lasts(by_tag[:_MOST_BRANCHES]):
        is_wanted = role in BRANCHES and not included.isdisjoint((role, text))
        is_settled = not all(made.extras[role].values()) or tried[role] >= _MOST_TRIED
        own = [door for door in doors if _may_be_of(door.path, words)]
        own.sort(key=lambda door: not door.path.has_stem)
        if not own or (is_settled and not is_wanted and not survey):
            continue
        tried[role] += not is_wanted
        glimpses = (each for door in own[:_MOST_DOORS] for each in search.glimpses(door))
        if first := next((each for each in glimpses if _belongs(each, words)), None):
            made.extras[role][text] = is_wanted
            opened += [(own, first)] if is_wanted else []
    made.abridged = len(opened) > _MOST_WHOLE_BRANCHES
    if made.abridged:
        return [first for _, first in opened]
    wholes = [
        search.beyond([door.opened() for door in own], _MOST_ANALYSES // len(opened)) for own, _ in opened
    ]
    made.cut_short |= any(found.cut_short for found in wholes)
    return [each for found in wholes for each in found.analyses if _belongs(each, words)]


def _belongs(analysis: Analysis, word_class: list[str]) -> bool:
    """A derivation can come before any word class has been named."""
    own = analysis.word_class.split()
    return own == (word_class[: len(own)] if analysis.path.is_derived else word_class)


def _may_be_of(path: Path, word_class: list[str]) -> bool:
    return [tag.name for tag in path.head] == word_class[: len(path.head)]


def _branch_of(path: Path) -> str:
    """Its tags, with the part of speech that they lead to."""
    tags = [step.tag for step in path.steps if step.tag.role in (*BRANCHES, Role.PART_OF_SPEECH)]
    for tag in path.head:
        if tag in tags:
            tags.remove(tag)
    return " ".join(tag.name for tag in tags)


def _features_of(path: Path) -> tuple[Feature, ...]:
    """A second person is the object's."""
    features: list[Feature] = []
    is_prefix = True
    for step in path.steps:
        is_prefix &= step.tag.role is not Role.STEM
        for tag in step.features:
            earlier = [each.tag for each in features if each.is_prefix == is_prefix]
            if tag.is_agreement and any(each.is_agreement for each in earlier):
                features.append(Feature(tag._replace(dimension="object"), is_prefix))
            else:
                again = tag.dimension in _AGREEING and any(
                    each.dimension == tag.dimension for each in earlier
                )
                features.append(Feature(tag, is_prefix, int(again or tag in earlier)))
    return tuple(features)


def _marks_of(path: Path) -> frozenset[Tag]:
    return frozenset(step.tag for step in path.steps if step.tag.role in MARKS)


def _variants(paths: list[Path], included: frozenset[str], made: Inflections) -> list[Path]:
    """Leaves out the analyses that only add usage tags to another, unless these were asked for."""
    marked = sorted(((_marks_of(path), path) for path in paths), key=lambda pair: len(pair[0]))
    kept = []
    for marks, path in marked:
        added = marks - next(other for other, _ in marked if other <= marks)
        shown = {tag: not included.isdisjoint((tag.role, tag.text)) for tag in marks}
        for tag in marks:
            if tag in added or (tag.role is Role.ERROR and shown[tag]):
                made.extras[tag.role][tag.text] = shown[tag]
        if not added or any(shown[tag] for tag in added):
            kept.append(path)
    return kept[:MOST_VARIANTS]


def _cell(tactics: Morphotactics, paths: Sequence[Path], lemma: str) -> Cell:
    common = frozenset.intersection(*map(_marks_of, paths))
    forms: dict[str, Form] = {}
    cut_short = False
    for path in paths:
        if len(forms) >= _MOST_SPELLINGS:
            cut_short = True
            break
        answer = tactics.words(path.steps)
        cut_short |= answer.cut_short or len(answer) > _MOST_SPELLINGS
        shortest = heapq.nsmallest(_MOST_SPELLINGS, answer, key=lambda each: (each.weight, len(each.form)))
        marks = _marks_of(path) - {tag for tag in common if tag.role is Role.USAGE}
        label = " ".join(sorted(tag.name for tag in marks))
        for result in sorted(shortest, key=lambda each: (each.rank[0], oddity(each.form, lemma), each.form)):
            forms.setdefault(result.form, Form(result.form, tactics.text_of(path.steps), label))
    words = distinct(forms)
    kept = tuple(forms[word] for word in words[:MOST_VARIANTS])
    return Cell(tactics.text_of(paths[0].steps), kept, not kept, cut_short or len(words) > len(kept))
