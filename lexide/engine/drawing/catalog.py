"""Everything in a grammar that can be drawn, and finding it by name, by source line or by highlight."""

import bisect
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lexide.engine.base.diagnostics import Span
from lexide.engine.drawing.diagram import Subject
from lexide.engine.drawing.highlight import Highlight, Kind
from lexide.engine.drawing.labels import amount
from lexide.engine.drawing.lexicons import Survey, entry_count, survey
from lexide.engine.grammar import Grammar
from lexide.engine.model.filters import Filter
from lexide.engine.model.lexicon import Lexicon
from lexide.engine.model.rules import ParallelRules, Rule
from lexide.engine.model.stages import Definition, Transducer

Owner = Lexicon | ParallelRules | Transducer | Definition


class Item(NamedTuple):
    """`name` is the one in the source, which the subject's title may add to."""

    subject: Subject
    name: str
    span: Span
    owner: Owner
    rules: tuple[Rule, ...] = ()
    is_detail: bool = False  # one automaton of a rule with variables, which may have hundreds


class Choices(NamedTuple):
    subjects: tuple[Subject, ...]
    highlighted: Subject | None
    at_cursor: Subject | None


def choices(grammar: Grammar, place: Highlight | None, cursor: Span | None) -> Choices:
    return Choices(
        tuple(items(grammar)),
        subject_for(grammar, place) if place else None,
        subject_at(grammar, cursor) if cursor else None,
    )


def items(grammar: Grammar) -> dict[Subject, Item]:
    """The lexicon, then all in the order of the stages, with the many sublexicons and details last."""
    return grammar.memo.get(("drawing catalog", grammar), lambda: _catalog(grammar))


def survey_of(grammar: Grammar, lexicon: Lexicon) -> Survey:
    return grammar.memo.get(("drawing survey", lexicon), lambda: survey(lexicon))


def named(subjects: Sequence[Subject], name: str) -> Subject | None:
    """Letter case counts only where it tells two apart."""
    exact = (subject for subject in subjects if subject.title == name)
    loose = (subject for subject in subjects if subject.title.casefold().split() == name.casefold().split())
    return next(exact, None) or next(loose, None)


def subject_at(grammar: Grammar, cursor: Span) -> Subject | None:
    """The rule, definition or sublexicon that begins last at or before the cursor's line."""
    begun = [
        (item.span.line, item.subject)
        for item in items(grammar).values()
        if item.span.path == cursor.path and item.span.line <= cursor.line
        if item.subject.kind is not Kind.STEP or isinstance(item.owner, Transducer)
    ]
    begun += _entries_before(grammar, cursor)
    return max(begun, key=lambda each: (each[0], each[1].kind is not Kind.LEXICON), default=(0, None))[1]


def subject_for(grammar: Grammar, place: Highlight) -> Subject | None:
    def fit(item: Item) -> tuple[bool, ...]:
        alone = {rule.half for rule in item.rules} == {place.half}
        return item.span == place.span, item.owner.name == place.stage, alone

    networks = Kind.STEP, Kind.DEFINITION  # a definition that is a step is listed once
    kinds = networks if place.kind in networks else (place.kind,)
    fitting = (
        item
        for item in items(grammar).values()
        if item.subject.kind in kinds and (place.kind is Kind.LEXICON or item.name == place.name)
    )
    best = max(fitting, key=fit, default=None)
    return best.subject if best else None


def _entries_before(grammar: Grammar, cursor: Span) -> Iterator[tuple[int, Subject]]:
    """A sublexicon's entries need not all stand together."""
    for item in items(grammar).values():
        if item.subject.kind is Kind.LEXICON and isinstance(item.owner, Lexicon):
            for section in item.owner.sections:
                line = cursor.line - section.lines_before
                at = bisect.bisect_right(section.entries, line, key=lambda entry: entry.line)
                if at and section.path == cursor.path:
                    entry = section.entries[at - 1]
                    yield section.lines_before + entry.line, Subject(Kind.SUBLEXICON, entry.sublexicon)


def _catalog(grammar: Grammar) -> dict[Subject, Item]:
    aside = (stage for stages in grammar.parts.values() for stage in stages)
    stages = {(stage.name, stage.span): stage for stage in (*grammar.stages, *aside)}
    stages |= {(stage.name, stage.span): stage for stage in grammar.stages}
    found: list[Item] = []
    for stage in stages.values():
        if not isinstance(stage, Filter) and (not isinstance(stage, Lexicon) or stage.sublexicons):
            found += _stage_items(grammar, stage)
    found += [
        _item(Kind.DEFINITION, each.name, f"{each.span.path.name}:{each.span.line}", each.span, each)
        for each in grammar.definitions
        if (each.name, each.span) not in stages
    ]
    catalog: dict[Subject, Item] = {}
    seen: Counter[Subject] = Counter()
    for item in sorted(found, key=_rank):
        subject = first = item.subject
        while subject in catalog:
            seen[first] += 1
            subject = Subject(first.kind, f"{first.title} ({seen[first] + 1})", first.summary)
        catalog[subject] = item._replace(subject=subject)
    return catalog


def _rank(item: Item) -> tuple[bool, ...]:
    return item.is_detail, item.subject.kind is Kind.SUBLEXICON, item.subject.kind is not Kind.LEXICON


def _stage_items(grammar: Grammar, stage: Lexicon | ParallelRules | Transducer) -> Iterator[Item]:
    if isinstance(stage, Transducer):
        yield _item(Kind.STEP, stage.name, amount(stage.network.state_count, "state"), stage.span, stage)
    elif isinstance(stage, Lexicon):
        yield _item(Kind.LEXICON, stage.name, amount(len(stage.sublexicons), "sublexicon"), stage.span, stage)
        yield _item(Kind.STEP, stage.name, "symbol by symbol", stage.span, stage)
        for name, groups in survey_of(grammar, stage).items():
            yield _item(Kind.SUBLEXICON, name, entry_count(groups), stage.sublexicons[name], stage)
    else:
        yield from _rule_items(stage)
        yield _item(Kind.STEP, stage.name, "all rules together", stage.span, stage)


def _rule_items(stage: ParallelRules) -> Iterator[Item]:
    written = defaultdict(list)
    for rule in stage.rules:
        written[rule.name, rule.span].append(rule)
    for (name, span), rules in written.items():
        choices = [(name, rules)]
        if len(halves := dict.fromkeys(rule.half for rule in rules)) > 1:
            choices += [(f"{name} {half}", [rule for rule in rules if rule.half == half]) for half in halves]
        main_count = len(choices)
        for half in halves:
            if len(alike := [rule for rule in rules if rule.half == half]) > 1:
                choices += [(f"{name} {rule.centre} {half}", [rule]) for rule in alike]
        for at, (title, some) in enumerate(choices):
            summary = amount(sum(len(rule.table) for rule in some), "state")
            yield Item(Subject(Kind.RULE, title, summary), name, span, stage, tuple(some), at >= main_count)


def _item(kind: Kind, name: str, summary: str, span: Span, owner: Owner) -> Item:
    return Item(Subject(kind, name, summary), name, span, owner)
