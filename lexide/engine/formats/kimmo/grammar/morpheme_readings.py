"""The feature structures that a morpheme brings to the parser: one for each of its readings."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from lexide.engine.base.diagnostics import quote
from lexide.engine.formats.kimmo.grammar.feature_structures_kernel import (
    EMPTY_STRUCTURE,
    FeatureNode,
    FeatureStructure,
    UnificationClash,
    freeze,
    structure_with_path,
    thaw,
    unify,
)
from lexide.engine.formats.kimmo.grammar.model import CompiledWordGrammar, LexicalRuleMapping, format_path


class WordGrammarMorpheme(NamedTuple):
    """All that the grammar can see of an entry."""

    sublexicon: str
    features: tuple[str, ...]
    item: str
    gloss: str


class ReadingProblem(NamedTuple):
    code: str
    name: str
    message: str


class MorphemeReadings(NamedTuple):
    structures: tuple[FeatureStructure, ...]
    problems: tuple[ReadingProblem, ...]


def readings_of(
    morpheme: WordGrammarMorpheme, program: CompiledWordGrammar, lexical_rules: str, max_readings: int
) -> MorphemeReadings:
    """`lexical_rules` is `replace`, as the manual has it, or `add`, as PC-KIMMO does it."""
    problems: list[ReadingProblem] = []
    structures = _from_templates(morpheme, program, max_readings, problems)
    if lexical_rules == "add":
        for name in morpheme.features:
            if name in program.lexical_rules and 2 * len(structures) <= max_readings:
                structures += [_mapped_by_unifying(one, program.lexical_rules[name]) for one in structures]
    structures = [_completed(one, morpheme, program, problems) for one in structures]
    if lexical_rules == "replace":
        for name, mappings in program.lexical_rules.items():
            if name in morpheme.features:
                mapped = (_assigned(FeatureNode(), one, mappings) for one in structures)
                structures = [_with_category(root, morpheme, program) for root in mapped]
    return MorphemeReadings(tuple(dict.fromkeys(structures)), tuple(dict.fromkeys(problems)))


def _from_templates(
    morpheme: WordGrammarMorpheme, program: CompiledWordGrammar, max_readings: int, problems: list[ReadingProblem]
) -> list[FeatureStructure]:
    structures = list(program.templates.get(morpheme.sublexicon, (EMPTY_STRUCTURE,)))
    for name in morpheme.features:
        if name not in program.templates:
            if name not in program.lexical_rules:
                message = f"No `Let` or `Define` in the word grammar defines {quote(name)}, so it is ignored."
                problems.append(ReadingProblem("no-template", name, message))
            continue
        if len(structures) * len(program.templates[name]) > max_readings:
            reason = f"the entry would have over {max_readings:,} readings, a quarter of the limit results"
            code = "limit"
        else:
            outcomes = [_unified(one, other) for one in structures for other in program.templates[name]]
            clashes = [one for one in outcomes if isinstance(one, UnificationClash)]
            if len(clashes) < len(outcomes):
                structures = list(dict.fromkeys(one for one in outcomes if not isinstance(one, UnificationClash)))
                continue
            path, first, second = clashes[0]
            code, reason = "feature-clash", f"{format_path(path)} would be both {quote(first)} and {quote(second)}"
        message = f"{quote(name)} and any later features are ignored, because {reason}."
        problems.append(ReadingProblem(code, name, message))
        break
    return structures


def _unified(first: FeatureStructure, second: FeatureStructure) -> FeatureStructure | UnificationClash:
    root = thaw(first)
    return unify(root, thaw(second)) or freeze(root)


def _completed(
    structure: FeatureStructure,
    morpheme: WordGrammarMorpheme,
    program: CompiledWordGrammar,
    problems: list[ReadingProblem],
) -> FeatureStructure:
    """Adds the three features that every morpheme has, and makes the defaults final."""
    names = program.feature_names
    root = FeatureNode()
    root.arcs = {names.lexical: FeatureNode(morpheme.item), names.gloss: FeatureNode(morpheme.gloss)}
    own_features = freeze(root)
    if clash := unify(root, thaw(structure)):
        message = (
            f"The grammar cannot change this entry's {quote(clash.path[0])} to {quote(clash.second)}, so one reading "
            'loses its features. Only a `Define` can, with lexical_rules = "replace" in the project file.'
        )
        problems.append(ReadingProblem("fixed-feature", clash.path[0], message))
        root = thaw(own_features)
    return _with_category(root, morpheme, program)


def _with_category(root: FeatureNode, morpheme: WordGrammarMorpheme, program: CompiledWordGrammar) -> FeatureStructure:
    root = thaw(freeze(root), keeps_defaults=False)
    category = root.arcs.setdefault(program.feature_names.category, FeatureNode())
    if category.atom is None and not category.arcs:
        category.atom = morpheme.sublexicon
    return freeze(root)


def _value(source: FeatureNode, mapping: LexicalRuleMapping) -> FeatureNode | None:
    return FeatureNode(mapping.atom) if mapping.source is None else source.get(mapping.source)


def _assigned(root: FeatureNode, structure: FeatureStructure, mappings: Iterable[LexicalRuleMapping]) -> FeatureNode:
    """Overwrites features of `root` one after another. A source that is absent assigns nothing."""
    source = thaw(structure)
    for mapping in mappings:
        if value := _value(source, mapping):
            node = root.find()
            for name in mapping.target[:-1]:
                inner = FeatureNode()  # a copy, since later assignments must still see the source as it was
                inner.arcs = dict(node.arcs.get(name, inner).find().arcs)
                node.arcs[name] = node = inner
            node.arcs[mapping.target[-1]] = value
    return root


def _mapped_by_unifying(structure: FeatureStructure, mappings: Sequence[LexicalRuleMapping]) -> FeatureStructure:
    """The `=` mappings unify, and one that clashes is left out. Then the `=>` mappings overwrite."""
    mapped = EMPTY_STRUCTURE
    for mapping in mappings:
        if not mapping.overwrites and (value := _value(thaw(structure), mapping)):
            root = thaw(mapped)
            if not unify(root, structure_with_path(mapping.target, value)):
                mapped = freeze(root)
    return freeze(_assigned(thaw(mapped), structure, (one for one in mappings if one.overwrites)))
