"""Checks on flag diacritics."""

import re
from collections import defaultdict
from collections.abc import Iterator

from lexide.engine.base.diagnostics import Diagnostic, warning
from lexide.engine.base.edits import EditSet
from lexide.engine.base.fixes import rewriting
from lexide.engine.base.suggest import nearest
from lexide.engine.model.symbols import Flag, parse_flag
from lexide.engine.xerox.lexc.checks.survey import Place, Survey, asking, matches, spellings_of
from lexide.engine.xerox.lexc.chunks import Chunk
from lexide.engine.xerox.lexc.tokens import sides

_FLAG_START = re.compile(r"@%?[UPNRDCE]%?\.")
_MOST_VALUES = 8
_WRITTEN_FLAG = re.compile(f"{_FLAG_START.pattern}[^@]+@")
_FORM = re.compile(r"(?:%.|[^ \t;!])+")


def _flags(chunk: Chunk) -> Iterator[tuple[tuple[str, str], int]]:
    """Each flag, with the side that alone has it: "upper", "lower", or "" for both."""
    flags = chunk.alphabet.flags
    numbers = {number for side in (chunk.uppers, chunk.lowers) for _, number in matches(_FLAG_START, side)}
    for number in sorted(numbers):
        entry = chunk.entries[number]
        above, below = flags.intersection(entry.upper), flags.intersection(entry.lower)
        for flag in sorted(above | below):
            yield (flag, "upper" if flag not in below else "lower" if flag not in above else ""), number


def one_sided_flags(survey: Survey) -> Iterator[Diagnostic]:
    for (flag, side), place in survey.first_places(_flags).items():
        if side:
            direction = "generating" if side == "upper" else "analysing"
            message = (
                f"`{flag}` is on the {side} side only. Lexide obeys it in both directions, but foma and "
                f"HFST obey it only when {direction}. Write it on both sides."
            )
            yield warning("one-sided-flag", place.span(flag), message).with_fixes(
                *_copying(flag, side, place)
            )


def _copying(flag: str, side: str, place: Place) -> list[EditSet]:
    """Puts the flag on the other side too, in the same order among the flags that are there."""
    form = _FORM.match(place.line, place.entry.column - 1)
    upper, lower = sides(form[0]) if form else ("", None)
    if lower is None:
        return []
    own, other = (upper, lower) if side == "upper" else (lower, upper)
    if not (written := re.search(spellings_of(flag), own)):
        return []
    at = 0 if own[written.end() :] else len(other)
    for earlier in _WRITTEN_FLAG.findall(own[: written.start()]):
        at = max(at, other.find(earlier) + len(earlier) if earlier in other else 0)
    other = written[0] if other == "0" else other[:at] + written[0] + other[at:]
    new = f"{own}:{other}" if side == "upper" else f"{other}:{own}"
    title = f"Copy `{flag}` to the {'lower' if side == 'upper' else 'upper'} side"
    return [rewriting(place.span(), f"{upper}:{lower}", new, title)]


def unset_values(survey: Survey) -> Iterator[Diagnostic]:
    used = _used_flags(survey)
    values: defaultdict[str, set[str]] = defaultdict(set)
    for flag in used:
        if flag.operator in "PUN":
            values[flag.feature].add(flag.value)
    reported = set()
    for flag, (symbol, place) in used.items():
        known = values.get(flag.feature, set())
        if flag.operator not in "RD" or flag.value in known or (known and not flag.value):
            continue
        name, choices = (flag.value, sorted(known)) if known else (flag.feature, list(values))
        # A needless D does no harm, unless it was meant to test something else.
        harmless = flag.operator == "D" and name.casefold() not in map(str.casefold, choices)
        if not harmless and (flag.feature, name) not in reported:
            reported.add((flag.feature, name))
            unset = f"`{flag.feature}` to `{flag.value}`" if known else f"`{flag.feature}`"
            effect = "always blocks" if flag.operator == "R" else "does not test what is set"
            message = f"Nothing in this lexicon sets {unset}, so `{symbol}` {effect}."
            meant = nearest(name, choices) or ""
            if known and not meant:
                message += f" It can be {', '.join(f'`{value}`' for value in choices[:_MOST_VALUES])}."
            found = warning("flag-never-set", place.span(symbol), message + asking(meant))
            right = flag._replace(value=meant) if known else flag._replace(feature=meant)
            yield found.with_fixes(*_correcting(symbol, right, place, survey)) if meant else found


def _correcting(symbol: str, right: Flag, place: Place, survey: Survey) -> list[EditSet]:
    new = f"@{'.'.join(filter(None, right))}@"
    declarations = [] if new in survey.alphabet.known else survey.declaring(new)
    edits = [edit for fix in declarations for edit in fix.edits]
    return [EditSet(fix.title, (*edits, *fix.edits)) for fix in place.respelling(symbol, new)]


def _used_flags(survey: Survey) -> dict[Flag, tuple[str, Place]]:
    symbols = [(symbol, place) for (symbol, _), place in survey.first_places(_flags).items()]
    for where, entries in zip(survey.chunks, survey.entries, strict=True):
        for number in where.chunk.tree.expressions:
            if network := entries[number].network:
                symbols += ((symbol, Place(where, number)) for symbol in network.symbols)
    used: dict[Flag, tuple[str, Place]] = {}
    for symbol, place in symbols:
        if flag := parse_flag(symbol):
            used.setdefault(flag, (symbol, place))
    return used
