"""Checks on undefined names. Each is read as one multi-character symbol, which is often not what was meant."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence

from lexide.engine.base.diagnostics import Diagnostic, Note, Span, closest_name, quote, warning
from lexide.engine.base.fixes import replacement_fix, with_suggestion
from lexide.engine.formats.xerox.regex.chains import symbols_in, unwrapped
from lexide.engine.formats.xerox.regex.nodes import RegexNode, RegexOp, parts_with_steps, postorder
from lexide.engine.formats.xerox.xfst.cascade import XfstCascadeStep
from lexide.engine.model.lexicon import Lexicon
from lexide.engine.model.stages import Transducer
from lexide.engine.model.symbols import IDENTITY

_SHORTEST_MISSPELLING = 4
_NAME_LIKE = re.compile(r"[A-Z][A-Za-z]*[a-z]{2}")
_COMPOSING = (RegexOp.COMPOSE, "lenient-compose")
_JOINING = (RegexOp.UNION, RegexOp.CONCATENATE)


def undefined_names(
    bare: Mapping[str, Span], defined: Sequence[RegexNode], declared: Collection[str]
) -> Iterator[tuple[str, Diagnostic]]:
    places = {node.name: node.span for node in reversed(defined)}
    for name, span in bare.items():
        if name in declared:
            continue
        if name in places:
            message = f"{quote(name)} is not defined at this point, so it is one symbol. Move its definition up."
            yield name, warning("undefined-name", span, message, Note(places[name], "It is defined here."))
        elif len(name) >= _SHORTEST_MISSPELLING and closest_name(name, places):
            message = f"{quote(name)} is not defined, so it is one symbol."
            yield name, with_suggestion(warning("undefined-name", span, message), name, places)


def undefined_operands(
    bare: Mapping[str, Span],
    defined: Sequence[RegexNode],
    declared: Collection[str],
    result: Sequence[RegexNode],
) -> Iterator[tuple[str, Diagnostic]]:
    """Finds a name that stands where a network is expected: beside `.o.` or a lexicon, or as the whole grammar."""
    if not bare or not result:
        return
    known = {node.name for node in defined}
    for parent in (None, *parts_with_steps(result[0])):
        is_step = parent is None or parent.op in _COMPOSING
        if not is_step and not (parent and parent.has_steps and parent.op in _JOINING):
            continue
        for operand in parent.operands if parent else result:
            node = unwrapped(operand)[0]
            if node.op != RegexOp.WORDS or node.name or (is_step and len(node.data) > 1):
                continue
            for name in (word[0][0] for word in node.data if len(word) == 1 and word[0][0] == word[0][1]):
                if name not in bare or name in known or name in declared:
                    continue
                if not (_NAME_LIKE.match(name) or (parent and is_step and not _is_mentioned(name, parent, operand))):
                    continue
                effect = ", and no other word gets past it" if is_step else ""
                message = f"{quote(name)} is not defined, so it is one symbol{effect}."
                span = node.span if len(node.data) == 1 else bare[name]
                yield name, with_suggestion(warning("undefined-name", span, message), name, known)


def _is_mentioned(symbol: str, parent: RegexNode, operand: RegexNode) -> bool:
    return any(symbol in symbols_in(other) for other in parent.operands if other is not operand)


def letters_run_together(bare: Mapping[str, Span], steps: Sequence[XfstCascadeStep]) -> Iterator[Diagnostic]:
    """A rule looks for `ab`, and the words that reach it have `a` and `b` but never that one symbol."""
    suspects = {name for name in bare if name.isalpha()}
    if not suspects or len(steps) < 2 or IDENTITY in symbols_in(steps[0].node) or _has_rule(steps[0].node):
        return
    known: set[str] = set()
    for step in steps:
        if step.node.op == RegexOp.REPLACE and known:
            for name in sorted(suspects & _matched_symbols(step.node) - known):
                if all(letter in known for letter in name) or isinstance(steps[0].stage, Lexicon):
                    suspects.remove(name)
                    message = (
                        f"{quote(name)} is one symbol, and no word that reaches this rule has it. "
                        f"Write {quote(' '.join(name))} for separate letters."
                    )
                    fix = replacement_fix(bare[name], name, " ".join(name))
                    yield warning("letters-run-together", bare[name], message).with_fixes(fix)
        known |= {"", *symbols_in(step.node)}
        if isinstance(step.stage, Lexicon):
            known.update(symbol for network in step.stage.networks for symbol in network.symbols)
        elif isinstance(step.stage, Transducer):
            known.update(step.stage.network.symbols)


def _has_rule(root: RegexNode) -> bool:
    operators = (RegexOp.REPLACE, RegexOp.RESTRICT, "complement", "term-complement")
    return any(node.op in operators for node in postorder(root))


def _matched_symbols(rule: RegexNode) -> set[str]:
    """Collects the symbols written out in a rule's matches and contexts. Named sets may have spare members."""
    matched: set[str] = set()
    written: set[str] = set()
    operands = iter(rule.operands)
    for group in rule.data:
        kinds = [at == 0 and "<" not in one.arrow for one in group.mappings for at in range(int(one.form))]
        for is_matched, operand in zip(kinds + [True] * (2 * group.context_count), operands, strict=False):
            for node in postorder(operand, lambda node: not node.name):
                if node.op == RegexOp.WORDS and not node.name:
                    (matched if is_matched else written).update(symbols_in(node))
    return matched - written
