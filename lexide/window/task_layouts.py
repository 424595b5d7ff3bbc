"""The first arrangement of the panels for each task, sized for a screen of 1366x768."""

from collections.abc import Mapping
from dataclasses import dataclass

from lexide.views.common.panel import DockArea


@dataclass(frozen=True, slots=True)
class TaskLayout:
    """The panels that a task shows, as tabs by place. The others are hidden until they are asked for.

    A link between two tabs of one place moves its target, so the common links are kept apart.
    Sizes are shares of the window.
    A command that needs `main_panel` while it is hidden switches to this layout.
    """

    name: str
    purpose: str
    settings_group: str
    tabs: Mapping[DockArea, tuple[str, ...]]
    widths: Mapping[DockArea, float]
    heights: Mapping[DockArea, float]
    main_panel: str = ""
    has_wide_bottom: bool = False  # whether the bottom panels also run under those on the right


WRITE = TaskLayout(
    "Write",
    "Edit the grammar, and see its words and problems",
    "layout",
    tabs={
        DockArea.LEFT_TOP: ("Project", "Outline"),
        DockArea.RIGHT_TOP: ("Word",),
        DockArea.RIGHT_BOTTOM: ("Graph", "Paradigm", "Repairs"),
        DockArea.BOTTOM: ("Trace", "Problems", "Lexicon", "Changes", "Search", "Extract", "Build log"),
    },
    widths={DockArea.LEFT_TOP: 0.17, DockArea.RIGHT_TOP: 0.3},
    heights={DockArea.BOTTOM: 0.37, DockArea.RIGHT_TOP: 0.36, DockArea.RIGHT_BOTTOM: 0.52},
)

DEBUG = TaskLayout(
    "Debug",
    "Follow one word through the grammar",
    "layout/debug",
    tabs={
        DockArea.LEFT_TOP: ("Outline", "Project"),
        DockArea.RIGHT_TOP: ("Word",),
        DockArea.RIGHT_BOTTOM: ("Graph", "Paradigm", "Repairs"),
        DockArea.BOTTOM: ("Trace", "Problems", "Console"),
    },
    widths={DockArea.LEFT_TOP: 0.17, DockArea.RIGHT_TOP: 0.3},
    heights={DockArea.BOTTOM: 0.5, DockArea.RIGHT_TOP: 0.36, DockArea.RIGHT_BOTTOM: 0.52},
    main_panel="Trace",
)

TEST = TaskLayout(
    "Test",
    "Go through failing tests and changed words, beside their traces",
    "layout/test",
    tabs={
        DockArea.LEFT_TOP: ("Project", "Outline"),
        DockArea.RIGHT_TOP: ("Word", "Paradigm", "Graph", "Repairs"),
        DockArea.BOTTOM: ("Tests", "Changes", "Problems"),
        DockArea.BOTTOM_RIGHT: ("Trace",),
    },
    widths={DockArea.LEFT_TOP: 0.17, DockArea.RIGHT_TOP: 0.42, DockArea.BOTTOM: 0.56, DockArea.BOTTOM_RIGHT: 0.44},
    heights={DockArea.BOTTOM: 0.54},
    main_panel="Tests",
    has_wide_bottom=True,
)

TEXT = TaskLayout(
    "Text",
    "Gloss a text, and add the words that are missing",
    "layout/text",
    tabs={
        DockArea.LEFT_TOP: ("Project", "Outline"),
        DockArea.RIGHT_TOP: ("Word", "Paradigm", "Problems"),
        DockArea.BOTTOM: ("Text", "Lexicon", "Extract"),
    },
    widths={DockArea.LEFT_TOP: 0.17, DockArea.RIGHT_TOP: 0.42},
    heights={DockArea.BOTTOM: 0.58},
    main_panel="Text",
    has_wide_bottom=True,
)

LAYOUTS = (WRITE, DEBUG, TEST, TEXT)
