"""The rows for a PC-KIMMO project.

The original is not packaged, so its speed on Englex is a stated figure.
"""

import json
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import lexide
from benchmarks.measure import LEXIDE, Cost, median_of, run
from benchmarks.subject import AnswersDiffer, Subject
from benchmarks.table import Row
from lexide.engine.base.garbage_collection import collect_rarely

_STATED = {"recognition with the grammar": 2_600, "recognition without it": 6_000}
_ROOT = Path(__file__).parent.parent


def recognition(subject: Subject) -> Iterator[Row]:
    """Each word is analysed once, by a new process, after a build. As in the baseline, loading is free."""
    project, scratch = subject.project, subject.scratch
    options = project.stages[0].options
    plain = scratch / "without grammar"
    plain.mkdir()
    files = "".join(f"{key} = {json.dumps(str(project.folder / options[key]))}\n" for key in ("rules", "lexicon"))
    encoding = f'encoding = "{project.encoding}"\n' if project.encoding else ""
    (plain / "lexide.toml").write_text(f'{encoding}[[stage]]\ntool = "kimmo"\n{files}', encoding="utf-8")
    table = project.folder / "analyze.tsv"
    for (work, stated), folder in zip(_STATED.items(), (project.folder, plain), strict=True):
        run([*LEXIDE, "build", folder], scratch, cache=scratch)
        command = [sys.executable, "-m", "benchmarks.kimmo", str(folder), str(table)]
        seconds = median_of(lambda command=command: Cost(json.loads(run(command, _ROOT, cache=scratch)[1])[0]))  # type: ignore[misc]
        if folder == project.folder and not json.loads(run(command, _ROOT, cache=scratch)[1])[1]:
            raise AnswersDiffer(f"{project.name}: not the answers of analyze.tsv")
        rate = 1 / seconds.seconds
        against = f"PC-KIMMO {stated:,.0f} words/s (as stated)"
        yield Row(project.name, work, f"{rate:,.0f} words/s", against, rate / stated)


def main() -> None:
    """Prints the seconds for one word, and whether all answers are those of the table."""
    collect_rarely()
    rows = set(Path(sys.argv[2]).read_text(encoding="utf-8").splitlines())
    words = sorted({row.partition("\t")[0] for row in rows})
    morphology = lexide.load(sys.argv[1])
    morphology.analyze("")
    started = time.perf_counter()
    answers = [morphology.analyze(word) for word in words]
    seconds = time.perf_counter() - started
    found = {
        f"{word}\t{columns}"
        for word, answer in zip(words, answers, strict=True)
        for columns in [f"{result.form}\t{result.gloss}" for result in answer] or ["+?"]
    }
    print(json.dumps([seconds / len(words), found == rows]))


if __name__ == "__main__":
    main()
