"""How often Add Word ranks the right class among its first three: `python -m benchmarks.add_word PROJECT...`

Nouns and verbs are drawn at random, by turns, from the stems that have at least two forms. All the entries
of those lemmas are deleted in unsaved buffers, and the grammar is compiled again. Each is then given with
two of its forms, drawn at random from its paradigm. The right class is the continuation that its entry had.
At most a third of the stems are drawn, so that the classes keep some words.
"""

import argparse
import random
import statistics
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from lexide.engine.base.edits import apply_edit_set
from lexide.engine.base.garbage_collection import collect_rarely
from lexide.engine.base.sources import Sources
from lexide.engine.frontend.editing.entry_writer import locate_entry
from lexide.engine.model.lexicon import Entry
from lexide.engine.project.workspace import Workspace
from lexide.engine.runtime.grammar import Grammar
from lexide.engine.services.authoring.entry_edits import entry_edits
from lexide.engine.services.authoring.inflection_classes import paradigm_of_entry, stem_index_of
from lexide.engine.services.authoring.lexicon.analogy import analogy_model_of
from lexide.engine.services.authoring.lexicon.class_ranking import ClassSuggestion, suggest_classes
from lexide.engine.services.authoring.lexicon.entry_editor import EntryEditor, EntryFields, fields_of
from lexide.engine.services.authoring.model import ProjectBuffers
from lexide.engine.services.paradigms import tag_conventions as usual
from lexide.engine.services.paradigms.inflections import has_part_of_speech
from lexide.engine.services.paradigms.model import LemmaParadigm

_FIRST = 3
_FORMS = 2
_MEASURES = ("first three", "first", "with its sublexicon", "with both forms", "with the same paradigm")
_BASELINE = "the three largest classes"


class Word(NamedTuple):
    lemma: str
    forms: list[str]
    fields: EntryFields
    paradigm: frozenset[str]


def words_in(paradigm: LemmaParadigm) -> frozenset[str]:
    return frozenset(form.word for cell in paradigm.cells() for form in cell.forms)


def drawn_words(grammar: Grammar, chance: random.Random, by_turns: Sequence[str]) -> Iterator[Word]:
    """Words of these kinds by turns. Proper names are left out, as their classes go by meaning."""
    stems = stem_index_of(grammar)
    numbers = sorted(number for members in stems.members.values() for number in members)
    chance.shuffle(numbers)
    seen: set[str] = set()
    waiting = dict.fromkeys(by_turns, 0)
    kinds: dict[tuple[str, str], str] = {}
    for number in numbers:
        entry: Entry = stems.entries[number]
        lemma, wanted = stems.lemma(number), min(waiting, key=waiting.__getitem__)
        home = entry.sublexicon, entry.continuation
        if lemma in seen or lemma[:1].isupper() or kinds.get(home, wanted) != wanted:
            continue
        paradigm = paradigm_of_entry(grammar, entry)
        if not paradigm.lemmas:
            continue
        kinds[home] = kind = _kind_of(paradigm.lemmas[0].lemma.word_class)
        others = sorted(words_in(paradigm) - {lemma})
        if kind == wanted and others:
            seen.add(lemma)
            waiting[kind] += 1
            forms = chance.sample(others if len(others) >= _FORMS else [*others, lemma], _FORMS)
            yield Word(lemma, forms, fields_of(entry), words_in(paradigm))


def _kind_of(word_class: str) -> str:
    return (
        "verb"
        if has_part_of_speech(word_class, usual.VERB_TAGS)
        else "noun"
        if has_part_of_speech(word_class, usual.NOUN_TAGS)
        else ""
    )


def without(project: Path, grammar: Grammar, encoding: str | None, lemmas: set[str]) -> ProjectBuffers:
    stems = stem_index_of(grammar)
    numbers = (number for members in stems.members.values() for number in members)
    doomed = [locate_entry(stems.lexicon, number) for number in numbers if stems.lemma(number) in lemmas]
    edits = entry_edits(grammar, "", {}, encoding, removed=doomed)
    sources = Sources({}, encoding)
    return ProjectBuffers(
        project, apply_edit_set({path: sources.read(path) for path in edits.by_file()}, edits), encoding
    )


def measure(project: Path, seed: int, count: int, show_misses: bool) -> str:
    workspace = Workspace()
    whole = workspace.compile(project)
    assert whole.grammar and whole.grammar.lexicon, f"{project} does not compile, or has no lexicon"
    count = min(count, sum(map(len, stem_index_of(whole.grammar).members.values())) // 3)
    kinds = [kind for kind in ("noun", "verb") if any(drawn_words(whole.grammar, random.Random(seed), [kind]))]
    words = list(islice(drawn_words(whole.grammar, random.Random(seed), kinds), count)) if kinds else []
    if not words:
        return f"| {whole.report.name} | 0 | too few nouns and verbs with two forms |"
    unsaved = without(project, whole.grammar, whole.report.encoding, {word.lemma for word in words})
    grammar = workspace.compile(project, unsaved.buffers).grammar
    assert grammar and grammar.lexicon and whole.grammar.lexicon
    assert len(grammar.lexicon.entries) <= len(whole.grammar.lexicon.entries) - len(words)
    sizes = Counter[str]()
    for home, members in analogy_model_of(grammar).members.items():
        sizes[home.continuation] += len(members)
    largest = dict(sizes.most_common(_FIRST))
    tally, seconds = Counter[str](), []
    for word in words:
        started = time.process_time()
        ranked = suggest_classes(EntryEditor(grammar, unsaved), word.lemma, word.forms)
        seconds.append(time.process_time() - started)
        scores = _scores(grammar, unsaved, word, ranked[:_FIRST])
        tally.update(name for name, is_met in scores.items() if is_met)
        tally[_BASELINE] += word.fields.continuation in largest
        if show_misses and not scores["first three"]:
            print(*word[:3], *(f"\n    {each.fields[:4]} {each.missing}" for each in ranked[:_FIRST]))
    shares = (f"{100 * tally[name] / len(words):.1f}%" for name in (*_MEASURES, _BASELINE))
    return " | ".join(
        ["", whole.report.name, str(len(words)), *shares, f"{statistics.median(seconds):.2f} s", ""]
    ).strip()


def _scores(
    grammar: Grammar, unsaved: ProjectBuffers, word: Word, first: tuple[ClassSuggestion, ...]
) -> dict[str, bool]:
    lines = [
        (each, line) for each in first for line in each.fields.lines if line.continuation == word.fields.continuation
    ]
    right = [each for each, _ in lines]
    entries = (EntryEditor(grammar, unsaved).make_entry(line) for _, line in lines)
    met = (
        bool(right),
        bool(right) and right[0] is first[0],
        any(line.sublexicon == word.fields.sublexicon for _, line in lines),
        any(not each.missing for each in right),
        any(words_in(paradigm_of_entry(grammar, entry)) == word.paradigm for entry in entries),
    )
    return dict(zip(_MEASURES, met, strict=True))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("projects", nargs="+", type=Path, metavar="PROJECT")
    parser.add_argument("--seed", type=int, default=2)
    parser.add_argument("--words", type=int, default=200)
    parser.add_argument("--misses", action="store_true", help="print each word whose class was not found")
    options = parser.parse_args()
    collect_rarely()
    print("| grammar | words |", " | ".join([*_MEASURES, _BASELINE]), "| median time |")
    for project in options.projects:
        print(measure(project, options.seed, options.words, options.misses), flush=True)


if __name__ == "__main__":
    main()
