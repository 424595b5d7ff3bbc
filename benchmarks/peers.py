"""Building and running a project with HFST or foma, as its authors would."""

import shutil
from collections import defaultdict
from pathlib import Path

from benchmarks.measure import Cost, in_sequence, run
from lexide.engine.frontend.compilation import StageSpec
from lexide.engine.project.settings import Project

Answers = dict[str, set[str]]


def answers_in(rows: str) -> Answers:
    """The analyses of each word, from the output of Lexide or of a peer."""
    found: Answers = defaultdict(set)
    for row in filter(None, rows.split("\n")):
        word, *columns = row.split("\t")
        found[word] |= set() if any(column.endswith("+?") for column in columns) else {columns[0]}
    return found


class Peer:
    """Works in a copy of the project's folder, since scripts read and write files there."""

    name: str
    grammar: str
    """The name in the table, for a peer that is the build of one repository."""

    def __init__(self, project: Project, folder: Path) -> None:
        self.project, self.folder = project, folder
        shutil.copytree(project.folder, folder, copy_function=shutil.copyfile)
        for path in (folder, *folder.rglob("*")):
            path.chmod(path.stat().st_mode | 0o200)

    def build(self) -> Cost:
        """Everything from the sources to the minimal network."""
        raise NotImplementedError

    def analyze(self, words: Path) -> tuple[Cost, Answers]:
        raise NotImplementedError

    def _source(self, number: int, spec: StageSpec, ending: str = "") -> str:
        name = f"stage{number}.{spec.tool}"
        (self.folder / name).write_bytes(b"\n".join([*(path.read_bytes() for path in spec.files), ending.encode()]))
        return name


class Hfst(Peer):
    name = "HFST"

    def build(self) -> Cost:
        commands = []
        for number, spec in enumerate(self.project.stages):
            made = f"stage{number}.hfst"
            if spec.tool == "xfst":
                commands.append(["hfst-xfst", "-F", self._source(number, spec, f"\nsave stack {made}\n")])
            else:
                before = ["-i"] if spec.tool == "twolc" else []
                commands.append([f"hfst-{spec.tool}", *before, self._source(number, spec), "-o", made])
        lexicon = [spec.tool for spec in self.project.stages].index("lexc")
        so_far = f"stage{lexicon}.hfst"
        for number in [*range(lexicon + 1, len(self.project.stages)), *reversed(range(lexicon))]:
            other = f"stage{number}.hfst"
            if number > lexicon:
                commands.append(["hfst-compose-intersect", "-1", so_far, "-2", other, "-o", "composed.hfst"])
            else:
                commands.append(["hfst-compose", "-F", "-1", other, "-2", so_far, "-o", "composed.hfst"])
            so_far = "whole.hfst"
            commands.append(["hfst-minimize", "composed.hfst", "-o", so_far])
        cost = in_sequence(run(command, self.folder)[0] for command in commands)
        run(["hfst-invert", so_far, "-o", "inverse.hfst"], self.folder)
        run(["hfst-fst2fst", "-w", "inverse.hfst", "-o", "analyser.hfstol"], self.folder)
        return cost

    def analyze(self, words: Path) -> tuple[Cost, Answers]:
        cost, rows = run(["hfst-optimized-lookup", "analyser.hfstol"], self.folder, stdin=words)
        return cost, answers_in(rows)


class Foma(Peer):
    name = "foma"

    def build(self) -> Cost:
        stages = self.project.stages
        lines = []
        for number, spec in enumerate(stages):
            lines.append(f"{'read lexc' if spec.tool == 'lexc' else 'source'} {self._source(number, spec)}")
            lines += [f"define BenchmarkStage{number} ;", "clear stack"]
        chain = " .o. ".join(f"BenchmarkStage{number}" for number in range(len(stages)))
        lines += ["set flag-is-epsilon ON", f"regex {chain} ;", "save stack whole.foma"]
        (self.folder / "benchmark.foma").write_text("\n".join(lines) + "\n")
        return run(["foma", "-q", "-f", "benchmark.foma"], self.folder)[0]

    def analyze(self, words: Path) -> tuple[Cost, Answers]:
        cost, rows = run(["flookup", "whole.foma"], self.folder, stdin=words)
        return cost, answers_in(rows)


def needs_hfst(project: Project) -> bool:
    """foma is the peer where it can do the work, as it is the faster; it has no two-level rules."""
    return any(spec.tool == "twolc" for spec in project.stages)


def peer_for(project: Project, folder: Path) -> Peer:
    return (Hfst if needs_hfst(project) else Foma)(project, folder)
