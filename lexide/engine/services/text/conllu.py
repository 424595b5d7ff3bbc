"""Glossed text as CoNLL-U, the format of Universal Dependencies. The columns for syntax are left empty."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache

from lexide.engine.services.paradigms import tag_conventions
from lexide.engine.services.paradigms.tags import Tag, classify_tag, in_word_class
from lexide.engine.services.text.labels import label_of
from lexide.engine.services.text.model import GlossedSentence, GlossedToken, Reading, TokenKind

_CLASSES = {
    "NOUN": {*tag_conventions.NOUN_TAGS, "na", "ni", "nad", "nid"},
    "PROPN": {"np", "propn"},
    "VERB": tag_conventions.VERB_TAGS,
    "AUX": {"vaux", "aux", "vbmod"},
    "ADJ": tag_conventions.ADJECTIVE_TAGS,
    "PRON": tag_conventions.PRONOUN_TAGS,
    "ADV": {"adv", "av", "adverb"},
    "NUM": {"num", "numeral"},
    "DET": {"det"},
    "ADP": {"adp", "po", "pr", "post", "postp"},
    "CCONJ": {"cc", "cnjcoo"},
    "SCONJ": {"cs", "cnjsub", "cnjadv"},
    "INTJ": {"interj", "ij", "intj"},
    "PART": {"pcle", "ipc"},
}
_UPOS = {tag: name for name, tags in _CLASSES.items() for tag in tags}
_VALUES = {
    "Mood": "indicative Ind, subjunctive Sub, conditional Cnd, potential Pot, optative Opt, imperative Imp",
    "Tense": "present Pres, past Past, future Fut, imperfect Imp, pluperfect Pqp",
    "Aspect": "imperfective Imp, progressive Prog, habitual Hab, perfective Perf",
    "Voice": "active Act, middle Mid, passive Pass, antipassive Antip, causative Cau, reciprocal Rcp",
    "Polarity": "affirmative Pos, negative Neg",
    "VerbForm": "infinitive Inf, participle Part, gerund Ger, converb Conv, supine Sup",
    "Degree": "comparative Cmp, superlative Sup",
    "Definite": "indefinite Ind, definite Def, construct Cons",
    "Gender": "masculine Masc, feminine Fem, neuter Neut",
    "Animacy": "animate Anim, inanimate Inan",
    "Number": "singular Sing, dual Dual, paucal Pauc, plural Plur",
    "Case": "nominative Nom, absolutive Abs, ergative Erg, accusative Acc, genitive Gen, partitive Par, dative Dat, "
    "illative Ill, inessive Ine, locative Loc, elative Ela, adessive Ade, ablative Abl, allative All, "
    "instrumental Ins, comitative Com, abessive Abe, essive Ess, translative Tra, terminative Ter, "
    "superessive Sup, delative Del, benefactive Ben, vocative Voc",
}
_FEATURE_BY_MEANING = {
    value.split()[0]: (name, value.split()[1]) for name, values in _VALUES.items() for value in values.split(", ")
}
_LAYERS = {"person": "", "object": "[obj]", "possessor": "[psor]"}
_PERSON = re.compile(r"(?<!\d)([1-3])(?!\d)(SG|DU|PL)?")
_NUMBERS = {"SG": "Sing", "DU": "Dual", "PL": "Plur"}


def as_conllu(sentences: Iterable[GlossedSentence]) -> Iterator[str]:
    for number, glossed in enumerate(sentences, 1):
        text = glossed.sentence.text
        lines = [f"# sent_id = {number}", f"# text = {text}"]
        for at, token in enumerate(glossed.tokens, 1):
            columns, notes = _columns(token.reading) if token.reading else (_unanalysed(token), [])
            notes = [*notes, "SpaceAfter=No"] if text[token.end : token.end + 1].strip() else notes
            lines.append(f"{at}\t{token.text}\t{columns}\t_\t_\t_\t{'|'.join(notes) or '_'}")
        yield "\n".join(lines) + "\n\n"


def _unanalysed(token: GlossedToken) -> str:
    """LEMMA, UPOS, XPOS and FEATS."""
    word_class = {TokenKind.NUMBER: "NUM", TokenKind.PUNCTUATION: "PUNCT"}.get(token.kind)
    return f"{token.text}\t{word_class}\t_\t_" if word_class else "_\tX\t_\t_"


@lru_cache(maxsize=1 << 16)
def _columns(reading: Reading) -> tuple[str, list[str]]:
    """LEMMA, UPOS, XPOS and FEATS, and the items of MISC. XPOS has the grammar's own tags, of which FEATS has some."""
    part_of_speech = classify_tag(reading.part_of_speech).base_name if reading.part_of_speech else ""
    tags = in_word_class([classify_tag(name) for name in reading.tags], part_of_speech)
    features = dict(feature for tag in tags for feature in _features(tag))
    listed = "|".join(f"{name}={features[name]}" for name in sorted(features, key=str.lower))
    own = "_".join(".".join(tag.strip("+") for tag in (reading.part_of_speech, *reading.tags) if tag).split())
    word_class = _UPOS.get(part_of_speech, "X")
    notes = [f"MGloss={_escaped(reading.gloss)}", f"MSeg={_escaped(reading.morphs)}"]
    return f"{' '.join(reading.lemma.split()) or '_'}\t{word_class}\t{own or '_'}\t{listed or '_'}", notes


def _features(tag: Tag) -> Iterator[tuple[str, str]]:
    if tag.meaning in _FEATURE_BY_MEANING:
        yield _FEATURE_BY_MEANING[tag.meaning]
    elif tag.dimension in _LAYERS and (match := _PERSON.search(label_of(tag.name))):
        yield f"Person{_LAYERS[tag.dimension]}", match[1]
        if match[2]:
            yield f"Number{_LAYERS[tag.dimension]}", _NUMBERS[match[2]]


def _escaped(value: str) -> str:
    """The escapes of CoNLL-U's `SpacesAfter`."""
    return value.replace("\\", "\\\\").replace("|", "\\p")
