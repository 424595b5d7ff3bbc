"""The lines of a trace, laid out as PC-KIMMO lays them out."""

from collections.abc import Callable

from lexide.engine.formats.kimmo.shell.active_rules import ActiveRules
from lexide.engine.model.rule_product import RuleStates

_MARGIN = " " * 10


class ShellTracer:
    """Level 1 shows results and sublexicons, 2 adds pairs and states, and 3 adds what blocked."""

    def __init__(self, rules: ActiveRules, level: int, write: Callable[[str], None], generates: bool) -> None:
        self._rules, self.level, self._write, self._generates = rules, level, write, generates

    def initial_boundary(self, pair: int) -> None:
        self._line(2, f" 0 {self._pair(pair)}{self._states(self._rules.start)}")

    def trying_pair(self, depth: int, pair: int, states: RuleStates, so_far: str) -> None:
        self._line(2, f"{depth:2} {self._pair(pair)}{self._states(states)}   {so_far}")

    def current_states(self, depth: int, sign: str, states: RuleStates, so_far: str) -> None:
        self._line(2, f"{depth:2}{sign:8}{self._states(states)}   {so_far}")

    def blocked(self, depth: int, states: RuleStates, so_far: str) -> None:
        rule = f"BLOCKED BY RULE {self._rule(len(states) - 1, '  ' if self._generates else ' ')}"
        if self.level > 2:
            self.current_states(depth, "-", states, so_far)
        self._line(2, f"{'':8}{rule}" if self.level > 2 else f"{depth:2}{'-':8}{rule}")

    def nonfinal_state(self, depth: int, rule: int) -> None:
        self._line(2, f"{depth:2}{'-':8}NOT IN A FINAL STATE OF RULE {self._rule(rule, ' ')}")

    def unmatched(self, depth: int, pair: int, sublexicon: str) -> None:
        self._line(3, f"{depth:2}-{self._pair(pair)}LEXICAL CHARACTER NOT MATCHED IN LEXICON {sublexicon}")

    def dead_end(self, depth: int, sublexicon: str, rest: str) -> None:
        self._line(2, f"{depth:2}{'-':8}BLOCKED IN LEXICON {sublexicon}: INPUT =    {rest}")

    def entering(self, sublexicon: str) -> None:
        self._line(1, f"{_MARGIN}ENTERING LEXICON {sublexicon}")

    def leaving(self, sublexicon: str, back_to: str) -> None:
        self._line(1, f"{_MARGIN}BACKING UP FROM LEXICON {sublexicon} TO LEXICON {back_to}")

    def null_entry(self, sublexicon: str) -> None:
        self._line(2, f"{_MARGIN}ACCEPTING NULL ENTRY IN LEXICON {sublexicon}")

    def result(self, text: str) -> None:
        self._line(1, f"\n    RESULT = {'    ' if self._generates else ''}{text}\n")

    def _line(self, level: int, text: str) -> None:
        if self.level >= level:
            self._write(f"{text}\n")

    def _pair(self, pair: int) -> str:
        return "{:>3}:{:<3}".format(*self._rules.written_pairs[pair])

    def _states(self, states: RuleStates) -> str:
        unknown = len(self._rules.rule_numbers) - len(states)
        return "".join(f"{state:2} " for state in states) + " ? " * unknown

    def _rule(self, at: int, gap: str) -> str:
        return f"{self._rules.rule_numbers[at]}:{gap}{self._rules.stage.rules[at].name}"
