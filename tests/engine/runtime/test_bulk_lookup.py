"""The depth-first search of a built network, and many inputs at once."""

import itertools
import random
from dataclasses import replace

import pytest

import lexide
from lexide.engine.base.limits import Limits
from lexide.engine.model.cases import Mode
from lexide.engine.project.build import TargetBuild
from lexide.engine.runtime.alphabet import LOWER
from lexide.engine.runtime.grammar import Grammar
from lexide.engine.runtime.lookup.plain import PlainLookup
from lexide.engine.runtime.tokenizer_kernel import SymbolTokenizer
from tests.cli.test_commands import KIMMO
from tests.engine.project.test_live_and_built import FLAGS, WORDS, random_stages, random_transducer
from tests.support import grammar_of, write_files

LEXC = """
    LEXICON Root
    isä Number ;
    < x [a:0]* > # ;
    LEXICON Number
    +Sg:0 # ;
    +Pl:t # "weight: 2" ;
    +Gen:t # "weight: 1" ;
"""


def built(grammar):
    return TargetBuild(grammar).finish()


@pytest.mark.parametrize("seed", range(60))
def test_depth_first_search_gives_the_answers_of_the_lattice(seed):
    draw = random.Random(seed)
    stages = [random_transducer(draw)] if seed % 4 == 0 else random_stages(draw, FLAGS, loops=seed % 4 == 1)
    limits = replace(Limits(), endless_results=5, **draw.choice([{}, {}, {"results": 2}, {"search_states": 6}]))
    lookups = built(Grammar(stages, limits))
    lattice, words = PlainLookup(lookups.searchable), [*WORDS, "ŋ", "a𞤀b", "\ud800", "\0"]
    for mode, show_flags in itertools.product((Mode.ANALYZE, Mode.GENERATE), (False, True)):
        expected = lattice.answers(mode, words, show_flags)
        assert lookups.answers(mode, words, show_flags) == expected
        assert [lookups.answer(mode, word, show_flags) for word in words] == expected


def test_only_a_loop_is_left_to_the_lattice(tmp_path):
    search = built(grammar_of(tmp_path, {"a.lexc": LEXC})).searchable.path_search(LOWER)
    assert search.answer("isät", False).forms == ("isä+Gen", "isä+Pl")
    assert search.answer("no", False).forms == ()
    assert search.answer("x", False) is None


@pytest.mark.parametrize("length", [999, 1000, 1001, 5000])
def test_a_very_long_word_is_answered(tmp_path, length):
    lookups = built(grammar_of(tmp_path, {"a.xfst": 'regex ["+AVeryLongTagIndeed":a | 𞤀:b]* ;'}))
    assert lookups.answer(Mode.ANALYZE, "a" * length).forms == ("+AVeryLongTagIndeed" * length,)
    assert lookups.answer(Mode.ANALYZE, "b" * length).forms == ("𞤀" * length,)


def test_exponentially_many_paths_do_not_hang(tmp_path):
    lookups = built(grammar_of(tmp_path, {"a.xfst": "regex [x:a 0:b | 0:a x:b]* ;"}))
    assert lookups.answer(Mode.ANALYZE, "ab" * 100).forms == ("x" * 100,)


@pytest.mark.parametrize("threads", [1, 3])
def test_threads_keep_the_order(tmp_path, threads):
    lookups = built(grammar_of(tmp_path, {"a.lexc": LEXC}))
    words = random.Random(1).choices(["isä", "isät", "no", "", "x"], [50, 50, 50, 5, 1], k=9000)
    batches = lookups.batches(Mode.ANALYZE, words, False, threads)
    assert [answer for batch in batches for answer in batch.answers()] == [
        lookups.answer(Mode.ANALYZE, word) for word in words
    ]


@pytest.mark.parametrize("opener", [lexide.load, lexide.build])
@pytest.mark.parametrize(("files", "words"), [({"a.lexc": LEXC}, ["isät", "x", "isä+Pl"]), (KIMMO, ["cats", "cat+s"])])
def test_the_api_answers_many_inputs_as_it_does_one(tmp_path, opener, files, words):
    write_files(tmp_path, files)
    grammar = opener(tmp_path)
    analyses, forms = grammar.analyze_many(iter(words)), grammar.generate_many(words)
    assert analyses == list(map(grammar.analyze, words)) and analyses[0]
    assert forms == list(map(grammar.generate, words)) and forms[-1]
    assert grammar.analyze_many([]) == []
    for wrong in ("isät", [b"is"], [None]):
        with pytest.raises(TypeError):
            grammar.analyze_many(wrong)


def test_the_tokenizer_takes_the_longest_symbol_in_any_script():
    cut = SymbolTokenizer(["", "a", "aŋ𞤀", "ŋ", "ŋŋ", "č", "\x7f"]).cut
    assert cut("aŋ𞤀aŋ𞤁ŋŋŋčď\ud800\0") == ("aŋ𞤀", "a", "ŋ", "𞤁", "ŋŋ", "ŋ", "č", "ď", "\ud800", "\0")


def test_a_single_network_is_read_once_until_it_changes(tmp_path, monkeypatch):
    write_files(tmp_path, {"a.att": "0\t1\ta\tb\n1\n"})
    lexide.load(tmp_path / "a.att")
    with monkeypatch.context() as patch:
        patch.setattr("lexide.engine.project.loading.compile_or_raise", None)
        assert lexide.load(tmp_path / "a.att").generate("a").forms == ("b",)
    write_files(tmp_path, {"a.att": "0\t1\ta\tc\n1\n"})
    assert lexide.load(tmp_path / "a.att").generate("a").forms == ("c",)
