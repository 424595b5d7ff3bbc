"""The list beside the text: its unknown words by likely lemma, or the words of another kind, with their contexts."""

import re
from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QModelIndex, QPoint, Signal
from PySide6.QtWidgets import QApplication, QComboBox, QWidget

from lexide.editors.workbench import NewWordRequest, WordQuery, Workbench
from lexide.engine.services.text.model import Coverage, Doubt, ListedWord, Sentence, WordGroup
from lexide.engine.services.text.sentences import word_key
from lexide.views.common.row_tree import NO_ROWS, LazyRows, RowTree, TreeRow
from lexide.views.text.interlinear_view import Place
from lexide.workbench.labels import placeholder_label
from lexide.workbench.layouts import column_layout, control_row
from lexide.workbench.popup_menus import on_context_menu, popup_menu
from lexide.workbench.widgets import push_button, show_view_or_notice, with_accessible_name

_UNKNOWN, _IGNORED = "Unknown", "Ignored"
_KINDS = (_UNKNOWN, *(f"Only as {doubt}" for doubt in Doubt), _IGNORED)
_CONTEXT = 12  # characters on each side of the word
_MAX_GIVEN_FORMS = 12


class WordList(QWidget):
    place_chosen = Signal(Place)
    ignoring_requested = Signal(list, bool)
    """Words, and whether to ignore them or to stop doing so."""

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(accessibleName="Word list")
        self._workbench = workbench
        self._coverage: Coverage | None = None
        self._sentences: Sequence[Sentence] = ()
        self._kind = with_accessible_name(QComboBox(), "Words to list")
        self._kind.addItems(_KINDS)
        self._kind.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self._kind.setMinimumContentsLength(8)
        self._kind.currentIndexChanged.connect(self._fill)
        self._add = with_accessible_name(push_button("Add…", self._add_current), "Add the listed word")
        self._ignore = with_accessible_name(push_button("Ignore", self._ignore_current), "Ignore the listed word")
        self.controls = control_row(
            "Word list controls", self._kind, self._add, self._ignore, stretching=self._kind, margins=(0, 0, 0, 0)
        )
        self._tree = RowTree("Unknown words", ("Word", "Count", ""), workbench)
        self._tree.fit_columns(0, 48, 46)
        self._tree.setHeaderHidden(True)
        self._tree.row_changed.connect(self._enable_buttons)
        self._tree.clicked.connect(self._follow_click)
        self._tree.selectionModel().currentChanged.connect(self._follow_keys)
        on_context_menu(self._tree, self._show_menu)
        self._notice = placeholder_label("Word list notice")
        column_layout(self, self._tree, self._notice, stretching=(self._tree, self._notice))
        self.show_coverage(None, ())

    def show_coverage(self, coverage: Coverage | None, sentences: Sequence[Sentence], notice: str = "") -> None:
        self._coverage, self._sentences = coverage, sentences
        lists = [coverage.unknown, *coverage.doubtful.values(), coverage.ignored] if coverage else []
        for at, title in enumerate(_KINDS):
            self._kind.setItemText(at, f"{title} ({len(lists[at]):,})" if lists else title)
        self._fill()
        if coverage is None:
            self._notice.setText(notice)

    def request_for(self, word: str) -> NewWordRequest:
        """What Add Word is given for an unknown word: its group, if the text has been measured."""
        groups = self._coverage.groups if self._coverage else ()
        same = (group for group in groups if any(word_key(each.word) == word_key(word) for each in group.words))
        return _request(next(same, WordGroup(word, (ListedWord(word, 1),))))

    @property
    def _shown(self) -> str:
        return _KINDS[self._kind.currentIndex()]

    def _fill(self) -> None:
        coverage, rows = self._coverage, NO_ROWS
        if coverage and self._shown == _UNKNOWN:
            rows = LazyRows(len(coverage.groups), lambda at: self._group_row(coverage.groups[at]))
        elif coverage:
            words = [*coverage.doubtful.values(), coverage.ignored][self._kind.currentIndex() - 1]
            rows = LazyRows(len(words), lambda at: self._group_row(WordGroup(words[at].word, words[at : at + 1])))
        self._tree.set_rows(rows)
        is_complete = coverage and coverage.tokens and coverage.known_tokens == coverage.tokens
        is_all = is_complete and self._shown == _UNKNOWN
        self._notice.setText("The grammar analyses every word." if is_all else "No such words." if coverage else "")
        show_view_or_notice(rows.size > 0, self._tree, self._notice)

    def _group_row(self, group: WordGroup) -> TreeRow:
        forms = [word.word for word in group.words]
        title = (
            group.lemma if [*map(word_key, forms)] == [word_key(group.lemma)] else f"{group.lemma}: {', '.join(forms)}"
        )
        places = sorted({(number, word.word) for word in group.words for number in word.sentences})
        cells = title, f"{group.occurrences:,}", "" if self._shown == _IGNORED else "Add…"
        contexts = LazyRows(len(places), partial(self._context_row, places))
        return TreeRow(group.lemma, cells, children=contexts, uses_language_font=True, subject=group)

    def _context_row(self, places: Sequence[tuple[int, str]], at: int) -> TreeRow:
        number, word = places[at]
        text = self._sentences[number].text
        start, end = _span_of(word, text)
        cut = max(0, start - _CONTEXT)
        shown = ("…" if cut else "") + text[cut : end + _CONTEXT] + ("…" if end + _CONTEXT < len(text) else "")
        first = start - cut + bool(cut)
        marks = ((first, first + end - start),)
        cells = shown, "", str(number + 1)
        return TreeRow(
            places[at], cells, tone="error", uses_language_font=True, marks=marks, subject=Place(number, start)
        )

    @property
    def _current_group(self) -> WordGroup | None:
        row = self._tree.current_top_row
        return row.subject if row and isinstance(row.subject, WordGroup) else None

    def _enable_buttons(self) -> None:
        self._add.setEnabled(self._current_group is not None)
        self._ignore.setEnabled(self._current_group is not None and self._shown in (_UNKNOWN, _IGNORED))
        self._ignore.setText("Restore" if self._shown == _IGNORED else "Ignore")

    def _follow_keys(self) -> None:
        if self._tree.hasFocus() and not self._tree.is_filling:
            self._show_place()

    def _follow_click(self, index: QModelIndex) -> None:
        if index.column() == 2 and index.data() and not index.parent().isValid():
            self._add_current()
        else:
            self._show_place()

    def _show_place(self) -> None:
        if (row := self._tree.current_row) and isinstance(row.subject, WordGroup):
            self._workbench.set_query(WordQuery(row.subject.words[0].word))
            row = row.children.row_at(0)
        if row and isinstance(row.subject, Place):
            self.place_chosen.emit(row.subject)

    def _add_current(self) -> None:
        if group := self._current_group:
            self._workbench.send_to_panel("Lexicon", _request(group))

    def _ignore_current(self) -> None:
        if group := self._current_group:
            self.ignoring_requested.emit([word.word for word in group.words], self._shown != _IGNORED)

    def _show_menu(self, point: QPoint) -> None:
        if group := self._current_group:
            menu = popup_menu(self, "Word list menu")
            menu.addAction("&Add Word…", self._add_current)
            menu.addAction(self._ignore.text(), self._ignore_current).setEnabled(self._ignore.isEnabled())
            menu.addAction("&Trace", partial(self._workbench.show_query, WordQuery(group.words[0].word)))
            forms = ", ".join(word.word for word in group.words)
            menu.addAction("&Copy", lambda: QApplication.clipboard().setText(forms))
            menu.popup(self._tree.viewport().mapToGlobal(point))


def _request(group: WordGroup) -> NewWordRequest:
    """A form loses the capital that only began its sentence. The lemma is a form that must be given, if it is alone."""
    forms = [word.word if group.lemma[0].isupper() else word_key(word.word) for word in group.words]
    others = [form for form in forms if form != group.lemma]
    return NewWordRequest(group.lemma, tuple(others or forms)[:_MAX_GIVEN_FORMS])


def _span_of(word: str, text: str) -> tuple[int, int]:
    found = re.search(rf"(?i)(?<!\w){re.escape(word)}(?!\w)", text)
    return found.span() if found else (0, 0)
