"""Warnings about scripts that are valid, and unlikely to mean what their author thinks."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from lexide.engine.base.diagnostics import Diagnostic
from lexide.engine.model.frontend import Context
from lexide.engine.xerox.regex.binding import Scope
from lexide.engine.xerox.regex.nodes import Node
from lexide.engine.xerox.regex.tokens import Lexeme
from lexide.engine.xerox.xfst.cascade import Step
from lexide.engine.xerox.xfst.checks import flags, names, order


def check_script(
    scope: Scope,
    defined: Sequence[Node],
    steps: Sequence[Step],
    expressions: Sequence[Sequence[Lexeme]],
    script: Path,
    context: Context,
) -> Iterator[Diagnostic]:
    """The checks that need the whole script. Those of one expression are in `written`."""
    misspelt = dict(names.undefined_names(scope.bare_symbols, defined, steps))
    yield from misspelt.values()
    others = {name: span for name, span in scope.bare_symbols.items() if name not in misspelt}
    yield from names.letters_run_together(others, steps)
    yield from order.rules_that_cannot_fire(steps, expressions, context)
    yield from flags.hidden_contexts(steps, script, context.sources)
    yield from flags.values_never_set(steps, expressions)
