"""Priority union, projection, substitution and the like over a lexicon's chain, which stay unevaluated."""

import pytest

from lexide.engine.model.cases import Mode
from lexide.engine.project.build import TargetBuild
from lexide.engine.runtime import cascade
from lexide.engine.runtime.alphabet import LOWER
from lexide.engine.services.diff.search import compare_grammars
from lexide.engine.services.diff.signatures import stage_signature
from lexide.engine.services.diff.suspects import Narrowing
from lexide.engine.services.explain.service import explain
from lexide.engine.services.trace.tracer import DerivationTracer
from tests.support import grammar_of

LEXICONS = {
    "Nouns": "Multichar_Symbols +Pl\nLEXICON Root\nfox N ;\nox N ;\nLOAN N ;\nLEXICON N\n# ;\n+Pl:^s # ;",
    "Irregular": "Multichar_Symbols +Pl\nLEXICON Root\nox+Pl:oxen # ;",
    "Loans": "LEXICON Root\nx^sy # ;\nbus # ;",
    "Flagged": "Multichar_Symbols @P.F.A@ @R.F.A@\nLEXICON Root\nax@P.F.A@ N ;\nbx N ;\nLEXICON N\n# ;\n@R.F.A@^s # ;",
}
PRELUDE = (
    "".join(f"read lexc {name}.lexc\ndefine {name} ;\n" for name in LEXICONS)
    + "define Insert [..] -> e || x %^ _ s ;\ndefine Clean %^ -> 0 ;\ndefine Rules Insert .o. Clean ;\n"
    + "define Regular Nouns .o. Rules ;\n"
    + 'define Guesser [o | x | e | f]+ "+?":0 ;\n'
)
LONG = " .o. ".join(f"[{old} -> {new}]" for old, new in zip("fghijklmn", "ghijklmnp", strict=True))


def grammar_with(folder, script, **changed):
    files = {f"{name}.lexc": text for name, text in (LEXICONS | changed).items()}
    files["Nouns.lexc"] = files["Nouns.lexc"].replace("+Pl\n", "+Pl LOAN\n", 1)
    project = 'dialect = "foma"\n[[stage]]\ntool = "xfst"\nfiles = ["main.xfst"]\n'
    return grammar_of(folder, files | {"lexide.toml": project, "main.xfst": PRELUDE + script})


SCRIPTS = {
    "regex Irregular .P. Regular ;": "ox+Pl>oxen fox+Pl>foxes ox>ox <oxes",
    "regex [Irregular .P. Nouns] .o. Rules ;": "ox+Pl>oxen fox+Pl>foxes <oxes",
    "regex {fox}:{vixen} .P. Irregular .P. Regular ;": "fox>vixen ox+Pl>oxen fox+Pl>foxes <fox",
    "regex [Irregular.i .p. Regular.i].i ;": "ox+Pl>oxen <oxes",
    "regex Regular .p. Guesser ;": "fox+Pl>foxes fox+?> fo+?>fo",
    "regex Regular .p. [?+ %+:0] ;": "fox+Pl>foxes fox+> ñu+>ñu",
    "regex Regular .-u. Irregular ;": "ox+Pl> fox+Pl>foxes",
    "regex Regular .o. ~[Irregular.l | {foxes}] ;": "ox+Pl>oxes fox+Pl>",
    "regex Nouns .o. Clean .o. Regular.l ;": "ox>ox ox+Pl>",
    "regex Regular - [Regular .o. $e] ;": "ox>ox ox+Pl>",
    "regex Nouns.u - Irregular.u ;": "fox+Pl>fox+Pl ox+Pl>",
    'regex "+N":0 Regular 0:%! ;': "+Nox+Pl>oxes!",
    "regex [Loans Nouns] .o. Rules ;": "busox+Pl>busoxes",
    'push Regular\nsubstitute defined Loans for "LOAN"': "x^sy+Pl>x^sys bus+Pl>buss LOAN> ox+Pl>oxes",
    "push Flagged\neliminate flag F\ndefine A ;\nregex [A | Nouns] .o. [Rules | 0] | Irregular ;": "ax^s>axes bx^s>",
    "regex Flagged .o. Rules ;\neliminate flag F\ndefine A ;\nregex [A .o. s -> z || x _] | Loans ;": "ax^s>axz bx^s>",
    "regex Flagged .P. [Nouns .o. Rules] .P. [? ? c] ;": "ax^s>ax^s ox>ox c>c",  # in foma `?` matches a flag
    f"regex Nouns .o. [{{ox}}:{{bull}} .P. [{LONG}]] ;": "ox>bull fox>pox",
}


@pytest.mark.parametrize("script", SCRIPTS)
def test_the_answers_are_those_of_the_computed_network_and_have_entries(tmp_path, script):
    """A case is `upper>lower`, `upper>` for no form, or `<lower` for no analysis."""
    grammar = grammar_with(tmp_path, script)
    computed = grammar_with(tmp_path, f"{script}\nreverse net\nreverse net")
    assert grammar.lexicon and len(computed.stages) == 1
    for lookups in (computed.lookups, grammar.lookups, TargetBuild(grammar).finish()):
        for case in SCRIPTS[script].split():
            upper, _, lower = case.partition(">")
            if case.startswith("<"):
                assert not lookups.answer(Mode.ANALYZE, case[1:]).forms
                continue
            assert set(lookups.answer(Mode.GENERATE, upper).forms) == {lower} - {""}
            assert not lower or upper in lookups.answer(Mode.ANALYZE, lower).forms
    upper = next(case.partition(">")[0] for case in SCRIPTS[script].split() if case[-1] != ">")
    assert grammar.derivations(Mode.GENERATE, upper).found[0].entries


def test_one_side_of_a_chain_is_searched_and_not_composed(tmp_path):
    grammar = grammar_with(tmp_path, "regex Regular.l ;")
    assert [stage.name for stage in grammar.stages[0].projection.stages] == ["Nouns.lexc", "Insert", "Clean"]
    for lookups in (grammar.lookups, TargetBuild(grammar).finish()):
        assert [lookups.answer(Mode.ANALYZE, word).forms for word in ("foxes", "foxs")] == [("foxes",), ()]


def test_a_trace_has_the_entries_and_the_steps_of_the_branch_that_has_priority(tmp_path):
    grammar = grammar_with(tmp_path, "regex Irregular .P. Regular ;")
    for word, file, steps in (("oxen", "Irregular.lexc", []), ("foxes", "Nouns.lexc", ["Insert", "Clean"])):
        (derivation,) = grammar.derivations(Mode.ANALYZE, word).found
        parts = DerivationTracer(grammar).trace_derivation(derivation, Mode.ANALYZE).parts
        assert grammar.lexicon.span_of(derivation.entries[-1]).path.name == file
        assert [part.name for part in parts if part.name in ("Insert", "Clean")] == steps


def test_a_form_that_lost_its_place_is_explained_by_the_priority_union(tmp_path):
    reason = explain(grammar_with(tmp_path, "regex Irregular .P. Regular ;"), "ox+Pl", "oxes").reasons[0]
    assert (reason.span.path.name, reason.span.line) == ("main.xfst", PRELUDE.count("\n") + 1)
    assert reason.clause.endswith("removes “ox+Pl”, because `Irregular.u` already has it")


def test_a_projection_s_signature_follows_its_operand(tmp_path):
    edits = ({}, {}, {"Irregular": LEXICONS["Irregular"].replace("ox+", "fox+")})
    steps = (grammar_with(tmp_path, "regex Irregular .P. Regular ;", **edit).stages[0] for edit in edits)
    first, same, changed = map(stage_signature, steps)
    assert first == same != changed


def test_an_edit_to_a_projected_lexicon_is_compared_without_composing_the_other(tmp_path, monkeypatch):
    monkeypatch.setattr(Narrowing, "_without_other_pairs", None)
    edits = ({}, {"Irregular": LEXICONS["Irregular"] + "\nfox+Pl:foxen # ;"})
    found = compare_grammars(*(grammar_with(tmp_path, "regex Irregular .P. Regular ;", **edit) for edit in edits))
    assert found.is_complete
    assert {change[:3] for change in found.changes} == {(False, "fox+Pl", "foxes"), (True, "fox+Pl", "foxen")}


def test_a_costly_word_has_the_rules_composed_and_keeps_its_entries(tmp_path, monkeypatch):
    monkeypatch.setattr(cascade, "COSTLY_WORD", 3)
    grammar = grammar_with(tmp_path, f"regex Regular .o. {LONG} .o. {LONG} ;")
    assert grammar.lookup(Mode.ANALYZE, "poxes").forms == ("fox+Pl",)
    assert grammar.cascade.search(LOWER).composed
    (derivation,) = grammar.derivations(Mode.ANALYZE, "poxes").found
    assert [grammar.lexicon.entry(number).upper for number in derivation.entries] == [tuple("fox"), ("+Pl",)]


def test_many_fairly_costly_words_have_the_rules_composed_too(tmp_path, monkeypatch):
    monkeypatch.setattr(cascade, "COSTLY_WORD", 500)
    grammar = grammar_with(tmp_path, f"regex Regular .o. {LONG} .o. {LONG} ;")
    assert grammar.lookup(Mode.ANALYZE, "poxes").forms == ("fox+Pl",)
    assert not grammar.cascade.search(LOWER).composed
    assert {grammar.lookup(Mode.ANALYZE, "poxes").forms for _ in range(2000)} == {("fox+Pl",)}
    assert grammar.cascade.search(LOWER).composed
    assert grammar.lookups.begins_word("pox") and not grammar.lookups.begins_word("pp")


def test_the_markers_of_branches_are_not_taken_for_the_user_s_flags(tmp_path):
    grammar = grammar_with(tmp_path, "regex Irregular .P. Regular ;")
    assert "flag-in-context" not in {found.code for found in grammar.origin.diagnostics}


def test_an_explanation_does_not_blame_the_link_to_a_branch(tmp_path):
    reasons = explain(grammar_with(tmp_path, "regex Regular .p. Guesser ;"), "oxs", "oxs").reasons
    assert reasons and not any("a linking entry of `Root` " in reason.clause for reason in reasons)
