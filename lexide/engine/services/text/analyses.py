"""What the text of an analysis says: its lemma, its tags and how sure it is. No lexicon is needed for this."""

import re
from collections.abc import Collection, Hashable, Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from lexide.engine.model.answers import Result
from lexide.engine.runtime.tokenizer_kernel import SymbolTokenizer
from lexide.engine.services.lookup.cohorts_kernel import letters_and_tags
from lexide.engine.services.paradigms import tag_conventions
from lexide.engine.services.paradigms.tags import BOOKKEEPING_ROLES, Tag, TagRole, classify_tag, is_tag
from lexide.engine.services.text.model import Doubt

_DOUBTFUL = re.compile("guess|unk|err|typo|use/sub|cmp|comp|/sh|boundary|#")
_GUESS = re.compile(r"(?i)guess|^unk(nown)?$")
_WORD_CLASS = re.compile(r"N[AI]D?|V[AIT][AI]O?")  # Algonquian classes, which include animacy
_CACHED = 1 << 16
_ANY_LEMMA = "\N{LATIN SMALL LETTER CHI}"
_LEMMA = re.compile(r"(?<![^#])[^\W_]+(?=[+<\[])")
_WORD_CHARACTER = re.compile(r"\w")
_MARKS = ("+", "#", "]", ">", "<", "^")


class Analysis(NamedTuple):
    """`pieces` are its lemmas and tags in order. `glossed` are the places of the tags that belong in a gloss."""

    pieces: tuple[str | Tag, ...]
    glossed: tuple[int, ...]
    lemma: str
    part_of_speech: str
    doubt: Doubt | None

    @property
    def tags(self) -> list[Tag]:
        return [piece for piece in self.pieces if not isinstance(piece, str)]


class AnalysisReader:
    def __init__(
        self, symbols: Iterable[str], letters: frozenset[str] = frozenset(), inflections: Collection[str] = ()
    ) -> None:
        """`letters` are symbols that only look like tags, and `inflections` tags that only look like subclasses."""
        tags = list(filter(is_tag, symbols))
        self._cut = SymbolTokenizer(tags).cut
        self._letters, self._inflections = letters, inflections
        self.read = lru_cache(_CACHED)(self._with_lemmas)
        self._read_tags = lru_cache(_CACHED)(self._read)
        self._rank_of_tags = lru_cache(_CACHED)(self._rank_by_kinds)
        self._rank_of_kinds = lru_cache(_CACHED)(self._find_rank)
        first_of_kind: dict[Hashable, str] = {}
        usual = (tag for tag in tags if tag not in letters and tag not in inflections)
        self._stand_ins = {tag: first_of_kind.setdefault(_kind_of(tag), tag) for tag in usual}
        self._has_plain_lemmas = not letters and not any(_WORD_CHARACTER.match(tag) for tag in tags)

    def pieces(self, symbols: Sequence[str]) -> list[str | Tag]:
        """Returns the runs of letters and the tags, which need not be declared. Marks between tags are left out."""
        spelt = [each for symbol in symbols for each in (symbol.strip("[]") if symbol in self._letters else [symbol])]
        found = [_tag(text) if is_a_tag else text for text, is_a_tag in letters_and_tags(spelt)]
        return [piece for at, piece in enumerate(found) if not (at and isinstance(piece, str) and piece in _MARKS)]

    def _without_lemmas(self, form: str) -> str:
        """The letters of a lemma do not bear on how the tags are read, so words with the same tags share that work."""
        is_plain = self._has_plain_lemmas and "GUESS" not in form and _ANY_LEMMA not in form
        return _LEMMA.sub(_ANY_LEMMA, form) if is_plain else form

    def _with_lemmas(self, form: str) -> Analysis:
        analysis = self._read_tags(shared := self._without_lemmas(form))
        if shared == form:
            return analysis
        own, lemma, at = list(analysis.pieces), analysis.lemma, 0
        for letters in _LEMMA.findall(form):
            while not (isinstance(piece := own[at], str) and _ANY_LEMMA in piece):
                if (at := at + 1) == len(own):  # the letters have been read as a part of a tag
                    return self._read(form)
            own[at], lemma = piece.replace(_ANY_LEMMA, letters, 1), lemma.replace(_ANY_LEMMA, letters, 1)
        return Analysis(tuple(own), analysis.glossed, lemma, analysis.part_of_speech, analysis.doubt)

    def _read(self, form: str) -> Analysis:
        pieces = self.pieces(self._cut(form))
        glossed: list[int] = []
        classes: list[str] = []
        lemmas: list[str] = []
        wants_class = is_after_class = is_joined = False
        for at, piece in enumerate(pieces):
            if isinstance(piece, str):
                follows_compound = at and getattr(pieces[at - 1], "role", None) is TagRole.COMPOUND
                is_joined = is_joined or (piece[0] == "+" and bool(classes) and not follows_compound)
                if piece[0] == tag_conventions.MORPHEME_BOUNDARY and classes:  # an affix, which is spelt out
                    continue
                if not is_joined:
                    lemmas.append(piece.removeprefix("+").replace("#", "") or piece)
                wants_class, is_after_class = not piece.startswith("# "), False
            elif piece.role in BOOKKEEPING_ROLES or _GUESS.search(piece.name):
                continue
            elif wants_class and (piece.role is TagRole.PART_OF_SPEECH or _WORD_CLASS.fullmatch(piece.name)):
                classes += [] if is_joined else [piece.name]
                wants_class, is_after_class = False, True
            elif (
                not is_after_class or piece.text in self._inflections or not _is_subclass(piece, "".join(classes[-1:]))
            ):
                glossed.append(at)
                classes += piece.name.split("→")[1:] if classes and piece.role is TagRole.DERIVATION else []
                wants_class, is_after_class = wants_class or piece.role is TagRole.DERIVATION, False
        return Analysis(tuple(pieces), tuple(glossed), "".join(lemmas), "".join(classes[-1:]), _doubt(pieces))

    def rank(self, result: Result) -> tuple[bool, float, bool, int, int]:
        """The sort key that puts the likeliest reading first."""
        if result.gloss is not None:
            return False, result.weight, False, result.gloss.count("+"), len(result.gloss)
        is_wrong, is_doubtful, parts, labels = self._rank_of_tags(self._without_lemmas(result.form))
        return is_wrong, result.weight and round(result.weight, 4), is_doubtful, parts, labels

    def _rank_by_kinds(self, form: str) -> tuple[bool, bool, int, int]:
        symbols = self._cut(form)
        return self._rank_of_kinds("".join(map(self._stand_ins.get, symbols, symbols)))

    def _find_rank(self, form: str) -> tuple[bool, bool, int, int]:
        analysis = self._read(form)
        tags = analysis.tags
        derivations = sum([tag.role in (TagRole.DERIVATION, TagRole.CLITIC) for tag in tags])
        lemmas = len(analysis.pieces) - len(tags)
        is_wrong = analysis.doubt in (Doubt.ERROR, Doubt.GUESS)
        return is_wrong, bool(analysis.doubt), derivations + lemmas, len(analysis.glossed)


@lru_cache(maxsize=1 << 12)
def _tag(text: str) -> Tag:
    """`+NIAQ=ŊIT` names two morphemes, where `[NUM=SG]` is a feature and its value."""
    tag = classify_tag(text)
    return tag._replace(name=text[1:]) if text[0] == "+" and "=" in text and not tag.meaning else tag


def _kind_of(text: str) -> Hashable:
    """Tags of one kind do the same to the rank of an analysis."""
    tag = _tag(text)
    if tag.name.lower() == "n" or "→" in tag.name or _GUESS.search(tag.name) or _WORD_CLASS.match(tag.name):
        return text
    return tag.role, _is_subclass(tag, "n"), _is_subclass(tag, ""), text[0], text[-1].isalnum() or text[-1]


def may_be_doubtful(form: str) -> bool:
    """A quick test, which is false for most analyses."""
    return bool(_DOUBTFUL.search(form.lower()))


def _is_subclass(tag: Tag, word_class: str) -> bool:
    is_case = tag.base_name in tag_conventions.CASES_ON_NOUNS and word_class.lower() == "n"
    return not is_case and (tag.base_name in tag_conventions.SUBCLASS_TAGS or tag.name in ("A", "sint"))


def _doubt(pieces: Sequence[str | Tag]) -> Doubt | None:
    tags = [piece for piece in pieces if not isinstance(piece, str)]
    if any(_GUESS.search(tag.name) for tag in tags) or any(
        isinstance(each, str) and "GUESS" in each for each in pieces
    ):
        return Doubt.GUESS
    if any(tag.role is TagRole.ERROR for tag in tags):
        return Doubt.ERROR
    lemmas = [at for at, piece in enumerate(pieces) if isinstance(piece, str) and not piece.startswith("# ")]
    between = pieces[lemmas[0] : lemmas[-1]] if lemmas else ()
    has_mark = any(not isinstance(piece, str) and piece.role is TagRole.COMPOUND for piece in between)
    return Doubt.COMPOUND if has_mark or any(str(pieces[at])[0] == "#" for at in lemmas[1:]) else None
