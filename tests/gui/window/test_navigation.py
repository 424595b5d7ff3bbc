from collections import Counter
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QApplication, QLabel, QMenu, QPushButton, QTabBar

from lexide.editors import folds
from lexide.engine.base.diagnostics import Span, warning
from lexide.engine.base.edits import EditSet, TextEdit, edits_between
from lexide.views.graph.panel import GraphPanel
from lexide.views.problems.panel import ProblemsPanel
from lexide.views.search.panel import SearchPanel
from lexide.views.word.panel import WordPanel
from lexide.window.main_window import MainWindow
from lexide.workbench import timers
from tests.gui.conftest import entries_of
from tests.gui.views import row_trees

ONLY_PANELS = (ProblemsPanel, SearchPanel)

ROOT = "Multichar_Symbols +Sg +Pl %^E\nLEXICON Root\n𞤀x Noun ;\ndog Noun ;\n"
ENDINGS = "LEXICON Noun\n+Sg:0 # ;\n+Pl:%^Es # ;\n\n! Nothing more\nLEXICON Other\n# ;\n"
SCRIPT = "define Vowel [a | o] ;\nregex %^E -> 0 || Vowel _ ;\n"
FILES = {
    "lexide.toml": 'format = 1\n[[stage]]\ntool = "lexc"\nfiles = ["root.lexc", "endings.lexc"]\n'
    '[[stage]]\ntool = "xfst"\nfiles = ["rules.xfst"]\n',
    "root.lexc": ROOT,
    "endings.lexc": ENDINGS,
    "rules.xfst": SCRIPT,
}
LEFT = Qt.MouseButton.LeftButton


def go(ide, name, line, column):
    ide.workbench.open(Span(ide.folder / name, line, column))
    ide.wait(lambda: not ide.editor.source_document.buffer.busy)
    return ide.editor


def place(ide):
    return ide.editor.cursor_span().path.name, ide.editor.cursor_span().line


def text_of(ide, name):
    return ide.workbench.documents.open(ide.folder / name).text()


def point_of(editor, line, column):
    at = editor.source_document.buffer.position(line - 1, column - 1)
    return editor.rect_of(editor.source_document.buffer.cursor(at, at)).center()


def command(ide, text):
    ide.action(text).trigger()
    ide.settle()


def loose_file(ide, text):
    ide.write({"a.lexc": text})
    ide.area.show()
    editor = ide.edit("a.lexc")
    editor.viewport().repaint()
    return editor


def test_going_to_a_definition_back_and_to_the_usages(ide):
    ide.open(FILES)
    editor = go(ide, "root.lexc", 1, 1)
    ide.qtbot.mouseClick(editor.viewport(), LEFT, Qt.KeyboardModifier.ControlModifier, point_of(editor, 3, 5))
    ide.wait(lambda: place(ide) == ("endings.lexc", 1))
    command(ide, "Back")
    assert place(ide) == ("root.lexc", 3)
    command(ide, "Forward")
    command(ide, "Find Usages")
    assert ide.widget("Search summary").text() == "The sublexicon `Noun`: 3 places in 2 files"
    row_trees.click(ide, ide.widget("Search results"), "dog Noun ;")
    assert (place(ide), ide.editor.textCursor().selectedText()) == (("root.lexc", 4), "Noun")


def test_a_rename_is_previewed_checked_and_one_undo(ide):
    ide.open(FILES)
    go(ide, "rules.xfst", 2, 8)
    command(ide, "Rename")
    ide.widget("New name").setText("+Pl")
    ide.wait(lambda: "already a symbol" in ide.widget("Rename verdict").text())
    ide.widget("New name").setText("{E}")
    ide.wait(lambda: ide.widget("Rename verdict").text() == "This changes 3 places in 3 files.")
    assert "+ regex %{E%} -> 0 || Vowel _ ;" in ide.widget("Rename preview").toPlainText()
    ide.qtbot.keyClick(ide.widget("New name"), Qt.Key.Key_Return)
    ide.settle()
    renamed = text_of(ide, "endings.lexc")
    assert (renamed, ide.engine.report.ok) == (ENDINGS.replace("%^E", "{E}"), True)
    assert (ide.folder / "endings.lexc").read_text() == ENDINGS
    ide.qtbot.keySequence(ide.editor, QKeySequence(QKeySequence.StandardKey.Undo))
    ide.settle()
    assert not any(document.unsaved for document in ide.workbench.documents)
    ide.editor.redo()
    ide.settle()
    assert text_of(ide, "endings.lexc") == renamed
    ide.retype("endings.lexc", "Other", "Else")
    ide.edit("root.lexc").undo()
    ide.settle()
    assert (text_of(ide, "rules.xfst"), "{E}" in text_of(ide, "endings.lexc")) == (SCRIPT, True)
    assert "endings.lexc" in ide.widget("Message").text()


def test_edits_for_an_older_text_change_nothing(ide):
    ide.open(FILES)
    edits = (
        TextEdit(ide.folder / "rules.xfst", 1, 8, "Vowel", "V"),
        TextEdit(ide.folder / "root.lexc", 4, 1, "dog", "cat"),
    )
    ide.retype("root.lexc", "dog", "hog")
    assert not ide.workbench.apply_edits(EditSet("Change", edits))
    assert "root.lexc changed in the meantime" in ide.widget("Message").text()
    assert [document.path.name for document in ide.workbench.documents] == ["root.lexc"]


def test_edits_to_many_long_files_go_in_between_frames(ide, monkeypatch):
    before, names = "𞤀 a\ufeff\n" * 300, [f"{number}.txt" for number in range(6)]
    after = before.replace("a", "\u2029b")
    ide.write(dict.fromkeys(names, before))
    monkeypatch.setattr(timers, "SLICE_SECONDS", 0)
    edits = tuple(edit for name in names for edit in edits_between(ide.folder / name, before, after))
    assert ide.workbench.apply_edits(EditSet("Change", edits))
    assert ide.workbench.edit_applier.busy
    ide.settle()
    assert [text_of(ide, name) for name in names] == [after] * 6
    assert ide.workbench.undo_edits()
    ide.settle()
    assert [text_of(ide, name) for name in names] == [before] * 6


def test_typing_over_a_long_selection_is_one_undo(ide):
    text = "a𞤀\n" * 20_000
    editor = loose_file(ide, text)
    editor.selectAll()
    ide.qtbot.keyClick(editor, "b")
    assert (editor.source_document.text(), editor.cursor_span().column) == ("b", 2)
    editor.undo()
    assert (editor.source_document.text(), editor.source_document.unsaved) == (text, False)


def test_completion_comes_by_itself_and_leaves_enter_alone(ide):
    ide.open(FILES)
    editor, popup = go(ide, "root.lexc", 5, 1), ide.widget("Completion popup")
    ide.qtbot.keyClicks(editor, "cat+P")
    ide.wait(popup.isVisible)
    ide.qtbot.keyClick(editor, Qt.Key.Key_Tab)
    ide.qtbot.keyClicks(editor, " No")
    ide.wait(popup.isVisible)
    ide.qtbot.keyClick(editor, Qt.Key.Key_Return)
    assert not popup.isVisible()
    ide.qtbot.keyClicks(editor, "a Ot")
    command(ide, "Complete")
    ide.qtbot.keyClick(editor, Qt.Key.Key_Return)
    assert editor.source_document.text() == ROOT + "cat+Pl No\na Other"


def card(ide):
    return [label.text() for label in ide.widget("Hover card").findChildren(QLabel)]


def test_the_card_tells_of_a_definition_and_of_a_letter(ide):
    ide.open(FILES)
    go(ide, "rules.xfst", 2, 20)
    command(ide, "What Is This?")
    assert {"Definition Vowel", "2 states, 2 arcs. Among its strings:", "a,  o"} <= set(card(ide))
    editor = go(ide, "root.lexc", 1, 1)
    editor.tooltip_requested.emit((point_of(editor, 3, 1) + point_of(editor, 3, 2)) / 2)
    assert card(ide) == ["U+1E900 ADLAM CAPITAL LETTER ALIF"]


def report_problems(ide, diagnostics):
    ide.engine.report = replace(ide.engine.report, diagnostics=tuple(diagnostics))
    ide.engine.reported.emit(ide.engine.report)


def fixable(path, line, old, new, certain=True):
    fix = EditSet("Put <b> & right", (TextEdit(path, line, 1, old, new),), certain)
    return warning("odd", Span(path, line, 1, len(old)), "This is odd.").with_fixes(fix)


def click_fix(ide, row):
    tree = ide.panel("Problems").focusProxy()
    box = tree.visualRect(tree.model().index(row, 3))
    ide.qtbot.mouseClick(tree.viewport(), LEFT, pos=box.center())


@pytest.mark.parametrize("way", ["key", "card", "panel"])
def test_a_fix_is_one_click_away(ide, way):
    ide.open(FILES)
    editor = go(ide, "root.lexc", 4, 2)
    report_problems(ide, [fixable(ide.folder / "root.lexc", 4, "dog", "hound")])
    if way == "key":
        command(ide, "Fix Problem")
        ide.qtbot.keyClick(QApplication.activePopupWidget(), Qt.Key.Key_Return)
    elif way == "card":
        editor.tooltip_requested.emit(point_of(editor, 4, 2))
        ide.widget("Hover card").findChild(QPushButton).click()
    else:
        click_fix(ide, 0)
    assert editor.source_document.text() == ROOT.replace("dog", "hound")
    editor.undo()
    assert (editor.source_document.text(), place(ide)) == (ROOT, ("root.lexc", 4))


def test_many_warnings_of_one_code_are_one_row_and_one_fix(ide):
    ide.open({**FILES, "root.lexc": ROOT + "! a\n" * 700})
    path = ide.folder / "root.lexc"
    many = [fixable(path, line, "! a", "! b") for line in range(5, 705)]
    report_problems(ide, [*many, many[0], warning("rare", Span(path), "This is rare.")])
    tree = ide.panel("Problems").focusProxy()
    assert [text for text, _ in row_trees.shown(tree)] == [
        "This is rare.",
        "701 warnings like this: This is odd.",
    ]
    for _ in range(2):
        command(ide, "Next Problem")
    assert place(ide) == ("root.lexc", 5)
    tree.collapseAll()
    click_fix(ide, 1)
    assert text_of(ide, "root.lexc") == ROOT + "! a\n" * 700
    assert "5 - ! a" in ide.answer_preview()
    ide.settle()
    assert text_of(ide, "root.lexc") == ROOT + "! b\n" * 700


def test_fix_all_leaves_the_guesses_alone(ide):
    ide.open({**FILES, "root.lexc": ROOT + "! a\n" * 12})
    path = ide.edit("root.lexc").source_document.path
    report_problems(ide, [fixable(path, line, "! a", "! b", certain=line == 6) for line in range(5, 17)])
    click_fix(ide, 0)
    assert "This fixes 1 of 12 warnings." in ide.widget("Title of the changes").text()
    ide.answer_preview()
    assert text_of(ide, "root.lexc") == ROOT + "! a\n! b\n" + "! a\n" * 10


def test_undefined_continuations_are_not_fixed_in_bulk(ide):
    ide.open({**FILES, "root.lexc": ROOT + "".join(f"cow Noun{letter} ;\n" for letter in "abcdefghijkl")})
    tree = ide.panel("Problems").focusProxy()
    (heading,) = tree.findItems("undefined-continuation", Qt.MatchFlag.MatchStartsWith, 2)
    assert (heading.childCount(), heading.text(3)) == (12, "")


def test_a_guess_is_named_as_one_before_it_is_made(ide):
    ide.open(FILES)
    report_problems(ide, [fixable(ide.folder / "root.lexc", 4, "dog", "hound", certain=False)])
    click_fix(ide, 0)
    menu = QApplication.activePopupWidget()
    assert [action.text() for action in menu.actions()] == ["Put <b> && right (a guess)"]
    assert not ide.workbench.unsaved_texts()
    menu.close()


def test_folds_follow_edits_and_open_for_the_cursor(ide, monkeypatch):
    editor = loose_file(ide, ENDINGS)
    command(ide, "Fold All")
    ide.wait(lambda: editor.document().lineCount() == 5)
    assert editor.visible_lines() == [0, 3, 4, 5, 7]
    editor.source_document.buffer.replace_text(ENDINGS.replace("more", "more\n!"))
    assert editor.visible_lines() == [0, 3, 4, 5, 6, 8]
    go(ide, "a.lexc", 2, 1)
    assert editor.visible_lines() == [0, 1, 2, 3, 4, 5, 6, 8]
    command(ide, "Fold or Unfold")
    ide.wait(lambda: place(ide) == ("a.lexc", 1))
    editor.source_document.buffer.replace_text("LEXICON Noun\n# ;\n")
    assert (editor.visible_lines(), editor.document().lineCount()) == ([0, 1, 2], 3)
    monkeypatch.setattr(folds, "MOST_HIDDEN_LINES", 0)
    command(ide, "Fold All")
    assert "at most" in ide.widget("Message").text()


def search_for(ide, text, *options):
    panel = ide.panel("Search")
    for option in options:
        ide.widget(f"{option} in project").click()
    ide.widget("Find in project").setText(text)
    panel.refresh()
    ide.settle()


def test_replacing_in_the_project_counts_unsaved_text(ide):
    ide.open(FILES)
    ide.retype("root.lexc", "dog Noun", "𞤀𞤀 noun")
    ide.widget("Replace in project with").setText(r"\1ame")
    search_for(ide, r"(n)oun\b", "Regular expression", "Replace")
    assert ("𞤀𞤀 name ;", "line 4") in [
        (text.translate({0x200E: "", 0x200F: ""}), line) for text, line in row_trees.shown(ide.widget("Search results"))
    ]
    ide.widget("Replace in All Files").click()
    assert "+ LEXICON Name" in ide.answer_preview()
    ide.settle()
    assert text_of(ide, "root.lexc").endswith("𞤀x Name ;\n𞤀𞤀 name ;\n")
    assert text_of(ide, "endings.lexc") == ENDINGS.replace("Noun", "Name")


@pytest.mark.parametrize(("pattern", "notice"), [("(a", "not a regular"), ("(a+)+[bc]$", "too many ways")])
def test_a_bad_expression_is_explained(ide, pattern, notice):
    ide.open({**FILES, "root.lexc": ROOT + "! " + "a" * 60 + "xb"})
    search_for(ide, pattern, "Regular expression")
    assert notice in ide.widget("Search notice").text()


def test_quick_open_and_the_palette(ide):
    ide.open(FILES)
    for opener, typed, expected in (
        ("Quick Open", "endi", ("endings.lexc", 1)),
        ("Quick Open", "vowel", ("rules.xfst", 1)),
        ("Command Palette", "back", ("endings.lexc", 1)),
    ):
        command(ide, opener)
        ide.qtbot.keyClicks(ide.widget("Go to"), typed + "\r")
        ide.settle()
        assert place(ide) == expected


@pytest.mark.parametrize("line", ["كتب:قلم", "אבג:דהו", "𞤀𞤣𞤤:𞤆𞤵𞤤", "كتب قلم"])
def test_right_to_left_words_keep_their_sides(ide, line):
    editor = loose_file(ide, line + " # ;")
    x = [point_of(editor, 1, column).x() for column in range(1, 9)]
    assert x[3] < x[2] < x[1] < x[0] < x[7] < x[6] < x[5] < x[4]
    for column in range(1, 9):
        ide.qtbot.mouseClick(editor.viewport(), LEFT, pos=point_of(editor, 1, column), delay=0)
        assert editor.cursor_span().column == column


def test_an_invisible_character_has_a_width_and_a_stack_of_accents_is_one_step(ide):
    editor = loose_file(ide, "a\u200be\u0323\u0302b # ;")
    assert point_of(editor, 1, 3).x() - point_of(editor, 1, 2).x() > editor.fontMetrics().averageCharWidth()
    go(ide, "a.lexc", 1, 3)
    ide.qtbot.keyClick(editor, Qt.Key.Key_Right)
    assert editor.cursor_span().column == 6


def test_no_two_commands_share_a_key(qtbot):
    window = MainWindow()
    qtbot.addWidget(window)
    actions = (action for menu in window.menuBar().findChildren(QMenu) for action in menu.actions())
    keys = Counter(key.toString() for action in set(actions) for key in action.shortcuts())
    assert [key for key, count in keys.items() if count > 1] == []


def test_a_low_window_leaves_room_for_the_graph(qtbot):
    window = MainWindow(entries_of((WordPanel, GraphPanel, *ONLY_PANELS)))
    qtbot.addWidget(window)
    window.resize(1358, 736)
    window.show()
    window.docks.show_all()
    qtbot.waitUntil(lambda: window.panel("Graph").height() > 280)


def test_the_palette_stays_over_the_editor_when_a_panels_tab_is_clicked(ide):
    ide.open(FILES)
    command(ide, "Command Palette")
    palette = ide.widget("Picker")
    bars = (each for each in ide.window.children() if isinstance(each, QTabBar))
    tabs = next(each for each in bars if each.isVisible() and each.count() > 1)
    other = int(tabs.currentIndex() == 0)
    ide.qtbot.mouseClick(tabs, LEFT, pos=tabs.tabRect(other).center())
    assert tabs.currentIndex() == other
    assert palette.isAncestorOf(ide.window.childAt(palette.geometry().center()))
