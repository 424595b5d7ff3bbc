"""Running a command, and taking its wall time and peak memory."""

import contextlib
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Container, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import psutil

LEXIDE = (sys.executable, "-m", "lexide")

_SECONDS_BETWEEN_SAMPLES = 0.005
_SAMPLES_BETWEEN_LISTINGS = 20
"""Listing a process's children costs a hundred times as much as reading its size."""


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float = 0.0

    def __str__(self) -> str:
        return f"{self.seconds:.3g} s" + (f", {self.megabytes:,.0f} MB" if self.megabytes else "")


class CommandFailed(Exception):
    pass


def run(
    command: Sequence[str | Path],
    folder: Path,
    *,
    cache: Path | None = None,
    stdin: Path | None = None,
    statuses: Container[int] = (0,),
) -> tuple[Cost, str]:
    """The command's cost and its standard output. `cache` is where Lexide keeps its cache and settings."""
    # An empty value gives Python's defaults: output is buffered, as the peers' is, and bytecode is kept.
    environment = os.environ | {"LC_ALL": "C.UTF-8", "PYTHONUNBUFFERED": "", "PYTHONDONTWRITEBYTECODE": ""}
    if cache:
        environment |= {f"XDG_{kind}_HOME": str(cache) for kind in ("CACHE", "CONFIG", "DATA", "STATE")}
    with (
        tempfile.TemporaryFile() as output,
        (stdin or Path(os.devnull)).open("rb") as source,
        ThreadPoolExecutor(1) as sampler,
    ):
        words, started = list(map(str, command)), time.perf_counter()
        process = psutil.Popen(words, cwd=folder, env=environment, stdin=source, stdout=output, stderr=subprocess.PIPE)
        peak = sampler.submit(_peak_bytes, process)
        try:
            errors = process.communicate()[1]
        except KeyboardInterrupt:  # the sampler ends only when the process has
            process.kill()
            process.wait()
            raise
        seconds = time.perf_counter() - started
        if process.returncode not in statuses or b"Traceback (most recent call last)" in errors:
            raise CommandFailed(f"{' '.join(words)}: {errors.decode(errors='replace')[-600:]}")
        output.seek(0)
        return Cost(seconds, peak.result() / 2**20), output.read().decode(errors="replace")


def cpu_seconds_of_children() -> float:
    """What the commands that have ended so far have used."""
    times = os.times()
    return times.children_user + times.children_system


def _peak_bytes(process: psutil.Popen) -> int:
    """Samples the resident size of a process together with its descendants, until it ends."""
    peak, samples = 0, 0
    family: list[psutil.Process] = [process]
    while process.returncode is None:
        samples += 1
        if samples % _SAMPLES_BETWEEN_LISTINGS == 0:
            with contextlib.suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
        peak = max(peak, sum(map(_resident_bytes, family)))
        time.sleep(_SECONDS_BETWEEN_SAMPLES)
    return peak


def _resident_bytes(process: psutil.Process) -> int:
    try:
        return int(process.memory_info().rss)
    except psutil.Error:
        return 0


def in_sequence(costs: Iterable[Cost]) -> Cost:
    """The cost of commands that run one after another."""
    costs = list(costs)
    return Cost(sum(cost.seconds for cost in costs), max(cost.megabytes for cost in costs))


def median_of(measure: Callable[[], Cost], most: int = 5, seconds: float = 30) -> Cost:
    """The median of `most` runs, or of as many as begin within `seconds`."""
    started, costs = time.perf_counter(), [measure()]
    while len(costs) < most and time.perf_counter() - started < seconds:
        costs.append(measure())
    return Cost(statistics.median(cost.seconds for cost in costs), max(cost.megabytes for cost in costs))
