"""What the Extract panel asks of a worker: reasons, drafted rules, new entries and annotation."""

from pathlib import Path

import pytest

import lexide
from lexide.engine.base.diagnostics import GrammarError
from lexide.engine.base.edits import apply_edits
from lexide.engine.base.progress import no_progress
from lexide.engine.formats.extract import runs
from lexide.engine.formats.extract.annotation import annotate_corpus
from lexide.engine.formats.extract.capitals import Capitals
from lexide.engine.formats.extract.model import ExtractInputs
from lexide.engine.formats.extract.tokenizer import to_valid_name
from lexide.engine.model.cases import Mode
from lexide.engine.project.workspace import Workspace
from lexide.engine.services.authoring.entry_proposals import EntryRequest, propose_entries, proposed_entry_edits
from lexide.engine.services.authoring.inflection_classes import inflection_classes
from lexide.engine.services.authoring.model import ProjectBuffers
from lexide.engine.services.text.readings import word_reader_of
from lexide.views.extract.jobs import annotate, draft_rules, mark_known_rows, stage_input_edits
from tests.engine.formats.extract.running import inputs_of, run_rules

EXAMPLES = Path(lexide.__file__).parent / "resources" / "examples"


def grammar_of(name, buffers=None):
    return Workspace().compile(EXAMPLES / name, buffers).grammar


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ('= x { x+"s" & x+"ed" }', 'x+"ed" fails: “hoped” is not in the corpus'),
        ('= x { x+"s" & ~(x+"ed" | x) }', "~ x fails: “hop” occurs 2 times"),
        ('= x { x+"z" | x+"s" & x+"y" }', 'x+"y" fails: “hopy” is not in the corpus'),
        ('[x:upper _] = x { x+"s" }', "x = “hop” does not match x:upper _"),
        ('= x { x+"ing" }', "“hops” fits no pattern that can start a match"),
    ],
)
def test_the_atom_that_failed(rule, expected):
    found = runs.explain_word(runs.ExtractState(), inputs_of(f"rule r {rule} ;", "hop hop hops"), "hops", no_progress)
    assert (found.summary, found.attempts[0].detail) == ("“hops” gives nothing", expected)


def test_a_failed_constraint_is_shown_where_it_came_nearest():
    inputs = inputs_of('rule r = x { x [(-1,"to",_) & (1,_,n)] } ;', '{("go",)} {("to",) ("go",) ("up",p|a)}')
    [atom] = runs.explain_word(runs.ExtractState(), inputs, "go", no_progress).attempts[0].parts
    assert [(part.holds, part.is_at_fault, part.detail) for part in atom.parts] == [
        (True, False, "the token there is “to”"),
        (False, True, "the token there is “up”, with p | a"),
    ]


@pytest.mark.parametrize(
    ("text", "column"), [("An owl. owls\n(Owl) hoots", 2), ('{("An",)("owl",)}\n{("Owl",)("hoots",)}', 4)]
)
def test_an_occurrence_is_found_again_in_its_file(text, column):
    inputs, state = inputs_of("", text, capitals=Capitals.LOWER), runs.ExtractState()
    first, second = runs.explain_word(state, inputs, "Owl", no_progress).occurrences
    span = runs.locate(state, inputs, second.token_index, no_progress)
    assert (first.before, span.line, span.column) == ("an", 2, column)


@pytest.mark.parametrize(
    ("example", "text", "lemma", "unseen"),
    [
        ("swedish-harvest", "ros rosor kaka kakorna", "kaka", "kakan"),
        ("spanish-verbs", "pintar pintaba pinto", "pintar", "pintamos"),
        ("finnish-nouns", "kissa kissassa kissalle kissan", "kissa", "kissalla"),
        ("latin-nouns", "rosa rosam rosārum rosīs", "rosa", "rosās"),
        ("turkish", "kalem kalemler kalemde kalemi", "kalem", "kalemlerden"),
    ],
)
def test_from_a_drafted_rule_to_a_word_that_is_analysed(example, text, lemma, unseen):
    grammar = grammar_of(example)
    key = next(each.key for each in inflection_classes(grammar) if "third" not in each.key.continuation)
    found = run_rules(draft_rules(grammar, no_progress, key, ""), text)
    candidate = found.candidate(found.lemmas.index(lemma))
    request = EntryRequest(lemma, found.rule_names[candidate.rule], tuple(candidate.words))
    edits = proposed_entry_edits(grammar, no_progress, [request], to_valid_name, ProjectBuffers(EXAMPLES, {})).by_file()
    after = grammar_of(example, {path: apply_edits(path.read_text("utf-8"), each) for path, each in edits.items()})
    rows = [candidate.evidence, unseen.capitalize()]
    assert mark_known_rows(grammar, no_progress, rows, Capitals.KEEP) == b"\0\0"
    assert mark_known_rows(after, no_progress, rows, Capitals.KEEP) == b"\1\1"
    assert after.lookup(Mode.ANALYZE, unseen)


def test_the_evidence_chooses_the_class_and_the_stem():
    requests = [
        EntryRequest("katt", "noun", ("katten", "katter")),
        EntryRequest("bil", "Decl2", ("bilor",)),
        EntryRequest("bo", "Decl1", ()),
    ]
    found = propose_entries(grammar_of("swedish-harvest"), no_progress, [*requests, requests[0]], to_valid_name)
    assert [(each.request.class_key.continuation, each.unexplained, each.is_writable) for each in found] == [
        ("Decl3", (), True),
        ("Decl2", ("bilor",), False),
        ("Decl1", (), False),
        ("Decl3", (), False),
    ]
    [found] = propose_entries(
        grammar_of("finnish-nouns"), no_progress, [EntryRequest("matto", "n", ("maton",))], to_valid_name
    )
    assert "".join(found.new_entry.entry.lower) == "mat{t}o"


def test_a_glossed_grammar_annotates_with_sublexicons_and_glosses():
    lines = annotate_corpus(word_reader_of(grammar_of("turkish")), no_progress, inputs_of("", "Evlerde"))
    assert list(lines) == ['{("Evlerde",NOUN PL LOC)}\n']


def test_annotating_never_overwrites_the_corpus_or_leaves_half_a_file(tmp_path):
    (tmp_path / "text").write_bytes(b"\xff")
    for target in ("text", "new"):
        with pytest.raises(GrammarError):
            annotate(grammar_of("turkish"), no_progress, ExtractInputs(corpus=(tmp_path / "text",)), tmp_path / target)
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"text": b"\xff"}


def test_choices_are_kept_in_the_project_file_with_its_comments(tmp_path):
    text = '[[stage]]\ntool = "extract"  # ours\nrules = ["*.rules"]\n'
    (tmp_path / "a.rules").touch()
    inputs, file = (
        ExtractInputs((tmp_path / "a.rules",), (tmp_path / "t",), Capitals.DROP),
        tmp_path / "lexide.toml",
    )
    assert (
        apply_edits(text, stage_input_edits(file, {file: text}, inputs)) == text + 'corpus = ["t"]\ncapitals = "drop"\n'
    )
