"""From a rule in a file to the fields of the form: the inverse of `fields`."""

import dataclasses
import re
from collections.abc import Mapping, Sequence

from lexide.engine.authoring.bench import Bench, refusal
from lexide.engine.authoring.fields import FormReader, usual_name
from lexide.engine.authoring.values import SIGNS, Original, RuleForm, RuleHome
from lexide.engine.base.diagnostics import GrammarError, Span
from lexide.engine.model.revising import InexpressibleError, Known, Opened, RuleReviser
from lexide.engine.model.rules import ParallelRules
from lexide.engine.model.spelling import Is, Item, SpellingRule, Term, Times

_NO_RULE = "Put the cursor in a spelling rule first."


def form_at(bench: Bench, home: RuleHome | None, span: Span) -> RuleForm:
    """Raises `GrammarError`, which says why the form cannot hold the rule."""
    if home is None:
        raise refusal(span.path, _NO_RULE)
    writer = reviser_of(bench, home)
    line = min(span.line, writer.text.count("\n") + 1)
    try:
        opened = writer.rule_at(writer.offset(line, span.column), _known(bench, home))
        if opened is None:
            raise refusal(span.path, _NO_RULE)
        form = RuleForm(home.path, name=opened.name, typed=opened.typed)
        form = _form_of(opened.rule, with_symbols_of(opened, home)) if opened.rule else form
    except InexpressibleError as reason:
        raise refusal(span.path, f"The form cannot show this rule: {reason}.") from None
    return dataclasses.replace(form, original=Original(opened.start, writer.text[opened.start : opened.end]))


def found_again(bench: Bench, home: RuleHome, original: Original) -> Opened:
    """The text may have been edited around the rule while the form was open. Raises `GrammarError`."""
    writer = reviser_of(bench, home)
    starts = [found.start() for found in re.finditer(re.escape(original.text), writer.text)]
    for start in sorted(starts, key=lambda start: abs(start - original.offset)):
        try:
            opened = writer.rule_at(start, _known(bench, home))
        except InexpressibleError:
            continue
        if opened and (opened.start, opened.end) == (start, start + len(original.text)):
            return opened
    raise refusal(home.path, "The rule has been changed in the editor. Close this form and open it again.")


def reviser_of(bench: Bench, home: RuleHome) -> RuleReviser:
    writer = bench.declarer(home.path)
    assert isinstance(writer, RuleReviser)
    return writer


def with_symbols_of(opened: Opened, home: RuleHome) -> RuleHome:
    """A symbol of several characters may be one that only the rules use."""
    return dataclasses.replace(home, letters=(*home.letters, *(opened.rule.symbols if opened.rule else ())))


def is_same(one: SpellingRule, other: SpellingRule) -> bool:
    """Whatever their names, and however their letters are grouped."""
    return _essence(one) == _essence(other)


def like_original(rule: SpellingRule, old: SpellingRule) -> SpellingRule:
    """With the old rule's own places if they are the same, so that a writer can tell."""
    return dataclasses.replace(rule, places=old.places) if _places(rule) == _places(old) else rule


def _essence(rule: SpellingRule) -> object:
    return rule.changes, _places(rule), rule.optional, rule.sees_changes


def _places(rule: SpellingRule) -> object:
    return {tuple(map(_single_terms, place)) for place in rule.places}


def _single_terms(items: Sequence[Item]) -> tuple[Item, ...]:
    return tuple(
        each
        for item in items
        for each in ([Item(((term,),)) for term in item.choices[0]] if _is_run(item) else [item])
    )


def _is_run(item: Item) -> bool:
    return item.times is Times.ONCE and len(item.choices) == 1


def _known(bench: Bench, home: RuleHome) -> Known:
    grammar = bench.compilation.grammar
    assert grammar is not None
    stages = (stage for some in grammar.parts.values() for stage in some if isinstance(stage, ParallelRules))
    own = (stage for stage in stages if any(rule.span.path == home.path for rule in stage.rules))
    pairs = {pair for stage in own for pair in stage.pairs}
    names = {each.name for each in grammar.definitions}
    return Known(home.classes, home.letters, home.boundary, names, pairs, grammar.dialect)


def _form_of(rule: SpellingRule, home: RuleHome) -> RuleForm:
    """The plainest fields that read as the rule again. Raises `InexpressibleError`."""
    reason = "its symbols cannot be told apart in the fields"
    for escapes in (False, True):
        typist = _Typist(home.classes, escapes)
        olds, news = zip(*rule.changes, strict=True)
        form = RuleForm(
            home.path,
            typist.class_of(olds) or typist.strings(olds),
            (typist.class_of(olds) and typist.class_of(news))
            or typist.strings(news[:1] if len(set(news)) == 1 else news),
            tuple((typist.items(left), typist.items(right)) for left, right in rule.places),
            rule.optional,
            rule.sees_changes,
            name="" if rule.name == usual_name(rule.changes) else rule.name,
        )
        try:
            if is_same(FormReader(home).rule(form), rule):
                return form
        except GrammarError as fault:
            reason = f"the form would refuse it, saying “{fault.diagnostics[0].message.rstrip('.')}”"
    raise InexpressibleError(reason)


@dataclasses.dataclass(frozen=True)
class _Typist:
    """With `escapes`, every letter has a `%`, so that none run together into a longer symbol."""

    classes: Mapping[str, tuple[str, ...]]
    escapes: bool

    def class_of(self, strings: Sequence[tuple[str, ...]]) -> str:
        names = (name for name, members in self.classes.items() if list(strings) == list(zip(members)))
        return next(names, "") if strings[1:] else ""

    def strings(self, strings: Sequence[tuple[str, ...]]) -> str:
        return ", ".join("".join(map(self._letter, each)) or "0" * (len(strings) > 1) for each in strings)

    def items(self, items: Sequence[Item]) -> str:
        return " ".join(map(self._item, items))

    def _item(self, item: Item) -> str:
        is_single = len(item.choices) == 1 == len(item.choices[0])
        is_bracketed = item.times is Times.PERHAPS or (item.times is Times.ANY_NUMBER and not is_single)
        gap = " " if is_bracketed or _is_run(item) else ""
        text = ", ".join(gap.join(map(self._term, choice)) for choice in item.choices)
        return (f"({text})" if is_bracketed else text) + "*" * (item.times is Times.ANY_NUMBER)

    def _term(self, term: Term) -> str:
        return {Is.EDGE: "#", Is.ANY: "?", Is.CLASS: term.text}.get(term.kind) or self._letter(term.text)

    def _letter(self, symbol: str) -> str:
        is_escaped = len(symbol) == 1 and (self.escapes or symbol in SIGNS or symbol.isspace())
        return f"%{symbol}" if is_escaped else symbol
