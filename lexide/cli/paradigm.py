"""`lexide paradigm`: the forms of some lemmas, as a table."""

import argparse
import sys
from pathlib import Path

from lexide.cli.project_arguments import compile_with_notices, project_of, project_parser
from lexide.cli.supervision import supervised
from lexide.engine.base.diagnostics import quote
from lexide.engine.base.text import split_list
from lexide.engine.frontend.command_line.exit_status import EXIT_FAILURE, EXIT_OK
from lexide.engine.frontend.output_files import write_output
from lexide.engine.project.own_files import protected_from
from lexide.engine.project.settings import ParadigmLayout
from lexide.engine.services.paradigms.model import DEFAULT_LIMIT, Lemma, LemmaParadigm, ParadigmRequest
from lexide.engine.services.paradigms.service import build_paradigm, listed_tags
from lexide.engine.services.paradigms.table_formats import TABLE_FORMATS, paradigm_file_bytes

_SECONDS = 30.0


def main(arguments: list[str]) -> int:
    parser = _parser()
    options = parser.parse_intermixed_args(arguments)
    name = options.format or _format_of(options.output)
    if name == "xlsx" and not options.output and sys.stdout.isatty():
        parser.error("a workbook needs a file: add -o FILE")
    project = project_of(options)
    with supervised(project) as progress:
        grammar = compile_with_notices(project, progress)
    lemmas = tuple(Lemma(lemma, options.word_class, options.gloss) for lemma in options.lemmas)
    layout = ParadigmLayout(tuple(options.rows), tuple(options.columns))
    given = layout if layout != ParadigmLayout() else None
    request = ParadigmRequest(
        lemmas, frozenset(options.include), project.layouts, given, _SECONDS, options.limit, lists_optional_tags=True
    )
    paradigm = build_paradigm(grammar, request)
    if paradigm.tables and options.output:
        write_output(options.output, paradigm_file_bytes(paradigm, name), protected_from(options.output, grammar))
    elif paradigm.tables:
        sys.stdout.buffer.write(TABLE_FORMATS[name].write(paradigm))
        sys.stdout.flush()
    for message in _messages(paradigm, request):
        print(message, file=sys.stderr)
    return EXIT_FAILURE if paradigm.missing else EXIT_OK


def _parser() -> argparse.ArgumentParser:
    parser = project_parser("paradigm", "Lay out the forms of a lemma, or of several side by side.")
    add = parser.add_argument
    add("lemmas", metavar="LEMMA", nargs="+", help="a root or lemma; tags after it, as in walk+V, pick a class")
    add("--format", choices=TABLE_FORMATS, help="by default, what the name of the output says, or text")
    add("-o", "--output", metavar="FILE", type=Path, help="write to a file")
    add("--class", dest="word_class", metavar="TAGS", default="", help="the part of speech, among homonyms")
    add("--gloss", default="", help="the gloss, among homonyms of a PC-KIMMO lexicon")
    add(
        "--limit",
        metavar="N",
        type=_limit,
        default=DEFAULT_LIMIT,
        help="stop at about N analyses (default: %(default)s)",
    )
    for option, metavar, purpose in (
        ("--include", "TAGS", "bring in derivations, compounds, clitics, other, errors, usage, or single tags"),
        ("--rows", "NAMES", "the dimensions to lay down the table, outermost first"),
        ("--columns", "NAMES", "the dimensions to lay across it"),
    ):
        add(option, metavar=metavar, type=_listed, action="extend", default=[], help=f"{purpose}; commas between")
    return parser


def _limit(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError("must be a number above 0")
    return int(text)


def _listed(text: str) -> list[str]:
    return split_list(text)


def _format_of(path: Path | None) -> str:
    suffix = path.suffix.lower() if path else ""
    return next((name for name, each in TABLE_FORMATS.items() if each.extension == suffix), "text")


def _messages(paradigm: LemmaParadigm, request: ParadigmRequest) -> list[str]:
    messages = [*paradigm.missing, *paradigm.notices]
    if paradigm.target:
        messages.append(f"The forms are those of the target {quote(paradigm.target)}.")
    for resolved in paradigm.lemmas:
        if others := [reading.title for reading in resolved.homonyms if reading != resolved.lemma]:
            messages.append(f"There is also {', '.join(others)}. Choose with --class or --gloss.")
    if paradigm.omitted_kinds:
        omitted = {each.kind: [tag for tag in each.tags if tag not in each.shown] for each in paradigm.optional_tags}
        kinds = "; ".join(f"{kind} ({listed_tags(tags)})" for kind, tags in omitted.items() if tags)
        messages.append(f"Left out: {kinds}. Bring them in with --include.")
    if paradigm.is_over_limit:
        messages.append("A higher --limit shows more.")
    tags = {text for optional in paradigm.optional_tags for text in (optional.kind, *optional.tags)}
    names = {name for table in paradigm.tables for name in (*table.layout.rows, *table.layout.columns)}
    if paradigm.tables:
        messages += [f"This paradigm has no {quote(text)} to bring in." for text in sorted(request.included - tags)]
        messages += [
            f"This paradigm has no dimension {quote(name)}. It has: {', '.join(sorted(names)) or 'none'}."
            for name in ((*request.layout.rows, *request.layout.columns) if request.layout else ())
            if name not in names
        ]
    return messages
