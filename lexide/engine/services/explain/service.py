"""The entry points that explain why a word is accepted or rejected."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import TYPE_CHECKING

from lexide.engine.base.diagnostics import quote
from lexide.engine.base.progress import Progress, no_progress
from lexide.engine.model.cases import Mode
from lexide.engine.model.rules import ParallelRules
from lexide.engine.runtime.alphabet import LOWER
from lexide.engine.runtime.lookup.plain import input_side
from lexide.engine.services.explain.model import NONE_TRIED, Reason, ReasonTopic, TriedRepairs, WordExplanation
from lexide.engine.services.explain.near_misses import NearMissQuery
from lexide.engine.services.explain.other_targets import other_target_of
from lexide.engine.services.explain.why_accepted import acceptance_reasons
from lexide.engine.services.explain.wrong_direction import explain_if_analysis
from lexide.engine.services.trace.form_lattice import TooManyFormsError
from lexide.engine.services.trace.model import LexiconTrace, Trace, TraceFault
from lexide.engine.services.trace.rule_switches import NONE_DISABLED, disable_rules, switchable_rules
from lexide.engine.services.trace.tracer import MAX_WORD_LENGTH, DerivationTracer, TraceRequest, derivations_of_result

if TYPE_CHECKING:
    from lexide.engine.runtime.grammar import Grammar
    from lexide.engine.services.explain.why_rejected import RejectionExplainer

_GLOSS = re.compile(r"<[^<>]*>(?!\S)|\S+")  # one word, or several in angle brackets
_MAX_GENERATED_FORMS = 20  # each takes a lookup to check
_SHOWN_LENGTH = 20  # characters of a word that is too long


def explain(
    grammar: Grammar,
    lexical: str | None,
    surface: str | None,
    progress: Progress = no_progress,
    tried: TriedRepairs = NONE_TRIED,
) -> WordExplanation:
    """Explains a pair of forms, either of which may be unknown. For PC-KIMMO, `lexical` may be a list of glosses.

    A surface form alone is a question for the analyser, and a known analysis is one for the generator.
    The causes of a rejection are settled by the repairs that were `tried` for its `open_question`.
    """
    if lexical is None:
        return explain_question(grammar, progress, TraceRequest(Mode.ANALYZE, surface or ""), tried)
    if Mode.SYNTHESIZE not in grammar.modes:
        upward = TraceRequest(Mode.ANALYZE, surface or "", lexical, target=grammar.for_mode(Mode.GENERATE).target)
        analysed = surface is not None and explain_if_accepted(grammar, upward)
        return analysed or explain_question(grammar, progress, TraceRequest(Mode.GENERATE, lexical, surface), tried)
    if is_list_of_glosses(grammar, lexical):
        return explain_question(grammar, progress, TraceRequest(Mode.SYNTHESIZE, lexical, surface), tried)
    if surface is not None:
        return explain_question(grammar, progress, TraceRequest(Mode.ANALYZE, surface, lexical), tried)
    if refusal := _refuse_if_too_long(grammar, TraceRequest(Mode.GENERATE, lexical)):
        return refusal
    # PC-KIMMO generates with the rules alone, so a form must be analysed again to involve the lexicon.
    for form in grammar.lookup(Mode.GENERATE, lexical).forms[:_MAX_GENERATED_FORMS]:
        if explanation := explain_if_accepted(grammar, TraceRequest(Mode.ANALYZE, form, lexical)):
            return explanation
    return _explainer(grammar).explain(NearMissQuery(lexical, None), 0, progress)


def explain_question(
    grammar: Grammar, progress: Progress, question: TraceRequest, tried: TriedRepairs = NONE_TRIED
) -> WordExplanation:
    """Explains a lookup in one direction. As in lookup, PC-KIMMO generation uses the rules alone."""
    if explanation := explain_if_accepted(grammar, question):
        return explanation
    grammar, question = _with_entries(grammar.for_mode(question.mode, question.target), question)
    running = disable_rules(grammar, question.off)
    explanation = _explain_rejection(running, progress, _without_nulls(grammar, question), tried)
    return replace(explanation, switchables=tuple(switchable_rules(grammar)), target=running.target_label)


def explain_if_accepted(grammar: Grammar, question: TraceRequest) -> WordExplanation | None:
    """Does the quick part of `explain_question`. Returns None if near misses would have to be searched for."""
    grammar, question = _with_entries(grammar.for_mode(question.mode, question.target), question)
    if refusal := _refuse_if_too_long(grammar, question):
        return refusal
    switchables = tuple(switchable_rules(grammar))
    grammar = disable_rules(grammar, question.off)
    if question.mode is Mode.ANALYZE and question.form is not None:
        question = replace(question, form=_without_nulls(grammar, question).form)
    derivations = [one for one in derivations_of_result(grammar, *question.lookup) if one.accepted]
    if not derivations:
        return None
    index = question.index % len(derivations)
    try:
        trace = DerivationTracer(grammar).trace_derivation(derivations[index], question.mode)
    except TooManyFormsError:
        verdict = "It is accepted, but the forms between the steps are too many to follow."
        trace = Trace(question.text, question.form, (), verdict)
    reasons = tuple(acceptance_reasons(grammar.stages, trace))
    return WordExplanation(
        trace, reasons, index, len(derivations), switchables=switchables, target=grammar.target_label
    )


def _with_entries(grammar: Grammar, question: TraceRequest) -> tuple[Grammar, TraceRequest]:
    """One side of a chain has a word because the chain does, so the question is put to that."""
    if not grammar.projection or question.form not in (None, question.text):
        return grammar, question
    mode = Mode.ANALYZE if grammar.projection.side == LOWER else Mode.GENERATE
    return grammar.unprojected, replace(question, mode=mode, form=None, target="")


def _explain_rejection(
    grammar: Grammar, progress: Progress, question: TraceRequest, tried: TriedRepairs
) -> WordExplanation:
    mode, text, form, gloss = question.lookup
    if mode is Mode.ANALYZE and form is None and (explanation := explain_if_analysis(grammar, text)):
        return explanation
    derivations = derivations_of_result(grammar, mode, text, form, None) if gloss is not None else []
    if derivations and derivations[0].accepted:
        return _explain_other_gloss(
            grammar, DerivationTracer(grammar).trace_derivation(derivations[0], mode), gloss or ""
        )
    if mode is Mode.ANALYZE:
        query = NearMissQuery(lexical=form, surface=text)
    elif Mode.SYNTHESIZE not in grammar.modes:
        query = NearMissQuery(lexical=text, surface=form)
    elif mode is Mode.SYNTHESIZE:
        query = NearMissQuery(lexical=None, surface=form, glosses=tuple(_GLOSS.findall(text)))
    else:  # generation runs the rules alone
        query, grammar = NearMissQuery(lexical=text, surface=form), grammar.with_stages(grammar.cascade.stages[1:])
    from lexide.engine.services.explain.filtered_words import filter_causes  # an accepted word can do without numpy
    from lexide.engine.services.explain.misread_input import hidden_letter_causes, look_alike_causes, other_case_causes

    other = other_target_of(grammar, mode, text, form)
    exact = [
        *look_alike_causes(grammar, mode, text, form),
        *other_case_causes(grammar, mode, text, form),
        *hidden_letter_causes(grammar, mode, text, form),
        *filter_causes(grammar, mode, text, form),
        *filter(None, [other.cause]),
    ]
    explainer = _explainer(grammar)
    explanation = explainer.explain(query, question.index, progress, exact, tried.repairs)
    open_question = None
    if not exact and question.off == NONE_DISABLED:
        wanted = form if query.has_analysis else explainer.likeliest_analysis(query, progress)
        if query.has_analysis or wanted:
            open_question = replace(question, form=wanted, index=0)
    return replace(
        explanation, elsewhere=other.sentence, open_question=open_question, repairs_cut_short=tried.cut_short
    )


def _explainer(grammar: Grammar) -> RejectionExplainer:
    from lexide.engine.services.explain.why_rejected import RejectionExplainer  # an accepted word can do without numpy

    key = "rejection explainer", grammar.stages, grammar.limits, grammar.dialect
    return grammar.memo.get(key, lambda: RejectionExplainer(grammar))


def is_list_of_glosses(grammar: Grammar, text: str) -> bool:
    """Whether some word of the text is a gloss, and the whole is not a form that the lexicon spells."""
    assert grammar.lexicon
    words = set(_GLOSS.findall(text))
    has_gloss = any(entry.gloss in words for entry in grammar.lexicon.entries)
    return has_gloss and not grammar.with_stages([grammar.lexicon]).lookup(Mode.ANALYZE, text)


def _without_nulls(grammar: Grammar, question: TraceRequest) -> TraceRequest:
    """Removes the null symbols that PC-KIMMO lets a user type where a pair has one."""
    null = next((stage.null for stage in grammar.stages if isinstance(stage, ParallelRules) and stage.null), "")
    text = question.text if question.mode is Mode.SYNTHESIZE else question.text.replace(null, "")
    return replace(question, text=text, form=question.form and question.form.replace(null, ""))


def _refuse_if_too_long(grammar: Grammar, question: TraceRequest) -> WordExplanation | None:
    side = input_side(question.mode)
    texts = {side: question.text, 1 - side: question.form}
    if all(len(grammar.cascade.search(end).labels_of(text)) <= MAX_WORD_LENGTH for end, text in texts.items() if text):
        return None
    start, clause = question.text[:_SHOWN_LENGTH], f"a trace takes at most {MAX_WORD_LENGTH} symbols"
    trace = Trace(start, None, (), f"“{start}…” cannot be traced: {clause}.", TraceFault(clause))
    return WordExplanation(trace, (Reason(ReasonTopic.LIMIT, grammar.stages[0].span, clause),))


def _explain_other_gloss(grammar: Grammar, trace: Trace, gloss: str) -> WordExplanation:
    """Explains a word that is accepted, but not with the expected gloss."""
    entries = [entry for part in trace.parts if isinstance(part, LexiconTrace) for entry in part.entries]
    span = next((entry.span for entry in entries if entry.gloss not in gloss), grammar.stages[0].span)
    actual = "".join(entry.gloss for entry in entries)
    clause = f"the lexicon has that form with the gloss {quote(actual)}, not {quote(gloss)}"
    trace = replace(trace, verdict=f"“{trace.lower}” has another gloss: {clause}.", fault=TraceFault(clause, span))
    return WordExplanation(trace, (Reason(ReasonTopic.ENTRY, span, clause),))
