"""What a later process takes from the disk cache, and what it must not."""

import subprocess
import sys

import pytest

from lexide.engine.formats.kimmo import compiler as kimmo_compiler
from lexide.engine.formats.xerox.build_tools.catalog import BUILD_TOOLS
from lexide.engine.formats.xerox.front_end import XeroxFrontEnd
from lexide.engine.formats.xerox.regex import evaluator
from lexide.engine.model.cases import Mode
from tests.support import grammar_of, write_files

SUBTRACTION = {
    "Makefile": """
        gen.hfst: a.lexc b.lexc r.twol
        \thfst-lexc a.lexc -o a.hfst
        \thfst-lexc b.lexc -o b.hfst
        \thfst-twolc r.twol -o r.hfst
        \thfst-compose-intersect -1 a.hfst -2 r.hfst | hfst-subtract -1 - -2 b.hfst -o gen.hfst
        """,
    "a.lexc": "LEXICON Root\nkat # ;\nkit # ;\nox:oks # ;\n",
    "b.lexc": "LEXICON Root\nox:oks # ;\n",
    "r.twol": 'Alphabet k a t i o s k:g ;\nRules\n"voicing"\nk:g <=> _ a ;\n',
}


def generated(grammar):
    return {text: grammar.lookup(Mode.GENERATE, text).forms for text in ("kat", "kit", "ox")}


@pytest.fixture
def computed(monkeypatch):
    """The operators that are computed. Every result is stored, however cheap."""
    found, compute = [], evaluator.RegexEvaluator._compute
    monkeypatch.setattr(evaluator, "_DISK_SECONDS", -1)
    monkeypatch.setattr(
        evaluator.RegexEvaluator,
        "_compute",
        lambda self, node, *rest: found.append(node.op) or compute(self, node, *rest),
    )
    return found


def test_a_network_computed_from_lexicons_and_rules_is_computed_once(tmp_path, computed):
    expected = {"kat": ("gat",), "kit": ("kit",), "ox": ()}
    assert generated(grammar_of(tmp_path, SUBTRACTION)) == expected
    assert "subtract" in computed
    computed.clear()
    assert generated(grammar_of(tmp_path, {"a.lexc": "! a comment\n" + SUBTRACTION["a.lexc"]})) == expected
    assert "subtract" not in computed


@pytest.mark.parametrize(
    ("name", "old", "new", "expected"),
    [
        ("a.lexc", "kit", "kit:kis", {"kat": ("gat",), "kit": ("kis",), "ox": ()}),
        ("b.lexc", "oks", "oss", {"kat": ("gat",), "kit": ("kit",), "ox": ("oks",)}),
        ("r.twol", "_ a", "_ i", {"kat": ("kat",), "kit": ("git",), "ox": ()}),
        ("r.twol", "k:g", "k:x", {"kat": ("xat",), "kit": ("kit",), "ox": ()}),
    ],
)
def test_it_is_computed_again_after_a_change(tmp_path, computed, name, old, new, expected):
    grammar_of(tmp_path, SUBTRACTION)
    assert generated(grammar_of(tmp_path, {name: SUBTRACTION[name].replace(old, new)})) == expected


def test_kimmo_entries_are_parsed_again_only_if_they_or_their_declarations_change(tmp_path, monkeypatch):
    parsed, parse = [], kimmo_compiler.parse_entries
    monkeypatch.setattr(kimmo_compiler, "_MIN_STORED_CHARACTERS", 0)
    monkeypatch.setattr(kimmo_compiler, "parse_entries", lambda *given: parsed.append(1) or parse(*given))
    rules = 'ALPHABET {0}\nNULL 0\nANY @\nBOUNDARY #\nRULE "all" 1 4\n c a t @\n c a t @\n1: 1 1 1 1\n'
    codes = "".join(f"FIELDCODE {each}\n" for each in ("lf U", "lx L", "alt A", "gl G"))
    entry = "\\lf {0}\n\\lx INITIAL\n\\alt #\n\\gl {1}\n"
    files = {
        "lexide.toml": '[[stage]]\ntool = "kimmo"\nrules = "a.rul"\nlexicon = "a.lex"\n',
        "a.rul": rules.format("c a t"),
        "a.lex": f"{codes}INCLUDE b.lex\nEND\n",
        "b.lex": entry.format("cat", "feline") + entry.format("cats", "felines"),
    }

    def glosses(changed):
        return [entry.gloss for entry in grammar_of(tmp_path, changed).lexicon.entries]

    assert (glosses(files), glosses({}), len(parsed)) == (["feline"], ["feline"], 1)
    assert glosses({"a.rul": rules.format("c a t s")}) == ["feline", "felines"]
    assert glosses({"b.lex": entry.format("cat", "puss")}) == ["puss"]


def test_every_xerox_program_is_offered():
    assert {name: XeroxFrontEnd().build_tool(name) for name in BUILD_TOOLS} == BUILD_TOOLS


def test_a_build_of_a_dictionary_does_not_load_pynini(tmp_path):
    dix = '<dictionary><section id="main" type="standard"><e><i>cat</i></e></section></dictionary>'
    write_files(tmp_path, {"Makefile": "a.automorf.bin: a.dix\n\tlt-comp lr a.dix $@\n", "a.dix": dix})
    script = "import sys, lexide; print(*lexide.load('.').analyze('cat').forms, 'pynini' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True) == "cat False\n"
