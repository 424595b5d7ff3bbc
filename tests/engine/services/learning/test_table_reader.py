import datetime
import re
import zipfile
from pathlib import Path

import pytest
import xlsxwriter

from lexide.engine.base.diagnostics import GrammarError, errors_in
from lexide.engine.services.learning.table_reader import (
    Corrections,
    describe,
    read_paradigms,
    read_tables,
    tables_in_text,
)
from lexide.engine.services.learning.tables.cell_text import forms_in
from lexide.engine.services.learning.tables.model import Content, Layout
from lexide.engine.services.paradigms.headings import features_of, heading_tags

LATIN = {
    "rosa+Nom+Sg": "rosa",
    "rosa+Nom+Pl": "rosae",
    "rosa+Acc+Sg": "rosam",
    "rosa+Acc+Pl": "rosas",
    "hortus+Nom+Sg": "hortus",
    "hortus+Nom+Pl": "horti",
    "hortus+Acc+Sg": "hortum",
    "hortus+Acc+Pl": "",
}
DONUM = {"donum+Nom+Sg": "donum", "donum+Nom+Pl": "dona", "donum+Acc+Sg": "donum", "donum+Acc+Pl": "dona"}
ROSA, HORTUS = "Nom|rosa|rosae\nAcc|rosam|rosas\n", "Nom|hortus|horti\nAcc|hortum|\n"
ROWS = "rosa|rosa|rosae|rosam|rosas\nhortus|hortus|horti|hortum|\n"
WIDE = "lemma|Nom Sg|Nom Pl|Acc Sg|Acc Pl\n" + ROWS
LONG = "".join("{0}|{3}|{1}|{2}\n".format(*analysis.split("+"), form) for analysis, form in LATIN.items())
LAYOUTS = {
    "a row for each lemma": WIDE,
    "no corner": WIDE.removeprefix("lemma"),
    "words for headings": "Word|nominative singular|Nom. Pl.|acc.sg|accusative, plural\n" + ROWS,
    "titles and gaps": "Latin nouns\nMade by|me\n\n" + WIDE.replace("\n", "\n\n") + "All four are plain.",
    "two rows of headings": "|Nominative||Accusative\nlemma|sg|pl|sg|pl\n" + ROWS,
    "the corner in the upper row": "lemma|Nominative||Accusative\n|sg|pl|sg|pl\n" + ROWS,
    "no lemmas": "Nom Sg|Nom Pl|Acc Sg|Acc Pl\nrosa|rosae|rosam|rosas\nhortus|horti|hortum|",
    "other columns": "No.|lemma|gender|Nom Sg|Nom Pl|Acc Sg|Acc Pl|notes\n"
    "1|rosa|f|rosa|rosae|rosam|rosas|a flower\n2|hortus|m|hortus|horti|hortum||",
    "transposed": "|rosa|hortus\nNom Sg|rosa|hortus\nNom Pl|rosae|horti\nAcc Sg|rosam|hortum\nAcc Pl|rosas|",
    "transposed, two columns of headings": "||rosa|hortus\nNom|Sg|rosa|hortus\n|Pl|rosae|horti\nAcc|Sg|rosam|hortum\n"
    "|Pl|rosas|",
    "lemmas over numbers": "|rosa||hortus\n|Sg|Pl|Sg|Pl\nNom|rosa|rosae|hortus|horti\nAcc|rosam|rosas|hortum|",
    "grids with titles": f"rosa\n|Sg|Pl\n{ROSA}\nhortus\n|Sg|Pl\n{HORTUS}",
    "grids with longer titles": f"Table 1: rosa\n\nCase|Sg|Pl\n{ROSA}\nDeclension of hortus\n\nCase|Sg|Pl\n{HORTUS}",
    "grids with no gap": f"rosa, -ae f.\n|Sg|Pl\n{ROSA}hortus (m.)\n|Sg|Pl\n{HORTUS}",
    "grids with the lemma in the corner": f"rosa|Sg|Pl\n{ROSA}hortus|Sg|Pl\n{HORTUS}",
    "grids with no lemma": f"|singular|plural\n{ROSA}\n|singular|plural\n{HORTUS}",
    "grids under one heading": f"|Sg|Pl\nrosa\n{ROSA}hortus\n{HORTUS}",
    "side by side": "rosa||||hortus\n|Sg|Pl|||Sg|Pl\nNom|rosa|rosae||Nom|hortus|horti\nAcc|rosam|rosas||Acc|hortum",
    "grids beside their lemmas": "lemma|case|Sg|Pl\nrosa|Nom|rosa|rosae\n|Acc|rosam|rosas\nhortus|Nom|hortus|horti\n"
    "|Acc|hortum|",
    "lists": "rosa\nNom Sg|rosa\nNom Pl|rosae\nAcc Sg|rosam\nAcc Pl|rosas\n\n"
    "hortus\nNom Sg|hortus\nNom Pl|horti\nAcc Sg|hortum\nAcc Pl|",
    "subheadings and a source": WIDE.replace("\nhortus", "\nSecond declension\nhortus") + "Source:|my notebook",
    "long rows": "lemma|form|case|number\n" + LONG,
}


def shown(paradigms):
    return {cell.analysis: "-" if cell.defective else " / ".join(cell.forms) for cell in paradigms.cells}


def pasted(text, corrections=None):
    return read_paradigms(tables_in_text(text.replace("|", "\t")), corrections)


def workbook(path, sheets, merged=()):
    with xlsxwriter.Workbook(path) as book:
        for name, text in sheets.items():
            sheet = book.add_worksheet(name)
            for cells in merged:
                sheet.merge_range(cells, "")
            for at, row in enumerate(text.split("\n")):
                sheet.write_row(at + 1, 1, row.split("|"))
    return path


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("separator", ["\t", ";", "|", "xlsx"])
def test_every_layout_gives_the_same_cells(tmp_path, layout, separator):
    path = tmp_path / "nouns.txt"
    if separator == "xlsx":
        path = workbook(tmp_path / "nouns.xlsx", {"Sheet1": LAYOUTS[layout]})
    else:
        path.write_text(LAYOUTS[layout].replace("|", separator))
    found = read_tables([path])
    assert (shown(found), found.problems) == (LATIN, ())


@pytest.mark.parametrize("separator", ["\t", ",", " ", "   "])
@pytest.mark.parametrize("heading", ["", "lemma|form|tags\n", "My verbs\n\n"])
def test_triples_keep_their_tags(separator, heading):
    text = heading + "sing|sing|V;NFIN\nsing|sang|V;PST\n\nsing|sung|V;V.PTCP;pst\nring|rang|V;PST\nring|rung|V;PST\n"
    found = read_paradigms(tables_in_text(text.replace("|", separator)))
    assert shown(found) == {
        "sing+V+NFIN": "sing",
        "sing+V+PST": "sang",
        "sing+V+V.PTCP+pst": "sung",
        "ring+V+PST": "rang / rung",
    }


@pytest.mark.parametrize("order", ["{0}|{2}|{1}", "{1}|{0}|{2}", "{2}|{0}|{1}", "{2}|{1}|{0}"])
def test_triples_in_another_order(order):
    rows = [("ev", "ev", "N;SG"), ("ev", "evler", "N;PL"), ("kol", "kol", "N;SG"), ("kol", "kollar", "N;PL")]
    found = pasted("\n".join(order.format(*row) for row in rows))
    assert shown(found) == {"ev+N+SG": "ev", "ev+N+PL": "evler", "kol+N+SG": "kol", "kol+N+PL": "kollar"}


def test_triples_keep_the_hyphen_of_a_lemma():
    assert shown(pasted("-soma|ninasoma|V;1;SG")) == {"-soma+V+1+SG": "ninasoma"}


def test_forms_that_look_like_headings():
    assert shown(pasted("lemma|nom|voc\nbád|an bád|a bháid\ncat|an cat|a chait"))["cat+Voc"] == "a chait"
    assert shown(pasted("|ev|kol\nDat|eve|kola\nNom|ev|kol\nAcc|evi|kolu"))["kol+Nom"] == "kol"


def test_a_lemma_that_is_spelt_like_a_tag():
    assert shown(pasted("|Sg|Pl\npost\nGen|posta|postova\npar\nGen|para|parova"))["par+Gen+Pl"] == "parova"


def test_a_row_with_an_unusual_heading_and_no_forms_is_no_title():
    found = pasted("hablar\n|hoy|ayer\nyo|hablo|hablé\nél|habla|habló\n\ndar a luz\n|hoy|ayer\nyo|doy a luz|\nél")
    assert list(shown(found))[-1] == "dar a luz+Él+Ayer"


def test_a_markdown_table():
    text = "| lemma | sg | pl |\n|---|---|---|\n| ev | ev | evler |\n"
    assert shown(read_paradigms(tables_in_text(text))) == {"ev+Sg": "ev", "ev+Pl": "evler"}


def test_sheets_give_lemmas_or_tags_and_notes_are_left_out(tmp_path):
    sheets = {"Notes": "Nom|nominative\nAcc|accusative", "rosa": f"|Sg|Pl\n{ROSA}", "Sheet3": f"|Sg|Pl\n{HORTUS}"}
    found = read_tables([workbook(tmp_path / "a.xlsx", sheets)])
    assert shown(found) == LATIN
    assert "Cell B2 of the sheet `Notes` begins a table that was left out" in found.problems[0].message
    sheets = {"Present": "verb|1sg|2sg\namare|amo|amas", "Future": "verb|1sg|2sg\namare|amabo|amabis"}
    assert shown(read_tables([workbook(tmp_path / "b.xlsx", sheets)]))["amare+V+Fut+2Sg"] == "amabis"


def test_merged_cells(tmp_path):
    text = "Neuter nouns\n|Sg|Pl\nNom|donum|dona\nAcc||"
    found = read_tables(
        [workbook(tmp_path / "a.xlsx", {"S": text.replace("Neuter", "Some")}, ["B2:D2", "C4:C5", "D4:D5"])]
    )
    assert shown(found) == DONUM


def test_tenses_under_one_lemma_and_persons_with_numbers():
    text = (
        "amare 'love'\nPresent\n|sg|pl\n1st|amo|amamus\n2nd|amas|amatis\n\nFuture\n|sg|pl\n1st|amabo|amabimus\n2nd||-"
    )
    found = pasted(text)
    assert found.meanings == {"amare": "love"}
    assert list(shown(found).items())[3:] == [
        ("amare+Prs+2Pl", "amatis"),
        ("amare+Fut+1Sg", "amabo"),
        ("amare+Fut+1Pl", "amabimus"),
        ("amare+Fut+2Sg", ""),
        ("amare+Fut+2Pl", "-"),
    ]


def test_headings_in_another_language():
    assert shown(pasted("verbo|yo|tú\nhablar|hablo|hablas\ncomer|como|comes"))["comer+Tú"] == "comes"
    assert shown(pasted("|hablar|comer\nyo|hablo|como\ntú|hablas|comes"))["comer+Tú"] == "comes"
    assert shown(pasted("hablar\n|hoy|ayer\nyo|hablo|hablé\ntú|hablas|hablaste"))["hablar+Tú+Ayer"] == "hablaste"


def test_meanings_parts_of_speech_and_a_lemma_with_no_forms():
    found = pasted("lemma|gloss|POS|sg|pl\nev|house|noun|ev|evler\nkol|arm|n||\nel")
    assert found.meanings == {"ev": "house", "kol": "arm"}
    assert list(shown(found))[:4] == ["ev+N+Sg", "ev+N+Pl", "kol+N+Sg", "kol+N+Pl"]
    assert found.cells[-1].lemma == "el"


@pytest.mark.parametrize(
    ("text", "forms"),
    [
        *((f"dreamed{sign}dreamt", "dreamed dreamt") for sign in (", ", "/", "،", "\n", " ~ ", "; ", " or ")),
        ("dreamed (dreamt)", "dreamed dreamt"),
        ("Tag(e)s", "Tags Tages"),
        ("Tag (-e)", "Tag Tage"),
        ("dreamt (rare), dreamed [2]", "dreamt dreamed"),
        ("(yo) hablo", "hablo"),
        ("?", ""),
    ],
)
def test_the_forms_in_a_cell(text, forms):
    assert forms_in(text) == tuple(forms.split())


def test_hyphens_are_boundaries_only_if_every_form_has_them():
    swahili = "lemma|1sg|2sg\n-soma|ni-na-som-a|u-na-som-a"
    assert shown(pasted(swahili)) == {"soma+1Sg": "ninasoma", "soma+2Sg": "unasoma"}
    assert shown(pasted(swahili, Corrections(is_segmented=False)))["soma+1Sg"] == "ni-na-som-a"
    assert shown(pasted("lemma|sg|pl|loc\nev|ev|ev-ler|ev-de"))["ev+Pl"] == "evler"
    assert shown(pasted("lemma|m|f|cmpr|sprl\nnov|nov|nova|po-nov|naj-nov"))["nov+Cmpr"] == "po-nov"
    assert shown(pasted("lemma|sg|pl\nyo-yo|yo-yo|yo-yos\ncat|cat|cats"))["yo-yo+Pl"] == "yo-yos"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("lemma|sg|\nev|ev|evler", "Cell D2 of the sheet `S` should have a heading"),
        ("lemma|sg|sg\nev|ev|evler", "Cell D2 of the sheet `S` has the same heading as C2"),
        ("lemma|sg|pl\nev|ev|evler\n|kol|kollar", "Cell C4 of the sheet `S` has `kol`, but its row has no lemma"),
        ("ev|ev|N;SG\nev|evde|N;LOC\nev|evler|", "Cell C4 of the sheet `S` has `evler`, but its row has no tags"),
        ("lemma|sg|pl\nev|ev|evler (evle", "Cell D3 of the sheet `S` has a bracket with no partner"),
        ("ev|evler|evde\nkol|kollar|kolda", "Cell C2 of the sheet `S` should have a heading"),
        ("lemma|sg|pl\nev", "no forms were found"),
        ("ev|N;SG\nev|N;PL", "Cell C3 of the sheet `S` has the tags `N;PL` where a word should be"),
        ("ev\nkol", "No table was found in `a.xlsx`"),
    ],
)
def test_what_cannot_be_read_is_named(tmp_path, text, message):
    with pytest.raises(GrammarError) as raised:
        read_tables([workbook(tmp_path / "a.xlsx", {"S": text})])
    assert message in str(raised.value)


def test_a_form_that_became_a_date(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx", {"default_date_format": "d-mmm"}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["lemma", "sg", "pl"])
        sheet.write_row(1, 0, ["mar", datetime.date(2020, 3, 1), "mares"])
    with pytest.raises(GrammarError, match=r"Cell B2 .* is a date"):
        read_tables([tmp_path / "a.xlsx"])


def test_corrections():
    layout = Layout(1, (Content.LEMMA, Content.FORMS, Content.IGNORED, Content.IGNORED, Content.IGNORED))
    found = pasted(WIDE, Corrections({0: layout}, {"Nom Sg": ("N", "Direct")}))
    assert shown(found) == {"rosa+N+Direct": "rosa", "hortus+N+Direct": "hortus"}


@pytest.mark.parametrize("heading", ["1sg", "1 sg.", "1st person singular", "Sg 1", "first singular"])
def test_a_person_and_a_number_are_one_tag(heading):
    assert heading_tags(heading) == ("1Sg",)


def test_features_do_not_depend_on_spelling():
    assert features_of("1Sg") == features_of("+Sg1") == features_of("<p1>") | features_of("<sg>") == {"1", "singular"}
    assert features_of("+PxSg1") == features_of("PSS1S") != features_of("1Sg")
    assert features_of("V") == features_of("<vblex>")


def test_an_open_document_spreadsheet_with_merged_headings(tmp_path):
    cell = '<table:table-cell office:value-type="string"{}><text:p>{}</text:p></table:table-cell>'
    upper = "".join(
        cell.format(' table:number-columns-spanned="2"', case) + "<table:covered-table-cell/>"
        for case in ("Nom", "Acc")
    )
    rows = ["<table:table-cell/>" + upper]
    rows += ["".join(cell.format("", text) for text in row.split("|")) for row in ["lemma|sg|pl|sg|pl", *ROWS.split()]]
    assert shown(read_tables([open_document(tmp_path / "a.ods", rows)])) == LATIN


def open_document(path, rows):
    names = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    with zipfile.ZipFile(path, "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest/>")
        book.writestr(
            "content.xml",
            f'<office:document-content {names}><office:body><office:spreadsheet><table:table table:name="S">'
            + "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
            + "</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    return path


def test_forms_that_are_merged_in_an_open_document_spreadsheet(tmp_path):
    cell = '<table:table-cell office:value-type="string"{}><text:p>{}</text:p></table:table-cell>'
    down, gap = ' table:number-rows-spanned="2"', '<table:table-cell table:number-columns-repeated="2"/>'
    rows = [
        gap + "<table:table-cell/>" + cell.format("", "Sg") + cell.format("", "Pl"),
        gap + cell.format("", "Nom") + cell.format(down, "donum") + cell.format(down, "dona"),
        gap + cell.format("", "Acc") + '<table:covered-table-cell table:number-columns-repeated="2"/>',
    ]
    assert shown(read_tables([open_document(tmp_path / "a.ods", rows)])) == DONUM


def test_an_excel_97_workbook_with_merged_cells():
    assert shown(read_tables([Path(__file__).with_name("merged.xls")])) == DONUM


@pytest.mark.parametrize(
    ("text", "analysis", "form"),
    [
        ("puhua\n|nyt|ennen\nminä|puhun|puhuin\nme|puhumme|puhuimme\nte|puhutte|puhuitte", "puhua+Me+Nyt", "puhumme"),
        ("-soma\n|sasa|jana\nni|ninasoma|nilisoma\ntu|tunasoma|tulisoma", "soma+Tu+Jana", "tulisoma"),
        ("-soma\n|ni|tu\nna|ninasoma|tunasoma\nli|nilisoma|tulisoma", "soma+Li+Tu", "tulisoma"),
        ("ser\n|hoy|ayer\nyo|soy|fui\ntú|eres|fuiste", "ser+Tú+Ayer", "fuiste"),
        ("Meaning|sasa|jana\nread|anasoma|alisoma\ncook|anapika|alipika", "anapika+Jana", "alipika"),
        ("Tags|hoy|ayer\nyo|soy|fui\ntú|eres|fuiste", "soy+Tú+Ayer", "fuiste"),
    ],
)
def test_a_grid_with_no_usual_heading(text, analysis, form):
    found = pasted(text)
    assert (shown(found)[analysis], found.problems) == (form, ())


@pytest.mark.parametrize(
    "text",
    [
        "|sasa|jana\nread|anasoma|alisoma\ncook|anapika|alipika\neat|anakula|alikula",
        "|sekarang|dulu\nsaya|saya makan|saya sudah makan\nkamu|kamu makan|kamu sudah makan",
        "|hoy|ayer\nyo|soy|fui\ntú|eres|fuiste",
    ],
)
def test_a_first_column_that_could_be_anything_is_refused(text):
    (problem,) = pasted(text).problems
    assert errors_in([problem]) and re.match("Cell A2: .* could be a lemma, a meaning or", problem.message)
    assert pasted(text, Corrections({0: Layout(1, (Content.MEANING, Content.FORMS, Content.FORMS))})).problems == ()


def test_a_lemma_that_is_unlike_its_regular_forms_is_pointed_out():
    (problem,) = pasted("presente\n|uno|varios\nprimera|hablo|hablamos\nsegunda|hablas|habláis").problems
    assert "lemma is taken to be `presente`" in problem.message


@pytest.mark.parametrize("title", ["{} '{}'", "{} ({})", "{} - {}", "{} {}"])
def test_a_meaning_that_is_spelt_like_a_tag(title):
    meanings = {"kala": "fish", "pata": "pot", "lahja": "present", "talo": "house", "kissa": "cat"}
    found = pasted("\n".join(f"{title.format(*each)}\n|Sg|Pl\nNom|{each[0]}|{each[0]}t\n" for each in meanings.items()))
    assert (found.meanings, {cell.tags for cell in found.cells}) == (meanings, {("Nom", "Sg"), ("Nom", "Pl")})


def test_a_feature_in_brackets_is_a_tag():
    text = "amare (present)\n|Sg|Pl\n1|amo|amamus\n\namare (future)\n|Sg|Pl\n1|amabo|amabimus"
    assert shown(pasted(text))["amare+Fut+1Sg"] == "amabo"


def test_the_heading_of_bound_lemmas_gives_their_part_of_speech():
    found = pasted("Verb|1sg|2sg\n-soma|ninasoma|unasoma\n-pika|ninapika|")
    assert describe(found) == [
        "Read 2 words, with 3 forms and 1 empty cell.",
        "  Lemmas: soma, pika",
        "  Cells: V+1Sg, V+2Sg",
        "  For example, pika+V+1Sg is ninapika",
    ]
