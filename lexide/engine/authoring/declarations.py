"""A project's letters, classes and tags: listing them with their uses; adding, changing and removing them.

The functions that give edits raise `GrammarError` rather than leave the grammar with a new error.
"""

import itertools
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from lexide.engine.authoring.bench import Bench, refusal
from lexide.engine.authoring.values import Declaration, Declarations
from lexide.engine.base.diagnostics import Span, errors_in
from lexide.engine.base.edits import EditSet
from lexide.engine.model.declaring import Declarer, Sort, Written
from lexide.engine.navigation.index import Index
from lexide.engine.navigation.library import Library, Scene
from lexide.engine.navigation.renaming import rename


class SymbolCounts(NamedTuple):
    """How many entries have each symbol: on the side that the rules see, and anywhere."""

    lower: Counter[str]
    anywhere: Counter[str]


def symbol_counts(bench: Bench) -> SymbolCounts:
    def count() -> SymbolCounts:
        grammar = bench.compilation.grammar
        entries = grammar.lexicon.entries if grammar and grammar.lexicon else ()
        lower = itertools.chain.from_iterable({*entry.lower} for entry in entries)
        every = itertools.chain.from_iterable(
            {*entry.upper, *entry.lower, *entry.features} for entry in entries
        )
        return SymbolCounts(Counter(lower), Counter(every))

    return bench.kept("symbol counts", count)


def declarations(bench: Bench) -> Declarations:
    found = [each for declarer in bench.declarers.values() for each in _declared_in(bench, declarer)]
    counts, known = symbol_counts(bench), {each.name for each in found if each.sort is not Sort.CLASS}
    found += [
        Declaration(Sort.LETTER, letter, counts.anywhere[letter])
        for letter in sorted(counts.lower.keys() - known - {""})
    ]
    homes = {}
    for sort in Sort:
        able = [each for each in bench.declarers.values() if sort in each.sorts]
        in_use = [each for each in able if each.declared(sort)]
        homes[sort] = tuple(each.path for each in (able if sort is Sort.CLASS else in_use or able[:1]))
    return Declarations(tuple(found), homes)


def special_letters(bench: Bench) -> tuple[str, ...]:
    """The project's letters that an English keyboard lacks, the commonest first."""
    counts = symbol_counts(bench).anywhere
    letters = (word for each in bench.declarers.values() for some in each.lists for word in some.words)
    declared = (side for word in letters for side in (word.text, word.surface or ""))
    symbols = {symbol for symbol in (*declared, *counts) if not symbol.isascii() and len(symbol) <= 2}
    return tuple(sorted(symbols, key=lambda symbol: (-counts[symbol], symbol)))


def declare(bench: Bench, path: Path, sort: Sort, names: str, members: str = "") -> EditSet:
    """`names` are one class, or any number of letters or tags. Spaces or commas separate words."""
    declarer, words = bench.declarer(path), _words(names)
    if not words or (sort is Sort.CLASS and len(words) > 1):
        raise refusal(path, "Give the class a name of one word." if sort is Sort.CLASS else f"Type a {sort}.")
    known = {word.text for word in declarer.declared(sort)}
    if known.issuperset(words):
        raise refusal(path, f"`{words[0]}` is already declared.")
    if sort is Sort.CLASS and words[0] in {*symbol_counts(bench).anywhere, *_words(members)}:
        raise refusal(path, f"`{words[0]}` is a symbol of the grammar, so it cannot name a class.")
    if sort is Sort.CLASS:
        return _checked(bench, f"Add the class `{words[0]}`", declarer.with_class(words[0], _words(members)))
    return _checked(bench, f"Declare `{' '.join(words)}`", declarer.with_symbols(sort, words))


def change_members(bench: Bench, old: Declaration, members: str) -> EditSet:
    declarer, _ = _find(bench, old)
    return _checked(bench, f"Change the class `{old.name}`", declarer.with_class(old.name, _words(members)))


def change_name(bench: Bench, old: Declaration, name: str) -> EditSet:
    """A class or tag is renamed wherever it is used. A letter can be replaced only while it is unused."""
    declarer, word = _find(bench, old)
    if old.sort is not Sort.LETTER:
        findings = rename(_index(bench), declarer.span(word), name.strip())
        if findings.edits is None:
            raise refusal(declarer.path, findings.refusal)
        return findings.edits
    if old.uses or old.surface is not None or len(_words(name)) != 1:
        raise refusal(declarer.path, f"Only an unused letter can be changed here. Add `{name}` as a new one.")
    changed = declarer.with_symbols(old.sort, _words(name))
    for group, members in declarer.classes.items():
        if old.name in members:
            changed = changed.with_class(group, [*_members(changed, group), *_words(name)])
    return _checked(bench, f"Change `{old.name}` to `{name}`", changed.without_symbol(old.sort, word))


def remove(bench: Bench, old: Declaration) -> EditSet:
    declarer, word = _find(bench, old)
    if old.sort is Sort.CLASS and old.uses:
        raise refusal(declarer.path, f"`{old.name}` is still used. Take it out of those places first.")
    changed = (
        declarer.without_class(old.name)
        if old.sort is Sort.CLASS
        else declarer.without_symbol(old.sort, word)
    )
    return _checked(bench, f"Remove `{old.name}`", changed)


def _declared_in(bench: Bench, declarer: Declarer) -> Iterator[Declaration]:
    counts = symbol_counts(bench).anywhere
    for sort in declarer.sorts:
        firsts: dict[tuple[str, str | None], Written] = {}
        for word in declarer.declared(sort):
            firsts.setdefault((word.text, word.surface), word)
        for word in firsts.values():
            span = declarer.span(word)
            if sort is Sort.CLASS:
                yield Declaration(
                    sort, word.text, _mentions(bench, span), span, _members(declarer, word.text)
                )
            else:
                yield Declaration(
                    sort, word.text, counts[word.text] if word.text else 0, span, (), word.surface
                )


def _members(declarer: Declarer, name: str) -> tuple[str, ...]:
    return tuple(word.text or "0" for each in declarer.lists_of(Sort.CLASS, name) for word in each.words)


def _mentions(bench: Bench, span: Span) -> int:
    if (found := _index(bench).mention_under(span)) is None:
        return 0
    mention, group = found
    return sum(not each.defines for _, some in group.mentions(group.twins(mention.name)) for each in some)


def _index(bench: Bench) -> Index:
    def make() -> Index:
        lines = {path: text.split("\n") for path, text in bench.texts.unsaved.items()}
        return Index(Library(lines), Scene.of(bench.compilation.report))

    return bench.kept("names", make)


def _find(bench: Bench, old: Declaration) -> tuple[Declarer, Written]:
    if old.span:
        declarer = bench.declarer(old.span.path)
        for word in declarer.declared(old.sort):
            if (word.text, word.surface) == (old.name, old.surface):
                return declarer, word
    raise refusal(bench.texts.project, f"Nothing declares `{old.name}`.")


def _words(text: str) -> list[str]:
    """A comma that stands alone is a letter."""
    return [word.removesuffix(",") or word for word in text.split()]


def _checked(bench: Bench, title: str, changed: Declarer) -> EditSet:
    if faults := errors_in(bench.trial([changed])[1]):
        where = f"{faults[0].span.path.name}, line {faults[0].span.line}"
        raise refusal(changed.path, f"That would break {where}: {faults[0].message}")
    return bench.edits(title, [changed])
