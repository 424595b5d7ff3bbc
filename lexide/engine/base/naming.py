"""Choosing a name that is not yet taken."""

import itertools
from collections.abc import Iterator


def candidate_names(first: str, *others: str) -> Iterator[str]:
    """Yields the names, and then the first with each number from 2 on."""
    return itertools.chain([first], others, (f"{first}{number}" for number in itertools.count(2)))
