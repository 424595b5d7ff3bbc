from lexide.editors.workbench import WordQuery
from lexide.engine.model.answers import Result
from lexide.engine.model.cases import Mode, NewTest
from lexide.engine.project.regtest.files import read_inputs
from lexide.engine.services.testing.known_failures import KNOWN_FAILURES_FILE
from tests.engine.services.testing.built_projects import APERTIUM, GIELLA
from tests.gui.grammars import ANIMALS
from tests.gui.views.row_trees import choose, click, find, shown

FAILING = "Tests:\n  Dogs:\n    dog+Pl: dogs\n  Cats:\n    cat+Sg: cat\n    cat+Pl: catz # plural\n"


def run(ide, files):
    ide.open({**ANIMALS, **files})
    ide.action("Run All Tests").trigger()
    ide.settle()
    return ide.widget("Test results")


def test_failures_come_first_and_link_to_their_line_and_trace(ide):
    tree = run(ide, {"a.pai": "", "a.yaml": "Tests:\n  A:\n    dog+Sg: dog\n", "b.gen.yaml": FAILING})
    assert shown(tree) == [
        ("b.gen.yaml", "2 of 3 cases passed; 1 missing, 1 unexpected"),
        ("Cats", "1 of 2 cases passed; 1 missing, 1 unexpected"),
        ("cat+Pl", "generation: missing catz; unexpected cats"),
        ("catz", "missing"),
        ("cats", "unexpected"),
        ("cat+Sg", "generation: cat"),
        ("Dogs", "1 of 1 case passed"),
        ("a.yaml", "2 of 2 cases passed"),
    ]
    assert ide.widget("Test count").text() == "Tests 4/5"
    click(ide, tree, "cat+Pl")
    assert (ide.editor.cursor_span().path.name, ide.editor.cursor_span().line) == ("b.gen.yaml", 6)
    click(ide, tree, "catz")
    assert ide.workbench.query == WordQuery("cat+Pl", Mode.GENERATE, "catz")
    ide.wait(lambda: ide.window.panel("Trace").on_screen)
    ide.widget("Filter test results").setText("DOGS")
    assert [text for text, _ in shown(tree)] == ["b.gen.yaml", "Dogs", "dog+Pl"]


def test_an_edit_reruns_the_tests_and_keeps_the_users_place(ide):
    tree = run(ide, {"a.gen.yaml": FAILING})
    click(ide, tree, "Dogs")
    tree.setCurrentIndex(find(tree, "cat+Sg"))
    ide.retype("nouns.lexc", "+Pl:s", "+Pl:z")
    ide.settle()
    assert ("dog+Pl", "generation: missing dogs; unexpected dogz") in shown(tree)
    assert tree.currentIndex().data() == "cat+Sg"
    ide.retype("nouns.lexc", "cat Noun", "< [ > Noun")
    ide.settle()
    assert "The grammar has errors" in ide.widget("Test results warning").text()
    ide.widget("Rerun after each edit").click()
    ide.settle()
    ide.retype("nouns.lexc", "< [ >", "cow")
    ide.settle()
    assert "edited since this run" in ide.widget("Test results warning").text()
    assert ide.widget("Test count").text() == "Tests 2/3"


def test_accepting_is_an_edit_that_can_be_undone(ide):
    tree = run(ide, {"a.gen.yaml": FAILING})
    assert not ide.widget("Accept as Expected").isEnabled()
    tree.setCurrentIndex(find(tree, "cat+Pl"))
    ide.widget("Accept as Expected").click()
    ide.settle()
    assert ide.editor.toPlainText() == FAILING.replace("catz", "cats")
    assert ide.widget("Test count").text() == "Tests 3/3"
    assert (ide.folder / "a.gen.yaml").read_text() == FAILING
    ide.editor.undo()
    ide.settle()
    assert ide.editor.toPlainText() == FAILING
    assert ide.widget("Test count").text() == "Tests 2/3"


def test_new_tests_go_to_a_new_file_when_there_is_none(ide):
    run(ide, {})
    assert "no tests yet" in ide.widget("Test results notice").text()
    ide.workbench.set_query(WordQuery("cats"))
    ide.action("Add Word as Test").trigger()
    ide.settle()
    ide.workbench.send_to_panel("Tests", NewTest(Mode.GENERATE, "dog+Pl", (Result("dogz"),)))
    ide.settle()
    assert ide.editor.source_document.path == ide.folder / "tests/added.yaml"
    assert ide.editor.toPlainText() == "Tests:\n  Added tests:\n    cat+Pl: cats\n    dog+Pl: dogz\n"
    assert ide.widget("Test count").text() == "Tests 2/4"


def test_faults_of_test_files_and_of_the_grammar_are_shown(ide):
    tree = run(ide, {"nouns.lexc": "LEXICON Root\n< [ > # ;\n", "a.yaml": "Tests:\n  A: b\n"})
    assert "no grammar to ask" in ide.widget("Test results warning").text()
    ide.retype("nouns.lexc", "< [ >", "cat")
    ide.panel("Tests")
    message, kind = shown(tree)[1]
    assert kind == "error in the file"
    click(ide, tree, message)
    assert (ide.opened[-1].path.name, ide.opened[-1].line) == ("a.yaml", 2)


def test_a_long_group_is_shown_a_page_at_a_time(ide):
    tree = run(ide, {"a.ana.yaml": "Tests:\n  A:\n" + "".join(f"    a: w{n}\n" for n in range(450))})
    group = find(tree, "A")
    click(ide, tree, "Show more (250 left)")
    click(ide, tree, "Show more (50 left)")
    assert [tree.model().index(n, 0, group).data() for n in range(tree.model().rowCount(group))] == [
        f"w{n}" for n in range(450)
    ]


def test_a_list_is_saved_as_tests(ide, monkeypatch):
    ide.open({**ANIMALS, "list.txt": "cats\ncows\n"})
    choose(monkeypatch, ide.folder / "list.txt")
    ide.action("Run a List File").trigger()
    ide.settle()
    assert shown(ide.widget("List results")) == [("cats", "cat+Pl"), ("cows", "no result")]
    choose(monkeypatch, ide.folder / "kept")
    ide.widget("Save as Tests").click()
    ide.settle()
    assert (ide.folder / "kept.yaml").read_text() == "Tests:\n  Added tests:\n    cat+Pl: cats\n"


def test_one_click_marks_a_known_failure_and_another_unmarks_it(ide):
    tree = run(ide, {"a.gen.yaml": FAILING})
    marks = ide.engine.project_report.folder / KNOWN_FAILURES_FILE
    tree.setCurrentIndex(find(tree, "cat+Pl"))
    ide.widget("Mark as Known").click()
    ide.settle()
    assert marks.read_text().splitlines()[1:] == ["a.gen.yaml: generate cat+Pl"]
    assert shown(tree) == [("a.gen.yaml", "2 of 3 cases passed; 0 new failures, 1 known")]
    ide.retype("nouns.lexc", "+Pl:s", "+Pl:z")
    ide.settle()
    ide.widget("Only failures").click()
    assert shown(tree)[1:4] == [
        ("generate cat+Pl", "a known failure that now passes"),
        ("Dogs", "0 of 1 case passed; 1 missing, 1 unexpected"),
        ("dog+Pl", "generation: missing dogs; unexpected dogz"),
    ]
    tree.setCurrentIndex(find(tree, "generate cat+Pl"))
    ide.widget("Mark as Known").click()
    ide.settle()
    assert marks.read_text().splitlines()[1:] == []


def test_a_failure_is_explained_under_the_target_that_it_ran_against(ide):
    ide.open(
        {
            **GIELLA,
            "lexide.toml": "format = 2",
            "src/fst/test/gt-norm-yamls/a_gt-norm.ana.yaml": "Tests:\n  A:\n    cat+N+Sg: kat\n",
        }
    )
    ide.action("Run All Tests").trigger()
    ide.settle()
    click(ide, ide.widget("Test results"), "cat+N+Sg")
    assert ide.workbench.query == WordQuery("kat", Mode.ANALYZE, "cat+N+Sg", target="analyser-gt-norm.hfst")


def test_a_line_of_a_corpus_is_accepted_in_its_file_of_expected_output(ide):
    index = '{"a": {"input": "a-input.txt", "mode": "x-morph"}}'
    (key,) = read_inputs("in kat")
    stored = f"[{key}#0] ^in/in<pr>$ ^kat/kat<n>$\n[/{key}]\n"
    ide.open(
        {
            **APERTIUM,
            "lexide.toml": "format = 2",
            "test/tests.json": index,
            "test/a-input.txt": "in kat\n",
            "test/a-morph-expected.txt": stored,
        }
    )
    ide.action("Run All Tests").trigger()
    ide.settle()
    click(ide, ide.widget("Test results"), "kat/kat<n>")
    assert ide.workbench.query == WordQuery("kat", Mode.ANALYZE, "kat<n>", target="x.automorf.hfst")
    ide.widget("Accept as Expected").click()
    ide.settle()
    assert ide.editor.toPlainText() == stored.replace("kat<n>", "cat<n>")
    assert ide.widget("Test count").text() == "Tests 1/1"


def test_a_lemma_that_does_not_generate_leads_to_its_entry(ide):
    ide.open({**ANIMALS, "nouns.lexc": "LEXICON Root\ncat # ;\nLEXICON Lost\ndog # ;\n"})
    ide.action("Check That Every Lemma Generates").trigger()
    ide.settle()
    tree = ide.widget("Lemma results")
    assert shown(tree)[1] == ("dog", "generation: no path through the lexicon uses this stem")
    click(ide, tree, "dog")
    assert (ide.editor.cursor_span().path.name, ide.editor.cursor_span().line) == ("nouns.lexc", 4)
