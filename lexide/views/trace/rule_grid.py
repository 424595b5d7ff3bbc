"""The grid of parallel rules: pairs across the top, and each rule's states in a row below."""

from collections.abc import Collection
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QRect, QSize, Qt, Signal
from PySide6.QtGui import QFont, QFontMetrics, QPainter, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from lexide.engine.model.rules import BLOCKED
from lexide.engine.services.trace.debugger import Breakpoint
from lexide.engine.services.trace.model import RuleCell, RuleRow, RulesTrace
from lexide.engine.services.trace.plain_text import format_rule_cell
from lexide.workbench.bidi import isolated
from lexide.workbench.item_views import ALIGN_RIGHT, ROOT, Index, Role
from lexide.workbench.labels import plain_label
from lexide.workbench.theme import Theme
from lexide.workbench.widgets import plain_tooltip

_DOT_WIDTH = 14  # room for a breakpoint's dot
_CONTEXT_COLUMNS = 2  # the columns kept in sight on either side of the current one


class RuleGridModel(QAbstractTableModel):
    """`rule_numbers` has the rule shown in each row. The last column is the end of the word."""

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.theme = theme
        self.part: RulesTrace | None = None
        self.rule_numbers: list[int] = []
        self.breakpoints: Collection[Breakpoint] = ()

    def fill(self, part: RulesTrace, numbers: list[int]) -> None:
        self.beginResetModel()
        self.part, self.rule_numbers = part, numbers
        self.endResetModel()

    def row_at(self, row: int) -> RuleRow:
        assert self.part
        return self.part.rows[self.rule_numbers[row]]

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.rule_numbers)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.part.columns) + 1 if self.part else 0

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role not in (Role.DisplayRole, Role.ToolTipRole) or self.part is None:
            return None
        if orientation is Qt.Orientation.Vertical:
            text = self.row_at(section).title
            tip = f"{text}\nThis rule forces a change in this word." if self.row_at(section).forces_change else text
        elif section == len(self.part.columns):
            text, tip = "end", "When the word ends, every rule must be in a final state."
        else:
            column = self.part.columns[section]
            text = f"{column.upper}\n{column.lower}"
            pair = str(column) if column.feasible else f"{column} is not feasible"
            tip = "The word boundary" if column.is_boundary else pair
        return text if role == Role.DisplayRole else plain_tooltip(tip)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row, colours = self.row_at(index.row()), self.theme.colours
        cell, is_end = row.cells[index.column()], index.column() == len(row.cells) - 1
        match role:
            case Role.DisplayRole:
                return "✓" if is_end and cell.after != BLOCKED else format_rule_cell(cell)
            case Role.BackgroundRole:
                return colours.error if cell.blocks else colours.accent_fill if cell.changes_state else None
            case Role.ForegroundRole:
                return colours.base if cell.blocks else colours.text if cell.changes_state else colours.muted
            case Role.ToolTipRole:
                return plain_tooltip(_describe_cell(cell, is_end))
            case Role.AccessibleDescriptionRole:
                return _describe_cell(cell, is_end)
        return None


def _describe_cell(cell: RuleCell, is_end: bool) -> str:
    if cell.before == BLOCKED:
        return "The rule has already blocked."
    if is_end:
        return f"State {cell.before} is {'not ' if cell.blocks else ''}final."
    if not cell.heading:
        return "The rule has no column for this pair."
    return f"State {cell.before}, column {cell.heading}: " + ("blocked" if cell.blocks else f"to state {cell.after}")


class _CellDelegate(QStyledItemDelegate):
    """Paints the cells. The current one gets a frame, so that selecting it does not hide its colour."""

    def __init__(self, grid: "RuleGridView") -> None:
        super().__init__(grid)
        self._grid = grid

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        colours, box = self._grid.grid_model.theme.colours, option.rect
        painter.save()
        if index.column() == self._grid.currentIndex().column():
            painter.fillRect(box, colours.window)
        if fill := index.data(Role.BackgroundRole):
            painter.fillRect(box.adjusted(1, 1, -1, -1), fill)
        painter.setPen(index.data(Role.ForegroundRole))
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, index.data())
        if index == self._grid.currentIndex():
            painter.setPen(colours.text)
            painter.drawRect(box.adjusted(0, 0, -1, -1))
        painter.restore()


class _PairHeader(QHeaderView):
    def __init__(self, grid: "RuleGridView") -> None:
        super().__init__(Qt.Orientation.Horizontal, grid)
        self.setAccessibleName("Pairs")
        self._grid = grid

    def sizeHint(self) -> QSize:
        return QSize(0, 2 * QFontMetrics(self._grid.font()).height() + 8)

    def paintSection(self, painter: QPainter, rect: QRect, section: int) -> None:
        model = self._grid.grid_model
        colours, columns = model.theme.colours, model.part.columns if model.part else ()
        column = columns[section] if section < len(columns) else None
        fill, colour = colours.window, colours.muted if not column or column.is_boundary else colours.text
        if column and not column.feasible:
            fill, colour = colours.error, colours.base
        elif section == self._grid.currentIndex().column():
            fill = colours.accent_fill
        elif column and column.upper != column.lower:
            fill = colours.warning_fill
        painter.fillRect(rect, fill)
        painter.setFont(self._grid.font())
        painter.setPen(colour)
        painter.drawText(rect, Qt.AlignmentFlag.AlignCenter, model.headerData(section, self.orientation()))


def _name_font(row: RuleRow) -> QFont:
    font = QFont()
    font.setBold(row.forces_change)
    return font


class _RuleHeader(QHeaderView):
    def __init__(self, grid: "RuleGridView") -> None:
        super().__init__(Qt.Orientation.Vertical, grid)
        self.setAccessibleName("Rules")
        self._grid = grid
        self.wanted_width = 0

    def sizeHint(self) -> QSize:
        return QSize(self.wanted_width, 0)

    def paintSection(self, painter: QPainter, rect: QRect, section: int) -> None:
        model = self._grid.grid_model
        row, colours = model.row_at(section), model.theme.colours
        painter.fillRect(rect, colours.window if section == self._grid.currentIndex().row() else colours.base)
        painter.setFont(_name_font(row))
        painter.setPen(colours.error)
        if Breakpoint(row.name) in model.breakpoints:
            painter.drawText(rect.adjusted(2, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, "●")
        painter.setPen(colours.muted if row.is_idle else colours.text if row.blocked_at is None else colours.error)
        box, metrics = rect.adjusted(_DOT_WIDTH, 0, -6, 0), painter.fontMetrics()
        room = box.width() - metrics.horizontalAdvance(f"  {row.part}" if row.part else "")
        name = metrics.elidedText(isolated(row.name), Qt.TextElideMode.ElideMiddle, room)
        painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, name)
        painter.drawText(box, ALIGN_RIGHT, row.part)


class RuleGridView(QTableView):
    """The grid. Its methods and signals name a rule by its number in the stage, whatever row it is in."""

    picked = Signal(int, int)
    """A rule and a column, clicked or activated."""
    rule_picked = Signal(int)

    def __init__(self, theme: Theme) -> None:
        super().__init__(showGrid=False, cornerButtonEnabled=False)
        self.setTabKeyNavigation(False)
        self.setAccessibleName("Rule grid")
        self.setMinimumSize(120, 50)
        self.grid_model = RuleGridModel(theme)
        self._names = _RuleHeader(self)
        self.setModel(self.grid_model)
        self.setItemDelegate(_CellDelegate(self))
        self.setHorizontalHeader(_PairHeader(self))
        self.setVerticalHeader(self._names)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        for header in (self.horizontalHeader(), self._names):
            header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
            header.setMinimumSectionSize(8)
        self._corner = plain_label("Sides", "lexical\nsurface", "muted")
        self._corner.setParent(self)
        self._corner.setAlignment(ALIGN_RIGHT)
        self._corner.setIndent(8)
        self._names.setSectionsClickable(True)
        self._names.sectionClicked.connect(self._pick_rule)
        for signal in (self.clicked, self.activated):
            signal.connect(lambda index: self.picked.emit(self.grid_model.rule_numbers[index.row()], index.column()))

    @property
    def current_rule(self) -> int | None:
        return self.grid_model.rule_numbers[self.currentIndex().row()] if self.currentIndex().isValid() else None

    def show_part(self, part: RulesTrace, with_idle: bool) -> None:
        """Shows a stage's rules. The idle ones are left out unless they are asked for or there are no others."""
        ranked = part.ranked_rows()
        self.grid_model.fill(part, [at for at in ranked if with_idle or not part.rows[at].is_idle] or ranked)
        self.setFont(self.grid_model.theme.font)
        metrics = QFontMetrics(self.font())
        self._names.setDefaultSectionSize(max(metrics.height(), QFontMetrics(QFont()).height()) + 3)
        for at, sides in enumerate([*((column.upper, column.lower) for column in part.columns), ("end",)]):
            self.setColumnWidth(at, max(map(metrics.horizontalAdvance, (*sides, "00"))) + 10)
        self._share_width()

    def select_cell(self, rule: int | None, column: int) -> None:
        row = self.grid_model.rule_numbers.index(rule) if rule in self.grid_model.rule_numbers else 0
        self.setCurrentIndex(self.grid_model.index(row, column))
        self._bring_into_sight()

    def select_rule_row(self, row: int) -> None:
        self.select_cell(self.grid_model.rule_numbers[row], max(self.currentIndex().column(), 0))

    def repaint_all(self) -> None:
        for view in (self, self.horizontalHeader(), self._names):
            view.viewport().update()

    def currentChanged(self, current: Index, previous: Index) -> None:
        super().currentChanged(current, previous)
        self.repaint_all()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._share_width()
        if event.size().width() != event.oldSize().width():  # the place may have been chosen while hidden
            self._bring_into_sight()

    def _pick_rule(self, row: int) -> None:
        self.select_rule_row(row)
        self.rule_picked.emit(self.grid_model.rule_numbers[row])

    def _bring_into_sight(self) -> None:
        """Scrolls to the current cell and the pairs on either side, which are the rule's context."""
        if (here := self.currentIndex()).isValid():
            last = self.grid_model.columnCount() - 1
            for column in (
                max(here.column() - _CONTEXT_COLUMNS, 0),
                min(here.column() + _CONTEXT_COLUMNS, last),
                here.column(),
            ):
                self.scrollTo(here.siblingAtColumn(column))

    def _share_width(self) -> None:
        """Gives the rule names the width that the pairs leave, and at least two fifths."""
        rows = map(self.grid_model.row_at, range(len(self.grid_model.rule_numbers)))
        widths = [QFontMetrics(_name_font(row)).horizontalAdvance(row.title) for row in rows]
        widest = max([self._corner.sizeHint().width(), *widths]) + _DOT_WIDTH + 12
        spare = self.width() - self.horizontalHeader().length() - self.verticalScrollBar().sizeHint().width()
        self._names.wanted_width = min(widest, max(spare, self.width() * 2 // 5), 480)
        self.updateGeometries()
        self._corner.setGeometry(0, 0, self._names.wanted_width, self.horizontalHeader().sizeHint().height())
