"""The commands that load a description, ask it about forms, and show it."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from lexide.engine.base.diagnostics import Span, errors_in, warning
from lexide.engine.base.sources import ABSENT, absolute
from lexide.engine.base.writing import write_whole
from lexide.engine.kimmo import case_files, file_kinds
from lexide.engine.kimmo.file_kinds import FileKind
from lexide.engine.model.cases import Mode
from lexide.engine.shell import listings
from lexide.engine.shell.comparing import Comparison, Ticker
from lexide.engine.shell.description import Description
from lexide.engine.shell.lookups import MODES, Lookups
from lexide.engine.shell.settings import NAMES, SWITCH, Settings
from lexide.engine.shell.tables import Tables
from lexide.engine.shell.terminal import Terminal
from lexide.engine.shell.words import Refusal, chosen, first_and_rest, keyword, number_in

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


class Call(NamedTuple):
    """What follows a command's name, where it is written, and the folder that its file names start from."""

    rest: str
    span: Span
    folder: Path

    def choose(self, choices: tuple[str, ...], command: str) -> tuple[str, "Call"]:
        word, rest = first_and_rest(self.rest)
        return chosen(word, choices, command), self._replace(rest=rest)


class Commands:
    """Each raises `Refusal`, `GrammarError` or `OSError` if it cannot be carried out."""

    def __init__(self, description: Description, terminal: Terminal) -> None:
        self.description, self.terminal, self.settings = description, terminal, Settings()
        self.lookups = Lookups(description, self.settings, terminal)
        self.encoding = description.sources.encoding or "utf-8"

    def input_file(self, kind: FileKind, call: Call) -> Path:
        name = call.rest.strip('"')
        found = kind.find(name, self.description.sources, call.folder)
        return found or absolute(call.folder / kind.complete(name))

    def output_file(self, name: str, call: Call) -> Path:
        """Refuses a file that this session has read, unless it is a take file that `save` renews."""
        path = absolute(call.folder / name.strip('"'))
        if path.exists() and path.suffix.lower() != file_kinds.TAKE.extension:
            for other, seen in self.description.sources.seen.items():
                if seen != ABSENT and other.exists() and other.samefile(path):
                    raise Refusal("cannot-write", f"`{name}` was read as input, so it is not written over.")
        return path

    def say(self, *lines: str) -> None:
        self.terminal.show("".join(f"{line}\n" for line in lines))

    def load(self, call: Call) -> None:
        kind, call = call.choose(tuple(_LOADABLE), "load")
        description, terminal, path = self.description, self.terminal, self.input_file(_LOADABLE[kind], call)
        if kind.endswith("lexicon"):
            description.rules()
        terminal.remark(f"Loading {kind.replace('-', ' ')} from {terminal.name_of(path)}\n")
        if kind == "rules":
            had_lexicons = bool(description.lexicons)
            found = [*description.load_rules(path, call.span)]
            if had_lexicons and not description.lexicons:
                message = "These rules have another alphabet, so the lexicon must be loaded again."
                found.append(warning("lexicon-unloaded", call.span, message))
        elif kind == "grammar":
            self.settings.grammar = False
            found = [*description.load_grammar(path, call.span)]
            self.settings.grammar = description.program is not None
        else:
            found = [*description.load_lexicon(kind, path, call.span)]
            for part in description.lexicons[kind].stage.sections if kind in description.lexicons else ():
                terminal.remark(f"  {terminal.name_of(part.path):32}{len(part.entries):6} entries\n")
        terminal.report(found if self.settings.warnings else errors_in(found))

    def clear(self, call: Call) -> None:
        self.description.clear()
        self.settings.grammar = False

    def look_up(self, mode: Mode, call: Call) -> None:
        self.lookups.require(mode)
        text = " ".join(call.rest.split()) if mode is Mode.SYNTHESIZE else first_and_rest(call.rest)[0]
        self.terminal.log(f"{text}\n\n" if mode is Mode.ANALYZE else f"{text}\n")
        lookups = self.lookups
        self._timed(
            lambda: self.terminal.show_and_log(lookups.printed(lookups.results(mode, text, call.span)))
        )

    def _timed(self, work: Callable[[], None]) -> None:
        started = time.perf_counter()
        work()
        if self.settings.timing:
            self.terminal.show_and_log(f"Elapsed time: {time.perf_counter() - started:.3f} seconds\n")

    def file(self, call: Call) -> None:
        word, call = call.choose((*MODES, "compare"), "file")
        if word == "compare":
            self.compare(call)
            return
        self.lookups.require(MODES[word])
        name, results = _two_names(call.rest)
        if not name:
            raise Refusal("bad-argument", f"`file {word}` needs the name of a file of forms.")
        path = self.description.sources.find(name, call.folder) or absolute(call.folder / name)
        text = self.description.sources.read(path, call.span)
        target = self.output_file(results, call) if results else None
        self._timed(lambda: self._look_up_all(MODES[word], path, text, target))

    def _look_up_all(self, mode: Mode, path: Path, text: str, target: Path | None) -> None:
        terminal, ticker, written = self.terminal, Ticker(self.terminal), []
        write = terminal.log if target else terminal.show_and_log
        for number, line in enumerate(text.split("\n"), 1):
            for form in case_files.read_inputs(mode, line, self.description.symbols.comment):
                write(f"{form}\n")
                results = self.lookups.results(mode, form, Span(path, number))
                write(printed := self.lookups.printed(results))
                if target:
                    written.append(f"{form}\n{printed}")
                    ticker.tick("*.23456789>"[min(len(results), 10)])
        if target:
            terminal.remark("\n")
            write_whole(target, "".join(written).encode(self.encoding, "backslashreplace"))

    def compare(self, call: Call) -> None:
        word, call = call.choose(tuple(_COMPARABLE), "compare")
        mode, path = MODES.get(word, Mode.ANALYZE), self.input_file(_COMPARABLE[word], call)
        self.lookups.require(mode)
        text, comment = self.description.sources.read(path, call.span), self.description.symbols.comment
        comparison = Comparison(self.lookups, self.terminal, self.settings.verbose)
        if word == "pairs":
            (cases, faults), run = case_files.read_pairs(path, text, comment), comparison.of_pairs
        else:
            (cases, faults), run = (
                case_files.read_comparison(mode, path, text, comment),
                comparison.of_results,
            )
        self.terminal.report(faults)
        self._timed(lambda: run(cases))

    def set(self, call: Call) -> None:
        name, call = call.choose(NAMES, "set")
        if name == "rules":
            self._switch_rules(call)
            return
        if name == "grammar" and keyword(call.rest, SWITCH) == "on":
            self.description.grammar()
        self.settings.change(name, call.rest)

    def _switch_rules(self, call: Call) -> None:
        switch, call = call.choose(SWITCH, "set rules")
        tables = self.description.rules()
        every = range(1, len(tables.source.tables) + 1)
        words = call.rest.replace(",", " ").split() or [""]
        numbers = (
            every if keyword(call.rest, ("all",)) else [number_in(one, every, "set rules") for one in words]
        )
        named = {number - 1 for number in numbers}
        off = tables.switched_off - named if switch == "on" else tables.switched_off | named
        self.description.tables = Tables(tables.source, off)

    def list(self, call: Call) -> None:
        word, tables = call.choose(("rules", "pairs", "lexicon"), "list")[0], self.description.rules()
        if word == "rules":
            self.say(*(listings.rule_heading(tables, at + 1) for at in range(len(tables.source.tables))))
        elif word == "pairs":
            self.say(*listings.pair_lines(tables))
        else:
            self.say(*listings.sublexicon_lines(self.description.lexicon().stage))

    def show(self, call: Call) -> None:
        word, call = call.choose(("rule", "lexicon"), "show")
        tables = self.description.rules()
        if word == "rule":
            number = number_in(call.rest, range(1, len(tables.source.tables) + 1), "show rule")
            self.say(*listings.rule_lines(tables, number))
            return
        lexicon, boundary = self.description.lexicon(), self.description.symbols.boundary or "#"
        if call.rest not in lexicon.trees:
            raise Refusal("bad-argument", f"There is no sublexicon `{call.rest}`. `list lexicon` names them.")
        self.say(*listings.letter_tree_lines(lexicon.stage, lexicon.trees[call.rest], tables.null, boundary))

    def status(self, call: Call) -> None:
        paths = self.description.paths()
        files = {kind: paths.get(kind) for kind in _LOADABLE} | {"log": self.terminal.log_path}
        lines = [
            *(
                f"{kind.replace('-', ' ').capitalize() + ' file:':24}{self.terminal.name_of(path)}"
                for kind, path in files.items()
            ),
            f"Comment character is {self.description.symbols.comment}",
            *self.settings.status(),
            f"Rules are ON except {self._rules_off()}" if self._rules_off() else "Rules are ALL ON",
        ]
        self.say("Status of PC-KIMMO:", *(f"    {line}" for line in lines), "")

    def _rules_off(self) -> str:
        tables = self.description.tables
        return " ".join(str(at + 1) for at in sorted(tables.switched_off)) if tables else ""

    def log(self, call: Call) -> None:
        self.terminal.open_log(self.output_file(file_kinds.LOG.complete(call.rest), call), self.encoding)

    def close(self, call: Call) -> None:
        self.terminal.close_log()

    def save(self, call: Call) -> None:
        lines = [f"load {kind} {path}" for kind, path in self.description.paths().items()]
        lines += self.settings.commands()
        if off := self._rules_off():
            lines.append(f"set rules off {off}")
        path = self.output_file(file_kinds.TAKE.complete(call.rest), call)
        write_whole(path, "".join(f"{line}\n" for line in lines).encode(self.encoding, "backslashreplace"))


def _two_names(text: str) -> tuple[str, str]:
    """The first may be in quotes, if it has spaces."""
    if not text.startswith('"'):
        return first_and_rest(text)
    first, _, rest = text[1:].partition('"')
    return first, rest.strip()
