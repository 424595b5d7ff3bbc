"""Names in messages stand in backticks. A name can hold one too, as a stress mark or an ejective."""

import re

_WORD_END = r"(?=[.,;:?!…)]*(?:\s|$))"
_QUOTED = re.compile(rf"""“[^”]*”|"[^"]*"|(?<![^\s(])`(?:`{_WORD_END}|(.+?)`{_WORD_END})""")


def legible(message: str) -> str:
    """The message with quotation marks, in place of backticks, around each name that holds a backtick."""
    return _QUOTED.sub(lambda found: f"“{found[1]}”" if "`" in (found[1] or "") else found[0], message)


def keep_legible(value: object, field: str) -> None:
    """For the `__post_init__` of a frozen dataclass that carries a message to the user."""
    object.__setattr__(value, field, legible(getattr(value, field)))
