"""However long the editing goes on, a worker keeps only what belongs to the last few texts."""

import psutil

from lexide.editors.workbench import WordQuery
from tests.gui.grammars import ANIMALS
from tests.gui.workbench import worker_tasks
from tests.gui.workbench.test_engine_client import answer

EDITS = 6


def test_a_worker_gives_back_the_memory_of_a_cycle(ide):
    ide.open(ANIMALS)
    worker = psutil.Process(ide.engine.connection.pid)
    before = worker.memory_info().rss
    answer(ide, ide.engine.connection.call("", worker_tasks.leave_a_large_cycle))
    ide.wait(lambda: worker.memory_info().rss < before + (50 << 20))


def test_no_worker_keeps_outdated_grammars_whatever_panels_are_used(ide):
    ide.open(ANIMALS)
    word = "cat"
    for title in [*ide.window.docks.panels, *["Changes", "Repairs"] * EDITS]:
        ide.retype("nouns.lexc", word, word := f"{word}a")
        ide.engine.compile_now()
        ide.workbench.set_query(
            WordQuery(f"{word}ss", form=f"{word}+Pl") if title in ("Trace", "Repairs") else WordQuery(word)
        )
        ide.panel(title)
        if title == "Repairs":
            ide.workbench.show_repairs(ide.workbench.query, is_wanted=True)
            ide.settle()
    others = [worker for worker in ide.workbench._job_workers.values() if worker.pid]
    assert {"baseline", "repairs"} <= {name for name, worker in ide.workbench._job_workers.items() if worker.pid}
    for worker in (ide.engine.connection, *others):
        counts = answer(ide, worker.call("", worker_tasks.count_engine_objects))
        assert max(counts[name] for name in ("CompiledTargets", "Lexicon")) < EDITS, counts
