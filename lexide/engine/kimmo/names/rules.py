"""The subsets of a rules file."""

from collections.abc import Iterator
from functools import cached_property
from pathlib import Path

from lexide.engine.kimmo.names.common import SUBSET, KimmoNames
from lexide.engine.kimmo.rules_syntax import KEYWORDS, State, scan
from lexide.engine.kimmo.scanning import Word, statements_of
from lexide.engine.model.names import Description, Known, Mention, Name, Wanted, members
from lexide.engine.model.syntax import Style


class RulesNames(KimmoNames):
    keywords = KEYWORDS

    def __init__(self, path: Path, text: str, comment: str) -> None:
        super().__init__(path, text, comment)
        self._statements = statements_of(text, scan, State())
        self.comment = next((words[0].text[0] for words in self._under("COMMENT")), comment)

    def definitions(self) -> Iterator[Mention]:
        return (self.mention(SUBSET, words[0], defines=True) for words in self._under("SUBSET"))

    def uses(self, known: Known) -> Iterator[Mention]:
        subsets = known.texts(SUBSET)
        headers = (
            word for words in self._under("RULE") for word in words if word.style in (Style.NAME, Style.PLAIN)
        )
        return (self.mention(SUBSET, word) for word in headers if word.text in subsets)

    def wanted_at(self, line: int, column: int, known: Known) -> Wanted | None:
        start = self.word_start(line, column)
        in_title = self.lines[line - 1][: column - 1].count('"') % 2
        return None if start is None or in_title else Wanted(start, (SUBSET,), KEYWORDS)

    def describe(self, definition: Mention, known: Known) -> Description:
        words = next(words for words in self._under("SUBSET") if words[0].text == definition.name.text)
        return members("symbol", [word.text for word in words[1:]])

    def objection(self, name: Name) -> str:
        if name.kind != SUBSET:
            return ""
        return f"`{name.text}` is a symbol." if name.text in self._symbols else super().objection(name)

    @cached_property
    def _symbols(self) -> set[str]:
        declaring = ("ALPHABET", "NULL", "ANY", "BOUNDARY")
        return {word.text for keyword in declaring for words in self._under(keyword) for word in words}

    def _under(self, wanted: str) -> Iterator[list[Word]]:
        return (words for keyword, words in self._statements if keyword and keyword.text == wanted and words)
