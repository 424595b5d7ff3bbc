"""What the paradigm service is asked, and what it answers."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from lexide.engine.base.diagnostics import Span
from lexide.engine.model.cases import Mode
from lexide.engine.model.lexicon import Origin
from lexide.engine.paradigms.clock import PROMPT_SECONDS
from lexide.engine.project import Layout

LEMMA = "lemma"
"""The dimension whose values are the lemmas that stand side by side."""
UNMARKED = "∅"
"""The heading for forms with no tag of a dimension."""


@dataclass(frozen=True, slots=True)
class Lemma:
    """`word_class` is tag names with spaces between, and the class that has most of them is taken.

    In a glossed lexicon, `gloss` tells homonyms apart. Elsewhere it is only shown.
    """

    name: str
    word_class: str = ""
    gloss: str = ""

    @property
    def details(self) -> str:
        """What tells it from its homonyms."""
        gloss = f"‘{self.gloss}’" if self.gloss not in ("", self.name) else ""
        return f"{self.word_class} {gloss}".strip()

    @property
    def title(self) -> str:
        return f"{self.name} {self.details}".strip()


@dataclass(frozen=True, slots=True)
class Request:
    """`included` has the tags, or the kinds of tag, to bring in. `layouts` go by part of speech."""

    lemmas: tuple[Lemma, ...]
    included: frozenset[str] = frozenset()
    layouts: Mapping[str, Layout] = field(default_factory=dict)
    layout: Layout | None = None  # in place of any of those
    seconds: float = PROMPT_SECONDS  # for each lemma


@dataclass(frozen=True, slots=True)
class Form:
    """A word, the input that gives it, and the error and usage tags that set it apart in its cell."""

    word: str
    text: str
    marks: str = ""


@dataclass(frozen=True, slots=True, eq=False)
class Cell:
    """Without forms it is a gap, and `text` is the input that ought to fill it.

    A gap is `blocked` if the lexicon has that input, and the rules give it no form.
    """

    text: str
    forms: tuple[Form, ...] = ()
    blocked: bool = False
    cut_short: bool = False
    origin: Origin | None = None

    @property
    def words(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(form.word for form in self.forms))


@dataclass(frozen=True, slots=True)
class Heading:
    text: str
    meaning: str = ""


@dataclass(frozen=True, slots=True)
class Table:
    """Each row and column has a heading for each dimension on its side, outermost first.

    A form to which a dimension does not apply is the same `Cell` in several columns.
    """

    title: str
    layout: Layout
    rows: tuple[tuple[Heading, ...], ...]
    columns: tuple[tuple[Heading, ...], ...]
    cells: tuple[tuple[Cell, ...], ...]


@dataclass(frozen=True, slots=True)
class Subject:
    """A lemma as it was found. `readings` are it and its homonyms; `constants` are tags on all its forms."""

    lemma: Lemma
    readings: tuple[Lemma, ...]
    constants: tuple[str, ...] = ()
    span: Span | None = None

    @property
    def details(self) -> str:
        return replace(self.lemma, word_class=" ".join([self.lemma.word_class, *self.constants])).details

    @property
    def title(self) -> str:
        return f"{self.lemma.name} {self.details}".strip()


@dataclass(frozen=True, slots=True)
class Extra:
    """The tags of one kind that can be brought in, and those among them that are `shown`."""

    kind: str
    tags: tuple[str, ...]
    shown: frozenset[str]


@dataclass(frozen=True, slots=True)
class Paradigm:
    """`part_of_speech` is the key of its layout. `missing` has a sentence for each lemma not found."""

    mode: Mode
    subjects: tuple[Subject, ...] = ()
    tables: tuple[Table, ...] = ()
    part_of_speech: str = ""
    extras: tuple[Extra, ...] = ()
    notices: tuple[str, ...] = ()
    missing: tuple[str, ...] = ()
    subject: Subject | None = None  # that of the last lemma asked for, if it was found

    @property
    def title(self) -> str:
        return ", ".join(subject.title for subject in self.subjects)

    @property
    def left_out(self) -> tuple[str, ...]:
        return tuple(extra.kind for extra in self.extras if len(extra.shown) < len(extra.tags))

    def cells(self) -> Iterator[Cell]:
        for table in self.tables:
            yield from dict.fromkeys(cell for row in table.cells for cell in row)

    def inputs(self) -> tuple[str, ...]:
        """Those of gaps too, since an edit may fill them."""
        texts = (text for cell in self.cells() for text in (cell.text, *(form.text for form in cell.forms)))
        return tuple(dict.fromkeys(texts))
