"""The docked panels. `window/task_layouts.py` arranges them."""

from lexide.views.build_log.panel import BuildLogPanel
from lexide.views.changes.panel import ChangesPanel
from lexide.views.common.panel import Panel
from lexide.views.console.panel import ConsolePanel
from lexide.views.extract.panel import ExtractPanel
from lexide.views.graph.panel import GraphPanel
from lexide.views.lexicon.panel import LexiconPanel
from lexide.views.outline.panel import OutlinePanel
from lexide.views.paradigm.panel import ParadigmPanel
from lexide.views.problems.panel import ProblemsPanel
from lexide.views.project.panel import ProjectPanel
from lexide.views.repairs.panel import RepairsPanel
from lexide.views.search.panel import SearchPanel
from lexide.views.tests.panel import TestsPanel
from lexide.views.text.panel import TextPanel
from lexide.views.trace.panel import TracePanel
from lexide.views.word.panel import WordPanel

PANELS: tuple[type[Panel], ...] = (
    # Left
    ProjectPanel,
    OutlinePanel,
    # Right
    WordPanel,
    GraphPanel,
    ParadigmPanel,
    # Bottom
    TracePanel,
    TestsPanel,
    ProblemsPanel,
    SearchPanel,
    ChangesPanel,
    RepairsPanel,
    LexiconPanel,
    TextPanel,
    ExtractPanel,
    ConsolePanel,
    BuildLogPanel,
)
