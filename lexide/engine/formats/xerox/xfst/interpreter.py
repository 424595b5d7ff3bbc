"""The interpreter of xfst scripts. Its stack holds expression trees, and only an assertion computes a network."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from lexide.engine.base.diagnostics import GrammarError, Span, error, errors_in, quote, warning
from lexide.engine.base.fixes import with_suggestion
from lexide.engine.base.sources import absolute
from lexide.engine.formats.xerox.lexc.compiler import read_lexicon
from lexide.engine.formats.xerox.regex.atoms import unescape_name
from lexide.engine.formats.xerox.regex.binding import RegexFunction, apply_operator
from lexide.engine.formats.xerox.regex.chains import symbols_in
from lexide.engine.formats.xerox.regex.checks import insertions_from_zero
from lexide.engine.formats.xerox.regex.compiler import RegexReader, check_inclusion
from lexide.engine.formats.xerox.regex.compositions import composition_node
from lexide.engine.formats.xerox.regex.evaluator import RegexEvaluator
from lexide.engine.formats.xerox.regex.nodes import RegexNode, RegexOp
from lexide.engine.formats.xerox.regex.substitutions import substitution_node
from lexide.engine.formats.xerox.xfst import arguments
from lexide.engine.formats.xerox.xfst.checks.ignored_text import XfstCommandRecord
from lexide.engine.formats.xerox.xfst.commands import XfstCommandRole, command_at
from lexide.engine.formats.xerox.xfst.compile_replace import compile_replace_node
from lexide.engine.formats.xerox.xfst.lexicon_operations import aligned_lexicon
from lexide.engine.formats.xerox.xfst.network_tests import TEST_COMMANDS, passes_test
from lexide.engine.formats.xerox.xfst.parser import XfstParser, XfstStatement
from lexide.engine.formats.xerox.xfst.settings import XfstSettings
from lexide.engine.formats.xerox.xfst.syntax import LANGUAGE
from lexide.engine.frontend.build_files import TextPiece
from lexide.engine.frontend.compilation import CompileContext
from lexide.engine.frontend.parsing.lexeme import Lexeme
from lexide.engine.fst.aligned_strings import RelationSide
from lexide.engine.fst.optimization import TooManyStates
from lexide.engine.fst.substitution import substitute_pair
from lexide.engine.model.symbols import IDENTITY

_UNARY_COMMANDS = {
    "invert net": RegexOp.INVERT,
    "reverse net": "reverse",
    "negate net": "complement",
    "upper-side net": "upper",
    "lower-side net": "lower",
    "one-plus net": "plus",
    "zero-plus net": "star",
    "optional net": "optional",
    "substring net": "substring",
    "sigma net": "alphabet",
    "label net": "labels",
    "letter machine": "_lm",
    "close sigma": "_close",
    "compact sigma": "compact",
    "ambiguous upper": "_ambdom",
    "extract ambiguous": "_ambpart",
    "extract unambiguous": "_unambpart",
    "eliminate flags": RegexOp.ELIMINATE,
    "twosided flag-diacritics": "two-sided-flags",
}
_BINARY_COMMANDS = {"minus net": "subtract", "crossproduct net": RegexOp.CROSS, "ignore net": "ignore"}
_WHOLE_STACK_COMMANDS = {
    "compose net": RegexOp.COMPOSE,
    "concatenate net": RegexOp.CONCATENATE,
    "union net": RegexOp.UNION,
    "intersect net": "intersect",
    "shuffle net": "shuffle",
}
_RANGE = re.compile("(.) - (.)")  # in a list


class XfstInterpreter:
    """Runs a script as part of a project: it shows nothing, writes no file and starts no program.

    A command that fails leaves a BROKEN value in place of its own, so that it causes no further errors.
    """

    def __init__(self, context: CompileContext, *, ends_at_commands: bool = False) -> None:
        self.context = context
        self._ends_at_commands = ends_at_commands  # see `XfstParser`
        self.reader = RegexReader(context, context.diagnostics)
        self.scope = self.reader.scope
        self.settings = XfstSettings(context.dialect)
        self.stack: list[RegexNode] = []  # the top is last
        self.defined: list[RegexNode] = []  # in order, including definitions that were later replaced
        self.expressions: list[list[Lexeme]] = []  # the lexemes of each expression, for the checks
        self.saved: dict[str, RegexNode] = {}
        self.saved_definitions: dict[str, list[RegexNode]] = {}
        self.has_quit = False
        self.history: list[XfstCommandRecord] = []
        self._open_files: list[Path] = []
        self._handlers: dict[str, Callable[[XfstStatement], object]] = {
            **dict.fromkeys([*_UNARY_COMMANDS, *_BINARY_COMMANDS, *_WHOLE_STACK_COMMANDS], self._operate),
            **dict.fromkeys(["read lexc", "read text", "read spaced-text", "read att", "load stack"], self._read),
            **dict.fromkeys(["regex", "push", "read prolog"], self._read),
            **dict.fromkeys(["write att", "write prolog"], self.write_text_form),
            "define": self._define,
            "list": self._list,
            "assert": self._assert,
            "undefine": self._undefine,
            "name net": self._name,
            "clear stack": lambda statement: self.stack.clear(),
            "turn stack": lambda statement: self.stack.reverse(),
            "pop stack": self.pop,
            "rotate stack": lambda statement: self.stack.insert(0, self.pop(statement)),
            "minimize net": lambda statement: self.push(self.pop(statement)),
            "assert-stack": self._assert_stack,
            "source": self._source,
            "set": self._set,
            "load defined": self._load_defined,
            "save stack": self._save_stack,
            "save defined": lambda statement: self.save_definitions(arguments.file_name(statement), statement),
            "eliminate flag": self._eliminate,
            "substitute symbol": self._substitute_symbol,
            "substitute defined": self._substitute_defined,
            "substitute label": self._substitute_label,
            "compile-replace upper": partial(self._compile_replace, RelationSide.UPPER),
            "compile-replace lower": partial(self._compile_replace, RelationSide.LOWER),
            "system": self.run_shell,
            "quit": self._quit,
        }

    def run_files(self, paths: Sequence[Path], asked_at: Span) -> None:
        """Runs the files as one text."""
        pieces = self.context.read_files(paths, LANGUAGE.kind, LANGUAGE.comment, asked_at)
        if len(pieces) < len(paths):
            self.stack.append(RegexNode(RegexOp.BROKEN, asked_at))
        self.run_texts(pieces, asked_at)

    def run_texts(self, pieces: Sequence[TextPiece], asked_at: Span) -> None:
        parser = XfstParser(self.context.dialect, self.context.diagnostics, ends_at_commands=self._ends_at_commands)
        for piece in pieces:
            try:
                if piece.is_source:
                    check_inclusion(piece.path, self._open_files, asked_at, self.context)
                self.scope.budget.spend_on_text(piece.text, asked_at)
            except GrammarError as fault:
                self._lose_track(fault, asked_at)
                continue
            self._open_files.append(piece.path)
            try:
                for number, line in enumerate(piece.text.split("\n"), 1):
                    for statement in () if self.has_quit else parser.feed(line, piece.path, number):
                        self.run(statement)
            finally:
                self._open_files.pop()
        for statement in parser.finish():
            self.run(statement)

    def run(self, statement: XfstStatement) -> None:
        if self.has_quit:
            return
        reported = len(self.context.diagnostics)
        try:
            if self.settings.switches["assert"] and statement.command.name in TEST_COMMANDS:
                self._assert_test(statement.command.name, statement)
            elif statement.command.role is XfstCommandRole.UNSUPPORTED:
                self._lose_track(unsupported_command_error(statement), statement.span)
            elif statement.command.role is not XfstCommandRole.BUILDS:
                self.run_output_command(statement)
            else:
                self._handlers[statement.command.name](statement)
        except GrammarError as fault:
            self.report(fault)
        self.history.append(XfstCommandRecord(statement, self.stack[-1] if self.stack else None))
        if self.settings.switches["quit-on-fail"] and errors_in(self.context.diagnostics[reported:]):
            self.stop_after_error()

    def stop_after_error(self) -> None:
        self.has_quit = True

    def report(self, fault: GrammarError) -> None:
        self.context.diagnostics += [found for found in fault.diagnostics if found not in self.context.diagnostics]

    def _lose_track(self, fault: GrammarError, span: Span) -> None:
        self.report(fault)
        self.stack.append(RegexNode(RegexOp.BROKEN, span))

    # `XfstSession` overrides the next eight methods.

    def push(self, node: RegexNode) -> None:
        self.stack.append(node)

    def define(self, name: str, span: Span, node: RegexNode) -> None:
        self.scope.definitions[name] = named = replace(node, name=name, span=span)
        self.defined.append(named)

    def run_output_command(self, statement: XfstStatement) -> None:
        """Output is skipped in a project, so it costs nothing."""

    def show_test_result(self, passes: bool) -> None:
        """A project shows nothing of an assertion but its failure."""

    def run_shell(self, statement: XfstStatement) -> None:
        message = "`system` is skipped. Only `lexide xfst --allow-shell` runs shell commands."
        raise GrammarError(warning("shell-skipped", statement.span, message))

    def save_stack(self, name: str, statement: XfstStatement) -> None:
        self.saved[name] = self.stack[-1]
        self.reader.files.saved_by_script[absolute(self.context.folder / name)] = list(self.stack)

    def save_definitions(self, name: str, statement: XfstStatement) -> None:
        self.saved_definitions[name] = nodes = list(self.scope.definitions.values())
        self.reader.files.saved_by_script[absolute(self.context.folder / name)] = nodes

    def write_text_form(self, statement: XfstStatement) -> None:
        if statement.argument:
            self._save_stack(statement)

    # The stack.

    def require_stack_depth(self, count: int, statement: XfstStatement) -> None:
        if len(self.stack) >= count:
            return
        needs = "a network" if count == 1 else f"{count} networks"
        has = f"only {len(self.stack)}" if self.stack else "none"
        message = f"{quote(statement.command.name)} needs {needs} on the stack, and it has {has}."
        if self.reader.has_failed():  # the earlier error is the likely cause, so nothing more is reported
            raise GrammarError
        raise GrammarError(error("empty-stack", statement.span, message))

    def pop(self, statement: XfstStatement) -> RegexNode:
        self.require_stack_depth(1, statement)
        return self.stack.pop()

    def _operate(self, statement: XfstStatement) -> None:
        """Applies a command such as `compose net`, taking the operands from the top of the stack down."""
        name, span = statement.command.name, statement.span
        if name in _UNARY_COMMANDS:
            self.push(apply_operator(_UNARY_COMMANDS[name], span, [self.pop(statement)]))
            return
        self.require_stack_depth(2 if name in _BINARY_COMMANDS else 1, statement)
        op = _BINARY_COMMANDS.get(name) or _WHOLE_STACK_COMMANDS[name]
        node = self.stack.pop()
        for _ in range(1 if name in _BINARY_COMMANDS else len(self.stack)):
            if op == RegexOp.COMPOSE:
                node = composition_node(node, self.stack.pop(), span, self.scope.composition)
            else:
                node = apply_operator(op, span, [node, self.stack.pop()])
        self.push(node)

    def _name(self, statement: XfstStatement) -> None:
        node = self.pop(statement)
        self.stack.append(replace(node, name=statement.argument or node.name))

    def _assert_stack(self, statement: XfstStatement) -> None:
        if statement.argument != str(len(self.stack)) and not self.reader.has_failed():
            message = f"The size of the stack is {len(self.stack)}, not {quote(statement.argument)}."
            raise statement.error("stack-size", message)

    def run_test(self, name: str, statement: XfstStatement) -> bool:
        self.require_stack_depth(TEST_COMMANDS[name][0], statement)
        try:
            return passes_test(name, self.stack, RegexEvaluator(self.context))
        except TooManyStates:
            message = f"This test needs a network past the limit states = {self.context.limits.states}."
            raise statement.error("limit", message) from None

    def _assert(self, statement: XfstStatement) -> None:
        found = command_at(statement.argument, 0)
        if not found or found[0].name not in TEST_COMMANDS:
            raise arguments.usage_error(statement, "test NAME")
        self._assert_test(found[0].name, statement)

    def _assert_test(self, name: str, statement: XfstStatement) -> None:
        passes = self.run_test(name, statement)
        self.show_test_result(passes)
        if not passes:
            raise statement.error("assertion-failed", f"{quote(name)} is asserted, and is false.")

    def _eliminate(self, statement: XfstStatement) -> None:
        if not (features := arguments.words_of(statement)):
            raise arguments.usage_error(statement, "FEATURE")
        node = self.pop(statement)
        for feature in features:
            node = apply_operator(RegexOp.ELIMINATE, statement.span, [node], arguments.symbol_of(feature))
        self.push(node)

    def _substitute_symbol(self, statement: XfstStatement) -> None:
        new, old = arguments.substitution_arguments(statement)
        symbols = [arguments.symbol_of(word) for word in new]
        self.push(substitution_node(self.pop(statement), arguments.symbol_of(old), symbols, statement.span))

    def _substitute_defined(self, statement: XfstStatement) -> None:
        new, old = arguments.substitution_arguments(statement)
        value = self.value_of(" ".join(map(arguments.symbol_of, new)), statement.error_span)
        symbol = IDENTITY if old == "?" and self.context.dialect == "hfst" else arguments.symbol_of(old)
        self.push(substitution_node(self.pop(statement), symbol, value, statement.span))

    def _substitute_label(self, statement: XfstStatement) -> None:
        new, old = arguments.substitution_arguments(statement)
        change = partial(substitute_pair, old=arguments.label_of(old), new=[arguments.label_of(word) for word in new])
        operands = (self.pop(statement),)
        self.push(RegexNode(RegexOp.COMPUTED, statement.span, operands, ("label", new, old), payload=change))

    def _compile_replace(self, side: RelationSide, statement: XfstStatement) -> None:
        separator = "" if self.settings.switches["retokenize"] else " "
        self.push(compile_replace_node(self.pop(statement), side, separator, statement.span, self.reader))

    # Names.

    def value_of(self, name: str, span: Span) -> RegexNode:
        if name not in self.scope.definitions:
            found = error("undefined-name", span, f"{quote(name)} is not defined.")
            raise GrammarError(with_suggestion(found, name, self.scope.definitions))
        return self.scope.definitions[name]

    def _parse_expression(self, statement: XfstStatement) -> RegexNode:
        tree = self.reader.parse(statement.lexemes, statement.error_span)
        self.context.diagnostics += insertions_from_zero(tree, statement.lexemes)
        self.expressions.append(statement.lexemes)
        return tree

    def _define(self, statement: XfstStatement) -> None:
        name, span = statement.argument, statement.error_span
        if not name:
            raise arguments.usage_error(statement, "NAME EXPRESSION ;")
        if statement.parameters is not None:
            function = RegexFunction(statement.parameters, self._parse_expression(statement))
            self.scope.functions[name, len(statement.parameters)] = function
        elif statement.lexemes:
            self.define(name, span, self.scope.bind(self._parse_expression(statement)))
        else:
            self.define(name, span, self._or_broken(lambda: [self.pop(statement)], statement)[0])

    def _list(self, statement: XfstStatement) -> None:
        if not (statement.argument and statement.lexemes):
            raise arguments.usage_error(statement, "NAME SYMBOLS ;")
        symbols: list[str] = []
        lexemes = statement.lexemes
        for at, lexeme in enumerate(lexemes):
            if lexeme.text == "-" and (
                ends := _RANGE.fullmatch(" ".join(each.text for each in lexemes[at - 1 : at + 2]))
            ):
                symbols += map(chr, range(ord(ends[1]), ord(ends[2])))
                continue
            member = self.scope.bind(self.reader.parse([lexeme], lexeme.span))
            symbols += self.scope.lists.get(lexeme.text) or sorted(symbols_in(member))
        self.scope.lists[statement.argument] = tuple(symbols)

    def _undefine(self, statement: XfstStatement) -> None:
        for name in map(unescape_name, arguments.words_of(statement)):
            if name == "ALL":
                self.scope.definitions.clear()
                self.scope.lists.clear()
            self.scope.definitions.pop(name, None)
            self.scope.lists.pop(name, None)
            self.scope.functions = {key: value for key, value in self.scope.functions.items() if key[0] != name}

    def _set(self, statement: XfstStatement) -> None:
        self.settings.run_set_command(statement)
        self.scope.composition = self.settings.composition

    def _quit(self, statement: XfstStatement) -> None:
        self.has_quit = True

    # Files.

    def _or_broken(self, values: Callable[[], list[RegexNode]], statement: XfstStatement) -> list[RegexNode]:
        try:
            return values()
        except GrammarError as fault:
            self.report(fault)
            return [RegexNode(RegexOp.BROKEN, statement.span)]

    def _read(self, statement: XfstStatement) -> None:
        for node in self._or_broken(lambda: self._values_read(statement), statement):
            self.push(node)

    def _values_read(self, statement: XfstStatement) -> list[RegexNode]:
        files, span = self.reader.files, statement.error_span
        if statement.command.name == "push":
            return [self.value_of(unescape_name(statement.argument), span)]
        if statement.command.name == "regex" and not statement.argument:
            return [self.scope.bind(self._parse_expression(statement))]
        name = arguments.file_name(statement)
        match statement.command.name:
            case "regex":
                return [self.reader.read_expression_file(name, span)]
            case "read text":
                return [replace(files.read_word_list(name, span), name=name)]
            case "read spaced-text":
                return [replace(files.read_spaced_text(name, span), name=name)]
            case "read att":
                return files.read_att(name, span, self.settings.values["att-epsilon"])
            case "read prolog":
                return files.read_prolog(name, span)
            case "read lexc":
                lexicon = read_lexicon(files.read_pieces(name, span, "lexc", "!"), self.context, span)
                if lexicon and self.settings.switches["lexc-align"]:
                    lexicon = self.context.memo.get(("xfst-aligned", lexicon), partial(aligned_lexicon, lexicon))
                return [files.stage_node(lexicon) if lexicon else RegexNode(RegexOp.BROKEN, span)]
        nodes = files.load_stack(name, span)
        self.scope.budget.spend(len(nodes), span)
        return nodes

    def _source(self, statement: XfstStatement) -> None:
        try:
            name = arguments.file_name(statement)
            pieces = self.reader.files.read_pieces(name, statement.error_span, LANGUAGE.kind, LANGUAGE.comment)
        except GrammarError as fault:
            self._lose_track(fault, statement.span)
        else:
            self.run_texts(pieces, statement.error_span)

    def _load_defined(self, statement: XfstStatement) -> None:
        for node in self.reader.files.load_definitions(arguments.file_name(statement), statement.error_span):
            self.define(node.name, node.span, node)

    def _save_stack(self, statement: XfstStatement) -> None:
        self.require_stack_depth(1, statement)
        self.save_stack(arguments.file_name(statement), statement)


def unsupported_command_error(statement: XfstStatement) -> GrammarError:
    message = f"The command {quote(statement.command.name)} is not supported."
    return GrammarError(error("unsupported-command", statement.span, message))
