import struct
from collections import defaultdict

import pynini
import pytest

from lexide import api
from lexide.engine.fst.io.att import read_att
from lexide.engine.model.losses import Loss
from lexide.engine.model.symbols import is_flag
from lexide.engine.project.workspace import Workspace
from tests.support import check_answers, make_link, write_files

LEXC = """
    Multichar_Symbols +Pl @P.N.pl@ @R.N.pl@ @D.N@
    LEXICON Root
    cat N ;
    ice% cream N "weight: 2" ;
    @P.N.pl@x:0y N ;
    LEXICON N
    0:@D.N@ # ;
    +Pl@R.N.pl@:@P.N.pl@s # ;
"""
ANALYSES = {"cat": ["cat"], "cats": ["cat+Pl"], "ice creams": ["ice cream+Pl"], "y": [], "ys": ["x+Pl"]}
KIMMO = {
    "k.rul": 'ALPHABET c a t s +\nNULL 0\nANY @\nBOUNDARY #\nRULE "d" 1 6\n'
    "c a t s + @\nc a t s 0 @\n1: 1 1 1 1 1 1\nEND",
    "k.lex": "ALTERNATION B N\nALTERNATION S SUF\nFIELDCODE lf U\nFIELDCODE lx L\nFIELDCODE alt A\n"
    "FIELDCODE gl G\nINCLUDE e.sfm\nEND",
    "e.sfm": "\\lf 0\n\\lx INITIAL\n\\alt B\n\\gl\n\\lf cat\n\\lx N\n\\alt S\n\\gl feline\n"
    "\\lf +s\n\\lx SUF\n\\alt #\n\\gl +PL\n",
    "k.grm": "Rule Word -> SUF N",
    "lexide.toml": '[[stage]]\ntool = "kimmo"\nrules = "k.rul"\nlexicon = "k.lex"\ngrammar = "k.grm"',
}


@pytest.fixture
def export(lexide, tmp_path):
    def run(files, target, *options):
        write_files(tmp_path, files)
        return lexide("export", "." if "lexide.toml" in files else next(iter(files)), "-o", target, *options)

    return run


def imported(path):
    return Workspace().compile(path).grammar


@pytest.mark.parametrize(
    "options",
    ["n.att", "n.att -f att-foma", "n.fomabin", "n.fst", "n.bin --flags eliminate", "n.hfst --direction generator"],
)
def test_a_file_read_back_gives_the_same_answers(export, tmp_path, options):
    assert export({"a.lexc": LEXC}, *options.split(), "--allow-loss", "weights").status == 0
    check_answers(imported(tmp_path / options.split()[0]), "analyze", ANALYSES)


def test_each_flag_is_on_both_sides_of_its_own_arc(export, tmp_path):
    export({"a.lexc": LEXC}, "n.att")
    text = (tmp_path / "n.att").read_text()
    (network,) = read_att(text, tmp_path)
    arcs = [arc for state in range(network.state_count) for arc in network.arcs_from(state)]
    flagged = {(arc.upper, arc.lower) for arc in arcs if is_flag(arc.upper) or is_flag(arc.lower)}
    assert flagged == {(flag, flag) for flag in ("@P.N.pl@", "@R.N.pl@", "@D.N@")}
    assert "@_SPACE_@" in text


def test_pynini_needs_no_flags_and_keeps_weights(export, tmp_path):
    export({"a.lexc": LEXC}, "n.fst", "--direction", "analyser")
    fst = pynini.Fst.read(str(tmp_path / "n.fst"))

    def analyses(word):
        paths = (pynini.accep(word, token_type="utf8") @ fst).paths(output_token_type=fst.output_symbols())
        return [(form, float(weight)) for _, form, weight in paths.items()]

    assert analyses("ys") == [("x +Pl", 0)]
    assert analyses("y") == []
    assert analyses("ice cream") == [("i c e   c r e a m", 2)]


def optimized_lookup(data, word, weighted):
    """Follows the tables as HFST does, but for flags, which it prints."""
    data = data[8 + struct.unpack_from("<H", data, 5)[0] :]
    inputs, symbols, index_size, _ = struct.unpack_from("<2H2I", data)
    *names, data = data[56:].split(b"\0", symbols)
    names = ["", *(name.decode() for name in names[1:])]
    index = list(struct.iter_unpack("<HI", data[: 6 * index_size]))
    arcs = [(*arc, 0)[:4] for arc in struct.iter_unpack("<HHI" + "f" * weighted, data[6 * index_size :])]
    found, stack = defaultdict(float), [(0, word, "", 0)]
    while stack:
        state, rest, form, weight = stack.pop()
        row = state - 2**31
        if not rest and row >= 0 and arcs[row][2] == 1:
            found[form] = weight + arcs[row][3]
        elif not rest and row < 0 and index[state][1] != 2**32 - 1:
            found[form] = weight + weighted * struct.unpack("<f", struct.pack("<I", index[state][1]))[0]
        for symbol in [0, *([names.index(rest[0], 0, inputs)] if rest else [])]:
            if row < 0 and index[state + 1 + symbol][0] != symbol:
                continue
            at = row + 1 if row >= 0 else index[state + 1 + symbol][1] - 2**31
            while arcs[at][0] == symbol or (not symbol and inputs <= arcs[at][0] < 0xFFFF):
                _, output, target, cost = arcs[at]
                stack.append((target, rest[bool(symbol) :], form + names[output], weight + cost))
                at += 1
    return dict(found)


@pytest.mark.parametrize("weighted", [True, False])
def test_optimized_lookup_tables(export, tmp_path, weighted):
    ran = export({"a.lexc": LEXC}, "n.hfstol", "-f", "hfst-ol" if weighted else "hfst-ol-unweighted")
    data = (tmp_path / "n.hfstol").read_bytes()
    assert optimized_lookup(data, "ice cream", weighted) == {"ice cream@D.N@": 2 * weighted}
    assert optimized_lookup(data, "cats", weighted) == {"cat@P.N.pl@+Pl@R.N.pl@": 0}
    assert optimized_lookup(data, "ca", weighted) == {}
    assert ("weights-left-out" in ran.err) != weighted


@pytest.mark.parametrize("flags", ['"@N.F.a@" a "@D.F.b@"', '"@P.F.a@" a "@E.F.G@"'])
def test_flags_that_hfst_misreads_are_eliminated(export, tmp_path, flags):
    files = {"a.xfst": f'regex [{flags}] | "@P.H.a@" b;'}
    export(files, "n.att")
    assert ".F." not in (tmp_path / "n.att").read_text()
    assert "@P.H.a@" in (tmp_path / "n.att").read_text()
    check_answers(imported(tmp_path / "n.att"), "analyze", {"a": [], "b": ["b"]})
    assert "flags-not-obeyed" in export(files, "n.att", "--flags", "keep", "--allow-loss", "flags").err


@pytest.mark.parametrize("target", ["n.att", "n.fomabin", "n.fst", "generator.hfst"])
def test_an_open_alphabet_keeps_a_symbol_that_is_on_no_arc(export, tmp_path, target):
    export({"a.xfst": "regex [? - a]+ .o. b -> c;"}, target, "--allow-loss", "unknown-symbols")
    check_answers(imported(tmp_path / target), "generate", {"bю": ["cю"], "a": []})


def test_rules_alone_are_intersected(export, tmp_path):
    export({"a.twolc": 'Alphabet a b a:b ;\nRules\n"r" a:b <=> _ b ;'}, "n.att")
    check_answers(imported(tmp_path / "n.att"), "generate", {"aabz": ["abbz"]})


@pytest.mark.parametrize(("upper", "analysis"), [("lexical", "cat+s"), ("glosses", "feline+PL")])
def test_pc_kimmo_leaves_out_its_word_grammar(export, tmp_path, upper, analysis):
    ran = export(KIMMO, "n.fomabin", "--upper", upper, "--allow-loss", "word-grammar")
    assert "grammar-left-out" in ran.err
    assert f"from {upper}" in ran.err
    check_answers(imported(tmp_path / "n.fomabin"), "analyze", {"cats": [analysis], "cat": []})


@pytest.mark.parametrize("target", ["e.sfm", "lexide.toml", "link", ".", "nowhere/n"])
def test_a_source_is_never_written_over(export, tmp_path, target):
    make_link(tmp_path / "link", "k.rul")
    ran = export(KIMMO, target, "-f", "att")
    assert (ran.status, "cannot-export" in ran.err) == (1, True)
    assert all((tmp_path / name).read_text() == text for name, text in KIMMO.items())


@pytest.mark.parametrize(("script", "cause"), [("regex [a;", "a.xfst:1"), ('regex "<eps>";', "`<eps>`")])
def test_a_failure_leaves_the_old_file(export, tmp_path, script, cause):
    ran = export({"a.xfst": script, "n.att": "old"}, "n.att")
    assert (ran.status, cause in ran.err) == (1, True)
    assert (tmp_path / "n.att").read_text() == "old"


def test_too_many_symbols_for_foma(export):
    arcs = "".join(f"0\t1\ts{number}\ts{number}\n" for number in range(33_000))
    assert "foma can number 32,767" in export({"a.att": arcs + "1\n"}, "n.fomabin").err


def test_an_unknown_extension_needs_a_format(export):
    assert export({"a.lexc": LEXC}, "n.xyz").status == 2


TARGETS = {
    "n.lexc": "Multichar_Symbols +N\nLEXICON Root\ncat+N:cat # ;",
    "relax.regex": "c (->) k ;",
    "Makefile": "all: x.automorf.hfst x.autogen.hfst strict.hfst\n"
    "x.autogen.hfst strict.hfst: n.lexc\n\thfst-lexc $< -o $@\n"
    "x.automorf.hfst: x.autogen.hfst relax.regex\n"
    "\thfst-regexp2fst -S relax.regex | hfst-compose -1 $< | hfst-invert -o $@\n",
}


@pytest.mark.parametrize(
    ("options", "target", "pairs"),
    [
        ("n.hfst", "x.automorf.hfst", {"cat": ["cat+N"], "kat": ["cat+N"]}),
        ("generator.hfst", "x.autogen.hfst", {"cat+N": ["cat"]}),
        ("n.hfst --direction generator", "x.autogen.hfst", {"cat+N": ["cat"]}),
        ("n.hfst --target x.autogen", "x.autogen.hfst", {"cat+N": ["cat"]}),
        ("n.att --target x.automorf", "x.automorf.hfst", {"kat": ["cat+N"]}),
        ("strict.hfst", "strict.hfst", {"cat": ["cat+N"], "kat": []}),
        ("n.fomabin", "x.automorf.hfst", {"cat+N": ["cat", "kat"]}),
    ],
)
def test_the_target_and_the_way_up_suit_the_file(lexide, tmp_path, options, target, pairs):
    write_files(tmp_path / "project", TARGETS)
    ran = lexide("export", "project", "-o", *options.split())
    assert f"the target `{target}`" in ran.err
    check_answers(imported(tmp_path / options.split()[0]), "generate", pairs)


@pytest.mark.parametrize(
    ("files", "options", "loss"),
    [
        (KIMMO, "n.hfst", "word-grammar"),
        ({"a.lexc": LEXC}, "n.fomabin", "weights"),
        ({"a.lexc": LEXC}, "n.fst --flags keep", "flags"),
        ({"a.xfst": "regex a -> b;"}, "n.hfstol", "unknown-symbols"),
        ({"a.xfst": "regex a:?;"}, "n.att", "unknown-symbols"),
        ({"a.xfst": 'regex "\u0301" -> 0;'}, "n.fomabin", "symbol-boundaries"),
        ({"a.xfst": 'regex "ab":x | y:a z:"bc";'}, "n.fomabin", "symbol-boundaries"),
    ],
)
def test_a_loss_must_be_asked_for_by_name(export, tmp_path, files, options, loss):
    others = ",".join(name for name in Loss if name != loss)
    refused = export(files, *options.split(), "--allow-loss", others)
    assert (refused.status, f"--allow-loss {loss}" in refused.err) == (1, True)
    assert not (tmp_path / options.split()[0]).exists()
    assert export(files, *options.split(), "--allow-loss", loss).status == 0


def test_foma_finds_letters_that_spell_a_symbol_of_the_other_side(export, tmp_path):
    """Lexide cuts the input of a foma file as foma does."""
    export({"a.xfst": 'regex "ab":x | y:a "@P.F.v@" z:b 0:a | w:a;'}, "n.fomabin")
    check_answers(imported(tmp_path / "n.fomabin"), "analyze", {"aba": ["yz"], "x": ["ab"], "a": ["w"], "ab": []})


def test_foma_gets_a_letter_and_its_marks_as_one_symbol(export, tmp_path):
    export({"a.xfst": 'regex [a | e] (0:"\u0323") (x:"\u0301") t;'}, "n.att", "-f", "att-foma")
    lower = {line.split("\t")[3] for line in (tmp_path / "n.att").read_text().splitlines() if "\t" in line}
    letters = {f"{letter}{marks}" for letter in "ae" for marks in ("", "\u0323", "\u0301", "\u0323\u0301")}
    assert lower - {"@0@"} == {*letters, "t"}
    check_answers(imported(tmp_path / "n.att"), "generate", {"ext": ["e\u0301t", "e\u0323\u0301t"]})


def test_a_symbol_that_hides_letters_in_lexide_hides_them_in_the_file(export, tmp_path):
    files = {"a.lexc": "Multichar_Symbols ab\nLEXICON Root\nab:x # ;\ny:a B ;\nLEXICON B\nz:b # ;"}
    files["lexide.toml"] = 'dialect = "foma"\n[[stage]]\ntool = "lexc"\nfiles = ["a.lexc"]'
    export(files, "n.hfstol")
    for path in (tmp_path, tmp_path / "n.hfstol"):
        check_answers(imported(path), "analyze", {"ab": [], "x": ["ab"]})


def test_the_markers_of_a_union_are_neither_shown_nor_exported(export, lexide, tmp_path):
    script = "read lexc n.lexc\ndefine N\nread lexc v.lexc\ndefine V\nregex [N .o. a -> e] | [V .o. a -> o];"
    files = {"a.xfst": script, "n.lexc": "LEXICON Root\ncat # ;", "v.lexc": "LEXICON Root\nsat # ;"}
    assert export(files, "n.att", "--flags", "keep").status == 0
    assert "LexideUnion" not in (tmp_path / "n.att").read_text()
    check_answers(imported(tmp_path / "n.att"), "generate", {"cat": ["cet"], "sat": ["sot"]})
    assert lexide("generate", "a.xfst", "--show-flags", stdin="cat").out == "cat\tcet\n"
    for command in ("explain a.xfst cat cet", "explain a.xfst cat cot", "draw a.xfst --format dot"):
        assert "Root" in (printed := lexide(*command.split()).out)
        assert "LexideUnion" not in printed
    lexide("build", "a.xfst")
    assert lexide("generate", "a.xfst", "--show-flags", stdin="cat").out == "cat\tcet\n"


@pytest.mark.parametrize("name", ["n.hfstol", "generator.hfstol"])
@pytest.mark.parametrize("kind", ["hfst-ol", "hfst-ol-unweighted"])
def test_optimized_lookup_is_read_back_the_right_way_up(export, tmp_path, name, kind):
    export({"a.lexc": LEXC}, name, "-f", kind)
    check_answers(imported(tmp_path / name), "analyze", ANALYSES)


def test_python_asks_for_a_loss_by_name_too(tmp_path):
    source, file = write_files(tmp_path, {"a.lexc": LEXC}) / "a.lexc", tmp_path / "n.fomabin"
    with pytest.raises(api.GrammarError, match="weights"):
        api.export(source, file)
    assert [found.code for found in api.export(source, file, allow_loss=["weights"])] == ["weights-left-out"]
    check_answers(imported(file), "analyze", ANALYSES)
