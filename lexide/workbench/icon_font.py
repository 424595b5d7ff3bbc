"""Material Design icons, drawn from the font that comes with qtawesome.

qtawesome itself is not imported. It would load QtPy, OpenGL and eleven more fonts, a sixth of the window's start-up.
"""

import functools
import json
from importlib.util import find_spec
from pathlib import Path

import shiboken6
from PySide6.QtCore import QPoint, QRect, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QIcon, QIconEngine, QPainter, QPixmap

_FONT_NAME = "materialdesignicons6-webfont"
_GLYPH_SHARE = 0.875  # of the icon's height
_DISABLED = QColor(128, 128, 128, 110)
_clones: list[QIconEngine] = []


def font_icon(name: str, colour: QColor) -> QIcon:
    """The icon keeps `colour` itself, and so follows any change to it."""
    family, code_points = _font()
    return QIcon(_GlyphEngine(family, chr(int(code_points[name], 16)), colour))


@functools.cache
def _font() -> tuple[str, dict[str, str]]:
    """Loads the font. Returns its family, and each icon's code point in hexadecimal."""
    package = find_spec("qtawesome")
    assert package and package.origin
    folder = Path(package.origin).with_name("fonts")
    number = QFontDatabase.addApplicationFont(str(max(folder.glob(f"{_FONT_NAME}*.ttf"))))
    code_points = json.loads(max(folder.glob(f"{_FONT_NAME}*.json")).read_bytes())
    return "".join(QFontDatabase.applicationFontFamilies(number)[:1]), code_points


class _GlyphEngine(QIconEngine):
    def __init__(self, family: str, glyph: str, colour: QColor) -> None:
        super().__init__()
        self._family, self._glyph, self._colour = family, glyph, colour

    def clone(self) -> QIconEngine:
        """PySide does not hand the copy over to Qt, so it is kept here until Qt has deleted it."""
        _clones[:] = [*filter(shiboken6.isValid, _clones), _GlyphEngine(self._family, self._glyph, self._colour)]
        return _clones[-1]

    def paint(self, painter: QPainter, rect: QRect, mode: QIcon.Mode, state: QIcon.State) -> None:
        font = QFont(self._family)
        font.setPixelSize(max(1, round(_GLYPH_SHARE * rect.height())))
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        painter.save()
        painter.setFont(font)
        painter.setPen(_DISABLED if mode is QIcon.Mode.Disabled else self._colour)
        painter.drawText(rect, Qt.AlignmentFlag.AlignCenter, self._glyph)
        painter.restore()

    def pixmap(self, size: QSize, mode: QIcon.Mode, state: QIcon.State) -> QPixmap:
        pixmap = QPixmap(size)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            self.paint(painter, QRect(QPoint(), size), mode, state)
        return pixmap
