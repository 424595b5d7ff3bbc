"""Makes the goal of a repair from what a user typed or a test found, and says whether a grammar meets it."""

from collections.abc import Iterator

from lexide.engine.base.diagnostics import GrammarError, error
from lexide.engine.base.progress import Progress, no_progress
from lexide.engine.model.cases import Mode, Suite
from lexide.engine.runtime.alphabet import LOWER, UPPER
from lexide.engine.runtime.grammar import Grammar
from lexide.engine.services.explain.service import explain, is_list_of_glosses
from lexide.engine.services.repair.model import RepairGoal
from lexide.engine.services.testing.outcomes import CaseOutcome
from lexide.engine.services.trace.tracer import MAX_WORD_LENGTH


def goal_of_pair(
    grammar: Grammar,
    lexical: str | None,
    surface: str | None,
    *,
    is_wanted: bool = True,
    progress: Progress = no_progress,
) -> RepairGoal:
    """Takes the two forms as `explain` does. An unknown analysis is taken from the word's explanation."""
    analyser = grammar.for_mode(Mode.ANALYZE)
    if analyser.projection and analyser.projection.side == LOWER and lexical == surface:
        grammar, lexical = analyser.unprojected, None
    if lexical is None:
        refuse_long_word(RepairGoal("", surface), grammar)
        guess = explain(grammar, None, surface, progress).trace.upper
        return RepairGoal(guess, surface, is_wanted, Mode.ANALYZE)
    if Mode.SYNTHESIZE not in grammar.modes:
        goal = RepairGoal(lexical, surface, is_wanted)
        # If the generator is as it should be, the complaint may be about an analyser that is made otherwise.
        is_analyser = surface is not None and grammar.in_use()[1:] and is_met(goal, grammar_for(goal, grammar))
        return goal._replace(mode=Mode.ANALYZE) if is_analyser else goal
    if is_list_of_glosses(grammar, lexical):
        return RepairGoal(lexical, surface, is_wanted, Mode.SYNTHESIZE)
    return RepairGoal(lexical, surface, is_wanted, Mode.GENERATE if surface is None else Mode.ANALYZE)


def goals_of_outcome(suite: Suite, outcome: CaseOutcome) -> Iterator[RepairGoal]:
    """Yields a goal for each missing form of a failing case, and then for each unexpected one."""
    case = outcome.case
    forms = [(True, each.form, each.gloss) for each in outcome.missing]
    forms += [(False, each.form, each.gloss) for each in outcome.unexpected]
    if outcome.fault and not forms and case.text and case.mode is not Mode.ANALYZE and not case.stream:
        yield RepairGoal(case.text, None, mode=case.mode, target=suite.target_of(case))  # a stem that gives no form
    for is_wanted, form, gloss in forms:
        text, result = (case.text, form) if outcome.lookups is None else outcome.lookups.get(form, ("", None))
        if result is not None:
            lexical, surface = (result, text) if case.mode is Mode.ANALYZE else (text, result)
            yield RepairGoal(lexical, surface, is_wanted, case.mode, gloss, suite.target_of(case), case.stage)


def refuse_long_word(goal: RepairGoal, grammar: Grammar) -> None:
    """Raises `GrammarError`, since the candidates grow with the square of a word's length."""
    forms = (UPPER, goal.lexical), (LOWER, goal.surface or "")
    if any(len(grammar.cascade.search(side).labels_of(text)) > MAX_WORD_LENGTH for side, text in forms):
        message = f"A word of more than {MAX_WORD_LENGTH} symbols cannot be repaired."
        raise GrammarError(error("limit", grammar.stages[0].span, message))


def grammar_for(goal: RepairGoal, grammar: Grammar) -> Grammar:
    """Returns the stages that the goal is about. Raises `GrammarError` if its target cannot be made."""
    if goal.stage:
        return grammar.with_stages(grammar.parts[goal.stage])
    target = grammar.for_mode(goal.mode, goal.target)
    if target.projection and goal.lexical != goal.surface:
        return target.unprojected
    runs_rules_alone = goal.mode is Mode.GENERATE and Mode.SYNTHESIZE in target.modes
    return target.with_stages(target.cascade.stages[1:]) if runs_rules_alone else target


def is_met(goal: RepairGoal, grammar: Grammar) -> bool:
    """`grammar` is a result of `grammar_for`. A search that is cut short does not show that a pair is absent."""
    mode, text, form = goal.lookup
    answer = grammar.lookup(mode, text)
    is_there = any(form in (None, each.form) and goal.gloss in (None, each.gloss) for each in answer)
    return is_there if goal.is_wanted else not (is_there or answer.cut_short)
