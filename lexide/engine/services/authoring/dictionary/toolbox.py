"""Reading a Toolbox or Shoebox dictionary, whose fields begin with standard format markers such as `\\lx`."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from lexide.engine.base.diagnostics import quote
from lexide.engine.base.grouping import first_by_key
from lexide.engine.services.authoring.dictionary.articles import Article, Field, names_by_use, table_of, value_of
from lexide.engine.services.authoring.lexicon.part_of_speech_labels import are_parts_of_speech
from lexide.engine.services.authoring.lexicon.word_list_reader import ColumnRole, WordListTable, word_list_error
from lexide.engine.services.authoring.sheet_reader import SheetSource

_FIELD = re.compile(r"[ \t\ufeff]*(\\[^\s\\{}]+)(?:\s(.*))?")
_CHARACTER_STYLE = re.compile(r"\|\w+\{([^{}]*)\}|\b(?:f[a-z]|u[bcil]|sc):(?=\S)|\|[bir](?![a-z]*\{)")
_LINES_SNIFFED = 200
_HEADWORDS = r"lx|lex|lexeme|le|lem|lemma|hw|hwd|headword|w|wd|word|entry|me"
_MARKERS = {
    ColumnRole.PART_OF_SPEECH: r"ps|pos|cat|wc|pn",
    ColumnRole.GLOSS: r"ge|gl|gloss|g|eng?|e|gn|de|def|df|d|dn",
    ColumnRole.CLASS: r"ic|infl|class|cl|pd|nc|decl|conj|slot",
    ColumnRole.STEM: r"stem",
    ColumnRole.ALLOMORPHS: r"a|allo|allom",
    ColumnRole.MORPH_TYPE: r"mt|mtype",
}
"""MDF's markers and the commonest home-made ones, the better first."""
_FORMS = r"pl|plural|sg|pdv|[1-4][sdp]|1[ei]|past|pst|gen|inf|imp|fem|forms?"
_VARIANTS = r"va|var|variant"
_CITATION, _SUBENTRY, _SENSE, _MAIN_ENTRY, _HOMONYM = "\\lc", "\\se", "\\sn", "\\mn", "\\hm"
_OTHER_DOCUMENTS = (
    ("a PC-KIMMO lexicon, which is part of a grammar", ("lf lx alt", "lf alt gl")),
    ("an interlinear text", ("tx mb", "t m g", "t mb", "ref tx", "tx ft", "ref t f")),
    ("a text in chapters and verses", ("id c v",)),
)
"""Each with the sets of markers that give it away."""


class _MarkedLine(NamedTuple):
    number: int
    marker: str
    text: str


def is_standard_format(text: str) -> bool:
    """A few lines of notes may stand above the first field, and long fields are wrapped."""
    lines = [line for line in text.split("\n", _LINES_SNIFFED)[:_LINES_SNIFFED] if line.strip()]
    marked = sum(bool(_FIELD.fullmatch(line)) for line in lines)
    return text.lstrip().startswith("\\_sh") or (marked > 1 and 3 * marked > len(lines))


def read_toolbox(text: str, source: SheetSource) -> WordListTable:
    """Raises `GrammarError`."""
    lines = [line for line in _marked_lines(text) if not line.marker.startswith("\\_")]
    if not any(line.text for line in lines):
        raise word_list_error(source.path, 1, f"{source.path.name} has no entries in it.")
    counts = Counter(line.marker for line in lines)
    _refuse_other_documents(lines, counts, source)
    record = _record_marker(lines, counts)
    if counts[record] == 1 and not _matching(_HEADWORDS, [record]):
        message = f"{source.path.name} has no entries: no marker such as `\\lx` stands before a word."
        raise word_list_error(source.path, lines[0].number, message)
    used = [
        marker for marker, _ in Counter(line.marker for line in lines if line.text).most_common() if marker != record
    ]
    roles = {role: _matching(pattern, used)[:1] for role, pattern in _MARKERS.items()}
    if not roles[ColumnRole.PART_OF_SPEECH]:
        labelled = (one for one in used if are_parts_of_speech(line.text for line in lines if line.marker == one))
        roles[ColumnRole.PART_OF_SPEECH] = list(labelled)[:1]
    category = next(iter(roles[ColumnRole.PART_OF_SPEECH]), "")
    variants = _matching(_VARIANTS, used) or ["\\va"]
    articles = _without_minor_entries(list(_articles(lines, record, category)), record, category, variants[0])
    if record not in names_by_use(articles):
        raise word_list_error(source.path, lines[0].number, f"No {quote(record)} of {source.path.name} has a word.")
    glosses = [each for each in _matching(_MARKERS[ColumnRole.GLOSS], used) if each != category]
    roles |= {
        ColumnRole.GLOSS: glosses[:1] + _matching("de|def", glosses[1:]),
        ColumnRole.FORMS: [each for each in used if re.fullmatch(_FORMS, each[1:])],
        ColumnRole.VARIANTS: variants,
    }
    return table_of(source, "Toolbox", articles, {ColumnRole.LEMMA: [_CITATION, record], **roles})


def _marked_lines(text: str) -> Iterator[_MarkedLine]:
    """A line without a marker continues the field above it."""
    fields: list[tuple[int, str, list[str]]] = []
    for number, line in enumerate(text.split("\n"), 1):
        if found := _FIELD.fullmatch(line):
            fields.append((number, found[1].lower(), [found[2] or ""]))
        elif fields and not line.startswith("```"):
            fields[-1][2].append(line)
    for number, marker, parts in fields:
        joined = " ".join(parts)
        if "|" in joined or ":" in joined:
            joined = _CHARACTER_STYLE.sub(r"\1", joined)
        yield _MarkedLine(number, marker, re.sub(r"[ \t]+", " ", joined).strip().strip("\x1a\u200b\ufeff"))


def _matching(pattern: str, markers: Sequence[str]) -> list[str]:
    return [marker for name in pattern.split("|") for marker in markers if re.fullmatch(name, marker[1:])]


def _refuse_other_documents(lines: Sequence[_MarkedLine], counts: Counter[str], source: SheetSource) -> None:
    """A dictionary may have glossed examples, but then it has headwords too."""
    for what, telling in _OTHER_DOCUMENTS:
        for markers in ([f"\\{name}" for name in each.split()] for each in telling):
            if all(map(counts.get, markers)) and ("\\alt" in markers or not counts["\\lx"]):
                number = next(line.number for line in lines if line.marker == markers[0])
                if "\\alt" in markers and lines[0].marker != "\\lf":  # in MDF, this is a lexical function
                    continue
                message = f"{source.path.name} is {what}, and no dictionary: line {number} has {quote(markers[0])}."
                raise word_list_error(source.path, number, message)


def _record_marker(lines: Sequence[_MarkedLine], counts: Counter[str]) -> str:
    """The marker of the headword, or else the first that comes again, since a file may begin with a title."""
    first = next((line.marker for line in lines if counts[line.marker] > 1), lines[0].marker)
    known = _matching(_HEADWORDS, list(counts))
    return first if first in known and "\\lx" not in known else next(iter(known), first)


def _articles(lines: Iterable[_MarkedLine], record: str, category: str) -> Iterator[Article]:
    """A subentry is an article of its own, with its word under the record's marker."""
    start, fields = 0, list[Field]()
    for number, marker, text in lines:
        if marker == record or (start and marker == _SUBENTRY and text):
            if start:
                yield _article(start, fields, category)
            start, fields = number, [(record, text)]
        elif start:
            fields.append((marker, text))
    yield _article(start, fields, category)


def _article(line: int, fields: Sequence[Field], category: str) -> Article:
    """MDF has the senses under a part of speech, and its other hierarchy has a part of speech under each sense."""
    article = Article(line, [fields[0]], [[]])
    outer = next((marker for marker, _ in fields if marker in (category, _SENSE)), category)
    has_begun = has_category = False
    for marker, text in fields[1:]:
        if (marker == outer and has_begun) or (marker == category and has_category):
            article.senses.append([])
            has_category = False
        has_begun |= marker == outer
        has_category |= marker == category
        is_shared = marker in (_CITATION, _HOMONYM) or not (has_begun or _is_gloss(marker))
        (article.fields if is_shared else article.senses[-1]).append((marker, text))
    return article


def _is_gloss(marker: str) -> bool:
    return bool(re.fullmatch(_MARKERS[ColumnRole.GLOSS], marker[1:]))


def _without_minor_entries(articles: Sequence[Article], record: str, category: str, variant: str) -> list[Article]:
    """A minor entry only points to its main entry. It becomes a variant there, unless it is listed there already."""
    by_word = first_by_key((value_of(each.fields, record), each) for each in articles)
    kept = []
    for article in articles:
        fields = [*article.fields, *(each for sense in article.senses for each in sense)]
        main = (
            by_word.get(value_of(fields, _MAIN_ENTRY).rstrip("0123456789 ")) if value_of(fields, _MAIN_ENTRY) else None
        )
        if main is None or main is article or value_of(fields, category):
            kept.append(article)
        elif not any(text == fields[0][1] for part in (main.fields, *main.senses) for _, text in part):
            main.fields.append((variant, fields[0][1]))
    return kept
