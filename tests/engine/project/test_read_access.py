"""Outside its folder, a project reads only grammar files and what the user has allowed."""

import pytest

import lexide as api
from lexide.engine.base.progress import no_progress
from lexide.engine.base.read_access import SOURCE_EXTENSIONS, consent_file
from lexide.engine.project import front_ends
from lexide.engine.worker.console_jobs import ConsoleSession
from tests.support import compile_files, make_link, write_files

SECRET = "hunter2"
LEXC = "LEXICON Root\ncat # ;\n"
KIMMO_RULES = 'ALPHABET c a t\nNULL 0\nANY @\nBOUNDARY #\nRULE "all" 1 4\nc a t @\nc a t @\n1: 1 1 1 1\nEND\n'
KIMMO_LEXICON = "ALTERNATION Begin R\nFIELDCODE lf U\nFIELDCODE lx L\nFIELDCODE alt A\nINCLUDE ../private.txt\nEND\n"


def toml(stage, top=""):
    return {"lexide.toml": f"format = 2\n{top}\n[[stage]]\n{stage}\n", "a.lexc": LEXC}


WAYS = {
    "stage": toml('tool = "lexc"\nfiles = ["../private.txt"]'),
    "pattern": toml('tool = "lexc"\nfiles = ["../*.txt"]'),
    "other case": toml("tool = \"lexc\"\nfiles = ['..\\PRIVATE.TXT']"),
    "linked file": toml('tool = "lexc"\nfiles = ["link.lexc"]'),
    "linked folder": toml('tool = "lexc"\nfiles = ["up/private.txt"]'),
    "tests": toml('tool = "lexc"\nfiles = ["a.lexc"]', 'tests = ["../private.yaml"]'),
    "network": toml('tool = "network"\nfile = "../private.txt"'),
    "corpus": toml('tool = "extract"\ncorpus = ["../private.txt"]'),
    "extract rules": toml('tool = "extract"\nrules = ["../private.txt"]'),
    "lextools": toml('tool = "lexcomplex"\nfiles = ["a.lex"]\nsymbols = "../private.txt"') | {"a.lex": "a\n"},
    "kimmo": toml('tool = "kimmo"\nrules = "../private.txt"'),
    "include": {"a.rul": KIMMO_RULES, "a.lex": KIMMO_LEXICON},
    "source": {"a.xfst": "source ../private.txt\nregex a ;"},
    "read lexc": {"a.xfst": "read lexc ../private.txt"},
    "read text": {"a.xfst": "read text ../private.txt"},
    "read att": {"a.xfst": "read att ../private.txt\nregex a ;"},
    "load": {"a.xfst": "load stack ../private.txt\nregex a ;"},
    "@": {"a.xfst": 'regex @"../private.txt" ;'},
    "@txt": {"a.xfst": 'regex @txt"../private.txt" ;'},
    "@re": {"a.xfst": 'regex @re"../private.txt" ;'},
    "in lexc": {"a.lexc": 'LEXICON Root\n< @txt"../private.txt" > # ;'},
    "make": {"Makefile": "a.hfst:\n\tcat ../private.txt | hfst-lexc -o a.hfst\n"},
}


@pytest.fixture
def project(tmp_path):
    write_files(tmp_path, {"private.txt": f"{SECRET}\nload {SECRET}\n", "private.yaml": f"Tests: {SECRET}\n"})
    (folder := tmp_path / "p").mkdir()
    make_link(folder / "link.lexc", tmp_path / "private.txt")
    make_link(folder / "up", tmp_path)
    return folder


@pytest.mark.parametrize("way", WAYS)
def test_a_private_file_is_refused_until_it_is_allowed(project, way):
    report = compile_files(project, WAYS[way]).report
    (refused,) = {found.refused_file for found in report.diagnostics if found.code == "outside-project"}
    assert (refused.parent, refused.stem) == (project.parent, "private")
    assert SECRET not in repr(api.check(project))
    listed = [*report.test_files, *(file for stage in report.stages for file in stage.files)]
    assert refused not in [file.path.resolve() for file in listed]
    assert api.allow(project, refused) == (refused,)
    assert "outside-project" not in [found.code for found in api.check(project)]


@pytest.mark.parametrize("name", ["lexide.toml", "t.yaml", "lexide-known-failures.txt"])
def test_a_link_with_a_name_that_lexide_looks_for(project, lexide, name):
    write_files(project, {"a.lexc": LEXC, "u.yaml": "Tests:\n  T:\n    cat: cat\n"})
    make_link(project / name, project.parent / "private.txt")
    ran = lexide("test", "p")
    assert ran.status == 1 and "lexide allow" in ran.out + ran.err and SECRET not in ran.out + ran.err


def test_consent_is_for_one_project_and_a_build_does_not_outlast_it(project, lexide):
    for name in ("p", "q"):
        write_files(project.parent / name, WAYS["@txt"])
    assert lexide("allow", "p", "private.txt").out == f"{project.parent / 'private.txt'}\n"
    assert lexide("build", "p").status == 0
    assert lexide("analyze", "p", stdin=SECRET).out == f"{SECRET}\t{SECRET}\n"
    assert lexide("analyze", "q", stdin=SECRET)[:2] == (1, "")
    assert lexide("allow", "p", "--revoke")[:2] == (0, "")
    assert lexide("analyze", "p", stdin=SECRET)[:2] == (1, "")


def test_a_folder_can_be_allowed_and_revoking_one_of_its_files_says_that_it_did_nothing(project, lexide):
    write_files(project, WAYS["@txt"])
    lexide("allow", "p", ".")
    assert lexide("allow", "p", "--revoke", "private.txt").status == 1
    assert api.load(project).analyze(SECRET).forms == (SECRET,)
    assert api.revoke(project, project.parent) == ()


def test_consent_does_not_follow_a_link_that_is_changed(project):
    write_files(project, {"a.xfst": "read text link.lexc"})
    api.allow(project, project / "link.lexc")
    assert api.check(project) == ()
    (project / "link.lexc").unlink()
    make_link(project / "link.lexc", project.parent / "private.yaml")
    assert [found.code for found in api.check(project)] == ["outside-project"]


@pytest.mark.parametrize("damage", ["{", "[]", '{"FOLDER": "/"}', '{"FOLDER": [1]}'])
def test_a_damaged_list_allows_nothing(project, damage):
    write_files(consent_file().parent, {consent_file().name: damage.replace("FOLDER", str(project))})
    assert not compile_files(project, WAYS["@txt"]).report.ok


def test_grammar_files_and_files_that_the_user_names_need_no_consent(project, lexide):
    write_files(project.parent, {"common/w.lexc": LEXC, "t.yaml": "Tests:\n  T:\n    cat: cat\n", "w.txt": LEXC})
    write_files(project, {"a.xfst": "read lexc ../common/w.lexc", "b.txt": "read text ../private.txt"})
    assert lexide("test", "p", "t.yaml").status == 0
    make_link(project / "mine.lexc", project.parent / "w.txt")
    assert lexide("analyze", "p/mine.lexc", stdin="cat").out == "cat\tcat\n"
    console = ConsoleSession()
    assert "lexide allow" in console.run(project, {}, "source b.txt", no_progress).transcript
    assert SECRET in console.run(project, {}, "read text ../private.txt\nprint words", no_progress).transcript


def test_a_build_s_find_follows_no_link(project):
    script = "hfst-lexc $(find . -name '*.lexc') -o a.hfst"
    (project / "link.lexc").unlink()
    make_link(project / "again", ".")
    write_files(project.parent, {"p/build.sh": script, "p/src/a.lexc": LEXC, "other.lexc": "dog # ;\n"})
    assert [api.load(project).analyze(word).forms for word in ("cat", "dog")] == [("cat",), ()]


def test_every_extension_of_a_format_is_classed():
    every = {extension for language in front_ends.languages().values() for extension in language.extensions}
    assert every - SOURCE_EXTENSIONS == {".att", ".yaml", ".yml", ".cfg", ".data", ".fs"}
