"""The texts of a learnt project, written through the editors of the formats that a new project has."""

import re
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import replace

from lexide.engine.frontend.editing.rule_editor import RuleEditor
from lexide.engine.frontend.editing.word_template import TemplateEditor
from lexide.engine.model.answers import Result
from lexide.engine.model.cases import Mode, NewTest
from lexide.engine.project.front_ends import front_ends
from lexide.engine.project.templates import DEFAULT_TEMPLATE, templates
from lexide.engine.services.learning.learnt import PROJECT_FILES, TESTS_FILE
from lexide.engine.services.learning.letters import Alphabet
from lexide.engine.services.learning.model import Cell
from lexide.engine.services.learning.spelling_rules.rule import Rule, RuleSpeller
from lexide.engine.services.learning.word_templates.builder import RemarkedTemplate

SETTINGS_FILE, LEXICON_FILE, RULES_FILE, *_ = PROJECT_FILES
_COMMENT, _WIDTH = "#", 100
_ABOUT_THE_LEXICON = (
    "This lexicon was learnt from paradigm tables. Change it here, or with Write > Word Templates, and add words with "
    "Write > Add Word. An entry is `analysis:form`, and {boundary} is a morpheme boundary. Letters in braces are spelt "
    "by the rules. A stem's classes are in square brackets, on its own line or on the heading above it, and are named "
    "after one of their words. An affix goes `only_` with a class or another affix, or `never_` with it. A minus "
    "takes one of the heading's tags away from a line. The lines of a pattern just put these conditions into effect."
)
_ABOUT_THE_TESTS = (
    "The forms that the tables gave. Those that were guessed are no tests, and are listed in guesses.tsv."
)


class ProjectWriter:
    def __init__(self, alphabet: Alphabet) -> None:
        self._alphabet, self._blank = alphabet, templates()[DEFAULT_TEMPLATE].texts()

    def settings(self) -> str:
        keys = "plus_tags = true" + "\ncombine_marks = false" * (not self._alphabet.is_decomposed)
        return re.sub(r"(?m)^combine_marks.*", keys, self._blank[SETTINGS_FILE])

    def lexicon(self, remarked: Iterable[RemarkedTemplate]) -> str:
        """Raises `GrammarError` for a template that the format cannot hold."""
        editor: type[TemplateEditor] = next(
            found for each in front_ends() if (found := each.template_editors().get(LEXICON_FILE.suffix[1:]))
        )
        text = _comment(_ABOUT_THE_LEXICON.format(boundary=self._alphabet.boundary))
        for template, remarks, *_ in remarked:
            text = editor(LEXICON_FILE, text, self._alphabet.boundary, self._alphabet.vowels).text_with(
                template, remarks
            )
        return text

    def size_of(self, remarked: RemarkedTemplate) -> int:
        """The characters of a template, without comments and spaces."""
        return len(re.sub(rf"(?m)^{_COMMENT}.*|\s", "", self.lexicon([remarked])))

    def rules(self, before_boundaries: Sequence[Rule], after_boundaries: Sequence[Rule]) -> str:
        """The rules go on either side of the one that deletes morpheme boundaries."""
        kind = next(found for each in front_ends() if (found := each.declaration_editors().get(RULES_FILE.suffix[1:])))
        editor = kind(RULES_FILE, self._blank[RULES_FILE].replace("^", self._alphabet.boundary), _COMMENT)
        assert isinstance(editor, RuleEditor)
        speller, rules = RuleSpeller(self._alphabet), [*before_boundaries, *after_boundaries]
        spelt = list(map(speller.spelling_rule, rules))
        blank_classes = list(editor.classes)
        classes = speller.classes or {"Vowel": [*map(self._alphabet.spelt, sorted(self._alphabet.vowels))]}
        for name, letters in (each for each in classes.items() if each[1]):
            editor = editor.with_class(name, letters)
        for name in (each for each in blank_classes if not classes.get(each)):
            editor = editor.without_class(name)
        for at, (rule, written) in enumerate(zip(rules, spelt, strict=True)):
            is_early = at < len(before_boundaries)
            editor = editor.with_rule(replace(written, position=at if is_early else None))
            if rule.remark:
                start = editor.comments_start(editor.rule_places()[at if is_early else -1].start)
                editor = editor.with_replaced(start, start, _comment(self._alphabet.spelt(rule.remark)))
        return editor.text


def tests_text(cells: Iterable[Cell]) -> str:
    case_format = next(
        one for each in front_ends() for one in each.case_formats() if TESTS_FILE.suffix in one.extensions
    )
    assert case_format.append
    tests = [
        NewTest(Mode.GENERATE, cell.analysis, tuple(map(Result, cell.forms))) for cell in cells if not cell.is_empty
    ]
    return case_format.append(_comment(_ABOUT_THE_TESTS), _COMMENT, tests)


def _comment(text: str) -> str:
    return textwrap.fill(text, _WIDTH, initial_indent=f"{_COMMENT} ", subsequent_indent=f"{_COMMENT} ") + "\n"
