import io
import itertools
import sys
from pathlib import Path

import pytest

import lexide
from lexide.cli.text import coverage, gloss
from lexide.engine.base.progress import no_progress
from lexide.engine.services.text import read_ahead
from lexide.engine.services.text.glossing import gloss_sentences, readings_of
from lexide.engine.services.text.model import TextChoices
from lexide.engine.services.text.sentences import split_sentences
from tests.support import grammar_of, write_files

EXAMPLES = Path(lexide.__file__).parent / "resources" / "examples"
TAGS = "Multichar_Symbols +N +V +Sg +Pl +Ine +Ind +1Sg +Px1Pl +Sem/Hum +Foc/ko +Past @U.p.1@\n"


def check(project, expected):
    """Checks `{word: "morphs gloss"}`."""
    tokens = [sentence.tokens[0] for sentence in lexide.gloss(project, "\n".join(expected)).sentences]
    assert {token.text: f"{token.morphs} {token.gloss}" for token in tokens} == expected


def xerox(folder, lexc, rules='"%>" -> 0'):
    stages = '[[stage]]\ntool = "lexc"\nfiles = ["a.lexc"]\n[[stage]]\ntool = "xfst"\nfiles = ["a.xfst"]\n'
    script = "regex " + rules.replace("%>", ">") + " ;"
    return write_files(folder, {"lexide.toml": stages, "a.lexc": TAGS + lexc, "a.xfst": script})


@pytest.mark.parametrize(
    ("example", "expected"),
    [
        ("swahili", {"Ninasoma": "ni-na-som-a 1SG-PRES-read-FINAL", "mwalimu": "mw-alimu SG-teacher"}),
        ("turkish", {"kitabı": "kitab-ı book-ACC", "evlerde": "ev-ler-de house-PL-LOC"}),
        ("finnish-nouns", {"tuvat": "tuva-t cottage-PL.NOM", "autoista": "auto-i-sta car-PL-ELA"}),
        ("latin-nouns", {"noctis": "noct-is nox-SG.GEN"}),
        ("arabic-verbs", {"عَلِمْتِ": "عَلِمْ-تِ know\\I.ACT.PERF-2.F.SG"}),
    ],
)
def test_the_examples(example, expected):
    check(EXAMPLES / example, expected)


def test_a_long_text_is_glossed_alike_by_one_process_and_by_two(tmp_path, monkeypatch, capsys):
    words = [
        "".join(each) for each in itertools.product(["ev", "kitap", "göz", "q"], ["", "ler", "lar"], ["", "de", "da"])
    ]
    (tmp_path / "text.txt").write_text(" ".join(words) + ", - “evde”.\n", encoding="utf-8")
    arguments = [str(EXAMPLES / "turkish"), str(tmp_path / "text.txt")]
    gloss(arguments)
    alone = capsys.readouterr().out
    for name, value in (("LEAST_WORDS", 1), ("_BATCH", 2), ("usable_cores", lambda: 2)):
        monkeypatch.setattr(read_ahead, name, value)
    gloss(arguments)
    assert "ev-ler-de" in alone and capsys.readouterr().out == alone


def test_tags_and_letters_in_different_entries(tmp_path):
    lexc = """
        LEXICON Root
        maja+N+Sem/Hum:maj Vowel ; ! "house, hut"
        @U.p.1@:@U.p.1@ni Verb ;
        LEXICON Vowel
        :a Number ;
        LEXICON Number
        +Sg:0 Case ;
        LEXICON Case
        +Ine:0 Ending ;
        LEXICON Ending
        :%>n Clitic ;
        LEXICON Clitic
        # ; +Foc/ko:%>ko # ;
        LEXICON Verb
        nipâw+V+Ind:nipâ Person ;
        LEXICON Person
        @U.p.1@+1Sg:@U.p.1@%>n # ;
    """
    expected = {"majanko": "maja-n=ko house-SG.INE=FOC.KO", "ninipân": "ni-nipâ-n 1SG-nipâw.IND-1SG"}
    check(xerox(tmp_path, lexc), expected)


def test_an_untagged_prefix_is_a_person_only_if_a_flag_says_so(tmp_path):
    lexc = """+Cnj @U.o.c@ @U.o.i@
        LEXICON Root
        @U.o.c@:@U.o.c@ee%> Verb ;
        @U.o.i@@U.p.1@:@U.o.i@@U.p.1@ni%> Verb ;
        :mi%> Other ;
        LEXICON Verb
        nipaa+V:nipaa Order ;
        LEXICON Order
        @U.o.c@+Cnj:@U.o.c@ Conjunct ;
        @U.o.i@+Ind:@U.o.i@ Independent ;
        LEXICON Conjunct
        @U.o.c@+1Sg:@U.o.c@%>yaan # ;
        LEXICON Independent
        @U.p.1@+1Sg:@U.p.1@%>n # ;
        LEXICON Other
        rav+V:rav Ending ;
        LEXICON Ending
        +1Sg:%>am # ;
    """
    expected = {
        "eenipaayaan": "ee-nipaa-yaan CNJ-nipaa-1SG",
        "ninipaan": "ni-nipaa-n 1SG-nipaa-IND.1SG",
        "miravam": "mirav-am rav-1SG",
    }
    check(xerox(tmp_path, lexc), expected)


@pytest.mark.parametrize(("rule", "morphs"), [('e -> 0 || _ "%>" e', "mov-ed"), ('e -> 0 || e "%>" _', "move-d")])
def test_the_rules_say_which_letter_is_lost(tmp_path, rule, morphs):
    project = xerox(tmp_path, "LEXICON Root\nmove+V:move T ;\nLEXICON T\n+Past:%>ed # ;", f'{rule} .o. "%>" -> 0')
    check(project, {"moved": f"{morphs} move-PAST"})


@pytest.mark.parametrize(
    "files",
    [
        {"a.lexd": "PATTERNS\nStem [<n>:] [<pl>:s]\nLEXICON Stem\nbank # shore\nbank # lender\nbank # shore\n"},
        {"a.lexc": TAGS + 'LEXICON Root\nbank N ; ! "shore"\nbank N "lender" ;\nLEXICON N\n+N+Pl:s # ;'},
    ],
)
def test_homonyms_with_one_analysis_are_readings_to_choose_from(tmp_path, files):
    grammar = grammar_of(tmp_path, files)
    shore, lender = readings_of(grammar, no_progress, "banks")

    def glossed(**everywhere):
        (sentence,) = gloss_sentences(
            grammar, no_progress, split_sentences("Banks"), TextChoices(everywhere=everywhere)
        )
        return [(token.reading.gloss, token.reading_count, token.is_chosen) for token in sentence.tokens]

    assert glossed() == [(shore.gloss, 2, False)] and shore.gloss.startswith("shore")
    assert glossed(banks=lender.analysis) == [(lender.gloss, 2, True)] and lender.gloss.startswith("lender")


def test_infixes_and_reduplication(tmp_path):
    lexd = "PATTERNS\nR(1) :Voice R(2) [<v>:] Voice:\n:Stem Stem [<pl>:]\n"
    lexd += "LEXICON R(2)\ns ulat\nLEXICON Voice\n<av>:um\nLEXICON Stem\nbuku\n"
    check(write_files(tmp_path, {"a.lexd": lexd}), {"sumulat": "s<um>ulat <AV>sulat", "bukubuku": "buku~buku PL~buku"})


VERBS = """PATTERNS
Verb
Noun
PATTERN Verb
VerbStem [<v>:] VerbEnding
:VerbAuxiliary VerbStem [<v>:] VerbAuxiliary:
VerbIrregular
PATTERN Noun
NounStem [<n>:]
LEXICON VerbAuxiliary
<fut>:will\\ [tense]
LEXICON VerbEnding
<prs>:s
<refl><prs>:sig
LEXICON VerbStem
sing  # chant
bank  # tilt
bank  # rely
LEXICON VerbIrregular
sing<v><pst>:sang
can<v><pst>:could
bank<v><pst>:bunk
LEXICON NounStem
can  # tin
"""


def test_an_irregular_form_has_the_meaning_of_its_own_stem(tmp_path):
    expected = {"sang": "sang chant.PST", "could": "could can.PST", "bunk": "bunk bank.PST"}
    check(write_files(tmp_path, {"a.lexd": VERBS}), expected)


def test_an_auxiliary_is_not_joined_by_a_hyphen(tmp_path):
    check(write_files(tmp_path, {"a.lexd": VERBS}), {"will sing": "will sing FUT chant"})


def test_a_tag_that_is_spelt_like_a_subclass_is_glossed_if_it_is_an_inflection(tmp_path):
    check(write_files(tmp_path / "slot", {"a.lexd": VERBS}), {"singsig": "sing-sig chant-REFL.PRS"})
    lexc = "+TRANS\nLEXICON Root\ntalo N ;\nLEXICON N\n+N+TRANS+Sg:%>ksi # ;"
    check(xerox(tmp_path / "case", lexc), {"taloksi": "talo-ksi talo-TRANS.SG"})


def test_a_paradigm_that_spells_the_end_of_the_lemma(tmp_path):
    dix = """<dictionary><sdefs><sdef n="n"/><sdef n="pl"/></sdefs><pardefs><pardef n="y">
        <e><p><l>ies</l><r>y<s n="n"/><s n="pl"/></r></p></e></pardef></pardefs>
        <section id="main" type="standard"><e><i>bab</i><par n="y"/></e>
        <e><i>tooth<b/>fair</i><par n="y"/></e></section>
        </dictionary>"""
    expected = {"babies": "bab-ies baby-PL", "tooth fairies": "tooth_fair-ies tooth_fairy-PL"}
    check(write_files(tmp_path, {"a.dix": dix}) / "a.dix", expected)


def test_an_imported_network_is_glossed_whole_and_says_so(tmp_path):
    lexide.export(EXAMPLES / "finnish-nouns", tmp_path / "a.att")
    with pytest.warns(UserWarning, match="not cut into morphs"):
        check(tmp_path / "a.att", {"tuvat": "tuvat tupa.PL.NOM"})


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("html", "<td><i>&lt;b&gt;</i></td></tr>"),
        ("html", 'cottage-<span style="font-variant: small-caps">pl.nom</span>'),
        ("expex", "\\gla {“{\\cjkfont 猫} \\&} Tuvat, {\\textless{}b\\textgreater{}} //"),
        ("gb4e", "{???} cottage-\\textsc{pl.nom} {???} \\\\"),
        (
            "conllu",
            "4\tTuvat\ttupa\tNOUN\tN.Pl.Nom\tCase=Nom|Number=Plur\t_\t_\t_\tMGloss=cottage-PL.NOM|MSeg=tuva-t|Space",
        ),
    ],
)
def test_formats(name, expected):
    assert expected in lexide.gloss(EXAMPLES / "finnish-nouns", "“猫 & Tuvat, <b>").format(name)


def test_latex_sets_each_script_in_a_font_of_its_own():
    latex = lexide.gloss(EXAMPLES / "finnish-nouns", "بَيتي, tuvat.\nكتب\n+").format("expex")
    assert latex.count("\\newfontfamily\\arabicfont{Noto Sans Arabic}[Script=Arabic]") == 1
    assert "\\gla {{\\arabicfont بَيتي},} tuvat. //" in latex
    assert "\\gla \\mbox{+} //" in latex


def test_a_prefix_takes_the_tags_that_only_its_own_flag_calls_for(tmp_path):
    (tmp_path / "a.lexc").write_text("""
        Multichar_Symbols @P.o.i@ @R.o.i@ @P.t.kii@ @R.t.kii@ @P.p.ni@ @R.p.ni@ +V +Ind +Pst +3Pl +Inv +1SgO
        LEXICON Root
        @P.o.i@ Tense ;
        @P.o.i@@P.p.ni@:@P.o.i@@P.p.ni@ni Tense ;
        LEXICON Tense
        @P.t.kii@:@P.t.kii@kii Stem ;
        LEXICON Stem
        waapam Order ;
        LEXICON Order
        @R.o.i@+V+Ind:@R.o.i@ TenseTag ;
        LEXICON TenseTag
        @R.t.kii@+Pst:@R.t.kii@ Person ;
        LEXICON Person
        @R.o.i@+3Pl:@R.o.i@wak # ;
        @R.o.i@@R.p.ni@+3Pl+Inv+1SgO:@R.o.i@@R.p.ni@ikok # ;
    """)
    check(
        tmp_path / "a.lexc",
        {
            "kiiwaapamwak": "kii-waapam-wak PST-waapam-IND.3PL",
            "nikiiwaapamikok": "ni-kii-waapam-ikok 1SG.O-PST-waapam-IND.3PL.INV.1SG.O",
        },
    )


def test_the_commands(tmp_path, capsys, monkeypatch):
    project, text = str(EXAMPLES / "finnish-nouns"), tmp_path / "t.txt"
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO("猫猫 tuvat.".encode())))
    assert gloss([project]) == 0
    assert capsys.readouterr().out == "猫猫  tuvat.\n猫猫  tuva-t\n???   cottage-PL.NOM\n"
    text.write_text("tuvat\n\nzorp, Zorp")
    assert coverage([project, str(text)]) == 0
    figures = "Tokens\t33.3% (1 of 3)\nTypes\t50.0% (1 of 2)\n"
    assert capsys.readouterr().out == f"{figures}\nUnknown words (1)\n2\tzorp\t{text}:3\n"
    with pytest.raises(lexide.GrammarError, match="cannot be written"):
        gloss([project, str(text), "-o", str(text)])
