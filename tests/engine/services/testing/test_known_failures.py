"""Known failures: the user's marks, and the build's XFAIL_TESTS."""

from xml.etree import ElementTree

import pytest

from lexide.engine.services.testing.known_failures import KNOWN_FAILURES_FILE, with_marks
from tests.engine.services.testing.built_projects import GIELLA
from tests.engine.services.testing.grammars import LEXC, NOUNS
from tests.support import make_link

PROJECT = {**LEXC, "a.gen.yaml": "Tests:\n  A:\n    cat+Pl: catz\n    dog+Pl: dogs\n"}


def test_a_new_failure_is_told_from_a_known_one_and_from_one_that_now_passes(lexide_test, tmp_path):
    assert lexide_test(PROJECT)[0] == 1
    assert not (tmp_path / KNOWN_FAILURES_FILE).exists()
    status, lines = lexide_test({}, "--mark-known")
    assert (status, lines[-1]) == (0, "1 of 2 cases passed; 0 new failures, 1 known")
    assert (tmp_path / KNOWN_FAILURES_FILE).read_text().splitlines()[1:] == ["a.gen.yaml: generate cat+Pl"]
    assert lexide_test({}, "--known")[1][0] == "a.gen.yaml:3: known failure: generate cat+Pl: missing catz"

    status, lines = lexide_test({"nouns.lexc": NOUNS.replace("+Pl:s", "+Pl:z")})
    assert (status, lines[0]) == (1, "a.gen.yaml:4: generate dog+Pl: missing dogs")
    assert lines[-2] == f"{KNOWN_FAILURES_FILE}:2: a known failure now passes: a.gen.yaml: generate cat+Pl"


def test_a_known_failure_that_passes_fails_only_a_strict_run(lexide_test, tmp_path):
    files = {**PROJECT, KNOWN_FAILURES_FILE: "a.gen.yaml: generate cat+Pl\na.gen.yaml: generate dog+Pl\n"}
    assert lexide_test(files)[0] == 0
    assert lexide_test({}, "--strict", "--junit", "out.xml")[0] == 1
    root = ElementTree.parse(tmp_path / "out.xml").getroot()
    assert root.attrib == {"tests": "3", "failures": "1", "errors": "0", "skipped": "1"}
    assert root.find(".//skipped").get("message").startswith("known failure: generate cat+Pl")


@pytest.mark.parametrize("text", ["a.gen.yaml", "\ufeff# Why\r\n\r\n  ./a.gen.yaml:\tgenerate  cat+Pl \r\n"])
def test_marks_may_be_written_by_hand(lexide_test, text):
    assert lexide_test({**PROJECT, KNOWN_FAILURES_FILE: text})[0] == 0


def test_a_mark_for_no_file_excuses_nothing_and_gets_a_warning(lexide_test):
    status, lines = lexide_test({**PROJECT, KNOWN_FAILURES_FILE: "b.yaml\n"})
    assert status == 1
    assert f"{KNOWN_FAILURES_FILE}:1:1: warning[no-test-files]: The project has no test file `b.yaml`." in lines


def test_a_mark_for_no_case_is_not_said_to_pass(lexide_test):
    lines = lexide_test({**PROJECT, KNOWN_FAILURES_FILE: "a.gen.yaml: generate cow+Pl\n"})[1]
    assert lines[0] == f"{KNOWN_FAILURES_FILE}:1:1: warning[no-test-files]: a.gen.yaml has no test `generate cow+Pl`."
    assert "now pass" not in lines[-1]


def test_a_link_out_of_the_project_is_neither_read_nor_written(lexide_test, tmp_path, tmp_path_factory):
    (outside := tmp_path_factory.mktemp("outside") / "notes").write_text("a.gen.yaml\n")
    make_link(tmp_path / KNOWN_FAILURES_FILE, outside)
    assert lexide_test(PROJECT)[0] == lexide_test({}, "--mark-known")[0] == 1
    assert outside.read_text() == "a.gen.yaml\n"


def test_marks_stay_sorted_and_comments_stay_with_theirs():
    text = with_marks("# Ours\na.yaml\n# Waits for the new rule\nc.yaml\n", [("b.yaml", "analyze x"), ("d", "")])
    assert text == "# Ours\na.yaml\nb.yaml: analyze x\n# Waits for the new rule\nc.yaml\nd\n"
    assert with_marks(text, [("a.yaml", "")], [("b.yaml", "analyze x"), ("d", "")]).count("\n") == 4


def test_a_script_in_xfail_tests_covers_its_files_and_passes_only_if_all_do(lexide_test):
    makefile, folder = "src/fst/test/Makefile.am", "src/fst/test/gt-norm-yamls/"
    good, bad = (f"Tests:\n  A:\n    dog+N+Sg: {form}\n" for form in ("dog", "dig"))
    files = {**GIELLA, folder + "a_gt-norm.yaml": good, folder + "b_gt-norm.yaml": bad}
    assert lexide_test(files)[0] == 1
    status, lines = lexide_test({makefile: GIELLA[makefile] + "XFAIL_TESTS=run-gt-norm-yaml-testcases.sh\n"})
    assert (status, lines[-1]) == (0, "2 of 4 cases passed; 0 new failures, 2 known")
    assert lexide_test({}, folder + "a_gt-norm.yaml", "--strict")[0] == 0
    assert lexide_test({folder + "b_gt-norm.yaml": good})[1][-2:] == [
        f"{makefile}:2: every test of this entry in XFAIL_TESTS now passes",
        "4 of 4 cases passed; 1 known failure now passes",
    ]
    assert lexide_test({"src/fst/test/gt-desc-yamls/c_gt-desc.yaml": bad})[0] == 1
