"""Unions and other operations over chains that have two-level rules in them."""

import itertools
import random
import re
import shutil
from pathlib import Path

import pytest

import lexide
from lexide.engine.base.progress import no_progress
from lexide.engine.formats.xerox.twolc.conflict_search.verdicts import NoWitness, find_verdicts
from lexide.engine.model.cases import Mode
from lexide.engine.model.inversion import inverted_stages
from lexide.engine.model.lexicon import Lexicon
from lexide.engine.model.rules import ParallelRules
from lexide.engine.model.stages import Transducer
from lexide.engine.runtime.graph_conversion import network_of_graph
from lexide.engine.services.explain.service import explain
from lexide.engine.services.export.composing import compose_grammar
from lexide.engine.services.export.options import UpperSide
from lexide.engine.services.export.portable_network import network_of_target
from lexide.engine.services.trace.tracer import DerivationTracer
from tests.support import check_answers, compile_files, grammar_of, problems

SOURCES = {
    "nouns.lexc": """
        Multichar_Symbols +Pl @P.F.A@ @R.F.A@
        LEXICON Root
        @P.F.A@fox N ;
        cat N ;
        LEXICON N
        # ;
        +Pl@R.F.A@:%>s@R.F.A@ # ;
    """,
    "verbs.lexc": "Multichar_Symbols +3\nLEXICON Root\nfix V ;\nLEXICON V\n+3:%>s # ;",
    "e.twolc": 'Alphabet e i x s %>:0 %>:e ;\nRules\n"e after x"\n%>:e <=> x _ s ;',
    "i.twolc": 'Alphabet e i x s %>:0 %>:i ;\nRules\n"i after x"\n%>:i <=> x _ s ;',
}
NAMES = {"Nouns": "nouns.lexc", "Verbs": "verbs.lexc", "E": "e.twolc", "I": "i.twolc"}


def files_for(expression, **changed):
    """A project whose last stage is the expression, over the compiled sources under their `NAMES`."""
    stage = '[[stage]]\ntool = "{}"\nfiles = ["{}"]\n'
    saved = (
        stage.format(file.split(".")[1], file) + f'save = "{name}"\ncascade = false\n' for name, file in NAMES.items()
    )
    script = "".join(f'define {name} @"{name}" ;\n' for name in NAMES) + f"regex {expression} ;"
    sources = SOURCES | {NAMES[name]: text for name, text in changed.items()}
    return sources | {"lexide.toml": "".join(saved) + stage.format("xfst", "main.xfst"), "main.xfst": script}


UNIONS = {
    "[Nouns .o. E] | [Verbs .o. I]": "fox+Pl>foxes fix+3>fixis cat>cat cat+Pl>",
    "[Nouns .o. E] | [Verbs .o. E]": "fox+Pl>foxes fix+3>fixes",
    "[Nouns .o. E] | [Nouns .o. I]": "fox+Pl>foxes|foxis fox>fox",
    "Nouns .o. [E | I]": "fox+Pl>foxes|foxis",
    "[Nouns .o. E .o. x -> k s] | [Nouns .o. E]": "fox+Pl>foxes|fokses cat>cat",
    "[Nouns .o. E] | {dog}": "fox+Pl>foxes dog>dog",
    '[Nouns .o. E] | [? ? %> "+Pl":s]': "fox+Pl>foxes ñx>+Pl>ñx>s",
    "[[g <- f] .o. Nouns .o. E] | [Nouns .o. I]": "gox+Pl>foxes fox+Pl>foxis",
    "[[[Nouns .o. E] | Verbs] .o. s -> z] | [Verbs .o. I]": "fox+Pl>foxez fix+3>fix>z|fixis",
    "[[Nouns .o. E].i | [Verbs .o. I].i].i": "fox+Pl>foxes fix+3>fixis",
    "[Nouns .o. E] | [{fix} %> s .o. I]": "fox+Pl>foxes fix>s>fixis",
}


def pairs_of(written):
    """`fox+Pl>foxes|foxis`. A `>` before `s`, `z` or `+` is a boundary."""
    pairs = (re.split(r"(?<!x)>|>(?![sz+])", pair, maxsplit=1) for pair in written.split())
    return {upper: set(filter(None, lowers.split("|"))) for upper, lowers in pairs}


@pytest.mark.parametrize("expression", UNIONS)
def test_a_union_of_chains_is_not_composed(tmp_path, expression):
    grammar = grammar_of(tmp_path, files_for(expression))
    assert {Lexicon, ParallelRules} <= {kind for stage in grammar.stages for kind in type(stage).__mro__}
    down = pairs_of(UNIONS[expression])
    exported = network_of_target(compose_grammar(grammar, UpperSide.GLOSSES, no_progress))
    network = network_of_graph(exported.graph, exported.symbols)
    exported = Transducer("all", grammar.stages[0].span, network)
    for each in (grammar, grammar.with_stages([exported])):
        check_answers(each, "generate", down)
    check_answers(grammar.with_stages(inverted_stages(grammar.stages)), "analyze", down)
    for upper, lowers in down.items():
        assert all(upper in grammar.lookup(Mode.ANALYZE, lower).forms for lower in lowers)


@pytest.mark.parametrize(
    ("expression", "written"),
    [
        *((f"[{expression}].r.r", written) for expression, written in UNIONS.items() if "[E | I]" not in expression),
        ("[Nouns .o. E].l", "foxes>foxes foxs> cats>"),
        ("[Nouns .o. E]^2", "catfox+Pl>catfoxes"),
        ("[Verbs .o. E] .P. [?* .o. Verbs .o. I] .P. {dog}", "fix+3>fixes dog>dog"),
    ],
)
def test_any_other_operation_computes_the_chain(tmp_path, expression, written):
    check_answers(grammar_of(tmp_path, files_for(expression)), "generate", pairs_of(written))


def test_rules_with_no_words_to_apply_to_are_no_network(tmp_path):
    assert ("main.xfst", 5, "invalid-operand") in problems(compile_files(tmp_path, files_for("[E .o. I].l")))


def test_rules_alone_can_be_united(tmp_path):
    check_answers(grammar_of(tmp_path, files_for("E | I")), "generate", {"x>s": {"xes", "xis"}, "a>s": {"as"}})


def test_a_trace_has_the_entries_and_the_rules_of_its_own_branch(tmp_path):
    grammar = grammar_of(tmp_path, files_for("[Nouns .o. E .o. s -> z] | [Verbs .o. I]"))
    for word, files in {"foxez": ["nouns.lexc", "e.twolc", "main.xfst:5"], "fixis": ["verbs.lexc", "i.twolc"]}.items():
        (derivation,) = grammar.derivations(Mode.ANALYZE, word).found
        _, *steps = DerivationTracer(grammar).trace_derivation(derivation, Mode.ANALYZE).parts
        last_entry = grammar.lexicon.span_of(derivation.entries[-1])
        assert [last_entry.path.name, *(step.name for step in steps)] == files


@pytest.mark.parametrize(
    ("expression", "lexical", "surface", "file"),
    [
        ("[Nouns .o. E] | [Verbs .o. I]", "fox+Pl", "foxs", "e.twolc"),
        ("[Nouns .o. E] | [Verbs .o. I]", "fix+3", "fixs", "i.twolc"),
        ("[Verbs .o. E .o. f -> v] | [Verbs .o. I]", "fix+3", "vixs", "e.twolc"),
    ],
)
def test_an_explanation_blames_a_rule_of_the_word_s_branch(tmp_path, expression, lexical, surface, file):
    explanation = explain(grammar_of(tmp_path, files_for(expression)), lexical, surface)
    assert explanation.reasons[0].span.path.name == file
    assert [part.name for part in explanation.trace.parts if part.name.endswith(".twolc")] == [file]


@pytest.mark.parametrize(("letter", "is_met"), [("o", True), ("i", False)])
def test_a_conflict_is_met_only_by_words_of_its_branch(tmp_path, letter, is_met):
    rules = f'Alphabet o i x s %>:0 %>:e ;\nRules\n"one" %>:e <= x _ ;\n"two" %>:0 <= {letter} x _ s ;'
    grammar = grammar_of(tmp_path, files_for("[Nouns .o. E] | [Verbs .o. I]", E=rules))
    search = find_verdicts(grammar)
    with pytest.raises(StopIteration) as end:
        while True:
            next(search)
    assert [verdict is not NoWitness.UNMET for verdict in end.value.value.values()] == [is_met]


@pytest.mark.parametrize("seed", range(25))
def test_random_unions_are_what_computing_them_gives(tmp_path, seed):
    draw = random.Random(seed)

    def expression(depth):
        if not depth:
            return draw.choice(["[Nouns .o. E]", "[Verbs .o. I]", "[Nouns .o. I]", "Verbs", "{fox}"])
        rule = "[{} -> {} || _ {}]".format(*draw.sample("foxs", 3))
        shape = draw.choice(["[{0} | {1}]", "[{0} | {1}]", "[{0} .o. {2}]", "[{2}.i .o. {0}]"])
        return shape.format(expression(depth - 1), expression(draw.randrange(depth)), rule)

    written = expression(3)
    live, computed = (grammar_of(tmp_path, files_for(f"{written}{end}")) for end in ("", ".r.r"))
    words = ["".join(parts) for parts in itertools.product("foxs", "foxis", "x", ("", "+Pl", "+3"))]
    check_answers(live, "generate", {word: computed.lookup(Mode.GENERATE, word).forms for word in words})


def test_a_lexicon_with_glosses_cannot_be_united_with_a_network(tmp_path):
    shutil.copytree(Path(lexide.__file__).parent / "resources/examples/turkish", tmp_path, dirs_exist_ok=True)
    project = (tmp_path / "lexide.toml").read_text().replace("format = 1", "format = 2")
    project += '\n[[stage]]\ntool = "regex"\nfiles = ["more.regex"]\nunite = true\n'
    found = problems(compile_files(tmp_path, {"lexide.toml": project, "more.regex": "{dog} ;"}))
    assert [(name, code) for name, _, code in found] == [("lexide.toml", "invalid-operand")]
