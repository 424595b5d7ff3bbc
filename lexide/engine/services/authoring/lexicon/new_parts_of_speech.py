"""Gives a grammar a part of speech that it lacks. Its words have no affixes, until the user adds some."""

from lexide.engine.base.diagnostics import quote
from lexide.engine.base.edits import EditSet, edits_between
from lexide.engine.frontend.editing.inflection_grid import ZERO_AFFIX, AffixCell, InflectionGrid
from lexide.engine.frontend.editing.word_template import WordTemplate
from lexide.engine.services.authoring.entry_edits import refuse_generated
from lexide.engine.services.authoring.lexicon.affix_slots import template_editor_of
from lexide.engine.services.authoring.lexicon.class_form import write_inflection_grid
from lexide.engine.services.authoring.lexicon.entry_editor import EntryEditor
from lexide.engine.services.authoring.lexicon.word_classes import word_classes_of

TAGS = {
    "noun": "N",
    "verb": "V",
    "adjective": "Adj",
    "adverb": "Adv",
    "pronoun": "Pron",
    "numeral": "Num",
    "determiner": "Det",
    "preposition": "Pr",
    "postposition": "Postp",
    "conjunction": "CC",
    "interjection": "Interj",
    "particle": "Pcle",
    "ideophone": "Ideo",
}


def lacking_parts_of_speech(editor: EntryEditor) -> list[str]:
    """Those of `TAGS` that can be added."""
    word_classes = word_classes_of(editor.grammar, editor.analogies)
    is_writable = editor.writer.has_links or template_editor_of(editor) is not None
    return [kind for kind in TAGS if is_writable and not word_classes.meant_by(kind)]


def add_part_of_speech(editor: EntryEditor, kind: str) -> EditSet:
    """Writes a word template with only a stem, or else a class with one empty ending. Raises `GrammarError`."""
    name, path = kind.capitalize(), editor.lexicon.span.path
    if (template_editor := template_editor_of(editor)) is None:
        name += "Tag" * (name in editor.sublexicon_names)
        return write_inflection_grid(
            editor, InflectionGrid(name, True, affixes=(AffixCell((TAGS[kind], ""), ZERO_AFFIX),))
        )
    refuse_generated(editor.grammar, [path])
    text, has_brackets = editor.source_text(path), editor.writer.format_tags(["a"]).startswith("<")
    template = WordTemplate(name, TAGS[kind].lower() if has_brackets else TAGS[kind], plus_tags=not has_brackets)
    edits = edits_between(path, text, template_editor.text_with(template))
    editor.compile_with(edits)
    return EditSet(f"Add the template {quote(name)}", edits)
