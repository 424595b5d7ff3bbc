"""The Text panel."""

import contextlib
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QHideEvent, QKeyEvent, QKeySequence, QTextCursor
from PySide6.QtWidgets import QApplication, QFileDialog, QMenu, QPlainTextEdit

from lexide.editors.workbench import MenuName, WordQuery, Workbench
from lexide.engine.base.diagnostics import GrammarError, counted
from lexide.engine.base.text import normalize_line_ends
from lexide.engine.project.project_file import load_project
from lexide.engine.project.settings import folder_of
from lexide.engine.services.testing.input_lists import read_text
from lexide.engine.services.text.glossing import gloss_page, readings_of
from lexide.engine.services.text.lemma_groups import measure_with_groups
from lexide.engine.services.text.model import Coverage, GlossedSentence, Reading, Sentence, TextChoices, TokenKind
from lexide.engine.services.text.sentences import split_sentences, word_key
from lexide.engine.services.text.stored_text import StoredText
from lexide.engine.services.text.text_formats import TEXT_FORMATS
from lexide.engine.worker.calls import PROGRESS
from lexide.engine.worker.messages import Priority, WorkerFailure
from lexide.views.common.panel import Panel
from lexide.views.text.export import copy_sentences, export_sentences
from lexide.views.text.interlinear_view import InterlinearView, Place
from lexide.views.text.word_list import WordList
from lexide.views.text.word_menu import add_readings
from lexide.workbench.labels import ElidedLabel, placeholder_label, set_text_or_hide, warning_banner
from lexide.workbench.layouts import column_layout, control_row, split_panes
from lexide.workbench.message_boxes import CANCEL, OVERWRITE, ask, show_notice
from lexide.workbench.popup_menus import point_below, popup_menu
from lexide.workbench.timers import single_shot_timer
from lexide.workbench.widgets import push_button, set_enabled, tool_button, with_accessible_name
from lexide.workbench.worker_connection import Channel, WorkerRequest

_EMPTY = "Open a text, paste one or type one, to see it glossed and to find the words that the grammar lacks."
_NO_GRAMMAR = "The text is glossed once the grammar has compiled."
_STALE = "The grammar has errors, so these glosses are from the last text that compiled."
_REPLACE = "The panel's text is in no file, and will be lost if another takes its place."
_SAVE_MILLISECONDS = 300


class TextPanel(Panel):
    title = "Text"
    help_topic = "text.md"

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self._store: StoredText | None = None
        self._text, self._choices = "", TextChoices()
        self._source: Path | None = None  # the file that has this very text
        self._page_request: WorkerRequest[tuple[tuple[GlossedSentence, ...], str]] | None = None
        self._notice = self._failure = ""
        self.view, self._words = InterlinearView(self.theme), WordList(workbench)
        self._editor = with_accessible_name(QPlainTextEdit(placeholderText="Type or paste a text."), "Text to gloss")
        self._editor.setTabChangesFocus(True)
        self._save_timer = single_shot_timer(self, self._keep_typed_text, _SAVE_MILLISECONDS)
        self._editor.textChanged.connect(self._save_timer.start)
        self._lay_out()
        self.view.moved.connect(self._gloss_what_shows)
        self.view.word_selected.connect(self._share_word)
        self.view.menu_requested.connect(self._offer_menu)
        self.view.copy_requested.connect(self._copy)
        self.view.paste_requested.connect(self.paste)
        self._words.place_chosen.connect(self.view.go_to)
        self._words.ignoring_requested.connect(self._set_ignored)
        self.engine.state_changed.connect(self._show_state)
        self._add_actions()
        self.clear()
        self.restyle()

    def _lay_out(self) -> None:
        icon = self.theme.icon
        self._summary = ElidedLabel("Coverage", tone="muted")
        self._edit = tool_button(icon("pencil-outline"), "Edit the text", self._toggle_editor, checkable=True)
        self._export = tool_button(icon("export-variant"), "Copy or export the glosses", self._offer_exports)
        buttons = (
            tool_button(icon("folder-open-outline"), "Open a text", self._open),
            tool_button(icon("content-paste"), "Paste a text", self.paste),
            self._edit,
            self._export,
        )
        self._controls = control_row(
            "Text controls", *buttons, self._summary, self._words.controls, stretching=self._summary
        )
        self._words.controls.setMinimumWidth(290)
        self._banner = warning_banner("Text warning")
        self._empty = placeholder_label("Text notice", _EMPTY)
        starts = push_button("Open a Text…", self._open), push_button("Paste", self.paste)
        self._start = control_row("Start a text", *starts, push_button("Type a Text", self._edit.click))
        self._panes = split_panes("Text panes", {self.view: 560, self._words: 290})
        body = self._panes, self._editor, self._empty
        layout = column_layout(self, self._controls, self._banner, *body, self._start, stretching=body)
        layout.setAlignment(self._start, Qt.AlignmentFlag.AlignHCenter)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)

    def _add_actions(self) -> None:
        self.workbench.add_action(MenuName.TEXT, "&Gloss a Text…", self._open, icon="text-box-outline")
        self.workbench.add_action(MenuName.TEXT, "Measure Co&verage of a Text…", self._open)

    def clear(self) -> None:
        self._keep_typed_text()
        self._store, self._page_request, self._source = None, None, None
        self._edit.setChecked(False)
        self._choices = TextChoices()
        self._show_text("")

    def restyle(self) -> None:
        self._editor.setFont(self.theme.font)
        self.view.restyle()

    def refresh(self) -> None:
        self._load()
        self._failure = ""
        self._cancel_page()
        if self.engine.good_report is None:
            self.view.forget_glosses()
            self._summary.setText("")
            self._words.show_coverage(None, (), _NO_GRAMMAR)
        elif sentences := self.view.sentences:
            self.view.mark_outdated()
            self._gloss_what_shows()
            ignored = frozenset(self._choices.ignored)
            request = self.engine.call("text/coverage", measure_with_groups, PROGRESS, sentences, ignored)
            request.then(partial(self._show_coverage, sentences), self._fail)
            if self._summary.text():
                self._summary.setText(f"Measuring again… {self._summary.text().removeprefix('Measuring again… ')}")
        self._show_state()

    def present(self, subject: object) -> None:
        """Takes sentences, which are added to the end of the text unless it has them."""
        self._load()
        if not (isinstance(subject, str) and self._store and (new := split_sentences(subject))):
            return
        self._close_editor()
        old = [sentence.text for sentence in self.view.sentences]
        first = old.index(new[0].text) if {sentence.text for sentence in new} <= set(old) else len(old)
        if first == len(old):
            self._set_text(f"{self._text.rstrip()}\n{subject}".lstrip("\n"), None)
        self.view.go_to(Place(first, 0))

    def hideEvent(self, event: QHideEvent) -> None:
        self._keep_typed_text()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            self.paste()
        else:
            super().keyPressEvent(event)

    def _load(self) -> None:
        if self._store is None and self.engine.project:
            self._store = StoredText(folder_of(self.engine.project))
            self._choices, self._source = self._store.choices(), self._store.source()
            text = self._store.text()
            with contextlib.suppress(GrammarError):  # the copy stands in for a file that has gone
                text = self._read(self.engine.project, self._source) if self._source else text
            self._show_text(text)

    def _read(self, project: Path, path: Path) -> str:
        return read_text(path, load_project(project, self.workbench.unsaved_texts()))

    def _show_text(self, text: str) -> None:
        self._text, self._notice, self._failure = text, "", ""
        self._cancel_page()
        self.engine.cancel("text/coverage")
        self._summary.setText("")
        self._words.show_coverage(None, (), "Looking the words up…")
        self.view.ignored = self._choices.ignored
        self.view.set_sentences(split_sentences(text))
        self._show_state()

    def _set_text(self, text: str, source: Path | None) -> None:
        self._source = source
        self._save(lambda store: store.save_text(text, source))
        self._show_text(text)
        self.invalidate()

    def _save(self, write: Callable[[StoredText], None]) -> None:
        try:
            if self._store:
                write(self._store)
        except OSError as fault:
            message = f"The text and its choices cannot be kept for the next run: {fault.strerror or fault}."
            self.workbench.show_message(message, "error")

    def _open(self) -> None:
        if (project := self.engine.project) is None:
            self.workbench.show_message("Open a project first.", "warning")
            return
        self.workbench.raise_panel(self.title)
        self._load()
        self._close_editor()
        if not (name := QFileDialog.getOpenFileName(self, "Open a Text or a Word List", str(folder_of(project)))[0]):
            return
        try:
            text = self._read(project, Path(name))
        except GrammarError as fault:
            show_notice(self, "Open a Text", fault.diagnostics[0].message)
            return
        is_lost = self._text.strip() and text != self._text and not (self._source and self._source.exists())
        if not is_lost or ask(self, "Open a Text", _REPLACE, (CANCEL, OVERWRITE)) is OVERWRITE:
            self._set_text(text, Path(name))
            self.view.verticalScrollBar().setValue(0)

    def paste(self) -> None:
        self.present(normalize_line_ends(QApplication.clipboard().text()))

    def _toggle_editor(self) -> None:
        self._load()
        if self._edit.isChecked():
            self._editor.setPlainText(self._text)
            self._save_timer.stop()
            if self.view.current:
                block = self._editor.document().findBlockByNumber(self.view.sentences[self.view.current[0]].line - 1)
                self._editor.setTextCursor(QTextCursor(block))
        elif (text := self._editor.toPlainText()) != self._text:
            self._save_timer.stop()
            self._set_text(text, None)
        self._show_state()
        (self._editor if self._edit.isChecked() else self.view).setFocus()

    def _close_editor(self) -> None:
        if self._edit.isChecked():
            self._edit.click()

    def _keep_typed_text(self) -> None:
        if self._edit.isChecked() and self._editor.document().isModified():
            self._editor.document().setModified(False)
            self._save(lambda store: store.save_text(self._editor.toPlainText(), None))

    def _show_state(self) -> None:
        is_editing, has_text = self._edit.isChecked(), bool(self.view.sentences)
        self._editor.setVisible(is_editing)
        for widgets, is_shown in (
            ((self._panes, self._words.controls), has_text),
            ((self._empty, self._start), not has_text),
        ):
            for widget in widgets:
                widget.setVisible(is_shown and not is_editing)
        set_enabled(has_text and not is_editing and self.engine.good_report is not None, self._export)
        is_stale = has_text and self.engine.stale and not self.engine.compiling and self.engine.good_report
        set_text_or_hide(
            self._banner, " ".join(filter(None, (self._failure, _STALE if is_stale else "", self._notice)))
        )

    def _fail(self, failure: WorkerFailure) -> None:
        self._failure = failure.message
        self._show_state()

    def _cancel_page(self) -> None:
        self.engine.cancel("text/page")
        self._page_request = None

    def _gloss_what_shows(self) -> None:
        """One page is asked for at a time, so that scrolling far skips those in between."""
        is_waiting = self._page_request and self._page_request.pending
        if is_waiting or self._failure or not (self.on_screen and self.engine.good_report):
            return
        if numbers := self.view.missing():
            sentences = [self.view.sentences[number] for number in numbers]
            channel = Channel("text/page", Priority.URGENT)
            self._page_request = self.engine.call(channel, gloss_page, PROGRESS, sentences, self._choices)
            self._page_request.then(partial(self._show_page, numbers), self._fail)

    def _show_page(self, numbers: Sequence[int], page: tuple[tuple[GlossedSentence, ...], str]) -> None:
        self._page_request, self._notice = None, page[1]
        self.view.set_glosses(dict(zip(numbers, page[0], strict=True)))
        self._show_state()

    def _show_coverage(self, sentences: Sequence[Sentence], coverage: Coverage) -> None:
        limit = f" · {counted(coverage.undecided, 'type')} past a limit, taken as unknown" if coverage.undecided else ""
        self._summary.setText(f"{coverage}{limit}")
        self._words.show_coverage(coverage, sentences)

    def _query(self) -> WordQuery | None:
        if (token := self.view.current_token) and token.reading:
            return WordQuery(token.reading.spelling, form=token.reading.result.form, gloss=token.reading.result.gloss)
        return WordQuery(token.text) if token else None

    def _share_word(self) -> None:
        if query := self._query():
            self.workbench.set_query(query)

    def _offer_menu(self, point: QPoint) -> None:
        token = self.view.current_token
        if token and token.reading_count > 1 and self.engine.good_report:
            request = self.engine.call(Channel("text/readings", Priority.URGENT), readings_of, PROGRESS, token.text)
            request.then(partial(self._show_menu, point, self.view.current))
        else:
            self._show_menu(point, self.view.current, ())

    def _show_menu(self, point: QPoint, place: Place | None, readings: Sequence[Reading]) -> None:
        if place != self.view.current:
            return
        menu, token, query = popup_menu(self, "Word in the text"), self.view.current_token, self._query()
        if place and token and query and token.kind is TokenKind.WORD:
            if readings:
                add_readings(
                    menu, self.view.sentences[place.sentence], token, readings, self._choices, self._keep_choices
                )
            if token.is_unknown:
                is_ignored = word_key(token.text) in self._choices.ignored
                add = partial(self.workbench.send_to_panel, "Lexicon", self._words.request_for(token.text))
                menu.addAction("&Add Word…", add)
                ignore = partial(self._set_ignored, [token.text], not is_ignored)
                menu.addAction("Stop &Ignoring" if is_ignored else "&Ignore", ignore)
            menu.addAction("Why &Not?" if token.is_unknown else "&Trace", partial(self.workbench.show_query, query))
            menu.addSeparator()
        self._add_exports(menu.addMenu("&Copy As"))
        menu.popup(point)

    def _keep_choices(self) -> None:
        self._save(lambda store: store.save_choices(self._choices))
        self._cancel_page()
        self.view.mark_outdated()
        self._gloss_what_shows()

    def _set_ignored(self, words: Sequence[str], is_ignored: bool) -> None:
        change = self._choices.ignored.update if is_ignored else self._choices.ignored.difference_update
        change(map(word_key, words))
        self._keep_choices()
        self.invalidate()

    def _add_exports(self, menu: QMenu, title: str = "{}") -> None:
        for name, each in TEXT_FORMATS.items():
            menu.addAction(title.format(each.title), partial(self._copy, name))

    def _offer_exports(self) -> None:
        menu, chosen = popup_menu(self, "Text exports"), len(self.view.selection)
        self._add_exports(
            menu, f"Copy {'the Sentence' if chosen == 1 else 'the Selection' if chosen else 'All'} as {{}}"
        )
        menu.addSeparator()
        export = partial(export_sentences, self.workbench, self, self.view.sentences, self._choices, self._source)
        menu.addAction("&Export the Whole Text…", export)
        menu.popup(point_below(self._export))

    def _copy(self, name: str = "text") -> None:
        sentences, chosen = self.view.sentences, self.view.selection
        if sentences and self.engine.good_report:
            copy_sentences(self.workbench, sentences[chosen.start : chosen.stop] or sentences, self._choices, name)
