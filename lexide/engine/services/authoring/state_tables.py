"""The service behind the grid editor for state tables, and the command that compiles rules into tables."""

from pathlib import Path

from lexide.engine.base.edits import EditSet, apply_edits, edits_between
from lexide.engine.frontend.editing.state_table_editor import StateGrid, StateTableEditor, TableChange
from lexide.engine.project.front_ends import front_ends
from lexide.engine.project.project_file import load_project
from lexide.engine.services.authoring.trial_compiler import TrialCompiler
from lexide.engine.services.graphs.diagram import Diagram, DiagramOptions, DiagramSubject
from lexide.engine.services.graphs.highlight import SubjectKind
from lexide.engine.services.graphs.neighbourhood import HighlightedElements, neighbourhood_diagram
from lexide.engine.services.graphs.rule_graph import RuleGraphSource


def table_number_at(compiler: TrialCompiler, path: Path, line: int) -> int:
    """Returns the number of the table that has this line, or else of the first that forbids something."""
    return _editor(compiler, path).number_at(line)


def state_grid(compiler: TrialCompiler, path: Path, number: int) -> tuple[StateGrid, Diagram]:
    """Returns a table, and the same automaton as a diagram."""
    editor = _editor(compiler, path)
    grid = editor.grid(number)
    subject = DiagramSubject(SubjectKind.RULE, grid.names[grid.number])
    source = RuleGraphSource(editor.stage, [editor.stage.rules[grid.number]])
    return grid, neighbourhood_diagram(subject, source, DiagramOptions(), HighlightedElements())


def change_table(compiler: TrialCompiler, path: Path, number: int, *changes: TableChange) -> EditSet:
    """Makes the changes in turn, as one edit. Raises `GrammarError` rather than write a table with an error."""
    original = _editor(compiler, path)
    edits, text = original.change(number, changes[0]), original.text
    if len(changes) == 1:
        return edits
    for change in changes[1:]:
        text = apply_edits(text, edits.edits)
        edits = _editor_class()(path, text).change(number, change)
    return EditSet("Change the table", edits_between(path, original.text, apply_edits(text, edits.edits)))


def compile_kgen_edits(compiler: TrialCompiler, path: Path, target: Path) -> EditSet:
    """Returns edits that give `target` the tables for the rules in `path`. Raises `GrammarError` with all faults."""
    tables = _editor_class().compile_rules(path, _text(compiler, path))
    before = _text(compiler, target) if target.exists() or target in compiler.texts.buffers else ""
    return EditSet(f"Compile {path.name}", edits_between(target, before, tables))


def _editor_class() -> type[StateTableEditor]:
    return next(filter(None, (front_end.state_table_editor() for front_end in front_ends())))


def _editor(compiler: TrialCompiler, path: Path) -> StateTableEditor:
    return compiler.memo.get(("tables", path), lambda: _editor_class()(path, _text(compiler, path)))


def _text(compiler: TrialCompiler, path: Path) -> str:
    def read() -> str:
        project = load_project(compiler.texts.project, compiler.texts.buffers)
        return project.sources(compiler.texts.buffers).read(path)

    return compiler.memo.get(("text", path), read)
