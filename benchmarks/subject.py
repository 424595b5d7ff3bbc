"""One grammar under measurement, with what the parts of the benchmark share: its words, its build and its peer."""

import json
import sys
import tempfile
import time
from functools import cached_property
from pathlib import Path
from typing import Any

from benchmarks.measure import LEXIDE, Cost, median_of, run
from benchmarks.peers import Answers, Peer, answers_in, peer_for
from benchmarks.repositories import REPOSITORIES
from benchmarks.table import Row
from lexide.engine.base.disk_cache import DiskCache
from lexide.engine.model.lexicon import Lexicon
from lexide.engine.project.project_file import load_project
from lexide.engine.project.workspace import Workspace

ROOT = Path(__file__).parent.parent


class AnswersDiffer(Exception):
    pass


class Subject:
    """The words are the inputs of `table`. A words.txt in the folder adds the rows for large grammars."""

    def __init__(self, folder: Path, table: Path, scratch: Path) -> None:
        self.folder, self.table, self.scratch = folder, table, scratch
        self.project = load_project(folder)
        self.repository = REPOSITORIES.get(folder.name)
        self.name = self.repository.grammar if self.repository else self.project.name
        self.is_large = (folder / "words.txt").exists()
        self.cache = scratch / "cache"
        self.notes: list[str] = []
        """Sentences to print below the table."""
        self._peer_outcome: Cost | Exception | None = None

    @cached_property
    def words(self) -> list[str]:
        return list(answers_in(self.table.read_text(encoding="utf-8")))

    @cached_property
    def word_file(self) -> Path:
        return self.write_lines("words", self.words)

    @cached_property
    def peer(self) -> Peer:
        return (self.repository or peer_for)(self.project, self.scratch / "peer")

    @property
    def peer_build(self) -> Cost:
        """The peer builds the grammar once for all the parts, even if it fails. Live lookup must agree with it."""
        if self._peer_outcome is None:
            try:
                self._peer_outcome = median_of(self.peer.build, most=3, seconds=8)
                self.check_answers("--live")
            except Exception as fault:
                self._peer_outcome = fault
        if isinstance(self._peer_outcome, Exception):
            raise self._peer_outcome
        return self._peer_outcome

    @cached_property
    def own_build(self) -> Cost:
        """Lexide's build, which stays in `cache`."""
        cache = self.empty_cache()
        cost = self.lexide("build", self.folder, cache=cache)[0]
        self.cache = cache
        return cost

    @cached_property
    def lexicon(self) -> Lexicon | None:
        grammar = Workspace(DiskCache(self.cache / "lexide")).compile(self.folder).grammar
        return grammar.lexicon if grammar else None

    def check_answers(self, *options: str) -> None:
        """Raises `AnswersDiffer` unless `lexide analyze` and the peer's own build agree on the words."""
        ours = answers_in(self.lexide("analyze", *options, self.folder, stdin=self.word_file)[1])
        require_same(ours, self.peer.analyze(self.word_file)[1])
        way = "live" if "--live" in options else "built"
        self.notes.append(f"{self.name}, {way}: the same analyses as {self.peer.name} for {len(ours):,} words.")

    def row(self, work: str, ours: Cost, theirs: Cost, peer: str = "") -> Row:
        """Compares two times."""
        against = f"{peer or self.peer.name} {theirs.seconds:.3g} s"
        return Row(self.name, work, f"{ours.seconds:.3g} s", against, theirs.seconds / ours.seconds)

    def lexide(self, *arguments: str | Path, cache: Path | None = None, stdin: Path | None = None) -> tuple[Cost, str]:
        return run([*LEXIDE, *arguments], self.scratch, cache=cache or self.cache, stdin=stdin)

    def window(self, job: dict[str, Any], cache: Path) -> Any:
        """Runs `benchmarks.window`. The time to the first answer counts from before the process starts."""
        path = self.scratch / "job.json"
        path.write_text(json.dumps(job | {"started": time.time()}), encoding="utf-8")
        return json.loads(run([sys.executable, "-m", "benchmarks.window", path], ROOT, cache=cache)[1])

    def empty_cache(self) -> Path:
        return Path(tempfile.mkdtemp(dir=self.scratch))

    def write_lines(self, name: str, lines: list[str]) -> Path:
        path = self.scratch / name
        path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
        return path


def require_same(ours: Answers, theirs: Answers) -> None:
    if differing := sorted(word for word in ours.keys() | theirs.keys() if ours.get(word) != theirs.get(word)):
        raise AnswersDiffer(f"{len(differing)} of {len(theirs):,} words, such as {differing[:3]}")
