"""Checks on the names of lexicons, where they are defined and where they are used."""

import itertools
import re
from collections.abc import Iterator, Mapping

from lexide.engine.base.diagnostics import Diagnostic, Note, Span, error, warning
from lexide.engine.base.edits import EditSet, replacing
from lexide.engine.base.fixes import rewriting, semicolon_after
from lexide.engine.base.text import code_points
from lexide.engine.model.lexicon import END
from lexide.engine.xerox.lexc.checks.characters import INVISIBLE
from lexide.engine.xerox.lexc.checks.survey import Place, Survey, asking
from lexide.engine.xerox.lexc.chunks import Chunk
from lexide.engine.xerox.lexc.parser import placed
from lexide.engine.xerox.lexc.tokens import Part


def repeated_lexicons(survey: Survey) -> Iterator[Diagnostic]:
    for name, span in survey.headers:
        if span is not survey.sublexicons[name]:
            first = Note(survey.sublexicons[name], "It is first defined here.")
            twice = f"The lexicon `{name}` is defined twice."
            if survey.dialect == "foma":
                found = warning(
                    "repeated-lexicon", span, f"{twice} Its entries are merged, as in foma.", first
                )
            else:
                remedy = 'HFST refuses this. Join or rename the two, or set dialect = "foma" to merge them.'
                found = error("repeated-lexicon", span, f"{twice} {remedy}", first)
            yield found.with_fixes(_joining(name, span, survey))


def _joining(name: str, second: Span, survey: Survey) -> EditSet:
    """Gives the words that merging would, and moves no entry."""
    free = next(new for count in itertools.count(2) if (new := f"{name}_{count}") not in survey.sublexicons)
    title = f"Rename this one `{free}`, and continue to it from the first"
    link = survey.slot_after(survey.sublexicons[name]).filled(f"{free} ;", title)
    return EditSet(title, (*link.edits, replacing(second, name, free)))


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
        is_found = span.length == len(name)
        if unseen := INVISIBLE.search(name):
            cause = f"The name holds {code_points(unseen[0])}. Delete it, or type a plain space."
            found = warning("invisible-character", span, f"{message} {cause}")
            bare, spaced = INVISIBLE.sub("", name), INVISIBLE.sub(" ", name)
            if bare == "#" or bare in survey.sublexicons:
                fixes = [rewriting(span, name, bare, "Delete the invisible character")]
            else:
                fixes = [rewriting(span, name, spaced, "Use a plain space")]
        elif hint(name) or entry.upper or entry.lower or span.column != entry.column or not _is_form(name):
            found = warning("undefined-continuation", span, message + asking(hint(name)))
            fixes = [rewriting(span, name, hint(name))] if hint(name) else []
            fixes += _creating(name, survey)
        else:
            remedy = f"If `{name}` is a form, put a continuation or `#` after it."
            found = warning("omitted-continuation", span, f"{message} {remedy}")
            fixes = [
                rewriting(span, name, f"{name} {after}") for after in _likely_continuations(place, survey)
            ]
        yield found.with_fixes(*fixes) if is_found else found


def _creating(name: str, survey: Survey) -> list[EditSet]:
    last = survey.chunks[-1]
    if last.chunk.tree.part is not Part.ENTRIES:
        return []
    *above, line = last.chunk.text.split("\n")
    new = line + "\n" * bool(line) + f"\nLEXICON {name}\n# ;\n"
    return [
        rewriting(Span(last.path, last.lines_before + len(above) + 1), line, new, f"Add `LEXICON {name}`")
    ]


def _likely_continuations(place: Place, survey: Survey) -> list[str]:
    """Those of the entries on either side, and then the end of the word."""
    around = place.where.chunk.entries[max(place.number - 1, 0) : place.number + 2]
    names = (entry.continuation for entry in around if entry.sublexicon == place.entry.sublexicon)
    return [*dict.fromkeys(name for name in names if name in survey.sublexicons), "#"]


def _is_form(name: str) -> bool:
    """Whether a word looks more like a form than like the name of a lexicon."""
    return ":" in name or not name[0].isupper()


def swallowed_continuations(survey: Survey) -> Iterator[Diagnostic]:
    """`Nouns` on one line and `Verbs ;` on the next make one entry, whose form is the word Nouns."""
    for where in survey.chunks:
        for form, span in where.chunk.tree.hanging:
            if form == "#" or form in survey.sublexicons:
                message = f"`;` seems to be missing after `{form}`, which is read as the next entry's form."
                at = placed(span, where.path, where.lines_before)
                yield warning("missing-semicolon", at, message).with_fixes(semicolon_after(at, form))
