"""The look of the window: colours, icons and the font for the user's text, all changeable live."""

from dataclasses import fields
from enum import StrEnum
from functools import cache
from pathlib import Path
from string import Template
from typing import Literal, get_args

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QFont, QFontDatabase, QIcon, QPalette
from PySide6.QtWidgets import QApplication

from lexide.workbench.colours import DARK, LIGHT, Colours
from lexide.workbench.icon_font import font_icon
from lexide.workbench.settings import UserSettings

Tone = Literal["text", "muted", "accent", "on_accent", "error", "warning", "success"]

RESOURCES = Path(__file__).parent.with_name("resources")

_FAMILIES = ("Noto Sans Mono", "Cascadia Mono", "Menlo", "Consolas", "DejaVu Sans Mono")
_DEFAULT_POINTS = 10
_MIN_POINTS, _MAX_POINTS = 6, 48


class ColourScheme(StrEnum):
    SYSTEM = "system"
    LIGHT = "light"
    DARK = "dark"


class Theme(QObject):
    """Ordinary widgets follow the theme by themselves. Whatever paints with `colours` repaints on `changed`.

    A label or button is styled by a property, set before it is shown: `label.setProperty("tone", "muted")`
    (any `Tone`), `label.setProperty("banner", "warning")` (or `error`, `success`, `accent`),
    `label.setProperty("heading", True)`, `button.setProperty("primary", True)`.
    """

    changed = Signal()
    font_changed = Signal()

    def __init__(self, settings: UserSettings, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._settings = settings
        self._icon_colours = {tone: QColor() for tone in get_args(Tone)}  # shared with the icons, which follow them
        self._icons: dict[tuple[str, Tone], QIcon] = {}
        stored = settings.get("theme", "")
        self.scheme = next((scheme for scheme in ColourScheme if scheme == stored), ColourScheme.SYSTEM)
        self.colours: Colours = LIGHT
        self.font = QFont(settings.get("font/family", "") or code_family())
        """The font for text in the user's language: sources, words, symbols."""
        self.font.setPointSize(_clamp_points(settings.get("font/points", _DEFAULT_POINTS)))
        if QApplication.style().name() != "fusion":
            QApplication.setStyle("fusion")
        QApplication.styleHints().colorSchemeChanged.connect(self._apply)
        self._apply()

    def icon(self, name: str, tone: Tone = "muted") -> QIcon:
        """Returns a Material Design icon, such as `play` or `file-outline`. Its colour follows the theme."""
        if (name, tone) not in self._icons:
            self._icons[name, tone] = font_icon(name, self._icon_colours[tone])
        return self._icons[name, tone]

    def set_scheme(self, scheme: ColourScheme) -> None:
        self.scheme = scheme
        self._settings.set("theme", scheme.value)
        self._apply()

    def set_font(self, family: str, points: int) -> None:
        self.font = QFont(family, _clamp_points(points))
        self._settings.set("font/family", family)
        self._settings.set("font/points", self.font.pointSize())
        self.font_changed.emit()

    def zoom(self, steps: int) -> None:
        self.set_font(self.font.family(), self.font.pointSize() + steps)

    def reset_zoom(self) -> None:
        self.set_font(self.font.family(), _DEFAULT_POINTS)

    def style_sheet(self) -> str:
        values = {field.name: getattr(self.colours, field.name) for field in fields(Colours)}
        names = {purpose: value.name() for purpose, value in values.items() if isinstance(value, QColor)}
        template = Template((RESOURCES / "window.qss").read_text(encoding="utf-8"))
        return template.substitute(names, icons=(RESOURCES / "icons").as_posix())

    def _apply(self) -> None:
        system_is_dark = QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        dark = system_is_dark if self.scheme is ColourScheme.SYSTEM else self.scheme is ColourScheme.DARK
        self.colours = DARK if dark else LIGHT
        for tone, colour in self._icon_colours.items():
            colour.setRgba(getattr(self.colours, tone).rgba())
        QApplication.setPalette(_palette(self.colours))
        self.changed.emit()


def application_icon() -> QIcon:
    return QIcon(str(RESOURCES / "icons" / "lexide.svg"))


def _clamp_points(points: int) -> int:
    return max(_MIN_POINTS, min(points, _MAX_POINTS))


@cache
def code_family() -> str:
    """Returns the best fixed-width font that the system has."""
    fallback = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont).family()
    return next(filter(QFontDatabase.hasFamily, _FAMILIES), fallback)


def _palette(colours: Colours) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(colours.window, colours.window)
    texts = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText, role.HighlightedText)
    for roles, colour in (
        (texts, colours.text),
        ((role.Base, role.ToolTipBase), colours.base),
        ((role.AlternateBase,), colours.raised),
        ((role.Highlight,), colours.accent_fill),
        ((role.Accent, role.Link, role.LinkVisited), colours.accent),
        ((role.PlaceholderText,), colours.muted),
        ((role.Mid, role.Dark), colours.border),
    ):
        for each in roles:
            palette.setColor(each, colour)
    faded = QColor(colours.muted)
    faded.setAlpha(150)
    for each in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, each, faded)
    return palette
