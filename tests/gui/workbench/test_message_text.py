"""Names in code style, and analyses with their lemmas set off."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAccessible, QFont, QTextDocumentFragment
from PySide6.QtWidgets import QLabel

from lexide.views.common.analysis_text import analysis_formats, analysis_parts
from lexide.workbench.colours import LIGHT
from lexide.workbench.labels import wrapped_label
from lexide.workbench.message_boxes import show_notice
from lexide.workbench.message_text import elided_message_layout, line_width, name_ranges, unmarked_message


@pytest.mark.parametrize(
    ("message", "names"),
    [
        ("`<n>` is not in `Root`.", ["<n>", "Root"]),
        ("“`spy+s” and “`fox” break `y:i`", ["y:i"]),
        ("`black`bird", []),
        ("`fox `dog", []),
        ("N(`fox)+PL, not `N`", ["N"]),
    ],
)
def test_a_stress_mark_is_not_taken_for_a_name(message, names):
    assert [message[start + 1 : end - 1] for start, end in name_ranges(message)] == names


def test_a_label_drops_the_backticks_and_keeps_markup_as_text(qtbot):
    message = "`<b>` & <img src=x>  stay\nas they are"
    label = wrapped_label("Notice", message)
    qtbot.addWidget(label)
    shown = QTextDocumentFragment.fromHtml(QLabel.text(label)).toPlainText()
    assert shown == "\u2066<b>\u2069 & <img src=x>  stay\nas they are"
    assert label.text() == message
    assert "span" not in QAccessible.queryAccessibleInterface(label).text(QAccessible.Text.Name)
    label.setText("<b>no names</b>")
    assert label.textFormat() == Qt.TextFormat.PlainText


def test_a_long_message_is_cut_to_its_width(qapp):
    layout = elided_message_layout("`Root` has no entry " * 9, QFont(), 200)
    assert 170 < line_width(layout) <= 200
    assert layout.text().endswith("…")
    assert "`" not in layout.text()


def test_a_menu_gets_quotation_marks():
    assert unmarked_message("Declare `+Pl` for “`fox”") == "Declare “+Pl” for “`fox”"


@pytest.mark.parametrize(
    ("analysis", "lemmas", "dimmed"),
    [
        ("PV/e+RdplW+wâpamêw+V+TA+Cnj+Err/Orth", ["wâpamêw"], ["+Err/Orth"]),
        ("Oslo+N+Prop+Sem/Plc+Sg", ["Oslo"], ["+Sem/Plc"]),
        ("eana+N+Cmp/SgNom+Cmp#doallu+v1+N", ["eana", "doallu"], ["+Cmp/SgNom", "+Cmp", "+v1"]),
        ("<perf><s_sg1>il<v><tv>+u<aux>", ["il", "u"], []),
        ("كتب<v><I>@U.x.y@", ["كتب"], ["@U.x.y@"]),
    ],
)
def test_the_parts_of_an_analysis(analysis, lemmas, dimmed):
    parts = [(part, analysis[start:end]) for part, start, end in analysis_parts(analysis)]
    assert [text for part, text in parts if part == "lemma"] == lemmas
    assert [text for part, text in parts if part == "bookkeeping"] == dimmed


def test_a_message_box_styles_names_and_is_read_out_plain(qtbot):
    box = show_notice(None, "Not Saved", "`<b>` is taken")
    (shown,) = (label for label in box.findChildren(QLabel) if label.isVisible() and label.text())
    assert "&lt;b&gt;" in QLabel.text(shown)
    assert (box.text(), box.textFormat()) == ("`<b>` is taken", Qt.TextFormat.PlainText)
    box.close()


def test_a_tag_that_is_cut_is_not_taken_for_a_lemma(qapp):
    formats = analysis_formats("cat<n><perf><pl>+u<aux>", LIGHT, "cat<n>…l>+u<aux>")
    assert [(each.start, each.length) for each in formats] == [(0, 3), (10, 1)]
