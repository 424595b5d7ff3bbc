"""The list of places that a search, Find Usages or a rename has found."""

from functools import partial

from PySide6.QtCore import Qt

from lexide.editors.recast import words_in_order
from lexide.engine.base.counting import counted
from lexide.engine.base.diagnostics import Span
from lexide.engine.navigation.findings import FileHits, Findings
from lexide.views.row_tree import Row, Rows, RowTree
from lexide.window.theme import Tone
from lexide.window.workbench import Workbench


def summary_of(findings: Findings) -> str:
    return f"{counted(findings.total, 'place')} in {counted(len(findings.files), 'file')}"


class FindingsTree(RowTree):
    def __init__(self, name: str, workbench: Workbench) -> None:
        super().__init__(name, ("Text", "Place"), workbench)
        self._short_name = workbench.short_name
        self.setHeaderHidden(True)
        self.setTextElideMode(Qt.TextElideMode.ElideRight)
        self.header().resizeSection(1, 110)

    def show_findings(self, findings: Findings) -> None:
        tone: Tone = "success" if findings.edits else "warning"
        self.fill(Rows(len(findings.files), lambda number: self._file_row(findings.files[number], tone)))

    def _file_row(self, file: FileHits, tone: Tone) -> Row:
        rows = Rows(len(file.hits) + (file.total > len(file.hits)), partial(_hit_row, file, tone))
        cells = (self._short_name(file.path), counted(file.total, "place"))
        return Row(file.path, cells, "file-outline", children=rows, unfolded=True)


def _hit_row(file: FileHits, tone: Tone, number: int) -> Row:
    if number == len(file.hits):
        return Row(number, (f"… and {file.total - number:,} more, too many to list",))
    line, column, length, *parts = file.hits[number]
    before, text, after = (words_in_order(part.replace("\t", " ")) for part in parts)
    return Row(
        number,
        (before + text + after, f"line {line}"),
        tone=tone,
        is_form=True,
        marks=((len(before), len(before) + len(text)),),
        span=Span(file.path, line, column, length),
    )
