"""Where several repairs would give the word, the rest of the grammar tells which is meant."""

import pytest

from lexide.engine.explain.service import explain
from tests.services.tracing_grammars import TWOLC
from tests.support import grammar_of

PERSONS = """Multichar_Symbols +1 +2 +3
LEXICON Root
go Stem ;
LEXICON Stem
{}
LEXICON First
+1:m # ;
LEXICON Second
+2:s # ;
LEXICON Third
+3:t # ;
"""
OUT_OF_ORDER = PERSONS.format("0:a Third ;\n0:a Second ;\n0:a Third ;")
COPIED = PERSONS.format("0:a Third ;\n0:a Third ;")
REPEATED = PERSONS.format("0:a Second ;\n0:a Third ;\n0:e Third ;")
SISTERS = """Multichar_Symbols +Sg +Pl +Du
LEXICON Root
A ; B ; C ;
LEXICON A
+Sg:0 X ; +Du:0 Y ; +Pl:s Z ;
LEXICON C
+Sg:0 Y ; +Du:0 X ;
LEXICON B
+Sg:0 X ; +Du:0 Y ;
"""
NAMES = """LEXICON Root
Nouns ; Names ;
LEXICON Nouns
anna # ; hanna # ; manna # ; nanna # ; canna # ; panna # ;
LEXICON Names
Bob # ; Tim # ; Joe # ; Kurt # ; Lucy # ; Fritz # ;
"""
RELIED_ON = """Multichar_Symbols +Sg +Pl @P.N.a@ @P.N.b@ @R.N.a@ @R.N.b@
LEXICON Root
@P.N.a@x Middle ;
@P.N.b@x # ;
LEXICON Middle
@R.N.a@y Last ;
LEXICON Last
@R.N.b@z # ;
"""
DENIED = """Multichar_Symbols +Sg +Pl @P.N.x@ @P.N.y@ @D.N.x@ @D.N.y@
LEXICON Root
@P.N.x@oat Number ;
@P.N.y@oat Other ;
@P.N.y@oat # ;
LEXICON Number
@D.N.x@+Pl:@D.N.x@s # ;
LEXICON Other
@D.N.y@+Sg:@D.N.y@0 # ;
"""
JOINED = {
    **TWOLC,
    "a.twolc": """Alphabet a c e f i n o p s t u x y %> 0:e ;
Rules
"after t"
0:e => c a t %> _ s ;
"after x"
0:e => f o x %> _ s s ;
""",
}


def first_cause(folder, files, lexical, surface):
    reason = explain(grammar_of(folder, files), lexical, surface).reasons[0]
    return f"{reason.span.line}: {reason.clause}"


@pytest.mark.parametrize(
    ("lexc", "lexical", "surface", "expected"),
    [
        pytest.param(OUT_OF_ORDER, "go+1", "goam", "5: the entry", id="the entry that is out of order"),
        pytest.param(COPIED, "go", "goa", "6: the entry", id="the later of two copies"),
        pytest.param(REPEATED, "go+1", "goam", "6: the entry", id="the continuation that is repeated"),
        pytest.param(
            SISTERS + "".join(f"LEXICON {name}\n{name.lower()} # ;\n" for name in "XYZ"),
            "+Plz",
            "ez",
            "8: `B` has no entry",
            id="the sublexicon whose sister has the entry",
        ),
        pytest.param(NAMES, "Cenna", "Cenna", "5: `Names` has no entry", id="a capital among capitals"),
        pytest.param(RELIED_ON, "xyz", "xyz", "8: the flag `@R.N.b@`", id="not a flag that is relied on"),
        pytest.param(DENIED, "oat+Pl", "oats", "3: the flag `@P.N.x@`", id="the value that namesakes lack"),
    ],
)
def test_the_likeliest_place_in_a_lexicon(tmp_path, lexc, lexical, surface, expected):
    assert first_cause(tmp_path, {"a.lexc": lexc}, lexical, surface).startswith(expected)


def test_of_joined_rules_the_one_whose_context_nearly_fits(tmp_path):
    assert first_cause(tmp_path, JOINED, "fox+Pl", "foxes").startswith(
        "5: the `=>` half of the rule `after x`"
    )
