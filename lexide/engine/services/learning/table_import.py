"""Brings paradigm tables into a project of any format: as tests in the grammar's own tags, or as new words."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from lexide.engine.base.diagnostics import counted, quote
from lexide.engine.base.edits import EditSet, edits_between
from lexide.engine.base.grouping import values_by_key
from lexide.engine.base.progress import Progress, Status
from lexide.engine.model.answers import Result
from lexide.engine.model.cases import NewTest
from lexide.engine.runtime.grammar import Grammar
from lexide.engine.services.authoring.lexicon.entry_editor import EntryEditor
from lexide.engine.services.authoring.lexicon.part_of_speech_labels import part_of_speech_of
from lexide.engine.services.authoring.lexicon.trial_entries import known_cells
from lexide.engine.services.authoring.lexicon.word_classes import word_classes_of
from lexide.engine.services.authoring.lexicon.word_list_import import RowImport, plan_import
from lexide.engine.services.authoring.lexicon.word_list_reader import ColumnRole
from lexide.engine.services.authoring.sheet_reader import SheetRow
from lexide.engine.services.learning.model import Cell
from lexide.engine.services.paradigms.headings import OFTEN_UNMARKED, features_of, is_word_class, other_meanings
from lexide.engine.services.paradigms.inflections import InflectedForm, LemmaInflections
from lexide.engine.services.paradigms.lemma_index import lemma_index_of
from lexide.engine.services.paradigms.model import Lemma, ParadigmRequest
from lexide.engine.services.paradigms.service import correction_test, inflections_of
from lexide.engine.services.paradigms.time_budget import TimeBudget
from lexide.engine.services.testing.case_editing import EditorState, add_test
from lexide.engine.services.testing.suite_drafts import expects_exactly

_SECONDS_FOR_A_LEMMA = 5.0
_MOST_MODELS = 12
_UNMATCHED = "No analysis has these tags. Type the grammar's own beside the heading."
_UNKNOWN_WORD = "The word is not in the lexicon, and no other shows what its analysis would be. Import it first."


class CellTest(NamedTuple):
    """Without a `test` the cell is left out, and `remark` says why."""

    cell: Cell
    test: NewTest | None
    remark: str = ""
    passes: bool = False


class TestPlan(NamedTuple):
    """`grammar_tags` has the grammar's own tags for each tag of the tables that it knows."""

    cells: list[CellTest]
    grammar_tags: dict[str, str]


class _Paradigm:
    """The analyses of one lemma of the grammar, by their features."""

    def __init__(self, inflections: LemmaInflections) -> None:
        self.lemma = inflections.lemma.name
        self.class_names = inflections.lemma.word_class.split()
        self.word_class = frozenset().union(*map(features_of, self.class_names))
        self.forms = [
            (frozenset().union(*(features_of(each.tag.text or each.tag.name) for each in form.features)), form)
            for form in inflections.forms
            if not form.branch
        ]
        self._used = frozenset().union(*(features for features, _ in self.forms))
        self.tags = {
            each.tag.name: features_of(each.tag.text or each.tag.name)
            for _, form in self.forms
            for each in form.features
        }

    def features_of(self, tag: str) -> frozenset[str]:
        """What a tag of the tables means here. If the grammar lacks its usual sense, it may have a rarer one."""
        if (usual := features_of(tag)) <= self._used:
            return usual
        meanings = usual | other_meanings(tag)
        return next(
            (own for name, own in self.tags.items() if meanings & other_meanings(name) or own <= meanings - usual),
            usual,
        )

    def fitting(self, cell: Cell) -> list[InflectedForm]:
        """The analyses with the cell's features and the fewest others. A grammar may have no tag for a singular."""
        classes = frozenset().union(*(features_of(tag) for tag in cell.tags if is_word_class(tag))) - self._used
        if classes and self.word_class & {"noun", "verb", "adjective"} and not classes & self.word_class:
            return []
        features = frozenset().union(*map(self.features_of, cell.tags)) - classes - self.word_class
        wanted = features - (OFTEN_UNMARKED - self._used)
        by_excess = values_by_key(
            ((len(own - wanted - OFTEN_UNMARKED), len(own - wanted)), form)
            for own, form in self.forms
            if wanted <= own and (wanted == features or own - wanted <= OFTEN_UNMARKED)
        )
        return by_excess[min(by_excess)] if by_excess else []


def plan_tests(grammar: Grammar, progress: Progress, cells: Sequence[Cell]) -> TestPlan:
    """A test for each cell that has forms. A word that the lexicon lacks takes its tags from one that it has."""
    index = lemma_index_of(grammar)
    by_lemma = values_by_key((cell.lemma, cell) for cell in cells if cell.forms)
    own: dict[str, _Paradigm] = {}
    for done, (lemma, table) in enumerate(by_lemma.items()):
        progress(Status("Finding the words", done, len(by_lemma)))
        found = _paradigm_of(grammar, Lemma(lemma, _word_class_of(table)))
        if found and found.lemma.replace("`", "") == lemma:
            own[lemma] = found
    usual = index.default_lemma(TimeBudget(_SECONDS_FOR_A_LEMMA)) if grammar.cascade.pivot else None
    models = list({each.word_class: each for each in own.values()}.values())[:_MOST_MODELS]
    models += filter(None, [_paradigm_of(grammar, usual) if usual else None])
    planner = _TestPlanner(grammar, models)
    planned = []
    for done, (lemma, table) in enumerate(by_lemma.items()):
        progress(Status("Trying the forms", done, len(by_lemma)))
        planned += [planner.plan(cell, own.get(lemma)) for cell in table]
    return TestPlan(_without_clashes(planned), _grammar_tags(cells, [*models, *own.values()]))


def _paradigm_of(grammar: Grammar, lemma: Lemma) -> _Paradigm | None:
    if grammar.cascade.pivot is None:
        return None
    found = inflections_of(lemma_index_of(grammar), lemma, ParadigmRequest(()), TimeBudget(_SECONDS_FOR_A_LEMMA))
    return _Paradigm(found) if found else None


def _word_class_of(table: Sequence[Cell]) -> str:
    return next((tag for cell in table for tag in cell.tags[:1] if is_word_class(tag)), "")


class _TestPlanner:
    def __init__(self, grammar: Grammar, models: Sequence[_Paradigm]) -> None:
        index = lemma_index_of(grammar)
        self._grammar, self._models, self._mode = grammar, models, index.oriented_mode(index.morphotactics.mode)
        self._cases = values_by_key((case.text, case) for suite in grammar.suites for case in suite.cases)

    def plan(self, cell: Cell, own: _Paradigm | None) -> CellTest:
        candidates = ((each, each.fitting(cell)) for each in filter(None, (own, *self._models)))
        paradigm, fitting = next((each for each in candidates if each[1]), (None, []))
        if paradigm is None:
            return CellTest(cell, None, _UNMATCHED if own else _UNKNOWN_WORD)
        agreeing = [form for form in fitting if set(cell.forms) & set(form.cell.words)]
        form, *others = agreeing[:1] or fitting
        if others:
            return CellTest(cell, None, f"It could be {quote(form.cell.text)} or {quote(others[0].cell.text)}.")
        if paradigm is own:
            test = correction_test(self._grammar, self._mode, form.cell, cell.forms)
        elif paradigm.lemma in form.cell.text:
            text = form.cell.text.replace(paradigm.lemma, cell.lemma, 1)
            test = NewTest(self._mode, text, tuple(map(Result, cell.forms)))
        else:
            return CellTest(cell, None, _UNKNOWN_WORD)
        if any(expects_exactly(case, test) for case in self._cases.get(test.text, ())):
            return CellTest(cell, None, "It is a test already.", passes=True)
        given = self._grammar.lookup(self._mode, test.text).forms
        if set(given) == {result.form for result in test.results}:
            return CellTest(cell, test, passes=True)
        why = f"the grammar gives {', '.join(given[:3]) or 'no form'}" if own else "the word is not in the lexicon"
        return CellTest(cell, test, f"It will fail: {why}.")


def _without_clashes(planned: list[CellTest]) -> list[CellTest]:
    """Keeps the first of several cells that have one analysis."""
    first: dict[str, CellTest] = {}
    return [
        CellTest(each.cell, None, f"It has the same analysis as {quote(other.cell.analysis)}.")
        if each.test and (other := first.setdefault(each.test.text, each)) is not each
        else each
        for each in planned
    ]


def _grammar_tags(cells: Sequence[Cell], paradigms: Sequence[_Paradigm]) -> dict[str, str]:
    features = {name: own for paradigm in paradigms for name, own in paradigm.tags.items()}
    features |= {name: features_of(name) for paradigm in paradigms for name in paradigm.class_names}
    found = {}
    for tag in {tag for cell in cells for tag in cell.tags}:
        senses = (features_of(tag), *(paradigm.features_of(tag) for paradigm in paradigms))
        wanted = next((sense for sense in senses if sense in features.values()), senses[0])
        same = [name for name, own in features.items() if own == wanted]
        parts = same or [name for name, own in features.items() if own < wanted]
        found[tag] = " ".join(parts or [name for name, own in features.items() if wanted < own][:1])
    return found


def write_tests(grammar: Grammar, editor: EditorState, tests: Sequence[NewTest]) -> EditSet:
    changes = add_test(grammar, editor, *tests)
    edits = (edit for each in changes for edit in edits_between(each.path, each.before, each.after))
    return EditSet(f"Add {counted(len(tests), 'test')}", tuple(edits))


def plan_words(
    editor: EntryEditor, progress: Progress, cells: Sequence[Cell], meanings: Mapping[str, str]
) -> list[tuple[str, RowImport]]:
    """Each lemma, with the entry whose class gives most of its forms. Parts of speech count if the grammar has any."""
    has_classes = any(part_of_speech_of(each).kind for each in word_classes_of(editor.grammar, editor.analogies).sizes)
    tables: dict[tuple[str, str], list[tuple[str, Sequence[str]]]] = defaultdict(list)
    for cell in cells:
        tags = [tag for tag in cell.tags if not is_word_class(tag)]
        tables[cell.lemma, _word_class_of([cell]) if has_classes else ""] += ((form, tags) for form in cell.forms)
    rows = [
        SheetRow(number, (lemma, ",".join(dict(forms)), meanings.get(lemma, ""), word_class))
        for number, ((lemma, word_class), forms) in enumerate(tables.items(), 1)
    ]
    roles = (ColumnRole.LEMMA, ColumnRole.FORMS, ColumnRole.GLOSS, ColumnRole.PART_OF_SPEECH)
    known = [known_cells(editor, forms) for forms in tables.values()]
    planned = plan_import(editor, progress, rows, {role: (at,) for at, role in enumerate(roles)}, cells=known)
    return [(row.cells[0], outcome) for row, outcome in zip(rows, planned, strict=True)]
