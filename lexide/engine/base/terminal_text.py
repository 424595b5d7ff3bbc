"""Text as a terminal shows it, for aligning columns."""

from functools import cache


def terminal_width(text: str) -> int:
    """Counts columns: two for a wide East Asian character, and none for a combining mark or a control character."""
    return sum(map(_width_of, text))


@cache
def _width_of(character: str) -> int:
    from wcwidth import wcwidth  # it is slow to load, and the window seldom needs it

    return max(0, int(wcwidth(character)))
