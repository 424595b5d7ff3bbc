"""The formats of bulk lookup: rows with tabs, JSON Lines, and the stream format of Constraint Grammar."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, NamedTuple

from lexide.engine.model.cases import Mode
from lexide.engine.project.build_cache import Lookups
from lexide.engine.runtime.alphabet import UPPER
from lexide.engine.runtime.answer_batch_kernel import AnswerBatch
from lexide.engine.runtime.lookup.glossed import GlossedLookup
from lexide.engine.runtime.tokenizer_kernel import SymbolTokenizer
from lexide.engine.services.lookup.rows_kernel import json_lines, tsv_rows

if TYPE_CHECKING:
    from lexide.engine.services.lookup.cohorts_kernel import CohortWriter


class FormattedBatch(NamedTuple):
    text: bytes  # in UTF-8
    cut_short_inputs: list[str]


@dataclass(frozen=True)
class AnswerFormatter:
    """`format` is tsv, jsonl or cg."""

    lookups: Lookups
    mode: Mode
    format: str
    weights: bool = False
    show_flags: bool = False

    def formatted(self, inputs: list[str], threads: int | None = None) -> Iterator[FormattedBatch]:
        """Yields the output a part at a time. By default a built network is searched on every core."""
        if self.format == "cg" and isinstance(self.lookups, GlossedLookup):
            yield self._glossed_cohorts(self.lookups, inputs)
            return
        for batch in self.lookups.batches(self.mode, inputs, self.show_flags and self.format != "cg", threads):
            yield FormattedBatch(self._text(batch), batch.cut_short_inputs())

    def _text(self, batch: AnswerBatch) -> bytes:
        if self.format == "cg":
            return self._cohort_writer.cohorts(batch)
        if self.format == "jsonl":
            return json_lines(batch, _json_weight)
        return tsv_rows(batch, format_weight if self.weights else None)

    def _glossed_cohorts(self, lookups: GlossedLookup, words: list[str]) -> FormattedBatch:
        """A reading is the lexical form, with each gloss as a tag."""
        cohorts, cut_short_words = [], []
        for word in words:
            analyses, cut_short = lookups.morphemes(Mode.ANALYZE, word)
            readings = sorted(
                ("".join("".join(entry.lower) for entry in entries), [entry.gloss for entry in entries])
                for entries in analyses
            )
            cohorts.append(self._cohort_writer.cohort(word, readings))
            cut_short_words += [word] if cut_short else []
        return FormattedBatch(b"".join(cohorts), cut_short_words)

    @cached_property
    def _cohort_writer(self) -> CohortWriter:
        from lexide.engine.services.lookup.cohorts_kernel import CohortWriter  # it loads the conventions for tags

        symbols = () if isinstance(self.lookups, GlossedLookup) else self.lookups.searchable.input_symbols(UPPER)
        return CohortWriter(SymbolTokenizer(symbols), format_weight if self.weights else None)


@lru_cache(maxsize=1 << 14)
def format_weight(weight: float) -> str:
    """Formats a weight without spurious digits, as `1.5` or `0`. Adding 0.0 turns -0.0 into 0.0."""
    return f"{round(weight, 4) + 0.0:.7g}"


@lru_cache(maxsize=1 << 14)
def _json_weight(weight: float) -> str:
    return json.dumps(round(weight, 4))
