"""The interpreter behind the prompt and `lexide xfst`. Unlike a project's, it prints, and may write files."""

import subprocess
from collections.abc import Callable, Collection, Iterable, Iterator
from pathlib import Path
from typing import TextIO

from lexide.engine.base.diagnostics import GrammarError, Span, error, errors_in, quote
from lexide.engine.formats.xerox.regex.binding import apply_operator
from lexide.engine.formats.xerox.regex.chains import symbols_in
from lexide.engine.formats.xerox.regex.evaluator import RegexEvaluator
from lexide.engine.formats.xerox.regex.expansion import copies_in_a_row
from lexide.engine.formats.xerox.regex.nodes import RegexNode, RegexOp
from lexide.engine.formats.xerox.xfst import arguments, printing
from lexide.engine.formats.xerox.xfst.cascade import cascade_steps
from lexide.engine.formats.xerox.xfst.commands import SUPPORTED_COMMANDS
from lexide.engine.formats.xerox.xfst.interpreter import XfstInterpreter, unsupported_command_error
from lexide.engine.formats.xerox.xfst.network_tests import TEST_COMMANDS
from lexide.engine.formats.xerox.xfst.parser import XfstStatement
from lexide.engine.frontend.compilation import CompileContext
from lexide.engine.frontend.output_files import ProtectedFiles, write_output
from lexide.engine.fst.aligned_strings import RelationSide
from lexide.engine.fst.fst_network import FstNetwork
from lexide.engine.fst.io.prolog import prolog_lines
from lexide.engine.fst.optimization import TooManyStates
from lexide.engine.fst.writing.att import att_text
from lexide.engine.fst.writing.foma import write_foma_stack
from lexide.engine.fst.writing.hfst import write_hfst, write_hfst_foma
from lexide.engine.fst.writing.lookup_differences import lookup_losses, weight_losses
from lexide.engine.fst.writing.named_graph import NamedGraph, NetworkWriteError
from lexide.engine.model.filters import Filter
from lexide.engine.model.losses import Loss, accept_losses
from lexide.engine.model.network_signatures import network_tool_of
from lexide.engine.model.symbols import EPSILON, flags_of
from lexide.engine.runtime.alphabet import LOWER, UPPER
from lexide.engine.runtime.cascade import Cascade
from lexide.engine.runtime.tokenizer_kernel import SymbolTokenizer

_DESCRIPTIONS: dict[str, Callable[[FstNetwork], Iterable[str]]] = {
    "print net": printing.net_lines,
    "print sigma": printing.sigma_lines,
    "print labels": printing.label_lines,
    "print label-tally": printing.label_tally_lines,
    "print flags": printing.flag_lines,
    "print size": lambda network: [printing.size_line(network)],
}
_MAX_COPIES_MEASURED = 10_000  # a script that goes on doubling a network is then refused without the wait
_TOOL_BY_EXTENSION = {".foma": "foma", ".fomabin": "foma", ".hfst": "hfst"}


def _truth_line(passes: bool) -> str:
    return f"{int(passes)} (1 = TRUE, 0 = FALSE)"


class XfstSession(XfstInterpreter):
    """Results go to `output`, and diagnostics to `messages` as each command ends."""

    writes_files = False  # if not, what is saved is kept in memory, where `load` finds it
    runs_shell = False
    file_tool = ""  # `foma` or `hfst`, if the user said whose files `save` writes
    hfst_backend = ""  # as hfst-xfst's `--format`
    allowed_losses: Collection[Loss] = ()

    def __init__(self, context: CompileContext, output: TextIO, messages: TextIO) -> None:
        super().__init__(context)
        self.output = output
        self.messages = messages
        self.error_count = 0
        self._printed_count = 0

    def run(self, statement: XfstStatement) -> None:
        self.print_diagnostics()
        try:
            super().run(statement)
        except TooManyStates:
            message = f"This command needs a network past the limit states = {self.context.limits.states}."
            self.report(GrammarError(error("limit", statement.span, message)))
        self.print_diagnostics()

    def print_diagnostics(self) -> None:
        new, self._printed_count = self.context.diagnostics[self._printed_count :], len(self.context.diagnostics)
        self.error_count += len(errors_in(new))
        if new:
            self.output.flush()
        self.messages.writelines(f"{found.describe(self.context.folder)}\n" for found in new)

    def clear_diagnostics(self) -> None:
        """Forgets earlier errors, which would otherwise hide those of the next command typed at a prompt."""
        self.context.diagnostics.clear()
        self._printed_count = self.scope.budget.spent = 0

    def push(self, node: RegexNode) -> None:
        super().push(node)
        self._print_size("", node)

    def define(self, name: str, span: Span, node: RegexNode) -> None:
        verb = "redefined" if name in self.scope.definitions else "defined"
        super().define(name, span, node)
        self._print_size(f"{verb} {name}: ", self.scope.definitions[name])

    def _print_size(self, prefix: str, node: RegexNode) -> None:
        if not self.settings.switches["verbose"]:
            return
        if _MAX_COPIES_MEASURED < copies_in_a_row(node) <= self.context.limits.states:
            self._print([f"{prefix}(The size is not computed yet. Use `print size`.)"])
        else:
            self._print([prefix + printing.size_line(self._network(node))])

    def _network(self, node: RegexNode) -> FstNetwork:
        return RegexEvaluator(self.context).fst(node)

    def _print(self, lines: Iterable[str]) -> None:
        self.output.writelines(f"{line}\n" for line in lines)

    def run_output_command(self, statement: XfstStatement) -> None:
        name = statement.command.name
        if name == "echo":
            self._print([statement.argument])
        elif name in ("apply up", "apply down") and not self._reads_file(statement):
            self._print(self._apply(statement, statement.argument))
        else:
            argument, file = arguments.redirection(statement)
            if name.startswith("write") and not file:
                argument, file = "", argument
            self._print_or_write(self._output_lines(statement, argument), file, statement)

    def show_test_result(self, passes: bool) -> None:
        self._print([_truth_line(passes)])

    def _reads_file(self, statement: XfstStatement) -> bool:
        """True of `up < words.txt`, but not of `down <n>` or of a line typed after `apply down`."""
        return statement.error_span.line == statement.span.line and statement.argument.startswith("< ")

    def _print_or_write(self, lines: Iterable[str], file: str, statement: XfstStatement) -> None:
        if file:
            self._write(file, "".join(f"{line}\n" for line in lines).encode(), statement)
        else:
            self._print(lines)

    def _top(self, statement: XfstStatement, name: str = "") -> FstNetwork:
        if name:
            return self._network(self.value_of(name, statement.error_span))
        self.require_stack_depth(1, statement)
        return self._network(self.stack[-1])

    def _output_lines(self, statement: XfstStatement, argument: str) -> Iterable[str]:
        name = statement.command.name
        what = name.partition(" ")[2]
        printer = printing.XfstWordPrinter(self.settings, self.context.limits)
        if name in TEST_COMMANDS:
            return [_truth_line(self.run_test(name, statement))]
        if name in _DESCRIPTIONS:
            return _DESCRIPTIONS[name](self._top(statement, argument))
        if what.endswith(("words", "pairs")) or what.startswith("random"):
            return self._word_lines(printer, statement, argument)
        if "-string" in what:
            return printer.shortest_or_longest_lines(self._top(statement, argument), what)
        if name in ("write text", "write spaced-text"):
            network = self._top(statement)
            if network.is_cyclic:
                raise GrammarError(error("endless-words", statement.span, "The network has no end of words to write."))
            return printer.lines(network, "words", None) if what == "text" else printer.spaced_lines(network)
        if name in ("apply up", "apply down"):
            words = self.reader.files.read_text(argument.lstrip("< "), statement.error_span)[1].split("\n")
            return [line for word in words if word for line in ("", word, *self._apply(statement, word))]
        return self._state_lines(statement, argument)

    def _word_lines(self, printer: printing.XfstWordPrinter, statement: XfstStatement, argument: str) -> Iterator[str]:
        words = argument.split()
        count = int(words.pop()[:18]) if words and words[-1].isdecimal() else None
        network, limit = self._top(statement, " ".join(words)), self.context.limits.results
        lines = printer.lines(network, statement.command.name.partition(" ")[2], count)
        for number, line in enumerate(lines):
            if number == limit and not (self.writes_files and (count or ">" in statement.argument)):
                yield f"(Cut short at the limit results = {limit}.)"
                return
            yield line

    def _state_lines(self, statement: XfstStatement, argument: str) -> Iterable[str]:
        match statement.command.name:
            case "print stack":
                return [f"{at}: {printing.size_line(self._network(node))}" for at, node in enumerate(self.stack[::-1])]
            case "print stack-size":
                return [f"STACK SIZE: {len(self.stack)}"]
            case "print name":
                self.require_stack_depth(1, statement)
                return [self.stack[-1].name]
            case "print defined":
                definitions = self.scope.definitions.items()
                return [
                    *(f"{name}\t{printing.size_line(self._network(node))}" for name, node in definitions),
                    *(f"{name}({', '.join(one.parameters)})" for (name, _), one in self.scope.functions.items()),
                    *(f"{name}\t{' '.join(symbols)}" for name, symbols in self.scope.lists.items()),
                ]
            case "show variables":
                values = self.settings.display_values()
                return [f"{name:16} : {value}" for name, value in values.items() if argument in name]
            case "help":
                names = sorted(name for name in SUPPORTED_COMMANDS if argument in name)
                return names or [f"No command has {quote(argument)} in its name."]
        raise unsupported_command_error(statement)

    def _apply(self, statement: XfstStatement, text: str) -> list[str]:
        self.require_stack_depth(1, statement)
        node, switches = self.stack[-1], self.settings.switches
        if not switches["obey-flags"]:
            for flag in flags_of(sorted(symbols_in(node))):
                node = apply_operator(RegexOp.SUBSTITUTE, node.span, [node], (flag, (EPSILON,)))
        cascade = self.context.memo.get(("xfst-cascade", node.key), lambda: self._cascade(node))
        is_up, text = statement.command.name == "apply up", text.strip(" \t")
        if switches["print-space"] or switches["print-pairs"]:
            word = SymbolTokenizer(cascade.input_symbols(LOWER if is_up else UPPER)).cut(text)
            printer = printing.XfstWordPrinter(self.settings, self.context.limits)
            answer = printer.answer_to(word, self._top(statement), RelationSide.LOWER if is_up else RelationSide.UPPER)
        else:
            answer = (cascade.apply_up if is_up else cascade.apply_down)(text, show_flags=switches["show-flags"])
        light = (found for found in answer if found.rank[0] <= self.settings.maximum_weight)
        lines = [found.form + self.settings.weight_column(found.weight) for found in light]
        return (lines or ["???"]) + (["(Cut short: there are more results.)"] if answer.cut_short else [])

    def _cascade(self, node: RegexNode) -> Cascade:
        steps = cascade_steps(node, RegexEvaluator(self.context))
        stages = [stage for _, stage in steps if not isinstance(stage, Filter)]
        return Cascade(stages, self.context.limits, dialect=self.context.dialect, memo=self.context.memo)

    def save_stack(self, name: str, statement: XfstStatement) -> None:
        if self.writes_files:
            self._write_networks(name, self.stack, statement)
        else:
            super().save_stack(name, statement)

    def save_definitions(self, name: str, statement: XfstStatement) -> None:
        if self.writes_files:
            self._write_networks(name, self.scope.definitions.values(), statement)
        else:
            super().save_definitions(name, statement)

    def write_text_form(self, statement: XfstStatement) -> None:
        if statement.argument and not self.writes_files:
            super().write_text_form(statement)
            return
        self.require_stack_depth(1, statement)
        if statement.command.name == "write prolog":  # foma writes only the top
            nodes = self.stack[-1:] if self.context.dialect == "foma" else self.stack[::-1]
            lines = prolog_lines((node.name, self._network(node).to_network()) for node in nodes)
        else:
            text = att_text(NamedGraph.of(self._top(statement).to_network()), self.settings.values["att-epsilon"])
            lines = iter(str(text, "utf-8").split("\n")[:-1])
        self._print_or_write(lines, arguments.file_name(statement) if statement.argument else "", statement)

    def _write_networks(self, name: str, nodes: Iterable[RegexNode], statement: XfstStatement) -> None:
        networks = [(node.name, NamedGraph.of(self._network(node).to_network())) for node in nodes]
        if not networks:
            raise statement.warning("file-not-written", f"{quote(name)} is not written: nothing is defined.")
        tool = self.file_tool or _TOOL_BY_EXTENSION.get(Path(name).suffix, self.context.dialect)
        try:
            if tool == "foma":
                data = write_foma_stack(networks)
            else:
                write = write_hfst_foma if self.hfst_backend == "foma" else write_hfst
                data = b"".join(write(network, title) for title, network in networks)
        except NetworkWriteError as fault:
            raise statement.error("unwritable-file", f"{quote(name)} cannot be written. {fault}") from None
        losses = [
            loss
            for _, network in networks
            if "foma" in (tool, self.hfst_backend)
            for loss in weight_losses(network, "foma's format")
        ][:1]
        if statement.command.name != "save defined":
            losses += lookup_losses(networks[-1][1], "foma" if tool == "foma" else "HFST", self.context.dialect)
        warnings = accept_losses(losses, self.allowed_losses, statement.span)
        self._write(name, data, statement)
        self.context.diagnostics += warnings

    def _write(self, name: str, data: bytes, statement: XfstStatement) -> None:
        if not self.writes_files:
            message = f"{quote(name)} is not written: this console writes no files. `lexide xfst` does."
            raise statement.warning("file-not-written", message)
        if self.reader.has_failed():
            raise statement.warning("file-not-written", f"{quote(name)} is not written, because of the errors above.")
        # Text may be meant as a source. A binary network never is, though it often has a script's extension.
        folder, sources = self.context.folder, [file.path for file in self.context.files]
        try:
            write_output(folder / name, data, ProtectedFiles(sources, folder if network_tool_of(data) else None))
        except GrammarError as fault:
            raise statement.error("unwritable-file", fault.diagnostics[0].message) from None

    def run_shell(self, statement: XfstStatement) -> None:
        if not self.runs_shell:
            super().run_shell(statement)
            return
        done = subprocess.run(statement.argument, shell=True, cwd=self.context.folder, stdout=subprocess.PIPE)
        self.output.write(done.stdout.decode(errors="replace"))
        if done.returncode:
            raise statement.warning("shell-failed", f"The shell command ended with status {done.returncode}.")
