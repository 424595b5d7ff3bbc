"""The rows for full builds."""

from collections.abc import Iterator
from itertools import chain

from benchmarks.measure import Cost, median_of
from benchmarks.scaling import enlarged, stem_lines
from benchmarks.subject import Subject
from benchmarks.table import Row
from lexide.engine.base.limits import Limits
from lexide.engine.model.losses import Loss
from lexide.engine.services.export.options import EXPORT_FORMATS


def build(subject: Subject) -> Iterator[Row]:
    runs = chain(
        [subject.own_build], iter(lambda: subject.lexide("build", subject.folder, cache=subject.empty_cache())[0], None)
    )
    ours = median_of(lambda: next(runs), most=3, seconds=10)
    theirs = subject.peer_build
    subject.check_answers()
    yield subject.row("build", ours, theirs)
    against = f"{subject.peer.name} {theirs.megabytes:,.0f} MB"
    yield Row(subject.name, "build, memory", f"{ours.megabytes:,.0f} MB", against, theirs.megabytes / ours.megabytes)


def tenfold(subject: Subject) -> Iterator[Row]:
    if not subject.is_large:
        return
    assert subject.lexicon
    stems = stem_lines(subject.lexicon)
    larger = subject.scratch / "tenfold"
    enlarged(subject.folder, larger, stems, 9 * len(subject.lexicon.entries) / sum(map(len, stems.values())))
    with (larger / "lexide.toml").open("a", encoding="utf-8") as settings:
        settings.write(f"\n[limits]\nmemory_megabytes = {2 * Limits().memory_megabytes}\n")
    word = subject.scratch / "word"
    word.write_text(subject.words[0], encoding="utf-8")
    for work, before, after in (
        ("first answer", ["analyze", "--live"], [word]),
        ("build", ["build"], []),
    ):
        small, large = (
            subject.lexide(*before, folder, *after, cache=subject.empty_cache())[0]
            for folder in (subject.folder, larger)
        )
        name = subject.name
        yield Row(name, f"tenfold, {work}", str(large), f"onefold {small}", large.seconds / small.seconds)
        yield Row(name, f"tenfold, {work}, memory", "", "", large.megabytes / small.megabytes)


def export(subject: Subject) -> Iterator[Row]:
    """The row is that of the slowest format."""
    built = subject.own_build

    def cost_of(name: str) -> Cost:
        output = subject.scratch / f"exported{EXPORT_FORMATS[name].extensions[0]}"
        losses = [word for loss in Loss for word in ("--allow-loss", loss)]
        flags = "keep" if name == "openfst" else "auto"  # eliminating them would be a composition of its own
        arguments = "export", subject.folder, "-f", name, "-o", output, "--flags", flags, *losses
        return median_of(lambda: subject.lexide(*arguments)[0], most=3, seconds=2)

    costs = {name: cost_of(name) for name in EXPORT_FORMATS}
    times = ", ".join(f"{name} {cost.seconds:.2f} s" for name, cost in costs.items())
    subject.notes.append(f"{subject.name}, export after a build, keeping the flags: {times}.")
    yield subject.row("export after a build", max(costs.values(), key=lambda cost: cost.seconds), built, "its build")
