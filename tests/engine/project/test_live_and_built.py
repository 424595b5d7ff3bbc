"""Live lookup, built lookup and plain enumeration agree on random grammars."""

import itertools
import random
from pathlib import Path

import pytest

from lexide.engine.base.diagnostics import Span
from lexide.engine.model.cases import Mode
from lexide.engine.model.joints import BETWEEN_STAGES, FlagMode, Joint
from lexide.engine.model.lexicon import END, Entry, Lexicon, Section
from lexide.engine.model.network import Arc, network_of
from lexide.engine.model.rules import Pair, ParallelRules, Rule
from lexide.engine.model.stages import Transducer
from lexide.engine.model.symbols import IDENTITY
from lexide.engine.project.build import TargetBuild
from lexide.engine.runtime.grammar import Grammar
from tests.support import grammar_of

HERE = Span(Path("random"))
LETTERS = "abc"
FLAGS = ["@P.F.A@", "@N.F.A@", "@U.F.B@", "@R.F.A@", "@R.F@", "@D.F.A@", "@D.F@", "@C.F@"]
WORDS = ["".join(word) for size in range(4) for word in itertools.product(LETTERS, repeat=size)]


def random_lexicon(draw, flags, loops):
    names = ["Root", "A", "B"]
    entries = []
    for at, name in enumerate(names):
        for _ in range(draw.randint(2, 4)):
            upper, lower = (draw.choices(LETTERS, k=draw.randint(0, 2)) for _ in range(2))
            flag = draw.choices(flags, k=draw.randint(0, 1)) if flags else []
            following = draw.choice([END, *(names if loops else names[at + 1 :])])
            weight = draw.choice([0, 0, 0.5, 2])
            entries.append(Entry(name, (*flag, *upper), (*flag, *lower), following, 1, 1, weight))
    return Lexicon("lexicon", HERE, "Root", (Section(HERE.path, 0, tuple(entries)),), {})


def random_transducer(draw, joint=BETWEEN_STAGES):
    """Arcs with an empty side lead only forwards, so that results stay finite."""
    known = draw.sample(LETTERS, draw.randint(1, 3))
    arcs = [Arc(state, symbol, symbol, draw.randrange(3)) for state in range(3) for symbol in [*known, IDENTITY]]
    for _ in range(4):
        upper, lower = draw.choices([*known, ""], k=2)
        source = draw.randrange(2)
        target = draw.randrange(3) if upper and lower else draw.randrange(source + 1, 3)
        arcs.append(Arc(source, upper, lower, target, draw.choice([0, 1])))
    return Transducer("step", HERE, network_of(arcs, {0: 0, draw.randrange(3): 0.25}), joint)


def random_rules(draw):
    pairs = (*(Pair(letter, letter) for letter in LETTERS), Pair("a", "b"), Pair("c", ""), Pair("#", "#"))
    rules = tuple(
        Rule(
            "rule",
            HERE,
            ("x", "y", "z"),
            [draw.randrange(3) for _ in pairs],
            [draw.choices([0, 1, 1, 1, 2, 2, 2, 2], k=3) for _ in range(2)],
            frozenset({1, draw.randint(1, 2)}),
        )
        for _ in range(2)
    )
    return ParallelRules("rules", HERE, tuple(LETTERS), pairs, rules, boundary=5)


def random_stages(draw, flags, loops):
    above = [random_transducer(draw) for _ in range(draw.randint(0, 1))]
    below = [
        random_rules(draw)
        if draw.random() < 0.3
        else random_transducer(draw, Joint(draw.choice(list(FlagMode)), draw.randrange(3)))
        for _ in range(draw.randint(0, 3))
    ]
    return [*above, random_lexicon(draw, flags, loops), *below]


def outputs(stage, text):
    """Each output of one stage with its weight, by trying every path."""
    if isinstance(stage, Lexicon):
        stack = [("Root", text, "", 0)]
        while stack:
            name, rest, written, weight = stack.pop()
            if name == END and not rest:
                yield written, weight
            for entry in stage.entries:
                if entry.sublexicon == name and rest.startswith(upper := "".join(entry.upper)):
                    lower = "".join(entry.lower)
                    stack.append((entry.continuation, rest[len(upper) :], written + lower, weight + entry.weight))
    elif isinstance(stage, ParallelRules):
        choices = [[at for at, pair in enumerate(stage.pairs) if pair.upper == letter] for letter in text]
        for taken in itertools.product(*choices):
            fed = (stage.boundary, *taken, stage.boundary)
            if all([*itertools.accumulate(fed, rule.step, initial=1)][-1] in rule.finals for rule in stage.rules):
                yield "".join(stage.pairs[at].lower for at in taken), 0
    else:
        network = stage.network
        stack = [(0, text, "", 0)]
        while stack:
            state, rest, written, weight = stack.pop()
            if not rest and network.final[state] < 1e9:
                yield written, weight + network.final[state]
            for arc in network.arcs_from(state):
                passes = arc.upper == IDENTITY and rest and rest[0] not in network.symbols
                upper, lower = (rest[0], rest[0]) if passes else (arc.upper, arc.lower)
                if rest.startswith(upper):
                    stack.append((arc.target, rest[len(upper) :], written + lower, weight + arc.weight))


def enumerated(stages, word):
    forms = {word: 0}
    for stage in stages:
        found = [(output, weight + more) for form, weight in forms.items() for output, more in outputs(stage, form)]
        forms = dict(sorted(found, key=lambda item: -item[1]))
    return forms


def assert_same_live_and_built(grammar, words):
    built = TargetBuild(grammar).finish()
    for mode, word in itertools.product((Mode.ANALYZE, Mode.GENERATE), words):
        live_answer, built_answer = grammar.lookup(mode, word), built.answer(mode, word)
        assert live_answer.cut_short == built_answer.cut_short, (mode, word)
        if len(live_answer) < 1000:  # past that, endless results are cut within one length
            assert live_answer == built_answer, (mode, word)


@pytest.mark.parametrize("seed", range(60))
def test_generation_is_what_enumeration_finds_and_analysis_is_its_inverse(seed):
    stages = random_stages(random.Random(seed), flags=[], loops=False)
    grammar = Grammar(stages)
    for word in WORDS:
        answer = grammar.lookup(Mode.GENERATE, word)
        assert {result.form: result.weight for result in answer} == enumerated(stages, word)
        for form in answer.forms[:10]:
            back = grammar.lookup(Mode.ANALYZE, form)
            assert word in back.forms or back.cut_short


@pytest.mark.parametrize("seed", range(60))
def test_live_and_built_agree_on_random_stages(seed):
    assert_same_live_and_built(Grammar(random_stages(random.Random(seed), FLAGS, loops=seed % 2)), WORDS)


def random_sources(draw):
    def side():
        return "".join(draw.choices(LETTERS, k=draw.randint(1, 2))) + draw.choice(["", "", *FLAGS])

    def context():
        return draw.choice(["", *LETTERS]) + " _ " + draw.choice(["", *LETTERS])

    lexc = f"Multichar_Symbols {' '.join(FLAGS)}\n" + "".join(
        f"LEXICON {name}\n" + "".join(f"{side()}:{side()} {draw.choice(['#', 'A', 'Root'])} ;\n" for _ in range(4))
        for name in ("Root", "A")
    )
    twolc = "Alphabet a b c a:b c:0 0:a ;\nRules\n" + "".join(
        f'"{pair}" {pair} {draw.choice(["=>", "<=>"])} {draw.choice(LETTERS)} {context()} ;\n'
        for pair in ("a:b", "c:0", "0:a")
    )
    rules = (
        f"[{draw.choice(['a', 'b c', 'c'])} {draw.choice(['->', '(->)', '@->'])} "
        f"{draw.choice(['0', 'b', 'a a'])} || {context()}]"
        for _ in range(3)
    )
    stages = {"lexc": lexc, "twolc": twolc, "xfst": f"regex {' .o. '.join(rules)} ;"}
    project = "".join(f'[[stage]]\ntool = "{tool}"\nfiles = ["g.{tool}"]\n' for tool in stages)
    return {"lexide.toml": project} | {f"g.{tool}": text for tool, text in stages.items()}


@pytest.mark.parametrize("seed", range(25))
def test_live_and_built_agree_on_random_lexc_twolc_and_xfst(seed, tmp_path):
    assert_same_live_and_built(grammar_of(tmp_path, random_sources(random.Random(seed))), WORDS)
