"""Finding a project's tests: in test files, and inside its sources."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from lexide.engine.base.diagnostics import GrammarError, Span, error, quote, warning
from lexide.engine.base.memo import Memo
from lexide.engine.base.sources import SourceFile, Sources
from lexide.engine.frontend.compilation import CompileContext
from lexide.engine.model.cases import Case, Mode, Suite
from lexide.engine.project import front_ends
from lexide.engine.project.globs import matching_files
from lexide.engine.project.listed_targets import ListedTargets
from lexide.engine.project.regtest import corpora as regtest
from lexide.engine.project.settings import Project
from lexide.engine.project.suite_targets import SuiteTargets, YamlName
from lexide.engine.project.target_source import TargetSource

_USUAL_PLACES = ("*", "tests/**/*", "test/**/*")


def collect_suites(
    project: Project, context: CompileContext, tools: Iterable[str], source: TargetSource | None
) -> tuple[Suite, ...]:
    """The suites with their targets. The checks of lemmas that the build has come first."""
    sources = {file.path: file for file in context.files}
    paths = dict.fromkeys(path for path in _test_paths(project, context, tools) if path not in sources)
    suites = [suite for path in paths for suite in read_suites(path, context.sources, context.comment, context.memo)]
    inside: dict[Path, dict[tuple[Span, Mode, str], Case]] = {}
    for case in (each for read in context.case_readers for each in read()):  # several targets may compile one source
        inside.setdefault(case.span.path, {}).setdefault((case.span, case.mode, case.text), case)
    suites += [
        Suite(sources.get(path, SourceFile(path, "", "")), tuple(cases.values()), is_source=True)
        for path, cases in inside.items()
    ]
    if source is None:
        return tuple(filter(_is_test, suites))
    is_build = not isinstance(source, ListedTargets)
    if is_build:
        suites = _with_those_of_the_build(suites, project, context, source)
    toolkit = "foma" if source.names.generation.endswith(".foma") or project.dialect == "foma" else "hfst"
    targets = SuiteTargets(project, source, is_build=is_build)
    return tuple(targets.assign(_for_toolkit(suite, toolkit)) for suite in suites if _is_test(suite))


def read_suites(path: Path, sources: Sources, comment: str, memo: Memo) -> list[Suite]:
    """`comment` is the grammar's comment character, or empty for the format's usual one."""
    if path.name == Path(regtest.INDEX).name:
        return regtest.RegtestCorpora(path, sources, memo).suites()
    return [_read_suite(path, sources, comment, memo)]


def _with_those_of_the_build(
    suites: list[Suite], project: Project, context: CompileContext, source: TargetSource
) -> list[Suite]:
    """The modules that read a build are imported only for a project that has one, since they are slow to load."""
    from lexide.engine.project.automake_tests import AutomakeTests
    from lexide.engine.project.build_reader.targets import BuildTargets
    from lexide.engine.project.giellalt_tests import GiellaTests

    assert isinstance(source, BuildTargets)
    automake = AutomakeTests(source.reader)
    if not source.reader.giella:
        return [replace(suite, expected_failure=automake.expected_failure(suite.file.path)) for suite in suites]
    giella = GiellaTests(project.folder, automake)
    own = {
        suite.file.path: suite
        for suite in giella.yaml_suites(lambda path: _read_suite(path, context.sources, context.comment, context.memo))
    }
    if project.tests is None:  # what else lies under `test` is for spellers and other tools
        suites = [
            each
            for each in suites
            if each.file.path in own or not each.file.path.is_relative_to(project.folder / "test")
        ]
    others = [giella.in_source(suite) if suite.is_source else own.pop(suite.file.path, suite) for suite in suites]
    return [*giella.lemma_suites(), *(own.values() if project.tests is None else ()), *others]


def _for_toolkit(suite: Suite, toolkit: str) -> Suite:
    wanted = YamlName.of(suite.file.path).toolkit
    if wanted == f"~{toolkit}" or (wanted[:1] not in ("", "~") and wanted != toolkit):
        meant = f"not for {toolkit}" if wanted.startswith("~") else f"for {wanted}, and the project follows {toolkit}"
        return replace(suite, skipped=f"its name says that it is {meant}")
    return suite


def _read_suite(path: Path, sources: Sources, comment: str, memo: Memo) -> Suite:
    case_format = front_ends.case_format_of(path)
    if case_format is None:
        known = sorted(
            end for front_end in front_ends.front_ends() for each in front_end.case_formats() for end in each.extensions
        )
        message = f"{path.name} is not a test file. Those end in {', '.join(known)}."
        return Suite(SourceFile(path, "", ""), (), (error("not-a-test-file", Span(path), message),))
    language = front_ends.languages()[case_format.kind]
    file = SourceFile(path, case_format.kind, comment or language.comment)
    try:
        text = sources.read(path)
    except GrammarError as fault:
        return Suite(file, (), fault.diagnostics)
    cases, found = memo.get(("cases", file, text), lambda: case_format.read(path, text, file.comment))
    return Suite(file, tuple(cases), tuple(found))


def _test_paths(project: Project, context: CompileContext, tools: Iterable[str]) -> Iterator[Path]:
    if project.tests is None:
        candidates = [front_ends.front_end_of(tool) for tool in tools]
        endings = {end for front_end in candidates for each in front_end.case_formats() for end in each.extensions}
        for pattern in _USUAL_PLACES:
            yield from _ending_in(endings, matching_files(pattern, project.folder, context.sources))
        if context.sources.exists(index := project.folder / regtest.INDEX):
            yield from [index] if context.sources.exists(project.folder / "modes.xml") else ()
        return
    for pattern, span in project.tests.items():
        found = matching_files(pattern, project.folder, context.sources)
        if not found:
            context.diagnostics.append(warning("no-test-files", span, f"No test file matches {quote(pattern)}."))
        yield from found if len(found) == 1 else filter(front_ends.case_format_of, found)


def _ending_in(endings: set[str], paths: Iterable[Path]) -> Iterator[Path]:
    return (path for path in paths if path.suffix.lower() in endings)


def _is_test(suite: Suite) -> bool:
    """A YAML file with no cases may have nothing to do with tests, and only hold settings."""
    return bool(suite.cases or suite.diagnostics) or suite.file.path.suffix.lower() not in (".yaml", ".yml")
