"""What lights up: the word's path, taken from its trace, and the place that another panel points at."""

from collections.abc import Iterator

from lexide.engine.base.progress import Progress
from lexide.engine.drawing.catalog import Item
from lexide.engine.drawing.diagram import Light, View, Word
from lexide.engine.drawing.labels import clipped, printable
from lexide.engine.drawing.lexicons import LexiconSource
from lexide.engine.drawing.neighbourhood import Lights
from lexide.engine.drawing.networks import NetworkSource
from lexide.engine.drawing.rules import JointSource, RuleSource
from lexide.engine.drawing.walks import Side, walk
from lexide.engine.explain.service import answer, answer_if_derived
from lexide.engine.grammar import Grammar
from lexide.engine.lookup.plain import spelt
from lexide.engine.model.cases import Mode
from lexide.engine.model.stages import Definition
from lexide.engine.runtime.cutter_kernel import Cutter
from lexide.engine.tracing.model import LexiconPart, RulesPart, StepPart, Trace
from lexide.engine.tracing.traces import Question

Drawn = RuleSource | JointSource | LexiconSource | NetworkSource


def lights_for(grammar: Grammar, progress: Progress, item: Item, source: Drawn, view: View) -> Lights:
    lights = Lights()
    if word := view.word:
        found = _trace(grammar, progress, word, word.is_explained or view.highlight is not None)
        _light_word(lights, item, source, found, word)
        if source.is_close_up and source.starts[0] not in lights.nodes:
            lights = Lights()
        lights.notes.append(_failure_of_step(item, found) or _note(lights, found, word))
    if view.highlight and not isinstance(source, JointSource):
        source.light_place(lights, view.highlight)
    return lights


def _trace(grammar: Grammar, progress: Progress, word: Word, is_watched: bool) -> Trace | None:
    question = Question(word.mode, word.text, word.form, word.gloss, word.way)
    if word.mode is Mode.ANALYZE and word.form is None and not is_watched:
        traced = answer_if_derived(grammar, question)
        return traced.trace if traced else None
    return grammar.memo.get(
        ("drawing trace", grammar, question), lambda: answer(grammar, progress, question).trace
    )


def _light_word(lights: Lights, item: Item, source: Drawn, found: Trace | None, word: Word) -> None:
    owner = item.owner
    if isinstance(owner, Definition) and isinstance(source, NetworkSource):
        walks = (walk(source.network, *sides) for sides in _readings(source, found, word))
        lights.add_path([str(state) for state in next(filter(None, walks), ())])
        return
    parts = (
        part for part in (found.parts if found else ()) if (part.name, part.span) == (owner.name, owner.span)
    )
    match next(parts, None), source:
        case RulesPart() as part, RuleSource() | JointSource() as rules:
            rules.light_path(lights, part.rows)
        case LexiconPart() as part, LexiconSource() as lexicon:
            lexicon.light_path(lights, part.entries)
        case LexiconPart() as part, NetworkSource() as drawn if part.entries:
            upper, lower = (
                "".join(step.upper for step in part.entries),
                "".join(step.lower for step in part.entries),
            )
            lights.add_path([str(state) for state in walk(drawn.network, upper, lower)])
        case StepPart() as part, NetworkSource() as drawn:
            lights.add_path([str(state) for state in walk(drawn.network, part.upper, part.lower)])


def _readings(source: NetworkSource, found: Trace | None, word: Word) -> Iterator[tuple[Side, Side]]:
    """A definition has no place in the cascade, so it is tried on each form that the word takes."""
    cut = Cutter(source.network.symbols).cut
    forms = [cut(word.text)]
    if found:
        steps = [part for part in found.parts if isinstance(part, StepPart | RulesPart)]
        between = (side for step in steps for side in (step.upper, step.lower) if side is not None)
        forms = list(dict.fromkeys([cut(found.upper), *between, *forms]))
        if found.lower is not None:
            yield forms[0], cut(found.lower)
    yield from ((form, None) for form in forms)
    yield from ((None, form) for form in reversed(forms))


def _failure_of_step(item: Item, found: Trace | None) -> str:
    for part in found.parts if found else ():
        if isinstance(part, StepPart) and part.fault and (part.name, part.span) == (item.name, item.span):
            taken = clipped(printable(spelt(part.upper)))
            if part.lower is None:
                return f"Blocked: it gives nothing for “{taken}”."
            return f"Fails here. Lit: {taken} → {clipped(printable(spelt(part.lower)))}."
    return ""


def _note(lights: Lights, found: Trace | None, word: Word) -> str:
    text = clipped(printable(word.text))
    if not lights.nodes:
        return f"“{text}” has no {'path here' if found else 'analysis'}."
    if found and found.lower is not None:
        text = f"{clipped(printable(found.upper))} → {printable(found.lower)}"
    if Light.BLOCKED in lights.nodes.values():
        return f"Blocked: {text}."
    return f"Lit: {text}{', which fails elsewhere' if found and found.fault else ''}."
