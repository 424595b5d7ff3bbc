"""Each example takes the words that a newcomer would try first, spelt as they would type them."""

from pathlib import Path

import pytest

import lexide

EXAMPLES = Path(lexide.__file__).parent / "resources" / "examples"
WORDS = {
    "arabic-verbs": {"كتب": "كتب<v><I><act><perf><p3><m><sg>", "يكتب": "كتب<v><I><act><ipfv><p3><m><sg>"},
    "english-numbers": {
        "one hundred and one": "101",
        "one hundred one": "101",
        "a thousand": "1000",
        "twenty one": "21",
        "five percent": "5%",
        "two million dollars": "$2 million",
    },
    "finnish-nouns": {"kaduissa": "katu+N+Pl+Ine"},
    "latin-nouns": {"amicus": "amīcus[_noun][sg][nom]", "puellārum": "puella[_noun][pl][gen]"},
    "spanish-verbs": {"duermen": "dormir+V+Pres+3Pl"},
    "swahili": {"ninasoma": "soma<v><1sg><pres>"},
    "swedish-harvest": {"flickorna": "flicka+N+Pl+Def"},
    "turkish": {"evlerde": "ev+lAr+DA"},
}


@pytest.mark.parametrize("name", sorted(path.name for path in EXAMPLES.iterdir()))
def test_first_words(name):
    morphology = lexide.load(EXAMPLES / name)
    for word, analysis in WORDS[name].items():
        assert analysis in morphology.analyze(word).forms, word


def test_numbers_are_named_with_spaces():
    assert list(lexide.load(EXAMPLES / "english-numbers").generate("101").forms) == ["one hundred and one"]


def test_a_supine_is_no_superlative_in_conllu():
    assert "\tVerbForm=Sup\t" in lexide.gloss(EXAMPLES / "swedish-harvest", "talat").format("conllu")
