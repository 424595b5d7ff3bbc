"""Parses one chunk of a lexc file. Lines count from the start of the chunk, in the placeholder file `CHUNK_PATH`."""

import dataclasses
import itertools
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from lexide.engine.base.diagnostics import Diagnostic, Severity, Span, error, quote, warning
from lexide.engine.base.edits import EditSet, replacement_edit
from lexide.engine.base.fixes import replacement_fix, semicolon_after
from lexide.engine.formats.xerox.lexc.alphabet import EPSILON_SPELLINGS
from lexide.engine.formats.xerox.lexc.tokens import (
    AFTER_SEMICOLON,
    KEYWORDS,
    SIMPLE_ENTRY_LINE,
    LexcScanState,
    scan,
    split_sides,
    unescape,
)
from lexide.engine.frontend.parsing.lexeme import Lexeme

CHUNK_PATH = Path("<lexc>")

RawEntry = tuple[str, str, str | None, str, str | None, int, int]
"""An entry as written: sublexicon, upper, lower (None without a colon), continuation, gloss, line, column."""


class ExpressionSource(NamedTuple):
    """The text of a regular expression, without comments, and the place of its first character."""

    text: str
    span: Span


@dataclass
class LexcTree:
    """The contents of one chunk. `scan_state` and `sublexicon` are those in force at its end."""

    scan_state: LexcScanState
    sublexicon: str
    symbols: list[str] = field(default_factory=list)
    definitions: list[tuple[str, Span, ExpressionSource]] = field(default_factory=list)
    headers: list[tuple[str, Span]] = field(default_factory=list)
    entries: list[RawEntry] = field(default_factory=list)
    expressions: dict[int, ExpressionSource] = field(default_factory=dict)  # by the number of the entry
    unterminated: set[int] = field(default_factory=set)  # the numbers of the entries that lack their `;`
    line_final_forms: list[tuple[str, Span]] = field(default_factory=list)  # forms that end a line
    last_declaration_span: Span | None = None  # the last word of `Multichar_Symbols`, or the keyword if there is none
    first_keyword: Span | None = None
    diagnostics: list[Diagnostic] = field(default_factory=list)


class _Item(NamedTuple):
    """A word, gloss or expression of the statement that is being read."""

    kind: str
    text: str
    span: Span


def parse(text: str, state: LexcScanState, sublexicon: str, dialect: str) -> LexcTree:
    return _Parser(LexcTree(state, sublexicon), dialect).run(text)


class _Parser:
    def __init__(self, tree: LexcTree, dialect: str) -> None:
        self.tree = tree
        self.dialect = dialect
        self.items: list[_Item] = []
        self.opening = Span(CHUNK_PATH)  # the last keyword, `=` or `<`
        self.code: dict[int, str] = {}  # the open expression's text, by line
        self.touching_comment: Span | None = None  # a comment that touches the last word
        self.stray_reported = False
        self.lines: list[str] = []

    def run(self, text: str) -> LexcTree:
        tree, items, plain, add = self.tree, self.items, SIMPLE_ENTRY_LINE.match, self.tree.entries.append
        between_entries = tree.scan_state is LexcScanState.ENTRIES
        self.lines = text.split("\n")
        for number, line in enumerate(self.lines, 1):
            if between_entries and (match := plain(line)):
                indent, upper, lower, continuation, gloss = match.groups()
                if continuation:
                    add((tree.sublexicon, upper or "", lower, continuation, gloss, number, len(indent) + 1))
                    continue
                if continuation is None:
                    continue
            self._line(line, number)
            between_entries = tree.scan_state is LexcScanState.ENTRIES and not items
        self._report_unfinished(tree.scan_state)
        tree.scan_state = AFTER_SEMICOLON.get(tree.scan_state, tree.scan_state)
        return tree

    def _line(self, line: str, number: int) -> None:
        lexemes, self.tree.scan_state = scan(line, self.tree.scan_state)
        for lexeme, state in lexemes:
            span = Span(CHUNK_PATH, number, lexeme.start + 1, len(lexeme.text))
            if lexeme.kind == "comment":
                self._comment(lexeme, span, state)
            elif lexeme.kind in KEYWORDS:
                self._keyword(lexeme, span, state)
            elif lexeme.kind == "code":
                self.code[number] = lexeme.text
            elif lexeme.kind == "invalid":
                self._error("syntax", span, _INVALID.get(lexeme.text, f"{quote(lexeme.text)} cannot stand here."))
            elif state in (LexcScanState.ENTRIES, LexcScanState.EXPRESSION):
                self._in_entry(lexeme, span, state)
            elif state in (LexcScanState.DEFINITIONS, LexcScanState.DEFINITION):
                self._in_definition(lexeme, span, state)
            elif state is LexcScanState.HEADER:
                self._header(lexeme, span)
            else:
                self._in_preamble(lexeme, span, state)

    def _error(self, code: str, span: Span, message: str) -> None:
        self.tree.diagnostics.append(error(code, span, message))

    def _recoverable_error(self, code: str, span: Span, message: str, *fixes: EditSet) -> None:
        """Reports a mistake that HFST refuses and foma passes over. The caller reads what was plainly meant."""
        severity = Severity.WARNING if self.dialect == "foma" else Severity.ERROR
        self.tree.diagnostics.append(Diagnostic(severity, code, span, message, fixes=fixes))

    def _comment(self, lexeme: Lexeme, span: Span, state: LexcScanState) -> None:
        if state is LexcScanState.ENTRIES and self.items and ";" in lexeme.text:
            last = self.items[-1].span
            if (last.line, last.column + last.length) == (span.line, span.column):
                self.touching_comment = dataclasses.replace(span, length=1)

    def _keyword(self, lexeme: Lexeme, span: Span, state: LexcScanState) -> None:
        self._report_unfinished(state)
        self.opening, self.stray_reported = span, False
        self.tree.first_keyword = self.tree.first_keyword or span
        if lexeme.kind == "multichar":
            self.tree.last_declaration_span = span
        elif lexeme.kind == "end" and self.dialect == "foma":
            self.tree.scan_state = LexcScanState.ENTRIES

    def _report_unfinished(self, state: LexcScanState) -> None:
        """Reports whatever is still open at a keyword or at the end of the text."""
        if state is LexcScanState.HEADER:
            self._error("syntax", self.opening, "`LEXICON` needs a name after it.")
        elif state is LexcScanState.EXPRESSION:
            self._unclosed_expression()
        elif state is LexcScanState.DEFINITION:
            self._unterminated_definition()
        elif state is LexcScanState.DEFINITIONS and self.items:
            self._error("syntax", self.items[0].span, _DEFINITION_SHAPE)
        else:
            for group in _by_line(self.items):
                self._unterminated(group)
        self.items.clear()

    def _unterminated_definition(self) -> None:
        found = error("missing-semicolon", self.opening, "This definition has no `;` at its end.")
        end = self._end_of_code(len(self.lines) + 1)
        self.tree.diagnostics.append(found.with_fixes(semicolon_after(*end)) if end else found)

    def _header(self, lexeme: Lexeme, span: Span) -> None:
        if lexeme.kind == "semicolon":
            self._report_unfinished(LexcScanState.HEADER)
        elif lexeme.text == "#":
            self._error("syntax", span, "`#` ends a word, so it cannot be the name of a lexicon.")
        else:
            self.tree.sublexicon = lexeme.text
            self.tree.headers.append((lexeme.text, span))

    def _in_preamble(self, lexeme: Lexeme, span: Span, state: LexcScanState) -> None:
        if state is LexcScanState.SYMBOLS and lexeme.kind == "word":
            self.tree.last_declaration_span = span
            if lexeme.text not in ("0", *EPSILON_SPELLINGS):
                self.tree.symbols.append(unescape(lexeme.text))
        elif state is not LexcScanState.NO_FLAGS and not self.stray_reported:
            self.stray_reported = True
            self._error("syntax", span, _BEFORE_START if state is LexcScanState.START else _AMONG_SYMBOLS)

    def _in_definition(self, lexeme: Lexeme, span: Span, state: LexcScanState) -> None:
        if lexeme.kind == "word":
            self.items.append(_Item("word", lexeme.text, span))
        elif lexeme.kind == "equals":
            self.opening, self.code = span, {}
        else:
            if state is LexcScanState.DEFINITION and len(self.items) == 1:
                name = self.items[0]
                self.tree.definitions.append((unescape(name.text), name.span, self._expression(span)))
                self._report_swallowed_definitions(name.text)
            else:
                self._error("syntax", self.items[0].span if self.items else span, _DEFINITION_SHAPE)
            self.items.clear()

    def _report_swallowed_definitions(self, name: str) -> None:
        """HFST and foma read the next definition's name and `=` as symbols, so this is only a warning."""
        for number, code in self.code.items():
            if (found := _BEGINS_DEFINITION.match(code)) and (end := self._end_of_code(number)):
                message = f"The definition of {quote(name)} has no `;`, so it swallows that of {quote(found[1])}."
                self.tree.diagnostics.append(
                    warning("missing-semicolon", end[0], message).with_fixes(semicolon_after(*end))
                )
                name = found[1]

    def _end_of_code(self, before: int) -> tuple[Span, str] | None:
        """The open expression's last line above this one that has any text, and that text."""
        for number, code in reversed(self.code.items()):
            if number < before and (written := code.strip()):
                column = self.lines[number - 1].find(code) + code.index(written) + 1
                return Span(CHUNK_PATH, number, column, len(written)), written
        return None

    def _expression(self, closing: Span) -> ExpressionSource:
        lines = (self.code.get(number, "") for number in range(self.opening.line, closing.line + 1))
        return ExpressionSource("\n".join(lines), Span(CHUNK_PATH, self.opening.line, self.opening.column + 1))

    def _unclosed_expression(self) -> None:
        message = "This `<` opens a regular expression that no `>` closes. Write `%<` for the character."
        self._error("unclosed-expression", self.opening, message)
        self.items.clear()

    def _in_entry(self, lexeme: Lexeme, span: Span, state: LexcScanState) -> None:
        if lexeme.kind == "open":
            self.opening, self.code = span, {}
        elif lexeme.kind == "close":
            self.items.append(_Item("expression", self._expression(span).text, self.opening))
        elif self.dialect == "foma" and lexeme.kind == "word" and self._touches_colon(span):
            form = self.items.pop()  # to foma, `+N:Number ;` has no form, and the colon is part of a lexicon's name
            text = form.text + lexeme.text
            self.items.append(_Item("word", text, dataclasses.replace(form.span, length=len(text))))
        elif lexeme.kind != "semicolon":
            self.items.append(_Item(lexeme.kind, lexeme.text, span))
        elif state is LexcScanState.EXPRESSION:
            self._unclosed_expression()
        elif self.items:
            self._statement()
            self.items.clear()
        else:
            self._recoverable_error(
                "syntax",
                span,
                "This `;` has no entry before it.",
                replacement_fix(span, ";", "", "Remove `;`").as_certain(),
            )

    def _touches_colon(self, span: Span) -> bool:
        if not self.items or (last := self.items[-1]).kind != "word":
            return False
        return (last.span.line, last.span.column + last.span.length) == (span.line, span.column)

    def _statement(self) -> None:
        """Reads what stands before a `;`: one entry, or several that lack their own `;`."""
        if not self._entry(self.items):
            *earlier, last = _by_line(self.items)
            while earlier and len(last) == 1 and earlier[-1][-1].kind == "expression":
                last = earlier.pop() + last
            for group in earlier:
                self._unterminated(group)
            if not self._entry(last):
                self._malformed(last)
        elif self.touching_comment:
            found = warning("unescaped-comment", self.touching_comment, _TOUCHING_COMMENT)
            self.tree.diagnostics.append(found.with_fixes(replacement_fix(self.touching_comment, "!", "%!")))
        self.touching_comment = None

    def _unterminated(self, items: list[_Item]) -> None:
        last = items[-1]
        if self.touching_comment and self.touching_comment.line == last.span.line:
            self._recoverable_error(
                "unescaped-comment",
                self.touching_comment,
                _TOUCHING_COMMENT,
                replacement_fix(self.touching_comment, "!", "%!"),
            )
            self.touching_comment = None
        else:
            what = "this expression and its continuation" if last.kind == "expression" else quote(last.text)
            fixes = [] if last.kind == "expression" else [semicolon_after(last.span, last.text)]
            self._recoverable_error("missing-semicolon", last.span, f"`;` is missing after {what}.", *fixes)
            if [item.text for item in items] != ["#"] and self._entry(items):
                self.tree.unterminated.add(len(self.tree.entries) - 1)

    def _malformed(self, items: list[_Item]) -> None:
        """Reports why the items of one line make no entry."""
        body = items[:-1] if items[-1].kind == "gloss" else items
        kinds = [item.kind for item in body]
        ends = (at for at, item in enumerate(body[:-1]) if item.text == "#" or (item.kind == "gloss" and at > 1))
        ended = next((at for at in ends if kinds[at + 1] != "gloss"), 0)
        if ended and _entry_fields(items[: ended + 1]) and _entry_fields(items[ended + 1 :]):
            self._unterminated(items[: ended + 1])
            self._entry(items[ended + 1 :])
        elif "gloss" in kinds or not body:
            gloss = next(item for item in items if item.kind == "gloss")
            message = 'A gloss goes after the continuation, just before `;`. Write `%"` for the character.'
            self._error("syntax", gloss.span, message)
        elif "expression" in kinds:
            self._error("syntax", body[kinds.index("expression")].span, _EXPRESSION_SHAPE)
        else:
            form = _join_form(item.text for item in body[:-1])
            message = (
                "An entry is one form and one continuation, and this one has more. Write "
                f"{quote(form)} if this is one form, or add the `;` that is missing."
            )
            self._recoverable_error("unescaped-space", body[1].span, message, *self._space_fixes(body, form))
            self._entry([body[0]._replace(text=form), *items[len(body) - 1 :]])

    def _space_fixes(self, words: list[_Item], form: str) -> list[EditSet]:
        first, last = words[0].span, words[-2].span
        written = self.lines[first.line - 1][first.column - 1 : last.column + last.length - 1]
        fixes = [replacement_fix(first, written, form)]
        if len(words) % 2 == 0:
            ends = tuple(replacement_edit(word.span, word.text, f"{word.text} ;") for word in words[1:-1:2])
            fixes.append(EditSet(f"Add `;` after {' and '.join(quote(end.old) for end in ends)}", ends))
        return fixes

    def _entry(self, items: list[_Item]) -> bool:
        """Adds the entry that the items make, if they make one."""
        if not (parts := _entry_fields(items)):
            return False
        form, continuation, gloss = parts
        tree, first = self.tree, items[0]
        if first.kind == "expression":
            start = Span(CHUNK_PATH, first.span.line, first.span.column + 1)
            tree.expressions[len(tree.entries)] = ExpressionSource(first.text, start)
        elif form == first.text and first.span.line != items[1].span.line:
            tree.line_final_forms.append((form, first.span))
        upper, lower = split_sides(form)
        if lower is not None and split_sides(lower)[1] is not None:
            message = f"{quote(form)} has more than one colon. Write `%:` for the character."
            fixes = [replacement_fix(first.span, form, meant) for meant in _with_one_colon(form) if form == first.text]
            self._recoverable_error("extra-colon", first.span, message, *fixes)
        tree.entries.append((tree.sublexicon, upper, lower, continuation, gloss, first.span.line, first.span.column))
        return True


def _entry_fields(items: list[_Item]) -> tuple[str, str, str | None] | None:
    """The form, continuation and gloss of a well-formed entry. Spaces may stand beside its colon."""
    gloss = items[-1].text[1:-1] if items[-1].kind == "gloss" else None
    body = items if gloss is None else items[:-1]
    if [item.kind for item in body] == ["expression", "word"]:
        return "", body[1].text, gloss
    if not 1 <= len(body) <= 4 or any(item.kind != "word" for item in body):
        return None
    *words, continuation = (item.text for item in body)
    for left, right in itertools.pairwise(words):
        before, after = split_sides(left)[1], split_sides(right)[1]
        if not (before == "" and after is None) and not (before is None and right.startswith(":")):
            return None
    form = "".join(words)
    return None if len(words) == 3 and words[1] != ":" else (form, continuation, gloss)


def _with_one_colon(form: str) -> list[str]:
    """The form with every colon escaped but the first, and with every one but the last."""
    parts = re.findall(r":((?:%.|[^:])*)", f":{form}")
    return [f"{parts[0]}:{'%:'.join(parts[1:])}", f"{'%:'.join(parts[:-1])}:{parts[-1]}"]


def _by_line(items: list[_Item]) -> list[list[_Item]]:
    return [list(group) for _, group in itertools.groupby(items, lambda item: item.span.line)]


_INVALID = {
    '"': 'This `"` opens a gloss that is not closed on its line. Write `%"` for the character.',
    "%": "`%` at the end of a line has nothing to escape. Write `%%` for the character.",
}
_BEFORE_START = "A lexc file begins with `Multichar_Symbols`, `Definitions` or `LEXICON Root`. Comments begin with `!`."
_AMONG_SYMBOLS = (
    "`Multichar_Symbols` is a list without `;`. Put `LEXICON Root` before the first entry, "
    "or write `%;` for the character."
)
_EXPRESSION_SHAPE = (
    "An entry in angle brackets is written `< expression > Continuation ;`. Write `%<` and `%>` for the characters."
)
_BEGINS_DEFINITION = re.compile(r"\s*(\w+)\s*=(?!>)")
_DEFINITION_SHAPE = "A definition is written `Name = expression ;`."
_TOUCHING_COMMENT = "`!` begins a comment, which hides the rest of this entry. Write `%!` for the character."


def _join_form(pieces: Iterable[str]) -> str:
    """Joins words into one form with escaped spaces. A space beside a flag is only layout, and is dropped."""
    form = ""
    for piece in pieces:
        is_layout = not form or form.endswith("@") or piece.startswith("@")
        form += piece if is_layout else f"% {piece}"
    return form
