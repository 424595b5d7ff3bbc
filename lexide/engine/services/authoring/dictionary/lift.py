"""Reading a dictionary in LIFT, the XML that FLEx and WeSay export."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from lexide.engine.base.diagnostics import quote
from lexide.engine.services.authoring.dictionary.articles import Article, Field, names_by_use, table_of, value_of
from lexide.engine.services.authoring.lexicon.word_list_reader import (
    ColumnRole,
    WordListTable,
    role_of_heading,
    word_list_error,
)
from lexide.engine.services.authoring.sheet_reader import SheetSource

_LEXEME, _CITATION, _GLOSS, _DEFINITION = "Lexeme form", "Citation form", "Gloss", "Definition"
_VARIANT, _ALLOMORPH, _INFLECTED = "Variant", "Allomorph", "Inflected form"
_CATEGORY, _CLASS, _MORPH_TYPE = "Part of speech", "Inflection class", "Morph type"
_FEATURES, _SLOT = "Inflection features", "-slot"
_INFLECTED_VARIANT = re.compile(r"inflect|plural|past", re.IGNORECASE)


def read_lift(text: str, source: SheetSource) -> WordListTable:
    """Raises `GrammarError`, also for XML that is not LIFT."""
    entries = [(line, entry) for line, entry in _entries(text, source) if not entry.get("dateDeleted")]
    articles = [_article(line, entry) for line, entry in entries]
    by_id = {}
    for (_, entry), article in zip(entries, articles, strict=True):
        by_id.update({name: article for each in (entry, *entry.iter("sense")) if (name := each.get("id"))})
    kept = [article for (_, entry), article in zip(entries, articles, strict=True) if not _joined(entry, by_id)]
    names = names_by_use(kept)

    def named(start: str) -> list[str]:
        """A recording is stored as a writing system, whose text is the name of a file."""
        return [name for name in names if name.startswith(f"{start} (") and "audio" not in name]

    if not (headwords := named(_LEXEME) or named(_CITATION)):
        raise word_list_error(source.path, 1, f"{source.path.name} has no entries with a word in them.")
    spelt = [name for name in headwords if "fonipa" not in name] or headwords
    system = spelt[0][spelt[0].rindex("(") :]
    own = [name for name in names if name.endswith(system)]
    forms = [name for name in own if role_of_heading(name.removesuffix(system)) is ColumnRole.FORMS]
    roles = {
        ColumnRole.LEMMA: [f"{_CITATION} {system}", f"{_LEXEME} {system}"],
        ColumnRole.PART_OF_SPEECH: [_CATEGORY],
        ColumnRole.GLOSS: named(_GLOSS)[:1] + named(_DEFINITION)[:1],
        ColumnRole.CLASS: [_CLASS],
        ColumnRole.FORMS: forms,
        ColumnRole.VARIANTS: [f"{_VARIANT} {system}"],
        ColumnRole.ALLOMORPHS: [f"{_ALLOMORPH} {system}"],
        ColumnRole.MORPH_TYPE: [_MORPH_TYPE],
    }
    return table_of(source, "LIFT", kept, roles)


def _entries(text: str, source: SheetSource) -> list[tuple[int, Element]]:
    """Returns each entry with its line, which ElementTree's own parser does not tell."""
    path, body = source.path, text.lstrip()
    skipped = text.count("\n", 0, len(text) - len(body))
    parser, builder, lines = expat.ParserCreate(), TreeBuilder(), {}

    def start_root(tag: str, attributes: dict[str, str]) -> None:
        if tag != "lift":
            line = skipped + parser.CurrentLineNumber
            message = f"{path.name} is not a LIFT dictionary: line {line} opens {quote(f'<{tag}>')}, not `<lift>`."
            raise word_list_error(path, line, f"{message} In FLEx, export the lexicon as LIFT.")
        parser.StartElementHandler = start
        start(tag, attributes)

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = builder.start(tag, attributes)
        if tag == "entry":
            lines[element] = skipped + parser.CurrentLineNumber

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start_root, builder.end
    parser.CharacterDataHandler = builder.data
    try:
        parser.Parse(body, True)
    except expat.ExpatError as fault:
        line = skipped + fault.lineno
        message = f"Line {line} of {path.name} is not well-formed XML: {expat.ErrorString(fault.code)}."
        raise word_list_error(path, line, message) from None
    return [(line, entry) for entry, line in lines.items()]


def _article(line: int, entry: Element) -> Article:
    article = Article(line)
    for tag, name in (("lexical-unit", _LEXEME), ("citation", _CITATION)):
        article.fields += _texts(name, entry.findall(f"{tag}/form"))
    for variant in entry.findall("variant"):
        traits = {name for name, _ in _traits(variant)}
        name = _INFLECTED if "paradigm" in traits else _ALLOMORPH if _MORPH_TYPE in traits else _VARIANT
        article.fields += _texts(name, variant.findall("form"))
    article.fields += [*_traits(entry), *_custom_fields(entry), ("Homograph number", entry.get("order", ""))]
    for sense in entry.findall("sense"):
        article.senses += [one for each in (sense, *sense.iter("subsense")) for one in _in_each_slot(each)]
    return article


def _in_each_slot(sense: Element) -> list[list[Field]]:
    """An affix can fill several slots, as a Bantu class prefix marks both subject and object."""
    fields = list(_sense(sense))
    others = [each for each in fields if not each[0].endswith(_SLOT)]
    return [[*others, (_CLASS, text)] for name, text in fields if name.endswith(_SLOT)] or [fields]


def _sense(sense: Element) -> Iterator[Field]:
    for info in sense.findall("grammatical-info"):
        yield _CATEGORY, info.get("value", "").strip() or value_of(_traits(info), "from-part-of-speech")
        yield from _traits(info)
    yield from _texts(_GLOSS, sense.findall("gloss"))
    yield from _texts(_DEFINITION, sense.findall("definition/form"))
    yield from _traits(sense)
    yield from _custom_fields(sense)


def _texts(name: str, forms: list[Element]) -> Iterator[Field]:
    """One field for each writing system. Spans within a text only style it."""
    for form in forms:
        text = form.find("text")
        joined = "".join((form if text is None else text).itertext())
        yield f"{name} ({form.get('lang', '')})", re.sub(r"[ \t\n]+", " ", joined).strip()


def _traits(element: Element) -> Iterator[Field]:
    """FLEx names the trait of a class after the part of speech, as in `Noun-infl-class`."""
    for trait in element.findall("trait"):
        name, value = trait.get("name", ""), trait.get("value", "").strip()
        if re.fullmatch(r"(?i)(?!from-).*infl(ection)?-?class", name):
            name = _CLASS
        elif name == "inflection-feature":  # the innermost of `{Infl}[NounAgr:[class:1/2]]`
            name, value = _FEATURES, " ".join(re.findall(r"\[([^\[\]]*)\]", value)) or value
        yield _MORPH_TYPE if name in ("morph-type", "MorphType") else name, value


def _custom_fields(element: Element) -> Iterator[Field]:
    for each in element.findall("field"):
        yield from _texts(each.get("type") or each.get("name") or "Field", each.findall("form"))


def _joined(entry: Element, by_id: dict[str, Article]) -> bool:
    """FLEx writes a variant as an entry without a sense. This adds such an entry to the article that it points to."""
    if entry.find("sense/grammatical-info") is not None:
        return False
    for relation in entry.findall("relation"):
        kinds = [text for name, text in _traits(relation) if name == "variant-type"]
        if kinds and (main := by_id.get(relation.get("ref", ""))):
            name = _INFLECTED if any(map(_INFLECTED_VARIANT.search, kinds)) else _VARIANT
            main.fields += _texts(name, entry.findall("lexical-unit/form"))
            return True
    return False
