"""The fixes that many kinds of problem share, and the way to keep one kind from burying the others."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from lexide.engine.base.diagnostics import Diagnostic, Span
from lexide.engine.base.edits import EditSet, replacing
from lexide.engine.base.suggest import nearest


def rewriting(span: Span, old: str, new: str, title: str = "") -> EditSet:
    """Replaces `old`, which begins where the span does."""
    return EditSet(title or f"Change to `{new}`", (replacing(span, old, new),))


def semicolon_after(span: Span, word: str) -> EditSet:
    return rewriting(span, word, f"{word} ;", "Add `;`")


def suggesting(found: Diagnostic, name: str, known: Iterable[str]) -> Diagnostic:
    """Adds "did you mean", if a known name is close. It is a fix too, if the span is just `name`."""
    meant = nearest(name, known)
    if meant is None:
        return found
    fixes = [rewriting(found.span, name, meant)] if found.span.length == len(name) else []
    return replace(found, message=f"{found.message} Did you mean `{meant}`?", fixes=(*fixes, *found.fixes))


class Slot(NamedTuple):
    """Where one more declaration can go: `old`, at the span, becomes `before`, the new text and `after`."""

    span: Span
    old: str
    before: str
    after: str = ""

    def filled(self, text: str, title: str) -> EditSet:
        """Where it can, it inserts beside `old`, which stays as the proof: several then fit one slot."""
        span, old, new = self.span, self.old, self.before + text + self.after
        proof = replacing(span, old, old)
        if new.startswith(old) and not self.after:
            return EditSet(
                title, (proof, proof._replace(column=span.column + len(old), old="", new=new[len(old) :]))
            )
        if not self.before:
            return EditSet(title, (replacing(span, "", new.removesuffix(old)), proof))
        return rewriting(span, old, new, title)


def slot_after(span: Span, word: str) -> Slot:
    return Slot(span, word, f"{word} ")


def counting_others(
    shown: Sequence[Diagnostic], hidden: int, where: str = "in this file"
) -> list[Diagnostic]:
    """The last of those shown says how many more there are."""
    if not hidden:
        return list(shown)
    others = f"There {'is 1' if hidden == 1 else f'are {hidden:,}'} more like this {where}."
    return [*shown[:-1], replace(shown[-1], message=f"{shown[-1].message} {others}")]
