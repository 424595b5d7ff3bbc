"""Changing a table's layout, and keeping it in the project file."""

import tomllib

import tomlkit

from lexide.engine.project import Layout


def moved(layout: Layout, name: str, to_columns: bool, place: int) -> Layout:
    """With a dimension put at that place among the others of a side."""
    sides = [[each for each in side if each != name] for side in (layout.rows, layout.columns)]
    sides[to_columns].insert(place, name)
    return Layout(tuple(sides[0]), tuple(sides[1]))


def overlaid(kept: Layout, changed: Layout) -> Layout:
    """The layout of one block, and after it what was kept for the dimensions of other blocks."""
    named = {*changed.rows, *changed.columns}
    rows, columns = ([name for name in side if name not in named] for side in (kept.rows, kept.columns))
    return Layout((*changed.rows, *rows), (*changed.columns, *columns))


def with_layout(text: str, part_of_speech: str, layout: Layout) -> str:
    """The text of a project file with this layout in it, or with none if it is empty.

    Raises ValueError if the text is not TOML, or has something else under that key.
    """
    document = tomlkit.parse(text)
    kept = document.get("paradigms", {})
    if not isinstance(kept, dict) or not isinstance(kept.get(part_of_speech, {}), dict):
        raise ValueError("`paradigms` must hold a table for each part of speech")
    sides = {"rows": list(layout.rows), "columns": list(layout.columns)}
    if layout == Layout():
        kept.pop(part_of_speech, None)
    elif part_of_speech in kept:
        kept[part_of_speech].update(
            {key: new for key, new in sides.items() if kept[part_of_speech].get(key) != new}
        )
    elif kept:
        kept[part_of_speech] = sides
    else:
        document["paradigms"] = {part_of_speech: sides}
    edited = tomlkit.dumps(document)
    if _settings(edited) != _settings(text):  # a new table among dotted keys takes in the keys after it
        edited = f"{text.rstrip()}\n\n{tomlkit.dumps({'paradigms': {part_of_speech: sides}})}"
        tomllib.loads(edited)
    return edited


def _settings(text: str) -> dict[str, object]:
    return {key: value for key, value in tomllib.loads(text).items() if key != "paradigms"}
