"""One miss, read as its violations and as a trace."""

import difflib
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from lexide.engine.base.diagnostics import Span
from lexide.engine.explain import lexicon_causes
from lexide.engine.explain.census import Census
from lexide.engine.explain.clues import Clues, Suspects
from lexide.engine.explain.costs import Slip
from lexide.engine.explain.flag_causes import flag_violations
from lexide.engine.explain.loose_stages import is_idle
from lexide.engine.explain.misses import Beat, Miss
from lexide.engine.explain.model import Reason, Topic
from lexide.engine.explain.rule_causes import Aligned, symbol_phrase
from lexide.engine.explain.step_causes import Steps
from lexide.engine.lookup.plain import spelt
from lexide.engine.model.rules import Pair, ParallelRules
from lexide.engine.model.symbols import is_flag
from lexide.engine.tracing.model import EntryStep, Fault, LexiconPart, Part, StepPart, Symbols
from lexide.engine.tracing.parts import lexicon_part, rules_part, step_part, visible

_MOST_MISSED = 2  # symbols of a context, beyond which it is simply far off


class Passage:
    """The way of a miss through the stages on one side of the lexicon. Levels count from the lexical side."""

    def __init__(self, steps: Steps, beats: Sequence[Beat], *, upward: bool, is_aimed: bool) -> None:
        """It `is_aimed` if it had to reach a given form."""
        self._steps, self._is_aimed, depth = steps, is_aimed, len(steps.stages)
        self._beats = [beat._replace(symbols=beat.symbols[::-1]) for beat in beats] if upward else beats
        culprits = (beat.culprit for beat in beats if beat.culprit is not None)
        self._culprits = {depth - 1 - level if upward else level for level in culprits}
        self._rules = [at for at, stage in enumerate(steps.stages) if isinstance(stage, ParallelRules)]
        self._depth, self._has_slip = depth, any(beat.slip for beat in beats)

    @cached_property
    def forms(self) -> list[Symbols]:
        """Before each stage, and after the last."""
        return [
            tuple(filter(None, (beat.symbols[at] for beat in self._beats))) for at in range(self._depth + 1)
        ]

    def violations(self, spans: Sequence[Span], fallback: Span) -> Iterator[Suspects]:
        """`spans` are those of the pieces of the lexicon."""
        for at, stage in enumerate(self._steps.stages):
            if isinstance(stage, ParallelRules):
                if at not in self._culprits and not self._has_slip and at not in self._steps.closed:
                    continue
                aligned = Aligned(stage, *self._pairs(at))
                for place in aligned.infeasible:
                    yield [({}, aligned.not_feasible(place))]
                yield from aligned.blocking_rules(is_aimed=self._is_aimed)
            elif at in self._culprits and (
                part := self._steps.failure(at, self.forms, is_aimed=self._is_aimed)
            ):
                yield [(self._step_clues(at, part), self._steps.reason(at, self.forms, part))]
        for beat in self._beats:
            if beat.slip and not self._is_the_rules_slip(beat):
                yield [({}, Reason(Topic.SYMBOL, spans[beat.piece] if spans else fallback, self._slip(beat)))]
            if beat.failed_flag and not spans:
                yield [({}, Reason(Topic.FLAG, fallback, f"the flag `{beat.failed_flag}` fails"))]

    def _step_clues(self, at: int, part: StepPart) -> Clues:
        """How nearly its context fits, beside how nearly it would fit the changed symbols alone."""
        clues = {
            "step is idle": is_idle(self._steps.stages[at]),
            "step changes": self._further_changes(at, part),
        }
        if part.lower is None or clues["step is idle"]:
            return clues
        pairs = self._pairs(at)[0]
        distance = self._steps.distance(at, pairs)
        length = self._steps.distance(at, [pair for pair in pairs if pair.upper != pair.lower])
        return {
            **clues,
            "step context missed": min(max(distance - 1, 0), _MOST_MISSED),
            "step context met": math.log1p(max(length - distance, 0)),
        }

    def _further_changes(self, at: int, part: StepPart) -> int:
        edits = difflib.SequenceMatcher(
            None, part.lower or part.upper, visible(self.forms[at + 1])
        ).get_opcodes()
        return max(sum(max(i2 - i1, j2 - j1) for tag, i1, i2, j1, j2 in edits if tag != "equal") - 1, 0)

    def parts(self) -> Iterator[Part]:
        for at, stage in enumerate(self._steps.stages):
            if isinstance(stage, ParallelRules):
                yield rules_part(stage, *self._pairs(at))
            elif at in self._culprits and (
                part := self._steps.failure(at, self.forms, is_aimed=self._is_aimed)
            ):
                yield part
            else:
                yield step_part(stage, *self.forms[at : at + 2])

    def _is_the_rules_slip(self, beat: Beat) -> bool:
        """Whether the wrong symbol is what the last stage of rules gave, so that a pair is missing there."""
        return bool(self._rules) and beat.symbols[self._rules[-1] + 1] == beat.symbols[-1]

    def _pairs(self, at: int) -> tuple[list[Pair], dict[int, int]]:
        """With the pair that the rules are fed in place of each that the form calls for and they lack."""
        stage = self._steps.stages[at]
        pairs: list[Pair] = []
        stand_ins = {}
        for beat in self._beats:
            pair = Pair(*beat.symbols[at : at + 2])
            if beat.slip and self._is_the_rules_slip(beat) and at == self._rules[-1]:
                if isinstance(stage, ParallelRules) and pair in stage.pairs:
                    stand_ins[len(pairs)] = stage.pairs.index(pair)
                pair = Pair(pair.upper, beat.wanted)
            if any(pair) and (stage.joined or not is_flag(pair.upper)):
                pairs.append(pair)
        return pairs, {place: number for place, number in stand_ins.items() if place < len(pairs)}

    def _slip(self, beat: Beat) -> str:
        given, wanted = beat.symbols[-1], beat.wanted
        if beat.slip is Slip.ADDS:
            deed = f"adds {symbol_phrase(wanted)}"
        elif beat.slip is Slip.LACKS:
            deed = f"removes {symbol_phrase(given)}"
        else:
            deed = f"turns {symbol_phrase(given)} into {symbol_phrase(wanted)}"
        return f"it comes out as “{spelt(visible(self.forms[-1]))}”, and nothing {deed}"


def lexicon_violations(census: Census, miss: Miss, *, knows_form: bool) -> Iterator[Suspects]:
    for at, piece in enumerate(miss.pieces):
        if piece.number is None:
            yield [({}, lexicon_causes.missing_entry(census, piece, knows_form=knows_form))]
        elif piece.leads_to is not None:
            yield [({}, lexicon_causes.wrong_continuation(census, piece, miss.pieces[at + 1 :]))]
    yield from flag_violations(census, miss.pieces)


def lexicon_steps(census: Census, miss: Miss) -> LexiconPart:
    """The entries of the path, with the missing ones among them."""
    lexicon = census.lexicon
    numbers = [piece.number for piece in miss.pieces if piece.number is not None]
    arcs = [arc for piece in miss.pieces if piece.number is not None for arc in piece.arcs]
    part = lexicon_part(lexicon, numbers, arcs)
    present, steps, fault = iter(part.entries), [], part.fault
    for piece in miss.pieces:
        if piece.number is None:
            span = census.spans.get(piece.sublexicon, lexicon.span)
            sides = spelt(piece.upper), spelt(piece.lower), piece.gloss
            steps.append(EntryStep(-1, piece.sublexicon, *sides, piece.continuation, span))
        else:
            steps.append(next(present))
        if piece.number is None or piece.leads_to is not None:
            needs = "no such entry" if piece.number is None else f"should lead to {piece.leads_to or '#'}"
            steps[-1] = replace(steps[-1], problem=needs)
            fault = fault or Fault(needs, steps[-1].span)
    return replace(part, entries=tuple(steps), fault=fault)
