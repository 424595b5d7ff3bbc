import shutil

import pytest

from tests.engine.services.testing.grammars import KIMMO, LEXC, NOUNS, project
from tests.engine.services.two_targets import TWO_TARGETS
from tests.support import commit_files, write_files

EDITED = {"nouns.lexc": NOUNS.replace("+Pl:es", "+Pl:ez")}
FISH = "-\tfish+Pl\tfishes\n+\tfish+Pl\tfishez\n"
EVERY_FILE = 'dialect = "foma"\n' + project(("lexc", "*.lexc"))
STEMS = "LEXICON Root\n{} # ;\n"


def test_the_default_is_head_and_only_a_proof_gives_status_0(lexide, tmp_path):
    commit_files(tmp_path, LEXC)
    write_files(tmp_path, {"nouns.lexc": f"! a remark\n{NOUNS}"})
    assert lexide("diff", ".")[:2] == (0, "")
    write_files(tmp_path, EDITED)
    status, out, err = lexide("diff", ".")
    assert (status, out) == (1, FISH)
    assert err.startswith("nouns.lexc:12: `+Pl:es` became `+Pl:ez` in Fish\n  fish: fishes became fishez")
    assert lexide("diff", "nouns.lexc")[:2] == (1, FISH)


def test_a_revision_or_a_folder(lexide, tmp_path):
    first = commit_files(tmp_path / "repository", {f"in/{name}": text for name, text in LEXC.items()})
    shutil.copytree(tmp_path / "repository/in", tmp_path / "copy")
    commit_files(tmp_path / "repository", {"in/nouns.lexc": EDITED["nouns.lexc"]})
    assert lexide("diff", "repository/in").status == 0
    for name in ("HEAD~1", "HEAD^", first, first[:8], "copy", "copy/lexide.toml"):
        assert lexide("diff", "repository/in", "--against", name)[:2] == (1, FISH)


@pytest.mark.parametrize("name", ["nowhere", "HEAD~9", "HEAD:nouns.lexc", "", "@{"])
def test_an_unknown_baseline_is_wrong_usage(lexide, tmp_path, name):
    commit_files(tmp_path, LEXC)
    status, out, err = lexide("diff", ".", "--against", name)
    assert (status, out, "has no commit" in err) == (2, "", True)


def test_errors_on_either_side_are_never_no_change(lexide, tmp_path):
    broken = {"nouns.lexc": "LEXICON Root\n< [ > # ;"}
    commit_files(tmp_path, {**LEXC, **broken})
    assert lexide("diff", ".").status == 1
    write_files(tmp_path, LEXC)
    status, _, err = lexide("diff", ".")
    assert (status, "the baseline has errors. The first is in nouns.lexc, line 2" in err) == (1, True)
    shutil.rmtree(tmp_path / ".git/objects")
    assert lexide("diff", ".").status != 0


def test_added_and_deleted_files(lexide, tmp_path):
    commit_files(tmp_path, {"lexide.toml": EVERY_FILE, "a.lexc": STEMS.format("a"), "b.lexc": STEMS.format("b")})
    (tmp_path / "b.lexc").unlink()
    write_files(tmp_path, {"c.lexc": STEMS.format("c")})
    assert lexide("diff", ".").out == "-\tb\tb\n+\tc\tc\n"


def test_a_new_project_file_is_taken_as_it_is_and_an_ignored_source_prevents_a_proof(lexide, tmp_path):
    commit_files(tmp_path, {".gitignore": "made.lexc\n", "a.lexc": STEMS.format("a")})
    write_files(tmp_path, {"lexide.toml": EVERY_FILE})
    status, _, err = lexide("diff", ".")
    assert (status, "does not have lexide.toml," in err) == (0, True)
    write_files(tmp_path, {"made.lexc": STEMS.format("b")})
    status, out, err = lexide("diff", ".")
    assert (status, out, "does not have lexide.toml, made.lexc" in err, "not proved" in err) == (1, "", True, True)


@pytest.mark.parametrize("is_absolute", [False, True])
def test_a_sibling_repository_is_taken_at_its_own_head(lexide, tmp_path, is_absolute):
    commit_files(tmp_path / "shared", {"a.lexc": STEMS.format("a")})
    name = tmp_path / "shared/a.lexc" if is_absolute else "../shared/a.lexc"
    commit_files(tmp_path / "own", {"a.xfst": f"read lexc {name}\n"})
    write_files(tmp_path / "shared", {"a.lexc": STEMS.format("b")})
    assert lexide("diff", "own").out == "-\ta\ta\n+\tb\tb\n"


def test_a_commit_may_read_no_more_than_the_project(lexide, tmp_path):
    write_files(tmp_path, {"private.txt": "secret\n"})
    commit_files(tmp_path / "own", {"a.xfst": "read text ../private.txt\n"})
    commit_files(tmp_path / "own", {"a.xfst": "read text words.txt\n"}, links={"words.txt": "../private.txt"})
    write_files(tmp_path / "own", {"a.xfst": "regex a ;"})
    for revision in ("HEAD", "HEAD~1"):
        status, out, err = lexide("diff", "own", "--against", revision)
        assert (status, out, "lies outside its folder" in err) == (1, "", True)
    lexide("allow", "own", "private.txt")
    assert "-\tsecret\tsecret" in lexide("diff", "own").out


def test_no_filter_or_hook_of_the_repository_is_run(lexide, tmp_path):
    commit_files(tmp_path, {**LEXC, ".gitattributes": "* filter=mark\n"})
    settings = '[filter "mark"]\nsmudge = touch ran\nclean = touch ran\n[core]\nfsmonitor = touch ran\n'
    write_files(tmp_path, {".git/config": settings, ".git/hooks/post-checkout": "#!/bin/sh\ntouch ran\n", **EDITED})
    (tmp_path / ".git/hooks/post-checkout").chmod(0o755)
    assert lexide("diff", ".").out == FISH
    assert not (tmp_path / "ran").exists()


def test_the_targets_of_a_build(lexide, tmp_path):
    third = "all: more.hfst\nmore.hfst: more.lexc\n\thfst-lexc $< -o $@\n"
    commit_files(tmp_path, {**TWO_TARGETS, "Makefile": TWO_TARGETS["Makefile"] + third, "more.lexc": STEMS.format("a")})
    write_files(tmp_path, {"more.lexc": STEMS.format("b")})
    status, _, err = lexide("diff", ".")
    assert (status, "in generator.hfst and analyser.hfst" in err) == (0, True)
    assert (
        lexide("diff", ".", "--all-targets").out == lexide("diff", ".", "--target", "more").out == "-\ta\ta\n+\tb\tb\n"
    )
    write_files(tmp_path, {"errors.regex": "?* ;"})
    assert lexide("diff", ".").out == "+\tcat+N+Pl+Err\tcadz\n"
    assert lexide("diff", ".", "--target", "analyser").status == 0


def test_an_edit_to_the_input_of_an_unread_step_is_not_proved_harmless(lexide, tmp_path):
    makefile = "all: a.hfst\na.hfst: a.lexc\n\thfst-lexc $< -o $@\na.lexc: stems.csv\n\tunheard-of $< > $@\n"
    commit_files(tmp_path, {"Makefile": makefile, "a.lexc": STEMS.format("a"), "stems.csv": "a\n"})
    assert lexide("diff", ".").status == 0
    write_files(tmp_path, {"stems.csv": "b\n"})
    status, out, err = lexide("diff", ".")
    assert (status, out, "stems.csv has changed" in err, "not proved" in err) == (1, "", True, True)


def test_a_gloss_is_a_fourth_column(lexide, tmp_path):
    commit_files(tmp_path, KIMMO)
    write_files(tmp_path, {"a.sfm": KIMMO["a.sfm"].replace("+PL", "+DU")})
    assert lexide("diff", ".").out.splitlines()[:2] == ["+\tcat+s\tcats\tCAT+DU", "-\tcat+s\tcats\tCAT+PL"]


def test_a_file_beside_the_repository_is_found_where_the_system_allows_no_links(lexide, tmp_path, monkeypatch):
    def refuse(*arguments):
        raise PermissionError

    write_files(tmp_path, {"shared/a.lexc": STEMS.format("a")})
    commit_files(tmp_path / "own", {"a.xfst": "read lexc ../shared/a.lexc\n"}, links={"notes": "a.xfst"})
    write_files(tmp_path / "own", {"a.xfst": "read lexc ../shared/a.lexc\ndefine L ;\nregex L .o. a -> b ;\n"})
    monkeypatch.setattr("pathlib.Path.symlink_to", refuse)
    assert lexide("diff", "own").out == "-\ta\ta\n+\ta\tb\n"
