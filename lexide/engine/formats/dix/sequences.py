"""Paradigms that are called from the middle of an entry, and returned from.

A continuation can be a sequence of sublexicons: where a word would end in the first, it goes on to the second. The
sequence is a sublexicon too, with copies of the first one's entries, so the searches need know nothing of calls.
It is shown under the first one's name, and each copy keeps its original's place in the source.
"""

from collections.abc import Iterable, Sequence

from lexide.engine.model.lexicon import END, Entry, new_entry
from lexide.engine.model.slots import copy_name, written_name

_THEN = copy_name("", ">")


def in_sequence(*names: str) -> str:
    return _THEN.join(filter(None, names))


def split_sequence(name: str) -> tuple[str, str]:
    """The first sublexicon of a sequence, and the rest, which is END if there is only one."""
    first, _, rest = name.partition(_THEN)
    return first, rest or END


def is_sequence(name: str) -> bool:
    return _THEN in name


def copies_for(sequence: str, originals: Iterable[Entry]) -> tuple[Entry, ...]:
    rest = split_sequence(sequence)[1]
    return tuple(new_entry((sequence, each[1], each[2], in_sequence(each[3], rest), *each[4:])) for each in originals)


def names_in(sequence: str) -> list[str]:
    return sequence.split(_THEN)


def tails_after(container: str, paradigms: Sequence[str]) -> str:
    """The sublexicon of the text that follows these paradigms, in the entries of a section or another paradigm."""
    return copy_name(container, f"after {' and '.join(paradigms)}")


def is_tail(name: str) -> bool:
    return written_name(name) != split_sequence(name)[0]
