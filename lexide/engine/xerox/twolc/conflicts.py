"""Finds rules that contradict each other, and resolves them as HFST does."""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from lexide.engine.base.diagnostics import Diagnostic, Note, warning
from lexide.engine.xerox.twolc import programs
from lexide.engine.xerox.twolc.alphabet import BOUNDARY, Alphabet, indices_in
from lexide.engine.xerox.twolc.meaning import Subrule
from lexide.engine.xerox.twolc.places import Places
from lexide.engine.xerox.twolc.programs import Program
from lexide.engine.xerox.twolc.syntax import EDGE, spell
from lexide.engine.xerox.twolc.tree import WrittenRule
from lexide.engine.xerox.twolc.workshop import Workshop

RESTRICTING = ("=>", "<=>")
COERCING = ("<=", "<=>")
ByPair = dict[int, list[Subrule]]


def by_pair(subrules: Iterable[Subrule], arrows: Sequence[str]) -> ByPair:
    """The subrules with one of these arrows, by the pair in their centre."""
    groups: ByPair = {}
    for subrule in subrules:
        if subrule.pair is not None and subrule.rule.arrow in arrows:
            groups.setdefault(subrule.pair, []).append(subrule)
    return groups


def plainest(mask: int, alphabet: Alphabet) -> int:
    """The pair to show for a choice of pairs: if possible, a letter that stays as it is."""

    def plainness(index: int) -> tuple[bool, bool]:
        upper, lower = alphabet.pairs[index]
        return not upper[:1].islower(), upper != lower

    return min(indices_in(mask), key=plainness)


def show_place(masks: Sequence[int], alphabet: Alphabet) -> str:
    """A word with `_` in it."""

    def show(mask: int) -> str:
        if mask == alphabet.marker:
            return "_"
        return EDGE if mask == BOUNDARY else alphabet.show(plainest(mask, alphabet))

    return " ".join(map(show, masks))


def right_conflicts(
    restricted: ByPair, places: Mapping[Subrule, Places], workshop: Workshop
) -> Iterator[Diagnostic]:
    """One warning for each later rule that restricts a pair to other contexts than the first one does."""
    reported = set()
    for pair, subrules in restricted.items():
        holders = [subrule for subrule in subrules if subrule.rule is subrules[0].rule]
        first = holders[0].rule
        for later in subrules[len(holders) :]:
            if (first, later.rule) in reported:
                continue
            theirs = _joined_places([one for one in subrules if one.rule is later.rule], places, workshop)
            ours = _joined_places(holders, places, workshop)
            forbidder = "second"
            if (example := workshop.place_only_in(theirs, ours)) is None:
                example, forbidder = workshop.place_only_in(ours, theirs), "first"
            if example is not None:
                reported.add((first, later.rule))
                message = (
                    f"`{later.rule.name}` and `{first.name}` both say where `{workshop.alphabet.show(pair)}` "
                    f"may stand, so their contexts were joined. Unjoined, the {forbidder} would forbid it in "
                    f"`{show_place(example, workshop.alphabet)}`, where the other allows it."
                )
                yield warning("right-arrow-conflict", later.rule.span, message, _other_rule(first))


def _joined_places(
    subrules: Sequence[Subrule], places: Mapping[Subrule, Places], workshop: Workshop
) -> Places:
    if len(subrules) == 1:
        return places[subrules[0]]
    return workshop.places(programs.union_by_halves(subrule.context for subrule in subrules))


def _other_rule(rule: WrittenRule) -> Note:
    return Note(rule.span, f"The other rule, `{rule.name}`.")


class LeftConflicts:
    """Compares each coercing subrule with the earlier ones for its lexical symbol.

    `contexts` is where each then coerces. With `resolve`, a context gives way to one that lies within it.
    """

    def __init__(self, places: Mapping[Subrule, Places], workshop: Workshop, resolve: bool) -> None:
        self.contexts: dict[Subrule, Program] = {}
        self._places = dict(places)
        self._workshop = workshop
        self._resolve = resolve
        self._earlier: defaultdict[str, list[Subrule]] = defaultdict(list)
        self._reports: dict[tuple[WrittenRule, WrittenRule], tuple[bool, Diagnostic]] = {}

    @property
    def diagnostics(self) -> list[Diagnostic]:
        return [found for _, found in self._reports.values()]

    def add(self, later: Subrule) -> None:
        self.contexts[later] = later.context
        if later.pair is None:
            return
        rivals = self._earlier[self._workshop.alphabet.pairs[later.pair].upper]
        for earlier in rivals:
            if self._resolve or (
                earlier.pair != later.pair and (earlier.rule, later.rule) not in self._reports
            ):
                self._compare(earlier, later)
        rivals.append(later)

    def _compare(self, earlier: Subrule, later: Subrule) -> None:
        example = self._workshop.place_in_both(self._places[earlier], self._places[later])
        if example is None:
            return
        general, specific = next(
            (
                (wide, narrow)
                for wide, narrow in itertools.permutations((earlier, later))
                if self._workshop.place_only_in(self._places[narrow], self._places[wide]) is None
            ),
            (None, None),
        )
        resolved = False
        if self._resolve and general and specific:
            resolved = True
            self.contexts[general] = programs.minus(self.contexts[general], self.contexts[specific])
            self._places[general] = self._workshop.places(self.contexts[general])
        known = self._reports.get((earlier.rule, later.rule))
        if earlier.pair != later.pair and (known is None or (known[0] and not resolved)):
            found = self._report(earlier, later, example, specific)
            self._reports[earlier.rule, later.rule] = (resolved, found)

    def _report(
        self, earlier: Subrule, later: Subrule, example: Sequence[int], specific: Subrule | None
    ) -> Diagnostic:
        alphabet = self._workshop.alphabet

        def show(subrule: Subrule) -> str:
            return alphabet.show(subrule.pair or 0)

        other = "also" if earlier.rule is later.rule else f"`{earlier.rule.name}` demands"
        message = (
            f"In `{show_place(example, alphabet)}`, `{later.rule.name}` demands `{show(later)}` "
            f"and {other} `{show(earlier)}`. "
        )
        if specific and self._resolve:
            message += f"`{show(specific)}` wins, as its context is the narrower."
        else:
            symbol = alphabet.pairs[later.pair or 0].upper
            message += f"A word with `{spell(symbol)}` there" if symbol else "Such a word"
            message += " has no surface form. Keep the two apart with `except`"
            option = f", or let `{show(specific)}` win with resolve_left_conflicts = true" if specific else ""
            message += f"{option}."
        notes = [] if earlier.rule is later.rule else [_other_rule(earlier.rule)]
        return warning("left-arrow-conflict", later.rule.span, message, *notes)
