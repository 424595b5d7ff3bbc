"""Compiles a project's `xfst` stage: the top of the script's stack."""

import copy
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from lexide.engine.base.diagnostics import GrammarError, Span, error
from lexide.engine.base.progress import no_progress
from lexide.engine.base.sources import absolute
from lexide.engine.formats.xerox.regex.evaluator import RegexEvaluator
from lexide.engine.formats.xerox.regex.nodes import RegexNode, RegexOp
from lexide.engine.formats.xerox.xfst.cascade import XfstCascadeStep, cascade_steps
from lexide.engine.formats.xerox.xfst.checks import check_script
from lexide.engine.formats.xerox.xfst.checks.ignored_text import commands_after_quit, networks_left_on_stack
from lexide.engine.formats.xerox.xfst.interpreter import XfstInterpreter
from lexide.engine.frontend.compilation import CompileContext, StageSpec
from lexide.engine.model.network import Network
from lexide.engine.model.stages import Definition, Stage, Transducer


def compile_stage(spec: StageSpec, context: CompileContext) -> Sequence[Stage]:
    reported = len(context.diagnostics)
    script = _run(spec, XfstInterpreter(context))
    lacks_semicolon = any(each.code == "missing-semicolon" for each in context.diagnostics[reported:])
    if lacks_semicolon and (script.reader.has_failed() or (spec.cascade and not script.stack)):
        del context.diagnostics[reported:]  # the errors may be mere consequences, far from their cause
        script = _run(spec, XfstInterpreter(context, ends_at_commands=True))
    if not script.stack and spec.cascade and not script.reader.has_failed():
        message = "The script leaves no network on its stack. End it with one, for example `regex Grammar ;`."
        context.diagnostics.append(error("empty-stack", Span(spec.files[-1]) if spec.files else spec.span, message))
    if not script.reader.has_failed() and spec.cascade:
        context.diagnostics += networks_left_on_stack(script.stack, script.history)
    _publish_saved(script, RegexEvaluator(context))
    stages = review_script(script, spec.files[0]) if spec.files else ()
    return _with_origin(stages, script.stack[-1:], script) if spec.save else stages


def _run(spec: StageSpec, script: XfstInterpreter) -> XfstInterpreter:
    above = spec.files[-1].parents if spec.files else ()
    script.reader.files.script_folders = [folder for folder in above if folder.is_relative_to(script.context.folder)]
    script.run_files(spec.files, spec.span_of("files"))
    return script


def review_script(script: XfstInterpreter, path: Path) -> tuple[Stage, ...]:
    """Checks a script that has run, and offers its definitions for drawing. Returns the top of its stack."""
    context = script.context
    later = replace(context, progress=no_progress, log=[])
    context.definitions += [
        Definition(node.name, node.span, partial(_network, node, later))
        for node in script.defined
        if node.op != RegexOp.BROKEN
    ]
    steps = _steps(script.stack[-1], script, RegexEvaluator(context)) if script.stack else []
    context.diagnostics += check_script(
        script.scope, script.defined, script.stack[-1:], steps, script.expressions, path, context
    )
    context.diagnostics += commands_after_quit(script.history, context.sources)
    return tuple(step.stage for step in steps)


def _network(node: RegexNode, context: CompileContext) -> Network:
    return RegexEvaluator(context).network(node)


def _steps(node: RegexNode, script: XfstInterpreter, evaluator: RegexEvaluator) -> list[XfstCascadeStep]:
    """Returns the cascade for a node, or no steps after an error."""
    evaluator.retain_subexpressions(node)
    try:
        return [] if script.reader.has_failed() else cascade_steps(node, evaluator)
    except GrammarError as fault:
        script.report(fault)
        return []


def _publish_saved(script: XfstInterpreter, evaluator: RegexEvaluator) -> None:
    """Hands what the script saves to the later stages. The user's files are never written."""
    context, kept = script.context, script.reader.files.saved_by_script
    for name, node in script.saved.items():
        stages = tuple(step.stage for step in _steps(node, script, evaluator))
        context.saved[name] = _with_origin(stages, kept[absolute(context.folder / name)], script)
    for name, nodes in script.saved_definitions.items():
        try:
            context.saved[name] = tuple(Transducer(node.name, node.span, evaluator.network(node)) for node in nodes)
        except GrammarError as fault:
            script.report(fault)
            context.saved[name] = ()


def _with_origin(stages: tuple[Stage, ...], stack: list[RegexNode], script: XfstInterpreter) -> tuple[Stage, ...]:
    """Records the expression behind saved stages, which may still have flags that the script eliminated."""
    if len(stages) == 1 and not isinstance(stages[0], Transducer) and stack[-1].op != RegexOp.STAGE:
        lexicon = stages[0]  # a copy, to tell it from the same lexicon saved with its flags
        stages = (script.context.memo.get(("xfst-copy", lexicon, stack[-1].key), lambda: copy.copy(lexicon)),)
    script.reader.files.remember_origin(stages, stack)
    return stages
