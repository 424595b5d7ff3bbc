"""What most tests need: a project from a few lines of text, and its answers as sets."""

import os
import textwrap
from pathlib import Path

import pytest

from lexide.engine.model.cases import Mode
from lexide.engine.project.build import TargetBuild
from lexide.engine.project.workspace import Workspace


def write_files(folder, files):
    """Writes `{"name": text or bytes}`. Text is dedented and loses its leading line break."""
    for name, content in files.items():
        path = Path(folder, name)
        path.parent.mkdir(parents=True, exist_ok=True)
        is_text = isinstance(content, str)
        path.write_bytes(textwrap.dedent(content).removeprefix("\n").encode() if is_text else content)
    return Path(folder)


def make_link(path, target):
    try:
        path.symlink_to(target)
    except OSError:
        if os.name == "nt":
            pytest.skip("Windows allows symbolic links only in developer mode")
        raise


def make_pipe(path):
    if not hasattr(os, "mkfifo"):
        pytest.skip("this system has no named pipes among its files")
    os.mkfifo(path)


def commit_files(folder, files, links=None):
    """Writes files and commits them, with symbolic links by name. Returns the commit's id."""
    from dulwich import porcelain
    from dulwich.repo import Repo

    write_files(folder, files)
    for name, target in (links or {}).items():
        make_link(Path(folder, name), target)
    with Repo(folder) if Path(folder, ".git").exists() else Repo.init(folder) as repository:
        repository.get_worktree().stage([*files, *(links or ())])
        person = b"A Linguist <linguist@example.org>"
        return porcelain.commit(repository, b"Edit", author=person, committer=person, sign=False).decode()


def compile_files(folder, files):
    """The `Compilation` of these files. Without a lexide.toml among them, the stages are proposed."""
    return Workspace().compile(write_files(folder, files))


def grammar_of(folder, files):
    compilation = compile_files(folder, files)
    assert compilation.grammar, "\n".join(map(str, compilation.report.diagnostics))
    return compilation.grammar


def problems(compilation):
    """Each diagnostic as (file name, line, code)."""
    return [(found.span.path.name, found.span.line, found.code) for found in compilation.report.diagnostics]


def check_answers(grammar, mode, expected):
    """Checks `{input: forms}`, live and built. A result with a gloss is written `form TAB gloss`."""
    for lookups in (grammar.lookups, TargetBuild(grammar).finish()):
        answers = {text: lookups.answer(Mode(mode), text) for text in expected}
        found = {
            text: {result.form if result.gloss is None else f"{result.form}\t{result.gloss}" for result in answer}
            for text, answer in answers.items()
        }
        assert found == {text: set(forms) for text, forms in expected.items()}
