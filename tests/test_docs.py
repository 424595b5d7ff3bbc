"""The manual's links, paths and names exist, and its example of a new format works."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])
FORMAT_PAGE = ROOT / "docs/development/adding-a-format.md"
CODE_BLOCK = re.compile(r"(?ms)^```(\w*)[^\n]*\n(.*?)^```$")
REPOSITORY_PATH = re.compile(
    r"(?<![\w/.~-])(?:lexide|benchmarks|tools|scripts|docs|\.ci|tests(?=\S*(?:\.py|/`)))/[\w./*-]*"
)
MODULE_NAME = re.compile(r"(?<![\w/.-])(?:lexide|benchmarks|tools)(?:\.(?!toml)\w+)+")
CLASS_NAME = re.compile(r"`([A-Z][a-z]+(?:[A-Z][a-z]*)*)(?:\.(\w+))?`")
USER_FOLDERS = {"tests/"}  # of a user's project

every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())


def read(path):
    return path.read_text(encoding="utf-8")


def prose(page):
    return CODE_BLOCK.sub("", read(page))


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    """Returns the file and the anchor of each link within the repository."""
    targets = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", re.sub(r"`[^`\n]*`", "", prose(page)))
    return [((page.parent / name).resolve() if name else page, anchor) for name, anchor in targets]


def is_defined(dotted_name):
    """Returns whether the name is a module, or a word in the source of one. Nothing is imported."""
    path = ROOT.joinpath(*dotted_name.split("."))
    if path.is_dir() or path.with_suffix(".py").is_file():
        return True
    modules = (path.parent.with_suffix(".py"), path.parent / "__init__.py")
    return any(module.is_file() and re.search(rf"\b{path.name}\b", read(module)) for module in modules)


@every_page
def test_links_lead_to_a_file_and_heading(page):
    broken = [(path, to) for path, to in links(page) if not path.exists() or (to and to not in anchors(path))]
    assert broken == []


def test_every_page_of_the_manual_is_linked_from_another():
    linked = {path for page in PAGES for path, _ in links(page) if path != page}
    assert set(ROOT.glob("docs/**/*.md")) - linked == set()


@every_page
def test_paths_and_modules_exist(page):
    text = prose(page) if page == FORMAT_PAGE else read(page)
    paths = {path.rstrip(".") for path in REPOSITORY_PATH.findall(text)} - USER_FOLDERS
    assert [path for path in paths if not any(ROOT.glob(path))] == []
    assert [name for name in MODULE_NAME.findall(text) if not is_defined(name)] == []


def test_the_classes_on_developers_pages_exist():
    classes = {}
    for path in ROOT.glob("lexide/**/*.py"):
        source = read(path)
        for name in re.findall(r"(?m)^(?:class )?([A-Z]\w+)\b", source):
            classes[name] = classes.get(name, "") + source
    missing = [
        (page.name, name, member)
        for page in ROOT.glob("docs/development/*.md")
        for name, member in CLASS_NAME.findall(prose(page))
        if name not in ("None", "True", "False") and not re.search(rf"\b{member or name}\b", classes.get(name, ""))
    ]
    assert missing == []


def test_the_example_of_a_new_format_gives_the_output_shown(tmp_path):
    blocks = CODE_BLOCK.findall(read(FORMAT_PAGE))
    files = dict(code.removeprefix("# ").split("\n", 1) for _, code in blocks if code.startswith("# "))
    registration = files.pop("lexide/engine/project/front_ends.py")
    for name, text in files.items():
        path = tmp_path / name.replace("lexide/engine/", "")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
    program = (
        "import lexide.engine.formats, runpy\n"
        f"lexide.engine.formats.__path__.append({str(tmp_path / 'formats')!r})\n"
        f"{registration}"
        "runpy.run_module('lexide', run_name='__main__')"
    )
    (transcript,) = (code for language, code in blocks if language == "console")
    commands = re.findall(r"(?m)^\$ (?:echo (\S+) \| )?lexide (.*)\n((?:(?!\$).*\n)*)", transcript)
    assert len(commands) == transcript.count("$ ") > 0
    for word, arguments, shown in commands:
        done = subprocess.run(
            [sys.executable, "-c", program, *shlex.split(arguments)],
            input=word,
            capture_output=True,
            encoding="utf-8",
            cwd=tmp_path,
            env={**os.environ, "PYTHONPATH": str(ROOT)},
        )
        assert done.returncode == 0, done.stderr
        assert re.fullmatch(".*".join(map(re.escape, shown.split("..."))), done.stdout, re.DOTALL), done.stdout
