"""An error model as Apertium's Turkic languages build it: the lexicon under looser rules, less the valid words."""

from lexide.engine.formats.xerox.regex import evaluator
from lexide.engine.fst.cascade_composition import composed_network
from lexide.engine.model.lexicon import Lexicon
from lexide.engine.project.workspace import Workspace
from tests.engine.project.build_reader.builds import analyses, makefile
from tests.support import write_files

MAKEFILE = """
    x.automorf.hfst: x.lexc x.twol err.twol
    -> hfst-lexc x.lexc -o lexicon
    -> hfst-twolc x.twol | hfst-compose-intersect -1 lexicon -o good
    -> hfst-twolc err.twol | hfst-compose-intersect -1 lexicon -o loose
    -> hfst-project -p output good -o valid
    -> hfst-invert loose | hfst-compose -1 valid -2 - | hfst-invert -o both
    -> hfst-subtract -1 loose -2 both -o errors
    -> echo "<err>:0" | hfst-strings2fst -e 0 -S | hfst-concatenate -1 errors -2 - -o tagged
    -> hfst-union good tagged | hfst-invert -o $@
"""
RULES = 'Alphabet a k l r t {} ;\nRules\n"After t" X: => t _ ;\n'
FILES = {
    "x.lexc": "Multichar_Symbols %<pl%>\nLEXICON Root\nkat N ;\nLEXICON N\n%<pl%>:X # ;\n",
    "x.twol": RULES.format("X:l"),
    "err.twol": RULES.format("X:l X:r"),
}


def test_subtracting_the_valid_forms_from_an_error_model_composes_nothing(tmp_path, monkeypatch):
    monkeypatch.delattr(evaluator, "composed_network")
    write_files(tmp_path, FILES | {"Makefile": makefile(MAKEFILE)})
    grammar = Workspace().compile(tmp_path).grammar
    assert analyses(grammar, "katl") == {"kat<pl>"}
    assert analyses(grammar, "katr") == {"kat<pl><err>"}
    assert grammar.lexicon.sections[-1].path.name == "x.lexc"


def test_an_inverted_lexicon_is_still_the_pivot_of_its_composition_with_two_level_rules(tmp_path, monkeypatch):
    pivots = []

    def noting_pivot(cascade, progress):
        pivots.append(cascade.stages[cascade.pivot])
        return composed_network(cascade, progress)

    monkeypatch.setattr(evaluator, "composed_network", noting_pivot)
    reversed_twice = MAKEFILE.replace("-o both", "| hfst-reverse | hfst-reverse -o both")
    write_files(tmp_path, FILES | {"Makefile": makefile(reversed_twice)})
    grammar = Workspace().compile(tmp_path).grammar
    assert analyses(grammar, "katl") == {"kat<pl>"}
    assert analyses(grammar, "katr") == {"kat<pl><err>"}
    assert {type(pivot) for pivot in pivots} == {Lexicon}


def test_a_union_with_a_transliteration_of_the_valid_forms_keeps_its_entries(tmp_path):
    """The valid forms have the larger lexicon, and stand both in a branch and under a projection."""
    steps = MAKEFILE.replace("-1 lexicon -o loose", "-1 fewer -o loose").replace(
        "-> hfst-union good tagged |",
        """-> hfst-lexc capitals.lexc | hfst-compose -1 good -2 - -o capitals
    -> hfst-union good tagged | hfst-union -1 - -2 capitals |""",
    )
    steps = steps.replace("-o lexicon", "-o lexicon\n    -> grep -v rat x.lexc | hfst-lexc -o fewer")
    files = {
        "Makefile": makefile(steps),
        "x.lexc": FILES["x.lexc"].replace("kat N ;", "kat N ;\nrat N ;\nlat N ;\ntat N ;\nat N ;\nkrat N ;"),
        "capitals.lexc": "LEXICON Root\nk:K Root ;\na:A Root ;\nt:T Root ;\nl:L # ;\n",
    }
    grammar = Workspace().compile(write_files(tmp_path, FILES | files)).grammar
    expected = {"katl": {"kat<pl>"}, "katr": {"kat<pl><err>"}, "KATL": {"kat<pl>"}, "ratr": set(), "RATL": set()}
    assert {word: analyses(grammar, word) for word in expected} == expected
    assert grammar.lexicon.sections[-1].path.name == "x.lexc"
