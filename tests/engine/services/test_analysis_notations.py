"""Services on analyses with a word class in round brackets, on one side of a chain, and on stems unlike lemmas."""

import string

import pytest

import lexide
from lexide.engine.formats.lexd.source import class_name, read_class
from lexide.engine.services.explain.service import explain
from lexide.engine.services.paradigms.model import Lemma, ParadigmRequest
from lexide.engine.services.paradigms.service import build_paradigm
from lexide.engine.services.repair.goals import goal_of_pair
from tests.support import grammar_of

PROJECT = '[[stage]]\ntool = "xfst"\nfiles = ["main.xfst"]\n'
BRACKETS = """Multichar_Symbols (N) (N→V) [Abs.Sg] [Abs.Pl] [Rel.Sg] [3Sg]
LEXICON Root
nuna(N):nuna Noun ;
LEXICON Noun
^[Abs.Sg]:^ # ;
^[Abs.Pl]:^t # ;
^[Rel.Sg]:^m # ;
^~li(N→V):^li Verb ;
LEXICON Verb
^[3Sg]:^uq # ;
"""
VERBS = """Multichar_Symbols +V +Inf +1Pl
LEXICON Root
Verbs ;
LEXICON Verbs
cantar:cant AR ;
hablar:habl AR ;
mirar:mir AR ;
lavar:lav AR ;
beber:beb ER ;
LEXICON AR
+V+Inf:ar # ;
+V+1Pl:amos # ;
LEXICON ER
+V+Inf:er # ;
+V+1Pl:emos # ;
"""


def grammar_with(folder, lexc, expression):
    script = f"read lexc a.lexc\ndefine Lex ;\nregex {expression} ;"
    return grammar_of(folder, {"lexide.toml": PROJECT, "a.lexc": lexc, "main.xfst": script})


def words_of(grammar, lemma):
    return {word for cell in build_paradigm(grammar, ParadigmRequest((Lemma(lemma),))).cells() for word in cell.words}


def test_a_word_class_in_round_brackets_and_a_boundary_are_no_part_of_the_lemma(tmp_path):
    grammar = grammar_with(tmp_path, BRACKETS, "Lex .o. %^ -> 0")
    assert words_of(grammar, "nuna") == {"nuna", "nunat", "nunam"}
    (sentence,) = lexide.gloss(tmp_path, "nunat nunaliuq").sentences
    assert [(each.reading.lemma, each.reading.part_of_speech, each.morphs, each.gloss) for each in sentence.tokens] == [
        ("nuna", "N", "nuna-t", "nuna-ABS.PL"),
        ("nuna", "V", "nuna-li-uq", "nuna-li.N→V-3SG"),
    ]


def test_a_prefix_among_very_many_is_no_inflection(tmp_path):
    prefixes = "".join(f"{a}{b}- Verbs ;\n" for a in ("", *string.ascii_lowercase) for b in string.ascii_lowercase)
    grammar = grammar_with(tmp_path, VERBS.replace("Verbs ;\n", f"Verbs ;\n{prefixes}"), "Lex")
    assert words_of(grammar, "mirar") == {"mirar", "miramos"}


def test_one_side_of_a_chain_keeps_its_entries(tmp_path):
    grammar = grammar_with(tmp_path, VERBS, "[Lex .o. b -> v || e _ e].l")
    assert words_of(grammar, "beber") == {"bever", "bevemos"}
    assert lexide.gloss(tmp_path, "bevemos").sentences[0].tokens[0].morphs == "bev-emos"
    missing = explain(grammar, "bailamos", "bailamos").reasons[0]
    assert (missing.span.path.name, missing.span.line) == ("a.lexc", 4)
    assert goal_of_pair(grammar, "bailamos", "bailamos").lexical == "bailar+V+1Pl"


@pytest.mark.parametrize(("word", "analysis"), [("bailamos", "bailar+V+1Pl"), ("comemos", "comer+V+1Pl")])
def test_the_lemma_of_a_missing_stem_is_spelt_like_those_of_its_class(tmp_path, word, analysis):
    assert goal_of_pair(grammar_with(tmp_path, VERBS, "Lex"), None, word).lexical == analysis


@pytest.mark.parametrize(
    ("name", "columns"),
    [
        ("Stem", ["", "", ""]),
        ("Stem[a-u]", ["a-u", "", ""]),
        ("Stem[weak] in every column", ["weak", "weak"]),
        ("Stem[a,b], [c] in column 3", ["a b", "", "c"]),
        ("Stem, [c] in column 2", ["", "c"]),
    ],
)
def test_a_lexd_class_names_only_the_columns_that_have_tags(name, columns):
    signature = tuple(frozenset(tags.split()) for tags in columns)
    assert class_name("Stem", signature) == name
    assert read_class(name, len(columns)) == ("Stem", signature)
