"""Tables as field linguists and teachers keep them."""

import pytest

from lexide.engine.services.learning.table_reader import read_paradigms, tables_in_text

TABLES = {
    "an elicitation list": (
        "Speaker|Prompt|Response|Root|Subj|TAM\nMK|I read|ninasoma|soma|1sg|PRS\nJO|you read|ulisoma|soma|2sg|PST",
        "soma+PRS+1Sg=ninasoma soma+PST+2Sg=ulisoma",
    ),
    "tones and transcriptions": (
        "English|Sg (orth)|Sg (IPA)|Pl (orth)|Tone\nchild|mtoto|mtɔtɔ|watoto|LHL\ntree|mti|mti|miti|HL",
        "mtoto+Sg=mtoto mtoto+Pl=watoto mti+Sg=mti mti+Pl=miti mtoto:child mti:tree",
    ),
    "a gloss after each form": (
        "stem|gloss|1sg|gloss|2sg|gloss\nkal|house|nokal|my house|mokal|your house",
        "kal+1Sg=nokal kal+2Sg=mokal kal:house",
    ),
    "meanings beside the lemmas": (
        "|tama 'father'|lima (hand)\n1sg|tamagu|limagu\n2sg|tamamu|limamu",
        "tama+1Sg=tamagu tama+2Sg=tamamu lima+1Sg=limagu lima+2Sg=limamu tama:father lima:hand",
    ),
    "subjects by objects": (
        "ona\nSubject|1sg|2sg\n1sg|X|ninakuona\n2sg|unaniona|X",
        "ona+Obj1Sg+1Sg=- ona+Obj2Sg+1Sg=ninakuona ona+Obj1Sg+2Sg=unaniona ona+Obj2Sg+2Sg=-",
    ),
    "two words under one row of lemmas": (
        "|rosa||hortus|\n|Sg|Pl|Sg|Pl\nNom|rosa|rosae|hortus|horti",
        "rosa+Nom+Sg=rosa rosa+Nom+Pl=rosae hortus+Nom+Sg=hortus hortus+Nom+Pl=horti",
    ),
    "ditto marks": (
        "lemma|tense|1sg|2sg\ngel|past|geldim|geldin\n〃|non-past|gelirim|gelirsin",
        "gel+Pst+1Sg=geldim gel+Pst+2Sg=geldin gel+Nonpast+1Sg=gelirim gel+Nonpast+2Sg=gelirsin",
    ),
    "one tense for each word": (
        "lemma|tense|1sg|2sg\ngel|past|geldim|geldin\nal|future|alacağım|alacaksın",
        "gel+Pst+1Sg=geldim gel+Pst+2Sg=geldin al+Fut+1Sg=alacağım al+Fut+2Sg=alacaksın",
    ),
    "a cell like another": (
        "hortus\n|Sg|Pl\nNom|hortus|horti\nVoc|horte|= Nom.",
        "hortus+Nom+Sg=hortus hortus+Nom+Pl=horti hortus+Voc+Sg=horte hortus+Voc+Pl=horti",
    ),
    "interlinear glosses": (
        "form|gloss|translation\nni-na-soma|1SG-PRS-read|I read\nu-li-soma|2SG-PST-read|you read",
        "soma+1SG+PRS=ninasoma soma+2SG+PST=ulisoma soma:read",
    ),
    "forms not yet collected": (
        "Word|1sg|2sg\nulan|n.a.|N/A\nkain|kumakain|not elicited\ninom|TBD|umiinom",
        "ulan+1Sg=- ulan+2Sg=- kain+1Sg=kumakain kain+2Sg=? inom+1Sg=? inom+2Sg=umiinom",
    ),
    "numbered rows": (
        "No|Pluriel|Singulier\n1|banzete|nzete\n2|bandako|ndako",
        "nzete+Pl=banzete nzete+Sg=nzete ndako+Pl=bandako ndako+Sg=ndako",
    ),
    "a meaning that is spelt like a mood": (
        "pata (pot)\n|Sg|Pl\nNom|pata|padat",
        "pata+Nom+Sg=pata pata+Nom+Pl=padat pata:pot",
    ),
    "a grid of one column": ("rosa\n|Plur.\nNom|rosae\nAcc|rosas", "rosa+Nom+Pl=rosae rosa+Acc+Pl=rosas"),
    "a tense in brackets": ("amare (pres)\n|Sg|Pl\n1|amo|amamus", "amare+Pres+1Sg=amo amare+Pres+1Pl=amamus"),
}


def read(text):
    return read_paradigms(tables_in_text(text.replace("|", "\t")))


@pytest.mark.parametrize("name", TABLES)
def test_it_reads_like_a_clean_table(name):
    text, expected = TABLES[name]
    found = read(text)
    cells = (f"{cell.analysis}={'/'.join(cell.forms) or '-?'[cell.is_empty]}" for cell in found.cells)
    assert " ".join([*cells, *map(":".join, found.meanings.items())]) == expected
    assert found.problems == ()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("lemma|sg|pl\ncat|cat|cats\nox|ox|*oxes\ndog|dog|dogs", "Cell C3: `*` is taken as a letter of `*oxes`."),
        ("lemma|sg|pl\ncat|cat|cats¹\nox|ox|oxen\ndog|dog|dogs\n¹ rare", "Cell C2: `¹` is taken as a letter"),
        ("rosa\n|Sg|Pl\nVoc|= Nom|rosae\nAcc|rosam|rosas", "Cell B3 has `= Nom`, but no such form is before it."),
        ("Mot|Sg|Pl\n1|nzete|banzete\n2|ndako|bandako", "Cell A1 heads cells that were left out"),
        ("Sg|Pl|Kikongo\nnzete|banzete|muti\nndako|bandako|yilo", "Cell C1 heads cells that were left out"),
        ("form|gloss\nni-soma|1SG-read\nu-soma|2SG-read\nasoma|3SG-read", "Cell A4 has `asoma`, but its row has no"),
    ],
)
def test_a_doubtful_cell_is_named(text, message):
    assert [each.message[: len(message)] for each in read(text).problems] == [message]


def test_tone_marks_on_most_forms_are_letters():
    assert read("lemma|sg|pl\nka¹|ka¹|kani²\nto³|to³|toni²").problems == ()
