import os

import pytest

from lexide.engine.base.atomic_write import IrreplaceableFileError, write_atomically
from tests.support import make_pipe


def test_pieces_go_to_a_draft_that_is_as_private_as_the_old_file(tmp_path):
    path = tmp_path / "words"
    path.write_bytes(b"old")
    path.chmod(0o600)

    def pieces():
        yield b"one "
        assert path.read_bytes() == b"old"
        assert [each.stat().st_mode & 0o777 for each in tmp_path.iterdir()] == [0o600, 0o600]
        yield memoryview(b"two")

    write_atomically(path, pieces())
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [b"one two"]


def test_pieces_that_fail_leave_the_old_file_and_no_draft(tmp_path):
    path = tmp_path / "words"
    path.write_bytes(b"old")
    with pytest.raises(UnicodeEncodeError):
        write_atomically(path, (word.encode("ascii") for word in ["cat", "ŋa"]))
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [b"old"]


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (make_pipe, "not an ordinary"),
        (os.mkdir, "not an ordinary"),
        (lambda path: path.touch(0o444), "read-only"),
    ],
)
def test_only_an_ordinary_writable_file_is_replaced(tmp_path, make, reason):
    make(path := tmp_path / "words")
    before = path.stat()
    with pytest.raises(IrreplaceableFileError, match=reason):
        write_atomically(path, b"new")
    assert path.stat() == before
