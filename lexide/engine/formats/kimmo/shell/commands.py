"""The commands that load a description, ask it about forms, and show it."""

import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import NamedTuple

from lexide.engine.base.atomic_write import write_atomically
from lexide.engine.base.diagnostics import GrammarError, Span, errors_in, quote, warning
from lexide.engine.base.grouping import values_by_key
from lexide.engine.base.sources import absolute
from lexide.engine.formats.kimmo import file_kinds
from lexide.engine.formats.kimmo.comparison_files import read_comparison, read_inputs, read_pairs
from lexide.engine.formats.kimmo.file_kinds import KimmoFileKind
from lexide.engine.formats.kimmo.shell.active_rules import ActiveRules
from lexide.engine.formats.kimmo.shell.comparison import ProgressDots, ShellComparison
from lexide.engine.formats.kimmo.shell.description import LoadedDescription
from lexide.engine.formats.kimmo.shell.keywords import (
    SETTINGS,
    ShellCommandError,
    match_keyword,
    require_keyword,
    require_number,
    split_first_word,
)
from lexide.engine.formats.kimmo.shell.lookups import MODES, ShellLookup
from lexide.engine.formats.kimmo.shell.settings import ON_OFF, KimmoSettings
from lexide.engine.formats.kimmo.shell.terminal import ShellTerminal
from lexide.engine.frontend.output_files import ProtectedFiles, check_output
from lexide.engine.model.cases import Mode
from lexide.engine.model.lexicon import END, Entry, Lexicon
from lexide.engine.model.symbols import EPSILON

_RESULT_COUNT_SIGNS = "*.23456789>"  # for no result, one, two to nine, and more
_LOADABLE = {
    "rules": file_kinds.RULES,
    "lexicon": file_kinds.LEXICON,
    "synthesis-lexicon": file_kinds.LEXICON,
    "grammar": file_kinds.GRAMMAR,
}
_COMPARABLE = {
    "generate": file_kinds.GENERATION,
    "recognize": file_kinds.RECOGNITION,
    "pairs": file_kinds.PAIRS,
    "synthesize": file_kinds.SYNTHESIS,
}
_LINE_WIDTH = 78


class ShellArguments(NamedTuple):
    """What follows a command's name, where it is written, and the folder that its file names start from."""

    rest: str
    span: Span
    folder: Path

    def take_keyword(self, choices: Collection[str], command: str) -> tuple[str, "ShellArguments"]:
        word, rest = split_first_word(self.rest)
        return require_keyword(word, choices, command), self._replace(rest=rest)


class ShellCommands:
    """As in the module `cmd`, `do_NAME` runs a command. It raises `ShellCommandError`, `GrammarError` or `OSError`."""

    def __init__(self, description: LoadedDescription, terminal: ShellTerminal) -> None:
        self.description, self.terminal, self.settings = description, terminal, KimmoSettings()
        self.lookups = ShellLookup(description, self.settings, terminal)
        self.encoding = description.encoding or "utf-8"

    def input_file(self, kind: KimmoFileKind, call: ShellArguments) -> Path:
        name = call.rest.strip('"')
        found = kind.find(name, self.description.sources, call.folder)
        return found or absolute(call.folder / kind.complete_name(name))

    def output_file(self, name: str, call: ShellArguments, *, is_log: bool = False) -> Path:
        """Refuses a file that this session has read, unless it is a take file that `save` renews.

        A log is also kept off the folder's other sources and tests. Results may well be meant to replace a test.
        """
        path = absolute(call.folder / name.strip('"'))
        read = () if path.suffix.lower() == file_kinds.TAKE.extension and not is_log else self.description.sources.seen
        try:
            check_output(path, ProtectedFiles(read, call.folder if is_log else None))
        except GrammarError as fault:
            code = "cannot-write" if path.parent.is_dir() else "file-error"
            raise ShellCommandError(code, fault.diagnostics[0].message) from None
        return path

    def show_lines(self, *lines: str) -> None:
        self.terminal.show("".join(f"{line}\n" for line in lines))

    def do_load(self, call: ShellArguments) -> None:
        kind, call = call.take_keyword(_LOADABLE, "load")
        description, terminal, path = self.description, self.terminal, self.input_file(_LOADABLE[kind], call)
        if kind.endswith("lexicon"):
            description.require_rules()
        terminal.show_progress(f"Loading {kind.replace('-', ' ')} from {terminal.display_path(path)}\n")
        if kind == "rules":
            had_lexicons = bool(description.lexicons)
            diagnostics = [*description.load_rules(path, call.span)]
            if had_lexicons and not description.lexicons:
                message = "These rules have another alphabet, so the lexicon must be loaded again."
                diagnostics.append(warning("lexicon-unloaded", call.span, message))
        elif kind == "grammar":
            self.settings.grammar = False
            diagnostics = [*description.load_grammar(path, call.span)]
            self.settings.grammar = description.program is not None
        else:
            diagnostics = [*description.load_lexicon(kind, path, call.span)]
            for part in description.lexicons[kind].stage.sections if kind in description.lexicons else ():
                terminal.show_progress(f"  {terminal.display_path(part.path):32}{len(part.entries):6} entries\n")
        terminal.report(diagnostics if self.settings.warnings else errors_in(diagnostics))

    def do_clear(self, call: ShellArguments) -> None:
        self.description.clear()
        self.settings.grammar = False

    def look_up(self, mode: Mode, call: ShellArguments) -> None:
        text = " ".join(call.rest.split()) if mode is Mode.SYNTHESIZE else split_first_word(call.rest)[0]
        self.terminal.log(f"{text}\n\n" if mode is Mode.ANALYZE else f"{text}\n")
        with self._timed():
            self.terminal.show_and_log(self.lookups.format_results(self.lookups.results(mode, text, call.span)))

    @contextmanager
    def _timed(self) -> Iterator[None]:
        started = time.perf_counter()
        yield
        if self.settings.timing:
            self.terminal.show_and_log(f"Elapsed time: {time.perf_counter() - started:.3f} seconds\n")

    def do_file(self, call: ShellArguments) -> None:
        word, call = call.take_keyword((*MODES, "compare"), "file")
        if word == "compare":
            self.do_compare(call)
            return
        self.lookups.require_loaded(MODES[word])
        name, results = _two_names(call.rest)
        if not name:
            raise ShellCommandError("bad-argument", f"{quote(f'file {word}')} needs the name of a file of forms.")
        path = self.description.sources.find(name, call.folder) or absolute(call.folder / name)
        text = self.description.sources.read(path, call.span)
        target = self.output_file(results, call) if results else None
        with self._timed():
            self._look_up_all(MODES[word], path, text, target)

    def _look_up_all(self, mode: Mode, path: Path, text: str, target: Path | None) -> None:
        terminal, dots, written = self.terminal, ProgressDots(self.terminal), []
        write = terminal.log if target else terminal.show_and_log
        for number, line in enumerate(text.split("\n"), 1):
            for form in read_inputs(mode, line, self.description.symbols.comment):
                write(f"{form}\n")
                results = self.lookups.results(mode, form, Span(path, number))
                write(printed := self.lookups.format_results(results))
                if target:
                    written.append(f"{form}\n{printed}")
                    dots.tick(_RESULT_COUNT_SIGNS[min(len(results), 10)])
        if target:
            terminal.show_progress("\n")
            write_atomically(target, "".join(written).encode(self.encoding, "backslashreplace"))

    def do_compare(self, call: ShellArguments) -> None:
        word, call = call.take_keyword(_COMPARABLE, "compare")
        mode, path = MODES.get(word, Mode.ANALYZE), self.input_file(_COMPARABLE[word], call)
        self.lookups.require_loaded(mode)
        text, comment = self.description.sources.read(path, call.span), self.description.symbols.comment
        comparison = ShellComparison(self.lookups, self.terminal, self.settings.verbose)
        read = read_pairs if word == "pairs" else partial(read_comparison, mode)
        cases, errors = read(path, text, comment)
        self.terminal.report(errors)
        compare = comparison.compare_pairs if word == "pairs" else comparison.compare_results
        with self._timed():
            compare(cases)

    def do_set(self, call: ShellArguments) -> None:
        name, call = call.take_keyword(SETTINGS, "set")
        if name == "rules":
            self._switch_rules(call)
            return
        if name == "grammar" and match_keyword(call.rest, ON_OFF) == "on":
            self.description.require_grammar()
        self.settings.change(name, call.rest)

    def _switch_rules(self, call: ShellArguments) -> None:
        switch, call = call.take_keyword(ON_OFF, "set rules")
        rules = self.description.require_rules()
        every = range(1, len(rules.source.tables) + 1)
        words = call.rest.replace(",", " ").split() or [""]
        is_all = match_keyword(call.rest, ("all",))
        numbers = every if is_all else [require_number(word, every, "set rules") for word in words]
        named = {number - 1 for number in numbers}
        off = rules.switched_off - named if switch == "on" else rules.switched_off | named
        self.description.active_rules = ActiveRules(rules.source, off)

    def do_list(self, call: ShellArguments) -> None:
        word, _ = call.take_keyword(("rules", "pairs", "lexicon"), "list")
        rules = self.description.require_rules()
        if word == "rules":
            self.show_lines(*(_rule_heading(rules, at + 1) for at in range(len(rules.source.tables))))
        elif word == "pairs":
            self.show_lines(*_pair_lines(rules))
        else:
            self.show_lines(*_sublexicon_lines(self.description.require_lexicon().stage))

    def do_show(self, call: ShellArguments) -> None:
        word, call = call.take_keyword(("rule", "lexicon"), "show")
        rules = self.description.require_rules()
        if word == "rule":
            number = require_number(call.rest, range(1, len(rules.source.tables) + 1), "show rule")
            self.show_lines(*_rule_lines(rules, number))
            return
        lexicon, boundary = self.description.require_lexicon(), self.description.symbols.boundary or "#"
        entries = [entry for entry in lexicon.stage.entries if entry.sublexicon == call.rest]
        if not entries:
            message = f"There is no sublexicon {quote(call.rest)}. `list lexicon` names them."
            raise ShellCommandError("bad-argument", message)
        self.show_lines(*_trie_lines(lexicon.stage, entries, rules.null, boundary))

    def do_status(self, call: ShellArguments) -> None:
        files = dict.fromkeys(_LOADABLE) | self.description.paths() | {"log": self.terminal.log_path}
        labels = {f"{kind.replace('-', ' ').capitalize()} file:": path for kind, path in files.items()}
        lines = [f"{label:24}{self.terminal.display_path(path)}" for label, path in labels.items()]
        lines += [f"Comment character is {self.description.symbols.comment}", *self.settings.status()]
        lines.append(f"Rules are ON except {off}" if (off := self._rules_off()) else "Rules are ALL ON")
        self.show_lines("Status of PC-KIMMO:", *(f"    {line}" for line in lines), "")

    def _rules_off(self) -> str:
        rules = self.description.active_rules
        return " ".join(str(at + 1) for at in sorted(rules.switched_off)) if rules else ""

    def do_log(self, call: ShellArguments) -> None:
        self.terminal.open_log(
            self.output_file(file_kinds.LOG.complete_name(call.rest), call, is_log=True), self.encoding
        )

    def do_close(self, call: ShellArguments) -> None:
        self.terminal.close_log()

    def do_save(self, call: ShellArguments) -> None:
        lines = [f"load {kind} {path}" for kind, path in self.description.paths().items()]
        lines += self.settings.commands()
        if off := self._rules_off():
            lines.append(f"set rules off {off}")
        path = self.output_file(file_kinds.TAKE.complete_name(call.rest), call)
        write_atomically(path, "".join(f"{line}\n" for line in lines).encode(self.encoding, "backslashreplace"))


def _two_names(text: str) -> tuple[str, str]:
    """Splits off the first of two file names, which is in quotes if it has spaces."""
    if not text.startswith('"'):
        return split_first_word(text)
    first, _, rest = text[1:].partition('"')
    return first, rest.strip()


def _rule_heading(rules: ActiveRules, number: int) -> str:
    state = "on" if number in rules.rule_numbers else "off"
    return f'{number:3} {state:3} "{rules.source.tables[number - 1].name}"'


def _pair_lines(rules: ActiveRules) -> Iterator[str]:
    width = 1 + max((len(symbol) for pair in rules.written_pairs for symbol in pair), default=1)
    count = max(1, _LINE_WIDTH // width)
    for start in range(0, len(rules.written_pairs), count):
        for side in zip(*rules.written_pairs[start : start + count], strict=True):
            yield "".join(symbol.rjust(width) for symbol in side)
        yield ""


def _rule_lines(rules: ActiveRules, number: int) -> Iterator[str]:
    """Yields each column with its pairs, and then the table. A rule that is off is shown as if it were on."""
    yield _rule_heading(rules, number)
    if number not in rules.rule_numbers:
        rules = ActiveRules(rules.source, rules.switched_off - {number - 1})
    rule = rules.stage.rules[rules.rule_numbers.index(number)]
    for column, heading in enumerate(rule.columns):
        pairs = (
            pair for pair, its_column in zip(rules.written_pairs, rule.column_of, strict=True) if its_column == column
        )
        yield f"{heading}  ( {''.join(f'{upper}:{lower} ' for upper, lower in pairs)})"
    for state, row in enumerate(rule.table, 1):
        yield f"{state:2}{':' if state in rule.finals else '.'}" + "".join(f" {cell:2}" for cell in row)


def _sublexicon_lines(lexicon: Lexicon) -> list[str]:
    named = (name for members in lexicon.classes.values() for name in members if name != END)
    return ["", *(f"    {name}" for name in dict.fromkeys([*named, *lexicon.sublexicons])), ""]


def _trie_lines(lexicon: Lexicon, entries: list[Entry], null: str, boundary: str) -> Iterator[str]:
    """Entries that are only NULL are one level down."""
    stack = [(entries, 0, "")]
    yield from ("", "")
    while stack:
        below, depth, letter = stack.pop()
        yield f"{'   ' * depth}{depth:2}: '{letter}'"
        children = values_by_key(((*(entry.lower or (EPSILON,)), None)[depth], entry) for entry in below)
        for entry in children.pop(None, ()):
            onward = " ".join(name or boundary for name in lexicon.targets(entry.continuation))
            yield f'{"   " * depth}    {entry.form or null:13} "{entry.gloss}"   {{ {onward} }}'
        stack += [(child, depth + 1, symbol or null) for symbol, child in reversed(children.items())]
