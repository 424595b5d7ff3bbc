"""`lexide gloss` and `lexide coverage`: running text, with the choices made in the Text panel."""

import argparse
import bisect
import sys
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from pathlib import Path

from lexide.cli.project_arguments import compile_with_notices, project_of, project_parser
from lexide.cli.supervision import supervised
from lexide.engine.base.diagnostics import counted
from lexide.engine.base.progress import Progress
from lexide.engine.frontend.command_line.exit_status import EXIT_OK
from lexide.engine.frontend.command_line.terminal import existing_path, known_encoding, print_diagnostics
from lexide.engine.model.cases import Mode
from lexide.engine.project.loading import open_project
from lexide.engine.project.settings import Project
from lexide.engine.services.testing.input_lists import decode_text, read_text
from lexide.engine.services.text.model import Coverage, Doubt, ListedWord, Sentence, TextChoices, share
from lexide.engine.services.text.sentences import split_sentences
from lexide.engine.services.text.stored_text import StoredText

_UNKNOWN, _IGNORED = "unknown", "ignored"
_PIECES_IN_A_WRITE = 200


def gloss(arguments: list[str]) -> int:
    from lexide.engine.frontend.output_files import write_output
    from lexide.engine.project.own_files import protected_from
    from lexide.engine.services.text.glossing import gloss_sentences
    from lexide.engine.services.text.read_ahead import reader_with_build, reading_ahead
    from lexide.engine.services.text.text_formats import TEXT_FORMATS, format_for_path

    parser = _parser("gloss", "Print running text with each word's morphs over their glosses.")
    parser.add_argument("file", metavar="FILE", nargs="?", type=_input_file, help="default: standard input")
    parser.add_argument("--format", choices=TEXT_FORMATS, help="by default, what the name of the output says, or text")
    parser.add_argument("-o", "--output", metavar="FILE", type=Path, help="write to a file")
    options = parser.parse_intermixed_args(arguments)
    project = project_of(options)
    sentences = _sentences(options.file, project, options.encoding)
    with supervised(project) as progress, reading_ahead(project, sentences) as read:
        grammar = compile_with_notices(project, progress, [Mode.ANALYZE])
        reader = reader_with_build(project, grammar)
        glossed = gloss_sentences(grammar, progress, sentences, _choices(project, options), len(sentences), read)
        pieces = _joined(TEXT_FORMATS[options.format or format_for_path(options.output)].write(glossed))
        if options.output:
            protected = protected_from(options.output, grammar).plus([options.file] if options.file else [])
            write_output(options.output, map(str.encode, pieces), protected)
        else:
            sys.stdout.writelines(list(pieces) if sys.stdout.isatty() else pieces)  # or the bar would be amid the text
    if notice := reader.notice:
        print(f"lexide: {notice}", file=sys.stderr)
    return EXIT_OK


def _joined(pieces: Iterator[str]) -> Iterator[str]:
    while batch := list(islice(pieces, _PIECES_IN_A_WRITE)):
        yield "".join(batch)


def coverage(arguments: list[str]) -> int:
    parser = _parser(
        "coverage", "Print the share of tokens and types with an analysis, and the commonest unknown words."
    )
    add = parser.add_argument
    add("files", metavar="FILE", nargs="+", type=_input_file, help="a text or a word list; - is standard input")
    add("--list", choices=(_UNKNOWN, *map(str, Doubt), _IGNORED), default=_UNKNOWN, help="the words to list")
    add("--top", metavar="N", type=_count, default=20, help="list N words, or all for 0 (default: %(default)s)")
    add("--lemmas", action="store_true", help="group the unknown words by their likely lemma")
    options = parser.parse_intermixed_args(arguments)
    if options.lemmas and options.list != _UNKNOWN:
        parser.error("only the unknown words can be grouped by lemma")
    project = project_of(options)
    sentences: list[Sentence] = []
    starts = []
    for path in options.files:
        starts.append(len(sentences))
        sentences += _sentences(path, project, options.encoding)

    def place(word: ListedWord) -> str:
        first = word.sentences[0]
        return f"{options.files[bisect.bisect(starts, first) - 1] or '<stdin>'}:{sentences[first].line}"

    with supervised(project) as progress:
        found = _measure(project, progress, sentences, options)
    print(*_figures(found), *_rows(found, options, place), sep="\n")
    return EXIT_OK


def _measure(
    project: Project, progress: Progress, sentences: Sequence[Sentence], options: argparse.Namespace
) -> Coverage:
    ignored = frozenset(_choices(project, options).ignored)
    if options.lemmas:
        from lexide.engine.services.text.lemma_groups import measure_with_groups

        return measure_with_groups(
            compile_with_notices(project, progress, [Mode.ANALYZE]), progress, sentences, ignored
        )
    from lexide.engine.services.text.coverage import measure_coverage

    opened = open_project(project, False, progress, [Mode.ANALYZE])
    print_diagnostics(opened.notices, sys.stderr)
    lists_doubts = options.list not in (_UNKNOWN, _IGNORED)
    return measure_coverage(opened.lookups[Mode.ANALYZE], progress, sentences, ignored, lists_doubts=lists_doubts)


def _figures(found: Coverage) -> Iterator[str]:
    yield f"Tokens\t{share(found.known_tokens, found.tokens)}"
    yield f"Types\t{share(found.known_types, found.types)}"
    if found.ignored:
        yield f"Ignored in the Text panel, and counted as unknown: {counted(len(found.ignored), 'type')}"
    if found.undecided:
        yield f"Past a limit of the project, and counted as unknown: {counted(found.undecided, 'type')}"


def _rows(found: Coverage, options: argparse.Namespace, place: Callable[[ListedWord], str]) -> Iterator[str]:
    top = options.top or None
    plain = {_UNKNOWN: found.unknown, _IGNORED: found.ignored}
    words = plain[options.list] if options.list in plain else found.doubtful[Doubt(options.list)]
    if words:
        size = len(found.groups if options.lemmas else words)
        title = f"{options.list.capitalize()} words" if options.list in (_UNKNOWN, _IGNORED) else ""
        title = "Likely lemmas" if options.lemmas else title or f"Known only as {options.list}"
        yield f"\n{title} ({f'the first {top:,} of ' if top and size > top else ''}{size:,})"
    for group in found.groups[:top]:
        yield f"{group.occurrences}\t{group.lemma}\t{', '.join(word.word for word in group.words)}"
    for word in () if options.lemmas else words[:top]:
        yield f"{word.occurrences}\t{word.word}\t{place(word)}"


def _parser(command: str, purpose: str) -> argparse.ArgumentParser:
    parser = project_parser(command, purpose)
    parser.add_argument("--encoding", type=known_encoding, help="of the text (default: UTF-8, or else the project's)")
    parser.add_argument("--no-choices", action="store_true", help="leave out what was chosen in the Text panel")
    return parser


def _choices(project: Project, options: argparse.Namespace) -> TextChoices:
    return TextChoices() if options.no_choices else StoredText(project.folder).choices()


def _sentences(path: Path | None, project: Project, encoding: str | None) -> list[Sentence]:
    if path:
        return split_sentences(read_text(path, project, encoding))
    return split_sentences(decode_text(sys.stdin.buffer.read(), Path("<stdin>"), project, encoding))


def _input_file(name: str) -> Path | None:
    return None if name == "-" else existing_path(name)


def _count(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError("must be a number")
    return int(text)
