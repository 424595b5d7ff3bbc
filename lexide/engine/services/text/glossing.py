"""Glossing sentences, with the readings that the user has chosen."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from lexide.engine.base.progress import Progress, Status
from lexide.engine.runtime.grammar import Grammar
from lexide.engine.services.text.model import (
    GlossedSentence,
    GlossedToken,
    Reading,
    Sentence,
    TextChoices,
    TokenKind,
    analysis_text,
)
from lexide.engine.services.text.readings import WordReader, word_reader_of
from lexide.engine.services.text.sentences import place_key, word_key
from lexide.engine.services.text.text_formats import TEXT_FORMATS

MAX_READINGS = 60  # that are offered for one word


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
    grammar: Grammar, progress: Progress, sentences: Iterable[Sentence], choices: TextChoices, total: int = 0
) -> Iterator[GlossedSentence]:
    reader = word_reader_of(grammar)
    seen: dict[str, tuple[Reading | None, int, bool]] = {}
    for done, sentence in enumerate(sentences):
        progress(Status("Glossing", done, total))
        tokens = []
        for start, (text, kind) in reader.tokenizer.tokens(sentence.text):
            if kind is not TokenKind.WORD:
                tokens.append(GlossedToken(text, kind, start))
                continue
            if (found := seen.get(text)) is None:
                progress(Status("Glossing", done, total))
                found = seen[text] = _reading(reader, text, choices.everywhere.get(word_key(text)))
            if choices.by_place and (here := choices.by_place.get(place_key(sentence, start))):
                found = max(_reading(reader, text, here), found, key=lambda each: each[2])
            tokens.append(GlossedToken(text, kind, start, *found))
        yield GlossedSentence(sentence, tuple(tokens))


def _reading(reader: WordReader, word: str, chosen: str | None) -> tuple[Reading | None, int, bool]:
    """A choice that the grammar no longer gives is passed over. It counts again if an edit brings it back."""
    results = reader.results(word)
    senses = [reader.senses(*each) for each in results]
    count = sum(len(own) or 1 for own in senses)
    if picked := next((reading for own in senses for reading in own if reading.analysis == chosen), None):
        return picked, count, True
    at = next((at for at, each in enumerate(results) if analysis_text(each[1]) == chosen), None) if chosen else None
    first = (senses[at or 0] or [reader.reading(*results[at or 0])])[0] if results else None
    return first, count, at is not None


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
