"""The declarations of PC-KIMMO: the alphabet and subsets of the rules, and the features of the lexicon."""

import dataclasses
from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import Self

from lexide.engine.kimmo import lexicon_syntax, rules_syntax
from lexide.engine.kimmo.kgen.columns import Inventory
from lexide.engine.kimmo.kgen.parser import Header
from lexide.engine.kimmo.kgen.syntax import ANY, BOUNDARY, NULL
from lexide.engine.kimmo.kgen.tables import listing
from lexide.engine.kimmo.rules_parser import parse_rules
from lexide.engine.kimmo.scanning import WORD, Statement, Word, statements_of
from lexide.engine.kimmo.table_edits import TableText
from lexide.engine.kimmo.tables import RulesFile, Table
from lexide.engine.model.declaring import Declarer, Sort, WordList, Written


class _KimmoDeclarer(Declarer):
    keywords: Sequence[str]
    statements: Sequence[Statement]

    def spell(self, symbol: str) -> str:
        if not WORD.fullmatch(symbol) or self.comment in symbol or symbol in self.keywords:
            reason = f"it must be one word, without `{self.comment}`, and not a keyword"
            raise self.refusal(f"PC-KIMMO cannot declare `{symbol}`: {reason}.")
        return symbol

    def _under(self, *wanted: str) -> Iterator[list[Written]]:
        """Each statement with one of these keywords, and the keyword first."""
        for keyword, words in self.statements:
            if keyword and keyword.text in wanted:
                yield [self._written(word) for word in (keyword, *words)]

    def _written(self, word: Word) -> Written:
        start = self.offset(word.line, word.column)
        return Written(word.text, start, start + len(word.text))

    def _list(self, sort: Sort, statement: list[Written]) -> WordList:
        head, *words = statement[sort is Sort.CLASS :]
        return WordList(sort, head, tuple(words), statement[0].start, statement[-1].end, head.end)

    def _before(self, keywords: Sequence[str], text: str) -> Self:
        following = next(self._under(*keywords), None)
        return self.above(following[0].start, text) if following else self.at_end(text)


class FeatureDeclarer(_KimmoDeclarer):
    sorts = (Sort.TAG,)
    keywords = lexicon_syntax.KEYWORDS

    @cached_property
    def statements(self) -> Sequence[Statement]:  # type: ignore[override]
        return statements_of(self.text, lexicon_syntax.scan_main, lexicon_syntax.MainState(self.comment))

    def find_lists(self) -> Sequence[WordList]:
        return [self._list(Sort.TAG, statement) for statement in self._under("FEATURES")]

    def with_list(self, sort: Sort, name: str, spellings: Sequence[str]) -> Self:
        return self._before(("FIELDCODE", "INCLUDE", "END"), f"FEATURES {' '.join(spellings)}")

    def without_symbol(self, sort: Sort, symbol: Written) -> Self:
        """`FEATURES` goes with the last of them."""
        changed = super().without_symbol(sort, symbol)
        return changed.without_words([each.head for each in changed.lists if not each.words])


class AlphabetDeclarer(_KimmoDeclarer):
    sorts = (Sort.LETTER, Sort.CLASS)
    keywords = rules_syntax.KEYWORDS

    def __init__(self, path: Path, text: str, comment: str) -> None:
        """The file may declare its own comment character."""
        super().__init__(path, text, comment)
        self.comment = next((each[1].text[0] for each in self._under("COMMENT") if each[1:]), comment)

    @cached_property
    def statements(self) -> Sequence[Statement]:  # type: ignore[override]
        return statements_of(self.text, rules_syntax.scan, rules_syntax.State())

    @cached_property
    def source(self) -> RulesFile:
        return parse_rules(self.path, self.text)

    @cached_property
    def specials(self) -> dict[str, str]:
        """The file's characters for those of KGEN."""
        own = self.source.symbols.null, self.source.wildcard, self.source.symbols.boundary
        if None in own or any(table.alignment for table in self.source.tables):
            raise self.refusal("Tables can be written only where `NULL`, `ANY` and `BOUNDARY` are declared.")
        return dict(zip((NULL, ANY, BOUNDARY), map(str, own), strict=True))

    @cached_property
    def inventory(self) -> Inventory:
        usual = {own: special for special, own in self.specials.items()}
        if clash := next((each for each in self.specials if each in self.source.symbols.alphabet), None):
            raise self.refusal(f"Tables cannot be written for an alphabet that has the letter `{clash}`.")
        subsets = {
            name: frozenset(usual.get(each, each) for each in members)
            for name, members in self.source.subsets.items()
        }
        columns = (column[:2] for table in self.source.tables for column in table.columns)
        headers = [Header(*(usual.get(side, side) for side in column)) for column in columns]
        inventory = Inventory(self.source.symbols.alphabet, subsets, ())
        return dataclasses.replace(inventory, pairs=set(filter(inventory.is_pair, headers)))

    def find_lists(self) -> Sequence[WordList]:
        letters = [self._list(Sort.LETTER, statement) for statement in self._under("ALPHABET")]
        return letters + [self._list(Sort.CLASS, each) for each in self._under("SUBSET") if len(each) > 1]

    def with_list(self, sort: Sort, name: str, spellings: Sequence[str]) -> Self:
        if sort is Sort.LETTER:
            return self._before(rules_syntax.KEYWORDS[1:], f"ALPHABET {' '.join(spellings)}")
        statement = f"SUBSET {self.spell(name)} {' '.join(spellings)}"
        first_table = next((each[0].start for each in self._under("RULE")), len(self.text))
        if above := [each for each in self.lists_of(Sort.CLASS) if self.line_end(each.end) < first_table]:
            return self.after_line(above[-1].end, statement)
        return self._before(("RULE", "END"), statement)

    def with_class(self, name: str, members: Sequence[str]) -> Self:
        letters = [each for each in members if each != self.source.symbols.null and each not in self.classes]
        return super(AlphabetDeclarer, self.with_symbols(Sort.LETTER, letters)).with_class(name, members)

    def with_symbols(self, sort: Sort, symbols: Sequence[str]) -> Self:
        """A new letter is also paired with itself, since otherwise no word could hold it."""
        new = [each for each in dict.fromkeys(symbols) if each not in self.source.symbols.alphabet]
        if special := next((each for each in new if each in self.specials.values()), None):
            raise self.refusal(
                f"`{special}` has a special meaning in {self.path.name}, and cannot be a letter."
            )
        changed = super().with_symbols(sort, new)
        for letter in new:
            changed = changed._with_default(letter)
        return changed

    def _with_default(self, letter: str) -> Self:
        listings = list(filter(_only_lists, self.source.tables))
        if not listings:
            return self.with_table(listing([Header(letter, letter)]).written("Letters", self.specials))
        home = max(listings, key=lambda table: sum(one.lexical == one.surface for one in table.columns))
        text = TableText(self.text, home)
        text.add_column(len(home.columns) - 1, letter, letter, [1])
        return self.spliced(0, len(self.text), text.text)

    def with_table(self, text: str) -> Self:
        return self._before(("END",), text)

    def without_symbol(self, sort: Sort, symbol: Written) -> Self:
        """Its pairs leave the tables that only list pairs."""
        for table in filter(_only_lists, self.source.tables):
            for at, column in enumerate(table.columns):
                if symbol.text in column[:2] and len(table.columns) > 1:
                    text = TableText(self.text, table)
                    text.remove_column(at)
                    return self.spliced(0, len(self.text), text.text).without_symbol(sort, symbol)
        return super().without_symbol(sort, symbol)


def _only_lists(table: Table) -> bool:
    return bool(table.columns) and len(table.rows) == 1 and all(table.rows[0])
