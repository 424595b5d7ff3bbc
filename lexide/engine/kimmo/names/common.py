"""The kinds of name, and what the names of all PC-KIMMO files have in common."""

from typing import ClassVar

from lexide.engine.kimmo.scanning import Word
from lexide.engine.model.names import FileNames, Kind, Mention, Name, word_before

SUBSET = Kind("subset")
ALTERNATION = Kind("alternation")
# An entry's sublexicon is its category, and the template of that name applies to it.
SUBLEXICON = Kind("sublexicon", space="kimmo")
TEMPLATE = Kind("template", space="kimmo")
CATEGORY = Kind("category", space="kimmo")


class KimmoNames(FileNames):
    keywords: ClassVar[tuple[str, ...]] = ()

    def objection(self, name: Name) -> str:
        if self.comment in name.text:
            return f"`{self.comment}` would begin a comment."
        return f"`{name.text}` is a keyword." if name.text in self.keywords else super().objection(name)

    def mention(self, kind: Kind, word: Word, *, defines: bool = False) -> Mention:
        return Mention(Name(kind, word.text), word.span(self.path), defines)

    def word_start(self, line: int, column: int, letter: str = r"[^ \t]") -> int | None:
        """The column where the word being typed begins, or None in a comment."""
        text = self.lines[line - 1]
        return None if self.comment in text[: column - 1] else word_before(text, column, letter)
