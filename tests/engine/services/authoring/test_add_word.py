"""Ranking classes for a new word, and writing, changing and deleting entries."""

import re

import pytest

from lexide.engine.base.diagnostics import GrammarError
from lexide.engine.services.authoring.lexicon import class_ranking, continuations, entry_form, entry_table
from lexide.engine.services.authoring.lexicon.entry_editor import EntryFields
from tests.engine.services.authoring.lexicon_projects import KIMMO, LEXC, LEXTOOLS, LexiconProject, words_in


@pytest.fixture
def lexc(tmp_path):
    return LexiconProject(tmp_path, LEXC)


@pytest.fixture
def kimmo(tmp_path):
    return LexiconProject(tmp_path, KIMMO)


@pytest.mark.parametrize(
    ("lemma", "forms", "best"),
    [
        ("flor", ["flores"], ("flor", "Nouns", "Consonant")),
        ("silla", ["sillas"], ("silla", "Nouns", "Vowel")),
        ("sacar", ["saque"], ("sa{K}", "Verbs", "Ar")),
        ("cantar", ["canta", "cante"], ("cant", "Verbs", "Ar")),
        ("lugar", ["lugares"], ("lugar", "Nouns", "Consonant")),
        ("beber", [], ("beb", "Verbs", "Er")),
    ],
)
def test_the_class_and_stem_that_give_the_forms_come_first(lexc, lemma, forms, best):
    first = lexc.ask(class_ranking.suggest_classes, lemma, forms)[0]
    assert (first.fields[1:4], first.missing) == (best, ())


def test_a_form_that_no_class_gives_is_named(lexc):
    assert {each.missing for each in lexc.ask(class_ranking.suggest_classes, "luz", ["luces"])} == {("luces",)}


def test_the_preview_is_what_the_written_entry_gives(lexc):
    fields = lexc.ask(class_ranking.suggest_classes, "sacar", ["saque"])[0].fields
    assert words_in(lexc.ask(entry_form.preview_entry, fields)) == {"sacar", "saca", "saque"}
    lexc.write(entry_form.add_entry, fields)
    assert "sacar:sa%{K%} Ar ;" in lexc.text("words.lexc")
    assert lexc.analyses("saque") == {"sacar+V+Sbjv"}
    assert lexc.ask(entry_form.preview_entry, fields).duplicate.line == lexc.rows(text="sacar")[0].span.line


def test_a_word_is_sorted_in_where_its_neighbours_are(lexc):
    for word, form in (("luna", "lunas"), ("ala", "alas"), ("sol", "soles"), ("cantar", "cante")):
        lexc.add_word(word, form)
    assert [row.fields.upper for row in lexc.rows(sublexicon="Nouns")] == [
        "ala",
        "casa",
        "luna",
        "mesa",
        "pan",
        "sol",
    ]
    assert [row.fields.upper for row in lexc.rows(sublexicon="Verbs")] == [
        "tocar",
        "hablar",
        "cantar",
        "comer",
    ]
    assert "ala     Vowel ;\ncasa    Vowel ;     ! house\nluna    Vowel ;\n" in lexc.text("words.lexc")


def test_the_order_of_the_whole_list_counts_before_that_of_one_class(lexc):
    lexc.add_word("azul", "azules")
    lexc.add_word("ala", "alas")
    assert [row.fields.upper for row in lexc.rows(sublexicon="Nouns")][:3] == ["ala", "azul", "casa"]


def test_new_tags_are_declared(lexc):
    fields = EntryFields("+N+Nom+Du", "^{A}n", "Vowel", "#")
    assert lexc.ask(entry_form.preview_entry, fields).undeclared == ("+Nom", "+Du", "{A}")
    lexc.write(entry_form.add_entry, fields)
    assert "%{K%} +Nom +Du {A}  ! tags" in lexc.text("words.lexc")
    assert "undeclared-symbol" not in lexc.codes


def test_new_letters_and_features_are_declared(kimmo):
    fields = kimmo.ask(class_ranking.suggest_classes, "aŋ", ["aŋs"])[0].fields._replace(features="rare", gloss="eel")
    preview = kimmo.ask(entry_form.preview_entry, fields)
    assert (words_in(preview), preview.undeclared) == ({"aŋ", "aŋs"}, ("ŋ", "rare"))
    kimmo.write(entry_form.add_entry, fields)
    assert (kimmo.analyses("aŋs"), kimmo.codes) == ({"eel+PL"}, [])
    assert [row.fields[1:5:3] for row in kimmo.rows(sublexicon="NOUN")] == [
        ("aŋ", "rare"),
        ("cat", ""),
        ("dog", ""),
    ]


@pytest.mark.parametrize("files", [LEXC, KIMMO], ids=["lexc", "kimmo"])
def test_a_word_can_be_added_after_every_stem_was_deleted(tmp_path, files):
    project = LexiconProject(tmp_path, files)
    project.write(
        entry_form.delete_entries,
        [row for row in project.rows() if row.fields.sublexicon in ("Nouns", "Verbs", "NOUN")],
    )
    project.add_word("toga", "togas")
    assert project.analyses("togas") in ({"toga+N+Pl"}, {"toga+PL"})
    assert project.rows(text="toga")[0].fields.sublexicon in ("Nouns", "NOUN")


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        (EntryFields("", "a t", "NOUN", "Regular"), "has a space"),
        (EntryFields("", "a#", "NOUN", "Regular"), "`#` has a special meaning"),
        (EntryFields("", "at", "NOUN", "Regular", gloss="a; b"), "begins a comment"),
        (EntryFields("", "at", "NOUN", "Regullar"), "There is no class `Regullar`. Did you mean `Regular`?"),
    ],
)
def test_what_cannot_be_written_is_refused(kimmo, fields, message):
    with pytest.raises(GrammarError, match=re.escape(message)):
        kimmo.ask(entry_form.add_entry, fields)


def test_changing_and_deleting_keep_comments(lexc):
    casa, mesa, _ = lexc.rows(sublexicon="Nouns")
    lexc.write(entry_form.delete_entries, [mesa])
    lexc.write(entry_form.change_entry, casa, casa.fields._replace(continuation="Consonant", gloss="home"))
    assert 'casa    Consonant "home" ;     ! house\npan ' in lexc.text("words.lexc")
    with pytest.raises(GrammarError, match="deleted or changed"):
        lexc.ask(entry_form.delete_entries, [mesa])


def test_a_row_that_has_moved_is_still_found(lexc):
    pan = lexc.rows(text="pan")[0]
    lexc.add_word("ala", "alas")
    lexc.write(entry_form.change_entry, pan, pan.fields._replace(sublexicon="Verbs"))
    assert [row.fields.upper for row in lexc.rows(sublexicon="Nouns")] == ["ala", "casa", "mesa"]


def test_the_table_filters_sorts_and_pages(lexc):
    def lemmas(start=0, **view):
        page = entry_table.fetch_page(lexc.grammar, entry_table.EntryQuery(**view), start, 2)
        return page.count, [row.fields.upper for row in page.rows]

    assert lemmas(text="SÁ nouns") == (2, ["casa", "mesa"])
    assert lemmas(continuation="Ar", sorted_by="upper") == (2, ["hablar", "tocar"])
    assert lemmas(2, sublexicon="Verbs", sorted_by="lower", descending=True) == (3, ["comer"])
    assert [row.span.line for row in entry_table.rows_at(lexc.grammar, entry_table.EntryQuery(), [(0, 1), (2, 2)])] == [
        4,
        8,
        9,
    ]


def test_a_sublexicon_and_a_continuation_in_lexc(lexc):
    lexc.write(continuations.add_sublexicon, "Particles", "Root", "")
    assert "Verbs ;\nParticles ;\n\nLEXICON Particles\n\nLEXICON Nouns" in lexc.text("words.lexc")
    lexc.write(entry_form.add_entry, EntryFields("y", "y", "Particles", "#"))
    lexc.write(continuations.add_continuation, continuations.ContinuationLink("Consonant", "Particles"))
    assert (lexc.analyses("y"), lexc.analyses("pany")) == ({"y"}, {"pan+N+Sgy"})
    assert (lexc.analyses("panesy"), lexc.analyses("panes")) == ({"pan+N+Ply"}, {"pan+N+Pl"})
    with pytest.raises(GrammarError, match="already"):
        lexc.ask(continuations.add_continuation, continuations.ContinuationLink("Consonant", "Particles"))


def test_a_sublexicon_and_a_continuation_in_kimmo(kimmo):
    kimmo.write(continuations.add_sublexicon, "CLITIC", "REGULAR", "#")
    kimmo.write(entry_form.add_entry, EntryFields("", "+to", "CLITIC", "#", gloss="+TOO"))
    kimmo.write(continuations.add_continuation, continuations.ContinuationLink("Stem", "CLITIC", from_class=True))
    assert "ALTERNATION Stem     NOUN CLITIC\nALTERNATION Regular  REGULAR\n" in kimmo.text("a.lex")
    assert (kimmo.analyses("catto"), kimmo.analyses("to")) == ({"cat+SG+TOO"}, {"+TOO"})
    assert (kimmo.analyses("catsto"), kimmo.analyses("cats")) == ({"cat+PL+TOO"}, {"cat+PL"})


def test_a_continuation_past_a_sublexicon_keeps_the_affixes_before_it(tmp_path):
    lexicon = "".join(
        f"LEXICON {name}\n{entries}\n"
        for name, entries in [("Root", "ev A ;"), ("A", "a B ;\ne B ;"), ("B", "b C ;"), ("C", "c D ;"), ("D", "d # ;")]
    )
    project = LexiconProject(
        tmp_path, {"lexide.toml": '[[stage]]\ntool = "lexc"\nfiles = ["a.lexc"]', "a.lexc": lexicon}
    )
    for target in "CD":
        project.write(continuations.add_continuation, continuations.ContinuationLink("A", target))
    words = "evabcd", "evacd", "evecd", "evad", "evcd", "evd"
    assert [word for word in words if project.analyses(word)] == ["evabcd", "evacd", "evecd", "evad"]
    assert "LEXICON A\na AfterA ;\ne AfterA ;\n\nLEXICON AfterA\nB ;\nC ;\nD ;\n" in project.text("a.lexc")


@pytest.mark.parametrize("name", ["Nouns", "two words", "a;b", "LEXICON", ""])
def test_a_bad_name_is_refused(lexc, name):
    with pytest.raises(GrammarError, match="name"):
        lexc.ask(continuations.add_sublexicon, name, "Root", "")


def test_lextools_stems_are_added_changed_and_deleted(tmp_path):
    project = LexiconProject(tmp_path, LEXTOOLS)
    project.add_word("lupus", "lupae")
    assert "(lupus : lup) [decl class=second]\n" in project.text("a.lex")
    assert project.analyses("lupae") == {"lupus[_noun][pl]"}
    row = project.rows(text="lupus")[0]
    project.write(entry_form.change_entry, row, row.fields._replace(upper="lupa", continuation="[first]"))
    assert project.analyses("lupa") == {"lupa[_noun][sg]"}
    project.write(entry_form.delete_entries, project.rows(sublexicon="Stems"))
    project.write(entry_form.add_entry, EntryFields("rosa", "ros", "Stems", "[first]", gloss="rose"))
    assert project.text("a.lex") == "(rosa : ros) [decl class=first] # rose\n"


def test_lextools_has_no_continuations_to_drag(tmp_path):
    with pytest.raises(GrammarError, match="only in lexc and PC-KIMMO"):
        LexiconProject(tmp_path, LEXTOOLS).ask(
            continuations.add_continuation, continuations.ContinuationLink("[first]", "[second]")
        )


def test_a_projected_lexicon_lists_its_entries(tmp_path):
    script = 'read lexc words.lexc\ndefine Words ;\nregex [Words .o. "^" -> 0].l ;\n'
    project = LexiconProject(tmp_path, {"a.xfst": script, "words.lexc": LEXC["words.lexc"]})
    assert [row.fields.name for row in project.rows(sublexicon="Nouns")] == ["casa", "mesa", "pan"]
