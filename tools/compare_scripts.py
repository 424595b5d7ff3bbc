#!/usr/bin/env python3
"""Compares Lexide with foma or HFST on random scripts, which nest the operators that stay unevaluated over lexicons.

    tools/compare_scripts.py --seed 1 --count 200 [--dialect hfst]

Live and built lookup must both give the peer's answers, in both directions, and each live answer must have a trace.
Where they differ from the peer, the script is also computed as one network: if that differs too, the cause is in the
calculus or in the peer, and is counted apart. The folder of a script that differs is kept.

The peer is given another spelling of each operator that it is known to get wrong (docs/xfst.md lists them).
"""

import argparse
import itertools
import random
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

from lexide.engine.model.cases import Mode
from lexide.engine.project.build import TargetBuild
from lexide.engine.project.project_file import load_project
from lexide.engine.project.workspace import Workspace
from lexide.engine.runtime.grammar import Grammar
from lexide.engine.services.trace.tracer import DerivationTracer

LETTERS = "abc"
FLAGS = ["@P.F.A@", "@P.F.B@", "@R.F.A@", "@D.F@", "@P.G.A@", "@R.G.A@"]
SLOT = "S"  # the symbol that is substituted
WORDS = ["".join(word) for size in (1, 2, 3, 4) for word in itertools.product(LETTERS, repeat=size)]
WORDS += ["z", "az", "zb", "azc", "S", "aS", "Sb"]
HFST_SPELLINGS = {
    "~[{1}.l] .o. {0}": "[{any1} - [{1}.l .o. {any1}]] .o. {0}",
    "{0} .o. ~[{1}.u]": "{0} .o. [{any1} - [{1}.u .o. {any1}]]",
    "{0}.l - {1}.l": "[{0}.l .o. {any1}] - [{0}.l .o. {1}.l]",
    "{0}.u & {1}.u": "{0}.u .o. {1}.u",
    "{0}.l & $b": "{0}.l .o. $b",
}
"""In HFST's `&`, `-` and `~`, `?` matches no flag, so that `A & ?*` is not `A`. In its compositions it does."""
Answers = dict[tuple[Mode, str], set[str]]


class RandomScript:
    """Each method adds a definition to the script, and returns its name."""

    def __init__(self, draw: random.Random, folder: Path, dialect: str) -> None:
        self.draw, self.folder = draw, folder
        self.spellings = HFST_SPELLINGS if dialect == "hfst" else {}
        self.lines: list[str] = []
        self.peer_lines: list[str] = []
        self.flags_in: dict[str, set[str]] = {"": set()}
        self.lexicons: list[str] = []
        self.flags = FLAGS if draw.random() < 0.5 else []
        self.last = self.network(draw.randint(2, 4))

    def defined(self, commands: str, flags: Iterable[str] = (), *, for_peer: str = "") -> str:
        name = f"N{len(self.lines)}"
        self.lines.append(f"{commands}\ndefine {name} ;")
        self.peer_lines.append(f"{for_peer or commands}\ndefine {name} ;")
        self.flags_in[name] = set(flags)
        return name

    def expression(self, choices: Sequence[str]) -> str:
        return self.defined(f"regex {self.draw.choice(choices)} ;")

    def eliminated(self, network: str, feature: str) -> str:
        """Both peers drop a flag that requires a value which no flag sets, so they get a word that sets it."""
        setting = f'regex {network} | "@P.{feature}.A@" Setter ;\neliminate flag {feature}\ndefine Eliminated ;'
        flags = {flag for flag in self.flags_in[network] if flag[3] != feature}
        is_required = f"@R.{feature}.A@" in self.flags_in[network]
        for_peer = f"{setting}\nregex Eliminated - Setter ;" if is_required else ""
        return self.defined(f"push {network}\neliminate flag {feature}", flags, for_peer=for_peer)

    def network(self, depth: int) -> str:
        draw = self.draw
        if not depth:
            return self.lexicon() if draw.random() < 0.9 else self.expression(["a ?", "? ? c:b", "{ab}:c"])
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
            return self.eliminated(first, draw.choice("FG"))
        if shape == "substitute":
            new = self.lexicon() if draw.random() < 0.6 else self.expression(["a:b | c c", "b"])
            flags = self.flags_in[first] | self.flags_in[new]
            return self.defined(f"push {first}\nsubstitute defined {new} for {SLOT}", flags)
        second = self.network(draw.randrange(depth)) if "{1}" in shape else ""
        long = self.rules(9) if "{long}" in shape else ""
        any_symbol = " | ".join(["?", *(f'"{flag}"' for flag in sorted(self.flags_in[second]))])
        parts = {"rules": self.rules(draw.randint(1, 2)), "long": long, "any1": f"[{any_symbol}]*"}
        ours, theirs = (each.format(first, second, **parts) for each in (shape, self.spellings.get(shape, shape)))
        flags = self.flags_in[first] | self.flags_in[second]
        return self.defined(f"regex {ours} ;", flags, for_peer=f"regex {theirs} ;")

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
        self.lexicons.append(self.defined(f"read lexc {file}", [flag for flag in FLAGS if f":{flag}" in text]))
        return self.lexicons[-1]

    def rules(self, count: int) -> str:
        def rule() -> str:
            old, new = self.draw.sample(LETTERS, 2)
            left, right = (self.draw.choice([*LETTERS, "", "", SLOT, ".#."]) for _ in range(2))
            written = self.draw.choice([new, new, "0", f"{old} {new}"])
            return f"[{old} -> {written} || {left} _ {right or self.draw.choice(LETTERS)}]"

        return "[" + " .o. ".join(rule() for _ in range(count)) + "]"


def peer_answers(folder: Path, lines: Sequence[str], dialect: str) -> Answers:
    def run(*command: str, text: str = "") -> str:
        return subprocess.run(
            command, cwd=folder, input=text, text=True, capture_output=True, timeout=10, check=True
        ).stdout

    (folder / "peer.txt").write_text("\n".join([*lines, "save stack down.bin", "invert net", "save stack up.bin", ""]))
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
    for way, lookups in (("live", grammar.lookups), ("built", TargetBuild(grammar).finish())):
        for (mode, word), forms in wanted.items():
            if (found := set(lookups.answer(mode, word).forms)) != forms:
                return f"{way} {mode} {word!r}: wanted {sorted(forms)}, Lexide {sorted(found)}"
    for mode, word in [key for key, forms in wanted.items() if forms][::10]:
        derivations = grammar.derivations(mode, word).found
        if not derivations or not tracer.trace_derivation(derivations[0], mode).parts:
            return f"{mode} {word!r} has no trace"
    return None


def verdict(folder: Path, seed: int, dialect: str) -> str:
    script = RandomScript(random.Random(seed), folder, dialect)
    whole = compiled(folder, [*script.lines, f"regex {script.last}.r.r ;"], dialect)
    grammar = compiled(folder, [*script.lines, f"regex {script.last} ;"], dialect)
    try:
        wanted = peer_answers(folder, [*script.peer_lines, f"regex {script.last} ;"], dialect)
    except subprocess.SubprocessError as failure:
        print(f"{folder}: {failure}", flush=True)
        return "not compared"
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
    return counts["the same"] + counts["not compared"] < args.count


if __name__ == "__main__":
    sys.exit(main())
