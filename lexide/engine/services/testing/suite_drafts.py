"""Drafts changes to test files. Each draft is parsed again, and refused if it does not say what was meant."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from lexide.engine.base.diagnostics import GrammarError, Span, error, errors_in, quote
from lexide.engine.base.grouping import values_by_key
from lexide.engine.base.sources import SourceFile, Sources
from lexide.engine.frontend.case_format import CaseFormat, UnwritableTestError
from lexide.engine.model.answers import Result
from lexide.engine.model.cases import Amendment, Case, Expected, Mode, NewTest
from lexide.engine.project import front_ends
from lexide.engine.project.regtest.files import outputs_text, read_outputs
from lexide.engine.project.settings import Project


@dataclass(frozen=True, slots=True)
class TextChange:
    """A change for the editor to make, provided that the file still reads `before`. The file may not exist yet."""

    path: Path
    before: str
    after: str

    @property
    def span(self) -> Span:
        """The first line that differs and is not blank."""
        old, new = self.before.split("\n"), self.after.split("\n")
        differing = (at for at, line in enumerate(new) if [line] != old[at : at + 1] and line.strip())
        return Span(self.path, next(differing, len(new) - 1) + 1)


def unwritable_test_error(span: Span, message: str) -> GrammarError:
    return GrammarError(error("cannot-write-test", span, message))


def case_format_of_file(file: SourceFile) -> CaseFormat | None:
    formats = (each for front_end in front_ends.front_ends() for each in front_end.case_formats())
    return next((each for each in formats if each.kind == file.kind), None)


def matches_result(line: Expected, result: Result) -> bool:
    return line.matches(result.form, line.gloss if result.gloss is None else result.gloss)


def expects_exactly(case: Case, test: NewTest) -> bool:
    """Whether the case expects the test's results and no others."""
    return (
        (case.mode, case.text) == (test.mode, test.text)
        and {line.form for line in case.expected} == {result.form for result in test.results}
        and all(any(matches_result(line, result) for line in case.expected) for result in test.results)
    )


class SuiteDrafts:
    """The project's files with the changes made so far. The methods raise `GrammarError` to refuse."""

    def __init__(self, project: Project, buffers: Mapping[Path, str]) -> None:
        self._project, self._buffers = project, buffers
        self._before: dict[Path, str] = {}
        self.texts: dict[Path, str] = {}

    def changes(self) -> tuple[TextChange, ...]:
        changes = (TextChange(path, self._before[path], text) for path, text in self.texts.items())
        return tuple(change for change in changes if change.after != change.before)

    def text(self, path: Path) -> str:
        if path not in self.texts:
            encoding = None if path == self._project.file else self._project.encoding
            sources = Sources(self._buffers, encoding, self._project.limits, self._project.access)
            exists = path in self._buffers or path.exists()
            self.texts[path] = self._before[path] = sources.read(path) if exists else ""
        return self.texts[path]

    def cases(self, file: SourceFile, like: Case | NewTest) -> list[Case]:
        """Returns the file's cases that have the same input and direction as `like`."""
        case_format = case_format_of_file(file)
        if case_format is None or case_format.amend is None:
            raise unwritable_test_error(Span(file.path), f"Lexide cannot change the tests in {file.path.name}.")
        cases, diagnostics = case_format.read(file.path, self.text(file.path), file.comment)
        if errors := errors_in(diagnostics):
            if self.texts[file.path] != self._before[file.path]:
                raise _unwritable(file, like)
            place = f"line {errors[0].span.line} of {file.path.name}"
            raise unwritable_test_error(errors[0].span, f"Fix the error in {place} first. {errors[0].message}")
        return [case for case in cases if (case.mode, case.text) == (like.mode, like.text)]

    def amend(self, file: SourceFile, wanted: Amendment) -> None:
        """Applies an amendment. Its case and lines are found by content, as it may come from an older text."""
        remaining = [_remaining_amendment(wanted, case) for case in self.cases(file, wanted.case)]
        if not remaining:
            message = f"The test of {quote(wanted.case.text)} is no longer in {file.path.name}."
            raise unwritable_test_error(wanted.case.span, message)
        step = min(remaining, key=lambda each: (not each.dropped, abs(each.case.span.line - wanted.case.span.line)))
        case_format, seen = case_format_of_file(file), {self.texts[file.path]}
        assert case_format and case_format.amend
        while step.dropped or step.added:  # again for each repeat of a dropped line
            try:
                self.texts[file.path] = case_format.amend(self.texts[file.path], file.comment, step)
            except UnwritableTestError as cause:
                raise _unwritable(file, wanted.case, str(cause)) from None
            remaining = [_remaining_amendment(wanted, case) for case in self.cases(file, wanted.case)]
            is_added = all(any(result not in each.added for each in remaining) for result in wanted.added)
            if self.texts[file.path] in seen or not is_added:
                raise _unwritable(file, wanted.case)
            seen.add(self.texts[file.path])
            step = next((each for each in remaining if each.dropped), replace(step, dropped=(), added=()))

    def remove(self, file: SourceFile, unwanted: Case) -> None:
        """Removes the file's cases of this input and direction. If it allows other results, only those like it."""

        def remaining() -> list[Case]:
            alike = self.cases(file, unwanted)
            return [case for case in alike if unwanted.exact or _results_of(case) == _results_of(unwanted)]

        if not remaining():
            message = f"The test of {quote(unwanted.text)} is no longer in {file.path.name}."
            raise unwritable_test_error(unwanted.span, message)
        case_format = case_format_of_file(file)
        assert case_format and case_format.amend
        while cases := remaining():
            before, results = self.texts[file.path], (*cases[0].expected, *cases[0].forbidden)
            try:
                if cases[0].expected or (results and (cases[0].mode is Mode.ANALYZE or not case_format.remove)):
                    self.texts[file.path] = case_format.amend(before, file.comment, Amendment(cases[0], results, ()))
                elif case_format.remove:
                    self.texts[file.path] = case_format.remove(before, file.comment, cases[0])
            except UnwritableTestError as cause:
                raise _unwritable(file, unwanted, str(cause)) from None
            if self.texts[file.path] == before:
                message = f"Delete the test of {quote(unwanted.text)} in {file.path.name} itself."
                raise unwritable_test_error(unwanted.span, message)

    def change_outputs(self, path: Path, changed: Mapping[str, str], kept: Collection[str] | None = None) -> None:
        """Changes entries of an apertium-regtest file of expected output, and drops any that are not `kept`."""
        before = {key: entry.text for key, entry in read_outputs(path, self.text(path)).items()}
        after = {key: text for key, text in {**before, **changed}.items() if kept is None or key in kept}
        if after != before:
            self.texts[path] = outputs_text(after)

    def append(self, file: SourceFile, tests: Sequence[NewTest]) -> None:
        """Adds all the tests at once. If one cannot be written, it is found by halving."""
        case_format = case_format_of_file(file)
        assert case_format and case_format.append
        self.cases(file, tests[0])
        cause = ""
        try:
            text = case_format.append(self.texts[file.path], file.comment, tests)
            cases, diagnostics = case_format.read(file.path, text, file.comment)
        except UnwritableTestError as fault:
            cause = str(fault)
        else:
            by_input = values_by_key((case.text, case) for case in cases)
            is_written = (any(expects_exactly(case, test) for case in by_input.get(test.text, ())) for test in tests)
            if not errors_in(diagnostics) and all(is_written):
                self.texts[file.path] = text
                return
        if len(tests) == 1:
            raise _unwritable(file, tests[0], cause)
        self.append(file, tests[: len(tests) // 2])
        self.append(file, tests[len(tests) // 2 :])


def _results_of(case: Case) -> list[list[str]]:
    return [[line.form for line in lines] for lines in (case.expected, case.forbidden)]


def _remaining_amendment(wanted: Amendment, case: Case) -> Amendment:
    """Returns the part of an amendment that this case still needs."""
    unwanted = {(line.form, line.gloss) for line in wanted.dropped}
    dropped = [line for line in case.expected if (line.form, line.gloss) in unwanted]
    dropped += [line for line in case.forbidden if any(matches_result(line, result) for result in wanted.added)]
    added = [result for result in wanted.added if not any(matches_result(line, result) for line in case.expected)]
    return Amendment(case, tuple(dropped), tuple(added), wanted.alignments)


def _unwritable(file: SourceFile, test: Case | NewTest, cause: str = "") -> GrammarError:
    cause = cause or "a form is empty, or holds a space or a sign that has its own meaning in such a file."
    message = f"The test of {quote(test.text)} cannot be written in {file.path.name}: {cause}"
    return unwritable_test_error(Span(file.path), message)
