"""What the Word panel shows: the results for one input, and what each result is made of.

The tracer is imported where it is used, since the window needs this module for its first frame.
"""

from __future__ import annotations

import itertools
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from lexide.engine.base.diagnostics import did_you_mean, quote
from lexide.engine.model.answers import Answer, Result
from lexide.engine.model.cases import Mode
from lexide.engine.model.filters import Objection, Tree
from lexide.engine.model.lexicon import Lexicon, is_morpheme
from lexide.engine.model.slots import is_later_part
from lexide.engine.model.symbols import is_flag
from lexide.engine.runtime.lookup.derivations import Derivation
from lexide.engine.services.trace.model import EntryStep
from lexide.engine.services.trace.rule_switches import NONE_DISABLED, DisabledRules, disable_rules

if TYPE_CHECKING:
    from lexide.engine.runtime.grammar import Grammar

_MAX_RESULTS = 2000
_MAX_SEGMENTATIONS = 50
_NO_RESULT = {Mode.ANALYZE: "No analysis", Mode.GENERATE: "No form", Mode.SYNTHESIZE: "No form"}


@dataclass(frozen=True, slots=True)
class DisplayedResult:
    """A result, and its form as it is shown: with its flags, if those were asked for."""

    result: Result
    shown: str


@dataclass(frozen=True, slots=True)
class WordAnswer:
    """`rejected` are the results that the word grammar rejects. `notice` says why results are missing.

    `opposite_mode` is set if an input without results has some in the other direction.
    """

    results: tuple[DisplayedResult, ...] = ()
    rejected: tuple[DisplayedResult, ...] = ()
    notice: str = ""
    opposite_mode: Mode | None = None
    target: str = ""  # the one that gave the results, if the project has several


@dataclass(frozen=True, slots=True)
class Segmentation:
    """A result's morphemes, with one parse tree over them or the word grammar's reasons for having none."""

    morphemes: tuple[EntryStep, ...]
    tree: Tree | None = None
    objections: tuple[Objection, ...] = ()


def look_up(
    grammar: Grammar,
    mode: Mode,
    text: str,
    show_flags: bool = False,
    disabled: DisabledRules = NONE_DISABLED,
    target: str = "",
    *,
    with_hints: bool = True,
) -> WordAnswer:
    """The hints on why there is no result may have other targets compiled."""
    from lexide.engine.services.trace.tracer import with_interactive_limits

    asked = disable_rules(grammar.for_mode(mode, target), disabled)
    grammar = with_interactive_limits(asked, mode)
    answer = grammar.lookup(mode, text, show_flags=show_flags)
    flags = list(filter(is_flag, grammar.cascade.alphabet.symbols)) if show_flags else []
    results = tuple(
        DisplayedResult(_without_flags(flags, result), result.form) for result in answer.results[:_MAX_RESULTS]
    )
    derivations = grammar.derivations(mode, text).found if grammar.filters else ()
    refused = dict.fromkeys(derivation.result for derivation in derivations if not derivation.accepted)
    rejected = tuple(DisplayedResult(result, result.form) for result in refused if result not in answer.results)
    if answer.cut_short:
        notice = f"Cut short after {len(results):,} results: they are endless, or over a limit of the project."
    elif len(answer) > len(results):
        notice = f"The first {len(results):,} of {len(answer):,} results."
    elif not with_hints:
        notice = "" if results else f"{_NO_RESULT[mode]}."
    elif not results and not rejected and (opposite := _opposite_mode_with_results(asked, mode, text)):
        kind = "a lexical form" if opposite is Mode.GENERATE else "a surface form"
        return WordAnswer(
            notice=f"{_NO_RESULT[mode]}. This is {kind}.", opposite_mode=opposite, target=asked.target_label
        )
    else:
        hint = "" if results else _other_target_hint(asked, mode, text) or _hint(grammar, mode, text, rejected)
        notice = "" if results else f"{_NO_RESULT[mode]}. {hint}".strip()
    return WordAnswer(results, rejected, notice, target=asked.target_label)


def plain_word_answer(answer: Answer) -> WordAnswer:
    """The results as the panel shows them, without any notice."""
    return WordAnswer(tuple(DisplayedResult(result, result.form) for result in answer.results[:_MAX_RESULTS]))


def _other_target_hint(grammar: Grammar, mode: Mode, text: str) -> str:
    from lexide.engine.services.trace.tracer import with_interactive_limits

    others = (other for other in grammar.other_defaults() if with_interactive_limits(other, mode).lookup(mode, text))
    return next((f"The target {quote(other.target)} has one." for other in others), "")


def _opposite_mode_with_results(grammar: Grammar, mode: Mode, text: str) -> Mode | None:
    """Returns the other direction if it has results. PC-KIMMO's generation is not tried: it takes almost any string."""
    from lexide.engine.services.trace.tracer import with_interactive_limits

    other = Mode.GENERATE if mode is Mode.ANALYZE else Mode.ANALYZE
    is_informative = other is Mode.ANALYZE or Mode.SYNTHESIZE not in grammar.modes
    return (
        other
        if is_informative and with_interactive_limits(grammar.for_mode(other), other).lookup(other, text)
        else None
    )


def _without_flags(flags: Sequence[str], result: Result) -> Result:
    form = result.form
    for flag in flags:
        form = form.replace(flag, "")
    return result._replace(form=form)


def _hint(grammar: Grammar, mode: Mode, text: str, rejected: Sequence[DisplayedResult]) -> str:
    from lexide.engine.services.trace.tracer import describe_unknown_symbol

    if grammar.lexicon and not grammar.lexicon.entry_count:
        return "The project has no words yet."
    if rejected:
        return "The word grammar rejects all that the lexicon and the rules allow."
    for normal_form in ("NFC", "NFD"):
        if (other := unicodedata.normalize(normal_form, text)) != text and grammar.lookup(mode, other):
            how = "as one character" if normal_form == "NFC" else "as a letter and a combining mark"
            return f"The grammar has this word, but writes an accented letter {how} ({normal_form})."
    if text.lower() != text and grammar.lookup(mode, text.lower()):
        return f"The grammar has {quote(text.lower())}, in lower case."
    if mode is Mode.SYNTHESIZE and grammar.lexicon:
        glosses = {entry.gloss for entry in grammar.lexicon.entries}
        if unknown := next((gloss for gloss in text.split() if gloss not in glosses), None):
            advice = did_you_mean(unknown, glosses) or " Put a space between glosses."
            return f"No entry has the gloss {quote(unknown)}.{advice}"
    letter = None if mode is Mode.SYNTHESIZE else describe_unknown_symbol(grammar, mode, text)
    return f"{letter} is not in the grammar's alphabet." if letter else ""


def result_of_derivation(
    grammar: Grammar, mode: Mode, text: str, number: int, disabled: DisabledRules = NONE_DISABLED, target: str = ""
) -> Result | None:
    """Returns the result of the derivation with this number, counting through all results as a trace does."""
    from lexide.engine.services.trace.tracer import derivations_of_result

    derivations = derivations_of_result(disable_rules(grammar.for_mode(mode, target), disabled), mode, text, None, None)
    return derivations[number % len(derivations)].result if derivations else None


def segmentations_of(
    grammar: Grammar, mode: Mode, text: str, result: Result, disabled: DisabledRules = NONE_DISABLED, target: str = ""
) -> tuple[Segmentation, ...]:
    """Returns the distinct segmentations of a result, even a rejected one. There are none without a lexicon."""
    from lexide.engine.services.trace.tracer import derivations_of_result

    grammar = disable_rules(grammar.for_mode(mode, target), disabled)
    if grammar.lexicon is None:
        return ()
    derivations = [
        derivation
        for derivation in derivations_of_result(grammar, mode, text, result.form, result.gloss)
        if derivation.entries
    ]
    segmentations = (
        segmentation
        for derivation in derivations
        for segmentation in _segmentations(grammar, grammar.lexicon, derivation)
    )
    return tuple(dict.fromkeys(itertools.islice(segmentations, _MAX_SEGMENTATIONS)))


def _morphemes_among(lexicon: Lexicon, steps: Sequence[EntryStep]) -> tuple[EntryStep, ...]:
    """The gloss of a prefix or an infix stands under its letters, although the analysis has it after the stem."""
    morphemes: list[EntryStep] = []
    for step in (each for each in steps if not each.is_link):
        is_gloss = not step.lower and is_later_part(lexicon.entry(step.number))
        at = next((at for at, each in enumerate(morphemes) if each.span == step.span), None) if is_gloss else None
        if at is None:
            morphemes.append(step)
        else:
            morphemes[at] = replace(morphemes[at], upper=morphemes[at].upper + step.upper)
    return tuple(morphemes)


def _segmentations(grammar: Grammar, lexicon: Lexicon, derivation: Derivation) -> Iterator[Segmentation]:
    from lexide.engine.services.trace.stage_traces import trace_lexicon

    steps = trace_lexicon(lexicon, derivation.entries, derivation.path, flags_hold=True).entries
    morphemes = _morphemes_among(lexicon, steps)
    entries = [entry for number in derivation.entries if is_morpheme(entry := lexicon.entry(number))]
    if not grammar.filters:
        yield Segmentation(morphemes)
    elif derivation.accepted:
        yield from (Segmentation(morphemes, tree) for tree in grammar.filters[0].trees(entries, _MAX_SEGMENTATIONS))
    else:
        objections = tuple(objection for stage in grammar.filters for objection in stage.objections(entries))
        yield Segmentation(morphemes, None, objections)
