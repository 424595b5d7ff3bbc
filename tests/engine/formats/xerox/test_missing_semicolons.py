"""A missing `;` is reported where it belongs, before anything else, and its fix leaves a clean file."""

import pytest

import lexide
from lexide.engine.base.edits import apply_edits
from lexide.engine.project.workspace import Workspace

FILLER = "# a remark\n" * 15
RULES = 'Alphabet a b c a:b ;\nRules\n"r"\n'


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("a.xfst", f"define R a -> b || c _\n{FILLER}define S b -> c || a _ ;\nregex R .o. S ;", "1:22 error"),
        ("a.xfst", f"define R a -> b\n{FILLER}regex R ;", "1:15 error"),
        ("a.xfst", "regex a b\nprint words\nprint size\n", "1:9 error"),
        ("a.xfst", f"define V a | e\n{FILLER}define C b ;\nregex V ;", "1:14 warning"),
        ("a.twolc", f"{RULES}a:b <=> c _ c\n\n  b _ ;", "4:13 error"),
        ("a.lexc", "Definitions\nV = a | e ! vowels\nC = b | c ;\nLEXICON Root\n< C V > # ;", "2:5 warning"),
    ],
)
def test_the_one_problem_is_where_the_semicolon_belongs(tmp_path, name, text, expected):
    path = tmp_path / name
    path.write_text(text, encoding="utf-8")
    (found,) = Workspace().compile(path).report.diagnostics
    assert (found.code, f"{found.span.line}:{found.span.column} {found.severity}") == ("missing-semicolon", expected)
    path.write_text(apply_edits(text, found.fixes[0].edits), encoding="utf-8")
    assert not lexide.check(path)


def test_other_errors_are_still_listed(tmp_path):
    (tmp_path / "a.xfst").write_text("define R a -> b || c _\ndefine S b -> c || a _ ;\nregex [R .o. S ;")
    assert [(each.code, each.span.line) for each in lexide.check(tmp_path / "a.xfst")] == [
        ("missing-semicolon", 1),
        ("regex-syntax", 3),
    ]
