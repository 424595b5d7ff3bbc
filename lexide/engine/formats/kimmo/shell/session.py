"""Reads commands from the keyboard and from take files, and runs those that concern the operating system."""

import fnmatch
import os
import shlex
import subprocess
from collections.abc import Iterator
from pathlib import Path

from lexide.engine.base.diagnostics import GrammarError, Span, did_you_mean, error, quote, warning
from lexide.engine.base.sources import absolute
from lexide.engine.formats.kimmo.file_kinds import TAKE
from lexide.engine.formats.kimmo.shell.commands import ShellArguments, ShellCommands
from lexide.engine.formats.kimmo.shell.description import LoadedDescription
from lexide.engine.formats.kimmo.shell.keywords import (
    COMMANDS,
    ShellCommandError,
    help_lines,
    match_keyword,
    split_first_word,
)
from lexide.engine.formats.kimmo.shell.lookups import MODES
from lexide.engine.formats.kimmo.shell.terminal import ShellTerminal

PROMPT = "PC-KIMMO>"
_FORM_PROMPTS = {"generate": "generator>>", "recognize": "recognizer>>", "synthesize": "synthesizer>>"}
_ONE_CHARACTER_COMMANDS = {"!": "system", "?": "help"}


class KimmoSession(ShellCommands):
    def __init__(self, description: LoadedDescription, terminal: ShellTerminal, may_run_programs: bool) -> None:
        super().__init__(description, terminal)
        self._may_run_programs = may_run_programs
        self.has_quit = False
        self.lookup_command = ""  # the command that is reading one form a line, or none at the main prompt
        self._takes: list[tuple[Path, Iterator[tuple[int, str]]]] = []

    @property
    def prompt(self) -> str:
        return _FORM_PROMPTS.get(self.lookup_command, PROMPT)

    def run_line(self, line: str, span: Span) -> None:
        """Runs a line, and any take files that it starts. The user's mistakes are reported, not raised."""
        try:
            self._run_and_report(line, span, self.terminal.folder)
            while self._takes and not self.has_quit:
                self._run_next_take_line()
        finally:
            self._takes.clear()
            self.terminal.flush()

    def _run_next_take_line(self) -> None:
        path, lines = self._takes[-1]
        number, line = next(lines, (0, ""))
        if not number:
            self._takes.pop()
            self.lookup_command = ""
            return
        if line.strip():
            self.terminal.show_progress(f"{self.prompt}{line}\n")
        self._run_and_report(line, Span(path, number), path.parent)

    def _run_and_report(self, line: str, span: Span, folder: Path) -> None:
        try:
            self._dispatch(line.strip(), span, folder)
        except ShellCommandError as failure:
            self.terminal.report([error(failure.code, span, str(failure))])
        except GrammarError as failure:
            self.terminal.report(failure.diagnostics)
        except BrokenPipeError:
            raise
        except OSError as failure:
            message = f"The command could not use its file: {failure.strerror or failure}."
            self.terminal.report([error("file-error", span, message)])

    def _dispatch(self, line: str, span: Span, folder: Path) -> None:
        code = line.partition(self.description.symbols.comment)[0].strip()
        if self.lookup_command:
            if code:
                self.look_up(MODES[self.lookup_command], ShellArguments(code, span, folder))
            elif not line:
                self.lookup_command = ""
            return
        if not code:
            return
        if code[0] in _ONE_CHARACTER_COMMANDS:
            line, code = (f"{_ONE_CHARACTER_COMMANDS[text[0]]} {text[1:]}" for text in (line, code))
        word, rest = split_first_word(code)
        command = match_keyword(word, COMMANDS)
        if command is None:
            stops = " The rest of this take file is skipped." if self._takes and self._takes.pop() else ""
            hint = did_you_mean(word, COMMANDS) or " `help` lists them."
            raise ShellCommandError("unknown-command", f"There is no command {quote(word)}.{hint}{stops}")
        if rest.endswith("?") and rest.split()[-1] == "?" and command not in (*MODES, "system", "directory"):
            command, rest = "help", f"{command} {rest[:-1]}"
        elif command == "system":
            rest = split_first_word(line)[1]  # in which the comment character means something else
        if command not in MODES:
            getattr(self, f"do_{command}")(ShellArguments(rest, span, folder))
            return
        self.lookups.require_loaded(MODES[command])
        if rest:
            self.look_up(MODES[command], ShellArguments(rest, span, folder))
        else:
            self.lookup_command = command

    def do_help(self, call: ShellArguments) -> None:
        self.show_lines(*help_lines(call.rest))

    def do_take(self, call: ShellArguments) -> None:
        path, limits = self.input_file(TAKE, call), self.description.limits
        text = self.description.sources.read(path, call.span)
        if any(running.resolve() == path.resolve() for running, _ in self._takes):
            raise ShellCommandError("take-loop", f"{quote(path.name)} is already being taken, so this would never end.")
        if len(self._takes) >= limits.include_depth:
            raise ShellCommandError("limit", f"Take files nest past the limit include_depth = {limits.include_depth}.")
        self._takes.append((path, enumerate(text.split("\n"), 1)))

    def do_quit(self, call: ShellArguments) -> None:
        self.has_quit = True

    do_exit = do_quit

    def do_cd(self, call: ShellArguments) -> None:
        if not call.rest:
            self.show_lines(str(self.terminal.folder))
            return
        folder = absolute(call.folder / call.rest.strip('"').replace("\\", "/"))
        if not folder.is_dir():
            raise ShellCommandError("missing-file", f"There is no folder {quote(call.rest)}.")
        self.terminal.folder = folder

    def do_directory(self, call: ShellArguments) -> None:
        named = self.terminal.folder / call.rest
        folder, pattern = (named, "*") if named.is_dir() else (named.parent, named.name.lower())
        paths = (path for path in sorted(folder.iterdir()) if fnmatch.fnmatch(path.name.lower(), pattern))
        self.show_lines(*(f"{path.name}/" if path.is_dir() else path.name for path in paths))

    def do_edit(self, call: ShellArguments) -> None:
        if not call.rest:
            raise ShellCommandError("bad-argument", "`edit` needs the name of a file.")
        editor = os.environ.get("VISUAL") or os.environ.get("EDITOR") or ("notepad" if os.name == "nt" else "vi")
        name = str(call.folder / call.rest.strip('"'))
        quoted = subprocess.list2cmdline([name]) if os.name == "nt" else shlex.quote(name)
        self.do_system(call._replace(rest=f"{editor} {quoted}"))

    def do_system(self, call: ShellArguments) -> None:
        if not self._may_run_programs:
            message = "This would run another program, and is skipped. `--allow-shell` permits it."
            self.terminal.report([warning("shell-skipped", call.span, message)])
            return
        self.terminal.flush()
        command = call.rest or os.environ.get("SHELL") or os.environ.get("COMSPEC") or "sh"
        subprocess.run(command, shell=True, cwd=self.terminal.folder, check=False)
