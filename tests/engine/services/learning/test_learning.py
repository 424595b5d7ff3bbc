"""Grammars learnt from small tables. The forms are model-labelled."""

import itertools
import unicodedata
from dataclasses import replace
from pathlib import Path

import pytest

import lexide
from lexide.engine.base.diagnostics import GrammarError, Span
from lexide.engine.base.edits import apply_edit_set
from lexide.engine.base.progress import Cancelled, no_progress
from lexide.engine.frontend.editing.word_template import IrregularForm, Morph, SlotKind, WordTemplate
from lexide.engine.services.authoring.lexicon.class_ranking import suggest_classes
from lexide.engine.services.authoring.lexicon.entry_editor import EntryEditor
from lexide.engine.services.authoring.lexicon.new_words import NewWord, add_word
from lexide.engine.services.authoring.model import ProjectBuffers
from lexide.engine.services.authoring.rule_destinations import destination_at
from lexide.engine.services.authoring.rule_form_loader import rule_form_at
from lexide.engine.services.authoring.trial_compiler import TrialCompiler
from lexide.engine.services.authoring.word_templates import load_templates, preview_template, write_template
from lexide.engine.services.learning.learnt import GUESSES_FILE, TESTS_FILE, read_guesses, with_corrections
from lexide.engine.services.learning.model import Cell
from lexide.engine.services.learning.service import learn_grammar, write_project


def grid(headings, *rows):
    """Each row is a lemma and its forms. `_` is an empty cell, `-` a defective one, and `/` parts two forms."""
    tags = [tuple(each.split(";")) for each in headings.split()]
    return [
        Cell(lemma, own, () if form in "_-" else tuple(form.replace("~", " ").split("/")), form == "-")
        for lemma, *forms in map(str.split, rows)
        for own, form in zip(tags, forms, strict=True)
    ]


class Learnt:
    """Learns and writes a project, and checks what holds for all: its tests pass, and the forms can open it."""

    def __init__(self, cells, folder):
        self.result, self.folder = learn_grammar(cells), folder / "learnt"
        write_project(self.result, self.folder)
        self.lexicon, self.rules = (self.result.files[Path(name)] for name in ("lexicon.lexd", "rules.xfst"))
        assert [str(each) for each in lexide.check(self.folder) if each.severity == "error"] == []
        assert [suite.ok for suite in lexide.run_tests(self.folder)] == [True]
        for cell in cells:
            assert cell.is_empty or self.forms(cell.analysis) == set(cell.forms)
        for each in self.result.filled:
            assert self.forms(each.cell.analysis) == {each.form} - {""}
        self.templates = {each.name: each for each in load_templates(self.compiler)}
        assert [each for each in self.templates.values() if not isinstance(each, WordTemplate)] == []
        rules = self.folder / "rules.xfst"
        editor = self.compiler.editor_for(rules)
        for place in editor.rule_places():
            span = Span(rules, editor.text.count("\n", 0, place.start) + 1)
            assert rule_form_at(self.compiler, destination_at(self.compiler, rules), span).name

    @property
    def compiler(self):
        if not hasattr(self, "_compiler"):
            self._compiler = TrialCompiler(ProjectBuffers(self.folder, {}))
        return self._compiler

    def forms(self, analysis):
        if not hasattr(self, "_grammar"):
            self._grammar = lexide.load(self.folder, live=True)
        return set(self._grammar.generate(analysis).forms)

    def slots(self, name):
        return [slot.name for slot in self.templates[name].row]

    def affixes(self, name, slot):
        return {(each.gloss, each.form) for one in self.templates[name].row if one.name == slot for each in one.morphs}

    def apply(self, edits):
        for path, text in apply_edit_set({path: path.read_text("utf-8") for path in edits.by_file()}, edits).items():
            path.write_text(text, "utf-8")
        del self._compiler, self._grammar

    def add_word(self, lemma, *forms):
        editor = EntryEditor(self.compiler.compilation.grammar, self.compiler.texts)
        self.apply(add_word(editor, NewWord(lemma, suggest_classes(editor, lemma, forms)[0].fields, forms)))


@pytest.fixture
def learnt(tmp_path):
    return lambda cells: Learnt(cells, tmp_path)


def turkish_noun(lemma):
    def attach(word, suffix):
        for sign in suffix:
            last = next(each for each in reversed(word) if each in "aeıioöuü")
            if sign in "Ji":
                sign = {"J": "y", "i": ""}[sign] if word[-1] in "aeıioöuü" else {"J": "", "i": "I"}[sign]
            high = dict(zip("aıeiouöü", "ııiiuuüü", strict=True))[last]
            letter = {"A": "a" if last in "aıou" else "e", "I": high, "D": "t" if word[-1] in "pçtksş" else "d"}.get(
                sign, sign
            )
            if word == lemma and letter and letter in "aeıiuü":
                word = word[:-1] + {"k": "ğ", "p": "b"}.get(word[-1], word[-1])
            word += letter
        return word

    numbers, possessors = {"SG": "", "PL": "lAr"}, {"": "", "PSS1S": "im", "PSS1P": "imIz", "PSS2P": "inIz"}
    cases = {"NOM": "", "ACC": "JI", "DAT": "JA", "LOC": "DA", "ABL": "DAn"}
    return [
        Cell(
            lemma,
            tuple(filter(None, ("N", case, number, owner))),
            (attach(lemma, numbers[number] + possessors[owner] + cases[case]),),
        )
        for number, owner, case in itertools.product(numbers, possessors, cases)
    ]


TURKISH = "ev göz kol kız yol gün el dal okul kalem deniz kapı araba kedi ütü kutu elma"
TURKISH += " at baş ses süt iş kuş sokak çocuk köpek kitap dolap"


def test_agglutination_gets_slots_archiphonemes_and_rules(learnt):
    project = learnt([cell for lemma in TURKISH.split() for cell in turkish_noun(lemma)])
    assert project.slots("Noun") == ["Stem", "Number", "Possessor", "Case"]
    assert project.affixes("Noun", "Number") == {("SG", ""), ("PL", "l{A}r")}
    assert project.affixes("Noun", "Case") == {
        ("NOM", ""),
        ("ACC", "{(y)}{I}"),
        ("DAT", "{(y)}{A}"),
        ("LOC", "{D}{A}"),
        ("ABL", "{D}{A}n"),
    }
    assert {stem[::2] for stem in project.templates["Noun"].stems.morphs} == {("", "", "")}
    project.add_word("gözlük")
    assert all(project.forms(cell.analysis) == set(cell.forms) for cell in turkish_noun("gözlük"))


def test_three_rows_give_a_plain_grammar(learnt):
    rows = "ev ev evler evde evlerde", "okul okul okullar okulda okullarda", "göz göz _ gözde _", "kapı kapı _ _ _"
    project = learnt(grid("N;Sg;Nom N;Pl;Nom N;Sg;Loc N;Pl;Loc", *rows))
    assert project.slots("Noun") == ["Stem", "Number", "Case"]
    assert project.affixes("Noun", "Case") == {("Nom", ""), ("Loc", "d{A}")}
    assert {each.form for each in project.result.filled} == {"gözler", "gözlerde", "kapılar", "kapıda", "kapılarda"}


def test_five_slots_of_prefixes(learnt):
    slots = [{"AFF": "", "NEG": "ha"}, {"1PL": "tu", "2PL": "m", "3PL": "wa"}, {"PST": "li", "PRS": "na", "FUT": "ta"}]
    slots += [{"": "", "REL": "cho"}, {"": "", "OBJ7": "ki", "OBJ8": "vi"}]
    cells = [
        Cell(lemma, ("V", *filter(None, tags)), ("".join(map(dict.get, slots, tags)) + lemma,))
        for lemma in ("soma", "pika", "andika")
        for tags in itertools.product(*slots)
    ]
    row = learnt(cells).templates["Verb"].row
    assert [{each.form for each in slot.morphs} - {""} for slot in row[:-1]] == [
        set(each.values()) - {""} for each in slots
    ]


LATIN = grid(
    "N;NOM;SG N;GEN;SG N;ACC;SG N;ABL;SG N;NOM;PL N;GEN;PL N;ABL;PL",
    *(f"{stem}a {stem}a {stem}ae {stem}am {stem}ā {stem}ae {stem}ārum {stem}īs" for stem in ("ros", "port", "terr")),
    *(f"{stem}us {stem}us {stem}ī {stem}um {stem}ō {stem}ī {stem}ōrum {stem}īs" for stem in ("lup", "domin", "serv")),
    "mensa mensa mensae _ _ _ _ _",
)


def test_fused_endings_are_classes_named_after_members(learnt):
    project = learnt(LATIN)
    stems = {each.gloss: (each.form, each.classes) for each in project.templates["Noun"].stems.morphs}
    assert (stems["mensa"], stems["servus"]) == (("mens", "rosa"), ("serv", "lupus"))
    project.add_word("hortus")
    assert project.forms("hortus+N+GEN+PL") == {"hortōrum"}


def test_the_template_form_previews_and_changes_a_learnt_template(learnt):
    project = learnt(LATIN)
    old = project.templates["Noun"]
    paradigm = preview_template(project.compiler, no_progress, old, old, "lupus").paradigm
    assert {cell.text: cell.words for cell in paradigm.cells()}["lupus+N+GEN+PL"] == ("lupōrum",)
    stems = replace(old.stems, morphs=(*old.stems.morphs, Morph("de", "dea", "rosa")))
    draft = replace(old, row=(stems, *old.row[1:]), irregular=(IrregularForm("dea+N+ABL+PL", "deābus", True),))
    project.apply(write_template(project.compiler, no_progress, old, draft))
    assert (project.forms("dea+N+ABL+PL"), project.forms("dea+N+GEN+PL")) == ({"deābus"}, {"deārum"})
    assert load_templates(project.compiler)[0].irregular == draft.irregular


def test_gradation_becomes_a_rule(learnt):
    def row(strong, weak):
        a = "a" if set(strong) & set("aou") else "ä"
        return f"{strong} {strong} {strong}n{a} {strong}{a} {weak}n {weak}ss{a} {weak}ll{a} {weak}t"

    plain = ["talo", "kylä", "koulu", "sänky", "levy", "auto", "pöly", "sisu"]
    graded = ["lukko", "kukko", "nukke", "tyttö", "katto", "hattu", "pappi", "kuppi", "nappi", "pyykki"]
    rows = [*(row(each, each) for each in plain), *(row(each, each[:-2] + each[-1]) for each in graded)]
    project = learnt(grid("N;NOM;SG N;ESS;SG N;PRT;SG N;GEN;SG N;INE;SG N;ADE;SG N;NOM;PL", *rows))
    assert [each for each in project.templates["Noun"].stems.morphs if each.form or each.classes] == []
    project.add_word("verkko")
    assert project.forms("verkko+N+INE+SG") == {"verkossa"}


def test_roots_patterns_and_final_letters(learnt):
    rows = ["כתב כתב כתבתי כותב כותבים יכתוב", "שמר שמר שמרתי שומר שומרים ישמור", "סגר סגר סגרתי סוגר סוגרים יסגור"]
    rows += ["משך משך משכתי מושך מושכים ימשוך", "רשם רשם _ _ _ _"]
    project = learnt(grid("V;PST;3 V;PST;1 V;PRS;SG V;PRS;PL V;FUT", *rows))
    assert [slot.kind for slot in project.templates["Verb"].row] == [SlotKind.PATTERN, SlotKind.STEM]
    assert len(project.affixes("Verb", "Pattern")) == 5
    assert project.forms("רשם+V+PRS+PL") == {"רושמים"}


def test_circumfixes_periphrasis_variants_gaps_and_suppletion(learnt):
    rows = [f"{stem}en {stem}e ge{stem}t werde~{stem}en {stem}/{stem}e" for stem in ("mach", "sag", "kauf")]
    rows += ["sein bin gewesen werde~sein sei", "sollen solle gesollt werde~sollen -", "lachen lache _ _ _"]
    project = learnt(grid("V;PRS;1 V.PTCP;PST V;FUT;1 V;IMP", *rows))
    assert (project.forms("lachen+V.PTCP+PST"), project.forms("lachen+V+FUT+1")) == ({"gelacht"}, {"werde lachen"})
    assert len(project.forms("lachen+V+IMP")) == 1
    assert "lachen+V+IMP" not in project.result.files[TESTS_FILE]


ODD_STEMS = [
    "a b",
    "x-y",
    "-an",
    "c+d",
    "C++",
    "a:b",
    "[k]",
    "{A}",
    "<n>",
    "#1",
    "q\\",
    "0",
    "a^b",
    "%!",
    '"o"',
    "/r/",
    "a.b",
    "a,b",
    "~t",
    "∅",
    "?*",
    "LEXICON",
    "@P",
]


@pytest.mark.parametrize("stem", ODD_STEMS)
def test_signs_in_stems(learnt, stem):
    learnt(
        [
            Cell(each, ("N", tag), (each + end,))
            for each in (stem, "kala", "talo")
            for tag, end in (("SG", ""), ("PL", "t"))
        ]
    )


@pytest.mark.parametrize(
    "affix", [" x", "-", "-a-", "0", "...", "^", "+s", ":", "#", "\u0301", "{A}", "a, b", "\\", "ـها"]
)
@pytest.mark.parametrize("shape", ["{1}{0}", "{0}{1}", "{0}{1}{0}"])
def test_signs_in_affixes(learnt, affix, shape):
    learnt(
        [
            Cell(each, ("N", tag), (form,))
            for each in ("kel", "sur")
            for tag, form in (("SG", each), ("PL", shape.format(affix, each).strip()))
        ]
    )


@pytest.mark.parametrize(
    "tag",
    [
        "PFV/PRF",
        "ARGNO1S",
        "IN+ESS",
        "FUT:MASC",
        "3.sg",
        "1>2",
        "non past",
        "{A/B}",
        "(x)",
        "-def",
        "мн",
        "a,b",
        "#",
        "SGx",
        "Stem",
    ],
)
def test_signs_in_tags(learnt, tag):
    cases = {("SG", "NOM"): "", ("SG", "GEN"): "in", (tag, "NOM"): "ot", (tag, "GEN"): "oten"}
    learnt([Cell(each, ("N", *tags), (each + end,)) for each in ("kel", "sur") for tags, end in cases.items()])


def test_decomposed_text_stays_decomposed_and_has_harmony(learnt):
    cells = [cell for lemma in TURKISH.split() for cell in turkish_noun(lemma)]
    nfd = lambda text: unicodedata.normalize("NFD", text)  # noqa: E731
    project = learnt([Cell(nfd(cell.lemma), cell.tags, tuple(map(nfd, cell.forms))) for cell in cells])
    assert ("PL", "l{A}r") in project.affixes("Noun", "Number")


@pytest.mark.parametrize(
    "cells",
    [
        grid("SG PL", "cat cat cats"),
        grid("PST", "go went"),
        grid("N;SG N;PL", "cat cat _", "dog _ _"),
        grid("N;SG N;PL", "ox _ -", "cat cat cats"),
        [Cell("and", (), ("and",))],
        [*grid("N;SG N;PL", "walk walk walks"), *grid("V;PRS V;PST", "walk walk walked")],
    ],
)
def test_the_least_of_tables(learnt, cells):
    learnt(cells)


def test_guesses_are_stored_and_can_be_corrected(tmp_path):
    cells = grid("N;SG N;PL", "cat cat cats", "dog dog dogs", "ox ox _", "hat hat _")
    first = learn_grammar(cells, meanings={"ox": "bovine"})
    assert "ox  # bovine" in first.files[Path("lexicon.lexd")]
    assert [each.confidence for each in first.filled] == sorted(each.confidence for each in first.filled)
    assert [(each.cell, each.form) for each in read_guesses(first.files[GUESSES_FILE])] == [
        (each.cell, each.form) for each in first.filled
    ]
    second = Learnt(with_corrections(cells, {Cell("ox", ("N", "PL")): ["oxen"]}), tmp_path)
    assert [each.form for each in second.result.filled] == ["hats"]
    assert "oxen" in second.result.files[TESTS_FILE]


def test_tables_without_forms_are_refused():
    with pytest.raises(GrammarError, match="no forms"):
        learn_grammar(grid("SG PL", "cat _ _"))


def test_learning_can_be_cancelled():
    def progress(status):
        if status.step == "Trying every form":
            raise Cancelled

    with pytest.raises(Cancelled):
        learn_grammar(LATIN, progress)
