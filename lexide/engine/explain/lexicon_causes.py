"""What stops a path in the lexicon: a missing entry, a continuation or a flag."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lexide.engine.base.diagnostics import Note
from lexide.engine.explain.census import Census
from lexide.engine.explain.clues import Clues, price_of
from lexide.engine.explain.evidence import Evidence
from lexide.engine.explain.loose_stages import repair_of
from lexide.engine.explain.misses import Piece
from lexide.engine.explain.model import Reason, Topic
from lexide.engine.lookup.plain import spelt
from lexide.engine.model.lexicon import END
from lexide.engine.model.symbols import Flag, parse_flag
from lexide.engine.tracing.registers import Registers, after_flag, why_it_fails

_MOST_VALUES = 8


class Setting(NamedTuple):
    """The flag that last changed a feature, and the piece that has it."""

    piece: Piece
    symbol: str
    flag: Flag


class Clash(NamedTuple):
    """A flag that fails."""

    piece: Piece
    symbol: str
    flag: Flag
    registers: Registers
    setting: Setting | None


def written(piece: Piece) -> str:
    """Both sides, as in lexc, without flags."""
    upper, lower = spelt(piece.upper), spelt(piece.lower)
    return lower if upper in ("", lower) else f"{upper}:{lower or '0'}"


def entry_phrase(piece: Piece) -> str:
    text = written(piece)
    return (
        f"the entry `{text}` of `{piece.sublexicon}`" if text else f"a linking entry of `{piece.sublexicon}`"
    )


def missing_entry(census: Census, gap: Piece, *, knows_form: bool) -> Reason:
    text = written(gap) if knows_form else spelt(gap.upper or gap.lower)
    what = " ".join(filter(None, [text and f"`{text}`", gap.gloss and f"with the gloss `{gap.gloss}`"]))
    ends = census.lexicon.targets(gap.continuation) == (END,)
    onward = "ends the word" if ends else f"continues to `{gap.continuation}`"
    clause = f"`{gap.sublexicon}` has no {f'entry {what}' if what else 'empty entry'} that {onward}"
    return Reason(Topic.ENTRY, census.lexicon.sublexicons.get(gap.sublexicon, census.lexicon.span), clause)


def wrong_continuation(census: Census, piece: Piece, following: Sequence[Piece]) -> Reason:
    assert piece.number is not None and piece.leads_to is not None
    lexicon, target = census.lexicon, piece.leads_to
    deed = "ends the word" if piece.continuation == END else f"continues to `{piece.continuation}`"
    notes = []
    if target == END:
        clause = f"{entry_phrase(piece)} {deed}, so the word cannot end after it"
    else:
        clause = f"{entry_phrase(piece)} {deed} and does not lead to `{target}`"
        if text := next(filter(None, map(written, following)), None):
            clause += f", the way to `{text}`"
        orphan = " No entry leads to it." * census.is_orphan(target)
        notes.append(Note(lexicon.sublexicons.get(target, lexicon.span), f"`{target}` begins here.{orphan}"))
    if span := lexicon.class_spans.get(piece.continuation):
        members = " ".join(name or "#" for name in lexicon.targets(piece.continuation))
        notes.append(Note(span, f"`{piece.continuation}` stands for `{members}`."))
    return Reason(Topic.CONTINUATION, lexicon.span_of(piece.number), clause, tuple(notes))


def flags_on(pieces: Sequence[Piece]) -> Iterator[tuple[Clash, bool]]:
    """Each flag of a path with what it meets, and whether it holds. One that fails is made to hold."""
    registers: Registers = ()
    settings: dict[str, Setting] = {}
    for piece in pieces:
        for symbol in (symbol for arc in piece.arcs for symbol in dict.fromkeys(arc[:2])):
            if not (flag := parse_flag(symbol)):
                continue
            after = after_flag(registers, flag)
            yield Clash(piece, symbol, flag, registers, settings.get(flag.feature)), after is not None
            if after is None:
                repair = repair_of(flag)
                after = after_flag(registers, repair) if repair else registers
            if after != registers or flag.operator in "PN":
                settings[flag.feature] = Setting(piece, symbol, flag)
            registers = after or ()


def failed_flag(evidence: Evidence, clash: Clash, pieces: Sequence[Piece]) -> list[tuple[Clues, Reason]]:
    """The flag that tests and the flag that sets, each as the one at fault."""
    census, flag, setting = evidence.census, clash.flag, clash.setting
    lexicon = census.lexicon
    assert clash.piece.number is not None
    span = lexicon.span_of(clash.piece.number)
    clause = why_it_fails(clash.symbol, flag, clash.registers)
    held = setting.flag.value if setting else ""
    repair = f"@{flag.operator}.{flag.feature}.{held}@" if held and flag.operator in "RU" else None
    clues = _clues(evidence, clash.piece.number, clash.symbol, repair)
    notes = []
    if flag.operator == "R" and not (setters := _setters(census, flag)):
        value = f" to `{flag.value}`" * bool(flag.value)
        clause, clues = f"{clause}, and no entry sets it{value}", {**clues, "flag never set": 1}
    elif flag.operator == "R" and not setting:
        notes.append(Note(lexicon.span_of(setters[0]), "This entry would set it, but is not on the path."))
    if not setting or setting.piece.number is None:
        return [(clues, Reason(Topic.FLAG, span, clause, tuple(notes)))]
    set_at = lexicon.span_of(setting.piece.number)
    verb = "cleared" if setting.flag.operator == "C" else "set"
    test = Reason(Topic.FLAG, span, clause, (Note(set_at, f"`{setting.symbol}` {verb} it here."),))
    repair = f"@{setting.flag.operator}.{flag.feature}.{flag.value}@" if flag.operator in "RU" else None
    clause = (
        f"the flag `{setting.symbol}` in {entry_phrase(setting.piece)} makes the later `{clash.symbol}` fail"
    )
    source = Reason(Topic.FLAG, set_at, clause, (Note(span, f"`{clash.symbol}` fails here."),))
    other = _clues(evidence, setting.piece.number, setting.symbol, repair)
    is_futile = repair is not None and _failures(_respelt(pieces, setting, repair)) >= _failures(pieces)
    return [(clues, test), ({**other, "flag sets": 1, "flag is relied on": is_futile}, source)]


def _failures(pieces: Sequence[Piece]) -> int:
    return sum(not holds for _, holds in flags_on(pieces))


def _respelt(pieces: Sequence[Piece], setting: Setting, repair: str) -> list[Piece]:
    """The path with another flag in place of the one that made the setting."""
    new = {setting.symbol: repair}
    arcs = tuple(
        arc._replace(upper=new.get(arc.upper, arc.upper), lower=new.get(arc.lower, arc.lower))
        for arc in setting.piece.arcs
    )
    return [piece._replace(arcs=arcs) if piece is setting.piece else piece for piece in pieces]


def _clues(evidence: Evidence, number: int, flag: str, repair: str | None) -> Clues:
    """If no one `repair` is called for, the likeliest of the flag's other values is taken."""
    start = ".".join(flag.split(".")[:2]) + "."
    others = sorted(one for one in evidence.census.bearers if one.startswith(start) and one != flag)
    ways = (evidence.flag(number, flag, one) for one in ([repair] if repair else others[:_MOST_VALUES]))
    return {"flag": 1, "flag has no repair": not repair, **min(ways, key=price_of, default={})}


def _setters(census: Census, wanted: Flag) -> list[int]:
    flags = ((parse_flag(symbol), numbers) for symbol, numbers in census.bearers.items())
    return [
        numbers[0]
        for flag, numbers in flags
        if flag
        and flag.operator in "PU"
        and flag.feature == wanted.feature
        and wanted.value in ("", flag.value)
    ]
