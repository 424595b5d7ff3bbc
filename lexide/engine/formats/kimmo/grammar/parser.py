"""Parses a word grammar, and expands each rule into a production for each choice of options and disjuncts.

An error ends only the statement that it is in.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from lexide.engine.base.diagnostics import (
    Diagnostic,
    GrammarError,
    Note,
    Span,
    did_you_mean,
    error,
    errors_in,
    quote,
    warning,
)
from lexide.engine.base.fixes import with_suggestion
from lexide.engine.base.limits import Limits
from lexide.engine.formats.kimmo.grammar import syntax
from lexide.engine.formats.kimmo.grammar.feature_parser import (
    Alternatives,
    FeatureParser,
    WordGrammarScope,
    contradiction_error,
    remove_reentrancy_tags,
    too_many_alternatives_error,
)
from lexide.engine.formats.kimmo.grammar.feature_structures_kernel import EMPTY_STRUCTURE, FeaturePath, freeze
from lexide.engine.formats.kimmo.grammar.model import (
    ANY_CATEGORY,
    BuiltinFeatureNames,
    CompiledWordGrammar,
    LexicalRuleMapping,
    LogicalConstraint,
    LogicalExpression,
    PathEquation,
    WordGrammarProduction,
    category_of,
    first_failure,
    max_alternatives,
    symbol_nodes,
)
from lexide.engine.formats.kimmo.tokenizer import scan_statements, statement_after_end
from lexide.engine.frontend.language import Style
from lexide.engine.frontend.parsing.lexeme import Lexeme

_START, _ORDER, _RESTRICTOR = "Start symbol", "Attribute order", "Restrictor"
_FEATURE_NAMES = ("Category feature", "Lexical feature", "Gloss feature")
_PARAMETERS = {name.lower(): name for name in (_START, _ORDER, _RESTRICTOR, *_FEATURE_NAMES)}


def parse_word_grammar(
    path: Path, text: str, comment: str, limits: Limits
) -> tuple[CompiledWordGrammar | None, tuple[Diagnostic, ...]]:
    """The grammar is None if there is an error."""
    parser = _FileParser(path, limits)
    statements = scan_statements(text, syntax.scan, syntax.WordGrammarScanState(comment), path)
    for keyword, words in statements:
        parser.statement(keyword, words)
    if statements and (last := statements[-1].keyword) and last.text.lower() == "end":
        keywords = [spell(word) for word in syntax.KEYWORDS for spell in (str.upper, str.capitalize)]
        parser.diagnostics += statement_after_end(last, text, keywords)
    program = parser.program(frozenset(word.text for _, words in statements for word in words))
    return program, tuple(sorted(dict.fromkeys(parser.diagnostics), key=lambda each: each.span))


@dataclass(frozen=True)
class _Rule:
    span: Span
    mother: str
    expansions: list[tuple[str, ...]]
    constraints: Alternatives
    logical_constraints: list[LogicalConstraint]
    symbol_spans: dict[str, Span]  # of the right-hand side

    @property
    def production_count(self) -> int:
        return len(self.expansions) * len(self.constraints)

    def productions(self, category_feature: str) -> Iterator[WordGrammarProduction]:
        """Raises `GrammarError` if the constraints of one contradict each other."""
        for daughters in self.expansions:
            symbols = {self.mother, *daughters}
            checks = tuple(check for check in self.logical_constraints if check.path[0] in symbols)
            for constraints in self.constraints:
                equations = tuple(one for one in constraints if _symbols_in(one) <= symbols)
                root = symbol_nodes(symbols, category_feature)
                if failure := first_failure(root, equations):
                    raise contradiction_error(failure)
                remove_reentrancy_tags(root)
                yield WordGrammarProduction(self.span, self.mother, daughters, equations, checks, freeze(root))


def _symbols_in(equation: PathEquation) -> set[str]:
    return {path[0] for path in (equation.path, equation.other) if path and not path[0].startswith("$")}


class _RuleParser(FeatureParser):
    def __init__(self, keyword: Lexeme, words: list[Lexeme], scope: WordGrammarScope) -> None:
        super().__init__(keyword, words, scope)
        self.mother = ""
        self.symbol_spans: dict[str, Span] = {}
        self.logical_constraints: list[LogicalConstraint] = []

    def parse_rule(self) -> _Rule:
        self.accept_kind(Style.STRING)  # the rule's title
        mother = self.name("the symbol that the rule expands")
        self.mother = mother.text
        if not self.accept("->", "="):
            raise self.unexpected("`->` or `=`")
        expansions = list(dict.fromkeys(self._choices()))
        span = self.span_from(mother)
        self._check_repeats(mother, expansions)
        self.accept(":")
        constraints = self._branches()
        self.finish()
        rule = _Rule(span, self.mother, expansions, constraints, self.logical_constraints, self.symbol_spans)
        if rule.production_count > max_alternatives(self.limits):
            raise too_many_alternatives_error(span, self.limits)
        return rule

    def _warn(self, code: str, span: Span, message: str) -> None:
        self.scope.diagnostics.append(warning(code, span, message))

    def _choices(self) -> list[tuple[str, ...]]:
        """Sequences of symbols, separated by `/`."""
        choices: list[tuple[str, ...]] = []
        sequences: list[tuple[str, ...]] = [()]
        while True:
            if self.at_name():
                symbol = self.take()
                self.symbol_spans.setdefault(symbol.text, symbol.span)
                sequences = self.product(sequences, [(symbol.text,)])
            elif self.next.text in ("(", "{") and not self._at_constraints():
                optional = self.next.text == "("
                with self.bracket():
                    group = self._choices()
                sequences = self.product(sequences, [*group, ()] if optional else group)
            elif self.accept("/"):
                choices += sequences
                sequences = [()]
            else:
                return choices + sequences

    def _at_constraints(self) -> bool:
        ahead = 0
        while self.peek(ahead).text == "{" and ahead <= self.limits.nesting:
            ahead += 1
        return self.peek(ahead).text == "<"

    def _check_repeats(self, mother: Lexeme, expansions: list[tuple[str, ...]]) -> None:
        name = mother.text
        if (name,) in expansions:
            indexed = quote(f"{name}_1 -> {name}_2")
            message = f"{quote(name)} expands to itself. Tell the two apart with indexes: {indexed}."
            raise self.error_at(mother, message, "self-expansion")
        repeated = {one for daughters in expansions for one in daughters if (name, *daughters).count(one) > 1}
        for symbol in sorted(repeated):
            message = (
                f"{quote(symbol)} stands twice in this rule, so both must have all the same features. "
                f"To tell them apart, write {quote(f'{symbol}_1')} and {quote(f'{symbol}_2')}."
            )
            self._warn("repeated-category", self.symbol_spans[symbol], message)

    def _branches(self) -> Alternatives:
        """Lists of constraints, separated by `/`."""
        branches: Alternatives = []
        lists: Alternatives = [()]
        while self.next.text not in ("", ".", "}"):
            if self.next.text == "{":
                checks = len(self.logical_constraints)
                with self.bracket():
                    lists = self.product(lists, self._branches())
                if len(self.logical_constraints) > checks:
                    raise self.error_at(self.previous, "A logical constraint (`==`) cannot stand in a disjunction.")
            elif self.accept("/"):
                branches += lists
                lists = [()]
            elif self.next.text == "<":
                lists = self.product(lists, [self._constraint()])
            else:
                raise self.unexpected("a constraint such as `<Word head> = <Stem head>`, or a keyword")
        return branches + lists

    def _constraint(self) -> tuple[PathEquation, ...]:
        first = self.next
        path = self.feature_path()
        if self.accept("=="):
            logic = self.logical_expression()
            self.logical_constraints.append(LogicalConstraint(self.span_from(first), path, logic))
            self._check_symbols(first, {path[0]})
            return ()
        if self.next.text == "<=":
            raise self.error_at(self.take(), "Priority union (`<=`) belongs to PC-PATR and is not supported.")
        self.expect("=")
        equations, *others = self.value(path, (), first)
        if others:
            message = (
                "A choice of values constrains nothing in a rule. Write a choice of whole constraints "
                "instead: `{ <A x> = 1 / <A x> = 2 }`."
            )
            self._warn("ignored-constraint", self.span_from(first), message)
            return ()
        self._check_symbols(first, {symbol for equation in equations for symbol in _symbols_in(equation)})
        return equations

    def _check_symbols(self, first: Lexeme, symbols: set[str]) -> None:
        known = [self.mother, *self.symbol_spans]
        for symbol in sorted(symbols.difference(known)):
            message = f"This rule has no symbol {quote(symbol)}, so the constraint is ignored."
            self._warn("ignored-constraint", self.span_from(first), message + did_you_mean(symbol, known))


class _FileParser:
    def __init__(self, path: Path, limits: Limits) -> None:
        self.path = path
        self.limits = limits
        self.scope = WordGrammarScope(limits)
        self.diagnostics = self.scope.diagnostics
        self.defined: dict[str, Span] = {}
        self.lexical_rules: dict[str, tuple[LexicalRuleMapping, ...]] = {}
        self.parameters: dict[str, list[Lexeme]] = {}
        self.rules: list[_Rule] = []

    def statement(self, keyword: Lexeme | None, words: list[Lexeme]) -> None:
        if keyword is None:
            message = f"{quote(words[0].text)} is not a keyword of the word grammar."
            unknown = error("unknown-keyword", words[0].span, message)
            self.diagnostics.append(with_suggestion(unknown, words[0].text, map(str.capitalize, syntax.KEYWORDS)))
            return
        cursor = _RuleParser(keyword, words, self.scope)
        try:
            match keyword.text.lower():
                case "let":
                    self._template(cursor)
                case "define":
                    self._lexical_rule(cursor)
                case "constraint":
                    self._constraint(cursor)
                case "parameter":
                    self._parameter(cursor)
                case "rule":
                    self.rules.append(cursor.parse_rule())
                    return
            cursor.finish()
        except GrammarError as failure:
            self.diagnostics += failure.diagnostics
        except RecursionError:
            message = "The brackets here go too deep to be read, whatever the limit nesting allows."
            self.diagnostics.append(error("limit", keyword.span, message))

    def _new_name(self, cursor: FeatureParser) -> str:
        word = cursor.name("a name")
        span = word.span
        if (earlier := self.defined.setdefault(word.text, span)) != span:
            note = Note(earlier, "The first definition is here.")
            self.diagnostics.append(error("redefinition", span, f"{quote(word.text)} is defined twice.", note))
        return word.text

    def _template(self, cursor: FeatureParser) -> None:
        name = self._new_name(cursor)
        try:
            cursor.expect("be")
            self.scope.templates[name] = cursor.solve_equations(cursor.conjunction(()))
        finally:
            self.scope.templates.setdefault(name, (EMPTY_STRUCTURE,))  # so that its uses are not reported too

    def _constraint(self, cursor: FeatureParser) -> None:
        name = self._new_name(cursor)
        self.scope.constraints[name] = LogicalExpression(EMPTY_STRUCTURE)
        cursor.expect("is")
        self.scope.constraints[name] = cursor.logical_expression()

    def _lexical_rule(self, cursor: FeatureParser) -> None:
        name = self._new_name(cursor)
        cursor.expect("as")
        mappings = []
        while cursor.next.text not in ("", "."):
            target = _path_under("out", cursor)
            if not cursor.accept("=", "=>"):
                raise cursor.unexpected("`=` or `=>`")
            overwrites, source, atom = cursor.previous.text == "=>", None, None
            if cursor.next.text == "<":
                source = _path_under("in", cursor)
            elif cursor.accept("["):
                cursor.expect("]")
            else:
                atom = cursor.name("an atom or a path that begins with `in`").text
            mappings.append(LexicalRuleMapping(target, source, atom, overwrites))
        self.lexical_rules[name] = tuple(mappings)

    def _parameter(self, cursor: FeatureParser) -> None:
        cursor.accept(":")
        title = [cursor.name("the name of a parameter")]
        if cursor.at_name() and cursor.next.text.lower() != "is":
            title.append(cursor.take())
        written = " ".join(word.text for word in title)
        name = _PARAMETERS.get(written.lower())
        if name is None:
            message = f"There is no parameter {quote(written)}.{did_you_mean(written, _PARAMETERS.values())}"
            raise cursor.error_at(title[0], message, "unknown-parameter")
        cursor.expect("is")
        if name == _RESTRICTOR:  # it only tunes PC-KIMMO's own search
            while cursor.next.text == "<":
                cursor.feature_path()
        else:
            values = self.parameters[name] = [cursor.name("a value")]
            while name == _ORDER and cursor.at_name():
                values.append(cursor.take())

    def program(self, words: frozenset[str]) -> CompiledWordGrammar | None:
        chosen = zip(map(self.parameters.get, _FEATURE_NAMES), BuiltinFeatureNames(), strict=True)
        names = BuiltinFeatureNames(*(given[0].text if given else usual for given, usual in chosen))
        had_no_errors = not errors_in(self.diagnostics)
        productions = self._productions(names)
        start = self._start() if had_no_errors else ""
        if errors_in(self.diagnostics):
            return None
        spans = [item for rule in self.rules for item in rule.symbol_spans.items()]
        return CompiledWordGrammar(
            span=Span(self.path),
            start_symbol=start,
            feature_names=names,
            attribute_order=tuple(word.text for word in self.parameters.get(_ORDER, ())) or (names.category,),
            templates=self.scope.templates,
            lexical_rules=self.lexical_rules,
            productions=tuple(productions),
            symbol_spans={category_of(symbol): span for symbol, span in reversed(spans)},
            vocabulary=words | {category_of(word) for word in words},
        )

    def _productions(self, names: BuiltinFeatureNames) -> list[WordGrammarProduction]:
        productions: list[WordGrammarProduction] = []
        for rule in self.rules:
            if len(productions) + rule.production_count > max_alternatives(self.limits):
                self.diagnostics += too_many_alternatives_error(rule.span, self.limits).diagnostics
                break
            try:
                productions += rule.productions(names.category)
            except GrammarError as failure:
                self.diagnostics += failure.diagnostics
        return productions

    def _start(self) -> str:
        mothers = [category_of(rule.mother) for rule in self.rules]
        if not mothers:
            self.diagnostics.append(error("no-rules", Span(self.path), "The word grammar has no `Rule`."))
            return ""
        if _START not in self.parameters:
            return mothers[0]
        word = self.parameters[_START][0]
        if word.text not in mothers and ANY_CATEGORY not in mothers:
            message = f"No rule expands the start symbol {quote(word.text)}."
            self.diagnostics.append(with_suggestion(error("unknown-start", word.span, message), word.text, mothers))
        return word.text


def _path_under(head: str, cursor: FeatureParser) -> FeaturePath:
    first = cursor.next
    path = cursor.feature_path()
    if path[0] != head or len(path) < 2:
        message = f"This path must be {quote(head)} and then a feature, as in {quote(f'<{head} cat>')}."
        raise cursor.error_at(first, message)
    return path[1:]
