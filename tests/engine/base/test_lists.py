"""Typed lists are cut at the commas of every script."""

import pytest

from lexide.engine.base.text import split_list, split_variants
from lexide.engine.frontend.editing.word_template import listed_names
from lexide.engine.services.authoring.lexicon.word_list_reader import split_forms
from lexide.engine.services.authoring.rule_presets import split_letters
from lexide.engine.services.learning.tables.cell_text import forms_in


@pytest.mark.parametrize("split", [split_list, split_variants, listed_names, split_forms, split_letters, forms_in])
@pytest.mark.parametrize("comma", [",", ", ", "،", "، ", "，", "、", "፣ ", "߸"])
def test_every_list_takes_every_comma(split, comma):
    assert list(split(f"كَتَبَ{comma}की")) == ["كَتَبَ", "की"]


@pytest.mark.parametrize(
    ("text", "forms"), [(",", [","]), ("1,000", ["1,000"]), ("0,en", ["0", "en"]), ("-a,-e", ["-a", "-e"])]
)
def test_a_comma_can_be_a_letter_of_a_form(text, forms):
    assert split_variants(text) == forms
