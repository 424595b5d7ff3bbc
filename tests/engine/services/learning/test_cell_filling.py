"""Empty cells are filled by analogy. The forms here are model-labelled."""

import itertools

import pytest

from lexide.engine.base.progress import Cancelled
from lexide.engine.services.learning.cell_filling import fill_cells
from lexide.engine.services.learning.model import Cell
from lexide.engine.services.learning.vowels import vowels_in


def cells_of(table):
    """A row is a lemma and its forms. `?form` is an empty cell with the form that is expected, and `-` is no form."""
    headings, *rows = (line.split() for line in table.strip().splitlines())
    cells, expected = [], {}
    for lemma, *forms in rows:
        for heading, form in zip(headings, forms, strict=True):
            given = () if form[0] in "?-" else (form,)
            cells.append(Cell(lemma, tuple(heading.split(".")), given, defective=form == "-"))
            if form[0] == "?":
                expected[cells[-1]] = form[1:]
    return cells, expected


TABLES = {
    "harmony": """
              Pl       Loc     Pl.Loc
        ev    evler    evde    evlerde
        kol   kollar   kolda   kollarda
        göl   göller   gölde   göllerde
        dal   dallar   dalda   dallarda
        yol   ?yollar  ?yolda  ?yollarda
        el    ?eller   ?elde   ?ellerde
        gün   günler   ?günde  ?günlerde
    """,
    "prefixes": """
               1.Prs      2.Prs      1.Pst      2.Pst
        soma   ninasoma   unasoma    nilisoma   ulisoma
        pika   ninapika   unapika    nilipika   ulipika
        cheza  ninacheza  ?unacheza  ?nilicheza ?ulicheza
    """,
    "a class shown by one form": """
                Gen      Dat      Acc
        dominus dominī   dominō   dominum
        servus  servī    servō    servum
        lupus   lupī     lupō     lupum
        manus   manūs    manuī    manum
        gradus  gradūs   ?graduī  ?gradum
        hortus  hortī    ?hortō   ?hortum
    """,
    "roots and patterns": """
              Ptcp   Fut     Inf
        כתב   כותב   יכתוב   לכתוב
        שמר   שומר   ישמור   לשמור
        סגר   ?סוגר  ?יסגור  ?לסגור
    """,
    "reduplication": """
               Fut
        sulat  susulat
        basa   babasa
        takbo  tatakbo
        luto   luluto
        kain   ?kakain
    """,
    "a repeated word": """
               Pl
        buku   buku-buku
        anak   anak-anak
        rumah  rumah-rumah
        orang  ?orang-orang
    """,
    "an infix": """
               Pfv
        sulat  sumulat
        basa   bumasa
        takbo  tumakbo
        kain   ?kumain
    """,
    "a cell that no word has, but whose tags other cells have": """
              Sg.Nom Sg.Loc Sg.Abl Pl.Nom Pl.Loc   Pl.Abl
        ev    ev     evde   evden  evler  evlerde  ?evlerden
        kol   kol    kolda  koldan kollar kollarda ?kollardan
    """,
}


@pytest.mark.parametrize("name", TABLES)
def test_the_likeliest_form_is_the_right_one(name):
    cells, expected = cells_of(TABLES[name])
    assert {guess.cell: guess.form for guess in fill_cells(cells)} == expected


def test_a_cell_that_the_known_forms_leave_open_is_less_sure_and_has_both_forms():
    cells, _ = cells_of(
        """
               Sg     Pl       Pl.Gen
        hund   hund   hundar   hundars
        bil    bil    bilar    bilars
        park   park   parker   parkers
        film   film   filmer   filmers
        stol   stol   ?stolar  ?stolars
        arm    arm    armar    ?armars
        """
    )
    guesses = {(guess.cell.lemma, guess.cell.tags): guess for guess in fill_cells(cells)}
    unsure, sure = guesses["stol", ("Pl",)], guesses["arm", ("Pl", "Gen")]
    assert {form for form, _ in unsure.candidates[:2]} == {"stolar", "stoler"}
    assert unsure.confidence < sure.confidence < 1


def test_there_is_no_guess_for_a_defective_cell_or_without_a_model():
    cells, _ = cells_of("Sg Pl Du\ncat cat cats ?x\nmilk milk - ?x")
    assert fill_cells(cells) == []


def test_a_cell_that_no_word_shows_is_not_guessed_where_the_other_cells_disagree():
    cells, _ = cells_of(
        """
              Nom.Sg Nom.Pl Par.Sg Par.Pl Ess.Sg Ess.Pl
        talo  talo   talot  taloa  taloja talona ?taloina
        valo  valo   valot  valoa  valoja valona ?valoina
        """
    )
    assert fill_cells(cells) == []


def test_many_lemmas_are_filled_from_the_few_that_are_whole():
    stems = ["".join(letters) for letters in itertools.product("ptkmns", "aiu", "ptkmns", "aiu")]
    cells = [Cell(stem, ("Pl",), (f"ba{stem}",) if at < 5 else ()) for at, stem in enumerate(stems)]
    assert [guess.form for guess in fill_cells(cells)] == [f"ba{stem}" for stem in stems[5:]]


def test_filling_can_be_cancelled():
    def cancel(status):
        raise Cancelled

    with pytest.raises(Cancelled):
        fill_cells(cells_of(TABLES["harmony"])[0], cancel)


@pytest.mark.parametrize(
    ("words", "vowels"),
    [
        ("yol ayak köy yıl", "aoöı"),
        ("kylä syksy tyttö", "yäö"),
        ("край вода", "ао"),
        ("ᛒᚨᚾᚨ ᛏᛁᚲᚨ ᛗᛁᚱᚢ ᚲᚢᛒᛁ ᚾᚨᛏᚢ ᚱᛁᛗᚨ ᛏᚢᚾᛁ", "ᚢᚨᛁ"),
    ],
)
def test_vowels(words, vowels):
    assert vowels_in(words.split()) == vowels
