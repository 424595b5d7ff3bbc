"""Flag diacritics that get in a rule's way, or that test for a value which nothing sets."""

import re
from collections.abc import Iterator, Sequence
from itertools import filterfalse
from pathlib import Path

import numpy as np

from lexide.engine.base.diagnostics import Diagnostic, Note, Span, closest_name, did_you_mean, quote, warning
from lexide.engine.base.edits import EditSet, replacement_edit
from lexide.engine.base.fixes import replacement_fix
from lexide.engine.base.sources import Sources
from lexide.engine.formats.xerox.regex.chains import symbols_in
from lexide.engine.formats.xerox.regex.nodes import RegexNode, RegexOp, postorder
from lexide.engine.formats.xerox.xfst.cascade import XfstCascadeStep
from lexide.engine.frontend.parsing.lexeme import Lexeme
from lexide.engine.model.joints import FlagMode
from lexide.engine.model.lexicon import Lexicon
from lexide.engine.model.slots import is_internal_flag
from lexide.engine.model.stages import Stage, Transducer
from lexide.engine.model.symbols import flags_of, is_flag


def flags_blocking_contexts(steps: Sequence[XfstCascadeStep], script: Path, sources: Sources) -> Iterator[Diagnostic]:
    """Warns of the first rule whose context can be hidden by flags that it does not mention."""
    flag_source: Stage | None = None
    for node, stage in steps:
        if stage.joint.mode is not FlagMode.SYMBOLS:
            flag_source = None
        if isinstance(stage, Transducer) and flags_of(stage.network.symbols):
            flag_source = stage if node.op != RegexOp.REPLACE and _writes_flags(stage) else None
        elif isinstance(stage, Lexicon) and _writes_flags(stage):
            flag_source = stage
        elif flag_source and node.op == RegexOp.REPLACE and any(group.context_count for group in node.data):
            message = (
                "To this rule a flag diacritic is a symbol, so one that stands in the context hides it. "
                "Put `set flag-is-epsilon ON` before the composition to let rules look past flags."
            )
            found = warning("flag-in-context", stage.span, message, Note(flag_source.span, "The flags come from here."))
            yield found.with_fixes(_flag_is_epsilon_fix(script, sources.read(script)))
            return


def _flag_is_epsilon_fix(script: Path, text: str) -> EditSet:
    """Changes the setting where the script makes it, or else makes it before the first command."""
    setting = "set flag-is-epsilon ON"
    lines = list(enumerate(text.split("\n"), 1))
    for number, line in reversed(lines):
        if off := re.match(r"(\s*)(set\s+flag-is-epsilon\s+(?i:off))", line):
            return replacement_fix(Span(script, number, len(off[1]) + 1), off[2], setting)
    number, line = next((one for one in lines if one[1].lstrip()[:1] not in ("", "!", "#")), lines[0])
    return replacement_fix(Span(script, number), line, f"{setting}\n{line}", f"Add {quote(setting)}")


def _writes_flags(stage: Stage) -> bool:
    if isinstance(stage, Transducer):
        written = (stage.network.symbols[label] for label in np.unique(stage.network.lower))
        return not stage.projection and any(is_flag(each) and not is_internal_flag(each) for each in written)
    if isinstance(stage, Lexicon) and (flags := set(filterfalse(is_internal_flag, flags_of(stage.alphabet)))):
        return not flags.isdisjoint(stage.symbols_by_side[1])
    return False


def flags_never_set(steps: Sequence[XfstCascadeStep], expressions: Sequence[Sequence[Lexeme]]) -> Iterator[Diagnostic]:
    """A feature that nothing here sets at all may be set in another stage, so that passes."""
    if not steps:
        return
    whole = RegexNode(RegexOp.UNION, steps[0].node.span, tuple(step.node for step in steps))
    flags = flags_of(sorted(symbols_in(whole)))
    for symbol, flag in flags.items():
        values = sorted({one.value for one in flags.values() if one.feature == flag.feature and one.operator in "PU"})
        if flag.operator != "R" or not flag.value or not values or flag.value in values:
            continue
        places = (node.span for node in postorder(whole) if node.op == RegexOp.WORDS and symbol in symbols_in(node))
        if span := next(places, None):
            written = [one for lexemes in expressions for one in lexemes if one.text == f'"{symbol}"']
            message = (
                f"Nothing sets {quote(flag.feature)} to {quote(flag.value)}, so {quote(symbol)} blocks every path."
            )
            span = written[0].span if written else span
            found = warning("flag-never-set", span, message + did_you_mean(flag.value, values))
            if written and (meant := closest_name(flag.value, values)):
                right = f'"@R.{flag.feature}.{meant}@"'
                edits = dict.fromkeys(replacement_edit(one.span, one.text, right) for one in written)
                found = found.with_fixes(EditSet(f"Change to {quote(right)}", tuple(edits)))
            yield found
