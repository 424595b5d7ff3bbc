"""Writes a paradigm as LaTeX, in tables that each fit a page."""

import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from lexide.engine.base.terminal_text import terminal_width
from lexide.engine.services.paradigms.grid import (
    GridBox,
    GridRole,
    blank_control_characters,
    boxes_by_row,
    build_grid,
    cell_lines,
)
from lexide.engine.services.paradigms.model import InflectionTable, LemmaParadigm, TableHeading

_PAGE_WIDTH, _PAGE_HEIGHT = 76, 44  # in letters and lines
_GUTTER = 2
_PREAMBLE = r"""% Compile this file with xelatex, or \input it into a document: the tables need no package.
\expandafter\ifx\csname @nodocument\endcsname\relax
  \def\lexideend{}
\else
  \documentclass{article}
  \usepackage[margin=2cm]{geometry}
  \ifdefined\Umathchar
    \usepackage{fontspec}
    % The last of these that is installed is used. For another script, add a font that has its letters.
    \def\lexidefont#1{\IfFontExistsTF{#1}{\setmainfont{#1}}{}}
    \lexidefont{Times New Roman}\lexidefont{DejaVu Serif}\lexidefont{Noto Serif}\lexidefont{Charis SIL}
  \else
    \usepackage[T1]{fontenc}
  \fi
  \tracinglostchars=3 % a letter that the font lacks is an error, and not a blank
  \def\lexideend{\end{document}}
  \begin{document}\small
\fi
"""
_ESCAPES = {
    **{character: "\\" + character for character in "#$%&_{}"},
    **{character: f"{{{character}}}" for character in "[]*"},  # after `\\`, these would be its arguments
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\textquotedbl{}",
    "'": r"\textquotesingle{}",
    "`": r"\textasciigrave{}",
    "∅": r"$\emptyset$",
    "×": r"$\times$",
}
_WITHIN_LIGATURE = re.compile(r"(?<=-)(?=-)|(?<=,)(?=,)|(?<=<)(?=<)|(?<=>)(?=>)|(?<= )(?= )")


def as_latex(paradigm: LemmaParadigm) -> str:
    lines = [_PREAMBLE, rf"\bigskip\noindent\textbf{{{escape_latex(paradigm.title)}}}\par\nopagebreak"]
    for table in paradigm.tables:
        for part in _split_for_pages(table):
            lines += ["", r"\medskip\noindent", *_tabular(part)]
    return "\n".join([*lines, r"\par\lexideend"]) + "\n"


def _split_for_pages(table: InflectionTable) -> Iterator[InflectionTable]:
    """Splits a table into parts that fit a page, each with all its headings."""
    heading_width = sum(
        max(terminal_width(each.text) for each in level) + _GUTTER for level in zip(*table.rows, strict=True)
    )
    texts = (
        [*(each.text for each in headings), *(line for cell in cells for line in cell_lines(cell))]
        for headings, cells in zip(table.columns, zip(*table.cells, strict=True), strict=True)
    )
    widths = [max(map(terminal_width, lines)) + _GUTTER for lines in texts]
    for across in _fitting_runs(table.columns, widths, _PAGE_WIDTH - heading_width):
        cells = [row[across] for row in table.cells]
        heights = [max(len(cell_lines(cell)) for cell in row) for row in cells]
        for down in _fitting_runs(table.rows, heights, _PAGE_HEIGHT - len(table.layout.columns)):
            yield replace(table, rows=table.rows[down], columns=table.columns[across], cells=tuple(cells[down]))


def _fitting_runs(lines: Sequence[Sequence[TableHeading]], sizes: Sequence[int], room: int) -> Iterator[slice]:
    """Yields runs of rows or columns that fit in `room`, preferring to cut where an outer heading changes."""

    def headings_split(end: int) -> int:
        alike = itertools.takewhile(lambda pair: pair[0] == pair[1], zip(lines[end - 1], lines[end], strict=True))
        return len(list(alike))

    start = 0
    while start < len(lines):
        end = start + max(1, sum(total <= room for total in itertools.accumulate(sizes[start:])))
        if end < len(lines):
            end = min(range(end, (start + end) // 2, -1), key=headings_split)
        yield slice(start, end)
        start = end


def _tabular(table: InflectionTable) -> Iterator[str]:
    grid = build_grid(table)
    yield rf"\begin{{tabular}}{{{'l' * grid.width}}}"
    if table.title:
        yield rf"\multicolumn{{{grid.width}}}{{l}}{{\rlap{{\textit{{{escape_latex(table.title)}}}}}}} \\"
    groups = {box.row + end for box in grid.boxes if _opens_group(box) for end in (0, box.height)}
    for number, row in enumerate(boxes_by_row(grid)):
        if number in (0, grid.heading_rows) or number in groups:
            yield r"\hline"
        texts, end = [], 0
        for box in row:
            texts += [*[""] * (box.column - end), _box(box)]
            end = box.column + box.width
        yield " & ".join(texts) + r" \\"
    yield r"\hline"
    yield r"\end{tabular}"


def _opens_group(box: GridBox) -> bool:
    return box.role is GridRole.ROW_HEADING and box.column == 0 and box.height > 1


def _box(box: GridBox) -> str:
    """Writes one box. Variants are stacked, and a box that spans columns is centred unless it is a row heading."""
    text = r" \\ ".join(map(escape_latex, box.lines))
    if len(box.lines) > 1:
        text = rf"\begin{{tabular}}[t]{{@{{}}l@{{}}}}{text}\end{{tabular}}"
    if text and box.cell is None:
        text = rf"\textit{{{text}}}" if box.role is GridRole.CORNER else rf"\textbf{{{text}}}"
    side = "l" if box.role is GridRole.ROW_HEADING else "c"
    return rf"\multicolumn{{{box.width}}}{{{side}}}{{{text}}}" if box.width > 1 else text


def escape_latex(text: str) -> str:
    """Escapes special characters. A kern breaks up ligatures, since XeTeX makes a dash even of `{-}{-}`."""
    runs = _WITHIN_LIGATURE.split(blank_control_characters(text))
    return r"\kern0pt{}".join("".join(_ESCAPES.get(character, character) for character in run) for run in runs)
