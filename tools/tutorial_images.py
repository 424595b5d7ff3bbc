"""Makes the screenshots of the tutorial and of the pages on forms again, by taking their journeys.

Run it from the top of the repository: `python -m tools.tutorial_images`. It needs pytest-qt, and no display.
"""

import os
import tempfile
from pathlib import Path

from PySide6.QtWidgets import QApplication, QWidget
from pytestqt.qt_compat import qt_api
from pytestqt.qtbot import QtBot

from lexide.views.tables.tables_input import SAMPLE
from tests.gui.conftest import Ide
from tests.gui.views.template_steps import TemplateJourney
from tests.gui.window.tutorial_steps import Journey, SpreadsheetJourney

IMAGES = Path("docs/images")
_WINDOW = (1280, 760)


def save(name: str, widget: QWidget) -> None:
    QApplication.processEvents()
    widget.grab().save(str(IMAGES / f"{name}.png"), quality=0)


def take_journey(kind: str, folder: str, *, pictures: bool) -> Journey:
    ide = Ide(QtBot(None), Path("~", folder))
    ide.window.resize(*_WINDOW)
    journey = Journey(ide, save) if pictures else Journey(ide)
    journey.to_the_rule(kind)
    journey.add_rule()
    return journey


def take_tutorial() -> None:
    ide = Ide(QtBot(None), Path("~", "Documents"))
    ide.window.resize(*_WINDOW)
    user = SpreadsheetJourney(ide, save)
    user.read_tables(SAMPLE.read_text(encoding="utf-8").replace(",", "\t"))
    user.check_guesses()
    user.add_word("kitap", "kitaplar", "book", "add-word")
    user.add_voicing()
    user.test_paradigm()
    user.gloss("Adamlar atla köye, kızlar trenle okula.")
    save("glossed-text", ide.window)
    ide.close()


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as home:
        os.environ |= {"HOME": home, "QT_QPA_PLATFORM": "offscreen"}
        os.environ |= {f"XDG_{name}_HOME": f"{home}/{name}" for name in ("CACHE", "CONFIG", "DATA", "STATE")}
        qt_api.set_qt_api("pyside6")
        application = QApplication([])
        take_tutorial()
        take_journey("lexc with two-level rules", "Languages", pictures=True).ide.close()
        ide = take_journey("PC-KIMMO", "Desktop", pictures=False).ide
        ide.action("Edit State Tables").trigger()
        ide.wait(lambda: ide.widget("Automaton").scene)
        ide.widget("State Tables").resize(1120, 420)
        save("state-table", ide.widget("State Tables"))
        ide.close()
        user = TemplateJourney(Ide(QtBot(None), Path("~", "Grammars")))
        user.swahili_verbs()
        user.open_slot("Tense")
        user.ide.wait(lambda: "sikisomi" in user.forms_in("Sample forms"))
        save("word-template", user.form)
        user.ide.close()
        application.quit()


if __name__ == "__main__":
    main()
