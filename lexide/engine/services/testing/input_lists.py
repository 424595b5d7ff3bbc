"""Reading a text or a list of inputs, running the list, and keeping the outcome as a test file."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from lexide.engine.base.diagnostics import GrammarError, Span
from lexide.engine.base.progress import Progress, Status
from lexide.engine.base.sources import Sources
from lexide.engine.base.text import decode, encoding_of
from lexide.engine.frontend.case_format import CaseFormat
from lexide.engine.model.answers import Answer
from lexide.engine.model.cases import Mode, NewTest
from lexide.engine.project import front_ends
from lexide.engine.project.settings import Project
from lexide.engine.runtime.grammar import Grammar
from lexide.engine.services.testing.case_editing import EditorState, convert_to_format
from lexide.engine.services.testing.suite_drafts import expects_exactly, unwritable_test_error

_MAX_ROWS = 20_000  # inputs and results that are sent to the window; a saved file has them all


@dataclass(frozen=True, slots=True)
class InputListRun:
    """`count` and `unanswered` cover all inputs, while `answers` may stop short."""

    mode: Mode
    count: int
    unanswered: int
    answers: tuple[tuple[str, Answer], ...]


@dataclass(frozen=True, slots=True)
class SavedList:
    """The bytes of a test file, and the inputs that its format cannot hold."""

    data: bytes
    skipped: tuple[str, ...]


def decode_text(data: bytes, path: Path, project: Project, encoding: str | None = None) -> str:
    """Without an `encoding`, a text is Unicode, or failing that in the project's encoding. Raises `GrammarError`."""
    try:
        return decode(data, path, encoding).text
    except GrammarError as fault:
        if project.encoding and not encoding:
            return decode(data, path, project.encoding).text
        (found,) = fault.diagnostics
        message = f"Line {found.span.line} of {path.name} is not plain {encoding or 'UTF-8'} text. Save it as UTF-8."
        raise GrammarError(replace(found, message=message)) from None


def read_corpus_text(project: Project, path: Path, encoding: str | None = None) -> str:
    """Raises `GrammarError`."""
    return decode_text(Sources(limits=project.limits).read_bytes(path), path, project, encoding)


def listed_inputs(text: str, path: Path, mode: Mode, comment: str = "") -> Sequence[str] | None:
    """The inputs in a format's own list file, or None for any other file."""
    for front_end in front_ends.front_ends():
        if path.suffix.lower() in front_end.list_modes() and (read_inputs := front_end.list_reader()):
            language = front_ends.language_by_extension(path)
            return read_inputs(mode, text, comment or (language.comment if language else ""))
    return None


def read_text(path: Path, project: Project, encoding: str | None = None) -> str:
    """A running text. A format's own list file gives its inputs, one a line. Raises `GrammarError`."""
    text = read_corpus_text(project, path, encoding)
    return text if (inputs := listed_inputs(text, path, Mode.ANALYZE)) is None else "\n".join(inputs)


def list_mode(path: Path) -> Mode | None:
    """Returns the direction that a list file's extension implies, if any."""
    modes = (front_end.list_modes().get(path.suffix.lower()) for front_end in front_ends.front_ends())
    return next(filter(None, modes), None)


def read_list(grammar: Grammar, editor: EditorState, path: Path, mode: Mode) -> Sequence[str]:
    """Returns the inputs of a front end's own list file, or else each line that is not blank."""
    text = editor.buffers[path] if path in editor.buffers else read_corpus_text(editor.load_project(), path)
    inputs = listed_inputs(text, path, mode, grammar.comment)
    return [stripped for line in text.split("\n") if (stripped := line.strip())] if inputs is None else inputs


def run_list(grammar: Grammar, progress: Progress, editor: EditorState, path: Path, mode: Mode) -> InputListRun:
    answers = _answers(grammar, progress, editor, path, mode)
    shown, room = [], _MAX_ROWS
    for text, answer in answers.items():
        if (room := room - 1 - len(answer)) < 0:
            break
        shown.append((text, answer))
    return InputListRun(mode, len(answers), sum(not answer for answer in answers.values()), tuple(shown))


def save_list(
    grammar: Grammar, progress: Progress, editor: EditorState, path: Path, mode: Mode, target: Path
) -> SavedList:
    """Returns a test file for the list, in the format that `target`'s extension names and the project's encoding."""
    case_format = front_ends.case_format_of(target)
    if case_format is None or not format_supports_mode(case_format, mode):
        message = f"{target.name} is not a kind of test file that can hold these results."
        raise unwritable_test_error(Span(target), message)
    assert case_format.append
    comment = grammar.comment or front_ends.languages()[case_format.kind].comment
    encoding = encoding_of(target, editor.load_project().encoding) or "utf-8"
    tests_by_input: dict[str, list[NewTest]] = {}
    answers = _answers(grammar, progress, editor, path, mode)
    for text, answer in answers.items():
        progress(Status("Writing the tests", len(tests_by_input), len(answers)))
        tests = [] if answer.cut_short else convert_to_format(grammar, case_format, NewTest(mode, text, answer.results))
        tests_by_input[text] = tests if all(_reads_back(test, case_format, comment, encoding) for test in tests) else []
    distinct = {test.text: test for tests in tests_by_input.values() for test in tests}
    data = case_format.append("", comment, list(distinct.values())).encode(encoding)
    return SavedList(data, tuple(text for text, tests in tests_by_input.items() if not tests))


def format_supports_mode(case_format: CaseFormat, mode: Mode) -> bool:
    return mode in case_format.modes or (case_format.paired and mode is Mode.ANALYZE)


def _answers(grammar: Grammar, progress: Progress, editor: EditorState, path: Path, mode: Mode) -> dict[str, Answer]:
    inputs = dict.fromkeys(read_list(grammar, editor, path, mode))
    answers: dict[str, Answer] = {}
    for text in inputs:
        progress(Status(f"Running {path.name}", len(answers), len(inputs)))
        answers[text] = grammar.for_mode(mode).lookup(mode, text)
    return answers


def _reads_back(test: NewTest, case_format: CaseFormat, comment: str, encoding: str) -> bool:
    """Whether the test is unchanged after it is written in this format and encoding and read again."""
    assert case_format.append
    text = case_format.append("", comment, [test]).encode(encoding, "replace").decode(encoding)
    cases, _ = case_format.read(Path("list"), text, comment)
    return any(expects_exactly(case, test) for case in cases)
