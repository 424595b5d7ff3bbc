"""Checks on the names of lexicons, where they are defined and where they are used."""

import re
from collections.abc import Iterator, Mapping

from lexide.engine.base.diagnostics import Diagnostic, Note, error, warning
from lexide.engine.model.lexicon import END
from lexide.engine.xerox.lexc.checks.characters import INVISIBLE, describe
from lexide.engine.xerox.lexc.checks.survey import Place, Survey
from lexide.engine.xerox.lexc.chunks import Chunk
from lexide.engine.xerox.lexc.parser import placed


def repeated_lexicons(survey: Survey) -> Iterator[Diagnostic]:
    for name, span in survey.headers:
        if span is not survey.sublexicons[name]:
            first = Note(survey.sublexicons[name], "It is first defined here.")
            twice = f"The lexicon `{name}` is defined twice."
            if survey.dialect == "foma":
                yield warning("repeated-lexicon", span, f"{twice} Its entries are merged, as in foma.", first)
            else:
                remedy = 'HFST refuses this. Join or rename the two, or set dialect = "foma" to merge them.'
                yield error("repeated-lexicon", span, f"{twice} {remedy}", first)


def missing_root(survey: Survey) -> Iterator[Diagnostic]:
    if survey.headers and "Root" not in survey.sublexicons:
        name, span = survey.headers[0]
        yield warning("no-root", span, f"There is no `LEXICON Root`, so words begin in `{name}`.")


def missing_word_end(survey: Survey) -> Iterator[Diagnostic]:
    parsed = not any(where.chunk.tree.problems for where in survey.chunks)
    if parsed and survey.headers and survey.first_places(_continuations).keys() <= survey.sublexicons.keys():
        yield warning(
            "no-word-end", survey.headers[0][1], "No entry continues to `#`, so there are no words."
        )


def undefined_names(survey: Survey) -> Mapping[str, Place]:
    used = survey.first_places(_continuations)
    return {name: place for name, place in used.items() if name != END and name not in survey.sublexicons}


def _continuations(chunk: Chunk) -> Iterator[tuple[str, int]]:
    backwards = range(len(chunk.entries) - 1, -1, -1)
    firsts = {chunk.entries[number].continuation: number for number in backwards}
    return iter(sorted(firsts.items(), key=lambda item: item[1]))


def undefined_continuations(survey: Survey) -> Iterator[Diagnostic]:
    hint = survey.hints.among("lexicons", survey.sublexicons)
    effect = "ends the word" if survey.dialect == "foma" else "gives no word"
    for name, place in undefined_names(survey).items():
        span = place.span_matching(rf'(?<![^\s>]){re.escape(name)}(?=\s*(?:[;"!]|$))')
        entry = place.entry
        message = f"There is no lexicon `{name}`, so every entry that continues to it {effect}."
        if unseen := INVISIBLE.search(name):
            cause = f"The name holds {describe(unseen[0])}. Delete it, or type a plain space."
            yield warning("invisible-character", span, f"{message} {cause}")
        elif hint(name) or entry.upper or entry.lower or span.column != entry.column or not _is_form(name):
            yield warning("undefined-continuation", span, message + hint(name))
        else:
            remedy = f"If `{name}` is a form, put a continuation or `#` after it."
            yield warning("omitted-continuation", span, f"{message} {remedy}")


def _is_form(name: str) -> bool:
    """Whether a word looks more like a form than like the name of a lexicon."""
    return ":" in name or not name[0].isupper()


def swallowed_continuations(survey: Survey) -> Iterator[Diagnostic]:
    """`Nouns` on one line and `Verbs ;` on the next make one entry, whose form is the word Nouns."""
    for where in survey.chunks:
        for form, span in where.chunk.tree.hanging:
            if form == "#" or form in survey.sublexicons:
                message = f"`;` seems to be missing after `{form}`, which is read as the next entry's form."
                yield warning("missing-semicolon", placed(span, where.path, where.lines_before), message)
