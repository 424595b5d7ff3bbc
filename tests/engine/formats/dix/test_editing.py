"""The lexicon forms, repairs, paradigms and names, on a dictionary."""

import pytest

import lexide
from lexide.engine.base.diagnostics import GrammarError
from lexide.engine.base.edits import apply_edit_set
from lexide.engine.base.progress import no_progress
from lexide.engine.formats.dix.syntax import DIX
from lexide.engine.frontend.editing.inflection_grid import AffixCell, InflectionGrid
from lexide.engine.frontend.language import Style
from lexide.engine.model.cases import Mode
from lexide.engine.services.authoring.lexicon import class_form, class_ranking, entry_form, word_list_import
from lexide.engine.services.authoring.lexicon.entry_editor import EntryFields
from lexide.engine.services.authoring.lexicon.word_list_reader import ColumnRole
from lexide.engine.services.authoring.sheet_reader import SheetRow
from lexide.engine.services.navigation.references import definition_of
from lexide.engine.services.paradigms.lemma_index import lemma_index_of
from lexide.engine.services.repair.goals import goal_of_pair
from lexide.engine.services.repair.service import compiled_grammar, find_repairs, trial_compiler_for
from tests.engine.formats.dix.dictionaries import ENGLISH, line_of, pair, par, word
from tests.engine.services.authoring.lexicon_projects import LexiconProject, words_in
from tests.engine.services.navigation.test_navigation import Project
from tests.support import write_files


@pytest.fixture
def project(tmp_path):
    return LexiconProject(tmp_path, {"a.dix": ENGLISH})


def added_lines(project):
    return [line for line in project.text("a.dix").split("\n") if line not in ENGLISH.split("\n")]


def analyses(project, text):
    return set(project.grammar.for_mode(Mode.ANALYZE).lookup(Mode.ANALYZE, text).forms)


@pytest.mark.parametrize(
    ("lemma", "forms", "line"),
    [
        ("pony", ["ponies"], word("pony", "pon", "bab/y__n")),
        ("toy", ["toys"], None),
        ("R&D lab", ["R&D labs"], word("R&amp;D lab", "R&amp;D<b/>lab", "cat__n")),
        ("jump", ["jumped"], word("jump", "jump", "walk__vblex")),
        ("bolt", ["bolts"], f'<e lm="bolt">{par("soft-b")}<i>olt</i>{par("cat__n")}</e>'),
        ("bell", ["vells"], f'<e lm="bell">{par("soft-b")}<i>ell</i>{par("cat__n")}</e>'),
    ],
)
def test_add_word(project, lemma, forms, line):
    project.add_word(lemma, *forms)
    assert added_lines(project) == [f"  {line or word(lemma, lemma, 'cat__n')}"]
    assert {each.partition("<")[0] for each in analyses(project, forms[0])} == {lemma}


def test_only_paradigms_that_fit_the_lemma_are_offered_and_previewed(project):
    offered = project.ask(class_ranking.suggest_classes, "dog", [])
    assert {each.fields[2:4] for each in offered} == {("main", "cat__n"), ("main", "walk__vblex")}
    assert words_in(project.ask(entry_form.preview_entry, EntryFields("pon", "pon", "main", "bab/y__n"))) == {
        "pony",
        "ponies",
    }


def test_import(project):
    rows = [SheetRow(at, each) for at, each in enumerate([("pony", "bab/y__n"), ("dog", "bab/y__n"), ("city", "")], 1)]
    outcomes = project.ask(
        word_list_import.plan_import, no_progress, rows, {ColumnRole.LEMMA: [0], ColumnRole.CLASS: [1]}, ""
    )
    assert [each.remark for each in outcomes] == [
        "",
        "It does not begin or end as the lemmas of `bab/y__n` do.",
        "It is in the lexicon already.",
    ]
    project.write(word_list_import.import_words, [outcomes[0].fields])
    assert added_lines(project) == [f"  {word('pony', 'pon', 'bab/y__n')}"]


@pytest.mark.parametrize(
    ("row", "change", "line"),
    [
        ("lad", {"upper": "pon", "lower": "pon"}, word("pony", "pon", "bab/y__n")),
        ("day", {"continuation": "walk__vblex", "features": "LR"}, word("day", "day", "walk__vblex", ' r="LR"')),
        ("day", {"lower": "dai", "gloss": "old"}, f'<e lm="day" c="old">{pair("dai", "day")}{par("cat__n")}</e>'),
        ("oat", {"upper": "ell", "lower": "ell"}, f'<e lm="bell">{par("soft-b")}<i>ell</i>{par("cat__n")}</e>'),
        ("ies", {"upper": "y<n><du>"}, f"<e>{pair('ies', 'y<n><du>')}</e>"),
    ],
)
def test_a_row_is_changed_where_it_stands(project, row, change, line):
    (found,) = (each for each in project.rows() if each.fields.lower == row)
    project.write(entry_form.change_entry, found, found.fields._replace(**change))
    assert project.text("a.dix").split("\n")[found.span.line - 1 + ("<du>" in str(change))] == f"  {line}"
    assert not project.codes


def test_the_table_has_each_entry_as_it_is_written(project):
    assert [row.fields[:4] for row in project.rows(text="walk__vblex")] == [
        ("<vblex><inf>", "", "walk__vblex", "#"),
        ("<vblex><past>", "ed", "walk__vblex", "#"),
        ("walk", "walk", "main", "walk__vblex"),
        ("look⋯# up", "look⋯ up", "main", "walk__vblex"),
        ("turn⋯# off", "turn⋯ off", "main", "walk__vblex"),
    ]
    (look,) = project.rows(text="look")
    assert {"look up", "looked up"} <= words_in(project.ask(entry_form.preview_entry, look.fields, look))
    project.write(entry_form.change_entry, look, look.fields._replace(upper="pick⋯# on", lower="pick⋯ on"))
    assert (analyses(project, "picked on"), "<g><b/>on</g>" in project.text("a.dix")) == (
        {"pick<vblex><past># on"},
        True,
    )
    (turn,) = project.rows(text="off")
    with pytest.raises(GrammarError, match="Keep as many on both sides"):
        project.ask(entry_form.change_entry, turn, turn.fields._replace(lower="turn"))
    project.write(entry_form.delete_entries, [turn])
    assert "turn" not in project.text("a.dix")


def test_a_new_paradigm(project):
    cells = AffixCell(("sg", ""), "0"), AffixCell(("pl", ""), "es")
    project.write(class_form.write_inflection_grid, InflectionGrid("fox__n", True, "n", cells))
    project.add_word("box", "boxes")
    assert (analyses(project, "boxes"), project.codes) == ({"box<n><pl>"}, [])


def test_a_paradigm_is_edited_as_a_grid(project):
    grid = project.ask(class_form.load_inflection_grid, "bab/y__n")
    assert [each.text for each in grid.affixes] == ["y", "ies"]
    more = (*grid.affixes, AffixCell(("det", ""), "yx"))
    project.write(class_form.write_inflection_grid, InflectionGrid(grid.name, False, grid.shared_values, more))
    assert added_lines(project) == [f"  <e>{pair('yx', 'y<n><det>')}</e>"]


def test_a_lemma_has_the_letters_of_its_paradigms(project):
    index = lemma_index_of(project.grammar)
    assert [[each.name for each in index.suggestions(typed)] for typed in ("cit", "bo", "ie")] == [
        ["city"],
        ["boat"],
        [],
    ]


@pytest.mark.parametrize(
    ("good", "bad", "analysis", "form"),
    [
        ("<i>window</i>", f"{pair('widnow', 'window')}", "window<n><pl>", "windows"),
        ('<i>day</i><par n="cat__n"/>', '<i>day</i><par n="walk__vblex"/>', "day<n><pl>", "days"),
        ("<l>ed</l>", "<l>edd</l>", "look<vblex><past># up", "looked up"),
        (f"  {word('lady', 'lad', 'bab/y__n')}\n", "", "lady<n><pl>", "ladies"),
    ],
)
def test_a_repair_undoes_a_slip(tmp_path, good, bad, analysis, form):
    path, text = tmp_path / "a.dix", ENGLISH.replace(good, bad)
    compiler = trial_compiler_for(write_files(tmp_path, {"a.dix": text}))
    repairs = find_repairs(compiler, goal_of_pair(compiled_grammar(compiler), analysis, form)).repairs
    mended = apply_edit_set({path: text}, repairs[0].edits)[path]
    assert sorted(mended.split("\n")) == sorted(ENGLISH.split("\n"))


def test_colours_and_outline():
    lines, state, styled = ['<e c="x"><par', ' n="p"/>a&amp;<!-- <e>', "--><s n='t'/>"], DIX.start(""), []
    for line in lines:
        tokens, state = DIX.scan(line, state)
        styled += ((line[start:end], style) for start, end, style in tokens if style is not Style.OPERATOR)
    assert styled == [
        ('"x"', Style.COMMENT),
        ('"p"', Style.NAME),
        ("&amp;", Style.SPECIAL),
        ("<!-- <e>", Style.COMMENT),
        ("-->", Style.COMMENT),
        ("'t'", Style.TAG),
    ]
    text = ENGLISH.replace("<pardefs>", '<pardefs><!-- <pardef n="old"> -->')
    assert [(each.title, each.kind, each.line) for each in DIX.outline(text, "")][-2:] == [
        ("soft-b", "paradigm", line_of(text, '<pardef n="soft-b')),
        ("main", "section", line_of(text, "<section")),
    ]
    assert len(DIX.outline(text, "")) == 5


def test_names(tmp_path):
    files = {"a.dix": ENGLISH.replace("<pardefs>", f"<pardefs><!-- {par('bab/y__n')} -->")}
    project = Project(tmp_path, files, "a.dix", '<i>cit</i><par n="ba¦b')
    assert definition_of(project.index, project.cursor).line == line_of(ENGLISH, '<pardef n="bab')
    assert project.renamed("a&b") == [
        '<pardef n="a&amp;b">',
        word("city", "cit", "a&amp;b"),
        word("lady", "lad", "a&amp;b"),
    ]
    project = Project(tmp_path, files, "a.dix", '<s n="pa¦st')
    assert [line.count('n="pret"') for line in project.renamed("pret")] == [1, 1]


@pytest.mark.parametrize(
    ("old", "new", "cause", "gained"),
    [
        (
            "<l><b/>up",
            "<l><b/>op",
            "`look⋯# up:look⋯ up` became `look⋯# up:look⋯ op` in main",
            {"look op", "looked op"},
        ),
        (
            "<l>ed<",
            "<l>t<",
            "`<vblex><past>:ed` became `<vblex><past>:t` in walk__vblex",
            {"walkt", "lookt up", "turnt off"},
        ),
        ("<l>v<", "<l>f<", "`b:v` became `b:f` in soft-b", {"foat", "foats"}),
    ],
)
def test_changes_name_the_edited_entry(tmp_path, old, new, cause, gained):
    before = write_files(tmp_path / "old", {"a.dix": ENGLISH})
    found = lexide.diff(write_files(tmp_path / "new", {"a.dix": ENGLISH.replace(old, new)}), before)
    assert {each.form for each in found.changes if each.is_gained} == gained
    assert ({(each.cause, each.span.line) for each in found.groups}, found.is_complete) == (
        {(cause, line_of(ENGLISH, old))},
        True,
    )
