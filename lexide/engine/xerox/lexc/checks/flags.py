"""Checks on flag diacritics."""

import re
from collections import defaultdict
from collections.abc import Iterator

from lexide.engine.base.diagnostics import Diagnostic, warning
from lexide.engine.base.suggest import did_you_mean
from lexide.engine.model.symbols import Flag, parse_flag
from lexide.engine.xerox.lexc.checks.survey import Place, Survey, matches
from lexide.engine.xerox.lexc.chunks import Chunk

_FLAG_START = re.compile(r"@%?[UPNRDCE]%?\.")


def _flags(chunk: Chunk) -> Iterator[tuple[tuple[str, str], int]]:
    """Each flag, with the side that alone has it: "upper", "lower", or "" for both."""
    flags = chunk.alphabet.flags
    numbers = {number for sides in (chunk.uppers, chunk.lowers) for _, number in matches(_FLAG_START, sides)}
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
            yield warning("one-sided-flag", place.span(flag), message)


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
            yield warning("flag-never-set", place.span(symbol), message + did_you_mean(name, choices))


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
