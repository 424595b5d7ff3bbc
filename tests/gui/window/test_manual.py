import importlib
import pkgutil

import pytest
from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QTextCursor
from PySide6.QtWidgets import QApplication, QDialog, QLineEdit, QListWidget, QMessageBox

import lexide.views
from lexide.engine.project import front_ends
from lexide.engine.project.warning_codes import WARNINGS
from lexide.engine.services.learning.table_reader import read_paradigms, read_tables, tables_in_text
from lexide.views.common.panel import Panel
from lexide.views.tables.tables_input import SAMPLE
from lexide.window.manual.pages import Manual, manual
from lexide.workbench.theme import ColourScheme
from tests.gui.grammars import ANIMALS
from tests.support import write_files


def exists(topic):
    name, _, anchor = topic.partition("#")
    page = manual().page(name)
    return page is not None and (not anchor or anchor in page.anchors)


def descendants(base):
    return {each for child in base.__subclasses__() for each in (child, *descendants(child))}


def press_f1(ide, widget):
    widget.window().activateWindow()
    widget.setFocus()
    ide.wait(lambda: QApplication.focusWidget() is widget)
    ide.qtbot.keyClick(widget, Qt.Key.Key_F1)
    return ide.window.help.viewer.browser


def test_every_panel_dialog_and_format_has_a_page_that_exists(ide):
    for module in pkgutil.walk_packages(lexide.views.__path__, "lexide.views."):
        importlib.import_module(module.name)
    classes = [each for each in descendants(Panel) | descendants(QDialog) if each.__module__.startswith("lexide")]
    classes = [each for each in classes if not issubclass(each, QMessageBox)]  # F1 goes to what it is shown over
    leaves = [each for each in classes if not any(other is not each and issubclass(other, each) for other in classes)]
    topics = {each.__name__: getattr(each, "help_topic", "") for each in leaves}
    topics |= {language.kind: language.help_topic for language in front_ends.languages().values()}
    assert len(topics) > 50
    assert {name: topic for name, topic in topics.items() if not exists(topic)} == {}


def test_the_contents_lead_to_every_page():
    topics = [topic for _, links in manual().contents() for _, topic in links]
    assert all(map(exists, topics)) and len(topics) == len(set(topics))
    assert {page.name for page in manual().users_pages} - set(topics) == set()


def test_every_warning_has_its_own_place_in_the_manual():
    given = WARNINGS - {"flag-in-rule"}  # released project files may still switch it off
    assert [code for code in sorted(given) if "#" not in manual().topic_of_problem(code)] == []


def test_f1_opens_the_page_of_the_panel_the_format_or_the_form(ide):
    ide.open(ANIMALS)
    assert press_f1(ide, ide.widget("Word")).topic == ide.panel("Word").help_topic
    browser = press_f1(ide, ide.edit("nouns.lexc"))
    assert (browser.topic, "LEXICON" in browser.toPlainText()) == ("lexc.md", True)
    ide.action("Allowed Files").trigger()
    dialog = next(each for each in ide.window.findChildren(QDialog) if each.isVisible())
    dialog.activateWindow()
    ide.wait(lambda: QApplication.focusWidget() is not None and QApplication.focusWidget().window() is dialog)
    assert press_f1(ide, QApplication.focusWidget()).topic == dialog.help_topic
    dialog.close()
    ide.window.close()
    assert not browser.isVisible()


def test_a_warning_links_to_its_explanation_which_is_marked_and_in_view(ide):
    ide.open({**ANIMALS, "nouns.lexc": "LEXICON Root\ncat Nuon ;\ndog # ;\n"})
    ide.panel("Problems")
    problems = ide.widget("Problems")
    ide.wait(lambda: problems.topLevelItemCount())
    problems.itemClicked.emit(problems.topLevelItem(0), 2)
    browser = ide.window.help.viewer.browser
    marked = [QTextCursor(selection.cursor) for selection in browser.extraSelections()]
    assert "undefined-continuation" in marked[0].selectedText() and len(marked) > 2
    ide.wait(lambda: browser.viewport().rect().intersects(browser.cursorRect(marked[0])))


def test_the_start_page_leads_to_the_tutorial_whose_links_and_history_work(ide):
    ide.widget("Follow the Tutorial").click()
    browser = ide.window.help.viewer.browser
    assert browser.topic == "tutorial.md"
    browser.anchorClicked.emit(QUrl("development/README.md"))
    browser.anchorClicked.emit(QUrl("../limits.md"))
    ide.workbench.theme.set_scheme(ColourScheme.DARK)
    assert "memory_megabytes" in browser.toPlainText()
    browser.backward()
    browser.backward()
    assert (browser.topic, "Tutorial" in browser.toPlainText()) == ("tutorial.md", True)


def test_the_table_of_the_tutorial_can_be_copied_into_the_form(ide):
    ide.widget("Follow the Tutorial").click()
    browser = ide.window.help.viewer.browser
    selection, last = browser.document().find("lemma"), browser.document().find("clock")
    table = selection.currentTable()
    selection.setPosition(selection.selectionStart())
    end = table.cellAt(table.cellAt(last).row(), table.columns() - 1).lastPosition()
    selection.setPosition(end, QTextCursor.MoveMode.KeepAnchor)
    browser.setTextCursor(selection)
    browser.copy()
    assert read_paradigms(tables_in_text(QApplication.clipboard().text())).cells == read_tables([SAMPLE]).cells
    browser.selectAll()
    browser.copy()
    assert QApplication.clipboard().text().startswith("Tutorial: from")


def test_a_search_opens_the_section_with_its_words_marked(ide):
    ide.action("Search the Manual").trigger()
    viewer = ide.window.help.viewer
    search, hits = viewer.findChild(QLineEdit), viewer.findChild(QListWidget)
    search.setText("known failures")
    search.returnPressed.emit()
    assert viewer.browser.topic.endswith("#known-failures")
    assert {each.cursor.selectedText().lower() for each in viewer.browser.extraSelections()} == {"known", "failure"}
    search.setText("qqq (")
    assert hits.count() == 0


PAGES = {
    "a.md": "# Rules\n\nSee <b>.\n\n## Vowel harmony\n\nBack vowels.\n\n## Other\n\nHarmony is analysed with `.o.`.\n",
    "b.md": "# Words\n\nA vowel.\n",
}


@pytest.mark.parametrize(
    ("query", "topics"),
    [
        ("harmony", ["a.md#vowel-harmony", "a.md#other"]),
        ("VOWELS back", ["a.md#vowel-harmony"]),
        ("analyzed", ["a.md#other"]),
        (".o.", ["a.md#other"]),
        ("<b>", ["a.md#rules"]),
        ("owel", []),
        (" ", []),
    ],
)
def test_search(tmp_path, query, topics):
    assert [hit.section.topic for hit in Manual(write_files(tmp_path, PAGES)).search(query)] == topics
