"""Makes the entries of one sublexicon from the rows of one chunk."""

from __future__ import annotations

import hashlib
import itertools
import re
from collections.abc import Collection, Mapping, Sequence
from typing import TYPE_CHECKING

from lexide.engine.formats.lexd.slots import Part, Slot
from lexide.engine.formats.lexd.tree import Chunk, RegexGroup, RegexPairs, Row, Segment, Signature
from lexide.engine.model.lexicon import Entry, new_entry
from lexide.engine.model.slots import tie_cleared, tie_required, tie_set
from lexide.engine.model.symbols import EPSILON

if TYPE_CHECKING:
    from lexide.engine.model.network import Network

_MARK = re.compile(r"\b(?:Dir|Use|Err|Orth|Var|Dial|Src)/\S*")
_OTHER_FIELDS = Entry("", (), (), "", 0)[Entry._fields.index("network") + 1 :]
_QUOTED = re.compile(r'"([^"]*)"')


def gloss_of(comment: str) -> str:
    """What a comment has in quotation marks, or else all of it but marks such as `Dir/LR`."""
    if quoted := _QUOTED.search(comment):
        return quoted[1]
    return (_MARK.sub("", comment) if "/" in comment else comment).strip("#! \t")


def first_entries(chunk: Chunk, slot: Slot, name: str, continuations: Mapping[Signature, str]) -> tuple[Entry, ...]:
    """The entries of a slot that chooses among the rows."""
    part, *later = slot.parts
    features = {each: tuple(sorted(frozenset().union(*each))) for each in chunk.signatures}
    is_plain = not (later or chunk.regex_columns or part.quantifier)
    is_column = is_plain and part.upper == part.lower == part.weighed and len(part.upper) == 1
    column, entries = part.upper[0] if is_column else None, []
    for row, signature in zip(chunk.rows, chunk.row_signatures, strict=True):
        if (continuation := continuations.get(signature)) is None:
            continue
        segments, line, start, comment = row
        if isinstance(column, int):
            upper, lower, _, weight, _, form = segments[column]
            network = None
        else:
            flags = (tie_set(slot.tie, _tie_value(segments, later)),) if later else ()
            upper, lower, weight, form, network = contents_of(segments, part, flags)
        gloss = comment and gloss_of(comment)
        fields = (name, upper, lower, continuation, line, start, weight, gloss, form, features[signature], network)
        entries.append(new_entry(fields + _OTHER_FIELDS))
    return tuple(entries)


def later_rows(chunk: Chunk, slot: Slot, signatures: Collection[Signature]) -> dict[str, Row]:
    """For a later slot, the first row with each value of the tie. Rows that have the same left to write share one."""
    rows = itertools.compress(chunk.rows, (each in signatures for each in chunk.row_signatures))
    found: dict[str, Row] = {}
    for row in rows:
        found.setdefault(_tie_value(row.segments, slot.parts), row)
    return found


def later_entries(
    rows: Mapping[str, Row], taken: Collection[str], slot: Slot, name: str, continuation: str
) -> tuple[Entry, ...]:
    """`taken` has the values of the tie that an earlier chunk has an entry for."""
    part, *later = slot.parts
    entries = []
    for value, (segments, line, column, _) in rows.items():
        if value not in taken:
            onward = tie_set(slot.tie, _tie_value(segments, later)) if later else tie_cleared(slot.tie)
            upper, lower, weight, form, network = contents_of(segments, part, (tie_required(slot.tie, value), onward))
            entries.append(Entry(name, upper, lower, continuation, line, column, weight, "", form, (), network))
    return tuple(entries)


def sides_of(row: Sequence[Segment], part: Part) -> tuple[tuple[str, ...], tuple[str, ...], float]:
    upper: tuple[str, ...] = ()
    lower, weight = upper, 0.0
    for each in part.upper:
        upper += (row[each] if isinstance(each, int) else each).upper
    for each in part.lower:
        lower += (row[each] if isinstance(each, int) else each).lower
    for each in part.weighed:
        weight += (row[each] if isinstance(each, int) else each).weight
    return upper, lower, weight


def _tie_value(row: Sequence[Segment], parts: Sequence[Part]) -> str:
    """A digest of what the parts write. It stays the same when other rows change, so a comparison sees no change."""
    written = [(sides_of(row, part), _regex_of(row, part).regex_text) for part in parts]
    return hashlib.blake2b(repr(written).encode(), digest_size=9).hexdigest()


_NO_SEGMENT = Segment()


def _regex_of(row: Sequence[Segment], part: Part) -> Segment:
    """A part with a regular expression has no other source."""
    first = part.lower[0] if part.lower else _NO_SEGMENT
    return row[first] if isinstance(first, int) else first


def contents_of(
    row: Sequence[Segment], part: Part, flags: tuple[str, ...]
) -> tuple[tuple[str, ...], tuple[str, ...], float, str, Network | None]:
    """An entry's sides, weight, form and network. Flags come last, so that the letters still form a trie."""
    upper, lower, weight = sides_of(row, part)
    source = _regex_of(row, part)
    if source.regex or part.quantifier:
        pairs = itertools.zip_longest(upper, lower, fillvalue=EPSILON)
        body = source.regex or RegexGroup((tuple(RegexPairs((pair,)) for pair in pairs),))
        form = source.regex_text or ":".join(dict.fromkeys(map("".join, (upper, lower))))
        return (), (), 0.0, form + part.quantifier, _network(body, part.quantifier, weight, flags)
    if flags:
        length = max(len(upper), len(lower))
        upper += (EPSILON,) * (length - len(upper)) + flags
        lower += (EPSILON,) * (length - len(lower)) + flags
    return upper, lower, weight, "", None


def _network(body: RegexGroup, quantifier: str, weight: float, flags: Sequence[str]) -> Network:
    """Thompson's construction. The weight counts each time round."""
    from lexide.engine.model.network import Arc, network_of  # numpy is slow to load

    arcs: list[Arc] = []
    states = itertools.count(1)

    def add(source: int, node: RegexGroup | RegexPairs, cost: float = 0.0) -> int:
        end = next(states)
        if isinstance(node, RegexPairs):
            arcs.extend(Arc(source, upper, lower, end) for upper, lower in node.pairs)
            return end
        start, last = next(states), next(states)
        links = [(source, start), (last, end)]
        links += [(source, end)] if node.quantifier in ("?", "*") else []
        links += [(last, start)] if node.quantifier in ("+", "*") else []
        arcs.extend(Arc(one, EPSILON, EPSILON, other) for one, other in links)
        for sequence in node.alternatives:
            state = start
            for each in sequence:
                state = add(state, each)
            arcs.append(Arc(state, EPSILON, EPSILON, last, cost))
        return end

    state = add(0, body._replace(quantifier=quantifier), weight)
    for flag in flags:
        state = add(state, RegexPairs(((flag, flag),)))
    return network_of(arcs, {state: 0.0})
