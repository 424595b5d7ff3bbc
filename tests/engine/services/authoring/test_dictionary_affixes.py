"""A dictionary's affixes and allomorphs."""

from lexide.engine.base.progress import no_progress
from lexide.engine.services.authoring.lexicon import word_list_import
from lexide.engine.services.authoring.lexicon.label_mapping import LabelMeaning
from tests.engine.services.authoring.lexicon_projects import LEXC, LexiconProject
from tests.engine.services.authoring.test_dictionaries import example, read
from tests.engine.services.authoring.test_several_stems import LATIN


def entry(form, morph_type, gloss, category="Verb", slots=(), allomorph=""):
    kind = f'<trait name="morph-type" value="{morph_type}"/>'
    variant = allomorph and f'<variant><form lang="x"><text>{allomorph}</text></form>{kind}</variant>'
    traits = "".join(f'<trait name="{category}-slot" value="{each}"/>' for each in slots)
    return f"""<entry><lexical-unit><form lang="x"><text>{form}</text></form></lexical-unit>{kind}{variant}
        <sense><grammatical-info value="{category}">{traits}</grammatical-info>
        <gloss lang="en"><text>{gloss}</text></gloss></sense></entry>"""


def lift(*entries):
    return f"<lift>{''.join(entries)}</lift>"


def imported(project, text, slot=""):
    """Imports with `slot` chosen for every label of affixes. A second import must find nothing to add."""
    rows, roles = read(project.folder.parent, text)
    mapping = project.ask(word_list_import.labels_in, rows, roles)
    labels = [each for each in mapping.counts if each.affix or each.has_hyphen]
    chosen = {label: LabelMeaning(slot=each) for each in mapping.slots if each.title == slot for label in labels}
    outcomes = project.ask(word_list_import.plan_import, no_progress, rows, roles, "", chosen)
    words, affixes = [each.fields for each in outcomes if each.fields], [a for each in outcomes for a in each.affixes]
    project.write(word_list_import.import_words, words, affixes)
    again = project.ask(word_list_import.plan_import, no_progress, rows, roles, "", chosen)
    assert not any(each.is_added for each in again)
    return [f"{each.class_name} {each.remark}".strip() for each in outcomes]


def test_an_affix_goes_to_the_slot_that_the_dictionary_names(tmp_path):
    project = example(tmp_path, "swahili")
    text = lift(
        entry("nge-", "prefix", "COND", slots=["tense"], allomorph="ngali-"),
        entry("na-", "prefix", "present", slots=["tense"]),
        entry("ji-", "prefix", "REFL", slots=["voice"]),
        entry("cheza", "stem", "play"),
    )
    assert imported(project, text)[:3] == [
        "Slot Tense of Verb A spelling rule must make the allomorph ngali.",
        "It is in the lexicon already.",
        "It is a prefix. Choose its slot in the table of labels.",
    ]
    assert project.analyses("ningesoma") == {"soma<v><1sg><COND>"}
    assert project.analyses("ningecheza")


def test_a_slot_is_known_by_the_affixes_that_it_has_already(tmp_path):
    forms = [("ni-", "1SG"), ("tu-", "1PL"), ("pa-", "CL16")]
    text = lift(*(entry(form, "prefix", gloss, slots=["sm"]) for form, gloss in forms))
    assert imported(example(tmp_path, "swahili"), text)[2] == "Slot Subject of Verb"


def test_a_new_slot_is_optional(tmp_path):
    project = example(tmp_path, "swahili")
    text = "\\lx -je\n\\ps sfx\n\\ge Q\n\n\\lx ka-\n\\ps pfx\n\\ge CONS\n"
    assert imported(project, text, "A new suffix slot of Verb") == [
        "A new suffix slot of Verb",
        "It is no suffix, as the affixes of that slot are.",
    ]
    assert project.analyses("ninasomaje") == {"soma<v><1sg><pres><Q>"}
    assert project.analyses("ninasoma") == {"soma<v><1sg><pres>"}


def test_an_affix_joins_a_sublexicon_as_its_fellows_do(tmp_path):
    project = LexiconProject(tmp_path / "p", LEXC)
    text = "\\lx -cita\n\\ps sfx\n\\ge Dim\n\n\\lx -s\n\\ps sfx\n\\ge plural\n"
    assert imported(project, text, "Sublexicon Vowel") == ["Sublexicon Vowel", "It is in the lexicon already."]
    assert project.analyses("casacita") == {"casa+N+Dim"}


def test_an_allomorph_can_be_a_further_stem(tmp_path):
    project = LexiconProject(tmp_path / "p", LATIN)
    assert imported(project, "\\lx senex\n\\a sen\n\\ps n\n\n\\lx via\n\\a vi\n\\ps n\n") == ["Nominative", "First"]
    assert project.analyses("senis") == {"senex+N+Gen"}


def test_an_affix_of_verbs_is_not_taken_for_one_of_nouns(tmp_path):
    text = lift(entry("vi-", "prefix", "PL", "Noun"), entry("mi-", "prefix", "PL", "Verb"))
    assert imported(example(tmp_path, "swahili"), text) == [
        "It is in the lexicon already.",
        "It is a prefix. Choose its slot in the table of labels.",
    ]


def test_a_lexeme_form_is_no_stem_where_the_class_keeps_its_final_vowel(tmp_path):
    lexicon = "PATTERNS\n[:ku] Verb [<v><inf>:]\nLEXICON Verb\nfamba\nlima\n"
    project = LexiconProject(tmp_path / "p", {"a.lexd": lexicon})
    imported(project, "\\lx ambuk\n\\lc ambuka\n\\ps v\n")
    assert project.analyses("kuambuka") == {"ambuka<v><inf>"}


def test_a_word_that_gets_its_plural_but_not_its_lemma_says_so(tmp_path):
    text = "\\lx tanga\n\\lc ntanga\n\\ps n\n\\pl vitanga\n"
    assert imported(example(tmp_path, "swahili"), text) == ["NounStem[ki-vi] It will not have ntanga."]
