"""Folders that have neither a list of stages nor a build."""

import pytest

from lexide.engine.base.edits import apply_edits
from lexide.engine.base.text import encoding_of
from lexide.engine.frontend import folder_search
from lexide.engine.model.cases import Mode
from lexide.engine.project.project_editing import encoding_edits, project_text, read_contents
from lexide.engine.project.project_file import load_project
from tests.support import check_answers, compile_files, grammar_of, make_link, problems, write_files


def lexicon(*words):
    return "LEXICON Root\n" + "".join(f"{word} # ;\n" for word in words)


def script(name, word, home=""):
    return {f"{home}{name}.foma": f"read lexc {name}.lexc\n", f"{home}{name}.lexc": lexicon(word)}


def notices(compilation):
    return [(found.code, found.choices) for found in compilation.report.notices]


TWO = script("small", "cat") | script("large", "elephant")
MAKEFILE = "out.hfst: a.lexc\n\thfst-lexc a.lexc -o $@\n"


def test_each_main_script_is_a_target_and_the_choice_is_asked(tmp_path, lexide):
    compilation = compile_files(
        tmp_path, TWO | {"large.foma": "source parts/read.foma\n", "parts/read.foma": "read lexc large.lexc\n"}
    )
    assert compilation.report.targets == (("large.foma", "small.foma"), "large.foma", "large.foma")
    assert notices(compilation) == [("unclear-target", ("large.foma", "small.foma"))]
    check_answers(compilation.grammar.for_target("small"), "analyze", {"cat": {"cat"}, "elephant": ()})
    assert "there is also `small.foma`" in lexide("targets", ".").err
    assert lexide("targets", ".", "--target", "small.foma").err == ""


@pytest.mark.parametrize(
    ("files", "default"),
    [
        (TWO | {"README.md": "Run `foma -l small.foma`."}, "small.foma"),
        (TWO | {"lexide.toml": 'analyze = "small"'}, "small.foma"),
        (script("a", "cat") | script("a", "elephant", "old/"), "a.foma"),
        (script("a", "cat", "src/") | script("test", "elephant"), "src/a.foma"),
        (script("a", "cat") | {"rules.foma": "regex a -> b ;\n" * 9}, "a.foma"),
    ],
)
def test_what_settles_the_choice(tmp_path, files, default):
    compilation = compile_files(tmp_path, files)
    assert compilation.report.targets[1:] == (default, default)
    assert notices(compilation) == []


@pytest.mark.parametrize("fault", ["read lexc absent.lexc\n", "regex [ a ;\n"])
def test_a_broken_script_does_not_stop_the_others(tmp_path, lexide, fault):
    write_files(tmp_path, script("good", "elephant") | {"bad.foma": fault})
    result = lexide("check", ".")
    assert result.status == 0
    assert "warning[broken-target]: The target `bad.foma`" in result.out
    assert lexide("check", ".", "--target", "bad.foma").status == 1


def test_a_broken_default_points_to_the_others(tmp_path, lexide):
    write_files(tmp_path, TWO | {"large.lexc": "LEXICON Root\n< elephant [ rhinoceros > # ;"})
    assert "others, such as `small.foma`" in lexide("check", ".").out


def test_scripts_in_subfolders_load_their_own_networks(tmp_path):
    files = {}
    for home, word in (("one", "cat"), ("two", "dog")):
        files |= {f"{home}/main.xfst": "load stack lex.fst\n", f"{home}/words.lexc": lexicon(word)}
    grammar = grammar_of(tmp_path, files | {"zz/main.xfst": "load stack lex.fst\n", "zz/words.lexc": "LEXICON Root\na"})
    check_answers(grammar.for_target("one/main.xfst"), "analyze", {"cat": {"cat"}, "dog": ()})
    check_answers(grammar.for_target("two/main.xfst"), "analyze", {"cat": (), "dog": {"dog"}})


def test_a_script_gets_what_other_scripts_save(tmp_path):
    files = {
        "all.foma": "load stack n.bin\nload stack verbs/v.bin\nunion net\n",
        "nouns/make.foma": "regex {cat} ;\nsave stack n.bin\nclear stack\n",
        "verbs/make.foma": "regex {run} ;\nsave stack v.bin\n",
    }
    compilation = compile_files(tmp_path, files)
    check_answers(compilation.grammar, "analyze", {"cat": {"cat"}, "run": {"run"}})
    assert notices(compilation) == []


def test_files_that_nothing_uses_are_left_out_and_named(tmp_path):
    compilation = compile_files(
        tmp_path, script("a", "cat") | {"try.lexc": lexicon("zzz"), "x/more.lexc": "LEXICON M\nb # ;"}
    )
    assert compilation.report.targets.every == ("a.foma",)
    assert problems(compilation) == [("try.lexc", 1, "unused-file")]
    assert "`try.lexc`, `x/more.lexc`" in compilation.report.diagnostics[0].message


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ({"stems.lexc": "dog # ;\n"}, "answers without `stems.lexc`"),
        ({"x.xfst": "regex a -> b ;", "y.xfst": "regex b -> c ;"}, "in this order, `x.xfst`, `y.xfst`"),
        ({"sounds.foma": "define Rule a -> b ;"}, "answers without `sounds.foma`"),
        ({"filters/x.regex": "a -> b ;"}, "answers without `filters/x.regex`"),
    ],
)
def test_no_answer_comes_from_half_a_grammar_in_silence(tmp_path, more, words):
    (notice,) = compile_files(tmp_path, {"a.lexc": lexicon("cat")} | more).report.notices
    assert words in notice.message


APERTIUM = {
    "apertium-qaa.qaa.lexc": """
        Multichar_Symbols %<n%> %<pl%> %<bad%>
        LEXICON Root
        grey%<n%>%<pl%>:grey%>s # ;
        grey%<n%>%<pl%>:gray%>s # ; ! Dir/LR
        grey%<n%>%<pl%>:grei%>s # ; ! Dir/RL
        grey%<bad%>:grey # ;
    """,
    "apertium-qaa.qaa.twol": 'Alphabet a e g i r s y %> ;\nRules\n"voicing" s:z <=> %> _ ;\n',
    "apertium-qaa.qaa.mor.twol": 'Alphabet %>:0 ;\nRules\n"boundary" %>:0 <=> _ ;\n',
    "apertium-qaa.qaa.twoc": 'Alphabet %<bad%> ;\nRules\n"ban" %<bad%> /<= _ ;\n',
    "apertium-qaa.qaa.spellrelax": "g (->) k ;\n",
    "apertium-qaa.post-qaa.dix": "",
}


@pytest.mark.parametrize("is_saved", [False, True])
def test_apertium_without_its_makefile(tmp_path, is_saved):
    write_files(tmp_path, APERTIUM)
    compilation = compile_files(tmp_path, {"lexide.toml": project_text(read_contents(tmp_path))} if is_saved else {})
    assert compilation.report.targets[1:] == ("qaa.automorf", "qaa.autogen")
    assert notices(compilation) == []
    check_answers(compilation.grammar, "generate", {"grey<n><pl>": {"greyz", "greiz"}, "grey<bad>": ()})
    check_answers(compilation.grammar.for_mode(Mode.ANALYZE), "analyze", {"krayz": {"grey<n><pl>"}, "greiz": ()})


@pytest.mark.parametrize("name", ["apertium-x.x.metadix", "src/x.metadix"])
def test_a_lexicon_in_a_format_that_is_lacking(tmp_path, name):
    compilation = compile_files(
        tmp_path, {name: "", "x.twol": 'Alphabet a ;\nRules\n"r" a => _ ;\n', "dev/a.lexc": lexicon("a")}
    )
    assert problems(compilation) == [(name.removeprefix("src/"), 1, "unsupported-format")]
    assert compilation.grammar is None


def test_a_build_in_a_subfolder_is_followed(tmp_path):
    files = {"code/fst/Makefile": MAKEFILE, "code/fst/a.lexc": lexicon("elephant")}
    assert compile_files(tmp_path, files).report.targets.every == ("out.hfst",)
    (notice,) = compile_files(
        tmp_path, script("b", "a", "other/") | {"code/fst/a.lexc": lexicon("elephant" * 9)}
    ).report.notices
    assert "other grammars in `other`" in notice.message


def test_a_script_of_any_name_that_compiles_lexc_is_a_build(tmp_path):
    files = {"a.lexc": lexicon("cat"), "run.sh": "hfst-lexc a.lexc -o one.hfst\n"}
    assert notices(compile_files(tmp_path, files)) == []
    report = compile_files(tmp_path, {"run2.sh": "hfst-lexc a.lexc -o two.hfst\n"}).report
    assert report.targets.every == ("one.hfst",)
    assert "follows `run.sh`, and not `run2.sh`" in report.notices[0].message


def test_a_build_that_makes_no_analyser(tmp_path):
    files = script("a", "cat") | {"Makefile": "help:\n\techo run foma\n", "lexide.toml": "[limits]\nresults = 7\n"}
    compilation = compile_files(tmp_path, files)
    assert (compilation.report.targets.every, compilation.grammar.limits.results) == (("a.foma",), 7)


@pytest.mark.parametrize("files", [TWO, {"Makefile": MAKEFILE, "a.lexc": lexicon("cat")}])
def test_a_saved_setting_changes_nothing_else(tmp_path, files):
    before = compile_files(tmp_path, files).report
    edits = encoding_edits(tmp_path, {}, tmp_path / "old.lexc", "cp437")
    after = compile_files(tmp_path, {"lexide.toml": apply_edits("", edits.edits)}).report
    assert (after.targets, after.build_files) == (before.targets, before.build_files)
    assert [encoding_of(tmp_path / name, after.encoding) for name in ("old.lexc", "a.lexc")] == ["cp437", None]


@pytest.mark.parametrize(
    ("name", "form"),
    [("spelling", "cot"), ("SpellingRules", "cot"), ("speller", "cat"), ("spelling-checker", "cat")],
)
def test_spelling_rules_belong_to_the_lexicon_but_a_spelling_checker_does_not(tmp_path, name, form):
    compilation = compile_files(tmp_path, {"nouns.lexc": lexicon("cat"), f"{name}.xfst": "regex a -> o ;\n"})
    check_answers(compilation.grammar, "generate", {"cat": {form}})


def test_links_out_of_the_folder_are_not_followed(tmp_path):
    outside = write_files(tmp_path / "outside", script("a", "cat") | {"Makefile": MAKEFILE})
    folder = write_files(tmp_path / "project", script("own", "dog"))
    for name, path in {"src": outside, "b.foma": outside / "a.foma", "loop": folder, "gone.foma": folder / "x"}.items():
        make_link(folder / name, path)
    assert [target.name for target in load_project(folder).targets] == ["own.foma"]


def test_a_search_that_is_cut_short_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(folder_search, "_MAX_DEPTH", 1)
    (notice,) = compile_files(tmp_path, script("a", "cat") | script("b", "dog", "x/y/")).report.notices
    assert "too deep" in notice.message
