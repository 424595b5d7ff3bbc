"""The pages of the manual as HTML, with their headings, and a search of them. This module has no Qt."""

import html
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

from markdown_it import MarkdownIt
from markdown_it.token import Token

CONTENTS = "README.md"

_PACKAGE = Path(__file__).parents[2]
_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")
_CODES_PAGE = "diagnostics.md"
_MOST_HITS = 60
_EXCERPT = 110  # characters


def manual_folder() -> Path:
    """A wheel has a copy of the pages, which `setup.py` makes. A checkout has only its `docs`."""
    packaged = _PACKAGE / "resources" / "docs"
    return packaged if packaged.is_dir() else _PACKAGE.parent / "docs"


@dataclass(frozen=True, slots=True)
class Section:
    topic: str  # a page and an anchor, as a link has them
    page_title: str
    heading: str
    text: str


@dataclass(frozen=True, slots=True)
class Hit:
    section: Section
    excerpt: str


class Page:
    """Each heading has the anchor that GitHub gives it. A table's row that begins with `name` has `row-name`."""

    def __init__(self, name: str, source: str) -> None:
        self.name = name
        self.tokens = _MARKDOWN.parse(source)
        self.anchors: set[str] = set()
        parts: list[tuple[str, str, list[str]]] = [("", "", [])]
        for at, token in enumerate(self.tokens):
            before = [each.type for each in self.tokens[max(at - 2, 0) : at]]
            if before[-1:] == ["heading_open"]:
                heading = _plain(token)
                anchor = re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
                self._mark(token, anchor)
                parts.append((anchor, heading, []))
            elif token.content:
                parts[-1][2].append(_plain(token))
                if before == ["tr_open", "td_open"]:
                    for child in [each for each in token.children or () if each.type == "code_inline"]:
                        self._mark(token, f"row-{child.content}")
        self.title = parts[1][1] if parts[1:] else name
        self.sections = [
            Section(f"{name}#{anchor}", self.title, heading, " ".join(" ".join(texts).split()))
            for anchor, heading, texts in parts[1:]
        ]

    def _mark(self, inline: Token, anchor: str) -> None:
        """Qt needs a character inside an anchor, so it gets one that takes no room."""
        if anchor not in self.anchors and inline.children is not None:
            self.anchors.add(anchor)
            mark = f'<a name="{html.escape(anchor)}">\N{WORD JOINER}</a>'
            inline.children.insert(0, Token("html_inline", "", 0, content=mark))

    @cached_property
    def html(self) -> str:
        return str(_MARKDOWN.renderer.render(self.tokens, _MARKDOWN.options, {}))


def _plain(token: Token) -> str:
    if token.children is None:
        return token.content
    shown = (each for each in token.children if each.type not in ("html_inline", "image"))
    return "".join(" " if each.type == "softbreak" else each.content for each in shown)


class Manual:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._pages: dict[str, Page] = {}

    def page(self, name: str) -> Page | None:
        """`name` is relative to the manual's folder."""
        if name not in self._pages:
            path = self.folder / name
            if path.suffix != ".md" or not path.is_file():
                return None
            self._pages[name] = Page(name, path.read_text(encoding="utf-8"))
        return self._pages[name]

    def contents(self) -> Iterator[tuple[str, list[tuple[str, str]]]]:
        """Each heading of the contents page, with the title and the topic of each link listed below it."""
        page = self.page(CONTENTS)
        chapters: list[tuple[str, list[tuple[str, str]]]] = []
        for before, token in zip(page.tokens, page.tokens[1:], strict=False) if page else ():
            if before.type == "heading_open":
                chapters.append((_plain(token), []))
            for at, child in enumerate(children := token.children or []):
                if child.type == "link_open" and chapters and token.level > 1:
                    chapters[-1][1].append((children[at + 1].content, str(child.attrs["href"])))
        return (chapter for chapter in chapters if chapter[1])

    @cached_property
    def users_pages(self) -> Sequence[Page]:
        names = sorted(path.name for path in self.folder.glob("*.md") if path.name != CONTENTS)
        return list(filter(None, map(self.page, names)))

    def topic_of_problem(self, code: str) -> str:
        """Where a diagnostic's code is explained: in its row of a table, or else wherever it is named."""
        pages = sorted(self.users_pages, key=lambda page: page.name != _CODES_PAGE)
        rows = (f"{page.name}#row-{code}" for page in pages if f"row-{code}" in page.anchors)
        sections = (section for page in pages for section in page.sections)
        named = (section.topic for section in sections if code in re.findall(r"[\w-]+", section.text))
        return next(rows, None) or next(named, _CODES_PAGE)

    def search(self, query: str) -> list[Hit]:
        """The sections that have all the words, or words that begin so. Those with the words in a heading are first."""
        if not (patterns := word_patterns(query)):
            return []
        phrase = re.compile(re.escape(" ".join(query.split())), re.IGNORECASE)
        scored = []
        for section in (section for page in self.users_pages for section in page.sections):
            places = section.heading, section.page_title, section.text
            counts = [[len(pattern.findall(place)) for place in places] for pattern in patterns]
            if all(map(any, counts)):
                score = sum(6 * bool(head) + 3 * bool(title) + min(text, 5) ** 0.5 for head, title, text in counts)
                score += 4 * sum(bool(phrase.search(place)) for place in places)
                found = phrase.search(section.text) or patterns[0].search(section.text)
                scored.append((score, Hit(section, _excerpt(section.text, found.start() if found else 0))))
        return [hit for _, hit in sorted(scored, key=lambda each: -each[0])[:_MOST_HITS]]


def word_patterns(query: str) -> list[re.Pattern[str]]:
    """A plural finds its singular, and either spelling of "analyse" the other."""
    patterns = []
    for word in query.split():
        stem = word.removesuffix("s") if len(word) > 3 and word.isalpha() else word
        text = re.sub(r"(?<=[yi])[sz](?=e|ing|ation)", "[sz]", re.escape(stem))
        patterns.append(re.compile(rf"\b{text}" if word[0].isalnum() else text, re.IGNORECASE))
    return patterns


def _excerpt(text: str, at: int) -> str:
    start = text.rfind(" ", 0, max(at - _EXCERPT // 4, 0)) + 1
    rest = text[start:]
    return ("…" if start else "") + (rest if len(rest) <= _EXCERPT else rest[:_EXCERPT].rpartition(" ")[0] + "…")


@cache
def manual() -> Manual:
    return Manual(manual_folder())
