"""From the rows of a word list to entries, with the reason for each row that is left out."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from typing import NamedTuple

from lexide.engine.base.diagnostics import GrammarError, counted, quote
from lexide.engine.base.edits import EditSet, apply_edit_set, edits_between
from lexide.engine.base.grouping import values_by_key
from lexide.engine.base.progress import Progress, Status
from lexide.engine.frontend.editing.inflection_grid import WORD_END
from lexide.engine.model.lexicon import END, Entry
from lexide.engine.services.authoring.inflection_classes import InflectionClassKey
from lexide.engine.services.authoring.lexicon.affix_slots import (
    NewAffix,
    affix_entry,
    affix_slots_of,
    check_affix,
    glosses_of,
    text_with_affixes,
)
from lexide.engine.services.authoring.lexicon.analogy import AnalogyModel, StemClass
from lexide.engine.services.authoring.lexicon.class_ranking import best_entries
from lexide.engine.services.authoring.lexicon.continuations import ContinuationLink, linking_entry
from lexide.engine.services.authoring.lexicon.entry_editor import EntryEditor, EntryFields
from lexide.engine.services.authoring.lexicon.entry_placement import EntryPlacer, collation_key
from lexide.engine.services.authoring.lexicon.label_mapping import LabelMapping, LabelMeaning, class_name_of, map_labels
from lexide.engine.services.authoring.lexicon.new_words import NewWord, word_refusals
from lexide.engine.services.authoring.lexicon.part_of_speech_labels import part_of_speech_of
from lexide.engine.services.authoring.lexicon.present_words import PresentWords, share_a_sense
from lexide.engine.services.authoring.lexicon.sample_classes import sample_classes
from lexide.engine.services.authoring.lexicon.trial_entries import KnownCell, main_class
from lexide.engine.services.authoring.lexicon.word_classes import word_classes_of
from lexide.engine.services.authoring.lexicon.word_list_rows import (
    AffixKind,
    ColumnRoles,
    Label,
    ListedWord,
    composed,
    listed_word,
)
from lexide.engine.services.authoring.lexicon.word_ranking import RankedEntry, WordToRank
from lexide.engine.services.authoring.sheet_reader import SheetRow

_WORDS_AT_ONCE = 1000
_PRESENT = "It is in the lexicon already."


class RowImport(NamedTuple):
    """Without `fields` or `affixes` it is left out, and `remark` says why. `class_name` is as the user knows it."""

    fields: EntryFields | None
    remark: str = ""
    class_name: str = ""
    is_present: bool = False
    affixes: tuple[NewAffix, ...] = ()  # one for each sense

    @property
    def is_added(self) -> bool:
        return bool(self.fields or self.affixes)


def labels_in(editor: EntryEditor, rows: Sequence[SheetRow], roles: ColumnRoles) -> LabelMapping:
    return map_labels(editor, [listed_word(row, roles) for row in rows])


def plan_import(
    editor: EntryEditor,
    progress: Progress,
    rows: Sequence[SheetRow],
    roles: ColumnRoles,
    usual_class: str = "",
    chosen: Mapping[Label, LabelMeaning] | None = None,
    cells: Sequence[Sequence[KnownCell]] = (),
) -> list[RowImport]:
    """Plans each row. One without a class gets `usual_class` if that suits its part of speech, or else the likeliest.

    `chosen` overrides what `labels_in` guesses. `cells` may say for each row what its forms mean.
    """
    progress(Status("Checking the word list", 0, len(rows)))
    words = [listed_word(row, roles) for row in rows]
    words = [word._replace(cells=own) for word, own in zip(words, cells, strict=True)] if cells else words
    if editor.lexicon.glossed:  # in PC-KIMMO, a semicolon would begin a comment
        words = [word._replace(gloss=re.sub(" *; *", ", ", word.gloss)) for word in words]
    meanings = {**map_labels(editor, words).meanings, **(chosen or {})}
    planner, found = _Planner(editor, words, meanings, usual_class), []
    for start in range(0, len(words), _WORDS_AT_ONCE):
        pause = partial(progress, Status("Checking the word list", start, len(rows)))
        found += planner.outcomes(words[start : start + _WORDS_AT_ONCE], pause)
    firsts: dict[object, int] = {}
    for at, (word, outcome) in enumerate(zip(words, found, strict=True)):
        fields = outcome.fields
        key = (composed(word.lemma), composed(fields.upper) or fields.gloss, fields.continuation) if fields else None
        if outcome.is_added and (first := firsts.setdefault(key or outcome.affixes, at)) != at:
            found[at] = RowImport(None, f"It repeats row {rows[first].number}.", is_present=True)
    return found


def import_words(editor: EntryEditor, words: Sequence[EntryFields], affixes: Sequence[NewAffix] = ()) -> EditSet:
    """A sublexicon that the words name and the lexicon lacks is added, with a link from the root."""
    placer, known = EntryPlacer(editor.lexicon), editor.sublexicon_names
    in_order = sorted(words, key=lambda fields: collation_key(fields.name))
    entries = [editor.make_entry(line) for fields in in_order for line in fields.lines]
    entries += [affix_entry(editor, each) for each in affixes if not each.slot.template]
    new = values_by_key((entry.sublexicon, entry) for entry in entries if entry.sublexicon not in known)
    added = [placer.place(entry) for entry in entries if entry.sublexicon in known]
    added += [linking_entry(editor, ContinuationLink(editor.lexicon.root, name)) for name in new]
    title = f"Import {count_entries(len(words), len(affixes))}"
    edits = editor.edits(title, added=added, reached=list(new), sublexicons=new)
    if not (in_templates := [each for each in affixes if each.slot.template]):
        return edits
    path = editor.lexicon.span.path
    old = {each: editor.source_text(each) for each in {path, *edits.by_file()}}
    texts = {**old, **apply_edit_set(old, edits)}
    texts[path] = text_with_affixes(editor, texts[path], in_templates)
    editor.compile_with([], texts)
    return EditSet(title, tuple(edit for each in old for edit in edits_between(each, old[each], texts[each])))


def count_entries(words: int, affixes: int) -> str:
    parts = [counted(words, "word")] * bool(words or not affixes)
    return " and ".join([*parts, *[f"{affixes:,} affix{'es' * (affixes > 1)}"] * bool(affixes)])


class _Planner:
    def __init__(
        self, editor: EntryEditor, words: Sequence[ListedWord], meanings: Mapping[Label, LabelMeaning], usual_class: str
    ) -> None:
        self._editor, self._analogies, self._meanings, self._usual_class = (
            editor,
            editor.analogies,
            meanings,
            usual_class,
        )
        self._word_classes = word_classes_of(editor.grammar, editor.analogies)
        self._present, self._samples = PresentWords(editor), sample_classes(editor)
        self._glosses = values_by_key((composed(word.lemma), word.gloss) for word in words)
        self._model, self._classes_named = cache(self._find_model), cache(self._find_classes_named)
        self._class_name, self._sublexicon = cache(partial(class_name_of, editor)), cache(self._find_sublexicon)
        self._declarable: set[str] = set()
        self._writable_letters: set[str] = set()

    def outcomes(self, words: Sequence[ListedWord], pause: Callable[[], None]) -> list[RowImport]:
        """A word whose likeliest entry would not be recognised has a second try, with its lemma as a form."""
        found: dict[int, RowImport] = {}
        waiting: dict[int, WordToRank] = {}
        for at, word in enumerate(words):
            if isinstance(request := self._request(word), RowImport):
                found[at] = request
            else:
                waiting[at] = request
        for is_first in (True, False):
            ranked = dict(zip(waiting, best_entries(self._editor, list(waiting.values()), pause), strict=True))
            planned = {at: self._outcome(words[at], waiting[at], best) for at, best in ranked.items()}
            tried = {at: _new_word(words[at], each.fields) for at, each in planned.items() if each.fields}
            for at, reason in zip(tried, word_refusals(self._editor, list(tried.values())), strict=True):
                pause()
                planned[at] = RowImport(None, reason) if reason else planned[at]
            found |= {at: each for at, each in planned.items() if is_first or each.fields}
            retried = {at: self._retry(words[at], waiting[at], at in tried) for at in planned if not planned[at].fields}
            waiting = {at: request for at, request in retried.items() if request}
        return [self._in_its_sublexicon(found[at]) for at in range(len(words))]

    def _request(self, word: ListedWord) -> WordToRank | RowImport:
        """Returns what to rank for a word, or why it is left out."""
        if word.fault:
            return RowImport(None, word.fault)
        category, given = self._meanings[word.part_of_speech], self._meanings.get(word.class_label, LabelMeaning())
        if category.slot or (word.affix and category.refusal):
            return self._affix_outcome(word, category)
        word_class, named = given.word_class or category.word_class, given.class_name or category.class_name
        if refusal := (category.refusal if category.is_final or not given.class_name else "") or given.refusal:
            return RowImport(None, refusal)
        if self._is_present(word, word_class, named):
            return RowImport(None, _PRESENT, is_present=True)
        if not named and self._usual_class and (not word_class or self._suits(self._usual_class, word_class)):
            named = self._usual_class
        has_evidence = bool(named) or any(form != word.lemma for form in word.forms)
        model = (
            self._model(word_class, has_evidence) if not named or self._suits(named, word_class) else self._analogies
        )
        if not (named or model.members):
            return RowImport(None, self._why_no_class(word_class))
        if reason := self._why_unwritable(word.stem or word.lemma):
            return RowImport(None, reason)
        hint = word.other_lemma and ("" if self._why_unwritable(word.other_lemma) else word.other_lemma)
        among = self._classes_named(named, model) if named else ()
        allomorphs = [each for each in word.allomorphs if not self._why_unwritable(each)]
        return WordToRank(word.lemma, word.forms, model, among, word.stem, hint, word.cells, allomorphs)

    def _affix_outcome(self, word: ListedWord, meaning: LabelMeaning) -> RowImport:
        """Each sense is an affix of its own."""
        slot, places = meaning.slot, affix_slots_of(self._editor)
        senses = dict.fromkeys(map(glosses_of, word.gloss.split(",")))
        holders = {each: places.slots_with(word, each) for each in senses}
        new = [each for each, own in holders.items() if (slot not in own if slot and slot.name else not own)]
        if not new:
            return RowImport(None, _PRESENT, is_present=True)
        if slot is None:
            return RowImport(None, meaning.refusal)
        if word.affix not in (slot.kind, AffixKind.OTHER, None):
            return RowImport(None, f"It is no {slot.kind}, as the affixes of that slot are.")
        affixes = tuple(NewAffix(slot, word.lemma, each, word.part_of_speech.slot) for each in new)
        try:
            for each in affixes:
                check_affix(self._editor, each)
        except GrammarError as fault:
            return RowImport(None, fault.diagnostics[0].message)
        return RowImport(None, _unwritten(word.allomorphs, [word.lemma]), slot.title, affixes=affixes)

    def _retry(self, word: ListedWord, request: WordToRank, was_refused: bool) -> WordToRank | None:
        if self._samples and word.forms and not request.among:
            return request._replace(model=self._without_samples(request.model))
        return request._replace(forms=[word.lemma]) if was_refused and not (word.forms or word.stem) else None

    def _outcome(self, word: ListedWord, request: WordToRank, best: RankedEntry | None) -> RowImport:
        if best is None and request.among:
            name = quote(self._class_name(request.among[0].continuation))
            return RowImport(None, f"It does not begin or end as the lemmas of {name} do.")
        if best is None:
            return RowImport(None, "No class has lemmas that begin and end as it does.")
        name = self._class_name(best.fields.continuation)
        if best.missing and best.stem_class in self._samples and not request.among:
            return RowImport(None, f"The sample class {quote(name)} does not give {', '.join(best.missing)}.")
        fields = best.fields._replace(
            features=word.features or best.fields.features, gloss=word.gloss or best.fields.gloss
        )
        try:
            for line in fields.lines:
                self._check_declarations(self._editor.checked_entry(line))
        except GrammarError as fault:
            return RowImport(None, fault.diagnostics[0].message)
        if self._present.has_entry(word.lemma, fields):
            return RowImport(None, _PRESENT, is_present=True)
        lemma = [word.lemma] if best.lacks_lemma and not word.is_bound else []
        missing = list(dict.fromkeys([*lemma, *(form for form in best.missing if form in word.forms)]))
        spelt = [
            word.lemma,
            *(line.lower for line in fields.lines),
            *(each for each in word.forms if each not in missing),
        ]
        remarks = (f"It will not have {', '.join(missing)}." * bool(missing), _unwritten(word.allomorphs, spelt))
        return RowImport(fields, " ".join(filter(None, remarks)), name)

    def _is_present(self, word: ListedWord, word_class: str, named: str) -> bool:
        """In a glossed lexicon, another meaning makes a homonym if the list also has the meaning that is there."""
        listed = self._glosses[composed(word.lemma)] if self._editor.lexicon.glossed else ()
        for key, gloss in self._present.entries_of(word):
            is_homonym = not share_a_sense(gloss, word.gloss) and any(share_a_sense(gloss, each) for each in listed)
            if not is_homonym and self._is_of(key, word_class, named):
                return True
        return False

    def _is_of(self, key: InflectionClassKey, word_class: str, named: str) -> bool:
        if named:
            return self._class_name(key.continuation or WORD_END) == named
        return not word_class or self._word_classes.may_have(word_class, key)

    def _suits(self, named: str, word_class: str) -> bool:
        return (
            bool(word_class) and self._classes_named(named, self._analogies)[0] in self._model(word_class, True).members
        )

    def _find_model(self, word_class: str, with_samples: bool) -> AnalogyModel:
        if not with_samples:
            return self._without_samples(self._model(word_class, True))
        return self._word_classes.model(word_class)

    def _without_samples(self, model: AnalogyModel) -> AnalogyModel:
        if not self._samples:
            return model
        own = ("without samples", model, frozenset(self._samples))
        keys = {key for key in model.keys if key[:2] not in self._samples}
        return self._editor.grammar.memo.get(own, lambda: model.restricted_to(keys))

    def _find_classes_named(self, name: str, model: AnalogyModel) -> list[StemClass]:
        """Takes the sublexicon in which the class has most words."""
        own = (each for each in model.members if self._class_name(each.continuation or WORD_END) == name)
        sublexicon = name.partition("[")[0] if self._editor.writer.is_new_class(name) else ""
        unused = StemClass(sublexicon or self._analogies.sublexicon_for(name), END if name == WORD_END else name)
        return [main_class(self._editor, max(own, key=lambda each: len(model.members[each]), default=unused))]

    def _why_no_class(self, word_class: str) -> str:
        if samples := self._model(word_class, True).members:
            name = quote(self._class_name(next(iter(samples)).continuation))
            return f"Its only class would be the sample class {name}. Make a class of your own, or choose that one."
        return "It has no class, and the lexicon has none to choose from."

    def _why_unwritable(self, stem: str) -> str:
        """Words share their trials, so one with letters that the format cannot hold must not get there."""
        try:
            if not self._writable_letters.issuperset(stem) or not stem.isalpha():
                entry = self._editor.make_entry(EntryFields(stem, stem, "", WORD_END, is_literal=True))
                if self._editor.writer.unknown_to_rules([entry]):
                    self._editor.writer.check_entry(entry)
                    self._check_declarations(entry)
                self._writable_letters.update(stem)
        except GrammarError as fault:
            return fault.diagnostics[0].message
        return ""

    def _check_declarations(self, entry: Entry) -> None:
        """A symbol that cannot be declared refuses its own row here, and not the whole list later."""
        if not self._declarable.issuperset(symbols := self._editor.writer.undeclared([entry])):
            self._editor.writer.declaration_edits([entry])
            self._declarable.update(symbols)

    def _in_its_sublexicon(self, outcome: RowImport) -> RowImport:
        fields = outcome.fields
        name = fields and self._sublexicon(StemClass(*fields.stem_class))
        return outcome._replace(fields=fields._replace(sublexicon=name)) if fields and name else outcome

    def _find_sublexicon(self, stem_class: StemClass) -> str:
        """Names a new sublexicon for a class that has no stems yet, if they would stand among another kind of word."""
        editor, host = self._editor, stem_class.sublexicon
        if not editor.writer.has_links or self._analogies.members.get(stem_class) or not stem_class.continuation:
            return ""
        kind, other = (
            part_of_speech_of(self._word_classes.of_key(InflectionClassKey(*stem_class))).kind,
            part_of_speech_of(host).kind,
        )
        links = (each for each in editor.lexicon.entries if each.sublexicon == editor.lexicon.root)
        is_initial = any(
            editor.lexicon.is_link(each) and host in editor.lexicon.targets(each.continuation) for each in links
        )
        if not (kind and other and kind != other and is_initial):
            return ""
        if own := next((each for each in self._analogies.stem_sublexicons if part_of_speech_of(each).kind == kind), ""):
            return own
        names = (
            [kind.upper(), f"{kind.upper()}_STEMS"] if host.isupper() else [f"{kind.title()}s", f"{kind.title()}Stems"]
        )
        return next((name for name in names if name not in editor.sublexicon_names), "")


def _unwritten(allomorphs: Sequence[str], spelt: Sequence[str]) -> str:
    """An allomorph belongs to certain contexts. As a second entry it would be generated in all of them."""
    lacking = [each for each in allomorphs if not any(each in text for text in spelt)]
    return f"A spelling rule must make the allomorph{'s' * bool(lacking[1:])} {', '.join(lacking)}." if lacking else ""


def _new_word(word: ListedWord, fields: EntryFields) -> NewWord:
    return NewWord(word.lemma, fields, word.forms, word.is_bound or word.lemma == word.stem)
