"""What the search finds, proves and says for each kind of edit."""

import time

import pytest
from hypothesis import given
from hypothesis import strategies as st

import lexide
from lexide.engine.model.cases import Mode
from lexide.engine.project.project_file import load_project
from lexide.engine.project.workspace import Workspace
from lexide.engine.runtime.grammar import Grammar
from lexide.engine.services.diff.causes import CauseFinder
from lexide.engine.services.diff.changed_lines import line_changes
from lexide.engine.services.diff.results import UNGROUPED
from tests.engine.project.build_reader.builds import makefile
from tests.engine.project.build_reader.test_error_model import MAKEFILE as ERROR_MODEL
from tests.engine.services.testing.grammars import KIMMO, project
from tests.support import write_files

LEXICON = """Multichar_Symbols +N +A +Sg +Pl +Cmp @P.X.ON@ @R.X.ON@
LEXICON Root
Nouns ;
gam Adj ;
lit Adj ;
LEXICON Nouns
kat Noun ;
bus Noun ;
@P.X.ON@ox Noun ;
LEXICON Adj
+A+Sg:lur # ;
+A+Pl:lir # ;
LEXICON Noun
+N+Sg:0 # ;
+N+Pl:%>s # ;
@R.X.ON@+N+Pl:@R.X.ON@en # ;
+N+Cmp:0 Nouns ;
"""
RULES = """Alphabet a b d e g i k l m n o r s t u x %>:0 %>:e t:d ;
Sets
Sibilant = s x ;
Rules
"epenthesis"
%>:e <=> Sibilant _ s ;
"voicing"
t:d <=> _ b ;
"""
SCRIPT = """define Sibilant s | x ;
define Insert %> -> e || Sibilant _ ;
define Voice t -> d || _ b ;
define Clean %> -> 0 ;
regex Insert .o. Voice .o. Clean ;
"""
TWO_LEVEL = {"lexide.toml": project(("lexc", "a.lexc"), ("twolc", "a.twolc")), "a.lexc": LEXICON, "a.twolc": RULES}
CASCADE = {"lexide.toml": project(("lexc", "a.lexc"), ("xfst", "a.xfst")), "a.lexc": LEXICON, "a.xfst": SCRIPT}
WORD_GRAMMAR = {
    **KIMMO,
    "lexide.toml": KIMMO["lexide.toml"] + 'grammar = "a.grm"\n',
    "a.grm": "RULE Word -> NOUN\nRULE Word -> NOUN PLURAL\n",
}


def diff(folder, files, *edits, **options):
    """Each edit is a text and what takes its place, in the first file that has it."""
    edited = dict(files)
    for old, new in edits:
        name = next(name for name, text in edited.items() if old in text)
        edited[name] = edited[name].replace(old, new)
    return lexide.diff(write_files(folder / "new", edited), write_files(folder / "old", files), **options)


def rows(found):
    return [f"{'-+'[change.is_gained]}{change.analysis} {change.form}" for change in found.changes]


def groups(found):
    return [(group.span.path.name, group.span.line, group.cause, group.effect) for group in found.groups]


@pytest.mark.parametrize(
    ("files", "edits"),
    [
        (TWO_LEVEL, [("LEXICON Root", "! a remark\nLEXICON Root")]),
        (TWO_LEVEL, [("kat Noun ;\nbus Noun ;", "bus Noun ;\nkat Noun ;")]),
        (TWO_LEVEL, [("Nouns", "Stems")]),
        (TWO_LEVEL, [("kat Noun ;", "kat Noun ;\nkat Noun ;")]),
        (TWO_LEVEL, [("kat Noun ;", 'kat Noun "weight: 3" ;')]),
        (TWO_LEVEL, [("+N+Pl:%>s", "+N+Pl:0%>s")]),
        (
            TWO_LEVEL,
            [("+N+Pl:%>s # ;", "+N:0 Plural ;"), ("+N+Cmp:0 Nouns ;", "+N+Cmp:0 Nouns ;\nLEXICON Plural\n+Pl:%>s # ;")],
        ),
        (TWO_LEVEL, [("@P.X.ON@ @R", "@P.X.ON@ @P.Y.ON@ @R"), ("kat Noun", "@P.Y.ON@kat Noun")]),
        (TWO_LEVEL, [("+Cmp @P", "@P")]),
        (TWO_LEVEL, [('"voicing"\nt:d <=> _ b ;', ""), ("Rules\n", 'Rules\n"voicing"\nt:d <=> _ b ;\n')]),
        (TWO_LEVEL, [("t:d <=> _ b ;", 't:d => _ b ;\n"must"\nt:d <= _ b ;')]),
        (TWO_LEVEL, [("Sibilant = s x", "Sibilant = s x m")]),
        (CASCADE, [("Insert .o. Voice", "Voice .o. Insert")]),
        (CASCADE, [("%> -> e || Sibilant _", "[..] -> e || Sibilant _ %>")]),
        (CASCADE, [("_ b ;", "_ b | q ;")]),
        (WORD_GRAMMAR, [("RULE Word -> NOUN\n", "; a remark\n"), ("NOUN PLURAL\n", "NOUN (PLURAL)\n")]),
    ],
)
def test_a_harmless_edit_is_proved_so_in_an_endless_language(tmp_path, files, edits):
    found = diff(tmp_path, files, *edits)
    assert (rows(found), found.is_complete) == ([], True)
    assert found.summary.startswith("No change")


def test_a_misspelt_ending_is_one_group_with_exact_counts(tmp_path):
    found = diff(tmp_path, TWO_LEVEL, (":lur", ":lurx"))
    assert rows(found) == ["-gam+A+Sg gamlur", "+gam+A+Sg gamlurx", "-lit+A+Sg litlur", "+lit+A+Sg litlurx"]
    cause = "`+A+Sg:lur` became `+A+Sg:lurx` in Adj"
    assert groups(found) == [("a.lexc", 11, cause, "2 lemmas: -lur became -lurx")]
    assert found.summary.startswith("2 lost and 2 gained since")


def test_endless_changes_come_simplest_first_and_are_not_called_complete(tmp_path):
    found = diff(tmp_path, TWO_LEVEL, ("bus Noun ;\n", ""), limit=50)
    assert rows(found)[:2] == ["-bus+N+Pl buses", "-bus+N+Sg bus"]
    assert groups(found) == [("a.lexc", 8, "`bus` removed from Nouns, with Noun", "bus: forms lost")]
    assert not found.is_complete
    assert found.summary.startswith("At least")


def test_flags_are_obeyed_on_the_way_to_a_changed_entry(tmp_path):
    found = diff(tmp_path, TWO_LEVEL, ("ON@en", "ON@an"), limit=50)
    assert rows(found)[:2] == ["-ox+N+Pl oxen", "+ox+N+Pl oxan"]
    assert all("ox" in change.analysis for change in found.changes)


@pytest.mark.parametrize(
    ("files", "edits", "expected"),
    [
        (
            TWO_LEVEL,
            [("Sibilant = s x", "Sibilant = s"), ("_ b ;", "_ b u x ;")],
            {
                ("a.twolc", 3, "`Sibilant = s ;` changes the rule `epenthesis`"),
                ("a.twolc", 8, "the rule `voicing` changed"),
            },
        ),
        (
            CASCADE,
            [("s | x", "s"), ("_ b ;", "_ b u x ;")],
            {
                ("a.xfst", 1, "`define Sibilant s ;` changes the step `Insert`"),
                ("a.xfst", 3, "the step `Voice` changed"),
            },
        ),
    ],
)
def test_each_edit_has_its_own_group_and_line(tmp_path, files, edits, expected):
    found = diff(tmp_path, files, *edits, ("+A+Pl:lir", "+A+Pl+Pl:lir"), limit=50)
    entry = "a.lexc", 12, "`+A+Pl:lir` became `+A+Pl+Pl:lir` in Adj"
    assert {group[:3] for group in groups(found) if "together" not in group[2]} == {*expected, entry}
    assert (*entry, "at least 2 lemmas: +Pl was added") in groups(found)


def test_a_rule_is_named_for_what_it_does_to_the_rules_that_it_conflicts_with(tmp_path):
    files = {**TWO_LEVEL, "a.twolc": RULES + '"final voicing"\nt:d => _ .#. ;\n'}
    found = diff(tmp_path, files, ("_ .#. ;", "_ %>: ;"), ("Sets\n", "Sets ! a remark\n"), limit=20)
    assert [group[:3] for group in groups(found)] == [("a.twolc", 10, "the rule `final voicing` changed")]


def test_a_stem_that_is_misspelt_on_both_sides(tmp_path):
    found = diff(tmp_path, TWO_LEVEL, ("gam Adj", "gan Adj"))
    assert groups(found) == [("a.lexc", 4, "`gam` became `gan` in Root", "gam: gamlir became ganlir")]


def test_a_common_change_does_not_hide_a_rare_one(tmp_path):
    rare = "+A+Pl+Cmp+Cmp+Cmp+Cmp+Cmp+Cmp+Cmp+Cmp+Cmp+Cmp+Cmp+Cmp+Cmp+Cmp+Cmp:a # ;"
    found = diff(tmp_path, TWO_LEVEL, ("bus Noun ;\n", ""), ("+A+Pl:lir # ;", rare), limit=10)
    assert any(row.endswith("+Cmp gama") for row in rows(found))


def test_a_large_lexicon_gives_every_lemma(tmp_path):
    stems = "".join(f"{'kat' + ''.join('abdegiklmn'[int(digit)] for digit in str(n))} Adj ;\n" for n in range(6000))
    files = {**TWO_LEVEL, "a.lexc": LEXICON.replace("gam Adj ;\nlit Adj ;\n", stems)}
    found = diff(tmp_path, files, (":lur", ":lurx"))
    assert (found.lost, found.gained, found.is_complete) == (6000, 6000, True)
    assert found.groups[0].effect == "6,000 lemmas: -lur became -lurx"


def test_a_symbol_that_hides_letters_changes_words_whose_entries_are_the_same(tmp_path):
    found = diff(tmp_path, TWO_LEVEL, ("+Cmp @P", "+Cmp m+A @P"), ("lit Adj ;", "lit Adj ;\nm+A:a # ;"))
    assert rows(found) == ["+m+A a", "-gam+A+Pl gamlir", "-gam+A+Sg gamlur"]


def test_a_word_grammar_and_a_gloss(tmp_path):
    found = diff(tmp_path, WORD_GRAMMAR, ("RULE Word -> NOUN PLURAL\n", ""), ("CAT", "PUSS"))
    assert [change[:4] for change in found.changes] == [
        (False, "cat", "cat", "CAT"),
        (True, "cat", "cat", "PUSS"),
        (False, "cat+s", "cats", "CAT+PL"),
        (False, "dog+s", "dogs", "DOG+PL"),
    ]
    assert found.is_complete
    assert [group.span.path.name for group in found.groups] == ["a.sfm", "a.grm"]


def test_a_script_without_a_lexicon(tmp_path):
    found = diff(tmp_path, {"a.xfst": SCRIPT}, ("_ b ;", "_ b | k ;"), limit=20)
    assert rows(found)[:2] == ["-tk tk", "+tk dk"]


def test_an_imported_network(tmp_path):
    found = diff(
        tmp_path,
        {
            "lexide.toml": 'format = 1\n[[stage]]\ntool = "network"\nfile = "a.att"\n',
            "a.att": "0\t1\ta\tb\n1\t2\tc\td\n1\n2\n",
        },
        ("c\td", "c\te"),
    )
    assert (rows(found), found.is_complete) == (["-ac bd", "+ac be"], True)


def test_what_cannot_be_proved_is_not_called_unchanged(tmp_path):
    found = diff(tmp_path, {"a.xfst": "regex [a:0]* [0:b]* ;"}, ("[a:0]* [0:b]*", "[0:b]* [a:0]*"), seconds=1)
    assert (found.changes, found.is_unchanged) == ((), False)
    assert "not proved" in found.summary


texts = st.lists(st.sampled_from(["", "a", "b", "c", "d", "e"]), min_size=2, max_size=12)


@given(texts, texts)
def test_the_changed_lines_turn_one_text_into_the_other(old, new):
    patched = list(old)
    for removed, added in reversed(line_changes("\n".join(old), "\n".join(new))):
        patched[removed.start - 1 : removed.stop - 1] = new[added.start - 1 : added.stop - 1]
    assert patched == new


def test_causes_are_looked_for_in_the_direction_with_fewer_results(tmp_path, monkeypatch):
    modes, derivations = set(), Grammar.derivations
    monkeypatch.setattr(
        Grammar, "derivations", lambda self, mode, text: modes.add(mode) or derivations(self, mode, text)
    )
    lexicon = "LEXICON Root\nkata # ;\nbaba # ;\n"
    files = {**CASCADE, "a.lexc": lexicon, "a.xfst": "regex a (->) [ e | o ] ;\n"}
    found = diff(tmp_path, files, ("kata #", "kata:kada #"), ("baba #", "baba:bapa #"))
    assert {(group.span.line, group.lost, group.gained) for group in found.groups} == {(2, 9, 9), (3, 9, 9)}
    assert modes == {Mode.ANALYZE}


def test_a_word_of_a_compiled_branch_is_not_blamed_on_an_edit_that_it_has_nothing_to_do_with(tmp_path):
    rules = 'Alphabet a b k l m n r t {} ;\nRules\n"After t" X: => {} _ ;\n'
    files = {
        "Makefile": makefile(ERROR_MODEL.replace("-o errors", "| hfst-reverse | hfst-reverse -o errors")).decode(),
        "x.lexc": "LEXICON Root\nkat:katXn # ;\nab:abX # ;\n",
        "x.twol": rules.format("X:l", "[ t | b ]"),
        "err.twol": rules.format("X:l X:r", "t"),
    }
    found = diff(tmp_path, files, ("katXn", "katXm"), ("[ t | b ]", "t"))
    assert {group.span.path.name: sorted(each.form for each in group.changes) for group in found.groups} == {
        "x.lexc": ["katlm", "katln"],
        "x.twol": ["abl"],
        "Makefile": ["katrm", "katrn"],
    }


def test_the_time_limit_ends_the_grouping_and_the_rest_is_listed_apart(tmp_path, monkeypatch):
    edits = ("+A+Sg:lur", "+A+Sg:lor"), ("+A+Pl:lir", "+A+Pl:ler")
    whole = diff(tmp_path, TWO_LEVEL, *edits)
    assert [each.is_complete for each in whole.groups] == [True, True] and not whole.notes
    examined, cause_of = [], CauseFinder._cause_of
    monkeypatch.setattr(time, "process_time", lambda: 4.0 * len(examined))
    monkeypatch.setattr(CauseFinder, "_cause_of", lambda *given: examined.append(given) or cause_of(*given))
    found = diff(tmp_path, TWO_LEVEL, *edits, seconds=10)
    *grouped, rest = found.groups
    assert (found.changes, found.is_complete) == (whole.changes, True)
    assert (rest.cause, rest.span, rest.changes) == (UNGROUPED.text, None, whole.changes[3:])
    assert {each.is_complete for each in grouped} == {False}
    assert found.notes == ("Time ran out with 5 changed pairs still to be grouped by edit.",)


def test_the_step_that_compiles_an_expression_is_named_in_words(tmp_path):
    steps = []
    folder = write_files(tmp_path, {"a.lexc": "LEXICON Root\n< [a | b]* c > # ;\n"})
    Workspace().compile_project(load_project(folder), None, lambda status: steps.append(status.step))
    assert "Compiling a regular expression" in steps


def test_one_stem_after_joined_words_is_one_lemma(tmp_path):
    lexicon = """Multichar_Symbols %<pr%> %<n%> %<px%>
    LEXICON Root
    Nouns ;
    ti%<pr%>%+:ti Nouns ;
    al%<pr%>%+%<px%>:al Nouns ;
    LEXICON Nouns
    kat%<n%>:kat # ;
    """
    found = diff(tmp_path, {"a.lexc": lexicon}, (":kat", ":katx"))
    assert [group.effect for group in found.groups] == ["kat: kat became katx"]
