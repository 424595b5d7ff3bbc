"""Reads a rules file, and finds every fault that can be seen without working out the feasible pairs."""

from pathlib import Path

from lexide.engine.base.diagnostics import Diagnostic, Span, error, errors_in, warning
from lexide.engine.base.suggest import did_you_mean
from lexide.engine.kimmo import rules_syntax
from lexide.engine.kimmo.rules_syntax import KEYWORDS, NUMBER, ROW_LABEL, SPECIALS
from lexide.engine.kimmo.scanning import DEFAULT_COMMENT, Word, counted, statements_of
from lexide.engine.kimmo.tables import Column, RulesFile, Symbols, Table
from lexide.engine.model.syntax import Style


def parse_rules(path: Path, text: str) -> RulesFile:
    return _Parser(path).parse(text)


class _Parser:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.found: list[Diagnostic] = []
        self.comment = DEFAULT_COMMENT
        self.alphabet: dict[str, None] = {}
        self.specials: dict[str, str] = {}
        self.subsets: dict[str, frozenset[str]] = {}
        self.tables: list[Table] = []
        self.declared: set[str] = set()  # keywords met so far
        self.unknown: set[str] = set()  # header symbols already reported

    def parse(self, text: str) -> RulesFile:
        statements = statements_of(text, rules_syntax.scan, rules_syntax.State())
        for keyword, words in statements:
            if keyword is None:
                self._stray(words)
            else:
                self._statement(keyword, words)
        self._check_complete(Span(self.path, text.rstrip().count("\n") + 1))
        null, wildcard, boundary = map(self.specials.get, SPECIALS)
        symbols = Symbols(self.comment, tuple(self.alphabet), null, boundary)
        found = tuple(sorted(self.found, key=lambda one: one.span))
        return RulesFile(Span(self.path), symbols, wildcard, self.subsets, tuple(self.tables), found)

    def _error(self, code: str, word: Word, message: str) -> None:
        self.found.append(error(code, word.span(self.path), message))

    def _warn(self, code: str, word: Word, message: str) -> None:
        self.found.append(warning(code, word.span(self.path), message))

    def _stray(self, words: list[Word]) -> None:
        if words:
            text = words[0].text
            hint = " Keywords are written in capitals." if text.upper() in KEYWORDS else ""
            message = f"`{text}` is not a keyword of the rules file.{hint or did_you_mean(text, KEYWORDS)}"
            self._error("unknown-keyword", words[0], message)

    def _statement(self, keyword: Word, words: list[Word]) -> None:
        name = keyword.text
        if name in self.declared and name in ("ALPHABET", *SPECIALS):
            self._error("repeated-declaration", keyword, f"`{name}` can be declared only once.")
        elif name == "ALPHABET" and self.declared - {"COMMENT"}:
            self._error(
                "late-alphabet", keyword, "`ALPHABET` must come first. Only `COMMENT` may precede it."
            )
        self.declared.add(name)
        if name == "ALPHABET":
            self._alphabet(keyword, words)
        elif name == "COMMENT":
            self._comment(keyword, words)
        elif name in SPECIALS:
            self._special(keyword, words)
        elif name == "SUBSET":
            self._subset(keyword, words)
        elif name == "RULE":
            self._rule(keyword, words)

    def _check_complete(self, last_line: Span) -> None:
        top = Span(self.path)
        if "ALPHABET" not in self.declared:
            self.found.append(error("no-alphabet", top, "The rules file must begin with `ALPHABET`."))
        if "BOUNDARY" not in self.declared:
            message = "No word boundary symbol is declared. Add `BOUNDARY #` after the alphabet."
            self.found.append(error("no-boundary", top, message))
        if errors_in(self.found):
            return
        for name, usual in (("NULL", "0"), ("ANY", "@")):
            if name not in self.declared:
                message = f"No `{name}` symbol is declared. The usual declaration is `{name} {usual}`."
                self.found.append(warning(f"no-{name.lower()}", top, message))
        if "RULE" not in self.declared:
            self.found.append(warning("no-rules", top, "There is no `RULE`, so no pair is feasible."))
        if "END" not in self.declared:
            self.found.append(warning("no-end", last_line, "The rules file stops without `END`."))

    def _alphabet(self, keyword: Word, words: list[Word]) -> None:
        if not words:
            self._error("missing-value", keyword, "`ALPHABET` lists no symbols.")
        for word in words:
            if word.text in self.alphabet:
                self._warn("repeated-symbol", word, f"`{word.text}` is in the alphabet twice.")
            self.alphabet[word.text] = None

    def _character(self, keyword: Word, words: list[Word]) -> str:
        self._stray(words[1:])
        text = words[0].text
        if len(text) > 1:
            message = f"`{keyword.text}` takes one character, so `{text}` is read as `{text[0]}`."
            self._warn("long-character", words[0], message)
        return text[0]

    def _comment(self, keyword: Word, words: list[Word]) -> None:
        if words:
            self.comment = self._character(keyword, words)
        else:
            message = f"`COMMENT` has no value, so the comment character stays `{self.comment}`."
            self._warn("same-comment", keyword, message)

    def _special(self, keyword: Word, words: list[Word]) -> None:
        if not words:
            self._error("missing-value", keyword, f"`{keyword.text}` must be followed by a character.")
            return
        character = self._character(keyword, words)
        if keyword.text not in self.specials:
            self._check_unused(character, words[0], f"the `{keyword.text}` symbol")
            self.specials[keyword.text] = character

    def _role(self, text: str) -> str | None:
        if text in self.alphabet:
            return "in the alphabet"
        if text in self.subsets:
            return "the name of a subset"
        return next((f"the `{name}` symbol" for name, one in self.specials.items() if one == text), None)

    def _check_unused(self, text: str, word: Word, purpose: str) -> None:
        if role := self._role(text):
            self._error("symbol-in-use", word, f"`{text}` is already {role}, so it cannot be {purpose}.")

    def _subset(self, keyword: Word, words: list[Word]) -> None:
        if not words:
            self._error("missing-value", keyword, "`SUBSET` must be followed by a name and its symbols.")
            return
        name, *members = words
        self._check_unused(name.text, name, "the name of a new subset")
        if not members:
            self._warn("empty-subset", name, f"The subset `{name.text}` has no symbols.")
        for at, word in enumerate(members):
            if word.text in self.alphabet or word.text == self.specials.get("NULL") or not self.alphabet:
                continue
            if word.column == 1 and did_you_mean(word.text, KEYWORDS) and len(word.text) > 2:
                self._stray(members[at:])
                break
            role = self._role(word.text) or "not in the alphabet"
            message = f"`{word.text}` is {role}, so the subset `{name.text}` cannot hold it."
            self._error("unknown-symbol", word, message)
        self.subsets.setdefault(name.text, frozenset(word.text for word in members))

    def _rule(self, keyword: Word, words: list[Word]) -> None:
        if not words or words[0].style is not Style.STRING or words[0].text[0].isdigit():
            message = (
                'A rule needs a name between two like characters on one line, as in `RULE "name" 2 3`. '
                f"The name cannot hold the comment character `{self.comment}`."
            )
            self._error("bad-rule-name", words[0] if words else keyword, message)
            return
        sizes = [int(word.text) if NUMBER.fullmatch(word.text) else 0 for word in words[1:3]]
        if len(sizes) < 2 or 0 in sizes:
            message = (
                "The rule's name must be followed by its numbers of states and of columns, each 1 or more."
            )
            self._error("bad-table-size", words[1 + sizes.index(0)] if 0 in sizes else words[-1], message)
            return
        before = len(self.found)
        header, rows = self._header_and_rows(words[3:])
        columns = self._columns(header, sizes[1], words[2])
        width = len(header) // 2 if not columns and self._all_as_wide(rows, len(header) / 2) else sizes[1]
        self._check_rows(rows, sizes[0], width, words[1])
        if len(self.found) == before:
            self.tables.append(self._table(keyword, words[0].text[1:-1], columns, rows))

    @staticmethod
    def _all_as_wide(rows: list[list[Word]], width: float) -> bool:
        return all(len(row) - 1 == width for row in rows)

    def _header_and_rows(self, words: list[Word]) -> tuple[list[Word], list[list[Word]]]:
        """Each row is its label and then its cells."""
        header: list[Word] = []
        rows: list[list[Word]] = []
        for at, word in enumerate(words):
            if ROW_LABEL.fullmatch(word.text) and (rows or not self._role(word.text)):
                rows.append([word])
            elif not rows:
                header.append(word)
            elif len(word.text) > 2 and word.text[0].isalpha() and word.line > words[at - 1].line:
                self._stray(words[at:])
                break
            else:
                rows[-1].append(word)
        return header, rows

    def _columns(self, header: list[Word], width: int, size: Word) -> tuple[Column, ...]:
        if len(header) != 2 * width:
            message = (
                f"The table is declared with {counted(width, 'column')}, so {width} lexical and {width} "
                f"surface symbols must come before the row `1:`, but there are {len(header)} in all."
            )
            self._error("bad-header", size, message)
            return ()
        for word in header:
            if self.alphabet and not self._role(word.text):
                self._unknown_symbol(word)
        halves = zip(header[:width], header[width:], strict=True)
        columns = tuple(Column(upper.text, lower.text, upper.span(self.path)) for upper, lower in halves)
        for column in columns:
            sides = [column.lexical, column.surface]
            if sides.count(self.specials.get("BOUNDARY", "")) == 1:
                message = f"In the column `{column.heading}`, the boundary can be paired only with itself."
                self.found.append(error("half-boundary", column.span, message))
            elif sides.count(self.specials.get("NULL", "")) == 2:
                message = f"The column `{column.heading}` pairs NULL with NULL, which stands for nothing."
                self.found.append(error("null-pair", column.span, message))
        return columns

    def _unknown_symbol(self, word: Word) -> None:
        if word.text not in self.unknown:
            self.unknown.add(word.text)
            hint = did_you_mean(word.text, [*self.subsets, *self.alphabet])
            message = f"`{word.text}` is not in the alphabet, nor a subset or symbol declared above.{hint}"
            self._error("unknown-symbol", word, message)

    def _check_rows(self, rows: list[list[Word]], height: int, width: int, size: Word) -> None:
        if rows and len(rows) != height:
            message = (
                f"The table is declared with {counted(height, 'state')} but has {counted(len(rows), 'row')}."
            )
            self._error("bad-row-count", size, message)
        elif not rows:
            message = "The table has no rows. The first begins with `1:` if it is final, or else with `1.`."
            self._error("bad-row-count", size, message)
        previous = 0
        for number, (label, *cells) in enumerate(rows, 1):
            state = int(label.text[:-1])
            if state not in (number, previous + 1):
                self._error("bad-state-number", label, f"This row should be state {number}, not {state}.")
            previous = state
            if len(cells) != width:
                message = f"State {state} has {counted(len(cells), 'cell')} for {counted(width, 'column')}."
                self._error("bad-row-length", label, message)
            self._check_cells(cells, max(height, len(rows)))

    def _check_cells(self, cells: list[Word], height: int) -> None:
        for cell in cells:
            if not NUMBER.fullmatch(cell.text):
                self._error("bad-cell", cell, f"`{cell.text}` is not a state number.")
            elif int(cell.text) > height:
                message = f"There is no state {cell.text}: the table has {counted(height, 'state')}."
                self._error("bad-cell", cell, message)

    def _table(self, keyword: Word, name: str, columns: tuple[Column, ...], rows: list[list[Word]]) -> Table:
        return Table(
            name=name.strip(),
            span=Span(self.path, keyword.line, keyword.column),
            columns=columns,
            rows=tuple(tuple(int(cell.text) for cell in row[1:]) for row in rows),
            finals=frozenset(state for state, row in enumerate(rows, 1) if row[0].text.endswith(":")),
            cell_spans=tuple(tuple(cell.span(self.path) for cell in row[1:]) for row in rows),
            row_spans=tuple(row[0].span(self.path) for row in rows),
        )
