"""`lexide annotate`: a corpus with the project's analyses, as Extract's structured data."""

import sys

from lexide.cli.project_arguments import compile_with_notices, project_of, project_parser
from lexide.cli.supervision import supervised
from lexide.engine.base.sources import absolute
from lexide.engine.formats.extract.annotation import annotate_corpus
from lexide.engine.formats.extract.model import ExtractInputs
from lexide.engine.frontend.command_line.exit_status import EXIT_OK
from lexide.engine.frontend.command_line.terminal import existing_path
from lexide.engine.model.cases import Mode
from lexide.engine.services.text.read_ahead import reader_with_build


def main(arguments: list[str]) -> int:
    parser = project_parser("annotate", "Print a corpus with each word's readings, for `lexide extract -utf8`.")
    parser.add_argument("corpus", metavar="CORPUS", type=existing_path, nargs="+", help="in the project's encoding")
    options = parser.parse_args(arguments)
    project = project_of(options)
    corpus = tuple(map(absolute, options.corpus))
    inputs = ExtractInputs(corpus=corpus, encoding=project.encoding, limits=project.limits)
    with supervised(project) as progress:
        reader = reader_with_build(project, compile_with_notices(project, progress, [Mode.ANALYZE]))
        sys.stdout.writelines(annotate_corpus(reader, progress, inputs))
    return EXIT_OK
