"""The tag conventions of other morphologies, each as a few analyses and the table that they should give."""

import re

import pytest

from lexide.engine.services.paradigms import service
from lexide.engine.services.paradigms.grid import GridRole, build_grid
from tests.engine.services.paradigms.test_paradigms import listing, paradigm, project
from tests.support import grammar_of


def expanded(pattern):
    """`a{b,c}` is `ab` and `ac`."""
    if not (choice := re.search(r"\{([^{}]*)\}", pattern)):
        return [pattern]
    texts = (pattern[: choice.start()] + one + pattern[choice.end() :] for one in choice[1].split(","))
    return list(dict.fromkeys(each for text in texts for each in expanded(text)))


def grammar_with(folder, pattern):
    """Spaces part the symbols of an analysis. Each gets a form of its own."""
    analyses = [re.sub("([<>;:0])", r"%\1", text).split() for text in expanded(pattern)]
    tags = dict.fromkeys(part for parts in analyses for part in parts if not part.isalpha())
    entries = (f"{''.join(parts)}:{'w' * size}" for size, parts in enumerate(analyses, 1))
    return project(folder, listing(" ".join(tags), *entries))


def outline(table):
    """Its title, then each side's dimensions and headings."""
    boxes = build_grid(table).boxes
    sides = (
        f"{','.join(names)}: {' '.join(box.text for box in sorted(boxes, key=order) if box.role is part)}"
        for names, part, order in (
            (table.layout.rows, GridRole.ROW_HEADING, lambda box: (box.row, box.column)),
            (table.layout.columns, GridRole.COLUMN_HEADING, lambda box: (box.column, box.row)),
        )
        if names
    )
    return " | ".join(filter(None, [table.title, *sides]))


CASES = "case: Nom Gen | number: Sg Pl"
PERSONS = "{1Sg,2Sg,3Sg}"


@pytest.mark.parametrize(
    ("pattern", "title", "outlines"),
    [
        ("[WORD_ID= ab ] [UPOS=NOUN] [NUM={Pl,Sg}] [CASE={Gen,Nom}] {,[CLIT=KO]}", "ab NOUN", [CASES]),
        ("a <~> b <+NN> <Neut> <{Gen,Nom}> <{Pl,Sg}>", "ab NN Neut", [CASES]),
        ("ab [/N] {[{Pl,Sg}.{Gen,Nom}],[_Adjz:s/Adj] [Nom]}", "ab N", [CASES]),
        ("ab ;N ;{Gen,Nom} ;{Pl,Sg}", "ab N", [CASES]),
        ("ab +N +{Gen,Nom}{Pl,Sg}", "ab N", [CASES]),
        ("ab [NRoot] {[Sg],kuna [Pl]} {[Nom],pa [Gen]}", "ab NRoot", [CASES]),
        ("ab +Noun +{Partitive,Nominative}", "ab Noun", ["case: Nominative Partitive"]),
        ("ab +N +{Rel,Via,Abs} +{Pl,Sg}", "ab N", ["case: Abs Rel Via | number: Sg Pl"]),
        (
            "ab +N {+TRANS,+{IN,AT} +{ESS,ABL},+FRML,+PRT,+GEN,+NOM} +{PL,SG}",
            "ab N",
            ["localisation,case:  NOM GEN PRT FRML TRANS IN ABL ESS AT ABL ESS | number: SG PL"],
        ),
        ("ab +ADJ +{TRANS,NOM}", "ab ADJ", ["case: NOM TRANS"]),
        ("ab +V +TRANS +{Pst,Prs}", "ab V TRANS", ["tense: Prs Pst"]),
        ("ab <n> <{pl,sg}> <{def,ind}>", "ab n", ["number: sg pl | definiteness: ind def"]),
        (f"ab +V +{{Neg,Pos}} +{PERSONS}", "ab V", ["person: 1Sg 2Sg 3Sg | polarity: Pos Neg"]),
        (
            f"ab +Verb +{{Cond,PresSubj,PretInd,PresInd}} +{PERSONS}",
            "ab Verb",
            ["person: 1Sg 2Sg 3Sg | mood,tense: Ind Pres Pret Subj Pres Cond"],
        ),
        (
            "ab +V +{Prt2,Prt1,Prs} +Sc{Pl1,Sg3,Sg1}",
            "ab V",
            ["person: ScSg1 ScSg3 ScPl1 | tense: Prs Prt1 Prt2"],
        ),
        ("ab [V] [{3Sg,1Sg}] [{3Sg,1Sg}]", "ab V", ["person: 1Sg 3Sg | object: 1Sg 3Sg"]),
        (
            "{,PVDir/bi+} ab +VTA +{ExclSubj,1SgSubj} +{3SgObvObj,3SgProxObj}",
            "ab VTA",
            ["person: 1SgSubj ExclSubj | object: 3SgProxObj 3SgObvObj"],
        ),
        ("ab +Pron +{Sg1,Pl1} +{Nom,Gen}", "ab Pron", ["case: Nom Gen | person: Sg1 Pl1"]),
        ("ab +V {+Past,+3P +Sg,,+PastPart}", "ab V", ["form,number,person: ∅ Sg 3P Past PastPart"]),
        (
            "ab +Noun +{A3sg,A3pl} +{P1sg,P2sg,Pnon} +{Nom,Gen,Dat} {,^DB +Adj}",
            "ab Noun",
            [
                "case: Nom Gen Dat | person: A3sg A3pl",
                "with possessor | person,case: A3sg Nom Gen Dat A3pl Nom Gen Dat | possessor: P1sg P2sg",
            ],
        ),
        (
            "ab <prn> {<nom>,<acc>,<gen>,<dat>,<abl>,<loc>,<loc> <attr>,<advl>}",
            "ab prn",
            ["case: nom acc gen dat loc abl", "other forms | case,position: advl loc attr"],
        ),
    ],
)
def test_the_table_that_a_linguist_expects(tmp_path, pattern, title, outlines):
    grammar = grammar_with(tmp_path, pattern)
    found = paradigm(grammar, "ab")
    assert (found.title, list(map(outline, found.tables))) == (title, outlines)
    assert all(cell.words == tuple(grammar.lookup(found.mode, cell.text).forms) for cell in found.cells())
    assert all(cell.forms for cell in found.cells())


@pytest.mark.parametrize("pattern", ["[WORD_ID= ab ] [UPOS=VERB] [INF=A]", "a <~> b <+V> <Inf>"])
def test_signs_in_and_around_a_lemma_are_no_part_of_its_name(tmp_path, pattern):
    assert [each.name for each in service.suggest_lemmas(grammar_with(tmp_path, pattern), "a")] == ["ab"]


def test_a_gloss_of_an_affix_is_no_subclass(tmp_path):
    lexd = "PATTERNS\nVerb\nPATTERN Verb\nVerbStem [<v>:] VerbEnding\nLEXICON VerbStem\nmy\n"
    lexd += "LEXICON VerbEnding\n<pst>:l\n<refl><pst>:lsja\n"
    found = paradigm(grammar_of(tmp_path, {"a.lexd": lexd}), "my")
    assert {word for cell in found.cells() for word in cell.words} == {"myl", "mylsja"}


def test_a_gap_among_fused_tags_names_a_fused_tag(tmp_path):
    found = paradigm(grammar_with(tmp_path, "ab +N +{NomSg,GenSg,NomPl}"), "ab")
    assert [cell.text for cell in found.cells() if not cell.forms] == ["ab+N+GenPl"]


def test_a_numbered_gloss_is_not_taken_for_a_case(tmp_path):
    assert paradigm(grammar_with(tmp_path, "ab +N +{LOC4,LOC5}"), "ab").tables[0].layout.rows == ("LOC4/LOC5",)


def test_without_words_there_is_no_paradigm(tmp_path):
    assert not paradigm(project(tmp_path, ("xfst", "regex [k | a]* ;"))).tables
    found = paradigm(project(tmp_path, ("twolc", 'Alphabet a a:b ;\nRules\n"r"\na:b => _ a ;')), "aa")
    assert found.missing == ("This grammar has only rules. A paradigm needs a lexicon.",)


@pytest.mark.parametrize(
    ("pattern", "tag", "meaning"),
    [
        ("kas +V {+Inf,+Prs,+Pst,+Sup}", "Sup", "supine"),
        ("kas +V {+Prs,+Pst,+Sup} {+Act,+Pass}", "Sup", "supine"),
        ("kas +V {+Prs,+PrfPrc {,+Sup}}", "Sup", "superlative"),
        ("kas +A {,+Comp,+Sup} {+Sg,+Pl}", "Sup", "superlative"),
        ("kas +N {+Sg,+Pl} {,+Sup}", "Sup", "superessive"),
        ("kas +N {+Sg,+Pl} {,+Obl}", "Obl", "oblique"),
        ("kas +N {+Sg,+Pl} {+Nom,+Gen,+Part}", "Part", "partitive"),
        ("kas +N {+Sg,+Pl} {,+Con}", "Con", "construct"),
        ("kas +V {+Prs,+Part}", "Part", "participle"),
    ],
)
def test_a_tag_with_two_meanings_is_read_by_the_part_of_speech(tmp_path, pattern, tag, meaning):
    tables = paradigm(grammar_with(tmp_path, pattern), "kas").tables
    boxes = (box for table in tables for box in build_grid(table).boxes if tag in box.text.split())
    assert meaning in " ".join(f"{box.text} {box.meaning}" for box in boxes)
