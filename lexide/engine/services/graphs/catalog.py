"""Everything in a grammar that can be drawn, and finding it by name, by source line or by highlight."""

import bisect
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lexide.engine.base.diagnostics import Span, counted
from lexide.engine.base.grouping import values_by_key
from lexide.engine.model.filters import Filter
from lexide.engine.model.lexicon import Lexicon
from lexide.engine.model.rules import ParallelRules, Rule
from lexide.engine.model.stages import Definition, Transducer
from lexide.engine.runtime.grammar import Grammar
from lexide.engine.services.graphs.diagram import DiagramSubject
from lexide.engine.services.graphs.highlight import GraphHighlight, SubjectKind
from lexide.engine.services.graphs.lexicon_graph import (
    EntryGroups,
    format_entry_count,
    group_entries,
    sublexicon_titles,
)

SubjectOwner = Lexicon | ParallelRules | Transducer | Definition


class CatalogItem(NamedTuple):
    """A subject and what it is drawn from. `name` is as in the source; the subject's title may add to it."""

    subject: DiagramSubject
    name: str
    span: Span
    owner: SubjectOwner
    rules: tuple[Rule, ...] = ()
    is_detail: bool = False  # one automaton of a rule with variables, which may have hundreds


class SubjectChoices(NamedTuple):
    subjects: tuple[DiagramSubject, ...]
    highlighted: DiagramSubject | None
    at_cursor: DiagramSubject | None


def subject_choices(grammar: Grammar, highlight: GraphHighlight | None, cursor: Span | None) -> SubjectChoices:
    return SubjectChoices(
        tuple(catalog_items(grammar)),
        subject_for_highlight(grammar, highlight) if highlight else None,
        subject_at(grammar, cursor) if cursor else None,
    )


def catalog_items(grammar: Grammar) -> dict[DiagramSubject, CatalogItem]:
    """Lists the lexicon first, then the rest in the order of the stages, with the many sublexicons and details last."""
    return grammar.memo.get(("drawing catalog", grammar), lambda: _catalog(grammar))


def cached_entry_groups(grammar: Grammar, lexicon: Lexicon) -> EntryGroups:
    return grammar.memo.get(("drawing entry groups", lexicon), lambda: group_entries(lexicon))


def subject_named(subjects: Sequence[DiagramSubject], name: str) -> DiagramSubject | None:
    """Letter case counts only where it tells two apart."""
    exact = (subject for subject in subjects if subject.title == name)
    loose = (subject for subject in subjects if subject.title.casefold().split() == name.casefold().split())
    return next(exact, None) or next(loose, None)


def subject_at(grammar: Grammar, cursor: Span) -> DiagramSubject | None:
    """Returns the rule, definition or sublexicon that begins last at or before the cursor's line."""
    begun = [
        (item.span.line, item.subject)
        for item in catalog_items(grammar).values()
        if item.span.path == cursor.path and item.span.line <= cursor.line
        if item.subject.kind is not SubjectKind.STEP or isinstance(item.owner, Transducer)
    ]
    begun += _entries_before(grammar, cursor)
    return max(begun, key=lambda each: (each[0], each[1].kind is not SubjectKind.LEXICON), default=(0, None))[1]


def subject_for_highlight(grammar: Grammar, highlight: GraphHighlight) -> DiagramSubject | None:
    def fit(item: CatalogItem) -> tuple[bool, ...]:
        is_that_half = {rule.half for rule in item.rules} == {highlight.half}
        return item.span == highlight.span, item.owner.name == highlight.stage, is_that_half

    networks = SubjectKind.STEP, SubjectKind.DEFINITION  # a definition that is a step is listed once
    kinds = networks if highlight.kind in networks else (highlight.kind,)
    fitting = (
        item
        for item in catalog_items(grammar).values()
        if item.subject.kind in kinds and (highlight.kind is SubjectKind.LEXICON or item.name == highlight.name)
    )
    best = max(fitting, key=fit, default=None)
    return best.subject if best else None


def _entries_before(grammar: Grammar, cursor: Span) -> Iterator[tuple[int, DiagramSubject]]:
    """Yields the line and sublexicon of the last entry before the cursor, since a sublexicon may be scattered."""
    for item in catalog_items(grammar).values():
        if item.subject.kind is SubjectKind.LEXICON and isinstance(item.owner, Lexicon):
            titles = sublexicon_titles(item.owner)
            for section in item.owner.sections:
                line = cursor.line - section.lines_before
                at = bisect.bisect_right(section.entries, line, key=lambda entry: entry.line)
                if at and section.path == cursor.path:
                    entry = section.entries[at - 1]
                    yield (
                        section.lines_before + entry.line,
                        DiagramSubject(SubjectKind.SUBLEXICON, titles[entry.sublexicon]),
                    )


def _catalog(grammar: Grammar) -> dict[DiagramSubject, CatalogItem]:
    chains = *(each.stages for each in grammar.in_use()), grammar.stages, *grammar.parts.values()
    stages = {(stage.name, stage.span): stage for chain in chains for stage in chain}
    stages |= {(stage.name, stage.span): stage for stage in grammar.stages}  # the chain's own copy wins
    drawable = (
        stage
        for stage in stages.values()
        if not isinstance(stage, Filter) and (not isinstance(stage, Lexicon) or stage.sublexicons)
    )
    items = [item for stage in drawable for item in _stage_items(grammar, stage)]
    items += [
        _item(SubjectKind.DEFINITION, each.name, f"{each.span.path.name}:{each.span.line}", each.span, each)
        for each in grammar.definitions
        if (each.name, each.span) not in stages
    ]
    catalog: dict[DiagramSubject, CatalogItem] = {}
    seen: Counter[DiagramSubject] = Counter()
    for item in sorted(items, key=_rank):
        subject = first = item.subject
        while subject in catalog:
            seen[first] += 1
            subject = DiagramSubject(first.kind, f"{first.title} ({seen[first] + 1})", first.summary)
        catalog[subject] = item._replace(subject=subject)
    return catalog


def _rank(item: CatalogItem) -> tuple[bool, ...]:
    return item.is_detail, item.subject.kind is SubjectKind.SUBLEXICON, item.subject.kind is not SubjectKind.LEXICON


def _stage_items(grammar: Grammar, stage: Lexicon | ParallelRules | Transducer) -> Iterator[CatalogItem]:
    if isinstance(stage, Transducer) and stage.projection:
        return  # it has no network to draw
    if isinstance(stage, Transducer):
        yield _item(SubjectKind.STEP, stage.name, counted(stage.network.state_count, "state"), stage.span, stage)
    elif isinstance(stage, Lexicon):
        yield _item(SubjectKind.LEXICON, stage.name, counted(len(stage.sublexicons), "sublexicon"), stage.span, stage)
        yield _item(SubjectKind.STEP, stage.name, "symbol by symbol", stage.span, stage)
        titles = sublexicon_titles(stage)
        for name, groups in cached_entry_groups(grammar, stage).items():
            subject = DiagramSubject(SubjectKind.SUBLEXICON, titles[name], format_entry_count(stage, groups.values()))
            yield CatalogItem(subject, name, stage.sublexicons[name], stage)
    else:
        yield from _rule_items(stage)
        yield _item(SubjectKind.STEP, stage.name, "all rules together", stage.span, stage)


def _rule_items(stage: ParallelRules) -> Iterator[CatalogItem]:
    """Yields each written rule, then its halves and its single automata where it has several."""
    written = values_by_key(((rule.name, rule.span), rule) for rule in stage.rules)
    for (name, span), rules in written.items():
        choices = [(name, rules)]
        if len(halves := dict.fromkeys(rule.half for rule in rules)) > 1:
            choices += [(f"{name} {half}", [rule for rule in rules if rule.half == half]) for half in halves]
        main_count = len(choices)
        for half in halves:
            if len(alike := [rule for rule in rules if rule.half == half]) > 1:
                choices += [(f"{name} {rule.centre} {half}", [rule]) for rule in alike]
        for at, (title, automata) in enumerate(choices):
            summary = counted(sum(len(rule.table) for rule in automata), "state")
            subject = DiagramSubject(SubjectKind.RULE, title, summary)
            yield CatalogItem(subject, name, span, stage, tuple(automata), is_detail=at >= main_count)


def _item(kind: SubjectKind, name: str, summary: str, span: Span, owner: SubjectOwner) -> CatalogItem:
    return CatalogItem(DiagramSubject(kind, name, summary), name, span, owner)
