"""What must be whole and in sight on a screen of 1366x768."""

import pytest
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QComboBox, QLabel

from lexide.engine.services.graphs.highlight import GraphHighlight, SubjectKind
from tests.gui.grammars import ANIMALS, PROJECT

RULES = {
    **ANIMALS,
    "lexide.toml": PROJECT + '\n[[stage]]\ntool = "twolc"\nfiles = ["rules.twolc"]\n',
    "rules.twolc": 'Alphabet a b c d g o s t s:z ;\nRules\n"Voicing"\ns:z <=> b a c a d o g b o c o d _ ;\n',
}


@pytest.fixture
def ide(ide):
    ide.window.resize(1366, 700)
    ide.settle()
    return ide


def test_the_start_page_does_not_scroll(ide):
    ide.wait(lambda: ide.widget("Start page").verticalScrollBar().maximum() == 0)
    assert not ide.widget("Turkish").visibleRegion().isEmpty()


def test_a_long_rule_is_drawn_whole(ide):
    ide.open(RULES)
    panel = ide.panel("Graph")
    ide.workbench.send_to_panel("Graph", GraphHighlight(SubjectKind.RULE, "Voicing"))
    ide.wait(lambda: panel.diagram and panel.diagram.subject.kind is SubjectKind.RULE)
    ide.settle()
    assert panel.canvas.camera.scale < 0.7
    assert all(map(panel.canvas.camera.visible_rect().contains, panel.canvas.scene.boxes.values()))


def test_rules_are_listed_in_words(ide):
    ide.open(RULES)
    ide.action("Spelling Rules in Order").trigger()
    rules = ide.widget("Rules in order")
    ide.wait(lambda: rules.topLevelItemCount() and "“s” becomes “z” after" in rules.topLevelItem(0).text(2))


def test_a_long_context_is_in_sight(ide):
    ide.open(RULES)
    ide.action("Add Spelling Rule").trigger()
    ide.settle()
    field, context = ide.widget("After"), "Vowel Consonant* Boundary Consonant, # Consonant Vowel"
    field.setText(context)
    ide.wait(lambda: field.width() > field.fontMetrics().horizontalAdvance(context) + 16)


def test_the_headings_of_a_class_are_whole(ide):
    ide.open(ANIMALS)
    ide.action("Inflection Classes").trigger()
    ide.settle()
    ide.widget("Columns").setText("Nominative Accusative Genitive Dative Locative Ablative Instrumental")
    header = ide.widget("Endings").horizontalHeader()
    assert header.count() == 7
    ide.wait(lambda: header.sectionSize(6) > header.fontMetrics().horizontalAdvance("Instrumental") + 12)


def test_analyse_has_one_spelling(ide):
    ide.open(ANIMALS)
    for title in ide.window.docks.panels:
        ide.panel(title)
    texts = [each.text() for kind in (QAction, QLabel) for each in ide.window.findChildren(kind)]
    texts += [box.itemText(at) for box in ide.window.findChildren(QComboBox) for at in range(box.count())]
    assert "Analyse" in texts
    assert [text for text in texts if "analyz" in text.lower()] == []
