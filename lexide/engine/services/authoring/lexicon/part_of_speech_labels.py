"""What the usual names and abbreviations of parts of speech mean, in dictionaries and in grammars."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

NOUN, AFFIX = "noun", "affix"
PROPER = "proper"
_SPELLINGS = {
    AFFIX: """affix aff afx prefix pfx pref prfx suffix sfx suf suff sufx infix ifx circumfix interfix simulfix suprafix
        clitic enclitic proclitic affixe prefixe suffixe afijo prefijo sufijo prefixo sufixo""",
    NOUN: """n noun nn nom nombre nome nomen nomina nominal s sb sub subst substantive substantif substantiv sustantivo
        sust substantivo sostantivo kb jina сущ существительное 名词 名詞 名 na ni nid nad""",
    "verb": """v vb verb verbe verbo verbum verba vblex vbser vbhaver vbmod kk kitenzi гл глаг глагол 动词 動詞 动
        vai vii vta vti""",
    "auxiliary": "aux vaux auxiliary auxiliaire auxiliar",
    "adjective": "a aj adj adjective adjectif adjetivo adjectivo adjektiv aggettivo agg прил прилагательное 形容词",
    "adverb": "av adv adverb adverbe adverbio avverbio avv нареч наречие 副词",
    "pronoun": "pro pron prn pronoun pronom pronombre pronome pronomen proform мест местоимение 代词",
    "numeral": "num numeral number numero numerale числ числительное 数词",
    "determiner": "det dt determiner determinant determinante art article articulo artikel",
    "preposition": "pr prep preposition preposicion preposicao praposition предлог",
    "postposition": "po post postp postposition posposicion",
    "adposition": "adp adposition",
    "conjunction": """conj cnj cj conjunction conjonction conjuncion conjuncao konjunktion connective conn cc cs cnjcoo
        cnjsub cconj sconj союз""",
    "interjection": "interj intj ij interjection interjeccion interjektion excl межд",
    "particle": "part prt ptc ptcl pcle ipc particle particule particula partikel частица",
    "ideophone": "ideo idph ideophone",
    "classifier": "clf classifier",
}
_QUALIFIERS = {
    "transitive": "t tr tv trans trns transitive transitif transitivo transitiv",
    "intransitive": "i iv itr intr intrans intransitive intransitif intransitivo intransitiv",
    PROPER: "p pr prop proper propre propio proprio",
    "masculine": "m msc masc masculine masculin masculino",
    "feminine": "f fem feminine feminin femenino feminino",
    "neuter": "nt neu neut neuter neutre neutro",
}
_QUALIFIERS_OF = {"verb": ("transitive", "intransitive"), NOUN: (PROPER, "masculine", "feminine", "neuter")}
_NAMES = frozenset({"pn", "np", "name", "eigenname"})
_KINDS = {spelling: kind for kind, listed in _SPELLINGS.items() for spelling in listed.split()}
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[^\W\d_A-Z]+")
_AMBIGUOUS = re.compile(r"(?<=[ _-])I\b(?!\.)|\bPR\b")  # a Roman numeral, and a pronoun or a preposition
_LABELS_SNIFFED = 200


class PartOfSpeech(NamedTuple):
    """Such as a transitive verb. Both are empty for a label that is not known."""

    kind: str = ""
    qualifier: str = ""


@lru_cache(maxsize=1 << 12)
def part_of_speech_of(label: str) -> PartOfSpeech:
    """Reads a label such as `vt`, `n.f.` or `Proper Noun`, or the name of a sublexicon, such as `VerbStems`."""
    words = label_words(_AMBIGUOUS.sub(" ", label))
    if (joined := "".join(words)) in _NAMES:
        return PartOfSpeech(NOUN, PROPER)
    words = [joined] if len(joined) > 2 and joined in _KINDS and joined != "ni" else words
    kinds = [
        (at, kind)
        for at, word in enumerate(words)
        if (kind := _kind_of(word)) and (len(word) > 1 or not at or word in "nv")
    ]
    if any(kind == AFFIX for _, kind in kinds):
        return PartOfSpeech(AFFIX)
    if not kinds:
        return _fused(words[0]) if words else PartOfSpeech()
    at, kind = next((each for each in kinds if words[each[0]] not in ("nominal", "pr")), kinds[0])
    return PartOfSpeech(kind, _qualifier_in(words[:at] + words[at + 1 :], kind))


def kinds_in(name: str) -> set[str]:
    """A sublexicon such as `N-V` holds words that are of both kinds."""
    return {part_of_speech_of(part).kind for part in re.split("[-_/]", name) if len(part) > 1 or part.isupper()} - {""}


def are_parts_of_speech(labels: Iterable[str]) -> bool:
    """Whether most of a column's cells name parts of speech."""
    some = list(islice(filter(None, labels), _LABELS_SNIFFED))
    return 3 * sum(len(each.split()) < 3 and bool(part_of_speech_of(each).kind) for each in some) > 2 * len(some)


def label_words(label: str) -> list[str]:
    """The words of a label, without capitals and accents."""
    plain = "".join(each for each in unicodedata.normalize("NFD", label) if not unicodedata.combining(each))
    return [word.casefold() for word in _WORD.findall(plain)]


def _kind_of(word: str) -> str:
    singulars = (word.removesuffix(ending) for ending in ("", "s", "es") if len(word) > 4 or not ending)
    return next(filter(None, map(_KINDS.get, singulars)), "")


def _qualifier_in(words: Iterable[str], kind: str) -> str:
    return next(
        (name for word in words for name in _QUALIFIERS_OF.get(kind, ()) if word in _QUALIFIERS[name].split()), ""
    )


def _fused(word: str) -> PartOfSpeech:
    """Reads a kind and a qualifier that are written as one word, such as `vtr`, `nf` and `propn`."""
    for cut in range(1, len(word)):
        for own, other in ((word[:cut], word[cut:]), (word[cut:], word[:cut])):
            kind = _KINDS.get(own, "")
            if (qualifier := _qualifier_in([other], kind)) and (word.startswith(own) or len(other) > 1 or own == "v"):
                return PartOfSpeech(kind, qualifier)
    return PartOfSpeech()
