"""Accepts results as expected, and adds tests. The functions return changes for the editor, and write no file."""

import difflib
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from os.path import commonprefix
from pathlib import Path
from typing import NamedTuple, cast

from lexide.engine.base.diagnostics import Span, errors_in, quote
from lexide.engine.base.sources import SourceFile, absolute
from lexide.engine.frontend.case_format import CaseFormat
from lexide.engine.model.answers import Result
from lexide.engine.model.cases import Amendment, Case, Mode, NewTest, Suite
from lexide.engine.project import front_ends
from lexide.engine.project.project_file import load_project
from lexide.engine.project.settings import PROJECT_FILE, Project
from lexide.engine.runtime.grammar import Grammar
from lexide.engine.services.testing.outcomes import CaseOutcome, SuiteOutcome
from lexide.engine.services.testing.pair_tests import alignment_of
from lexide.engine.services.testing.regtest import NOT_YET_EXPECTED, accepted_output
from lexide.engine.services.testing.runner import CaseGrammars
from lexide.engine.services.testing.suite_drafts import (
    SuiteDrafts,
    TextChange,
    case_format_of_file,
    matches_result,
    unwritable_test_error,
)

_NEW_FILE_STEM = "added"
_LETTERS_OF_A_GROUP = 8


class EditorState(NamedTuple):
    """What the user has open: the project, the unsaved texts, and the file in the editor."""

    project: Path
    buffers: Mapping[Path, str]
    current_file: Path | None = None
    target: str = ""

    def load_project(self) -> Project:
        return load_project(self.project, self.buffers, self.target)


def accept_outcome(grammar: Grammar, editor: EditorState, outcome: CaseOutcome) -> tuple[TextChange, ...]:
    """Makes the case expect the outcome's unexpected results, and stop expecting its missing ones.

    A case that allows other results would test nothing without its last form, so it gets the most similar result.
    """
    case, added = outcome.case, outcome.unexpected
    if case.stream:
        drafts = SuiteDrafts(editor.load_project(), editor.buffers)
        _accept_streams(grammar, drafts, [outcome])
        return drafts.changes()
    suite = next((suite for suite in grammar.suites if suite.cases and suite.file.path == case.span.path), None)
    if suite is None or (case.stage and case.stage not in grammar.parts):
        raise unwritable_test_error(case.span, "The project has changed since this result. Run the tests again.")
    tested = CaseGrammars(grammar).of(suite, case)
    if not case.exact and not added and len(outcome.missing) == len(case.expected):
        results = {result.form: result for result in tested.lookup(case.mode, case.text)}
        added = tuple(
            results[form] for form in difflib.get_close_matches(case.expected[0].form, results, n=1, cutoff=0)
        )
    alignments = {result.form: alignment_of(tested, case.text, result.form) for result in added if case.stage}
    drafts = SuiteDrafts(editor.load_project(), editor.buffers)
    drafts.amend(suite.file, Amendment(case, outcome.missing, added, alignments))
    return drafts.changes()


def case_at(grammar: Grammar, span: Span) -> Case:
    """Returns the test in a line. Of the two directions of one pair, it is the one that generates."""
    suites = (suite for suite in grammar.suites if suite.file.path == span.path)
    cases = [
        case
        for suite in suites
        for case in suite.cases
        if span.line in (case.span.line, *(each.span.line for each in (*case.expected, *case.forbidden)))
    ]
    if not cases:
        raise unwritable_test_error(span, "Put the cursor in a test first, or choose one in the Tests panel.")
    return min(cases, key=lambda case: case.mode is Mode.ANALYZE)


def delete_test(grammar: Grammar, editor: EditorState, case: Case) -> tuple[TextChange, str]:
    """Returns the change, and a sentence on the other tests that are written in the same lines and go with it."""
    suite = next((suite for suite in grammar.suites if suite.cases and suite.file.path == case.span.path), None)
    if suite is None or case.stream:
        raise unwritable_test_error(case.span, f"Delete this test in {case.span.path.name} itself.")
    drafts, file = SuiteDrafts(editor.load_project(), editor.buffers), suite.file
    drafts.remove(file, case)
    (change,), case_format = drafts.changes(), case_format_of_file(file)
    assert case_format
    before, after = (
        {(each.mode, each.text) for each in case_format.read(file.path, text, file.comment)[0]}
        for text in (change.before, change.after)
    )
    others = ", ".join(quote(text) for _, text in sorted(before - after - {(case.mode, case.text)}))
    return change, f"The same lines test {others}, which goes too." if others else "No other test is lost."


def can_be_accepted(outcome: CaseOutcome) -> bool:
    """A new line of a corpus with further steps cannot: apertium-regtest would never fill in their output."""
    if (stream := outcome.case.stream) and outcome.not_run == NOT_YET_EXPECTED:
        return stream.step.is_alone
    return bool(outcome.missing or outcome.unexpected)


def accept_corpora(grammar: Grammar, editor: EditorState, suites: Sequence[SuiteOutcome]) -> tuple[TextChange, ...]:
    """Accepts every new failure and new line of these apertium-regtest corpora, and forgets their deleted lines."""
    drafts = SuiteDrafts(editor.load_project(), editor.buffers)
    for suite in suites:
        if suite.outcomes and suite.outcomes[0].case.stream:
            chosen = [
                each for each in suite.outcomes if can_be_accepted(each) and not (each.known and not each.not_run)
            ]
            streams = [each.case.stream for each in suite.outcomes if each.case.stream]
            _accept_streams(grammar, drafts, chosen)
            if streams[0].step.is_alone and not suite.not_run:
                path, keys = streams[0].step.expected_file, {each.key for each in streams}
                drafts.change_outputs(path, {}, kept=keys)
    return drafts.changes()


def _accept_streams(grammar: Grammar, drafts: SuiteDrafts, outcomes: Sequence[CaseOutcome]) -> None:
    """The outcomes are of one step of one corpus."""
    grammars, outputs = CaseGrammars(grammar), {}
    for outcome in outcomes:
        case, stream = outcome.case, outcome.case.stream
        assert stream
        if (output := accepted_output(grammars.named(case.mode, outcome.target), case, stream)) is None:
            raise unwritable_test_error(
                case.span, f"The results of {quote(case.text)} are endless or too many to list."
            )
        outputs[stream.key] = output
    if outputs and stream:
        drafts.change_outputs(stream.step.expected_file, outputs)


def add_test_for_input(grammar: Grammar, editor: EditorState, mode: Mode, text: str) -> tuple[TextChange, ...]:
    """Adds a test that expects what the grammar gives now."""
    answer = grammar.for_mode(mode).lookup(mode, text)
    if answer.cut_short:
        message = f"The results of {quote(text)} are endless or too many to list in a test."
        raise unwritable_test_error(Span(editor.project), message)
    return add_test(grammar, editor, NewTest(mode, text, answer.results))


def add_test(grammar: Grammar, editor: EditorState, *tests: NewTest) -> tuple[TextChange, ...]:
    """For each test, corrects the cases that have its input, or else adds a case to the file where it fits best."""
    project = editor.load_project()
    if errors := errors_in(project.diagnostics):
        raise unwritable_test_error(errors[0].span, f"Fix the error in {PROJECT_FILE} first. {errors[0].message}")
    drafts = SuiteDrafts(project, editor.buffers)
    added: dict[SourceFile, dict[tuple[Mode, str], NewTest]] = defaultdict(dict)
    files: dict[tuple[str, Mode, str], SourceFile] = {}  # inputs that begin alike go together
    for test in tests:
        case_format, converted = _format_for(grammar, project, test)
        for each in converted:
            if not _correct_existing(grammar, drafts, each):
                if (key := (case_format.kind, each.mode, each.text[:_LETTERS_OF_A_GROUP])) not in files:
                    best = _best_file(grammar, case_format, each, editor.current_file)
                    files[key] = best or _new_file(grammar, project, case_format, drafts)
                added[files[key]][each.mode, each.text] = each
    for file, new in added.items():
        drafts.append(file, list(new.values()))
    return drafts.changes()


def convert_to_format(grammar: Grammar, case_format: CaseFormat, test: NewTest) -> list[NewTest]:
    """Returns equivalent tests that the format can hold, or an empty list if there are none.

    A paired format lists each analysis with all its forms, so a test of analysis becomes tests of generation.
    """
    mode = test.mode if test.mode in grammar.modes else Mode.GENERATE
    if mode in case_format.modes:
        return [NewTest(mode, test.text, test.results)]
    if not case_format.paired or mode is not Mode.ANALYZE:
        return []
    tests = []
    for analysis in test.results:
        answer = grammar.for_mode(Mode.GENERATE).lookup(Mode.GENERATE, analysis.form)
        if answer.cut_short:
            return []
        forms = dict.fromkeys([test.text, *answer.forms])
        tests.append(NewTest(Mode.GENERATE, analysis.form, tuple(map(Result, forms))))
    return tests


def writable_formats(project: Project) -> list[CaseFormat]:
    """Returns the formats that tests can be added to, those of the project's own front ends first."""
    candidates = [*(front_ends.front_end_of(spec.tool) for spec in project.stages), *front_ends.front_ends()]
    return list(dict.fromkeys(each for front_end in candidates for each in front_end.case_formats() if each.append))


def _format_for(grammar: Grammar, project: Project, test: NewTest) -> tuple[CaseFormat, list[NewTest]]:
    kinds = {file.kind for file in grammar.origin.files} if grammar.origin else set()
    used = [
        *(front_ends.front_end_of(spec.tool) for spec in project.stages),
        *map(front_ends.front_end_of_language, kinds),
    ]
    own = [each for front_end in filter(None, used) for each in front_end.case_formats()]
    in_use = [case_format_of_file(suite.file) for suite in grammar.suites]
    for case_format in sorted(writable_formats(project), key=lambda each: each not in in_use):
        if case_format in (*own, *in_use) and (converted := convert_to_format(grammar, case_format, test)):
            return case_format, converted
    cause = "has an analysis with endless forms" if test.results else "has no analysis"
    message = (
        f"{quote(test.text)} {cause}, and the project's test files pair each form with an analysis. "
        "Generate from the analysis, and add that as a test."
    )
    raise unwritable_test_error(Span(project.folder), message)


def _correct_existing(grammar: Grammar, drafts: SuiteDrafts, test: NewTest) -> bool:
    """Makes every exact case with this input expect the test's results. Returns whether there was one."""
    corrected = False
    for suite in grammar.suites:
        alike = (case for case in suite.cases if case.exact and (case.mode, case.text) == (test.mode, test.text))
        if any(_is_for_default_target(grammar, suite, case) for case in alike):
            for case in drafts.cases(suite.file, test):
                dropped = (line for line in case.expected if not any(matches_result(line, new) for new in test.results))
                drafts.amend(suite.file, Amendment(case, tuple(dropped), test.results))
                corrected = True
    return corrected


def _is_for_default_target(grammar: Grammar, suite: Suite, case: Case) -> bool:
    """A new test holds the default target's answers, so it belongs with no tests of another."""
    return not (case.stream or suite.skipped) and suite.target_of(case) in ("", grammar.for_mode(case.mode).target)


def _best_file(grammar: Grammar, case_format: CaseFormat, test: NewTest, current: Path | None) -> SourceFile | None:
    """Picks the test file that is in the editor, or else the one with the most similar input."""

    def fit(suite: Suite) -> tuple[bool, int, bool]:
        shared = (len(commonprefix([case.text, test.text])) for case in suite.cases)  # noqa: RUF071
        return suite.file.path == current, max(shared, default=0), suite.file.path.stem == _NEW_FILE_STEM

    fitting = [
        suite
        for suite in grammar.suites
        if suite.file.kind == case_format.kind
        and (
            not suite.cases
            or any(case.mode is test.mode and _is_for_default_target(grammar, suite, case) for case in suite.cases)
        )
    ]
    return max(fitting, key=fit).file if fitting else None


def _new_file(grammar: Grammar, project: Project, case_format: CaseFormat, drafts: SuiteDrafts) -> SourceFile:
    """Names a test file that the project will find, adding it to the `tests` key if no pattern there matches."""
    name = f"tests/{_NEW_FILE_STEM}{case_format.extensions[0]}"
    if project.tests is not None:
        name = next(_names_matching(project.tests, case_format), None) or _add_to_tests_key(name, project, drafts)
    comment = grammar.comment or front_ends.languages()[case_format.kind].comment
    return SourceFile(absolute(project.folder / name), case_format.kind, comment)


def _names_matching(patterns: Mapping[str, Span], case_format: CaseFormat) -> Iterator[str]:
    for pattern in patterns:
        path = Path(pattern.replace("\\", "/").replace("**/", ""))
        is_fixed = not set("*?[") & set(str(path.parent))
        if is_fixed and path.stem == "*" and path.suffix in ("", *case_format.extensions):
            yield str(path.with_name(_NEW_FILE_STEM + (path.suffix or case_format.extensions[0])))


def _add_to_tests_key(name: str, project: Project, drafts: SuiteDrafts) -> str:
    """Without a project file, the tests were chosen for the grammar that was detected. The new file keeps them."""
    import tomlkit

    before = drafts.text(path := project.file or project.folder / PROJECT_FILE)
    if project.file is None and before:
        message = f"Open the folder, which has a {PROJECT_FILE}, before adding a test file."
        raise unwritable_test_error(Span(path), message)
    table = tomlkit.parse(before)
    if name not in table.setdefault("tests", list(project.tests or ())):
        cast(list[str], table["tests"]).append(name)
    drafts.texts[path] = tomlkit.dumps(table)
    return name
