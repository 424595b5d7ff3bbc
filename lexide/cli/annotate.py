"""`lexide annotate`: a corpus with the project's analyses, as Extract's structured data."""

import sys

from lexide.cli.common import existing, parser_for
from lexide.cli.status import FINE
from lexide.cli.supervision import supervised
from lexide.engine.base.sources import absolute
from lexide.engine.extract.streams import Stream
from lexide.engine.harvest.annotating import annotated
from lexide.engine.opening import compiled
from lexide.engine.project_file import load_project


def main(arguments: list[str]) -> int:
    parser = parser_for("annotate", "Print a corpus with each word's readings, for `lexide extract -utf8`.")
    parser.add_argument(
        "corpus", metavar="CORPUS", type=existing, nargs="+", help="in the project's encoding"
    )
    options = parser.parse_args(arguments)
    project = load_project(options.project)
    streams = [Stream(absolute(path), project.encoding) for path in options.corpus]
    with supervised(project) as progress:
        sys.stdout.writelines(annotated(compiled(project, progress), progress, streams))
    return FINE
