"""Edits that cure mistakes in a rules file."""

import re

from lexide.engine.base.edits import EditSet
from lexide.engine.base.fixes import Slot, rewriting, slot_after
from lexide.engine.model.rules import Pair
from lexide.engine.xerox.twolc.syntax import spell
from lexide.engine.xerox.twolc.tree import Lexeme, RulesFile, WrittenRule

_SIDE = re.compile("(?:%.|[^:])+")


def respelling(lexeme: Lexeme, old: str, new: str | None) -> list[EditSet]:
    """Changes a side of a pair. There is no fix if `old` is not written here, but came from a variable."""
    if new is None:
        return []
    text = _SIDE.sub(lambda side: new if side[0] == old else side[0], lexeme.text)
    return [rewriting(lexeme.span, lexeme.text, text)] if text != lexeme.text else []


def alphabet_slot(tree: RulesFile) -> Slot | None:
    return slot_after(tree.alphabet[-1].lexeme.span, tree.alphabet[-1].lexeme.text) if tree.alphabet else None


def declaration(slot: Slot, pair: Pair) -> EditSet:
    return _adding(slot, ":".join(dict.fromkeys(map(spell, pair))))


def declaring(tree: RulesFile, *spellings: str) -> list[EditSet]:
    slot = alphabet_slot(tree)
    return [_adding(slot, " ".join(spellings))] if slot else []


def _adding(slot: Slot, text: str) -> EditSet:
    return slot.filled(text, f"Add `{text}` to the alphabet")


def both_ways(rule: WrittenRule) -> EditSet:
    arrow = rule.written_arrow
    return rewriting(arrow.span, arrow.text, f"{arrow.text}>")
