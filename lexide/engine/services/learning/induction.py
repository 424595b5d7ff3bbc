"""From words to stems, classes and rules."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from lexide.engine.base.progress import Progress, Status
from lexide.engine.services.learning.affixation import Affixation, is_prefixing, with_whole_syllables
from lexide.engine.services.learning.inflection_classes import Change, changes_among, cost_of, cut_words
from lexide.engine.services.learning.letters import Alphabet
from lexide.engine.services.learning.periphrasis import Periphrasis, without_auxiliaries
from lexide.engine.services.learning.roots import RootAndPattern, find_roots
from lexide.engine.services.learning.spelling_rules.archiphoneme_search import find_archiphonemes
from lexide.engine.services.learning.spelling_rules.archiphonemes import Archiphonemes
from lexide.engine.services.learning.spelling_rules.mutations import Mutation, without_mutations
from lexide.engine.services.learning.spelling_rules.rule import Rule
from lexide.engine.services.learning.spelling_rules.search import FoundRules, find_rules
from lexide.engine.services.learning.stems import Cut, Cuts, Stem, Stems, classes_of, mirrored_affix
from lexide.engine.services.learning.subparadigms import divisions, has_stem_sets
from lexide.engine.services.learning.words import Place, Word
from lexide.engine.services.paradigms import tag_conventions
from lexide.engine.services.paradigms.tags import classify_tag

_MANY_CLASSES, _ALLOWANCE_FOR_DIVISION = 24, 1.05
_FEWEST_RULELESS, _SHARE_OF_LIKE_CELLS = 4, 0.7
_NAMES = {"Noun": tag_conventions.NOUN_TAGS, "Verb": tag_conventions.VERB_TAGS, "Adj": tag_conventions.ADJECTIVE_TAGS}


class Inflection(NamedTuple):
    """The words of one template. A form for which none of a word's `stems` has an affix is irregular."""

    name: str
    part_of_speech: str
    periphrases: Mapping[Place, Periphrasis]
    stems: Stems


class Analysis(NamedTuple):
    """`archiphonemes` has those of the suffixes, and then those of the prefixes."""

    alphabet: Alphabet
    inflections: Sequence[Inflection]
    archiphonemes: Sequence[Archiphonemes]
    rules: Sequence[Rule]
    mutations: Sequence[Mutation]

    def all_rules(self, used: str) -> list[Rule]:
        """Leaves out those for archiphonemes and mutations whose symbols are not among the `used`."""
        mutating = (rule for each in self.mutations if each.trigger in used for rule in each.rules())
        return [*self.rules, *mutating, *(rule for each in self.archiphonemes for rule in each.rules(used))]

    def plain(self, form: str) -> str:
        """A word's form without the symbols that were put into it."""
        for mutation in self.mutations:
            form = mutation.applied_to(form)
        return form.translate(
            {ord(symbol): own for each in self.archiphonemes for symbol, own in each.disharmonic.items()}
        )


class _Group(NamedTuple):
    """Words that are cut in one way. `roots` is empty unless they have roots and patterns."""

    inflection: Inflection
    words: Sequence[Word]
    roots: Mapping[Word, str]
    mutations: Sequence[Mutation] = ()


def analyse(
    alphabet: Alphabet, words: Mapping[str, Sequence[Word]], progress: Progress, *, with_rules: bool
) -> Analysis:
    """Words are cut in the hope of rules. If some changes then get no rule, they are cut again without that hope."""
    groups = list(_groups(alphabet, words, with_rules))
    mutations = [mutation for each in groups for mutation in each.mutations]
    progress(Status("Looking for harmony and other alternations"))
    sides = [_Side(each, groups, with_rules) for each in (alphabet, alphabet.mirrored())]
    archiphonemes = [each.archiphonemes for each in sides]
    periphrases = {place: each for group in groups for place, each in group.inflection.periphrases.items()}
    given = [form for group in groups for word in group.words for at, form in word.forms.items() if word.is_given(at)]

    def attempt(ruleless: Collection[Change]) -> tuple[FoundRules, dict[int, Stems]]:
        by_group = {at: own for side in sides for at, own in side.stems(ruleless, progress)}
        stems = {word: own for each in by_group.values() for word, own in each.items()}
        found = (
            find_rules(archiphonemes, stems, periphrases, given, progress) if with_rules else FoundRules(0, (), stems)
        )
        return found, by_group

    found, by_group = attempt(())
    if ruleless := with_rules and _ruleless_changes(by_group.values(), found.stems):
        found, by_group = min((found, by_group), attempt(ruleless), key=lambda each: each[0].cost)
    changed = "".join(old for rule in found.rules for old, _ in rule.changes)
    changed += "".join(each.trigger for each in mutations)
    alphabet.keep_only({*changed, *(symbol for each in archiphonemes for symbol in (*each.symbols, *each.disharmonic))})
    inflections = [
        each.inflection._replace(
            stems=_stems(cut_words(RootAndPattern(each.roots), each.words, progress))
            if each.roots
            else {word: found.stems[word] for word in by_group[at]}
        )
        for at, each in enumerate(groups)
    ]
    return Analysis(alphabet, inflections, archiphonemes, found.rules, mutations)


class _Side:
    """The groups that mostly have suffixes, or with a mirrored alphabet, those that mostly have prefixes."""

    def __init__(self, alphabet: Alphabet, groups: Sequence[_Group], with_rules: bool) -> None:
        self._is_mirrored = alphabet.is_mirrored
        own = (
            each
            for each in enumerate(groups)
            if not each[1].roots and is_prefixing(each[1].words) == alphabet.is_mirrored
        )
        self._groups = dict(sorted(own, key=lambda each: -len(each[1].words)))
        self._words = [
            [*map(_backwards, each.words)] if self._is_mirrored else [*each.words] for each in self._groups.values()
        ]
        self.archiphonemes = Archiphonemes(alphabet)
        if with_rules:
            self.archiphonemes, self._words = find_archiphonemes(alphabet, self._words)

    def stems(self, ruleless: Collection[Change], progress: Progress) -> Iterator[tuple[int, Stems]]:
        """Yields the stems of each group, with its number."""
        earlier: list[Cuts] = []

        def cut(words: Sequence[Word]) -> tuple[float, dict[Word, Cuts]]:
            combiner = Affixation(self.archiphonemes, words)
            found = cut_words(combiner, words, progress, ruleless, _in_cells_of(words, earlier))
            return cost_of(combiner, found), found

        for (at, group), words in zip(self._groups.items(), self._words, strict=True):
            cuts = _shortest_cuts(cut, words, group.inflection.part_of_speech)
            cuts = with_whole_syllables(cuts, self.archiphonemes.alphabet) if self._is_mirrored else cuts
            earlier += cuts.values()
            yield at, _stems(dict(map(_forwards, cuts.items())) if self._is_mirrored else cuts)


def _shortest_cuts(
    cut: Callable[[Sequence[Word]], tuple[float, dict[Word, Cuts]]], words: Sequence[Word], part_of_speech: str
) -> dict[Word, Cuts]:
    """Where hardly two words inflect alike, the parts of their tables may still do so."""
    cost, cuts = cut(words)
    classes = {each for own in cuts.values() for each in classes_of(own).values()}
    if len(classes) < max(_MANY_CLASSES, len(words) // 2):
        return cuts
    divided = (each for each in map(cut, divisions(words, part_of_speech)) if has_stem_sets(each[1]))
    return min([(cost * _ALLOWANCE_FOR_DIVISION, cuts), *divided], key=lambda each: each[0])[1]


def _in_cells_of(words: Sequence[Word], others: Iterable[Cuts]) -> Iterator[Cuts]:
    """The words of other parts of speech that have mostly the same cells, as nouns may have those of adjectives."""
    places = {(at.tags[1:], *at[1:]): at for word in words for at in word.forms if at.tags[1:]}
    for cuts in others:
        shared = {places[key]: cut for at, cut in cuts.items() if (key := (at.tags[1:], *at[1:])) in places}
        if len(shared) > _SHARE_OF_LIKE_CELLS * len(places):
            yield shared


def _ruleless_changes(before: Iterable[Stems], after: Stems) -> set[Change]:
    """The changes between stems that several words still have, and that the rules took from fewer."""

    def counted(stems: Iterable[Sequence[Stem]]) -> Counter[Change]:
        return Counter(change for own in stems for change in {*changes_among(each.form for each in own).values()})

    had, left = counted(own for each in before for own in each.values()), counted(after.values())
    ruleless = {change for change, count in left.items() if 2 * count > had[change]}
    return ruleless if sum(left[each] for each in ruleless) >= _FEWEST_RULELESS else set()


def _stems(cuts: Mapping[Word, Cuts]) -> Stems:
    return {word: [Stem(word, *each) for each in classes_of(own).items()] for word, own in cuts.items()}


def _backwards(word: Word) -> Word:
    return word.respelt(lambda form: form[::-1], word.lemma[::-1])


def _forwards(cut_word: tuple[Word, Cuts]) -> tuple[Word, Cuts]:
    word, cuts = cut_word
    return _backwards(word), {at: Cut(stem[::-1], mirrored_affix(affix)) for at, (stem, affix) in cuts.items()}


def _groups(alphabet: Alphabet, words: Mapping[str, Sequence[Word]], with_rules: bool) -> Iterator[_Group]:
    """One template cannot hold both roots and stems, so the words without a root then have another."""
    taken: list[str] = []
    for part_of_speech, own in words.items():
        names = (name for name, tags in _NAMES.items() if part_of_speech.casefold() in tags)
        name = next(names, "".join(filter(str.isalnum, part_of_speech.title())) or _name_by_features(own, words))
        name += str(taken.count(name) + 1) * (name in taken)
        taken.append(name.rstrip("0123456789"))
        own, periphrases = without_auxiliaries(own) if with_rules else (own, {})
        if roots := find_roots(alphabet, own) if with_rules else {}:
            yield _Group(Inflection(name, part_of_speech, periphrases, {}), list(roots), roots)
        if others := [word for word in own if word not in roots]:
            others, mutations = without_mutations(alphabet, others) if with_rules else (others, [])
            inflection = Inflection(f"Other{name}" if roots else name, part_of_speech, periphrases, {})
            yield _Group(inflection, others, {}, mutations)


def _name_by_features(untagged: Sequence[Word], parts_of_speech: Iterable[str]) -> str:
    """Words that have a tense or a mood are called verbs, so that a dictionary's verbs find them."""
    dimensions = {
        classify_tag(tag).dimension for tag in {tag for word in untagged for tags in word.listed for tag in tags}
    }
    is_taken = any(each.casefold() in tag_conventions.VERB_TAGS for each in parts_of_speech)
    return "Verb" if dimensions & {"tense", "mood"} and "case" not in dimensions and not is_taken else "Word"
