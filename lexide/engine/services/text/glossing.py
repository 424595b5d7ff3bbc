"""Glossing sentences, with the readings that the user has chosen."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from lexide.engine.base.progress import Progress, Status
from lexide.engine.runtime.grammar import Grammar
from lexide.engine.services.text.model import (
    GlossedChunk,
    GlossedSentence,
    GlossedToken,
    Reading,
    Sentence,
    TextChoices,
    TokenKind,
)
from lexide.engine.services.text.readings import ShownReading, WordReader, word_reader_of
from lexide.engine.services.text.sentences import place_key, word_key
from lexide.engine.services.text.text_formats import TEXT_FORMATS

MAX_READINGS = 60  # that are offered for one word
_SENTENCES_BETWEEN_REPORTS = 50


@dataclass(frozen=True, slots=True)
class GlossedText:
    sentences: tuple[GlossedSentence, ...]

    def format(self, name: str = "text") -> str:
        """As `lexide gloss --format` prints it."""
        if name not in TEXT_FORMATS:
            raise ValueError(f"the format must be one of {', '.join(TEXT_FORMATS)}")
        return "".join(TEXT_FORMATS[name].write(self.sentences))

    def __str__(self) -> str:
        return self.format()


def gloss_sentences(
    grammar: Grammar,
    progress: Progress,
    sentences: Iterable[Sentence],
    choices: TextChoices,
    total: int = 0,
    read: Callable[[WordReader, str], ShownReading] = WordReader.shown_reading,
) -> Iterator[GlossedSentence]:
    reader = word_reader_of(grammar)
    tokenizer, places = reader.tokenizer, {key.rpartition("/")[0] for key in choices.by_place}
    done = 0

    @cache
    def usual_reading(word: str) -> ShownReading:
        progress(Status("Glossing", done, total))
        chosen = choices.everywhere.get(word_key(word)) if choices.everywhere else None
        return reader.shown_reading(word, chosen) if chosen else read(reader, word)

    @cache
    def glossed(chunk: str) -> GlossedChunk:
        tokens, start = [], 0
        for text, kind in tokenizer.tokens_of(chunk):
            tokens.append(GlossedToken(text, kind, start, *usual_reading(text) if kind is TokenKind.WORD else ()))
            start += len(text)
        return GlossedChunk(tuple(tokens))

    for done, sentence in enumerate(sentences):
        if done % _SENTENCES_BETWEEN_REPORTS == 0:
            progress(Status("Glossing", done, total))
        chunks = tuple(map(glossed, tokenizer.chunks(sentence.text)))
        if places and place_key(sentence, 0).rpartition("/")[0] in places:
            chunks = tuple(_with_own_choices(reader, sentence, chunks, choices))
        yield GlossedSentence(sentence, chunks)


def _with_own_choices(
    reader: WordReader, sentence: Sentence, chunks: Iterable[GlossedChunk], choices: TextChoices
) -> Iterator[GlossedChunk]:
    offset = 0
    for chunk in chunks:
        tokens = list(chunk.tokens)
        for at, token in enumerate(tokens):
            here = token.kind is TokenKind.WORD and choices.by_place.get(place_key(sentence, offset + token.start))
            if here and (found := reader.shown_reading(token.text, here))[2]:
                tokens[at] = GlossedToken(token.text, token.kind, token.start, *found)
        offset += tokens[-1].end + 1
        yield GlossedChunk(tuple(tokens))


def gloss_page(
    grammar: Grammar, progress: Progress, sentences: Iterable[Sentence], choices: TextChoices
) -> tuple[tuple[GlossedSentence, ...], str]:
    """Returns the sentences that the window shows, and a notice if their words cannot be cut."""
    return tuple(gloss_sentences(grammar, progress, sentences, choices)), word_reader_of(grammar).notice


def readings_of(grammar: Grammar, progress: Progress, word: str) -> tuple[Reading, ...]:
    """The likeliest is first."""
    reader, readings = word_reader_of(grammar), list[Reading]()
    for spelling, result in reader.results(word)[:MAX_READINGS]:
        progress(Status("Glossing"))
        readings += reader.senses(spelling, result) or [reader.reading(spelling, result)]
    return tuple(readings)


def format_sentences(
    grammar: Grammar, progress: Progress, sentences: Sequence[Sentence], choices: TextChoices, formats: Iterable[str]
) -> tuple[str, ...]:
    """Returns the glossed sentences in each of the named `TEXT_FORMATS`."""
    glossed = list(gloss_sentences(grammar, progress, sentences, choices, len(sentences)))

    def reported() -> Iterator[GlossedSentence]:
        for done, sentence in enumerate(glossed):
            progress(Status("Writing", done, len(glossed)))
            yield sentence

    return tuple("".join(TEXT_FORMATS[name].write(reported())) for name in formats)
