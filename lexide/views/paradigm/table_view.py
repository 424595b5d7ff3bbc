"""The view of a paradigm's tables."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QModelIndex, QPoint, QRect, QSize, Qt, Signal
from PySide6.QtGui import QFontMetrics, QKeyEvent, QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication, QHeaderView, QLineEdit, QStyle, QStyleOptionViewItem, QTableView, QWidget

from lexide.engine.services.paradigms.grid import GridBox, GridRole
from lexide.engine.services.paradigms.model import LemmaParadigm, ParadigmCell
from lexide.views.paradigm.sticky_headings import form_area, visible_headings
from lexide.views.paradigm.table_model import ParadigmTableModel
from lexide.workbench.bidi import isolated
from lexide.workbench.cell_delegate import CellDelegate
from lexide.workbench.item_views import Index
from lexide.workbench.theme import Theme
from lexide.workbench.timers import single_shot_timer
from lexide.workbench.widgets import ENTER_KEYS

_PAD_X, _PAD_Y = 6, 2
_MIN_WIDTH, _MAX_WIDTH = 24, 420
_EDITOR_WIDTH = 180
_TITLE_SPACE = 8
_MEASURED_PER_COLUMN = 8


class ParadigmTableView(QTableView):
    """Headings are cells with spans, since each table of a paradigm has its own."""

    opened = Signal(ParadigmCell)
    copy_requested = Signal()
    table_entered = Signal(int)

    def __init__(self, theme: Theme) -> None:
        super().__init__(showGrid=False)
        self.setAccessibleName("Paradigm table")
        self.setMinimumSize(80, 40)
        self._theme = theme
        # Opening a cell can move the panels about, which must not happen under a double click.
        self._click_timer = single_shot_timer(self, self._open_current, QApplication.doubleClickInterval())
        self.table_model = ParadigmTableModel(theme)
        self.setModel(self.table_model)
        self._delegate = _Delegate(self.table_model, theme, self)
        self.setItemDelegate(self._delegate)
        self.setTabKeyNavigation(False)
        self.setSelectionMode(QTableView.SelectionMode.ContiguousSelection)
        triggers = QTableView.EditTrigger
        self.setEditTriggers(triggers.DoubleClicked | triggers.EditKeyPressed)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setVerticalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        for header, name in ((self.horizontalHeader(), "columns"), (self.verticalHeader(), "rows")):
            header.setAccessibleName(f"Paradigm {name}")
            header.setMinimumSectionSize(1)
            header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
            header.hide()
        self.clicked.connect(lambda: self._click_timer.start())
        self.doubleClicked.connect(self._click_timer.stop)
        self.table_model.dataChanged.connect(self.resize_to_contents)

    def show_paradigm(self, paradigm: LemmaParadigm | None, keeps_position: bool = False) -> None:
        current = self.currentIndex().row(), self.currentIndex().column()
        bars = self.horizontalScrollBar(), self.verticalScrollBar()
        scrolled = [bar.value() if keeps_position else 0 for bar in bars]
        editor, edited = self.indexWidget(self.currentIndex()), self.table_model.cell_at(self.currentIndex())
        typed = editor.text() if isinstance(editor, QLineEdit) and editor.isModified() else None
        self.clearSpans()
        self.table_model.show_paradigm(paradigm)
        for box in self.table_model.boxes.values():
            if box.height > 1 or box.width > 1:
                self.setSpan(box.row, box.column, box.height, box.width)
        self.resize_to_contents()
        if keeps_position:
            self.setCurrentIndex(self.table_model.index(*current))
        self.updateGeometries()
        for bar, value in zip(bars, scrolled, strict=True):
            bar.setValue(value)
        if edited and typed is not None:
            self._reopen_cell(edited, typed)

    def _reopen_cell(self, cell: ParadigmCell, typed: str) -> None:
        """Puts back a correction that was being typed when the table was filled anew."""
        boxes = self.table_model.boxes.values()
        if box := next((each for each in boxes if each.cell and each.cell.text == cell.text), None):
            self.setCurrentIndex(index := self.table_model.index(box.row, box.column))
            self.edit(index)
            if isinstance(editor := self.indexWidget(index), QLineEdit):
                editor.selectAll()
                editor.insert(typed)

    def resize_to_contents(self) -> None:
        """Sizes rows and columns. Only the longest texts of a column are measured."""
        line = max(QFontMetrics(self._theme.font).height(), self.fontMetrics().height())
        heights = [line + 2 * _PAD_Y] * self.table_model.rowCount()
        texts: dict[tuple[int, int], list[tuple[str, GridBox]]] = {}
        for box in self.table_model.boxes.values():
            lines = self.table_model.lines_in(box)
            space = 2 * _PAD_Y + (_TITLE_SPACE if box.role is GridRole.TITLE and box.row > 0 else 0)
            heights[box.row] = max(heights[box.row], len(lines) * line + space)
            if box.role is not GridRole.TITLE:
                texts.setdefault((box.width, box.column), []).extend((text, box) for text in lines)
        widths = [_MIN_WIDTH] * self.table_model.columnCount()
        for (span, column), candidates in sorted(texts.items()):
            longest = sorted(candidates, key=lambda pair: -len(pair[0]))[:_MEASURED_PER_COLUMN]
            needed = max(QFontMetrics(self.table_model.font_of(box)).horizontalAdvance(text) for text, box in longest)
            shortfall = min(needed + 2 * _PAD_X + 2, _MAX_WIDTH) - sum(widths[column : column + span])
            widths[column + span - 1] += max(0, shortfall)
        for row, height in enumerate(heights):
            self.setRowHeight(row, height)
        for column, width in enumerate(widths):
            self.setColumnWidth(column, width)

    def selected_rows(self) -> Sequence[Sequence[str]]:
        indexes = self.selectedIndexes()
        rows, columns = sorted({at.row() for at in indexes}), sorted({at.column() for at in indexes})
        begun = [column for column in columns if any((row, column) in self.table_model.boxes for row in rows)]
        found = [[self.table_model.boxes.get((row, column)) for column in begun or columns] for row in rows]
        return [[each.text if each else "" for each in row] for row in found]

    def event(self, event: QEvent) -> bool:
        """F2 edits a cell here, although in the window it is the shortcut for renaming."""
        is_override = event.type() == QEvent.Type.ShortcutOverride
        if is_override and isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_F2:
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in ENTER_KEYS:
            self._open_current()
        elif event.matches(QKeySequence.StandardKey.Copy):
            self.copy_requested.emit()
        else:
            super().keyPressEvent(event)

    def currentChanged(self, current: Index, previous: Index) -> None:
        super().currentChanged(current, previous)
        self._click_timer.stop()
        if current.isValid():
            self.table_entered.emit(self.table_model.section_at(current))

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        super().scrollContentsBy(dx, dy)
        self.viewport().update()

    def scrollTo(self, index: Index, hint: QTableView.ScrollHint = QTableView.ScrollHint.EnsureVisible) -> None:
        """Scrolls on until a form is out from under the headings."""
        super().scrollTo(index, hint)
        if self.table_model.cell_at(index):
            rect = self.visualRect(index)
            area = form_area(self, self.table_model.sections[self.table_model.section_at(index)])
            across, down = self.horizontalScrollBar(), self.verticalScrollBar()
            across.setValue(across.value() - max(0, area.left() - rect.left()))
            down.setValue(down.value() - max(0, area.top() - rect.top()))

    def indexAt(self, point: QPoint) -> QModelIndex:
        box = next((box for box, rect in reversed(self._headings()) if rect.contains(point)), None)
        return self.table_model.index(box.row, box.column) if box else super().indexAt(point)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self.viewport()) as painter:
            for box, rect in self._headings():
                index = self.table_model.index(box.row, box.column)
                is_current = self.hasFocus() and index == self.currentIndex()
                self._delegate.draw(painter, box, rect, self.selectionModel().isSelected(index), is_current)

    def _headings(self) -> list[tuple[GridBox, QRect]]:
        return [heading for section in self.table_model.sections for heading in visible_headings(self, section)]

    def _open_current(self) -> None:
        self._click_timer.stop()
        cell = self.table_model.cell_at(self.currentIndex())
        if cell and self.state() is not QTableView.State.EditingState:
            self.opened.emit(cell)


class _Delegate(CellDelegate):
    def __init__(self, model: ParadigmTableModel, theme: Theme, view: QTableView) -> None:
        super().__init__(view)
        self._model, self._theme = model, theme

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        """Paints forms only. The view paints the headings over them."""
        if (box := self._model.box_at(index)) and box.cell:
            is_selected = bool(option.state & QStyle.StateFlag.State_Selected)
            self.draw(painter, box, option.rect, is_selected, bool(option.state & QStyle.StateFlag.State_HasFocus))

    def updateEditorGeometry(self, editor: QWidget, option: QStyleOptionViewItem, index: Index) -> None:
        """Makes the editor wide enough for a second form."""
        editor.setFont(self._theme.font)
        size = option.rect.size().expandedTo(QSize(_EDITOR_WIDTH, editor.sizeHint().height()))
        editor.setGeometry(QRect(option.rect.topLeft(), size))

    def draw(self, painter: QPainter, box: GridBox, rect: QRect, is_selected: bool, is_current: bool) -> None:
        colours = self._theme.colours
        colour, fill = self._model.colours_of(box)
        painter.save()
        painter.fillRect(rect, colours.accent_fill if is_selected else fill)
        if box.role is not GridRole.TITLE:
            painter.setPen(colours.border)
            painter.drawRect(rect.adjusted(-1, -1, -1, -1))
        if is_current:
            painter.setPen(colours.accent)
            painter.drawRect(rect.adjusted(0, 0, -2, -2))
        painter.setPen(colour)
        painter.setFont(self._model.font_of(box))
        room = rect.adjusted(_PAD_X, _PAD_Y, -_PAD_X, -_PAD_Y)
        metrics = painter.fontMetrics()
        lines = self._model.lines_in(box)
        text = "\n".join(
            metrics.elidedText(isolated(line), Qt.TextElideMode.ElideRight, room.width()) for line in lines
        )
        at_foot = box.role in (GridRole.TITLE, GridRole.CORNER)
        painter.drawText(room, Qt.AlignmentFlag.AlignBottom if at_foot else Qt.AlignmentFlag.AlignTop, text)
        painter.restore()
