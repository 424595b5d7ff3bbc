"""The commands of `lexide`. A command's module is imported only to run it, which keeps start-up short."""

from collections.abc import Callable

from lexide.engine.frontend.front_end import FrontEnd
from lexide.engine.project.front_ends import front_ends

PURPOSES = {
    "analyze": "give the analyses of surface forms",
    "generate": "give the surface forms of lexical forms",
    "synthesize": "give the surface forms of lists of glosses",
    "new": "start a project from a template",
    "learn": "learn a project from paradigm tables",
    "build": "compose everything, for fast bulk lookup",
    "targets": "list the targets, each with its stages",
    "check": "list every problem in a project",
    "test": "run a project's tests",
    "diff": "list the words lost and gained since a commit",
    "explain": "say why a form is missing, or why it is there",
    "repair": "try small edits that give a missing word, or remove an unwanted one",
    "draw": "draw a rule, lexicon or network as SVG, PNG, PDF or DOT",
    "paradigm": "lay out the forms of a lemma as a table",
    "export": "write the grammar for HFST, foma or OpenFst",
    "gloss": "print running text with its morphs and glosses",
    "coverage": "measure how much of a text is analysed, and list the unknown words",
    "annotate": "add the readings of each word to a corpus, for extract",
    "allow": "let a project read files outside its folder",
    "desktop": "add Lexide to the applications menu",
    "launchers": "write the classic commands under their bare names",
}
"""The commands that serve every format."""


def classic_commands() -> dict[str, FrontEnd]:
    """The commands that the formats bring, each with the front end that runs it."""
    return {command.name: front_end for front_end in front_ends() for command in front_end.commands}


def entry_point(name: str) -> Callable[[list[str]], int]:
    """The function that runs one of the commands in `PURPOSES`."""
    match name:
        case "analyze":
            from lexide.cli.lookup import analyze as main
        case "generate":
            from lexide.cli.lookup import generate as main
        case "synthesize":
            from lexide.cli.lookup import synthesize as main
        case "new":
            from lexide.cli.new import main
        case "learn":
            from lexide.cli.learn import main
        case "build":
            from lexide.cli.build import main
        case "targets":
            from lexide.cli.targets import main
        case "check":
            from lexide.cli.check import main
        case "test":
            from lexide.cli.test import main
        case "diff":
            from lexide.cli.diff import main
        case "explain":
            from lexide.cli.explain import main
        case "repair":
            from lexide.cli.repair import main
        case "draw":
            from lexide.cli.draw import main
        case "paradigm":
            from lexide.cli.paradigm import main
        case "export":
            from lexide.cli.export import main
        case "gloss":
            from lexide.cli.text import gloss as main
        case "coverage":
            from lexide.cli.text import coverage as main
        case "annotate":
            from lexide.cli.annotate import main
        case "allow":
            from lexide.cli.allow import main
        case "desktop":
            from lexide.cli.desktop import main
        case "launchers":
            from lexide.cli.launchers import main
    return main


def help_text() -> str:
    import textwrap

    purposes, lists = dict(PURPOSES), ""
    for front_end in front_ends():
        purposes |= {command.name: command.purpose for command in front_end.commands if command.purpose}
        if names := " ".join(command.name for command in front_end.commands if not command.purpose):
            wrapped = textwrap.fill(names, 100, initial_indent="  ", subsequent_indent="  ")
            lists += f"\n\n{front_end.title} commands:\n{wrapped}"
    commands = "\n".join(f"  {name:<12}{purpose}" for name, purpose in purposes.items())
    return (
        "usage: lexide [PROJECT]            open the window\n"
        "       lexide COMMAND ...          see `lexide COMMAND --help`\n"
        "       lexide --version\n\n"
        "PROJECT is a folder, a lexide.toml or one source file.\n\n"
        f"commands:\n{commands}{lists}"
    )
