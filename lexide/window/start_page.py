"""What the window shows while no project is open."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QLabel, QLayout, QPushButton, QScrollArea, QVBoxLayout, QWidget

from lexide.editors.workbench import Workbench
from lexide.window.examples import examples, user_examples_folder
from lexide.window.manual.commands import TUTORIAL
from lexide.window.project_commands import ProjectCommands
from lexide.workbench.labels import ElidedLabel, heading_label, plain_label, wrapped_label
from lexide.workbench.layouts import hbox, vbox
from lexide.workbench.theme import application_icon
from lexide.workbench.widgets import abbreviate_home, primary_button, push_button

_RECENT_SHOWN = 6
_NO_RECENT = "Start a grammar, or open a folder of grammar files. Recent ones will be listed here."
_FROM_PARADIGMS = "Lexide drafts a grammar from your spreadsheet of word forms."
_TAGLINE = "Write a finite-state morphology, and see why each word is there or missing."


class _Card(QPushButton):
    """A button with a title and, under it, a second label."""

    def __init__(self, title: str, detail: QLabel, icon: QIcon, slot: Callable[[], object]) -> None:
        super().__init__()
        self.setAccessibleName(title)
        self.setAccessibleDescription(detail.text())
        self.setProperty("card", True)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setIcon(icon)
        self.setIconSize(QSize(22, 22))
        heading = ElidedLabel(f"{title} title", title)
        heading.setProperty("heading", True)
        heading.setToolTip("")
        self._lines = vbox(heading, detail, owner=self, margins=(48, 9, 12, 9), spacing=2)
        self.clicked.connect(lambda: slot())
        self.setSizePolicy(detail.sizePolicy())

    def sizeHint(self) -> QSize:
        return self._lines.sizeHint()

    def minimumSizeHint(self) -> QSize:
        return self._lines.minimumSize()


class StartPage(QScrollArea):
    def __init__(self, workbench: Workbench, projects: ProjectCommands) -> None:
        super().__init__(widgetResizable=True)
        self._workbench, self._projects = workbench, projects
        self.setAccessibleName("Start page")

    def refresh(self) -> None:
        """Fills the page. Call it before showing it."""
        content = QWidget(accessibleName="Ways to start", maximumWidth=1240)
        grid = QGridLayout(content)
        grid.setHorizontalSpacing(40)
        grid.setVerticalSpacing(28)
        grid.addLayout(self._heading(), 0, 0, 1, 2)
        grid.addLayout(self._own_projects(), 1, 0)
        grid.addLayout(self._examples(), 1, 1)
        grid.setColumnStretch(0, 1)
        grid.setColumnStretch(1, 2)
        page = QWidget(accessibleName="Welcome")
        page.setProperty("panel", True)
        middle = QHBoxLayout()
        middle.addStretch(1)
        middle.addWidget(content, 100)
        middle.addStretch(1)
        outer = QVBoxLayout(page)
        outer.addStretch(2)
        outer.addLayout(middle)
        outer.addStretch(3)
        if old := self.takeWidget():
            old.deleteLater()
        self.setWidget(page)

    def _heading(self) -> QLayout:
        logo = plain_label("Lexide icon")
        logo.setPixmap(application_icon().pixmap(QSize(60, 60), self.devicePixelRatioF()))
        title = plain_label("Title", "Lexide")
        title.setProperty("masthead", True)
        words = vbox(title, wrapped_label("Tagline", _TAGLINE, "muted"), spacing=0)
        tutorial = push_button("Follow the Tutorial", partial(self._workbench.show_help, TUTORIAL))
        tutorial.setIcon(self._workbench.theme.icon("school-outline", "accent"))
        manual = push_button("Manual", partial(self._workbench.show_help, ""))
        return hbox(logo, words, hbox(tutorial, manual, spacing=8), stretching=words, spacing=16)

    def _own_projects(self) -> QLayout:
        new = primary_button("New Project…", self._projects.create, is_default=False)
        folder = push_button("Open Project Folder…", self._projects.choose_folder)
        buttons = hbox(new, folder, push_button("Open File…", self._projects.choose_files), None, spacing=8)
        about = wrapped_label("Description", _FROM_PARADIGMS, "muted")
        table = self._workbench.theme.icon("table-edit", "accent")
        learn = _Card("New Project from Paradigms", about, table, self._projects.create_from_paradigms)
        cards: list[QWidget] = []
        for path in self._workbench.settings.recent_projects()[:_RECENT_SHOWN]:
            icon = self._workbench.theme.icon("folder-outline" if path.is_dir() else "file-document-outline")
            location = ElidedLabel("Location", abbreviate_home(path.parent), "muted")
            cards.append(_Card(path.name, location, icon, partial(self._projects.open, path)))
        recent = cards or [wrapped_label("No recent projects", _NO_RECENT, "muted")]
        return _section("Your grammars", buttons, learn, *recent)

    def _examples(self) -> QLayout:
        icon, cards = self._workbench.theme.icon("book-open-page-variant-outline", "accent"), QGridLayout()
        for number, example in enumerate(examples()):
            description = wrapped_label("Description", example.description, "muted")
            card = _Card(example.name, description, icon, partial(self._projects.open_example, example))
            cards.addWidget(card, *divmod(number, 2))
        text = f"An example opens as your own copy, in {abbreviate_home(user_examples_folder())}."
        return _section("Examples", cards, wrapped_label("Where examples go", text, "muted"))


def _section(title: str, *items: QWidget | QLayout) -> QLayout:
    return vbox(heading_label(title), *items, None, spacing=8)
