"""Whatever a compilation or a lookup keeps for the next, the outcome is that of starting afresh."""

import itertools
import random
import shutil
from pathlib import Path

import pytest

import lexide
from lexide.engine.base.disk_cache import DiskCache
from lexide.engine.formats.xerox.lexc import chunks, files
from lexide.engine.model.cases import Mode
from lexide.engine.model.lexicon import Entry
from lexide.engine.project.project_file import load_project
from lexide.engine.project.stored_lookups import store_lookups, stored_lookups
from lexide.engine.project.workspace import Workspace
from lexide.engine.runtime import packed_entries
from lexide.engine.runtime.packed_entries import PackedEntries, packed
from lexide.engine.services.lookup.sample_words import sample_words

EXAMPLES = Path(lexide.__file__).parent / "resources" / "examples"
RULES = """Alphabet a e i k t n s k:0 k:g 0:j %>:0 ;
Rules
"gradation" k:g <=> a _ a %>: n ;
"glide" 0:j <=> i _ %>: a ;
"loss" k:0 => t _ ;
"""
ROOT = """Multichar_Symbols +N +Pl +Gen @P.A.B@ @R.A.B@ @D.A@
LEXICON Root
Stems ;
@P.A.B@ne:@P.A.B@ne Stems ;
< t a+ > Noun ;
LEXICON Noun
+N:0 # ;
+N+Gen:%>n # "weight: 2" ;
@D.A@+N+Pl:@D.A@%>a # ;
@R.A.B@:@R.A.B@ Stems ;
"""
PROJECT = (
    '[[stage]]\ntool = "lexc"\nfiles = ["root.lexc", "stems.lexc"]\n[[stage]]\ntool = "twolc"\nfiles = ["a.twolc"]\n'
)
MAKEFILE = """a.hfst: lexicon.hfst rules.hfst
\thfst-compose-intersect -1 lexicon.hfst -2 rules.hfst | hfst-invert -o $@
lexicon.hfst: root.lexc stems.lexc
\tcat $^ | grep -v Dir/RL | hfst-lexc -o $@
rules.hfst: a.twolc
\thfst-twolc $< -o $@
"""


@pytest.fixture(autouse=True)
def small_chunks(monkeypatch):
    monkeypatch.setattr(files, "MIN_STORED_CHARACTERS", 0)
    for name in ("MIN_CHUNK_LINES", "ENTRY_CUT_MODULUS", "HEADER_CUT_MODULUS"):
        monkeypatch.setattr(chunks, name, 4)


def write_project(folder, setup):
    """Returns some inputs for analysis."""
    chance = random.Random(0)
    stems = ["".join(chance.choices("aaeikktns", k=chance.randint(1, 5))) for _ in range(60)]
    texts = {"root.lexc": ROOT, "a.twolc": RULES, **setup}
    texts["stems.lexc"] = "LEXICON Stems\n" + "".join(f'{stem} Noun "gloss {len(stem)}" ;\n' for stem in stems)
    folder.mkdir()
    for name, text in texts.items():
        (folder / name).write_text(text)
    return [f"{start}{stem}{end}" for stem in stems[::2] for start in ("", "ne") for end in ("", "n", "ja", "ta")]


def outcome(compilation, words):
    if (grammar := compilation.grammar) is None:
        return compilation.report.diagnostics
    answers = [grammar.for_mode(Mode.ANALYZE).lookup(Mode.ANALYZE, word).results for word in words]
    entries = []
    if lexicon := grammar.lexicon:
        entries = [(lexicon.entry(at)._replace(network=None), lexicon.span_of(at)) for at in range(lexicon.entry_count)]
    graph = grammar.cascade.graph.dump() if lexicon and not lexicon.networks else None
    return compilation.report.diagnostics, answers, entries, graph, [suite.cases for suite in grammar.suites]


def edited(text, chance):
    lines = text.split("\n")
    at = chance.randrange(len(lines))
    column = chance.randint(0, len(lines[at]))
    typed = lines[at][:column] + chance.choice("aktn") + lines[at][column:]
    lines[at : at + 1] = chance.choice([[], [typed], [typed], ["", lines[at]], [lines[at], chance.choice(lines)]])
    return "\n".join(lines)


def check_random_edits(folder, words, tmp_path, count):
    chance, cache = random.Random(1), DiskCache(tmp_path / "cache")
    workspace = Workspace(cache)
    report = workspace.compile(folder).report
    paths = sorted({*report.build_files, *(file.path for stage in report.stages for file in stage.files)})
    buffers, good = {}, 0
    for number in range(count):
        path = chance.choice(paths)
        before = buffers.get(path) or path.read_text(encoding="utf-8")
        buffers[path] = edited(before, chance)
        if chance.random() < 0.4:
            while buffers:
                Path.write_text(*buffers.popitem(), encoding="utf-8")
        fresh = Workspace(DiskCache(tmp_path / f"empty {number}")).compile(folder, buffers)
        expected = outcome(fresh, words)
        assert outcome(workspace.compile(folder, buffers), words) == expected
        assert outcome(Workspace(cache).compile(folder, buffers), words) == expected
        good += fresh.report.ok
        if not fresh.report.ok:
            buffers[path] = before
    assert good > count // 4


@pytest.mark.parametrize("setup", [{"lexide.toml": PROJECT}, {"Makefile": MAKEFILE}])
def test_random_edits_to_lexc_and_twolc(tmp_path, setup):
    words = write_project(tmp_path / "project", setup)
    check_random_edits(tmp_path / "project", words, tmp_path, 40)


def test_random_edits_to_lexicons_that_a_script_renames_inverts_and_unites(tmp_path):
    script = "read lexc both.lexc\nsubstitute symbol g for k\neliminate flag A\ndefine One;\n"
    script += "read lexc both.lexc\ndefine Two;\ndefine Rule t -> s || _ a ;\n"
    script += "regex [One .o. Rule] | [Two.i].i | [Two.l .o. a -> e] ;\n"
    words = write_project(folder := tmp_path / "project", {"a.xfst": script})
    text = ROOT.replace(' "weight: 2"', "") + (folder / "stems.lexc").read_text()
    (folder / "both.lexc").write_text(text)
    (folder / "lexide.toml").write_text('[[stage]]\ntool = "xfst"\nfiles = ["a.xfst"]\n')
    assert Workspace().compile(folder).grammar.lexicon.entry_count > 180
    check_random_edits(folder, words, tmp_path, 30)


@pytest.mark.parametrize("example", ["finnish-nouns", "latin-nouns", "spanish-verbs", "swahili", "turkish"])
def test_random_edits_to_the_examples(tmp_path, example):
    folder = shutil.copytree(EXAMPLES / example, tmp_path / "project")
    words = sample_words(Workspace().compile(folder).grammar, Mode.ANALYZE)
    check_random_edits(folder, words, tmp_path, 12)


def test_random_edits_within_the_lines_of_rules_give_the_automata_of_a_fresh_compilation(tmp_path):
    write_project(folder := tmp_path / "project", {"lexide.toml": PROJECT})
    text = RULES.replace("Rules", "Diacritics s ;\nSets V = a e ;\nDefinitions End = V t ;\nRules")
    text += '"sets" k:g => V _ End ;\n  X _ s ; except n _ ;\n  where X in (t n) ;\n!!€ aka>n\n!!€ aga0n\n'
    chance, workspace, good = random.Random(2), Workspace(), 0

    def compiled(workspace, text):
        compilation = workspace.compile(folder, {folder / "a.twolc": text})
        rules = compilation.grammar.stages[1].rules if compilation.grammar else ()
        return outcome(compilation, []), [(rule.name, rule.span, rule.table, rule.column_of) for rule in rules]

    for _ in range(150):
        at = chance.choice([at for at, character in enumerate(text) if character == " "])
        typed = chance.choice([" ", " a", " i", " s", " V", " End", " e:i", " t:", " ;", " (n)", ' "', "\n", " !"])
        changed = text[:at] + typed + text[at + chance.choice([0, 0, 2]) :]
        expected = compiled(Workspace(), changed)
        assert compiled(workspace, changed) == expected
        if expected[1] and chance.random() < 0.5:
            text, good = changed, good + 1
    assert good > 15


def test_an_outdated_grammar_keeps_its_answers_when_the_memory_of_others_is_used_again(tmp_path):
    stems = ["".join(letters) for letters in itertools.product("ptkmnslrdb", repeat=4)]
    path, workspace, kept = tmp_path / "a.lexc", Workspace(), {}
    for ending in ("aaaa", "eeee", "iiii", "oooo", "uuuu", "yyyy"):
        path.write_text("LEXICON Root\n" + "".join(f"{stem}{ending} # ;\n" for stem in stems))
        kept[ending] = workspace.compile(path).grammar
        if ending[0] in "eio":
            kept[ending].forget_searches()
    for (ending, grammar), other, stem in itertools.product(kept.items(), kept, stems[::999]):
        assert bool(grammar.lookup(Mode.ANALYZE, stem + other)) == (other == ending)


@pytest.mark.parametrize("setup", [{"lexide.toml": PROJECT}, {"Makefile": MAKEFILE}])
def test_stored_lookups_answer_as_the_grammar_does_and_only_for_the_files_that_it_had(tmp_path, setup):
    words, cache = write_project(folder := tmp_path / "project", setup), DiskCache(tmp_path / "cache")
    path, project = folder / "stems.lexc", load_project(folder)
    text = path.read_text() + "nenne Noun ;\n"
    compilation = Workspace(cache).compile_project(project, {path: text})
    store_lookups(project, compilation, cache)
    assert not stored_lookups(project, cache)
    path.write_text(text)
    store_lookups(project, compilation, cache)
    stored, grammar = stored_lookups(project, cache), compilation.grammar
    analyses = [form for word in words for form in grammar.lookup(Mode.ANALYZE, word).forms]
    assert len(analyses) > 50
    for mode, inputs in ((Mode.ANALYZE, [*words, "nenne", "ж"]), (Mode.GENERATE, analyses)):
        assert [stored[mode].answer(mode, each) for each in inputs] == [grammar.lookup(mode, each) for each in inputs]
    (folder / "a.twolc").write_text(RULES.replace("a _ a", "e _ a"))
    assert not stored_lookups(project, cache)


def test_a_makefile_is_read_again_when_anything_that_it_asks_for_changes(tmp_path):
    makefile = "include more.mk\nSOURCES = root.lexc $(wildcard *-stems.lexc) $(shell cat list) $(MORE)\n"
    makefile += "a.hfst: $(SOURCES)\n\t$(eval LATE += late.lexc)cat $^ $(LATE) | hfst-lexc -o $@\n"
    texts = {"Makefile": makefile, "more.mk": "", "list": "", "root.lexc": "LEXICON Root\n"}
    words = {"late.lexc": "a", "b-stems.lexc": "b", "c.lexc": "c", "d.lexc": "d"}
    texts |= {name: f"{word} # ;\n" for name, word in words.items() if word != "b"}
    workspace, found = Workspace(), []
    for changes in (texts, {}, {"b-stems.lexc": "b # ;\n"}, {"list": "c.lexc"}, {"more.mk": "MORE = d.lexc"}):
        for name, text in changes.items():
            (tmp_path / name).write_text(text)
        compilation = workspace.compile(tmp_path)
        assert outcome(compilation, "abcd") == outcome(Workspace().compile(tmp_path), "abcd")
        assert tmp_path / "more.mk" in compilation.inputs
        found.append("".join(word for word in "abcd" if compilation.grammar.lookup(Mode.ANALYZE, word)))
    assert found == ["a", "a", "ab", "abc", "abcd"]


def test_opening_again_parses_no_lexc_and_unpacks_only_what_is_asked_for(tmp_path, monkeypatch):
    words, cache = write_project(tmp_path / "project", {"lexide.toml": PROJECT}), DiskCache(tmp_path / "cache")
    first = Workspace(cache).compile(tmp_path / "project").grammar
    unpacked, unpack = [], packed_entries.unpack
    monkeypatch.setattr(files, "parse", None)
    monkeypatch.setattr(packed_entries, "unpack", lambda *fields: unpacked.append(1) or unpack(*fields))
    again = Workspace(cache).compile(tmp_path / "project").grammar
    assert again.lookup(Mode.ANALYZE, words[0]) == first.lookup(Mode.ANALYZE, words[0])
    assert len(unpacked) < len(again.lexicon.sections) / 2


@pytest.mark.parametrize("mode", [Mode.ANALYZE, Mode.GENERATE])
def test_earlier_words_change_no_answer(tmp_path, mode):
    words = write_project(tmp_path / "project", {"lexide.toml": PROJECT})
    grammar = Workspace().compile(tmp_path / "project").grammar
    if mode is Mode.GENERATE:
        words = [form for word in words for form in grammar.lookup(Mode.ANALYZE, word).forms]
    words += [word[:cut] + end for word in words[::5] for cut in range(len(word)) for end in ("", "ж")]
    fresh = {word: grammar.with_stages(grammar.stages).lookup(mode, word) for word in words}
    assert sum(map(bool, fresh.values())) > 50
    for word in random.Random(0).sample(2 * words, 2 * len(words)):
        assert grammar.lookup(mode, word) == fresh[word]


def test_an_edited_file_is_cut_as_if_it_were_new():
    chance = random.Random(0)
    lines = [f"LEXICON L{at}" if at % 9 == 0 else "Definitions" if at % 97 == 0 else f"w{at} # ;" for at in range(200)]
    text, pieces = "\n".join(lines), []
    for _ in range(1500):
        text = edited(text, chance)
        pieces = chunks.split_after_edit(text, pieces)
        assert pieces == chunks.split_into_chunks(text)
    assert len(pieces) > 10


def test_split_stems_have_the_same_answers_once_they_are_untied(tmp_path):
    stems = ["".join(letters) for letters in itertools.product("ptk", "aeiou", "lmnrs", "aeiou")]
    text = "PATTERNS\nStem(1) :Infix?(1) Stem(2) [<v>:] Infix?(1):\nLEXICON Infix\n<past>:in\nLEXICON Stem(2)\n"
    (tmp_path / "a.lexd").write_text(text + "".join(f"{stem[0]} {stem[1:]}\n" for stem in stems))
    grammar = Workspace().compile(tmp_path).grammar
    for stem in stems:
        analysis, word = f"{stem}<v><past>", f"{stem[0]}in{stem[1:]}"
        assert grammar.lookup(Mode.GENERATE, analysis).forms == (word,)
        assert grammar.lookup(Mode.ANALYZE, word).forms == (analysis,)
    assert grammar.lookups.searchable.search(0) is not grammar.cascade.search(0)
    assert grammar.derivations(Mode.ANALYZE, word).found[0].entries


def test_packing_keeps_every_field():
    entries = [
        Entry("A", (), (), "", 1),
        Entry("A", ("ж", "", "+N"), ("ж",), "B", 2, 7, 1.5, "gloss", "form", ("LR",), None, "remark", "lemma"),
        Entry("B", ("",), ("a", "", ""), "A", 70_000),
    ]
    assert list(PackedEntries(packed(entries).packing)) == entries
