"""A diagram beside a form, drawn as the Graph panel draws it."""

from functools import partial

from lexide.editors.workbench import Workbench
from lexide.engine.services.graphs.diagram import Diagram
from lexide.engine.services.graphs.figure import build_figure, build_layout_graph
from lexide.engine.services.graphs.geometry import GraphLayout, LayoutGraph
from lexide.engine.services.graphs.graphviz_layout import lay_out_graph
from lexide.engine.worker.calls import PROGRESS
from lexide.views.graph.canvas import GraphCanvas
from lexide.views.graph.figure_painter import FigurePainter
from lexide.workbench.worker_connection import Channel

_LAYOUT_SECONDS = 3.0
_CHANNEL = Channel("table", time_limit=15.0)


class AutomatonView(GraphCanvas):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(FigurePainter(workbench.theme.font.family(), workbench.theme.colours))
        self.setAccessibleName("Automaton")
        self._workbench = workbench
        self._diagram: Diagram | None = None
        workbench.theme.changed.connect(self._recolour)

    def draw(self, diagram: Diagram | None) -> None:
        worker = self._workbench.job_worker("graph")
        if diagram is None:
            worker.cancel(_CHANNEL.name)
            self.scene = None
            self.update()
        elif diagram != self._diagram:
            graph = build_layout_graph(diagram, self.painter.measure)
            request = worker.call(_CHANNEL, lay_out_graph, graph, _LAYOUT_SECONDS, PROGRESS)
            request.then(partial(self._show, diagram, graph))
        self._diagram = diagram

    def _show(self, diagram: Diagram, graph: LayoutGraph, layout: GraphLayout) -> None:
        figure = build_figure(diagram, graph, layout, self.painter.measure)
        self.show_figure(figure, diagram.focus, same_subject=False, whole=True)

    def _recolour(self) -> None:
        theme = self._workbench.theme
        self.painter = FigurePainter(theme.font.family(), theme.colours)
        self.update()
