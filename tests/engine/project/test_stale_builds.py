"""A build is used only while the disk would give the same grammar."""

import pytest

import lexide
from lexide.engine.base.disk_cache import DiskCache
from lexide.engine.project.build_cache import current_build
from lexide.engine.project.project_file import load_project
from tests.support import make_link, make_pipe, write_files

OLD, NEW = "LEXICON Root\nold # ;\n", "LEXICON Root\nnew # ;\n"
SCRIPT = {"lexide.toml": '[[stage]]\ntool = "xfst"\nfiles = ["src/a.xfst"]\n', "src/a.xfst": "source w.xfst"}


def choosing(condition):
    script = f"if [ {condition} ]; then hfst-lexc new.lexc -o a.hfst; else hfst-lexc old.lexc -o a.hfst; fi"
    return {"build.sh": script, "old.lexc": OLD, "new.lexc": NEW}


def adding(files):
    return lambda folder: write_files(folder, files)


CHANGES = {
    "nearer file": (SCRIPT | {"w.xfst": "regex {old};"}, adding({"src/w.xfst": "regex {new};"})),
    "nearer, in another case": (SCRIPT | {"w.xfst": "regex {old};"}, adding({"src/W.xfst": "regex {new};"})),
    "exact case": (SCRIPT | {"src/W.xfst": "regex {old};"}, adding({"src/w.xfst": "regex {new};"})),
    "earlier case": (SCRIPT | {"src/w.XFST": "regex {old};"}, adding({"src/W.xfst": "regex {new};"})),
    "file tested for comes": (choosing("-f mark"), adding({"mark": ""})),
    "file tested for goes": (choosing("! -f mark") | {"mark": ""}, lambda folder: (folder / "mark").unlink()),
    "folder tested for": (choosing("-d mark"), lambda folder: (folder / "mark").mkdir()),
    "wildcard": (
        {"Makefile": "a.hfst: $(lastword $(wildcard w/*.lexc))\n\thfst-lexc $^ -o $@\n", "w/a.lexc": OLD},
        adding({"w/b.lexc": NEW}),
    ),
    "optional include": (
        choosing("") | {"Makefile": "W = old\n-include own.mk\na.hfst:\n\thfst-lexc $(W).lexc -o $@\n"},
        adding({"own.mk": "W = new\n"}),
    ),
    "Makefile that makes no network": (
        {"Makefile": "version:\n\techo hfst-lexc is needed\n", "draft.lexc": OLD},
        adding({"main.lexc": NEW}),
    ),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_file_that_comes_or_goes_outdates_the_build(tmp_path, change, recwarn):
    files, make_change = CHANGES[change]
    assert lexide.build(write_files(tmp_path, files)).analyze("old").forms == ("old",)
    assert current_build(load_project(tmp_path), DiskCache())
    make_change(tmp_path)
    assert lexide.load(tmp_path).analyze("new").forms == ("new",)


def test_a_link_that_is_retargeted_outdates_the_build(tmp_path):
    write_files(tmp_path, SCRIPT | {"old.xfst": "regex {old};", "new.xfst": "regex {new};"})
    make_link(link := tmp_path / "w.xfst", "old.xfst")
    lexide.build(tmp_path)
    link.unlink()
    make_link(link, "new.xfst")
    assert lexide.load(tmp_path).analyze("new").forms == ("new",)
    link.unlink()
    make_pipe(link)
    assert current_build(load_project(tmp_path), DiskCache()) is None
