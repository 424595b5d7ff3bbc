"""Finds the words that a filter removes: those that the grammar would have if its filters let everything through."""

import contextlib
from collections.abc import Iterator
from dataclasses import replace

from lexide.engine.base.diagnostics import quote
from lexide.engine.model.cases import Mode
from lexide.engine.model.network import Arc, network_of
from lexide.engine.model.stages import Transducer, is_filter_step
from lexide.engine.model.symbols import EPSILON, IDENTITY, UNKNOWN, is_flag
from lexide.engine.runtime.grammar import Grammar
from lexide.engine.services.explain.model import ExactCause, Reason, ReasonTopic
from lexide.engine.services.trace.form_lattice import TooManyFormsError
from lexide.engine.services.trace.model import Symbols, Trace, TraceFault, TransducerTrace
from lexide.engine.services.trace.stage_traces import build_trace, trace_failed_transducer
from lexide.engine.services.trace.tracer import DerivationTracer, StageChain, derivations_of_result

_MAX_DERIVATIONS = 30  # each is traced through every step


def filter_causes(grammar: Grammar, mode: Mode, text: str, form: str | None) -> Iterator[ExactCause]:
    """Yields a cause for each filter that removes a derivation of the word."""
    stages = grammar.cascade.stages
    filters = {at: stage for at, stage in enumerate(stages) if is_filter_step(stage) and at != grammar.cascade.pivot}
    if not filters or grammar.filters:
        return
    opened = [_passing_everything(filters[at]) if at in filters else stage for at, stage in enumerate(stages)]
    unfiltered = grammar.memo.get(("without filters", grammar), lambda: grammar.with_stages(opened))
    chains = {
        (stage.name, stage.span): (stage, StageChain(grammar.with_stages([replace(stage, guard=None)]).cascade, 0, 1))
        for at, stage in filters.items()
    }
    named, lexical = set(), form if mode is Mode.ANALYZE else text
    for trace in _traces(unfiltered, mode, text, form):
        steps = ((at, part) for at, part in enumerate(trace.parts) if isinstance(part, TransducerTrace))
        for at, part in steps:
            stage, chain = chains.get((part.name, part.span), (None, None))
            if stage and chain and _removes(chain, part.upper):
                tag = "" if stage.projection else _unwanted_tag(chain, part.upper)
                if stage not in named and lexical in (None, trace.upper, trace.upper.replace(tag, "")):
                    named.add(stage)
                    yield _cause(trace, at, stage, part.upper, tag)
                break


def _traces(grammar: Grammar, mode: Mode, text: str, form: str | None) -> Iterator[Trace]:
    """A known surface form is analysed if need be, since the user does not type the tag that it is removed for."""
    derivations = derivations_of_result(grammar, mode, text, form, None)
    if not derivations and form is not None:
        mode, surface = Mode.ANALYZE, text if mode is Mode.ANALYZE else form
        derivations = derivations_of_result(grammar, mode, surface, None, None)
    tracer = DerivationTracer(grammar)
    for derivation in derivations[:_MAX_DERIVATIONS]:
        with contextlib.suppress(TooManyFormsError):
            yield tracer.trace_derivation(derivation, mode)


def _passing_everything(stage: Transducer) -> Transducer:
    """It keeps the filter's symbols, so that input is cut into the same ones."""
    symbols = (each for each in stage.network.symbols if each not in (EPSILON, UNKNOWN) and not is_flag(each))
    arcs = [Arc(0, symbol, symbol, 0) for symbol in dict.fromkeys([IDENTITY, *symbols])]
    return replace(stage, network=network_of(arcs, {0: 0}), projection=None)


def _removes(chain: StageChain, form: Symbols) -> bool:
    return isinstance(chain.output_or_fault(form), TraceFault)


def _unwanted_tag(chain: StageChain, form: Symbols) -> str:
    """The tag without which the form would pass the filter, if there is one."""
    tags = (symbol for symbol in dict.fromkeys(form) if len(symbol) > 1)
    return next((tag for tag in tags if not _removes(chain, tuple(each for each in form if each != tag))), "")


def _cause(trace: Trace, at: int, stage: Transducer, form: Symbols, tag: str) -> ExactCause:
    cause = tag and f"it has {quote(tag)}"
    if stage.projection and stage.projection.is_complement:
        cause = f"{quote(stage.name.removeprefix('~'))} already has it"
    failed = trace_failed_transducer(stage, form, None, None, cause)
    assert failed.fault
    parts = *trace.parts[:at], failed, *trace.parts[at + 1 :]
    reason = Reason(ReasonTopic.FILTER, stage.span, failed.fault.reason)
    verdict = f"The form would be “{trace.lower}”, but {reason.clause}."
    return ExactCause(reason, replace(build_trace(trace.upper, trace.lower, parts), verdict=verdict))
