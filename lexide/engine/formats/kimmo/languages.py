"""The kinds of PC-KIMMO file, as languages for the editor and as formats of tests."""

from collections.abc import Callable, Hashable
from functools import partial
from operator import attrgetter
from typing import Any

from lexide.engine.formats.kimmo import comparison_files, file_kinds, lexicon_syntax, rules_syntax, take_files
from lexide.engine.formats.kimmo.comparison_files import ComparisonScanState, amend_comparison, append_comparisons
from lexide.engine.formats.kimmo.file_kinds import PAIRS, KimmoFileKind
from lexide.engine.formats.kimmo.grammar import syntax as grammar_syntax
from lexide.engine.formats.kimmo.kgen import syntax as kgen_syntax
from lexide.engine.formats.kimmo.tokenizer import DEFAULT_COMMENT, Scanner
from lexide.engine.frontend.case_format import CaseFormat
from lexide.engine.frontend.language import Language
from lexide.engine.model.cases import Mode


def _language(file: KimmoFileKind, title: str, start: Callable[[str], Hashable], scan: Scanner, **kw: Any) -> Language:
    kw.setdefault("brackets", ())
    return Language(
        file.kind, f"PC-KIMMO {title}", (file.extension,), DEFAULT_COMMENT, start, scan, help_topic="pc-kimmo.md", **kw
    )


def _comparison(file: KimmoFileKind, purpose: str, mode: Mode) -> Language:
    scan, outline = partial(comparison_files.scan_comparison, mode), partial(comparison_files.outline, mode)
    return _language(file, f"{purpose} comparison", ComparisonScanState, scan, outline=outline)


def _input_list(file: KimmoFileKind, purpose: str, mode: Mode, extension: str) -> Language:
    file = file._replace(kind=f"{file.kind}-list", extension=extension)
    return _language(file, f"{purpose} list", ComparisonScanState, partial(comparison_files.scan_list, mode))


def _case_format(file: KimmoFileKind, mode: Mode) -> CaseFormat:
    read = partial(comparison_files.read_comparison, mode)
    return CaseFormat(
        file.kind,
        (file.extension,),
        read,
        amend_comparison,
        append_comparisons,
        (mode,),
        remove=comparison_files.remove_comparison,
    )


_DIRECTIONS = (
    (file_kinds.GENERATION, "generation", Mode.GENERATE, ".fg"),
    (file_kinds.RECOGNITION, "recognition", Mode.ANALYZE, ".fr"),
    (file_kinds.SYNTHESIS, "synthesis", Mode.SYNTHESIZE, ".fs"),
)

LANGUAGES = (
    _language(
        file_kinds.RULES,
        "rules",
        lambda _: rules_syntax.RulesFileScanState(),  # it begins with `;`, whatever it goes on to declare
        rules_syntax.scan,
        comment_at=attrgetter("comment"),
        outline=rules_syntax.outline,
        has_names=True,
        has_rules=True,
        has_state_tables=True,
    ),
    _language(
        file_kinds.LEXICON,
        "lexicon",
        lexicon_syntax.MainLexiconScanState,
        lexicon_syntax.scan_lexicon_file,
        outline=lexicon_syntax.outline_lexicon_file,
        has_names=True,
    ),
    _language(
        file_kinds.ENTRIES._replace(extension=".sfm"),
        "entries",
        lexicon_syntax.EntryFileScanState,
        lexicon_syntax.scan_entries,
        outline=lexicon_syntax.outline_entries,
        has_names=True,
    ),
    _language(
        file_kinds.GRAMMAR,
        "word grammar",
        grammar_syntax.WordGrammarScanState,
        grammar_syntax.scan,
        outline=grammar_syntax.outline,
        brackets=("()", "[]", "{}", "<>"),
        has_names=True,
    ),
    _language(file_kinds.TAKE, "take file", str, take_files.scan, outline=take_files.outline),
    kgen_syntax.LANGUAGE,
    _comparison(PAIRS, "pairs", Mode.GENERATE),
    *(_comparison(kind, purpose, mode) for kind, purpose, mode, _ in _DIRECTIONS),
    *(_input_list(*direction) for direction in _DIRECTIONS),
)


CASE_FORMATS = (
    CaseFormat(PAIRS.kind, (PAIRS.extension,), comparison_files.read_pairs, comparison_files.amend_pair),
    *(_case_format(file, mode) for file, _, mode, _ in _DIRECTIONS),
)

LIST_MODES = {extension: mode for _, _, mode, extension in _DIRECTIONS}
