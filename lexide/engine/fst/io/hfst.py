"""HFST's container, which puts a header of its own before each network of OpenFst, foma or optimized lookup."""

from lexide.engine.base.limits import Limits
from lexide.engine.fst.io.common import NetworkReadError, damaged_file_error, unpacked_network
from lexide.engine.fst.io.foma import read_foma
from lexide.engine.fst.io.hfst_optimized_lookup import read_optimized_lookup
from lexide.engine.fst.io.openfst import read_openfst
from lexide.engine.fst.writing.hfst import LOOKUP_TYPES
from lexide.engine.model.network import Network
from lexide.engine.model.network_signatures import network_tool_of

_PREFIX = 8  # `HFST`, a NUL, the length of the fields in two bytes, and a NUL


def is_optimized_lookup(data: bytes) -> bool:
    return network_tool_of(data) == "HFST" and _header_fields(data, 0).get("type") in LOOKUP_TYPES


def _header_end(data: bytes, at: int) -> int:
    return at + _PREFIX + int.from_bytes(data[at + 5 : at + 7], "little")


def _header_fields(data: bytes, at: int) -> dict[str, str]:
    words = data[at + _PREFIX : _header_end(data, at)].decode(errors="replace").split("\0")
    return dict(zip(words[::2], words[1::2], strict=False))  # keys and values alternate


def read_hfst(data: bytes, limits: Limits) -> list[tuple[str, Network]]:
    """Each network with its name, the bottom of the stack first."""
    networks, at = [], 0
    while at < len(data):
        body = _header_end(data, at)
        if network_tool_of(data[at : at + _PREFIX]) != "HFST" or body >= len(data):
            raise damaged_file_error("one of HFST's headers is missing or cut short")
        fields = _header_fields(data, at)
        if fields.get("type") == "FOMA":
            following = data.find(b"\nHFST\0", body)
            at = len(data) if following < 0 else following + 1
            network = read_foma(unpacked_network(data[body:at], limits))[0][1]
        elif fields.get("type") in ("TROPICAL_OPENFST", "LOG_OPENFST"):
            network, size = read_openfst(memoryview(data)[body:])
            at = body + size
        elif fields.get("type") in LOOKUP_TYPES:
            network, size = read_optimized_lookup(memoryview(data)[body:])
            at = body + size
        else:
            raise NetworkReadError(
                f"is in HFST's format {fields.get('type', '')[:40]!r}, which Lexide does not read. "
                "`hfst-fst2fst -t` converts it to one that it does."
            )
        networks.append((fields.get("name", ""), network))
    return networks
