"""The symbols in the analyses of a YAML test file, so that a renamed tag leaves the tests passing."""

import re
from collections.abc import Iterable, Iterator

from lexide.engine.model.names import SYMBOL, FileNames, Known, Mention, Wanted
from lexide.engine.model.syntax import Style
from lexide.engine.xerox.symbol_names import Symbols
from lexide.engine.xerox.yaml_syntax import highlight, outline

_TOP_KEY = re.compile(r"[^\s#]")


class YamlNames(FileNames):
    def definitions(self) -> Iterable[Mention]:
        return ()

    def uses(self, known: Known) -> Iterator[Mention]:
        symbols = Symbols(self.path, known)
        titles = {item.line for item in outline(self.text, self.comment)}
        in_tests = False
        for number, line in enumerate(self.lines, 1):
            if _TOP_KEY.match(line):
                in_tests = line.startswith("Tests")
            elif in_tests and number not in titles:
                for start, end, style in highlight(line, None)[0][:1]:
                    if style in (Style.NAME, Style.DEFINITION):
                        yield from symbols.in_plain(line[start:end], number, start)

    def wanted_at(self, line: int, column: int, known: Known) -> Wanted | None:
        before = self.lines[line - 1][: column - 1]
        start = None if "#" in before or ": " in before else Symbols(self.path, known).begun(before)
        return None if start is None else Wanted(start + 1, (SYMBOL,))
