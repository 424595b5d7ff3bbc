"""The public API, which `lexide` exports and docs/api.md describes. Every other module is internal."""

from __future__ import annotations

import pickle
import threading
import warnings
from collections.abc import Iterable
from functools import partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from lexide.engine.base.diagnostics import Diagnostic, GrammarError, errors_in
from lexide.engine.base.progress import no_progress
from lexide.engine.base.read_access import allow_paths, allowed_paths, revoke_paths
from lexide.engine.base.sources import absolute
from lexide.engine.model.answers import Answer
from lexide.engine.model.cases import Mode
from lexide.engine.model.losses import Loss
from lexide.engine.project.build_cache import OpenProject
from lexide.engine.project.loading import compile_or_raise, open_project
from lexide.engine.project.project_file import load_project
from lexide.engine.project.settings import Project, folder_of
from lexide.version import VERSION

if TYPE_CHECKING:
    from lexide.engine.runtime.grammar import Grammar
    from lexide.engine.services.diff.results import ProjectDiff
    from lexide.engine.services.explain.model import WordExplanation
    from lexide.engine.services.learning.learnt import LearntGrammar
    from lexide.engine.services.repair.model import Repair
    from lexide.engine.services.testing.outcomes import SuiteOutcome
    from lexide.engine.services.text.glossing import GlossedText
    from lexide.engine.services.text.model import Coverage, Sentence, TextChoices

StrPath = str | PathLike[str]


class Morphology:
    """A grammar to look words up in, as `load` and `build` give it.

    It can be pickled, and then needs neither the project's files nor the cache. Threads may share it, and take turns.
    `targets` names the project's targets, of which `analysis_target` and `generation_target` give the answers.
    """

    def __init__(self, opened: OpenProject) -> None:
        self._lookups, self._lock = opened.lookups, threading.Lock()  # a lookup keeps its working state in the grammar
        self.targets, self.analysis_target, self.generation_target = opened.targets
        for notice in opened.notices:
            warnings.warn(str(notice), stacklevel=3)

    def analyze(self, word: str, *, show_flags: bool = False) -> Answer:
        """The analyses of a surface form."""
        return self._answer(Mode.ANALYZE, word, show_flags)

    def generate(self, form: str, *, show_flags: bool = False) -> Answer:
        """The surface forms of a lexical form. In PC-KIMMO this runs the rules without the lexicon."""
        return self._answer(Mode.GENERATE, form, show_flags)

    def synthesize(self, glosses: str) -> Answer:
        """The surface forms for PC-KIMMO glosses separated by spaces. In other formats, as `generate`."""
        return self._answer(Mode.SYNTHESIZE, glosses, False)

    def analyze_many(self, words: Iterable[str], *, show_flags: bool = False) -> list[Answer]:
        """The answer of `analyze` for each word, in order. A build is searched on several cores."""
        return self._answers(Mode.ANALYZE, words, show_flags)

    def generate_many(self, forms: Iterable[str], *, show_flags: bool = False) -> list[Answer]:
        """The answer of `generate` for each form, in order. A build is searched on several cores."""
        return self._answers(Mode.GENERATE, forms, show_flags)

    def _answers(self, mode: Mode, texts: Iterable[str], show_flags: bool) -> list[Answer]:
        if isinstance(texts, str):
            raise TypeError("give a list of strings, not one string")
        inputs = list(texts)  # before the lock is taken, since a generator may itself look words up
        with self._lock:
            return self._lookups[mode].answers(mode, inputs, show_flags)

    def _answer(self, mode: Mode, text: str, show_flags: bool) -> Answer:
        with self._lock:
            return self._lookups[mode].answer(mode, text, show_flags)

    def __getstate__(self) -> tuple[str, dict[str, object]]:
        return VERSION, {name: value for name, value in vars(self).items() if name != "_lock"}

    def __setstate__(self, state: tuple[str, dict[str, object]]) -> None:
        if not isinstance(state, tuple) or state[0] != VERSION:
            raise pickle.UnpicklingError("This grammar was pickled by another version of Lexide. Load it again.")
        vars(self).update(state[1], _lock=threading.Lock())


def load(project: StrPath, *, live: bool = False, target: str | None = None) -> Morphology:
    """Opens a folder, a lexide.toml or one source file. Raises `GrammarError` if it has errors.

    The build is used if it is current, unless `live` is set. The answers are the same either way.
    """
    opened = open_project(_settings(project, target), live, no_progress)
    return Morphology(opened)


def build(project: StrPath, *, target: str | None = None) -> Morphology:
    """Makes the full build, stores it in the cache and opens it. Raises `GrammarError` if that fails."""
    from lexide.engine.project.build import build_and_keep

    report, built = build_and_keep(_settings(project, target), None, no_progress)
    if built is None:
        raise GrammarError(*errors_in(report.diagnostics))
    return Morphology(built)


def check(project: StrPath, *, target: str | None = None) -> tuple[Diagnostic, ...]:
    """Every error and warning in a project and its test files."""
    from lexide.engine.project.workspace import Workspace
    from lexide.engine.services.checks.full_report import full_report

    return full_report(Workspace().compile_project(_settings(project, target))).diagnostics


def run_tests(
    project: StrPath, files: Iterable[StrPath] | None = None, *, target: str | None = None, lemmas: bool | None = None
) -> tuple[SuiteOutcome, ...]:
    """Runs the project's tests, or those in `files`. Raises `GrammarError` if the grammar has errors.

    `lemmas` says whether to check that every lemma generates. By default that is done if the build does it.
    """
    from lexide.engine.services.testing.runner import run_files

    paths = None if files is None else [absolute(Path(file)) for file in files]
    settings = _settings(project, target)
    compilation = compile_or_raise(settings, no_progress)
    assert compilation.grammar is not None
    for notice in compilation.report.notices:
        warnings.warn(str(notice), stacklevel=2)
    return run_files(compilation.grammar, settings, paths, no_progress, lemmas=lemmas)


def explain(
    project: StrPath, lexical: str | None, surface: str | None, *, quick: bool = False, target: str | None = None
) -> WordExplanation:
    """Why a pair is rejected, likeliest cause first, or what allows it. If `quick` is set, no repair is tried.

    Raises `GrammarError` if the grammar has errors.
    """
    from lexide.engine.services.causes.service import settled
    from lexide.engine.services.explain import service
    from lexide.engine.services.repair.service import trial_compiler_for

    if lexical is None and surface is None:
        raise ValueError("give at least one of the two forms")
    compilation = compile_or_raise(_settings(project, target), no_progress)
    assert compilation.grammar is not None
    for notice in compilation.report.notices:
        warnings.warn(str(notice), stacklevel=2)
    ask = partial(service.explain, compilation.grammar, lexical, surface, no_progress)
    return ask() if quick else settled(ask, trial_compiler_for(Path(project), target or ""))


def repair(
    project: StrPath,
    lexical: str | None,
    surface: str | None,
    *,
    unwanted: bool = False,
    limit: int = 3,
    target: str | None = None,
) -> tuple[Repair, ...]:
    """The best tried edits that give a pair, or remove an `unwanted` one. It changes no file.

    Raises `GrammarError` if the grammar has errors.
    """
    from lexide.engine.services.repair.goals import goal_of_pair
    from lexide.engine.services.repair.service import compiled_grammar, find_repairs, trial_compiler_for

    if (lexical is None and surface is None) or limit < 1:
        raise ValueError("give at least one of the two forms, and a limit of at least 1")
    compiler = trial_compiler_for(Path(project), target or "")
    grammar = compiled_grammar(compiler)
    for notice in compiler.compilation.report.notices:
        warnings.warn(str(notice), stacklevel=2)
    report = find_repairs(compiler, goal_of_pair(grammar, lexical, surface, is_wanted=not unwanted), limit=limit)
    if report.cut_short:
        warnings.warn("Time ran out before every likely repair was tried.", stacklevel=2)
    return report.repairs


def export(
    project: StrPath,
    file: StrPath,
    *,
    format: str | None = None,
    direction: str | None = None,
    upper: str = "lexical",
    flags: str = "auto",
    allow_loss: str | Iterable[str] = (),
    target: str | None = None,
) -> tuple[Diagnostic, ...]:
    """Writes the grammar as one network, as `lexide export` does, and gives the warnings.

    Raises `GrammarError` if the file would give other answers than Lexide, unless `allow_loss` names each such loss.
    """
    from lexide.engine.services.export import options
    from lexide.engine.services.export.service import export_loaded

    kind = options.EXPORT_FORMATS.get(format) if format else options.format_for_path(Path(file))
    if kind is None:
        raise ValueError(f"format must be one of {', '.join(options.EXPORT_FORMATS)}")
    request = options.ExportRequest(
        Path(file),
        kind,
        options.ExportDirection(direction) if direction else None,
        options.UpperSide(upper),
        options.FlagHandling(flags),
        target or "",
        frozenset(map(Loss, [allow_loss] if isinstance(allow_loss, str) else allow_loss)),
    )
    return export_loaded(_settings(project, target), request, None, no_progress).warnings


def diff(
    project: StrPath,
    against: StrPath = "HEAD",
    *,
    target: str | None = None,
    all_targets: bool = False,
    limit: int | None = None,
    seconds: float = 120,
) -> ProjectDiff:
    """The pairs lost and gained since a git revision, or beside another copy of the project.

    Raises `GrammarError` if either has errors, or if there is no such baseline.
    """
    from lexide.engine.services.diff.project_diff import diff_project

    name = against if isinstance(against, str) else str(absolute(Path(against)))
    location, settings = absolute(Path(project)), _settings(project, target)
    return diff_project(location, settings, name, every_target=all_targets, seconds=seconds, limit=limit)


def gloss(project: StrPath, text: str, *, choices: bool = True, target: str | None = None) -> GlossedText:
    """The text with its morphs and glosses, and with the readings chosen in the Text panel unless `choices` is off.

    Raises `GrammarError` if the grammar has errors.
    """
    from lexide.engine.services.text.glossing import GlossedText, gloss_sentences
    from lexide.engine.services.text.readings import word_reader_of

    grammar, sentences, chosen = _text_inputs(project, text, choices, target)
    if notice := word_reader_of(grammar).notice:
        warnings.warn(notice, stacklevel=2)
    return GlossedText(tuple(gloss_sentences(grammar, no_progress, sentences, chosen)))


def coverage(project: StrPath, text: str, *, choices: bool = True, target: str | None = None) -> Coverage:
    """How many of the text's tokens and types have an analysis, and which words have none.

    Raises `GrammarError` if the grammar has errors.
    """
    from lexide.engine.services.text.lemma_groups import measure_with_groups

    grammar, sentences, chosen = _text_inputs(project, text, choices, target)
    return measure_with_groups(grammar, no_progress, sentences, frozenset(chosen.ignored))


def _text_inputs(
    project: StrPath, text: str, choices: bool, target: str | None
) -> tuple[Grammar, list[Sentence], TextChoices]:
    from lexide.engine.services.text.model import TextChoices
    from lexide.engine.services.text.sentences import split_sentences
    from lexide.engine.services.text.stored_text import StoredText

    settings = _settings(project, target)
    compilation = compile_or_raise(settings, no_progress, [Mode.ANALYZE], with_tests=False)
    assert compilation.grammar is not None
    for notice in compilation.report.notices:
        warnings.warn(str(notice), stacklevel=3)
    chosen = StoredText(settings.folder).choices() if choices else TextChoices()
    return compilation.grammar, split_sentences(text), chosen


def learn(tables: StrPath | Iterable[StrPath], folder: StrPath) -> LearntGrammar:
    """Learns a grammar from files of paradigm tables, and writes it as a new project, never over another's files.

    Raises `GrammarError` if the tables cannot be read, or the folder cannot take the project.
    """
    from lexide.engine.project.templates import check_writable, write_files
    from lexide.engine.services.learning.learnt import PROJECT_FILES
    from lexide.engine.services.learning.service import learn_grammar
    from lexide.engine.services.learning.table_reader import read_tables

    check_writable(PROJECT_FILES, absolute(Path(folder)))
    read = read_tables([absolute(Path(each)) for each in ([tables] if isinstance(tables, str | PathLike) else tables)])
    for problem in read.problems:
        warnings.warn(str(problem), stacklevel=2)
    learnt = learn_grammar(read.cells, no_progress, read.meanings)
    write_files(learnt.files, absolute(Path(folder)))
    return learnt


def allow(project: StrPath, *paths: StrPath) -> tuple[Path, ...]:
    """Lets a project read these files or folders outside its own, until that is revoked. Gives all that it may."""
    if paths:
        allow_paths(folder_of(Path(project)), [absolute(Path(path)) for path in paths])
    return allowed_paths(folder_of(Path(project)))


def revoke(project: StrPath, *paths: StrPath) -> tuple[Path, ...]:
    """Takes back the consent to these paths, or to all if none is given. Gives those that are still allowed."""
    folder = folder_of(Path(project))
    revoke_paths(folder, [absolute(Path(path)) for path in paths] or allowed_paths(folder))
    return allowed_paths(folder)


def _settings(project: StrPath, target: str | None) -> Project:
    return load_project(Path(project), target=target or "")
