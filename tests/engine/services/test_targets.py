"""The services on a project whose analyser and generator differ."""

import pytest

from lexide import api
from lexide.engine.base.diagnostics import GrammarError, Span
from lexide.engine.base.progress import no_progress
from lexide.engine.model.cases import Mode
from lexide.engine.project.project_file import load_project
from lexide.engine.project.workspace import Workspace
from lexide.engine.services.authoring.lexicon.entry_editor import EntryEditor
from lexide.engine.services.authoring.lexicon.entry_form import change_entry, delete_entries
from lexide.engine.services.authoring.lexicon.entry_table import EntryQuery, fetch_page
from lexide.engine.services.authoring.model import ProjectBuffers, RuleForm
from lexide.engine.services.authoring.rule_builder import draft_rule
from lexide.engine.services.authoring.rule_destinations import add_first_rules_file, rule_destinations
from lexide.engine.services.authoring.trial_compiler import TrialCompiler
from lexide.engine.services.explain.service import explain, explain_question
from lexide.engine.services.graphs.catalog import catalog_items, subject_named
from lexide.engine.services.graphs.diagram import DiagramOptions, Emphasis, TracedWord
from lexide.engine.services.graphs.service import build_diagram
from lexide.engine.services.lookup.word_lookup import look_up, segmentations_of
from lexide.engine.services.navigation.document_cache import DocumentCache, ProjectFileGroups
from lexide.engine.services.navigation.name_index import NameIndex
from lexide.engine.services.navigation.rename import rename
from lexide.engine.services.paradigms.model import Lemma, ParadigmRequest
from lexide.engine.services.paradigms.service import build_paradigm, lemma_of_word
from lexide.engine.services.text.readings import word_reader_of
from lexide.engine.services.trace.rule_switches import DisabledRules, disable_rules, switchable_rules
from lexide.engine.services.trace.tracer import TraceRequest
from tests.engine.services.two_targets import TWO_TARGETS
from tests.support import compile_files, grammar_of, write_files


@pytest.fixture
def grammar(tmp_path):
    return grammar_of(tmp_path, TWO_TARGETS)


def chosen(folder, target):
    return Workspace().compile_project(load_project(folder, target=target)).grammar


def forms(answer):
    return [each.shown for each in answer.results]


def test_each_direction_asks_its_own_target(grammar):
    analysed, generated = look_up(grammar, Mode.ANALYZE, "kats"), look_up(grammar, Mode.GENERATE, "cat+N+Pl")
    assert (forms(analysed), analysed.target) == (["cat+N+Pl"], "analyser.hfst")
    assert (forms(generated), generated.target) == (["cats"], "generator.hfst")
    assert look_up(grammar, Mode.GENERATE, "kats").opposite_mode is Mode.ANALYZE
    assert segmentations_of(grammar, Mode.ANALYZE, "kats", analysed.results[0].result)[0].morphemes[0].lower == "cat"
    assert word_reader_of(grammar).tag_sequences("kats") == {("N", "Pl")}


def test_a_chosen_target_answers_both_ways_and_points_to_the_other(grammar, tmp_path):
    answer = look_up(chosen(tmp_path, "generator"), Mode.ANALYZE, "kats")
    assert answer.notice == "No analysis. The target `analyser.hfst` has one."
    assert forms(look_up(chosen(tmp_path, "analyser"), Mode.GENERATE, "cat+N+Pl")) == ["cats", "kats"]


def test_a_paradigm_is_the_generators_and_its_lemma_the_analysers(grammar):
    assert lemma_of_word(grammar, Mode.ANALYZE, "kats", None, None).name == "cat"
    paradigm = build_paradigm(grammar, ParadigmRequest((Lemma("cat"), Lemma("kats"))))
    assert {word for cell in paradigm.cells() for word in cell.words} == {"cat", "cats"}
    assert (paradigm.target, paradigm.missing) == ("generator.hfst", ("`kats` is not a lemma. It is a form of `cat`.",))


def test_a_rule_that_is_switched_off_is_off_in_both_targets(grammar):
    switches = {each.switch.name: each.switch for each in switchable_rules(grammar.for_mode(Mode.ANALYZE))}
    running = disable_rules(grammar, DisabledRules(frozenset([switches["voicing"], switches["relax.regex"]])))
    assert forms(look_up(running, Mode.GENERATE, "cat+N+Pl")) == ["cads", "cats"]
    assert [bool(look_up(running, Mode.ANALYZE, word).results) for word in ("cads", "kats")] == [True, False]


def test_a_word_that_a_filter_removes(grammar):
    found = explain(grammar, "cat+N+Pl+Err", "cadz")
    first = found.reasons[0]
    assert (first.span.path.name, first.span.line) == ("errors.regex", 2)
    assert first.clause == "the filter `errors.regex` removes “cat+N+Pl+Err”, because it has `+Err`"
    assert (found.target, found.elsewhere) == ("generator.hfst", "The target `analyser.hfst` accepts it.")
    assert found.trace.parts[0].is_removed
    found = explain(grammar, "cat+N+Pl", "cadz")
    assert (found.reasons[0], found.elsewhere) == (first, "The target `analyser.hfst` reads “cadz” as “cat+N+Pl+Err”.")
    found = explain_question(grammar, no_progress, TraceRequest(Mode.ANALYZE, "cadz", target="generator.hfst"))
    assert found.reasons[0] == first
    assert found.elsewhere == "The target `analyser.hfst` reads it as “cat+N+Pl+Err”."


def test_a_word_that_only_the_other_target_has(grammar):
    assert explain(grammar, None, "kats").accepted
    assert explain(grammar, "cat+N+Pl", "kats").elsewhere.endswith("accepts it, by way of `relax.regex`.")
    first = explain(grammar, "ox+N+Sg", "oxx").reasons[0]
    assert (first.span.line, first.clause) == (3, "the entry `ox:oxx` of `Root` is left out of `generator.hfst`")


def test_a_step_of_the_analyser_can_be_drawn_with_a_words_path(grammar):
    subject = subject_named(list(catalog_items(grammar)), "relax.regex")
    diagram = build_diagram(grammar, no_progress, subject, DiagramOptions(word=TracedWord("kats")))
    assert any(edge.emphasis is Emphasis.PATH for edge in diagram.edges)


def test_the_explain_command(lexide, tmp_path):
    write_files(tmp_path, TWO_TARGETS)
    assert lexide("explain", ".", "cat+N+Pl", "kats").status == 1
    ran = lexide("explain", ".", "--target", "analyser", "cat+N+Pl", "kats")
    assert (ran.status, "Target analyser.hfst" in ran.out) == (0, True)
    assert "1 step changes nothing" in lexide("explain", ".", "cat+N+Pl", "cats").out
    assert "Step errors.regex (errors.regex:2): no change" in lexide("explain", ".", "cat+N+Pl", "-", "--all-steps").out


def test_the_lexicon_table_has_the_analysers_own_entries_and_edits_their_source(grammar, tmp_path):
    rows = fetch_page(grammar, EntryQuery(), 0).rows
    assert [row.fields.upper for row in rows[:2]] == ["ox", "cat"]
    editor = EntryEditor(grammar, ProjectBuffers(tmp_path, {}))
    (edit,) = change_entry(editor, rows[0], rows[0].fields._replace(lower="ocs")).edits
    assert (edit.path.name, edit.line, "ox:ocs" in edit.new) == ("n.lexc", 3, True)


@pytest.mark.parametrize("command", ["echo 'dog # ;' | cat $< - > $@", "./convert $< > $@"])
def test_no_form_edits_what_the_build_writes(tmp_path, command):
    makefile = f"n.hfst: all.lexc\n\thfst-lexc $< -o $@\nall.lexc: n.lexc\n\t{command}\n"
    files = {"n.lexc": "LEXICON Root\ncat # ;\n", "all.lexc": "LEXICON Root\ndog # ;\n", "Makefile": makefile}
    grammar = grammar_of(tmp_path, files)
    with pytest.raises(GrammarError, match="written by the build"):
        delete_entries(
            EntryEditor(grammar, ProjectBuffers(tmp_path, {})), fetch_page(grammar, EntryQuery("dog"), 0).rows
        )


@pytest.mark.parametrize("opening", [api.load, api.build])
def test_the_api_says_which_targets_answer(tmp_path, opening):
    both = opening(write_files(tmp_path, TWO_TARGETS))
    assert (both.analysis_target, both.generation_target) == both.targets == ("analyser.hfst", "generator.hfst")
    assert (both.analyze("kat").forms, both.generate("cat+N+Sg").forms) == (("cat+N+Sg",), ("cat",))
    strict = opening(tmp_path, target="generator")
    assert (strict.analysis_target, strict.analyze("kat").forms) == ("generator.hfst", ())


def test_a_rule_for_the_analyser_alone_is_previewed_in_it(tmp_path):
    makefile = TWO_TARGETS["Makefile"] + "relax.hfst: relax.twol\n\thfst-twolc $< -o $@\n"
    relax = 'Alphabet a c d o s t x z c:k ;\nRules\n"k"\nc:k => _ a ;\n'
    compiler = TrialCompiler(
        ProjectBuffers(write_files(tmp_path, {**TWO_TARGETS, "Makefile": makefile, "relax.twol": relax}), {})
    )
    assert [each.path.name for each in rule_destinations(compiler)] == ["n.twol", "relax.twol"]
    draft = draft_rule(compiler, RuleForm(tmp_path / "relax.twol", "x", "s", (("o", ""),), sample_word="ox+N+Sg"))
    assert (draft.effects[0].before, draft.effects[0].after) == (("oxx",), ("osx",))


def test_a_tag_that_another_repository_uses_is_not_renamed(tmp_path):
    makefile = TWO_TARGETS["Makefile"] + "errors.hfst: ../core/errors.regex\n\thfst-regexp2fst -S $< -o $@\n"
    write_files(tmp_path / "core", {"errors.regex": TWO_TARGETS["errors.regex"]})
    report = compile_files(tmp_path / "own", {**TWO_TARGETS, "Makefile": makefile}).report
    index, lexicon = NameIndex(DocumentCache({}), ProjectFileGroups.of(report)), tmp_path / "own/n.lexc"
    assert "errors.regex, which belongs to another repository" in rename(index, Span(lexicon, 1, 31), "+Bad").refusal
    assert rename(index, Span(lexicon, 1, 27), "+Plur").edits


def test_a_rename_reaches_the_projects_own_filters(tmp_path):
    index = NameIndex(DocumentCache({}), ProjectFileGroups.of(compile_files(tmp_path, TWO_TARGETS).report))
    edits = rename(index, Span(tmp_path / "n.lexc", 1, 31), "+Bad").edits.by_file()
    assert sorted(path.name for path in edits) == ["errors.regex", "n.lexc"]


@pytest.mark.parametrize(
    ("files", "advice"),
    [(TWO_TARGETS, "in Makefile"), ({"n.lexc": TWO_TARGETS["n.lexc"], "lexide.toml": 'name = "n"'}, "Set Up Project")],
)
def test_no_stage_of_rules_is_added_where_it_would_displace_the_grammar(tmp_path, files, advice):
    with pytest.raises(GrammarError, match=advice):
        add_first_rules_file(TrialCompiler(ProjectBuffers(write_files(tmp_path, files), {})))
