"""The card that says what is under the mouse: a problem with its fixes, a name, a character."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtGui import QCursor
from PySide6.QtWidgets import QLabel, QWidget

from lexide.editors.bidi_layout import with_direction_marks
from lexide.editors.code_editor import CodeEditor
from lexide.editors.editor_area import EditorArea
from lexide.editors.quick_fixes import apply_fix, fix_label, fixes_at
from lexide.editors.workbench import Workbench
from lexide.engine.base.diagnostics import Span, problem_topic
from lexide.engine.frontend.editing.names import HoverText
from lexide.engine.services.navigation.characters import INVISIBLE, cluster_at, code_point_names
from lexide.engine.services.navigation.hover import Hover, describe_definition, hover_at
from lexide.engine.worker.calls import PROGRESS
from lexide.window.navigation.overlays import Overlay
from lexide.workbench.labels import plain_label, wrapped_label
from lexide.workbench.layouts import vbox
from lexide.workbench.popup_menus import escape_mnemonics
from lexide.workbench.timers import repeating_timer
from lexide.workbench.widgets import push_button

_MAX_WIDTH = 560
_MAX_SAMPLE_CHARACTERS = 900
_MAX_FIXES = 4
_WATCH_MILLISECONDS = 200
_REACH = 14  # pixels that the mouse may stray from the character, or from the card
_CHANNEL = "hover"


class HoverCard(Overlay):
    def __init__(self, workbench: Workbench, area: EditorArea) -> None:
        super().__init__("Hover card", area.window())
        self._workbench = workbench
        self._area = area
        self._anchor: tuple[CodeEditor, QRect] | None = None
        self._layout = vbox(owner=self, margins=(10, 7, 10, 8), spacing=4)
        self._mouse_timer = repeating_timer(self, self._follow_mouse, _WATCH_MILLISECONDS)
        area.for_every_editor(self._connect_editor)
        for signal in (area.cursor_moved, area.focus_moved, workbench.documents.state_changed):
            signal.connect(self.dismiss)

    def explain_cursor(self) -> None:
        if editor := self._area.editor:
            here = editor.cursor_span()
            last = max(1, len(editor.buffer.lines[here.line - 1]))
            rect = editor.rect_of(editor.textCursor())
            self._explain(editor, rect, Span(here.path, here.line, min(here.column, last)), asked=True)

    def dismiss(self) -> None:
        if self._anchor:
            self._anchor = None
            self._mouse_timer.stop()
            self._workbench.engine.cancel(_CHANNEL)
            self.hide()

    def _connect_editor(self, editor: CodeEditor) -> None:
        editor.tooltip_requested.connect(partial(self._explain_point, editor))
        editor.key_handled.connect(self.dismiss)
        editor.verticalScrollBar().valueChanged.connect(self.dismiss)

    def _explain_point(self, editor: CodeEditor, point: QPoint) -> None:
        if self._anchor is None or self._anchor[0] is not editor or not self._anchor[1].contains(point):
            rect = editor.rect_of(editor.cursor_at(point))
            rect.setRect(point.x() - 4, rect.top(), 8, rect.height())
            self._explain(editor, rect, editor.character_at(point), asked=False)
            self._mouse_timer.start()

    def _explain(self, editor: CodeEditor, rect: QRect, at: Span | None, *, asked: bool) -> None:
        self.dismiss()
        self._anchor = anchor = editor, rect
        while item := self._layout.takeAt(0):
            if old := item.widget():
                old.setParent(None)
                old.deleteLater()
        if problems := editor.problems_at(rect.center()):
            self._add_text("Problem", problems)
            for fix in fixes_at(editor, editor.cursor_at(rect.center()))[:_MAX_FIXES]:
                self._add_button(fix_label(fix), "lightbulb-outline", partial(apply_fix, self._workbench, fix))
            for found in editor.diagnostics_at(editor.cursor_at(rect.center()))[:1]:
                explain = partial(self._workbench.show_help, problem_topic(found.code))
                self._add_button("What does this mean?", "help-circle-outline", explain)
        if at:
            line = editor.buffer.from_qt_text(editor.buffer.lines[at.line - 1])
            cluster = cluster_at(line, at.column - 1)
            if cluster and (asked or not cluster.isascii() or INVISIBLE.match(cluster)):
                self._add_text("Code points", "\n".join(code_point_names(cluster))).setProperty("tone", "muted")
            if editor.source_document.token_cache.language.has_names and not self._workbench.edit_applier.busy:
                self._workbench.index_worker().call(_CHANNEL, hover_at, at).then(partial(self._add_name, anchor))
        self._show_card()

    def _add_name(self, anchor: object, hover: Hover | None) -> None:
        if anchor is not self._anchor or hover is None:
            return
        self._add_text("Name", hover.title).setProperty("heading", True)
        if place := hover.definition:
            where = f"{self._workbench.display_path(place.path)}, line {place.line}"
            self._add_text("Defined at", where).setProperty("tone", "muted")
            if self._workbench.engine.good_report and not hover.name.kind.shared:
                request = self._workbench.engine.call(_CHANNEL, describe_definition, PROGRESS, hover.name.text, place)
                request.then(partial(self._add_description, anchor), lambda _: None)
        self._add_description(anchor, hover.description)

    def _add_description(self, anchor: object, description: HoverText | None) -> None:
        if anchor is not self._anchor or description is None:
            return
        if description.facts:
            self._add_text("Facts", "\n".join(description.facts))
        if samples := "\n".join(filter(None, description.samples)):
            label = plain_label("Samples", with_direction_marks(samples[:_MAX_SAMPLE_CHARACTERS]))
            label.setWordWrap(True)
            self._layout.addWidget(label)
            label.setFont(self._workbench.theme.font)
        self._show_card()

    def _add_text(self, name: str, text: str) -> QLabel:
        label = wrapped_label(name, text)
        self._layout.addWidget(label)
        return label

    def _add_button(self, text: str, icon: str, action: Callable[[], object]) -> None:
        button = push_button(escape_mnemonics(text), self.dismiss)
        button.clicked.connect(lambda: action())
        button.setIcon(self._workbench.theme.icon(icon, "accent"))
        button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._layout.addWidget(button, alignment=Qt.AlignmentFlag.AlignLeft)

    def _show_card(self) -> None:
        parts = self.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly)
        if self._anchor and parts:
            for part in parts:
                part.show()
            margins = self._layout.contentsMargins()
            width = min(max(map(_natural_width, parts)) + margins.left() + margins.right() + 6, _MAX_WIDTH)
            self._layout.invalidate()
            self.setFixedSize(width, self._layout.totalHeightForWidth(width))
            self.show_beside(self._anchor[0].viewport(), self._anchor[1].translated(-_REACH, 0))

    def _follow_mouse(self) -> None:
        if self._anchor:
            editor, rect = self._anchor
            near_text = rect.adjusted(-_REACH, -2, _REACH, 4).contains(editor.viewport().mapFromGlobal(QCursor.pos()))
            near_card = self.rect().adjusted(-_REACH, -4, _REACH, 4).contains(self.mapFromGlobal(QCursor.pos()))
            if not near_text and not (near_card and self.isVisible()):
                self.dismiss()


def _natural_width(widget: QWidget) -> int:
    if isinstance(widget, QLabel):
        return max(map(widget.fontMetrics().horizontalAdvance, widget.text().split("\n")))
    return widget.sizeHint().width()
