"""A diagram beside a form, drawn as the Graph panel draws it."""

from functools import partial

from lexide.engine.drawing.diagram import Diagram
from lexide.engine.drawing.figure import figure_of, sketch_of
from lexide.engine.drawing.geometry import Layout, Sketch
from lexide.views.graph.canvas import Canvas
from lexide.views.graph.painting import Painter
from lexide.window.workbench import Workbench

_LAYOUT_SECONDS = 3.0
_JOB_SECONDS = 15.0


class Automaton(Canvas):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(Painter(workbench.theme.font.family(), workbench.theme.colours))
        self.setAccessibleName("Automaton")
        self._workbench = workbench
        self._diagram: Diagram | None = None
        workbench.theme.changed.connect(self._recolour)

    def draw(self, diagram: Diagram | None) -> None:
        worker = self._workbench.job_worker("graph")
        if diagram is None:
            worker.cancel_channel("table")
            self.scene = None
            self.update()
        elif diagram != self._diagram:
            sketch = sketch_of(diagram, self.painter.measure)
            job = "lexide.engine.drawing.layout:lay_out"
            worker.run(
                job, sketch, _LAYOUT_SECONDS, channel="table", with_progress=True, time_limit=_JOB_SECONDS
            ).then(partial(self._show, diagram, sketch))
        self._diagram = diagram

    def _show(self, diagram: Diagram, sketch: Sketch, layout: Layout) -> None:
        figure = figure_of(diagram, sketch, layout, self.painter.measure)
        self.show_figure(figure, diagram.focus, same_subject=False)

    def _recolour(self) -> None:
        theme = self._workbench.theme
        self.painter = Painter(theme.font.family(), theme.colours)
        self.update()
