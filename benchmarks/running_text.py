"""The rows for a running text, against the peer's lookup between the shell's tools."""

import random
import shlex
from collections.abc import Iterator

from benchmarks.measure import in_sequence, median_of, run
from benchmarks.subject import Subject
from benchmarks.table import Row

_TOKENS, _SENTENCE_WORDS = 1_000_000, 12


def text(subject: Subject) -> Iterator[Row]:
    """The text draws on the grammar's words by Zipf's law. The peer's pipeline looks up every token, as people do."""
    _ = subject.peer_build, subject.own_build
    listed = (subject.folder / "words.txt").read_text(encoding="utf-8").split() if subject.is_large else subject.words
    words = [word for word in dict.fromkeys(listed) if word.isalpha()]
    tokens = random.Random(0).choices(words, [1 / rank for rank in range(1, len(words) + 1)], k=_TOKENS)
    lines = [" ".join(tokens[at : at + _SENTENCE_WORDS]) + "." for at in range(0, _TOKENS, _SENTENCE_WORDS)]
    story, cut = subject.write_lines("story", lines), subject.scratch / "tokens"

    def shell(command: str) -> list[str]:
        return ["sh", "-c", command.format(story=shlex.quote(str(story)), cut=shlex.quote(str(cut)))]

    cutting = run(shell("tr -s ' .' '\\n' < {story} > {cut}"), subject.scratch)[0]
    lookup, answers = subject.peer.analyze(cut)
    subject.write_lines("tokens", [token for token in tokens if not answers[token]])
    counting = run(shell("sort {cut} | uniq -c | sort -nr"), subject.scratch)[0]
    known = sum(bool(answers[token]) for token in tokens)
    figures = subject.lexide("coverage", subject.folder, story)[1].partition("\n")[0]
    subject.notes.append(f"{subject.name}, text: {' '.join(figures.split())}; {subject.peer.name} knows {known:,}.")
    coverage = median_of(lambda: subject.lexide("coverage", subject.folder, story)[0], most=3)
    yield subject.row("coverage of a text", coverage, in_sequence([cutting, lookup, counting]))
    gloss = subject.lexide("gloss", subject.folder, story)[0]
    yield subject.row("glossing a text", gloss, in_sequence([cutting, lookup]))
