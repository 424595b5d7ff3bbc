"""Cutting sentences into words, with the grammar's help. Coverage, glossing and annotation all cut here.

A chunk is what stands between two spaces, or several such that make a multiword entry. Each distinct chunk is cut once.
"""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache
from itertools import accumulate
from typing import NamedTuple

from lexide.engine.model.answers import Answer
from lexide.engine.model.cases import Mode
from lexide.engine.project.build_cache import Lookups
from lexide.engine.runtime.alphabet import LOWER, UPPER
from lexide.engine.runtime.lookup.glossed import GlossedLookup
from lexide.engine.runtime.lookup.plain import PlainLookup
from lexide.engine.services.text.model import TokenKind

_APOSTROPHES = "'’ʼ"
_BREAKS = frozenset('.,;!?/\\|()[]{}<>"…«»‹›“”„‚—–،؛؟।॥።、。，')  # never inside an unknown word, whatever the alphabet
_JOINING_SIGNS = frozenset("-‐‑:·")  # may be letters of a grammar that also lists them as punctuation
_INVISIBLE = "\u00ad\u061c\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069"
_PLAIN = str.maketrans("‐‑", "--", _INVISIBLE + "\N{ARABIC TATWEEL}")
_VARYING_SIGN = re.compile(f"[{_APOSTROPHES}{''.join(map(chr, _PLAIN))}]")
_SINGLE_QUOTES = re.compile(r"(?<![^\s(\"“«])(['‘])(?=(\w[^\s]*))(.*?\S)(['’])(?=[\s.,;:!?)\"”»]|$)")
_NUMBER = re.compile(r"\d+(?:[.,:]\d+)*")
_ATOM = re.compile(r"l+|.")
_QUOTE_MARK = "\x01"  # put before a single quote that is known to be no letter
_CLAUSE_END = re.compile(r"(?:[,;!]|(?<=\w{5})\.)$")  # no multiword goes on after it, as one may after `St.`
_MAX_PHRASE_WORDS = 8
_MAX_ATOMS = 16  # runs of letters and signs that are tried as one word
_MAX_WORD_LENGTH = 200
_NO_ANSWER = Answer()


class Token(NamedTuple):
    text: str
    kind: TokenKind


class TextTokenizer:
    def __init__(self, lookups: Lookups) -> None:
        self._lookups = lookups
        self._surface = PlainLookup(lookups.recogniser) if isinstance(lookups, GlossedLookup) else lookups
        symbols = self._surface.searchable.search(LOWER).tokenizer.symbols
        self._alphabet = {each for symbol in symbols if symbol[:1].isalpha() or len(symbol) == 1 for each in symbol}
        self._has_dotless_i = "ı" in self._alphabet
        self._has_combining = any(map(_combines, set("".join(symbols))))
        self._has_phrases = " " in self._alphabet
        self._seen_chunks: set[str] = set()
        self._phrase_starts: set[str] = set()
        self.answer = cache(self._look_up)
        self.known_spelling = cache(self._first_known_spelling)
        self.tokens_of = cache(self._cut)
        self._begins_word = cache(self._search_beginning)

    def analysis_symbols(self) -> tuple[str, ...]:
        is_glossed = isinstance(self._lookups, GlossedLookup)
        return () if is_glossed else self._surface.searchable.search(UPPER).tokenizer.symbols

    def tokens(self, sentence: str) -> Iterator[tuple[int, Token]]:
        """Yields each token with its offset. The sentence has single spaces, as `split_sentences` leaves it."""
        at = 0
        for chunk in self.chunks(sentence):
            for token in self.tokens_of(chunk):
                yield at, token
                at += len(token.text)
            at += 1

    def chunks(self, sentence: str) -> list[str]:
        if "'" in sentence or "‘" in sentence:
            sentence = _SINGLE_QUOTES.sub(self._mark_quotes, sentence)
        chunks = sentence.split(" ")
        if not self._has_phrases or len(chunks) == 1:
            return chunks
        if not self._seen_chunks.issuperset(chunks):
            new = set(chunks) - self._seen_chunks
            self._phrase_starts.update(chunk for chunk in new if self._may_go_on(chunk))
            self._seen_chunks |= new
        return chunks if self._phrase_starts.isdisjoint(chunks) else list(self._with_phrases(chunks))

    def spellings(self, word: str) -> list[str]:
        """The spellings of a word that the grammar knows. A capital may or may not only mark a sentence's start."""
        return [spelling for spelling in self._variants(word) if self.answer(spelling)]

    def _first_known_spelling(self, word: str) -> str | None:
        return word if self.answer(word) else next(filter(self.answer, self._variants(word)), None)

    def _look_up(self, word: str) -> Answer:
        return self._lookups.answer(Mode.ANALYZE, word) if len(word) <= _MAX_WORD_LENGTH else _NO_ANSWER

    def _variants(self, word: str) -> list[str]:
        if self._has_one_spelling(word):
            if word.islower():
                return [word]
            if word.istitle() and word[0] not in "Iİ" and word[1:].islower():
                return [word, word.lower()]
        composed = unicodedata.normalize("NFC", word)
        found = self._case_variants(composed.translate(_PLAIN))
        if any(apostrophe in word for apostrophe in _APOSTROPHES):
            own = [apostrophe for apostrophe in _APOSTROPHES if apostrophe in self._alphabet]
            found += [re.sub(f"[{_APOSTROPHES}]", apostrophe, each) for apostrophe in own for each in found]
        decomposed = [unicodedata.normalize("NFD", each) for each in found if self._has_combining]
        return list(filter(None, dict.fromkeys([word, composed, *found, *decomposed])))

    def _has_one_spelling(self, word: str) -> bool:
        """Whether it has no variants but those of case."""
        if _VARYING_SIGN.search(word):
            return False
        return unicodedata.is_normalized("NFC", word) and (
            not self._has_combining or unicodedata.is_normalized("NFD", word)
        )

    def _case_variants(self, word: str) -> list[str]:
        """In an alphabet with dotless i, `I` is read as its capital, and as that of `i` only if that gives nothing."""
        if word == (lower := word.replace("İ", "i").lower()):
            return [word]
        if self._has_dotless_i and "I" in word:
            dotless = _recased(word, word.replace("İ", "i").replace("I", "ı").lower())
            return [word, *dotless, *(() if any(map(self.answer, dotless)) else _recased(word, lower))]
        return [word, *_recased(word, lower)]

    def _search_beginning(self, text: str) -> bool:
        return len(text) <= _MAX_WORD_LENGTH and any(map(self._surface.begins_word, self._variants(text)))

    def _may_go_on(self, chunk: str, following: str = "") -> bool:
        """Whether a multiword entry begins with the chunk, or its part after some punctuation, and then `following`."""
        if chunk.isalpha():
            return self._begins_word(f"{chunk} {following}")
        if _CLAUSE_END.search(chunk):
            return False
        atoms = _atoms(chunk)[-_MAX_ATOMS:]
        tails = ("".join(atoms[at:]) for at in range(len(atoms)))
        return any(self._begins_word(f"{tail} {following}") for tail in tails if _has_letter(tail))

    def _with_phrases(self, chunks: list[str]) -> Iterator[str]:
        at = 0
        while at < len(chunks):
            phrases = [chunks[at]]
            if chunks[at] in self._phrase_starts:
                for following in chunks[at + 1 : at + _MAX_PHRASE_WORDS]:
                    if (word := following.rstrip(",.;!?")).isalpha() and not self._may_go_on(phrases[-1], word):
                        break
                    phrases.append(f"{phrases[-1]} {following}")
                    if not self._may_go_on(phrases[-1]):
                        break
            while len(phrases) > 1 and any(token.text == " " for token in self.tokens_of(phrases[-1])):
                phrases.pop()
            yield phrases[-1]
            at += len(phrases)

    def _mark_quotes(self, match: re.Match[str]) -> str:
        """Two apostrophes are quotation marks, unless the first is a letter of a known word."""
        first = self.tokens_of(match[1] + match[2])[0]
        if first.kind is TokenKind.WORD and self.known_spelling(first.text):
            return match[0]
        return f"{_QUOTE_MARK}{match[1]}{match[3]}{_QUOTE_MARK}{match[4]}"

    def _cut(self, chunk: str) -> tuple[Token, ...]:
        if chunk.isalpha():
            return (Token(chunk, TokenKind.WORD),)
        if chunk[:-1].isalpha() and (chunk[-1] in ",;" or (chunk[-1] == "." and not self.known_spelling(chunk))):
            return Token(chunk[:-1], TokenKind.WORD), Token(chunk[-1], TokenKind.PUNCTUATION)
        atoms, tokens, at = _atoms(chunk), [], 0
        while at < len(atoms):
            pieces = self._pieces_from(atoms, at)
            for end in pieces:
                text, at = "".join(atoms[at:end]).replace(_QUOTE_MARK, ""), end
                is_number = text[:1].isdigit()
                kind = TokenKind.WORD if _has_letter(text) else TokenKind.NUMBER if is_number else TokenKind.PUNCTUATION
                tokens.append(Token(text, kind))
        return tuple(tokens)

    def _pieces_from(self, atoms: list[str], start: int) -> list[int]:
        """Returns the ends of the next tokens. A word is cut at its signs only if all its parts are known."""
        first, last = self._word_bounds(atoms, start)
        for end in range(min(len(atoms), start + _MAX_ATOMS), max(start, last - 1), -1):
            if self._is_known(atoms, start, end) and self._word_bounds(atoms, end - 1)[1] <= end:
                return [end]
        if first > start:
            return [start + 1]
        if not _has_letter(text := "".join(atoms[start:last])):
            number = _NUMBER.match("".join(atoms[start : start + _MAX_ATOMS]))
            lengths = list(accumulate(map(len, atoms[start : start + _MAX_ATOMS])))
            is_whole = number and text and number.end() in lengths
            return [start + 1 + lengths.index(number.end())] if number and is_whole else [start + 1]
        return self._known_parts(atoms, start, last) or [last]

    def _word_bounds(self, atoms: list[str], start: int) -> tuple[int, int]:
        """The atoms of the word that is at `start`, or just after it, if the grammar does not know that word."""
        first = start
        if not _is_letter(atoms[start][0]):
            following = atoms[start + 1] if start + 1 < len(atoms) else " "
            if not _is_letter(following[0]):
                return start + 1, start + 1
            is_initial = self._is_edge_letter(atoms[start]) and self._begins_word(atoms[start] + following[0])
            first, start = start + (not is_initial), start + 1
        end = start + 1
        while end + 1 < len(atoms) and self._is_inner_letter(atoms[end]) and _is_letter(atoms[end + 1][0]):
            end += 2
        has_final = end < len(atoms) and self._is_edge_letter(atoms[end])
        if has_final and atoms[end] not in _APOSTROPHES and self._is_known(atoms, first, end):
            has_final = False
        return first, end + has_final

    def _known_parts(self, atoms: list[str], start: int, end: int) -> list[int]:
        """Cuts `l'homme` into known words, the longest first. Returns their ends, or nothing if that fails."""
        ends_from: dict[int, list[int]] = {end: []}
        for at in reversed(range(start, end)) if end - start <= _MAX_ATOMS else ():
            if stop := next((stop for stop in ends_from if self._is_known(atoms, at, stop)), None):
                ends_from[at] = [stop, *ends_from[stop]]
        return ends_from.get(start, [])

    def _is_known(self, atoms: list[str], start: int, end: int) -> bool:
        text = "".join(atoms[start:end])
        return _has_letter(text) and _QUOTE_MARK not in text and bool(self.known_spelling(text))

    def _is_inner_letter(self, sign: str) -> bool:
        is_joining = sign in _JOINING_SIGNS and sign.translate(_PLAIN) in self._alphabet
        return sign in _APOSTROPHES or is_joining or self._is_edge_letter(sign)

    def _is_edge_letter(self, sign: str) -> bool:
        if sign in _APOSTROPHES:
            return not self._alphabet.isdisjoint(_APOSTROPHES)
        return sign in self._alphabet and sign not in _BREAKS and sign not in "- " and not self.answer(sign)


def _recased(word: str, lower: str) -> list[str]:
    """`Rose` may be `rose`, and `OSLO` or `NEW YORK` a name."""
    first = next((at for at, each in enumerate(word) if each.isalpha()), 0) + 1
    if not word.isupper():
        return [lower[:first] + word[first:], lower]
    titled = "".join(word[at] if at < first or word[at - 1] in " -" else each for at, each in enumerate(lower))
    return [lower, word[:first] + lower[first:], titled]


def _atoms(chunk: str) -> list[str]:
    """Runs of letters and digits, and each other character by itself."""
    kinds = "".join(["l" if _is_letter(each) else "o" for each in chunk])
    atoms = [chunk[match.start() : match.end()] for match in _ATOM.finditer(kinds)]
    while _QUOTE_MARK in atoms:
        at = atoms.index(_QUOTE_MARK)
        atoms[at : at + 2] = ["".join(atoms[at : at + 2])]
    return atoms


@cache
def _is_letter(character: str) -> bool:
    """Digits, marks, joiners and invisible characters count too."""
    return unicodedata.category(character)[0] in "LMN" or character in _INVISIBLE + "\u200c\u200d"


def _combines(character: str) -> bool:
    """Whether it is a mark or a part of a Hangul syllable, as a decomposed letter has."""
    return unicodedata.category(character)[0] == "M" or "\u1100" <= character <= "\u11ff"


def _has_letter(text: str) -> bool:
    return any(map(str.isalpha, text))
