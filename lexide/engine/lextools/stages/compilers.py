"""One `Compiler` for each tool."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import pynini

from lexide.engine.base.diagnostics import GrammarError, error
from lexide.engine.base.suggest import did_you_mean
from lexide.engine.lextools import algebra, languages, tokens
from lexide.engine.lextools.algebra import Fst
from lexide.engine.lextools.context_free import compile_grammar
from lexide.engine.lextools.currency import Filters, currency_machine, read_currencies
from lexide.engine.lextools.evaluation import machine_of
from lexide.engine.lextools.job import blaming
from lexide.engine.lextools.lexicons import batch_rule, lexicon_machine, read_lexicon, symbol_map
from lexide.engine.lextools.numbers import Extras, names_to_factors, number_machine
from lexide.engine.lextools.replacements import read_replacements
from lexide.engine.lextools.rules import read_rules
from lexide.engine.lextools.stages import entries
from lexide.engine.lextools.stages.inflected import inflected_lexicon
from lexide.engine.lextools.stages.networks import network_of
from lexide.engine.lextools.stages.setting import Setting
from lexide.engine.lextools.strings import Reader
from lexide.engine.model.frontend import Compiler, Context, StageSpec
from lexide.engine.model.stages import Definition, Stage
from lexide.engine.model.syntax import Language

_Work = Callable[[Setting], Sequence[Stage]]
_MAPS = {"symbols": symbol_map, "rule": batch_rule}


def _stage(language: Language | None = None) -> Callable[[_Work], Compiler]:
    """`language` is that of the stage's `files`."""

    def compile_stage(work: _Work, spec: StageSpec, context: Context) -> Sequence[Stage]:
        setting = Setting(spec, context, language)
        try:
            with blaming(spec.span):
                return work(setting)
        finally:
            context.diagnostics += setting.job.diagnostics

    return lambda work: partial(compile_stage, work)


def _as_asked(fst: Fst, setting: Setting) -> Stage:
    kind, inverted = setting.options.get("map"), setting.options.get("invert")

    def shaped() -> Fst:
        facing = pynini.invert(fst) if inverted else fst
        return _MAPS[kind](facing, setting.job) if kind else facing

    return setting.transducer(setting.derived(("map", kind, inverted), [fst], shaped))


def _expression(text: str, reader: Reader, is_string: bool) -> Fst:
    return machine_of(tokens.lex(text, tokens.TYPED_STRING if is_string else tokens.TYPED), reader)


@_stage()
def lexcompre(setting: Setting) -> Sequence[Stage]:
    job, span = setting.job, setting.spec.span_of("expression")
    line = tokens.Line(span.path, span.line, setting.options["expression"])
    fst = job.read(line, _expression, bool(setting.options.get("literal")))
    job.diagnostics[:] = [replace(found, span=span) for found in job.diagnostics]
    job.stop_at_errors()
    return [_as_asked(fst, setting)]


@_stage(languages.LEXICON)
def lexcomplex(setting: Setting) -> Sequence[Stage]:
    if "map" not in setting.options:
        return [entries.word_list(setting)]
    lines = setting.lines(tokens.LEXICON)
    fst = setting.recorded(("union", *lines), lambda job: lexicon_machine(read_lexicon(lines, job), job))
    setting.job.stop_at_errors()
    return [_as_asked(fst, setting)]


@_stage(languages.ARCLIST)
def lexarclist(setting: Setting) -> Sequence[Stage]:
    return [entries.arclist(setting)]


@_stage(languages.LEXICON)
def lexparadigm(setting: Setting) -> Sequence[Stage]:
    return [inflected_lexicon(setting)]


@_stage(languages.RULES)
def lexrulecomp(setting: Setting) -> Sequence[Stage]:
    rules = read_rules(setting.lines(tokens.RULES), setting.job)
    steps = [setting.transducer(rule.machine, rule.name, rule.line.span()) for rule in rules]
    everything = partial(algebra.any_string, setting.job.labels.sigma)
    return steps or [setting.transducer(setting.derived("no rules", [], everything))]


@_stage(languages.GRAMMAR)
def lexcfcompile(setting: Setting) -> Sequence[Stage]:
    labels = setting.job.labels
    compiled = compile_grammar(setting.lines(tokens.GRAMMAR), setting.job)
    nonterminals = {labels.names[label]: each for label, each in compiled.items()}
    setting.context.definitions += [
        Definition(name, span, partial(network_of, machine, labels))
        for name, (span, machine) in nonterminals.items()
    ]
    start = setting.options.get("start", next(iter(nonterminals)))
    if not (found := nonterminals.get(start) or nonterminals.get(start.strip("[]"))):
        message = f"No rule has `{start}` on its left side.{did_you_mean(start, nonterminals)}"
        raise GrammarError(error("project-key", setting.spec.span_of("start"), message))
    return [setting.transducer(found.machine)]


@_stage(languages.REPLACEMENTS)
def lexreplace(setting: Setting) -> Sequence[Stage]:
    job = setting.job
    parts = read_replacements(setting.lines(tokens.REPLACEMENTS), setting.machine, job)
    job.stop_at_errors()
    topology = setting.machine_of("topology")

    def build() -> Fst:
        return algebra.tidy(algebra.substituted(topology, parts, job.limits), job.limits)

    return [setting.transducer(setting.derived(("replaced", *parts), [topology, *parts.values()], build))]


@_stage()
def lexnumbuilder(setting: Setting) -> Sequence[Stage]:
    job, germanic = setting.job, bool(setting.options.get("germanic"))
    grammar, *others = map(setting.machine_of, ("grammar", "commas", "decimals", "filter"))
    factored = setting.derived("factors", [grammar], lambda: names_to_factors(grammar, job))
    dump = partial(network_of, factored, job.labels)
    setting.context.definitions.append(
        Definition(f"{setting.name}: names to factors", setting.spec.span, dump)
    )
    build = partial(number_machine, factored, Extras(germanic, *others), job)
    return [setting.transducer(setting.derived(("numbers", germanic), [factored, *others], build))]


@_stage(languages.CURRENCY)
def lexcurrency(setting: Setting) -> Sequence[Stage]:
    job = setting.job
    currencies = read_currencies(setting.lines(tokens.CURRENCY), job)
    job.stop_at_errors()
    numbers, *filters = map(setting.machine_of, ("numbers", "major_filter", "minor_filter", "large_filter"))
    inputs = [numbers, *filters, *(field for currency in currencies for field in currency)]
    build = partial(currency_machine, currencies, numbers, Filters(*filters), job)
    return [setting.transducer(setting.derived("currency", inputs, build))]
