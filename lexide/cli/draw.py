"""`lexide draw`: a rule, lexicon, step or definition as SVG, PNG, PDF or DOT."""

import argparse
import sys
from pathlib import Path

from PySide6.QtGui import QGuiApplication

from lexide.cli.common import parser_for
from lexide.cli.status import FINE, USAGE
from lexide.cli.supervision import supervised
from lexide.engine.base.progress import no_progress
from lexide.engine.base.suggest import did_you_mean
from lexide.engine.drawing import catalog
from lexide.engine.drawing.diagram import Defaults, Diagram, View, Word
from lexide.engine.drawing.dot import dot_of
from lexide.engine.drawing.figure import figure_of, sketch_of
from lexide.engine.drawing.highlight import Kind
from lexide.engine.drawing.layout import lay_out
from lexide.engine.drawing.service import USUAL_SECONDS, diagram_of
from lexide.engine.model.cases import Mode
from lexide.engine.opening import compiled
from lexide.engine.project_file import load_project
from lexide.views.graph import export
from lexide.views.graph.painting import Painter
from lexide.window.colours import LIGHT

_USUAL_SIZE = 50
_LARGEST_SIZE = 5000
_LONGEST_SECONDS = 86_400


def main(arguments: list[str]) -> int:
    parser = _parser()
    options = parser.parse_intermixed_args(arguments)
    file_format = options.format or (export.format_of(options.output) if options.output else "dot")
    if file_format is None:
        parser.error(f"end the file's name with .{', .'.join(export.FORMATS)}, or give --format")
    if file_format in ("png", "pdf") and not options.output and sys.stdout.isatty():
        parser.error(f"a terminal cannot show {file_format.upper()}: give -o FILE")
    project = load_project(options.project)
    with supervised(project) as progress:
        grammar = compiled(project, progress)
    subjects = [subject for subject in catalog.items(grammar) if options.kind in (None, subject.kind)]
    if options.list:
        for each in subjects:
            print(each.kind, each.title, each.summary, sep="\t")
        return FINE
    subject = next(iter(subjects), None) if options.name is None else catalog.named(subjects, options.name)
    word = Word(options.word, Mode(options.mode), options.result) if options.word else None
    view = View(options.size, options.depth, defaults=Defaults(options.default_arcs), word=word)
    diagram = subject and diagram_of(grammar, no_progress, subject, view, options.time_limit)
    if not diagram:
        name = f" named `{options.name}`" if options.name is not None else ""
        hint = did_you_mean(options.name or "", (each.title for each in subjects))
        print(
            f"lexide: there is no {options.kind or 'drawing'}{name}.{hint} --list names all.", file=sys.stderr
        )
        return USAGE
    print(f"{diagram.subject.kind.capitalize()} {diagram.subject.title}:", *diagram.notes, file=sys.stderr)
    data = dot_of(diagram).encode() if file_format == "dot" else _picture(diagram, file_format, options)
    if options.output:
        export.save(options.output, data)
    else:
        sys.stdout.buffer.write(data)
    return FINE


def _picture(diagram: Diagram, file_format: str, options: argparse.Namespace) -> bytes:
    if QGuiApplication.instance() is None:
        QGuiApplication(["lexide", "-platform", "offscreen"])  # fonts need one; Qt keeps it
    painter = Painter(options.font, LIGHT)
    sketch = sketch_of(diagram, painter.measure)
    layout = lay_out(sketch, options.time_limit, no_progress)
    if layout.note:
        print(layout.note, "Raise --time-limit or lower --size.", file=sys.stderr)
    figure = figure_of(diagram, sketch, layout, painter.measure)
    return export.rendered(diagram, figure, painter.family, file_format)


def _parser() -> argparse.ArgumentParser:
    parser = parser_for("draw", "Draw a rule, the sublexicons, one sublexicon, a step or a definition.")
    add = parser.add_argument
    add("name", metavar="NAME", nargs="?", help="what to draw (default: the first that --list names)")
    add("-o", "--output", metavar="FILE", type=Path, help="default: standard output")
    add("--format", choices=export.FORMATS, help="default: from the file's extension, or else dot")
    add("--list", action="store_true", help="print kind, name and size of all that can be drawn")
    add("--kind", choices=[kind.value for kind in Kind], help="look only among these")
    add("--word", help="light the path of this word")
    add("--mode", choices=[mode.value for mode in Mode], default="analyze", help="how the word is looked up")
    add("--result", metavar="FORM", help="which of the word's results to light (default: the first)")
    add(
        "--size",
        metavar="N",
        type=_count,
        default=_USUAL_SIZE,
        help="about how many nodes (default: %(default)s)",
    )
    add("--depth", metavar="N", type=_count, help="go at most this many arcs from the start")
    add(
        "--default-arcs",
        choices=[each.value for each in Defaults],
        default="dim",
        help="default: %(default)s",
    )
    add("--font", metavar="FAMILY", default="monospace", help="of the labels (default: %(default)s)")
    add(
        "--time-limit",
        metavar="SECONDS",
        type=_seconds,
        default=USUAL_SECONDS,
        help="for computing a definition, and for the layout (default: %(default)g)",
    )
    return parser


def _count(text: str) -> int:
    if not text.isdecimal() or not 0 < int(text) <= _LARGEST_SIZE:
        raise argparse.ArgumentTypeError(f"give a whole number from 1 to {_LARGEST_SIZE}")
    return int(text)


def _seconds(text: str) -> float:
    if not text.replace(".", "", 1).isdecimal() or not 0 < float(text) <= _LONGEST_SECONDS:
        raise argparse.ArgumentTypeError(f"give a number of seconds above 0 and up to {_LONGEST_SECONDS}")
    return float(text)
