import json

import pytest

from lexide.engine.services.lookup.cohorts_kernel import letters_and_tags
from tests.cli.test_commands import KIMMO
from tests.support import write_files

LEXC = {
    "a.lexc": """
        Multichar_Symbols +N +Pl +Cmp PV/re+ %<v%> ng
        LEXICON Root
        dog Noun ;
        house Noun ;
        PV/re+sing%<v%>:resing # "weight: 2" ;
        %"+N:%" # ;
        LEXICON Noun
        +N+Pl:s # ;
        +N+Cmp%#:0 Root ;
    """
}


@pytest.mark.parametrize("built", [False, True])
def test_a_constraint_grammar_stream(lexide, tmp_path, built):
    write_files(tmp_path, LEXC)
    if built:
        lexide("build", ".")
    assert lexide("analyze", ".", "--format", "cg", stdin='doghouses\nresing\n"\ncat').out.splitlines() == [
        '"<doghouses>"',
        '\t"house" N Pl',
        '\t\t"dog" N Cmp',
        '"<resing>"',
        '\t"sing" PV/re v',
        '"<">"',
        '\t""" N',
        '"<cat>"',
        '\t"cat" ?',
    ]
    assert lexide("analyze", ".", "--format", "cg", "--weights", stdin="resing").out.endswith(" v <W:2>\n")


def test_glosses_are_tags_in_a_constraint_grammar_stream(lexide, tmp_path):
    write_files(tmp_path, KIMMO)
    assert lexide("analyze", ".", "--format", "cg", stdin="cats").out == '"<cats>"\n\t"cat+s" CAT .PL\n'


def test_json_lines(lexide, tmp_path):
    write_files(tmp_path, KIMMO)
    lines = lexide("analyze", ".", "--format", "jsonl", stdin='cats\n"').out.splitlines()
    assert list(map(json.loads, lines)) == [
        {"input": "cats", "results": [{"form": "cat+s", "gloss": "CAT.PL", "weight": 0}], "cut_short": False},
        {"input": '"', "results": [], "cut_short": False},
    ]
    generated = json.loads(lexide("generate", ".", "--format", "jsonl", stdin="cat+s").out)
    assert generated["results"] == [{"form": "cats", "weight": 0}]


@pytest.mark.parametrize(
    ("declared", "analysis", "readings"),
    [
        ("+N", "fox+N+Foo", ['"fox" N Foo']),
        ("+N", "fox+Foo+N", ['"fox" Foo N']),
        ("", "fox+N+Sg", ['"fox" N Sg']),
        ("+N +Sg", "fox+Nom+Sg", ['"fox" Nom Sg']),
        ("+N", "C+++N", ['"C++" N']),
        ("+N", "++N", ['"+" N']),
        ("+N", "a\\b+N", ['"a\\b" N']),
        ("+N", "\\+N", ['"\\\\" N']),
        ("+N", "dog#house+N", ['"house" N', '\t"dog"']),
        ("+N", "dog+Nhouse+N", ['"house" N', '\t"dog" N']),
        ("+N", "dog+N+Cmp#house+N", ['"house" N', '\t"dog" N Cmp']),
        ("<n>", "fox<n><foo>", ['"fox" n foo']),
        ("<n> <v>", "a<n><sg>+b<v>", ['"b" v', '\t"a" n sg']),
        ("<vblex>", "take<vblex># out", ['"take# out" vblex']),
    ],
)
def test_readings_do_not_depend_on_which_tags_are_declared(lexide, tmp_path, declared, analysis, readings):
    def escaped(text):
        return "".join(each if each.isalnum() else f"%{each}" for each in text)

    symbols = " ".join(map(escaped, [*declared.split(), "+Unused"]))
    write_files(tmp_path, {"a.lexc": f"Multichar_Symbols {symbols}\nLEXICON Root\n{escaped(analysis)}:w # ;"})
    assert lexide("analyze", ".", "--format", "cg", stdin="w").out.splitlines()[1:] == [f"\t{one}" for one in readings]


def test_undeclared_tags_are_told_from_letters():
    assert letters_and_tags([*"mánná", "+N", *"om+Šg#ŋ", "+V"]) == [
        ("mánná", False),
        ("+Nom", True),
        ("+Šg", True),
        ("#ŋ", False),
        ("+V", True),
    ]
    assert letters_and_tags("a<n><<pl>") == [("a", False), ("<n>", True), ("<", False), ("<pl>", True)]
    assert letters_and_tags([]) == []


def test_a_lone_network_gives_a_constraint_grammar_stream(lexide, tmp_path):
    write_files(tmp_path, {"a.att": "0\t1\ta\ta\n1\t2\t+N\ts\n2\n"})
    assert lexide("analyze", "a.att", "--format", "cg", stdin="as").out == '"<as>"\n\t"a" N\n'
