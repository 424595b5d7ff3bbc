"""The two tools that write label files."""

from pathlib import Path

from lexide.cli.lextools.calls import Call, Misuse
from lexide.cli.lextools.flags import DEBUG, LABELS, SUPERCLASSES, TWO_BYTES, VERBOSE, Flag, command
from lexide.engine.base.diagnostics import GrammarError, errors_in
from lexide.engine.lextools.labels import Labels, basic_file, downsized, superclass_file
from lexide.engine.lextools.symbol_file import read_symbols


@command(
    "NAME", Flag("L", "add the special labels: boundaries, powers, multipliers, <bos> and <eos>"), VERBOSE
)
def lexmakelab(call: Call) -> None:
    """Compiles the symbol file NAME.sym into the label files NAME.lab and NAME.scl."""
    given = call.files[0]
    base = given[:-4] if given.lower().endswith(".sym") else given
    is_named = base != given or (Path(given).is_file() and not Path(f"{given}.sym").exists())
    name = given if is_named else f"{given}.sym"
    labels, found = read_symbols(Path(name), call.text(name), "L" in call.options)
    if errors_in(found):
        raise GrammarError(*found)
    call.diagnostics += found
    _write(call, base, labels)


@command(
    "",
    LABELS,
    SUPERCLASSES._replace(required=True),
    Flag("f", "the machine whose labels are kept", "FILE", required=True),
    Flag("n", "write NAME.lab and NAME.scl", "NAME", required=True),
    Flag("i", "keep its input labels"),
    Flag("o", "keep its output labels (the default)"),
    TWO_BYTES,
    DEBUG,
    VERBOSE,
)
def lexdownsize(call: Call) -> None:
    """Writes a label set with only the labels that a machine uses. They keep their numbers."""
    from lexide.engine.lextools.algebra import arcs_of

    if not call.options["n"]:
        raise Misuse("-n needs a name")
    labels, kept = call.labels(), set()
    for _, arc in arcs_of(call.machine(call.options["f"])):
        if "i" in call.options:
            kept.add(arc.ilabel)
        if "o" in call.options or "i" not in call.options:
            kept.add(arc.olabel)
    _write(call, call.options["n"], downsized(labels, kept))


def _write(call: Call, base: str, labels: Labels) -> None:
    call.write_text(f"{base}.lab", basic_file(labels))
    call.write_text(f"{base}.scl", superclass_file(labels))
    call.tell("dv", f"{len(labels.numbers):,} basic labels and {len(labels.categories):,} categories")
