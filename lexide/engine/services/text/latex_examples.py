"""Glossed text as LaTeX examples, for the packages expex and gb4e."""

import unicodedata
from collections.abc import Iterable, Iterator
from functools import cache

from lexide.engine.services.paradigms.latex import escape_latex
from lexide.engine.services.text.model import GlossedSentence, GlossPart

_TEMPLATES = {
    "expex": "\n\\ex\n\\begingl\n\\gla %s //\n\\glb %s //\n\\glc %s //\n\\endgl\n\\xe\n",
    "gb4e": "\n\\begin{exe}\n\\ex\n\\glll %s \\\\\n%s \\\\\n%s \\\\\n\\end{exe}\n",
}
_NOTO_SCRIPTS = """Adlam Arabic Armenian Bengali Cherokee Coptic Devanagari Ethiopic Georgian Gujarati Gurmukhi Hebrew
    Kannada Khmer Lao Malayalam Mongolian Myanmar Oriya Sinhala Syriac Tamil Telugu Thaana Thai Tifinagh"""
_SCRIPTS = {name.upper(): (name, f"Noto Sans {name}") for name in _NOTO_SCRIPTS.split()}
_SCRIPTS |= {"CANADIAN": ("Canadian Syllabics", "Noto Sans Canadian Aboriginal")}
_SCRIPTS |= {"TIBETAN": ("Tibetan", "Noto Serif Tibetan"), "HANGUL": ("Hangul", "Noto Sans CJK KR")}
_SCRIPTS |= dict.fromkeys(("CJK", "HIRAGANA", "KATAKANA"), ("CJK", "Noto Sans CJK JP"))
"""By the first word of a letter's name in Unicode: fontspec's name for its script, and a free font that has it."""
_FONT = r"""
%% The font for %(script)s. To use another, define %(command)s before this.
\ifdefined%(command)s\else\def%(command)s{}\ifdefined\newfontfamily
\IfFontExistsTF{%(font)s}{\let%(command)s\relax\newfontfamily%(command)s{%(font)s}[Script=%(script)s]}{}\fi\fi
"""


def as_latex_examples(package: str, sentences: Iterable[GlossedSentence]) -> Iterator[str]:
    """A script that needs a font of its own gets one before its first example."""
    yield f"% Needs xelatex, fontspec with a font that has your letters, and \\usepackage{{{package}}}.\n"
    declared: set[tuple[str, str]] = set()
    for sentence in sentences:
        columns = list(sentence.columns())
        words = " ".join(_braced(_text(text)) for text, _ in columns)
        morphs = " ".join(_braced(_text(token.morphs)) for _, token in columns)
        glosses = " ".join(_braced("".join(map(_gloss, token.gloss_parts))) for _, token in columns)
        example = _TEMPLATES[package] % (words, morphs, glosses)
        for script, font in sorted({each for each in map(_script_of, set(example)) if each} - declared):
            declared.add((script, font))
            yield _FONT % {"script": script, "font": font, "command": _font_command(script)}
        yield example


@cache
def _script_of(character: str) -> tuple[str, str] | None:
    return _SCRIPTS.get(unicodedata.name(character, "").partition(" ")[0])


def _font_command(script: str) -> str:
    """As polyglossia names it."""
    return f"\\{script.split()[0].lower()}font"


def _text(text: str) -> str:
    """Signs between the letters of a script are in its font too, so that a right-to-left word stays in one piece."""
    places = [] if text.isascii() else [at for at, character in enumerate(text) if _script_of(character)]
    if not (places and (script := _script_of(text[places[0]]))):
        return escape_latex(text)
    others = (at for at in range(places[0], len(text)) if text[at].isalnum() and _script_of(text[at]) != script)
    limit = next(others, len(text))
    start, end = places[0], max(at for at in places if at < limit) + 1
    own = f"{{{_font_command(script[0])} {escape_latex(text[start:end])}}}"
    return escape_latex(text[:start]) + own + _text(text[end:])


def _gloss(part: GlossPart) -> str:
    return rf"\textsc{{{_text(part.text.lower())}}}" if part.is_label else _text(part.text)


def _braced(text: str) -> str:
    """Braces keep a multiword in one column. expex takes a lone `+` or `@` for markup even inside them."""
    if text in ("+", "@"):
        return rf"\mbox{{{text}}}"
    return text if text[:1].isalnum() and " " not in text and "/" not in text else f"{{{text}}}"
