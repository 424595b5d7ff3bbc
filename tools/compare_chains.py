#!/usr/bin/env python3
"""Compares Lexide with HFST on random builds: lexicons with flags, under rules that are composed in every way.

    tools/compare_chains.py --seed 1 --count 200

Each build is a Makefile, which make runs and Lexide reads. Live and built lookup must both give the pairs that
`hfst-fst2strings` prints. The folder of a build that differs is kept.
"""

import argparse
import random
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from lexide.engine.model.cases import Mode
from lexide.engine.project.build import TargetBuild
from lexide.engine.project.project_file import load_project
from lexide.engine.project.workspace import Workspace

LETTERS = "abc"
FLAGS = ["@P.F.A@", "@U.F.B@", "@R.F.A@", "@D.F@"]
RESULT = "result.hfst"


class RandomBuild:
    """Each method adds a rule to the Makefile, and returns the name of the file that it makes."""

    def __init__(self, draw: random.Random, folder: Path) -> None:
        self.draw, self.folder = draw, folder
        self.rules: list[str] = []
        self.lexicons: list[str] = []
        last = self.network(draw.randint(2, 5))
        (folder / "Makefile").write_text("".join([f"{RESULT}: {last}\n\tcp $< $@\n", *self.rules]))

    def made(self, command: str, *sources: str) -> str:
        name = f"n{len(self.rules)}.hfst"
        self.rules.append(f"{name}: {' '.join(sources)}\n\t{command}\n")
        return name

    def source(self, suffix: str, text: str) -> str:
        (self.folder / (name := f"s{len(self.rules)}.{suffix}")).write_text(text)
        return name

    def network(self, depth: int) -> str:
        kind = self.draw.choice(["twolc", "script", "script", "intersect", "union"]) if depth else "lexicon"
        if kind == "lexicon":
            return self.lexicon()
        words = self.network(depth - 1)
        if kind == "union":
            other = self.network(self.draw.randrange(min(depth, 3)))
            return self.made("hfst-union $^ -o $@" if other != words else "cp $< $@", words, other)
        if kind == "script":
            return self.script(words)
        rules = self.twolc() if kind == "twolc" else self.saved(f"regex {self.replace_rules(FLAGS)} ;")
        return self.made("hfst-compose-intersect $^ -o $@", words, rules)

    def lexicon(self) -> str:
        draw = self.draw
        if self.lexicons and draw.random() < 0.5:
            return draw.choice(self.lexicons)
        text = f"Multichar_Symbols {' '.join(FLAGS)}\n"
        for name, following in (("Root", "End"), ("End", "#")):
            text += f"LEXICON {name}\n"
            for _ in range(4):
                parts = [*draw.choices(LETTERS, k=draw.randint(1, 2)), *draw.choices(FLAGS, k=draw.randint(0, 1))]
                text += f"{''.join(draw.sample(parts, len(parts)))} {following} ;\n"
        self.lexicons.append(self.made("hfst-lexc -q $< -o $@", self.source("lexc", text)))
        return self.lexicons[-1]

    def context(self, flags: list[str]) -> str:
        def side() -> str:
            return " ".join(self.draw.choices([*LETTERS, *LETTERS, *flags], k=self.draw.randint(0, 1)))

        return f"{side()} _ {side() or self.draw.choice(LETTERS)}"

    def twolc(self) -> str:
        """HFST shows flags to two-level rules only if the file has one rule, and then all that it declares."""
        flags = self.draw.sample(FLAGS, self.draw.randint(0, 2))
        written = [flag.replace("@", "%@").replace(".", "%.") for flag in flags]
        pairs = self.draw.sample(["a:b", "b:c", "c:0"], self.draw.randint(1, 2))
        contexts = "".join(f"{flag} _ {self.draw.choice(LETTERS)} ; " for flag in written if len(pairs) == 1)
        rules = "".join(f'"{pair}" {pair} <=> {contexts}{self.context([])} ;\n' for pair in pairs)
        text = f"Alphabet a b c {' '.join([*pairs, *written])} ;\nRules\n{rules}"
        return self.made("hfst-twolc -q $< -o $@", self.source("twolc", text))

    def replace_rules(self, flags: list[str], arrow: str = "->") -> str:
        def rule() -> str:
            old, new = self.draw.sample(LETTERS, 2)
            sides = [old, self.draw.choice([new, new, "0", f"{old} {new}"])][:: 1 if arrow == "->" else -1]
            context = self.context([f'"{flag}"' for flag in flags])
            return f"[{sides[0]} {arrow} {sides[1]} || {context}]"

        return "[" + " .o. ".join(rule() for _ in range(self.draw.randint(1, 2))) + "]"

    def script(self, words: str) -> str:
        """Under flag-is-epsilon a rule that names a flag inserts it anywhere, and the pairs cannot be listed."""
        is_epsilon = self.draw.random() < 0.4
        flags = [] if is_epsilon else FLAGS
        is_above = self.draw.random() < 0.25
        text = f"define Rules {self.replace_rules(flags, '<-' if is_above else '->')} ;\n"
        text += "set flag-is-epsilon ON\n" * is_epsilon
        operands = ["Rules", f'@"{words}"'][:: 1 if is_above else -1]
        return self.saved(f"{text}regex {' .o. '.join(operands)} ;", words)

    def saved(self, script: str, *sources: str) -> str:
        source = self.source("xfst", f"{script}\nsave stack n{len(self.rules)}.hfst\n")
        return self.made(f"hfst-xfst -q -F {source}", source, *sources)


def difference(folder: Path) -> str | None:
    grammar = Workspace().compile_project(load_project(folder, None, RESULT)).grammar
    if grammar is None:
        return "Lexide refuses it"
    subprocess.run(["make", "-s"], cwd=folder, check=True, capture_output=True)
    printed = subprocess.check_output(["hfst-fst2strings", "-X", "obey-flags", RESULT], cwd=folder, text=True)
    pairs = {(line.split(":")[0], line.split(":")[-1]) for line in printed.splitlines()}
    words = {word for pair in pairs for word in pair} | {one + other for one in LETTERS for other in LETTERS}
    for way, lookups in (("live", grammar.lookups), ("built", TargetBuild(grammar).finish())):
        for side, mode in enumerate((Mode.GENERATE, Mode.ANALYZE)):
            for word in sorted(words):
                wanted = {pair[1 - side] for pair in pairs if pair[side] == word}
                if (found := set(lookups.answer(mode, word).forms)) != wanted:
                    return f"{way} {mode} {word!r}: HFST {sorted(wanted)}, Lexide {sorted(found)}"
    return None


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=100)
    args = parser.parse_args()
    differing = 0
    for seed in range(args.seed, args.seed + args.count):
        folder = Path(tempfile.mkdtemp(prefix=f"chain-{seed}-"))
        RandomBuild(random.Random(seed), folder)
        if found := difference(folder):
            differing += 1
            print(f"{folder}: {found}", flush=True)
        else:
            shutil.rmtree(folder)
    print(f"{differing} of {args.count} builds differ")
    return differing > 0


if __name__ == "__main__":
    sys.exit(main())
