"""A project's letters, classes and tags: listing them with their uses; adding, changing and removing them.

The functions that give edits raise `GrammarError` rather than leave the grammar with a new error.
"""

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from lexide.engine.base.diagnostics import Span, errors_in, quote
from lexide.engine.base.edits import EditSet
from lexide.engine.base.grouping import first_by_key
from lexide.engine.base.text import COMMAS
from lexide.engine.frontend.editing.declaration_editor import DeclarationEditor, DeclarationKind, SourceWord
from lexide.engine.frontend.editing.rule_editor import RuleEditor
from lexide.engine.model.lexicon import Entry
from lexide.engine.model.slots import is_internal_flag
from lexide.engine.services.authoring.model import DeclaredName, ProjectDeclarations
from lexide.engine.services.authoring.trial_compiler import TrialCompiler, unwritable_error
from lexide.engine.services.navigation.document_cache import DocumentCache, ProjectFileGroups
from lexide.engine.services.navigation.name_index import NameIndex
from lexide.engine.services.navigation.rename import rename

_USERS_SHOWN = 5


class SymbolCounts(NamedTuple):
    """How many entries have each symbol: on the lower side, which the rules see, and anywhere."""

    lower: Counter[str]
    anywhere: Counter[str]


def symbol_counts(compiler: TrialCompiler) -> SymbolCounts:
    def count() -> SymbolCounts:
        grammar = compiler.compilation.grammar
        lexicon = grammar.lexicon if grammar else None
        counts = _counts_in(lexicon.entries if lexicon else ())
        if lexicon and lexicon.as_written is not lexicon:  # an entry that stands in several slots counts once
            for compiled, written in zip(counts, _counts_in(lexicon.as_written.entries), strict=True):
                for symbol in compiled.keys() & written.keys():
                    compiled[symbol] = written[symbol]
        return counts

    return compiler.memo.get("symbol counts", count)


def _counts_in(entries: Sequence[Entry]) -> SymbolCounts:
    lower = Counter(itertools.chain.from_iterable({*entry.lower} for entry in entries))
    every = Counter(itertools.chain.from_iterable({*entry.upper, *entry.lower, *entry.features} for entry in entries))
    for flag in list(filter(is_internal_flag, every)):
        del lower[flag], every[flag]
    return SymbolCounts(lower, every)


def list_declarations(compiler: TrialCompiler) -> ProjectDeclarations:
    found = [each for editor in compiler.editors.values() for each in _declared_in(compiler, editor)]
    counts, known = symbol_counts(compiler), {each.name for each in found if each.kind is not DeclarationKind.CLASS}
    found += [
        DeclaredName(DeclarationKind.LETTER, letter, counts.anywhere[letter])
        for letter in sorted(counts.lower.keys() - known - {""})
    ]
    files = {}
    for kind in DeclarationKind:
        capable = [each for each in compiler.editors.values() if kind in each.declaration_kinds]
        in_use = [each for each in capable if each.declared(kind)]
        files[kind] = tuple(each.path for each in (capable if kind is DeclarationKind.CLASS else in_use or capable[:1]))
    if not files[DeclarationKind.TAG]:
        tags = sorted(each for each in counts.anywhere.keys() - counts.lower.keys() - known if each[:1] == "<" != each)
        found += (DeclaredName(DeclarationKind.TAG, tag, counts.anywhere[tag]) for tag in tags)
    return ProjectDeclarations(tuple(found), files)


def special_letters(compiler: TrialCompiler) -> tuple[str, ...]:
    """Returns the project's letters that an English keyboard lacks, the commonest first."""
    counts = symbol_counts(compiler).anywhere
    letters = (word for each in compiler.editors.values() for some in each.lists for word in some.words)
    declared = (side for word in letters for side in (word.text, word.surface or ""))
    symbols = {symbol for symbol in (*declared, *counts) if not symbol.isascii() and len(symbol) <= 2}
    return tuple(sorted(symbols, key=lambda symbol: (-counts[symbol], symbol)))


def add_declaration(
    compiler: TrialCompiler, path: Path, kind: DeclarationKind, names: str, members: str = ""
) -> EditSet:
    """`names` are one class, or any number of letters or tags. Spaces or commas separate words."""
    editor, words, is_class = compiler.editor_for(path), _words(names), kind is DeclarationKind.CLASS
    if not words or (is_class and len(words) > 1):
        raise unwritable_error(path, "Give the class a name of one word." if is_class else f"Type a {kind}.")
    if {word.text for word in editor.declared(kind)}.issuperset(words):
        raise unwritable_error(path, f"{quote(words[0])} is already declared.")
    if not is_class:
        return _checked_edits(compiler, f"Declare {quote(' '.join(words))}", editor.with_symbols(kind, words))
    if words[0] in {*symbol_counts(compiler).anywhere, *_words(members)}:
        raise unwritable_error(path, f"{quote(words[0])} is a symbol of the grammar, so it cannot name a class.")
    return _checked_edits(compiler, f"Add the class {quote(words[0])}", editor.with_class(words[0], _words(members)))


def change_members(compiler: TrialCompiler, old: DeclaredName, members: str) -> EditSet:
    editor, _ = _find(compiler, old)
    return _checked_edits(compiler, f"Change the class {quote(old.name)}", editor.with_class(old.name, _words(members)))


def rename_declaration(compiler: TrialCompiler, old: DeclaredName, name: str) -> EditSet:
    """A class or tag is renamed wherever it is used. A letter can be replaced only while it is unused."""
    editor, word = _find(compiler, old)
    if old.kind is not DeclarationKind.LETTER:
        renaming = rename(_name_index(compiler), editor.span(word), name.strip())
        if renaming.edits is None:
            raise unwritable_error(editor.path, renaming.refusal)
        return renaming.edits
    if old.uses or old.surface is not None or len(_words(name)) != 1:
        raise unwritable_error(
            editor.path, f"Only an unused letter can be changed here. Add {quote(name)} as a new one."
        )
    changed = editor.with_symbols(old.kind, _words(name))
    for group, members in editor.classes.items():
        if old.name in members:
            changed = changed.with_class(group, [*_members(changed, group), *_words(name)])
    changed = changed.without_symbol(old.kind, word)
    return _checked_edits(compiler, f"Change {quote(old.name)} to {quote(name)}", changed)


def remove_declaration(compiler: TrialCompiler, old: DeclaredName) -> EditSet:
    editor, word = _find(compiler, old)
    is_class = old.kind is DeclarationKind.CLASS
    if is_class and (uses := _mentions(compiler, editor.span(word))):
        users = list(dict.fromkeys(_user_at(compiler, span) for span in uses))
        listed = ", ".join(users[:_USERS_SHOWN]) + (" and others" if users[_USERS_SHOWN:] else "")
        raise unwritable_error(editor.path, f"{quote(old.name)} is still used by {listed}. Take it out there first.")
    changed = editor.without_class(old.name) if is_class else editor.without_symbol(old.kind, word)
    return _checked_edits(compiler, f"Remove {quote(old.name)}", changed)


def _declared_in(compiler: TrialCompiler, editor: DeclarationEditor) -> Iterator[DeclaredName]:
    counts = symbol_counts(compiler).anywhere
    for kind in editor.declaration_kinds:
        firsts = first_by_key(((word.text, word.surface), word) for word in editor.declared(kind))
        for word in firsts.values():
            span = editor.span(word)
            if kind is DeclarationKind.CLASS:
                yield DeclaredName(kind, word.text, len(_mentions(compiler, span)), span, _members(editor, word.text))
            else:
                yield DeclaredName(kind, word.text, counts[word.text] if word.text else 0, span, (), word.surface)


def _members(editor: DeclarationEditor, name: str) -> tuple[str, ...]:
    return tuple(word.text or "0" for each in editor.lists_of(DeclarationKind.CLASS, name) for word in each.words)


def _mentions(compiler: TrialCompiler, span: Span) -> list[Span]:
    if (found := _name_index(compiler).occurrence_under(span)) is None:
        return []
    mention, group = found
    files = group.occurrences(group.namespace_aliases(mention.name))
    return [each.span for _, some in files for each in some if not each.is_definition]


def _user_at(compiler: TrialCompiler, span: Span) -> str:
    """Names the rule at a place, or else the line."""
    editor = compiler.editors.get(span.path)
    if isinstance(editor, RuleEditor):
        offset = editor.offset(span.line, span.column)
        if place := next((each for each in editor.rule_places() if each.start <= offset <= each.end), None):
            return f"the rule {quote(place.name)}"
    return f"line {span.line} of {span.path.name}"


def _name_index(compiler: TrialCompiler) -> NameIndex:
    def make() -> NameIndex:
        lines = {path: text.split("\n") for path, text in compiler.texts.buffers.items()}
        return NameIndex(DocumentCache(lines), ProjectFileGroups.of(compiler.compilation.report))

    return compiler.memo.get("names", make)


def _find(compiler: TrialCompiler, old: DeclaredName) -> tuple[DeclarationEditor, SourceWord]:
    if old.span:
        editor = compiler.editor_for(old.span.path)
        for word in editor.declared(old.kind):
            if (word.text, word.surface) == (old.name, old.surface):
                return editor, word
    raise unwritable_error(compiler.texts.project, f"Nothing declares {quote(old.name)}.")


def _words(text: str) -> list[str]:
    """Splits at spaces and drops a comma after a word. A comma that stands alone is a letter."""
    return [word[:-1] if word[1:] and word[-1] in COMMAS else word for word in text.split()]


def _checked_edits(compiler: TrialCompiler, title: str, changed: DeclarationEditor) -> EditSet:
    if faults := errors_in(compiler.compile_with([changed])[1]):
        where = f"{faults[0].span.path.name}, line {faults[0].span.line}"
        raise unwritable_error(changed.path, f"That would break {where}: {faults[0].message}")
    return compiler.edits(title, [changed])
