"""Taking apart the words that follow a command."""

import re

from lexide.engine.base.diagnostics import GrammarError, error
from lexide.engine.model.symbols import EPSILON
from lexide.engine.xerox.regex.atoms import unescaped
from lexide.engine.xerox.xfst.parser import Statement

_WORD = re.compile(r'(?:"[^"]*"|%.|\S)+')
_PAIR = re.compile(r'((?:"[^"]*"|%.|[^:])+):(.+)')


def usage(statement: Statement, form: str) -> GrammarError:
    return GrammarError(
        error("command-syntax", statement.place, f"Write this as `{statement.command.name} {form}`.")
    )


def words_of(statement: Statement) -> list[str]:
    return _WORD.findall(statement.argument)


def file_name(statement: Statement) -> str:
    """With or without `<` or `>` before it, and quotation marks round it."""
    if name := statement.argument.lstrip("<> \t").strip('"'):
        return name
    raise usage(statement, "FILE")


def redirection(statement: Statement) -> tuple[str, str]:
    """What comes before `>`, and the name of the file after it, if any."""
    before, sign, after = statement.argument.partition(">")
    if sign and not after.strip():
        raise usage(statement, "> FILE")
    return before.strip(), after.strip().strip('"')


def symbol_of(word: str) -> str:
    if len(word) > 1 and word[0] == word[-1] == '"':
        return word[1:-1]
    return EPSILON if word in ("0", "@0@") else unescaped(word)


def pair_of(word: str) -> tuple[str, str]:
    found = _PAIR.fullmatch(word)
    return (symbol_of(found[1]), symbol_of(found[2])) if found else (symbol_of(word), symbol_of(word))


def substitution(statement: Statement) -> tuple[list[str], str]:
    """The words before `for`, and the one after it."""
    words = words_of(statement)
    if len(words) < 3 or words[-2] != "for" or not any(pair_of(words[-1])):
        raise usage(statement, "NEW for OLD")
    return [] if words[:-2] == ["NOTHING"] else words[:-2], words[-1]
