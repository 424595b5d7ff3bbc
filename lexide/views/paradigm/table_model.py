"""The tables of a paradigm, one under another, as the model of a single view."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, Qt, Signal
from PySide6.QtGui import QColor, QFont

from lexide.engine.base.terminal_text import terminal_width
from lexide.engine.base.text import split_variants
from lexide.engine.services.paradigms.grid import GAP_TEXT, GridBox, GridRole, TableGrid, build_grid, column_widths
from lexide.engine.services.paradigms.model import LemmaParadigm, ParadigmCell
from lexide.workbench.item_views import ROOT, Index, Role
from lexide.workbench.theme import Theme
from lexide.workbench.widgets import plain_tooltip

_MAX_LINES = 3
_MAX_LETTERS, _PADDING, _MAX_WIDENING = 48, 2, 3


class ParadigmSection(NamedTuple):
    """One table, whose grid begins in the row `top`. `headings` are at their places in the view."""

    top: int
    grid: TableGrid
    headings: list[GridBox]


class ParadigmTableModel(QAbstractTableModel):
    corrected = Signal(ParadigmCell, tuple)

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self._theme = theme
        self.boxes: dict[tuple[int, int], GridBox] = {}
        self.sections: list[ParadigmSection] = []
        self._covered: dict[tuple[int, int], GridBox] = {}  # the later columns of cells that span several
        self._size = 0, 0
        self._corrections: dict[tuple[str, tuple[str, ...]], tuple[str, ...]] = {}

    def show_paradigm(self, paradigm: LemmaParadigm | None) -> None:
        self.beginResetModel()
        tables = paradigm.tables if paradigm else ()
        grids = _on_common_columns([build_grid(table) for table in tables], self._letters_in)
        height, width = 0, max((grid.width for grid in grids), default=0)
        self.boxes, self.sections, self._covered = {}, [], {}
        for table, grid in zip(tables, grids, strict=True):
            boxes = [GridBox(height, 0, 1, width, GridRole.TITLE, (table.title,))] if table.title or height else []
            top = height + len(boxes)
            boxes += [box._replace(row=top + box.row) for box in grid.boxes]
            self.boxes |= {(box.row, box.column): box for box in boxes}
            cells = (box for box in boxes if box.cell)
            self._covered |= {(box.row, box.column + at): box for box in cells for at in range(1, box.width)}
            self.sections.append(ParadigmSection(top, grid, [box for box in boxes if box.cell is None]))
            height = top + grid.height
        self._size = height, width
        if paradigm is None:
            self._corrections.clear()
        self.endResetModel()

    def box_at(self, index: Index) -> GridBox | None:
        place = index.row(), index.column()
        return self.boxes.get(place) or self._covered.get(place)

    def cell_at(self, index: Index) -> ParadigmCell | None:
        box = self.box_at(index)
        return box.cell if box else None

    def section_at(self, index: Index) -> int:
        return sum(section.top + section.grid.height <= index.row() for section in self.sections)

    def lines_in(self, box: GridBox) -> tuple[str, ...]:
        """Returns the lines to show in a box. A correction stays among them until the cell's forms change."""
        lines = box.lines
        if len(lines) > _MAX_LINES:
            lines = (*lines[: _MAX_LINES - 1], f"+{len(lines) - _MAX_LINES + 1} more")
        if box.cell and box.cell.blocked:
            lines = (f"{GAP_TEXT} no form",)
        expected = self.correction_of(box.cell)
        return lines if expected is None else (*lines, f"→ {', '.join(expected) or GAP_TEXT}")

    def font_of(self, box: GridBox) -> QFont:
        if box.role in (GridRole.TITLE, GridRole.CORNER):
            font = QFont()
            font.setBold(box.role is GridRole.TITLE)
            return font
        if box.cell and box.cell.origin and not box.cell.origin.is_inherited:
            font = QFont(self._theme.font)
            font.setBold(True)
            return font
        return self._theme.font

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self._size[0]

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self._size[1]

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        return flags | Qt.ItemFlag.ItemIsEditable if self.cell_at(index) else flags

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if (box := self.box_at(index)) is None:
            return None
        match role:
            case Role.DisplayRole:
                return "\n".join(self.lines_in(box))
            case Role.EditRole if box.cell:
                return ", ".join(box.cell.words)
            case Role.ToolTipRole:
                return plain_tooltip(_description(box, self.correction_of(box.cell)))
            case Role.AccessibleDescriptionRole:
                return _description(box, self.correction_of(box.cell))
            case Role.FontRole:
                return self.font_of(box)
            case Role.ForegroundRole:
                return self.colours_of(box)[0]
            case Role.BackgroundRole:
                return self.colours_of(box)[1]
        return None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        cell = self.cell_at(index)
        if cell is None or value == self.data(index, Role.EditRole):
            return False
        words = tuple(dict.fromkeys(split_variants(str(value))))
        self._corrections[cell.text, cell.words] = words
        self.dataChanged.emit(index, index)
        self.corrected.emit(cell, words)
        return True

    def colours_of(self, box: GridBox) -> tuple[QColor, QColor]:
        """Returns the text colour and the background."""
        colours, cell = self._theme.colours, box.cell
        if cell is None:
            fill = colours.base if box.role is GridRole.TITLE else colours.window
            return {GridRole.TITLE: colours.text, GridRole.CORNER: colours.muted}.get(box.role, colours.accent), fill
        if cell.blocked or self.correction_of(cell) is not None:
            return colours.error, colours.error_fill
        if not cell.forms:
            return colours.error, colours.base
        colour = colours.muted if cell.origin and cell.origin.is_inherited else colours.text
        return colour, colours.warning_fill if len(cell.forms) > 1 else colours.base

    def _letters_in(self, box: GridBox) -> int:
        return min(max(map(terminal_width, self.lines_in(box))), _MAX_LETTERS) + _PADDING

    def correction_of(self, cell: ParadigmCell | None) -> tuple[str, ...] | None:
        """Returns the words that the user has typed over a cell, if they have."""
        return self._corrections.get((cell.text, cell.words)) if cell else None


def _on_common_columns(grids: Sequence[TableGrid], width_of: Callable[[GridBox], int]) -> list[TableGrid]:
    """Fits grids onto shared columns. A later grid spans several columns rather than widen one much."""
    common: list[int] = []
    placed = []
    for grid in grids:
        starts = [0]
        for width in column_widths(grid, width_of):
            end = starts[-1] + 1
            while end <= len(common) and sum(common[starts[-1] : end]) + _MAX_WIDENING < width:
                end += 1
            if end > len(common):
                common.append(_PADDING)
            common[end - 1] += max(0, width - sum(common[starts[-1] : end]))
            starts.append(end)
        boxes = tuple(
            box._replace(column=starts[box.column], width=starts[box.column + box.width] - starts[box.column])
            for box in grid.boxes
        )
        placed.append(grid._replace(width=starts[-1], heading_columns=starts[grid.heading_columns], boxes=boxes))
    return placed


def _description(box: GridBox, correction: tuple[str, ...] | None) -> str:
    if box.cell is None:
        return box.meaning or (box.text if box.role is GridRole.TITLE else "")
    if correction is not None:
        return f"{box.cell.text} should be {', '.join(correction) or 'a gap'}.\nClick to see why it is not."
    if box.cell.forms:
        lines = [f"{form.word}  ←  {form.text}" for form in box.cell.forms]
        if origin := box.cell.origin:
            lines.append(f"{'Inherited from' if origin.is_inherited else 'Overrides the form of'} {origin.source}")
        return "\n".join(lines)
    if box.cell.cut_short and not box.cell.blocked:
        return f"{box.cell.text} was not looked up. Click to see its forms."
    cause = "The rules give no form to" if box.cell.blocked else "The lexicon does not allow"
    return f"{cause} {box.cell.text}\nClick to see why, or double-click to type the form."
