"""The contract by which a format writes new sublexicons, and the declarations that new entries need."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import ClassVar

from lexide.engine.base.edits import TextEdit, edits_between
from lexide.engine.base.sources import Sources
from lexide.engine.frontend.editing.declaration_editor import DeclarationEditor
from lexide.engine.frontend.editing.inflection_grid import ParadigmFile
from lexide.engine.model.lexicon import Entry, Lexicon
from lexide.engine.model.stages import Stage


class SublexiconWriter(ABC):
    """Edits are placed in the texts as they are now. Each method may raise `GrammarError`."""

    has_links: ClassVar[bool] = True  # whether sublexicons, and empty entries between them, can be written

    def __init__(self, lexicon: Lexicon, stages: Sequence[Stage], sources: Sources, comment: str) -> None:
        self.lexicon, self.stages, self.sources, self.comment = lexicon, tuple(stages), sources, comment

    @abstractmethod
    def tokenize(self, text: str, *, upper: bool) -> tuple[str, ...]:
        """Cuts one side of an entry, typed without escapes. What looks like a new tag is one symbol."""

    @abstractmethod
    def format_tags(self, values: Sequence[str]) -> str:
        """Values such as `Pl` and `Acc`, as this lexicon spells them in an analysis or a gloss."""

    @abstractmethod
    def undeclared(self, entries: Sequence[Entry]) -> list[str]:
        """The symbols and features that `declaration_edits` would add."""

    @abstractmethod
    def declaration_edits(self, entries: Sequence[Entry], reached: Sequence[str] = ()) -> list[TextEdit]:
        """Declares what the entries need, and `continuation_to` each of the `reached` sublexicons."""

    @abstractmethod
    def add_sublexicon(self, name: str, entries: Sequence[Entry], after: str) -> list[TextEdit]:
        """Writes a new sublexicon below the one named `after`."""

    @abstractmethod
    def check_name(self, name: str) -> None:
        """Raises if a new sublexicon cannot have this name."""

    @abstractmethod
    def check_entry(self, entry: Entry) -> None:
        """Raises if the format cannot hold it, whatever is declared. Quick enough for every row of a list."""

    def is_new_class(self, name: str) -> bool:
        """Whether an entry can name this class although none has yet, because the name itself says what it is."""
        return False

    def continuation_to(self, sublexicon: str) -> str:
        """What an entry names in order to go on to just that sublexicon."""
        return sublexicon

    def add_link(self, source: str, target: str) -> list[TextEdit] | None:
        """Lets `target` follow `source` without a new entry, if the format has a way."""
        return None

    def remove_sublexicon(self, name: str) -> list[TextEdit]:
        """Removes what declares a sublexicon. Its entries are for the `EntryWriter` to remove."""
        return []

    def is_for_one_word(self, name: str) -> bool:
        """Whether a class only records the exceptions of a word, and so is no model for another."""
        return False

    def classes_for_new_words(self, used: Sequence[tuple[str, str]]) -> Sequence[tuple[str, str]]:
        """The sublexicons and continuations to offer for a new stem, given those of the present stems."""
        return used

    def features(self) -> Sequence[str]:
        """The features that an entry may have."""
        return ()

    def unknown_to_rules(self, entries: Sequence[Entry]) -> Sequence[str]:
        """The symbols of `undeclared` that the rules would block until they are declared."""
        return ()

    def expand_entry(self, entry: Entry) -> list[Entry]:
        """All the entries that writing this one would make."""
        return [entry]

    def add_first_entry(self, entry: Entry) -> TextEdit | None:
        """Writes an entry that has no anchor, where the `EntryWriter` cannot."""
        return None

    @cached_property
    def _known(self) -> frozenset[str]:
        return frozenset(self.lexicon.alphabet)

    @cached_property
    def paradigm_file(self) -> ParadigmFile | None:
        """The file of inflection classes, or None where a class is a sublexicon of entries."""
        return None


def minimal_edits(before: DeclarationEditor, after: DeclarationEditor) -> list[TextEdit]:
    """The edits between two versions of a file, each too small to overlap those of entries nearby."""
    return [edit.minimal() for edit in edits_between(before.path, before.text, after.text)]


def paragraph_removal(path: Path, lines: Sequence[str], first: int, last: int, comment: str) -> TextEdit:
    """Removes the lines with these numbers, the comments just above them, and one blank line above those."""
    while first > 1 and lines[first - 2].lstrip().startswith(comment):
        first -= 1
    if first > 1 and not lines[first - 2].strip():
        first -= 1
    return TextEdit(path, first, 1, "\n".join([*lines[first - 1 : last], *[""] * (last < len(lines))]), "")
