"""A rule that needs a symbol which an earlier `[[stage]]` has removed. A script checks its own steps."""

from collections.abc import Iterator

from lexide.engine.base.diagnostics import Diagnostic
from lexide.engine.checks.subject import Subject
from lexide.engine.checks.symbols import is_open
from lexide.engine.model.stages import Transducer


def rules_that_cannot_fire(subject: Subject) -> Iterator[Diagnostic]:
    rules = {stage for stage in subject.chain if isinstance(stage, Transducer) and is_open(stage)}
    if not rules or len(subject.grammar.parts) < 2:
        return
    from lexide.engine.fst.removals import starved_rules  # loads pynini, which most projects do without

    for starved in starved_rules(subject.chain, rules, subject.origin.memo):
        if not subject.is_reported(starved.rule.span, "rule-cannot-fire"):
            yield starved.warning
