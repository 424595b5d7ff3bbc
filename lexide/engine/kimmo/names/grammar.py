"""The templates, lexical rules and categories of a word grammar."""

import re
from collections.abc import Iterator
from functools import cached_property

from lexide.engine.kimmo.grammar.program import category_of
from lexide.engine.kimmo.grammar.syntax import KEYWORDS, State, scan
from lexide.engine.kimmo.names.common import CATEGORY, SUBLEXICON, TEMPLATE, KimmoNames
from lexide.engine.kimmo.scanning import Statement, Word, statements_of
from lexide.engine.model.names import SAMPLES, Description, Known, Mention, Name, Wanted
from lexide.engine.model.syntax import Style

_SIGNS = "(){}[]<>=:$!/"
_LETTER = rf"[^\s{re.escape(_SIGNS)}]"


class GrammarNames(KimmoNames):
    def definitions(self) -> Iterator[Mention]:
        return (found for found in self._all if found.defines)

    def uses(self, known: Known) -> Iterator[Mention]:
        return (found for found in self._all if not found.defines)

    def wanted_at(self, line: int, column: int, known: Known) -> Wanted | None:
        start = self.word_start(line, column, _LETTER)
        features = {word.text for _, words in self._statements for word in words if word.style is Style.TAG}
        words = (*map(str.capitalize, KEYWORDS), *sorted(features))
        return None if start is None else Wanted(start, (TEMPLATE, CATEGORY, SUBLEXICON), words)

    def describe(self, definition: Mention, known: Known) -> Description:
        place = (definition.span.line, definition.span.column)
        keyword, words = next(
            each for each in self._statements if any((word.line, word.column) == place for word in each.words)
        )
        lines = [
            line.strip()
            for line in self.lines[(keyword or words[0]).line - 1 : words[-1].line]
            if line.strip()
        ]
        return Description(samples=(*lines[:SAMPLES], *["…"] * (len(lines) > SAMPLES)))

    def objection(self, name: Name) -> str:
        if name.kind.space != CATEGORY.space:
            return ""
        if sign := next((each for each in name.text if each in _SIGNS), ""):
            return f"`{sign}` has a meaning of its own in the word grammar."
        return f"`{name.text}` is a keyword." if name.text.lower() in KEYWORDS else super().objection(name)

    def why_fixed(self, name: Name) -> str:
        is_any = name.text == "X" and name.kind.space == CATEGORY.space
        return "In the word grammar, `X` stands for any category." if is_any else ""

    @cached_property
    def _statements(self) -> list[Statement]:
        return statements_of(self.text, scan, State(self.comment))

    @cached_property
    def _category_feature(self) -> str:
        settings = (
            words for keyword, words in self._statements if keyword and keyword.text.lower() == "parameter"
        )
        return next((words[-1].text for words in settings if _sets("category", words)), "cat")

    @cached_property
    def _all(self) -> list[Mention]:
        found: list[Mention] = []
        for keyword, words in self._statements:
            opening = keyword.text.lower() if keyword else ""
            if opening == "parameter":
                values = (word for word in words if word.style is Style.NAME)
                found += [self._category(word) for word in values if _sets("start", words)]
            else:
                found += self._in_statement(words, is_rule=opening == "rule")
        return found

    def _in_statement(self, words: list[Word], *, is_rule: bool) -> Iterator[Mention]:
        in_head, is_mother, choices_of = is_rule, True, ""
        for at, word in enumerate(words):
            before = [each.text for each in words[max(at - 4, 0) : at]]
            in_head = in_head and word.text not in ("<", ":")
            feature = _feature_set_by(before)
            choices_of = feature if word.text == "{" else "" if word.text == "}" else choices_of
            if word.style is Style.DEFINITION:
                yield self.mention(TEMPLATE, word, defines=True)
            elif word.style is Style.NAME and in_head:
                yield self._category(word, defines=is_mother)
                is_mother = False
            elif word.style is Style.TAG and is_rule and before[-1:] == ["<"]:
                yield self._category(word)
            elif word.style in (Style.PLAIN, Style.NAME, Style.TAG) and (feature or choices_of):
                if self._category_feature in (feature, choices_of):
                    yield self.mention(CATEGORY, word, defines=not is_rule)
            elif word.style is Style.NAME or _is_template_in_brackets(words, at):
                yield self.mention(TEMPLATE, word)

    def _category(self, word: Word, *, defines: bool = False) -> Mention:
        """Without its index, as in `Word_1`."""
        return self.mention(
            CATEGORY, word._replace(text=category_of(word.text) or word.text), defines=defines
        )


def _sets(parameter: str, words: list[Word]) -> bool:
    return any(word.text.lower() == parameter for word in words if word.style is Style.SPECIAL)


def _feature_set_by(before: list[str]) -> str:
    """The feature whose value comes next, after `cat> =`, `cat> = !` or `cat:`."""
    before = before[:-1] if before[-1:] == ["!"] else before
    if before[-1:] == [":"] and len(before) > 1:
        return before[-2]
    return before[-3] if len(before) > 2 and before[-2] == ">" and before[-1] in ("=", "=>", "<=") else ""


def _is_template_in_brackets(words: list[Word], at: int) -> bool:
    """A name there is a feature if a colon follows it, and in a path always."""
    if words[at].style is not Style.TAG:
        return False
    rest = (word.text for word in words[at + 1 :] if word.style is not Style.TAG)
    return next(rest, "") != ">" and [word.text for word in words[at + 1 : at + 2]] != [":"]
