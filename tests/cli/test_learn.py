import pytest

from lexide import GrammarError, learn, load

TABLES = "cat\tcat\tN;SG\ncat\tcats\tN;PL\ndog\tdog\tN;SG\ndog\t\tN;PL\n"


@pytest.fixture
def tables(tmp_path):
    (tmp_path / "tables.tsv").write_text(TABLES)
    return tmp_path / "tables.tsv"


def test_the_command_writes_a_project_and_prints_its_guesses(lexide, tables, tmp_path):
    status, out, _ = lexide("learn", tables, "-o", tmp_path / "learnt")
    assert status == 0
    assert "dog+N+PL  dogs" in out
    assert load(tmp_path / "learnt").analyze("dogs").forms == ("dog+N+PL",)
    assert lexide("test", tmp_path / "learnt")[0] == 0


def test_no_file_is_overwritten(lexide, tables, tmp_path):
    (tmp_path / "rules.xfst").write_text("mine")
    status, _, err = lexide("learn", tables, "-o", tmp_path)
    assert status == 1
    assert "already has rules.xfst" in err
    with pytest.raises(GrammarError, match="already has"):
        learn(tables, tmp_path)
    assert (tmp_path / "rules.xfst").read_text() == "mine"
    assert not (tmp_path / "lexicon.lexd").exists()


def test_a_further_file_corrects_a_guess(tables, tmp_path):
    (tmp_path / "more.tsv").write_text("dog\tdoggies\tN;PL\n")
    assert learn([tables, tmp_path / "more.tsv"], tmp_path / "learnt").filled == ()
    assert load(tmp_path / "learnt").generate("dog+N+PL").forms == ("doggies",)
