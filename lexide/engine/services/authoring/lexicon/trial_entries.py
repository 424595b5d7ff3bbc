"""Entries for a new word, and how well they fit its forms in a trial grammar."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from lexide.engine.frontend.editing.inflection_grid import WORD_END
from lexide.engine.model.cases import Mode
from lexide.engine.model.lexicon import ONLY_ANALYSED, Entry, is_morpheme
from lexide.engine.model.symbols import is_flag
from lexide.engine.runtime.alphabet import LOWER
from lexide.engine.runtime.grammar import Grammar
from lexide.engine.services.authoring.entry_edits import target_with_lexicon
from lexide.engine.services.authoring.inflection_classes import InflectionClassKey
from lexide.engine.services.authoring.lexicon.affix_entries import lexical_form_of
from lexide.engine.services.authoring.lexicon.analogy import AnalogyModel, StemClass
from lexide.engine.services.authoring.lexicon.entry_editor import EntryEditor, EntryFields
from lexide.engine.services.paradigms.headings import OFTEN_UNMARKED, features_of, is_word_class
from lexide.engine.services.paradigms.tags import WORD_FORMATION_ROLES, TagRole, classify_tag, is_tag

_LEMMAS_SAMPLED = 5
_INDIRECT_FIT = 0.01
"""The fit of a form that needs a derivation, a clitic or an error tag."""


class KnownCell(NamedTuple):
    """A form, with features that its analysis must have."""

    form: str
    features: frozenset[str]

    def is_expressed_by(self, features: frozenset[str]) -> bool:
        return self.features <= features or self.features ^ features <= OFTEN_UNMARKED


Fits = Mapping[str | KnownCell, float]
"""The forms and cells that an entry has. The fit is 1 unless it has them only indirectly."""


def stem_fields(analogies: AnalogyModel, key: InflectionClassKey, lemma: str, stem: str) -> EntryFields:
    """Returns the entry for a lemma, with the tags and flags that its class has around it."""
    continuation, features = key.continuation or WORD_END, " ".join(key.features)
    if not analogies.lexicon.has_upper_side:
        return EntryFields("", stem, key.sublexicon, continuation, features, lemma, is_literal=True)
    upper = [*key.before, analogies.stems.upper_of(key, lemma) or "", *key.after]
    lower = [*filter(is_flag, key.before), stem, *filter(is_flag, key.after)]
    return EntryFields("".join(upper), "".join(lower), key.sublexicon, continuation, features, is_literal=True)


def candidate_fits(
    trial: Grammar, analogies: AnalogyModel, word: str, owners: Sequence[int], cells: Sequence[KnownCell] = ()
) -> dict[int, dict[str | KnownCell, float]]:
    """Returns the fits of each candidate that is the only stem in an analysis. `owners` maps entries to candidates."""
    assert trial.lexicon is not None
    entries, count = trial.lexicon.entries, len(owners)
    source = analogies.lexicon.source if analogies.lexicon.notation else None
    search = trial.cascade.search(LOWER)
    fits: dict[int, dict[str | KnownCell, float]] = {}
    for numbers, _ in search.marks(search.labels_of(word), False):
        tried = [source.tried_number(trial.lexicon, number) for number in numbers] if source else numbers
        stems = [owners[number] for number in tried if number is not None and number < count]
        if len(stems) != 1 or (not cells and fits.get(stems[0]) == {word: 1}):
            continue
        morphemes = [entries[number] for number in numbers if is_morpheme(entries[number])]
        if all(stage.accepts(morphemes) for stage in trial.filters):
            affixes = (entries[at] for at, own in zip(numbers, tried, strict=True) if own is None or own >= count)
            roles = (role for affix in affixes for role in _roles(analogies, affix))
            fit = _INDIRECT_FIT if any(role in (*WORD_FORMATION_ROLES, TagRole.ERROR) for role in roles) else 1.0
            own = fits.setdefault(stems[0], {})
            own[word] = max(fit, own.get(word, 0))
            features = _features_in(entries[number] for number in numbers) if cells else frozenset()
            own |= {cell: 1.0 for cell in cells if cell.is_expressed_by(features)}
    return fits


def known_cells(editor: EntryEditor, cells: Iterable[tuple[str, Sequence[str]]]) -> list[KnownCell]:
    """Takes forms with their tags. Only the features that the lexicon's affixes have a tag for are kept."""
    affixes = editor.analogies.stems.non_stem_entries
    used = editor.grammar.memo.get(("features of affixes", editor.analogies), lambda: _features_in(affixes))
    found = (KnownCell(form, used & frozenset().union(*map(features_of, tags))) for form, tags in cells)
    return [cell for cell in dict.fromkeys(found) if cell.features]


def _features_in(entries: Iterable[Entry]) -> frozenset[str]:
    tags = {symbol for entry in entries for symbol in entry.upper if is_tag(symbol) and not is_word_class(symbol)}
    return frozenset().union(*map(features_of, tags))


def _roles(analogies: AnalogyModel, entry: Entry) -> Iterator[TagRole]:
    if analogies.lexicon.has_upper_side:
        if ONLY_ANALYSED in entry.features:
            yield TagRole.ERROR
        yield from (classify_tag(symbol).role for symbol in entry.upper if is_tag(symbol))
    elif entry.sublexicon in analogies.sublexicons.affix_sublexicons:
        yield analogies.sublexicons.tag_of(entry).role


def lemmas_are_words(editor: EntryEditor, stem_class: StemClass) -> bool:
    """Whether the grammar recognises most of the lemmas of a class, which it does not if they are bound stems."""

    def find() -> bool:
        analyser = target_with_lexicon(editor.grammar, Mode.ANALYZE)
        samples = editor.analogies.samples(stem_class, "", _LEMMAS_SAMPLED)
        return 2 * sum(bool(analyser.lookup(Mode.ANALYZE, each).forms) for each in samples) > len(samples)

    return editor.grammar.memo.get(("lemmas are words", editor.analogies, stem_class), find)


def has_bound_lemmas(editor: EntryEditor, stem_class: StemClass) -> bool:
    """Whether the lemmas of a class, like most of its sublexicon's, are bound stems and no words."""
    members, name = editor.analogies.members, stem_class.sublexicon

    def largest() -> StemClass:
        return max((each for each in members if each.sublexicon == name), key=lambda each: len(members[each]))

    return bool(members.get(stem_class)) and not any(
        lemmas_are_words(editor, each)
        for each in (editor.grammar.memo.get(("largest class", editor.analogies, name), largest), stem_class)
    )


def affix_spellings(editor: EntryEditor) -> set[str]:
    spelt = ("".join(filter(str.isalpha, lexical_form_of(each))) for each in editor.analogies.stems.non_stem_entries)
    return editor.grammar.memo.get(("affix spellings", editor.analogies), lambda: {"", *spelt})


def main_class(editor: EntryEditor, stem_class: StemClass) -> StemClass:
    """Where one written stem stands in several sublexicons, returns its class in the first of them."""
    first = editor.writer.expand_entry(Entry(stem_class.sublexicon, (), (), stem_class.continuation, 0))[0]
    return StemClass(first.sublexicon, first.continuation)
