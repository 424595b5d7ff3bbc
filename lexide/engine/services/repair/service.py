"""The search for repairs: candidates are tried in order of likelihood, and ranked by what their trials show."""

import contextlib
import math
import time
from collections import Counter, deque
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from lexide.engine.base.diagnostics import GrammarError, errors_in
from lexide.engine.base.edits import EditSet, StaleEditError
from lexide.engine.base.progress import Cancelled, Progress, Status, no_progress
from lexide.engine.base.sources import absolute
from lexide.engine.runtime.grammar import Grammar
from lexide.engine.services.authoring.entry_edits import refuse_generated
from lexide.engine.services.authoring.model import ProjectBuffers
from lexide.engine.services.authoring.trial_compiler import TrialCompiler
from lexide.engine.services.repair.candidates import Candidate
from lexide.engine.services.repair.entry_screening import EntryScreen
from lexide.engine.services.repair.goals import is_met, refuse_long_word
from lexide.engine.services.repair.model import Repair, RepairGoal, RepairReport
from lexide.engine.services.repair.proposals import Proposer
from lexide.engine.services.repair.trials import Trials
from lexide.engine.services.repair.weights import score_of

DEFAULT_LIMIT = 3
DEFAULT_SECONDS = 20.0

_OVERTIME_SECONDS = 10.0  # in which a trial that is under way may finish
_MAX_RELATED_GOALS = 8  # failing tests on which changed entries are screened, to choose which to try
_MAX_SCREENED = 400  # of the likeliest changed entries
_SPARE_TRIALS = 5  # that reach the goal and run the tests, beyond the repairs that are shown
_MAX_TRIALS = 40  # once there is a repair
_MAX_AT_ONE_PLACE = 2  # repairs that are shown
_MARGIN_PER_REPAIR = 2.5  # the more repairs are asked for, the less likely than the first they may be
_SURE_EVIDENCE = 0.5  # about what a candidate's score loses in its trial, even if it is the right one


class _OutOfTime(Cancelled):
    pass


def find_repairs(
    compiler: TrialCompiler,
    goal: RepairGoal,
    progress: Progress = no_progress,
    *,
    limit: int = DEFAULT_LIMIT,
    seconds: float = DEFAULT_SECONDS,
) -> RepairReport:
    """Returns the last report of `search_repairs`."""
    return deque(search_repairs(compiler, goal, progress, limit=limit, seconds=seconds), 1).pop()


def search_repairs(
    compiler: TrialCompiler,
    goal: RepairGoal,
    progress: Progress = no_progress,
    *,
    limit: int = DEFAULT_LIMIT,
    seconds: float = DEFAULT_SECONDS,
) -> Iterator[RepairReport]:
    """Yields a report whenever a repair is found, and a final one. No trial begins after `seconds` of CPU time.

    One that is then under way is soon given up. Raises `GrammarError` if the project has errors, or if the word is
    too long.
    """
    grammar = compiled_grammar(compiler)
    deadline = time.process_time() + seconds
    while_proposing, while_trying = (_until(deadline + shift, progress) for shift in (-seconds / 2, _OVERTIME_SECONDS))
    trials, report = Trials(compiler, grammar, goal, while_trying), RepairReport(goal)
    refuse_long_word(goal, trials.goal_grammar)
    if is_met(goal, trials.goal_grammar):
        yield replace(report, is_final=True, is_needless=True)
        return

    candidates: list[Candidate] = []
    try:
        candidates.extend(Proposer(compiler, trials.goal_grammar, goal, while_proposing).candidates())
    except _OutOfTime:  # the list keeps those that came before
        report = replace(report, cut_short=True)
    try:
        for best in _best_so_far(_by_promise(candidates, trials, while_trying), trials, limit, deadline):
            yield (report := replace(report, repairs=best))
    except _OutOfTime:
        report = replace(report, cut_short=True)
    yield replace(report, is_final=True)


def _until(deadline: float, progress: Progress) -> Progress:
    def timed(status: Status) -> None:
        progress(status)
        if time.process_time() > deadline:
            raise _OutOfTime

    return timed


def _best_so_far(
    candidates: Sequence[tuple[float, Candidate]], trials: Trials, limit: int, deadline: float
) -> Iterator[tuple[Repair, ...]]:
    """Yields the repairs to show, each time that one is found. Raises `_OutOfTime`."""
    repairs: list[Repair] = []
    best: tuple[Repair, ...] = ()
    tried: set[Hashable] = set()  # the effects that failed, and the edits of every trial
    for promise, candidate in candidates:
        floor = best[0].score - _MARGIN_PER_REPAIR * limit if best else -math.inf
        if best and promise < best[0].score + _SURE_EVIDENCE:  # it cannot become the first
            if len(best) == limit or promise < floor:
                break
            if _is_crowded(candidate, best, limit):
                continue
        if sum(each.score >= floor for each in repairs) == limit + _SPARE_TRIALS or (best and len(tried) > _MAX_TRIALS):
            break
        if time.process_time() > deadline:
            raise _OutOfTime
        if candidate.effect not in tried and (repair := _try(candidate, trials, tried, floor)):
            repairs.append(repair)
            yield (best := _best(repairs, limit))


def trial_compiler_for(project: Path, target: str = "") -> TrialCompiler:
    """Returns a compiler for the files as they are saved."""
    return TrialCompiler(ProjectBuffers(absolute(project), {}, target=target))


def compiled_grammar(compiler: TrialCompiler) -> Grammar:
    """Raises `GrammarError` if the project has errors."""
    if (grammar := compiler.compilation.grammar) is None:
        raise GrammarError(*errors_in(compiler.compilation.report.diagnostics))
    return grammar


def _by_promise(candidates: Sequence[Candidate], trials: Trials, progress: Progress) -> list[tuple[float, Candidate]]:
    """Sorts the candidates by the score that they may reach, with the failing tests that they are likely to mend.

    Changed entries can be screened on those tests. Any other candidate is hoped to mend as many as the best of these.
    """
    ranked = sorted(((score_of(each.features), each) for each in candidates), key=lambda each: -each[0])
    changes = [each.change for _, each in ranked if each.change and each.change.entry][:_MAX_SCREENED]
    goals, mended = trials.related_goals(_MAX_RELATED_GOALS), Counter[Hashable]()
    for done, goal in enumerate(goals if changes else ()):
        progress(Status("Trying the failing tests", done, len(goals)))
        passing = EntryScreen(trials.goal_grammar, goal).passing([each.entry for each in changes if each.entry])
        mended.update(changes[at] for at in passing)
    hoped = max(mended.values(), default=0)
    counts = [mended[each.change] if each.change else hoped for _, each in ranked]
    bonuses = (score_of({"tests mended": math.log1p(count)}) for count in counts)
    promising = [(score + bonus, each) for (score, each), bonus in zip(ranked, bonuses, strict=True)]
    return sorted(promising, key=lambda each: -each[0])


def _try(candidate: Candidate, trials: Trials, tried: set[Hashable], floor: float) -> Repair | None:
    """Returns None if the edit does not reach the goal, or if the tests put its score below `floor`."""
    if (edits := _written(candidate, trials.grammar)) is None or edits.edits in tried:
        return None
    tried.add(edits.edits)
    if (edited := trials.compiled(edits)) is None:
        if candidate.effect is not None:
            tried.add(candidate.effect)
        return None
    tests = trials.test_changes(edited)
    evidence = {
        "tests mended": math.log1p(len(tests.mended + tests.improved)),
        "any test broken": bool(tests.broken + tests.worsened),
        "tests broken": math.log1p(len(tests.broken + tests.worsened)),
        "breaks more than it mends": len(tests.broken) > len(tests.mended + tests.improved),
    }
    if score_of(candidate.features) + score_of(evidence) < floor:
        return None
    others = trials.other_changes(edited, tests.pairs)
    evidence["other pairs changed"] = math.log1p(others.gained + others.lost)
    if not trials.goal.is_wanted:
        evidence["other pairs lost for an unwanted one"] = math.log1p(max(others.lost - others.gained, 0))
        evidence["other pairs gained for an unwanted one"] = math.log1p(others.gained)
    if not (change := candidate.change):  # the features of an entry already say how many words take it
        changed, silenced = trials.sample_changes(edited)
        evidence["sampled words changed"] = math.log1p(changed)
        evidence["sampled words left with no form"] = math.copysign(math.log1p(abs(silenced)), silenced)
    return Repair(
        candidate.kind,
        replace(edits, certain=False),
        candidate.span,
        trials.unified_diff(edits),
        tests.mended,
        tests.broken,
        tests.improved,
        len(trials.outcomes),
        trials.test_count,
        others,
        score_of(candidate.features) + score_of(evidence),
        change.entry.sublexicon if change and change.entry and change.number is None else None,
        candidate.entry,
        candidate.set_member,
    )


def _written(candidate: Candidate, grammar: Grammar) -> EditSet | None:
    """Returns None if the format cannot hold the edit, or if it would go into text that the build writes."""
    with contextlib.suppress(GrammarError, StaleEditError):
        edits = candidate.write()
        refuse_generated(grammar, edits.by_file())
        return edits if edits.edits else None
    return None


def _best(repairs: Sequence[Repair], limit: int) -> tuple[Repair, ...]:
    best: list[Repair] = []
    for repair in sorted(repairs, key=lambda each: -each.score):
        is_near = not best or repair.score >= best[0].score - _MARGIN_PER_REPAIR * limit
        is_new = all((each.span, each.title) != (repair.span, repair.title) for each in best)
        if is_near and is_new and not _is_crowded(repair, best, limit):
            best.append(repair)
    return tuple(best[:limit])


def _is_crowded(edit: Candidate | Repair, shown: Sequence[Repair], limit: int) -> bool:
    """Whether so many of its place or its kind are shown that others would not be seen."""
    same_place, same_kind = sum(one.span == edit.span for one in shown), sum(one.kind is edit.kind for one in shown)
    return same_place >= _MAX_AT_ONE_PLACE or same_kind >= max(DEFAULT_LIMIT, limit // 2)
