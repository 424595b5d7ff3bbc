"""Turning a file's bytes into text. Every reader in Lexide decodes here."""

import codecs
import contextlib
import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

from lexide.engine.base.diagnostics import GrammarError, Span, error

COMMAS = ",،，、፣߸"  # Latin, Arabic, Chinese, Ethiopic and N'Ko

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_DOS_END = "\x1a"
_XML_DECLARATION = re.compile(rb"""<\?xml[^>]{,80}\sencoding\s*=\s*["'](?!utf)([\w-]{1,40})["']""", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Decoded:
    """A file's characters exactly as stored, and what is needed to store them again."""

    raw: str
    encoding: str
    byte_order_mark: bytes

    @property
    def text(self) -> str:
        """The text that parsers read, with uniform line ends."""
        return normalize_line_ends(self.raw)


@dataclass(frozen=True, slots=True)
class FileEncodings:
    """The encodings that a project names for single files, and the `usual` one of all its other files."""

    usual: str | None
    by_file: tuple[tuple[Path, str], ...]


ProjectEncoding = FileEncodings | str | None
"""One name holds for every file. None is UTF-8."""


def encoding_of(path: Path, encoding: ProjectEncoding) -> str | None:
    if isinstance(encoding, FileEncodings):
        return next((name for file, name in encoding.by_file if file == path), encoding.usual)
    return encoding


def normalize_line_ends(raw: str) -> str:
    """The text with `\\n` line ends and without the ^Z that DOS editors leave at the end."""
    text = raw.replace("\r\n", "\n").replace("\r", "\n") if "\r" in raw else raw
    if _DOS_END in text[-256:] and text.rstrip().endswith(_DOS_END):
        return text.rstrip().rstrip(_DOS_END)
    return text


def encoding_and_mark(data: bytes, encoding: str | None) -> tuple[str, bytes]:
    """The encoding of a file that begins with `data`, and its byte order mark.

    A mark outranks the project's `encoding`, which outranks an XML declaration, and that UTF-8.
    """
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name, mark
    if not encoding and (declared := _XML_DECLARATION.match(data)):
        with contextlib.suppress(LookupError, UnicodeError):
            encoding = declared[1].decode() if declared[0].decode(declared[1].decode()).startswith("<") else None
    name = codecs.lookup(encoding or "utf-8").name
    if name in ("utf-16", "utf-32"):  # these codecs would write a mark that the file does not have
        return f"{name}-be" if data[:1] == b"\0" else f"{name}-le", b""
    return name.removesuffix("-sig"), b""


def decode(data: bytes, path: Path, encoding: ProjectEncoding = None) -> Decoded:
    """Decodes a whole file. Raises `GrammarError` at the first byte that does not fit."""
    name, mark = encoding_and_mark(data, encoding_of(path, encoding))
    body = data[len(mark) :]
    try:
        raw = body.decode(name)
    except UnicodeDecodeError as fault:
        before = body[: fault.start].decode(name, "replace")
        raise undecodable(_span_after(before, path), body[fault.start], name) from None
    if "\0" in raw:
        raise holds_nul(_span_after(raw[: raw.index("\0")], path))
    return Decoded(raw, name, mark)


def undecodable(span: Span, byte: int, encoding: str, other_way: str = "") -> GrammarError:
    message = (
        f"The byte 0x{byte:02X} is not {encoding.upper()} text. Name the file's encoding in lexide.toml{other_way}: "
        'a line such as "src/nouns.lexc" = "cp1252" under `[encodings]` is for one file, and `encoding` for all.'
    )
    return GrammarError(error("bad-encoding", span, message))


def holds_nul(span: Span) -> GrammarError:
    message = (
        "The file holds a NUL character, so it is not plain text. If it is UTF-16 without a byte order "
        'mark, give it the encoding "utf-16" under `[encodings]` in lexide.toml.'
    )
    return GrammarError(error("bad-encoding", span, message))


def code_points(text: str) -> str:
    """The number and name of each character, for a message."""
    return " + ".join(f"U+{ord(one):04X} {unicodedata.name(one, 'control character')}" for one in text)


def _span_after(before: str, path: Path) -> Span:
    lines = normalize_line_ends(before).split("\n")
    return Span(path, len(lines), len(lines[-1]) + 1, 1)


def split_list(text: str, also_at: str = "") -> list[str]:
    """Cuts a typed list at the commas of any script, and at the pattern `also_at`. Each item comes once."""
    items = re.split("|".join(filter(None, (f"[{COMMAS}]", also_at))), text)
    return list(dict.fromkeys(filter(None, map(str.strip, items))))


def split_variants(text: str) -> list[str]:
    """Cuts a cell at the commas between its forms. One that ends the text, or is inside a number, is a letter."""
    items = re.split(rf"[{COMMAS[1:]}]|,(?=\s)|(?<=[^\s,]),(?=[^\s,])(?!(?<=\d,)\d)", text)
    return list(filter(None, map(str.strip, items)))
