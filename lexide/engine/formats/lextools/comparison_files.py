"""Comparison files: tests in the layout that lexfsmstrings and `lexide generate` print.

A line is an input and then its results, with spaces or tabs between, as no label can hold those.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from lexide.engine.base.diagnostics import Diagnostic, Span, error, quote
from lexide.engine.formats.lextools.labels import EMPTY_STRING
from lexide.engine.formats.lextools.tokens import NUMBER, split_fields
from lexide.engine.frontend.case_format import CaseFormat
from lexide.engine.frontend.language import Language, OutlineItem, Style, Token
from lexide.engine.model.cases import Amendment, Case, Expected, Mode, NewTest

_NO_RESULT = "+?"
_HEADING = r"[ \t]*((?i:generate|analy[sz]e)):(?:[ \t]+(.*))?"
_LABEL = r"\[[^\[\] \t]+\]"


def _mode_of(heading: re.Match[str]) -> Mode:
    return Mode.GENERATE if heading[1].lower() == "generate" else Mode.ANALYZE


def _parse_field(field: str) -> str:
    """The string that a field stands for, without its cost. `\\#` is a `#` that would otherwise begin a comment."""
    text = re.sub(f"<{NUMBER}>$", "", field).replace(EMPTY_STRING, "")
    return text[1:] if text.startswith("\\#") else text


def _expected(field: str, span: Span) -> Expected:
    cost = re.search(f"<({NUMBER})>$", field)
    return Expected(_parse_field(field), None, span, float(cost[1]) if cost else None)


def _format_field(text: str) -> str:
    return f"\\{text}" if text.startswith("#") else text or EMPTY_STRING


def read(path: Path, text: str, comment: str) -> tuple[Sequence[Case], Sequence[Diagnostic]]:
    """Lines with the same input and direction are one case, which must give just their results."""
    cases: dict[tuple[Mode, str], Case] = {}
    errors = []
    mode, group = Mode.GENERATE, ""
    for number, line in enumerate(text.split("\n"), 1):
        fields = [(word, Span(path, number, at + 1, len(word))) for word, at in split_fields(line)]
        if heading := re.fullmatch(_HEADING, line):
            mode, group = _mode_of(heading), (heading[2] or "").strip()
        elif fields and not line.lstrip().startswith("#"):
            (given, span), *results = fields
            if not results:
                message = (
                    f"{quote(given[:60])} needs its results after it, or {quote(_NO_RESULT)} if it should have none."
                )
                errors.append(error("test-syntax", span, message))
                continue
            key = mode, _parse_field(given)
            case = cases.get(key) or Case(*key, span, group=group)
            expected = (_expected(word, where) for word, where in results if word != _NO_RESULT)
            cases[key] = replace(case, expected=(*case.expected, *expected))
    return list(cases.values()), errors


def amend(text: str, comment: str, amendment: Amendment) -> str:
    lines, case_line = text.split("\n"), amendment.case.span.line
    dropped = {(each.span.line, each.span.column - 1) for each in amendment.dropped}
    for number in sorted({case_line, *(line for line, _ in dropped)}, reverse=True):
        _, *results = split_fields(lines[number - 1])
        kept = [word for word, at in results if (number, at) not in dropped and word != _NO_RESULT]
        if number == case_line:
            kept += [_format_field(result.form) for result in amendment.added]
        if kept or number == case_line:
            lines[number - 1] = lines[number - 1][: results[0][1]] + "  ".join(kept or [_NO_RESULT])
        else:
            del lines[number - 1]
    return "\n".join(lines)


def remove(text: str, comment: str, case: Case) -> str:
    lines = text.split("\n")
    del lines[case.span.line - 1]
    return "\n".join(lines)


def append(text: str, comment: str, tests: Sequence[NewTest]) -> str:
    headings = [*filter(None, (re.fullmatch(_HEADING, line) for line in text.split("\n")))]
    mode = None
    if text.strip():
        mode = _mode_of(headings[-1]) if headings else Mode.GENERATE
    if text and not text.endswith("\n"):
        text += "\n"
    for test in tests:
        if test.mode is not mode:
            mode, heading = test.mode, f"{test.mode.capitalize()}:\n"
            text += f"\n{heading}" if text else heading
        results = [_format_field(result.form) for result in test.results] or [_NO_RESULT]
        text += "\t".join([_format_field(test.text), *results]) + "\n"
    return text


def _tokens(line: str) -> Iterator[Token]:
    if line.lstrip().startswith("#"):
        yield Token(0, len(line), Style.COMMENT)
    elif heading := re.fullmatch(_HEADING, line):
        yield Token(0, heading.end(1) + 1, Style.KEYWORD)
        if heading[2]:
            yield Token(*heading.span(2), Style.DEFINITION)
    else:
        for match in re.finditer(rf"(?P<tag>{_LABEL})|(?P<number><{NUMBER}>)|(?P<special>\+\?)", line):
            yield Token(*match.span(), Style(str(match.lastgroup)))


def _outline(text: str, comment: str) -> Sequence[OutlineItem]:
    lines = enumerate(text.split("\n"), 1)
    return [OutlineItem(line.strip(), "group", at) for at, line in lines if re.fullmatch(_HEADING, line)]


LANGUAGE = Language(
    "lextools-comparison",
    "Lextools comparison file",
    (".cmp",),
    "#",
    lambda comment: None,
    lambda line, state: (list(_tokens(line)), None),
    outline=_outline,
    brackets=(),
    has_names=True,
    help_topic="lextools.md",
)
FORMAT = CaseFormat(
    LANGUAGE.kind, LANGUAGE.extensions, read, amend, append, (Mode.GENERATE, Mode.ANALYZE), remove=remove
)
