import codecs
import errno
import os
import pickle
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lexide.editors.stored_file import SaveError, StoredFile, save_file
from lexide.engine.worker.patches import patch_between
from tests.support import make_link

PATH = Path("a.lex")


def resaved(data, old, new, encoding=None):
    stored = StoredFile.of(data, PATH, encoding)
    return stored.bytes_for(stored.text.replace(old, new), PATH)


@pytest.mark.parametrize(
    ("data", "encoding", "expected"),
    [
        (b"a\nb\n", None, b"a\nx\ny\n"),
        (b"a\r\nb", None, b"a\r\nx\r\ny"),
        (b"a\rb\r", None, b"a\rx\ry\r"),
        (b"a\r\nb\r\n\x1a", None, b"a\r\nx\r\ny\r\n\x1a"),
        (b"b\r\n\x1a\x1a\r\n", None, b"x\r\ny\r\n\x1a\x1a\r\n"),
        (codecs.BOM_UTF8 + b"b", None, codecs.BOM_UTF8 + b"x\ny"),
        ("\ufeffä\r\nb".encode("utf-16-be"), None, "\ufeffä\r\nx\r\ny".encode("utf-16-be")),
        ("ä\nb".encode("cp437"), "cp437", "ä\nx\ny".encode("cp437")),
        (b"a\r\nb\nc\nd\re\n", None, b"a\r\nx\ny\nc\nd\re\n"),
    ],
)
def test_an_edit_keeps_everything_else_about_the_file(data, encoding, expected):
    assert resaved(data, "b", "x\ny", encoding) == expected


def test_lines_between_two_edits_keep_their_own_ends():
    assert resaved(b"a\nb\r\nc\rd\na\n", "a\n", "") == b"b\r\nc\rd\n"
    assert resaved(b"a\r\nb\nc\n", "a", "x") == b"x\r\nb\nc\n"


@settings(derandomize=True, deadline=None)
@given(st.text("ab\r\n"), st.text("abc\n"))
def test_what_is_saved_reads_back_as_the_text_in_the_editor(raw, text):
    data = StoredFile.of(raw.encode(), PATH, None).bytes_for(text, PATH)
    assert StoredFile.of(data, PATH, None).text == text


@settings(derandomize=True, deadline=None)
@given(*[st.lists(st.sampled_from(["", "a", "b"]))] * 2, st.sampled_from([0, 1023, 2500]))
def test_a_patch_turns_one_text_into_the_other_without_the_lines_that_they_share(old, new, shared):
    around = ["same"] * shared
    patch = patch_between([*around, *old, *around], [*around, *new, *around])
    assert patch.applied_to([*around, *old, *around]) == [*around, *new, *around]
    assert "same" not in patch.middle
    assert list(pickle.loads(pickle.dumps(patch)).middle) == patch.middle


def test_a_character_that_the_encoding_lacks_is_named_with_its_place():
    with pytest.raises(SaveError, match=r"Line 2 .*`ŋ` \(U\+014B\).*CP437") as caught:
        resaved(b"a\r\ncb\r\n", "b", "ŋ", "cp437")
    assert (caught.value.span.line, caught.value.span.column) == (2, 2)


def test_a_line_too_long_to_edit_is_named_and_its_file_is_kept_whole():
    data = b"a\n" * 80_000 + b"b" * 100_001
    stored = StoredFile.of(data, PATH, None)
    assert stored.read_only_reason.startswith("Line 80001 ")
    assert stored.bytes_for(stored.text, PATH) == data
    assert not StoredFile.of(data[:-1], PATH, None).read_only_reason


def test_saving_keeps_permissions_and_links(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.write_bytes(b"old")
    real.chmod(0o640)
    make_link(link, real)
    save_file(link, b"new")
    assert link.is_symlink()
    assert (real.read_bytes(), real.stat().st_mode & 0o777) == (b"new", 0o640)


def test_a_full_disk_leaves_the_old_file_whole_and_no_draft(tmp_path, monkeypatch):
    def fail(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    path = tmp_path / "a.lex"
    path.write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(SaveError, match="disk is full"):
        save_file(path, b"new")
    assert [(each, each.read_bytes()) for each in tmp_path.iterdir()] == [(path, b"old")]


def test_a_changed_line_keeps_its_end_when_other_lines_come_and_go():
    stored = StoredFile.of(b"a\nb\r\n\r\nc\n\nd\re\nf\n", PATH, None)
    assert stored.bytes_for("new\na\nB\n\nc\n\nD\nf\n", PATH) == b"new\na\nB\r\n\r\nc\n\nD\rf\n"
    assert stored.bytes_for("A\nb\nc\n\nd\ne\nF\n", PATH) == b"A\nb\r\nc\n\nd\re\nF\n"


@pytest.mark.parametrize(("encoding", "rare"), [("cp932", b"\x87\x90"), ("cp932", b"\xfb\xfc"), ("big5", b"\xa2\xcc")])
def test_a_character_with_two_codes_keeps_the_one_it_has(encoding, rare):
    usual = rare.decode(encoding).encode(encoding)
    assert usual != rare
    data = rare + b" a\r\n" + usual + b" c\r\n" + rare + b" b\r\n"
    assert resaved(data, " b", " x", encoding) == data.replace(b" b", b" x")


@pytest.mark.parametrize(("character", "encoding"), [("\0", None), ("¢", "cp932"), ("\ud800", None)])
def test_a_character_that_would_not_be_read_back_is_refused(character, encoding):
    with pytest.raises(SaveError, match=f"Line 2 .*U.{ord(character):04X}"):
        resaved(b"a\nb\n", "b", character, encoding)
