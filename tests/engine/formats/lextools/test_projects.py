import pytest

import lexide
from lexide.engine.base.progress import no_progress
from lexide.engine.base.sources import Sources
from lexide.engine.formats.lextools import comparison_files
from lexide.engine.formats.lextools.structure_writer import LextoolsStructureWriter
from lexide.engine.model.answers import Result
from lexide.engine.model.cases import Amendment, Mode, NewTest
from lexide.engine.project.project_file import load_project
from lexide.engine.project.workspace import Workspace
from lexide.engine.services.paradigms.model import Lemma, ParadigmRequest
from lexide.engine.services.paradigms.service import build_paradigm, lemma_of_word, suggest_lemmas
from lexide.engine.services.testing.number_names import WHOLE_GRAMMAR, check_numbers, number_sources
from lexide.engine.services.testing.runner import run_suites
from tests.engine.formats.lextools.projects import EXAMPLES, INFLECT, NOUNS, example, project
from tests.support import check_answers, compile_files, grammar_of, problems, write_files


def test_lemma_and_features_are_above_and_the_form_below(tmp_path):
    grammar = grammar_of(tmp_path, NOUNS)
    forms = {"fox[_noun][pl][nom]": ["foxes"], "ox[_noun][pl][nom]": ["geokn"], "ox[_noun][pl][gen]": ["oka"]}
    check_answers(grammar, "generate", forms)
    check_answers(grammar, "analyze", {"fox": ["fox[_noun][sg][nom]", "fox[_noun][sg][gen]"], "oks": []})
    assert grammar.lookup(Mode.ANALYZE, "foxes").results[0].weight == 0.5
    spans = map(grammar.lexicon.span_of, grammar.derivations(Mode.ANALYZE, "geokn").found[0].entries)
    assert [(span.path.name, span.line) for span in spans] == [("x.pdm", 6), ("x.lex", 2), ("x.pdm", 6)]
    assert [(step.name, step.span.line) for step in grammar.stages[1:]] == [
        ("[<epsilon>] -> e / x [++] __ s", 1),
        ("[++] -> [<epsilon>] / __", 2),
    ]


def test_a_new_stem_is_entered_for_the_suffixes_and_behind_each_prefix(tmp_path):
    grammar = grammar_of(tmp_path, NOUNS)
    writer = LextoolsStructureWriter(grammar.lexicon, grammar.stages, Sources(), "#")
    compiled = [entry for entry in grammar.lexicon.entries if entry.upper[:2] == ("o", "x")]
    assert len(compiled) == 2
    for entry in compiled:
        assert writer.expand_entry(entry) == compiled
        assert "(ox : ok) [pdm class=strong]" in writer.add_first_entry(entry).new


def test_rules_can_be_shown_the_labels(tmp_path):
    grammar = grammar_of(tmp_path, NOUNS | project(f"{INFLECT}; keep_labels = true"))
    check_answers(grammar, "generate", {"fox[_noun][pl][gen]": ["fox[_pdm][weak][++]a[_noun][pl][gen]"]})


def test_infixes_endless_stems_and_features_of_the_stem(tmp_path):
    files = {
        "x.pdm": "Paradigm [weak]\nInfix ([letters]-V)...um [pl]\n",
        "x.lex": "bili[verb person=1][weak]\nt(a+)[verb person=2][pdm class=weak]\nalis[weak]\n",
    }
    forms = {"bili[_verb]1[pl]": ["bumili"], "taa[_verb]2[pl]": ["tumaa"], "alis[pl]": []}
    check_answers(grammar_of(tmp_path, NOUNS | files | project(INFLECT)), "generate", forms)


def test_stages_take_each_other_as_inputs(tmp_path):
    stages = project(
        'tool = "lexcomplex"; files = ["a.lex"]; invert = true; save = "stems"; cascade = false',
        'tool = "lexarclist"; files = ["a.arc"]; save = "frame"; cascade = false',
        'tool = "lexreplace"; files = ["a.rep"]; topology = "frame"',
        'tool = "lexcompre"; expression = "[++] : z"; map = "symbols"',
    )
    files = {
        "a.lex": "mice : mouse\n(ab)+\n",
        "a.arc": "S T [weak]\nT T [++]\nT 2\n",
        "a.rep": "stems [weak]",
    }
    grammar = grammar_of(tmp_path, NOUNS | files | stages)
    check_answers(grammar, "generate", {"mouse[++]": ["micez"], "abab": ["abab"], "mice": []})
    assert grammar.lookup(Mode.GENERATE, "ab").results[0].weight == 2


def test_compiled_label_files_and_transducers_can_be_used(shell):
    shell.raw("lexcompre -s 'V:[ww]' -F part.fst")
    stage = 'tool = "lexreplace"\nsymbols = "x.lab"\nfiles = ["r"]\ntopology = "part.fst"'
    grammar = grammar_of(shell.folder, {"lexide.toml": f"[[stage]]\n{stage}", "r": ""})
    check_answers(grammar, "generate", {"a": ["[ww]"], "b": []})


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({"x.lex": "fox[weak]\nfoX[weak]\n"}, [("x.lex", 2, "unknown-label")]),
        ({"x.lex": "fox[weak]\nfox[pdm clas=weak]\n"}, [("x.lex", 2, "bad-feature"), ("x.lex", 2, "no-paradigm")]),
        ({"x.rul": "#\nV => [number] / __\n"}, [("x.rul", 2, "unequal-classes")]),
        ({"x.sym": "a <epsilon>"}, [("x.sym", 1, "reserved-label")]),
        (project('tool = "lexnumbuilder"; grammar = "nothing"'), [("lexide.toml", 3, "unknown-machine")]),
        (
            {"lexide.toml": '[[stage]]\ntool = "lexcompre"\nexpression = "a"'},
            [("lexide.toml", 1, "project-key")],
        ),
        (
            project('tool = "lexcompre"; expression = "("; save = "a"', 'tool = "lexnumbuilder"; grammar = "a"'),
            [("lexide.toml", 3, "expression-syntax")],
        ),
    ],
)
def test_problems(tmp_path, files, expected):
    assert problems(compile_files(tmp_path, NOUNS | files)) == expected


def test_an_edit_compiles_only_its_own_rule_or_file(tmp_path):
    workspace, folder = Workspace(), write_files(tmp_path, NOUNS)
    before = workspace.compile(folder).grammar.stages
    edited = "# moved\n" + (folder / "x.rul").read_text().replace("-> e", "-> i")
    after = workspace.compile(folder, {folder / "x.rul": edited}).grammar.stages
    assert after[0] is before[0] and after[2].network is before[2].network
    assert after[1].network is not before[1].network and after[2].span.line == 3
    edited = (folder / "x.pdm").read_text().replace("[++]a", "[++]o")
    grammar = workspace.compile(folder, {folder / "x.pdm": edited}).grammar
    assert grammar.lexicon.sections[0] is before[0].sections[0]
    assert grammar.lookup(Mode.GENERATE, "fox[_noun][pl][gen]").forms == ("foxo",)


def test_a_table_has_the_declared_dimensions_and_origins(tmp_path):
    paradigm = build_paradigm(grammar_of(tmp_path, NOUNS), ParadigmRequest((Lemma("ox"),)))
    (table,) = paradigm.tables
    assert (table.layout.rows, table.layout.columns) == (("case",), ("number",))
    assert [[(cell.words, cell.origin) for cell in row] for row in table.cells] == [
        [(("ok",), (True, "[weak]")), (("geokn",), (False, "[weak]"))],
        [(("ok",), (True, "[weak]")), (("oka",), (True, "[weak]"))],
    ]
    assert paradigm.notices == ("The forms of ox are inherited from [weak], except geokn.",)


def test_one_letter_values_can_serve_two_dimensions(tmp_path):
    files = {
        "x.sym": "letters a b c\nclass one\nsubject 2 1\nobject 1 2\nCategory: vt subject object\n",
        "x.pdm": "Paradigm [one]\nSuffix a [vt subject=1]\nSuffix b [vt subject=2]\n",
        "x.lex": "c[one]\n",
    }
    (table,) = build_paradigm(grammar_of(tmp_path, files), ParadigmRequest((Lemma("c"),))).tables
    assert {*table.layout.rows, *table.layout.columns} == {"subject", "object"}
    cells = {cell.text: cell.words for row in table.cells for cell in row}
    assert cells == {"c[_vt]11": ("ca",), "c[_vt]12": ("ca",), "c[_vt]21": ("cb",), "c[_vt]22": ("cb",)}


def test_a_lemma_can_have_letters_of_several_characters(tmp_path):
    files = {"x.sym": NOUNS["x.sym"] + "letters ch\n", "x.lex": "[ch]a[ch][weak]\n"}
    grammar = grammar_of(tmp_path, NOUNS | files)
    assert [lemma.title for lemma in suggest_lemmas(grammar, "")] == ["[ch]a[ch] noun"]
    assert lemma_of_word(grammar, Mode.ANALYZE, "[ch]a[ch]s", None, None).name == "[ch]a[ch]"


def test_numbers_with_no_name_or_several(tmp_path):
    files = {
        "x.sym": "letters a b c d e\ndigits ० १ २ ३ ४ ५ ६ ७ ८ ९\nphrases N\n",
        "n.cfg": "N -> a[1*] | (b|c)[2*] | d[3*] | e[7*]\n",
    }
    grammar = grammar_of(tmp_path, files)
    assert number_sources(grammar) == (WHOLE_GRAMMAR,)
    check = check_numbers(grammar, no_progress, WHOLE_GRAMMAR, 1, 8)
    assert [finding[:4] for finding in check.problems] == [
        ("२", "२", 1, ("b", "c")),
        ("४", "६", 3, ()),
        ("८", "८", 1, ()),
    ]
    assert str(check) == "8 checked: 4 with no name, 1 with several"


def test_rules_that_let_digits_through_name_no_numbers(tmp_path):
    assert number_sources(grammar_of(tmp_path, {"x.sym": "all a 0 1 2 3 4", "x.rul": "a -> 1 / __"})) == ()


@pytest.mark.parametrize(
    ("target", "tools"),
    [
        ("latin-nouns", ["lexparadigm", "lexrulecomp", "lexrulecomp"]),
        ("latin-nouns/nouns.lex", ["lexparadigm"]),
        ("latin-nouns/spelling.rul", ["lexrulecomp"]),
        ("english-numbers/money.cur", ["lexcfcompile", "lexnumbuilder", "lexcurrency"]),
    ],
)
def test_a_project_is_proposed(tmp_path, target, tools):
    name = target.split("/")[0]
    (write_files(tmp_path / name, example(name)) / "lexide.toml").unlink()
    assert [stage.tool for stage in load_project(tmp_path / target).stages] == tools
    assert problems(Workspace().compile(tmp_path / target)) == []


@pytest.mark.parametrize("name", ["latin-nouns", "english-numbers"])
def test_an_example_is_clean_and_passes_its_tests(name):
    assert not lexide.check(EXAMPLES / name)
    outcomes = [outcome for suite in lexide.run_tests(EXAMPLES / name) for outcome in suite.outcomes]
    assert len(outcomes) > 20 and all(outcome.ok for outcome in outcomes)


def test_a_comparison_file_is_read_amended_and_extended(tmp_path):
    text = "a\tb<1.5>\n# why\na  c\nAnalyze: none\nx +?\nlonely\n"
    (first, second), (fault,) = comparison_files.read(tmp_path, text, "#")
    assert (first.mode, first.text, [each.form for each in first.expected]) == (
        Mode.GENERATE,
        "a",
        ["b", "c"],
    )
    assert (second.mode, second.group, second.expected, fault.span.line) == (Mode.ANALYZE, "none", (), 6)
    amended = comparison_files.amend(text, "#", Amendment(first, first.expected[1:], (Result(""),)))
    assert amended.startswith("a\tb<1.5>  [<epsilon>]\n# why\nAnalyze")
    assert comparison_files.append("Analyze:", "#", [NewTest(Mode.GENERATE, "#", ())]).endswith("Generate:\n\\#\t+?\n")


def test_each_string_of_an_entry_takes_its_own_paradigm(tmp_path):
    lexicon = "(fox[pdm class=weak])|((ox : ok)[pdm class=strong])\n"
    grammar = grammar_of(tmp_path, {**NOUNS, **project(INFLECT), "x.lex": lexicon})
    check_answers(grammar, "generate", {"fox[_noun][pl][nom]": ["fox[++]s"], "ox[_noun][pl][nom]": ["geok[++]n"]})


@pytest.mark.parametrize(("cost", "fault"), [("", ""), ("<0.5>", ""), ("<2>", "fox[++]s costs 0.5, not 2")])
def test_a_cost_in_a_comparison_file_is_compared(tmp_path, cost, fault):
    grammar = grammar_of(tmp_path, {**NOUNS, **project(INFLECT), "x.cmp": f"fox[_noun][pl][nom]  fox[++]s{cost}\n"})
    assert [(each.ok, each.fault) for each in run_suites(grammar)[0].outcomes] == [(not fault, fault)]
