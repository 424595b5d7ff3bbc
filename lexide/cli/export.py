"""`lexide export`: the grammar as one network, for other tools."""

import sys
from pathlib import Path

from lexide.cli.project_arguments import project_of, project_parser
from lexide.engine.frontend.command_line.exit_status import EXIT_OK
from lexide.engine.frontend.command_line.terminal import add_loss_option, print_diagnostics
from lexide.engine.services.export.options import (
    EXPORT_FORMATS,
    ExportDirection,
    ExportRequest,
    FlagHandling,
    UpperSide,
    format_for_path,
)


def main(arguments: list[str]) -> int:
    parser = project_parser("export", "Compose the whole grammar and write it in another tool's format.")
    add = parser.add_argument
    add("-o", "--output", metavar="FILE", type=Path, required=True, help="the file to write")
    add("-f", "--format", choices=EXPORT_FORMATS, help="by default, what FILE's extension suggests")
    add(
        "--direction",
        choices=[*map(str, ExportDirection)],
        help="an analyser has surface forms on its input side; by default, as the target or FILE's name suggests",
    )
    add(
        "--upper",
        choices=[*map(str, UpperSide)],
        default=UpperSide.LEXICAL,
        help="what a PC-KIMMO description has on its upper side (default: lexical)",
    )
    add(
        "--flags",
        choices=[*map(str, FlagHandling)],
        default=FlagHandling.AUTO,
        help="by default, flag diacritics are kept where the other tool obeys them as Lexide does",
    )
    add_loss_option(parser)
    add("-q", "--quiet", action="store_true", help="print only warnings and errors")
    options = parser.parse_args(arguments)
    kind = EXPORT_FORMATS[options.format] if options.format else format_for_path(options.output)
    if kind is None:
        parser.error(f"the name {options.output} suggests no format; give --format")
    direction = ExportDirection(options.direction) if options.direction else None
    upper, flags = UpperSide(options.upper), FlagHandling(options.flags)
    request = ExportRequest(
        options.output, kind, direction, upper, flags, options.target, frozenset(options.allowed_losses)
    )
    from lexide.engine.services.export.service import export_as_built, export_loaded  # --help does not need it

    project = project_of(options)
    if (report := export_as_built(project, request)) is None:
        from lexide.cli.supervision import supervised  # it starts a process

        with supervised(project) as progress:
            report = export_loaded(project, request, None, progress)
    print_diagnostics(report.warnings, sys.stderr)
    if not options.quiet:
        print(report.summary, file=sys.stderr)
    return EXIT_OK
