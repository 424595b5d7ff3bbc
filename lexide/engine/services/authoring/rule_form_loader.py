"""From a rule in a file to the fields of the rule form: the inverse of `rule_form_parser`."""

import contextlib
import dataclasses
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from lexide.engine.base.diagnostics import GrammarError, Span
from lexide.engine.frontend.editing.rule_editor import InexpressibleError, LocatedRule, RuleEditor, RuleEnvironment
from lexide.engine.frontend.editing.spelling_rule import (
    Context,
    ContextItem,
    ContextTerm,
    Quantifier,
    SpellingRule,
    TermKind,
)
from lexide.engine.model.rules import ParallelRules
from lexide.engine.services.authoring.model import (
    NOT_PREFIX,
    RESERVED_CHARACTERS,
    OriginalRule,
    RuleDestination,
    RuleForm,
)
from lexide.engine.services.authoring.rule_form_parser import RuleFormParser, default_rule_name
from lexide.engine.services.authoring.rule_paraphrase import paraphrase_rule
from lexide.engine.services.authoring.rule_preset_loader import guess_presets
from lexide.engine.services.authoring.rule_presets import PresetBuilder
from lexide.engine.services.authoring.trial_compiler import TrialCompiler, unwritable_error

_NO_RULE = "Put the cursor in a spelling rule first."


def rule_form_at(compiler: TrialCompiler, destination: RuleDestination | None, span: Span) -> RuleForm:
    """Raises `GrammarError`, which says why the form cannot hold the rule."""
    if destination is None:
        raise unwritable_error(span.path, _NO_RULE)
    writer = rule_editor_of(compiler, destination.path)
    line = min(span.line, writer.text.count("\n") + 1)
    try:
        located = writer.rule_at(writer.offset(line, span.column), _environment(compiler, destination))
        if located is None:
            raise unwritable_error(span.path, _NO_RULE)
        form = RuleForm(destination.path, name=located.name, raw_text=located.raw_text)
        form = _form_of(located.rule, with_rule_symbols(located, destination)) if located.rule else form
    except InexpressibleError as reason:
        raise unwritable_error(span.path, f"The form cannot show this rule: {reason}.") from None
    place = writer.place_at(located.start)
    original = OriginalRule(located.start, writer.text[located.start : located.end], place.steps if place else range(0))
    if words := located.rule and located.rule.words:
        form = dataclasses.replace(form, words=tuple(map("".join, words.stems)), is_only_in_words=words.is_only)
    return dataclasses.replace(form, original=original)


def paraphrases_of(compiler: TrialCompiler, destination: RuleDestination) -> tuple[str, ...]:
    """Returns each of a file's rules in plain words, or an empty text for one that is beyond the form."""
    writer, environment = rule_editor_of(compiler, destination.path), _environment(compiler, destination)

    def paraphrase(span: Span) -> str:
        try:
            located = writer.rule_at(writer.offset(span.line, span.column), environment)
        except InexpressibleError:
            return ""
        return " ".join(map(paraphrase_rule, located.rule.parts)) if located and located.rule else ""

    return tuple(paraphrase(rule.span) for rule in destination.rules)


def relocate_rule(compiler: TrialCompiler, destination: RuleDestination, original: OriginalRule) -> LocatedRule:
    """Finds the rule again, since the text may have been edited while the form was open. Raises `GrammarError`."""
    writer = rule_editor_of(compiler, destination.path)
    starts = [found.start() for found in re.finditer(re.escape(original.text), writer.text)]
    for start in sorted(starts, key=lambda start: abs(start - original.offset)):
        try:
            located = writer.rule_at(start, _environment(compiler, destination))
        except InexpressibleError:
            continue
        if located and (located.start, located.end) == (start, start + len(original.text)):
            return located
    raise unwritable_error(
        destination.path, "The rule has been changed in the editor. Close this form and open it again."
    )


def rule_editor_of(compiler: TrialCompiler, path: Path) -> RuleEditor:
    writer = compiler.editor_for(path)
    assert isinstance(writer, RuleEditor)
    return writer


def with_rule_symbols(located: LocatedRule, destination: RuleDestination) -> RuleDestination:
    """Adds the rule's symbols to the letters, since a symbol of several characters may be one that only rules use."""
    return dataclasses.replace(
        destination, letters=(*destination.letters, *(located.rule.symbols if located.rule else ()))
    )


def is_same_rule(one: SpellingRule, other: SpellingRule) -> bool:
    """Compares two rules, ignoring their names, their words, and how the letters of their contexts are grouped."""
    first, second = (
        [
            (each.changes, _flat(each.contexts), _flat(each.exceptions), each.optional, _sees_output(each))
            for each in rule.parts
        ]
        for rule in (one, other)
    )
    return first == second


def with_original_contexts(rule: SpellingRule, old: SpellingRule) -> SpellingRule:
    """Gives the rule the old one's very contexts if they mean the same, so that a writer can leave them be."""
    return dataclasses.replace(rule, contexts=old.contexts) if _flat(rule.contexts) == _flat(old.contexts) else rule


def _sees_output(rule: SpellingRule) -> bool:
    return rule.matches_output and any(map(any, (*rule.contexts, *rule.exceptions)))


def _flat(contexts: Sequence[Context]) -> object:
    return {tuple(map(_single_terms, context)) for context in contexts}


def _single_terms(items: Sequence[ContextItem]) -> tuple[ContextItem, ...]:
    return tuple(
        each
        for item in items
        for each in ([ContextItem(((term,),)) for term in item.alternatives[0]] if _is_run(item) else [item])
    )


def _is_run(item: ContextItem) -> bool:
    return item.quantifier is Quantifier.ONCE and len(item.alternatives) == 1


def _environment(compiler: TrialCompiler, destination: RuleDestination) -> RuleEnvironment:
    grammar = compiler.compilation.grammar
    assert grammar is not None
    stages = (stage for some in grammar.parts.values() for stage in some if isinstance(stage, ParallelRules))
    own = (stage for stage in stages if any(rule.span.path == destination.path for rule in stage.rules))
    pairs = {pair for stage in own for pair in stage.pairs}
    names = {each.name for each in grammar.definitions}
    return RuleEnvironment(
        destination.classes, destination.letters, destination.boundary, names, pairs, grammar.dialect
    )


def _form_of(rule: SpellingRule, destination: RuleDestination) -> RuleForm:
    """Returns the plainest fields that parse as the same rule. Raises `InexpressibleError`."""
    if rule.alongside:
        return _preset_form_of(rule, destination)
    reason = "its symbols cannot be told apart in the fields"
    for escapes in (False, True):
        fields = _FieldWriter(destination.classes, escapes)
        olds, news = zip(*rule.changes, strict=True)
        old_class = fields.class_of(olds)
        form = RuleForm(
            destination.path,
            old_class or fields.strings(olds),
            (old_class and fields.class_of(news)) or fields.strings(news[:1] if len(set(news)) == 1 else news),
            fields.contexts(rule.contexts),
            rule.optional,
            rule.matches_output,
            name="" if rule.name == default_rule_name(rule.changes) else rule.name,
            exceptions=fields.contexts(rule.exceptions),
        )
        try:
            if is_same_rule(RuleFormParser(destination).parse(form), rule):
                return form
        except GrammarError as fault:
            reason = f"the form would refuse it, saying “{fault.diagnostics[0].message.rstrip('.')}”"
    raise InexpressibleError(reason)


def _preset_form_of(rule: SpellingRule, destination: RuleDestination) -> RuleForm:
    """Returns the preset that would write this very rule. Raises `InexpressibleError`."""
    exceptions = _FieldWriter(destination.classes, False).contexts(rule.exceptions)
    for preset in guess_presets(rule, destination.classes):
        form = RuleForm(destination.path, optional=rule.optional, exceptions=exceptions, preset=preset)
        with contextlib.suppress(GrammarError):
            built = PresetBuilder(destination, rule.class_names).build(form)
            has_same_classes = all(
                {*destination.classes.get(name, ())} == {*some} for name, some in built.classes.items()
            )
            if has_same_classes and is_same_rule(built.rule, rule):
                return dataclasses.replace(form, name="" if built.rule.name == rule.name else rule.name)
    raise InexpressibleError("it is several rules that apply at once (`,,`), and no preset would write them so")


@dataclasses.dataclass(frozen=True)
class _FieldWriter:
    """Writes parts of a rule as fields. With `escapes`, every letter has a `%`, so none join into a longer symbol."""

    classes: Mapping[str, tuple[str, ...]]
    escapes: bool

    def class_of(self, strings: Sequence[tuple[str, ...]]) -> str:
        names = (name for name, members in self.classes.items() if list(strings) == list(zip(members)))
        return next(names, "") if strings[1:] else ""

    def strings(self, strings: Sequence[tuple[str, ...]]) -> str:
        return ", ".join("".join(map(self._letter, each)) or ("0" if strings[1:] else "") for each in strings)

    def contexts(self, contexts: Sequence[Context]) -> tuple[tuple[str, str], ...]:
        return tuple((self.items(left), self.items(right)) for left, right in contexts)

    def items(self, items: Sequence[ContextItem]) -> str:
        return " ".join(map(self._item, items))

    def _item(self, item: ContextItem) -> str:
        is_single = len(item.alternatives) == 1 == len(item.alternatives[0])
        is_repeated = item.quantifier is Quantifier.ZERO_OR_MORE
        is_bracketed = item.quantifier is Quantifier.OPTIONAL or (is_repeated and not is_single)
        gap = " " if is_bracketed or _is_run(item) else ""
        text = ", ".join(gap.join(map(self._term, choice)) for choice in item.alternatives)
        return (f"({text})" if is_bracketed else text) + ("*" if is_repeated else "")

    def _term(self, term: ContextTerm) -> str:
        signs = {
            TermKind.EDGE: "#",
            TermKind.ANY: "?",
            TermKind.CLASS: term.text,
            TermKind.NOT_CLASS: NOT_PREFIX + term.text,
        }
        return signs.get(term.kind) or self._letter(term.text)

    def _letter(self, symbol: str) -> str:
        is_escaped = len(symbol) == 1 and (self.escapes or symbol in RESERVED_CHARACTERS or symbol.isspace())
        return f"%{symbol}" if is_escaped else symbol
