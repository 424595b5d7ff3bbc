"""Parses a twolc file by recursive descent. After an error it resumes at the next `;`, rule or section."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from lexide.engine.base.diagnostics import Diagnostic, GrammarError, Span, did_you_mean, error, quote
from lexide.engine.base.fixes import replacement_fix, with_suggestion
from lexide.engine.formats.xerox.twolc.cursor import TwolcCursor
from lexide.engine.formats.xerox.twolc.expression_parser import read_atom, read_expression
from lexide.engine.formats.xerox.twolc.syntax import ANY, SECTIONS, TokenizedLines, TwolcTokenKind, split_pair
from lexide.engine.formats.xerox.twolc.tree import (
    TwolcContext,
    TwolcExpression,
    TwolcFile,
    TwolcRule,
    WhereClause,
    WhereVariable,
)
from lexide.engine.frontend.parsing.lexeme import Lexeme

_MATCHERS = ("matched", "mixed", "freely")


@dataclass
class ParsedParts:
    """What one parse leaves for the next. Each rule has its lexemes and the one after, and is found by the first."""

    lines: dict[Path, TokenizedLines] = field(default_factory=dict)
    rules: dict[tuple[Lexeme, int], tuple[list[Lexeme], TwolcRule]] = field(default_factory=dict)


def parse(
    files: Sequence[tuple[Path, str]], nesting: int, parts: ParsedParts | None = None
) -> tuple[TwolcFile, list[Diagnostic]]:
    """The tree of one or more files, and all their errors. A rule that is as in `parts` stays the same object."""
    parser = _Parser(files, nesting, parts or ParsedParts())
    parser.read_sections()
    return parser.tree, parser.diagnostics


class _Parser:
    def __init__(self, files: Sequence[tuple[Path, str]], nesting: int, parts: ParsedParts) -> None:
        self.tree = TwolcFile()
        self.diagnostics: list[Diagnostic] = []
        self._cursor = TwolcCursor(files, self.diagnostics, parts.lines)
        self._nesting = nesting
        self._parts, self._earlier_rules, parts.rules = parts, parts.rules, {}

    def read_sections(self) -> None:
        cursor = self._cursor
        readers: dict[str, Callable[[], None]] = {
            "Alphabet": lambda: self._list(self._alphabet_pair),
            "Diacritics": lambda: self._list(lambda: self.tree.diacritics.append(self._symbol())),
            "Rule-variables": lambda: self._list(self._symbol),
            "Sets": lambda: self._assignments(self._set),
            "Definitions": lambda: self._assignments(self._definition),
            "Rules": self._rules,
        }
        while not cursor.at_end:
            if cursor.at_section():
                readers[cursor.take().text]()
            elif cursor.at_rule():
                message = "The word `Rules` is missing before the first rule."
                fix = replacement_fix(cursor.next.span, '"', 'Rules\n"', "Add `Rules`").as_certain()
                self.diagnostics.append(error("syntax", cursor.next.span, message).with_fixes(fix))
                self._rules()
            else:
                self._skip_stray_text()

    def _skip_stray_text(self) -> None:
        stray = self._cursor.take()
        sections = ", ".join(map(quote, SECTIONS))
        message = f"{quote(stray.text)} is outside any section. A section begins with one of {sections}."
        self.diagnostics.append(with_suggestion(error("syntax", stray.span, message), stray.text, SECTIONS))
        while not self._at_rule_or_section():
            self._cursor.take()

    def _at_rule_or_section(self) -> bool:
        return self._cursor.at_section() or self._cursor.at_rule()

    def _attempt(self, read: Callable[[], object]) -> None:
        """Runs `read`. If it fails, reports why and skips to the end of the statement."""
        try:
            read()
        except GrammarError as fault:
            self.diagnostics += fault.diagnostics
            while not self._at_rule_or_section() and self._cursor.take().text != ";":
                pass
            while self._cursor.accept(";"):
                pass

    def _semicolon(self) -> None:
        """Takes one or more `;`. If it is missing where a statement plainly ends, reports that and reads on."""
        cursor = self._cursor
        if cursor.next.text != ";":
            if not (self._at_rule_or_section() or cursor.at_assignment() or cursor.next.text in ("where", "except")):
                raise cursor.unexpected("`;`")
            self.diagnostics.append(cursor.missing_semicolon())
        while cursor.accept(";"):
            pass

    def _list(self, read_item: Callable[[], object]) -> None:
        """Reads items up to a `;`. An error costs only the item that it is in."""
        cursor = self._cursor
        while not (cursor.next.text == ";" or self._at_rule_or_section() or cursor.at_assignment()):
            first = cursor.next
            try:
                read_item()
            except GrammarError as fault:
                self.diagnostics += fault.diagnostics
                if cursor.next is first:
                    cursor.take()
        self._semicolon()

    def _symbol(self) -> Lexeme:
        lexeme = self._cursor.next
        if lexeme.kind is not TwolcTokenKind.PAIR or split_pair(lexeme.text)[1] is not None:
            raise self._cursor.unexpected("a single symbol or name")
        return self._cursor.take()

    def _alphabet_pair(self) -> None:
        if self._cursor.next.kind is not TwolcTokenKind.PAIR:
            raise self._cursor.unexpected("a symbol or a pair")
        atom = read_atom(self._cursor)
        if ANY in (atom.upper, atom.lower):
            message = (
                f"The alphabet needs both sides of {quote(atom.lexeme.text)} spelled out. "
                "Write `%?` for a question mark and `%:` for a colon."
            )
            raise GrammarError(error("syntax", atom.lexeme.span, message))
        self.tree.alphabet.append(atom)

    def _assignments(self, read_value: Callable[[Lexeme], None]) -> None:
        def assignment() -> None:
            name = self._symbol()
            self._cursor.expect("=", f"`=` after the name {quote(name.text)}")
            read_value(name)

        while not self._at_rule_or_section():
            self._attempt(assignment)

    def _set(self, name: Lexeme) -> None:
        members: list[Lexeme] = []
        self._list(lambda: members.append(self._symbol()))
        self.tree.sets.append((name, members))

    def _definition(self, name: Lexeme) -> None:
        self.tree.definitions.append((name, self._expression()))
        self._semicolon()

    def _expression(self) -> TwolcExpression:
        return read_expression(self._cursor, self._nesting)

    def _rules(self) -> None:
        while not self._cursor.at_section():
            try:
                self._known_or_new_rule()
            except GrammarError as fault:
                self.diagnostics += fault.diagnostics
                while not self._at_rule_or_section():
                    self._cursor.take()

    def _known_or_new_rule(self) -> None:
        cursor = self._cursor
        key, start, reported = (cursor.next, self._nesting), cursor.position, len(self.diagnostics)
        lexemes, rule = self._earlier_rules.get(key, ([], None))
        if rule and cursor.lexemes[start : start + len(lexemes)] == lexemes:
            self.tree.rules.append(rule)
            cursor.skip(len(lexemes) - 1)
        else:
            self._rule()
        if len(self.diagnostics) == reported:
            self._parts.rules[key] = cursor.lexemes[start : cursor.position + 1], self.tree.rules[-1]

    def _rule(self) -> None:
        cursor = self._cursor
        if not cursor.at_rule():
            raise cursor.unexpected("a rule's name in double quotes")
        name = cursor.take()
        if name.kind is TwolcTokenKind.NAME_START:  # never closed, and already reported
            raise GrammarError
        bracketed = cursor.accept("<[") is not None
        centre = self._expression()
        if bracketed:
            cursor.expect("]>")
        if cursor.next.kind is not TwolcTokenKind.ARROW:
            raise cursor.unexpected("an arrow (`=>`, `<=`, `<=>` or `/<=`)")
        if cursor.previous is name:
            raise cursor.unexpected("the pair that the rule is about")
        arrow = cursor.take()
        contexts = self._contexts()
        exceptions = self._contexts() if cursor.accept("except") else ()
        clauses = self._where() if cursor.accept("where") else ()
        if cursor.next.text in ("except", "where"):
            message = "A rule can have one `except` and then one `where`. Join `where` clauses with `and`."
            raise GrammarError(error("syntax", cursor.next.span, message))
        title, is_regular = name.text[1:-1].strip(), bracketed or "==" in arrow.text
        short_arrow = arrow.text.replace("==", "=")
        rule = TwolcRule(title, name.span, centre, is_regular, short_arrow, contexts, exceptions, clauses, arrow)
        self.tree.rules.append(rule)

    def _contexts(self) -> tuple[TwolcContext, ...]:
        contexts: list[TwolcContext] = []
        while not (self._at_rule_or_section() or self._cursor.next.text in ("except", "where")):
            self._attempt(lambda: contexts.append(self._context()))
        return tuple(contexts)

    def _context(self) -> TwolcContext:
        cursor = self._cursor
        first, left = cursor.next, self._expression()
        if cursor.next.kind is TwolcTokenKind.ARROW:
            message = "This arrow begins a new rule, which needs a name in double quotes before it."
            raise GrammarError(error("syntax", cursor.next.span, message))
        cursor.expect("_", "`_`, which marks the place of the pair in a context")
        start, right = cursor.position - 1, self._expression()
        if cursor.next.text == "_":
            if above := [each for each in cursor.lexemes[start : cursor.position] if each.line < cursor.next.line]:
                raise GrammarError(cursor.missing_semicolon(above[-1]))
            message = "A context has only one `_`. Is a `;` missing before this one? The symbol is `%_`."
            raise GrammarError(error("missing-semicolon", cursor.next.span, message))
        length = cursor.next.column + 1 - first.column if cursor.next.line == first.line else 0
        self._semicolon()
        return TwolcContext(left, right, Span(first.path, first.line, first.column, length))

    def _where(self) -> tuple[WhereClause, ...]:
        clauses = [self._where_clause()]
        while self._cursor.accept("and"):
            clauses.append(self._where_clause())
        self._semicolon()
        return tuple(clauses)

    def _where_clause(self) -> WhereClause:
        cursor = self._cursor
        variables = []
        while cursor.next.kind is TwolcTokenKind.PAIR:
            name = self._symbol()
            if not cursor.accept("in"):
                message = f"Expected `in` after the variable {quote(name.text)}.{did_you_mean(name.text, _MATCHERS)}"
                raise GrammarError(error("syntax", name.span, message))
            variables.append(WhereVariable(name, self._values()))
        return WhereClause(tuple(variables), cursor.take().text if cursor.next.text in _MATCHERS else "freely")

    def _values(self) -> tuple[Lexeme, ...]:
        if not self._cursor.accept("("):
            return (self._symbol(),)
        values = []
        while self._cursor.next.kind is TwolcTokenKind.PAIR:
            values.append(self._symbol())
        self._cursor.expect(")", "a value or `)`")
        return tuple(values)
