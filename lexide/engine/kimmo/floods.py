"""Keeps one slip that touches thousands of entries from burying every other warning."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace

from lexide.engine.base.diagnostics import Diagnostic, Span, warning
from lexide.engine.kimmo.scanning import counted

_SHOWN = 10


class EntryWarnings:
    """Shows the first few warnings with the same code and subject. The last shown counts the rest."""

    def __init__(self) -> None:
        self._shown: dict[tuple[str, str], list[Diagnostic]] = {}
        self._hidden: Counter[tuple[str, str]] = Counter()

    def add(self, code: str, subject: str, span: Span, message: str | Callable[[], str]) -> None:
        """A message that is costly to make can be given as a function, called only if it is shown."""
        shown = self._shown.setdefault((code, subject), [])
        if len(shown) < _SHOWN:
            shown.append(warning(code, span, message if isinstance(message, str) else message()))
        else:
            self._hidden[code, subject] += 1

    def diagnostics(self) -> tuple[Diagnostic, ...]:
        found = []
        for key, (*first, last) in self._shown.items():
            if hidden := self._hidden[key]:
                more = counted(hidden, "later entry", "later entries")
                last = replace(last, message=f"{last.message} The same kind of fault is in {more}.")
            found += [*first, last]
        return tuple(sorted(found, key=lambda one: one.span))
