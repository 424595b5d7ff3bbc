"""The word grammar as a stage, which accepts or rejects each sequence of morphemes that the lexicon gives."""

import itertools
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any, TypeAlias

from lexide.engine.base.diagnostics import Diagnostic, quote, warning
from lexide.engine.base.fixes import with_suggestion
from lexide.engine.base.limits import Limits
from lexide.engine.formats.kimmo.grammar.chart_kernel import Chart, Constituent, RuleApplicationCache
from lexide.engine.formats.kimmo.grammar.feature_structures_kernel import atom_at
from lexide.engine.formats.kimmo.grammar.model import ANY_CATEGORY, CompiledWordGrammar, category_of, max_alternatives
from lexide.engine.formats.kimmo.grammar.morpheme_readings import MorphemeReadings, WordGrammarMorpheme, readings_of
from lexide.engine.formats.kimmo.grammar.parse_trees_kernel import trees_of
from lexide.engine.formats.kimmo.warning_limits import LimitedWarnings
from lexide.engine.model.filters import Filter, Objection, Tree
from lexide.engine.model.lexicon import Entry, Lexicon, is_morpheme

_MAX_VERDICTS = 200_000
_MAX_CACHE_SIZE = 500_000  # in the units of `RuleApplicationCache.size`
PLACEHOLDER_MARK = "\0"
"""In a feature structure, this and a number stand for an atom that the grammar does not know."""

MorphemeKey: TypeAlias = tuple[str, tuple[str, ...], str | int, str | int]
"""A `WordGrammarMorpheme` whose item and gloss may be numbers that stand for any atom the grammar does not know."""


class WordGrammar(Filter):
    """`sublexicons` are the names in the lexicon, and `null` is the text of an item that is only NULL."""

    def __init__(
        self, program: CompiledWordGrammar, lexical_rules: str, sublexicons: frozenset[str], null: str, limits: Limits
    ) -> None:
        self._arguments = program, lexical_rules, sublexicons, null, limits
        self.name = program.span.path.name
        self.span = program.span
        self.program = program
        self._lexical_rules = lexical_rules
        self._null = null
        self._limits = limits
        self._known_atoms = program.vocabulary | sublexicons | {"", ANY_CATEGORY}
        self._uses_items, self._uses_glosses = (_can_depend_on(program, name) for name in program.feature_names[1:])
        self._verdicts: dict[tuple[MorphemeKey, ...], bool] = {}
        self._reset_caches()

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickles the grammar without its caches."""
        return WordGrammar, self._arguments

    @property
    def signature(self) -> Hashable:
        program = self.program
        rules = frozenset(
            (
                rule.mother,
                rule.daughters,
                rule.structure,
                *((each.path, each.expression) for each in rule.logical_constraints),
            )
            for rule in program.productions
        )
        definitions = frozenset(program.templates.items()), tuple(program.lexical_rules.items())
        return rules, definitions, program.start_symbol, program.feature_names, self._lexical_rules, self._null

    def _reset_caches(self) -> None:
        self._cache = RuleApplicationCache(self.program)
        self._leaves: dict[MorphemeKey, list[Constituent]] = {}

    def accepts(self, morphemes: Sequence[Entry]) -> bool:
        signature = self._signature(morphemes, {})
        verdict = self._verdicts.get(signature)
        if verdict is None:
            if len(self._verdicts) >= _MAX_VERDICTS:
                self._verdicts.clear()
            chart = self._chart(signature)
            verdict = self._has_parse(signature, chart)
            if chart.limit_reached and not verdict:
                self.given_up += 1
            else:
                self._verdicts[signature] = verdict
        return verdict

    def _has_parse(self, signature: tuple[MorphemeKey, ...], chart: Chart) -> bool:
        return any(chart.parses())

    def trees(self, morphemes: Sequence[Entry], limit: int) -> tuple[Tree, ...]:
        chart = self._chart(map(self._morpheme, morphemes))
        found = trees_of(chart, list(chart.parses()), self.program.attribute_order, self._limits.search_states)
        return tuple(itertools.islice(found, limit))

    def objections(self, morphemes: Sequence[Entry]) -> tuple[Objection, ...]:
        if self.accepts(morphemes):
            return ()
        keys = list(map(self._morpheme, morphemes))
        chart = self._chart(keys)
        if not any(chart.parses()) and (limit := chart.limit_reached):
            message = (
                f"Parsing was given up at the limit {limit} = {getattr(self._limits, limit)}. "
                "Rules that can apply to their own result may be adding features without end."
            )
            return (Objection(self.span, message),)
        from lexide.engine.formats.kimmo.grammar.relaxed_parser import find_broken_constraints

        items = [entry.form or entry.gloss for entry in morphemes]
        return find_broken_constraints(self.program, list(map(self._leaves_of, keys)), items, self._limits)

    def check(self, lexicon: Lexicon) -> tuple[Diagnostic, ...]:
        """Warnings about entries that do not fit the grammar, and about categories that nothing has."""
        warnings = LimitedWarnings()
        seen: dict[MorphemeKey, MorphemeReadings] = {}
        for number, entry in enumerate(lexicon.entries):
            if is_morpheme(entry):
                (key,) = self._signature((entry,), {})
                readings = seen.get(key) or seen.setdefault(key, self._readings(key))
                for code, name, message in readings.problems:
                    warnings.add(code, name, lexicon.span_of(number), message)
        feature = self.program.feature_names.category
        categories = {atom_at(one, feature) or "" for readings in seen.values() for one in readings.structures}
        return (*warnings.diagnostics(), *_unknown_categories(self.program, categories))

    def _morpheme(self, entry: Entry) -> WordGrammarMorpheme:
        return WordGrammarMorpheme(entry.sublexicon, entry.features, entry.form or self._null, entry.gloss)

    def _signature(self, morphemes: Sequence[Entry], numbers: dict[str, int]) -> tuple[MorphemeKey, ...]:
        """A cache key that is equal for all words that must get the same verdict, whatever their roots.

        An atom that the grammar never mentions matters only by which other atoms it equals. `numbers` gets each.
        """
        known = self._known_atoms
        keys: list[MorphemeKey] = []
        for entry in morphemes:
            item: str | int = -1
            gloss: str | int = -1
            if self._uses_items:
                text = entry.form or self._null
                item = text if text in known else numbers.setdefault(text, len(numbers))
            if self._uses_glosses:
                text = entry.gloss
                gloss = text if text in known else numbers.setdefault(text, len(numbers))
            keys.append((entry.sublexicon, entry.features, item, gloss))
        return tuple(keys)

    def _readings(self, key: MorphemeKey) -> MorphemeReadings:
        item, gloss = (atom if isinstance(atom, str) else f"{PLACEHOLDER_MARK}{atom}" for atom in key[2:])
        morpheme = WordGrammarMorpheme(key[0], key[1], item, gloss)
        return readings_of(morpheme, self.program, self._lexical_rules, max_alternatives(self._limits))

    def _leaves_of(self, key: MorphemeKey) -> list[Constituent]:
        if key not in self._leaves:
            self._leaves[key] = list(map(self._cache.constituent, self._readings(key).structures))
        return self._leaves[key]

    def _chart(self, keys: Iterable[MorphemeKey]) -> Chart:
        if self._cache.size + len(self._leaves) > _MAX_CACHE_SIZE:
            self._reset_caches()
        return Chart(self._cache, list(map(self._leaves_of, keys)), self._limits)


def _can_depend_on(program: CompiledWordGrammar, feature: str) -> bool:
    """Whether a verdict can depend on a feature: it is named, or a rule equates whole constituents."""
    if feature in program.vocabulary:
        return True
    for production in program.productions:
        symbols = (production.mother, *production.daughters)
        paths = (path for equation in production.equations for path in (equation.path, equation.other) if path)
        if len(set(symbols)) < len(symbols) or any(len(path) == 1 for path in paths):
            return True
    return False


def _unknown_categories(program: CompiledWordGrammar, of_morphemes: set[str]) -> Iterator[Diagnostic]:
    made = {category_of(production.mother) for production in program.productions}
    known = sorted(made | of_morphemes)
    for category, span in sorted(program.symbol_spans.items(), key=lambda item: item[1]):
        if category not in known and ANY_CATEGORY not in (category, *made):
            message = f"No rule makes a {quote(category)} and no entry has that category."
            yield with_suggestion(warning("unknown-category", span, message), category, known)
