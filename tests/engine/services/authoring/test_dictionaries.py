"""Reading Toolbox and LIFT dictionaries, and sending their words to the classes of their parts of speech."""

import shutil
from importlib.resources import files

import pytest

from lexide.engine.base.diagnostics import GrammarError
from lexide.engine.base.progress import Cancelled, no_progress
from lexide.engine.project.templates import WordStructure, templates
from lexide.engine.services.authoring.dictionary.reader import read_dictionary
from lexide.engine.services.authoring.lexicon import word_list_import
from lexide.engine.services.authoring.lexicon.label_mapping import LabelMeaning
from lexide.engine.services.authoring.lexicon.part_of_speech_labels import part_of_speech_of
from lexide.engine.services.authoring.lexicon.word_list_reader import ColumnRole
from lexide.engine.services.authoring.lexicon.word_list_rows import Label, listed_word, one_row_a_word
from lexide.engine.services.authoring.sheet_reader import SheetSource
from tests.engine.services.authoring.lexicon_projects import KIMMO, LEXC, LEXTOOLS, LexiconProject

TOOLBOX = r"""\_sh v3.0  400  MDF 4.0
\_DateStampHasFourDigitYear

\lx flor
\hm 1
\va frol
\ps n
\sn 1
\ge flower
\sn 2
\ge best
part
\pl flores
\se florear
\ps vi
\de to |fv{flower}
\dt 02/Jan/2020

\lx sac-
\lc sacar
\ps vt
\ge take out
\pdl sbjv
\pdv saque
\pdl prs
\pdv saca
\ps n
\ge sack

\lx flores
\mn flor1

\lx -ito
\ps n
\ge DIM
"""

LIFT = """<?xml version="1.0" encoding="UTF-8"?>
<lift producer="SIL.FLEx 9.1" version="0.13">
<header><fields/></header>
<entry id="flor_1" order="1">
  <lexical-unit><form lang="es-fonipa"><text>floɾ</text></form><form lang="es"><text>fl<span
    class="x">o</span>r</text></form></lexical-unit>
  <trait name="morph-type" value="stem"/>
  <variant><form lang="es"><text>frol</text></form></variant>
  <variant><form lang="es"><text>flore</text></form><trait name="morph-type" value="stem"/></variant>
  <sense><grammatical-info value="Noun"><trait name="Noun-infl-class" value="consonant"/></grammatical-info>
    <gloss lang="en"><text>flower</text></gloss><gloss lang="fr"><text>fleur</text></gloss>
    <subsense><gloss lang="en"><text>best part</text></gloss></subsense></sense>
</entry>
<entry id="gone" dateDeleted="2020-01-02"><lexical-unit><form lang="es"><text>ido</text></form></lexical-unit></entry>
<entry id="flores"><lexical-unit><form lang="es"><text>flores</text></form></lexical-unit>
  <relation type="_component-lexeme" ref="flor_1"><trait name="variant-type" value="Plural"/></relation>
</entry>
<entry id="sac"><lexical-unit><form lang="es"><text>*sac</text></form></lexical-unit>
  <citation><form lang="es"><text>sacar</text></form></citation><trait name="morph-type" value="bound root"/>
  <sense><grammatical-info value="Transitive verb"/>
    <definition><form lang="en"><text>take out</text></form></definition></sense>
</entry>
<entry id="ito"><lexical-unit><form lang="es"><text>ito</text></form></lexical-unit>
  <trait name="morph-type" value="suffix"/><sense><grammatical-info value="Noun"/></sense>
</entry>
</lift>
"""


def read(folder, text, name="dictionary.txt"):
    (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    table = read_dictionary(SheetSource(folder / name))
    return list(one_row_a_word(table.rows[table.start :], table.roles)), table.roles


def words_in(folder, text):
    rows, roles = read(folder, text)
    words = ((row.number, listed_word(row, roles)) for row in rows)
    return [(line, each.lemma, each.part_of_speech.text, each.gloss, *each.forms) for line, each in words]


def imported(project, text, usual="", chosen=None):
    """Returns where each word went, or why it did not. A second import must find nothing to add."""
    rows, roles = read(project.folder.parent, text)
    outcomes = project.ask(word_list_import.plan_import, no_progress, rows, roles, usual, chosen)
    project.write(word_list_import.import_words, [each.fields for each in outcomes if each.fields])
    again = project.ask(word_list_import.plan_import, no_progress, rows, roles, usual, chosen)
    assert [each for each in again if each.fields] == []
    return [f"{each.fields.sublexicon} {each.class_name}" if each.fields else each.remark for each in outcomes]


def from_template(key, *samples):
    texts = templates()[key].with_samples(samples).texts()
    return {str(path): text for path, text in texts.items() if len(path.parts) == 1}


def example(tmp_path, name):
    shutil.copytree(files("lexide") / "resources/examples" / name, tmp_path / "p")
    return LexiconProject(tmp_path / "p", {})


@pytest.mark.parametrize("encoded", [str.encode, lambda text: text.replace("\n", "\r\n").encode("utf-16")])
def test_toolbox(tmp_path, encoded):
    assert words_in(tmp_path, encoded(TOOLBOX)) == [
        (4, "flor", "n", "flower, best part", "flores"),
        (4, "frol", "n", "flower, best part"),
        (14, "florear", "vi", "to flower"),
        (19, "sacar", "vt", "take out", "saque", "saca"),
        (19, "sacar", "n", "sack"),
        (33, "ito", "n", "DIM"),
    ]


def test_a_part_of_speech_under_each_sense_and_markers_of_ones_own(tmp_path):
    text = "\\lx run\n\\sn 1\n\\ge go\n\\ps v\n\\sn 2\n\\ge trip\n\\ps n\n\\sn 3\n\\ge flow\n\\ps v\n"
    assert words_in(tmp_path, text) == [(1, "run", "v", "go, flow"), (1, "run", "n", "trip")]
    text = "\\title Mots\n\\mot chat\n\\nature nom\n\\g cat\n\n\\mot lire\n\\nature verbe\n\\g read\n"
    assert words_in(tmp_path, text) == [(2, "chat", "nom", "cat"), (6, "lire", "verbe", "read")]


def test_lift(tmp_path):
    assert words_in(tmp_path, LIFT) == [
        (4, "flor", "Noun", "flower, best part", "flores"),
        (4, "frol", "Noun", "flower, best part"),
        (18, "sacar", "Transitive verb", "take out"),
        (23, "ito", "Noun", ""),
    ]


def test_a_dictionary_goes_into_lexc(tmp_path):
    project = LexiconProject(tmp_path / "toolbox", LEXC)
    nouns = "Nouns Consonant"
    assert imported(project, TOOLBOX) == [
        nouns,
        nouns,
        "Verbs Ar",
        "Verbs Ar",
        nouns,
        "It is a suffix. Choose its slot in the table of labels.",
    ]
    assert (project.analyses("saque"), project.analyses("floree")) == ({"sacar+V+Sbjv"}, {"florear+V+Sbjv"})
    project = LexiconProject(tmp_path / "lift", LEXC)
    assert imported(project, LIFT) == [
        nouns,
        nouns,
        "Verbs Ar",
        "It is a suffix. Choose its slot in the table of labels.",
    ]
    assert project.analyses("saca") == {"sacar+V+Prs"}


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("It was late when we came to the river.\nNobody had a boat, so we slept there.\n", "it is running text"),
        ("我们到河边的时候已经很晚了。\n谁也没有船。\n", "running text"),
        ("\\ref 1\n\\tx ninasoma\n\\mb ni- na- soma\n\\ge 1SG PRS read\n", "an interlinear text.*line 2"),
        ("ninasoma\tkitabu\nni-na-soma\tki-tabu\n1SG-PRS-read\t7-book\n‘I read a book.’\n", "line 4.*interlinear"),
        ("# sent_id = 1\n1\tcats\tcat\tNOUN\n", "an annotated text"),
        ("! nouns\nLEXICON Root\ncat N ;\n", "line 2, it is the source of a grammar"),
        ("PATTERNS\nNoun\n\nLEXICON Noun\ncat\n", "the source of a grammar"),
        ("define V a | e ;\nregex V -> 0 ;\n", "the source of a grammar"),
        ("cat [decl class=regular]\ndog [decl class=regular]\n", "the source of a grammar"),
        (KIMMO["words.lex"], "a PC-KIMMO lexicon"),
        ('<?xml version="1.0"?>\n<dictionary><e/></dictionary>', "not a LIFT dictionary: line 2 opens `<dictionary>`"),
        ("<!DOCTYPE html>\n<html><p>cat</html>", "a web page"),
        ('{"cat": "n"}', "JSON"),
        ("1,2\n3,4\n", "numbers"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\x01\x02\x03\x08\x06", "neither text nor a spreadsheet"),
        (LIFT.replace("</citation>", ""), "Line 22 of dictionary.txt is not well-formed XML: mismatched tag"),
        ("<lift></lift>", "no entries"),
        ("\\_sh v3.0  400  MDF\n", "no entries"),
        (TOOLBOX.replace("frol", "fról").encode("cp1252"), "Line 6 of dictionary.txt is not UTF-8"),
    ],
)
def test_what_is_no_word_list_is_refused(tmp_path, text, reason):
    with pytest.raises(GrammarError, match=reason):
        read(tmp_path, text)


@pytest.mark.parametrize(
    ("labels", "kind", "qualifier"),
    [
        ("v|V.|Verb|verbe|vblex|VerbStems|V_ROOTS|stative verb|глагол", "verb", ""),
        ("vt|v.t.|Vtr|Transitive verb|verbe transitif|V TV", "verb", "transitive"),
        ("vi|v. intr.|V IV", "verb", "intransitive"),
        ("n|Nouns|nom|sustantivo|n 5/6|verbal noun|NounStem", "noun", ""),
        ("nf|n. f.|N Fem", "noun", "feminine"),
        ("PropN|Proper Noun|np|nprop|N Prop|nom propre", "noun", "proper"),
        ("adv|Adverbe|Adverbs", "adverb", ""),
        ("sfx|verb suffix|Préfixe", "affix", ""),
        ("|TAM|Stems|Root|***", "", ""),
    ],
)
def test_labels(labels, kind, qualifier):
    assert {label: part_of_speech_of(label) for label in labels.split("|")} == dict.fromkeys(
        labels.split("|"), (kind, qualifier)
    )


def test_the_part_of_speech_outweighs_the_ending_and_one_that_the_grammar_lacks_is_left_out(tmp_path):
    project = LexiconProject(tmp_path / "p", LEXC)
    text = "collar\tn\ncantar\tverbe\nayer\tadv\nsol\t\nmesa\tNoun\ntocar\tn\n"
    assert imported(project, text, usual="Er")[2:5] == [
        "The grammar has no part of speech like `adv`.",
        "It has no part of speech.",
        "It is in the lexicon already.",
    ]
    assert (project.analyses("collares"), project.analyses("tocares")) == ({"collar+N+Pl"}, {"tocar+N+Pl"})
    chosen = {Label(ColumnRole.PART_OF_SPEECH, "adv"): LabelMeaning(class_name="Vowel")}
    assert imported(project, text, chosen=chosen)[1:3] == ["Verbs Ar", "Nouns Vowel"]


def test_tags_in_the_entries_and_subclasses_tell_parts_of_speech(tmp_path):
    text = """Multichar_Symbols +Adv +Pr +V +TV +IV +Inf
        LEXICON Root
        here+Adv:here # ;
        in+Pr:in # ;
        take Tr ;
        make Tr ;
        go Intr ;
        LEXICON Tr
        +V+TV:0 Verb ;
        LEXICON Intr
        +V:0 Intr2 ;
        LEXICON Intr2
        +IV:0 Verb ;
        LEXICON Verb
        +Inf:0 # ;
    """
    project = LexiconProject(tmp_path / "p", {"a.lexc": text})
    imported(project, "thin\tadv\nere\tprep\nwake\tvi\ndo\tvt\n")
    found = set().union(*map(project.analyses, ["thin", "ere", "wake", "do"]))
    assert found == {"thin+Adv", "ere+Pr", "wake+V+IV+Inf", "do+V+TV+Inf"}


@pytest.mark.parametrize("headings", ["Lemma,Pluriel\n", "Word,Nom. Pl.\n", "Nom. Sg.,Nom. Pl.\n", ""])
def test_columns_of_forms_rank_the_classes(tmp_path, headings):
    project = LexiconProject(tmp_path / "p", LEXC)
    assert imported(project, f"{headings}rosa,rosaes\nclan,clans\n") == ["Nouns Consonant", "Nouns Vowel"]


def test_stems_written_with_a_hyphen_in_a_word_template(tmp_path):
    project = example(tmp_path, "swahili")
    text = "Lemma\tPOS\tPlural\n-cheza\tv\n-imba\tv\nkiti\tn\tviti\nmtume\tn\tmitume\nkisa\tn\n-ni\tn\n"
    assert imported(project, text) == [
        *["VerbStem VerbStem"] * 2,
        "NounStem NounStem[ki-vi]",
        "NounStem NounStem[m-mi]",
        "NounStem NounStem[ki-vi]",
        "It has a hyphen, as an affix has. Choose its slot in the table of labels.",
    ]
    assert project.analyses("ninacheza") == {"cheza<v><1sg><pres>"}


def test_citation_forms_in_pc_kimmo(tmp_path):
    project = example(tmp_path, "turkish")
    found = imported(project, "\\lx kap\n\\lc kapmak\n\\ps v\n\\ge snatch; catch\n\n\\lx masa\n\\ps n\n\\ge table\n")
    assert [each.split()[0] for each in found] == ["VERB", "NOUN"]


def test_a_lextools_class_with_prefixes_can_be_named(tmp_path):
    changed = {
        "a.sym": LEXTOOLS["a.sym"].replace("second", "second kivi").replace("Letter", "Letter k v b"),
        "a.pdm": LEXTOOLS["a.pdm"]
        + "Paradigm [kivi]\nPrefix ki[++] [noun number=sg]\nPrefix vi[++] [noun number=pl]\n",
        "a.lex": LEXTOOLS["a.lex"] + "(kitabu : tabu) [decl class=kivi]\n",
    }
    project = LexiconProject(tmp_path / "p", LEXTOOLS | changed)
    found = imported(project, "Lemma,Class,POS\nkiatu,kivi,n\nkitabu,kivi,n\nrosa,,n\namo,,v\n")
    assert [found[0].split()[-1], *found[1:]] == [
        "[kivi]",
        "It is in the lexicon already.",
        "Stems [first]",
        "The grammar has no part of speech like `v`.",
    ]
    assert len(project.analyses("viatu")) == 1
    assert project.ask(word_list_import.labels_in, (), {}).class_names == ("[first]", "[kivi]", "[second]")


@pytest.mark.parametrize("key", ["lexc-xfst", "lexc-twolc", "pc-kimmo", "lextools"])
def test_a_word_takes_the_sample_class_only_if_its_forms_show_it(tmp_path, key):
    project = LexiconProject(tmp_path / "p", from_template(key))
    rows, roles = read(tmp_path, "Lemma,Plural\nmtoto,watoto\nkiti,\nbook,books\n")
    outcomes = project.ask(word_list_import.plan_import, no_progress, rows, roles)
    assert [("sample class" in each.remark, bool(each.fields)) for each in outcomes] == [(1, 0), (1, 0), (0, 1)]


def test_a_sample_class_stays_one_without_its_words(tmp_path):
    texts = from_template("lexc-xfst")
    emptied = "\n".join(line for line in texts["lexicon.lexc"].split("\n") if not line.startswith(("cat", "dog")))
    project = LexiconProject(tmp_path / "p", texts | {"lexicon.lexc": emptied})
    assert "sample class" in imported(project, "kiti\n")[0]
    assert imported(project, "kiti\n", usual="Regular") == ["Nouns Regular"]


def test_a_new_word_is_not_listed_as_an_irregular_form(tmp_path):
    text = LEXC["words.lexc"].replace("comer:com Er ;", "comer:com Er ;\nir+V+Prs:va # ;")
    project = LexiconProject(tmp_path / "p", LEXC | {"words.lexc": text})
    assert "would not be recognised" in imported(project, "salir\tv\n")[0]


def test_dix(tmp_path):
    def paradigm(name, tag, ending):
        endings = f'<e><p><l/><r><s n="{tag}"/></r></p></e><e><p><l>{ending}</l><r><s n="{tag}"/><s n="x"/></r></p></e>'
        return f'<pardef n="{name}">{endings}</pardef>'

    text = f"""<dictionary><sdefs><sdef n="n"/><sdef n="vblex"/><sdef n="x"/></sdefs>
        <pardefs>{paradigm("one", "n", "s")}{paradigm("two", "vblex", "ed")}</pardefs>
        <section id="main" type="standard">
          <e lm="cat"><i>cat</i><par n="one"/></e>
          <e lm="walk"><i>walk</i><par n="two"/></e>
        </section></dictionary>"""
    project = LexiconProject(tmp_path / "p", {"a.dix": text})
    assert imported(project, "chalk\tn\nchat\tv\nwalk\tn\n") == ["main one", "main two", "main one"]


def test_a_sample_of_a_word_template_takes_no_words(tmp_path):
    project = LexiconProject(tmp_path / "p", from_template("lexd", WordStructure.SUFFIXES))
    assert "sample class" in imported(project, "kiti\n")[0]


@pytest.mark.parametrize(
    ("key", "name", "added", "sublexicon", "analysis"),
    [
        ("lexc-xfst", "lexicon.lexc", "LEXICON Conj\n+V+Pst:^ed # ;\n+V+Inf:0 # ;\n", "Verbs Conj", "walk+V+Pst"),
        (
            "pc-kimmo",
            "affixes.lex",
            "\n\\lf +ed\n\\lx PAST\n\\alt #\n\\gl +PST\n",
            "VERB Verb",
            "walk+PST",
        ),
    ],
)
def test_the_first_verbs_get_a_sublexicon_of_their_own(tmp_path, key, name, added, sublexicon, analysis):
    texts = {each: text.replace("+Sg +Pl\n", "+Sg +Pl +V +Pst +Inf\n") for each, text in from_template(key).items()}
    texts = {
        each: text.replace("ALTERNATION Stem", "ALTERNATION Verb PAST\nALTERNATION Stem")
        for each, text in texts.items()
    }
    project = LexiconProject(tmp_path / "p", texts | {name: texts[name] + added})
    assert imported(project, "Lemma,POS,Form\nwalk,v,walked\nzoo,n,zoos\n")[0] == sublexicon
    assert (project.analyses("walked"), len(project.analyses("zoos"))) == ({analysis}, 1)


def test_a_long_check_reports_progress_and_can_be_cancelled(tmp_path):
    def progress(status):
        if status.done:
            raise Cancelled

    rows, roles = read(tmp_path, "casa\n" * 1500)
    with pytest.raises(Cancelled):
        LexiconProject(tmp_path / "p", LEXC).ask(word_list_import.plan_import, progress, rows, roles)
