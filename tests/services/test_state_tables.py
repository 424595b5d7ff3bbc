"""Edits of a state table, by the text before and after."""

import pytest

from lexide.engine.authoring.tables import change_table, state_grid, table_at
from lexide.engine.authoring.values import Alter, TableChange
from lexide.engine.base.diagnostics import GrammarError
from tests.services.authoring import Session
from tests.support import write_files

HEAD = (
    "ALPHABET a e t d\nNULL 0\nANY @\nBOUNDARY #\nSUBSET Vowel a e\n"
    'RULE "pairs" 1 5\na e t d @\na e t d @\n1: 1 1 1 1 1\n'
)
TABLE = """\
RULE "voicing" 3 3 ; its name
    t  Vowel  @
    d  Vowel  @
 1: 0  2      1   ; start
 2: 3  2      1   ; after a vowel
 3. 0  2      0   ; needs a vowel
"""


def opened(folder, table=TABLE):
    return Session(write_files(folder, {"a.rul": f"{HEAD}{table}END\n".encode()}))


def after(folder, *changes, table=TABLE):
    session = opened(folder, table)
    for change in changes:
        session.apply(change_table(session.bench, folder / "a.rul", 1, TableChange(*change)))
    return session.text("a.rul").removeprefix(HEAD).removesuffix("END\n")


def test_the_grid(tmp_path):
    session, path = opened(tmp_path), tmp_path / "a.rul"
    grid = state_grid(session.bench, path, table_at(session.bench, path, 1))
    assert grid.claims == (("t:d",), ("a:a", "e:e"), ("t:t", "d:d"))
    assert grid.remarks == ("start", "after a vowel", "needs a vowel")
    assert [node.final for node in grid.diagram.nodes] == [True, True, False]
    assert table_at(session.bench, path, 8) == 0


@pytest.mark.parametrize(
    ("change", "old", "new"),
    [
        ((Alter.CELL, 2, 0, "1"), " 2: 3", " 2: 1"),
        ((Alter.FINAL, 3), " 3.", " 3:"),
        ((Alter.SURFACE, 0, 1, "@"), "d  Vowel  @", "d  @      @"),
    ],
)
def test_one_word_changes(tmp_path, change, old, new):
    assert after(tmp_path, change) == TABLE.replace(old, new)


def test_a_long_header_widens_its_column(tmp_path):
    assert after(tmp_path, (Alter.LEXICAL, 0, 0, "Vowel")).split("\n")[1:4] == [
        "    Vowel  Vowel  @",
        "    d      Vowel  @",
        " 1: 0      2      1   ; start",
    ]


def test_a_new_column_changes_no_answer_and_can_be_removed(tmp_path):
    adding = (Alter.ADD_COLUMN, 0, 2, "e @")
    assert after(tmp_path, adding).split("\n")[:4] == [
        'RULE "voicing" 3 4 ; its name',
        "    t  Vowel  e  @",
        "    d  Vowel  @  @",
        " 1: 0  2      2  1   ; start",
    ]
    assert after(tmp_path, adding, (Alter.REMOVE_COLUMN, 0, 2)) == TABLE


def test_removing_a_state_renumbers_the_rest(tmp_path):
    assert after(tmp_path, (Alter.CELL, 1, 2, "3"), (Alter.REMOVE_STATE, 2)).split("\n") == [
        'RULE "voicing" 2 3 ; its name',
        "    t  Vowel  @",
        "    d  Vowel  @",
        " 1: 0  0      2   ; start",
        " 2. 0  0      0   ; needs a vowel",
        "",
    ]


def test_a_tenth_state_keeps_the_columns_in_line(tmp_path):
    lines = after(tmp_path, *[(Alter.ADD_STATE,)] * 7, (Alter.CELL, 9, 0, "10")).split("\n")
    assert [lines[0], lines[1], *lines[-3:-1]] == [
        'RULE "voicing" 10 3 ; its name',
        "    t   Vowel  @",
        " 9: 10  2      1",
        "10: 0   2      1",
    ]


def test_a_table_on_one_line(tmp_path):
    changes = [
        (Alter.ADD_STATE,),
        (Alter.ADD_COLUMN, 0, 1, "# #"),
        (Alter.REMOVE_COLUMN, 0, 0),
        (Alter.REMOVE_STATE, 2),
    ]
    text = after(tmp_path, *changes, table='RULE "r" 2 2 t @ d @ 1: 2 1 2. 0 1 ; all\n')
    assert text == 'RULE "r" 2 2 # @ # @ 1: 1 1 2: 1 1 ; all\n'


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ((Alter.CELL, 1, 0, "4"), "from 1 to 3"),
        ((Alter.CELL, 1, 0, "x"), "from 1 to 3"),
        ((Alter.LEXICAL, 0, 0, "q"), "no letter or subset"),
        ((Alter.LEXICAL, 0, 0, "a e"), "one letter"),
        ((Alter.ADD_COLUMN, 0, 0, "0 0"), "stands for nothing"),
        ((Alter.REMOVE_STATE, 1), "cannot be removed"),
    ],
)
def test_refusals(tmp_path, change, reason):
    with pytest.raises(GrammarError, match=reason):
        after(tmp_path, change)
