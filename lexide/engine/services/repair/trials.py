"""Compiles an edit in a copy of the project, and finds out what it does to the goal, the tests and the other words."""

import contextlib
import operator
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from lexide.engine.base.diagnostics import GrammarError
from lexide.engine.base.edits import EditSet, StaleEditError, apply_edits, shared_start_length
from lexide.engine.base.grouping import first_by_key
from lexide.engine.base.progress import Progress, Status
from lexide.engine.base.sources import relative_name
from lexide.engine.model.cases import Case, Mode, Suite
from lexide.engine.runtime.grammar import Grammar
from lexide.engine.services.authoring.trial_compiler import TrialCompiler
from lexide.engine.services.diff.causes import has_pair
from lexide.engine.services.diff.results import PairChange
from lexide.engine.services.diff.search import compare_grammars
from lexide.engine.services.explain.lexicon_index import even_sample
from lexide.engine.services.lookup.sample_words import random_lexicon_paths
from lexide.engine.services.repair.goals import goals_of_outcome, grammar_for, is_met
from lexide.engine.services.repair.model import CaseKey, OtherChanges, RepairGoal
from lexide.engine.services.repair.unified_diff import unified_diff
from lexide.engine.services.testing.outcomes import CaseOutcome
from lexide.engine.services.testing.runner import CaseGrammars, run_case
from lexide.engine.services.trace.stage_traces import visible_text

_MAX_TESTS = 1500  # cases that are run for each trial; beyond that, those most like the goal and a sample of the rest
_COMPARISON_SECONDS = 0.15
_MAX_COMPARED_PAIRS = 200
_EXAMPLES = 6

SuiteCase = tuple[Suite, Case]


class CaseChanges(NamedTuple):
    """The cases that are `improved` or `worsened` fail before and after, with fewer or more wrong forms."""

    mended: tuple[CaseKey, ...]
    broken: tuple[CaseKey, ...]
    improved: tuple[CaseKey, ...]
    worsened: tuple[CaseKey, ...]
    pairs: tuple[PairChange, ...]  # that these cases show to be gained or lost


def key_of(case: Case) -> CaseKey:
    return CaseKey(case.span, case.mode, case.text)


def _changed_pairs(before: Sequence[RepairGoal], after: Sequence[RepairGoal]) -> Iterator[PairChange]:
    """Compares what is wrong with a case before and after an edit."""
    for goal in (*before, *after):
        if goal.surface is not None and (goal in before) != (goal in after):
            yield PairChange(goal.is_wanted == (goal in before), goal.lexical, goal.surface, goal.gloss, goal.mode)


class Trials:
    """`grammar` is the project's."""

    def __init__(self, compiler: TrialCompiler, grammar: Grammar, goal: RepairGoal, progress: Progress) -> None:
        self._compiler, self.grammar, self.goal, self._progress = compiler, grammar, goal, progress
        self.goal_grammar = grammar_for(goal, grammar)
        every = [(suite, case) for suite in grammar.suites if not suite.skipped for case in suite.cases]
        self.test_count = len({key_of(case) for _, case in every})
        if len(every) > _MAX_TESTS:
            nearest = sorted(every, key=lambda each: -self._likeness(each[1]))[: _MAX_TESTS // 3]
            every = [*nearest, *even_sample(every, _MAX_TESTS - len(nearest))]
        self._cases = list({key_of(case): (suite, case) for suite, case in every}.values())

    def _likeness(self, case: Case) -> int:
        """Returns the longest beginning or ending that a form of the case shares with the goal's analysis."""
        lexical, texts = self.goal.lexical, [case.text, *(each.form for each in case.expected)]
        return max(shared_start_length(text[::way], lexical[::way]) for text in texts for way in (1, -1))

    @cached_property
    def outcomes(self) -> list[tuple[Suite, CaseOutcome]]:
        """How the tests stand without an edit. Those whose target cannot be made are left out."""
        known = self._compiler.memo.get(("outcomes",), dict[CaseKey, CaseOutcome])
        new = [each for each in self._cases if key_of(each[1]) not in known]
        known.update((key_of(outcome.case), outcome) for outcome in self._run(self.grammar, new))
        return [(suite, known[key_of(case)]) for suite, case in self._cases if key_of(case) in known]

    def related_goals(self, most: int) -> list[RepairGoal]:
        """Returns missing pairs of the failing tests that are most like the goal, one for each test."""
        failing = [(suite, outcome) for suite, outcome in self.outcomes if outcome.missing]
        failing.sort(key=lambda each: -self._likeness(each[1].case))
        goals = (next(goals_of_outcome(*each), None) for each in failing[:most])
        return [goal for goal in goals if goal and goal.is_wanted and not goal.stage]

    def compiled(self, edits: EditSet) -> Grammar | None:
        """Returns the project's grammar after the edits, if it compiles and meets the goal."""
        with contextlib.suppress(GrammarError, StaleEditError):
            grammar = self._compiler.compile_edited(edits, self._quiet).grammar
            if grammar and is_met(self.goal, grammar_for(self.goal, grammar)):
                return grammar
        return None

    def _quiet(self, status: Status) -> None:
        self._progress(Status("Trying a repair"))

    def test_changes(self, edited: Grammar) -> CaseChanges:
        after = {
            key_of(each.case): each for each in self._run(edited, [(suite, each.case) for suite, each in self.outcomes])
        }
        mended, broken, improved, worsened = (list[CaseKey]() for _ in range(4))
        pairs: list[PairChange] = []
        for suite, old in self.outcomes:
            new = after.get(key := key_of(old.case))
            if new and not (old.ok and new.ok) and not (old.case.stage or new.cut_short):
                pairs += _changed_pairs(list(goals_of_outcome(suite, old)), list(goals_of_outcome(suite, new)))
            if old.ok and not (new and new.ok):
                broken.append(key)
            elif new and new.ok and not old.ok:
                mended.append(key)
            elif new and (shift := len(new.missing + new.unexpected) - len(old.missing + old.unexpected)):
                (improved if shift < 0 else worsened).append(key)
        return CaseChanges(tuple(mended), tuple(broken), tuple(improved), tuple(worsened), tuple(pairs))

    def _run(self, grammar: Grammar, cases: Sequence[SuiteCase]) -> Iterator[CaseOutcome]:
        grammars = CaseGrammars(grammar, self._quiet)
        for done, (suite, case) in enumerate(cases):
            if done % 16 == 0:
                self._progress(Status("Running the tests", done, len(cases)))
            with contextlib.suppress(GrammarError):
                yield run_case(grammars.of(suite, case), case)

    def sample_changes(self, edited: Grammar) -> tuple[int, int]:
        """Returns how many of some random analyses get other forms, and how many more of them are left with none.

        The counts of `other_changes` soon reach their limit, and these still tell a narrow edit from a sweeping one.
        """
        after = self._sample_forms(edited)
        before = self._compiler.memo.get(("sample", self.goal_grammar.stages), lambda: self._sample_forms(self.grammar))
        return sum(map(operator.ne, before, after)), after.count(()) - before.count(())

    def _sample_forms(self, grammar: Grammar) -> list[tuple[str, ...]]:
        target = grammar.for_mode(self.goal.mode, self.goal.target)
        if not (lexicon := target.lexicon):
            return []
        lower_part = (
            target.with_stages(target.stages[target.stages.index(lexicon) :]) if not lexicon.glossed else target
        )
        forms = []
        for text in self._sample:
            self._quiet(Status(""))
            forms.append(lower_part.lookup(Mode.GENERATE, text).forms)
        return forms

    @cached_property
    def _sample(self) -> list[str]:
        lexicon = self.grammar.for_mode(self.goal.mode, self.goal.target).lexicon
        assert lexicon
        paths = random_lexicon_paths(lexicon)
        return sorted(
            {visible_text(each for entry in path for each in lexicon.analysis_symbols(entry)) for path in paths}
        )

    def other_changes(self, edited: Grammar, known: Sequence[PairChange]) -> OtherChanges:
        """The pairs that are `known` to change are added if the search has too little time to find them all."""
        goal = self.goal
        old, new = (each.for_mode(goal.mode, goal.target) for each in (self.grammar, edited))
        memo = self._compiler.memo
        found = compare_grammars(
            old, new, seconds=_COMPARISON_SECONDS, limit=_MAX_COMPARED_PAIRS, memo=memo, progress=self._quiet
        )
        confirmed = (each for each in known if self._is_confirmed(each, old, new))
        changes = [*found.changes, *(() if found.is_complete else confirmed)]
        distinct = first_by_key(((each.is_gained, each.analysis, each.form), each) for each in changes).values()
        others = [
            each
            for each in (found.changes if found.is_complete else distinct)
            if (each.analysis, each.form) != goal[:2]
        ]
        gained = sum(each.is_gained for each in others)
        return OtherChanges(gained, len(others) - gained, tuple(others[:_EXAMPLES]), found.is_complete)

    def _is_confirmed(self, change: PairChange, old: Grammar, new: Grammar) -> bool:
        """A test may be of another target, or of a text whose words are looked up in another case.

        The pair is looked up in the goal's direction, as a lenient analyser generates thousands of spellings.
        """
        self._quiet(Status(""))
        mode = change.mode if Mode.SYNTHESIZE in old.modes else self.goal.mode
        return has_pair(new, change, mode) == change.is_gained != has_pair(old, change, mode)

    def unified_diff(self, edits: EditSet) -> str:
        compilation, lines = self._compiler.compilation, []
        for path, own in edits.by_file().items():
            before, name = compilation.targets.sources.read(path), relative_name(path, compilation.report.folder)
            lines.append(unified_diff(before, apply_edits(before, own), name))
        return "".join(lines)
