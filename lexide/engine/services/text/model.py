"""Glossed text as plain values."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

from lexide.engine.model.answers import Result

UNKNOWN_GLOSS = "???"


class Sentence(NamedTuple):
    """`line` counts from 1. `repetition` counts the earlier sentences with the same text."""

    text: str
    line: int
    repetition: int = 0


class TokenKind(StrEnum):
    WORD = "word"
    NUMBER = "number"
    PUNCTUATION = "punctuation"


class Doubt(StrEnum):
    """Why an analysis is weak evidence that the lexicon has the word. The values are the names that users see."""

    COMPOUND = "compounds"
    GUESS = "guesses"
    ERROR = "errors"


class GlossPart(NamedTuple):
    """A stretch of a gloss. A grammatical label, such as `PL`, is set in small capitals."""

    text: str
    is_label: bool = False


@dataclass(frozen=True, slots=True)
class Reading:
    """One analysis of a word. `spelling` is the word as the grammar has it, and `morphs` is that with its cuts."""

    spelling: str
    result: Result
    morphs: str
    gloss_parts: tuple[GlossPart, ...]
    lemma: str
    part_of_speech: str
    tags: tuple[str, ...]
    sense: str = ""  # the meaning, where only that tells homonyms apart

    @property
    def gloss(self) -> str:
        return "".join([part.text for part in self.gloss_parts])

    @property
    def analysis(self) -> str:
        return analysis_text(self.result) + (f" ‘{self.sense}’" if self.sense else "")


def analysis_text(result: Result) -> str:
    """Names a result, in a way that lasts from one edit of the grammar to the next."""
    return result.form if result.gloss is None else f"{result.form} {result.gloss}"


class GlossedToken(NamedTuple):
    """`start` is its offset in the sentence. `is_chosen` says that the user has picked `reading`."""

    text: str
    kind: TokenKind
    start: int
    reading: Reading | None = None
    reading_count: int = 0
    is_chosen: bool = False

    @property
    def end(self) -> int:
        return self.start + len(self.text)

    @property
    def is_unknown(self) -> bool:
        return self.kind is TokenKind.WORD and self.reading is None

    @property
    def morphs(self) -> str:
        return self.reading.morphs if self.reading else "" if self.kind is TokenKind.PUNCTUATION else self.text

    @property
    def gloss_parts(self) -> tuple[GlossPart, ...]:
        if self.reading:
            return self.reading.gloss_parts
        return (GlossPart(UNKNOWN_GLOSS if self.is_unknown else self.morphs),)

    @property
    def gloss(self) -> str:
        return "".join([part.text for part in self.gloss_parts])


class Column(NamedTuple):
    """A column of an interlinear text: a token, and as `text` the token with the punctuation that touches it."""

    text: str
    token: GlossedToken


@dataclass(frozen=True, slots=True, eq=False)
class GlossedChunk:
    """What stands between two spaces, or a multiword. Its occurrences share it, so offsets count from its start."""

    tokens: tuple[GlossedToken, ...]


@dataclass(frozen=True)
class GlossedSentence:
    sentence: Sentence
    chunks: tuple[GlossedChunk, ...]

    @cached_property
    def tokens(self) -> tuple[GlossedToken, ...]:
        tokens: list[GlossedToken] = []
        for chunk in self.chunks:
            offset = tokens[-1].end + 1 if tokens else 0
            tokens += [each._replace(start=offset + each.start) for each in chunk.tokens]
        return tuple(tokens)

    def columns(self) -> Iterator[Column]:
        """Punctuation that stands alone goes with the word before it, unless the sentence begins with it."""
        text, start = self.sentence.text, 0
        heads = [token for token in self.tokens if token.kind is not TokenKind.PUNCTUATION] or self.tokens[:1]
        for token, following in zip(heads, [*heads[1:], None], strict=False):
            end = following.start if following else len(text)
            if following and end - token.end > 1 and (space := text.rfind(" ", token.end, end)) >= 0:
                end = space
            yield Column(text[start:end].strip(), token)
            start = end


@dataclass(slots=True)
class TextChoices:
    """What the user has decided. Readings are named by `analysis_text`, and words by `word_key`."""

    everywhere: dict[str, str] = field(default_factory=dict)
    by_place: dict[str, str] = field(default_factory=dict)
    ignored: set[str] = field(default_factory=set)


class ListedWord(NamedTuple):
    """`sentences` are the numbers of the first few that have the word."""

    word: str
    occurrences: int
    sentences: tuple[int, ...] = ()


class WordGroup(NamedTuple):
    """Words that are likely to be forms of one lemma, the commonest first."""

    lemma: str
    words: tuple[ListedWord, ...]

    @property
    def occurrences(self) -> int:
        return sum(word.occurrences for word in self.words)


@dataclass(frozen=True, slots=True)
class Coverage:
    """`unknown` and `ignored` together are all the words without an analysis, and each list has the commonest first.

    `doubtful` has the known words whose every analysis is a compound, a guess or an error. `undecided` counts the
    types among the unknown whose lookup reached a limit.
    """

    tokens: int
    types: int
    unknown: tuple[ListedWord, ...]
    ignored: tuple[ListedWord, ...] = ()
    doubtful: Mapping[Doubt, tuple[ListedWord, ...]] = field(default_factory=dict)
    groups: tuple[WordGroup, ...] = ()
    undecided: int = 0

    @property
    def known_tokens(self) -> int:
        return self.tokens - sum(word.occurrences for word in self.unknown + self.ignored)

    @property
    def known_types(self) -> int:
        return self.types - len(self.unknown) - len(self.ignored)

    def __str__(self) -> str:
        return f"Tokens {share(self.known_tokens, self.tokens)} · types {share(self.known_types, self.types)}"


def share(part: int, whole: int) -> str:
    """Formats a percentage, rounded down so that 100% means all."""
    return f"{1000 * part // whole / 10 if whole else 0:.1f}% ({part:,} of {whole:,})"
