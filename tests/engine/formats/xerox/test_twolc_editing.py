"""A twolc file in the editor: colours, outline, any text at all, and what an edit recompiles."""

from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st

from lexide.engine.base.diagnostics import Span, errors_in
from lexide.engine.base.disk_cache import DiskCache
from lexide.engine.base.memo import Memo
from lexide.engine.base.sources import Sources
from lexide.engine.formats.xerox.twolc.compiler import compile_stage
from lexide.engine.formats.xerox.twolc.syntax import LANGUAGE
from lexide.engine.frontend.compilation import CompileContext, StageSpec

PATH = Path("/project/rules.twolc")
TEXT = """Alphabet a e k t ;
Sets V = a e ;
Rules
"voicing" k:g <=> V _ V ;
"raising" a:e <=> _ t t ;
"""
SEEDED = settings(derandomize=True, deadline=None, database=None)


def compile_text(text, cache, memo=None, resolve=False, path=PATH):
    """With no text, the file is read from the disk."""
    sources = Sources({} if text is None else {path: text})
    context = CompileContext(path.parent, sources, memo=memo or Memo(), disk_cache=DiskCache(cache))
    spec = StageSpec("twolc", Span(path), (path,), {"resolve_left_conflicts": resolve})
    return compile_stage(spec, context), context


def recompiled(text, cache, memo=None):
    return [line.step for line in compile_text(text, cache, memo)[1].log]


def contents(stages, context):
    return [(stage.pairs, [vars(rule) for rule in stage.rules]) for stage in stages], context.diagnostics


def test_colours():
    _, state = LANGUAGE.scan("Sets V = a ;", LANGUAGE.start("!"))
    line = '"r" %{A%}:0 <=> V: _ b ; ! why'
    assert [(line[start:end], style) for start, end, style in LANGUAGE.scan(line, state)[0]] == [
        *[('"r"', "string"), ("%{A%}", "tag"), (":", "operator"), ("0", "special"), ("<=>", "keyword")],
        *[("V", "name"), (":", "operator"), ("_", "operator"), ("b", "plain"), (";", "operator")],
        ("! why", "comment"),
    ]


def test_outline():
    outline = LANGUAGE.outline(TEXT, "!")
    assert [(item.title, [(child.title, child.line) for child in item.children]) for item in outline] == [
        ("Alphabet", []),
        ("Sets", [("V", 2)]),
        ("Rules", [("voicing", 4), ("raising", 5)]),
    ]


def test_an_unchanged_file_gives_the_same_stage(tmp_path):
    memo = Memo()
    assert compile_text(TEXT, tmp_path, memo)[0][0] is compile_text(TEXT, tmp_path, memo)[0][0]


def test_only_what_changed_is_compiled_again(tmp_path):
    memo = Memo()
    assert recompiled(TEXT, tmp_path, memo) == ['Rule "voicing"', 'Rule "raising"']
    assert recompiled(f"! a remark\n{TEXT}", tmp_path, memo) == []
    assert recompiled(TEXT.replace("Alphabet", "Alphabet p p:b"), tmp_path, memo) == []
    assert recompiled(TEXT.replace("_ t t", "_ t t ("), tmp_path, memo) == []
    assert recompiled(TEXT.replace("_ t t", "_ t t t"), tmp_path, memo) == ['Rule "raising"']


def test_the_disk_cache_serves_a_new_process(tmp_path):
    cache, path = tmp_path / "cache", tmp_path / "rules.twolc"
    path.write_text(TEXT)
    first = contents(*compile_text(None, cache, path=path))
    unsaved = compile_text(TEXT.replace("_ t t", "_ t t t"), cache, path=path)[1]
    assert [line.step for line in unsaved.log] == ['Rule "raising"']
    stages, context = compile_text(None, cache, path=path)
    assert (contents(stages, context), context.log) == (first, [])
    assert len(list(cache.iterdir())) == 2


PIECES = """Alphabet Diacritics Sets Definitions Rules where except in and matched mixed a b V
a:b 0:a : :0 0 # .#. ? % " "r" "r" ; ; ; _ _ = => <= <=> /<= <==> <[ ]>
[ ] ( ) { } | & - / * + ^ ^2 ~ \\ $ $. !"""


@settings(SEEDED, max_examples=400)
@given(
    st.sampled_from(["", "Definitions V =", 'Rules "r"', f'{TEXT} "r" a:b <=> _', f"{TEXT} where"]),
    st.lists(st.sampled_from([*PIECES.split(), "\n"]), max_size=12),
    st.sampled_from([" ", ""]),
)
def test_any_text_gives_a_stage_or_an_error(tmp_path_factory, start, pieces, gap):
    text = f"{start} {gap.join(pieces)} ;"
    stages, context = compile_text(text, tmp_path_factory.getbasetemp() / "twolc")
    assert bool(stages) != bool(errors_in(context.diagnostics))
    lines = text.split("\n")
    assert all(one.span.column <= len(lines[one.span.line - 1]) + 1 for one in context.diagnostics)
    assert all(item.line <= len(lines) for item in LANGUAGE.outline(text, "!"))
    state = LANGUAGE.start("!")
    for line in lines:
        tokens, state = LANGUAGE.scan(line, state)
        assert "".join(line[start:end] for start, end, _ in tokens).replace(" ", "") == line.replace(" ", "")


sides = st.lists(st.sampled_from(["a", "b:", "V", ":V*", "\\c", "(Q)", ".#.", "D"]), max_size=2).map(" ".join)
rules = st.builds(
    '"r" {} {} {} _ {} ;'.format,
    st.sampled_from(["a:b", "a:c", "b:0", "0:a"]),
    st.sampled_from(["=>", "<=", "<=>", "/<="]),
    sides,
    sides,
)
headings = st.builds(
    "Alphabet {} a b c ; {} Sets V = a {} ; Definitions D = {} ; Rules\n".format,
    st.sampled_from(["", "d", "c:a"]),
    st.sampled_from(["", "Diacritics Q ;"]),
    st.sampled_from("bc"),
    st.sampled_from(["a b", "V"]),
)


@settings(SEEDED, max_examples=30)
@given(st.lists(st.tuples(headings, rules, st.booleans()), min_size=2, max_size=4), st.lists(rules, max_size=2))
def test_a_cached_compilation_equals_a_fresh_one(tmp_path_factory, versions, common):
    memo, cache = Memo(), tmp_path_factory.mktemp("kept")
    for heading, rule, resolve in versions:
        text = heading + "\n".join([rule, *common])
        fresh = contents(*compile_text(text, tmp_path_factory.mktemp("fresh"), None, resolve))
        assert contents(*compile_text(text, cache, None, resolve)) == fresh
        assert contents(*compile_text(text, cache, memo, resolve)) == fresh
