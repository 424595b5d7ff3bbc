"""Reading word lists as people save them, and turning their rows into entries."""

import datetime
import string

import pytest
import xlsxwriter

from lexide.engine.base.diagnostics import GrammarError
from lexide.engine.base.progress import no_progress
from lexide.engine.services.authoring.dictionary.reader import read_dictionary
from lexide.engine.services.authoring.lexicon import class_ranking, entry_form, new_words, word_list_import
from lexide.engine.services.authoring.lexicon.word_list_reader import ColumnRole
from lexide.engine.services.authoring.sheet_reader import SheetRow, SheetSource
from tests.engine.services.authoring.lexicon_projects import KIMMO, LEXC, LEXTOOLS, LexiconProject

PLAIN = "Word,Gloss\nniño,child\nflor,flower\n"
WORDS = [("niño", "child"), ("flor", "flower")]


def read(tmp_path, data, name="list.csv", **how):
    (tmp_path / name).write_bytes(data if isinstance(data, bytes) else data.encode())
    return read_dictionary(SheetSource(tmp_path / name, **how))


def words_of(found):
    return [line.cells for line in found.rows[found.start :]]


@pytest.mark.parametrize(
    "data",
    [
        PLAIN,
        PLAIN.encode("utf-8-sig"),
        PLAIN.encode("utf-16"),
        PLAIN.encode("utf-16-be"),
        PLAIN.replace("\n", "\r"),
        PLAIN.replace(",", ";"),
        PLAIN.replace(",", "\t"),
        PLAIN.replace(",", " , "),
        f"```csv\n{PLAIN}```\n",
        "sep=|\n" + PLAIN.replace(",", "|"),
        "Field notes, May\n\n" + PLAIN,
        ",,\n,Word,Gloss\n,niño,child\n,,\n,flor,flower,\n",
        '"Word","Gloss"\n"niño","child"\n"flor","flower"',
    ],
)
def test_the_same_list_however_it_was_saved(tmp_path, data):
    found = read(tmp_path, data)
    assert (words_of(found), found.roles) == (WORDS, {ColumnRole.LEMMA: (0,), ColumnRole.GLOSS: (1,)})


def test_a_list_without_headings_loses_no_word(tmp_path):
    assert words_of(read(tmp_path, "cat\nword\nform\n")) == [("cat",), ("word",), ("form",)]
    assert words_of(read(tmp_path, '"a\tx, y\nb\tz\n', "list.tsv")) == [('"a', "x, y"), ("b", "z")]


def test_a_code_page_is_asked_for_and_never_guessed(tmp_path):
    with pytest.raises(GrammarError, match=r"Line 2 of list\.csv is not UTF-8 text\. Choose"):
        read(tmp_path, PLAIN.encode("cp1252"))
    assert words_of(read(tmp_path, PLAIN.encode("cp1252"), encoding="cp1252")) == WORDS


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "no words"),
        (b"a,b\nc\0,d\n", "Line 2 of list.csv holds a NUL"),
        (b"PK\x03\x04broken", "not a spreadsheet"),
        ('a,b\nc,"d\ne,f\n', "in line 2"),
    ],
)
def test_a_damaged_file_is_refused(tmp_path, data, message):
    with pytest.raises(GrammarError, match=message):
        read(tmp_path, data)


def test_a_workbook(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "list.xlsx") as book:
        book.add_worksheet("Empty")
        sheet = book.add_worksheet("Nouns")
        for row, cells in ((1, ["My nouns"]), (3, ["Class", "Lemma"]), (4, [2, "niño"]), (6, [1, True])):
            sheet.write_row(row, 1, cells)
    found = read_dictionary(SheetSource(tmp_path / "list.xlsx"))
    assert (found.source.sheet, found.roles) == ("Nouns", {ColumnRole.CLASS: (0,), ColumnRole.LEMMA: (1,)})
    assert found.rows[found.start :] == (SheetRow(5, ("2", "niño")), SheetRow(7, ("1", "true")))


def imported(project, rows, *columns, usual=""):
    lines = [SheetRow(number, tuple(row.split("/"))) for number, row in enumerate(rows, 1)]
    outcomes = project.ask(
        word_list_import.plan_import, no_progress, lines, {role: [at] for at, role in enumerate(columns)}, usual
    )
    project.write(word_list_import.import_words, [each.fields for each in outcomes if each.fields])
    return [each.remark for each in outcomes]


def test_rows_become_entries_and_the_others_are_explained(tmp_path):
    project = LexiconProject(tmp_path, LEXC)
    rows = [
        "sacar/ar/",
        "flor//flores",
        "casa//",
        "sacar/Ar/",
        "/Ar/",
        "luz//luces",
        "sol/Consonnant/",
        "casa/Consonant/",
    ]
    assert imported(project, rows, ColumnRole.LEMMA, ColumnRole.CLASS, ColumnRole.FORMS) == [
        "",
        "",
        "It is in the lexicon already.",
        "It repeats row 1.",
        "It has no lemma.",
        "It will not have luces.",
        "There is no class `Consonnant`. Did you mean `Consonant`?",
        "",
    ]
    assert (project.analyses("saque"), project.analyses("flores")) == ({"sacar+V+Sbjv"}, {"flor+N+Pl"})


def test_a_long_list_with_new_letters_and_homonyms(tmp_path):
    project = LexiconProject(tmp_path, KIMMO)
    rows = [f"{one}{two}{three}/" for one in "tsŋadog" for two in "aogdtsc" for three in "ŋsdac"]
    remarks = imported(
        project,
        [*rows, "cat/whip", "a t/", "cat/cat", "dog/hound"],
        ColumnRole.LEMMA,
        ColumnRole.GLOSS,
        usual="Regular",
    )
    assert [remark for remark in remarks if remark] == [
        "`a t` has a space, which a PC-KIMMO form cannot hold.",
        *["It is in the lexicon already."] * 2,
    ]
    assert (project.analyses("ŋaŋs"), project.analyses("cats")) == ({"ŋaŋ+PL"}, {"cat+PL", "whip+PL"})


@pytest.mark.parametrize(
    ("text", "lemmas"),
    [
        *((f"{first}\ncat\ndog\n", [first, "cat", "dog"]) for first in ("word", "form", "entry", "class", "English")),
        ("Word\nHaus\nHund\n", ["Word", "Haus", "Hund"]),
        ("ice cream\nform\ncat\n", ["ice cream", "form", "cat"]),
        ("ice cream\ncat\tgato\ndog\tperro\n", ["ice cream", "cat", "dog"]),
        ("palabra\tword\ngato\tcat\n", ["palabra", "gato"]),
        ("cat\tgato\nclass\tform\n", ["cat", "class"]),
        ("Word\ncat\n", ["cat"]),
        ("lemma\ncat\n", ["cat"]),
        ("word\tpos\ncat\tN\n", ["cat"]),
        ("My field notes\n\nLemma\ncat\n", ["cat"]),
    ],
)
def test_a_word_is_not_taken_for_a_heading(tmp_path, text, lemmas):
    assert [cells[0] for cells in words_of(read(tmp_path, text, "list.txt"))] == lemmas


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ('"ab\tx\ncd\ty\nef"\tz\n', [('"ab', "x"), ("cd", "y"), ('ef"', "z")]),
        ('"ab\ncd\nef"\n', [('"ab',), ("cd",), ('ef"',)]),
        ('ab\t"x\ncd\ty"\n', [("ab", '"x'), ("cd", 'y"')]),
        ('"ab"\tx\ncd\ty\n', [('"ab"', "x"), ("cd", "y")]),
        ('"ab"\t"x"\n"cd"\t1\n', [("ab", "x"), ("cd", "1")]),
        ('"a""b"\t"x, y"\ncd\t"one\ntwo"\n', [('a"b', "x, y"), ("cd", "one\ntwo")]),
        ("a\u202fb\xa0\tx\xa0y\n", [("a\u202fb", "x\xa0y")]),
    ],
)
def test_the_cells_of_a_tab_separated_list_keep_their_letters(tmp_path, text, rows):
    assert words_of(read(tmp_path, text, "list.tsv")) == rows


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("headings", [[], [["Lemma", "Gloss"]]])
def test_the_sheet_of_words_is_found_behind_a_hidden_one_and_a_cover(tmp_path, headings):
    sheets = {
        "Old": [["Lemma", "Gloss"], *[["stale", "x"]] * 9],
        "Cover": [["Words from the spring trip"], ["Speaker:", "Ana"], ["Draft"]],
        "Words": [*headings, *WORDS],
    }
    with xlsxwriter.Workbook(tmp_path / "list.xlsx") as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        sheet.activate()
        book.get_worksheet_by_name("Old").hide()
    assert words_of(read_dictionary(SheetSource(tmp_path / "list.xlsx"))) == WORDS
    assert words_of(read_dictionary(SheetSource(tmp_path / "list.xlsx", sheet="Old")))[0] == ("stale", "x")


def test_what_a_spreadsheet_or_a_quotation_mark_has_spoilt_is_refused(tmp_path):
    project = LexiconProject(tmp_path, LEXC)
    with xlsxwriter.Workbook(tmp_path / "list.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_datetime(0, 0, datetime.date(2020, 3, 1), book.add_format({"num_format": "d-mmm"}))
        sheet.write_formula(1, 0, "=-ta", None, "#NAME?")
        sheet.write(2, 0, 0)
    rows = [*read_dictionary(SheetSource(tmp_path / "list.xlsx")).rows, *read(tmp_path, '"ab,x\ncd",y\n').rows]
    outcomes = project.ask(word_list_import.plan_import, no_progress, rows, {ColumnRole.LEMMA: [0]})
    assert [each.fields and each.fields.lower for each in outcomes] == [None, None, "0", None]
    assert ("a date or an error" in outcomes[1].remark, "several lines" in outcomes[3].remark) == (True, True)


AWKWARD = [
    *(word for sign in f"{string.punctuation}0ε𞤀" for word in (sign, f"{sign}ta", f"t{sign}a")),
    *("t a", "t\xa0a", "t\u2029a", "10", "END", "LEXICON", "@0@", "@P.A.B@", "{K}", "[noun]", "[<epsilon>]", "a+Pl"),
]


@pytest.mark.parametrize(
    ("files", "among_the_accepted"),
    [
        (LEXC, {"0", "10", '"ta', "t;a", "END", "t a"}),
        (KIMMO, {'"ta', "t!a", "\\ta"}),
        (LEXTOOLS, {"0ta", "t#a", "t(a"}),
    ],
    ids=["lexc", "kimmo", "lextools"],
)
def test_every_word_is_analysed_afterwards_or_refused_with_a_reason(tmp_path, files, among_the_accepted):
    project = LexiconProject(tmp_path, files)
    rows = [SheetRow(number, (word,)) for number, word in enumerate(AWKWARD, 1)]
    outcomes = project.ask(word_list_import.plan_import, no_progress, rows, {ColumnRole.LEMMA: [0]})
    project.write(word_list_import.import_words, [each.fields for each in outcomes if each.fields])
    accepted = {word for word, outcome in zip(AWKWARD, outcomes, strict=True) if outcome.fields}
    assert among_the_accepted <= accepted
    assert [word for word in accepted if not project.analyses(word)] == []
    assert all(each.fields or each.remark for each in outcomes)


def test_a_lemma_that_its_class_cannot_make_is_refused_unless_the_lemmas_of_the_class_are_bound_stems(tmp_path):
    text = LEXC["words.lexc"].replace("comer:com Er", "com Er")
    project = LexiconProject(tmp_path, LEXC | {"words.lexc": text})
    remarks = imported(project, ["sol/Ar", "beb/Er", "tem/Er"], ColumnRole.LEMMA, ColumnRole.CLASS)
    assert ("`sol` would not be recognised" in remarks[0], remarks[1:]) == (True, ["", ""])
    assert project.analyses("temer") == {"tem+V+Inf"}
    assert imported(project, ["sol/Ar/solar"], ColumnRole.LEMMA, ColumnRole.CLASS, ColumnRole.FORMS) == [
        "It will not have sol."
    ]


def test_add_word_writes_the_digit_zero_or_says_why_it_cannot(tmp_path):
    def add(project):
        fields = project.ask(class_ranking.suggest_classes, "0", [])[0].fields
        project.write(new_words.add_word, new_words.NewWord("0", fields))
        return project.analyses("0")

    assert add(LexiconProject(tmp_path / "lexc", LEXC)) == {"0+N+Sg"}
    with pytest.raises(GrammarError, match="`0` would not be recognised"):
        add(LexiconProject(tmp_path / "kimmo", KIMMO))


def test_changing_the_class_of_an_entry_keeps_its_gloss_weight_and_comments(tmp_path):
    gloss = '"weight:1.23456789  a\xa0b"'
    text = LEXC["words.lexc"].replace("pan     Consonant ;", f"pan ! bread\n        Consonant {gloss} ;")
    project = LexiconProject(tmp_path, LEXC | {"words.lexc": text})
    row = next(row for row in project.rows() if row.fields.name == "pan")
    project.write(entry_form.change_entry, row, row.fields._replace(continuation="Vowel"))
    assert f"! bread\npan Vowel {gloss} ;" in project.text("words.lexc")
