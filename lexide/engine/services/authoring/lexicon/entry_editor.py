"""`EntryEditor`, which the lexicon forms' services share: it turns fields into entries, and entries into edits."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from lexide.engine.base.diagnostics import GrammarError, Span, did_you_mean, error, errors_in, quote
from lexide.engine.base.edits import EditSet, TextEdit, apply_edit_set, in_blocks
from lexide.engine.base.sources import Sources
from lexide.engine.frontend.editing.entry_writer import LocatedEntry, NewEntry, unwritable_entry_error
from lexide.engine.frontend.editing.inflection_grid import WORD_END, ZERO_AFFIX
from lexide.engine.model.cases import Mode
from lexide.engine.model.lexicon import END, Entry, Lexicon
from lexide.engine.runtime.grammar import Grammar
from lexide.engine.services.authoring.entry_edits import (
    entry_edits,
    lexicon_writers,
    refuse_generated,
    target_with_lexicon,
)
from lexide.engine.services.authoring.inflection_classes import lemma_of, with_only_written
from lexide.engine.services.authoring.lexicon.analogy import AnalogyModel, analogy_model_of
from lexide.engine.services.authoring.model import ProjectBuffers
from lexide.engine.services.paradigms.model import LemmaParadigm, ParadigmRequest
from lexide.engine.services.paradigms.service import build_paradigm


class EntryFields(NamedTuple):
    """An entry as a form shows it: plain text, without escapes. A glossed entry has no `upper`.

    A side that is just `0` is empty, unless the fields are those of a word, and so `is_literal`.
    `further` are the entries for the other stems of a new word.
    """

    upper: str
    lower: str
    sublexicon: str
    continuation: str
    features: str = ""
    gloss: str = ""
    is_literal: bool = False
    further: tuple["EntryFields", ...] = ()

    @property
    def lines(self) -> list["EntryFields"]:
        """An entry for each stem. All have the word's meaning, and a further one that was emptied is left out."""
        stems = (each._replace(lower=each.lower.strip()) for each in self.further)
        others = (each._replace(gloss=self.gloss, is_literal=self.is_literal) for each in stems if each.lower)
        return [self._replace(further=()), *others]

    @property
    def stems(self) -> str:
        return ", ".join(each.lower for each in self.lines)

    @property
    def name(self) -> str:
        return self.upper or self.lower

    @property
    def stem_class(self) -> tuple[str, str]:
        return self.sublexicon, self.continuation


def fields_of(entry: Entry) -> EntryFields:
    return EntryFields(
        entry.form if entry.network else "".join(entry.upper),
        entry.form or "".join(entry.lower),
        entry.sublexicon,
        entry.continuation or WORD_END,
        " ".join(entry.features),
        entry.gloss,
    )


def lexicon_of(grammar: Grammar) -> Lexicon:
    if (lexicon := grammar.unprojected.lexicon) is None:
        message = "This project has no lexicon of entries. Its words are in rules or scripts."
        raise GrammarError(error("no-lexicon", Span(Path()), message))
    return lexicon.as_written


def written_lexicon_of(grammar: Grammar) -> Lexicon:
    """The lexicon, followed by the entries that only the analyser has, such as those on lines marked `Dir/LR`."""
    own, other = lexicon_of(grammar), grammar.for_mode(Mode.ANALYZE).unprojected.lexicon
    other = other and other.as_written
    if other is None or other is own or (other.span, other.inverted) != (own.span, own.inverted):
        return own
    return grammar.memo.get(("written lexicon", own, other), lambda: _with_entries_of(own, other))


def _with_entries_of(own: Lexicon, other: Lexicon) -> Lexicon:
    lines = {(part.path, part.lines_before + entry.line) for part in own.sections for entry in part.entries}
    sections = (
        replace(
            part, entries=tuple(one for one in part.entries if (part.path, part.lines_before + one.line) not in lines)
        )
        for part in other.sections
    )
    added = tuple(part for part in sections if part.entries)
    return replace(own, sections=own.sections + added) if added else own


class EntryEditor:
    """A grammar's lexicon with its format's writers. Its methods raise `GrammarError` for what cannot be written."""

    def __init__(self, grammar: Grammar, texts: ProjectBuffers, lexicon: Lexicon | None = None) -> None:
        """It edits the lexicon as written, or else `lexicon`."""
        grammar = grammar.unprojected
        self.grammar, self.lexicon, self._texts = grammar, lexicon or lexicon_of(grammar), texts
        self._sources = Sources(texts.buffers, texts.encoding, grammar.limits)
        writers = lexicon_writers(self.lexicon)
        self.writer = writers.sublexicons(self.lexicon, grammar.stages, self._sources, grammar.comment)

    @property
    def written_lexicon(self) -> Lexicon:
        """The entries that the table lists. Those of `lexicon` have the same numbers in it."""
        return written_lexicon_of(self.grammar)

    @property
    def analogies(self) -> AnalogyModel:
        return analogy_model_of(self.grammar, self.lexicon)

    @property
    def sublexicon_names(self) -> set[str]:
        """These include the sublexicons that are only named in a class of continuations, and have no entry yet."""
        return {*self.lexicon.sublexicons, *(name for names in self.lexicon.classes.values() for name in names if name)}

    @property
    def continuation_names(self) -> list[str]:
        return [WORD_END, *(self.lexicon.class_spans or self.lexicon.sublexicons)]

    def source_text(self, path: Path) -> str:
        return self._sources.read(path)

    def make_entry(self, fields: EntryFields, old: Entry | None = None) -> Entry:
        """Builds the entry for some fields. A side that is unchanged from `old` keeps its symbols and zeros."""
        before = fields_of(old) if old else None
        entry = (old or Entry("", (), (), END, 0))._replace(
            sublexicon=fields.sublexicon,
            continuation=END if fields.continuation == WORD_END else fields.continuation,
            features=tuple(dict.fromkeys(fields.features.split())),
            gloss=fields.gloss,
        )
        if before and before[:2] == fields[:2]:
            return self.lexicon.with_lemma(entry)
        if entry.network:
            raise self.refusal("This entry is a regular expression. Change that in the editor.")
        upper, lower = ("" if text == ZERO_AFFIX and not fields.is_literal else text for text in fields[:2])
        tokenize = self.writer.tokenize
        entry = entry._replace(form=self.lexicon.form_field(lower))
        if not (before and before.upper == fields.upper):
            entry = entry._replace(upper=tokenize(upper, upper=True))
        if not (before and before.lower == fields.lower):
            entry = entry._replace(lower=tokenize(lower, upper=False))
        return self.lexicon.with_lemma(entry)

    def checked_entry(self, fields: EntryFields, old: Entry | None = None) -> Entry:
        """Builds the entry, after checking that its sublexicon and class exist, and checks that it can be written."""
        self.check_known("sublexicon", fields.sublexicon, self.sublexicon_names)
        if not self.writer.is_new_class(fields.continuation):
            self.check_known("class", fields.continuation, self.continuation_names)
        entry = self.make_entry(fields, old)
        self.writer.check_entry(entry)
        return entry

    def edits(
        self,
        title: str,
        *,
        added: Sequence[NewEntry] = (),
        rewritten: Sequence[tuple[LocatedEntry, Entry]] = (),
        removed: Sequence[LocatedEntry] = (),
        reached: Sequence[str] = (),
        sublexicons: Mapping[str, Sequence[Entry]] | None = None,
    ) -> EditSet:
        """Returns the edits, with the declarations they need. `reached` names sublexicons that they continue to.

        `sublexicons` are new ones of stems, which go after the largest.
        """
        entries = [*(new.entry for new in added), *(entry for _, entry in rewritten)]
        appended = []
        for name, own in (sublexicons or {}).items():
            appended += self.new_sublexicon(name, own, self.analogies.stem_sublexicons[0])
            entries += own
        declared = self.writer.declaration_edits(entries, reached)
        first_entries = [None if new.anchor else self.writer.add_first_entry(new.entry) for new in added]
        written = entry_edits(
            self.grammar,
            title,
            self._texts.buffers,
            self._texts.encoding,
            added=[new for new, first in zip(added, first_entries, strict=True) if first is None],
            rewritten=rewritten,
            removed=list({old.span: old for old in removed}.values()),  # a line can make several entries
            lexicon=replace(self.lexicon, alphabet=(*self.lexicon.alphabet, *self.writer.undeclared(entries))),
        )
        files = EditSet(title, (*written.edits, *filter(None, first_entries), *appended, *declared)).by_file().items()
        refuse_generated(self.grammar, (path for path, _ in files))
        return EditSet(title, tuple(each for path, some in files for each in in_blocks(self._sources.read(path), some)))

    def compile_with(self, edits: Sequence[TextEdit], texts: Mapping[Path, str] | None = None) -> Grammar:
        """Compiles the project after the edits, and with `texts` in place of those files."""
        from lexide.engine.project.project_file import load_project
        from lexide.engine.project.workspace import Workspace  # the window imports this module

        edit_set = EditSet("", tuple(edits))
        changed = apply_edit_set({path: self._sources.read(path) for path in edit_set.by_file()}, edit_set)
        workspace = self.grammar.memo.get(("workspace for trials",), Workspace)
        buffers = {**self._texts.buffers, **changed, **(texts or {})}
        project = load_project(self._texts.project, buffers, self._texts.target)
        compilation = workspace.compile_project(project, buffers)
        if compilation.grammar is None:
            raise GrammarError(*errors_in(compilation.report.diagnostics)[:1])
        return compilation.grammar

    def trial_grammar(self, tried: Sequence[Entry], others: Iterable[Entry], mode: Mode = Mode.GENERATE) -> Grammar:
        """Returns the target with only these entries, `tried` first. It is compiled only if they have new letters."""
        is_new = self.writer.unknown_to_rules(tried)
        grammar = self.compile_with(self.writer.declaration_edits(tried)) if is_new else self.grammar
        return with_only_written(target_with_lexicon(grammar, mode), [*tried, *others])

    def trial_paradigm(self, tried: Sequence[Entry], others: Iterable[Entry]) -> LemmaParadigm:
        """Returns the paradigm of the first tried entry."""
        return build_paradigm(self.trial_grammar(tried, others), ParadigmRequest((lemma_of(tried[0]),)))

    def new_sublexicon(self, name: str, entries: Sequence[Entry], after: str) -> list[TextEdit]:
        """Returns the edits that write the sublexicon, without the declarations that its entries need."""
        self.check_new_name(name)
        return self.writer.add_sublexicon(name, entries, after)

    def check_known(self, noun: str, name: str, known: Collection[str]) -> None:
        if not name:
            raise self.refusal(f"Choose a {noun}.")
        if name not in known:
            raise self.refusal(f"There is no {noun} {quote(name)}.{did_you_mean(name, known)}")

    def check_new_name(self, name: str) -> None:
        if not name:
            raise self.refusal("Type a name.")
        if name in self.lexicon.sublexicons:
            raise self.refusal(f"There is already a sublexicon {quote(name)}. Choose another name.")
        if any(map(str.isspace, name)):
            raise self.refusal("A name cannot hold a space.")
        self.writer.check_name(name)

    def refusal(self, reason: str) -> GrammarError:
        return unwritable_entry_error(self.lexicon.span, reason)
