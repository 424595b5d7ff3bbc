"""What the names in a rules file mean: finds the feasible pairs, and turns each subrule into programs."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from lexide.engine.base.diagnostics import Diagnostic, error, warning
from lexide.engine.base.suggest import did_you_mean, nearest
from lexide.engine.model.rules import Pair
from lexide.engine.xerox.twolc import programs
from lexide.engine.xerox.twolc.alphabet import BOUNDARY, Alphabet, indices_in, symbol_of
from lexide.engine.xerox.twolc.bounds import Bounds, TooLargeError
from lexide.engine.xerox.twolc.fixes import respelling
from lexide.engine.xerox.twolc.programs import Calculus, Program
from lexide.engine.xerox.twolc.subrules import Binding, Sets
from lexide.engine.xerox.twolc.syntax import ANY, HASH, ZERO
from lexide.engine.xerox.twolc.tree import (
    Atom,
    Environment,
    Expression,
    Lexeme,
    Operator,
    RulesFile,
    WrittenRule,
)

Bindings = Mapping[WrittenRule, Sequence[Binding]]


class Mention(NamedTuple):
    """A pair in a definition or a rule, with its variables replaced."""

    upper: str
    lower: str
    lexeme: Lexeme


def mentions_in(tree: RulesFile, bindings: Bindings) -> list[Mention]:
    """The first mention of each spelling, but for uses of definitions."""
    found: dict[tuple[str, str], Lexeme] = {}
    defined: set[str] = set()

    def add(expression: Expression, subrules: Sequence[Binding]) -> None:
        for atom in expression:
            if isinstance(atom, Atom):
                varies = subrules and (atom.upper in subrules[0] or atom.lower in subrules[0])
                for binding in subrules if varies else subrules[:1]:
                    sides = binding.get(atom.upper, atom.upper), binding.get(atom.lower, atom.lower)
                    if sides not in found and defined.isdisjoint(sides):
                        found[sides] = atom.lexeme

    for name, expression in tree.definitions:
        defined.add(name.text)
        add(expression, [{}])
    for rule, subrules in bindings.items():
        for expression in rule.expressions:
            add(expression, subrules)
    return [Mention(*sides, lexeme) for sides, lexeme in found.items()]


def pair_of(mention: Mention | Atom) -> Pair:
    return Pair(symbol_of(mention.upper), symbol_of(mention.lower))


def spelled_out(mentions: Sequence[Mention], sets: Sets) -> Iterator[Mention]:
    """Those with a symbol on each side. Mentioning such a pair makes it feasible."""
    for mention in mentions:
        if all(side != ANY and side not in sets for side in mention[:2]):
            yield mention


def alphabet_of(tree: RulesFile, mentions: Sequence[Mention], sets: Sets) -> Alphabet:
    pairs = [*map(pair_of, tree.alphabet), *map(pair_of, spelled_out(mentions, sets))]
    return Alphabet(pairs, [symbol_of(lexeme.text) for lexeme in tree.diacritics], sets)


@dataclass(slots=True, eq=False)
class Subrule:
    """One centre with its contexts. `pair` is the centre's index, unless it is a regular expression."""

    rule: WrittenRule
    centre: Program
    pair: int | None
    context: Program
    binding: Binding


class Resolver:
    """Call `define` for each definition in order, and then `subrules_of` for each rule."""

    def __init__(self, alphabet: Alphabet, calculus: Calculus, bounds: Bounds) -> None:
        self.diagnostics: list[Diagnostic] = []
        self.seen: dict[WrittenRule, int] = {}  # the diacritics that each rule mentions
        self._alphabet = alphabet
        self._calculus = calculus
        self._bounds = bounds
        self._definitions: dict[str, tuple[Program, int]] = {}
        self._masks: dict[tuple[str, str], int] = {}
        self._seen_here = 0

    def define(self, name: Lexeme, expression: Expression) -> Program:
        if name.text not in self._definitions:
            self._definitions[name.text] = (programs.NOTHING, 0)
            if any(isinstance(item, Atom) and item.upper == name.text for item in expression):
                message = f"`{name.text}` is used in its own definition, where it matches nothing."
                self.diagnostics.append(warning("circular-definition", name.span, message))
        self._seen_here = 0
        program = programs.minimal(self.program_of(expression, {}))
        self._definitions[name.text] = (program, self._seen_here)
        return program

    def subrules_of(self, rule: WrittenRule, bindings: Sequence[Binding]) -> list[Subrule]:
        self._seen_here = 0
        found = []
        terms = 0
        for binding in bindings:
            exceptions = self._context(rule.exceptions, binding)
            context = programs.minus(self._context(rule.contexts, binding), exceptions)
            terms = self._bounded(terms + len(context))
            if rule.centre_is_regular:
                found.append(Subrule(rule, self.program_of(rule.centre, binding), None, context, binding))
            else:
                pairs = self._centre_pairs(rule, binding)
                found += [Subrule(rule, (1 << at,), at, context, binding) for at in pairs]
        self.seen[rule] = self._seen_here
        return found

    def _bounded(self, terms: int) -> int:
        if terms > self._bounds.terms:
            raise TooLargeError(f"{self._bounds.terms:,} terms")
        return terms

    def _centre_pairs(self, rule: WrittenRule, binding: Binding) -> list[int]:
        """In the order of writing."""
        if any(isinstance(item, Operator) and item.text != "|" for item in rule.centre):
            message = (
                f"The centre of `{rule.name}` must be one pair, or several joined by `|`. "
                "For anything else, put it in `<[` and `]>` and use a long arrow such as `<==>`."
            )
            self.diagnostics.append(error("bad-centre", rule.span, message))
            return []
        masks = [self._centre_mask(item, binding) for item in rule.centre if isinstance(item, Atom)]
        return list(dict.fromkeys(index for mask in masks for index in indices_in(mask)))

    def _centre_mask(self, atom: Atom, binding: Binding) -> int:
        sides = binding.get(atom.upper, atom.upper), binding.get(atom.lower, atom.lower)
        if HASH in sides:
            message = "A rule with a plain `#` in its centre has no effect, as in HFST. The symbol is `%#`."
            self.diagnostics.append(
                warning("plain-hash", atom.lexeme.span, message).with_fixes(
                    *respelling(atom.lexeme, HASH, "%#")
                )
            )
            return 0
        if self._definitions.keys().isdisjoint(sides):
            return self._mask(*sides)
        mask = programs.single_pairs(self._atom(atom, binding))
        if mask is None:
            message = f"`{sides[0]}` is more than single pairs. Put it in `<[` and `]>` to make it a centre."
            self.diagnostics.append(error("bad-centre", atom.lexeme.span, message))
        return mask or 0

    def _context(self, environments: Sequence[Environment], binding: Binding) -> Program:
        return programs.union_by_halves(
            self._calculus.context(self.program_of(left, binding), self.program_of(right, binding))
            for left, right, _ in environments
        )

    def program_of(self, expression: Expression, binding: Binding) -> Program:
        stack: list[Program] = []
        for item in expression:
            if isinstance(item, Atom):
                stack.append(self._atom(item, binding))
            else:
                first = len(stack) - item.arity
                self._bounded(sum(map(len, stack[first:])))
                stack[first:] = [self._operate(item, stack[first:])]
        return stack[0]

    def _operate(self, operator: Operator, operands: Sequence[Program]) -> Program:
        calculus = self._calculus
        match operator.text:
            case " ":
                return programs.sequence(*operands)
            case "(":
                return programs.repeat(operands[0], 0, 1)
            case "|":
                return programs.union(*operands)
            case "*" | "+":
                return programs.repeat(operands[0], int(operator.text == "+"), None)
            case "^":
                return programs.repeat(programs.minimal(operands[0]), operator.least, operator.most)
            case "&":
                return programs.intersect(*operands)
            case "-":
                return programs.minus(*operands)
            case "/":
                return calculus.ignoring(*operands)
            case "~":
                return programs.minus(calculus.anything, operands[0])
            case "\\":
                return programs.minus(calculus.any_pair, operands[0])
            case "$":
                return calculus.containing(operands[0])
        return calculus.containing_once(operands[0])

    def _atom(self, atom: Atom, binding: Binding) -> Program:
        upper, lower = binding.get(atom.upper, atom.upper), binding.get(atom.lower, atom.lower)
        if upper in self._definitions or lower in self._definitions:
            name = upper if upper in self._definitions else lower
            if not atom.bare:
                message = f"`{name}` is a definition, so it cannot be one side of a pair. A set can."
                self.diagnostics.append(error("definition-in-pair", atom.lexeme.span, message))
            program, seen = self._definitions[name]
            self._seen_here |= seen
            return program
        if upper == lower == ZERO:
            return programs.EMPTY_STRING
        if upper == lower == ANY:
            return self._calculus.any_pair
        mask = self._mask(upper, lower) | (BOUNDARY if upper == HASH else 0)
        if not mask:
            self.diagnostics.append(_no_pair(self._alphabet, atom, upper, lower))
        return (mask,)

    def _mask(self, upper: str, lower: str) -> int:
        mask = self._masks.get((upper, lower))
        if mask is None:
            mask = self._masks[upper, lower] = self._alphabet.matching(upper, lower)
        self._seen_here |= mask & self._alphabet.diacritics
        return mask


def _no_pair(alphabet: Alphabet, atom: Atom, upper: str, lower: str) -> Diagnostic:
    written = upper if atom.bare else ":".join("" if side == ANY else side for side in (upper, lower))
    unknown = [
        side
        for side in (upper, lower)
        if side not in (ANY, ZERO, *alphabet.sets) and symbol_of(side) not in alphabet.symbols
    ]
    message = f"`{written}` matches no pair of the alphabet."
    if unknown:
        message += f" `{unknown[0]}` is neither a set nor a declared symbol."
        message += did_you_mean(unknown[0], alphabet.sets)
    elif atom.bare:
        message += f" A bare set needs both sides in it: `{upper}:` looks at the lexical side alone."
    fixes = respelling(atom.lexeme, unknown[0], nearest(unknown[0], alphabet.sets)) if unknown else []
    return error("empty-pair-set", atom.lexeme.span, message).with_fixes(*fixes)
