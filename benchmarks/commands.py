"""Times every command on each project, in CPU time. The words come from the project's own paradigms."""

import argparse
import contextlib
import random
import shutil
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from benchmarks.measure import LEXIDE, cpu_seconds_of_children, run
from lexide.engine.base.disk_cache import DiskCache
from lexide.engine.model.cases import Mode
from lexide.engine.project.workspace import Workspace
from lexide.engine.runtime.grammar import Grammar
from lexide.engine.services.paradigms.lemma_index import lemma_index_of
from lexide.engine.services.paradigms.model import CellForm, Lemma, ParadigmRequest
from lexide.engine.services.paradigms.service import build_paradigm

_LEMMAS, _FORMS_OF_A_LEMMA = 40, 100
_TOKENS, _SENTENCE_WORDS = 20_000, 12
_UNKNOWN_SHARE = 10
_FEW_WORDS = 100


@dataclass(frozen=True)
class Command:
    title: str
    arguments: tuple[str | Path, ...]


def sample_forms(grammar: Grammar) -> dict[Lemma, list[CellForm]]:
    """Some forms of each of a seeded sample of lemmas."""
    stems = [lemma for lemma in dict.fromkeys(lemma_index_of(grammar).stems()) if lemma.name.isalpha()]
    found = {}
    for lemma in random.Random(0).sample(stems, min(_LEMMAS, len(stems))):
        paradigm = build_paradigm(grammar, ParadigmRequest((lemma,), limit=_FORMS_OF_A_LEMMA))
        if forms := [form for table in paradigm.tables for row in table.cells for cell in row for form in cell.forms]:
            found[lemma] = forms
    return found


def edited_copy(project: Path, grammar: Grammar, word: str, scratch: Path) -> Path:
    """A copy with a letter typed into the stem of `word`, with links to the project's neighbours beside it."""
    assert grammar.lexicon
    lexicon = grammar.lexicon
    entries = grammar.derivations(Mode.ANALYZE, word).found[0].entries
    span = lexicon.span_of(max(entries, key=lambda number: sum(map(str.isalpha, lexicon.entries[number].lower))))
    copy = scratch / "copies" / project.name
    shutil.copytree(
        project,
        copy,
        ignore=shutil.ignore_patterns(".git"),
        copy_function=shutil.copyfile,
        ignore_dangling_symlinks=True,
    )
    for neighbour in project.parent.iterdir():
        with contextlib.suppress(OSError):
            copy.with_name(neighbour.name).symlink_to(neighbour)
    path = copy / span.path.relative_to(project)
    lines = path.read_bytes().split(b"\n")
    letter = word[0].encode()
    before, _, after = lines[span.line - 1].rpartition(word[:2].encode())
    lines[span.line - 1] = before + letter + word[:2].encode() + after
    path.write_bytes(b"\n".join(lines))
    return copy


def commands_for(project: Path, scratch: Path) -> Iterator[Command]:
    """The first finds the cache empty. Those after `build` can use the build."""
    grammar = Workspace(DiskCache(scratch / "own cache")).compile(project).grammar
    assert grammar, f"{project} has errors"
    paradigms = sample_forms(grammar)
    lemma, forms = max(paradigms.items(), key=lambda item: len(item[1]))
    form, every = forms[len(forms) // 2], [form for forms in paradigms.values() for form in forms]
    words = list(dict.fromkeys(each.word for each in every))
    words += [word[::-1] for word in words[::_UNKNOWN_SHARE]]
    random.Random(0).shuffle(words)
    tokens = random.Random(0).choices(words, [1 / rank for rank in range(1, len(words) + 1)], k=_TOKENS)
    sentences = [" ".join(tokens[at : at + _SENTENCE_WORDS]) + "." for at in range(0, _TOKENS, _SENTENCE_WORDS)]
    files = {"few": words[:_FEW_WORDS], "words": words, "text": sentences, "analyses": [each.text for each in every]}
    for name, lines in files.items():
        (scratch / name).write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
    copy, missing = edited_copy(project, grammar, form.word, scratch), form.word[:-1] + form.word[0] * 2
    for title, name, *arguments in (
        (f"analyze {_FEW_WORDS} words, empty cache", "analyze", "few"),
        (f"analyze {_FEW_WORDS} words", "analyze", "few"),
        ("generate", "generate", "analyses"),
        ("targets", "targets"),
        ("check", "check"),
        ("test", "test"),
        ("paradigm", "paradigm", lemma.name),
        ("explain a word", "explain", form.text, form.word),
        ("explain a missing word", "explain", form.text, missing),
        ("repair", "repair", form.text, missing),
        ("draw", "draw", "-o", "drawing.svg"),
        ("diff", "diff", "--against", str(copy)),
        (f"gloss {_TOKENS:,} tokens", "gloss", "text"),
        ("coverage", "coverage", "text"),
        ("annotate", "annotate", "text"),
        ("build", "build"),
        (f"analyze {_FEW_WORDS} words, built", "analyze", "few"),
        ("generate, built", "generate", "analyses"),
        ("coverage, built", "coverage", "text"),
        ("annotate, built", "annotate", "text"),
        ("export, built", "export", "-o", "network.hfstol"),
    ):
        yield Command(title, (name, project, *arguments))


def cpu_seconds(command: Command, scratch: Path) -> float:
    """Status 1 is an answer too: a failing test, a missing word or a change."""
    before = cpu_seconds_of_children()
    run([*LEXIDE, *command.arguments], scratch, cache=scratch / "cache", statuses=(0, 1))
    return cpu_seconds_of_children() - before


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.commands", description=__doc__)
    parser.add_argument("projects", metavar="PROJECT", type=Path, nargs="+", help="a project's folder")
    print("| Project | Command | CPU seconds |\n|---|---|---|")
    for project in (each.resolve() for each in parser.parse_args().projects):
        with tempfile.TemporaryDirectory() as scratch:
            for command in commands_for(project, Path(scratch)):
                print(f"| {project.name} | {command.title} | {cpu_seconds(command, Path(scratch)):.2f} |", flush=True)
    return 0


if __name__ == "__main__":
    sys.exit(main())
