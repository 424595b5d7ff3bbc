"""Renaming across files. The result is read back, so that a rename never changes what a grammar means."""

from collections.abc import Sequence
from pathlib import Path

from lexide.engine.base.diagnostics import Span
from lexide.engine.base.edits import EditSet, TextEdit, apply_edits, in_blocks, replacing
from lexide.engine.model.names import SYMBOL, FileNames, Name
from lexide.engine.model.symbols import is_flag
from lexide.engine.navigation.findings import Collector, Findings
from lexide.engine.navigation.index import Group, Index
from lexide.engine.navigation.places import NO_NAME


def name_to_rename(index: Index, cursor: Span) -> Name | str:
    """The name at the cursor, or why there is none that can be renamed."""
    if (found := index.mention_beside(cursor)) is None:
        return NO_NAME
    mention, group = found
    reason = _why_fixed(group, mention.name)
    return f"`{mention.name.text}` cannot be renamed. {reason}" if reason else mention.name


def rename(index: Index, cursor: Span, text: str) -> Findings:
    """`text` is the new name without escapes. Each file gets those that it needs."""
    old, found = name_to_rename(index, cursor), index.mention_beside(cursor)
    if isinstance(old, str) or found is None:
        return Findings("", refusal=str(old))
    group, new, title = found[1], old._replace(text=text), f"Rename `{old.text}` to `{text}`"
    twins = group.twins(old)
    places = list(group.mentions(twins))
    if refusal := _objection(group, old, new, [file for file, _ in places]):
        return Findings(title, refusal=refusal)
    collector, edits = Collector(), {}
    for file, mentions in places:
        edits[file.path] = made = [
            replacing(
                each.span, file.written(each.span), file.spell(each.name._replace(text=text), each.span)
            )
            for each in mentions
        ]
        shown = ((edit.line, edit.column, len(edit.old), edit.new) for edit in made)
        collector.add(file.path, file.lines, len(made), shown)
    blocks = {path: in_blocks(index.text(path), made) for path, made in edits.items()}
    drafts = {path: apply_edits(index.text(path), made) for path, made in blocks.items()}
    after = Index(index.library, index.scene, drafts).groups[index.groups.index(group)]
    if refusal := _misreading(after, [twin._replace(text=text) for twin in twins], edits):
        return Findings(title, refusal=refusal)
    return Findings(
        title, collector.files, EditSet(title, tuple(edit for made in blocks.values() for edit in made))
    )


def _why_fixed(group: Group, name: Name) -> str:
    return next(filter(None, (file.why_fixed(name) for file in group.files)), "")


def _objection(group: Group, old: Name, new: Name, files: Sequence[FileNames]) -> str:
    if not new.text or new == old:
        return "Type a new name."
    if taken := [found for twin in group.twins(new) for found in group.definitions(twin)]:
        return f"There is already a {taken[0].name.kind.title} `{new.text}`, in {_where(taken[0].span)}."
    if old.kind == SYMBOL and is_flag(old.text) != is_flag(new.text):
        return "A flag can be renamed only to a flag, which is written like `@P.CASE.NOM@`."
    return _why_fixed(group, new) or next(filter(None, (file.objection(new) for file in files)), "")


def _misreading(after: Group, names: Sequence[Name], edits: dict[Path, list[TextEdit]]) -> str:
    """Why the new texts do not have the new name at exactly the places of the old, if they do not."""
    expected = {path: _places_after(made) for path, made in edits.items()}
    for file, mentions in after.mentions(names):
        wanted = expected.setdefault(file.path, set())
        for span in (found.span for found in mentions):
            if (span.line, span.column, span.length) not in wanted:
                return (
                    f"`{names[0].text}` already stands in {_where(span)}, and would change its meaning there."
                )
            wanted.remove((span.line, span.column, span.length))
    lost = next((Span(path, min(places)[0]) for path, places in expected.items() if places), None)
    return f"In {_where(lost)}, `{names[0].text}` would be read as something else." if lost else ""


def _places_after(edits: Sequence[TextEdit]) -> set[tuple[int, int, int]]:
    places, line, shift = set(), 0, 0
    for edit in edits:
        line, shift = edit.line, shift if edit.line == line else 0
        places.add((line, edit.column + shift, len(edit.new)))
        shift += len(edit.new) - len(edit.old)
    return places


def _where(span: Span) -> str:
    return f"line {span.line} of {span.path.name}"
