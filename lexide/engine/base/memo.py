"""Results kept in memory from one compilation to the next, so that an edit costs only what it changed."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar, cast

T = TypeVar("T")


class Memo:
    """Values by key. A key must hold everything that its value depends on, and begin with a name."""

    def __init__(self) -> None:
        self._used: dict[Hashable, Any] = {}
        self._last_attempt: dict[Hashable, Any] = {}
        self._older: dict[Hashable, Any] = {}

    def get(self, key: Hashable, compute: Callable[[], T]) -> T:
        if key not in self._used:
            kept = self._older if key in self._older else self._last_attempt
            self._used[key] = kept[key] if key in kept else compute()
        return cast(T, self._used[key])

    def __contains__(self, key: Hashable) -> bool:
        return key in self._used or key in self._older or key in self._last_attempt

    def forget_all(self) -> None:
        self._older, self._last_attempt, self._used = {}, {}, {}

    def forget_unused(self) -> None:
        """Drops the values that nothing has asked for since the last call."""
        self._older, self._last_attempt, self._used = self._used, {}, {}

    def forget_about(self, kind: type) -> None:
        """Drops the values of the last round that have an instance of this class in their key."""
        self._older = {
            key: value
            for key, value in self._older.items()
            if not (isinstance(key, tuple) and any(isinstance(part, kind) for part in key))
        }

    def forget_earlier_attempts(self) -> None:
        """Keeps, after a failed compilation, what the last good one used: a repair will need it again."""
        self._last_attempt, self._used = self._used, {}
