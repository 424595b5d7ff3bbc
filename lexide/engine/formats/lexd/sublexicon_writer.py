"""What the lexicon forms need to know of lexd, in which nothing is declared and patterns take the place of links."""

import re
from collections.abc import Sequence

from lexide.engine.base.diagnostics import quote
from lexide.engine.base.edits import TextEdit
from lexide.engine.formats.lexd.entry_writer import check_not_paired, source_of
from lexide.engine.formats.lexd.segment_parser import join_plus_tags, symbols_of
from lexide.engine.formats.lexd.source import WRITTEN_NOTATION, class_name, read_class
from lexide.engine.formats.lexd.tokens import NOT_IN_NAMES, is_name, is_tag_name
from lexide.engine.formats.lexd.tree import NO_TAGS
from lexide.engine.formats.lexd.word_templates.combinations import IRREGULAR, MARKS
from lexide.engine.formats.lexd.word_templates.layout import IRREGULAR_LEXICON
from lexide.engine.frontend.editing.entry_writer import unwritable_entry_error
from lexide.engine.frontend.editing.sublexicon_writer import SublexiconWriter
from lexide.engine.model.lexicon import END, Entry


class LexdSublexiconWriter(SublexiconWriter):
    has_links = False

    def tokenize(self, text: str, *, upper: bool) -> tuple[str, ...]:
        source = source_of(self.lexicon)
        symbols = symbols_of(text, source.combines)
        return join_plus_tags(symbols) if upper and source.plus_tags else symbols

    def format_tags(self, values: Sequence[str]) -> str:
        known = {symbol.casefold(): symbol for symbol in self.lexicon.alphabet}
        if source_of(self.lexicon).plus_tags:
            return "".join(f"+{value.removeprefix('+')}" for value in values)
        tags = (value if value.startswith("<") else f"<{value}>" for value in values)
        return "".join(tag if tag in self._known else known.get(tag.casefold(), tag) for tag in tags)

    def undeclared(self, entries: Sequence[Entry]) -> list[str]:
        return []

    def declaration_edits(self, entries: Sequence[Entry], reached: Sequence[str] = ()) -> list[TextEdit]:
        return []

    def add_sublexicon(self, name: str, entries: Sequence[Entry], after: str) -> list[TextEdit]:
        reason = "In lexd, affixes stand in the slots of a pattern. Add a `LEXICON`, and name it in a pattern."
        raise unwritable_entry_error(self.lexicon.span, reason)

    def check_name(self, name: str) -> None:
        if not is_name(name):
            raise unwritable_entry_error(self.lexicon.span, f"A name has none of {quote(NOT_IN_NAMES + '#')}.")

    def is_new_class(self, name: str) -> bool:
        return "[" in name or name in self.lexicon.sublexicons

    def is_for_one_word(self, name: str) -> bool:
        return any(tag.strip().startswith(IRREGULAR) for tag in re.split(r"[\[\],]", name)[1:])

    def classes_for_new_words(self, used: Sequence[tuple[str, str]]) -> Sequence[tuple[str, str]]:
        """Leaves out what word templates write for single words, and adds the tags that a filter asks of a stem."""
        source = source_of(self.lexicon)
        columns = {name: source.blocks[name][0].columns for name, _ in used if name in source.blocks}
        found = [
            (name, read[1])
            for name, continuation in used
            if name in columns and (read := read_class(continuation, columns[name]))
            if not (name.endswith(IRREGULAR_LEXICON) and columns[name] == 1 and len(columns) > 1)
        ]
        for pattern in source.definitions.patterns:
            for reference in source.definitions.references(pattern):
                name, _, column, _ = reference.mentions[0]
                if name in columns and reference.filter.required:
                    tags = (reference.filter.required if at + 1 == column else NO_TAGS for at in range(columns[name]))
                    found.append((name, tuple(tags)))
        plain = (
            (name, tuple(frozenset(tag for tag in tags if not tag.startswith(MARKS)) for tags in signature))
            for name, signature in found
        )
        return [(name, class_name(name, signature)) for name, signature in plain]

    def check_entry(self, entry: Entry) -> None:
        source, span, name = source_of(self.lexicon), self.lexicon.span, entry.sublexicon
        if self.lexicon.notation != WRITTEN_NOTATION:  # the entry of a slot is checked as it is written
            return
        if any("\n" in symbol or (len(symbol) > 1 and "#" in symbol) for symbol in entry.upper + entry.lower):
            raise unwritable_entry_error(span, "An entry cannot have a line break, and a tag cannot have `#`.")
        if not entry.line:
            check_not_paired(source, name, span)
        owner, signature = read_class(entry.continuation, source.blocks[name][0].columns) or ("", ())
        if entry.features or (entry.continuation != END and owner != name):
            reason = f"The class of an entry of {quote(name)} is that name, with any tags: {quote(name + '[a,b]')}."
            raise unwritable_entry_error(span, reason)
        if wrong := [tag for tags in signature for tag in tags if not is_tag_name(tag)]:
            raise unwritable_entry_error(
                span, f"{quote(wrong[0])} cannot be a tag. A tag is a plain name, such as `count`."
            )
