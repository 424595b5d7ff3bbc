"""The docked panels. `window/task_layouts.py` arranges them.

They are named and not imported, since the window shows before most of them are made.
"""

from typing import NamedTuple

from lexide.views.common.panel import DockArea


class PanelEntry(NamedTuple):
    title: str  # as its class has it
    place: DockArea  # where it opens in a task layout that does not name it
    class_name: str


PANELS = (
    PanelEntry("Project", DockArea.LEFT_TOP, "lexide.views.project.panel:ProjectPanel"),
    PanelEntry("Outline", DockArea.LEFT_BOTTOM, "lexide.views.outline.panel:OutlinePanel"),
    PanelEntry("Word", DockArea.RIGHT_TOP, "lexide.views.word.panel:WordPanel"),
    PanelEntry("Graph", DockArea.RIGHT_BOTTOM, "lexide.views.graph.panel:GraphPanel"),
    PanelEntry("Paradigm", DockArea.RIGHT_BOTTOM, "lexide.views.paradigm.panel:ParadigmPanel"),
    PanelEntry("Trace", DockArea.BOTTOM, "lexide.views.trace.panel:TracePanel"),
    PanelEntry("Tests", DockArea.BOTTOM, "lexide.views.tests.panel:TestsPanel"),
    PanelEntry("Problems", DockArea.BOTTOM, "lexide.views.problems.panel:ProblemsPanel"),
    PanelEntry("Search", DockArea.BOTTOM, "lexide.views.search.panel:SearchPanel"),
    PanelEntry("Changes", DockArea.BOTTOM, "lexide.views.changes.panel:ChangesPanel"),
    PanelEntry("Repairs", DockArea.BOTTOM, "lexide.views.repairs.panel:RepairsPanel"),
    PanelEntry("Lexicon", DockArea.BOTTOM, "lexide.views.lexicon.panel:LexiconPanel"),
    PanelEntry("Text", DockArea.BOTTOM, "lexide.views.text.panel:TextPanel"),
    PanelEntry("Extract", DockArea.BOTTOM, "lexide.views.extract.panel:ExtractPanel"),
    PanelEntry("Console", DockArea.BOTTOM, "lexide.views.console.panel:ConsolePanel"),
    PanelEntry("Build log", DockArea.BOTTOM, "lexide.views.build_log.panel:BuildLogPanel"),
)
