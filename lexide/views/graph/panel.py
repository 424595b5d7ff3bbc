"""The Graph panel: any rule, lexicon, step or definition, drawn."""

import re
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QDockWidget, QFileDialog, QMenu

from lexide.editors.workbench import MenuName, Workbench
from lexide.engine.frontend.output_files import ProtectedFiles, write_output
from lexide.engine.services.authoring.lexicon.continuations import add_continuation
from lexide.engine.services.graphs import catalog
from lexide.engine.services.graphs.diagram import (
    Diagram,
    DiagramEdge,
    DiagramNode,
    DiagramOptions,
    DiagramSubject,
    TracedWord,
)
from lexide.engine.services.graphs.figure import build_figure, build_layout_graph
from lexide.engine.services.graphs.geometry import GraphLayout, LayoutGraph
from lexide.engine.services.graphs.graphviz_layout import lay_out_graph
from lexide.engine.services.graphs.highlight import GraphHighlight, SubjectKind
from lexide.engine.services.graphs.service import build_diagram
from lexide.engine.services.trace.rule_switches import NONE_DISABLED, DisabledRules
from lexide.engine.services.trace.tracer import TraceRequest
from lexide.engine.worker.calls import PROGRESS
from lexide.engine.worker.messages import Priority, WorkerFailure
from lexide.views.common.banners import RulesOffBanner
from lexide.views.common.panel import Panel
from lexide.views.graph import export
from lexide.views.graph.canvas import ZOOM_STEP, GraphCanvas
from lexide.views.graph.continuation_drag import can_link_from, link_between
from lexide.views.graph.cursor_follower import GraphCursorFollower
from lexide.views.graph.figure_painter import FigurePainter
from lexide.views.graph.options import GraphOptions
from lexide.views.graph.subject_picker import GraphSubjectPicker
from lexide.views.lexicon.form_base import LexiconEditRunner
from lexide.views.lexicon.sublexicon_form import ContinuationForm, SublexiconForm
from lexide.workbench.labels import ElidedLabel, placeholder_label
from lexide.workbench.layouts import column_layout, control_row
from lexide.workbench.popup_menus import point_below, popup_menu
from lexide.workbench.timers import single_shot_timer
from lexide.workbench.widgets import connect_all, show_view_or_notice, tool_button
from lexide.workbench.worker_connection import Channel

_LAYOUT_SECONDS = 3.0  # the time limit that the layout is given
_LAYOUT_JOB_SECONDS = 15.0  # after this, its worker is replaced
_BUSY_MILLISECONDS = 300  # before the panel says that it is working
_CHANNEL = "graph"
_NO_GRAMMAR = "Rules, sublexicons and networks are drawn here once the grammar has compiled."
_NOTHING = "There is nothing to draw yet. Lexicons and rules appear here once the project has some."


class GraphPanel(Panel):
    """Its `present` takes a `GraphHighlight`, or a `TraceRequest` whose causes the Trace panel is showing."""

    title = "Graph"
    help_topic = "graphs.md"

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self.diagram: Diagram | None = None
        self._subject: DiagramSubject | None = None
        self._view = DiagramOptions()
        self._history: list[tuple[DiagramSubject, DiagramOptions]] = []
        self._highlight: GraphHighlight | None = None  # a highlight whose subject is still to be found
        self._explained: TraceRequest | None = None
        self._shown_with = NONE_DISABLED
        self._revealing = False  # whether to scroll to the focus of the next diagram
        self._layout_worker = workbench.job_worker(_CHANNEL)
        self._last_layout: tuple[LayoutGraph, GraphLayout] | None = None
        self._options = GraphOptions(workbench.settings, self)
        self._follower = GraphCursorFollower(workbench, self._options, self)
        connect_all(self.invalidate, self._options.changed, self._follower.moved)
        self._busy_timer = single_shot_timer(self, lambda: self._status.setText("Drawing…"), _BUSY_MILLISECONDS)
        self._edit_runner = LexiconEditRunner(workbench, moves_cursor=False)
        self._build()
        connect_all(self._follow_query, workbench.query_changed, workbench.switches.changed)
        self.clear()

    def _build(self) -> None:
        icon = self.theme.icon
        self.canvas = GraphCanvas(self._painter())
        self.canvas.expand_requested.connect(self._expand)
        self.canvas.open_requested.connect(self._open)
        self.canvas.menu_requested.connect(self._show_menu)
        self.canvas.link_requested.connect(self._link)
        self._picker = GraphSubjectPicker(icon("chevron-down"))
        self._picker.chosen.connect(self._go_to)
        self._picker.chosen.connect(lambda: self.canvas.setFocus())
        self._back = tool_button(icon("arrow-left"), "Back to the last drawing", self._go_back)
        self._export = self.workbench.add_action(MenuName.EXPORT, "Export Graph…", self._ask_for_file)
        following = self._options.follow_cursor_action
        follow = tool_button(icon("link-variant"), "Follow the editor's cursor", following.toggle, checkable=True)
        follow.setChecked(following.isChecked())
        following.toggled.connect(follow.setChecked)
        fit = tool_button(icon("fit-to-screen-outline"), "Fit the whole graph", self.canvas.fit)
        enlarge = tool_button(icon("arrow-expand"), "Enlarge the graph, or put it back", self._toggle_floating)
        more = tool_button(icon("dots-vertical"), "Graph options", lambda: self._show_menu(None, point_below(more)))
        buttons = follow, fit, enlarge, more
        controls = control_row("Graph controls", self._back, self._picker, *buttons, stretching=self._picker)
        self._notice = placeholder_label("Graph notice")
        self._status = ElidedLabel("Graph status", tone="muted")
        self._status.setContentsMargins(8, 2, 8, 2)
        banner = RulesOffBanner("Rules off for the graph", self.workbench)
        body = self.canvas, self._notice
        column_layout(self, controls, banner, *body, self._status, stretching=body)
        self.setFocusProxy(self._picker)

    def clear(self) -> None:
        self._layout_worker.cancel(_CHANNEL)
        self._subject, self._view, self._history, self._highlight = None, DiagramOptions(), [], None
        self._follower.clear()
        self._back.setEnabled(False)
        self._picker.subjects = ()
        self._picker.set_current(None)
        self._show_notice(_NO_GRAMMAR)

    def restyle(self) -> None:
        self.canvas.painter = self._painter()
        self.canvas.update()
        self.invalidate()

    def present(self, subject: object) -> None:
        if isinstance(subject, GraphHighlight):
            self._highlight = subject
            self._follower.ignore_next_move(subject.cursor_span)
            self.invalidate()
        elif isinstance(subject, TraceRequest) and subject != self._explained:
            self._explained = subject
            self.invalidate()

    def refresh(self) -> None:
        if self.engine.good_report is None:
            self._show_notice(_NO_GRAMMAR)
            return
        self._busy_timer.start()
        if self._notice.text() == _NO_GRAMMAR:
            self._notice.clear()
        request = self.engine.call(_CHANNEL, catalog.subject_choices, self._highlight, self._follower.cursor)
        request.then(partial(self._choose, self._highlight), self._fail)

    def export_to(self, path: Path, file_format: str) -> None:
        if self.diagram and self.canvas.scene:
            data = export.render_figure(self.diagram, self.canvas.scene.figure, self.theme.font.family(), file_format)

            def write(protected: ProtectedFiles) -> None:
                write_output(path, data, protected)
                self.workbench.show_message(f"The graph is saved as {path}.")

            self.workbench.write_file(path, write)

    def _toggle_floating(self) -> None:
        if isinstance(dock := self.parentWidget(), QDockWidget):
            area = self.window().geometry()
            dock.setFloating(not dock.isFloating())
            if dock.isFloating():
                dock.setGeometry(area.adjusted(area.width() // 4, area.height() // 8, 0, -area.height() // 8))
            dock.raise_()
            self.canvas.camera.moved_by_user = False

    def _painter(self) -> FigurePainter:
        return FigurePainter(self.theme.font.family(), self.theme.colours)

    def _choose(self, highlight: GraphHighlight | None, choices: catalog.SubjectChoices) -> None:
        self._picker.subjects = choices.subjects
        followed = self._follower.subject_to_follow(choices.at_cursor)
        if choices.highlighted:
            self._set_subject(choices.highlighted)
            self._view, self._revealing = replace(self._view, highlight=highlight), True
        elif subject := followed or (None if self._subject else next(iter(choices.subjects), None)):
            self._set_subject(subject)
        if self._highlight is highlight:
            self._highlight = None
        if self._subject is None:
            self._show_notice(_NOTHING)
            return
        off = self.workbench.switched_off_for_query
        view = replace(self._view, node_limit=self._options.size, default_arcs=self._options.default_arcs)
        view = replace(view, word=self._word(), off=off)
        self._layout_worker.cancel(_CHANNEL)
        request = self.engine.call(Channel(_CHANNEL, Priority.URGENT), build_diagram, PROGRESS, self._subject, view)
        request.then(partial(self._lay_out, off), self._fail)

    def _word(self) -> TracedWord | None:
        query, asked = self.workbench.query, self._explained
        is_explained = asked is not None and (asked.mode, asked.text) == (query.mode, query.text)
        result = query.form, query.gloss, query.derivation_index
        word = TracedWord(query.text, query.mode, *result, is_explained, query.target)
        return word if query.text else None

    def _lay_out(self, off: DisabledRules, diagram: Diagram | None) -> None:
        if diagram is None:
            self._show_notice("This is no longer in the grammar. Choose something else to draw.")
            return
        graph = build_layout_graph(diagram, self.canvas.painter.measure)
        if self._last_layout and self._last_layout[0] == graph:
            self._show(off, diagram, *self._last_layout)
            return
        channel = Channel(_CHANNEL, time_limit=_LAYOUT_JOB_SECONDS)
        request = self._layout_worker.call(channel, lay_out_graph, graph, _LAYOUT_SECONDS, PROGRESS)
        request.then(partial(self._show, off, diagram, graph), self._fail)

    def _show(self, off: DisabledRules, diagram: Diagram, graph: LayoutGraph, layout: GraphLayout) -> None:
        same = self.diagram is not None and self.diagram.subject == diagram.subject
        self._set_diagram(diagram)
        self._last_layout, self._shown_with = (graph, layout), off
        figure = build_figure(diagram, graph, layout, self.canvas.painter.measure)
        is_rule = diagram.subject.kind not in (SubjectKind.LEXICON, SubjectKind.SUBLEXICON)
        self.canvas.show_figure(figure, diagram.focus, same_subject=same, whole=is_rule)
        if self._revealing:
            self._revealing = False
            self.canvas.ensure_visible(diagram.focus)
        hint = "Click a +number for more." if any(node.hidden_arcs for node in diagram.nodes) else ""
        self._status.setText(" ".join(filter(None, [layout.note, *diagram.notes, hint])))

    def _fail(self, failure: WorkerFailure) -> None:
        self._show_notice(failure.message)

    def _show_notice(self, text: str) -> None:
        self._set_diagram(None)
        self._notice.setText(text)
        self._status.setText("")

    def _set_diagram(self, diagram: Diagram | None) -> None:
        self.diagram = diagram
        self._busy_timer.stop()
        show_view_or_notice(diagram is not None, self.canvas, self._notice)
        self._export.setEnabled(diagram is not None)

    def _set_subject(self, subject: DiagramSubject) -> None:
        if subject != self._subject:
            if self._subject:
                self._history.append((self._subject, replace(self._view, highlight=None)))
            self._subject, self._view = subject, DiagramOptions()
        self._back.setEnabled(bool(self._history))
        self._picker.set_current(subject)

    def _go_to(self, subject: DiagramSubject) -> None:
        self._follower.stay()
        self._set_subject(subject)
        self.invalidate()

    def _go_back(self) -> None:
        self._subject, self._view = self._history.pop()
        self._go_to(self._subject)

    def _follow_query(self) -> None:
        self._view = replace(self._view, highlight=None)
        self.invalidate()

    def _expand(self, node: DiagramNode | None) -> None:
        self._follower.stay()
        if node and node.hidden_arcs:
            self._view = replace(self._view, expanded=(*self._view.expanded, node.key))
            self.invalidate()

    def _start_from(self, key: str | None) -> None:
        self._follower.stay()
        self._view = DiagramOptions(centre=key)
        self.canvas.camera.moved_by_user = False
        self.invalidate()

    def _open(self, part: DiagramNode | DiagramEdge | None) -> None:
        if part and part.span:
            self._follower.ignore_next_move(part.span)
            self.workbench.open(part.span)

    def _link(self, source: DiagramNode, target: DiagramNode) -> None:
        self._edit_runner.write(add_continuation, link_between(source, target))

    def _add_editing_actions(self, menu: QMenu, part: DiagramNode | DiagramEdge | None) -> None:
        start = link_between(part) if isinstance(part, DiagramNode) and can_link_from(part) else None
        if start:
            menu.addAction("Add Continuation…", lambda: ContinuationForm(self.workbench, self, start).show())
        if self.diagram and any(map(can_link_from, self.diagram.nodes)):
            source = start.source if start and not start.from_class else ""
            menu.addAction("Add Sublexicon…", lambda: SublexiconForm(self.workbench, self, source).show())

    def _show_menu(self, part: DiagramNode | DiagramEdge | None, point: QPoint) -> None:
        menu = popup_menu(self, "Graph menu")
        if part and part.span:
            menu.addAction("Open Source", partial(self._open, part))
        if isinstance(part, DiagramNode):
            if part.hidden_arcs:
                menu.addAction("Show More Arcs", partial(self._expand, part))
            if part.subject and part.subject != self._subject:
                menu.addAction("Draw This Sublexicon", partial(self._go_to, part.subject))
            menu.addAction("Start from Here", partial(self._start_from, part.key))
        self._add_editing_actions(menu, part)
        menu.addSeparator()
        menu.addAction("Zoom In\t+", partial(self.canvas.camera.zoom, ZOOM_STEP))
        menu.addAction("Zoom Out\t−", partial(self.canvas.camera.zoom, 1 / ZOOM_STEP))
        menu.addAction("Fit\t0", self.canvas.fit)
        menu.addAction("Reset the Drawing", partial(self._start_from, None))
        menu.addSeparator()
        self._options.add_to(menu)
        menu.addSeparator()
        menu.addAction(self._export)
        menu.popup(point)

    def _ask_for_file(self) -> None:
        if self.diagram is None or self.engine.project_report is None:
            return
        if not self.workbench.switches.confirm_recording(self, "Export Graph", self._shown_with):
            return
        stem = re.sub(r"\W+", "-", self.diagram.subject.title).strip("-")[:60] or "graph"
        filters = {f"{each.upper()} (*.{each})": each for each in export.FORMATS}
        dialog = QFileDialog(self, "Export Graph", str(self.engine.project_report.folder / stem), ";;".join(filters))
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(export.FORMATS[0])
        dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(filters[chosen]))
        dialog.fileSelected.connect(
            lambda name: self.export_to(Path(name), export.format_of(Path(name)) or dialog.defaultSuffix())
        )
        dialog.open()
