"""The parts of speech of a lexicon's classes, and which of them a dictionary's label means."""

from collections import Counter, deque
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, cached_property

from lexide.engine.base.grouping import values_by_key
from lexide.engine.model.lexicon import Entry
from lexide.engine.runtime.grammar import Grammar
from lexide.engine.services.authoring.inflection_classes import InflectionClassKey, lemma_of
from lexide.engine.services.authoring.lexicon.analogy import AnalogyModel
from lexide.engine.services.authoring.lexicon.part_of_speech_labels import (
    NOUN,
    PROPER,
    kinds_in,
    label_words,
    part_of_speech_of,
)
from lexide.engine.services.paradigms import tag_conventions
from lexide.engine.services.paradigms.inflections import word_classes
from lexide.engine.services.paradigms.lemma_index import lemma_index_of
from lexide.engine.services.paradigms.tags import WORD_FORMATION_ROLES, Tag, TagRole, classify_tag, is_tag

_SAMPLES = 5
_VERBAL = ("tense", "mood", "aspect")
_INFLECTIONS = (*_VERBAL, "case", "number", "person", "degree")
_NOT_FOLLOWED = (*WORD_FORMATION_ROLES, TagRole.ERROR)
_NEAREST_KINDS = {"preposition": "adposition", "postposition": "adposition", "auxiliary": "verb"}


class WordClasses:
    """A word class is named by its tags, as `V` and the narrower `V TV` are, or else by its sublexicon."""

    def __init__(self, grammar: Grammar, analogies: AnalogyModel) -> None:
        self._grammar, self._analogies, self._lexicon = grammar, analogies, analogies.lexicon
        self._affixes = values_by_key((each.sublexicon, each) for each in analogies.stems.non_stem_entries)
        self._tags_after = cache(self._find_tags_after)
        self.of_key = cache(self._find_class)
        self.model = cache(self._restricted_model)

    @cached_property
    def sizes(self) -> Counter[str]:
        """The number of stems in each word class, with those of the narrower ones."""
        sizes = Counter[str]()
        for key in self._analogies.keys:
            sizes.update(dict.fromkeys(_wider(self.of_key(key)), len(self._analogies.stems.members.get(key, ()))))
        return sizes

    def meant_by(self, label: str) -> str:
        """The word class that a dictionary's label names, or "" if the grammar has none like it."""
        meant, letters = part_of_speech_of(label), "".join(label_words(label))
        known = {name: part_of_speech_of(name) for name, _ in self.sizes.most_common()}
        spelt = next((name for name in known if letters and "".join(label_words(name)) == letters), "")
        if not meant.kind or (" " in spelt and known[spelt] == meant):  # as `vai` is spelt like `V AI`
            return spelt
        kind = meant.kind if any(each.kind == meant.kind for each in known.values()) else _NEAREST_KINDS.get(meant.kind)
        qualifiers = {name: each.qualifier for name, each in known.items() if each.kind == kind}
        fitting = [name for name, own in qualifiers.items() if own == meant.qualifier]
        if meant.qualifier:  # a transitive verb may join the verbs, but not if they are all intransitive
            unmarked = {wider for key in self._analogies.keys for wider in self._unqualified(key, meant.qualifier)}
            fitting += [name for name, own in qualifiers.items() if not own and name in unmarked]
        else:
            fitting += [name for name, own in qualifiers.items() if own != PROPER]
        return next(iter(fitting), "")

    def has(self, word_class: str, key: InflectionClassKey) -> bool:
        """Nouns do not include proper nouns, unless those are asked for."""
        own = self.of_key(key)
        is_proper = part_of_speech_of(own).qualifier == PROPER != part_of_speech_of(word_class).qualifier
        return word_class in _wider(own) and not is_proper

    def may_have(self, word_class: str, key: InflectionClassKey) -> bool:
        """Whether a word that is in the lexicon could be the one meant, as any verb could be a transitive one."""
        own, meant = part_of_speech_of(self.of_key(key)), part_of_speech_of(word_class)
        is_compatible = own.qualifier == meant.qualifier or (
            own.kind != NOUN and not (own.qualifier and meant.qualifier)
        )
        return (
            word_class in _wider(self.of_key(key))
            or not own.kind
            or (meant.kind in {own.kind, *kinds_in(self.of_key(key))} and is_compatible)
        )

    def _unqualified(self, key: InflectionClassKey, qualifier: str) -> list[str]:
        own = part_of_speech_of(self.of_key(key)).qualifier
        return _wider(self.of_key(key)) if not own or (qualifier == PROPER != own) else []

    def _restricted_model(self, word_class: str) -> AnalogyModel:
        """The classes open to new words of a word class, or of any. Lists of irregular forms are not among them."""
        keys = {key for key in self._analogies.keys if not word_class or self.has(word_class, key)}
        return self._analogies.restricted_to({key for key in keys if not self._lists_forms(key)} or keys)

    def _lists_forms(self, key: InflectionClassKey) -> bool:
        """Whether its entries are inflected already, as `went` is with `go+V+Past`."""
        return any(tag.dimension in _INFLECTIONS for tag in self._tags(key.after))

    def _find_class(self, key: InflectionClassKey) -> str:
        """Tags tell best. In a glossed lexicon there are none, and the sublexicon usually has a telling name."""
        if self._lexicon.has_upper_side:
            names, is_complete = self._class_tags((), (*key.before, *key.after))
            if found := " ".join(names if is_complete else self._tags_after(key.continuation, names)):
                return found
        if key not in self._analogies.stems.members and not self._lexicon.source:  # its sublexicon is only a guess
            affixes = self._inflections(key.continuation)
            tags = (classify_tag(each) for affix in affixes for each in self._lexicon.meaning_of(affix) if each)
            kind = "verb" if any(tag.dimension in _VERBAL for tag in tags) else part_of_speech_of(key.continuation).kind
            if kind:
                fellows = (self.of_key(each).partition(" ")[0] for each in self._analogies.stems.members)
                return next((each for each in fellows if part_of_speech_of(each).kind == kind), kind)
        has_name = bool(part_of_speech_of(key.sublexicon).kind)
        if not (self._lexicon.lemma_parts or (has_name and self._lexicon.glossed)) and (
            found := self._class_of_samples(key)
        ):
            return found
        named_class = not has_name and part_of_speech_of(key.continuation).kind and len(key.continuation) > 2
        name = (key.continuation if named_class else key.sublexicon).replace(" ", "\N{NO-BREAK SPACE}")
        kinds = kinds_in(name)
        has_fellows = len(kinds) == 1 and any(kinds_in(each) == kinds for each in self._analogies.sizes if each != name)
        return f"{min(kinds)} {name}" if has_fellows else name

    def _class_of_samples(self, key: InflectionClassKey) -> str:
        """Asks the paradigms, where a tag comes from a pattern, a prefix or a word grammar."""
        stems = self._analogies.stems
        if not (numbers := stems.members.get(key, [])[:_SAMPLES]):
            fellows = (each for each in stems.members if each.sublexicon == key.sublexicon)
            return next(map(self.of_key, fellows), "") if self._lexicon.source else ""
        morphotactics = lemma_index_of(self._grammar).morphotactics
        found = Counter(name for at in numbers for name in word_classes(morphotactics, lemma_of(stems.entries[at])))
        own = part_of_speech_of(key.sublexicon).kind
        known = [name for name, _ in found.most_common() if part_of_speech_of(name).kind]
        return next((name for name in known if part_of_speech_of(name).kind == own), known[0] if known else "")

    def _find_tags_after(self, continuation: str, names: tuple[str, ...]) -> tuple[str, ...]:
        """Follows the affixes to the nearest part of speech, and on to the subclasses that all those paths have."""
        waiting, seen, found = deque([(continuation, names)]), {(continuation, names)}, list[tuple[str, ...]]()
        while waiting:
            state, names = waiting.popleft()
            for entry in self._inflections(state):
                more, is_complete = self._class_tags(names, entry.upper)
                if more and (is_complete or not entry.continuation):
                    found.append(more)
                elif (step := (entry.continuation, more)) not in seen and (more or not found):
                    seen.add(step)
                    waiting.append(step)
        same = [each for each in found if each[0] == found[0][0]]
        return tuple(name for name in same[0] if all(name in each for each in same)) if same else names

    def _inflections(self, continuation: str) -> Iterator[Entry]:
        for name in self._lexicon.targets(continuation):
            for entry in self._affixes.get(name, ()):
                if not any(tag.role in _NOT_FOLLOWED for tag in self._tags(entry.upper)):
                    yield entry

    def _tags(self, symbols: Iterable[str]) -> Iterator[Tag]:
        for symbol in symbols:
            if symbol in self._lexicon.categories:
                yield Tag(symbol, symbol.strip("[_]"), TagRole.PART_OF_SPEECH)
            elif is_tag(symbol):
                yield classify_tag(symbol)

    def _class_tags(self, names: tuple[str, ...], symbols: Sequence[str]) -> tuple[tuple[str, ...], bool]:
        """Adds to the tags that name a word class. Also returns whether an inflection has ended them."""
        for tag in self._tags(symbols):
            if not names:
                is_named = len(tag.name) > 2 and tag.is_unknown and part_of_speech_of(tag.name).kind
                names = (tag.name,) if tag.role is TagRole.PART_OF_SPEECH or is_named else ()
            elif tag.base_name in tag_conventions.SUBCLASS_TAGS or _is_noun_class(tag, names[0]):
                names = tuple(dict.fromkeys((*names, tag.name)))
            elif tag.role in (TagRole.INFLECTION, TagRole.PART_OF_SPEECH):
                return names, True
        return names, False


def word_classes_of(grammar: Grammar, analogies: AnalogyModel) -> WordClasses:
    return grammar.memo.get(("word classes", analogies), lambda: WordClasses(grammar, analogies))


def _is_noun_class(tag: Tag, part_of_speech: str) -> bool:
    """Whether it is a noun's gender. After a noun, `A` stands for animate."""
    return (tag.dimension == "gender" or tag.name == "A") and part_of_speech_of(part_of_speech).kind == NOUN


def _wider(word_class: str) -> list[str]:
    """A word class, and those that include it."""
    tags = word_class.split(" ")
    return [" ".join(tags[:count]) for count in range(1, len(tags) + 1)]
