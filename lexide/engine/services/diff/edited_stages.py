"""The edits to a grammar's rules, steps and word grammar, each with a way to try it by itself."""

import difflib
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from lexide.engine.base.diagnostics import Span, counted, quote
from lexide.engine.base.grouping import values_by_key
from lexide.engine.model.filters import Filter
from lexide.engine.model.rules import ParallelRules, Rule
from lexide.engine.model.stages import Stage, Transducer
from lexide.engine.runtime.grammar import Grammar
from lexide.engine.services.diff.edited_entries import entry_causes
from lexide.engine.services.diff.edited_lines import EditedLine, EditedLines
from lexide.engine.services.diff.results import Cause
from lexide.engine.services.diff.signatures import rule_signature, signature_without_entries, stage_signature

_MAX_QUOTED = 50  # characters of an edited line


class _Difference(NamedTuple):
    """Stages of the old grammar and of the new that differ, or one `rule` of theirs that does."""

    places: tuple[range, range]
    noun: str
    name: str
    verb: str
    line: EditedLine
    rule: str | None = None


class StageEdit(NamedTuple):
    """A pair that the edit has lost is in the first of `trials`, and one that it has gained is in the second."""

    cause: Cause
    trials: tuple[Grammar, Grammar]


def stage_edits(old: Grammar, new: Grammar, lines: EditedLines) -> list[StageEdit]:
    """One edited line, such as that of a set, is one edit however many rules it changes."""
    by_line = values_by_key((each.line.span, each) for each in _differences(old, new, lines))
    return [
        StageEdit(
            _edited_operand(old, new, found[0], lines) or Cause(_describe(found, lines), span),
            (_trial(new, old, found, 1), _trial(old, new, found, 0)),
        )
        for span, found in by_line.items()
    ]


def _edited_operand(old: Grammar, new: Grammar, found: _Difference, lines: EditedLines) -> Cause | None:
    """The edit to the entries of a projection, if that is its only change."""
    stages = [each.stages[at.start] for each, at in zip((old, new), found.places, strict=True) if at]
    lexicons = [each.projection.lexicon for each in stages if isinstance(each, Transducer) and each.projection]
    if len(lexicons) < 2 or not (lexicons[0] and lexicons[1]) or len(set(map(signature_without_entries, stages))) > 1:
        return None
    causes = {cause for side in entry_causes(lexicons[0], lexicons[1], lines) for cause in side.values()}
    return causes.pop() if len(causes) == 1 else None


def _differences(old: Grammar, new: Grammar, lines: EditedLines) -> Iterator[_Difference]:
    def place_of(before: Span | None, after: Span | None) -> tuple[str, EditedLine]:
        if after is None:
            assert before is not None
            return "was removed", EditedLine(lines.removed_at(before), True)
        return "changed" if before else "was added", lines.behind(after, new)

    for places in _differing_places(old, new):
        before, after = (each.stages[at.start] if at else None for each, at in zip((old, new), places, strict=True))
        stage = after or before
        assert stage is not None
        verb, line = place_of(before.span if before else None, after.span if after else None)
        if after and isinstance(stage, Transducer) and stage.projection:  # the edit is in another file's words or rules
            line = EditedLine(stage.span, True)
        if not (isinstance(before, ParallelRules) and isinstance(after, ParallelRules)):
            yield _Difference(places, "word grammar" if isinstance(stage, Filter) else "step", stage.name, verb, line)
            continue
        names = _changed_rules(before, after)
        old_spans, new_spans = ({rule.name: rule.span for rule in each.rules} for each in (before, after))
        for name in names:
            yield _Difference(places, "rule", name, *place_of(old_spans.get(name), new_spans.get(name)), name)
        if not names or set(before.pairs) != set(after.pairs):
            yield _Difference(places, "alphabet of", stage.name, verb, line._replace(is_own=not names))


def _differing_places(old: Grammar, new: Grammar) -> Iterator[tuple[range, range]]:
    """Yields the places of each stage that differs, in the two chains. One is empty if it was added or removed."""
    olds, news = (
        [
            None if old.lexicon and new.lexicon and stage is each.lexicon else stage_signature(stage)
            for stage in each.stages
        ]
        for each in (old, new)
    )
    for tag, first, end, new_first, new_end in difflib.SequenceMatcher(None, olds, news, False).get_opcodes():
        for at in range(max(end - first, new_end - new_first) if tag != "equal" else 0):
            yield (
                range(min(first + at, end), min(first + at + 1, end)),
                range(min(new_first + at, new_end), min(new_first + at + 1, new_end)),
            )


def _changed_rules(old: ParallelRules, new: ParallelRules) -> list[str]:
    """Compares the rules on the pairs that both stages have. A rule that has only been renamed is left out."""
    shared = sorted(set(old.pairs) & set(new.pairs))

    def by_signature(stage: ParallelRules) -> dict[Hashable, list[Rule]]:
        numbers = [stage.pairs.index(pair) for pair in shared]
        return values_by_key((rule_signature(rule, numbers), rule) for rule in stage.rules)

    olds, news = by_signature(old), by_signature(new)
    return sorted({rule.name for key in olds.keys() ^ news.keys() for rule in (*olds[key], *news[key])})


def _describe(found: Sequence[_Difference], lines: EditedLines) -> str:
    first = max(found, key=lambda each: each.line.is_own)
    subject = f"the {first.noun} {quote(first.name)}"
    if first.line.is_own:
        return f"{subject} {first.verb}"
    text = lines.text_at(first.line.span)
    shown = quote(text if len(text) <= _MAX_QUOTED else f"{text[:_MAX_QUOTED]}…") if text else "a removed line"
    return f"{shown} changes {subject if len(found) == 1 else counted(len(found), 'rule')}"


def _trial(grammar: Grammar, other: Grammar, found: Sequence[_Difference], side: int) -> Grammar:
    """Returns a grammar without the rules that differ, and with the other's version of each stage that does."""
    stages: list[Stage] = list(grammar.stages)
    by_places = values_by_key((each.places, each.rule) for each in found)
    for places, rules in list(by_places.items())[::-1]:
        own, others = places[side], places[1 - side]
        if None in rules:
            stages[own.start : own.stop] = other.stages[others.start : others.stop]
        elif isinstance(stage := stages[own.start], ParallelRules):
            stages[own.start] = replace(stage, rules=tuple(rule for rule in stage.rules if rule.name not in rules))
    return grammar.with_stages(stages)
