"""One form gives the same spellings in every notation."""

import itertools

import pytest

from lexide.engine.services.authoring.rule_destinations import add_first_rules_file, rule_destinations
from tests.engine.services.authoring.rule_projects import WITH_RULES, RuleProject
from tests.support import write_files

RULES = {
    "insertion": (
        ("", "e", "s, x, ch ^ _ s #"),
        {"fox^s": "foxes", "ich^s": "iches", "fox^st": "foxst", "cat^s": "cats"},
    ),
    "insertion at the start": (("", "e", "# _ s Consonant"), {"spa": "espa", "sa": "sa", "aspa": "aspa"}),
    "insertion with one side": (("", "u", "q _"), {"qa": "qua", "aq": "aqu", "qq": "ququ"}),
    "insertion with the other": (("", "ts", "_ q"), {"qa": "tsqa", "aqq": "atsqtsq"}),
    "deletion": (("e", "", "_ ^ Vowel"), {"bake^ing": "baking", "bake^s": "bakes"}),
    "one for two": (("y", "ie", "Consonant _ ^ s"), {"fly^s": "flies", "boy^s": "boys", "fly": "fly"}),
    "two for one": (("ph", "f"), {"graph": "graf", "pah": "pah", "phph": "ff"}),
    "a letter added": (("c", "ck", "_ ^ Vowel"), {"panic^ed": "panicked", "panic^s": "panics"}),
    "in step": (("b, d, g", "p, t, k", "_ #"), {"bad": "bat", "dog": "dok", "dog^s": "dogs"}),
    "a class": (("Vowel", "", "Vowel ^ _"), {"ka^it": "kat", "k^it": "kit"}),
    "two places": (("s", "z", "Vowel _ Vowel", "# _"), {"sasas": "zazas", "ass": "ass"}),
    "at a distance": (
        ("a", "e", "i Consonant* (^) Consonant* _"),
        {"ilk^lar": "ilkler", "ia": "ie", "ok^lar": "oklar"},
    ),
    "Arabic commas": (("b، d", "p، t", "a، o _ #"), {"bad": "bat", "bob": "bop", "bid": "bid"}),
    "the letter C": (("a", "e", "%C _"), {"Ca": "Ce", "ba": "ba"}),
    "any letter": (("t", "d", "_ ?"), {"tat": "dat"}),
    "a new letter": (("n", "ŋ", "_ k"), {"ink": "iŋk", "in": "in", "ŋa": "ŋa"}),
    "signs of the notations": (("k", "%?", "_ %( "), {"ak(": "a?(", "ak": "ak"}),
}


@pytest.mark.parametrize("template", WITH_RULES)
@pytest.mark.parametrize("rule", RULES)
def test_spellings(tmp_path, template, rule):
    project, (fields, expected) = RuleProject(tmp_path, template), RULES[rule]
    draft = project.add_rule(*fields)
    assert {word: project.spelt(word) for word in expected} == {word: {form} for word, form in expected.items()}
    assert draft.problems == ()


@pytest.mark.parametrize("template", WITH_RULES)
def test_rules_added_one_after_another_all_hold(tmp_path, template):
    project = RuleProject(tmp_path, template)
    project.add_rule("", "e", "x ^ _ s")
    project.add_rule("y", "ie", "Consonant _ ^ s")
    project.add_rule("", "e", "o ^ _ s", optional=True)
    project.add_rule("", "i", "z ^ _ s")
    project.add_rule("f", "v", "_ ^ s", optional=True)
    project.add_rule("f", "v", "# _ a")
    expected = {
        "fox^s": {"foxes"},
        "fly^s": {"flies"},
        "zero^s": {"zeros", "zeroes"},
        "fez^s": {"fezis"},
        "roof^s": {"roofs", "roovs"},
        "fan^s": {"vans"},
    }
    assert {word: project.spelt(word) for word in expected} == expected


@pytest.mark.parametrize("template", WITH_RULES[:3])
def test_a_change_spreads_if_the_rule_sees_changes(tmp_path, template):
    skips_flags, seeing = RuleProject(tmp_path / "a", template), RuleProject(tmp_path / "b", template)
    skips_flags.add_rule("a", "e", "e, i Consonant _")
    seeing.add_rule("a", "e", "e, i Consonant _", matches_output=True)
    assert (skips_flags.spelt("ikala"), seeing.spelt("ikala")) == ({"ikela"}, {"ikele"})


@pytest.mark.parametrize("template", WITH_RULES)
def test_the_preview_has_all_the_changed_words(tmp_path, template):
    draft = RuleProject(tmp_path, template).draft("s", "z", "g ^ _")
    assert [(each.before, each.after) for each in draft.effects if each.changed] == [(("dogs",), ("dogz",))]
    assert (len(draft.effects), draft.is_complete) == (1, True)


def test_an_empty_form_shows_words_as_the_rules_are_given_them(tmp_path):
    effects = RuleProject(tmp_path, "lexc-xfst").draft().effects
    assert ("cat^s", ("cats",)) in [(each.lexical, each.before) for each in effects]


def test_a_rare_stem_is_found_in_a_large_lexicon(tmp_path):
    project = RuleProject(tmp_path, "lexc-xfst")
    stems = "".join(f"{''.join(letters)} Regular ;\n" for letters in itertools.product("abcdefghijkl", repeat=4))
    (tmp_path / "lexicon.lexc").write_text(project.text("lexicon.lexc").replace("dog ", f"{stems}fox "))
    assert [each.after for each in project.draft("", "e", "x ^ _ s").effects if each.changed] == [("foxes",)]


def test_a_word_of_the_users_own(tmp_path):
    effect = RuleProject(tmp_path, "lexc-twolc").draft("s", "z", "g ^ _", sample_word="bag^s").effects[0]
    assert effect[1:] == ("bag^s", ("bags",), ("bagz",))


@pytest.mark.parametrize(
    ("fields", "reading"),
    [
        (
            ("", "e", "s, x ^ _ s #"),
            "“e” is inserted after “s” or “x” followed by a morpheme boundary, "
            "and before “s” followed by the end of the word.",
        ),
        (("b, d", "p, t", "_ #"), "“b” becomes “p” and “d” becomes “t” at the end of the word."),
        (("h", "", "Vowel _", "# _"), "“h” is dropped after any Vowel; or at the start of the word."),
        (("ph", "f"), "“ph” becomes “f” everywhere."),
    ],
)
def test_reading(tmp_path, fields, reading):
    assert RuleProject(tmp_path, "lexc-xfst").draft(*fields).paraphrase == reading


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        (("", "e"), "Say where to insert"),
        (("a", "a"), "changes nothing"),
        (("a, b", "c, d, e"), "3 results for 2"),
        (("a", "b", "Vowl _"), "Did you mean `Vowel`"),
        (("a", "b", "Nasal _"), "no class `Nasal`"),
        (("a", "b", "(c _"), "has no `)`"),
        (("a", "b", "* _"), "is missing"),
        (("#", "b"), "belong in the place"),
        (("Consonant Consonant", "b"), "more than 200"),
        (("a", "e", "i C* _"), "no class `C`. Did you mean `Consonant`? For the letter, type `%C`."),
        (("t", "d", "V _ V"), "Did you mean `Vowel`"),
        (("V", "", "_ #"), "no class `V`"),
        (("a", "e", "i X* _"), "no class `X`"),
        (("a", "e", "i Consonant+ _"), "type it twice"),
        (("a", "e", "{i,e} _"), "commas between choices"),
        (("a", "e", "[ie] _"), "commas between choices"),
        (("a", "e", "_ .#."), "The edge of the word is `#`"),
    ],
)
def test_refusals(tmp_path, fields, reason):
    draft = RuleProject(tmp_path, "lexc-twolc").draft(*fields)
    assert draft.edits is None
    assert reason in draft.problems[0]


@pytest.mark.parametrize(
    ("template", "name", "added"),
    [
        ("lexc-twolc", "rules.twolc", '  %^:0 y:i ;\n…\n"Y to I"\ny:i <=> Consonant: _ %^: ;'),
        (
            "lexc-xfst",
            "rules.xfst",
            '# Y to I\ndefine YToI y -> i || Consonant _ "^" ;\n…\nregex YToI\n  .o. DropBoundary ;',
        ),
        ("lextools", "rules.rul", "# Y to I\ny -> i / [Consonant] __ [++]"),
    ],
)
def test_the_text_written(tmp_path, template, name, added):
    project = RuleProject(tmp_path, template)
    comments = [line for line in project.text(name).split("\n") if line[:1] in "!#" and line]
    draft = project.add_rule("y", "i", "Consonant _ ^", name="Y to I")
    lines = project.text(name).split("\n")
    assert draft.source == added
    assert [line for line in lines if line in comments] == comments
    assert "Y to I" in lines[draft.span.line - 1]


def test_a_rule_goes_at_the_chosen_place_in_nested_chains(tmp_path):
    script = "define A a -> b ;\ndefine B b -> c ;\ndefine Both A .o. B ;\nregex [ Both .o. c -> d ] ;\n"
    project = '[[stage]]\ntool = "xfst"\nfiles = ["r.xfst"]\n'
    write_files(tmp_path, {"r.xfst": script, "lexide.toml": project})
    assert rule_destinations(RuleProject(tmp_path).compiler)[0].steps == ("A", "B", "c -> d")
    results = []
    for position in (0, 1, 2, None):
        project = RuleProject(tmp_path)
        project.add_rule("a, b, c, d", "w, x, y, z", position=position)
        results += project.spelt("a")
    assert results == ["w", "x", "y", "z"]


def test_a_typed_kgen_rule(tmp_path):
    project = RuleProject(tmp_path, "pc-kimmo")
    project.add_rule(raw_text="RULE {b,d}:{p,t} <=> ___ # ; devoicing")
    assert project.spelt("bad") == {"bat"}
    assert "Did you mean `Vowel`" in project.draft(raw_text="a:b => Vowl _").problems[0]


def test_a_table_edited_by_hand_is_not_compiled_again(tmp_path):
    project = RuleProject(tmp_path, "pc-kimmo")
    project.add_rule(raw_text="a:b => c _", name="first")
    edited = project.text("rules.rul").replace("KGEN: a:b => c _", "KGEN: a:b => d _")
    (tmp_path / "rules.rul").write_text(edited)
    project = RuleProject(tmp_path)
    draft = project.draft(raw_text="a:b => e _", name="second")
    assert (draft.edits, "The table `first` allows `a:b` only" in draft.problems[0]) == (None, True)


def test_a_project_without_rules_gets_a_file_for_them(tmp_path):
    project = '[[stage]]\ntool = "lexc"\nfiles = ["a.lexc"]\n'
    project = RuleProject(write_files(tmp_path, {"a.lexc": "LEXICON Root\nab # ;\n", "lexide.toml": project}))
    assert rule_destinations(project.compiler) == ()
    project.apply(add_first_rules_file(project.compiler))
    assert project.add_rule("b", "p", "_ #").effects[0].after == ("ap",)
