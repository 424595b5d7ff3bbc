"""From what is typed in the rule form to a rule.

A field has letters and the names of classes. A comma separates choices, `#` is the edge of the word, `?` is
any letter, `non-Vowel` any that is not in the class, brackets make a part optional, `*` repeats it,
and `%` takes the next character as a letter.
"""

import itertools
import re
import unicodedata
from collections.abc import Sequence

from lexide.engine.base.diagnostics import GrammarError, closest_name, quote
from lexide.engine.base.text import COMMAS
from lexide.engine.frontend.editing.spelling_rule import (
    Context,
    ContextItem,
    ContextTerm,
    Quantifier,
    SpellingChange,
    SpellingRule,
    TermKind,
)
from lexide.engine.services.authoring.model import COVER_SYMBOLS, NOT_PREFIX, RuleDestination, RuleForm
from lexide.engine.services.authoring.trial_compiler import unwritable_error

_TERMS = {"#": ContextTerm(TermKind.EDGE), "?": ContextTerm(TermKind.ANY)}
_FOREIGN_SIGNS = {
    "+": "For one or more of something, type it twice, with `*` after the second.",
    "_": "What comes before the change and what comes after it have a field each.",
    **dict.fromkeys("[]{}", "Put commas between choices, and `( )` around what may be absent."),
    **dict.fromkeys("\\~¬", f"For anything but a class, put {quote(NOT_PREFIX)} before its name."),
    **dict.fromkeys(".$", "The edge of the word is `#`, and any letter is `?`."),
}
_MOST_CHANGES = 200
_MOST_CHARACTERS = 500


class RuleFormParser:
    """Parses forms for one destination, whose letters and classes are the tokens. Raises `GrammarError`."""

    def __init__(self, destination: RuleDestination) -> None:
        self._home = destination
        self._negations = {NOT_PREFIX + name: name for name in destination.classes}
        words = sorted(
            {*destination.classes, *self._negations, *(each for each in destination.letters if len(each) > 1)},
            key=len,
            reverse=True,
        )
        self._token = re.compile("|".join([*map(re.escape, words), r"\[[^][\s]+\]", r"\{[^{}\s]+\}", "%.", r"\S"]))

    def parse(self, form: RuleForm) -> SpellingRule:
        if sum(map(len, [form.old, form.new, *itertools.chain(*form.contexts, *form.exceptions)])) > _MOST_CHARACTERS:
            raise self._error(f"A rule of more than {_MOST_CHARACTERS} characters must be typed in its file.")
        contexts = self.contexts(form.contexts) or (Context(),)
        changes = self.changes(form.old, form.new)
        inserts = not all(old for old, _ in changes)
        for left, right in contexts:
            if inserts and not any(item.quantifier is Quantifier.ONCE for item in (*left, *right)):
                raise self._error("Say where to insert it: fill in what comes before it, or after it.")
        name = " ".join(form.name.split()) or default_rule_name(changes)
        exceptions = self.contexts(form.exceptions)
        return SpellingRule(name, changes, contexts, form.optional, form.matches_output, form.position, exceptions)

    def contexts(self, rows: Sequence[tuple[str, str]]) -> tuple[Context, ...]:
        filled = (row for row in rows if "".join(row).strip())
        return tuple(dict.fromkeys(Context(self._items(left), self._items(right)) for left, right in filled))

    def changes(self, old: str, new: str) -> tuple[SpellingChange, ...]:
        self._check_known(old)
        olds, news = self._strings(old), self._strings(new)
        if len(news) not in (1, len(olds)):
            raise self._error(
                f"There are {len(news)} results for {len(olds)} to change. Give one result, or one for each."
            )
        changes = dict.fromkeys(map(SpellingChange, olds, itertools.cycle(news)))
        if len(changes) > len(set(olds)):
            raise self._error("The same thing is changed in two ways. Make an optional rule for each.")
        if effective := tuple(change for change in changes if change.old != change.new):
            return effective
        raise self._error("The rule changes nothing: both sides are the same.")

    def _strings(self, text: str) -> list[tuple[str, ...]]:
        """Parses one side of a change into strings of symbols. A class stands for its members, in their order."""
        strings: list[tuple[str, ...]] = []
        for choice in _alternatives(self._tokens(text)):
            terms = [self._term(token) for token in choice if token not in (" ", "0", "∅")]
            if any(term.kind in (TermKind.EDGE, TermKind.ANY) for term in terms):
                raise self._error("`#` and `?` belong in the place of a change. For the letter, type `%#` or `%?`.")
            if any(term.kind is TermKind.NOT_CLASS for term in terms):
                raise self._error(f"{quote(NOT_PREFIX)} belongs in the place of a change.")
            members = [self._home.classes[text] if kind is TermKind.CLASS else (text,) for kind, text in terms]
            strings += itertools.islice(itertools.product(*members), _MOST_CHANGES + 1)
        if len(strings) > _MOST_CHANGES:
            raise self._error(f"That is more than {_MOST_CHANGES} changes. Move a class into the place instead.")
        return strings

    def _items(self, text: str) -> tuple[ContextItem, ...]:
        items: list[ContextItem] = []
        self._check_known(text)
        tokens = self._tokens(text)
        while tokens:
            if tokens[0] == "(":
                if ")" not in tokens:
                    raise self._error("A `(` has no `)`. For the letter, type `%(`.")
                end = tokens.index(")")
                inner, tokens, quantifier = tokens[1:end], tokens[end + 1 :], Quantifier.OPTIONAL
            else:
                end = next((at for at, token in enumerate(tokens) if token in (" ", "(", "*")), len(tokens))
                inner, tokens, quantifier = tokens[:end], tokens[end:], Quantifier.ONCE
            if tokens[:1] == ["*"]:
                if quantifier is Quantifier.ONCE and len(inner) > 1 and not {",", "|"} & {*inner}:
                    items.append(self._item(inner[:-1], quantifier))
                    inner = inner[-1:]
                tokens, quantifier = tokens[1:], Quantifier.ZERO_OR_MORE
            items.append(self._item(inner, quantifier))
            tokens = tokens[1:] if tokens[:1] == [" "] else tokens
        return tuple(items)

    def _item(self, tokens: Sequence[str], quantifier: Quantifier) -> ContextItem:
        choices = [tuple(self._term(token) for token in each if token != " ") for each in _alternatives(tokens)]
        if not any(choices):
            raise self._error("A letter or class is missing beside a comma, a bracket or a `*`.")
        return ContextItem(tuple(dict.fromkeys(filter(None, choices))), quantifier)

    def _tokens(self, text: str) -> list[str]:
        """A space is a token, except beside a comma."""
        for word in re.findall(r"\b[^\W\d_]{4,}", text):
            self._check_spelling(word)
        tokens: list[str] = []
        for match in self._token.finditer(text):
            token = "," if match[0] in tuple(COMMAS) else match[0]
            is_apart = tokens and text[match.start() - 1].isspace() and not {tokens[-1], token} & {",", "|"}
            tokens += [" ", token] if is_apart else [token]
        return tokens

    def no_such_class(self, name: str) -> str:
        meant = next((each for each in self._home.classes if each.upper().startswith(name)), None)
        advice = f"Did you mean {quote(meant)}?" if meant else "Add it under Write > Letters, Classes and Tags."
        return f"There is no class {quote(name)}. {advice}"

    def _check_known(self, text: str) -> None:
        """Refuses a sign of linguists' or programmers' notation that the rule would look for as a letter."""
        home = self._home
        for token, following in itertools.pairwise([*self._tokens(text), ""]):
            is_letter = token in home.letters or token == home.boundary or token in home.resolving_steps
            if token in home.classes:
                continue
            if token[0] == "[" and token[1:] and not any(each[:1] == "[" for each in (*home.letters, home.boundary)):
                raise self._error(f"{quote(token)} is no symbol of this grammar. {_FOREIGN_SIGNS['[']}")
            if token[0] == "{" and {",", "|"} & {*token} and not is_letter:
                raise self._error(f"{quote(token)} is no symbol of this grammar. {_FOREIGN_SIGNS['{']}")
            if len(token) > 1:
                continue
            if token in COVER_SYMBOLS or (token.isupper() and following == "*" and not is_letter):
                reason = self.no_such_class(token)
            elif token in _FOREIGN_SIGNS and not is_letter:
                reason = f"{quote(token)} is no letter of this grammar. {_FOREIGN_SIGNS[token]}"
                if token == "+" and home.boundary:
                    reason += f" The morpheme boundary is {quote(home.boundary)}."
            else:
                continue
            raise self._error(f"{reason} For the letter, type {quote(f'%{token}')}.")

    def _check_spelling(self, word: str) -> None:
        """A long word that falls apart into single letters may have been meant as a class."""
        if len(self._token.findall(word)) < len(word):
            return
        if meant := closest_name(word, self._home.classes):
            raise self._error(
                f"There is no class {quote(word)}. Did you mean {quote(meant)}? If not, space out its letters."
            )
        if word.istitle() and word[0] not in self._home.letters:
            raise self._error(f"There is no class {quote(word)}. Add it under Write > Letters, Classes and Tags.")

    def _term(self, token: str) -> ContextTerm:
        if token in self._home.classes:
            return ContextTerm(TermKind.CLASS, token)
        if token in self._negations:
            return ContextTerm(TermKind.NOT_CLASS, self._negations[token])
        if token in _TERMS:
            return _TERMS[token]
        if token in ("(", ")", "*"):
            raise self._error(f"{quote(token)} cannot stand here. For the letter, type {quote(f'%{token}')}.")
        symbol = token[1:] if len(token) == 2 and token[0] == "%" else token
        if unicodedata.category(symbol[0]) == "Cc":
            raise self._error(f"U+{ord(symbol[0]):04X} is a control character, not a letter.")
        return ContextTerm(TermKind.BOUNDARY if symbol == self._home.boundary else TermKind.SYMBOL, symbol)

    def _error(self, reason: str) -> GrammarError:
        return unwritable_error(self._home.path, reason)


def _alternatives(tokens: Sequence[str]) -> list[list[str]]:
    """Splits tokens at commas and bars. There is always at least one alternative, which may be empty."""
    runs = itertools.groupby(tokens, lambda token: token in (",", "|"))
    return [list(run) for is_separator, run in runs if not is_separator] or [[]]


def default_rule_name(changes: Sequence[SpellingChange]) -> str:
    olds, news = (" ".join(dict.fromkeys(map("".join, side))).strip() for side in zip(*changes, strict=True))
    return f"{olds} becomes {news}" if olds and news else f"Drop {olds}" if olds else f"Insert {news}"
