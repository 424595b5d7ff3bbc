import unicodedata

import pytest

from lexide.engine.base.diagnostics import GrammarError
from lexide.engine.base.progress import no_progress
from lexide.engine.model.cases import Mode
from lexide.engine.project.build import TargetBuild
from lexide.engine.project.project_file import load_project
from lexide.engine.services.testing.input_lists import read_text
from lexide.engine.services.text.coverage import measure_coverage
from lexide.engine.services.text.lemma_groups import measure_with_groups
from lexide.engine.services.text.sentences import split_sentences
from tests.support import grammar_of, write_files

WORDS = (
    "cat Oslo dog's dogs' etc. ad%_hoc ad%_hoc%_rule New%_York x-ray $ams ılık için käsi %, . l' homme tz'i a7a كتاب"
)
PROJECT = '[[stage]]\ntool = "lexc"\nfiles = ["a.lexc"]\n'


def lexicon(folder, text):
    return grammar_of(folder, {"lexide.toml": PROJECT, "a.lexc": text})


@pytest.mark.parametrize(
    ("text", "tokens", "unknown"),
    [
        ("“Cat,” (cat) CAT... cat—cat,cat 'cat' *cat*", 8, []),
        ("Oslo OSLO oslo", 3, ["oslo"]),
        ("dog's dog’s dogs', etc.) x-ray. $ams", 6, []),
        ("(Ad hoc) cat ad  hoc rule, NEW YORK. ad\nhoc", 6, ["ad", "hoc"]),
        ("Ilık İçin ILIK", 3, []),
        ("12 , 3.5 -- .", 0, []),
        ("cow's, 'hen' e-mail. cat/owl", 5, ["cow's", "e-mail", "hen", "owl"]),
        ("'cat cat' L'homme", 4, []),
        ("tz'i tz'i' a7a b7a", 4, ["b7a", "tz'i'"]),
        (unicodedata.normalize("NFD", "Käsi için") + " c\u00adat", 3, []),
        ("كتاب، قلم؟", 2, ["قلم"]),
        ("हिंदी।", 1, ["हिंदी"]),
    ],
)
def test_words_are_cut_by_the_grammars_own_letters(tmp_path, text, tokens, unknown):
    grammar = lexicon(tmp_path, "LEXICON Root\n" + "".join(f"{word} # ;\n" for word in WORDS.split()).replace("_", " "))
    for lookups in (grammar.lookups, TargetBuild(grammar.for_mode(Mode.ANALYZE)).finish()):
        found = measure_coverage(lookups, no_progress, split_sentences(text), set(), lists_doubts=True)
        assert (found.tokens, [each.word for each in found.unknown]) == (tokens, unknown)


def test_figures_count_ignored_words_as_unknown(tmp_path):
    sentences = split_sentences("Cat cat hen\ncow Cow cow\nBergen hen")
    found = measure_with_groups(
        lexicon(tmp_path, "LEXICON Root\ncat # ;"), no_progress, sentences, frozenset({"bergen"})
    )
    assert (found.unknown, found.ignored) == ((("cow", 3, (1,)), ("hen", 2, (0, 2))), (("Bergen", 1, (2,)),))
    assert str(found) == "Tokens 25.0% (2 of 8) · types 25.0% (1 of 4)"


def test_doubtful_words_and_groups(tmp_path):
    lexc = """
        Multichar_Symbols +N +Pl +Ine +Cmp +Guess +Err/Orth
        LEXICON Root
        talo N ; kala N ; kalatalo N ; talo+Err/Orth:tallo N ; zorp+Guess:zorp N ;
        LEXICON N
        +N:0 # ; +N+Pl:t # ; +N+Ine:ssa # ; +N+Cmp%#:0 Root ;
    """
    sentences = split_sentences("talokala kalatalo tallo zorp. Autot autossa koirat auto")
    found = measure_with_groups(lexicon(tmp_path, lexc), no_progress, sentences, frozenset())
    doubtful = {str(doubt): [each.word for each in words] for doubt, words in found.doubtful.items()}
    assert doubtful == {"compounds": ["talokala"], "guesses": ["zorp"], "errors": ["tallo"]}
    assert [(group.lemma, group.occurrences) for group in found.groups] == [("auto", 3), ("koira", 1)]


def test_a_lemma_has_a_capital_only_if_it_has_one_inside_a_sentence(tmp_path):
    sentences = split_sentences("Watoto na Juma. Juma na: “Sasa!”")
    found = measure_with_groups(lexicon(tmp_path, "LEXICON Root\nna # ;"), no_progress, sentences, frozenset())
    assert [group.lemma for group in found.groups] == ["Juma", "sasa", "watoto"]


def test_sentences_end_at_final_punctuation_and_not_at_abbreviations():
    found = split_sentences("Dr. Lee came. “Why?” she asked, e.g. twice.\r\n\r\nYes! Yes!")
    assert [tuple(each) for each in found] == [
        ("Dr. Lee came.", 1, 0),
        ("“Why?” she asked, e.g. twice.", 1, 0),
        ("Yes!", 3, 0),
        ("Yes!", 3, 1),
    ]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
def test_a_text_is_unicode_or_in_the_projects_encoding(tmp_path, encoding):
    files = {"lexide.toml": 'encoding = "cp1252"\n' + PROJECT, "a.lexc": "", "t.txt": "käsi\r\nyö".encode(encoding)}
    assert read_text(tmp_path / "t.txt", load_project(write_files(tmp_path, files))) == "käsi\nyö"


def test_an_unknown_encoding_is_refused_with_its_line(tmp_path):
    write_files(tmp_path, {"lexide.toml": PROJECT, "a.lexc": "", "t.txt": "cat\nkäsi".encode("cp1252")})
    with pytest.raises(GrammarError, match=r"t\.txt:2:2: error\[bad-encoding\]"):
        read_text(tmp_path / "t.txt", load_project(tmp_path))
