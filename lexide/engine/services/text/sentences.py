"""Cutting a text into sentences. No grammar is needed, so they stay the same through its edits."""

import re
import unicodedata
import zlib
from collections import Counter
from collections.abc import Iterator

from lexide.engine.base.text import normalize_line_ends
from lexide.engine.services.text.model import Sentence

_END = re.compile(r"""[.?!…؟।॥።。？！][.?!…]*(?:["”“’')\]»«」』]+| [»”](?= ))?(?: |(?<=[。？！」』]))(?=\S)""")
_LONGEST_ABBREVIATION = 2  # letters, as in `Dr.` and `J.`
_MAX_CHARACTERS = 2000  # a longer stretch is cut at a space, so that no sentence takes long to gloss or lay out
_DROPPED = re.compile("[\x00-\x08\x0e-\x1b\x7f\ufeff]")


def split_sentences(text: str) -> list[Sentence]:
    """A sentence also ends with its line. Each run of white space in it becomes one space."""
    sentences: list[Sentence] = []
    seen: Counter[str] = Counter()
    for number, line in enumerate(_DROPPED.sub("", normalize_line_ends(text)).replace("\u200b", " ").split("\n"), 1):
        for sentence in _sentences_of_line(" ".join(line.split())):
            sentences.append(Sentence(sentence, number, seen.get(sentence, 0)))
            seen[sentence] = sentences[-1].repetition + 1
    return sentences


def _sentences_of_line(line: str) -> Iterator[str]:
    start = 0
    ends = [match.end() for match in _END.finditer(line) if _ends_sentence(line, match)]
    for end in (*ends, len(line)):
        while end - start > _MAX_CHARACTERS and (space := line.find(" ", start + _MAX_CHARACTERS // 2, end - 1)) > 0:
            yield line[start:space]
            start = space + 1
        if start < end:
            yield line[start:end].rstrip()
        start = end


def _ends_sentence(line: str, match: re.Match[str]) -> bool:
    if line[match.end()].islower():
        return False
    before = line[max(0, match.start() - _LONGEST_ABBREVIATION - 1) : match.start()].rpartition(" ")[2]
    return not (match[0] == ". " and len(before) <= _LONGEST_ABBREVIATION and (before.istitle() or before.isdigit()))


def place_key(sentence: Sentence, start: int) -> str:
    """Names a place in a way that edits of other sentences do not change."""
    return f"{zlib.crc32(sentence.text.encode(errors='replace')):08x}/{sentence.repetition}/{start}"


def word_key(word: str) -> str:
    """The same for spellings that differ only in capitals or in Unicode normalisation."""
    return word.lower() if word.isascii() else unicodedata.normalize("NFC", word).replace("İ", "i").lower()
