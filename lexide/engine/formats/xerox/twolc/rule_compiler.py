"""Compiles the syntax tree of a twolc file into its automata and its warnings."""

import contextlib
import itertools
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial

from lexide.engine.base.diagnostics import Diagnostic, GrammarError, Span, errors_in
from lexide.engine.base.grouping import values_by_key
from lexide.engine.base.progress import LogLine, Status
from lexide.engine.formats.xerox.twolc import checks
from lexide.engine.formats.xerox.twolc.automaton_cache import TwolcAutomatonBuilder, TwolcAutomatonCache
from lexide.engine.formats.xerox.twolc.conflicts import (
    COERCION_ARROWS,
    RESTRICTION_ARROWS,
    LeftArrowConflictFinder,
    SubrulesByPair,
    group_by_pair,
    right_arrow_conflicts,
)
from lexide.engine.formats.xerox.twolc.definitions import DefinitionNetwork
from lexide.engine.formats.xerox.twolc.limits import limit_error, twolc_limits
from lexide.engine.formats.xerox.twolc.resolver import (
    ResolvedRules,
    TwolcResolver,
    TwolcSubrule,
    alphabet_of,
    pair_mentions,
)
from lexide.engine.formats.xerox.twolc.stage import TwolcConflict, conflict_warnings
from lexide.engine.formats.xerox.twolc.tables import TwolcTable
from lexide.engine.formats.xerox.twolc.tree import TwolcAtom, TwolcFile, TwolcRule
from lexide.engine.formats.xerox.twolc.variables import VariableBinding, bindings_of, expand_sets
from lexide.engine.frontend.compilation import CompileContext
from lexide.engine.frontend.two_level.compiler import RuleTooLargeError
from lexide.engine.frontend.two_level.programs import PairProgram, balanced_union
from lexide.engine.model.rule_contexts import ConflictContext, ContextSet
from lexide.engine.model.rules import Arrow, Rule
from lexide.engine.model.stages import Definition


@dataclass(slots=True)
class _RuleStatistics:
    """The figures for one rule's line in the build log."""

    seconds: float = 0.0
    automata_built: int = 0  # not counting those found in the cache
    tables: list[TwolcTable] = field(default_factory=list)


class TwolcRuleCompiler:
    """Call `compile` once. It fills `diagnostics` and `definitions`, and gives no rules after an error."""

    def __init__(
        self, tree: TwolcFile, cache: TwolcAutomatonCache, resolved: ResolvedRules, context: CompileContext
    ) -> None:
        self.diagnostics: list[Diagnostic] = []
        self.definitions: list[Definition] = []
        self._tree, self._resolved = tree, resolved
        self._context = context
        limits = twolc_limits(context.limits)
        sets = expand_sets(tree, limits)
        self._bindings: dict[TwolcRule, Sequence[VariableBinding]] = {}
        for rule in tree.rules:
            with self._catching_errors(rule.name, rule.span):
                self._bindings[rule] = bindings_of(rule, sets, limits)
        self._mentions = pair_mentions(tree, self._bindings)
        self.alphabet = alphabet_of(tree, self._mentions, sets)
        self._builder = TwolcAutomatonBuilder(self.alphabet, cache, limits)
        self._resolver = TwolcResolver(self.alphabet, self._builder.calculus, limits)
        self._diacritics = self._resolver.mentioned_diacritics
        self._subrules: dict[TwolcRule, list[TwolcSubrule]] = {}
        self._context_sets: dict[TwolcSubrule, ContextSet] = {}
        self._conflicts: list[TwolcConflict] = []
        self._restriction_tables: dict[int, TwolcTable] = {}  # by pair
        self._statistics = {rule: _RuleStatistics() for rule in tree.rules}

    def compile(self, resolve_left: bool) -> list[Rule]:
        self._resolve_names()
        if not errors_in(self.diagnostics):
            self._build_context_sets()
        if errors_in(self.diagnostics):
            return []
        subrules = [subrule for own in self._subrules.values() for subrule in own]
        coerced = self._resolve_left_conflicts(resolve_left)
        restricted = group_by_pair(subrules, RESTRICTION_ARROWS)
        for first, *others in restricted.values():
            for other in others:  # HFST moves joined contexts into the first rule, diacritics and all
                self._diacritics[first.rule] |= self._diacritics[other.rule]
        rules = []
        for done, rule in enumerate(self._subrules, len(self._subrules)):
            with self._working_on(rule, "Compiling", done):
                for centre_name, half, table in list(self._tables(rule, restricted, coerced)):
                    rules.append(Rule(rule.name, rule.span, *table, half=half, centre=centre_name))
                    self._statistics[rule].tables.append(table)
        self._log()
        self._check(subrules, restricted)
        return rules

    def conflicts_and_contexts(self) -> tuple[tuple[TwolcConflict, ...], tuple[ConflictContext, ...]]:
        """The conflicts that `compile` found, and the contexts of the rules in them."""
        in_conflict = {span for conflict in self._conflicts for span in conflict.rules}
        skipped = {rule: self.alphabet.diacritics & ~mentioned for rule, mentioned in self._diacritics.items()}
        return tuple(self._conflicts), tuple(
            ConflictContext(subrule.rule.span, subrule.pair, self._builder.pickled(context_set), skipped[subrule.rule])
            for subrule, context_set in self._context_sets.items()
            if subrule.pair is not None and subrule.rule.span in in_conflict
        )

    @contextlib.contextmanager
    def _catching_errors(self, name: str, span: Span) -> Iterator[None]:
        try:
            yield
        except GrammarError as error:
            self.diagnostics += error.diagnostics
        except RuleTooLargeError as excess:
            self.diagnostics.append(limit_error(excess, span, name, self._context.limits))

    @contextlib.contextmanager
    def _working_on(self, rule: TwolcRule, verb: str, done: int) -> Iterator[None]:
        """Reports progress, catches errors, and adds the work to the rule's statistics."""
        self._context.progress(Status(f'{verb} the rule "{rule.name}"', done, 2 * len(self._subrules)))
        began, built = time.perf_counter(), self._builder.automata_built
        with self._catching_errors(rule.name, rule.span):
            yield
        self._statistics[rule].seconds += time.perf_counter() - began
        self._statistics[rule].automata_built += self._builder.automata_built - built

    def _resolve_names(self) -> None:
        for name, expression in self._tree.definitions:
            with self._catching_errors(name.text, name.span):
                program = self._resolver.define(name, expression)
                network = DefinitionNetwork(name.text, name.span, program, self.alphabet.pairs, self._context.limits)
                self.definitions.append(Definition(name.text, name.span, network))
        self._resolver.reuse(self._resolved)
        for rule, bindings in self._bindings.items():
            with self._catching_errors(rule.name, rule.span):
                self._subrules[rule] = self._resolver.subrules_of(rule, bindings)
        self.diagnostics += dict.fromkeys(self._resolver.diagnostics)

    def _build_context_sets(self) -> None:
        for done, (rule, subrules) in enumerate(self._subrules.items()):
            with self._working_on(rule, "Reading", done):
                self._context_sets |= {subrule: self._builder.context_set(subrule.context) for subrule in subrules}

    def _resolve_left_conflicts(self, resolve: bool) -> dict[TwolcSubrule, PairProgram]:
        """Reports the left-arrow conflicts, and returns the context in which each `<=` subrule then applies."""
        finder = LeftArrowConflictFinder(self._context_sets, self._builder, resolve)
        for rule, subrules in self._subrules.items():
            if rule.arrow in COERCION_ARROWS:
                with self._working_on(rule, "Comparing", len(self._subrules)):
                    for subrule in subrules:
                        finder.add(subrule)
        self._report_conflicts(finder.conflicts)
        return finder.contexts

    def _report_conflicts(self, conflicts: Sequence[TwolcConflict]) -> None:
        self._conflicts += conflicts
        self.diagnostics += conflict_warnings(conflicts)

    def _restriction_table(self, pair: int, subrules: Sequence[TwolcSubrule]) -> TwolcTable:
        """The one table of all the subrules that restrict a pair, with their contexts joined."""
        if pair not in self._restriction_tables:
            context = balanced_union(subrule.context for subrule in subrules)
            program = self._builder.calculus.restriction((1 << pair,), context)
            self._restriction_tables[pair] = self._builder.table(program, self._diacritics[subrules[0].rule])
        return self._restriction_tables[pair]

    def _tables(
        self, rule: TwolcRule, restricted: SubrulesByPair, coerced: dict[TwolcSubrule, PairProgram]
    ) -> Iterator[tuple[str, Arrow, TwolcTable]]:
        """One table for each centre and each half of the arrow. The centres have names if there are several."""
        calculus, table = self._builder.calculus, partial(self._builder.table, diacritics=self._diacritics[rule])
        by_centre = values_by_key((subrule.centre, subrule) for subrule in self._subrules[rule])
        for centre, subrules in by_centre.items():
            name = self._centre_name(subrules[0]) if len(by_centre) > 1 else ""
            context = balanced_union(coerced.get(subrule, subrule.context) for subrule in subrules)
            if rule.arrow in RESTRICTION_ARROWS:
                if (pair := subrules[0].pair) is None:
                    yield name, Arrow.RESTRICTION, table(calculus.restriction(centre, context))
                else:
                    yield name, Arrow.RESTRICTION, self._restriction_table(pair, restricted[pair])
            if rule.arrow in COERCION_ARROWS:
                yield name, Arrow.COERCION, table(calculus.coercion(centre, calculus.realisations(centre), context))
            if rule.arrow == Arrow.EXCLUSION:
                yield name, Arrow.EXCLUSION, table(calculus.exclusion(centre, context))

    def _centre_name(self, subrule: TwolcSubrule) -> str:
        if subrule.pair is not None:
            return self.alphabet.format_pair(subrule.pair)
        atoms = (item for item in subrule.rule.centre if isinstance(item, TwolcAtom))
        sides = {side for atom in atoms for side in (atom.upper, atom.lower)}
        return " ".join(f"{name}={value}" for name, value in subrule.binding.items() if name in sides)

    def _log(self) -> None:
        for rule, statistics in self._statistics.items():
            if statistics.automata_built:
                states = sum(len(table.rows) for table in statistics.tables)
                arcs = sum(table.arc_count for table in statistics.tables)
                self._context.log.append(LogLine(f'Rule "{rule.name}"', statistics.seconds, states, arcs))

    def _check(self, subrules: Sequence[TwolcSubrule], restricted: SubrulesByPair) -> None:
        tree, mentions = self._tree, self._mentions
        self.diagnostics += itertools.chain(
            checks.names_defined_twice(tree),
            checks.suspicious_set_members(tree, mentions, self.alphabet),
            checks.changed_diacritics(tree, mentions),
            checks.undeclared_names(tree, mentions, self.alphabet),
            checks.undeclared_pairs(tree, mentions, self.alphabet, subrules),
            checks.pairs_without_rules(tree, mentions, self.alphabet),
            checks.rules_that_never_apply(self._subrules, self._context_sets),
        )
        with contextlib.suppress(RuleTooLargeError):  # a warning is not worth refusing the grammar for
            self._report_conflicts(right_arrow_conflicts(restricted, self._context_sets, self._builder))
            self.diagnostics += checks.missing_default_pairs(tree, restricted, self._builder)
            self.diagnostics += checks.unrestricted_coerced_pairs(subrules, restricted, self._builder)
