"""Telling from its contents what kind of dictionary a file is, or why it is none."""

import re
from pathlib import Path

from lexide.engine.base.sources import Sources
from lexide.engine.services.authoring.dictionary.lift import read_lift
from lexide.engine.services.authoring.dictionary.toolbox import is_standard_format, read_toolbox
from lexide.engine.services.authoring.lexicon.word_list_reader import (
    ColumnRole,
    WordListTable,
    is_headword,
    word_list_error,
    word_list_of,
)
from lexide.engine.services.authoring.sheet_reader import (
    WORKBOOK_STARTS,
    SheetSource,
    decoded_text,
    read_sheets,
    sheet_of_text,
)

_ROWS_SNIFFED = 500
_LETTERS_SNIFFED = 200_000
_OTHER_DOCUMENTS = {
    "a web page": r"(?i:\A\s*<(!doctype )?html)",
    "a formatted document": r"\A(\{\\rtf|%PDF-)|^\\(documentclass|begin\{)",
    "JSON data": r'\A\s*(\{\s*"[^"\n]*"\s*:|\[\s*(\{|\[|"[^"\n]*"\s*,))',
    "an annotated text": r"^# (sent_id|text) = |^\^[^/\n]+/[^$\n]+\$",
    "the source of a grammar": (
        r"^(Multichar_Symbols\b|(LEXICON|PATTERN) +[^\s,;]+ *([!#].*)?$|PATTERNS *\n.*\n(?s:.*)^LEXICON"
        r"|(define +\S+|(read )?regex) [^\t\n]*(;|->|\.o\.|\[)|read lexc |Alphabet\b[^;\t]*;(?s:.*)^Rules\b"
        r'|ALPHABET\b(?s:.*)^NULL |(ALTERNATION|FIELDCODE) +\S+ +\S|RULE +"|Paradigm +\[|Category: +\w+ +\w'
        r"|[^\t\n]+\[\w+ \w+=\w+\] *(#.*)?$|\[\[stage\]\])"
    ),
}
"""Each with a pattern for a line that gives it away."""
_TRANSLATION = re.compile(r"""[‘'`“"].* .*[’'”"]\.?""")
_ADVICE = "A word list has one word in each row, with tabs or commas between its columns."


def read_dictionary(source: SheetSource) -> WordListTable:
    """Reads a Toolbox or LIFT dictionary, a spreadsheet or a list. Raises `GrammarError` for anything else."""
    data = Sources().read_bytes(source.path)
    if data.startswith(WORKBOOK_STARTS):
        return _checked(word_list_of(source, read_sheets(source)))
    decoded = decoded_text(source, data)
    text, source = decoded.text, source._replace(encoding=decoded.encoding)
    is_xml = bool(re.match(r"\s*<(\?xml|!--|!DOCTYPE (?!html)|lift\b|(?!html)[\w:-]+( [^<>]*=[^<>]*)?>\s*<)", text))
    if is_xml:
        return read_lift(text, source)
    if is_standard_format(text):
        return _checked(read_toolbox(text, source))
    for what, pattern in _OTHER_DOCUMENTS.items():
        if found := re.search(pattern, text[:_LETTERS_SNIFFED], re.MULTILINE):
            raise _refusal(source.path, text.count("\n", 0, found.start()) + 1, what)
    return _checked(word_list_of(source, [sheet_of_text(text, source)]))


def _checked(table: WordListTable) -> WordListTable:
    """Refuses running text. Without headings to go by, the words may be in any column."""
    rows, path = table.rows[table.start :][:_ROWS_SNIFFED], table.source.path
    if not rows:
        raise word_list_error(path, table.rows[-1].number, f"{path.name} has headings, and no words below them.")
    if not table.dictionary_format and (any(table.headings) or any(row.non_text for row in rows)):
        return table
    translations = [row for row in rows if not any(row.cells[1:]) and _TRANSLATION.fullmatch(row.cells[0])]
    if 6 * len(translations) >= len(rows):
        raise _refusal(path, translations[0].number, "an interlinear text")
    columns = table.roles[ColumnRole.LEMMA] if table.dictionary_format else range(len(table.headings))
    has_words = any(2 * sum(is_headword(row.cells[at]) for row in rows) > len(rows) for at in columns)
    others = (row for row in rows for at in columns if row.cells[at] and not is_headword(row.cells[at]))
    if not has_words and (other := next(others, None)):
        has_letters = any(map(str.isalpha, "".join(other.cells)))
        raise _refusal(path, other.number, "running text" if has_letters else "a list of numbers or signs")
    return table


def _refusal(path: Path, line: int, what: str) -> Exception:
    return word_list_error(path, line, f"{path.name} is no word list: by line {line}, it is {what}. {_ADVICE}")
