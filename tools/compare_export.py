#!/usr/bin/env python3
"""Checks export and import against foma, HFST and pynini.

    tools/compare_export.py [--inputs N] [--only WAY,...] PROJECT...

Each project is composed once and written in every format. The other tool loads each file and looks up
inputs in both directions, and its answers are compared with those of Lexide's live lookup. Then foma and
HFST write the network again, and Lexide imports their files. Inputs are the first columns of analyze.tsv
and generate.tsv, or else strings drawn from the network. Needs foma and HFST on the PATH.
"""

import argparse
import random
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path

import pynini

from lexide.engine.base.diagnostics import GrammarError
from lexide.engine.base.progress import no_progress
from lexide.engine.model.cases import Mode
from lexide.engine.model.filters import Filter
from lexide.engine.model.losses import Loss
from lexide.engine.model.network import Network
from lexide.engine.model.symbols import IDENTITY, RESERVED, UNKNOWN, is_flag
from lexide.engine.project.workspace import Workspace
from lexide.engine.runtime.grammar import Grammar
from lexide.engine.runtime.graph_conversion import network_of_graph
from lexide.engine.runtime.tokenizer_kernel import SymbolTokenizer
from lexide.engine.services.export.composing import compose_grammar
from lexide.engine.services.export.encoding import encode_network
from lexide.engine.services.export.options import EXPORT_FORMATS, ExportDirection, ExportRequest, UpperSide
from lexide.engine.services.export.portable_network import network_of_target

Answers = dict[str, dict[str, float]]  # the best weight of each result of each input
_MOST_RESULTS = 200
_MODES = (Mode.ANALYZE, Mode.GENERATE)


def run(*command: object, text: str = "") -> str:
    words = list(map(str, command))
    done = subprocess.run(words, input=text.encode(), capture_output=True, timeout=300, check=True)
    return done.stdout.decode(errors="replace")


def look_up(inputs: list[str], *command: object) -> Answers:
    found: Answers = defaultdict(dict)
    for line in run(*command, text="".join(f"{text}\n" for text in inputs)).split("\n"):
        text, *fields = line.split("\t")
        if fields and not any(field.endswith("+?") for field in fields):
            weight = float(fields[1]) if fields[1:] else 0.0
            found[text][fields[0]] = min(weight, found[text].get(fields[0], weight))
    return found


def pynini_answers(path: Path, inputs: list[str]) -> Answers:
    fst = pynini.Fst.read(str(path))
    names = dict(fst.input_symbols())
    labels = {name: label for label, name in names.items()}
    used = {arc.ilabel for state in fst.states() for arc in fst.arcs(state)}
    is_open = bool(used & {labels[IDENTITY], labels[UNKNOWN]})
    tokenizer = SymbolTokenizer([name for label, name in names.items() if label > 2 and (is_open or label in used)])
    fst.set_input_symbols(None).set_output_symbols(None).arcsort()
    found: Answers = defaultdict(dict)
    for text in inputs:
        word, symbols = pynini.Fst(), tokenizer.cut(text)
        word.add_states(len(symbols) + 1)
        word.set_start(0).set_final(len(symbols))
        for at, symbol in enumerate(symbols):
            for label in [labels[symbol]] if symbol in labels else [labels[IDENTITY], labels[UNKNOWN]]:
                word.add_arc(at, pynini.Arc(ord(symbol[0]), label, 0, at + 1))
        paths = (word @ fst).paths()
        while not paths.done():
            pairs = zip(paths.ilabels(), paths.olabels(), strict=True)
            form = "".join(chr(a) if names[b] == IDENTITY else names[b] for a, b in pairs if b)
            form, weight = form.replace(UNKNOWN, "?"), float(paths.weight())
            found[text][form] = min(weight, found[text].get(form, weight))
            paths.next()
    return found


def own_answers(grammar: Grammar, mode: Mode, inputs: list[str], upper: UpperSide) -> Answers:
    """Inputs with too many results are left out."""
    found: Answers = {}
    for text in inputs:
        answer = grammar.lookup(mode, text)
        if not answer.cut_short and len(answer) <= _MOST_RESULTS:
            by_gloss = upper is UpperSide.GLOSSES and grammar.cascade.glossed
            found[text] = {(one.gloss or "" if by_gloss else one.form): one.weight for one in answer}
    return found


def drawn(network: Network, mode: Mode, count: int) -> Iterator[str]:
    """The inputs of random paths. Flags are not obeyed, so some have no result."""
    chance = random.Random(1)
    for _ in range(count):
        state, symbols = network.start, []
        while (arcs := list(network.arcs_from(state))) and len(symbols) < 40:
            if network.final[state] < float("inf") and chance.random() < 0.3:
                break
            arc = chance.choice(arcs)
            state = arc.target
            symbols.append(arc.lower if mode is Mode.ANALYZE else arc.upper)
        yield "".join("ю" if one in RESERVED[1:] else one for one in symbols if not is_flag(one))


def compiled(project: Path) -> Grammar:
    compilation = Workspace().compile(project)
    if compilation.grammar is None:
        raise GrammarError(*compilation.report.diagnostics)
    return compilation.grammar


class Trial:
    def __init__(self, project: Path, scratch: Path, count: int, upper: UpperSide) -> None:
        grammar = compiled(project)
        grammar = grammar.with_stages([stage for stage in grammar.stages if not isinstance(stage, Filter)])
        self.grammar, self.scratch = grammar, scratch
        self.composed = compose_grammar(grammar, upper, no_progress)
        named = network_of_target(self.composed)
        self.network, self.is_open = network_of_graph(named.graph, named.symbols), named.has_wildcard_arcs
        self.expected: dict[Mode, Answers] = {}
        for mode in _MODES[:1] if grammar.cascade.glossed else _MODES:  # PC-KIMMO generates by rules alone
            table = project / f"{mode.value}.tsv"
            rows = table.read_text().split("\n") if table.exists() else drawn(self.network, mode, count)
            inputs = sorted({row.split("\t")[0] for row in rows} - {""})
            chosen = random.Random(1).sample(inputs, min(count, len(inputs)))
            self.expected[mode] = own_answers(grammar, mode, chosen, upper)
        self.file, self.made, self.imported = cache(self._file), cache(self._made), cache(compiled)

    def _file(self, name: str, mode: Mode = Mode.GENERATE) -> Path:
        direction = ExportDirection.ANALYSER if mode is Mode.ANALYZE else ExportDirection.GENERATOR
        path = self.scratch / f"{direction}.{name}"
        request = ExportRequest(path, EXPORT_FORMATS[name], direction, allowed_losses=frozenset(Loss))
        path.write_bytes(b"".join(encode_network(self.composed, request)[1]))
        return path

    def _made(self, name: str) -> Path:
        """A file that foma or HFST wrote, after reading one of ours."""
        path = self.scratch / name
        match name:
            case "by-foma.bin":
                run("foma", "-e", f"read att {self.file('att-foma')}", "-e", f"save stack {path}", "-s")
            case "by-foma.att":
                run("foma", "-e", f"load stack {self.file('foma')}", "-e", f"write att {path}", "-s")
            case "by-hfst.hfst":
                run("hfst-txt2fst", self.file("att"), "-o", path)
            case "by-hfst.att":
                run("hfst-fst2txt", self.made("by-hfst.hfst"), "-o", path)
            case "by-hfst.fst":
                run("hfst-fst2fst", "-t", "-b", self.made("by-hfst.hfst"), "-o", path)
        return path

    def through_hfst(self, source: Path, mode: Mode, inputs: list[str]) -> Answers:
        """By way of foma's lookup if the alphabet is open, as HFST's own conversion then loses symbols."""
        if self.is_open:
            run("hfst-fst2fst", "-F", "-b", source, "-o", self.scratch / "converted")
            return self.through_foma(self.scratch / "converted", mode, inputs)
        if mode is Mode.ANALYZE:
            run("hfst-invert", source, "-o", source := self.scratch / "inverted")
        run("hfst-fst2fst", "-w", source, "-o", self.scratch / "converted")
        return look_up(inputs, "hfst-lookup", "-q", self.scratch / "converted")

    def through_foma(self, source: Path, mode: Mode, inputs: list[str]) -> Answers:
        return look_up(inputs, "flookup", *(["-i"] if mode is Mode.GENERATE else []), source)

    def ways(self) -> dict[str, tuple[bool, Callable[[Mode, list[str]], Answers]]]:
        """For each, whether it keeps weights, and its answers."""

        def optimized(tool: str, name: str) -> Callable[[Mode, list[str]], Answers]:
            return lambda mode, inputs: look_up(inputs, tool, "-q", self.file(name, mode))

        def importing(name: str) -> Callable[[Mode, list[str]], Answers]:
            upper = UpperSide.LEXICAL
            return lambda mode, inputs: own_answers(self.imported(self.made(name)), mode, inputs, upper)

        return {
            "hfst-ol": (True, optimized("hfst-lookup", "hfst-ol")),
            "hfst-ol-unweighted": (False, optimized("hfst-lookup", "hfst-ol-unweighted")),
            "hfst-ol-standalone": (False, optimized("hfst-optimized-lookup", "hfst-ol")),
            "foma": (False, lambda *asked: self.through_foma(self.file("foma"), *asked)),
            "att-foma": (False, lambda *asked: self.through_foma(self.made("by-foma.bin"), *asked)),
            "att": (False, lambda *asked: self.through_hfst(self.made("by-hfst.hfst"), *asked)),
            "openfst": (True, lambda mode, inputs: pynini_answers(self.file("openfst", mode), inputs)),
            "import-foma": (False, importing("by-foma.bin")),
            "import-foma-att": (False, importing("by-foma.att")),
            "import-hfst": (True, importing("by-hfst.hfst")),
            "import-hfst-att": (True, importing("by-hfst.att")),
            "import-openfst": (True, importing("by-hfst.fst")),
        }


def same(ours: dict[str, float], theirs: dict[str, float], weighted: bool) -> bool:
    if ours.keys() != theirs.keys():
        return False
    return not weighted or all(abs(ours[form] - theirs[form]) < 0.01 for form in ours)


def compare(trial: Trial, weighted: bool, answers: Callable[[Mode, list[str]], Answers]) -> tuple[int, list[str]]:
    faults = []
    for mode, expected in trial.expected.items():
        found = answers(mode, list(expected))
        for text, results in expected.items():
            if not same(results, found.get(text, {}), weighted):
                faults.append(f"{mode.value} {text!r}: {results} but {found.get(text, {})}"[:260])
    return sum(map(len, trial.expected.values())), faults


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("projects", metavar="PROJECT", nargs="+", type=Path)
    parser.add_argument("--inputs", type=int, default=500, help="at most this many in each direction")
    parser.add_argument("--only", default="", help="the ways to try, with commas between")
    parser.add_argument("--upper", type=UpperSide, default=UpperSide.LEXICAL)
    options = parser.parse_args()
    failed = False
    for project in options.projects:
        with tempfile.TemporaryDirectory() as scratch:
            trial = Trial(project, Path(scratch), options.inputs, options.upper)
            for way, (weighted, answers) in trial.ways().items():
                if options.only and way not in options.only.split(","):
                    continue
                if way == "hfst-ol-standalone" and trial.is_open:
                    print(f"{project.name}\t{way}\tnot tried: this program cannot match unknown symbols")
                    continue
                try:
                    count, faults = compare(trial, weighted, answers)
                    line = "\n    ".join([f"{count - len(faults)} of {count}", *faults[:2]])
                except (GrammarError, subprocess.SubprocessError, pynini.FstOpError) as fault:
                    line, faults = f"failed: {fault}", [way]
                print(f"{project.name}\t{way}\t{line}", flush=True)
                failed |= bool(faults)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
