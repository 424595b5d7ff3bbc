"""`lexide export` takes the network that `lexide build` has left in the cache."""

import pytest

from lexide.engine.project.workspace import Workspace
from lexide.engine.services.export.options import EXPORT_FORMATS
from tests.cli.test_export import KIMMO, LEXC
from tests.engine.services.two_targets import TWO_TARGETS
from tests.support import write_files


@pytest.fixture
def forbid_compiling(monkeypatch):
    def fail(*_arguments, **_options):
        pytest.fail("The project was compiled again.")

    return lambda: monkeypatch.setattr(Workspace, "compile_project", fail)


@pytest.mark.parametrize("name", EXPORT_FORMATS)
def test_the_file_is_the_same_and_nothing_is_compiled(lexide, tmp_path, forbid_compiling, name):
    write_files(tmp_path, {"a.lexc": LEXC})
    output = tmp_path / f"n{EXPORT_FORMATS[name].extensions[0]}"
    command = "export", "a.lexc", "-o", output.name, "-f", name, "--allow-loss", "weights"
    before, expected = lexide(*command), output.read_bytes()
    assert lexide("build", "a.lexc").status == 0
    forbid_compiling()
    assert lexide(*command) == before
    assert output.read_bytes() == expected


@pytest.mark.parametrize("options", ["-o n.hfstol", "-o n.att", "-o analyser.att", "-o n.att --target analyser"])
def test_the_same_target_is_chosen(lexide, tmp_path, forbid_compiling, options):
    write_files(tmp_path, TWO_TARGETS)
    output = tmp_path / options.split()[1]
    before, expected = lexide("export", ".", *options.split()), output.read_bytes()
    output.unlink()
    assert lexide("build", ".").status == 0
    forbid_compiling()
    assert lexide("export", ".", *options.split()) == before
    assert output.read_bytes() == expected


def test_an_edit_after_the_build_is_exported(lexide, tmp_path):
    write_files(tmp_path, {"a.lexc": LEXC})
    lexide("build", "a.lexc")
    write_files(tmp_path, {"a.lexc": LEXC.replace("cat N", "cow N")})
    lexide("export", "a.lexc", "-o", "n.att")
    assert "\tw\tw" in (tmp_path / "n.att").read_text()


@pytest.mark.parametrize("output", ["words.txt", "more.att"])
def test_a_source_is_still_not_replaced(lexide, tmp_path, output):
    files = {"words.txt": "cat\n", "more.att": "0\t1\ta\ta\n1\n"}
    write_files(tmp_path, {**files, "a.xfst": "read text words.txt\nread att more.att\nunion net\n"})
    assert lexide("build", "a.xfst").status == 0
    assert lexide("export", "a.xfst", "-o", output, "-f", "att").status == 1
    assert (tmp_path / output).read_text() == files[output]


def test_a_glossed_lexicon_is_composed_with_its_upper_side(lexide, tmp_path):
    write_files(tmp_path, KIMMO)
    assert lexide("build", ".").status == 0
    lexide("export", ".", "-o", "n.att", "--upper", "glosses", "--allow-loss", "word-grammar")
    assert "\tf\t" in (tmp_path / "n.att").read_text()
