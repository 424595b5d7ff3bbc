"""A section's entries as flat arrays, which load at once from the disk cache and make a lexicon's graph quickly."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, overload

from lexide.engine.model.lexicon import Entry, IndexedEntries
from lexide.engine.runtime.packed_entries_kernel import continuations_of, count_of, pack, unpack

if TYPE_CHECKING:
    from lexide.engine.model.network import Network

NETWORK_FIELD = Entry._fields.index("network") - Entry._fields.index("weight")
"""Its place in each of `Packing.others`."""
_MOST_MAPPED = 8  # a script may make several lexicons of one, and an edit to it may change how


class Packing(NamedTuple):
    names: tuple[str, ...]  # of sublexicons and continuations
    symbols: tuple[str, ...]
    others: tuple[tuple[Any, ...], ...]  # the fields of an entry from its weight on
    pairs: bytes  # for each, the number of its upper symbol and that of its lower
    records: bytes  # a `PackedEntry` of structs.pxd for each entry
    spellings: bytes  # for one entry after another, the numbers of its pairs


class PackedEntries(IndexedEntries):
    """Only the packing is pickled. The `Entry` tuples are made when one is first asked for."""

    def __init__(self, packing: Packing) -> None:
        self.packing = packing
        self._count: int = count_of(packing.records)
        self._mapped: dict[Hashable, PackedEntries] = {}

    @cached_property
    def networks(self) -> list[Network]:
        return [others[NETWORK_FIELD] for others in self.packing.others if others[NETWORK_FIELD]]

    @cached_property
    def symbols_by_side(self) -> tuple[frozenset[str], frozenset[str]]:
        numbers, symbol = memoryview(self.packing.pairs).cast("i"), self.packing.symbols.__getitem__
        return frozenset(map(symbol, set(numbers[::2]))), frozenset(map(symbol, set(numbers[1::2])))

    def continuations(self) -> list[str]:
        """That of each entry, without making the entries."""
        found: list[str] = continuations_of(self.packing.names, self.packing.records)
        return found

    def mapped(self, change: Callable[[Entry], Entry], key: Hashable) -> PackedEntries:
        if key not in self._mapped:
            if len(self._mapped) == _MOST_MAPPED:
                del self._mapped[next(iter(self._mapped))]
            self._mapped[key] = PackedEntries(packed(tuple(map(change, self._unpacked()))).packing)
        return self._mapped[key]

    @cached_property
    def _entries(self) -> Sequence[Entry]:
        return self._unpacked()

    def _unpacked(self) -> Sequence[Entry]:
        names, symbols, others, numbers, records, spellings = self.packing
        sides = [symbols[number] for number in memoryview(numbers).cast("i")]
        entries: Sequence[Entry] = unpack(
            names, [*zip(sides[::2], sides[1::2], strict=True)], others, records, spellings
        )
        return entries

    def __reduce__(self) -> tuple[object, ...]:
        return PackedEntries, (self.packing,)

    def __len__(self) -> int:
        return self._count

    @overload
    def __getitem__(self, index: int) -> Entry: ...

    @overload
    def __getitem__(self, index: slice) -> Sequence[Entry]: ...

    def __getitem__(self, index: int | slice) -> Entry | Sequence[Entry]:
        return self._entries[index]

    def __iter__(self) -> Iterator[Entry]:
        return iter(self._entries)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, PackedEntries) and self.packing == other.packing

    def __hash__(self) -> int:
        return hash((self.packing.records, self.packing.spellings))


def packed(entries: Sequence[Entry]) -> PackedEntries:
    """The result keeps `entries` alive."""
    if isinstance(entries, PackedEntries):
        return entries
    made = PackedEntries(Packing(*pack(tuple(entries))))
    made._entries = entries
    return made
