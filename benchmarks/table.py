"""The rows that the benchmark prints, and the targets that they are held to."""

from dataclasses import dataclass

# By project name and kind of work. Each is the least that the row's ratio may be, or with "<" the most.
TARGETS = {
    ("North Sami", "edit a stem"): "200",
    ("North Sami", "edit an affix"): "200",
    ("North Sami", "edit a rule"): "200",
    ("Plains Cree", "edit a rule"): "5",
    ("Turkish (TRmorph)", "edit a rule"): "5",
    ("North Sami", "open, empty cache"): "20",
    ("North Sami", "open, warm cache"): "70",
    ("North Sami", "build"): "8",
    ("North Sami", "build, memory"): "2",
    ("Kyrgyz", "build"): "20",
    ("Turkish (TRmorph)", "build"): "0.5",
    ("Plains Cree", "build"): "0.5",
    ("Finnish OT prosody", "build"): "0.5",
    ("North Sami", "bulk lookup"): "2",
    ("Englex", "recognition with the grammar"): "1",
    ("Englex", "recognition without it"): "5",
    ("North Sami", "typing in 10 MB"): "1",
    ("North Sami", "scrolling in 10 MB"): "1",
    ("North Sami", "tenfold, first answer"): "<11",
    ("North Sami", "tenfold, first answer, memory"): "<11",
    ("North Sami", "tenfold, build"): "<11",
    ("North Sami", "tenfold, build, memory"): "<11",
}
HEADER = "| Project | Work | Lexide | Against | Ratio | Target | |\n|---|---|---|---|---|---|---|"


@dataclass(frozen=True)
class Row:
    """`ratio` is how many times better Lexide is; in the tenfold rows, how many times the cost has grown."""

    project: str
    work: str
    ours: str
    theirs: str
    ratio: float

    @property
    def met(self) -> bool | None:
        target = TARGETS.get((self.project, self.work))
        if target is None:
            return None
        return self.ratio <= float(target[1:]) if target.startswith("<") else self.ratio >= float(target)

    def __str__(self) -> str:
        target = TARGETS.get((self.project, self.work), "")
        verdict = {None: "", True: "met", False: "MISSED"}[self.met]
        cells = (self.project, self.work, self.ours, self.theirs, f"{self.ratio:.3g}", target, verdict)
        return f"| {' | '.join(cells)} |"
