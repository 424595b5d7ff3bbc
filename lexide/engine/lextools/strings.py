"""The strings of a regular expression: labels, superclasses, categories with features, and costs."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from lexide.engine.base.diagnostics import Severity
from lexide.engine.base.limits import Limits
from lexide.engine.base.suggest import did_you_mean
from lexide.engine.lextools.faults import Fault, Remark, described, remark, shortened
from lexide.engine.lextools.labels import BOS, EOS, SIGMA, SPECIAL, Labels
from lexide.engine.lextools.tokens import Lexeme, parts_of

Slot = tuple[int, ...]
"""The labels that can stand in one place."""

NEEDS_SUPERCLASSES = "Name the superclass file with -S."
NEEDS_SPECIAL = "Give lexmakelab the flag -L, or in a project set `special_labels = true` beside `symbols`."
_EDGES = {BOS: 0xF8FE, EOS: 0xF8FF}  # the labels that pynini's cdrewrite takes for the ends of a string
_LARGEST_COST = 1e30
_ADVICE = {
    "<": " A cost is a number such as `<1.5>`, and a name needs square brackets, as in `[<epsilon>]`.",
    "]": " No `[` comes before it.",
}


class String(NamedTuple):
    slots: tuple[Slot, ...]
    cost: float = 0.0


@dataclass
class Reader:
    """Reads the strings of one line, and keeps the warnings. With `in_context`, a string has two ends."""

    labels: Labels
    limits: Limits
    remarks: list[Remark] = field(default_factory=list)
    in_context: bool = False

    def warn(self, code: str, where: Sequence[Lexeme], message: str) -> None:
        self.remarks.append(remark(Severity.WARNING, code, where, message))

    def string(self, lexemes: Sequence[Lexeme]) -> String:
        slots: list[Slot] = []
        cost = 0.0
        for lexeme in lexemes:
            if lexeme.kind == "cost":
                cost += cost_of(lexeme.text[1:-1], lexeme)
            elif lexeme.kind in ("bracket", "unclosed", "empty"):
                slots += self._bracketed(lexeme)
            else:
                slots += self._letters(lexeme)
        return String(tuple(slot for slot in slots if slot != (0,)), cost)

    def _slot(self, name: str) -> Slot | None:
        members = self.labels.members(name)
        if not self.in_context or name == SIGMA:
            return members
        edges = [
            edge
            for end, edge in _EDGES.items()
            if name == end or self.labels.numbers.get(end) in (members or ())
        ]
        return (*(members or ()), *edges) if edges else members

    def _letters(self, lexeme: Lexeme) -> Iterator[Slot]:
        skipped = lexeme.kind == "escape"
        for at, letter in enumerate(lexeme.text[skipped:], lexeme.start + skipped):
            if (slot := self._slot(letter)) is None:
                advice = _ADVICE.get(lexeme.text) or self._advice(letter) or " Add it to the symbol file."
                message = f"{described(letter)} is not in the label set.{advice}"
                raise Fault("unknown-label", [Lexeme("", letter, at)], message)
            yield slot

    def _bracketed(self, lexeme: Lexeme) -> Sequence[Slot]:
        name = lexeme.text[1:-1].strip(" \t")
        if lexeme.kind == "bracket":
            for spelling in (name, re.sub(r"\\(.)", r"\1", name) if "\\" in name else name):
                if (slot := self._slot(spelling)) is not None:
                    return [slot]
        if lexeme.kind == "unclosed" or "[" in name[1:]:
            message = f"The `[` of `{shortened(lexeme.text)}` is never closed. For the symbol, write `\\[`."
            raise Fault("unclosed-bracket", [lexeme], message)
        if not name:
            raise Fault("unknown-label", [lexeme], "`[]` names no label. The empty string is `[<epsilon>]`.")
        head, *settings = parts_of(lexeme)
        if head.text in self.labels.categories:
            return self._features(head.text, settings)
        if settings:
            advice = self._advice(head.text) or did_you_mean(head.text, self.labels.categories)
            raise Fault("unknown-category", [head], f"`{shortened(head.text)}` is not a category.{advice}")
        known = [*self.labels.numbers, *(self.labels.classes or ()), *self.labels.categories]
        advice = self._advice(name) or did_you_mean(name, known) or " Add it to the symbol file."
        raise Fault("unknown-label", [lexeme], f"`{shortened(name)}` is not in the label set.{advice}")

    def _advice(self, name: str) -> str:
        if name in SPECIAL:
            return f" It is a special label. {NEEDS_SPECIAL}"
        if self.labels.classes is None:
            return f" If it is a superclass or a category, it cannot be seen. {NEEDS_SUPERCLASSES}"
        return ""

    def _features(self, category: str, parts: Sequence[Lexeme]) -> list[Slot]:
        """In the order of the category's line. A feature that is not given takes all its values."""
        chosen: dict[str, list[int]] = {}
        for at in range(0, len(parts), 3):
            match parts[at : at + 3]:
                case [feature, Lexeme(text="="), value] if "=" not in (feature.text, value.text):
                    chosen.setdefault(feature.text, []).extend(self._values(category, feature, value))
                case _:
                    message = f"Write `{shortened(parts[at].text)}` as a feature, `=` and a value."
                    raise Fault("feature-syntax", [parts[at]], message)
        own, *every = self.labels.slots(category)
        features = zip(self.labels.categories[category], every, strict=True)
        return [own, *(tuple(dict.fromkeys(chosen.get(name) or values)) for name, values in features)]

    def _values(self, category: str, feature: Lexeme, value: Lexeme) -> Slot:
        features = self.labels.categories[category]
        if feature.text not in features:
            advice = did_you_mean(feature.text, features) or f" It has {_listed(features)}."
            message = f"`{category}` has no feature `{feature.text}`, so this is ignored.{advice}"
            self.warn("bad-feature", [feature], message)
            return ()
        legal = self.labels.values(feature.text)
        values = tuple(number for number in self.labels.members(value.text) or () if number in legal)
        if not values:
            names = [self.labels.names.get(number, "") for number in legal]
            advice = did_you_mean(value.text, names) or f" They are {_listed(names)}."
            message = f"`{value.text}` is not a value of `{feature.text}`, so all are taken.{advice}"
            self.warn("bad-feature-value", [value], message)
        return values


def cost_of(number: str, where: Lexeme) -> float:
    if abs(float(number)) > _LARGEST_COST:
        raise Fault("bad-cost", [where], f"The cost `{shortened(number)}` is too large to add up.")
    return float(number)


def _listed(names: Sequence[str]) -> str:
    return shortened(", ".join(f"`{name}`" for name in names)) or "none"
