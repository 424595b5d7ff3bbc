"""Chooses the rule that makes a file, by GNU make's implicit rule search (section 10.8 of its manual)."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from lexide.engine.project.build_reader.budget import COMMAND_STEPS
from lexide.engine.project.build_reader.make_variables import stem_of
from lexide.engine.project.build_reader.makefile import Makefile, MakeRule

_LONGEST_CHAIN = 12  # of pattern rules; GiellaLT's longest has 7


class RuleSearch:
    """`exists` tells whether a file is there without any rule of this Makefile."""

    def __init__(self, makefile: Makefile, exists: Callable[[str], bool]) -> None:
        self._makefile, self._exists = makefile, exists
        self._chosen: dict[str, MakeRule] = {}
        self._impossible: set[str] = set()

    def rule_for(self, name: str) -> MakeRule | None:
        """An explicit rule, or a pattern rule with its `%` filled in. An explicit one may have no recipe."""
        rule = self._rule_as_written(name)
        return rule and replace(rule, prerequisites=list(map(self._place_of, rule.prerequisites)))

    def _place_of(self, name: str) -> str:
        """A prerequisite that is not in the Makefile's folder may be in one that `VPATH` names."""
        others = self._makefile.places_of(name)
        return next(filter(self._exists, [name, *others]), name) if others else name

    def _rule_as_written(self, name: str) -> MakeRule | None:
        explicit = self._makefile.rules.get(name)
        if (explicit and explicit.recipe) or name in self._makefile.phony:
            return explicit
        implicit = self._implicit_rule(name, ())
        if implicit and explicit:
            return replace(implicit, prerequisites=[*implicit.prerequisites, *explicit.prerequisites])
        return implicit or explicit

    def _implicit_rule(self, name: str, chain: tuple[int, ...]) -> MakeRule | None:
        """`chain` has the pattern rules that are waiting for this file. None is used twice in a chain."""
        if name in self._chosen or name in self._impossible or len(chain) > _LONGEST_CHAIN:
            return self._chosen.get(name)
        candidates = sorted(self._matching(name, chain), key=lambda candidate: len(candidate[1].stem))
        for may_chain in (False, True):
            for number, rule in candidates:
                if all(
                    self._ought_to_exist(needed) or (may_chain and self._implicit_rule(needed, (*chain, number)))
                    for needed in rule.prerequisites
                ):
                    return self._chosen.setdefault(name, rule)
        self._impossible.add(name)
        return None

    def _ought_to_exist(self, name: str) -> bool:
        return name in self._makefile.mentioned or self._exists(self._place_of(name))

    def _matching(self, name: str, chain: tuple[int, ...]) -> Iterator[tuple[int, MakeRule]]:
        """A pattern with no slash is matched against the file's own name, and its folder is put back afterwards."""
        budget = self._makefile.budget
        budget.spend(budget.span, len(self._makefile.pattern_rules) // 20, "it has too many pattern rules")
        for number, rule in enumerate(self._makefile.pattern_rules.values()):
            if rule.target[-1] not in ("%", name[-1:]):
                continue
            folder = "" if "/" in rule.target else name[: name.rfind("/") + 1]
            stem = stem_of(rule.target, name[len(folder) :])
            if stem and rule.recipe and number not in chain and not (chain and rule.target == "%"):
                budget.spend(rule.span, COMMAND_STEPS, "its pattern rules can follow each other in too many ways")
                needed, order_only = (
                    [folder + each.replace("%", stem, 1) if "%" in each else each for each in names]
                    for names in (rule.prerequisites, rule.order_only)
                )
                yield number, MakeRule(name, rule.span, needed, order_only, rule.recipe, folder + stem)
