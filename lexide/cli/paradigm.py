"""`lexide paradigm`: the forms of some lemmas, as a table."""

import argparse
import sys
from pathlib import Path

from lexide.cli.common import parser_for
from lexide.cli.status import FAULT, FINE
from lexide.cli.supervision import supervised
from lexide.engine.base.diagnostics import GrammarError, errors_in
from lexide.engine.paradigms.export import FORMATS, file_contents
from lexide.engine.paradigms.service import paradigm_of
from lexide.engine.paradigms.values import Lemma, Paradigm, Request
from lexide.engine.project import Layout
from lexide.engine.project_file import load_project
from lexide.engine.workspace import Workspace

_SECONDS = 30.0


def main(arguments: list[str]) -> int:
    parser = _parser()
    options = parser.parse_intermixed_args(arguments)
    name = options.format or _format_of(options.output)
    if name == "xlsx" and not options.output and sys.stdout.isatty():
        parser.error("a workbook needs a file: add -o FILE")
    project = load_project(options.project)
    with supervised(project) as progress:
        compilation = Workspace().compile_project(project, progress=progress)
    if compilation.grammar is None:
        raise GrammarError(*errors_in(compilation.report.diagnostics))
    lemmas = tuple(Lemma(lemma, options.word_class, options.gloss) for lemma in options.lemmas)
    layout = Layout(tuple(options.rows), tuple(options.columns))
    given = layout if layout != Layout() else None
    request = Request(lemmas, frozenset(options.include), project.layouts, given, _SECONDS)
    paradigm = paradigm_of(compilation.grammar, request)
    if paradigm.tables and options.output:
        options.output.write_bytes(file_contents(paradigm, name))
    elif paradigm.tables:
        sys.stdout.buffer.write(FORMATS[name].write(paradigm))
        sys.stdout.flush()
    for message in _messages(paradigm, request):
        print(message, file=sys.stderr)
    return FAULT if paradigm.missing else FINE


def _parser() -> argparse.ArgumentParser:
    parser = parser_for("paradigm", "Lay out the forms of a lemma, or of several side by side.")
    add = parser.add_argument
    add(
        "lemmas",
        metavar="LEMMA",
        nargs="+",
        help="a root or lemma; tags after it, as in walk+V, pick a class",
    )
    add("--format", choices=FORMATS, help="by default, what the name of the output says, or text")
    add("-o", "--output", metavar="FILE", type=Path, help="write to a file")
    add("--class", dest="word_class", metavar="TAGS", default="", help="the part of speech, among homonyms")
    add("--gloss", default="", help="the gloss, among homonyms of a PC-KIMMO lexicon")
    for option, metavar, purpose in (
        ("--include", "TAGS", "bring in derivations, compounds, clitics, errors, usage, or single tags"),
        ("--rows", "NAMES", "the dimensions to lay down the table, outermost first"),
        ("--columns", "NAMES", "the dimensions to lay across it"),
    ):
        add(
            option,
            metavar=metavar,
            type=_listed,
            action="extend",
            default=[],
            help=f"{purpose}; commas between",
        )
    return parser


def _listed(text: str) -> list[str]:
    return [name.strip() for name in text.split(",") if name.strip()]


def _format_of(path: Path | None) -> str:
    suffix = path.suffix.lower() if path else ""
    return next((name for name, each in FORMATS.items() if each.extension == suffix), "text")


def _messages(paradigm: Paradigm, request: Request) -> list[str]:
    messages = [*paradigm.missing, *paradigm.notices]
    for subject in paradigm.subjects:
        if others := [reading.title for reading in subject.readings if reading != subject.lemma]:
            messages.append(f"There is also {', '.join(others)}. Choose with --class or --gloss.")
    if paradigm.left_out:
        messages.append(f"Left out: {', '.join(paradigm.left_out)}. Bring them in with --include.")
    tags = {text for extra in paradigm.extras for text in (extra.kind, *extra.tags)}
    names = {name for table in paradigm.tables for name in (*table.layout.rows, *table.layout.columns)}
    if paradigm.tables:
        messages += [
            f"This paradigm has no `{text}` to bring in." for text in sorted(request.included - tags)
        ]
        messages += [
            f"This paradigm has no dimension `{name}`. It has: {', '.join(sorted(names)) or 'none'}."
            for name in ((*request.layout.rows, *request.layout.columns) if request.layout else ())
            if name not in names
        ]
    return messages
