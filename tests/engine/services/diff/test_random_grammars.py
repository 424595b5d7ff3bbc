"""The search for changes against looking up every short string, on small random grammars and random edits."""

import itertools

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from lexide.engine.model.cases import Mode
from lexide.engine.services.diff.search import compare_grammars
from tests.engine.services.testing.grammars import project
from tests.support import compile_files

SETTINGS = settings(max_examples=60, deadline=None, suppress_health_check=list(HealthCheck), derandomize=True)
INPUTS = ["".join(each) for size in range(5) for each in itertools.product("abc", repeat=size)]
NAMES = ["Root", "A", "B"]

sides = st.text("abc0", min_size=1, max_size=3)
flags = st.sampled_from(["", "", "", "@P.F.X@", "@R.F.X@", "@D.F@", "@U.F.Y@"])
letters = st.sampled_from("abc")
contexts = st.sampled_from(["_ a", "b _", "_ .#.", "c _ c", "_ ?", ".#. _"])
replacements = st.builds(
    "{} {} {} || {}".format, letters, st.sampled_from(["->", "(->)"]), st.sampled_from(["a", "b", "0", "c c"]), contexts
)
two_level_rules = st.builds(
    "{} {} {}".format,
    st.sampled_from(["a:b", "b:0", "c:a"]),
    st.sampled_from(["=>", "<=", "<=>", "/<="]),
    st.sampled_from(["_ a", "b: _", "_ .#.", "c _ :a", "_ :b"]),
)
expressions = st.recursive(
    st.sampled_from(["a", "b", "a:b", "c:0", "0:c", "?", "b:a"]),
    lambda inner: (
        st.builds("[{} {} {}]".format, inner, st.sampled_from(["", "|", ".o."]), inner)
        | st.builds("[{}]*".format, inner)
    ),
    max_leaves=4,
)


@st.composite
def entries(draw, has_loops):
    at = draw(st.integers(0, 2))
    continuation = draw(st.sampled_from(["#", *(NAMES if has_loops else NAMES[at + 1 :])]))
    flag = draw(flags)
    return NAMES[at], f"{flag}{draw(sides)}:{flag}{draw(sides)} {continuation} ;"


@st.composite
def versions(draw, items, most):
    """A list, and the same after items are added, removed or moved."""
    old = draw(st.lists(items, min_size=1, max_size=most))
    new = list(draw(st.permutations(old)) if draw(st.booleans()) else old)
    return old, new[draw(st.integers(0, 1)) :] + draw(st.lists(items, max_size=1))


def lexc(listed, symbols=""):
    sections = (f"LEXICON {name}\nc # ;\n" + "\n".join(text for own, text in listed if own == name) for name in NAMES)
    return f"Multichar_Symbols @P.F.X@ @R.F.X@ @D.F@ @U.F.Y@ {symbols}\n" + "\n".join(sections)


def twolc(rules):
    named = "".join(f'"{at}" {rule} ;\n' for at, rule in enumerate(["a:b => _", *rules]))
    return f"Alphabet a b c a:b b:0 c:a ;\nRules\n{named}"


def xfst(steps):
    return "regex " + " .o. ".join(f"[{step}]" for step in steps or ["?*"]) + " ;"


def found_by_lookup(grammar, mode, text):
    answer = grammar.lookup(mode, text)
    return {(text, form) if mode is Mode.GENERATE else (form, text) for form in answer.forms}, answer.cut_short


def check(factory, *texts, limit=20):
    """Each of `texts` has each stage's source by its tool, and other files in capitals. Returns the outcome."""
    grammars = []
    for stages in texts:
        files = {f"a.{tool}": text for tool, text in stages.items()}
        settings = (
            project(*((tool, f"a.{tool}") for tool in stages if tool.islower()))
            + "[limits]\nresults = 500\nendless_results = 5\n"
        )
        compilation = compile_files(factory.mktemp("grammar"), {**files, "lexide.toml": settings})
        assert compilation.grammar, compilation.report.diagnostics
        grammars.append(compilation.grammar)
    found = compare_grammars(*grammars, limit=limit, seconds=0.5 if limit else 60)
    for change in found.changes[:200]:
        pair, text = change[1:3], change.analysis if change.mode is Mode.GENERATE else change.form
        has, lacks = (found_by_lookup(each, change.mode, text) for each in grammars[:: -1 if change.is_gained else 1])
        assert pair in has[0] or has[1] or "?" in "".join(pair)
        assert pair not in lacks[0]
    expected = set()
    for mode, text in itertools.product((Mode.GENERATE, Mode.ANALYZE), INPUTS):
        (before, cut_before), (after, cut_after) = (found_by_lookup(each, mode, text) for each in grammars)
        if not cut_before and not cut_after:
            expected |= {(False, *pair) for pair in before - after} | {(True, *pair) for pair in after - before}
    assert found.changes or not expected or found.ran_out_of_time
    if found.is_complete:
        assert expected <= {change[:3] for change in found.changes}
    return found


@SETTINGS
@given(versions(entries(False), 7), versions(two_level_rules, 3))
def test_every_change_to_a_finite_language_is_found(tmp_path_factory, lexicons, rules):
    texts = ({"lexc": lexc(listed), "twolc": twolc(own)} for listed, own in zip(lexicons, rules, strict=True))
    assert check(tmp_path_factory, *texts, limit=None).is_complete


@SETTINGS
@given(versions(entries(True), 5), versions(replacements, 3))
def test_a_lexicon_with_loops_and_a_cascade(tmp_path_factory, lexicons, steps):
    check(tmp_path_factory, *({"lexc": lexc(a), "xfst": xfst(b)} for a, b in zip(lexicons, steps, strict=True)))


PROJECTING = [
    "A .P. [B .o. R]",
    "[A .o. R] .p. B",
    "[A .o. R] | [A .o. ~[[A .o. R].l] .o. a -> c]",
    "B .o. R .o. [A .o. R].l",
    "~[A.u] .o. B .o. R .o. ~[A.l]",
]


@SETTINGS
@given(versions(entries(False), 5), versions(entries(False), 5), replacements, st.sampled_from(PROJECTING))
def test_every_change_to_the_entries_of_a_projection_is_found(tmp_path_factory, firsts, seconds, rule, expression):
    script = f"read lexc a.A\ndefine A ;\nread lexc a.B\ndefine B ;\ndefine R {rule} ;\nregex {expression} ;"
    texts = ({"xfst": script, "A": lexc(a), "B": lexc(b)} for a, b in zip(firsts, seconds, strict=True))
    assert check(tmp_path_factory, *texts, limit=None).is_complete


@st.composite
def realigned_entries(draw):
    """An entry, and the same with a zero or a flag in another place."""
    name, continuation = draw(st.sampled_from(NAMES)), draw(st.sampled_from(["#", *NAMES]))
    upper, lower, above, below = draw(sides), draw(sides), draw(flags), draw(flags)
    ways = [f"{above}{upper}:{below}{lower}", f"{above}0{upper}:{below}{lower}", f"{upper}{above}:0{below}{lower}"]
    return [(name, f"{draw(st.sampled_from(ways))} {continuation} ;") for _ in range(2)]


@SETTINGS
@given(st.lists(realigned_entries(), min_size=1, max_size=4), st.lists(replacements, max_size=2))
def test_other_alignments_of_letters_and_flags(tmp_path_factory, pairs, steps):
    check(tmp_path_factory, *({"lexc": lexc(listed), "xfst": xfst(steps)} for listed in zip(*pairs, strict=True)))


@SETTINGS
@given(versions(expressions | replacements, 2))
def test_a_script_without_a_lexicon(tmp_path_factory, steps):
    check(tmp_path_factory, *({"xfst": xfst(each)} for each in steps))


@SETTINGS
@given(
    st.lists(entries(False), max_size=6),
    st.lists(st.sampled_from(["", "ab", "bc", "abc", "cc ca"]), min_size=2, max_size=2),
)
def test_declaring_a_symbol_changes_how_input_is_cut(tmp_path_factory, listed, symbols):
    assert check(tmp_path_factory, *({"lexc": lexc(listed, each)} for each in symbols), limit=None).is_complete
