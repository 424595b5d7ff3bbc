"""Scripts in a project: commands, laziness and warnings."""

import pytest

from lexide.engine.base.edits import apply_edit_set
from lexide.engine.formats.xerox.xfst.syntax import LANGUAGE
from lexide.engine.frontend.editing.entry_writer import NewEntry, locate_entry
from lexide.engine.frontend.language import Style
from lexide.engine.model.cases import Mode
from lexide.engine.model.joints import FlagMode
from lexide.engine.model.lexicon import Lexicon
from lexide.engine.project.workspace import Workspace
from lexide.engine.services.authoring.lexicon.entry_editor import EntryEditor, EntryFields
from lexide.engine.services.authoring.model import ProjectBuffers
from lexide.engine.services.explain.service import explain
from lexide.engine.services.paradigms.model import Lemma, ParadigmRequest
from lexide.engine.services.paradigms.service import build_paradigm
from tests.engine.fst.scripts import check_script, faults, project
from tests.support import check_answers, grammar_of, write_files

FLAGGED = """
    Multichar_Symbols @P.F.A@ @R.F.A@
    LEXICON Root
    k@P.F.A@ Ending ;
    p Ending ;
    LEXICON Ending
    i@R.F.A@ # ;
    u # ;
"""
SCRIPTS = {
    "regex t -> d;\nregex k -> t;\ncompose net": "k>d",
    "regex k;\nregex t;\nregex i;\nconc": "itk>itk",
    "regex k;\nregex t;\nregex i;\nturn stack\nconc": "kti>kti",
    "regex k;\nregex t;\nregex i;\nrotate stack\nconc": "tki>tki",
    "regex k; regex k|t;\nminus net": "k> t>t",
    "regex k; regex t;\ncrossproduct net": "t>k",
    "regex k|t; regex t|i; intersect net # a comment\nregex u;\nunion": "t>t u>u k>",
    "regex k:t i;\ninvert net\nreverse net\none-plus net": "itit>ikik",
    "regex k:t;\nlower-side net\nnegate net": "t> k>k",
    "regex z;\nclear\nregex k;\ndefine K\nregex t;\ndefine T;\npush K\npush defined T\npop": "k>k t>",
    "define V\n  ! vowels\n  i | u ;\nC = k | t ;\nread regex C V ;": "ku>ku",
    "define A k;\ndefine B A t;\ndefine A i;\nregex B A;": "kti>kti",
    "define K t;\nundefine K\nregex K;": "K>K",
    "list V i u ;\nregex V | i .m>. k V;": "ki>ki ku> kV>",
    "regex k i:k;\nsubstitute symbol t p for k": "ti>tt|tp pi>pt|pp",
    'define V i|u u;\nregex k "V";\nsubstitute defined V for V': "kuu>kuu",
    "regex k -> g || _ X;\nsubstitute symbol i for X": "ki>gi ku>ku",
    "define R k -> g || _ u;\nregex `[R, u, i];": "ki>gi ku>ku",
    "regex k:g k;\nsubstitute label t:d for k:g": "tk>dk",
    'regex 0:"^[" 0:%{ k i 0:%} "+Pl":%^ 0:2 0:"^]" t;\ncompile-replace lower': "ki+Plt>kikit",
    "regex k;\napply down\nregex t;\nEND;\necho regex i;\nprint words\nview net\nquit\nregex u;": "k>k",
    "regex k; regex t;\nsave stack two\nclear\nload two\nconc": "tk>tk",
    "define K k;\nsave defined all\nundefine K\nload defined all\nregex K;": "k>k",
    'define W k "@P.F.A@" i;\nregex [W .o. k -> g || _ i] t;': "kit>kit",
    'set flag-is-epsilon ON\nregex [k "@P.F.A@" i .o. k -> g || _ i] "@R.F.A@" t;': "kit>git",
    'set flag-is-epsilon ON\ndefine A k "@P.F.A@" i .o. k -> g || _ i;\n'
    "set flag-is-epsilon OFF\nregex A .o. i -> e || g _;": "ki>gi",
    "define A k -> t .o. t -> d;\nregex A.i;": "d>k|t|d",
}


@pytest.mark.parametrize("script", SCRIPTS)
def test_commands(tmp_path, script):
    check_script(tmp_path, script, SCRIPTS[script])


def test_files_are_found_beside_the_script_that_names_them(tmp_path):
    files = {
        "parts/more_xfst": "read att net.att\ndefine N;",
        "parts/net_att": "7\t3\tk\t@0@\n3\t4\ti\tu\t1.5\n4\n",
    }
    check_script(tmp_path, "source parts/more.xfst\nregex N+;", "kiki>uu", **files)


def test_a_script_neither_writes_nor_runs_anything(tmp_path):
    script = "regex k;\nsave stack main.xfst\nwrite att > out.att\nprint words > out.txt\nsystem touch made"
    assert faults(tmp_path, script) == ["5:1 shell-skipped"]
    assert sorted(path.name for path in tmp_path.iterdir()) == ["lexide.toml", "main.xfst"]
    assert (tmp_path / "main.xfst").read_text() == script


@pytest.mark.parametrize(("eliminate", "expected"), [("eliminate flags", "gi"), ("", "ki")])
def test_a_later_stage_loads_exactly_what_was_saved(tmp_path, eliminate, expected):
    later = 'cascade = false\n[[stage]]\ntool = "xfst"\nfiles = ["later.xfst"]'
    files = {"words_lexc": FLAGGED, "later_xfst": 'regex @"words.fst" .o. k -> g || _ i;'}
    script = f"read lexc words.lexc\n{eliminate}\nsave stack words.fst"
    grammar = grammar_of(tmp_path, project(script, extra=later, **files))
    check_answers(grammar, "generate", {"ki": [expected], "pi": []})
    assert isinstance(grammar.stages[0], Lexicon)


def test_a_chain_stays_a_list_of_named_steps(tmp_path):
    script = """
        read lexc words.lexc
        eliminate flags
        define Words
        define Voice k -> g || _ i ;
        define Vowels i -> e .o.
                      u -> o ;
        regex Words .o. [Voice .o. Vowels] ;
    """
    grammar = grammar_of(tmp_path, project(script, words_lexc=FLAGGED))
    assert isinstance(grammar.stages[0], Lexicon)
    assert [(stage.name, stage.span.line, stage.joint.mode is FlagMode.SYMBOLS) for stage in grammar.stages[1:]] == [
        ("Voice", 4, False),
        ("Vowels (1 of 2)", 5, True),
        ("Vowels (2 of 2)", 6, True),
    ]
    check_answers(grammar, "generate", {"ki": ["ge"], "pi": [], "pu": ["po"]})


NOUNS = """
    Multichar_Symbols +Pl GUESS
    LEXICON Root
    cat Ending ;
    < f:v o x > Ending ;
    GUESS Ending ;
    LEXICON Ending
    # ;
    +Pl:^s # ;
"""
WRAPPED = {
    'regex N .o. "^" -> 0;\ninvert net': "cats>cat+Pl voxs>fox+Pl cat+Pl>",
    'define G N .o. "^" -> 0;\ndefine H G.i;\nregex H;\ncompact sigma': "cats>cat+Pl",
    'regex N.i;\ncompact sigma\ndefine I;\nregex I.i .o. "^" -> e;': "cat+Pl>cates",
    "set flag-is-epsilon ON\nregex F .o. k -> g || _ i;\ninvert net\ndefine G;\nregex G .o. u -> o;": (
        "gi>ki pi> pu>po"
    ),
    "regex F .o. u -> o;\neliminate flags\ninvert net\ntwosided flag-diacritics": "ko>ku pi>",
    "push F\neliminate flags\ninvert net\ndefine G;\nregex G .o. k -> g || _ i;": "ki>gi pi>",
    'regex [N | F | {one}:{1}] .o. "^" -> 0;': "cat+Pl>cats ki>ki one>1 cati> k+Pl> pi>",
    "regex N | N.i;": "cat+Pl>cat^s cat^s>cat+Pl fox>vox vox>fox",
    "define Any [b|d] a+;\npush N\nsubstitute defined Any for GUESS": "baa+Pl>baa^s GUESS> cat>cat",
    "push N\nsubstitute symbol u for o\nsubstitute symbol z for s\ninvert net": "vux^z>fux+Pl vox>",
    "push N\nsubstitute symbol o u for a": "cot>cot cut>cut cat>",
}


@pytest.mark.parametrize("script", WRAPPED)
def test_a_lexicon_that_is_inverted_united_or_substituted_keeps_its_entries(tmp_path, script):
    whole = f"read lexc n.lexc\ndefine N;\nread lexc f.lexc\ndefine F;\n{script}"
    check_script(tmp_path, whole, WRAPPED[script], "foma", n_lexc=NOUNS, f_lexc=FLAGGED)
    grammar = Workspace().compile(tmp_path).grammar
    ways = grammar.derivations(Mode.GENERATE, WRAPPED[script].partition(">")[0]).found
    last = grammar.lexicon.span_of(ways[0].entries[-1])
    assert "# ;" in last.path.read_text().split("\n")[last.line - 1]


@pytest.mark.parametrize(("ending", "mode"), [("+Pl:^s", Mode.ANALYZE), ("^s:+Pl", Mode.GENERATE)])
def test_a_paradigm_finds_the_analyses_of_an_inverted_lexicon_on_either_side(tmp_path, ending, mode):
    lexicon = f"Multichar_Symbols +Pl\nLEXICON Root\ncat N ;\nLEXICON N\n# ;\n{ending} # ;"
    chain = 'N .o. "^" -> 0' if mode is Mode.ANALYZE else '0 <- "^" .o. N'
    script = f"read lexc n.lexc\ndefine N;\nregex {chain};\ninvert net"
    grammar = grammar_of(tmp_path, project(script, n_lexc=lexicon))
    paradigm = build_paradigm(grammar, ParadigmRequest((Lemma("cat"),)))
    assert {cell.text: cell.words for cell in paradigm.cells()} == {"cat": ("cat",), "cat+Pl": ("cats",)}
    assert (paradigm.mode, grammar.lookup(mode, "cat+Pl").forms) == (mode, ("cats",))


def test_any_symbol_beside_a_lexicon_still_matches_its_flags(tmp_path):
    script = 'read lexc f.lexc\ndefine F;\nregex [F | z ?] .o. "@P.F.A@" -> x;'
    check_script(tmp_path, script, "z>zx pu>pu", "foma", f_lexc=FLAGGED)


def test_the_lesser_of_two_lexicons_does_not_become_the_lexicon_by_being_inverted(tmp_path):
    script = "read lexc t.lexc\ndefine T;\nread lexc n.lexc\ndefine N;\nregex T.i .o. N;"
    grammar = grammar_of(tmp_path, project(script, n_lexc=NOUNS, t_lexc="LEXICON Root\ncat:puss # ;"))
    assert grammar.lexicon.name == "n.lexc"
    check_answers(grammar, "generate", {"puss": ["cat"]})


def test_two_level_rules_are_inverted_with_their_lexicon(tmp_path):
    stage = '[[stage]]\ntool = "{0}"\nfiles = ["n.{0}"]\nsave = "{0}"\ncascade = {1}\n'.format
    files = {
        "lexide.toml": stage("lexc", "false") + stage("twolc", "false") + stage("xfst", "true"),
        "n.lexc": NOUNS,
        "n.twolc": 'Alphabet c a t v o x s %^:0 ;\nRules\n"e" %^:e <=> x _ ;',
        "n.xfst": 'regex @"lexc" .o. @"twolc";\ninvert net',
    }
    grammar = grammar_of(tmp_path, files)
    check_answers(grammar, "generate", {"voxes": ["fox+Pl"], "voxs": [], "cats": ["cat+Pl"]})
    assert explain(grammar, "voxs", "fox+Pl").reasons[0].span.path.name == "n.twolc"


def test_entries_of_an_inverted_lexicon_are_written_as_their_file_has_them(tmp_path):
    text = "Multichar_Symbols +Pl\nLEXICON Root\ncat # ;\nmice:mouse+Pl # ;\n"
    grammar = grammar_of(tmp_path, project("read lexc n.lexc\ninvert net", n_lexc=text))
    editor, mice = EntryEditor(grammar, ProjectBuffers(tmp_path, {})), locate_entry(grammar.lexicon, 1)
    geese = editor.make_entry(EntryFields("goose+Pl", "geese", "Root", "#"))
    lice = editor.make_entry(EntryFields("louse+Pl", "lice", "Root", "#"))
    edits = editor.edits("", added=[NewEntry(geese, mice)], rewritten=[(mice, lice)])
    (written,) = apply_edit_set({mice.span.path: text}, edits).values()
    assert written.split("\n")[3:] == ["lice:louse+Pl # ;", "geese:goose+Pl # ;", ""]
    assert editor.new_sublexicon("More", [geese], "Root")[0].new.endswith("More\ngeese:goose+Pl # ;")


def test_eliminated_flags_never_meet_those_of_a_later_step(tmp_path):
    script = 'read lexc words.lexc\neliminate flags\ndefine Words\nregex Words .o. ?* 0:"@D.F@" ;'
    check_script(tmp_path, script, "ki>ki pi>", words_lexc=FLAGGED)


@pytest.mark.parametrize("last", ["", "define X;\nregex X X^0;"])
def test_eliminating_a_flag_that_nothing_sets_gains_no_word(tmp_path, last):
    script = f'regex a | "@R.F.A@" b | "@R.F@" c | "@D.F@" d;\neliminate flags\n{last}'
    check_script(tmp_path, script, "a>a b> c> d>d")


def test_an_edit_recompiles_only_the_rule_that_changed(tmp_path):
    script = "define V i|u;\ndefine One k -> g || V _;\ndefine Two t -> d || _ V;\nregex One .o. Two;"
    workspace = Workspace()
    before = workspace.compile(write_files(tmp_path, project(script))).grammar
    edited = "# a new line\n" + script.replace("t -> d", "t -> s")
    after = workspace.compile(tmp_path, {tmp_path / "main.xfst": edited})
    assert after.grammar.stages[0].network is before.stages[0].network
    assert after.grammar.stages[0].span.line == 3
    assert {"One", "Two"} & {line.step for line in after.report.log} == {"Two"}


def test_an_unused_definition_is_computed_only_when_asked_for(tmp_path):
    grammar = grammar_of(tmp_path, project("define Huge k^99999999;\ndefine Small t i;\nregex k;"))
    assert [definition.name for definition in grammar.definitions] == ["Huge", "Small"]
    assert grammar.definitions[1].network().arc_count == 2


def test_every_error_is_reported_once(tmp_path):
    script = """
        define Unused k | ;
        define Rule k -> g || i .o. t -> -> d ;
        regex Rule Rule ;
        load stack absent.fst
        compose net
        compsoe net
        and the rest of it
        read properties net.txt
        push Rul
        source main.xfst
        regex k
    """
    assert sorted(faults(tmp_path, script), key=lambda fault: int(fault.split(":")[0])) == [
        "1:17 regex-syntax",
        "2:23 regex-syntax",
        "2:34 regex-syntax",
        "4:12 missing-file",
        "6:1 unknown-command",
        "8:1 unsupported-command",
        "9:6 undefined-name",
        "10:8 include-cycle",
        "11:1 missing-semicolon",
    ]


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        ("define K k;", ["1:1 empty-stack"]),
        ("regex k;\nminus net", ["2:1 empty-stack"]),
        ("set flag-is-epsilom ON\nregex k;", ["1:5 unsupported-variable"]),
        ("define V i|u\ndefine C k|t;\nregex V;", ["1:12 missing-semicolon"]),
        ("define Vowel i|u;\nregex s -> z || Vowl _;", ["2:17 undefined-name"]),
        ("regex s -> z || V2 _;\ndefine V2 i|u;", ["1:17 undefined-name"]),
        ('define Vowel i|u;\nregex s -> z || "Vowl" _;', []),
        ("regex {kit} .o. it -> x;", ["1:17 letters-run-together"]),
        ("regex {kit} .o. i t -> it .o. it -> x;", []),
        ("define A k -> g;\ndefine B t -> d;\nregex A o B;", ["3:9 operator-as-letter"]),
        ("define C k|t;\nregex C o C;", []),
        ("regex k\u00a0t;", ["1:7 invisible-character"]),
        ("regex 0 -> e || s _ s;", ["1:7 insertion-from-zero"]),
        ("regex %^ -> 0 .o.\ny -> i || _ %^;", ["2:1 rule-cannot-fire"]),
        ("regex %^ -> 0 .o. k -> %^ .o. y -> i || _ %^;", []),
        ("regex %^ -> 0 .o. y -> i || _ [%^ | k];", []),
        ('regex n "@P.X.Y@" p .o.\nn -> m || _ p;', ["2:1 flag-in-context"]),
        ('set flag-is-epsilon ON\nregex n "@P.X.Y@" p .o. n -> m || _ p;', []),
        ('regex "@P.N.PL@" k* "@R.N.Pl@";', ["1:21 flag-never-set"]),
    ],
)
def test_diagnostics(tmp_path, script, expected):
    assert faults(tmp_path, script) == expected


def test_foma_reads_past_stray_characters_and_single_commas(tmp_path):
    script = "regex k^{2} -> g || i _ , t -> d || u _;"
    assert faults(tmp_path, script, "foma") == ["1:8 stray-character", "1:27 shared-contexts"]
    check_script(tmp_path, script, "uk2it>ugid", "foma")


def test_highlighting_follows_a_definition_over_lines():
    state, styles = LANGUAGE.start("#"), []
    for line in ["define Vowel i | # front", '  "+U" ; echo a|b', "nonsense"]:
        tokens, state = LANGUAGE.scan(line, state)
        styles += [(line[token.start : token.end], token.style) for token in tokens]
    assert styles == [
        ("define", Style.KEYWORD),
        ("Vowel", Style.DEFINITION),
        ("i", Style.PLAIN),
        ("|", Style.OPERATOR),
        ("# front", Style.COMMENT),
        ('"+U"', Style.TAG),
        (";", Style.OPERATOR),
        ("echo", Style.KEYWORD),
        ("a|b", Style.STRING),
        ("nonsense", Style.INVALID),
    ]


def test_outline():
    items = LANGUAGE.outline("read lexc a.lexc\ndefine Words\n\ndef Twice(X) X X;\n# define No\nregex Words;", "#")
    assert [(item.title, item.kind, item.line) for item in items] == [
        ("read lexc a.lexc", "command", 1),
        ("Words", "definition", 2),
        ("Twice(X)", "function", 4),
        ("regex", "command", 6),
    ]
