"""The panel's work that needs both Extract and the project. Workers import this module, so it has no Qt."""

import codecs
from collections.abc import Mapping, Sequence
from pathlib import Path

from lexide.engine.base.diagnostics import GrammarError, error, quote
from lexide.engine.base.edits import TextEdit
from lexide.engine.base.progress import Progress, Status
from lexide.engine.base.sources import Sources
from lexide.engine.base.text import encoding_and_mark, encoding_of
from lexide.engine.formats.extract.capitals import Capitals
from lexide.engine.formats.extract.front_end import TOOL
from lexide.engine.formats.extract.model import WORD_SEPARATOR, ExtractInputs
from lexide.engine.formats.extract.rule_drafting import InflectedWord, drafted_rules, missing_definitions
from lexide.engine.formats.extract.tokenizer import to_valid_name
from lexide.engine.frontend.output_files import write_output
from lexide.engine.project.project_file import load_project
from lexide.engine.runtime.alphabet import LOWER
from lexide.engine.runtime.grammar import Grammar
from lexide.engine.services.authoring import inflection_classes as classes
from lexide.engine.services.text.readings import word_reader_of

_ROWS_BETWEEN_REPORTS = 100
_SAMPLES = 40
_OTHER_CLASSES, _SAMPLES_OF_OTHERS = 8, 3


def mark_known_rows(grammar: Grammar, progress: Progress, rows: Sequence[str], capitals: Capitals) -> bytes:
    """Returns 1 for each row whose words the grammar all analyses, and otherwise 0."""
    known_spelling = word_reader_of(grammar).tokenizer.known_spelling

    def is_known(word: str) -> bool:
        return bool(known_spelling(word) or (capitals is Capitals.LOWER and known_spelling(word.capitalize())))

    known = bytearray()
    for done, row in enumerate(rows):
        if done % _ROWS_BETWEEN_REPORTS == 0:
            progress(Status("Analysing", done, len(rows)))
        known.append(all(map(is_known, row.split(WORD_SEPARATOR))))
    return bytes(known)


def annotate(grammar: Grammar, progress: Progress, inputs: ExtractInputs, target: Path) -> Path:
    """Writes the annotated corpus in the project's encoding. Raises `GrammarError`."""
    from lexide.engine.formats.extract.annotation import annotate_corpus  # numpy is slow to import
    from lexide.engine.project.own_files import protected_from  # it loads the compilers, which the window must not

    protected = protected_from(target, grammar, progress).plus([*inputs.corpus, *inputs.rules])
    text = annotate_corpus(word_reader_of(grammar), progress, inputs)
    encoding, _ = encoding_and_mark(b"", encoding_of(target, inputs.encoding))
    write_output(target, codecs.iterencode(text, encoding), protected)
    return target


def draft_rules(grammar: Grammar, progress: Progress, key: classes.InflectionClassKey, existing: str) -> str:
    """Returns the text to put after the `existing` rules, to find words of one class. Raises `GrammarError`."""
    others = [each.key for each in classes.inflection_classes(grammar) if each.key != key][:_OTHER_CLASSES]
    other_words: list[InflectedWord] = []
    for done, other in enumerate(others):
        progress(Status("Comparing the classes", done, len(others) + 1))
        other_words += classes.inflected_samples(grammar, other, _SAMPLES_OF_OTHERS)
    progress(Status("Inflecting the entries", len(others), len(others) + 1))
    names = (name for name, each in classes.classes_by_name(grammar, to_valid_name).items() if each == key)
    words = classes.inflected_samples(grammar, key, _SAMPLES)
    if rules := drafted_rules(next(names, to_valid_name(key.title)), key.title, words, other_words):
        return "\n".join([*missing_definitions(existing, grammar.cascade.input_symbols(LOWER)), *rules])
    message = f"No rule can be drafted from {quote(key.title)}: its words have no forms with a stem in common."
    assert grammar.lexicon is not None
    raise GrammarError(error("no-draft", grammar.lexicon.span, message))


def read_stage_inputs(project: Path, buffers: Mapping[Path, str]) -> ExtractInputs:
    """Returns the inputs that the project's first `extract` stage names."""
    options = next((spec.options for spec in load_project(project, buffers).stages if spec.tool == TOOL.name), {})
    return ExtractInputs(options.get("rules", ()), options.get("corpus", ()), Capitals(options.get("capitals", "keep")))


def stage_input_edits(file: Path, buffers: Mapping[Path, str], inputs: ExtractInputs) -> tuple[TextEdit, ...]:
    """Returns the edits that make a project file name these inputs. Keys that already do are left as they are."""
    from lexide.engine.project.stage_editing import stage_option_edits  # tomlkit is slow to import

    text, old = Sources(buffers).read(file), read_stage_inputs(file, buffers)
    changed = (key for key in ("rules", "corpus", "capitals") if getattr(inputs, key) != getattr(old, key))
    return stage_option_edits(file, text, TOOL.name, {key: getattr(inputs, key) for key in changed})
