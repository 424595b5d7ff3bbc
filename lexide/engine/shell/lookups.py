"""Generating, recognizing and synthesizing one form under the shell's settings, and printing the results."""

from collections.abc import Sequence
from typing import NamedTuple

from lexide.engine.base.diagnostics import Span, warning
from lexide.engine.kimmo.case_files import NONE
from lexide.engine.model.cases import Mode
from lexide.engine.model.lexicon import Entry
from lexide.engine.shell.description import Description
from lexide.engine.shell.settings import Settings
from lexide.engine.shell.terminal import Terminal
from lexide.engine.shell.traces import Tracer
from lexide.engine.shell.trees import Forest
from lexide.engine.shell.walks import ENDLESS, Generation, Morphemes, Recognition

MODES = {"generate": Mode.GENERATE, "recognize": Mode.ANALYZE, "synthesize": Mode.SYNTHESIZE}


class Found(NamedTuple):
    """Only an analysis has a gloss and morphemes."""

    form: str
    gloss: str | None = None
    morphemes: Morphemes = ()


class Lookups:
    def __init__(self, description: Description, settings: Settings, terminal: Terminal) -> None:
        self._description, self._settings, self._terminal = description, settings, terminal

    def require(self, mode: Mode) -> None:
        """Raises `Refusal` unless everything that the direction needs is loaded."""
        self._description.rules()
        if mode is not Mode.GENERATE:
            self._description.lexicon("lexicon" if mode is Mode.ANALYZE else "synthesis-lexicon")

    def results(self, mode: Mode, text: str, where: Span) -> list[Found]:
        if mode is Mode.ANALYZE:
            return self._recognized(text, where)
        if mode is Mode.GENERATE:
            return self._generated(text, where)
        analyses, cut_short = self._description.lexicon("synthesis-lexicon").by_gloss.morphemes(mode, text)
        self._note_cut(ENDLESS if cut_short else "", text, where)
        items = ("".join(entry.form for entry in analysis) for analysis in analyses if self._passes(analysis))
        found = dict.fromkeys(one for item in dict.fromkeys(items) for one in self._generated(item, where))
        return list(found)[: 1 if self._settings.limit else None]

    def _generated(self, text: str, where: Span) -> list[Found]:
        if (word := self._symbols(text, where)) is None:
            return []
        walk = Generation(self._description.rules(), word, self._tracer())
        forms = walk.run(self._description.limits, self._settings.limit)
        self._note_cut(walk.cut_by, text, where)
        return list(map(Found, forms))

    def _recognized(self, text: str, where: Span) -> list[Found]:
        lexicon = self._description.lexicon()
        if (word := self._symbols(text, where)) is None:
            return []
        walk = Recognition(self._description.rules(), word, self._tracer(), lexicon.stage, lexicon.trees)
        analyses = walk.run(self._description.limits, self._settings.limit)
        self._note_cut(walk.cut_by, text, where)
        return [
            Found("".join(map(_item, analysis)), "".join(entry.gloss for entry in analysis), analysis)
            for analysis in analyses
            if self._passes(analysis)
        ]

    def _passes(self, morphemes: Sequence[Entry]) -> bool:
        return not self._settings.grammar or self._description.grammar().passes(morphemes, self._settings)

    def _symbols(self, text: str, where: Span) -> tuple[str, ...] | None:
        tables = self._description.rules()
        word = tables.cut(text)
        if stranger := next((symbol for symbol in word if symbol not in tables.letters), None):
            message = f"`{text}` has the character `{stranger}`, which is not in the rules' alphabet."
            self._terminal.report([warning("not-in-alphabet", where, message)])
            return None
        return word

    def _tracer(self) -> Tracer | None:
        level = self._settings.tracing
        return Tracer(self._description.rules(), level, self._terminal.show_and_log) if level else None

    def _note_cut(self, cause: str, text: str, where: Span) -> None:
        if cause == ENDLESS:
            message = f"The results for `{text}` have no end. Those that go round a loop are left out."
        elif cause:
            limit = getattr(self._description.limits, cause)
            message = f"The search for `{text}` was stopped at the limit {cause} = {limit}."
        if cause:
            self._terminal.report([warning("cut-short", where, message)])

    def printed(self, results: Sequence[Found]) -> str:
        """Ends with a blank line."""
        text = "".join(map(self._printed, results)) if results else f"{NONE}\n"
        return text if text.endswith("\n\n") else f"{text}\n"

    def _printed(self, found: Found) -> str:
        settings, null = self._settings, self._description.symbols.null or ""
        if found.gloss is None:
            return f"{found.form}\n"
        if settings.alignment:
            text = _aligned(found.morphemes, null, settings.glosses)
        else:
            text = f"{found.form}     {found.gloss}\n" if settings.glosses else f"{found.form}\n"
        if not settings.grammar:
            return text + "\n" * settings.alignment
        parses = self._description.grammar().parses(found.morphemes, settings)
        return text + Forest(parses, found.morphemes, null, settings).text()


def _item(entry: Entry) -> str:
    return "".join(entry.lower)


def _aligned(morphemes: Morphemes, null: str, with_glosses: bool) -> str:
    """Items over glosses over sublexicons."""
    columns = [[entry.form or null, *[entry.gloss] * with_glosses, entry.sublexicon] for entry in morphemes]
    padded = [[cell.ljust(max(map(len, column)) + 1) for cell in column] for column in columns]
    return "".join(f"{''.join(row)}\n" for row in zip(*padded, strict=True))
