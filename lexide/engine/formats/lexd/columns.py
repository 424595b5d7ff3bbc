"""Spreads a word over the columns of a lexicon in the way that its other entries are spread."""

import itertools
from collections.abc import Mapping, Sequence
from functools import lru_cache

from lexide.engine.base.diagnostics import GrammarError
from lexide.engine.base.edits import shared_start_length
from lexide.engine.base.vowels import base_letter, is_vowel
from lexide.engine.formats.lexd.parser import parse_chunk
from lexide.engine.formats.lexd.segment_parser import is_gloss, symbols_of
from lexide.engine.formats.lexd.tree import NO_TAGS, Row, Segment
from lexide.engine.formats.lexd.word_templates import morphs
from lexide.engine.frontend.editing.morph_parts import StemShape
from lexide.engine.frontend.editing.word_template import Morph
from lexide.engine.model.lexicon import Entry

Symbols = tuple[str, ...]


def fit_columns(
    entry: Entry, count: int, lemma_columns: Sequence[int], models: Sequence[Row], combines: bool
) -> Sequence[Segment]:
    """An entry whose form is typed with its columns, as in `k t b`, is taken as it is."""
    text = entry.form or "".join(entry.lower)
    if (entry.form or " " in text) and (rows := parse_chunk(text, count, NO_TAGS, combines).rows):
        return rows[0].segments
    if by_syllables := _cut_by_syllables(entry, count, models, combines):
        return by_syllables
    shape = _shape(entry.upper)

    def likeness(row: Row) -> tuple[int, bool]:
        own = _shape(_lemma(row, lemma_columns))
        return shared_start_length(own, shape), own == shape

    model = max(models, key=likeness, default=None)
    known = model.segments if model else (Segment(("-",), ("-",)),) * count
    is_same = _letters(entry.upper) == _letters(entry.lower) and all(each.lower for each in known)
    lowers = _spread(entry.lower, {at: known[at].lower for at in lemma_columns})
    uppers = lowers if is_same else _spread(entry.upper, {at: known[at].upper for at in lemma_columns})
    segments = list(known)
    for at, own in enumerate(known):
        if at in uppers or at in lowers:
            segments[at] = Segment(uppers.get(at, ()), lowers.get(at, ()))
        elif at not in lemma_columns and _letters(own.lower):  # another spelling or stem of the same word
            segments[at] = Segment(_letters(entry.upper) if own.upper else (), _letters(entry.lower))
    if tags := tuple(symbol for symbol in entry.upper if is_gloss(symbol)):
        last = segments[lemma_columns[-1]]
        segments[lemma_columns[-1]] = last._replace(upper=_letters(last.upper) + tags)
    return segments


def _cut_by_syllables(entry: Entry, count: int, models: Sequence[Row], combines: bool) -> list[Segment] | None:
    """Cuts at the first or the last vowel, as a word template does, if that is how all the models are cut."""
    shape = {2: StemShape.LAST_VOWEL, 3: StemShape.FIRST_SYLLABLE}.get(count)
    if shape is None or not models:
        return None
    sides = (side for row in models for segment in row.segments for side in (segment.upper, segment.lower))
    vowels = set(filter(is_vowel, set().union(entry.upper, entry.lower, *sides)))
    vowels |= {symbol for row in models for symbol in row.segments[1].lower[:1] if symbol == "y"}

    def cut(lemma: str, stem: str) -> morphs.Columns:
        return morphs.stem_columns(Morph(stem, lemma), shape, vowels)

    try:
        written = map(morphs.columns_in, models)
        if any(each != cut(*map("".join, zip(*each, strict=True))) for each in written):
            return None
        columns = cut("".join(entry.upper), "".join(entry.lower))
    except GrammarError:
        return None
    return [Segment(symbols_of(upper, combines), symbols_of(lower, combines)) for upper, lower in columns]


def _letters(symbols: Symbols) -> Symbols:
    return tuple(symbol for symbol in symbols if symbol and not is_gloss(symbol))


def _lemma(row: Row, columns: Sequence[int]) -> Symbols:
    return tuple(symbol for at in columns for symbol in row.segments[at].upper)


@lru_cache(maxsize=4096)
def _shape(symbols: Symbols) -> str:
    return "".join("V" if is_vowel(symbol) or base_letter(symbol) == "y" else "C" for symbol in _letters(symbols))


def _spread(symbols: Symbols, model: Mapping[int, Symbols]) -> dict[int, Symbols]:
    """Cuts one side of a word as the model's is cut, over the columns in which that has letters."""
    lengths = {at: len(own) for at, own in model.items() if _letters(own)} or {min(model): 0}
    return dict(zip(lengths, _cut(_letters(symbols), list(lengths.values())), strict=True))


def _cut(symbols: Symbols, lengths: Sequence[int]) -> list[Symbols]:
    """The last piece takes what is left."""
    bounds = [0, *itertools.accumulate(lengths[:-1]), len(symbols) + sum(lengths)]
    return [symbols[start:end] for start, end in itertools.pairwise(bounds)]
