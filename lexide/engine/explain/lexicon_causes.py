"""What stops a path in the lexicon: a missing entry or a continuation."""

import difflib
from collections.abc import Iterator, Sequence

from lexide.engine.base.diagnostics import Note
from lexide.engine.explain.census import Census, is_same, side_of
from lexide.engine.explain.misses import Piece
from lexide.engine.explain.model import Reason, Topic
from lexide.engine.lookup.plain import spelt
from lexide.engine.model.lexicon import END
from lexide.engine.runtime.alphabet import LOWER, UPPER
from lexide.engine.tracing.parts import visible


def written(piece: Piece) -> str:
    """Both sides, as in lexc, without flags."""
    return _written(piece.upper, piece.lower)


def _onward(census: Census, continuation: str) -> str:
    return (
        "ends the word"
        if census.lexicon.targets(continuation) == (END,)
        else f"continues to `{continuation}`"
    )


def _written(*sides: Sequence[str]) -> str:
    upper, lower = map(spelt, sides)
    return lower if upper in ("", lower) else f"{upper}:{lower or '0'}"


def entry_phrase(piece: Piece) -> str:
    text = written(piece)
    return (
        f"the entry `{text}` of `{piece.sublexicon}`" if text else f"a linking entry of `{piece.sublexicon}`"
    )


def missing_entry(census: Census, gap: Piece, *, knows_form: bool) -> Reason:
    text = written(gap) if knows_form else spelt(gap.upper or gap.lower)
    marks = [gap.gloss and f"with the gloss `{gap.gloss}`", *(f"with `{flag}`" for flag in gap.flags)]
    what = " ".join(filter(None, [text and f"`{text}`", *marks]))
    onward = _onward(census, gap.continuation)
    clause = f"`{gap.sublexicon}` has no {f'entry {what}' if what else 'empty entry'} that {onward}"
    return Reason(Topic.ENTRY, census.spans.get(gap.sublexicon, census.lexicon.span), clause)


def near_entry(census: Census, gap: Piece) -> Iterator[Note]:
    """The entry of its sublexicon that a missing one could be a slip for, if there is one."""
    if (number := _nearest(census, gap)) is not None:
        entry = census.lexicon.entries[number]
        text = entry.gloss if gap.gloss else _written(visible(entry.upper), visible(entry.lower))
        onward = f", which {_onward(census, entry.continuation)}" * (entry.continuation != gap.continuation)
        yield Note(census.lexicon.span_of(number), f"The nearest entry is `{text}`{onward}.")


def _nearest(census: Census, gap: Piece) -> int | None:
    """A stem that differs only by tags after it is nearer than any other."""
    side, symbols = (UPPER, gap.upper) if gap.upper else (LOWER, gap.lower)
    wanted, spellings = gap.gloss or spelt(symbols), dict[str, int]()
    for number in census.alike(gap.sublexicon, side, symbols) if wanted else ():
        entry = census.lexicon.entries[number]
        spellings.setdefault(entry.gloss if gap.gloss else spelt(visible(side_of(entry, side))), number)
    tagged = (text for text in spellings if text.startswith(wanted) and not text[len(wanted) :][:1].isalnum())
    close = sorted(tagged, key=len) or difflib.get_close_matches(wanted, spellings, n=1, cutoff=0.7)
    return spellings[close[0]] if close else None


def copies_of(census: Census, number: int) -> Iterator[Note]:
    """If two entries are the same, either may be the one that was meant to differ."""
    entries = census.lexicon.entries
    entry = entries[number]
    for other in census.beginning(LOWER, entry.lower)[entry.sublexicon]:
        if other != number and is_same(entries[other], entry):
            yield Note(census.lexicon.span_of(other), "This entry is the same.")
            return


def wrong_continuation(census: Census, piece: Piece, following: Sequence[Piece]) -> Reason:
    assert piece.number is not None and piece.leads_to is not None
    lexicon, target = census.lexicon, piece.leads_to
    deed, notes = _onward(census, piece.continuation), list(copies_of(census, piece.number))
    if target == END:
        clause = f"{entry_phrase(piece)} {deed}, so the word cannot end after it"
    else:
        clause = f"{entry_phrase(piece)} {deed} and does not lead to `{target}`"
        if text := next(filter(None, map(written, following)), None):
            clause += f", the way to `{text}`"
        orphan = " No entry leads to it." * census.is_orphan(target)
        notes.append(Note(census.spans.get(target, lexicon.span), f"`{target}` begins here.{orphan}"))
    if span := lexicon.class_spans.get(piece.continuation):
        members = " ".join(name or "#" for name in lexicon.targets(piece.continuation))
        notes.append(Note(span, f"`{piece.continuation}` stands for `{members}`."))
    return Reason(Topic.CONTINUATION, lexicon.span_of(piece.number), clause, tuple(notes))
