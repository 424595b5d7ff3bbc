"""A new word gets all the stems that its model has."""

import pytest

from lexide.engine.base.progress import no_progress
from lexide.engine.model.cases import Mode
from lexide.engine.services.authoring.lexicon import class_ranking, new_words, stem_sets, word_list_import, word_ranking
from lexide.engine.services.authoring.lexicon.word_list_reader import ColumnRole
from lexide.engine.services.authoring.sheet_reader import SheetRow
from lexide.engine.services.learning import table_import
from lexide.engine.services.learning.model import Cell
from tests.engine.services.authoring.lexicon_projects import LexiconProject

LATIN = {
    "a.lexc": """
        Multichar_Symbols +N +V +Nom +Gen +Dat +Imp +Hom2
        LEXICON Root
        Nouns ;
        LEXICON Nouns
        grex Nominative ;
        grex:greg Oblique ;
        rosa:ros First ;
        porta:port First ;
        cena:cen First ;
        cena:cen Verb ;
        ara:ar Variant ;
        ara:har Other ;
        LEXICON Nominative
        +N+Nom:0 # ;
        LEXICON Oblique
        +N+Gen:is # ;
        +N+Dat:i # ;
        LEXICON First
        +N+Nom:a # ;
        +N+Gen:ae # ;
        +N+Dat:ae # ;
        LEXICON Variant
        First ;
        LEXICON Other
        First ;
        LEXICON Verb
        +V+Imp:a # ;
    """
}
FINNISH = {
    "lexide.toml": """
        format = 1
        [[stage]]
        tool = "lexd"
        files = ["a.lexd"]
        [[stage]]
        tool = "xfst"
        files = ["rules.xfst"]
    """,
    "rules.xfst": 'regex "{K}" -> 0 || _ ? n .#. .o. "{K}" -> k ;\n',
    "a.lexd": """
        PATTERNS
        Stem[nom] [<n><nom>:]
        Stem[gen] [<n><gen>:n]
        Stem[ess] [<n><ess>:na]

        LEXICON Stem
        nainen[nom]
        nainen:naise[gen,ess]
        talo[nom,gen,ess]
        sika:si{K}a[nom,gen,ess]
    """,
}
ROOTS = {
    "a.lexd": """
        PATTERNS
        Root(1) :Vowels(1) Root(2) :Vowels(2) Root(3) [<v>:] Vowels(3)

        LEXICON Root(3)
        kataba:k :t :b
        darasa:d :r :s

        LEXICON Vowels(3)
        :a :a <perf>:a
        :u :i <pass>:a
    """
}


def add(project, lemma, *forms):
    best = project.ask(class_ranking.suggest_classes, lemma, forms)[0]
    project.write(new_words.add_word, new_words.NewWord(lemma, best.fields, forms))
    return best


def generated(project, *analyses):
    return [" ".join(project.grammar.lookup(Mode.GENERATE, each).forms) for each in analyses]


@pytest.mark.parametrize(
    ("lemma", "forms", "paradigm"),
    [
        ("rex", [], ["rex", "regis", "regi"]),
        ("nox", ["noctis"], ["nox", "noctis", "nocti"]),
        ("lex", ["lēgi"], ["lex", "lēgis", "lēgi"]),
    ],
)
def test_each_stem_comes_from_the_model_or_from_a_form(tmp_path, lemma, forms, paradigm):
    project = LexiconProject(tmp_path, LATIN)
    best = add(project, lemma, *forms)
    assert generated(project, *(f"{lemma}+N+{case}" for case in ("Nom", "Gen", "Dat"))) == paradigm
    assert (best.samples, best.class_size, best.missing, best.uses) == (("grex",), 1, (), ("N Gen and 1 more",))


def test_homonyms_and_variants_are_no_further_stems(tmp_path):
    project = LexiconProject(tmp_path, LATIN)
    for lemma in ("vena", "tiara"):
        offered = project.ask(class_ranking.suggest_classes, lemma, [f"{lemma}e"])
        assert not any(each.fields.further for each in offered if not each.missing)


@pytest.mark.parametrize("lemma", ["rex", "caporta"])
def test_a_class_that_lacks_cells_is_not_offered_alone(tmp_path, lemma):
    offered = LexiconProject(tmp_path, LATIN).ask(class_ranking.suggest_classes, lemma, [])
    assert {"Nominative", "Oblique"}.isdisjoint(each.fields.continuation for each in offered if not each.fields.further)


def test_an_unlikely_class_of_a_large_lexicon_gets_its_stems_once_it_gives_a_form(tmp_path, monkeypatch):
    monkeypatch.setattr(stem_sets, "_MOST_QUICK_WORK", 0)
    monkeypatch.setattr(word_ranking, "_EXAMINED_SHARE", 1)
    assert add(LexiconProject(tmp_path, LATIN), "rex", "regis").fields.stems == "rex, reg"


def test_the_preview_follows_a_corrected_stem(tmp_path):
    project = LexiconProject(tmp_path, LATIN)
    fields = project.ask(class_ranking.suggest_classes, "dux", [])[0].fields
    corrected = fields._replace(further=(fields.further[0]._replace(lower="duc"),))
    preview = project.ask(new_words.preview_word, new_words.NewWord("dux", corrected, ["ducis", "dugi"]))
    assert {word for cell in preview.paradigm.cells() for word in cell.words} == {"dux", "ducis", "duci"}
    assert preview.missing == ("dugi",)


def test_a_dictionary_gives_all_stems_with_the_meaning(tmp_path):
    project = LexiconProject(tmp_path, FINNISH)
    rows = [SheetRow(1, ("hevonen", "horse")), SheetRow(2, ("sana", "word"))]
    planned = project.ask(
        word_list_import.plan_import, no_progress, rows, {ColumnRole.LEMMA: [0], ColumnRole.GLOSS: [1]}
    )
    project.write(word_list_import.import_words, [each.fields for each in planned])
    assert generated(project, "hevonen<n><nom>", "hevonen<n><gen>", "sana<n><ess>") == ["hevonen", "hevosen", "sanana"]
    assert project.text("a.lexd").count("# horse") == 2


def test_a_form_shows_where_an_archiphoneme_belongs(tmp_path):
    assert add(LexiconProject(tmp_path, FINNISH), "koko", "koon").fields.stems == "ko{K}o"


def test_a_table_puts_each_form_in_its_own_cell(tmp_path):
    project = LexiconProject(tmp_path, LATIN)
    cells = [Cell("avis", ("N", case), (form,)) for case, form in (("Nom", "avis"), ("Gen", "avis"), ("Dat", "avi"))]
    planned = project.ask(table_import.plan_words, no_progress, cells, {})
    project.write(word_list_import.import_words, [each.fields for _, each in planned])
    assert generated(project, *(cell.analysis for cell in cells)) == ["avis", "avis", "avi"]


def test_a_root_that_differs_from_its_lemma_is_spread_over_the_columns(tmp_path):
    project = LexiconProject(tmp_path, ROOTS)
    add(project, "fatala", "futila")
    assert "fatala:f :t :l\n" in project.text("a.lexd")


def test_a_stem_begins_as_those_of_its_models_do(tmp_path):
    lexicon = "PATTERNS\n[:ku] Verb [<v><inf>:]\nLEXICON Verb\nfamba:{H}famba\nlima:{H}lima\n"
    offered = LexiconProject(tmp_path, {"a.lexd": lexicon}).ask(class_ranking.suggest_classes, "gula", [])
    assert offered[0].fields.stems == "{H}gula"
