"""Describes the name, flag or bracket under the mouse."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from lexide.engine.base.diagnostics import GrammarError, Span, quote
from lexide.engine.base.progress import Progress
from lexide.engine.base.time_limit import CallAbortedError, call_with_time_limit
from lexide.engine.frontend.editing.names import SYMBOL, HoverText, NameKind, SourceName
from lexide.engine.model.symbols import Flag, parse_flag
from lexide.engine.services.navigation.name_index import FileGroup, NameIndex

if TYPE_CHECKING:
    from lexide.engine.runtime.grammar import Grammar

_NETWORK_SECONDS = 5
_WITH_VALUE = {
    "P": "Sets {0} to {1}.",
    "N": "Sets {0} to anything but {1}.",
    "R": "Goes on only if {0} is {1}.",
    "D": "Goes on only if {0} cannot be {1}.",
    "U": "Goes on only if {0} is unset or can be {1}, and then sets it to that.",
    "E": "Goes on only if {0} has the same value as {1}.",
}
_WITHOUT_VALUE = {"R": "Goes on only if {0} is set.", "D": "Goes on only if {0} is unset.", "C": "Unsets {0}."}
_ROUND = (
    "Round brackets: optional",
    "What they hold may be left out: `(a|b) c` also accepts `c`. To group, write `[a|b] c`.",
)
_SQUARE = "Square brackets: a group", "They only group. Round ones would make what they hold optional."
_BRACKETS = {"(": _ROUND, ")": _ROUND, "[": _SQUARE, "]": _SQUARE}


@dataclass(frozen=True, slots=True)
class Hover:
    name: SourceName
    title: str
    definition: Span | None
    description: HoverText


def hover_at(index: NameIndex, at: Span) -> Hover | None:
    if (located := index.occurrence_under(at)) is None:
        return _describe_bracket(index, at)
    occurrence, group = located
    name = occurrence.name
    defined = [each for alias in group.namespace_aliases(name) for each in group.definitions(alias)]
    flag = parse_flag(name.text) if name.kind == SYMBOL else None
    facts = _describe_flag(flag, group) if flag else ()
    title = f"{'Flag' if flag else name.kind.title.capitalize()} {name.text}"
    if not defined:
        return Hover(name, title, None, HoverText((*facts, "Nothing declares it.")))
    above = [each for each in defined if each.span.path == at.path and each.span.line <= at.line]
    ordered = defined if name.kind.shared else [*reversed(above), *defined]
    for candidate in ordered:  # the first that has a description is shown
        if owner := index.file_at(candidate.span):
            file, its_group = owner
            definition, description = candidate, file.describe(candidate, its_group)
            if description != HoverText():
                break
    return Hover(name, title, definition.span, HoverText((*facts, *description.facts), description.samples))


def _describe_bracket(index: NameIndex, at: Span) -> Hover | None:
    if (located := index.file_at(at)) is None:
        return None
    file, group = located
    character = file.lines[at.line - 1][at.column - 1 : at.column]
    if character not in _BRACKETS or not file.is_operator_at(at.line, at.column, group):
        return None
    title, meaning = _BRACKETS[character]
    return Hover(SourceName(NameKind("bracket"), character), title, None, HoverText((meaning,)))


def _describe_flag(flag: Flag, group: FileGroup) -> tuple[str, ...]:
    meaning = (_WITH_VALUE if flag.value else _WITHOUT_VALUE).get(flag.operator)
    declared = filter(None, map(parse_flag, group.defined_names(SYMBOL)))
    values = dict.fromkeys(each.value for each in declared if each.feature == flag.feature and each.value)
    listed = f"Values of {quote(flag.feature)}: {', '.join(values)}." if len(values) > 1 else ""
    return tuple(filter(None, (meaning and meaning.format(quote(flag.feature), quote(flag.value)), listed)))


def describe_definition(grammar: Grammar, progress: Progress, text: str, place: Span) -> HoverText | None:
    """Returns the size and the shortest strings of the network that a name is defined as."""
    # This loads numpy, which the window does without.
    from lexide.engine.services.navigation.network_summary import describe_network

    named = (each for each in grammar.definitions if each.name == text and each.span.path == place.path)
    definition = min(named, key=lambda each: abs(each.span.line - place.line), default=None)
    if definition is None:
        return None
    try:
        return call_with_time_limit(
            _NETWORK_SECONDS, lambda: describe_network(definition.network()), progress, "Measuring"
        )
    except (CallAbortedError, GrammarError):
        return HoverText(("Its network could not be measured in a few seconds.",))
