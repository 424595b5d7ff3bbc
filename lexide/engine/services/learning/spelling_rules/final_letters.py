"""Letters that have another shape at the end of a word, as in Hebrew and Greek."""

import re
import unicodedata
from collections.abc import Collection

from lexide.engine.services.learning.spelling_rules.rule import EDGE, Position, Rule


def final_letter_rule(forms: Collection[str]) -> Rule | None:
    """Unicode's names pair the letters. A pair counts only if no form has either letter in the other's place."""
    text, changes = "\n".join(forms), []
    for letter in sorted(set(text)):
        if " LETTER FINAL " in (name := unicodedata.name(letter, "")):
            try:
                usual = unicodedata.lookup(name.replace(" FINAL", ""))
            except KeyError:
                continue
            if not re.search(f"(?m){usual}( |$)|{letter}(?! |$)", text):
                changes.append((usual, letter))
    rights = ((EDGE,), *[(Position(frozenset(" ")),)] * (" " in text))
    remark = "These letters have another shape at the end of a word."
    return Rule("Final letters", tuple(changes), (), rights, remark) if changes else None
