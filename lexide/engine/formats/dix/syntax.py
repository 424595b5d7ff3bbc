"""The colours and the outline of a dictionary. These work on any text, however broken, which expat does not."""

import html
import re
from collections.abc import Iterator
from typing import NamedTuple

from lexide.engine.frontend.language import Language, OutlineItem, Style, Token

COMMENT = re.compile(r"<!--.*?(?:-->|\Z)", re.DOTALL)

_IN_TEXT = re.compile(r"<!--|<[/?!]?([\w:-]*)|&#?\w+;")
_IN_TAG = re.compile(r"""(?P<end>[/?]?>|(?=<))|(?:(?P<key>[\w:-]+)\s*=\s*)?(?P<value>"[^"<]*"?|'[^'<]*'?)""")
_COMMENT_STATE = "<!--"
_VALUE_STYLES = {
    ("pardef", "n"): Style.DEFINITION,
    ("section", "id"): Style.DEFINITION,
    ("sdef", "n"): Style.DEFINITION,
    ("par", "n"): Style.NAME,
    ("s", "n"): Style.TAG,
    ("e", "r"): Style.SPECIAL,
    ("e", "w"): Style.NUMBER,
}
_ELEMENT_STYLES = dict.fromkeys(("dictionary", "alphabet", "sdefs", "pardefs", "pardef", "section"), Style.KEYWORD)
_ELEMENT_STYLES |= dict.fromkeys(("a", "b", "g", "j", "m", "re"), Style.SPECIAL)


class AttributeValue(NamedTuple):
    """`start` and `end` are offsets into the text, and leave out the quotation marks."""

    element: str
    value: str
    start: int
    end: int
    line: int
    column: int


def attribute_values(text: str, elements: str, key: str, value: str = ".*?") -> Iterator[AttributeValue]:
    """The values that an attribute has outside comments. The other arguments are regular expressions."""
    other = r"""(?:[\w:-]+\s*=\s*(?:"[^"<]*"|'[^'<]*')\s*)*?"""
    wanted = rf"""(?:{key})\s*=\s*(["'])({value})\2"""
    line, counted = 1, 0
    for found in re.finditer(rf"<(?:!--(?s:.*?)(?:-->|\Z)|({elements})\s+{other}{wanted})", text):
        if found[3]:
            start, end = found.span(3)
            line, counted = line + text.count("\n", counted, start), start
            yield AttributeValue(
                found[1], html.unescape(found[3]), start, end, line, start - text.rfind("\n", 0, start)
            )


def escape_xml(text: str) -> str:
    return html.escape(text, quote=False).replace('"', "&quot;")


def _scan(line: str, state: str) -> tuple[list[Token], str]:
    """The state is empty in text. Inside a tag it is `<` and the element's name."""
    tokens, at = [], 0
    while True:
        if state == _COMMENT_STATE:
            end = line.find("-->", at)
            tokens.append(Token(at, len(line) if end < 0 else end + len("-->"), Style.COMMENT))
            if end < 0:
                return tokens, state
            at, state = end + len("-->"), ""
        elif not (found := (_IN_TAG if state else _IN_TEXT).search(line, at)):
            return tokens, state
        elif found[0] == _COMMENT_STATE:
            at, state = found.start(), _COMMENT_STATE
        else:
            at = found.end()
            if state and found["value"]:
                tokens += [Token(*found.span("key"), Style.OPERATOR)] if found["key"] else []
                style = Style.COMMENT if found["key"] == "c" else Style.STRING
                tokens.append(Token(*found.span("value"), _VALUE_STYLES.get((state[1:], found["key"]), style)))
            elif state or found[1] is not None:
                name, state = (state[1:], "") if state else (found[1], f"<{found[1]}")
                tokens += [Token(*found.span(), _ELEMENT_STYLES.get(name, Style.OPERATOR))] if found[0] else []
            else:
                tokens.append(Token(*found.span(), Style.SPECIAL))


def _is_plain(line: str, state: str) -> bool:
    return not state and "<!--" not in line and line.rstrip()[-1:] in ("", ">") and line.count('"') % 2 == 0


def _outline(text: str, comment: str) -> list[OutlineItem]:
    found = attribute_values(text, "pardef|section", "n|id")
    return [OutlineItem(each.value, "paradigm" if each.element == "pardef" else "section", each.line) for each in found]


DIX = Language(
    "dix",
    "lttoolbox dictionary",
    (".dix", ".metadix"),
    comment="<!--",
    comment_end="-->",
    start=lambda _: "",
    scan=_scan,
    outline=_outline,
    brackets=(),
    is_plain=_is_plain,
    has_names=True,
    help_topic="dix.md",
)
ACX = Language(
    "acx",
    "Equivalent characters",
    (".acx",),
    "<!--",
    DIX.start,
    _scan,
    comment_end="-->",
    brackets=(),
    help_topic="dix.md",
)
