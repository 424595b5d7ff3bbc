"""No output replaces one of the project's own files, or leaves half a file."""

import os

import pytest

from lexide.engine.base.diagnostics import GrammarError
from lexide.engine.base.read_access import consent_file
from lexide.engine.frontend.output_files import ProtectedFiles, write_output
from tests.support import make_link, write_files

LEXC = "Multichar_Symbols +N\nLEXICON Root\ncat N ;\nLEXICON N\n+N:0 # ;\n"
PROJECT = {
    "p/lexide.toml": """
        format = 2
        stage = [
            {name = "a", tool = "lexc", files = ["words.txt"]},
            {name = "b", tool = "xfst", files = ["other.txt"]},
            {tool = "extract", corpus = ["corpus.txt"]},
        ]
        target = [{name = "a", stages = ["a"]}, {name = "b", stages = ["b"]}]
    """,
    "p/words.txt": LEXC,
    "p/other.txt": "read text list.txt\nread lexc ../shared.lexc\nunion",
    "p/list.txt": "dog\n",
    "p/corpus.txt": "cat\n",
    "p/unused.lexc": LEXC,
    "p/Makefile": "all:\n",
    "p/tests/t.yaml": "Tests:\n  T:\n    cat+N: cat\n",
    "shared.lexc": LEXC,
}
COMMANDS = [
    ("paradigm", "p", "cat", "-o"),
    ("draw", "p", "--format", "dot", "-o"),
    ("export", "p", "--format", "att", "-o"),
    ("test", "p", "--junit"),
]


@pytest.mark.parametrize("command", COMMANDS)
def test_no_command_writes_over_a_file_of_the_project(lexide, tmp_path, command):
    write_files(tmp_path, PROJECT)
    make_link(tmp_path / "soft", "p/list.txt")
    make_link(tmp_path / "folder", "p")
    os.link(tmp_path / "p/words.txt", tmp_path / "hard")
    for name in [*PROJECT, "soft", "hard", "folder/unused.lexc", "p/tests/../words.txt"]:
        before = (tmp_path / name).read_bytes()
        ran = lexide(*command, name)
        assert (name, ran.status, (tmp_path / name).read_bytes()) == (name, 1, before)
        assert "one of the project's own files" in ran.err


@pytest.mark.parametrize("command", COMMANDS)
def test_an_earlier_output_is_replaced(lexide, tmp_path, command):
    write_files(tmp_path, PROJECT | {"p/out": "old"})
    assert lexide(*command, "p/out").status == 0
    assert (tmp_path / "p/out").read_text() != "old"
    assert lexide(*command, os.devnull).status == 0


def test_a_network_with_a_script_s_extension_is_replaced(lexide, tmp_path):
    write_files(tmp_path, {"a.lexc": LEXC})
    assert [lexide("export", ".", "-o", "out.foma").status for _ in range(2)] == [0, 0]


def test_known_failures_are_not_written_through_a_link(lexide, tmp_path):
    write_files(tmp_path, {"a.lexc": LEXC, "t.yaml": "Tests:\n  T:\n    dog+N: dog\n"})
    make_link(tmp_path / "lexide-known-failures.txt", "a.lexc")
    assert "It is a link" in lexide("test", ".", "--mark-known").err
    assert (tmp_path / "a.lexc").read_text() == LEXC


@pytest.mark.parametrize("command", ["save stack a.foma", "write att a.foma", "save stack b.lexc"])
def test_a_script_does_not_save_over_a_source(lexide, tmp_path, command):
    files = {"a.foma": f"regex a ;\n{command}\n", "b.lexc": LEXC}
    write_files(tmp_path, files)
    assert "project's own files" in lexide("xfst", "-f", "a.foma").err
    assert {name: (tmp_path / name).read_text() for name in files} == files


def test_a_script_saves_over_the_network_that_it_loaded(lexide, tmp_path):
    assert lexide("xfst", stdin="regex a ;\nsave n.foma\nload n.foma\nsave n.foma\n").status == 0


def test_a_lextools_command_keeps_its_source(lexide, tmp_path):
    write_files(tmp_path, {"a.txt": "0 1 1\n1\n"})
    assert lexide("fsmcompile", "-F", "a.txt", "a.txt").status == 1
    assert (tmp_path / "a.txt").read_text() == "0 1 1\n1\n"
    assert lexide("fsmcompile", "-F", "a.fsm", "a.txt").status == 0
    assert lexide("fsmminimize", "-F", "a.fsm", "a.fsm").status == 0


def test_a_take_file_cannot_log_over_a_source_or_give_consent(lexide, tmp_path):
    write_files(tmp_path, {"a.lex": "END\n"})
    consent_file().parent.mkdir(parents=True)
    lexide("pckimmo", stdin=f"log a.lex\nlog {consent_file()}\n")
    assert (tmp_path / "a.lex").read_text() == "END\n" and not consent_file().exists()


def test_an_output_that_fails_half_way_leaves_the_old_file(tmp_path):
    def pieces():
        yield b"new"
        raise OSError(28, "No space left on device")

    write_files(tmp_path, {"out": "old"})
    with pytest.raises(GrammarError, match="No space left"):
        write_output(tmp_path / "out", pieces(), ProtectedFiles())
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"out": "old"}
