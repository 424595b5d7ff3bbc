"""The lexicon table, Add Word and import on lexd."""

import pytest

from lexide.engine.base.diagnostics import GrammarError
from lexide.engine.services.authoring.lexicon import class_ranking, entry_form, new_words
from lexide.engine.services.authoring.lexicon.entry_editor import EntryFields
from lexide.engine.services.authoring.lexicon.word_list_reader import ColumnRole
from tests.engine.formats.lexd.samples import WORDS
from tests.engine.services.authoring.lexicon_projects import LexiconProject, words_in
from tests.engine.services.authoring.test_word_lists import imported


def project_of(tmp_path, text=WORDS):
    return LexiconProject(tmp_path, {"a.lexd": text})


def row_of(project, text):
    return project.rows(text=text)[0]


def test_the_table_has_each_line_once_as_it_is_written(tmp_path):
    project = project_of(tmp_path)
    assert len(project.rows()) == 25
    assert row_of(project, "soma").fields[:6] == ("soma", "som", "VerbStem", "VerbStem[tr]", "", "read")
    assert row_of(project, "ktb").fields[:4] == ("ktb", "k t b", "Root", "Root")
    assert [row.span.line for row in project.rows()] == sorted(row.span.line for row in project.rows())


@pytest.mark.parametrize(
    ("lemma", "form", "line", "analysis"),
    [
        ("cheza", "ninakucheza", "cheza:chez[tr]", "cheza<v><p1><sg><pres><o2sg>"),
        ("kombe", "vikombe", "kombe[vi]", "kombe<n><pl>"),
        ("ftr", "futir", "f t r", "ftr<v><pass>"),
    ],
)
def test_add_word_finds_the_lexicon_its_tags_and_its_columns(tmp_path, lemma, form, line, analysis):
    project = project_of(tmp_path)
    word = new_words.NewWord(lemma, project.ask(class_ranking.suggest_classes, lemma, [form])[0].fields, [form])
    assert form in words_in(project.ask(new_words.preview_word, word))
    project.write(new_words.add_word, word)
    assert set(project.text("a.lexd").split("\n")) - set(WORDS.split("\n")) == {line}
    assert project.analyses(form) == {analysis}


@pytest.mark.parametrize(
    ("lemma", "block"), [("cari", "cari\ncuci\njual"), ("dorong", "cuci\ndorong\njual"), ("lap", "cuci\njual\nlap")]
)
def test_a_word_goes_under_the_heading_of_its_class(tmp_path, lemma, block):
    start = "PATTERNS\n[<act>:mem] Stem[baca]\n[<act>:men] Stem[cuci]\nLEXICON Stem[baca]\nbaca\nbawa\nbeli\nbuka\n"
    start += "LEXICON Stem[pukul]\npakai\npilih\npotong\npukul\nLEXICON Stem[cuci]\n"
    project = project_of(tmp_path, f"{start}cuci\njual\n")
    project.write(entry_form.add_entry, EntryFields(lemma, lemma, "Stem", "Stem[cuci]"))
    assert project.text("a.lexd") == f"{start}{block}\n"


def test_a_word_with_a_circumfix_and_an_irregular_form_is_previewed_whole(tmp_path):
    text = "PATTERNS\n:Affix(1) Stem [+V:] Affix(2)\nIrregular\nLEXICON Affix(2)\n: +Prs+1Sg:e\n:ge +Ptcp:t\n"
    text += "LEXICON Stem\nsagen:sag\nLEXICON Irregular\nsagen+V+Pst+1Sg:sagte\n"
    stage = '[[stage]]\ntool = "lexd"\nfiles = ["a.lexd"]\nplus_tags = true\n'
    project = LexiconProject(tmp_path, {"a.lexd": text, "lexide.toml": stage})
    past = EntryFields("leben+V+Pst+1Sg", "lebte", "Irregular", "Irregular")
    word = new_words.NewWord("leben", EntryFields("leben", "leb", "Stem", "Stem")._replace(further=(past,)), ["lebe"])
    assert set(words_in(project.ask(new_words.preview_word, word))) == {"lebe", "gelebt", "lebte"}


def test_the_first_word_of_an_empty_lexicon(tmp_path):
    project = project_of(tmp_path, "PATTERNS\nNoun Number\nLEXICON Noun[count]\nLEXICON Number\n<sg>:\n<pl>:s\n")
    project.add_word("cat", "cats")
    assert "LEXICON Noun[count]\ncat\n" in project.text("a.lexd")
    assert project.analyses("cats") == {"cat<pl>"}


@pytest.mark.parametrize(
    ("found", "changes", "line"),
    [
        ("soma", {"lower": "sem"}, "soma:sem[tr]   # read"),
        ("soma", {"continuation": "VerbStem[tr,new]"}, "soma:som[new,tr]   # read"),
        ("soma", {"continuation": "VerbStem", "gloss": "study"}, "soma:som   # study"),
        ("soma", {"gloss": ""}, "soma:som[tr]"),
        ("ktb", {"lower": "k t:d b", "gloss": "write"}, "k t:d b  # write"),
        ("jicho", {"upper": "a b:#<n>", "lower": "/[0"}, "a\\ b\\:\\#<n>:/\\[0"),
    ],
)
def test_changing_an_entry(tmp_path, found, changes, line):
    project = project_of(tmp_path)
    row = row_of(project, found)
    project.write(entry_form.change_entry, row, row.fields._replace(**changes))
    assert project.text("a.lexd").split("\n")[row.span.line - 1] == line


def test_an_affix_is_added_and_deleted_with_both_its_parts(tmp_path):
    project = project_of(tmp_path)
    project.write(entry_form.add_entry, EntryFields("<fut>", "ta", "Tense", "Tense"))
    assert project.analyses("nitalala") == {"lala<v><p1><sg><fut>"}
    project.write(entry_form.delete_entries, [row_of(project, "<fut>")])
    assert project.text("a.lexd") == WORDS


def test_default_tags_are_not_repeated(tmp_path):
    project = project_of(tmp_path, "PATTERNS\nN\nLEXICON N[count]\nsock\n")
    project.write(entry_form.add_entry, EntryFields("water", "water", "N", "N[mass]"))
    assert project.text("a.lexd").endswith("sock\nwater[mass,-count]\n")


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        (EntryFields("x", "x", "A", "A"), "pairs off"),
        (EntryFields("x", "x", "C", "A"), "class of an entry of `C`"),
        (EntryFields("x", "x", "C", "C[a+b]"), "cannot be a tag"),
    ],
)
def test_what_would_break_the_file_is_refused(tmp_path, fields, reason):
    project = project_of(tmp_path, "PATTERNS\nA:B C\nLEXICON A\na\nLEXICON B\nb\nLEXICON C\nc\n")
    with pytest.raises(GrammarError, match=reason):
        project.ask(entry_form.add_entry, fields)


def test_import(tmp_path):
    project = project_of(tmp_path)
    imported(
        project,
        ["kombe/vikombe/", "tu/watu/", "pika//VerbStem[tr]"],
        ColumnRole.LEMMA,
        ColumnRole.FORMS,
        ColumnRole.CLASS,
    )
    assert set(project.text("a.lexd").split("\n")) - set(WORDS.split("\n")) == {"kombe[vi]", "tu[wa]", "pika:pik[tr]"}
