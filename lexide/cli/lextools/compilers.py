"""The nine tools that compile a grammar into a machine. Each imports only the compiler that it runs."""

import functools
from collections.abc import Callable
from pathlib import Path

from lexide.cli.lextools.calls import Call, Misuse
from lexide.cli.lextools.characters import typed
from lexide.cli.lextools.flags import (
    DEBUG,
    LABELS,
    OUTPUT,
    SUPERCLASSES,
    TWO_BYTES,
    VERBOSE,
    Command,
    Flag,
)
from lexide.engine.base.diagnostics import Span
from lexide.engine.lextools import algebra, tokens
from lexide.engine.lextools.algebra import Fst
from lexide.engine.lextools.evaluation import machine_of
from lexide.engine.lextools.job import Job, blaming

_MAPS = (
    Flag("m", "make a map, which leaves alone each symbol that is not an input by itself"),
    Flag("M", "make a map that is one obligatory left-to-right rule"),
)


def _compiler(operands: str, *flags: Flag) -> Callable[[Callable[[Call, Job], Fst]], Command]:
    """Makes a command of a function that gives a machine."""

    def made(function: Callable[[Call, Job], Fst]) -> Command:
        @functools.wraps(function)
        def write(call: Call) -> None:
            job = Job(call.labels(), call.limits, diagnostics=call.diagnostics)
            job.progress = lambda status: call.tell("v", status.step)
            with blaming(Span(call.path() if operands else Path("-s"))):
                fst = function(call, job)
            job.stop_at_errors()
            call.write_machine(fst)

        return Command(write, operands, (LABELS, SUPERCLASSES, OUTPUT, *flags, TWO_BYTES, DEBUG, VERBOSE))

    return made


def _mapped(fst: Fst, call: Call, job: Job) -> Fst:
    chosen = call.options.keys() & {"m", "M"}
    if len(chosen) > 1:
        raise Misuse("give -m or -M, not both")
    if not chosen:
        return fst
    from lexide.engine.lextools.lexicons import batch_rule, symbol_map

    return symbol_map(fst, job) if "m" in chosen else batch_rule(fst, job)


@_compiler(
    "",
    Flag("s", "the regular expression", "TEXT", required=True),
    Flag("x", "take it as a string, in which operators are ordinary symbols"),
    *_MAPS,
)
def lexcompre(call: Call, job: Job) -> Fst:
    """Compiles one regular expression."""
    line = tokens.Line(Path("-s"), 1, typed(call.options["s"], call.two_bytes))
    syntax = tokens.TYPED_STRING if "x" in call.options else tokens.TYPED
    fst = job.read(line, lambda text, reader: machine_of(tokens.lex(text, syntax), reader))
    job.stop_at_errors()
    return _mapped(fst, call, job)


@_compiler("[LEXICON]", *_MAPS, Flag("s", "accepted, and ignored"))
def lexcomplex(call: Call, job: Job) -> Fst:
    """Compiles a list of regular expressions into their union, or into a map."""
    from lexide.engine.lextools.lexicons import lexicon_machine, read_lexicon

    items = read_lexicon(call.lines(tokens.LEXICON), job)
    job.stop_at_errors()
    return _mapped(lexicon_machine(items, job), call, job)


@_compiler("[ARCLIST]")
def lexarclist(call: Call, job: Job) -> Fst:
    """Compiles named states with regular expressions between them."""
    from lexide.engine.lextools.arclists import arclist_machine, read_arclist

    links = read_arclist(call.lines(tokens.ARCLIST), job)
    job.stop_at_errors()
    return arclist_machine(links, job)


@_compiler("[LEXICON]", Flag("p", "the paradigm file", "FILE", required=True))
def lexparadigm(call: Call, job: Job) -> Fst:
    """Compiles the inflected forms of the stems in a lexicon."""
    from lexide.engine.lextools.inflection import inflected_machine, read_stems
    from lexide.engine.lextools.paradigms import read_paradigms

    paradigms = read_paradigms(call.lines(tokens.PARADIGMS, call.options["p"]), job)
    job.stop_at_errors()
    stems = read_stems(call.lines(tokens.LEXICON), paradigms, job)
    job.stop_at_errors()
    return inflected_machine(stems, paradigms, job)


@_compiler("[GRAMMAR]", Flag("s", "set no start symbol: each string begins with the nonterminal that it is"))
def lexcfcompile(call: Call, job: Job) -> Fst:
    """Compiles a context-free grammar that is finite-state."""
    from lexide.engine.lextools.context_free import compile_grammar

    nonterminals = compile_grammar(call.lines(tokens.GRAMMAR), job)
    if "s" not in call.options:
        return next(iter(nonterminals.values())).machine
    return algebra.union([algebra.chain([label]) + each.machine for label, each in nonterminals.items()])


@_compiler("[RULES]")
def lexrulecomp(call: Call, job: Job) -> Fst:
    """Compiles context-dependent rewrite rules, and composes them in order."""
    from lexide.engine.lextools.rules import read_rules

    rules = read_rules(call.lines(tokens.RULES), job)
    job.stop_at_errors()
    machines = [rule.machine for rule in rules] or [algebra.any_string(job.labels.sigma)]
    return algebra.composition(machines, job.limits)


@_compiler("[REPLACEMENTS]", Flag("t", "the topology: the machine whose labels are replaced", "FILE", True))
def lexreplace(call: Call, job: Job) -> Fst:
    """Puts machines in the place of labels."""
    from lexide.engine.lextools.replacements import read_replacements

    topology = call.machine(call.options["t"])
    parts = read_replacements(call.lines(tokens.REPLACEMENTS), call.machine, job)
    job.stop_at_errors()
    return algebra.tidy(algebra.substituted(topology, parts, job.limits), job.limits)


@_compiler(
    "[MACHINE]",
    Flag("g", "units are said before tens, as in German"),
    Flag("c", "a machine that puts commas into digits", "FILE"),
    Flag("D", "a machine that reads the decimal point, and groups the digits after it", "FILE"),
    Flag("L", "a linguistic filter on the names", "FILE"),
    Flag("i", "write the machine from names to factors to this file", "FILE"),
)
def lexnumbuilder(call: Call, job: Job) -> Fst:
    """Makes a machine from digits to number names, out of names that are marked with their factors."""
    from lexide.engine.lextools.numbers import Extras, names_to_factors, number_machine

    factored = names_to_factors(call.machine(), job)
    if "i" in call.options:
        call.write_machine(factored, "i")
    return number_machine(factored, Extras("g" in call.options, *map(call.machine_of, "cDL")), job)


@_compiler(
    "[CURRENCIES]",
    Flag("n", "the number machine, from lexnumbuilder", "FILE", required=True),
    Flag("M", "a filter on the major expression", "FILE"),
    Flag("m", "a filter on the minor expression", "FILE"),
    Flag("L", "a filter on the large-number expression", "FILE"),
)
def lexcurrency(call: Call, job: Job) -> Fst:
    """Makes a machine from amounts such as $3.25 to their words."""
    from lexide.engine.lextools.currency import Filters, currency_machine, read_currencies

    currencies = read_currencies(call.lines(tokens.CURRENCY), job)
    job.stop_at_errors()
    numbers = call.machine(call.options["n"])
    return currency_machine(currencies, numbers, Filters(*map(call.machine_of, "MmL")), job)
