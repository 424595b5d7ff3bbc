"""The expected texts are those that GNU Make 4.3 gives."""

import pytest

from lexide.engine.base.diagnostics import GrammarError
from tests.engine.project.build_reader.builds import made, makefile
from tests.support import make_link


@pytest.mark.parametrize(
    ("lines", "reference", "expected"),
    [
        ("A = $(B)\nB = late", "$(A)", "late"),
        ("A := $(B)\nB = late", "[$(A)]", "[]"),
        ("A = a\nA += $(B)\nB = b", "${A}", "a b"),
        ("A = a\nA ?= b\nC ?= c", "$A$C", "ac"),
        ("A = a \\\nb # comment", "$(strip $(A))", "a b"),
        ("A = x.lexc y.txt", "$(A:.lexc=.hfst) $(A:%.txt=in/%)", "x.hfst y.txt x.lexc in/y"),
        ("N = 1\nV_1 = one", "$(V_$(N))", "one"),
        ("", "$(patsubst %.a,%.b,x.a y.c) $(subst a,b,banana)", "x.b y.c bbnbnb"),
        ("", "$(filter %.a,x.a y.b) $(filter-out %.a,x.a y.b) $(sort b a b)", "x.a y.b a b"),
        ("", "$(dir a/b.c d) $(notdir a/b.c) $(basename a/b.c) $(suffix a/b.c)", "a/ ./ b.c a/b .c"),
        ("", "$(word 2,a b c) $(words a b) $(firstword a b) $(lastword a b) $(wordlist 2,3,a b c d)", "b 2 a b b c"),
        ("", "$(addprefix p/,a b) $(addsuffix .s,a) $(join a b,1 2)", "p/a p/b a.s a1 b2"),
        ("", "$(foreach x,a b,$x$x) $(if ,yes,no) $(or ,b) $(and a,b)", "aa bb no b b"),
        ("swap = $(2) $(1)", "$(call swap,a,b)", "b a"),
        ("define set\nX_$(1) = $(1)!\nendef\n$(foreach n,a b,$(eval $(call set,$n)))", "$(X_b)", "b!"),
        ("A = 1\nifeq ($(A), 2)\nB = two\nelse ifeq '$(A)' \"1\"\nB = one\nelse\nB = none\nendif", "$(B)", "one"),
        ("ifdef A\nifndef B\nC = inner\nendif\nelse\nC = outer\nendif", "$(C)", "outer"),
        ("include parts.mk\n-include absent.mk", "$(PART)", "included"),
        ("", "$(wildcard *.lexc none*)", "a.lexc b.lexc"),
        ("A := $(shell ls *.lexc | sort -r)", "$(A)", "b.lexc a.lexc"),
        ("A = general\nout: A = specific", "$(A)", "specific"),
        ("A = general\no%: A += pattern", "$(A)", "general pattern"),
    ],
)
def test_variables(tmp_path, lines, reference, expected):
    text = makefile(f"{lines}\nout:\n-> @echo '{reference}' > $@")
    files = {"Makefile": text, "parts.mk": "PART = included\n", "a.lexc": "", "b.lexc": ""}
    assert str(made(tmp_path, files)) == f"{expected}\n"


@pytest.mark.parametrize(
    ("rules", "name", "expected"),
    [
        ("out: b.txt\nout: a.txt\n-> echo $< / $^ > $@", "out", "a.txt / a.txt b.txt"),
        ("out: *.txt | other\n-> cat $^ > $@\nother:", "out", "A\nB"),
        ("%.up: %.txt\n-> echo $* $< $@ > $@", "a.up", "a a.txt a.up"),
        ("%.up: %.mid\n-> cat $< $< > $@\n%.mid: %.txt\n-> cp $< $@", "b.up", "B\nB"),
        ("%.up: %.none\n-> echo first > $@\n%.up: %.txt\n-> echo second > $@", "a.up", "second"),
        ("%.up:\n-> echo long stem > $@\nab%.up:\n-> echo short stem > $@", "abc.up", "short stem"),
        ("x-%: %.txt\n-> echo $< $(@D) $(@F) > $@", "sub/x-c", "sub/c.txt sub x-c"),
        ("a.up b.up: %.up: %.txt\n-> cp $< $@", "b.up", "B"),
        (".txt.up:\n-> cp $< $@", "a.up", "A"),
        ("out: ; echo inline > $@", "out", "inline"),
        ("out:\n-> echo one > $@\nifeq (a,b)\n-> echo two >> $@\nendif\n-> -echo three >> $@", "out", "one\nthree"),
        ("out: sub/made\n-> cp $< $@", "out", "C"),
        ("out:\n-> $(MAKE) side\n-> cp effect $@\nside:\n-> echo side > effect", "out", "side"),
    ],
)
def test_rules(tmp_path, rules, name, expected):
    sub = makefile("made: c.txt\n-> cp $< $@")
    files = {"Makefile": makefile(rules), "a.txt": "A\n", "b.txt": "B\n", "sub/c.txt": "C\n", "sub/Makefile": sub}
    assert str(made(tmp_path, files, name)) == f"{expected}\n"


def test_automake(tmp_path):
    configure = """
        AC_SUBST([LANG1], [qaa])
        AC_PATH_PROG([JOIN], [cat], [false])
        AC_ARG_ENABLE([extra], [help], [extra=$enableval], [extra=no])
        AM_CONDITIONAL([WANT_EXTRA], [test "x$extra" != xno])
    """
    rules = """
        @ap_include@
        $(NAME): $(PARTS)
        -> $(AM_V_GEN)$(JOIN) $^ > $@
        if !WANT_EXTRA
        -> echo @LANG1@ >> $@
        else
        -> echo extra >> $@
        endif
        include $(top_srcdir)/lists.am
    """
    files = {"configure.ac": configure, "Makefile.am": makefile(rules), "a.txt": "A\n"}
    files["lists.am"] = "NAME = out\nPARTS = $(srcdir)/a.txt\n"
    assert str(made(tmp_path, files)) == "A\nqaa\n"


DOUBLING = "\n".join(f"V{n} = $(V{n + 1}) $(V{n + 1})" for n in range(40))


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (b"out: a\n    cat a > out\n", 2, "must begin with a tab"),
        (b"\tcat a > out\n", 1, "belongs to no rule"),
        (makefile("A = 1\nifeq (a,b)\nout:"), 2, "no `endif`"),
        (makefile("endif"), 1, "no `ifeq`"),
        (makefile("ifeq a\nendif"), 1, "needs two values"),
        (makefile("define A\nx"), 1, "no `endef`"),
        (makefile("A := $(B"), 1, "no closing"),
        (makefile("A := $(subst a)"), 1, "needs 3 arguments"),
        (makefile("A := $(word x,a)"), 1, "needs a number"),
        (makefile("A = $(B)\nB = $(A)\nout:\n-> echo $(A) > $@"), 4, "`A` refers to itself"),
        (makefile("f = $(call f)\nA := $(call f)"), 2, "nested over"),
        (makefile("define f\n$$(eval $$(f))\nendef\n$(eval $(f))"), 4, "without end"),
        (makefile(f"{DOUBLING}\nA := $(V0)"), 41, "more text than any build needs"),
        (makefile("A = 1\ninclude Makefile"), 2, "includes itself"),
        (makefile("include absent.mk"), 1, "no file"),
        (makefile("out: a\n-> cp a out\na: out\n-> cp out a"), 3, "`out` needs `a` needs `out`"),
        (makefile("out: a\n-> cat a > out"), 2, "no file `a`"),
        (makefile("out:\n-> echo 'open > out"), 2, "never closed"),
        (makefile("out:\n-> python3 write.py > out"), 2, "`python3`"),
        (makefile("out:\n-> echo $(shell date +%s | md5sum) > out"), 2, "output of a program"),
        (makefile("out:\n-> echo a > out\n-> perl -pi -e s/a/b/ out"), 3, "`perl`"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_fault_has_its_line_and_cause(tmp_path, text, line, cause):
    with pytest.raises(GrammarError) as raised:
        made(tmp_path, {"Makefile": text})
    found = raised.value.diagnostics[0]
    assert (found.span.path.name, found.span.line) == ("Makefile", line)
    assert cause in found.message


def test_nothing_is_run_or_written(tmp_path):
    rules = "A := $(shell touch ran1)\nB != touch ran2\nout: a.txt\n-> touch ran3; rm a.txt\n-> cp a.txt $@"
    assert str(made(tmp_path, {"Makefile": makefile(rules), "a.txt": "A\n"})) == "A\n"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["Makefile", "a.txt"]


@pytest.mark.parametrize(
    "rules", ["out:\n-> cat ../private.txt > $@", "out:\n-> cat link.txt > $@", "include ../private.txt"]
)
def test_only_grammar_files_are_read_outside_the_project(tmp_path, rules):
    (tmp_path / "private.txt").write_text("A = secret\n")
    (tmp_path / "project").mkdir()
    make_link(tmp_path / "project" / "link.txt", tmp_path / "private.txt")
    with pytest.raises(GrammarError) as raised:
        made(tmp_path / "project", {"Makefile": makefile(rules)})
    assert [found.code for found in raised.value.diagnostics] == ["outside-project"]
