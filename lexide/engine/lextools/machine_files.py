"""Compiled machines, which are OpenFst files."""

import struct
from pathlib import Path

import pynini
import pywrapfst

from lexide.engine.base.diagnostics import GrammarError, Span, error
from lexide.engine.lextools.algebra import Fst

_MAGIC = struct.pack("<i", 2125659606)
_PLAIN = _MAGIC + struct.pack("<i6si8sii", 6, b"vector", 8, b"standard", 2, 0)
_COUNTS = struct.Struct("<Qqqq")  # properties, start, states, arcs
_STATE = struct.Struct("<fq")  # final cost, arcs
_ARC_BYTES = 16
_EXPANDED_AND_MUTABLE = 3


def read_machine(data: bytes, path: Path, asked_at: Span | None = None) -> Fst:
    """Raises `GrammarError` for anything but a sound tropical machine."""
    if not data:
        cause = "is empty, where a machine was expected"
    elif not data.startswith(_MAGIC):
        cause = "is not a machine in OpenFst's format. Compile it from its source with these tools"
    elif (fst := _loaded(data)) is None:
        cause = "is damaged or cut short"
    elif fst.arc_type() != "standard":
        cause = f"has arcs of the type `{fst.arc_type()}`, and the tools need tropical ones"
    else:
        return fst.set_input_symbols(None).set_output_symbols(None)
    raise GrammarError(error("bad-machine", asked_at or Span(path), f"`{path.name}` {cause}."))


def _loaded(data: bytes) -> Fst | None:
    try:
        if data.startswith(_PLAIN):
            data = _checked(data)
        fst = pywrapfst.Fst.read_from_string(data)
        return Fst.from_pywrapfst(fst) if fst.verify() else None
    except (pynini.FstIOError, pywrapfst.FstIOError, struct.error, ValueError, MemoryError):
        return None


def _checked(data: bytes) -> bytes:
    """OpenFst aborts on counts that do not fit the file, and believes the properties that a file claims."""
    _, start, states, arcs = _COUNTS.unpack_from(data, len(_PLAIN))
    body = at = len(_PLAIN) + _COUNTS.size
    for _ in range(states):
        count = _STATE.unpack_from(data, at)[1]
        at += _STATE.size + count * _ARC_BYTES
        if count < 0 or at > len(data):
            raise ValueError
    if not -1 <= start < states or at != len(data):
        raise ValueError
    return b"".join([_PLAIN, _COUNTS.pack(_EXPANDED_AND_MUTABLE, start, states, arcs), data[body:]])
