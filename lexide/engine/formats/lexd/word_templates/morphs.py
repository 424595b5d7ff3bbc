"""A morph as the columns of a lexd entry, and the other way round."""

from collections.abc import Collection, Sequence

from lexide.engine.formats.lexd.segment_parser import symbols_of
from lexide.engine.formats.lexd.spelling import segment_text
from lexide.engine.formats.lexd.tree import NO_TAGS, Row, Segment, Tags
from lexide.engine.formats.lexd.word_templates.combinations import DOUBLED, MARKS, NEVER, ONLY, marked
from lexide.engine.formats.lexd.word_templates.layout import Layout, spelt_glosses, typed_glosses
from lexide.engine.frontend.editing import morph_parts
from lexide.engine.frontend.editing.inflection_grid import ZERO_AFFIX
from lexide.engine.frontend.editing.morph_parts import StemShape, bare_affix, typed_affix
from lexide.engine.frontend.editing.word_template import COPIES, Morph, Slot, SlotKind, glosses_in

Columns = list[tuple[str, str]]
"""The upper and the lower side of each column, without escapes."""

_NO_STEM = "∅"


def columns_in(row: Row) -> Columns:
    return [("".join(each.upper), "".join(each.lower)) for each in row.segments]


def meaning_in(row: Row) -> str:
    return row.comment.removeprefix("#").strip()


def spelt_entry(columns: Columns, tags: Sequence[str] = (), meaning: str = "", defaults: Tags = NO_TAGS) -> str:
    """`defaults` are the tags of the entry's block."""
    tags = [*(tag for tag in tags if tag not in defaults), *(f"-{tag}" for tag in sorted(defaults.difference(tags)))]
    texts = [segment_text(Segment(_symbols(upper), _symbols(lower))) for upper, lower in columns]
    texts[0] += f"[{','.join(tags)}]" if tags else ""
    return " ".join(texts) + (f"  # {' '.join(meaning.splitlines())}" if meaning else "")


def stem_columns(stem: Morph, shape: StemShape, vowels: Collection[str]) -> Columns:
    parts = morph_parts.stem_parts("" if stem.form == _NO_STEM else stem.form or stem.gloss, shape, vowels)
    if "".join(parts) == stem.gloss:
        return [(part, part) for part in parts]
    return [("" if at else stem.gloss, part) for at, part in enumerate(parts)]


def affix_columns(affix: Morph, kind: SlotKind, is_before_stem: bool, boundary: str, layout: Layout) -> Columns:
    glosses = spelt_glosses(affix.gloss, layout.template.plus_tags)
    if kind is SlotKind.CIRCUMFIX:
        first, second = morph_parts.circumfix_parts(affix.form)
        return [("", first and first + boundary), (glosses, second and boundary + second)]
    if kind is SlotKind.PATTERN:
        parts = morph_parts.pattern_parts(affix.form, layout.columns)[0]
        return [("" if at else glosses, part) for at, part in enumerate(parts)]
    form = affix.form if kind in COPIES and affix.form == "-" else bare_affix(affix.form)
    if form and kind is SlotKind.AFFIX:
        form = form.removesuffix(boundary) + boundary if is_before_stem else boundary + form.removeprefix(boundary)
    return [(glosses, form)]


def morph_of(row: Row, slot: Slot, is_before_stem: bool, boundary: str) -> Morph:
    uppers, lowers = zip(*columns_in(row), strict=True)
    tags, gloss, form = sorted(row.segments[0].tags), "".join(uppers), "".join(lowers)
    own = []
    if slot.kind is SlotKind.STEM:
        form = "" if form == gloss else form or _NO_STEM
    else:
        gloss = typed_glosses(gloss)
        own = [*glosses_in(gloss), slot.name]
        form = _typed_form(lowers, slot.kind, is_before_stem, boundary, tags) or ("" if gloss else ZERO_AFFIX)
    classes = (tag for tag in tags if tag not in own and not tag.startswith(MARKS))
    only, never = (", ".join(marked(tags, mark)).replace(".", "+") for mark in (ONLY, NEVER))
    return Morph(form, gloss, ", ".join(classes), only, never, meaning_in(row))


def with_radicals(root: Morph, row: Row) -> Morph:
    """Shows where a root is cut, if a radical has several letters."""
    radicals = [lower for _, lower in columns_in(row)]
    return root if radicals == morph_parts.letters_of("".join(radicals)) else root._replace(form=" ".join(radicals))


def _typed_form(parts: Sequence[str], kind: SlotKind, is_before_stem: bool, boundary: str, tags: list[str]) -> str:
    if kind is SlotKind.PATTERN:
        return morph_parts.typed_pattern(parts, [int(each) for each in marked(tags, DOUBLED) if each.isdecimal()])
    if kind is SlotKind.CIRCUMFIX:
        return morph_parts.typed_circumfix(parts[0].removesuffix(boundary), parts[1].removeprefix(boundary))
    if kind is SlotKind.AFFIX:
        return typed_affix(parts[0].removesuffix(boundary) if is_before_stem else parts[0].removeprefix(boundary))
    return parts[0] if kind in COPIES and parts[0] == "-" else typed_affix(parts[0])


def _symbols(text: str) -> tuple[str, ...]:
    """A combining mark does not join a morpheme boundary before it."""
    boundary = text[:1] if text[:1] in ("^", ">", "+", "=", "-") else ""
    return (*boundary, *symbols_of(text.removeprefix(boundary), True))
