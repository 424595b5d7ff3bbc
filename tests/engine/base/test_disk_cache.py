import os

import numpy as np
import pytest

from lexide.engine.base.disk_cache import DiskCache
from lexide.engine.base.memo import Memo


def test_a_value_comes_back_with_its_arrays(tmp_path):
    DiskCache(tmp_path).save("key", {"name": "x", "array": np.arange(5, dtype=np.int32)})
    value = DiskCache(tmp_path).load("key")
    assert (value["name"], value["array"].tolist()) == ("x", [0, 1, 2, 3, 4])
    assert DiskCache(tmp_path).load("other") is None


def test_a_damaged_entry_is_computed_again(tmp_path):
    store = DiskCache(tmp_path)
    store.save("key", np.zeros(100))
    (path,) = tmp_path.iterdir()
    good = path.read_bytes()
    for damaged in (
        b"",
        good[:20],
        good[:-9],
        good[:-9] + b"\1" + good[-8:],
        good[:20] + b"\xff" + good[21:],
    ):
        path.unlink()
        path.write_bytes(damaged)
        assert store.load("key") is None
        assert store.get("key", lambda: "fresh") == store.load("key") == "fresh"


def test_the_entries_used_longest_ago_make_room(tmp_path):
    store = DiskCache(tmp_path, max_bytes=3500)
    for age, key in enumerate("abc"):
        before = set(tmp_path.iterdir())
        store.save(key, bytes(1000))
        os.utime(*(set(tmp_path.iterdir()) - before), (age, age))
    store.load("a")
    store.save("d", bytes(1000))
    assert [key for key in "abcd" if store.load(key)] == ["a", "c", "d"]


def test_an_entry_is_replaced_where_a_mapped_file_cannot_be(tmp_path, monkeypatch):
    def replace(source, target):
        if target in mapped:
            raise PermissionError
        os.replace(source, target)  # noqa: PTH105

    monkeypatch.setattr("lexide.engine.base.disk_cache._NAMES_PER_ENTRY", 3)
    store = DiskCache(tmp_path)
    store.save("key", "first")
    mapped = list(tmp_path.iterdir())
    os.utime(mapped[0], (1, 1))
    monkeypatch.setattr("pathlib.Path.replace", replace)
    store.save("key", "second")
    assert store.load("key") == "second"
    for path in tmp_path.iterdir():
        os.utime(path, (2, 2))
    mapped.clear()
    store.save("key", "third")
    assert (store.load("key"), len(list(tmp_path.iterdir()))) == ("third", 2)


def test_a_cache_that_cannot_be_written_does_not_stop_the_work(tmp_path):
    (tmp_path / "file").touch()
    assert DiskCache(tmp_path / "file" / "cache").get("key", lambda: 7) == 7


def test_the_memo_keeps_what_the_last_compilation_used():
    memo = Memo()
    memo.get("kept", lambda: 1)
    memo.get("dropped", lambda: 2)
    memo.forget_unused()
    assert memo.get("kept", lambda: "again") == 1
    memo.forget_unused()
    assert ("kept" in memo, "dropped" in memo) == (True, False)


def test_a_run_of_failed_compilations_does_not_pile_up_in_the_memo():
    memo = Memo()
    memo.get("good", lambda: 0)
    memo.forget_unused()
    for attempt in ("first", "second"):
        memo.get(attempt, lambda: 0)
        memo.forget_earlier_attempts()
    assert [key for key in ("good", "first", "second") if key in memo] == ["good", "second"]


def test_another_user_s_entry_is_not_loaded(tmp_path, monkeypatch):
    cache = DiskCache(tmp_path)
    cache.save("key", "value")
    assert cache.load("key") == "value"
    monkeypatch.setattr("os.geteuid", lambda: tmp_path.stat().st_uid + 1, raising=False)
    assert cache.load("key") is None


@pytest.mark.parametrize("fate", ["kept", "replaced", "damaged", "removed"])
def test_an_entry_is_lost_with_a_part_that_was_set_apart(tmp_path, fate):
    cache = DiskCache(tmp_path)
    part = cache.set_apart("part", np.arange(100_000))
    (file,) = tmp_path.iterdir()
    cache.save("whole", {"part": part, "other": np.arange(3)})
    assert sum(each.stat().st_size for each in tmp_path.iterdir()) < 1.1 * part.nbytes
    del part, cache
    if fate == "replaced":
        DiskCache(tmp_path).set_apart("part", np.zeros(100_000))
    elif fate == "damaged":
        file.write_bytes(file.read_bytes()[:-20] + b"x" * 20)
    elif fate == "removed":
        file.unlink()
    whole = DiskCache(tmp_path).load("whole")
    assert (whole and (whole["part"][-1], whole["other"][-1])) == ((99_999, 2) if fate == "kept" else None)
