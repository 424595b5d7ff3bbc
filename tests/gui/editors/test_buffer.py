import random
from functools import partial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PySide6.QtGui import QTextCursor

from lexide.editors.bidi_layout import to_display_line
from lexide.editors.buffer import CHUNK_SIZE, BufferEdit, TextBuffer
from lexide.editors.folds import Folds
from lexide.editors.token_cache import TokenCache
from lexide.engine.frontend.language import Style
from lexide.engine.services.navigation.document_cache import outline_rows
from lexide.workbench import timers
from lexide.workbench.languages import TOML
from lexide.workbench.qt_text import utf16_length

pytestmark = pytest.mark.usefixtures("qapp")


def buffer_of(text):
    buffer = TextBuffer()
    buffer.load(text)
    buffer.finish()
    return buffer


def random_text(chance):
    return "".join(chance.choices(["a", "𞤀", "\n", "\n", '"""', " = ", "#"], k=chance.randrange(12)))


@pytest.mark.parametrize(
    "text", ["", "\n", "a\u00a0b\u2028c", "\ufeffa\n\ufffeb", "a\u2029b\ufdd0\uf8ff", "𞤀\tب\x0c\x1a"]
)
def test_every_character_comes_back_out(text):
    buffer = buffer_of(text)
    QTextCursor(buffer.qt_document).insertText("x")
    assert buffer.text() == "x" + text
    assert buffer.qt_document.blockCount() == text.count("\n") + 1


def test_a_long_text_is_loaded_between_events_and_is_no_edit(qtbot, monkeypatch):
    monkeypatch.setattr(timers, "SLICE_SECONDS", 0)
    text, buffer, edits = "𞤀 line\n" * CHUNK_SIZE, TextBuffer(), []
    buffer.edited.connect(lambda: edits.append(1))
    buffer.load(text)
    assert buffer.loading
    qtbot.waitUntil(lambda: not buffer.busy)
    assert (buffer.text(), edits, buffer.qt_document.isModified(), buffer.qt_document.isUndoAvailable()) == (
        text,
        [],
        False,
        False,
    )


def test_a_change_made_in_slices_is_one_undo(monkeypatch):
    buffer = buffer_of("a " * 500)
    monkeypatch.setattr(timers, "SLICE_SECONDS", 0)
    change = buffer.apply(BufferEdit(at, at + 1, "𞤀\n") for at in range(0, 1000, 2))
    for undoing, text in ((True, "𞤀\n "), (False, "a "), (True, "𞤀\n ")):
        assert buffer.busy
        assert buffer.text() == text * 500
        assert buffer.next_undo_group(undoing) is change
        buffer.replay(change, undoing)
    buffer.finish()
    QTextCursor(buffer.qt_document).insertText("b")
    assert buffer.next_undo_group(undoing=True) is None


@pytest.mark.parametrize("seed", range(20))
def test_the_mirror_and_the_state_cache_survive_any_edits(seed, monkeypatch):
    monkeypatch.setattr(timers, "SLICE_SECONDS", 60)
    chance = random.Random(seed)
    buffer = buffer_of("".join(random_text(chance) for _ in range(20)))
    syntax = TokenCache(buffer)
    syntax.set_language(TOML, "#")
    for _ in range(150):
        action = chance.random()
        if action < 0.15:
            chance.choice([buffer.qt_document.undo, buffer.qt_document.redo])()
        elif action < 0.2:
            text = chance.choice([buffer.text() + "\n", "\n" + buffer.text(), buffer.text()[3:], buffer.text()[:-3]])
            buffer.replace_text(text)
            assert buffer.text() == text
        else:
            line = chance.randrange(len(buffer.lines))
            places = (buffer.position(line + chance.randrange(2), chance.randrange(4)) for _ in range(2))
            buffer.cursor(*places).insertText(random_text(chance))
        assert buffer.lines == buffer.qt_document.toRawText().split("\u2029")
        if chance.random() < 0.4:
            line, state = chance.randrange(len(buffer.lines)), ""
            for text in buffer.lines[:line]:
                state = TOML.scan(text, state)[1]
            syntax.scan_to(line)
            assert syntax.state(line) == state


def test_the_project_file_is_highlighted():
    line = 'files = ["a#b", 2, true] # why'
    found = [(line[start:end], style) for start, end, style in TOML.scan(line, "")[0] if style is not Style.OPERATOR]
    assert found == [
        ("files", Style.NAME),
        ('"a#b"', Style.STRING),
        ("2", Style.NUMBER),
        ("true", Style.SPECIAL),
        ("# why", Style.COMMENT),
    ]


def test_brackets_are_matched_across_lines_but_not_in_strings():
    syntax = TokenCache(buffer := buffer_of('a = [ "]", # ]\n  [1],\n]\nb = ['))
    syntax.set_language(TOML, "#")
    syntax.scan_to(len(buffer.lines) - 1)
    assert syntax.bracket_pair(0, 4) == [(0, 4), (2, 0)]
    assert syntax.bracket_pair(2, 1) == [(2, 0), (0, 4)]
    assert syntax.bracket_pair(0, 7) == []
    assert syntax.bracket_pair(3, 5) == [(3, 4)]


@pytest.mark.parametrize("seed", range(10))
def test_folds_and_undo_survive_any_edits(seed, monkeypatch):
    monkeypatch.setattr(timers, "SLICE_SECONDS", 60)
    chance, first = random.Random(seed), "[a]\nx = 1\ny = 2\n\n" * 6
    buffer = buffer_of(first)
    folds = Folds(buffer, TokenCache(buffer))

    def replay(undoing):
        if change := buffer.next_undo_group(undoing):
            buffer.replay(change, undoing)
        else:
            (buffer.qt_document.undo if undoing else buffer.qt_document.redo)()
            buffer.note_undo()

    for _ in range(150):
        line, action = chance.randrange(len(buffer.lines)), chance.randrange(8)
        start, end = sorted(buffer.position(line + chance.randrange(3), chance.randrange(4)) for _ in "ab")
        text = chance.choice(["", "z", "\n", "\n[b]\nv = 1\n"])
        [
            partial(folds.set_outline, outline_rows(TOML, buffer.text(), "#")),
            partial(folds.toggle, line),
            folds.fold_all,
            partial(replay, True),
            partial(replay, False),
            partial(buffer.apply, [BufferEdit(start, end, text)]),
            partial(buffer.cursor(start, end).insertText, text),
            partial(folds.reveal, line),
        ][action]()
        shown = [at for at in range(len(buffer.lines)) if buffer.qt_document.findBlockByNumber(at).isVisible()]
        assert [at for run in folds.visible_ranges(0, len(buffer.lines)) for at in run] == shown
    while buffer.qt_document.isUndoAvailable():
        replay(True)
    assert buffer.text() == first


@settings(deadline=None)
@given(st.text("aب𞤀\u064e\u200c\u200b\u202e\U000e0001: %1", max_size=12))
def test_a_recast_line_has_a_place_for_every_offset_and_keeps_every_letter(line):
    made = to_display_line(line, ())
    assert len(made.offsets) == utf16_length(line) + 1
    assert made.offsets == sorted(made.offsets)
    assert made.offsets[-1] <= utf16_length(made.text)
    assert "\u202e" not in made.text
    assert [each for each in made.text if each in "aب𞤀:"] == [each for each in line if each in "aب𞤀:"]
