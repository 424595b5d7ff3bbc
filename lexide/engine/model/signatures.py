"""How binary files of networks begin."""

_MAKERS = {
    b"lexide networks ": "Lexide",
    b"\x1f\x8b": "foma",
    b"##foma-net": "foma",
    b"HFST\0": "HFST",
    b"\xd6\xfd\xb2\x7e": "OpenFst",
}
SIGNATURE_BYTES = max(map(len, _MAKERS))


def maker_of(data: bytes) -> str | None:
    """The tool that wrote a file, or None if it is no binary network."""
    return next((name for mark, name in _MAKERS.items() if data.startswith(mark)), None)
