"""Timing the real window, in a process of its own: `python -m benchmarks.window JOB.json`.

It starts as `lexide PROJECT` does, and prints its times as JSON.
"""

import json
import os
import sys
import time
from pathlib import Path
from typing import Any

from lexide.engine.base.garbage_collection import collect_rarely
from lexide.engine.worker.prestart import PrestartedWorker


def main() -> None:
    job = json.loads(Path(sys.argv[1]).read_text(encoding="utf-8"))
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    worker = PrestartedWorker(Path(job["project"]))
    collect_rarely()
    from benchmarks.session import Session

    session = Session(Path(job["project"]), worker)
    session.ask(job["word"], job["forms"])
    times: dict[str, Any] = {"first answer": time.time() - job["started"]}
    if job.get("stay"):
        session.settle()
    times["edits"] = [session.time_edit(edit) for edit in job.get("edits", ())]
    if "frames" in job:
        times["frames"] = session.time_frames(Path(job["frames"][0]), job["frames"][1])
    if "edit count" in job:
        times["megabytes"] = session.worker_growth(job["edits to repeat"], job["edit count"])
    print(json.dumps(times))
    session.window.workbench.close()


if __name__ == "__main__":
    main()
