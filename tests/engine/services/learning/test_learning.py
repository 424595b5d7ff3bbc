"""Grammars learnt from small tables. The forms are model-labelled."""

import itertools
import unicodedata
from collections import Counter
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
        spans = [Span(rules, editor.text.count("\n", 0, place.start) + 1) for place in editor.rule_places()]
        names = [rule_form_at(self.compiler, destination_at(self.compiler, rules), span).name for span in spans]
        assert all(names)
        assert len(set(names)) == len(names)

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
    assert "define GradationInClosedSyllable" in project.rules


def test_a_stem_that_goes_against_harmony_keeps_the_usual_suffixes(learnt):
    cells = [cell for lemma in TURKISH.split() for cell in turkish_noun(lemma)]
    cells += [replace(cell, lemma="saat", forms=("saa" + cell.forms[0][2:],)) for cell in turkish_noun("set")]
    project = learnt(cells)
    assert project.slots("Noun") == ["Stem", "Number", "Possessor", "Case"]
    assert [stem[:3] for stem in project.templates["Noun"].stems.morphs if stem.form] == [("sa{a}t", "saat", "")]
    assert project.templates["Noun"].irregular == ()


def test_one_odd_form_is_irregular_and_leaves_the_slots_alone(learnt):
    odd = Cell("gün", ("N", "LOC", "SG"), ("gündüz",))
    cells = [odd if cell.analysis == odd.analysis else cell for each in TURKISH.split() for cell in turkish_noun(each)]
    template = learnt(cells).templates["Noun"]
    assert template.irregular == (IrregularForm("gün+N+LOC+SG", "gündüz", True),)
    assert [morph for slot in template.row for morph in slot.morphs if morph.conditions] == []


def test_a_word_that_lacks_a_second_form_keeps_its_first(learnt):
    def with_variant(cell):
        has_one = cell.tags == ("N", "LOC", "SG") and cell.lemma != "gün"
        return replace(cell, forms=(*cell.forms, cell.forms[0] + "n")) if has_one else cell

    project = learnt([with_variant(cell) for lemma in TURKISH.split() for cell in turkish_noun(lemma)])
    assert project.slots("Noun") == ["Stem", "Number", "Possessor", "Case"]
    assert project.templates["Noun"].irregular == (IrregularForm("gün+N+LOC+SG", "günde", True),)


def test_stems_with_an_unstable_vowel_or_voicing_need_no_class(learnt):
    def changed(lemma, before_vowel):
        for cell in turkish_noun(lemma):
            ending = cell.forms[0].removeprefix(lemma)
            yield replace(cell, forms=(before_vowel + ending,)) if ending[:1] in {*"aeıiuü"} else cell

    pairs = {"burun": "burn", "karın": "karn", "oğul": "oğl", "kanat": "kanad", "yurt": "yurd", "ağaç": "ağac"}
    cells = [cell for lemma in [*TURKISH.split(), "okun", "kadın", "saç"] for cell in turkish_noun(lemma)]
    project = learnt(cells + [cell for each in pairs.items() for cell in changed(*each)])
    stems = project.templates["Noun"].stems.morphs
    assert len(stems) == len({each.gloss for each in stems})
    assert {each.classes for each in stems} == {""}
    assert "define SyncopeBeforeVowel" in project.rules


def test_harmony_in_prefixes(learnt):
    rows = []
    for stem in [
        "tila",
        "pele",
        "siki",
        "mepi",
        "kiti",
        "lese",
        "nemi",
        "tuku",
        "polo",
        "kusu",
        "moto",
        "lupa",
        "sonu",
    ]:
        a, i = ("e", "i") if stem[1] in "ei" else ("o", "u")
        rows.append(f"{stem} n{i}{stem} w{a}{stem} n{i}t{a}{stem} w{a}t{a}{stem}")
    project = learnt(grid("V;1SG;PRS V;3SG;PRS V;1SG;FUT V;3SG;FUT", *rows))
    assert project.slots("Verb") == ["Person", "Tense", "Stem"]
    assert project.affixes("Verb", "Tense") == {("PRS", ""), ("FUT", "t{O}")}
    project.add_word("pisa")
    assert project.forms("pisa+V+3SG+FUT") == {"wetepisa"}


def test_a_lemma_that_is_in_every_form_is_the_stem(learnt):
    rows = (f"{stem} ndisa{stem} ndida{stem} usa{stem} uda{stem}" for stem in ("famba", "gula", "pita"))
    project = learnt(grid("V;1SG;PRS V;1SG;PST V;2SG;PRS V;2SG;PST", *rows))
    assert project.affixes("Verb", "Tense") == {("PRS", "sa"), ("PST", "da")}


def test_class_prefixes_keep_their_vowels(learnt):
    rows = [f"ki{stem} ki{stem} vi{stem}" for stem in ("su", "tabu", "kombe")]
    rows += [f"mu{stem} mu{stem} ba{stem}" for stem in ("ntu", "gonjwa", "limi")]
    project = learnt(grid("N;SG N;PL", *rows))
    assert project.affixes("Noun", "Prefix") == {("SG", "ki"), ("PL", "vi"), ("SG", "mu"), ("PL", "ba")}


def test_adjectives_follow_nouns_that_have_the_same_cells(learnt):
    adjectives = [replace(cell, tags=("ADJ", *cell.tags[1:])) for cell in turkish_noun("küçük")]
    project = learnt([*(cell for lemma in TURKISH.split() for cell in turkish_noun(lemma)), *adjectives])
    assert project.affixes("Adj", "Case") == project.affixes("Noun", "Case")
    assert [stem.form for stem in project.templates["Adj"].stems.morphs] == [""]


def test_a_prefix_changes_before_a_vowel(learnt):
    stems = ["tu", "toto", "gonjwa", "kulima", "pishi", "zee", "alimu", "ana", "ezi", "imbaji", "okozi"]
    rows = (f"{stem} {'mw' if stem[0] in 'aeio' else 'mu'}{stem} ba{stem} ka{stem}" for stem in stems)
    project = learnt(grid("N;SG N;PL N;DIM", *rows))
    assert project.affixes("Noun", "Prefix") == {("SG", "mu"), ("PL", "ba"), ("DIM", "ka")}
    assert "define GlidingBeforeVowel u -> w" in project.rules
    project.add_word("iko")
    assert project.forms("iko+N+SG") == {"mwiko"}


def test_a_prefix_changes_the_first_letter_of_the_stem(learnt):
    voiced = {"p": "b", "t": "d", "k": "g"}
    stems = ["pala", "pisu", "tuma", "teki", "kona", "kiri", "lama", "sulu", "bole", "dina", "ruka"]
    rows = (f"{stem} a{stem} u{stem} en{voiced.get(stem[0], stem[0])}{stem[1:]} wa{stem}" for stem in stems)
    project = learnt(grid("V;3SG V;2SG V;1SG V;3PL", *rows))
    assert [each for each in project.templates["Verb"].stems.morphs if each.form or each.classes] == []
    project.add_word("tolo")
    assert project.forms("tolo+V+1SG") == {"endolo"}


def test_initial_mutation_is_one_rule(learnt):
    nasal = {"p": "m", "t": "n", "k": "ng", "s": "ny", "b": "mb", "d": "nd", "l": "l"}
    stems = ["pukul", "pakai", "tulis", "tanam", "kirim", "kupas", "sapu", "simpan", "baca", "beli", "dengar", "lihat"]
    rows = (f"{each} {each} me{nasal[each[0]]}{each[1:]} pe{nasal[each[0]]}{each[1:]} di{each}" for each in stems)
    project = learnt(grid("V;IMP V;ACT V;AGT V;PASS", *rows))
    assert project.affixes("Verb", "Prefix") == {("IMP", ""), ("ACT", "me{M}"), ("AGT", "pe{M}"), ("PASS", "di")}
    project.add_word("karang")
    assert project.forms("karang+V+ACT") == {"mengarang"}


def test_two_mutations_are_told_apart_by_name(learnt):
    eclipsed = {"b": "mb", "c": "gc", "p": "bp", "t": "dt"}
    stems = ["bord", "bad", "cat", "capall", "port", "pus", "tur", "tarbh", "bosc", "cnoc", "pios", "tinn"]
    rows = (f"{each} {each} mo~{each[0]}h{each[1:]} ar~{eclipsed[each[0]]}{each[1:]}" for each in stems)
    assert "# Initial mutation 2\n" in learnt(grid("N;NOM N;PSS1S N;PSS1P", *rows)).rules


def test_a_word_keeps_to_its_own_auxiliary(learnt):
    rows = [f"{each}en {each}e habe~ge{each}t hat~ge{each}t" for each in ("mach", "sag", "kauf", "lob")]
    rows += [f"{each}en {each}e bin~ge{each}t ist~ge{each}t" for each in ("reis", "folg", "eil")]
    project = learnt(grid("V;PRS;1 V;PRF;1 V;PRF;3", *rows, "rasen rase _ ist~gerast", "reizen reize _ hat~gereizt"))
    assert {form.strip("␣") for _, form in project.affixes("Verb", "Auxiliary")} == {"habe", "hat", "bin", "ist"}
    assert {each.form for each in project.result.filled} == {"bin gerast", "habe gereizt"}


def test_a_suffix_changes_after_some_letters(learnt):
    stems = ["lamp", "rib", "mam", "zim", "stran", "voln", "knig", "ruk", "nog", "muk", "rek", "dug"]
    rows = (
        f"{stem}a {stem}a {stem}{y} {stem}e {stem}u {stem}{y} {stem}ami"
        for stem in stems
        for y in ["yi"[stem[-1] in "kg"]]
    )
    project = learnt(grid("N;NOM;SG N;GEN;SG N;DAT;SG N;ACC;SG N;NOM;PL N;INS;PL", *rows))
    assert {each.classes for each in project.templates["Noun"].stems.morphs} == {""}
    assert 'y -> i || [ g | k ] "^" _' in project.rules


def test_auxiliaries_have_a_slot_and_take_one_form(learnt):
    persons = {"1;SG": "habe hatte", "2;SG": "hast hattest", "3;SG": "hat hatte", "1;PL": "haben hatten"}
    headings = "V;PRS;1;SG V.PTCP " + " ".join(f"V;{tense};{each}" for each in persons for tense in ("PRF", "PQP"))
    auxiliaries = " ".join(persons.values()).split()
    verbs = {"mach": "gemacht", "sag": "gesagt", "kauf": "gekauft", "les": "gelesen", "geb": "gegeben"}
    rows = [
        f"{stem}en {stem}e {form} " + " ".join(f"{each}~{form}" for each in auxiliaries) for stem, form in verbs.items()
    ]
    rows += ["lachen lache _ _ hatte~gelacht" + " _" * 6, "reisen reise gereist bin~gereist war~gereist" + " -" * 6]
    project = learnt(grid(headings, *rows))
    assert project.slots("Verb")[0] == "Auxiliary"
    assert len(project.affixes("Verb", "Auxiliary")) == len(auxiliaries)
    assert project.forms("lachen+V+PRF+1+PL") == {"haben gelacht"}


def test_harmony_does_not_reach_over_an_auxiliary(learnt):
    persons = {"1": "olen", "2": "olet", "3": "on", "4": "ollaan", "5": "ovat"}
    rows = []
    for stem in ["puhu", "sano", "asu", "katso", "kysy", "säily", "yöpy", "etsi", "leikki", "oppi", "mieti", "hyppi"]:
        a, u = ("a", "u") if set(stem) & set("aou") else ("ä", "y")
        rows.append(
            f"{stem} {stem}{a} {stem}v{a}t {stem}n{u}t " + " ".join(f"{x}~{stem}n{u}t" for x in persons.values())
        )
    project = learnt(grid("V;NFIN V;PRS V.PTCP " + " ".join(f"V;PRF;{each}" for each in persons), *rows))
    assert project.slots("Verb") == ["Auxiliary", "Stem", "Ending"]
    assert {each.classes for each in project.templates["Verb"].stems.morphs} == {""}


def test_a_word_has_a_stem_and_a_class_for_each_aspect(learnt):
    persons = ["1;SG", "2;SG", "3;SG", "1;PL", "2;PL", "3;PL"]
    series = {
        "IPFV": ["yish ni yi yii woh dei", "nish ní ne nii noh dane", "ash ani a aii aoh ada"],
        "PFV": ["yí yíní yiyíí yiid woo dayíí", "sé síní yiz sii soo deiz", "né níní neez nee nisoo danee"],
        "FUT": ["deesh díí doo dii dooh dadoo", "adeesh adíí adoo adii adooh ada", "hosh hóó hó hoo hooh daho"],
    }
    onsets = iter(a + b for b in ("", "x", "w", "r") for a in "btkcglj")
    rows, stems = [], {}
    for chosen, onset in zip(itertools.product(range(3), repeat=3), onsets, strict=False):
        own = [onset + rhyme for rhyme in (("aah", "eez", "ol"), ("iid", "ap", "uuf"))[len(rows) % 2]]
        forms = [
            each + stem
            for some, at, stem in zip(series.values(), chosen, own, strict=True)
            for each in some[at].split()
        ]
        rows.append(" ".join([forms[2], *forms]))
        stems[forms[2]] = sorted(own)
    project = learnt(grid(" ".join(f"V;{aspect};{each}" for aspect in series for each in persons), *rows))
    morphs = project.templates["Verb"].stems.morphs
    assert {lemma: sorted(each.form for each in morphs if each.gloss == lemma) for lemma in stems} == stems
    assert Counter(name.rpartition("_")[2] for name in {each.classes for each in morphs}) == dict.fromkeys(series, 3)


def test_classes_that_differ_in_one_cell_share_a_table(learnt):
    def row(stem, genitive):
        return " ".join(stem + each for each in ("", "", genitive, "em", "ech", "y", "ů", "ům", "ami"))

    rows = [
        *(row(each, "u") for each in ("hrad", "most", "strom")),
        *(row(each, "a") for each in ("les", "sýr", "ostrov")),
    ]
    project = learnt(grid("N;NOM;SG N;GEN;SG N;INS;SG N;LOC;PL N;NOM;PL N;GEN;PL N;DAT;PL N;INS;PL", *rows))
    assert {each.classes for each in project.templates["Noun"].stems.morphs} == {"hrad", "les"}
    assert project.lexicon.count("LEXICON NounEnding") == 1
    assert "LEXICON NounEnding[only_hrad,only_les]\n+NOM+SG:\n+GEN+SG:^a[-only_hrad]\n" in project.lexicon
    assert "# les, as in les, lesem, lesů: les, sýr, ostrov.\nNounStem[les]" in project.lexicon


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


def test_an_irregular_form_has_the_meaning_of_its_word():
    cells = grid("V;PRS V;PST", "walk walk walked", "jump jump jumped", "be is was")
    assert "be+V+PST:was  # exist\n" in learn_grammar(cells, meanings={"be": "exist"}).files[Path("lexicon.lexd")]


def test_a_prefix_that_some_words_lack_is_no_mutation(learnt):
    stems = ["kook", "klop", "leer", "loop", "speel", "stop", "werk", "woon", "dans", "deel"]
    rows = [*(f"{each} {each} ge{each}t" for each in stems), *(f"ver{each} ver{each} ver{each}t" for each in stems[:2])]
    assert "Mutation" not in learnt(grid("V;PRS V.PTCP", *rows)).rules


def test_tables_without_forms_are_refused():
    with pytest.raises(GrammarError, match="no forms"):
        learn_grammar(grid("SG PL", "cat _ _"))


def test_learning_can_be_cancelled():
    def progress(status):
        if status.step == "Trying every form":
            raise Cancelled

    with pytest.raises(Cancelled):
        learn_grammar(LATIN, progress)
