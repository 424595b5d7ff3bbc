"""Reads what a linguist writes in one cell: forms, a dash, or the name of what a column holds."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from difflib import SequenceMatcher
from functools import lru_cache

from lexide.engine.base.text import COMMAS
from lexide.engine.services.learning.tables.model import Content

_NO_SUCH_FORM = re.compile(r"(?i)[-‐‑‒–—―−×∅]+|#?n/a|n\.a\.|\(none\)|(?-i:X+)|\*")
_NOT_KNOWN = re.compile(r"[?؟…]+|\.\.\.|TBD|TODO|(?i:not (elicited|attested|known|recorded)|no data|unattested|n\.d\.)")
_BETWEEN_FORMS = re.compile(rf"[{COMMAS};/\n؛；|~]| or ")
_REMARK = re.compile(
    r"(?i)\s*[(\[]\s*(\d+|\?+|[^()\[\]]*\.|(very )?(rare(ly)?|archaic|obsolete|old|dated|poetic|literary|colloquial"
    r"|(in)?formal|dialect(al)?|regional|irregular|unsure|uncertain|check|sic))\s*[)\]]"
)
_BRACKETS = re.compile(r"(?P<before>^|\s+|)[(\[](?P<inside>[^()\[\]]*)[)\]](?P<after>\s+|$|)")
_MOST_BRACKETS = 4
_NAMES = {
    Content.LEMMA: r"lemma(s|ta)?|lema|lemme|head ?words?|lexemes?|entry|(citation|dictionary|base)( form)?|lx",
    Content.FORMS: r"((inflected|surface|word) ?)?forms?( ?\d)?|inflected|inflection|surface|response",
    Content.TAGS: r"tags?|features?|feats|msd|cell|analysis|morph(osyntax|ology)?|unimorph|case|number|person"
    r"|tense|mood|aspect|voice|polarity|gender|definiteness|degree|possessor|pronoun|subject|object|tam",
    Content.MEANING: r"gloss(es)?|meanings?|translations?|definitions?|english|sense|englisch|anglais|inglés"
    r"|traduction|sens|traducción|tradução|significado|bedeutung|übersetzung|перевод|значение",
    Content.PART_OF_SPEECH: r"u?pos|part of speech|word class|(lexical )?category",
    Content.IGNORED: r"notes?|comments?|remarks?|id|no|nr|#|source|speaker|date|page|examples?|freq(uency)?|ipa"
    r"|pronunciation|(inflection(al)? |noun |verb )?(class|type|group)|declension|conjugation|paradigm|checked"
    r"|tones?|tone pattern|prompt|audio|recording"
    r"|remarques?|notas?|observaciones|bemerkung(en)?|примечани[ея]|вопросы?",
}
_OTHER_NAMES_OF_LEMMA = r"words?|nouns?|verbs?|adjectives?|stems?|roots?"


@lru_cache(maxsize=1 << 14)
def content_named(heading: str) -> Content | None:
    """What a heading such as `Lemma` or `Notes` says that its column holds."""
    name = _plain_name(heading)
    return next((content for content, pattern in _NAMES.items() if re.fullmatch(pattern, name)), None)


def may_name_lemma(heading: str) -> bool:
    """Whether a heading such as `Word` or `Stem` would be that of the lemmas, if no other is."""
    return bool(re.fullmatch(_OTHER_NAMES_OF_LEMMA, _plain_name(heading)))


def names_transcription(heading: str) -> bool:
    """Whether it is one such as `Plural (IPA)`."""
    return bool(re.search(r"(?i).\b(ipa|phonetic)\b", heading))


def _plain_name(heading: str) -> str:
    return re.sub(r"[_\s-]+", " ", heading.casefold()).strip(" \\#:*.?") or heading


def is_dash(text: str) -> bool:
    return bool(_NO_SUCH_FORM.fullmatch(text))


def is_placeholder(text: str) -> bool:
    """Whether it stands for a form that is lacking or not known."""
    return is_dash(text) or bool(_NOT_KNOWN.fullmatch(text))


def forms_in(text: str) -> tuple[str, ...]:
    """The forms in a cell. `a (b)` is two forms, and so is `a(b)`. A remark such as `(rare)` is dropped."""
    if is_placeholder(text):
        return ()
    if text.isalpha():
        return (text,)
    parts = (part for whole in _without_brackets(_REMARK.sub("", text)) for part in _BETWEEN_FORMS.split(whole))
    forms = (re.sub(r"^or ", "", part.strip()) for part in parts)
    return tuple(dict.fromkeys(form for form in forms if form and not is_placeholder(form)))


def _without_brackets(text: str, depth: int = 0) -> list[str]:
    if depth > _MOST_BRACKETS or not (found := _BRACKETS.search(text)):
        return [text]
    before, inside, after = text[: found.start()], found["inside"], text[found.end() :]
    is_apart = bool((found["before"] or not before) and (found["after"] or not after))
    if is_apart and not before.strip() and after:  # a pronoun or an article, as in `(yo) hablo`
        readings = [after]
    elif is_apart and inside.startswith("-") and (ending := inside[1:]):
        readings = [f"{before} {after}", f"{before}{ending} {after}"]
    elif is_apart:
        readings = [f"{before},{inside},{after}"]
    else:
        readings = [before + found["before"] + letters + found["after"] + after for letters in ("", inside)]
    return [each for reading in readings for each in _without_brackets(reading, depth + 1)]


@lru_cache(maxsize=1 << 14)
def _bare_letters(text: str) -> str:
    return "".join(filter(str.isalpha, unicodedata.normalize("NFD", text[:60].casefold())))


def likeness(word: str, forms: Iterable[str]) -> float:
    """The largest share of a word's letters that one of the forms has too, in the same order."""
    if len(letters := _bare_letters(word)) == 1:
        return any(_bare_letters(form).startswith(letters) for form in forms)
    matches = (SequenceMatcher(None, letters, _bare_letters(form)).get_matching_blocks() for form in forms)
    shared = max((sum(block.size for block in blocks) for blocks in matches), default=0)
    return shared / len(letters) if shared > 1 else 0


def are_one_word(first: Sequence[str], second: Sequence[str]) -> bool:
    """Whether two lists of forms seem to have one stem. The shortest forms are compared, as they have least affix."""
    few, others = (sorted(filter(_bare_letters, forms), key=len)[:4] for forms in (first, second))
    return bool(few and others) and max(likeness(few[0], others), likeness(others[0], few)) > 0.5


def have_one_stem(forms: Sequence[str]) -> bool:
    """Whether nearly all the forms have the same three letters in a row, or all the letters of the shortest."""
    spelt = [letters for form in forms if (letters := _bare_letters(form))]
    size = min([3, *map(len, spelt)])
    counts = Counter(run for each in spelt for run in {each[at : at + size] for at in range(len(each) - size + 1)})
    return len(spelt) > 1 and 5 * max(counts.values()) > 4 * len(spelt)


def share_a_stem(word: str, forms: Iterable[str]) -> bool:
    """Whether a form has three letters of the word in a row, or all of a shorter one. This is seldom so by chance."""
    if len(letters := _bare_letters(word)) == 1:
        return bool(likeness(word, forms))
    parts = {letters[at : at + 3] for at in range(max(len(letters) - 2, 1))} - {""}
    return any(part in _bare_letters(form) for form in forms for part in parts)
