"""The codes of warnings, which a project can switch off. docs/diagnostics.md describes them."""

from collections.abc import Collection, Iterable

from lexide.engine.base.diagnostics import Diagnostic, Severity
from lexide.engine.project.front_ends import front_ends

# These come from the project file, the checks on the stage model and the code that formats share.
_WARNING_CODES = """
bad-table broken-target build-syntax dead-end decomposed-letter duplicate-entry empty-test endless-analyses
grammar-left-out invisible-character letters-run-together limit look-alike-character missing-sibling misspelt-tag
mixed-normalization negative-loop no-test-files no-word-end no-words outside-project project-format rule-cannot-fire
symbol-hides-letters text-after-end unclear-target undeclared-symbol undefined-name unknown-code unknown-key
unknown-to-rules unpaired-symbol unreachable-sublexicon unread-step unsupported-format unused-file unused-stage
valueless-flag
"""
WARNINGS = frozenset(_WARNING_CODES.split()).union(*(each.warning_codes for each in front_ends()))


def not_ignored(found: Iterable[Diagnostic], ignored: Collection[str]) -> tuple[Diagnostic, ...]:
    """Leaves out the ignored warnings. An error stays, even if its code is that of a warning elsewhere."""
    return tuple(one for one in found if one.code not in ignored or one.severity is Severity.ERROR)
