"""A word template while it is being edited: checking it, correcting a cell, and following changes to its source."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

from lexide.engine.base.diagnostics import quote
from lexide.engine.base.text import split_variants
from lexide.engine.frontend.editing.morph_parts import StemShape, bare_affix, stem_shape
from lexide.engine.frontend.editing.word_template import (
    COPIES,
    INFIXES,
    IrregularForm,
    Morph,
    Slot,
    SlotKind,
    UnreadableTemplate,
    WordTemplate,
    template_error,
)
from lexide.engine.services.paradigms.model import ParadigmCell

T = TypeVar("T")


def checked_template(draft: WordTemplate) -> WordTemplate:
    """Returns the draft with a morph for each variant, and its infixes beside their host. Raises `GrammarError`."""
    if not draft.name:
        raise template_error("Type a name for the template, such as `Verb`.")
    for name, count in Counter(slot.name for slot in draft.row).items():
        if not name:
            raise template_error("Every slot needs a name.")
        if count > 1 + all(slot.kind is SlotKind.CIRCUMFIX for slot in draft.row if slot.name == name):
            raise template_error(f"Two slots are called {quote(name)}.")
    if sum(slot.kind in (*COPIES, SlotKind.PATTERN) for slot in draft.row) > 1:
        raise template_error("A template can have only one slot of reduplication or of patterns.")
    is_root, stem_at = stem_shape(draft) is StemShape.ROOT, draft.stem_position
    row: list[Slot] = []
    inner: list[Slot] = []
    for at, slot in enumerate(draft.row):
        if not slot.morphs:
            raise template_error(
                "Type at least one stem." if at == stem_at else f"{quote(slot.name)} is empty. Fill it, or delete it."
            )
        morphs = _stems(slot, is_root) if at == stem_at else _affixes(slot, at < stem_at)
        slot = replace(slot, morphs=tuple(dict.fromkeys(morphs)))
        if slot.kind in (*INFIXES, SlotKind.PATTERN):
            inner.append(slot)
        elif at == stem_at or slot.kind in COPIES:
            row, inner = [*row, *inner, slot], []
        else:
            row.append(slot)
    return replace(draft, row=tuple(row))


def with_correction(template: WordTemplate, cell: ParadigmCell, words: Sequence[str], replaces: bool) -> WordTemplate:
    """Gives the cell these words: in place of those that it has, or beside them."""
    others = [each for each in template.irregular if each.analysis != cell.text]
    own = [each for each in template.irregular if each.analysis == cell.text]
    if replaces:
        forms = [IrregularForm(cell.text, word, True) for word in words or [""]]
    else:
        is_replaced = any(each.replaces for each in own)
        added = (IrregularForm(cell.text, word, is_replaced) for word in words if word not in cell.words)
        forms = [*(each for each in own if each.form or not words), *added]
    return replace(template, irregular=(*others, *forms))


def with_changes_since(
    original: WordTemplate, current: WordTemplate | UnreadableTemplate | None, draft: WordTemplate
) -> WordTemplate:
    """Brings into the draft the morphs and irregular forms that the source has gained or lost since it was read."""
    if not isinstance(current, WordTemplate) or _without_morphs(current) != _without_morphs(original):
        raise template_error(
            f"The slots of {quote(original.name)} have been changed in the editor. Undo that, or press Revert."
        )
    versions = {old.source_name: (old.morphs, new.morphs) for old, new in zip(original.row, current.row, strict=True)}
    row = (replace(slot, morphs=_merge(*versions.get(slot.source_name, ((), ())), slot.morphs)) for slot in draft.row)
    return replace(draft, row=tuple(row), irregular=_merge(original.irregular, current.irregular, draft.irregular))


def joined_root(typed: str) -> str:
    return re.sub(r"[\s-]", "", typed)


def _merge(old: Sequence[T], new: Sequence[T], own: Sequence[T]) -> tuple[T, ...]:
    before = set(old)
    lost = before.difference(new)
    return (*(each for each in own if each not in lost), *(each for each in new if each not in before))


def _without_morphs(template: WordTemplate) -> WordTemplate:
    return replace(template, row=tuple(replace(slot, morphs=()) for slot in template.row), irregular=())


def _stems(slot: Slot, is_root: bool) -> Iterator[Morph]:
    for stem in slot.morphs:
        if not stem.gloss:
            raise template_error("Every stem needs its word, in the first column.")
        if is_root and not stem.form and joined_root(stem.gloss) != stem.gloss:
            stem = stem._replace(gloss=joined_root(stem.gloss), form=stem.gloss)
        yield stem._replace(form="") if stem.form == stem.gloss else stem


def _affixes(slot: Slot, is_before_stem: bool) -> Iterator[Morph]:
    for affix in slot.morphs:
        for form in split_variants(affix.form) or [""]:
            wrong, right = (form[:1], form[-1:]) if is_before_stem else (form[-1:], form[:1])
            if slot.kind is SlotKind.AFFIX and wrong == "-" != right and bare_affix(form):
                kind, side = ("suffix", "before") if is_before_stem else ("prefix", "after")
                raise template_error(f"{quote(form)} is a {kind}, but {quote(slot.name)} stands {side} the stem.")
            yield affix._replace(form=form)
