"""What the PC-KIMMO front end offers."""

from functools import partial

from lexide.engine.kimmo import case_files, case_writing, file_kinds, lexicon_syntax, rules_syntax, take_files
from lexide.engine.kimmo.file_kinds import FileKind
from lexide.engine.kimmo.grammar import syntax as grammar_syntax
from lexide.engine.kimmo.kgen import syntax as kgen_syntax
from lexide.engine.kimmo.proposal import propose
from lexide.engine.kimmo.scanning import DEFAULT_COMMENT
from lexide.engine.model.cases import Mode
from lexide.engine.model.frontend import CaseFormat, Family, Key, Tool
from lexide.engine.model.syntax import Language

_TOOL = Tool(
    "kimmo",
    "PC-KIMMO",
    (
        Key("rules", str, required=True, is_file=True),
        Key("lexicon", str, is_file=True),
        Key("grammar", str, is_file=True),
        Key("lexical_rules", str, choices=("replace", "add")),
    ),
    "lexide.engine.kimmo.compiler:compile_description",
)


def _comparison(kind: FileKind, purpose: str, mode: Mode) -> Language:
    return Language(
        kind.kind,
        f"PC-KIMMO {purpose} comparison",
        (kind.extension,),
        DEFAULT_COMMENT,
        case_files.State,
        partial(case_files.scan_comparison, mode),
        outline=partial(case_files.outline, mode),
        brackets=(),
    )


def _input_list(kind: FileKind, purpose: str, mode: Mode, extension: str) -> Language:
    scan = partial(case_files.scan_list, mode)
    title = f"PC-KIMMO {purpose} list"
    return Language(
        f"{kind.kind}-list", title, (extension,), DEFAULT_COMMENT, case_files.State, scan, brackets=()
    )


_DIRECTIONS = (
    (file_kinds.GENERATION, "generation", Mode.GENERATE, ".fg"),
    (file_kinds.RECOGNITION, "recognition", Mode.ANALYZE, ".fr"),
    (file_kinds.SYNTHESIS, "synthesis", Mode.SYNTHESIZE, ".fs"),
)

_LANGUAGES = (
    Language(
        file_kinds.RULES.kind,
        "PC-KIMMO rules",
        (file_kinds.RULES.extension,),
        DEFAULT_COMMENT,
        rules_syntax.start,
        rules_syntax.scan,
        rules_syntax.comment_at,
        rules_syntax.outline,
        brackets=(),
        names="lexide.engine.kimmo.names.rules:RulesNames",
        declarer="lexide.engine.kimmo.rule_reviser:TableReviser",
    ),
    Language(
        file_kinds.LEXICON.kind,
        "PC-KIMMO lexicon",
        (file_kinds.LEXICON.extension,),
        DEFAULT_COMMENT,
        lexicon_syntax.MainState,
        lexicon_syntax.scan_either,
        outline=lexicon_syntax.outline_either,
        brackets=(),
        names="lexide.engine.kimmo.names.lexicon:MainNames",
        declarer="lexide.engine.kimmo.declarers:FeatureDeclarer",
    ),
    Language(
        file_kinds.ENTRIES.kind,
        "PC-KIMMO entries",
        (".sfm",),
        DEFAULT_COMMENT,
        lexicon_syntax.EntryState,
        lexicon_syntax.scan_entries,
        outline=lexicon_syntax.outline_entries,
        brackets=(),
        names="lexide.engine.kimmo.names.lexicon:EntryNames",
    ),
    Language(
        file_kinds.GRAMMAR.kind,
        "PC-KIMMO word grammar",
        (file_kinds.GRAMMAR.extension,),
        DEFAULT_COMMENT,
        grammar_syntax.State,
        grammar_syntax.scan,
        outline=grammar_syntax.outline,
        brackets=("()", "[]", "{}", "<>"),
        names="lexide.engine.kimmo.names.grammar:GrammarNames",
    ),
    Language(
        file_kinds.TAKE.kind,
        "PC-KIMMO take file",
        (file_kinds.TAKE.extension,),
        DEFAULT_COMMENT,
        str,
        take_files.scan,
        outline=take_files.outline,
        brackets=(),
    ),
    kgen_syntax.LANGUAGE,
    _comparison(file_kinds.PAIRS, "pairs", Mode.GENERATE),
    *(_comparison(kind, purpose, mode) for kind, purpose, mode, _ in _DIRECTIONS),
    *(_input_list(*direction) for direction in _DIRECTIONS),
)

_CASE_FORMATS = (
    CaseFormat(
        file_kinds.PAIRS.kind, (file_kinds.PAIRS.extension,), case_files.read_pairs, case_writing.amend_pair
    ),
    *(
        CaseFormat(
            kind.kind,
            (kind.extension,),
            partial(case_files.read_comparison, mode),
            case_writing.amend_comparison,
            case_writing.append_comparisons,
            (mode,),
        )
        for kind, _, mode, _ in _DIRECTIONS
    ),
)

FAMILY = Family(
    "kimmo",
    (_TOOL,),
    _LANGUAGES,
    _CASE_FORMATS,
    propose,
    case_files.read_inputs,
    {extension: mode for _, _, mode, extension in _DIRECTIONS},
)
