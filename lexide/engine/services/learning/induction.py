"""From words to templates and rules."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from lexide.engine.base.progress import Progress, Status
from lexide.engine.services.learning.affixation import Affixation
from lexide.engine.services.learning.archiphoneme_search import find_archiphonemes
from lexide.engine.services.learning.archiphonemes import Archiphonemes
from lexide.engine.services.learning.inflection_classes import cut_words
from lexide.engine.services.learning.letters import BOUNDARY, Alphabet
from lexide.engine.services.learning.roots import RootAndPattern, find_roots
from lexide.engine.services.learning.rules import Rule, run_rules
from lexide.engine.services.learning.stem_rules import find_stem_rules
from lexide.engine.services.learning.stems import Combiner, Cuts
from lexide.engine.services.learning.templates import Inflection
from lexide.engine.services.learning.words import Word
from lexide.engine.services.paradigms import tag_conventions
from lexide.engine.services.paradigms.tags import classify_tag

_NAMES = {"Noun": tag_conventions.NOUN_TAGS, "Verb": tag_conventions.VERB_TAGS, "Adj": tag_conventions.ADJECTIVE_TAGS}


class Analysis(NamedTuple):
    """`stem_rules` apply before those of the archiphonemes."""

    inflections: Sequence[Inflection]
    archiphonemes: Archiphonemes
    stem_rules: Sequence[Rule] = ()


def analyse(
    alphabet: Alphabet,
    words: Mapping[str, Sequence[Word]],
    final_letters: Sequence[Rule],
    progress: Progress,
    *,
    with_rules: bool,
) -> Analysis:
    progress(Status("Looking for harmony and other alternations"))
    archiphonemes = find_archiphonemes(alphabet, words.values()) if with_rules else Archiphonemes(alphabet)
    inflections: list[Inflection] = []
    suffixed: dict[Word, Cuts] = {}
    others: list[str] = []
    for part_of_speech, own in words.items():
        names = (name for name, tags in _NAMES.items() if part_of_speech.casefold() in tags)
        name = next(names, "".join(filter(str.isalnum, part_of_speech.title())) or _name_by_features(own, words))
        for prefix, combiner, some in _groups(archiphonemes, own, with_rules):
            cuts = cut_words(combiner, some, progress)
            forms = {
                word: {place: combiner.form_of(*cut) if cut.affix else cut.stem for place, cut in each.items()}
                for word, each in cuts.items()
            }
            others += (form for each in forms.values() for form in each.values())
            if isinstance(combiner, Affixation) and not combiner.is_prefixing:
                suffixed |= cuts
            elif isinstance(combiner, Affixation):
                others += (
                    BOUNDARY.join(filter(None, (affix[0], stem, affix[1])))
                    for each in cuts.values()
                    for stem, affix in each.values()
                    if affix
                )
            forms = {
                word: {place: run_rules(final_letters, form) for place, form in each.items()}
                for word, each in forms.items()
            }
            alike = sum(each.name.rstrip("0123456789") == prefix + name for each in inflections)
            inflections.append(Inflection(f"{prefix}{name}{alike + 1 if alike else ''}", part_of_speech, cuts, forms))
    rules, changed = find_stem_rules(archiphonemes, suffixed, others, progress) if with_rules else ([], {})
    recut = (
        each._replace(cuts={word: changed.get(word, own) for word, own in each.cuts.items()}) for each in inflections
    )
    return Analysis(list(recut), archiphonemes, rules)


def _groups(
    archiphonemes: Archiphonemes, words: Sequence[Word], with_roots: bool
) -> Iterator[tuple[str, Combiner, Sequence[Word]]]:
    """One template cannot hold both roots and stems, so the words without a root then have another."""
    if roots := find_roots(archiphonemes.alphabet, words) if with_roots else {}:
        yield "", RootAndPattern(roots), list(roots)
    if others := [word for word in words if word not in roots]:
        yield "Other" if roots else "", Affixation(archiphonemes, others), others


def _name_by_features(untagged: Sequence[Word], parts_of_speech: Iterable[str]) -> str:
    """Words that have a tense or a mood are called verbs, so that a dictionary's verbs find them."""
    dimensions = {
        classify_tag(tag).dimension for tag in {tag for word in untagged for tags in word.listed for tag in tags}
    }
    is_taken = any(each.casefold() in tag_conventions.VERB_TAGS for each in parts_of_speech)
    return "Verb" if dimensions & {"tense", "mood"} and "case" not in dimensions and not is_taken else "Word"
