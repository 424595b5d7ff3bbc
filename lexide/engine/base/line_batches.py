"""Reading a word list of any size, a batch of lines at a time."""

import codecs
import io
from collections.abc import Iterator
from pathlib import Path

from lexide.engine.base.diagnostics import Span
from lexide.engine.base.text import encoding_and_mark, holds_nul, normalize_line_ends, undecodable

_BATCH_BYTES = 1 << 19
_LONGEST_MARK = 4


def line_batches(stream: io.BufferedIOBase, path: Path, encoding: str | None) -> Iterator[list[str]]:
    """The lines that are not blank, decoded as `text.decode` would, as soon as each is complete.

    A batch is whatever has arrived, so a program that writes one line and waits gets its answer.
    """
    data = stream.read1(_BATCH_BYTES)
    while 0 < len(data) < _LONGEST_MARK and data[0] in b"\xef\xfe\xff\0" and (more := stream.read1(_BATCH_BYTES)):
        data += more
    name, mark = encoding_and_mark(data, encoding)
    decoder = codecs.getincrementaldecoder(name)()
    translator = io.IncrementalNewlineDecoder(None, translate=True)
    at_end, data = not data, data[len(mark) :]
    lines_before, unfinished = 0, ""
    while True:
        try:
            text = unfinished + translator.decode(decoder.decode(data, at_end), at_end)
        except UnicodeDecodeError as fault:
            before = normalize_line_ends(fault.object[: fault.start].decode(name, "replace"))
            span = Span(path, lines_before + before.count("\n") + 1)
            raise undecodable(span, fault.object[fault.start], name, ", or with --encoding") from None
        if "\0" in text:
            raise holds_nul(Span(path, lines_before + text.count("\n", 0, text.index("\0")) + 1))
        *lines, unfinished = (normalize_line_ends(text) + "\n" if at_end else text).split("\n")
        lines_before += len(lines)
        if batch := [line for line in lines if line.strip() not in ("", "\x1a")]:
            yield batch
        if at_end:
            return
        data = stream.read1(_BATCH_BYTES)
        at_end = not data
