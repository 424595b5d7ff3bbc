"""Cloned repositories, each with its own build as the peer."""

import shutil
from pathlib import Path

from benchmarks.measure import Cost, in_sequence, run
from benchmarks.peers import Answers, Peer, answers_in
from lexide.engine.project.settings import Project


class Voro(Peer):
    """GiellaLT's lang-vro, with the repositories beside it that it needs. Only `make` is timed."""

    name, grammar = "make", "Võro"
    _SIBLINGS = ("giella-core", "shared-mul", "shared-smi")
    _TEST_PROGRAMS = ("GTGRAMTOOL", "GTLEMMATEST", "GTSPELLTEST", "GTPARADIGMTEST", "GTMULTICHARTEST", "GTMORPHTEST")

    def __init__(self, project: Project, folder: Path) -> None:
        super().__init__(project, folder / project.folder.name)
        for name in self._SIBLINGS:
            shutil.copytree(project.folder.with_name(name), folder / name)
        for path in folder.rglob("*"):  # the copy has lost the scripts' permissions
            path.chmod(path.stat().st_mode | 0o700)

    def build(self) -> Cost:
        """`configure` asks for the programs of `make check`, which `make` never runs, so a stand-in answers it.

        The documentation is left out, since making it calls on GitHub.
        """
        stand_in = self.folder.with_name("test-program")
        stand_in.write_text('#!/bin/sh\n[ "$1" = --version ] && echo 99\n', encoding="utf-8")
        stand_in.chmod(0o700)
        for folder in (*map(self.folder.with_name, self._SIBLINGS), self.folder):
            run(["autoreconf", "-i"], folder)
            run(["./configure", *(f"{name}={stand_in}" for name in self._TEST_PROGRAMS)], folder)
            if folder != self.folder:
                run(["make"], folder)
        return in_sequence(run(["make", "-C", part], self.folder)[0] for part in ("src", "tools"))

    def analyze(self, words: Path) -> tuple[Cost, Answers]:
        cost, rows = run(["hfst-lookup", "-q", "src/fst/analyser-gt-desc.hfstol"], self.folder, stdin=words)
        return cost, answers_in(rows)


class Yupik(Peer):
    """St. Lawrence Island Yupik, whose Makefile runs foma. The file that it makes is the default target."""

    name, grammar = "foma", "Yupik"

    def build(self) -> Cost:
        return run(["make", "--always-make", "asciiarrow.fomabin"], self.folder)[0]

    def analyze(self, words: Path) -> tuple[Cost, Answers]:
        cost, rows = run(["flookup", "asciiarrow.fomabin"], self.folder, stdin=words)
        return cost, answers_in(rows)


REPOSITORIES: dict[str, type[Peer]] = {"finite_state_morphology": Yupik, "lang-vro": Voro}
"""By the name of the clone's folder."""
