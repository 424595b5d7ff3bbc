"""From the tree of a rules file to its automata and its warnings."""

import contextlib
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from lexide.engine.base.diagnostics import Diagnostic, GrammarError, Span, errors_in
from lexide.engine.base.progress import LogLine, Status
from lexide.engine.model.frontend import Context
from lexide.engine.model.rules import Rule
from lexide.engine.model.stages import Definition
from lexide.engine.xerox.twolc import checks
from lexide.engine.xerox.twolc.bounds import TooLargeError, bounds_of
from lexide.engine.xerox.twolc.conflicts import (
    COERCING,
    RESTRICTING,
    ByPair,
    LeftConflicts,
    by_pair,
    right_conflicts,
)
from lexide.engine.xerox.twolc.definitions import DefinitionNetwork
from lexide.engine.xerox.twolc.disputes import Claim, disputes_in, summed_up
from lexide.engine.xerox.twolc.meaning import Resolver, Subrule, alphabet_of, mentions_in
from lexide.engine.xerox.twolc.places import Places
from lexide.engine.xerox.twolc.programs import Program, union_by_halves
from lexide.engine.xerox.twolc.subrules import Binding, bindings_of, expand_sets
from lexide.engine.xerox.twolc.tables import Table
from lexide.engine.xerox.twolc.tree import Atom, RulesFile, WrittenRule
from lexide.engine.xerox.twolc.workshop import Parts, Workshop


@dataclass(slots=True)
class _Effort:
    seconds: float = 0.0
    automata: int = 0  # that were in no cache
    tables: Sequence[Table] = ()


class RuleSet:
    """Call `compile` once. It fills `diagnostics` and `definitions`, and gives no rules after an error."""

    def __init__(self, tree: RulesFile, parts: Parts, context: Context) -> None:
        self.diagnostics: list[Diagnostic] = []
        self.definitions: list[Definition] = []
        self._tree = tree
        self._context = context
        bounds = bounds_of(context.limits)
        sets = expand_sets(tree, bounds)
        self._bindings: dict[WrittenRule, Sequence[Binding]] = {}
        for rule in tree.rules:
            with self._reporting(rule.name, rule.span):
                self._bindings[rule] = bindings_of(rule, sets, bounds)
        self._mentions = mentions_in(tree, self._bindings)
        self.alphabet = alphabet_of(tree, self._mentions, sets)
        self._workshop = Workshop(self.alphabet, parts, bounds)
        self._resolver = Resolver(self.alphabet, self._workshop.calculus, bounds)
        self._subrules: dict[WrittenRule, list[Subrule]] = {}
        self._places: dict[Subrule, Places] = {}
        self._joins: list[Diagnostic] = []
        self._restrictions: dict[int, Table] = {}
        self._efforts = {rule: _Effort() for rule in tree.rules}

    def compile(self, resolve_left: bool) -> list[Rule]:
        self._resolve()
        if not errors_in(self.diagnostics):
            self._find_places()
        if errors_in(self.diagnostics):
            return []
        subrules = [subrule for parts in self._subrules.values() for subrule in parts]
        coerced = self._settle_left_conflicts(resolve_left)
        restricted = by_pair(subrules, RESTRICTING)
        for first, *others in restricted.values():
            for other in others:  # HFST moves joined contexts into the first rule, diacritics and all
                self._resolver.seen[first.rule] |= self._resolver.seen[other.rule]
        rules = []
        for done, rule in enumerate(self._subrules, len(self._subrules)):
            with self._working_on(rule, "Compiling", done):
                halves = list(self._tables(rule, restricted, coerced))
                rules += [
                    Rule(rule.name, rule.span, *table, half=half, centre=name) for name, half, table in halves
                ]
                self._efforts[rule].tables = [table for *_, table in halves]
        self._log()
        self._check(subrules, restricted)
        return rules

    def disputes(self) -> tuple[tuple[Diagnostic, ...], tuple[Claim, ...]]:
        """The conflicts that `compile` found, and the contexts of the rules in them."""
        skipped = {rule: self.alphabet.diacritics & ~seen for rule, seen in self._resolver.seen.items()}
        return disputes_in(self.diagnostics, self._joins, self._places, self._workshop.packed, skipped)

    @contextlib.contextmanager
    def _reporting(self, name: str, span: Span) -> Iterator[None]:
        try:
            yield
        except GrammarError as fault:
            self.diagnostics += fault.diagnostics
        except TooLargeError as fault:
            self.diagnostics.append(fault.at(span, name, self._context.limits))

    @contextlib.contextmanager
    def _working_on(self, rule: WrittenRule, verb: str, done: int) -> Iterator[None]:
        self._context.progress(Status(f'{verb} the rule "{rule.name}"', done, 2 * len(self._subrules)))
        began, built = time.perf_counter(), self._workshop.automata_built
        with self._reporting(rule.name, rule.span):
            yield
        self._efforts[rule].seconds += time.perf_counter() - began
        self._efforts[rule].automata += self._workshop.automata_built - built

    def _resolve(self) -> None:
        for name, expression in self._tree.definitions:
            with self._reporting(name.text, name.span):
                program = self._resolver.define(name, expression)
                draw = DefinitionNetwork(
                    name.text, name.span, program, self.alphabet.pairs, self._context.limits
                )
                self.definitions.append(Definition(name.text, name.span, draw))
        for rule, bindings in self._bindings.items():
            with self._reporting(rule.name, rule.span):
                self._subrules[rule] = self._resolver.subrules_of(rule, bindings)
        self.diagnostics += dict.fromkeys(self._resolver.diagnostics)

    def _find_places(self) -> None:
        for done, (rule, parts) in enumerate(self._subrules.items()):
            with self._working_on(rule, "Reading", done):
                self._places |= {part: self._workshop.places(part.context) for part in parts}

    def _settle_left_conflicts(self, resolve: bool) -> dict[Subrule, Program]:
        conflicts = LeftConflicts(self._places, self._workshop, resolve)
        for rule, parts in self._subrules.items():
            if rule.arrow in COERCING:
                with self._working_on(rule, "Comparing", len(self._subrules)):
                    for part in parts:
                        conflicts.add(part)
        self.diagnostics += conflicts.diagnostics
        return conflicts.contexts

    def _restriction(self, pair: int, sharing: Sequence[Subrule]) -> Table:
        """The one table of all the rules that restrict a pair, with their contexts joined."""
        if pair not in self._restrictions:
            context = union_by_halves(subrule.context for subrule in sharing)
            program = self._workshop.calculus.restriction((1 << pair,), context)
            self._restrictions[pair] = self._workshop.table(program, self._resolver.seen[sharing[0].rule])
        return self._restrictions[pair]

    def _tables(
        self,
        rule: WrittenRule,
        restricted: ByPair,
        coerced: dict[Subrule, Program],
    ) -> Iterator[tuple[str, str, Table]]:
        """One table for each centre and each half. The centres have names if there are several."""
        workshop, calculus, seen = self._workshop, self._workshop.calculus, self._resolver.seen
        by_centre: dict[Program, list[Subrule]] = {}
        for subrule in self._subrules[rule]:
            by_centre.setdefault(subrule.centre, []).append(subrule)
        for centre, parts in by_centre.items():
            name = self._name_of(parts[0]) if len(by_centre) > 1 else ""
            own = union_by_halves(coerced.get(part, part.context) for part in parts)
            if rule.arrow in RESTRICTING:
                pair = parts[0].pair
                if pair is None:
                    yield name, "=>", workshop.table(calculus.restriction(centre, own), seen[rule])
                else:
                    yield name, "=>", self._restriction(pair, restricted[pair])
            if rule.arrow in COERCING:
                yield name, "<=", workshop.table(calculus.coercion(centre, own), seen[rule])
            if rule.arrow == "/<=":
                yield name, "/<=", workshop.table(calculus.prohibition(centre, own), seen[rule])

    def _name_of(self, subrule: Subrule) -> str:
        if subrule.pair is not None:
            return self.alphabet.show(subrule.pair)
        sides = {side for atom in subrule.rule.centre if isinstance(atom, Atom) for side in atom[:2]}
        return " ".join(f"{name}={value}" for name, value in subrule.binding.items() if name in sides)

    def _log(self) -> None:
        for rule, effort in self._efforts.items():
            if effort.automata:
                states = sum(len(table.rows) for table in effort.tables)
                arcs = sum(table.arc_count for table in effort.tables)
                self._context.log.append(LogLine(f'Rule "{rule.name}"', effort.seconds, states, arcs))

    def _check(self, subrules: Sequence[Subrule], restricted: ByPair) -> None:
        tree, mentions, workshop = self._tree, self._mentions, self._workshop
        self.diagnostics += checks.names_defined_twice(tree)
        self.diagnostics += checks.doubtful_set_members(tree, mentions, self.alphabet)
        self.diagnostics += checks.flags_in_rules(mentions)
        self.diagnostics += checks.changed_diacritics(tree, mentions)
        self.diagnostics += checks.undeclared_names(tree, mentions, self.alphabet)
        self.diagnostics += checks.undeclared_pairs(tree, mentions, self.alphabet, subrules)
        self.diagnostics += checks.unruled_choices(tree, mentions, self.alphabet)
        self.diagnostics += checks.idle_rules(self._subrules, self._places)
        with contextlib.suppress(TooLargeError):  # a warning is not worth refusing the grammar for
            self._joins = list(right_conflicts(restricted, self._places, workshop))
            self.diagnostics += summed_up(self._joins)
            self.diagnostics += checks.missing_defaults(tree, restricted, workshop)
            self.diagnostics += checks.free_choices(subrules, restricted, workshop)
