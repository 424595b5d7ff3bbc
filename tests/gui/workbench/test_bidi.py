"""Right-to-left words keep their places in sentences and rows, and their marks are only drawn."""

import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtGui import QAccessible, QFont, QKeySequence, QTextCharFormat, QTextDocument, QTextLayout
from PySide6.QtWidgets import QApplication, QLabel, QTreeWidgetItem

from lexide.workbench.bidi import isolated, isolated_with_formats
from lexide.workbench.item_views import tree_widget
from lexide.workbench.labels import plain_label, wrapped_label
from lexide.workbench.message_text import formatted_message
from lexide.workbench.qt_text import format_range

SENTENCE = "“كتب” → “درس”, “علم”: 2 forms."


def drawn_order(text, *words):
    """The words from left to right, as Qt lays the text out when it chooses the direction itself."""
    layout = QTextLayout(text, QFont())
    layout.beginLayout()
    line = layout.createLine()
    layout.endLayout()
    return sorted(words, key=lambda word: line.cursorToX(text.index(word) + 1)[0])


def in_label(make):
    return lambda text: QLabel.text(make("Name", text))


def in_row(text):
    tree = tree_widget("Rows")
    QTreeWidgetItem(tree, [text])
    return tree.itemDelegate().displayText(tree.model().index(0, 0).data(), QLocale())


@pytest.mark.parametrize(
    "draw", [in_label(plain_label), in_label(wrapped_label), in_row, lambda text: formatted_message(text)[0]]
)
def test_a_sentence_keeps_its_order(qapp, draw):
    words = ["كتب", "درس", "علم", "forms"]
    assert drawn_order(SENTENCE, *words) != words
    assert drawn_order(draw(SENTENCE), *words) == words


@pytest.mark.parametrize("between", [" ", "^", "-", "+"])
def test_the_parts_of_one_form_still_run_from_right_to_left(qapp, between):
    assert drawn_order(isolated(f"gives “كتاب{between}هما”"), "gives", "كتاب", "هما") == ["gives", "هما", "كتاب"]


def test_copied_and_accessible_text_have_no_marks(qtbot):
    label = wrapped_label("Verdict", SENTENCE)
    qtbot.addWidget(label)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    label.setSelection(0, len(QLabel.text(label)))
    qtbot.keySequence(label, QKeySequence(QKeySequence.StandardKey.Copy))
    assert QApplication.clipboard().text() == label.text() == SENTENCE
    assert "\u2067" not in QAccessible.queryAccessibleInterface(label).text(QAccessible.Text.Name)


def test_a_format_stays_on_its_letters():
    text, (first, second) = isolated_with_formats(
        "𞤀𞤁, שלום+N", [format_range(start, end, QTextCharFormat()) for start, end in ((6, 10), (11, 12))]
    )
    units = text.encode("utf-16-le")
    letters = [units[2 * each.start : 2 * (each.start + each.length)].decode("utf-16-le") for each in (first, second)]
    assert letters == ["שלום", "N"]


def test_a_selectable_label_that_begins_with_such_a_word_runs_from_left_to_right(qtbot):
    label = wrapped_label("Verdict", SENTENCE)
    qtbot.addWidget(label)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    label.grab()
    assert label.findChild(QTextDocument).firstBlock().textDirection() is Qt.LayoutDirection.LeftToRight
