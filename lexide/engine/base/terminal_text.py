"""Text as a terminal shows it, for aligning columns."""


def terminal_width(text: str) -> int:
    """Counts columns: two for a wide East Asian character, and none for a combining mark or a control character."""
    from wcwidth import wcwidth  # it is slow to load, and the window seldom needs it

    return sum(max(0, wcwidth(character)) for character in text)
