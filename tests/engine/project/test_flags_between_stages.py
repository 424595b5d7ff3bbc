"""Which flags a rule sees, however it is composed with the lexicon. HFST 3.16 gives these answers, where not noted."""

import random

import pytest

from lexide.engine.base.progress import no_progress
from lexide.engine.model.cases import Mode
from lexide.engine.model.inversion import inverted_stages
from lexide.engine.model.lexicon import Lexicon
from lexide.engine.model.stages import Transducer
from lexide.engine.runtime.graph_conversion import network_of_graph
from lexide.engine.services.explain.service import explain
from lexide.engine.services.export.composing import compose_grammar
from lexide.engine.services.export.options import UpperSide
from lexide.engine.services.export.portable_network import network_of_target
from lexide.engine.services.trace.tracer import DerivationTracer
from tests.support import check_answers, grammar_of

LEXICON = """
    Multichar_Symbols @P.G.STRONG@ @P.N.X@ @R.G.WEAK@
    LEXICON Root
    tak@P.G.STRONG@ Suffix ;
    pak Suffix ;
    sak@P.N.X@ Suffix ;
    mak@P.N.X@@P.G.STRONG@ Suffix ;
    lak@R.G.WEAK@ Suffix ;
    LEXICON Suffix
    a # ;
"""
WORDS = ["taka", "paka", "saka", "maka"]
STRONG, NAMING, PLAIN = "%@P%.G%.STRONG%@", '[k -> g || _ "@P.G.STRONG@" a]', "[k -> g || _ a]"
ALPHABET = "Alphabet t p s m l a k k:g"
READ = "read lexc words.lexc\ndefine Words ;\n"
ON, OFF = "set flag-is-epsilon ON\n", "set flag-is-epsilon OFF\n"

CHAINS = {
    "a rule that names no flag": ([f"regex {PLAIN} ;"], "taga paga saga maga"),
    "a rule that names one": ([f"regex {NAMING} ;"], "taga paka saka maga"),
    "every step of a script sees it": ([f'regex {PLAIN} .o. a -> e || "@P.G.STRONG@" _ ;'], "take paga saga make"),
    "under flag-is-epsilon only one does": (
        [f'{ON}regex {PLAIN} .o. a -> e || "@P.G.STRONG@" _ ;'],
        "tage paga saga mage",
    ),
    "after a stage that skips it": (["regex a k -> e k ;", f"regex {NAMING} ;"], "tega peka seka mega"),
    "a two-level rule": ([f'{ALPHABET} ; Rules "v" k:g <=> _ {STRONG} a ;'], "taga paka saka maga"),
    "flags that are only declared": (
        [f'{ALPHABET} {STRONG} %@P%.N%.X%@:0 ; Diacritics %@R%.G%.WEAK%@ ; Rules "v" k:g <=> _ a ; "w" t:d => _ t ;'],
        "taga paga saga maga",
    ),
    "one two-level rule of two": (  # HFST shows no flag to either
        [f'{ALPHABET} ; Rules "v" k:g <=> _ a: ; "w" a:e <=> {STRONG} _ ;'],
        "tage paga saga mage",
    ),
    "after two-level rules": (
        ['Alphabet a k a:e ; Rules "e" a:e <=> _ k ;', f"regex {NAMING} ;"],
        "tega peka seka mega",
    ),
    "in a script": ([f"{READ}regex Words .o. {PLAIN} ;"], "taka paga saka maka"),
    "in a script, naming it": ([f"{READ}regex Words .o. {NAMING} ;"], "taga paka saka maka"),
    "flag-is-epsilon": ([f"{READ}{ON}regex Words .o. {PLAIN} ;"], "taga paga saga maga"),
    "off and then on": (
        [f"{READ}define A Words .o. {NAMING} ;\n{ON}regex A .o. a -> e || k _ ;"],
        "taga pake sake make",
    ),
    "on and then off": (
        [f"{READ}{ON}define A Words .o. {PLAIN} ;\n{OFF}regex A .o. a -> e || g _ ;"],
        "taga page saga maga",
    ),
    "a flag comes before an insertion": (
        [f"{READ}{ON}define A Words .o. [..] -> x || k _ a ;\n{OFF}regex A .o. x -> y || k _ ;"],
        "takxa pakya sakxa makxa",
    ),
    "rules composed beforehand": (
        [f"{READ}define Rules t -> d .o. {PLAIN} ;\n{ON}regex Words .o. Rules ;"],
        "daga paga saga maga",
    ),
    "eliminated in the middle": (
        [f"{READ}regex Words .o. t -> d ;\neliminate flags\ndefine A ;\nregex A .o. {PLAIN} ;"],
        "daga paga saga maga",
    ),
    "two-sided in the middle": (
        [f"{READ}regex Words .o. t -> d ;\ntwosided flag-diacritics\ndefine A ;\nregex A .o. {PLAIN} ;"],
        "daka paga saka maka",
    ),
    "a flag substituted into a rule": (
        [
            f'{READ}define F "@P.G.STRONG@" ;\nregex k -> g || _ FLAG a ;\n'
            "substitute defined F for FLAG\ndefine R ;\nregex Words .o. R ;"
        ],
        "taga paka saka maka",
    ),
}


def grammar_with(folder, texts, lexicon=LEXICON):
    """The lexicon and then a stage for each text, or a script alone if it reads the lexicon itself."""
    files = {f"{at}.{'twolc' if text.startswith('Alphabet') else 'xfst'}": text for at, text in enumerate(texts)}
    names = [*(() if texts[0].startswith(READ) else ["words.lexc"]), *files]
    project = "".join(f'[[stage]]\ntool = "{name.split(".")[1]}"\nfiles = ["{name}"]\n' for name in names)
    return grammar_of(folder, {"lexide.toml": project, "words.lexc": lexicon, **files})


@pytest.mark.parametrize(("texts", "forms"), CHAINS.values(), ids=CHAINS)
def test_lookup_inversion_and_export_agree_and_nothing_is_composed(tmp_path, texts, forms):
    grammar = grammar_with(tmp_path, texts)
    assert isinstance(grammar.stages[0], Lexicon)
    down = {word: {form} for word, form in zip(WORDS, forms.split(), strict=True)} | {"laka": set()}
    up = {form: {word} for word, form in zip(WORDS, forms.split(), strict=True)} | {"laga": set(), "laka": set()}
    exported = network_of_target(compose_grammar(grammar, UpperSide.GLOSSES, no_progress))
    network = network_of_graph(exported.graph, exported.symbols)
    exported = Transducer("all", grammar.stages[0].span, network)
    for each in (grammar, grammar.with_stages([exported])):
        check_answers(each, "generate", down)
        check_answers(each, "analyze", up)
    check_answers(grammar.with_stages(inverted_stages(grammar.stages)), "analyze", down)


@pytest.mark.parametrize(("texts", "forms"), CHAINS.values(), ids=CHAINS)
def test_traces_and_explanations_see_what_lookup_sees(tmp_path, texts, forms):
    grammar = grammar_with(tmp_path, texts)
    for word, form in zip(WORDS, forms.split(), strict=True):
        derivation = grammar.derivations(Mode.GENERATE, word).found[0]
        trace = DerivationTracer(grammar).trace_derivation(derivation, Mode.GENERATE)
        assert [(part.name, part.fault) for part in trace.parts] == [(stage.name, None) for stage in grammar.stages]
        assert "".join(symbol for symbol in trace.parts[-1].lower if "@" not in symbol) == form
        if "g" in forms and "e" not in forms:  # a rule voices, or fails to, where the other form is wanted
            cause, *_ = explain(grammar, word, form.translate(str.maketrans("kg", "gk"))).reasons
            assert cause.span.path.suffix != ".lexc"


def test_under_flag_is_epsilon_a_rule_that_names_a_flag_inserts_it(tmp_path):
    grammar = grammar_with(tmp_path, [f"{READ}{ON}regex Words .o. {NAMING} ;"])
    check_answers(grammar, "generate", {"taka": {"taka", "taga"}, "paka": {"paka", "paga"}})


def test_a_rule_can_rewrite_a_flag(tmp_path):
    rules = f'{ALPHABET} {STRONG} ; Rules "v" k:g => _ t ; "w" {STRONG}:x <=> t a k _ ;'
    check_answers(grammar_with(tmp_path, [rules]), "generate", {"taka": {"takxa"}, "maka": {"maka"}})


def test_steps_that_pass_flags_to_each_other_keep_them_apart_from_the_lexicon_s(tmp_path):
    script = f'{READ}define Rules k -> k "@P.N.X@" .o. {PLAIN} ;\n{ON}regex Words .o. Rules ;'
    check_answers(grammar_with(tmp_path, [script]), "generate", {"paka": {"paka"}, "saka": {"saka"}})


@pytest.mark.parametrize("seed", range(40))
def test_a_chain_of_any_bracketing_is_its_composition(tmp_path, seed):
    """Reversing it twice makes the script compute the network."""
    draw = random.Random(seed)
    script, names = READ, ["Words"]
    for _ in range(draw.randint(2, 4)):
        old, new = draw.sample("akg", 2)
        names.append(f"[{old} -> {draw.choice([new, '0'])} || {draw.choice(['', 'a', 'k'])} _ {draw.choice('akg')}]")
    for number in range(len(names) - 1):
        at = draw.randrange(len(names) - 1)
        script += f"{draw.choice([ON, OFF])}define Part{number} {names[at]} .o. {names[at + 1]} ;\n"
        names[at : at + 2] = [f"Part{number}"]
    chain, computed = (grammar_with(tmp_path, [f"{script}regex {names[0]}{end} ;"]) for end in ("", ".r.r"))
    assert (len(chain.stages) > 2, len(computed.stages)) == (True, 1)
    check_answers(chain, "generate", {word: computed.lookup(Mode.GENERATE, word).forms for word in WORDS})


@pytest.mark.parametrize(
    ("flag", "words"), [("@D.F.@", "a"), ("@R.F.@", "b"), ("@C.F.@", "a b"), ("@C.F.@@R.F.@", ""), ("@P.F.@", "a b")]
)
def test_a_flag_with_a_dot_and_no_value_is_one_without_a_value(tmp_path, flag, words):
    lexicon = "Multichar_Symbols @P.F.X@ @D.F.@ @R.F.@ @C.F.@ @P.F.@\n"
    lexicon += f"LEXICON Root\na T ;\n@P.F.X@b T ;\nLEXICON T\n{flag} # ;"
    for script in ("regex ?* ;", f"{READ}regex Words ;\neliminate flags\ndefine A ;\nregex A.r.r ;"):
        grammar = grammar_with(tmp_path, [script], lexicon)
        check_answers(grammar, "analyze", {word: {word} & set(words.split()) for word in "ab"})


def test_a_step_that_is_another_script_s_result_is_named_after_that_script(tmp_path):
    main = f'{READ}source voicing.xfst\ndefine All Words .o. @"voicing" .o. t -> d ;\nregex All ;'
    files = {"words.lexc": LEXICON, "main.xfst": main, "voicing.xfst": f"regex {PLAIN} ;\nsave stack voicing\nclear"}
    grammar = grammar_of(tmp_path, files | {"lexide.toml": '[[stage]]\ntool = "xfst"\nfiles = ["main.xfst"]'})
    assert grammar.stages[1].name == "voicing.xfst"
