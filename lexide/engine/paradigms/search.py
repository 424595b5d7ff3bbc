"""Finding the analyses of a lemma, the most central first, so that a huge paradigm loses only its edges."""

import heapq
import itertools
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from lexide.engine.paradigms import abbreviations as usual
from lexide.engine.paradigms.clock import Clock
from lexide.engine.paradigms.morphotactics import Morphotactics, Step
from lexide.engine.paradigms.tags import BRANCHES, Role, Tag
from lexide.engine.paradigms.values import Lemma

_PATHS_PER_ANALYSIS = 30
_LEAST_PATHS = 400
_MOST_GLIMPSED = 60
_LONGEST = 40
_SHARE_OF_TIME = 0.6  # the rest is for looking up the forms
_TELLING = (Role.STEM, Role.PART_OF_SPEECH, Role.INFLECTION, *BRANCHES)
_UNTAGGED_COST = 3
_COSTS = {"copula": 3, "voice": 2, "": 2}
_COSTS_ON_VERBS = {**_COSTS, "case": 2, "possessor": 4}


class Path(NamedTuple):
    """The beginning of an analysis. Each step's tag has the role that it plays in this place."""

    state: Hashable
    steps: tuple[Step, ...] = ()
    cost: int = 0
    has_stem: bool = False
    head: tuple[Tag, ...] = ()  # the tags of the word class
    branch: Tag | None = None  # the derivation, compound or clitic that was taken
    is_derived: bool = False  # the branch came after the stem, so a word class is now the new word's

    @property
    def part_of_speech(self) -> str:
        return next((tag.head for tag in self.head if tag.role is Role.PART_OF_SPEECH), "")


class Analysis(NamedTuple):
    path: Path
    word_class: str


class Door(NamedTuple):
    """A step that has not been taken."""

    path: Path
    step: Step
    role: Role

    def opened(self) -> Path:
        return _longer(*self)


@dataclass
class Findings:
    """`doors` go by the role and text of their tag."""

    analyses: list[Analysis] = field(default_factory=list)
    doors: dict[tuple[Role, str], list[Door]] = field(default_factory=lambda: defaultdict(list))
    cut_short: bool = False


@dataclass(frozen=True)
class Search:
    """Paths are taken in order of cost, and a cost is kept or dropped as a whole: a cut leaves no holes."""

    tactics: Morphotactics
    lemma: Lemma
    errors: frozenset[str] | None  # the error tags to follow; None means all
    clock: Clock
    aside: Mapping[str, Role] = field(default_factory=dict)  # dimensions that are no inflection of this lemma
    head: tuple[str, ...] = ()  # if any, the tags with which a word class must begin

    def from_start(self, most: int) -> Findings:
        return self.beyond([Path(self.tactics.start)], most)

    def beyond(self, paths: Sequence[Path], most: int) -> Findings:
        """At most `most` analyses, unless the cheapest alone are more."""
        found = Findings()
        order = itertools.count()
        waiting = sorted((path.cost, next(order), path) for path in paths)
        patience = _LEAST_PATHS + most * _PATHS_PER_ANALYSIS
        taken = counted = 0
        while waiting:
            cost, _, path = heapq.heappop(waiting)
            kept = found.analyses
            is_full = counted > most and cost > kept[0].path.cost
            taken += 1
            if is_full or taken > patience or (taken > _LEAST_PATHS and self.clock.is_past(_SHARE_OF_TIME)):
                last = kept[-1].path.cost if is_full else cost
                found.analyses = [each for each in kept if each.path.cost < last] or kept
                found.cut_short = True
                break
            if analyses := self._analyses(path):
                found.analyses += analyses
                counted += 0 if any(_is_untagged(step.tag) for step in path.steps) else len(analyses)
            for step, role, is_door in self._next_steps(path):
                if is_door:
                    found.doors[role, step.tag.text].append(Door(path, step, role))
                elif self._is_wanted(longer := _longer(path, step, role)):
                    heapq.heappush(waiting, (longer.cost, next(order), longer))
        return found

    def glimpses(self, door: Door) -> Iterator[Analysis]:
        """Some analyses behind a door, depth first, which finds one soonest."""
        waiting = [iter([door])]
        for _ in range(_MOST_GLIMPSED):
            while waiting and (step := next(waiting[-1], None)) is None:
                waiting.pop()
            if not waiting or step is None:
                return
            path = step.opened()
            yield from self._analyses(path)
            waiting.append(self._ways_on(path))

    def _is_wanted(self, path: Path) -> bool:
        return all(tag.name == name for tag, name in zip(path.head, self.head, strict=False))

    def _ways_on(self, path: Path) -> Iterator[Door]:
        return (Door(path, step, role) for step, role, is_door in self._next_steps(path) if not is_door)

    def _analyses(self, path: Path) -> list[Analysis]:
        if not (path.has_stem and self.tactics.is_final(path.state)):
            return []
        named = " ".join(tag.name for tag in path.head)
        classes = self.tactics.word_classes(path.steps, path.branch is not None)
        return [Analysis(path, name) for name in dict.fromkeys(named or each for each in classes)]

    def _next_steps(self, path: Path) -> Iterator[tuple[Step, Role, bool]]:
        """Each with its role, and whether it is left out."""
        tactics = self.tactics
        if len(path.steps) >= _LONGEST:
            return
        if not path.has_stem:
            for step in tactics.stems(path.state, self.lemma):
                yield step, Role.STEM, False
        taken = [step.tag.text for step in path.steps]
        for step in tactics.suffixes(path.state) if path.has_stem else tactics.prefixes(path.state):
            if path.branch and step.tag.role in BRANCHES and not _goes_on(path, path.branch, step):
                continue
            if step.tag.text and taken.count(step.tag.text) > 1:
                continue
            role = _role_in(path, step)
            for part in step.features if self.aside and step.tag.role is Role.INFLECTION else ():
                if part.dimension or role is Role.INFLECTION:
                    role = self.aside.get(part.dimension, role)
            if role is None or (role in BRANCHES and path.branch and not _goes_on(path, path.branch, step)):
                continue
            is_barred = role is Role.ERROR and self.errors is not None and step.tag.text not in self.errors
            yield step, role, is_barred or (role in BRANCHES and not path.branch)


def _role_in(path: Path, step: Step) -> Role | None:
    """What a tag does after this path, or None if it has no place in the paradigm."""
    tag = step.tag
    if step.is_letters and path.steps and path.steps[-1].tag.role is Role.STEM:  # they make a longer lemma
        return None
    if tag.role is Role.DERIVATION and tag.head in usual.NOUNS and not path.part_of_speech:  # `subst`
        return Role.PART_OF_SPEECH
    if tag.is_declared or tag.role not in (Role.INFLECTION, Role.PART_OF_SPEECH):
        return tag.role
    last = next((each.tag for each in reversed(path.steps) if each.tag.role in _TELLING), None)
    follows_head = last is not None and last.role is Role.PART_OF_SPEECH
    if tag.role is Role.PART_OF_SPEECH:
        is_first = not path.part_of_speech or follows_head
        return tag.role if is_first or (last is not None and last.role in BRANCHES) else Role.DERIVATION
    is_case = path.part_of_speech in usual.NOUNS - {"np"} and tag.name.casefold() in usual.CASES_ON_NOUNS
    if follows_head and tag.name.casefold() in usual.SUBCLASSES and not is_case:
        return Role.PART_OF_SPEECH
    if step.derives and path.has_stem:
        if path.part_of_speech:
            return Role.DERIVATION
        if tag.is_unknown:
            return Role.HOMONYM
    implied = (part for each in path.steps if each.tag.role is Role.STEM for part in each.features)
    if any(part == tag or part.dimension == tag.dimension != "" for part in implied):
        return None
    if step.repeats and tag.is_unknown:
        return Role.DERIVATION
    said = [each for each in path.steps if each.tag.role is Role.INFLECTION]
    dimensions = [each.tag.dimension for each in said]
    if step.repeats and any(each.repeats and _order(each) > _order(step) for each in said):
        return None  # where a grammar allows any order, one is enough
    if step.repeats and all({tag.dimension, *dimensions} & kinds for kinds in (usual.NOMINAL, usual.VERBAL)):
        return None
    if tag.dimension in ("", "person") or tag.dimension not in dimensions:
        return tag.role
    if step.repeats or not path.has_stem:
        return None
    if tag.dimension == "copula":
        return Role.CLITIC
    return Role.DERIVATION if _starts_afresh(tag.dimension, dimensions) else tag.role


def _order(step: Step) -> tuple[int, int]:
    return step.entry or 0, step.tag.rank


def _starts_afresh(dimension: str, said: list[str]) -> bool:
    """Whether a dimension said again inflects an inflected form. Beside person it is agreement instead."""
    return "person" not in said and (dimension == "voice" or "case" in said[said.index(dimension) :])


def _goes_on(path: Path, branch: Tag, step: Step) -> bool:
    """Whether a further tag is still part of the branch, as in `+Cmp/SgNom+Cmp` or `+Der+lainen`."""
    if branch.role is Role.COMPOUND:
        return step.tag.role is Role.COMPOUND
    return path.steps[-1].tag == branch and step.is_letters


def _is_untagged(tag: Tag) -> bool:
    """Such a morpheme can double the analyses, and adds no cell."""
    return tag.role is Role.USAGE and tag.name.startswith("-")


def _longer(path: Path, step: Step, role: Role) -> Path:
    if role is Role.STEM:
        return path._replace(state=step.target, steps=(*path.steps, step), has_stem=True)
    tag = step.tag._replace(role=role)
    cost, head, branch, is_derived = path.cost, path.head, path.branch, path.is_derived
    if role is Role.INFLECTION:
        is_agreement = (
            tag.dimension == "number" and bool(path.steps) and path.steps[-1].tag.dimension == "person"
        )
        cost += (
            0
            if is_agreement
            else (_COSTS_ON_VERBS if path.part_of_speech in usual.VERBS else _COSTS).get(tag.dimension, 1)
        )
    elif _is_untagged(tag):
        cost += _UNTAGGED_COST
    elif role in BRANCHES:
        branch, is_derived = branch or tag, path.has_stem
    elif role in (Role.PART_OF_SPEECH, Role.HOMONYM) and not is_derived:
        head = (*head, tag)
    step = step._replace(tag=tag, features=step.features if role is Role.INFLECTION else ())
    return Path(step.target, (*path.steps, step), cost, path.has_stem, head, branch, is_derived)
