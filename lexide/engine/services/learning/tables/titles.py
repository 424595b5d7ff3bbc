"""Reads the title of a table, or the name of its sheet, which may give the lemma, its meaning, or tags."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from lexide.engine.base.text import split_list
from lexide.engine.services.learning.tables.cell_text import likeness
from lexide.engine.services.paradigms.headings import heading_tags, is_usual_tag, is_word_class
from lexide.engine.services.paradigms.tags import classify_tag

_MEANING = re.compile(r"(?<!\w)['‘“\"«](.+)['’”\"»](?!\w)|\((.+)\)|\s[-–—=]\s+(.+)")
_LEAST_LIKENESS = 0.5
_LEAST_LIKENESS_ELSEWHERE = 0.65  # for one word of several, if it begins unlike the forms


class Title(NamedTuple):
    lemma: str = ""
    meaning: str = ""
    heading: str = ""  # the part that gives tags


def read_title(text: str, forms: Sequence[str], is_glossed: bool = False) -> Title:
    """`forms` are some of those below the title. The lemma is the word that is most like them.

    A meaning such as `pot` or `sing` is spelt like a tag. Quotation marks tell it, or else `is_glossed` does.
    """
    if names_only_features(text) and not _is_stem_of(text, forms):
        return Title(heading=text)
    meaning = _MEANING.search(text)
    rest = _MEANING.sub(" ", text).strip()
    words = split_list(rest, r"[\s:;]")
    candidates = [word for word in words if _is_stem_of(word, forms) or not names_only_features(word)]
    best = max(candidates, key=lambda word: likeness(word, forms), default="")
    begins_alike = any(form[:2].casefold() == best[:2].casefold() for form in forms)
    if likeness(best, forms) < (_LEAST_LIKENESS if begins_alike or len(words) == 1 else _LEAST_LIKENESS_ELSEWHERE):
        is_suppletive = words == [best] and not best[0].isupper() and not any(map(str.isdigit, best))
        if not is_suppletive:
            return Title()
    if len(words) > 1 and "," not in rest and _is_phrase_of(words, forms):
        return Title(rest)
    after = " ".join(words[words.index(best) + 1 :])
    gloss = next(filter(None, meaning.groups()), "") if meaning else ""
    features = [each for each in (after, gloss) if names_only_features(each)]
    own = gloss or after
    if own in features and ((meaning and meaning[1]) or (is_glossed and not all(map(_is_inherent, heading_tags(own))))):
        features.remove(own)
    heading = " ".join(each for each in features if not any(map(_is_inherent, heading_tags(each))))
    is_gloss = not (gloss or features or "," in rest or words[0] != best)
    return Title(best, after if is_gloss else "" if gloss in features else gloss, heading)


def are_glossed(titles: Sequence[str], has_persons: bool) -> bool:
    """Whether most titles have something other than features after their first word.

    A word in brackets, as in `pata (pot)`, is a feature only if it or its lemma has several tables, or if it is a
    verb's tense or mood and the tables have persons.
    """
    pairs = [(first, rest) for first, _, rest in (title.partition(" ") for title in titles) if rest]
    counts = Counter(part for pair in pairs for part in pair)

    def is_meaning(first: str, rest: str) -> bool:
        if not names_only_features(rest):
            return True
        is_verbal = has_persons and classify_tag(heading_tags(rest)[0]).dimension in ("tense", "mood", "aspect")
        return bool(re.fullmatch(r"\([a-z]+\)", rest)) and counts[first] == counts[rest] == 1 and not is_verbal

    return 2 * sum(is_meaning(*pair) for pair in pairs) > len(pairs)


def lemma_and_meaning(text: str) -> tuple[str, str]:
    """Reads a cell such as `tama 'father'`."""
    found = re.fullmatch(r"(.*?\S)\s+(?:['‘“\"«](.+)['’”\"»]|\((.+)\))", text)
    return (found[1], found[2] or found[3]) if found else (text, "")


def names_only_features(text: str) -> bool:
    tags = heading_tags(text)
    return bool(tags) and all(map(is_usual_tag, tags))


def _is_phrase_of(words: Sequence[str], forms: Sequence[str]) -> bool:
    """Whether all the words belong to the lemma: each is in the forms, or the forms all end as they do."""
    ending = " ".join(words[1:])
    are_alike = (likeness(word, forms) >= _LEAST_LIKENESS_ELSEWHERE for word in words)
    is_spaced = any(" " in form for form in forms)
    return (is_spaced and all(are_alike)) or all(form.endswith(f" {ending}") for form in forms)


def _is_stem_of(word: str, forms: Sequence[str]) -> bool:
    """A lemma such as `sing` can be spelt like a tag."""
    return word in forms or 2 * sum(form.startswith(word) for form in forms) > len(forms) > 1


def _is_inherent(tag: str) -> bool:
    """Whether a tag after a lemma describes the word, and not the forms below."""
    return is_word_class(tag) or tag.isdigit() or classify_tag(tag).dimension in ("gender", "animacy")
