"""The values that the forms send to a worker, and those that come back."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from lexide.engine.base.diagnostics import Span
from lexide.engine.base.edits import EditSet
from lexide.engine.base.text import COMMAS, ProjectEncoding
from lexide.engine.frontend.editing.declaration_editor import DeclarationKind

COVER_SYMBOLS = frozenset("CV")  # linguists write these for any consonant and any vowel
RESERVED_CHARACTERS = frozenset("#?%()|*0∅" + COMMAS) | COVER_SYMBOLS
"""The letters that need a `%` in the fields of the rule form."""
NOT_PREFIX = "non-"
"""Before the name of a class in a field, it means any one letter that is not in the class."""


class ProjectBuffers(NamedTuple):
    """A project, with the editor's text for the files that are not saved."""

    project: Path
    buffers: Mapping[Path, str]
    encoding: ProjectEncoding = None
    target: str = ""  # the one that the user has chosen


class ListedRule(NamedTuple):
    """A rule of a file. `steps` are its numbers in the cascade, and `text` is the beginning of its source."""

    name: str
    span: Span
    steps: range
    text: str


@dataclass(frozen=True, slots=True)
class RuleDestination:
    """A file that a rule can go in. `steps` names the steps of a cascade, and `position` is the likeliest for it."""

    path: Path
    letters: tuple[str, ...]
    classes: Mapping[str, tuple[str, ...]]
    boundary: str
    steps: tuple[str, ...] | None
    position: int | None
    can_match_output: bool
    notation: str
    archiphoneme: str  # see `RuleWriter`
    rules: tuple[ListedRule, ...]
    resolving_steps: Mapping[str, int]  # for each archiphoneme, the first step that rewrites it


class OriginalRule(NamedTuple):
    """The text of the rule that a form was opened on, where it began, and its numbers among the steps."""

    offset: int
    text: str
    steps: range = range(0)


class VowelHarmony(NamedTuple):
    """Each field lists letters. An alternation is the vowels that an affix can have, and the symbol for them all."""

    back: str = ""
    front: str = ""
    neutral: str = ""
    rounded: str = ""
    alternations: tuple[tuple[str, str], ...] = (("", ""),)
    is_leftwards: bool = False


class Assimilation(NamedTuple):
    """A case is some neighbours, and what the letters become beside them. Without a result, they copy the neighbour."""

    letters: str = ""
    cases: tuple[tuple[str, str], ...] = (("", ""),)
    otherwise: str = ""
    follows_previous: bool = False
    needs_boundary: bool = False


class EpenthesisSite(StrEnum):
    BOUNDARY = "where two morphemes meet"
    ANYWHERE = "anywhere"
    START = "at the start of the word"
    END = "at the end of the word"


class Epenthesis(NamedTuple):
    inserted: str = ""
    left: str = ""
    right: str = ""
    site: EpenthesisSite = EpenthesisSite.BOUNDARY


RulePreset = VowelHarmony | Assimilation | Epenthesis


@dataclass(frozen=True, slots=True)
class RuleForm:
    """The fields as typed. `raw_text` is a whole rule in the file's notation, and then the others are unused.

    A `preset` takes the place of `old`, `new`, `contexts` and `matches_output`. Without a `position`, a new rule goes
    last and an old one stays.
    """

    path: Path
    old: str = ""
    new: str = ""
    contexts: tuple[tuple[str, str], ...] = (("", ""),)
    optional: bool = False
    matches_output: bool = False
    position: int | None = None
    name: str = ""
    raw_text: str = ""
    sample_word: str = ""  # a lexical form of the user's, to show first
    original: OriginalRule | None = None  # the rule to replace; without one, a rule is added
    exceptions: tuple[tuple[str, str], ...] = ()
    words: tuple[str, ...] = ()  # lemmas or stems that the rule is kept from
    is_only_in_words: bool = False  # it is limited to them instead
    preset: RulePreset | None = None


class RuleEffect(NamedTuple):
    """The forms of one word before and after a rule is written. `lexical` is the word as the rules are given it."""

    analysis: str
    lexical: str
    before: tuple[str, ...]
    after: tuple[str, ...]

    @property
    def changed(self) -> bool:
        return self.before != self.after


@dataclass(frozen=True, slots=True)
class RuleDraft:
    """Without `edits`, the `problems` say why the rule cannot be written. With them, they are warnings."""

    paraphrase: str = ""
    name: str = ""
    edits: EditSet | None = None
    source: str = ""  # the lines that the edits add or change
    effects: tuple[RuleEffect, ...] = ()  # those that change, or without `edits` a few words as they are
    span: Span | None = None  # where the rule will stand
    problems: tuple[str, ...] = ()
    is_complete: bool = False  # it is proved that no other word changes


class ExplainedEdit(NamedTuple):
    """A deletion or a move. `remark` goes above its preview, and says what it does to the words."""

    edits: EditSet
    remark: str


@dataclass(frozen=True, slots=True)
class DeclaredName:
    """`uses` counts a class's mentions, and for a symbol the entries that have it.

    A symbol that the lexicon uses and nothing declares has no `span`. A pair has a `surface`.
    """

    kind: DeclarationKind
    name: str
    uses: int
    span: Span | None = None
    members: tuple[str, ...] = ()
    surface: str | None = None


@dataclass(frozen=True, slots=True)
class ProjectDeclarations:
    """`files_by_kind` lists the files in which each kind of name can be declared."""

    declared: tuple[DeclaredName, ...]
    files_by_kind: Mapping[DeclarationKind, tuple[Path, ...]]
