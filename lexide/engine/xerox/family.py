"""What the Xerox front end offers. Whatever is slow to import is imported when it is first used."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from lexide.engine.base.diagnostics import Diagnostic
from lexide.engine.model.cases import Amendment, Case, Mode, NewTest
from lexide.engine.model.frontend import FILES, CaseFormat, Family, Key, Tool
from lexide.engine.xerox import comment_writing, yaml_syntax
from lexide.engine.xerox.lexc import syntax as lexc_syntax
from lexide.engine.xerox.twolc import syntax as twolc_syntax
from lexide.engine.xerox.xfst import syntax as xfst_syntax


def _read_yaml(path: Path, text: str, comment: str) -> tuple[Sequence[Case], Sequence[Diagnostic]]:
    from lexide.engine.xerox.yaml_cases import read_yaml_cases

    return read_yaml_cases(path, text)


def _amend_yaml(text: str, comment: str, amendment: Amendment) -> str:
    from lexide.engine.xerox.yaml_writing import amend_yaml

    return amend_yaml(text, amendment)


def _append_yaml(text: str, comment: str, tests: Sequence[NewTest]) -> str:
    from lexide.engine.xerox.yaml_writing import append_yaml

    return append_yaml(text, tests)


def _propose(target: Path) -> dict[str, Any] | None:
    from lexide.engine.xerox.proposals import propose

    return propose(target)


FAMILY = Family(
    name="xerox",
    tools=(
        Tool("lexc", "lexc lexicon", (FILES,), "lexide.engine.xerox.lexc.compiler:compile_stage"),
        Tool(
            "twolc",
            "twolc rules",
            (FILES, Key("resolve_left_conflicts", bool)),
            "lexide.engine.xerox.twolc.compiler:compile_stage",
        ),
        Tool("xfst", "xfst or foma script", (FILES,), "lexide.engine.xerox.xfst.compiler:compile_stage"),
    ),
    languages=(lexc_syntax.LANGUAGE, twolc_syntax.LANGUAGE, xfst_syntax.LANGUAGE, yaml_syntax.LANGUAGE),
    case_formats=(
        CaseFormat(
            yaml_syntax.LANGUAGE.kind,
            yaml_syntax.LANGUAGE.extensions,
            _read_yaml,
            _amend_yaml,
            _append_yaml,
            (Mode.GENERATE,),
            paired=True,
        ),
        CaseFormat(lexc_syntax.LANGUAGE.kind, (), comment_writing.reread_lexc, comment_writing.amend_lexc),
        CaseFormat(twolc_syntax.LANGUAGE.kind, (), comment_writing.reread_twolc, comment_writing.amend_twolc),
    ),
    propose=_propose,
)
