"""Running a script. The stack holds expressions, and nothing here computes a network."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from lexide.engine.base.diagnostics import GrammarError, Span, error, warning
from lexide.engine.base.fixes import suggesting
from lexide.engine.base.sources import absolute
from lexide.engine.fst.aligned import Side
from lexide.engine.fst.splicing import substitute_pair
from lexide.engine.model.frontend import Context, SourceFile
from lexide.engine.xerox.lexc.compiler import read_lexicon
from lexide.engine.xerox.regex.atoms import unescaped
from lexide.engine.xerox.regex.binding import Function, apply
from lexide.engine.xerox.regex.compile import Reader, check_inclusion
from lexide.engine.xerox.regex.nodes import Node, Op
from lexide.engine.xerox.regex.tokens import Lexeme
from lexide.engine.xerox.xfst import arguments
from lexide.engine.xerox.xfst.checks.written import check_tree
from lexide.engine.xerox.xfst.commands import Role
from lexide.engine.xerox.xfst.compile_replace import compile_replace_node
from lexide.engine.xerox.xfst.parser import Parser, Statement
from lexide.engine.xerox.xfst.settings import Settings
from lexide.engine.xerox.xfst.syntax import LANGUAGE

_OF_THE_TOP = {
    "invert net": Op.INVERT,
    "reverse net": "reverse",
    "negate net": "complement",
    "upper-side net": "upper",
    "lower-side net": "lower",
    "one-plus net": "plus",
    "zero-plus net": "star",
    "optional net": "optional",
    "sigma net": "alphabet",
    "label net": "labels",
    "letter machine": "_lm",
    "close sigma": "_close",
    "compact sigma": "compact",
    "ambiguous upper": "_ambdom",
    "extract ambiguous": "_ambpart",
    "extract unambiguous": "_unambpart",
    "eliminate flags": Op.ELIMINATE,
    "twosided flag-diacritics": "two-sided-flags",
}
_OF_THE_TOP_TWO = {"minus net": "subtract", "crossproduct net": Op.CROSS, "ignore net": "ignore"}
_OF_THE_WHOLE_STACK = {
    "compose net": Op.COMPOSE,
    "concatenate net": Op.CONCATENATE,
    "union net": Op.UNION,
    "intersect net": "intersect",
    "shuffle net": "shuffle",
}


class Interpreter:
    """Runs a script as part of a project: it shows nothing, writes no file and starts no program.

    A command that fails leaves a BROKEN value in place of its own, so that it causes no further errors.
    """

    def __init__(self, context: Context) -> None:
        self.context = context
        self.reader = Reader(context, context.diagnostics)
        self.scope = self.reader.scope
        self.settings = Settings()
        self.stack: list[Node] = []  # the top is last
        self.defined: list[Node] = []  # in order, with those that were defined again
        self.expressions: list[list[Lexeme]] = []  # as written
        self.saved: dict[str, Node] = {}
        self.saved_definitions: dict[str, list[Node]] = {}
        self.has_quit = False
        self._open_files: list[Path] = []
        self._handlers: dict[str, Callable[[Statement], object]] = {
            **dict.fromkeys([*_OF_THE_TOP, *_OF_THE_TOP_TWO, *_OF_THE_WHOLE_STACK], self._operate),
            **dict.fromkeys(
                ["read lexc", "read text", "read spaced-text", "read att", "load stack"], self._read
            ),
            "regex": self._read,
            "push": self._read,
            "define": self._define,
            "list": self._define,
            "undefine": self._undefine,
            "name net": self._name,
            "clear stack": lambda statement: self.stack.clear(),
            "turn stack": lambda statement: self.stack.reverse(),
            "pop stack": lambda statement: self.pop(statement),
            "rotate stack": lambda statement: self.stack.insert(0, self.pop(statement)),
            "minimize net": lambda statement: self.push(self.pop(statement)),
            "assert-stack": self._assert_stack,
            "source": self._source,
            "set": self._set,
            "load defined": self._load_defined,
            "save stack": self._save_stack,
            "save defined": self._save_defined,
            "write att": self.write_att,
            "eliminate flag": self._eliminate,
            "substitute symbol": self._substitute_symbol,
            "substitute defined": self._substitute_defined,
            "substitute label": self._substitute_label,
            "compile-replace upper": partial(self._compile_replace, Side.UPPER),
            "compile-replace lower": partial(self._compile_replace, Side.LOWER),
            "system": self.run_shell,
            "quit": self._quit,
        }

    def run_files(self, paths: Sequence[Path], asked_at: Span) -> None:
        """Runs the files as one text."""
        parser = Parser(self.context.dialect, self.context.diagnostics)
        for path in paths:
            self.context.files.append(SourceFile(path, LANGUAGE.kind, LANGUAGE.comment))
            try:
                check_inclusion(path, self._open_files, asked_at, self.context)
                text = self.context.sources.read(path, asked_at)
            except GrammarError as fault:
                self._lose_track(fault, asked_at)
                continue
            self._open_files.append(path)
            try:
                for number, line in enumerate(text.split("\n"), 1):
                    for statement in () if self.has_quit else parser.feed(line, path, number):
                        self.run(statement)
            finally:
                self._open_files.pop()
        for statement in parser.finish():
            self.run(statement)

    def run(self, statement: Statement) -> None:
        if self.has_quit:
            return
        try:
            if statement.command.role is Role.UNSUPPORTED:
                self._lose_track(unsupported(statement), statement.span)
            elif statement.command.role is not Role.BUILDS:
                self.show(statement)
            else:
                self._handlers[statement.command.name](statement)
        except GrammarError as fault:
            self.report(fault)

    def report(self, fault: GrammarError) -> None:
        self.context.diagnostics += [
            found for found in fault.diagnostics if found not in self.context.diagnostics
        ]

    def _lose_track(self, fault: GrammarError, span: Span) -> None:
        self.report(fault)
        self.stack.append(Node(Op.BROKEN, span))

    # What the console does otherwise.

    def push(self, node: Node) -> None:
        self.stack.append(node)

    def define(self, name: str, span: Span, node: Node) -> None:
        self.scope.definitions[name] = named = replace(node, name=name, span=span)
        self.defined.append(named)

    def show(self, statement: Statement) -> None:
        """Output is skipped in a project, so it costs nothing."""

    def run_shell(self, statement: Statement) -> None:
        message = "`system` is skipped. Only `lexide xfst --allow-shell` runs shell commands."
        raise GrammarError(warning("shell-skipped", statement.span, message))

    def save_stack(self, name: str, statement: Statement) -> None:
        self.saved[name] = self.stack[-1]
        self.reader.files.kept[absolute(self.context.folder / name)] = list(self.stack)

    def save_definitions(self, name: str, statement: Statement) -> None:
        self.saved_definitions[name] = nodes = list(self.scope.definitions.values())
        self.reader.files.kept[absolute(self.context.folder / name)] = nodes

    def write_att(self, statement: Statement) -> None:
        if statement.argument:
            self._save_stack(statement)

    # The stack.

    def require(self, count: int, statement: Statement) -> None:
        if len(self.stack) >= count:
            return
        needs = "a network" if count == 1 else f"{count} networks"
        has = f"only {len(self.stack)}" if self.stack else "none"
        message = f"`{statement.command.name}` needs {needs} on the stack, and it has {has}."
        is_follow_on = self.reader.has_failed()
        raise GrammarError(*[] if is_follow_on else [error("empty-stack", statement.span, message)])

    def pop(self, statement: Statement) -> Node:
        self.require(1, statement)
        return self.stack.pop()

    def _operate(self, statement: Statement) -> None:
        """Operands are taken from the top down."""
        name, span = statement.command.name, statement.span
        if name in _OF_THE_TOP:
            self.push(apply(_OF_THE_TOP[name], span, [self.pop(statement)]))
            return
        self.require(2 if name in _OF_THE_TOP_TWO else 1, statement)
        op = _OF_THE_TOP_TWO.get(name) or _OF_THE_WHOLE_STACK[name]
        node = self.stack.pop()
        for _ in range(1 if name in _OF_THE_TOP_TWO else len(self.stack)):
            node = apply(
                op, span, [node, self.stack.pop()], self.scope.flag_is_epsilon if op == Op.COMPOSE else None
            )
        self.push(node)

    def _name(self, statement: Statement) -> None:
        node = self.pop(statement)
        self.stack.append(replace(node, name=statement.argument or node.name))

    def _assert_stack(self, statement: Statement) -> None:
        if statement.argument != str(len(self.stack)) and not self.reader.has_failed():
            message = f"The size of the stack is {len(self.stack)}, not `{statement.argument}`."
            raise GrammarError(error("stack-size", statement.place, message))

    def _eliminate(self, statement: Statement) -> None:
        if not (features := arguments.words_of(statement)):
            raise arguments.usage(statement, "FEATURE")
        node = self.pop(statement)
        for feature in features:
            node = apply(Op.ELIMINATE, statement.span, [node], arguments.symbol_of(feature))
        self.push(node)

    def _substitute_symbol(self, statement: Statement) -> None:
        new, old = arguments.substitution(statement)
        data = (arguments.symbol_of(old), tuple(map(arguments.symbol_of, new)))
        self.push(apply(Op.SUBSTITUTE, statement.span, [self.pop(statement)], data))

    def _substitute_defined(self, statement: Statement) -> None:
        new, old = arguments.substitution(statement)
        value = self.value_of(" ".join(map(arguments.symbol_of, new)), statement.place)
        self.push(
            apply(
                Op.SUBSTITUTE, statement.span, [self.pop(statement), value], (arguments.symbol_of(old), None)
            )
        )

    def _substitute_label(self, statement: Statement) -> None:
        new, old = arguments.substitution(statement)
        change = partial(
            substitute_pair, old=arguments.pair_of(old), new=[arguments.pair_of(word) for word in new]
        )
        self.push(
            Node(Op.COMPUTED, statement.span, (self.pop(statement),), ("label", new, old), payload=change)
        )

    def _compile_replace(self, side: Side, statement: Statement) -> None:
        self.push(compile_replace_node(self.pop(statement), side, statement.span, self.reader))

    # Names.

    def value_of(self, name: str, span: Span) -> Node:
        if name not in self.scope.definitions:
            found = error("undefined-name", span, f"`{name}` is not defined.")
            raise GrammarError(suggesting(found, name, self.scope.definitions))
        return self.scope.definitions[name]

    def _tree(self, statement: Statement) -> Node:
        tree = self.reader.parse(statement.lexemes, statement.place)
        self.context.diagnostics += check_tree(tree, self.scope.definitions, statement.lexemes)
        self.expressions.append(statement.lexemes)
        return tree

    def _define(self, statement: Statement) -> None:
        name = statement.argument
        if not name:
            raise arguments.usage(statement, "NAME EXPRESSION ;")
        if statement.parameters is not None:
            function = Function(statement.parameters, self._tree(statement))
            self.scope.functions[name, len(statement.parameters)] = function
        elif statement.command.name == "list":
            members = [
                self.scope.bind(self.reader.parse([lexeme], lexeme.span)) for lexeme in statement.lexemes
            ]
            self.define(
                name, statement.place, apply(Op.UNION, statement.place, members or [self._tree(statement)])
            )
        elif statement.lexemes:
            self.define(name, statement.place, self.scope.bind(self._tree(statement)))
        else:
            self.define(name, statement.place, self._or_broken(lambda: [self.pop(statement)], statement)[0])

    def _undefine(self, statement: Statement) -> None:
        for name in map(unescaped, arguments.words_of(statement)):
            if name == "ALL":
                self.scope.definitions.clear()
            self.scope.definitions.pop(name, None)
            self.scope.functions = {
                key: value for key, value in self.scope.functions.items() if key[0] != name
            }

    def _set(self, statement: Statement) -> None:
        self.settings.change(statement)
        self.scope.flag_is_epsilon = self.settings.switches["flag-is-epsilon"]

    def _quit(self, statement: Statement) -> None:
        self.has_quit = True

    # Files.

    def _or_broken(self, values: Callable[[], list[Node]], statement: Statement) -> list[Node]:
        try:
            return values()
        except GrammarError as fault:
            self.report(fault)
            return [Node(Op.BROKEN, statement.span)]

    def _read(self, statement: Statement) -> None:
        for node in self._or_broken(lambda: self._values_read(statement), statement):
            self.push(node)

    def _values_read(self, statement: Statement) -> list[Node]:
        files, span = self.reader.files, statement.place
        if statement.command.name == "push":
            return [self.value_of(unescaped(statement.argument), span)]
        if statement.command.name == "regex" and not statement.argument:
            return [self.scope.bind(self._tree(statement))]
        name = arguments.file_name(statement)
        match statement.command.name:
            case "regex":
                return [self.reader.expression_file(name, span)]
            case "read text":
                return [replace(files.word_list(name, span), name=name)]
            case "read spaced-text":
                return [replace(files.spaced_list(name, span), name=name)]
            case "read att":
                return files.att(name, span, self.settings.att_epsilon)
            case "read lexc":
                lexicon = read_lexicon([files.find(name, span)], self.context, span)
                return [files.stage(lexicon) if lexicon else Node(Op.BROKEN, span)]
        return files.stored(name, span)

    def _source(self, statement: Statement) -> None:
        try:
            path = self.reader.files.find(arguments.file_name(statement), statement.place)
        except GrammarError as fault:
            self._lose_track(fault, statement.span)
        else:
            self.run_files([path], statement.place)

    def _load_defined(self, statement: Statement) -> None:
        for node in self.reader.files.stored_definitions(arguments.file_name(statement), statement.place):
            self.define(node.name, node.span, node)

    def _save_stack(self, statement: Statement) -> None:
        self.require(1, statement)
        self.save_stack(arguments.file_name(statement), statement)

    def _save_defined(self, statement: Statement) -> None:
        self.save_definitions(arguments.file_name(statement), statement)


def unsupported(statement: Statement) -> GrammarError:
    message = f"The command `{statement.command.name}` is not supported."
    return GrammarError(error("unsupported-command", statement.span, message))
