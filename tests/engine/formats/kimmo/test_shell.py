"""The expected displays are model-labelled, in the layouts of PC-KIMMO 2.1.14."""

import textwrap

import pytest

from tests.support import write_files


def entries(*rows):
    fields = ("lf", "lx", "alt", "gl", "fea")
    return "".join(f"\\{code} {value}\n" for row in rows for code, value in zip(fields, row, strict=False))


FILES = {
    "k.rul": """
        ALPHABET a t s e +
        NULL 0
        ANY @
        BOUNDARY #
        RULE "defaults" 1 7
           a t s e + # @
           a t s e 0 # @
        1: 1 1 1 1 1 1 1
        RULE "+:e <=> s _" 2 4
           s + + @
           s e 0 @
        1: 2 0 1 1
        2: 2 1 0 1
        END
    """,
    "k.lex": "ALTERNATION Stem N\nALTERNATION Suffix S\nFEATURES pl sg\nFIELDCODE lf U\nFIELDCODE lx L\n"
    "FIELDCODE alt A\nFIELDCODE gl G\nFIELDCODE fea F\nINCLUDE e.sfm\nEND",
    "e.sfm": entries(
        ("0", "INITIAL", "Stem", ""),
        ("tas", "N", "Suffix", "cup", "pl"),
        ("at", "N", "Suffix", "hat", "sg"),
        ("+s", "S", "#", "+PL", "pl"),
        ("+s", "S", "#", "+PL", "pl"),
    ),
    "k.grm": "Let pl be <head n> = PL\nLet sg be <head n> = SG\n"
    "Rule Word -> N S\n<N head> = <S head>\n<Word head> = <S head>\n<Word a> = <Word b>",
}
LOAD = "l r k\nl l k\nl s k\n"


@pytest.fixture
def shell(lexide, tmp_path):
    def run(commands, files=None, *options):
        write_files(tmp_path, FILES | {"t.tak": LOAD + commands} | (files or {}))
        return lexide("pckimmo", "-q", "-t", "t", *options)

    return run


def shows(ran, text):
    """The first line of `text` is empty. Spaces at the ends of lines do not count."""
    lines = [line.rstrip() for line in ran.out.rstrip().split("\n")]
    assert lines == textwrap.dedent(text).strip("\n").split("\n"), ran.err


def test_lookups_repeat_equal_results(shell):
    ran = shell("g tas+s\nR tases ; a comment\nsyn cup +PL\nr tass")
    assert ran == (0, "tases\n\ntas+s     cup+PL\ntas+s     cup+PL\n\ntases\n\n*** NONE ***\n\n", "")


def test_flags_load_and_input_is_read_with_prompts(lexide, tmp_path):
    write_files(tmp_path, FILES | {"pckimmo.tak": "set limit on"})
    ran = lexide("pckimmo", "-r", "k.rul", "-l", "K.LEX", stdin="r\nats\n\nquit\ng at\n")
    assert ran.out.endswith("recognizer>>ats\nat+s     hat+PL\n\nrecognizer>>\nPC-KIMMO>quit\n")


def test_a_tree_with_its_features(shell):
    expected = """
        tas+s     cup+PL

        1:
            Word
           ___|____
           N      S
          tas    +s
          cup    +PL

        Word:
        [ cat:   Word
          head:    [ n:     PL ] ]

        1 parse found
    """
    shows(shell("l g k\nset limit on\nr tases"), expected)


@pytest.mark.parametrize("layout", ["full", "flat"])
def test_words_with_the_same_tree_show_their_own_items_and_glosses(shell, layout):
    stems = [("at", "N", "#", "hat"), ("sat", "N", "#", "seat1"), ("ta", "N", "#", "ta")]
    files = {"e.sfm": entries(("0", "INITIAL", "Stem", ""), *stems), "k.grm": "Rule Word -> N\n<Word stem> = <N>"}
    settings = f"l g k\nset features {layout}\n"
    alone = [shell(f"{settings}r {stem}", files).out for stem, *_ in stems]
    assert shell(settings + "".join(f"r {stem}\n" for stem, *_ in stems), files).out == "".join(alone)
    packed = ["".join(text.split()) for text in alone]
    assert "gloss:seat1lex:sat]" in packed[1] and "gloss:talex:ta]" in packed[2]


@pytest.mark.parametrize(
    ("commands", "part"),
    [
        ("set tree flat\nr tases", "(Word (N  tas  'cup')(S  +s  '+PL'))"),
        ("set tree indented\nr tases", "Word \n    N  tas  'cup'\n    S  +s  '+PL'"),
        ("set feat flat\nr tases", "Word:   [ cat:Word head:[ n:PL ] ] "),
        ("set feat all\nr tases", "S_3 (lexicon):\n[ cat:   S"),
        ("set trim off\nset feat flat\nr tases", "a:$1[] b:$1 "),
        ("set align on\nr tases", "tas +s  \ncup +PL \nN   S   \n"),
        ("r ats", "*** NONE ***"),
        ("syn hat +PL", "*** NONE ***"),
        ("set grammar off\nset gloss off\nr ats", "at+s\nat+s\n"),
        ("set failures on\nset tree flat\nr ats", "(Word_1- (N_2  at  'hat')"),
        ("set unification off\nset tree flat\nr ats", "(Word (N  at  'hat')"),
        ("set rules off 2\ng tas+s\nlist rules", 'tass\n\n  1 on  "defaults"\n  2 off "+:e <=> s _"'),
        ("list pairs", " a t s e + # +\n a t s e 0 # e\n"),
        ("show rule 2", "+:0  ( +:0 )\n@:@  ( a:a t:t e:e #:# )\n 1:  2  0  1  1\n"),
        ("show lexicon N", "2: 't'\n          at            \"hat\"   { S }"),
        ("set timing on\ng at", "Elapsed time"),
        ("set tr ?", "set tracing 0|1"),
        ("dir *.grm", "k.grm\n"),
    ],
)
def test_settings_and_listings(shell, commands, part):
    assert part in shell(f"l g k\n{commands}").out


def test_a_trace_of_generation(shell):
    expected = """
         0   #:#   1  1
         0   s:s   1  1
         1   +:0   1  2    s
         1-        1  0    s
                BLOCKED BY RULE 2:  +:e <=> s _
         1   +:e   1  2    s
         2   #:#   1  1    se
         2         1  1    se

            RESULT =     se

         1<        1  2    s
         0<        1  1
        se
    """
    shows(shell("set tracing 3\ng s+"), expected)


def test_levels_of_a_trace_of_recognition(shell):
    marks = ("BACKING UP FROM LEXICON N TO LEXICON INITIAL", "BLOCKED IN LEXICON N", "NOT MATCHED")
    for level in range(4):
        out = shell(f"set tracing {level}\nr tat").out
        assert [mark in out for mark in marks] == [level > at for at in range(3)]


def test_endless_insertion_ends(shell):
    rules = 'ALPHABET a\nNULL 0\nANY @\nBOUNDARY #\nRULE "r" 1 2\na 0\na a\n1: 1 1\nEND'
    ran = shell("l r loop\ng a", {"loop.rul": rules})
    assert (ran.out, "have no end" in ran.err) == ("a\n\n", True)
    compared = shell("l r loop\ncompare gen c", {"loop.rul": rules, "c.gen": "a\na\n"})
    assert (compared.status, "Search cut short" in compared.out) == (1, True)


def test_an_insertion_is_tried_before_the_word_ends(shell):
    rules = 'ALPHABET a e\nNULL 0\nANY @\nBOUNDARY #\nRULE "r" 2 2\na 0\na e\n1: 2 0\n2: 2 1\nEND'
    assert shell("l r other\ng a", {"other.rul": rules}).out == "ae\na\n\n"


def test_comparison(shell):
    ran = shell("compare gen c\nf c pairs c", {"c.gen": "at+s\nats\n\ntas+s\ntass\n", "c.pai": "at+s\nats\n"})
    expected = """
          4. tas+s
          5.   tass                                  :Not in result list
          6.   tases                                 :In result list but not in file
          6.

        Summary of results for 1 forms:
           Recognizer:   0 errors    1 ok
           Generator:    0 errors    1 ok
    """
    shows(ran._replace(out=ran.out.removeprefix("\n")), expected)
    assert ran.status == 1


def test_files_are_relative_to_the_take_file(shell, tmp_path):
    files = {"sub/u.tak": "log\nfile generate in out\nclose\ng at", "sub/in": "at+s ; hats\n\ntas+s\n"}
    shell("take sub/u", files)
    for name in ("out", "pckimmo.log"):
        assert (tmp_path / "sub" / name).read_text() == "at+s\nats\n\ntas+s\ntases\n\n"


def test_save_restores_the_status(shell, lexide):
    before = shell("l g k\nset feat all\nset feat off\nset rules off 2\nset amb 3\nsave s\nstatus").out
    assert "Rules are ON except 2" in before
    assert lexide("pckimmo", "-q", "-t", "s", stdin="status").out == before


@pytest.mark.parametrize(
    ("command", "code"),
    [
        ("take t", "take-loop"),
        ("log k.rul", "cannot-write"),
        ("file g e.sfm e.sfm", "cannot-write"),
        ("log no/where", "file-error"),
        ("set grammar on", "not-loaded"),
        ("show rule 3", "bad-argument"),
        ("set rules off x", "bad-argument"),
        ("load grammar absent", "missing-file"),
        ("cd absent", "missing-file"),
    ],
)
def test_a_fault_names_its_line_and_the_rest_runs(shell, command, code):
    ran = shell(f"{command}\ng at")
    assert (ran.status, ran.out) == (1, "at\n\n")
    assert ran.err.startswith(f"t.tak:4:1: error[{code}]")


def test_an_unknown_command_ends_its_take_file(shell):
    ran = shell("take u\ng tas", {"u.tak": "frobnicate\ng at"})
    assert (ran.out, "u.tak:1:1: error[unknown-command]" in ran.err) == ("tas\n\n", True)


def test_other_programs_need_permission(shell, tmp_path, monkeypatch):
    monkeypatch.setenv("VISUAL", "touch")
    commands = "!echo x > one\nsystem echo x > two\nedit three"
    assert shell(commands).err.count("shell-skipped") == 3
    assert not any((tmp_path / name).exists() for name in ("one", "two", "three"))
    shell(commands, None, "--allow-shell")
    assert all((tmp_path / name).exists() for name in ("one", "two", "three"))
