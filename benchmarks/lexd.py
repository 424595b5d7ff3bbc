"""Times the build of large generated lexd files beside `lexd`, in CPU time, and checks that the two agree."""

import random
import resource
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks.measure import LEXIDE, run
from benchmarks.table import HEADER, Row

_CONSONANTS, _VOWELS = "bcdfghjklmnpqrstvwxyz", "aeiou"


def grammars(chance: random.Random) -> Iterator[tuple[str, str, list[str]]]:
    """Yields a title, a file's text and some of its words."""

    def syllables(count: int) -> str:
        return "".join(chance.choice(_CONSONANTS) + chance.choice(_VOWELS) for _ in range(count))

    def affixes(name: str, count: int) -> str:
        return f"LEXICON {name}\n<{name}>:ka\n" + "".join(f"<{name}{at}>:{syllables(1)}\n" for at in range(count - 1))

    stems = list(dict.fromkeys(syllables(chance.randint(2, 4)) for _ in range(150_000)))[:100_000]
    text = f"PATTERNS\nStem[n] [<n>:] Number Case\nStem[v] [<v>:] Number\n{affixes('Number', 3)}{affixes('Case', 12)}"
    rows = "".join(f"{stem}r:{stem}[{chance.choice('nv')}] # a gloss\n" for stem in stems)
    yield "suffixes, 100,000 stems", f"{text}LEXICON Stem\n{rows}", [f"{stem}ka" for stem in stems[::500]]
    text = f"PATTERNS\nStem(1) :Infix?(1) Stem(2) [<v>:] Infix?(1): Aspect\n{affixes('Infix', 3)}{affixes('Aspect', 4)}"
    rows = "".join(f"{stem[0]} {stem[1:]}\n" for stem in stems[:3000])
    words = [f"{stem[0]}ka{stem[1:]}ka" for stem in stems[:3000:20]]
    yield "an infix, 3,000 stems", f"{text}LEXICON Stem(2)\n{rows}", words


def cpu_seconds(command: Sequence[str | Path], folder: Path, words: Path | None = None) -> tuple[float, str]:
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    _, output = run(command, folder, cache=folder.parent / "cache", stdin=words)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before, output


def main() -> int:
    print(HEADER)
    for title, text, words in grammars(random.Random(1)):
        with tempfile.TemporaryDirectory() as scratch:
            (folder := Path(scratch, "grammar")).mkdir()
            (folder / "a.lexd").write_text(text, encoding="utf-8")
            (listed := Path(scratch, "words")).write_text("\n".join(words), encoding="utf-8")
            ours, _ = cpu_seconds([*LEXIDE, "build", "."], folder)
            theirs, _ = cpu_seconds(["lexd", "a.lexd", "../peer.att"], folder)
            answers = [cpu_seconds([*LEXIDE, "analyze", each], folder, listed)[1] for each in (".", "../peer.att")]
        if answers[0] != answers[1] or "<v>" not in answers[0]:
            print(f"{title}: the analyses differ from lexd's", file=sys.stderr)
            return 1
        print(
            Row(f"lexd: {title}", "build, CPU time", f"{ours:.3g} s", f"lexd {theirs:.3g} s", theirs / ours), flush=True
        )
    return 0


if __name__ == "__main__":
    sys.exit(main())
