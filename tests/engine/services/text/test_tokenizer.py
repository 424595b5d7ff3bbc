import unicodedata

from lexide.engine.services.text.tokenizer import TextTokenizer
from tests.support import grammar_of


def tokenizer_for(folder, entries):
    return TextTokenizer(grammar_of(folder, {"a.lexc": f"LEXICON Root\n{entries}"}).lookups)


def test_two_words_are_cut_as_one_only_if_an_entry_begins_with_both(tmp_path):
    tokenizer = tokenizer_for(tmp_path, "кел # ;\nат # ;\nкел% ме # ;")
    assert tokenizer.chunks("Кел ме, кел ат кел ме.") == ["Кел ме,", "кел", "ат", "кел ме."]
    assert tokenizer.tokens_of.cache_info().currsize == 2


def test_composed_text_is_known_to_a_decomposed_grammar(tmp_path):
    for word, unknown in (("кой", "кои"), ("한글", "한그")):
        decomposed = unicodedata.normalize("NFD", word)
        tokenizer = tokenizer_for(tmp_path, f"{decomposed} # ;")
        assert list(map(tokenizer.known_spelling, (word, word.title(), unknown))) == [decomposed, decomposed, None]
