"""From New Project to a tested paradigm, with no notation typed. The forms are model-labelled."""

import pytest
from PySide6.QtCore import Qt

from tests.gui.views.rule_steps import HUNGARIAN_VOWELS, RuleSteps
from tests.gui.views.template_steps import TemplateJourney


@pytest.fixture
def user(ide):
    return TemplateJourney(ide)


def source(ide):
    return ide.edit(ide.engine.project / "lexicon.lexd").toPlainText()


def test_swahili_verbs_with_an_optional_object_and_the_negative(user):
    user.swahili_verbs()
    soma = (
        "ninasoma tunasoma nilisoma tulisoma sisomi hatusomi sikusoma hatukusoma "
        "ninakisoma tunakisoma nilikisoma tulikisoma sikisomi hatukisomi sikukisoma hatukukisoma"
    )
    user.see_preview("soma", soma.split())
    user.write()
    user.form.close()
    assert user.tested_forms("soma") == set(soma.split())
    user.add_word("pika", "ninapika", "cook")
    assert "\npika:pik " in source(user.ide)


def test_swahili_noun_classes(user):
    user.start("Swahili", "Prefixes")
    user.name("Noun", "n")
    user.paste("mtu|person|m-wa|tu", "kitabu|book|ki-vi|tabu", "mti|tree|m-mi|ti")
    user.fill_slot("Prefix", "Number", "m-|sg", "wa-|pl", "mi-|pl", "ki-|sg", "vi-|pl")
    for name, rows in (("m-wa", (1, 2)), ("m-mi", (1, 3)), ("ki-vi", (4, 5))):
        user.tick("Only With", name, *rows)
    user.see_preview("mti", ["mti", "miti"])
    user.write()
    user.form.close()
    user.add_word("mtoto", "watoto", "child")
    assert user.tested_forms("mtoto") == {"mtoto", "watoto"}
    assert user.tested_forms("kitabu") == {"kitabu", "vitabu"}


def test_hungarian_nouns_with_harmony_and_a_second_stem(user):
    user.start("Hungarian", "Suffixes")
    user.name("Noun", "n")
    user.fill_slot("Suffix", "Number", "|sg", "-ak|pl", "-ek|pl")
    user.add_slot("Suffix", "Case", "|nom", "-ban|ine", "-ben|ine")
    user.open_slot("Stem")
    user.paste("ház|house|back", "kert|garden|front", "ló|horse|back", "ló|horse|back|lov")
    user.tick("Never With", "pl", 3)
    user.tick("Only With", "pl", 4)
    for slot in ("Number", "Case"):
        user.open_slot(slot)
        user.tick("Only With", "back", 2)
        user.tick("Only With", "front", 3)
    user.write()
    user.form.close()
    assert user.tested_forms("ló") == {"ló", "lovak", "lóban", "lovakban"}
    assert user.tested_forms("kert") == {"kert", "kertek", "kertben", "kertekben"}


def test_hungarian_nouns_with_a_harmony_rule_and_an_irregular_plural(user):
    user.start("Hungarian")
    a, _ = RuleSteps(user.ide).add_harmony("a e", "o e ö", **HUNGARIAN_VOWELS)
    user.ide.action("Word Templates").trigger()
    user.ide.settle()
    user.name("Noun", "n")
    user.paste("ház", "kert", "ló")
    user.add_slot("Suffix", "Ending", "|sg", f"{a}k|pl", f"b{a}n|ine")
    user.see_preview("ló", ["ló", "lóak", "lóban"])
    with user.ide.answering("Use This Instead"):
        user.correct("Sample forms", "lóak", "lovak")
        user.see_preview("ló", ["ló", "lovak", "lóban"])
    user.write()
    user.form.close()
    assert user.tested_forms("ló") == {"ló", "lovak", "lóban"}
    assert user.tested_forms("kert") == {"kert", "kertek", "kertben"}


def test_tagalog_um_and_cv_reduplication(user):
    user.start("Tagalog", "Infixes")
    user.name("Verb", "v")
    user.paste("sulat|write", "alis|leave")
    user.fill_slot("Infix", "Voice", "-um-|av", "-in-|pv")
    user.add_slot("Reduplication of the First Consonant and Vowel", "Aspect", "|ipfv")
    user.see_preview("alis", ["umalis", "umaalis", "inalis", "inaalis"])
    user.write()
    user.form.close()
    user.add_word("bili", "bumibili", "buy")
    user.add_word("ngiti", "ngumiti", "smile")
    assert "\nng i ti " in source(user.ide)
    assert user.tested_forms("sulat") == {"sumulat", "sumusulat", "sinulat", "sinusulat"}
    assert user.tested_forms("bili") == {"bumili", "bumibili", "binili", "binibili"}


def test_an_arabic_root_in_three_patterns(user):
    user.start("Arabic", "Roots and patterns")
    user.name("Verb", "v")
    user.paste("كتب|write", "درس|study")
    user.fill_slot("Pattern", "Pattern", "فَعَلَ|act", "فُعِلَ|pass", "مَفْعُول|ptcp")
    user.paste("َفْعُل", row=3)
    assert user.cells("Affixes and stems")[3][0] == "ـَفْعُل"
    user.ide.widget("Delete Rows").click()
    user.write()
    user.form.close()
    assert user.tested_forms("كتب") == {"كَتَبَ", "كُتِبَ", "مَكْتُوب"}


def english_nouns(user):
    user.start("English", "Suffixes")
    user.name("Noun", "n")
    user.paste("child", "fish", "cat")
    user.fill_slot("Suffix", "Number", "|sg", "s|pl")


def test_a_separate_word_shows_its_space_and_a_long_gloss_is_not_cut(user):
    english_nouns(user)
    gloss = "definite proximal visible"
    user.add_slot("Prefix", "Article", f"the -|{gloss}")
    user.see_preview("cat", ["the cat", "the cats"])
    user.write()
    user.open_slot("Article")
    assert user.table.model().index(0, 0).data() == "the␣"
    assert user.table.columnWidth(1) > user.table.fontMetrics().horizontalAdvance(gloss)
    user.paste("a␣|indef", row=1)
    user.see_preview("cat", ["the cat", "the cats", "a cat", "a cats"])


def test_the_form_does_not_claim_to_be_reading_a_grammar_with_errors(user):
    user.start("English", "Suffixes")
    user.form.close()
    user.ide.edit(user.ide.engine.project / "lexicon.lexd").insertPlainText("a b c\n")
    user.ide.settle()
    user.ide.action("Word Templates").trigger()
    user.ide.wait(lambda: not user.table.isEnabled())
    user.ide.wait(lambda: not user.ide.widget("Template status").text())


def test_add_word_takes_a_form_with_its_auxiliary(user):
    user.start("German", "Prefixes", "Suffixes")
    user.name("Verb", "v")
    user.paste("sagen|say|haben|sag", "leben|live|haben|leb", "folgen|follow|sein|folg")
    user.fill_slot("Prefix", "Auxiliary", "hat ge-|perf|haben", "ist ge-|perf|sein")
    user.fill_slot("Suffix", "Ending", "-t|3sg")
    user.write()
    user.form.close()
    user.add_word("reisen", "ist gereist", "travel")
    assert "reisen:reis[sein]" in source(user.ide)


def test_an_irregular_form_is_deleted_only_once_it_is_chosen(user):
    english_nouns(user)
    user.see_preview("child", ["child", "childs"])
    with user.ide.answering("Use This Instead"):
        user.correct("Sample forms", "childs", "children")
        user.see_preview("child", ["child", "children"])
    user.write()
    listed = user.ide.widget("Irregular forms")
    assert listed.item(0).text() == "child<n><pl>: children, instead of the regular form"
    assert not user.ide.widget("Delete Irregular Form").isEnabled()
    listed.setCurrentRow(0)
    user.press("Delete Irregular Form")
    user.see_preview("child", ["child", "childs"])


def test_a_corrected_cell_of_the_preview_is_an_irregular_form(user):
    english_nouns(user)
    user.see_preview("child", ["child", "childs"])
    with user.ide.answering("Use This Instead"):
        user.correct("Sample forms", "childs", "children")
        user.see_preview("child", ["child", "children"])
    user.see_preview("cat", ["cat", "cats"])
    user.write()
    assert "child<n><pl>:children" in source(user.ide)


@pytest.mark.parametrize(("answer", "forms"), [("Use This Instead", {"fishes"}), ("Use Both", {"fishs", "fishes"})])
def test_a_corrected_cell_of_the_paradigm_panel_is_written_and_tested(user, answer, forms):
    english_nouns(user)
    user.write()
    user.form.close()
    user.paradigm("fish")
    with user.ide.answering(answer) as questions:
        user.correct("Paradigm table", "fishs", "fishes")
        user.ide.wait(lambda: questions)
    user.ide.apply_any_preview()
    user.ide.apply_any_preview()
    assert user.tested_forms("fish") == {"fish", *forms}


def test_typing_fills_a_row_and_goes_on_to_the_next(user):
    user.start("English", "Suffixes")
    user.open_slot("Suffix")
    for text in ("s", "pl", "d"):
        user.ide.qtbot.keyClicks(user.table, text[0])
        editor = user.ide.widget("Cell of the slot")
        user.ide.qtbot.keyClicks(editor, text[1:])
        user.ide.qtbot.keyClick(editor, Qt.Key.Key_Return)
    assert [row[:2] for row in user.cells("Affixes and stems")] == [["s", "pl"], ["d", ""], ["", ""]]


def test_nothing_typed_is_lost_without_asking(user):
    english_nouns(user)
    ide = user.ide
    for leave in (user.form.close, ide.window.projects.close, ide.window.close, ide.widget("Delete Slot").click):
        with ide.answering("Cancel"):
            leave()
        assert user.form.isVisible() and ide.engine.project
        assert user.cells("Affixes and stems")[1][:2] == ["s", "pl"]
    with ide.answering("Discard"):
        user.form.close()
    assert not user.form.isVisible()


def test_the_form_follows_hand_edits_and_says_when_a_pattern_is_beyond_it(user):
    english_nouns(user)
    user.write()
    ide, path = user.ide, user.ide.engine.project / "lexicon.lexd"
    ide.retype(path, "<pl>:^s", "<pl>:^z")
    user.see_preview("child", ["child", "childz"])
    ide.retype(path, "] NounNumber", "] NounNumber+")
    ide.wait(lambda: "beyond the form: no slot can say" in ide.widget("Word Templates notice").text())
    assert not user.table.isEnabled() and not ide.widget("Write Template").isEnabled()


def test_letters_typed_straight_after_a_click_are_kept(user):
    user.start("Zulu", "Prefixes")
    table, qtbot = user.table, user.ide.qtbot
    cell = table.visualRect(table.currentIndex()).center()
    qtbot.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=cell)
    qtbot.keyClick(table, "u")
    assert table.model().index(0, 0).data() == "u"


def test_a_name_of_two_words_and_a_preview_that_fades_when_it_is_out_of_date(user):
    user.start("Zulu", "Prefixes")
    user.name("Common noun", "n")
    user.paste("umuntu|person||ntu")
    user.fill_slot("Prefix", "Noun class", "umu-|sg", "aba-|pl")
    user.see_preview("umuntu", ["umuntu", "abantu"])
    user.write()
    assert "LEXICON CommonNounNounClass\n" in source(user.ide)
    fading = user.ide.widget("Preview box").graphicsEffect()
    user.ide.wait(lambda: not fading.isEnabled())
    user.fill_slot("NounClass", "NounClass", "-ini|loc")
    user.ide.wait(fading.isEnabled)
    user.paste("umu-|sg")
    user.ide.wait(lambda: not fading.isEnabled())
