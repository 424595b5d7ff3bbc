from lexide.engine.base.vowels import is_vowel


def test_vowels_are_known_with_accents_and_in_other_scripts():
    assert all(map(is_vowel, ["a", "Ä", "ɛ\u0301", "ы", "ω", "ი", "\N{DEVANAGARI VOWEL SIGN I}"]))


def test_consonants_glides_and_other_symbols_are_no_vowels():
    assert not any(map(is_vowel, ["k", "y", "й", "и\u0306", "{A}", "<n>", ""]))
