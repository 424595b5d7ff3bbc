"""Learns a project from the cells of paradigm tables, and tries it before anything is written."""

import tempfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from lexide.engine.base.diagnostics import GrammarError, Span, counted, error, errors_in, quote
from lexide.engine.base.progress import Progress, Status, no_progress
from lexide.engine.model.cases import Mode
from lexide.engine.project.templates import write_files
from lexide.engine.services.authoring.model import ProjectBuffers
from lexide.engine.services.authoring.trial_compiler import TrialCompiler
from lexide.engine.services.learning import project_files
from lexide.engine.services.learning.cell_filling import fill_cells
from lexide.engine.services.learning.induction import analyse
from lexide.engine.services.learning.learnt import GUESSES_FILE, TESTS_FILE, FilledCell, LearntGrammar, guesses_text
from lexide.engine.services.learning.letters import Alphabet
from lexide.engine.services.learning.model import Cell, Guess
from lexide.engine.services.learning.project_files import LEXICON_FILE, RULES_FILE, SETTINGS_FILE, ProjectWriter
from lexide.engine.services.learning.spelling_rules.final_letters import final_letter_rule
from lexide.engine.services.learning.spelling_rules.rule import Rule, run_rules
from lexide.engine.services.learning.word_templates.builder import RemarkedTemplate, Spelling
from lexide.engine.services.learning.word_templates.choice import template_for
from lexide.engine.services.learning.words import merged_cells, words_by_part_of_speech


def learn_grammar(
    cells: Sequence[Cell], progress: Progress = no_progress, meanings: Mapping[str, str] | None = None
) -> LearntGrammar:
    """Writes nothing. `meanings` become the comments of the stems. Raises `GrammarError`."""
    cells = merged_cells(cells)
    if not any(cell.forms for cell in cells):
        raise _refusal("The tables have no forms to learn from. Fill in the forms of at least one word.")
    guesses = fill_cells(cells, progress) if any(cell.is_empty for cell in cells) else []
    learner = _Learner(cells, guesses, meanings or {}, progress)
    try:
        return learner.learnt(with_rules=True)
    except GrammarError:  # A plainer grammar is better than none.
        return learner.learnt(with_rules=False)


def write_project(learnt: LearntGrammar, folder: Path, name: str = "") -> None:
    """Writes all the files or none, and never over another. Raises `GrammarError`."""
    write_files(learnt.files, folder, name)


class _Learner:
    def __init__(
        self, cells: Sequence[Cell], guesses: Sequence[Guess], meanings: Mapping[str, str], progress: Progress
    ) -> None:
        self._cells, self._guesses, self._meanings, self._progress = cells, guesses, meanings, progress
        given = [form for cell in cells for form in cell.forms]
        self._alphabet = Alphabet([*given, *dict.fromkeys(cell.lemma for cell in cells)])
        self._final_letters = list(filter(None, [final_letter_rule(given)]))
        usual = {ord(final): letter for rule in self._final_letters for letter, final in rule.changes}
        self._words = words_by_part_of_speech(cells, guesses, lambda form: self._alphabet.learnt(form).translate(usual))
        self._writer = ProjectWriter(self._alphabet)

    def learnt(self, *, with_rules: bool) -> LearntGrammar:
        analysis = analyse(self._alphabet, self._words, self._progress, with_rules=with_rules)
        alphabet, final_letters = self._alphabet, self._final_letters
        spelling = Spelling(alphabet, lambda form: alphabet.spelt(run_rules(final_letters, analysis.plain(form))))
        size_of, templates = self._writer.size_of if with_rules else None, []
        for each in analysis.inflections:
            self._progress(Status(f"Writing the template {each.name}"))
            templates.append(template_for(each, analysis, spelling, self._meanings, size_of))
        lexicon = self._writer.lexicon(templates)
        rules = analysis.all_rules(alphabet.symbols_in(lexicon))
        files = {
            SETTINGS_FILE: self._writer.settings(),
            LEXICON_FILE: lexicon,
            RULES_FILE: self._writer.rules(rules, self._final_letters),
        }
        filled = sorted(self._tried(files), key=lambda each: each.confidence)
        files[TESTS_FILE] = project_files.tests_text(self._cells)
        files[GUESSES_FILE] = guesses_text(filled)
        return LearntGrammar(files, tuple(filled), tuple(_summary(templates, [*rules, *self._final_letters])))

    def _tried(self, files: Mapping[Path, str]) -> Iterator[FilledCell]:
        """Compiles the files and generates every cell. Raises `GrammarError` unless each has the forms that it must."""
        self._progress(Status("Compiling the grammar"))
        with tempfile.TemporaryDirectory(prefix="lexide-learn-") as scratch:
            write_files(files, Path(scratch))
            compilation = TrialCompiler(ProjectBuffers(Path(scratch), {})).compilation
        if (grammar := compilation.grammar) is None:
            raise _refusal(
                f"The grammar that was learnt does not compile. {errors_in(compilation.report.diagnostics)[0].message}"
            )
        candidates = {guess.cell: dict(guess.candidates) for guess in self._guesses}
        for done, cell in enumerate(self._cells):
            self._progress(Status("Trying every form", done, len(self._cells)))
            forms = set(grammar.lookup(Mode.GENERATE, cell.analysis).forms)
            if len(forms) > 1 if cell.is_empty else forms != set(cell.forms):
                got = " and ".join(map(quote, sorted(forms))) or "nothing"
                raise _refusal(f"No grammar was found that suits {quote(cell.analysis)}: the best one gives {got}.")
            if cell.is_empty:
                form, chances = min(forms, default=""), candidates.get(cell, {})
                yield FilledCell(cell, form, chances.get(form, 0.0), tuple(each for each in chances if each != form))


def _summary(templates: Sequence[RemarkedTemplate], rules: Sequence[Rule]) -> Iterator[str]:
    for template, _, word_count, class_count in templates:
        words = counted(word_count, "word")
        classes = f"{class_count} class{'es' * (class_count != 1)}"
        irregular = f", and {counted(len(template.irregular), 'irregular form')}" * bool(template.irregular)
        yield f"{template.name} ({' + '.join(slot.name for slot in template.row)}): {words} in {classes}{irregular}."
    if rules:
        yield f"Rules: {', '.join(dict.fromkeys(rule.name for rule in rules))}."


def _refusal(reason: str) -> GrammarError:
    return GrammarError(error("learning", Span(Path()), reason))
