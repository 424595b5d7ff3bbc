"""Reviewing the guessed forms of a learnt project. The window imports this module, so it loads nothing heavy."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from lexide.engine.base.edits import EditSet, edits_between
from lexide.engine.base.progress import Progress, Status
from lexide.engine.model.answers import Result
from lexide.engine.model.cases import Mode, NewTest
from lexide.engine.runtime.grammar import Grammar
from lexide.engine.services.learning.learnt import GUESSES_FILE, TESTS_FILE, FilledCell, LearntGrammar, read_guesses
from lexide.engine.services.learning.model import Cell
from lexide.engine.services.learning.table_import import write_tests
from lexide.engine.services.paradigms.lemma_index import lemma_index_of
from lexide.engine.services.paradigms.service import listed_tags
from lexide.engine.services.testing.case_editing import EditorState
from lexide.engine.services.testing.suite_drafts import SuiteDrafts

Decisions = Mapping[Cell, Sequence[str]]
"""The forms that the user has given for each cell. No forms means that the word has none there."""


def learn(cells: Sequence[Cell], meanings: Mapping[str, str], progress: Progress) -> LearntGrammar:
    from lexide.engine.services.learning.service import learn_grammar

    return learn_grammar(cells, progress, meanings)


def open_guesses(grammar: Grammar, editor: EditorState, progress: Progress) -> list[FilledCell]:
    """The guesses that have not become tests, with the forms that the grammar gives them now."""
    project, tested = editor.load_project(), _tested_cells(grammar)
    guesses = read_guesses(SuiteDrafts(project, editor.buffers).text(project.folder / GUESSES_FILE))
    found = []
    for done, guess in enumerate(guesses):
        progress(Status("Looking up the guesses", done, len(guesses)))
        if guess.cell.analysis not in tested:
            forms = grammar.lookup(Mode.GENERATE, guess.cell.analysis).forms
            form = guess.form if guess.form in forms else min(forms, default="")
            others = dict.fromkeys(each for each in (*forms, guess.form, *guess.alternatives) if each not in ("", form))
            found.append(FilledCell(guess.cell, form, guess.confidence if form == guess.form else 0, tuple(others)))
    return sorted(found, key=lambda guess: guess.confidence)


def decisions_as_tests(grammar: Grammar, editor: EditorState, decisions: Decisions, progress: Progress) -> EditSet:
    progress(Status("Writing the tests"))
    tests = [NewTest(Mode.GENERATE, cell.analysis, tuple(map(Result, forms))) for cell, forms in decisions.items()]
    return write_tests(grammar, editor, tests)


def learn_again(grammar: Grammar, editor: EditorState, decisions: Decisions, progress: Progress) -> EditSet:
    """Learns from all the tests and the decisions, and replaces the lexicon, the rules and the guesses."""
    known = _tested_cells(grammar)
    known |= {cell.analysis: replace(cell, forms=tuple(own), defective=not own) for cell, own in decisions.items()}
    empty = [guess.cell for guess in open_guesses(grammar, editor, progress) if guess.cell.analysis not in known]
    cells, stems = [*known.values(), *empty], list(lemma_index_of(grammar).stems())
    learnt = learn(cells, {stem.name: stem.gloss for stem in stems if stem.gloss}, progress)
    project = editor.load_project()
    drafts = SuiteDrafts(project, editor.buffers)
    paths = {project.folder / file: text for file, text in learnt.files.items() if file != TESTS_FILE}
    edits = [
        edit
        for path, text in paths.items()
        if path != project.file
        for edit in edits_between(path, drafts.text(path), text)
    ]
    lost = sorted({stem.name for stem in stems} - {cell.lemma for cell in cells})
    title = "Learn the grammar again" + (f", without {listed_tags(lost)}, for which there is no test" if lost else "")
    return EditSet(title, (*edits, *decisions_as_tests(grammar, editor, decisions, progress).edits))


def _tested_cells(grammar: Grammar) -> dict[str, Cell]:
    """By analysis, the cells whose forms a test gives."""
    found = {}
    for case in (case for suite in grammar.suites for case in suite.cases if case.mode is Mode.GENERATE):
        lemma, *tags = case.text.split("+")
        if lemma and tags and not case.stage and (case.expected or case.exact):
            forms = tuple(each.form for each in case.expected)
            found[case.text] = Cell(lemma, tuple(tags), forms, defective=not forms)
    return found
