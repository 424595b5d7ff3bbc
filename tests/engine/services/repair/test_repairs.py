"""Each kind of repair in each format: a slip is made in a good grammar, and a repair must undo it."""

import shutil
import textwrap
from pathlib import Path
from types import SimpleNamespace

import pytest

import lexide
from lexide.engine.base.diagnostics import GrammarError
from lexide.engine.base.edits import apply_edit_set
from lexide.engine.base.progress import Cancelled, Status
from lexide.engine.model.cases import Mode
from lexide.engine.services.repair import service, trials
from lexide.engine.services.repair.goals import goal_of_pair
from lexide.engine.services.repair.model import OtherChanges, RepairGoal, RepairKind
from lexide.engine.services.repair.service import compiled_grammar, find_repairs, search_repairs, trial_compiler_for
from tests.engine.project.build_reader.builds import makefile
from tests.engine.services.testing.test_regtest import EXPECTED, corpus, outputs
from tests.support import write_files

LEXC = """
    Multichar_Symbols +N +V +Sg +Pl +Past +Inf +Neg @U.NEG.yes@ @U.NEG.no@ @R.NEG.yes@ @P.NEG.yes@ @P.NEG.no@

    LEXICON Root
    Nouns ;
    @P.NEG.no@ Verbs ;
    @P.NEG.yes@un Verbs ;

    LEXICON Nouns
    bush Noun ;
    cat Noun ;
    city Noun ;
    day Noun ;
    dog Noun ;
    fox Noun ;
    lady Noun ;
    sheep Mass ;
    window Noun ;

    LEXICON Verbs
    lock Verb ;
    pack Verb ;

    LEXICON Noun
    +N+Sg:0 # ;
    +N+Pl:^s # ;

    LEXICON Mass
    +N+Sg:0 # ;

    LEXICON Verb
    +V+Inf:0 Polarity ;
    +V+Past:^ed Polarity ;

    LEXICON Polarity
    @U.NEG.no@ # ;
    @U.NEG.yes@+Neg:@U.NEG.yes@ # ;
"""
TWOLC = """
    Alphabet a b c d e f g h i k l n o p s t u w x y %^:0 %^:e y:i ;
    Sets
    Consonant = b c d f g h k l n p s t w x ;
    Vowel = a e i o u ;
    Rules
    "y to i"
    y:i <=> Consonant _ %^: s ;
    "Epenthesis"
    %^:e <=> [ x | s h | y:i ] _ s ;
"""
XFST = """
    define Consonant [ b | c | d | f | g | h | k | l | n | p | s | t | w | x ] ;
    define YToIe y -> i e || Consonant _ %^ s ;
    define Epenthesis [..] -> e || [ x | s h ] _ %^ s ;
    define Cleanup %^ -> 0 ;
    regex YToIe
      .o. Epenthesis
      .o. Cleanup ;
"""
YAML = """
    Tests:
      Nouns:
        cat+N+Pl: cats
        dog+N+Pl: dogs
        day+N+Pl: days
        lady+N+Pl: ladies
        fox+N+Pl: foxes
"""


def stages(*tools_and_files):
    return "format = 1\n" + "".join(f'[[stage]]\ntool = "{tool}"\n{keys}\n' for tool, keys in tools_and_files)


LEXC_STAGE = "lexc", 'files = ["words.lexc"]'
WITH_TWOLC = {
    "lexide.toml": stages(LEXC_STAGE, ("twolc", 'files = ["rules.twolc"]')),
    "words.lexc": LEXC,
    "rules.twolc": TWOLC,
}
WITH_XFST = {
    "lexide.toml": stages(LEXC_STAGE, ("xfst", 'files = ["rules.xfst"]')),
    "words.lexc": LEXC,
    "rules.xfst": XFST,
}
TESTED = {**WITH_TWOLC, "tests/nouns.yaml": YAML}


def records(*entries):
    return "\n".join(f"\\lf {form}\n\\lx {name}\n\\alt {after}\n\\gl {gloss}\n" for form, name, after, gloss in entries)


KIMMO = {
    "lexide.toml": stages(("kimmo", 'rules = "rules.rul"\nlexicon = "main.lex"')),
    "main.lex": """
        ALTERNATION Stem NOUN
        ALTERNATION Number NUMBER
        FIELDCODE lf U
        FIELDCODE lx L
        FIELDCODE alt A
        FIELDCODE gl G
        INCLUDE words.lex
        END
    """,
    "words.lex": records(
        ("0", "INITIAL", "Stem", ""),
        *((noun, "NOUN", "Number", noun) for noun in ("bus", "cat", "fox", "window")),
        ("0", "NUMBER", "#", "+SG"),
        ("+s", "NUMBER", "#", "+PL"),
    ),
    "rules.rul": """
        ALPHABET a b c d e f g i n o s t u w x +
        NULL 0
        ANY @
        BOUNDARY #
        SUBSET Sibilant s x
        RULE "Defaults" 1 18
            a b c d e f g i n o s t u w x + # @
            a b c d e f g i n o s t u w x 0 # @
         1: 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1
        RULE "Epenthesis" 2 4
            Sibilant + + @
            Sibilant e 0 @
         1: 2        0 1 1
         2: 2        1 0 1
        END
    """,
}
LEXTOOLS = {
    "lexide.toml": stages(
        ("lexparadigm", 'symbols = "s.sym"\nspecial_labels = true\nparadigms = "p.pdm"\nfiles = ["stems.lex"]'),
        ("lexrulecomp", 'files = ["rules.rul"]'),
    ),
    "s.sym": """
        Vowel a e i o u
        Consonant b c d f g h l n s t w x y
        Sibilant s x
        number sg pl
        class regular mass
        Category: noun number
        Category: decl class
    """,
    "p.pdm": """
        Paradigm [regular]
        Suffix [++]    [noun number=sg]
        Suffix [++]s   [noun number=pl]
        Paradigm [mass]
        Suffix [++]    [noun number=sg]
    """,
    "stems.lex": "".join(f"{noun} [decl class=regular]\n" for noun in ("bush", "cat", "fox", "window")),
    "rules.rul": """
        # Epenthesis
        [<epsilon>] -> e / ([Sibilant] | sh) [++] __ s
        # Boundaries
        [++] -> [<epsilon>] / __
    """,
}


def with_slip(folder, files, name, good, bad):
    text = textwrap.dedent(files[name]).removeprefix("\n")
    assert text.count(good) == 1
    return write_files(folder, {**files, name: text.replace(good, bad).encode()})


def report_for(folder, lexical, surface, *, is_wanted=True, **options):
    compiler = trial_compiler_for(folder)
    goal = goal_of_pair(compiled_grammar(compiler), lexical, surface, is_wanted=is_wanted)
    return find_repairs(compiler, goal, **options)


def text_after(repair, path):
    return apply_edit_set({path: path.read_text()}, repair.edits)[path]


def undoing_kinds(repairs, path, good):
    """The kinds of the repairs that bring the text back, up to its layout."""
    own = (each for each in repairs if each.span.path == path)
    return [each.kind for each in own if text_after(each, path).split() == good.split()]


AMBIGUOUS = {"flag", "twolc alternative", "kimmo set", "kimmo cell", "lextools stem", "lextools class", "lextools set"}
"""In so small a grammar, another edit is as likely."""
SLIPS = {
    "affix": (TESTED, "words.lexc", "+N+Pl:^s", "+N+Pl:^sx", "cat+N+Pl cats", RepairKind.LETTERS),
    "stem": (WITH_TWOLC, "words.lexc", "window", "widnow", "window+N+Pl windows", RepairKind.LETTERS),
    "doubled tag": (WITH_XFST, "words.lexc", "+V+Past:", "+V+V+Past:", "lock+V+Past locked", RepairKind.TAGS),
    "missing tag": (WITH_XFST, "words.lexc", "+N+Pl:", "+Pl:", "cat+N+Pl cats", RepairKind.TAGS),
    "misspelt tag": (WITH_XFST, "words.lexc", "+V+Past:", "+V+Psat:", "lock+V+Past locked", RepairKind.TAGS),
    "flag": (WITH_XFST, "words.lexc", "@P.NEG.yes@un", "@P.NEG.no@un", "unlock+V+Inf+Neg unlock", RepairKind.FLAG),
    "class": (WITH_TWOLC, "words.lexc", "dog Noun", "dog Verb", "dog+N+Pl dogs", RepairKind.CONTINUATION),
    "no stem": (WITH_TWOLC, "words.lexc", "window Noun ;\n", "", "window+N+Pl windows", RepairKind.NEW_ENTRY),
    "twolc alternative": (WITH_TWOLC, "rules.twolc", "s h | y:i ]", "s h ]", "lady+N+Pl ladies", RepairKind.CONTEXT),
    "twolc term": (WITH_TWOLC, "rules.twolc", "_ %^: s ;", "_ %^: s k ;", "lady+N+Pl ladies", RepairKind.CONTEXT),
    "xfst term": (
        WITH_XFST,
        "rules.xfst",
        "|| Consonant _",
        "|| k Consonant _",
        "lady+N+Pl ladies",
        RepairKind.CONTEXT,
    ),
    "xfst order": (
        WITH_XFST,
        "rules.xfst",
        "Epenthesis\n  .o. Cleanup ;",
        "Cleanup\n  .o. Epenthesis ;",
        "fox+N+Pl foxes",
        RepairKind.ORDER,
    ),
    "kimmo stem": (KIMMO, "words.lex", "\\lf window", "\\lf windoow", "window+s windows", RepairKind.LETTERS),
    "kimmo class": (KIMMO, "words.lex", "Number\n\\gl cat", "#\n\\gl cat", "cat+s cats", RepairKind.CONTINUATION),
    "kimmo set": (KIMMO, "rules.rul", "Sibilant s x", "Sibilant s", "fox+s foxes", RepairKind.SET),
    "kimmo cell": (KIMMO, "rules.rul", "2        1 0 1", "2        0 0 1", "fox+s foxes", RepairKind.TABLE),
    "lextools stem": (LEXTOOLS, "stems.lex", "window", "windw", "window[_noun][pl] windows", RepairKind.LETTERS),
    "lextools ending": (LEXTOOLS, "p.pdm", "[++]s ", "[++]st ", "cat[_noun][pl] cats", RepairKind.LETTERS),
    "lextools set": (LEXTOOLS, "s.sym", "Sibilant s x", "Sibilant s", "fox[_noun][pl] foxes", RepairKind.SET),
    "lextools class": (
        LEXTOOLS,
        "stems.lex",
        "cat [decl class=regular]",
        "cat [decl class=mass]",
        "cat[_noun][pl] cats",
        RepairKind.CONTINUATION,
    ),
    "lextools term": (LEXTOOLS, "rules.rul", "__ s", "__ s t", "fox[_noun][pl] foxes", RepairKind.CONTEXT),
}


@pytest.mark.parametrize("slip", SLIPS)
def test_a_repair_undoes_a_slip(tmp_path, slip):
    files, name, good, bad, pair, kind = SLIPS[slip]
    repairs = report_for(with_slip(tmp_path, files, name, good, bad), *pair.split(), limit=6).repairs
    assert kind in undoing_kinds(repairs[: 6 if slip in AMBIGUOUS else 1], tmp_path / name, files[name])


@pytest.mark.parametrize(
    ("files", "name", "member"), [(WITH_TWOLC, "rules.twolc", "t w"), (WITH_XFST, "rules.xfst", "t | w")]
)
def test_a_set_is_mended_before_the_rule_that_uses_it(tmp_path, files, name, member):
    with_slip(tmp_path, files, name, member, "w")
    first, *others = report_for(tmp_path, "city+N+Pl", "cities", limit=5).repairs
    assert first.title == "Add `t` to the set `Consonant`"
    assert RepairKind.CONTEXT in {each.kind for each in others}


def test_two_rules_are_reordered_with_their_comments(tmp_path):
    lines = textwrap.dedent(LEXTOOLS["rules.rul"]).strip().split("\n")
    write_files(tmp_path, {**LEXTOOLS, "rules.rul": "\n".join(lines[2:] + lines[:2])})
    first = report_for(tmp_path, "fox[_noun][pl]", "foxes").repairs[0]
    assert text_after(first, tmp_path / "rules.rul").split("\n") == lines


def test_a_repair_counts_the_tests_that_it_mends_and_the_other_words_that_it_changes(tmp_path):
    with_slip(tmp_path, TESTED, "words.lexc", "+V+Past:^ed", "+V+Past:^d")
    write_files(tmp_path, {"tests/verbs.yaml": "Tests:\n  Verbs:\n    lock+V+Past: locked\n    pack+V+Past: packed\n"})
    first = report_for(tmp_path, "lock+V+Past", "locked").repairs[0]
    assert {key.text for key in first.mended} >= {"lock+V+Past", "pack+V+Past"}
    assert (first.broken, first.tests_run) == ((), first.test_count)
    assert first.other_changes.is_complete
    assert (first.other_changes.gained, first.other_changes.lost) == (3, 4)
    assert "-+V+Past:^d Polarity ;\n++V+Past:^ed Polarity ;\n" in first.diff


def test_an_edit_that_breaks_tests_comes_after_one_that_does_not(tmp_path):
    repairs = report_for(write_files(tmp_path, TESTED), "window+N+Pl", "window", limit=10).repairs
    assert not repairs[0].broken
    assert [bool(each.broken) for each in repairs] == sorted(bool(each.broken) for each in repairs)


@pytest.mark.parametrize(
    ("files", "name", "pair"),
    [
        (WITH_TWOLC, "rules.twolc", "city+N+Pl citys"),
        (WITH_XFST, "rules.xfst", "city+N+Pl citys"),
        (LEXTOOLS, "rules.rul", "fox[_noun][pl] foxs"),
    ],
)
def test_an_exception_changes_only_its_own_word(tmp_path, files, name, pair):
    repairs = report_for(write_files(tmp_path, files), *pair.split(), limit=50).repairs
    exception = next(each for each in repairs if each.kind is RepairKind.EXCEPTION)
    assert exception.span.path.name == name
    assert [(each.is_gained, each.analysis) for each in exception.other_changes.examples] == [(False, pair.split()[0])]


@pytest.mark.parametrize(
    ("files", "name", "good", "bad", "pair"),
    [
        (TESTED, "words.lexc", "sheep Mass", "sheep Noun", "sheep+N+Pl sheeps"),
        (TESTED, "words.lexc", "+N+Pl:^s # ;", "+N+Pl:^s # ;\n+N+Pl:^en # ;", "cat+N+Pl caten"),
        (TESTED, "rules.twolc", "t w x ;", "t w x a ;", "day+N+Pl daies"),
        (KIMMO, "rules.rul", "Sibilant s x", "Sibilant s x t", "cat+s cates"),
    ],
)
def test_an_unwanted_pair_is_removed_where_it_came_from(tmp_path, files, name, good, bad, pair):
    repairs = report_for(with_slip(tmp_path, files, name, good, bad), *pair.split(), is_wanted=False).repairs
    shown = repairs if "sheep" in pair else repairs[:1]  # the word itself may be unwanted too
    assert undoing_kinds(shown, tmp_path / name, files[name])


def test_either_form_may_be_unknown_and_glosses_may_stand_for_the_analysis(tmp_path):
    with_slip(tmp_path / "lexc", WITH_TWOLC, "words.lexc", "dog Noun", "dog Mass")
    with_slip(tmp_path / "kimmo", KIMMO, "words.lex", "Number\n\\gl cat", "#\n\\gl cat")
    for folder, pair in [("lexc", (None, "dogs")), ("lexc", ("dog+N+Pl", None)), ("kimmo", ("cat +PL", "cats"))]:
        assert report_for(tmp_path / folder, *pair).repairs[0].kind is RepairKind.CONTINUATION


def test_a_repair_goes_into_the_source_that_a_build_reads(tmp_path):
    makefile = (
        "all: gen.hfst\n"
        "all.lexc: words.lexc\n\tgrep -v Dir/LR $< > $@\n"
        "lexicon.hfst: all.lexc\n\thfst-lexc $< -o $@\n"
        "rules.hfst: rules.twolc\n\thfst-twolc $< -o $@\n"
        "gen.hfst: lexicon.hfst rules.hfst\n\thfst-compose-intersect -1 lexicon.hfst -2 rules.hfst -o $@\n"
    )
    files = {"Makefile": makefile.encode(), "words.lexc": LEXC, "rules.twolc": TWOLC}
    first = report_for(with_slip(tmp_path, files, "words.lexc", "dog Noun", "dog Verb"), "dog+N+Pl", "dogs").repairs[0]
    assert text_after(first, tmp_path / "words.lexc").split() == LEXC.split()


def test_a_search_reports_as_it_goes_and_can_be_cancelled(tmp_path):
    compiler = trial_compiler_for(with_slip(tmp_path, WITH_XFST, "words.lexc", "dog Noun", "dog Mass"))
    goal = goal_of_pair(compiled_grammar(compiler), "dog+N+Pl", "dogs")
    first, *_, last = search_repairs(compiler, goal)
    assert (len(first.repairs), first.is_final, last.is_final, last.cut_short) == (1, False, True, False)

    def cancel(status):
        raise Cancelled

    with pytest.raises(Cancelled):
        find_repairs(compiler, goal, cancel)
    assert find_repairs(compiler, goal, seconds=0).cut_short
    assert find_repairs(compiler, goal).repairs == last.repairs


def test_a_trial_that_outlasts_the_time_limit_is_given_up(tmp_path, monkeypatch):
    compiler = trial_compiler_for(with_slip(tmp_path, WITH_XFST, "words.lexc", "dog Noun", "dog Mass"))
    goal = goal_of_pair(compiled_grammar(compiler), "dog+N+Pl", "dogs")
    clock = SimpleNamespace(now=0, process_time=lambda: clock.now)
    monkeypatch.setattr(service, "time", clock)

    def progress(status):
        if status == Status("Trying a repair"):
            clock.now = 1000

    report = find_repairs(compiler, goal, progress)
    assert (report.repairs, report.is_final, report.cut_short) == ((), True, True)


def test_the_changes_that_tests_show_are_confirmed_only_in_the_direction_of_the_goal(tmp_path, monkeypatch):
    """A lenient analyser generates so many spellings that doing so for each test takes minutes."""
    files = {**WITH_XFST, "tests/nouns.yaml": YAML}
    compiler = trial_compiler_for(with_slip(tmp_path, files, "words.lexc", "dog Noun", "dog Mass"))
    modes, has_pair = set(), trials.has_pair
    monkeypatch.setattr(trials, "has_pair", lambda *args: modes.add(args[2]) or has_pair(*args))
    monkeypatch.setattr(trials, "_COMPARISON_SECONDS", 0)
    assert find_repairs(compiler, RepairGoal("dog+N+Pl", "dogs", mode=Mode.ANALYZE)).repairs[0].mended
    assert modes == {Mode.ANALYZE}


def test_a_pair_that_is_there_needs_no_repair_and_a_broken_project_gets_none(tmp_path):
    assert report_for(write_files(tmp_path, WITH_XFST), "dog+N+Pl", "dogs").is_needless
    with pytest.raises(GrammarError):
        report_for(write_files(tmp_path, {"rules.xfst": "regex [ a ;"}), "dog+N+Pl", "dogs")


def test_tags_that_are_not_declared_are_repaired_as_tags(tmp_path):
    good = "LEXICON Root\ncat N ;\ndog N ;\nLEXICON N\n+N+Sg:0 # ;\n+N+Pl:s # ;\n"
    for bad in ("+N+Pl+Pl:s", "+Pl:s", "+N+Lp:s"):
        write_files(tmp_path, {"words.lexc": good.replace("+N+Pl:s", bad)})
        assert text_after(report_for(tmp_path, "cat+N+Pl", "cats").repairs[0], tmp_path / "words.lexc").endswith(good)


def test_a_letter_is_added_to_the_set_that_a_rule_replaces(tmp_path):
    script = "define Stop [ p | t ] ;\ndefine Drop Stop -> 0 || _ %^ s ;\nregex Drop .o. [ %^ -> 0 ] ;\n"
    repairs = report_for(write_files(tmp_path, {**WITH_XFST, "rules.xfst": script}), "dog+N+Pl", "dos", limit=8).repairs
    assert ("Stop", "g", True) in [each.set_member for each in repairs]


def test_a_pair_that_the_alphabet_lacks_is_declared(tmp_path):
    with_slip(tmp_path, WITH_TWOLC, "rules.twolc", " y %^:0", " %^:0")
    assert report_for(tmp_path, "day+N+Pl", "days").repairs[0].kind is RepairKind.PAIR


def test_a_word_that_is_too_long_is_refused(tmp_path):
    with pytest.raises(GrammarError, match="more than 150 symbols"):
        report_for(write_files(tmp_path, WITH_XFST), "cat" * 1000, "cats")


def test_a_form_is_added_to_a_lextools_paradigm(tmp_path):
    write_files(tmp_path, {**LEXTOOLS, "stems.lex": f"{LEXTOOLS['stems.lex']}sand [decl class=mass]\n"})
    repairs = report_for(tmp_path, "sand[_noun][pl]", "sands", limit=8).repairs
    added = next(each for each in repairs if each.sublexicon == "[mass]")
    assert "Paradigm [mass]\nSuffix [++]s   [noun number=pl]\n" in text_after(added, tmp_path / "p.pdm")


def test_an_entry_is_repaired_for_an_analyser_that_is_a_union(tmp_path):
    rules = """
        all: x.automorf.hfst x.autogen.hfst
        x.autogen.hfst: words.lexc rules.twolc
        -> hfst-lexc words.lexc -o lexicon
        -> hfst-twolc rules.twolc | hfst-compose-intersect -1 lexicon -o $@
        x.automorf.hfst: x.autogen.hfst
        -> echo "etc" | hfst-strings2fst | hfst-union -1 x.autogen.hfst -2 - | hfst-invert -o $@
    """
    files = {"Makefile": makefile(rules), "words.lexc": LEXC, "rules.twolc": TWOLC}
    compiler = trial_compiler_for(with_slip(tmp_path, files, "words.lexc", "+V+Past:^ed", "+V+Past:^et"))
    best = find_repairs(compiler, RepairGoal("lock+V+Past", "locked", mode=Mode.ANALYZE)).repairs[0]
    assert text_after(best, tmp_path / "words.lexc").split() == LEXC.split()


def test_the_words_of_a_mended_corpus_are_shown_when_the_search_for_others_has_no_time(tmp_path, monkeypatch):
    monkeypatch.setattr("lexide.engine.services.repair.trials._COMPARISON_SECONDS", -1)
    expected = outputs(cats="^cats/cat<n><pl>$", kats="^kats/cat<n><pl>$")
    files = {**corpus("x-morph", "cats\nkats\n"), EXPECTED: expected}
    name = next(name for name in files if name.endswith(".lexc"))
    compiler = trial_compiler_for(with_slip(tmp_path, files, name, "%<pl%>:s", "%<pl%>:z"))
    best = find_repairs(compiler, RepairGoal("cat<n><pl>", "cats", mode=Mode.ANALYZE)).repairs[0]
    assert [(each.is_gained, each.form) for each in best.other_changes.examples] == [(True, "kats")]


def test_other_changes_do_not_count_what_was_not_found():
    assert str(OtherChanges(0, 201, (), False)) == "at least 201 other pairs lost"
    assert str(OtherChanges(1, 0, (), True)) == "1 other pair gained"


def test_no_two_repairs_read_alike(tmp_path):
    shutil.copytree(Path(lexide.__file__).parent / "resources/examples/turkish", tmp_path, dirs_exist_ok=True)
    titles = [each.title for each in report_for(tmp_path, "evlAr+DA", "evlerde").repairs]
    assert len(set(titles)) == len(titles) > 1
