import os
import threading
import time

import pytest

from lexide.engine.base.diagnostics import GrammarError, Span
from lexide.engine.base.progress import Cancelled, no_progress
from lexide.engine.base.time_limit import CallAbortedError, call_with_time_limit
from lexide.engine.model.cases import Mode
from lexide.engine.model.rules import Arrow
from lexide.engine.model.stages import Definition
from lexide.engine.project.workspace import Workspace
from lexide.engine.services.graphs import catalog
from lexide.engine.services.graphs.diagram import DefaultArcs, DiagramOptions, DiagramSubject, Emphasis, TracedWord
from lexide.engine.services.graphs.highlight import GraphHighlight, SubjectKind
from lexide.engine.services.graphs.service import build_diagram
from lexide.engine.services.trace.rule_switches import DisabledRules, RuleSwitch
from tests.engine.services.graphs.diagrams import KIMMO, LEXC, TWOLC, arcs, chain, draw, lit, project
from tests.engine.services.trace import grammars
from tests.support import grammar_of, write_files


@pytest.fixture
def kimmo(tmp_path):
    return grammar_of(tmp_path, KIMMO)


@pytest.fixture
def nouns(tmp_path):
    return grammar_of(tmp_path, project(lexc=LEXC, twolc=TWOLC))


def network(folder, expression, **options):
    return draw(grammar_of(folder, project(xfst=f"define X {expression} ;\nregex X ;")), "X", **options)


def test_the_catalog_has_every_stage_half_and_sublexicon(nouns):
    assert [f"{subject.kind} {subject.title}" for subject in catalog.catalog_items(nouns)] == [
        *("lexicon a.lexc", "step a.lexc", "rule voicing", "rule voicing =>", "rule voicing <="),
        *("step a.twolc", "sublexicon Root", "sublexicon Noun"),
    ]
    assert build_diagram(nouns, no_progress, DiagramSubject(SubjectKind.RULE, "gone"), DiagramOptions()) is None


def test_a_name_that_is_defined_twice_is_listed_twice(tmp_path):
    grammar = grammar_of(tmp_path, project(xfst="define V a ;\ndefine V b ;\nregex V c ;"))
    assert (arcs(draw(grammar, "V")), arcs(draw(grammar, "V (2)"))) == ({"0 -a-> 1"}, {"0 -b-> 1"})


def test_a_table_is_an_automaton_whose_parts_know_their_rows_and_cells(kimmo):
    diagram = draw(kimmo, "b after a")
    assert arcs(diagram) == {"1 -a:a-> 2", "1 -@:@-> 1", "2 -a:a-> 2", "2 -a:b, @:@-> 1"}
    assert [(node.start, node.caption, node.span.line) for node in diagram.nodes] == [
        (True, "✕ a:b", 12),
        (False, "", 13),
    ]
    back = next(edge for edge in diagram.edges if len(edge.lines[0]) > 3)
    assert (back.span.line, back.span.column) == (13, 6)
    assert "@:@  =  b  c  sh  +:0" in back.tooltip


def test_default_arcs_are_dimmed_or_hidden_but_never_the_words_own(kimmo):
    def dimmed(**options):
        return [edge.key[:2] for edge in draw(kimmo, "b after a", **options).edges if edge.is_default]

    assert dimmed(default_arcs=DefaultArcs.DIM) == [("0.2", "0.2")]
    assert dimmed(default_arcs=DefaultArcs.SHOW) == []
    hidden = draw(kimmo, "b after a", default_arcs=DefaultArcs.HIDE)
    assert "2 -a:a-> 2" not in arcs(hidden)
    assert "Other pairs go where they do from state 1." in hidden.notes
    assert "2 -a:a-> 2" in arcs(draw(kimmo, "b after a", default_arcs=DefaultArcs.HIDE, word=TracedWord("aa")))


def test_a_rule_lights_the_path_of_the_chosen_result(kimmo):
    def path(form):
        return arcs(draw(kimmo, "b after a", word=TracedWord("aa", Mode.GENERATE, form)), Emphasis.PATH)

    assert path("aa") - path("ab") == {"2 -a:a-> 2"}


def test_a_blocked_form_stops_in_red_in_the_half_that_blocks_it(nouns):
    word = TracedWord("fox+Pl", Mode.GENERATE, "foxs")
    assert lit(draw(nouns, "voicing <=", word=word)) == {"1": Emphasis.PATH, "2": Emphasis.BLOCKED}
    assert Emphasis.BLOCKED not in lit(draw(nouns, "voicing =>", word=word)).values()
    assert [node.heading for node in draw(nouns, "voicing").nodes if node.start] == ["=>", "<="]


def test_a_highlight_lights_a_state_and_its_arc(kimmo):
    def selected(state, column):
        highlight = GraphHighlight(SubjectKind.RULE, "b after a", state=state, column=column)
        diagram = draw(kimmo, catalog.subject_for_highlight(kimmo, highlight).title, highlight=highlight)
        return lit(diagram), arcs(diagram, Emphasis.SELECTED)

    assert selected(1, 0) == ({"1": Emphasis.SELECTED}, {"1 -a:a-> 2"})
    assert selected(1, 1) == ({"1": Emphasis.BLOCKED}, set())
    assert selected(9, 9) == ({}, set())


def test_a_highlight_finds_its_automaton_among_those_of_a_rule_with_variables(tmp_path):
    rules = 'Alphabet a b c a:c b:c ;\nRules\n"r"\nV:c => c _ ; where V in (a b) ;\n'
    grammar = grammar_of(tmp_path, project(twolc=rules))
    for number in (0, 1):
        highlight = GraphHighlight(SubjectKind.RULE, "r", half=Arrow.RESTRICTION, state=2, rule_index=number)
        assert draw(grammar, "r", highlight=highlight).focus == f"{number}.2"
        assert {node.key for node in draw(grammar, "r", highlight=highlight, node_limit=3).nodes} == {
            f"{number}.1",
            f"{number}.2",
        }
    assert draw(grammar, "r", node_limit=3).notes[0] == "1 of 2 automata; each can be chosen by itself."
    assert [node.caption for node in draw(grammar, "r b:c =>").nodes] == ["✕ b:c", ""]


def test_all_rules_together_are_explored_from_the_start(nouns):
    diagram = draw(nouns, "a.twolc", word=TracedWord("foxz"))
    assert len(diagram.nodes) == 2
    assert "1 -x-> 2" in arcs(diagram, Emphasis.PATH)


def test_the_sublexicons_show_counts_samples_and_the_entries_taken(nouns):
    diagram = draw(nouns, "a.lexc")
    assert [node.lines for node in diagram.nodes] == [("Root", "3 entries"), ("Noun", "2 entries"), ("#",)]
    assert arcs(diagram) == {"Root -cat, fox-> Noun", "Root -the-> #", "Noun -+Sg:0, +Pl:s/1.5-> #"}
    path = arcs(draw(nouns, "a.lexc", word=TracedWord("foxz")), Emphasis.PATH)
    assert path == {"Root -fox-> Noun", "Noun -+Pl:s/1.5-> #"}


def test_an_alternation_is_a_node_of_its_own(kimmo):
    diagram = draw(kimmo, "a.lex", word=TracedWord("aa"))
    assert arcs(diagram, Emphasis.PATH) == {"INITIAL --> Any", "Any --> N", "N -aa-> #"}
    assert arcs(diagram, Emphasis.OFF) == {"Any --> V", "V -c-> Any"}


def test_a_sublexicon_has_an_arc_for_each_entry_and_what_leads_to_it(nouns):
    diagram = draw(nouns, "Noun", word=TracedWord("cats"))
    assert arcs(diagram) == {"Root -cat-> Noun", "Noun -+Sg:0-> #", "Noun -+Pl:s/1.5-> #"}
    assert [edge.span.line for edge in diagram.edges if edge.source == "Noun" and edge.emphasis is Emphasis.PATH] == [8]
    assert lit(draw(nouns, "Noun", word=TracedWord("the"))) == {}


def test_a_large_graph_opens_in_part_and_grows_by_clicks(tmp_path):
    grammar = grammar_of(tmp_path, project(lexc=chain(40)))

    def shown(**options):
        return [(node.key, node.hidden_arcs) for node in draw(grammar, "a.lexc", **options).nodes]

    assert shown(node_limit=2) == shown(depth=1) == [("Root", 0), ("L1", 1)]
    assert shown(node_limit=2, expanded=("L1", "gone")) == [("Root", 0), ("L1", 0), ("L2", 1)]
    assert shown(node_limit=2, centre="L7") == [("L7", 0), ("L8", 1)]
    assert len(shown(node_limit=2, word=TracedWord("a" * 40))) == 41
    assert draw(grammar, "a.lexc", node_limit=2).notes == ("2 of 40 sublexicons.",)


@pytest.mark.parametrize(
    ("expression", "label"),
    [
        ("a|b|c|d|e|x", "a–e, x"),
        ("a:b|%0|c:0", "a:b, c:0, %0"),
        ("\\[a|b]", "other but a, b"),
        ("? | a", "any"),
        ('"<n>"', "<n>"),
        ("\u0301", "◌\u0301"),
        ("א:ב", "\u200eא\u200e:\u200eב\u200e"),
        ("|".join(f'"+Tag{at}"' for at in range(10, 40)), "+Tag10, +Tag11 | +Tag12, +Tag13 …+26"),
    ],
)
def test_parallel_arcs_merge(tmp_path, expression, label):
    assert arcs(network(tmp_path, expression)) == {f"0 -{label}-> 1"}


def test_a_state_that_must_go_on_does_not_pass_for_one_that_falls_back(tmp_path):
    diagram = network(tmp_path, "a -> b || _ c", default_arcs=DefaultArcs.HIDE)
    assert [(node.final, node.caption) for node in diagram.nodes if node.caption] == [(False, "✕ other")]


def test_each_step_lights_the_form_that_reaches_it(tmp_path):
    script = "define One a -> b ;\ndefine Two b -> c || _ .#. ;\ndefine Vowel a|e ;\nregex One .o. Two ;"
    grammar, word = grammar_of(tmp_path, project(xfst=script)), TracedWord("a", Mode.GENERATE)
    assert arcs(draw(grammar, "Two", word=word), Emphasis.PATH) == {
        f"0 -b:c-> {max(lit(draw(grammar, 'Two', word=word)))}"
    }
    assert arcs(draw(grammar, "Vowel", word=word), Emphasis.PATH) == {"0 -a, e-> 1"}
    assert lit(draw(grammar, "Vowel", word=TracedWord("x", Mode.GENERATE))) == {}


def test_the_path_through_a_lexicon_network_obeys_its_flags(tmp_path):
    lexc = "Multichar_Symbols @R.F.x@\nLEXICON Root\n@R.F.x@a # ;\nLong ;\nLEXICON Long\nLonger ;\n"
    grammar = grammar_of(tmp_path, project(lexc=lexc + "LEXICON Longer\na # ;\n"))
    path = " ".join(arcs(draw(grammar, "a.lexc", SubjectKind.STEP, word=TracedWord("a")), Emphasis.PATH))
    assert "-a->" in path
    assert "@R" not in path


@pytest.mark.parametrize(
    ("file", "line", "title"),
    [
        ("a.rul", 2, None),
        ("a.rul", 12, "b after a"),
        ("entries.lex", 11, "V"),
        ("entries.lex", 16, "N"),
        ("a.lex", 1, "a.lex"),
    ],
)
def test_the_subject_under_the_cursor(kimmo, tmp_path, file, line, title):
    subject = catalog.subject_at(kimmo, Span(tmp_path / file, line))
    assert (subject and subject.title) == title


def test_a_definition_that_never_ends_is_refused(nouns, tmp_path):
    nouns.definitions = [Definition("Slow", Span(tmp_path), lambda: time.sleep(600))]
    with pytest.raises(GrammarError, match=r"`Slow` cannot be drawn: computing it took over 0\.1 seconds"):
        build_diagram(nouns, no_progress, DiagramSubject(SubjectKind.DEFINITION, "Slow"), DiagramOptions(), 0.1)


def test_a_call_in_another_process_can_die_raise_or_be_cancelled():
    def cancel(status):
        raise Cancelled

    with pytest.raises(CallAbortedError, match="stopped"):
        call_with_time_limit(600, lambda: os._exit(1), no_progress, "")
    with pytest.raises(ZeroDivisionError):
        call_with_time_limit(600, lambda: 1 / 0, no_progress, "")
    with pytest.raises(Cancelled):
        call_with_time_limit(600, lambda: time.sleep(600), cancel, "")


def test_a_table_is_drawn_without_the_pairs_of_one_that_is_off(tmp_path):
    grammar, word = grammar_of(tmp_path, grammars.KIMMO), TracedWord("fox+s", Mode.GENERATE)
    off = DisabledRules(frozenset([RuleSwitch("Epenthesis")]))
    assert draw(grammar, "Defaults", word=word, off=off).notes[0] == "Lit: fox+s → foxs."
    gone = draw(grammar, "Epenthesis", word=word, off=off)
    assert (gone.notes[0], len(gone.nodes), lit(gone)) == ("This is switched off.", 4, {})


def test_the_step_at_which_a_word_fails_says_so(tmp_path):
    grammar = grammar_of(tmp_path, grammars.RULES_ALONE)
    word = TracedWord("aNa", Mode.GENERATE, "ama")
    assert draw(grammar, "Nasal", word=word).notes[0] == "Fails here. Lit: aNa → aNa."


def test_a_definition_is_computed_in_another_process_with_all_that_it_refers_to(tmp_path):
    files = {
        "lexide.toml": '[[stage]]\ntool = "xfst"\nfiles = ["a.xfst"]\n',
        "a.xfst": 'define C b ;\nregex a:"^[" 0:C 0:%^ 0:2 0:"^]" ;\ncompile-replace lower\ndefine Twice ;\nregex a ;',
    }
    lock = threading.Lock()  # the window's progress callback cannot be copied either
    grammar = Workspace().compile(write_files(tmp_path, files), progress=lambda status: lock.locked()).grammar
    twice = next(each for each in grammar.definitions if each.name == "Twice")
    network = call_with_time_limit(600, twice.network, no_progress, "")
    assert [network.symbols[label] for label in network.lower if label] == ["b", "b"]
