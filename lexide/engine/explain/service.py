"""Why a form is missing, or why it is there."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import TYPE_CHECKING

from lexide.engine.base.progress import Progress, no_progress
from lexide.engine.explain.licences import licences
from lexide.engine.explain.misses import Wanted
from lexide.engine.explain.model import Explanation, Reason, Topic
from lexide.engine.lookup.plain import input_side
from lexide.engine.model.cases import Mode
from lexide.engine.model.rules import ParallelRules
from lexide.engine.tracing.lattices import TooManyFormsError
from lexide.engine.tracing.model import Fault, LexiconPart, Trace
from lexide.engine.tracing.switches import switchables, switched
from lexide.engine.tracing.traces import LONGEST_WORD, Question, Tracer, ways_to

if TYPE_CHECKING:
    from lexide.engine.grammar import Grammar

_GLOSS = re.compile(r"<[^<>]*>(?!\S)|\S+")
_MOST_FORMS = 20


def explain(
    grammar: Grammar, lexical: str | None, surface: str | None, progress: Progress = no_progress
) -> Explanation:
    """With all the stages. Either form may be unknown. For PC-KIMMO, `lexical` may be a list of glosses."""
    if lexical is None:
        return answer(grammar, progress, Question(Mode.ANALYZE, surface or ""))
    if not grammar.cascade.glossed:
        backwards = surface is not None and answer_if_derived(
            grammar, Question(Mode.ANALYZE, surface, lexical)
        )
        return backwards or answer(grammar, progress, Question(Mode.GENERATE, lexical, surface))
    if _is_glosses(grammar, lexical):
        return answer(grammar, progress, Question(Mode.SYNTHESIZE, lexical, surface))
    if surface is not None:
        return answer(grammar, progress, Question(Mode.ANALYZE, surface, lexical))
    if refusal := _too_long(grammar, Question(Mode.GENERATE, lexical)):
        return refusal
    forms = grammar.lookup(Mode.GENERATE, lexical).forms[:_MOST_FORMS]
    found = (answer_if_derived(grammar, Question(Mode.ANALYZE, form, lexical)) for form in forms)
    return next(filter(None, found), None) or _why_not(grammar, progress, 0, lexical, None)


def answer(grammar: Grammar, progress: Progress, question: Question) -> Explanation:
    """For a lookup in one direction. As in lookup, PC-KIMMO generation uses the rules alone."""
    if found := answer_if_derived(grammar, question):
        return found
    found = _miss(switched(grammar, question.off), progress, _without_nulls(grammar, question))
    return replace(found, switchables=tuple(switchables(grammar)))


def _miss(grammar: Grammar, progress: Progress, question: Question) -> Explanation:
    mode, text, form, gloss = question.lookup
    if gloss is not None and (
        ways := [way for way in ways_to(grammar, mode, text, form, None) if way.accepted]
    ):
        return _other_gloss(grammar, Tracer(grammar).of_derivation(ways[0], mode), gloss)
    if mode is Mode.ANALYZE:
        return _why_not(grammar, progress, question.index, form, text)
    if grammar.cascade.glossed and mode is Mode.SYNTHESIZE:
        return _why_not(grammar, progress, question.index, None, form, tuple(_GLOSS.findall(text)))
    if grammar.cascade.glossed:
        grammar = grammar.with_stages(grammar.cascade.stages[1:])
    return _why_not(grammar, progress, question.index, text, form)


def answer_if_derived(grammar: Grammar, question: Question) -> Explanation | None:
    """The quick part of `answer`. None means that the misses must be searched for."""
    if refusal := _too_long(grammar, question):
        return refusal
    every_switch, grammar = tuple(switchables(grammar)), switched(grammar, question.off)
    if question.mode is Mode.ANALYZE and question.form is not None:
        question = replace(question, form=_without_nulls(grammar, question).form)
    if not (ways := [way for way in ways_to(grammar, *question.lookup) if way.accepted]):
        return None
    index = question.index % len(ways)
    try:
        trace = Tracer(grammar).of_derivation(ways[index], question.mode)
    except TooManyFormsError:
        verdict = "It is accepted, but the forms between the steps are too many to follow."
        trace = Trace(question.text, question.form, (), verdict)
    return Explanation(
        trace, tuple(licences(grammar.stages, trace)), index, len(ways), switchables=every_switch
    )


def _why_not(
    grammar: Grammar,
    progress: Progress,
    index: int,
    lexical: str | None,
    surface: str | None,
    glosses: tuple[str, ...] | None = None,
) -> Explanation:
    from lexide.engine.explain.why_not import WhyNot  # an accepted form can do without numpy

    key = "why not", grammar.stages, grammar.limits, grammar.dialect
    return grammar.memo.get(key, lambda: WhyNot(grammar)).explain(
        Wanted(lexical, surface, glosses), index, progress
    )


def _is_glosses(grammar: Grammar, text: str) -> bool:
    """Some word of it is a gloss, and the whole is not a form that the lexicon spells."""
    assert grammar.lexicon
    words = set(_GLOSS.findall(text))
    has_gloss = any(entry.gloss in words for entry in grammar.lexicon.entries)
    return has_gloss and not grammar.with_stages([grammar.lexicon]).lookup(Mode.ANALYZE, text)


def _without_nulls(grammar: Grammar, question: Question) -> Question:
    """PC-KIMMO lets a null be typed where a pair has one."""
    stages = (stage for stage in grammar.stages if isinstance(stage, ParallelRules))
    null = next((stage.null for stage in stages if stage.null), "")
    text = question.text if question.mode is Mode.SYNTHESIZE else question.text.replace(null, "")
    return replace(question, text=text, form=question.form and question.form.replace(null, ""))


def _too_long(grammar: Grammar, question: Question) -> Explanation | None:
    side = input_side(question.mode)
    texts = (question.text, side), (question.form or "", 1 - side)
    if all(len(grammar.cascade.search(end).labels_of(text)) <= LONGEST_WORD for text, end in texts if text):
        return None
    clause = f"a trace takes at most {LONGEST_WORD} symbols"
    trace = Trace(
        question.text[:20], None, (), f"“{question.text[:20]}…” cannot be traced: {clause}.", Fault(clause)
    )
    return Explanation(trace, (Reason(Topic.LIMIT, grammar.stages[0].span, clause),))


def _other_gloss(grammar: Grammar, trace: Trace, gloss: str) -> Explanation:
    entries = [entry for part in trace.parts if isinstance(part, LexiconPart) for entry in part.entries]
    span = next((one.span for one in entries if one.gloss not in gloss), grammar.stages[0].span)
    clause = (
        f"the lexicon has that form with the gloss `{''.join(one.gloss for one in entries)}`, not `{gloss}`"
    )
    verdict = f"“{trace.lower}” has another gloss: {clause}."
    return Explanation(
        replace(trace, verdict=verdict, fault=Fault(clause, span)), (Reason(Topic.ENTRY, span, clause),)
    )
