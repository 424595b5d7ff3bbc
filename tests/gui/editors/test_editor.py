import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QTextCharFormat
from PySide6.QtWidgets import QApplication

from lexide.engine.base.diagnostics import Span
from lexide.engine.frontend.language import Style
from lexide.workbench import timers
from lexide.workbench.theme import ColourScheme
from tests.gui.grammars import ANIMALS, NOUNS, PROJECT

ONLY_PANELS = ()


def editing(ide, text, name="a.lexc"):
    """An editor on a file, with no project to compile."""
    ide.write({name: text})
    ide.area.show()
    return ide.edit(name)


def coloured(editor, line):
    editor.viewport().repaint()
    block = editor.document().findBlockByNumber(line)
    units = block.text().encode("utf-16-le")
    return {
        units[2 * each.start : 2 * (each.start + each.length)].decode("utf-16-le"): each.format.foreground().color()
        for each in block.layout().formats()
    }


def underlined(editor):
    wave = QTextCharFormat.UnderlineStyle.WaveUnderline
    found = editor.extraSelections()
    return [
        (each.cursor.blockNumber() + 1, each.cursor.selectedText())
        for each in found
        if each.format.underlineStyle() == wave
    ]


def test_colours_follow_the_tokens_and_the_theme_and_are_no_edit(ide):
    editor = editing(ide, "LEXICON Root\n𐐀𐐨 # ; ! Deseret\n")
    for scheme in (ColourScheme.LIGHT, ColourScheme.DARK):
        ide.workbench.theme.set_scheme(scheme)
        ide.qtbot.wait(1)
        assert coloured(editor, 1)["! Deseret"] == ide.workbench.theme.colours.syntax[Style.COMMENT]
    assert not editor.source_document.unsaved
    assert not editor.document().isUndoAvailable()


def test_an_error_is_underlined_explained_and_followed_through_edits(ide):
    ide.open({**ANIMALS, "nouns.lexc": NOUNS.replace("dog Noun", "𞤀 Nuon")})
    editor = ide.edit("nouns.lexc")
    (problem,) = ide.engine.report.diagnostics
    ide.wait(lambda: underlined(editor) == [(5, "Nuon")])
    ide.retype("nouns.lexc", "cat", "\n\ncat")
    ide.workbench.open(problem.span)
    assert (editor.textCursor().selectedText(), editor.cursor_span().line, editor.cursor_span().column) == (
        "Nuon",
        7,
        3,
    )
    assert editor.problems_at(editor.cursorRect().center()).startswith(problem.message)
    ide.retype("nouns.lexc", "Nuon", "Noun")
    ide.settle()
    ide.wait(lambda: underlined(editor) == [])


def test_toggling_a_comment_twice_gives_the_text_back(ide):
    editor = editing(ide, "LEXICON Root\n\n  𞤀 # ;\nb # ;")
    editor.selectAll()
    ide.action("Toggle Comment").trigger()
    assert editor.source_document.text() == "! LEXICON Root\n\n!   𞤀 # ;\n! b # ;"
    ide.action("Toggle Comment").trigger()
    assert editor.source_document.text() == "LEXICON Root\n\n  𞤀 # ;\nb # ;"


def test_the_comment_character_is_the_one_that_the_file_declares(ide):
    editor = editing(ide, "COMMENT %\nALPHABET a\n", "a.rul")
    editor.go_to(Span(editor.source_document.path, 2))
    editor.toggle_comment()
    assert editor.source_document.text() == "COMMENT %\n% ALPHABET a\n"


def test_a_comment_with_an_end_stops_before_the_one_on_its_line(ide):
    text = "  <e/>\n\n<e/> <!-- why -->\n"
    editor = editing(ide, text, "a.dix")
    for expected in ("<!--   <e/> -->\n\n<!-- <e/> --> <!-- why -->\n", text):
        editor.selectAll()
        editor.toggle_comment()
        assert editor.source_document.text() == expected


def test_return_keeps_the_indent_and_tab_shifts_selected_lines(ide):
    editor = editing(ide, "  a")
    ide.qtbot.keyClick(editor, Qt.Key.Key_End)
    ide.qtbot.keyClick(editor, Qt.Key.Key_Return, Qt.KeyboardModifier.ShiftModifier)
    ide.qtbot.keyClicks(editor, "b")
    editor.selectAll()
    ide.qtbot.keyClick(editor, Qt.Key.Key_Tab)
    assert editor.source_document.text() == "\t  a\n\t  b"
    for _ in range(2):
        ide.qtbot.keyClick(editor, Qt.Key.Key_Backtab)
    assert editor.source_document.text() == "a\nb"


def test_cut_and_paste_keep_a_no_break_space(ide):
    editor = editing(ide, "a\u00a0b\nc")
    editor.selectAll()
    ide.action("Cut").trigger()
    assert (editor.source_document.text(), QApplication.clipboard().text()) == ("", "a\u00a0b\nc")
    ide.action("Paste").trigger()
    assert editor.source_document.text() == "a\u00a0b\nc"


def test_a_line_that_begins_in_arabic_is_not_mirrored(ide):
    editor = editing(ide, "كتاب Noun ;")
    editor.viewport().repaint()
    line = editor.document().firstBlock().layout().lineAt(0)
    assert line.cursorToX(2)[0] < line.cursorToX(6)[0] < line.cursorToX(11)[0]


def search(ide, text, *options, replacement=""):
    ide.action("Find and Replace").trigger()
    for option in options:
        ide.widget(option).click()
    ide.widget("Find").setText(text)
    ide.widget("Replace with").setText(replacement)


@pytest.mark.parametrize(
    ("wanted", "options", "replacement", "expected"),
    [
        ("cat", (), "x", "𞤀 x x xs x\u0301 c.t\nx"),
        ("cat", ("Match case",), "x", "𞤀 x Cat xs x\u0301 c.t\nx"),
        ("cat", ("Whole word",), "x", "𞤀 x x cats cat\u0301 c.t\nx"),
        ("c.t", (), r"\1", "𞤀 cat Cat cats cat\u0301 \\1\ncat"),
        (r"(c)(.t)$", ("Regular expression",), r"\2\t\1", "𞤀 cat Cat cats cat\u0301 .t\tc\nat\tc"),
        ("^", ("Regular expression",), "> ", "> 𞤀 cat Cat cats cat\u0301 c.t\n> cat"),
    ],
)
def test_replace_all_is_one_undo(ide, wanted, options, replacement, expected):
    text = "𞤀 cat Cat cats cat\u0301 c.t\ncat"
    editor = editing(ide, text)
    search(ide, wanted, *options, replacement=replacement)
    ide.widget("Replace All").click()
    ide.apply_any_preview()
    assert editor.source_document.text() == expected
    editor.undo()
    assert editor.source_document.text() == text


def test_replace_all_is_shown_first_and_can_be_cancelled(ide):
    text = "cat\n\n\n\n\ncat"
    editor = editing(ide, text)
    search(ide, "cat", replacement="dog")
    ide.widget("Replace All").click()
    assert ide.answer_preview("Cancel").count("dog") == 2
    assert editor.source_document.text() == text


def test_find_steps_through_the_matches_and_goes_round(ide):
    editor = editing(ide, "𞤀 ab\nab\nx ab")
    search(ide, "ab", replacement="abab")
    ide.wait(lambda: ide.widget("Matches").text() == "1 of 3")
    places = []
    for action in ("Find Next", "Find Next", "Find Next", "Find Previous"):
        ide.action(action).trigger()
        places.append((editor.cursor_span().line, editor.textCursor().selectedText()))
    assert places == [(2, "ab"), (3, "ab"), (1, "ab"), (3, "ab")]
    ide.widget("Replace").click()
    assert editor.source_document.text() == "𞤀 ab\nab\nx abab"
    ide.wait(lambda: ide.widget("Matches").text() == "1 of 4")


def test_a_faulty_expression_is_explained_and_replaces_nothing(ide):
    editor = editing(ide, "(a")
    search(ide, "(a", "Regular expression")
    ide.widget("Replace All").click()
    assert "parenthesis" in ide.widget("Matches").text()
    assert editor.source_document.text() == "(a"


def test_a_split_shows_one_text_twice(ide):
    left = editing(ide, "a")
    ide.action("Split Side by Side").trigger()
    right = ide.editor
    ide.qtbot.keyClicks(right, "b")
    assert right is not left
    assert left.toPlainText() == "ba"
    editing(ide, PROJECT, "b.toml")
    ide.action("Unsplit").trigger()
    assert not ide.area.is_split
    assert [page.source_document.text() for page in ide.area.pages()] == ["ba", PROJECT]


def test_zoom_changes_the_users_font(ide):
    editor = editing(ide, "a")
    before = editor.font().pointSize()
    ide.action("Zoom In").trigger()
    assert editor.document().defaultFont().pointSize() == ide.workbench.theme.font.pointSize() == before + 1


def test_a_long_replace_all_is_gathered_between_frames_and_given_up_at_an_edit(ide, monkeypatch):
    monkeypatch.setattr(timers, "SLICE_SECONDS", 0)
    editor, offered = editing(ide, "𞤀 cat cat\n" * 500), []
    ide.area.find_bar.replace_all_requested.connect(offered.append)
    search(ide, "cat", replacement="dog")
    ide.widget("Replace All").click()
    assert not offered
    editor.insertPlainText("x")
    text = editor.source_document.text()
    ide.widget("Replace All").click()
    ide.answer_preview()
    ide.wait(lambda: editor.source_document.text() == text.replace("cat", "dog"))
    assert len(offered) == 1
