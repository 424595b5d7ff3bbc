"""A grammar of verbs takes the other words of a dictionary or a text."""

import pytest

from lexide.engine.base.progress import no_progress
from lexide.engine.services.authoring.lexicon import class_ranking, new_words, word_list_import
from lexide.engine.services.authoring.lexicon.new_parts_of_speech import (
    TAGS,
    add_part_of_speech,
    lacking_parts_of_speech,
)
from lexide.engine.services.authoring.lexicon.word_list_reader import ColumnRole
from lexide.engine.services.authoring.sheet_reader import SheetRow
from lexide.engine.services.learning.model import Cell
from lexide.engine.services.learning.service import learn_grammar
from lexide.engine.services.learning.table_import import plan_words
from lexide.engine.services.paradigms.headings import is_word_class
from tests.engine.services.authoring.lexicon_projects import KIMMO, LEXC, LEXTOOLS, LexiconProject
from tests.engine.services.authoring.test_citation_forms import IN_LEXD


@pytest.fixture(scope="module")
def verbs():
    """The stems of one syllable keep the prefix of the infinitive, so their class has none."""
    cells = []
    for lemma in ("soma", "pika", "lala", "ona", "nunua", "rudi", "la", "ja"):
        stem = f"ku{lemma}" if len(lemma) == 2 else lemma
        cells.append(Cell(lemma, ("Inf",), (f"ku{lemma}",)))
        for person, subject in (("1Sg", "ni"), ("3Sg", "a"), ("3Pl", "wa")):
            cells += (
                Cell(lemma, (tense, person), (subject + own + stem,)) for tense, own in (("Prs", "na"), ("Pst", "li"))
            )
    return {str(path): text for path, text in learn_grammar(cells).files.items() if not path.parent.name}


def imported(project, *words):
    rows = [SheetRow(number, tuple(word.split())) for number, word in enumerate(words, 1)]
    roles = {ColumnRole.LEMMA: (0,), ColumnRole.PART_OF_SPEECH: (1,)}
    planned = project.ask(word_list_import.plan_import, no_progress, rows, roles)
    assert [each.remark for each in planned] == [""] * len(words)
    project.write(word_list_import.import_words, [each.fields for each in planned])


def test_verbs_find_a_template_that_was_learnt_without_their_tag(tmp_path, verbs):
    project = LexiconProject(tmp_path, verbs)
    imported(project, "-cheza v", "-sema v")
    assert project.analyses("kucheza") == {"cheza+Inf"}


def test_a_table_of_nouns_goes_into_a_grammar_that_names_no_part_of_speech(tmp_path):
    project = LexiconProject(
        tmp_path, {"a.lexd": "PATTERNS\nStem Number\nLEXICON Stem\nev\nLEXICON Number\n<sg>:\n<pl>:ler"}
    )
    ((_, outcome),) = project.ask(plan_words, no_progress, [Cell("el", ("N", "Pl"), ("eller",))], {})
    assert (outcome.fields.lower, outcome.remark) == ("el", "")


def test_a_bound_stem_is_not_put_where_it_would_be_a_word(tmp_path, verbs):
    project = LexiconProject(tmp_path, verbs)
    project.add_word("uliza", "aliuliza")
    assert (project.analyses("kuuliza"), project.analyses("uliza")) == ({"uliza+Inf"}, set())


@pytest.mark.parametrize("kind", TAGS)
def test_each_part_of_speech_is_found_once_it_is_added(tmp_path, verbs, kind):
    project = LexiconProject(tmp_path, verbs)
    assert is_word_class(TAGS[kind])
    if kind != "verb":
        project.write(add_part_of_speech, kind)
    assert project.ask(lacking_parts_of_speech) == [each for each in TAGS if each not in (kind, "verb")]


@pytest.mark.parametrize(
    ("files", "analyses"),
    [
        (None, ("sasa+Adv", "ama+CC")),
        (IN_LEXD, ("sasa<adv>", "ama<cc>")),
        (LEXC, ("sasa+Adv", "ama+CC")),
        (KIMMO, ("sasa+Adv", "ama+CC")),
    ],
)
def test_words_with_no_affixes(tmp_path, verbs, files, analyses):
    project = LexiconProject(tmp_path, files or verbs)
    for kind in ("adverb", "conjunction"):
        project.write(add_part_of_speech, kind)
    imported(project, "sasa adv", "ama conj")
    assert (*project.analyses("sasa"), *project.analyses("ama")) == analyses


def test_add_word_offers_the_new_class(tmp_path, verbs):
    project = LexiconProject(tmp_path, verbs)
    project.write(add_part_of_speech, "noun")
    best = project.ask(class_ranking.suggest_classes, "mama", ["mama"])[0]
    project.write(new_words.add_word, new_words.NewWord("mama", best.fields))
    assert project.analyses("mama") == {"mama+N"}


def test_a_plural_is_not_taken_for_the_stem_of_a_word_with_no_affixes(tmp_path):
    project = LexiconProject(tmp_path, IN_LEXD)
    project.write(add_part_of_speech, "adverb")
    ranked = project.ask(class_ranking.suggest_classes, "mwalimu", ["walimu"])
    own = next(each for each in ranked if each.fields.sublexicon == "AdverbStem")
    assert (own.fields.lower, own.missing) == ("mwalimu", ("walimu",))


def test_none_is_offered_where_it_cannot_be_written(tmp_path):
    assert LexiconProject(tmp_path, LEXTOOLS).ask(lacking_parts_of_speech) == []
