#!/usr/bin/env python3
"""Compares Lexide with foma or HFST on random scripts, which nest the operators that stay unevaluated over lexicons.

    tools/compare_scripts.py --seed 1 --count 200 [--dialect hfst]

Live and built lookup must both give the peer's answers, in both directions, and each live answer must have a trace.
Where they differ from the peer, the script is also computed as one network: if that differs too, the cause is in the
calculus or in the peer, and is counted apart. The folder of a script that differs is kept.
"""

import argparse
import itertools
import random
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from lexide.engine.base.progress import no_progress
from lexide.engine.model.cases import Mode
from lexide.engine.project.build import built_lookups
from lexide.engine.project.project_file import load_project
from lexide.engine.project.workspace import Workspace
from lexide.engine.runtime.grammar import Grammar
from lexide.engine.services.trace.tracer import DerivationTracer

LETTERS = "abc"
FLAGS = ["@P.F.A@", "@P.F.B@", "@R.F.A@", "@D.F@", "@P.G.A@", "@R.G.A@"]
SLOT = "S"  # the symbol that is substituted
WORDS = ["".join(word) for size in (1, 2, 3, 4) for word in itertools.product(LETTERS, repeat=size)]
WORDS += ["z", "az", "zb", "azc", "S", "aS", "Sb"]
Answers = dict[tuple[Mode, str], set[str]]


class RandomScript:
    """Each method adds a definition to the script, and returns its name."""

    def __init__(self, draw: random.Random, folder: Path) -> None:
        self.draw, self.folder = draw, folder
        self.lines: list[str] = []
        self.lexicons: list[str] = []
        self.flags = FLAGS if draw.random() < 0.5 else []
        self.last = self.network(draw.randint(2, 4))

    def defined(self, expression: str, commands: str = "") -> str:
        name = f"N{len(self.lines)}"
        self.lines.append(f"{commands}\ndefine {name} ;" if commands else f"define {name} [{expression}] ;")
        return name

    def network(self, depth: int) -> str:
        draw = self.draw
        if not depth:
            return self.lexicon() if draw.random() < 0.9 else self.defined(draw.choice(["a ?", "? ? c:b", "{ab}:c"]))
        first = self.network(depth - 1)
        shapes = [
            *["{0} .o. {rules}"] * 5,
            *("{0} | {1}", "{1} | {0}", "{0} .P. {1}", "{1} .P. {0}", "{0} .p. {1}", "{1} .p. {0}"),
            *("[{rules}].i .o. {0}", "{0}.i", "[{0}.i .o. {rules}].i", "{0}.u", "{0}.l", "({0})"),
            *("{1}.u .o. {0}", "{0} .o. {1}.l", "~[{1}.l] .o. {0}", "{0} .o. ~[{1}.u]", "~$[a b] .o. {0}"),
            *("{0} - [{0} .o. {1}.l]", "{0} - [$c .o. {0}]", "{0}.l - {1}.l", "{0}.u & {1}.u", "{0}.l & $b"),
            *("{0} c:0", "a:b {0}", "{0} {1}", "{0} .o. [{long} | {rules}]", "{0} .o. [{{ab}}:c .P. {long}]"),
            *["substitute"] * 3,
            *["eliminate"] * 3 * bool(self.flags),
        ]
        shape = draw.choice(shapes)
        if shape == "eliminate":
            return self.defined("", f"push {first}\neliminate flag {draw.choice('FG')}")
        if shape == "substitute":
            new = self.lexicon() if draw.random() < 0.6 else self.defined(draw.choice(["a:b | c c", "b"]))
            return self.defined("", f"push {first}\nsubstitute defined {new} for {SLOT}")
        second = self.network(draw.randrange(depth)) if "{1}" in shape else ""
        long = self.rules(9) if "{long}" in shape else ""
        return self.defined(shape.format(first, second, rules=self.rules(draw.randint(1, 2)), long=long))

    def lexicon(self) -> str:
        draw = self.draw
        if self.lexicons and draw.random() < 0.3:
            return draw.choice(self.lexicons)
        text = f"Multichar_Symbols {' '.join(self.flags)}\n" * bool(self.flags)
        for name, following in (("Root", "End"), ("End", "#")):
            text += f"LEXICON {name}\n" + f"{SLOT} {following} ;\n" * (draw.random() < 0.3)
            for _ in range(4):
                flag = draw.choice(self.flags) if self.flags and draw.random() < 0.4 else ""
                upper, lower = ("".join(draw.choices(LETTERS, k=draw.randint(1, 2))) for _ in range(2))
                text += f"{flag}{upper}:{flag}{lower if draw.random() < 0.4 else upper} {following} ;\n"
        (self.folder / (file := f"s{len(self.lines)}.lexc")).write_text(text)
        self.lexicons.append(self.defined("", f"read lexc {file}"))
        return self.lexicons[-1]

    def rules(self, count: int) -> str:
        def rule() -> str:
            old, new = self.draw.sample(LETTERS, 2)
            left, right = (self.draw.choice([*LETTERS, "", "", SLOT, ".#."]) for _ in range(2))
            written = self.draw.choice([new, new, "0", f"{old} {new}"])
            return f"[{old} -> {written} || {left} _ {right or self.draw.choice(LETTERS)}]"

        return "[" + " .o. ".join(rule() for _ in range(count)) + "]"


def peer_answers(folder: Path, dialect: str) -> Answers:
    def run(*command: str, text: str = "") -> str:
        return subprocess.run(command, cwd=folder, input=text, text=True, capture_output=True, timeout=20).stdout

    script = (folder / "main.xfst").read_text() + "save stack down.bin\ninvert net\nsave stack up.bin\n"
    (folder / "peer.txt").write_text(script)
    run(*(("foma", "-q", "-f") if dialect == "foma" else ("hfst-xfst", "-q", "-F")), "peer.txt")
    answers: Answers = {(mode, word): set() for mode in (Mode.GENERATE, Mode.ANALYZE) for word in WORDS}
    for mode, file in ((Mode.GENERATE, "down.bin"), (Mode.ANALYZE, "up.bin")):
        command = ("flookup", "-i") if dialect == "foma" else ("hfst-lookup", "-q")
        for line in filter(None, run(*command, file, text="\n".join(WORDS) + "\n").splitlines()):
            word, result, *_ = line.split("\t")
            if not result.endswith("+?"):
                answers[mode, word].add(result)
    return answers


def compiled(folder: Path, lines: Sequence[str], dialect: str) -> Grammar:
    (folder / "main.xfst").write_text("\n".join(lines) + "\n")
    project = f'format = 1\ndialect = "{dialect}"\n[[stage]]\ntool = "xfst"\nfiles = ["main.xfst"]\n'
    (folder / "lexide.toml").write_text(project)
    compilation = Workspace().compile_project(load_project(folder))
    assert compilation.grammar, (folder, compilation.report.diagnostics)
    return compilation.grammar


def difference(grammar: Grammar, wanted: Answers) -> str | None:
    tracer = DerivationTracer(grammar)
    for way, lookups in (("live", grammar.lookups), ("built", built_lookups(grammar, no_progress, []))):
        for (mode, word), forms in wanted.items():
            if (found := set(lookups.answer(mode, word).forms)) != forms:
                return f"{way} {mode} {word!r}: wanted {sorted(forms)}, Lexide {sorted(found)}"
    for mode, word in [key for key, forms in wanted.items() if forms][::10]:
        derivations = grammar.derivations(mode, word).found
        if not derivations or not tracer.trace_derivation(derivations[0], mode).parts:
            return f"{mode} {word!r} has no trace"
    return None


def verdict(folder: Path, seed: int, dialect: str) -> str:
    script = RandomScript(random.Random(seed), folder)
    whole = compiled(folder, [*script.lines, f"regex {script.last}.r.r ;"], dialect)
    grammar = compiled(folder, [*script.lines, f"regex {script.last} ;"], dialect)
    wanted = peer_answers(folder, dialect)
    if not (found := difference(grammar, wanted)):
        return "the same"
    computed = {key: set(whole.lookup(*key).forms) for key in wanted}
    if computed != wanted and not (found := difference(grammar, computed)):
        key = next(key for key in wanted if wanted[key] != computed[key])
        print(f"{folder}: also when computed, {key[0]} {key[1]!r}: {wanted[key]}, Lexide {computed[key]}", flush=True)
        return "different also when computed"
    print(f"{folder}: {found}", flush=True)
    return "different"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("--dialect", choices=["foma", "hfst"], default="foma")
    args = parser.parse_args()
    counts: Counter[str] = Counter()
    for seed in range(args.seed, args.seed + args.count):
        folder = Path(tempfile.mkdtemp(prefix=f"script-{seed}-"))
        counts[found := verdict(folder, seed, args.dialect)] += 1
        if found == "the same":
            shutil.rmtree(folder)
    print(", ".join(f"{count} {found}" for found, count in counts.items()))
    return counts["the same"] < args.count


if __name__ == "__main__":
    sys.exit(main())
