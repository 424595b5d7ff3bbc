"""Lexicons joined into one, by union, by concatenation, or with one in the place of an entry of another."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace
from itertools import chain

from lexide.engine.base.diagnostics import Span
from lexide.engine.base.grouping import values_by_key
from lexide.engine.formats.xerox.regex.nodes import RegexNode, RegexOp
from lexide.engine.model.lexicon import END, Entry, Lexicon, Section, new_entry
from lexide.engine.model.network import Network
from lexide.engine.model.slots import copy_name, written_name
from lexide.engine.model.symbols import RESERVED
from lexide.engine.runtime.packed_entries import PackedEntries

_ROOT = "Root"


def alphabet_of(parts: Sequence[Lexicon | Network]) -> tuple[str, ...]:
    alphabets = (part.alphabet if isinstance(part, Lexicon) else part.symbols[len(RESERVED) :] for part in parts)
    return tuple(dict.fromkeys(symbol for symbols in alphabets for symbol in symbols))


def united(
    node: RegexNode, operands: Sequence[tuple[RegexNode, Lexicon | Network]], markers: Sequence[str] = ()
) -> Lexicon:
    """Returns the union, which is read-only in the editor's forms. A network becomes one entry.

    With `markers`, the words of each operand begin with its marker.
    """
    parts = list(dict.fromkeys(part for _, part in operands))
    originals = [part for part in parts if isinstance(part, Lexicon)]
    lexicons = _with_distinct_names(_named_apart(originals, {part: operand.name for operand, part in operands}))
    links, spans = [], {_ROOT: node.span}
    for number, (operand, part) in enumerate(operands):
        span = operand.span if isinstance(part, Network) else node.span
        marker = tuple(markers[number : number + 1])
        link = Entry(_ROOT, marker, marker, END, span.line, span.column)
        if isinstance(part, Lexicon):
            entries = [link._replace(continuation=lexicons[originals.index(part)].root)]
        else:
            name = f"Branch {number + 1} of the union" if marker else _ROOT
            spans.setdefault(name, span)
            words = Entry(name, (), (), END, span.line, span.column)._replace(
                form=operand.name or "< … >", network=part
            )
            entries = [link._replace(continuation=name), words] if marker else [words]
        links.append(Section(span.path, 0, tuple(entries)))
    root = Lexicon(_ROOT, node.span, _ROOT, tuple(links), spans, alphabet=(*alphabet_of(parts), *markers))
    name = node.name or " | ".join(lexicon.name for lexicon in lexicons)
    inverted = all(lexicon.inverted for lexicon in lexicons)
    return replace(_together([root, *lexicons], name, node.span, _ROOT), inverted=inverted)


def _named_apart(lexicons: Sequence[Lexicon], definitions: dict[Lexicon | Network, str]) -> list[Lexicon]:
    """Lexicons that begin with files of one name, such as a header, take the names of their definitions."""
    uses = Counter(lexicon.name for lexicon in lexicons)
    return [replace(each, name=definitions[each] or each.name) if uses[each.name] > 1 else each for each in lexicons]


def _with_distinct_names(lexicons: Sequence[Lexicon], *, keeps_first: bool = False) -> list[Lexicon]:
    """Adds the lexicon's name to each sublexicon name that more than one of the lexicons uses.

    Those that come from one file, such as two selections of its lines, are still shown under the written name.
    """
    used = [
        {*each.sublexicons, *each.classes, *chain.from_iterable(map(_names_in, each.sections))} - {END}
        for each in lexicons
    ]
    users = Counter([_ROOT, *(name for names in used for name in names)])
    taken = set(users)
    sources = values_by_key((name, each.name) for each, names in zip(lexicons, used, strict=True) for name in names)
    distinct: list[Lexicon] = []
    for lexicon, names in zip(lexicons, used, strict=True):
        renamed: dict[str, str] = {}
        for name in sorted(name for name in names if users[name] > 1 and (distinct or not keeps_first)):
            shown = written_name(name) + f" ({lexicon.name})" * (len(set(sources[name])) > 1 or name == _ROOT)
            if shown == name and not distinct:
                continue
            new = copy_name(shown, len(distinct)) if shown in taken else shown
            while new in taken:
                new += "'"
            taken.add(renamed.setdefault(name, new))
        distinct.append(_renamed(lexicon, renamed))
    return distinct


def _names_in(section: Section) -> Iterable[str]:
    """Those of the entries' sublexicons and continuations."""
    if isinstance(section.entries, PackedEntries):
        return section.entries.packing.names
    return {name for entry in section.entries for name in (entry.sublexicon, entry.continuation)}


def _renamed(lexicon: Lexicon, names: dict[str, str]) -> Lexicon:
    if not names:
        return lexicon

    def new(name: str) -> str:
        return names.get(name, name)

    def renamed_entry(entry: Entry) -> Entry:
        sublexicon, upper, lower, continuation, *rest = entry
        return new_entry((new(sublexicon), upper, lower, new(continuation), *rest))

    def renamed_section(section: Section) -> Section:
        changes = tuple((name, names[name]) for name in _names_in(section) if name in names)
        return section.mapped(renamed_entry, ("renamed", changes)) if changes else section

    return replace(
        lexicon,
        root=new(lexicon.root),
        sections=tuple(map(renamed_section, lexicon.sections)),
        sublexicons={new(name): span for name, span in lexicon.sublexicons.items()},
        classes={new(name): tuple(map(new, targets)) for name, targets in lexicon.classes.items()},
    )


def map_entries(lexicon: Lexicon, change: Callable[[Entry], Entry], key: Hashable = None) -> tuple[Section, ...]:
    return tuple(section.mapped(change, key) for section in lexicon.sections)


def concatenated(node: RegexNode, operands: Sequence[tuple[RegexNode, Lexicon | Network]]) -> Lexicon:
    """The words of each operand go on to the root of the next. A network becomes one entry."""
    lexicons = _with_distinct_names([_as_lexicon(*operand) for operand in operands])
    following = [*(lexicon.root for lexicon in lexicons[1:]), END]
    linked = [_renamed(lexicon, {END: root}) for lexicon, root in zip(lexicons, following, strict=True)]
    names = (part.name for _, part in operands if isinstance(part, Lexicon))
    return _together(linked, node.name or " ".join(names), node.span, linked[0].root)


def with_lexicon_for(symbol: str, outer: Lexicon, inner: Lexicon, continuations: Sequence[str]) -> Lexicon:
    """Each entry that is just the symbol leads to a copy of `inner`, which goes on to the entry's continuation."""
    outer, *copies = _with_distinct_names([outer, *[inner] * len(continuations)], keeps_first=True)
    roots = {name: copy.root for name, copy in zip(continuations, copies, strict=True)}

    def linked(entry: Entry) -> Entry:
        is_replaced = entry.upper == (symbol,)
        return entry._replace(upper=(), lower=(), continuation=roots[entry.continuation]) if is_replaced else entry

    alphabet = tuple(each for each in outer.alphabet if each != symbol)
    parts = [replace(outer, sections=map_entries(outer, linked), alphabet=alphabet)]
    parts += [_renamed(copy, {END: name}) for name, copy in zip(continuations, copies, strict=True)]
    return _together(parts, outer.name, outer.span, outer.root)


def _as_lexicon(node: RegexNode, part: Lexicon | Network) -> Lexicon:
    if isinstance(part, Lexicon):
        return part
    span, name = node.span, node.name or "< … >"
    entry = Entry(name, (), (), END, span.line, span.column, form=name, network=part)
    if node.op == RegexOp.WORDS and len(node.data) == 1 and node.data[0]:
        upper, lower = zip(*node.data[0], strict=True)
        entry = entry._replace(upper=upper, lower=lower, form="", network=None)
    return Lexicon(name, span, name, (Section(span.path, 0, (entry,)),), {name: span}, alphabet=alphabet_of([part]))


def _together(lexicons: Sequence[Lexicon], name: str, span: Span, root: str) -> Lexicon:
    """One lexicon with the sublexicons of all, whose names must be distinct."""
    return Lexicon(
        name=name,
        span=span,
        root=root,
        sections=tuple(section for lexicon in lexicons for section in lexicon.sections),
        sublexicons={key: place for lexicon in lexicons for key, place in lexicon.sublexicons.items()},
        classes={key: targets for lexicon in lexicons for key, targets in lexicon.classes.items()},
        alphabet=alphabet_of(lexicons),
        inverted=max(lexicons, key=lambda lexicon: lexicon.entry_count).inverted,
    )
