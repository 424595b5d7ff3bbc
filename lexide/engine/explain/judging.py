"""What the word grammar makes of a miss. The search knows nothing of it, and keeps one of equal paths."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from lexide.engine.explain.census import Census
from lexide.engine.explain.clues import Clues
from lexide.engine.explain.misses import Miss, Piece
from lexide.engine.explain.model import Reason, Topic
from lexide.engine.lookup.derivations import PathArc
from lexide.engine.lookup.plain import spelt
from lexide.engine.model.cases import Mode
from lexide.engine.model.lexicon import Entry, is_morpheme
from lexide.engine.runtime.alphabet import LOWER

if TYPE_CHECKING:
    from lexide.engine.grammar import Grammar

_MOST_WAYS = 24
_MOST_OBJECTED = 3
_MOST_MODELS = 3

Pieces = tuple[Piece, ...]


class Judge:
    def __init__(self, grammar: Grammar, census: Census) -> None:
        self._grammar, self._census, self._entries = grammar, census, census.lexicon.entries

    def best_way(self, miss: Miss, glosses: tuple[str, ...] | None) -> tuple[Miss, float | None]:
        """With entries that are spelt alike and suit the grammar, and the share of the entries beside a
        missing one whose features would do. That is None if the grammar rejects them all.
        """
        for pieces in self._ways(miss, glosses):
            if share := self._share(pieces):
                return replace(miss, pieces=pieces), share
        if miss.is_whole:
            return miss, None
        # Round a gap or a jump, the search may have picked an affix from the wrong sublexicon.
        choices = [
            [piece, *self._affixes_like(piece, before)]
            for before, piece in itertools.pairwise((None, *miss.pieces))
            if piece
        ]
        ways = itertools.islice(itertools.product(*choices), 1, _MOST_WAYS)
        return miss, next(filter(None, map(self._share, ways)), None)

    def clues(self, miss: Miss, share: float | None) -> Clues:
        """For what `best_way` gave."""
        gaps = [piece.sublexicon for piece in miss.pieces if piece.number is None]
        kind = "stem" if any(map(self._census.has_stems, gaps)) else "affix"
        if share:
            return {f"{kind} gap features": -math.log(share)}
        return {f"{kind} gap is odd" if gaps else "objection": 1}

    def _share(self, pieces: Pieces) -> float:
        return next((share for morphemes, share in self._fillings(pieces) if self._accepts(morphemes)), 0)

    def _affixes_like(self, piece: Piece, before: Piece | None) -> list[Piece]:
        if before is None or before.leads_to is not None or piece.number is None or not piece.lower:
            return []
        names = (
            name for name in self._census.lexicon.targets(before.continuation) if name in self._census.members
        )
        numbers = (at for name in names for at in self._census.beginning(LOWER, piece.lower)[name])
        return [
            self._piece(at) for at in numbers if at != piece.number and self._entries[at].lower == piece.lower
        ]

    def objections(self, miss: Miss, glosses: tuple[str, ...] | None) -> tuple[Miss, list[Reason]]:
        """With the entries that draw fewest. There are none to a path with a missing entry."""
        if any(piece.number is None for piece in miss.pieces):
            return miss, []
        ways = itertools.islice(self._ways(miss, glosses), _MOST_OBJECTED)
        reasons, pieces = min(((self._objections(way), way) for way in ways), key=lambda one: len(one[0]))
        return replace(miss, pieces=pieces), reasons

    def _accepts(self, morphemes: Sequence[Entry]) -> bool:
        return all(stage.accepts(morphemes) for stage in self._grammar.filters)

    def _objections(self, pieces: Pieces) -> list[Reason]:
        return [
            Reason(Topic.WORD_GRAMMAR, one.span, f"the word grammar rejects it, as {_clause(one.message)}")
            for stage in self._grammar.filters
            for one in stage.objections(next(self._fillings(pieces))[0])
        ]

    def _fillings(self, pieces: Pieces) -> Iterator[tuple[list[Entry], float]]:
        """The morphemes, with a missing entry given each of the commonest features of its sublexicon."""
        choices = [
            self._models(one) if one.number is None else [(self._entries[one.number], 1.0)] for one in pieces
        ]
        for filling in itertools.islice(itertools.product(*choices), _MOST_MODELS):
            yield (
                [entry for entry, _ in filling if is_morpheme(entry)],
                math.prod(share for _, share in filling),
            )

    def _models(self, gap: Piece) -> list[tuple[Entry, float]]:
        usual, form = self._census.usual_features(gap.sublexicon), spelt(gap.lower)
        model = Entry(gap.sublexicon, (), gap.lower, gap.continuation, 0, gloss=gap.gloss or form, form=form)
        models = [
            (model._replace(features=own), count / usual.total())
            for own, count in usual.most_common(_MOST_MODELS)
        ]
        return models or [(model, 1.0)]

    def _ways(self, miss: Miss, glosses: tuple[str, ...] | None) -> Iterator[Pieces]:
        choices = [self._namesakes(piece, glosses is not None) for piece in miss.pieces]
        yield from itertools.islice(itertools.product(*choices), _MOST_WAYS)
        if miss.is_whole and not any(beat.slip for beat in miss.below):
            text = spelt([symbol for piece in miss.pieces for symbol in piece.lower])
            for way in self._lexicon_alone.derivations(Mode.ANALYZE, text, _MOST_WAYS).found:
                if glosses in (None, tuple(filter(None, (self._entries[at].gloss for at in way.entries)))):
                    yield tuple(map(self._piece, way.entries))

    def _namesakes(self, piece: Piece, keeps_gloss: bool) -> list[Piece]:
        """The piece, and the entries that differ from it only in features or gloss."""
        if piece.number is None or piece.leads_to is not None or not piece.lower:
            return [piece]
        own = self._entries[piece.number]
        return [piece] + [
            self._piece(at)
            for at in self._census.beginning(LOWER, own.lower)[own.sublexicon]
            if at != piece.number
            and self._entries[at][:4] == own[:4]
            and (not keeps_gloss or self._entries[at].gloss == own.gloss)
        ]

    def _piece(self, number: int) -> Piece:
        entry = self._entries[number]
        arcs = tuple(PathArc("", symbol, number) for symbol in entry.lower)
        return Piece(number, entry.sublexicon, arcs, entry.continuation)

    @cached_property
    def _lexicon_alone(self) -> Grammar:
        return self._grammar.with_stages([*self._grammar.filters, self._census.lexicon])


def _clause(sentence: str) -> str:
    return sentence[:1].lower() + sentence[1:].removesuffix(".")
