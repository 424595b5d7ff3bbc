"""The rows that the benchmark prints, and the bounds that they are held to."""

from dataclasses import dataclass

SAMI, TURKISH, CREE = "North Sami", "Turkish (TRmorph)", "Plains Cree"

# By part of the benchmark, grammar and kind of work. Each is the least that the row's ratio may be, or with "<" the
# most. A part runs on the grammars that have a bound in it.
BOUNDS: dict[str, dict[tuple[str, str], str]] = {
    "build": {
        (SAMI, "build"): "25",
        (SAMI, "build, memory"): "2",
        ("Kyrgyz", "build"): "20",
        (TURKISH, "build"): "2",
        (TURKISH, "build, memory"): "0.5",
        (CREE, "build"): "2.5",
        (CREE, "build, memory"): "0.5",
        ("Finnish OT prosody", "build"): "0.5",
        ("Yupik", "build"): "1.5",
        ("Yupik", "build, memory"): "1",
    },
    "export": {
        (SAMI, "export after a build"): "10",
        (TURKISH, "export after a build"): "10",
    },
    "lookup": {
        (SAMI, "bulk lookup"): "3.5",
        (SAMI, "bulk lookup, cg"): "2",
        (SAMI, "bulk lookup, jsonl"): "2",
        (SAMI, "API, a call for each word"): "2",
        (SAMI, "API, one call"): "3",
        (SAMI, "imported .hfstol"): "2",
        (TURKISH, "bulk lookup"): "2.5",
    },
    "dictionary": {
        ("apertium-scn", "bulk lookup"): "2",
    },
    "text": {
        (SAMI, "coverage of a text"): "2",
        (SAMI, "glossing a text"): "2",
    },
    "live": {
        (SAMI, "live lookup"): "0.25",
    },
    "window": {
        (SAMI, "open, empty cache"): "20",
        (SAMI, "open, warm cache"): "300",
        (SAMI, "edit a stem"): "1000",
        (SAMI, "edit an affix"): "1000",
        (SAMI, "edit a rule"): "1000",
        (CREE, "edit a rule"): "5",
        (TURKISH, "edit a rule"): "5",
        ("Yupik", "open, empty cache"): "8",
        ("Yupik", "edit a stem"): "50",
        ("Yupik", "edit a rule"): "50",
        ("Võro", "edit a stem"): "200",
        ("Võro", "edit a rule"): "200",
    },
    "memory": {
        ("Kyrgyz", "worker memory after 500 edits"): "<2",
    },
    "recognition": {
        ("Englex", "pckimmo, recognition"): "<2",
        ("Englex", "pckimmo, beside live lookup"): "<2",
    },
    "frames": {
        (SAMI, "typing in 10 MB"): "1",
        (SAMI, "scrolling in 10 MB"): "1",
    },
    "tenfold": {
        (SAMI, "tenfold, first answer"): "<11",
        (SAMI, "tenfold, first answer, memory"): "<11",
        (SAMI, "tenfold, build"): "<11",
        (SAMI, "tenfold, build, memory"): "<11",
    },
}
HEADER = "| Grammar | Work | Lexide | Against | Ratio | Bound | |\n|---|---|---|---|--:|--:|---|"


def bounded_work(part: str, grammar: str) -> list[str]:
    return [work for name, work in BOUNDS[part] if name == grammar]


@dataclass(frozen=True)
class Row:
    """`ratio` is how many times better Lexide is; where the bound is a most, how many times the cost has grown.

    It is None for work that could not be measured.
    """

    grammar: str
    work: str
    ours: str
    theirs: str
    ratio: float | None

    @property
    def bound(self) -> str:
        return next((bounds[key] for bounds in BOUNDS.values() if (key := (self.grammar, self.work)) in bounds), "")

    @property
    def verdict(self) -> str:
        if self.ratio is None:
            return "FAILED"
        if not self.bound:
            return ""
        is_met = self.ratio <= float(self.bound[1:]) if self.bound[0] == "<" else self.ratio >= float(self.bound)
        return "met" if is_met else "MISSED"

    def __str__(self) -> str:
        ratio = "" if self.ratio is None else f"{self.ratio:,.0f}" if self.ratio >= 100 else f"{self.ratio:.3g}"
        bound = self.bound.replace("<", "at most ")
        return f"| {' | '.join((self.grammar, self.work, self.ours, self.theirs, ratio, bound, self.verdict))} |"
