"""The search on hand-made stages, so that no front end is involved."""

import pickle
from pathlib import Path

import pytest

from lexide.engine.base.diagnostics import GrammarError, Span
from lexide.engine.base.limits import Limits
from lexide.engine.model.answers import Result
from lexide.engine.model.cases import Mode
from lexide.engine.model.joints import BETWEEN_STAGES
from lexide.engine.model.lexicon import END, Entry, Lexicon, Section
from lexide.engine.model.network import Arc, network_of
from lexide.engine.model.rules import Pair, ParallelRules, Rule
from lexide.engine.model.stages import Transducer
from lexide.engine.model.symbols import IDENTITY, UNKNOWN
from lexide.engine.project.build import TargetBuild
from lexide.engine.runtime.grammar import Grammar
from lexide.engine.runtime.lookup.derivations import PathArc
from lexide.engine.runtime.tokenizer_kernel import SymbolTokenizer
from tests.support import check_answers

HERE = Span(Path("made-up"))


def lexicon(*entries):
    """Each entry is (sublexicon, upper, lower, continuation[, weight]); symbols are split at spaces."""
    made = tuple(
        Entry(name, tuple(upper.split()), tuple(lower.split()), following, line, 1, *weight)
        for line, (name, upper, lower, following, *weight) in enumerate(entries, 1)
    )
    return Lexicon("lexicon", HERE, "Root", (Section(HERE.path, 0, made),), {})


def rewrite(*pairs, joint=BETWEEN_STAGES, alphabet=()):
    """Changes symbols everywhere, and passes those that it does not know."""
    arcs = [Arc(0, upper, lower, 0) for upper, lower in [*pairs, (IDENTITY, IDENTITY)]]
    return Transducer("rewrite", HERE, network_of(arcs, {0: 0}, alphabet), joint)


def live_and_built(stages, limits=None):
    grammar = Grammar(stages, limits)
    return grammar.lookups, TargetBuild(grammar).finish()


def test_the_tokenizer_takes_the_longest_symbol_and_never_goes_back():
    tokenizer = SymbolTokenizer(["s", "sh", "shch", "ha"])
    assert tokenizer.cut("shcsha𞤀") == ("sh", "c", "sh", "a", "𞤀")
    assert pickle.loads(pickle.dumps(tokenizer)).cut("shch") == ("shch",)


def test_stages_above_and_below_the_lexicon_both_apply():
    words = lexicon(("Root", "c a t +Old", "c a t ^", "Number"), ("Number", "+Pl", "s", END))
    grammar = Grammar([rewrite(("", "+Old")), words, rewrite(("^", "")), rewrite(("s", "z"))])
    check_answers(grammar, "generate", {"cat+Pl": {"catz"}, "cat+Old+Pl": set()})
    check_answers(grammar, "analyze", {"catz": {"cat+Pl"}, "cats": set()})


@pytest.mark.parametrize(
    ("first", "second", "passes"),
    [
        ("@P.F.A@", "@R.F.A@", True),
        ("@P.F.A@", "@R.F.B@", False),
        ("@N.F.A@", "@R.F@", True),
        ("@N.F.A@", "@R.F.A@", False),
        ("@C.F@", "@R.F@", False),
        ("@P.F.A@", "@D.F.A@", False),
        ("@P.F.A@", "@D.F.B@", True),
        ("@P.F.A@", "@D.F@", False),
        ("@N.F.A@", "@D.F.A@", True),
        ("@N.F.A@", "@D.F.B@", False),
        ("@U.F.A@", "@U.F.A@", True),
        ("@U.F.A@", "@U.F.B@", False),
        ("@N.F.A@", "@U.F.B@", True),
        ("@N.F.A@", "@U.F.A@", False),
        ("@P.F.A@ @C.F@", "@D.F@", True),
        ("@P.F.A@ @P.G.A@", "@E.F.G@", True),
        ("@P.F.A@ @P.G.B@", "@E.F.G@", False),
    ],
)
def test_flags_are_obeyed_in_both_directions_from_either_side(first, second, passes):
    words = lexicon(("Root", f"a {first}", "b", "Next"), ("Next", "", second, END))
    check_answers(Grammar([words]), "generate", {"a": {"b"} if passes else set()})
    check_answers(Grammar([words]), "analyze", {"b": {"a"} if passes else set()})


def test_a_flag_on_both_sides_is_obeyed_once_and_the_upper_one_first():
    words = lexicon(("Root", "@P.F.A@ a", "@R.F.A@ a", END), ("Root", "@R.F.A@ b", "@P.F.A@ b", END))
    check_answers(Grammar([words]), "generate", {"a": {"a"}, "b": set()})


def test_a_second_lexicon_obeys_its_own_flags():
    words = lexicon(("Root", "a", "a", END), ("Root", "b", "b", END))
    sieve = lexicon(("Root", "@P.F.A@ a @R.F@", "@P.F.A@ x @R.F@", END), ("Root", "b @R.F@", "y @R.F@", END))
    check_answers(Grammar([words, sieve]), "generate", {"a": {"x"}, "b": set()})


def test_flags_are_shown_on_request():
    for lookups in live_and_built([lexicon(("Root", "@P.F.A@ a", "@P.F.A@ b", END)), rewrite(("b", "c"))]):
        assert lookups.answer(Mode.GENERATE, "a", True).forms == ("@P.F.A@c",)


def test_symbols_that_a_step_does_not_know_pass_through_it():
    grammar = Grammar([rewrite(("a", "b")), rewrite(("b", "+Tag"), ("z", "y"))])
    check_answers(grammar, "generate", {"aᓀz": {"+Tagᓀy"}})
    check_answers(grammar, "analyze", {"+Tagᓀ": {"aᓀ"}, "a": set()})


def test_an_unknown_output_covers_the_other_stages_symbols():
    anything = Transducer("any", HERE, network_of([Arc(0, "b", UNKNOWN, 1)], {1: 0}))
    grammar = Grammar([lexicon(("Root", "a", "b", END)), anything])
    check_answers(grammar, "generate", {"a": {"a", "?"}})
    check_answers(grammar, "analyze", {"a": {"a"}, "q": {"a"}, "b": set()})


def test_a_multi_character_symbol_of_the_other_side_does_not_swallow_letters():
    words = lexicon(("Root", "ng", "x", END), ("Root", "y", "n g", END))
    check_answers(Grammar([words]), "analyze", {"ng": {"y"}})
    check_answers(Grammar([words], dialect="foma"), "analyze", {"ng": set()})


def test_results_come_lightest_first_each_with_its_least_weight():
    words = lexicon(("Root", "a", "x", END, 2.0), ("Root", "b", "x", END, 1.5), ("Root", "a", "x", END, 3.0))
    for lookups in live_and_built([words]):
        assert lookups.answer(Mode.ANALYZE, "x").results == (Result("b", None, 1.5), Result("a", None, 2.0))


def test_endless_results_are_cut_short_at_the_shortest():
    words = lexicon(("Root", "a", "a", "More"), ("More", "+Dim", "", "More"), ("More", "", "", END))
    for lookups in live_and_built([words], Limits(endless_results=3)):
        answer = lookups.answer(Mode.ANALYZE, "a")
        assert (answer.forms, answer.cut_short) == (("a", "a+Dim", "a+Dim+Dim"), True)


def test_a_loop_that_writes_nothing_or_that_flags_forbid_is_not_endless():
    silent = ("More", "", "", "More")
    guarded = ("More", "@D.F@ @P.F.A@ +Dim", "", "More")
    for lookups in live_and_built([lexicon(("Root", "a", "a", "More"), silent, guarded, ("More", "", "", END))]):
        answer = lookups.answer(Mode.ANALYZE, "a")
        assert (answer.forms, answer.cut_short) == (("a", "a+Dim"), False)


def test_a_silent_loop_of_negative_weight_ends():
    words = lexicon(("Root", "a", "a", "More"), ("More", "", "", "More", -1.0), ("More", "", "", END))
    for lookups in live_and_built([words]):
        assert lookups.answer(Mode.ANALYZE, "a").forms == ("a",)


def test_exponentially_many_paths_for_one_result_cost_little():
    words = lexicon(*[("Root", "a", "a", "Root")] * 2, ("Root", "a a", "a a", "Root"), ("Root", "", "", END))
    check_answers(Grammar([words]), "analyze", {"a" * 200: {"a" * 200}})


def test_exponentially_many_results_stop_at_the_limit():
    for lookups in live_and_built([rewrite(("a", "a"), ("a", "b"))], Limits(results=50)):
        answer = lookups.answer(Mode.GENERATE, "a" * 60)
        assert (len(answer), answer.cut_short) == (50, True)


def test_a_search_past_its_limit_says_so():
    for lookups in live_and_built([rewrite(("a", "b"))], Limits(search_states=10)):
        answer = lookups.answer(Mode.GENERATE, "a" * 60)
        assert (answer.forms, answer.cut_short) == ((), True)


def test_a_build_past_the_limit_on_states_names_it():
    grammar = Grammar([lexicon(("Root", "a b c d e f", "a b c d e f", END)), rewrite()], Limits(states=3))
    with pytest.raises(GrammarError, match="states = 3"):
        TargetBuild(grammar).finish()


def test_parallel_rules_see_the_boundary_and_a_typed_null():
    pairs = (Pair("a", "a"), Pair("h", "h"), Pair("h", ""), Pair("#", "#"))
    only_first = Rule("h:0 => # _", HERE, ("h:0", "#", "other"), (2, 2, 0, 1), ((0, 2, 1), (1, 2, 1)), {1, 2})
    rules = ParallelRules("rules", HERE, ("a", "h"), pairs, (only_first,), boundary=3, null="0")
    check_answers(Grammar([rules]), "generate", {"hah": {"hah", "ah"}, "#a": set(), "x": set()})
    check_answers(Grammar([rules]), "analyze", {"a": {"a", "ha"}, "0a": {"ha"}, "a0": set()})


def test_a_derivation_knows_its_entries_and_its_path():
    words = lexicon(("Root", "", "", "Noun"), ("Noun", "o x", "o x", "Number"), ("Number", "+Pl", "^ n", END))
    (derivation,) = Grammar([words, rewrite(("^", "e"))]).derivations(Mode.ANALYZE, "oxen").found
    assert (derivation.upper, derivation.lower, derivation.entries) == (("o", "x", "+Pl"), tuple("oxen"), (0, 1, 2))
    assert derivation.path[1:] == (PathArc("x", "x", 1), PathArc("+Pl", "^", 2), PathArc("", "n", 2))


@pytest.mark.parametrize("protocol", [2, 5])
def test_a_built_network_can_be_pickled(protocol):
    _, built = live_and_built([lexicon(("Root", "a", "b", END))])
    built.answer(Mode.ANALYZE, "b")
    assert pickle.loads(pickle.dumps(built, protocol)).answer(Mode.GENERATE, "a").forms == ("b",)
