"""Resolves the names in a twolc file: finds the feasible pairs, and turns each subrule into programs."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from lexide.engine.base.diagnostics import Diagnostic, closest_name, did_you_mean, error, quote, warning
from lexide.engine.formats.xerox.twolc.alphabet import BOUNDARY_MASK, TwolcAlphabet, symbol_of
from lexide.engine.formats.xerox.twolc.fixes import pair_side_fixes
from lexide.engine.formats.xerox.twolc.limits import TwolcLimits
from lexide.engine.formats.xerox.twolc.syntax import ANY, HASH, ZERO
from lexide.engine.formats.xerox.twolc.tree import (
    TwolcAtom,
    TwolcContext,
    TwolcExpression,
    TwolcFile,
    TwolcOperator,
    TwolcRule,
)
from lexide.engine.formats.xerox.twolc.variables import SetMembers, VariableBinding
from lexide.engine.frontend.parsing.lexeme import Lexeme
from lexide.engine.frontend.two_level import programs
from lexide.engine.frontend.two_level.calculus import TwoLevelCalculus
from lexide.engine.frontend.two_level.compiler import RuleTooLargeError
from lexide.engine.frontend.two_level.masks import indices_in
from lexide.engine.frontend.two_level.programs import PairProgram
from lexide.engine.model.rules import Pair
from lexide.engine.model.symbols import is_flag

BindingsByRule = Mapping[TwolcRule, Sequence[VariableBinding]]


class PairMention(NamedTuple):
    """A pair in a definition or a rule, with its variables replaced."""

    upper: str
    lower: str
    lexeme: Lexeme


def pair_mentions(tree: TwolcFile, bindings: BindingsByRule) -> list[PairMention]:
    """The first mention of each pair in the definitions and rules. The name of a definition is no pair."""
    firsts: dict[tuple[str, str], Lexeme] = {}
    defined: set[str] = set()

    def add(expression: TwolcExpression, subrules: Sequence[VariableBinding]) -> None:
        for atom in expression:
            if isinstance(atom, TwolcAtom):
                varies = subrules and (atom.upper in subrules[0] or atom.lower in subrules[0])
                for binding in subrules if varies else subrules[:1]:
                    sides = _bound_sides(atom, binding)
                    if sides not in firsts and defined.isdisjoint(sides):
                        firsts[sides] = atom.lexeme

    for name, expression in tree.definitions:
        defined.add(name.text)
        add(expression, [{}])
    for rule, subrules in bindings.items():
        for expression in rule.expressions:
            add(expression, subrules)
    return [PairMention(*sides, lexeme) for sides, lexeme in firsts.items()]


def _bound_sides(atom: TwolcAtom, binding: VariableBinding) -> tuple[str, str]:
    return binding.get(atom.upper, atom.upper), binding.get(atom.lower, atom.lower)


def pair_of(mention: PairMention | TwolcAtom) -> Pair:
    return Pair(symbol_of(mention.upper), symbol_of(mention.lower))


def concrete_pair_mentions(mentions: Sequence[PairMention], sets: SetMembers) -> Iterator[PairMention]:
    """The mentions with a symbol on each side. Mentioning such a pair makes it feasible."""
    return (each for each in mentions if all(side != ANY and side not in sets for side in (each.upper, each.lower)))


def alphabet_of(tree: TwolcFile, mentions: Sequence[PairMention], sets: SetMembers) -> TwolcAlphabet:
    """Flags count as diacritics, seen only by the rules that name them. One that a rule rewrites is a symbol."""
    in_rules = list(map(pair_of, concrete_pair_mentions(mentions, sets)))
    pairs = [*map(pair_of, tree.alphabet), *in_rules]
    rewritten = {pair.upper for pair in in_rules if pair.upper != pair.lower}
    flags = [pair.upper for pair in pairs if is_flag(pair.upper) and pair.upper not in rewritten]
    return TwolcAlphabet(pairs, [*(symbol_of(lexeme.text) for lexeme in tree.diacritics), *flags], sets)


@dataclass(slots=True, eq=False)
class TwolcSubrule:
    """One centre with its contexts. `pair` is the centre's index, unless it is a regular expression."""

    rule: TwolcRule
    centre: PairProgram
    pair: int | None
    context: PairProgram
    binding: VariableBinding


@dataclass
class ResolvedRules:
    """The subrules and the diacritics of each rule that had no problem. They hold while the `names` stay the same."""

    names: object = None
    by_rule: dict[TwolcRule, tuple[list[TwolcSubrule], int]] = field(default_factory=dict)


class TwolcResolver:
    """Call `define` for each definition in order, and then `subrules_of` for each rule."""

    def __init__(self, alphabet: TwolcAlphabet, calculus: TwoLevelCalculus, limits: TwolcLimits) -> None:
        self.diagnostics: list[Diagnostic] = []
        self.mentioned_diacritics: dict[TwolcRule, int] = {}  # the diacritics that each rule mentions
        self._alphabet = alphabet
        self._calculus = calculus
        self._limits = limits
        self._definitions: dict[str, tuple[PairProgram, int]] = {}  # with the diacritics that each mentions
        self._matching_pairs = cache(alphabet.matching_pairs)
        self._diacritics = 0  # the diacritics that the current rule or definition mentions
        self._earlier, self._resolved = ResolvedRules().by_rule, ResolvedRules().by_rule

    def define(self, name: Lexeme, expression: TwolcExpression) -> PairProgram:
        if name.text not in self._definitions:
            self._definitions[name.text] = (programs.EMPTY_LANGUAGE, 0)
            if any(isinstance(item, TwolcAtom) and item.upper == name.text for item in expression):
                message = f"{quote(name.text)} is used in its own definition, where it matches nothing."
                self.diagnostics.append(warning("circular-definition", name.span, message))
        self._diacritics = 0
        program = programs.minimal(self.program_of(expression, {}))
        self._definitions[name.text] = (program, self._diacritics)
        return program

    def reuse(self, resolved: ResolvedRules) -> None:
        """After the last `define`, takes over what an earlier resolver has left, and leaves its own there."""
        alphabet = self._alphabet
        names = alphabet.pairs, alphabet.diacritics, tuple(alphabet.sets.items()), self._definitions, self._limits
        self._earlier = resolved.by_rule if resolved.names == names else {}
        resolved.names, resolved.by_rule = names, self._resolved

    def subrules_of(self, rule: TwolcRule, bindings: Sequence[VariableBinding]) -> list[TwolcSubrule]:
        reported = len(self.diagnostics)
        found = self._earlier.get(rule) or (self._new_subrules(rule, bindings), self._diacritics)
        if len(self.diagnostics) == reported:
            self._resolved[rule] = found
        subrules, self.mentioned_diacritics[rule] = found
        return subrules

    def _new_subrules(self, rule: TwolcRule, bindings: Sequence[VariableBinding]) -> list[TwolcSubrule]:
        self._diacritics = 0
        subrules = []
        terms = 0
        for binding in bindings:
            exceptions = self._context(rule.exceptions, binding)
            context = programs.minus(self._context(rule.contexts, binding), exceptions)
            terms += len(context)
            self._check_size(terms)
            if rule.centre_is_regular:
                subrules.append(TwolcSubrule(rule, self.program_of(rule.centre, binding), None, context, binding))
            else:
                pairs = self._centre_pairs(rule, binding)
                subrules += [TwolcSubrule(rule, (1 << at,), at, context, binding) for at in pairs]
        return subrules

    def _check_size(self, terms: int) -> None:
        if terms > self._limits.terms:
            raise RuleTooLargeError(f"{self._limits.terms:,} terms")

    def _centre_pairs(self, rule: TwolcRule, binding: VariableBinding) -> list[int]:
        """The indices of the pairs in a rule's centre, in the order in which they are written."""
        if any(isinstance(item, TwolcOperator) and item.text != "|" for item in rule.centre):
            message = (
                f"The centre of {quote(rule.name)} must be one pair, or several joined by `|`. "
                "For anything else, put it in `<[` and `]>` and use a long arrow such as `<==>`."
            )
            self.diagnostics.append(error("bad-centre", rule.span, message))
            return []
        masks = [self._centre_mask(item, binding) for item in rule.centre if isinstance(item, TwolcAtom)]
        return list(dict.fromkeys(index for mask in masks for index in indices_in(mask)))

    def _centre_mask(self, atom: TwolcAtom, binding: VariableBinding) -> int:
        sides = _bound_sides(atom, binding)
        if HASH in sides:
            message = "A rule with a plain `#` in its centre has no effect, as in HFST. The symbol is `%#`."
            fixes = pair_side_fixes(atom.lexeme, HASH, "%#")
            self.diagnostics.append(warning("plain-hash", atom.lexeme.span, message).with_fixes(*fixes))
            return 0
        if self._definitions.keys().isdisjoint(sides):
            return self._mask(*sides)
        mask = programs.as_pair_mask(self._atom(atom, binding))
        if mask is None:
            message = f"{quote(sides[0])} is more than single pairs. Put it in `<[` and `]>` to make it a centre."
            self.diagnostics.append(error("bad-centre", atom.lexeme.span, message))
        return mask or 0

    def _context(self, contexts: Sequence[TwolcContext], binding: VariableBinding) -> PairProgram:
        return programs.balanced_union(
            self._calculus.context(self.program_of(left, binding), self.program_of(right, binding))
            for left, right, _ in contexts
        )

    def program_of(self, expression: TwolcExpression, binding: VariableBinding) -> PairProgram:
        stack: list[PairProgram] = []
        for item in expression:
            if isinstance(item, TwolcAtom):
                stack.append(self._atom(item, binding))
            else:
                first = len(stack) - item.arity
                self._check_size(sum(map(len, stack[first:])))
                stack[first:] = [self._operate(item, stack[first:])]
        return stack[0]

    def _operate(self, operator: TwolcOperator, operands: Sequence[PairProgram]) -> PairProgram:
        calculus = self._calculus
        match operator.text:
            case " ":
                return programs.sequence(*operands)
            case "(":
                return programs.repeat(operands[0], 0, 1)
            case "|":
                return programs.union(*operands)
            case "*":
                return programs.repeat(operands[0], 0, None)
            case "+":
                return programs.repeat(operands[0], 1, None)
            case "^":
                return programs.repeat(programs.minimal(operands[0]), operator.least, operator.most)
            case "&":
                return programs.intersect(*operands)
            case "-":
                return programs.minus(*operands)
            case "/":
                return calculus.ignoring(*operands)
            case "~":
                return programs.minus(calculus.any_string, operands[0])
            case "\\":
                return programs.minus(calculus.any_pair, operands[0])
            case "$":
                return calculus.containing(operands[0])
        return calculus.containing_once(operands[0])

    def _atom(self, atom: TwolcAtom, binding: VariableBinding) -> PairProgram:
        upper, lower = _bound_sides(atom, binding)
        if upper in self._definitions or lower in self._definitions:
            name = upper if upper in self._definitions else lower
            if not atom.bare:
                message = f"{quote(name)} is a definition, so it cannot be one side of a pair. A set can."
                self.diagnostics.append(error("definition-in-pair", atom.lexeme.span, message))
            program, diacritics = self._definitions[name]
            self._diacritics |= diacritics
            return program
        if upper == lower == ZERO:
            return programs.EMPTY_STRING
        if upper == lower == ANY:
            return self._calculus.any_pair
        mask = self._mask(upper, lower) | (BOUNDARY_MASK if upper == HASH else 0)
        if not mask:
            self.diagnostics.append(_no_pair_error(self._alphabet, atom, upper, lower))
        return (mask,)

    def _mask(self, upper: str, lower: str) -> int:
        mask = self._matching_pairs(upper, lower)
        self._diacritics |= mask & self._alphabet.diacritics
        return mask


def _no_pair_error(alphabet: TwolcAlphabet, atom: TwolcAtom, upper: str, lower: str) -> Diagnostic:
    written = upper if atom.bare else ":".join("" if side == ANY else side for side in (upper, lower))
    unknown = [
        side
        for side in (upper, lower)
        if side not in (ANY, ZERO, *alphabet.sets) and symbol_of(side) not in alphabet.symbols
    ]
    message = f"{quote(written)} matches no pair of the alphabet."
    if unknown:
        message += f" {quote(unknown[0])} is neither a set nor a declared symbol."
        message += did_you_mean(unknown[0], alphabet.sets)
    elif atom.bare:
        message += f" A bare set needs both sides in it: {quote(f'{upper}:')} looks at the lexical side alone."
    fixes = pair_side_fixes(atom.lexeme, unknown[0], closest_name(unknown[0], alphabet.sets)) if unknown else []
    return error("empty-pair-set", atom.lexeme.span, message).with_fixes(*fixes)
