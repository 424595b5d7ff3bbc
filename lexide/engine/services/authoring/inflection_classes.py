"""The inflection classes of a lexicon, new entries for them, and the forms that those would have.

    chosen = inflection_classes(grammar)[0]
    new = new_entries(grammar, chosen.key, "matto", "carpet")[0]
    paradigm = paradigm_of_entry(grammar, new.entry)
    entry_edits(grammar, "Add `matto`", buffers, encoding, added=[new])

Nothing is compiled: a new entry is tried in a copy of the lexicon that has no other stems.
"""

import bisect
import itertools
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import NamedTuple

from lexide.engine.base.grouping import first_by_key, values_by_key
from lexide.engine.frontend.editing.entry_writer import NewEntry, locate_entry
from lexide.engine.model.cases import Mode
from lexide.engine.model.lexicon import END, GAP, Entry, Lexicon, Section
from lexide.engine.model.reachability import reachable_from
from lexide.engine.model.slots import written_name
from lexide.engine.model.symbols import is_flag
from lexide.engine.runtime.alphabet import LOWER
from lexide.engine.runtime.grammar import Grammar
from lexide.engine.runtime.tokenizer_kernel import SymbolTokenizer
from lexide.engine.services.authoring.edit_pattern import EditPattern, common_suffix_length, learn_edit_pattern
from lexide.engine.services.paradigms.model import CellForm, Lemma, LemmaParadigm, ParadigmRequest
from lexide.engine.services.paradigms.service import build_paradigm
from lexide.engine.services.paradigms.sublexicon_roles import SublexiconRoles
from lexide.engine.services.paradigms.tags import TagRole, classify_tag, is_tag

_SAMPLES = 4
_MOST_MODELS = 400
_FEWEST_STEMS = 30
"""A sublexicon with so many words holds stems, even if it comes after a prefix."""
_LEXEME_ROLES = (TagRole.HOMONYM, TagRole.ERROR, TagRole.USAGE, TagRole.COMPOUND)
"""Tags with these roles describe one word, and do not put it in another class."""


class InflectionClassKey(NamedTuple):
    """What the entries of a class share. It names the class from one compilation to the next."""

    sublexicon: str
    continuation: str
    features: tuple[str, ...] = ()
    before: tuple[str, ...] = ()  # the tags and flags around the lemma
    after: tuple[str, ...] = ()

    @property
    def title(self) -> str:
        marks = [*self.features, *(symbol for symbol in self.before + self.after if not is_flag(symbol))]
        return " ".join([self.sublexicon, "→", self.continuation or "#", *marks])


@dataclass(frozen=True, slots=True)
class InflectionClass:
    """`samples` are lemmas from all through the class."""

    key: InflectionClassKey
    size: int
    samples: tuple[str, ...]


def inflection_classes(grammar: Grammar) -> tuple[InflectionClass, ...]:
    """Returns the classes, the largest first. A grammar without a lexicon stage has none."""
    if grammar.lexicon is None:
        return ()
    stems = stem_index_of(grammar)
    return tuple(
        InflectionClass(key, len(numbers), tuple(map(stems.name, _spread(numbers, _SAMPLES))))
        for key, numbers in sorted(stems.members.items(), key=lambda item: -len(item[1]))
    )


def classes_by_name(grammar: Grammar, spell: Callable[[str], str]) -> dict[str, InflectionClassKey]:
    """Names each class after its continuation, or its whole title if that is not enough. `spell` makes a name valid."""
    keys_by_continuation = values_by_key((each.key.continuation, each.key) for each in inflection_classes(grammar))
    return first_by_key(
        (spell(continuation if continuation and len(keys) == 1 else key.title), key)
        for continuation, keys in keys_by_continuation.items()
        for key in keys
    )


def inflected_samples(grammar: Grammar, key: InflectionClassKey, most: int) -> list[tuple[str, set[str]]]:
    """Returns lemmas from all through a class, as a user would type them, each with its inflected forms."""
    stems = stem_index_of(grammar)
    numbers = _spread(stems.members.get(key, []), most)
    forms = forms_of_entries(grammar, [stems.entries[number] for number in numbers])
    return [(stems.lemma(number), {form.word for form in own}) for number, own in zip(numbers, forms, strict=True)]


def new_entries(grammar: Grammar, key: InflectionClassKey, lemma: str, gloss: str = "") -> list[NewEntry]:
    """Returns the ways to enter a lemma in a class, likeliest first, or none if it has no word of that shape.

    Each changes the lemma into a stem as some entry of the class does: `tocar:to{K}` gives `sacar:sa{K}`.
    """
    return stem_index_of(grammar).new_entries(key, lemma, gloss) if grammar.lexicon and lemma else []


def with_only_entries(grammar: Grammar, entries: Iterable[Entry]) -> Grammar:
    assert grammar.lexicon is not None
    small = replace(grammar.lexicon, sections=(Section(grammar.lexicon.span.path, 0, tuple(entries)),))
    stages = [small if stage is grammar.lexicon else stage for stage in grammar.stages]
    return Grammar(stages, grammar.limits, grammar.dialect)


def with_only_written(grammar: Grammar, entries: Sequence[Entry]) -> Grammar:
    """As `with_only_entries`, for entries of the lexicon as it is written."""
    lexicon = grammar.lexicon
    if not (lexicon and lexicon.source and lexicon.as_written is not lexicon):
        return with_only_entries(grammar, entries)
    small = replace(lexicon.source.with_entries(entries), joint=lexicon.joint, guard=lexicon.guard)
    return Grammar([small if stage is lexicon else stage for stage in grammar.stages], grammar.limits, grammar.dialect)


def trial_grammar(grammar: Grammar, stems: Sequence[Entry]) -> Grammar:
    """Returns the grammar with these as its only stems. Making one has a fixed cost, so try many stems in each."""
    return with_only_written(grammar, [*stem_index_of(grammar).non_stem_entries, *stems])


def paradigm_of_entry(grammar: Grammar, entry: Entry) -> LemmaParadigm:
    """Returns the tables that the Paradigm panel would show once the entry was written."""
    return build_paradigm(trial_grammar(grammar, [entry]), ParadigmRequest((lemma_of(entry),)))


def forms_of_entries(grammar: Grammar, entries: Sequence[Entry]) -> list[tuple[CellForm, ...]]:
    """Returns the forms in each entry's paradigm, in the order of its tables."""
    names = (lemma_of(entry).name if entry.upper or entry.lemma else entry.gloss for entry in entries)
    homonyms = values_by_key(zip(names, itertools.count()))  # entries that one trial could not tell apart
    forms: list[tuple[CellForm, ...]] = [()] * len(entries)
    for places in itertools.zip_longest(*homonyms.values()):
        tried = {at: entries[at] for at in places if at is not None}
        trial = trial_grammar(grammar, list(tried.values()))
        for at, entry in tried.items():
            cells = build_paradigm(trial, ParadigmRequest((lemma_of(entry),))).cells()
            forms[at] = tuple(dict.fromkeys(form for cell in cells for form in cell.forms))
    return forms


def stem_index_of(grammar: Grammar, lexicon: Lexicon | None = None) -> "StemIndex":
    """By default, the index is of the grammar's lexicon as it is written."""
    assert grammar.lexicon is not None
    indexed = lexicon or grammar.lexicon.as_written
    return grammar.memo.get(("inflection classes", grammar, indexed), lambda: StemIndex(grammar, indexed))


class StemIndex:
    """The stems of a lexicon by class. An entry is known by its number in the lexicon."""

    def __init__(self, grammar: Grammar, lexicon: Lexicon) -> None:
        self._grammar, self.lexicon, self.entries = grammar, lexicon, lexicon.entries
        self.members = _glossed_classes(self.lexicon) if self.lexicon.glossed else _tagged_classes(self.lexicon)
        self._tokenize = SymbolTokenizer(self.lexicon.alphabet).cut
        self._models = cache(self._find_models)
        self._sorted_names = cache(self._find_sorted_names)

    @cached_property
    def non_stem_entries(self) -> list[Entry]:
        stems = {number for numbers in self.members.values() for number in numbers}
        return [entry for number, entry in enumerate(self.entries) if number not in stems]

    def name(self, number: int) -> str:
        return lemma_of(self.entries[number]).name

    def lemma(self, number: int) -> str:
        """Returns the lemma as it is spelt. A glossed entry can have stress marks and archiphonemes in its name."""
        name = self.name(number)
        forms = self._grammar.lookup(Mode.GENERATE, name).forms if self.lexicon.analysis_side == LOWER else ()
        return min(forms, key=lambda form: (form != name, not form.isalpha(), len(form)), default=name)

    def upper_of(self, key: InflectionClassKey, lemma: str) -> str | None:
        """The letters of a lemma that its own entry spells. None if the class cannot have this lemma."""
        parts = self.lexicon.lemma_parts
        return parts.own_part(key.sublexicon, lemma, END if key.after else key.continuation) if parts else lemma

    def new_entries(self, key: InflectionClassKey, lemma: str, gloss: str) -> list[NewEntry]:
        ranked = []
        for change, models in self._models(key).items() if self.upper_of(key, lemma) is not None else ():
            if stem := change.apply(lemma):
                shared_ending = max(common_suffix_length(lemma, other) for other, _ in models)
                if (
                    shared_ending < change.suffix_length
                ):  # a shared ending that stops short of the change is no evidence
                    shared_ending = 0
                ranked.append((shared_ending, len(models), stem, models[-1][1]))
        found: dict[str, NewEntry] = {}
        for *_, stem, number in sorted(ranked, reverse=True):
            if stem not in found:
                entry = self._entry(key, lemma, stem, gloss, self.entries[number])
                found[stem] = self._placed(key, entry, number)
        return list(found.values())

    def _entry(self, key: InflectionClassKey, lemma: str, stem: str, gloss: str, like: Entry) -> Entry:
        entry = Entry(key.sublexicon, (), self._tokenize(stem), key.continuation, 0, features=key.features)
        if not self.lexicon.has_upper_side:
            return entry._replace(form=stem, gloss=gloss or (stem if like.gloss == like.form else lemma))
        upper = (*key.before, *self._tokenize(self.upper_of(key, lemma) or ""), *key.after)
        return self.lexicon.with_lemma(entry._replace(upper=upper, gloss=gloss))

    def _placed(self, key: InflectionClassKey, entry: Entry, like: int) -> NewEntry:
        """Places the entry in alphabetical order if its class is in that order, and otherwise beside its model."""
        names = self._sorted_names(key)
        at = bisect.bisect(names, lemma_of(entry).name.casefold())
        model = self.members[key][max(at - 1, 0)] if names else like
        return NewEntry(entry, locate_entry(self.lexicon, model), before_anchor=bool(names) and at == 0)

    def _find_sorted_names(self, key: InflectionClassKey) -> list[str]:
        names = [self.name(number).casefold() for number in self.members[key]]
        descents = sum(first > second for first, second in itertools.pairwise(names))
        return names if len(names) > _SAMPLES and 10 * descents < len(names) else []  # nearly sorted is enough

    def _find_models(self, key: InflectionClassKey) -> dict[EditPattern, list[tuple[str, int]]]:
        models = defaultdict(list)
        for number in _spread(self.members.get(key, []), _MOST_MODELS):
            lemma = self.lemma(number)
            models[learn_edit_pattern(lemma, self.entries[number].lower)].append((lemma, number))
        return models


def _glossed_classes(lexicon: Lexicon) -> dict[InflectionClassKey, list[int]]:
    sublexicons = SublexiconRoles(lexicon)
    members = defaultdict(list)
    for name in sublexicons.root_sublexicons:
        for number in sublexicons.morphemes[name]:
            entry = lexicon.entries[number]
            members[InflectionClassKey(name, entry.continuation, entry.features)].append(number)
    return dict(members)


def _tagged_classes(lexicon: Lexicon) -> dict[InflectionClassKey, list[int]]:
    """A stem has letters on its upper side, and is the first entry of a word to have any."""
    members = defaultdict(list)
    words: dict[str, int] = defaultdict(int)
    links: dict[str, set[str]] = defaultdict(set)
    for number, entry in enumerate(lexicon.entries):
        before, name, after = _split_lemma(entry.upper)
        if lexicon.lemma_parts:  # a multiword, which goes on after its paradigm, is no model for a new word
            name = "" if GAP in entry.upper or written_name(entry.continuation) != entry.continuation else entry.lemma
        if name[:1] not in "+<[" and any(map(str.isalpha, name)):
            frame = _class_tags(before), _class_tags(after)
            members[InflectionClassKey(entry.sublexicon, entry.continuation, entry.features, *frame)].append(number)
            words[entry.sublexicon] += 1
        elif not entry.network:
            links[entry.sublexicon].update(lexicon.targets(entry.continuation))
    first = words if lexicon.lemma_parts else reachable_from(lexicon.targets(lexicon.root), links.__getitem__)
    stem_sublexicons = {*first, *(name for name, count in words.items() if count >= _FEWEST_STEMS)}
    return {key: numbers for key, numbers in members.items() if key.sublexicon in stem_sublexicons}


def _split_lemma(upper: tuple[str, ...]) -> tuple[tuple[str, ...], str, tuple[str, ...]]:
    """Returns the tags and flags before the first run of letters, that run, and whatever follows it."""
    text = "".join(upper)
    if len(text) == len(upper) and "" not in upper and "+" not in text:
        return (), text, ()
    symbols = tuple(filter(None, upper))
    marks = [is_tag(symbol) or is_flag(symbol) for symbol in symbols]
    start = marks.index(False) if False in marks else len(marks)
    ends = (at for at in range(start + 1, len(marks)) if marks[at] or symbols[at] == "+")
    end = next(ends, len(marks))
    return symbols[:start], "".join(symbols[start:end]), symbols[end:]


def _class_tags(symbols: tuple[str, ...]) -> tuple[str, ...]:
    return symbols and tuple(s for s in symbols if not is_tag(s) or classify_tag(s).role not in _LEXEME_ROLES)


def lexeme_tags(entry: Entry) -> list[str]:
    """The tags that tell an entry from others with its lemma, as those for a homonym or an error do."""
    return [symbol for symbol in entry.upper if is_tag(symbol) and classify_tag(symbol).role in _LEXEME_ROLES]


def lemma_of(entry: Entry) -> Lemma:
    return Lemma(entry.lemma or (_split_lemma(entry.upper)[1] if entry.upper else entry.form), gloss=entry.gloss)


def _spread(numbers: Sequence[int], most: int) -> Sequence[int]:
    return numbers if len(numbers) <= most else [numbers[at * len(numbers) // most] for at in range(most)]
