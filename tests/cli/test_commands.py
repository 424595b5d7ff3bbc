import pickle
import subprocess
import sys

import pytest

import lexide as api
from lexide.engine.base.disk_cache import DiskCache
from lexide.engine.project.build_cache import current_build
from lexide.engine.project.project_file import load_project
from tests.support import write_files

LEXC = {
    "lexide.toml": '[[stage]]\ntool = "lexc"\nfiles = ["*.lexc"]\n',
    "a.lexc": """
        Multichar_Symbols +Pl +Dim
        LEXICON Root
        isä Number ;
        zebra:isä # "weight: 1.5" ;
        dad:isä # "weight: 2" ;
        x Loop ;
        LEXICON Number
        +Pl:t # ;
        # ;
        LEXICON Loop
        +Dim:0 Loop ;
        # ;
    """,
}
KIMMO = {
    "g.rul": """
        ALPHABET a t s c +
        NULL 0
        ANY @
        BOUNDARY #
        COMMENT %
        RULE "defaults" 1 6
           a t s c + @
           a t s c 0 @
        1: 1 1 1 1 1 1
        END
    """,
    "g.lex": """
        ALTERNATION Number SUFFIX
        FIELDCODE lf U
        FIELDCODE lx L
        FIELDCODE alt A
        FIELDCODE fea F
        FIELDCODE gl G
        INCLUDE entries.sfm
        END
    """,
    "entries.sfm": "\\lf cat\n\\lx INITIAL\n\\alt Number\n\\gl CAT\n\n\\lf +s\n\\lx SUFFIX\n\\alt #\n\\gl .PL\n",
}


def is_built(folder):
    return current_build(load_project(folder), DiskCache()) is not None


@pytest.mark.parametrize("built", [False, True])
def test_rows_are_input_and_result_lightest_first(lexide, tmp_path, built):
    write_files(tmp_path, LEXC)
    if built:
        assert lexide("build", ".").status == 0
    assert is_built(tmp_path) == built
    rows = "isä\tisä\nisä\tzebra\nisä\tdad\nno\t+?\nisät\tisä+Pl\n"
    assert lexide("analyze", ".", stdin="isä\n\n  \nno\nisät") == (0, rows, "")
    assert lexide("analyze", "--weights", ".", stdin="isä").out == "isä\tisä\t0\nisä\tzebra\t1.5\nisä\tdad\t2\n"
    assert lexide("generate", "lexide.toml", stdin="isä+Pl").out == "isä+Pl\tisät\n"


@pytest.mark.parametrize("built", [False, True])
def test_pc_kimmo_rows_have_glosses(lexide, tmp_path, built):
    write_files(tmp_path, KIMMO)
    if built:
        assert lexide("build", "-q", ".") == (0, "", "")
    assert lexide("analyze", ".", stdin="cats").out == "cats\tcat+s\tCAT.PL\n"
    assert lexide("generate", ".", stdin="tac+s").out == "tac+s\ttacs\n"
    assert lexide("synthesize", ".", stdin="CAT .PL\nCAT").out == "CAT .PL\tcats\nCAT\t+?\n"


def test_a_pc_kimmo_list_file_has_comments_and_glosses(lexide, tmp_path):
    write_files(tmp_path, KIMMO | {"list.fg": "% forms\n  cat+s   CAT.PL  % plural\n"})
    assert lexide("generate", ".", "list.fg").out == "cat+s\tcats\n"


def test_a_build_is_not_used_after_any_change(lexide, tmp_path):
    write_files(tmp_path, LEXC)
    for change in ({"a.lexc": LEXC["a.lexc"].replace("isä N", "äiti N")}, {"b.lexc": "LEXICON Other\nb # ;"}):
        lexide("build", ".")
        assert is_built(tmp_path)
        write_files(tmp_path, change)
        assert not is_built(tmp_path)
    assert lexide("analyze", ".", stdin="äitit").out == "äitit\täiti+Pl\n"


def test_building_logs_each_step_and_writes_nothing_into_the_project(lexide, tmp_path):
    write_files(tmp_path, KIMMO)
    log = lexide("build", ".").err
    assert "states" in log.splitlines()[0] and "Compose g.rul" in log
    assert {path.name for path in tmp_path.iterdir()} == set(KIMMO)


def test_endless_results_are_cut_short_with_a_notice(lexide, tmp_path):
    write_files(tmp_path, LEXC)
    status, out, err = lexide("analyze", ".", stdin="x")
    assert (status, len(out.splitlines())) == (0, 100)
    assert err.startswith("x: cut short")


@pytest.mark.parametrize(
    "data",
    [
        "\ufeffisät\r\nno\r\n".encode(),
        "\ufeffisät\rno".encode("utf-16-le"),
        "\ufeffisät\n\nno\n".encode("utf-16-be"),
        "isät\r\nno\r\n\x1a".encode(),
    ],
)
def test_a_word_list_is_read_however_it_was_saved(lexide, tmp_path, data):
    write_files(tmp_path, LEXC | {"words.txt": data})
    assert lexide("analyze", ".", "words.txt").out == "isät\tisä+Pl\nno\t+?\n"
    assert lexide("analyze", ".", stdin=data).out == "isät\tisä+Pl\nno\t+?\n"


def test_a_word_list_in_a_code_page_needs_its_name(lexide, tmp_path):
    write_files(tmp_path, LEXC | {"words.txt": "no\nisät\n".encode("cp437")})
    status, _, err = lexide("analyze", ".", "words.txt")
    assert status == 1 and err.startswith("words.txt:2:1: error[bad-encoding]") and "--encoding" in err
    assert lexide("analyze", ".", "words.txt", "--encoding", "cp437").out.endswith("isät\tisä+Pl\n")


@pytest.mark.parametrize("built", [False, True])
def test_several_jobs_give_the_same_rows_in_the_same_order(lexide, tmp_path, built):
    write_files(tmp_path, LEXC | {"words.txt": "".join(f"isät\nno{number}\n" for number in range(20_000))})
    if built:
        lexide("build", ".")
    command = [sys.executable, "-m", "lexide", "analyze", tmp_path, tmp_path / "words.txt"]
    one, two = (subprocess.run([*command, "-j", jobs], capture_output=True, check=True).stdout for jobs in "12")
    assert one == two and one.count(b"\n") == 40_000


@pytest.mark.parametrize("jobs", ["1", "2"])
@pytest.mark.parametrize("built", [False, True])
def test_a_line_is_answered_before_the_next_is_written(lexide, tmp_path, built, jobs):
    write_files(tmp_path, LEXC)
    if built:
        lexide("build", ".")
    command = [sys.executable, "-m", "lexide", "generate", tmp_path, "-j", jobs]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as process:
        process.stdin.write(b"x\n")
        assert process.stdout.readline() == b"x\tx\n"
        process.stdin.close()


@pytest.mark.parametrize("command", ["analyze", "build", "test"])
def test_a_broken_grammar_gives_its_errors_and_status_1(lexide, tmp_path, command):
    write_files(tmp_path, KIMMO | {"g.rul": KIMMO["g.rul"].replace("1: 1 1", "1: 7 1")})
    status, out, err = lexide(command, ".")
    assert (status, out) == (1, "")
    assert "g.rul:9:4: error[" in err


def test_check_lists_problems_and_fails_only_on_errors(lexide, tmp_path):
    write_files(tmp_path, LEXC | {"b.lexc": "LEXICON Other\nb Nowhere ;\n"})
    status, out, _ = lexide("check", ".")
    assert status == 0 and out.startswith("b.lexc:2:") and ": warning[" in out
    write_files(tmp_path, {"lexide.toml": "stage = 1"})
    assert lexide("check", ".").status == 1


@pytest.mark.parametrize(
    "arguments",
    [
        ["analyse", "."],
        ["analyze"],
        ["analyze", "absent"],
        ["analyze", ".", "absent"],
        ["analyze", ".", "-j0"],
    ],
)
def test_wrong_usage_gives_status_2(lexide, arguments):
    status, out, err = lexide(*arguments)
    assert (status, out) == (2, "") and err


def test_version(lexide):
    assert lexide("--version").out == f"lexide {api.__version__}\n"


def test_the_api_looks_up_builds_checks_and_tests(tmp_path):
    write_files(tmp_path, KIMMO | {"g.gen": "cat+s\ncats\n\ncat\ncats\n"})
    for morphology in (
        api.load(tmp_path),
        api.build(tmp_path),
        api.load(tmp_path),
        api.load(tmp_path, live=True),
    ):
        copy = pickle.loads(pickle.dumps(morphology))
        assert copy.analyze("cats") == api.Answer((api.Result("cat+s", "CAT.PL"),))
        assert copy.generate("cat+s").forms == copy.synthesize("CAT .PL").forms == ("cats",)
    assert api.check(tmp_path) == ()
    (suite,) = api.run_tests(tmp_path)
    (failure,) = suite.failures
    assert ([line.form for line in failure.missing], failure.unexpected) == (["cats"], (api.Result("cat"),))


def test_the_api_raises_with_the_diagnostics(tmp_path):
    write_files(tmp_path, {"lexide.toml": "format = 9"})
    for function in (api.load, api.build, api.run_tests):
        with pytest.raises(api.GrammarError) as raised:
            function(tmp_path)
        assert [found.code for found in raised.value.diagnostics] == ["project-format"]


def test_spaces_around_a_word_are_dropped_from_a_file_but_not_from_a_pipe(lexide, tmp_path):
    write_files(tmp_path, LEXC | {"words.txt": " isät\t\n".encode()})
    assert lexide("analyze", ".", "words.txt") == (0, "isät\tisä+Pl\n", "")
    _, out, err = lexide("analyze", ".", stdin="isät \n")
    assert out == "isät \t+?\n" and "spaces" in err
