"""HFST's own operators, and substitution. HFST 3.16 or foma 0.10 gives these answers, where not noted."""

import pytest

from lexide.engine.model.cases import Mode
from lexide.engine.project.build import TargetBuild
from lexide.engine.services.trace.tracer import DerivationTracer
from tests.engine.formats.xerox.test_xfst_console import TRUE, console_in
from tests.engine.fst.scripts import check_script, faults, project
from tests.support import grammar_of

LISTS = "list C d r s ;\nlist V u i ;\n"
HFST = {
    "regex k -> g || i ___ i ;": "iki>igi ki>ki",
    "regex k => i __ ;": "ik>ik k>",
    "regex k^2,3 | t^ 2 | i^> 1 ;": "k> kkk>kkk tt>tt i> iii>iii",
    "regex k -> i ...... u ;": "k>iku",
    r"regex [k+ t+ | t+ k+] @-> x \/ _ x ;": "kkttkkx>xxx",
    f"{LISTS}regex {{drs}} .m>. {{CVVCVC}} .<m. [u* i] ;": "duuris>duuris diVrVs>",
    f"{LISTS}regex {{dr}} .m>. [C V C | C] ;": "dVr>dVr d>",
    LISTS + 'regex "^[" "{dr}" ".m>." "{CuC}" "^]" ;\ncompile-replace lower\nlower-side': "dur>dur",
    'regex "^[" k "^2" "^]" ;\ncompile-replace lower\ncompile-replace upper': "kk>kk",
    'regex "@P.F.A@" k | ? t "@R.F.A@" | i ;': "t> k>k",
    'define F "@P.F.A@" ;\nregex [k F t F | i] .o. ~[?* F ?*] ;': "kt> i>i",
    'regex [k ?] .P. ["@P.F.A@" t] ;': "k> kz>kz t>t",
    'regex [k ?] .p. ["@P.F.A@" t] ;': "k> kz>kz t>t",
    'regex ["@P.F.A@" t] .P. [k ?] ;': "k>k kz>kz t>t",
    "list C b-d z ;\nregex {cdz} .m>. {CaCC} ;": "cadz>cadz",
    "regex k i t ;\nsubstring net": "~>~ it>it kt>",
    "regex k ? ;\nsigma net": "k>k z>",
    "regex k:g ;\nsubstitute label ?:t for k:g": "z>t",
    "regex k ;\nsubstitute label ? for k": "z>z",
    "regex n -> m || _ X ;\nsubstitute label p for X": "np>mp X>X",
    "define P t:d ;\nregex k ? ;\nsubstitute defined P for ?": "kt>kd kz>",
}
FOMA = {
    'regex "@P.F.A@" k | ? t "@R.F.A@" | i ;': "t>t",
    "define P t i ;\nregex k:g k u:k ;\nsubstitute defined P for k": "titiu>gtiti",
    "regex k ? ;\nsigma net": "z>z",
}
# foma gives these answers. In HFST's `&`, `-` and `~`, `?` matches no flag, although it does in the equal compositions.
FLAGS_AS_SYMBOLS = {
    'regex ["@P.F.A@" [k | t]] & $k ;': "k>k t>",
    'regex ["@P.F.A@" [k | t]] - $k ;': "k> t>t",
    'regex ["@P.F.A@" [k | t]] .o. ~["@P.F.A@" k] ;': "k> t>t",
}
# Model-labelled: each is the answer of the rule as it reads with the substitute written into it.
INTO_RULES = {
    "define P p | b ;\nregex n -> m || _ X ;\nsubstitute defined P for X": "np>mp nb>mb p>p nX>nX",
    "define P p h ;\nregex n -> m || _ X ;\nsubstitute defined P for X": "nph>mph np>np p>p",
    "regex n -> m || _ X , p _ ;\nsubstitute symbol p for X": "np>mp pn>pm",
    "regex n -> m || _ X ;\nsubstitute symbol 0 for X": "nt>mt",
    "regex [b -> p] .o. [n -> m || _ X] ;\nsubstitute symbol p for X": "nb>mp np>mp",
    "regex `[[X -> 0 || n _], X, [p | n]] ;": "np>n pn>pn",
    "regex `[[n => _ X], X, {ph}] ;": "nph>nph np> p>p",
}


@pytest.mark.parametrize(
    ("dialect", "script", "expected"),
    [("hfst", *case) for case in (HFST | FLAGS_AS_SYMBOLS | INTO_RULES).items()]
    + [("foma", *case) for case in (FOMA | FLAGS_AS_SYMBOLS | INTO_RULES).items()],
)
def test_answers(tmp_path, dialect, script, expected):
    check_script(tmp_path, script, expected, dialect)


@pytest.mark.parametrize("dialect", ["hfst", "foma"])
@pytest.mark.parametrize("computed", ["", ".r.r"])
@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("[k ?] .o. ~[Declaring.u]", "k> kz>kz"),
        ("[[Declaring .o. t -> d] | k ?] .o. ~[Using.u]", "k>k t>d"),
        ("[Using .o. t -> d] .P. k ?", "k>k t>d"),
        ("[k ?] .o. ~[[Declaring | ? ? ?].l]", "k> kz>kz"),
        ("[k ?] .o. ~[[Using .o. ~$t].l]", "k>k kz>kz"),
        ("[k ?] - [[k ?] .o. [Using.u .o. Declaring].l]", "k>k kz>kz"),
    ],
)
def test_any_symbol_matches_only_the_flags_that_a_lexicon_uses(tmp_path, dialect, computed, expression, expected):
    declaring = "Multichar_Symbols @P.F.A@\nLEXICON Root\nt # ;"
    script = f"read lexc d.lexc\ndefine Declaring ;\nread lexc u.lexc\ndefine Using ;\nregex [{expression}]{computed} ;"
    check_script(tmp_path, script, expected, dialect, d_lexc=declaring, u_lexc=declaring.replace("t #", "@P.F.A@t #"))


def test_compile_replace_leaves_the_other_side_alone(tmp_path):
    grammar = grammar_of(tmp_path, project('regex "^[" k "+" "^]" ;\ncompile-replace lower'))
    assert grammar.lookup(Mode.ANALYZE, "kkk").forms == ("^[k+^]",)
    assert faults(tmp_path, 'regex "^[" k "^]" "^]" ;\ncompile-replace lower') == ["2:1 invalid-operand"]


@pytest.mark.parametrize(
    ("expression", "weights"),
    [
        ("$::2 [k t]", {"ikt": 2, "ktikt": 4}),
        ("$::-1 [k | k k]", {"kkik": -3}),
        ("$[k::5]", {"ki": 0}),
        ("[k::1 t::2] .m>. [C i C]::4", {"kit": 7}),
    ],
)
def test_weights(tmp_path, expression, weights):
    grammar = grammar_of(tmp_path, project(f"list C k t ;\nregex {expression} ;"))
    assert {
        word: result.weight for word in [*weights, "i"] for result in grammar.lookup(Mode.GENERATE, word)
    } == weights


def test_spaced_text_has_digits_and_escapes(tmp_path):
    check_script(tmp_path, "read spaced-text w.txt", "10>10 k>~ :>:", w_txt="1 0\nk:@0@\n\\:")


ONE_SIDED = "Multichar_Symbols @P.F.A@\nLEXICON Root\nk@P.F.A@i:k0i # ;\nti # ;"


@pytest.mark.parametrize(("setting", "expected"), [("OFF", "ki>ki ti>du"), ("ON", "ki>ku ti>du")])
def test_later_rules_see_a_flag_that_was_made_two_sided(tmp_path, setting, expected):
    script = (
        "read lexc n.lexc\ndefine N ;\nregex N .o. t -> d ;\ntwosided flag-diacritics\ndefine A ;\n"
        f"set flag-is-epsilon {setting}\nregex A .o. i -> u || [k | d] _ ;"
    )
    check_script(tmp_path, script, expected, n_lexc=ONE_SIDED)


def test_a_later_rule_without_a_context_leaves_the_chain_uncomposed(tmp_path):
    script = "read lexc n.lexc\ndefine N ;\nregex N .o. t -> d ;\ntfd\ndefine A ;\nregex A .o. i -> u u ;"
    grammar = grammar_of(tmp_path, project(script, n_lexc=ONE_SIDED))
    assert (grammar.lexicon.name, grammar.lookup(Mode.GENERATE, "ki").forms) == ("n.lexc", ("kuu",))


def test_a_flag_that_rules_only_match_leaves_the_chain_uncomposed(tmp_path):
    script = (
        'read lexc n.lexc\ndefine N ;\ndefine F "@P.F.A@" ;\nregex t -> d || X _ ;\nsubstitute defined F for X\n'
        "define R ;\nregex N .o. R ;\ntwosided flag-diacritics\ndefine A ;\nregex A .o. i -> u || d _ ;"
    )
    grammar = grammar_of(tmp_path, project(script, n_lexc="Multichar_Symbols @P.F.A@\nLEXICON Root\n@P.F.A@ti # ;"))
    assert (grammar.lexicon.name, grammar.lookup(Mode.GENERATE, "ti").forms) == ("n.lexc", ("du",))


PROLOG = """network(n).
symbol(n, "z").
arc(n, 0, 7, "k":"0").
arc(n, 7, 9, "?").
arc(n, 7, 9, "%0":"%?", 1.5).
final(n, 9).
"""


@pytest.mark.parametrize("script", ["read prolog n.pl", 'regex @pl"n.pl" ;'])
def test_prolog_is_read(tmp_path, script):
    check_script(tmp_path, script, "ki>i kz> k0>?", n_pl=PROLOG)


def test_a_bad_line_of_prolog_is_named(tmp_path):
    assert faults(tmp_path, "read prolog n.pl", n_pl=f"{PROLOG}arc(n, 0).") == ["7:1 prolog-syntax"]


def test_prolog_is_written_as_it_is_read(tmp_path):
    console = console_in(tmp_path)
    console.set_quiet()
    text = console.feed('regex [?:? | %0:%? | %":%\\ ]::2.5 [? - z] k:0 ;\nwrite prolog')
    (tmp_path / "n.pl").write_text(text)
    assert console.feed("read prolog n.pl\ntest equivalent").splitlines() == [TRUE]


@pytest.mark.parametrize("expression", ["[k ?] .o. ~[[Using .o. ~$t].l]", "[k | k ?] .o. ~[[Declaring | ? ? ?].l]"])
def test_a_complement_with_a_flag_on_no_path_is_built_and_traced(tmp_path, expression):
    declaring = "Multichar_Symbols @P.F.A@\nLEXICON Root\nt # ;"
    script = f"read lexc d.lexc\ndefine Declaring ;\nread lexc u.lexc\ndefine Using ;\nregex {expression} ;"
    grammar = grammar_of(tmp_path, project(script, d_lexc=declaring, u_lexc=declaring.replace("t #", "@P.F.A@t #")))
    assert TargetBuild(grammar).finish().answer(Mode.GENERATE, "k").forms == ("k",)
    derivation = grammar.derivations(Mode.GENERATE, "k").found[0]
    assert DerivationTracer(grammar).trace_derivation(derivation, Mode.GENERATE).parts


@pytest.mark.parametrize("computed", ["", ".r.r"])
def test_in_hfst_any_symbol_does_not_match_the_flags_in_the_steps_of_another_branch(tmp_path, computed):
    script = f'read lexc t.lexc\ndefine T ;\nregex [[T .o. ~$"@P.F.A@"] | k ?]{computed} ;'
    check_script(tmp_path, script, "k> kz>kz t>t", t_lexc="LEXICON Root\nt # ;")
