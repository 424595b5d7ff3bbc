"""The rule builder: a form for one spelling rule, new or old, with its effect on the lexicon's words."""

import textwrap
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtGui import QFont
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QHeaderView,
    QLabel,
    QPlainTextEdit,
    QTabBar,
    QTabWidget,
    QTreeWidgetItem,
    QWidget,
)

from lexide.editors.edit_preview import preview_then_apply
from lexide.engine.base.diagnostics import Span, counted, quote
from lexide.engine.services.authoring import rule_builder, rule_destinations
from lexide.engine.services.authoring.model import (
    Epenthesis,
    RuleDestination,
    RuleDraft,
    RuleEffect,
    RuleForm,
    RulePreset,
)
from lexide.engine.worker.calls import PROGRESS
from lexide.engine.worker.messages import WorkerFailure
from lexide.views.common.marked_text import MarkedTextDelegate, TextKind
from lexide.views.rules.form_base import AuthoringClient, RuleFormDialog, row_layout
from lexide.views.rules.preset_fields import AssimilationFields, EpenthesisFields, HarmonyFields, PresetFields
from lexide.views.rules.rule_fields import BUTTON_WIDTH, RuleContextFields, RuleField, label_width
from lexide.views.rules.word_chooser import WordChooser
from lexide.workbench.item_views import tree_widget
from lexide.workbench.labels import plain_label, set_text_or_hide, wrapped_label
from lexide.workbench.layouts import NO_MARGINS, hbox, vbox
from lexide.workbench.timers import single_shot_timer
from lexide.workbench.widgets import (
    connect_all,
    line_input,
    primary_button,
    push_button,
    set_enabled,
    set_font,
    set_visible,
    with_accessible_name,
)

_PAUSE_MILLISECONDS = 200
_PROBLEMS_SHOWN = 2
_STEP_WIDTH = 60
_START = "Say what changes, and into what. To insert something, leave Change empty; to drop it, leave Into empty."
_LEGEND = "Type letters and classes. A comma means “or”. {}# is the edge of the word, ? is any letter."


class _Input(NamedTuple):
    """All that can be typed or chosen for a rule, on every tab."""

    lines: tuple[str, ...]
    contexts: tuple[tuple[str, str], ...]
    exceptions: tuple[tuple[str, str], ...]
    words: tuple[str, ...]
    is_only: bool
    presets: tuple[RulePreset | None, ...]
    optional: bool
    matches_output: bool


class _Draft(NamedTuple):
    original: RuleForm | None
    typed: _Input
    kind: int


class RuleBuilderForm(RuleFormDialog):
    help_topic = "rule-forms.md#add-spelling-rule"

    def __init__(self, client: AuthoringClient, parent: QWidget) -> None:
        super().__init__("Add Spelling Rule", client, parent)
        self._destinations: Sequence[RuleDestination] = ()
        self._draft = RuleDraft()
        self._original: RuleForm | None = None  # as the rule was in its file, if one is being changed
        self._draft_timer = single_shot_timer(self, self._request_draft, _PAUSE_MILLISECONDS)
        self._kind = with_accessible_name(QTabBar(expanding=False), "Kind of rule")
        self._plain = QWidget(accessibleName="Fields of any change")
        self._presets = [page(self.theme) for page in (HarmonyFields, AssimilationFields, EpenthesisFields)]
        self._exceptions = RuleContextFields(self.theme, are_exceptions=True)
        self._add_exception = push_button("Add an Exception", self._exceptions.add)
        self._words = WordChooser(self.workbench)
        self._is_position_chosen = False
        self._old = RuleField("What changes", "nothing", self.theme)
        self._new = RuleField("Into", "nothing", self.theme)
        self._contexts = RuleContextFields(self.theme)
        self._legend = wrapped_label("What to type", tone="muted")
        self._optional = with_accessible_name(QCheckBox("Optional: the unchanged spelling is right too"), "Optional")
        self._matches_output = QCheckBox("Look at the letters around it as they are once changed")
        self._matches_output.setAccessibleName("See changes")
        self._name, self._raw_text, self._word = map(line_input, ("Rule name", "Typed rule", "Word to try"))
        self._file, self._position = _combo_box("File for the rule"), _combo_box("Place in the order")
        self._raw_label, self._position_label = self._label("or type"), self._label("Priority")
        self._paraphrase = wrapped_label("Reading of the rule")
        self._effects = tree_widget(
            "Before and after", ("Word", "From the lexicon", "Now", "With the rule"), is_flat=True
        )
        self._summary = wrapped_label("Effect of the rule", tone="muted")
        self._source = QPlainTextEdit(readOnly=True, lineWrapMode=QPlainTextEdit.LineWrapMode.NoWrap)
        self._add = primary_button("Add Rule", self._write)
        self._add_file_button = push_button("Add a File of Rules", self._add_file)
        self._inputs = self._old.input, self._new.input, self._name, self._raw_text, self._word
        self._lay_out()
        self._connect()
        self._unchanged = self._input()
        self._drafts: dict[str, _Draft] = {}  # the half-done rules that are out of sight, by their text in the file

    def _label(self, text: str) -> QLabel:
        label = plain_label(f"{text} label", text)
        label.setFixedWidth(label_width(self))
        return label

    def _lay_out(self) -> None:
        self.resize(1180, 660)
        self._word.setPlaceholderText("Try a word of your own, as the lexicon spells it")
        self._source.setAccessibleName("Text of the rule")
        self._source.setTabChangesFocus(True)
        self._paraphrase.setProperty("heading", True)
        self._add_file_button.hide()
        self._effects.header().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self._effects.setItemDelegate(MarkedTextDelegate(self.theme, self, TextKind.ANALYSIS))
        set_font(self.theme.font, self._raw_text, self._word, self._source)
        tabs = with_accessible_name(QTabWidget(), "Preview")
        tabs.tabBar().setAccessibleName("Preview tabs")
        tabs.addTab(self._effects, "Before and After")
        tabs.addTab(self._source, "What Will Be Written")
        change = row_layout(self._label("Change"), self._old, self._label("into"), self._new)
        change.addSpacing(BUTTON_WIDTH + change.spacing())
        switches = hbox(self._optional, self._matches_output, None, spacing=24)
        scope = row_layout(self._label("It applies"), self._words, self._add_exception)
        scope.setStretch(1, 1)
        for title in ("Any change", *(page.title for page in self._presets)):
            self._kind.addTab(title)
        raw = row_layout(self._raw_label, self._raw_text)
        name = row_layout(self._label("Name"), self._name, self._position_label, self._position, self._file)
        buttons = row_layout(self._word, push_button("Cancel", self.reject), self._add)
        vbox(change, self._contexts, self._legend, raw, owner=self._plain, margins=NO_MARGINS, spacing=6)
        fields = [self._kind, self._plain, *self._presets, self._exceptions]
        preview = self._paraphrase, self.notice, self._add_file_button, tabs, self._summary
        vbox(*fields, scope, switches, name, *preview, buttons, owner=self, stretching=tabs, spacing=6)
        self._show_kind()

    def _connect(self) -> None:
        connect_all(self._edited, *(field.textChanged for field in self._inputs), self._contexts.changed)
        connect_all(self._edited, self._optional.toggled, self._matches_output.toggled, self._kind.currentChanged)
        connect_all(
            self._edited, self._exceptions.changed, self._words.changed, *(page.changed for page in self._presets)
        )
        self._kind.currentChanged.connect(self._show_kind)
        self.theme.changed.connect(self._edited)
        self._position.activated.connect(self._choose_position)
        self._file.activated.connect(self._show_destination)

    @property
    def _destination(self) -> RuleDestination | None:
        return self._destinations[self._file.currentIndex()] if self._destinations else None

    @property
    def _preset_page(self) -> PresetFields | None:
        return self._presets[self._kind.currentIndex() - 1] if self._kind.currentIndex() else None

    def _show_kind(self) -> None:
        page, destination = self._preset_page, self._destination
        for each in self._presets:
            each.setVisible(each is page)
        self._plain.setVisible(page is None)
        self._matches_output.setVisible(page is None and bool(destination and destination.can_match_output))

    @property
    def has_draft(self) -> bool:
        return self._is_changed or bool(self._drafts)

    def describe_draft(self) -> str:
        changed = [*([self._original] if self._is_changed else []), *(each.original for each in self._drafts.values())]
        names = ", ".join(f"the rule {quote(form.name or form.old)}" if form else "a new rule" for form in changed)
        return f"What you have typed for {names} has not been written."

    def discard(self) -> None:
        self._drafts.clear()
        self._clear()
        super().discard()

    def start_new(self) -> None:
        self._open(None)

    def start_from(self, form: RuleForm) -> None:
        self._open(form)

    def _open(self, form: RuleForm | None) -> None:
        """Shows a rule of a file, or a new one, with the fields as they were if it was left half done."""
        if self._is_changed:
            self._drafts[_key_of(self._original)] = _Draft(self._original, self._input(), self._kind.currentIndex())
        self._clear()
        self._set_original(form)
        if form:
            lines, presets = (form.old, form.new, form.name, form.raw_text), (form.preset,) * len(self._presets)
            scope = form.contexts, form.exceptions, form.words, form.is_only_in_words
            self._fill(_Input(lines, *scope, presets, form.optional, form.matches_output))
            kinds = [type(None), *(type(page.preset()) for page in self._presets)]
            self._kind.setCurrentIndex(kinds.index(type(form.preset)))
            self._unchanged = self._input()
        if draft := self._drafts.pop(_key_of(form), None):
            self._fill(draft.typed)
            self._kind.setCurrentIndex(draft.kind)
        self.show_and_raise()

    @property
    def _is_changed(self) -> bool:
        return self._input() != self._unchanged

    def _input(self) -> _Input:
        return _Input(
            tuple(field.text() for field in self._inputs if field is not self._word),
            tuple(filter(any, self._contexts.texts)),
            tuple(filter(any, self._exceptions.texts)),
            self._words.words,
            self._words.is_only and bool(self._words.words),
            tuple(page.preset() for page in self._presets),
            self._optional.isChecked(),
            self._matches_output.isChecked(),
        )

    def _fill(self, typed: _Input) -> None:
        for field, text in zip(self._inputs, typed.lines, strict=False):
            field.setText(text)
        self._contexts.fill(typed.contexts)
        self._exceptions.fill(typed.exceptions)
        self._words.fill(typed.words, is_only=typed.is_only)
        for page, preset in zip(self._presets, typed.presets, strict=True):
            page.fill(preset)
        self._optional.setChecked(typed.optional)
        self._matches_output.setChecked(typed.matches_output)

    def _set_original(self, form: RuleForm | None) -> None:
        self._original, verb = form, "Change" if form else "Add"
        self.setWindowTitle(f"{verb} Spelling Rule")
        self.setAccessibleName(self.windowTitle())
        self._add.setText(f"{verb} Rule")
        self._add.setAccessibleName(self._add.text())
        self._file.setEnabled(form is None)
        self._effects.headerItem().setText(3, "After the change" if form else "With the rule")

    def refresh(self) -> None:
        self._add.setEnabled(False)
        if not self._destinations:
            self._summary.setText("Reading the grammar…")
            self._old.input.setFocus()
        self.client.call("rule destinations", rule_destinations.rule_destinations).then(
            self._show_destinations, self._fail
        )

    def _show_destinations(self, destinations: Sequence[RuleDestination]) -> None:
        self._add_file_button.setVisible(not destinations)
        if not destinations:
            self._destinations = destinations
            self._fail(WorkerFailure("This project has no file of spelling rules yet."))
            return
        if destinations == self._destinations:
            self._request_draft()
            return
        paths, chosen = [destination.path for destination in destinations], self._original or self._destination
        self._destinations = destinations
        self._file.clear()
        self._file.addItems([f"in {self.workbench.display_path(path)}" for path in paths])
        self._file.setCurrentIndex(paths.index(chosen.path) if chosen and chosen.path in paths else 0)
        self._show_destination()

    def _add_file(self) -> None:
        request = self.client.call("rule file", rule_destinations.add_first_rules_file)
        request.then(partial(preview_then_apply, self.workbench), self.show_failure)

    def _show_destination(self) -> None:
        if (destination := self._destination) is None:
            return
        self._old.destination = self._new.destination = destination
        self._contexts.set_destination(destination)
        self._exceptions.set_destination(destination)
        for page in self._presets:
            page.destination = destination
        self._legend.setText(
            _LEGEND.format(destination.boundary and f"{destination.boundary} is a morpheme boundary, ")
        )
        self._list_positions(destination)
        self._raw_text.setPlaceholderText(f"a whole rule in {destination.notation} notation, such as y:i <=> _ +:0")
        self._show_kind()
        set_visible(bool(destination.notation), self._raw_text, self._raw_label)
        self._request_draft()

    def _list_positions(self, destination: RuleDestination) -> None:
        """Each item holds the number of the step that the rule would go before. An old rule's own place holds None."""
        original = self._original.original if self._original else None
        own = original.steps if original else range(0)
        others = [rule for rule in destination.rules if rule.steps and rule.steps.start not in own]
        names = (textwrap.shorten(rule.name, _STEP_WIDTH, placeholder=" …") for rule in others)
        titles = [*(f"before {name}" for name in names), "after all the others"]
        positions = [*(rule.steps.start for rule in others), len(destination.steps or ())]
        self._position.clear()
        for number, (title, position) in enumerate(zip(titles, positions, strict=True), 1):
            self._position.addItem(
                f"{number} of {len(titles)}: {title}", None if own and position == own.stop else position
            )
        self._position.setCurrentIndex(positions.index(own.stop) if own and own.stop in positions else -1)
        self._is_position_chosen = bool(own)
        set_visible(destination.steps is not None and bool(own or not original), self._position, self._position_label)

    def _choose_position(self) -> None:
        self._is_position_chosen = True
        self._edited()

    def _propose_position(self, destination: RuleDestination, written: str) -> None:
        """A new rule goes before the step that drops boundaries, and before any that resolves a symbol it names."""
        resolving = [step for symbol, step in destination.resolving_steps.items() if symbol in written]
        position = min(
            [*resolving, len(destination.steps or ()) if destination.position is None else destination.position]
        )
        count = self._position.count()
        self._position.setCurrentIndex(next(at for at in range(count) if self._position.itemData(at) >= position))

    def _edited(self) -> None:
        self._add.setEnabled(False)
        self._draft_timer.start()

    def _request_draft(self) -> None:
        self._draft_timer.stop()
        if (destination := self._destination) is None or not self.isVisible():
            return
        preset = self._preset_page.preset() if self._preset_page else None
        raw_text = self._raw_text.text() if destination.notation and not preset else ""
        fields = self._old, self._new, self._contexts, self._exceptions, self._add_exception, self._words
        set_enabled(not raw_text.strip(), *fields, self._optional, self._matches_output)
        if not (self._is_position_chosen or self._original):
            plain = "" if preset else self._old.input.text() + self._new.input.text()
            self._propose_position(destination, preset.inserted if isinstance(preset, Epenthesis) else plain)
        form = RuleForm(
            (self._original or destination).path,
            self._old.input.text(),
            self._new.input.text(),
            self._contexts.texts,
            self._optional.isChecked(),
            self._matches_output.isChecked() and destination.can_match_output,
            self._position.currentData(),
            self._name.text(),
            raw_text,
            self._word.text(),
            self._original.original if self._original else None,
            self._exceptions.texts,
            self._words.words,
            self._words.is_only,
            preset,
        )
        request = self.client.call("rule draft", rule_builder.draft_rule, form, PROGRESS)
        request.then(partial(self._show_draft, destination), self._fail)

    def _show_draft(self, destination: RuleDestination, draft: RuleDraft) -> None:
        self._draft = draft
        start = self._preset_page.prompt if self._preset_page else _START
        prompt = "" if draft.problems or draft.edits or self._original else start
        set_text_or_hide(self._paraphrase, draft.paraphrase or prompt)
        self._name.setPlaceholderText(draft.name or "Rule name")
        self.show_notice("\n".join(draft.problems[:_PROBLEMS_SHOWN]), "warning" if draft.edits else "error")
        self._source.setPlainText(draft.source)
        self._effects.clear()
        self._effects.addTopLevelItems([self._row(each, draft) for each in draft.effects])
        hint = "" if self._original else self._hint(destination)
        self._summary.setText(_summary_of(draft, hint, is_new=not self._original))
        self._add.setEnabled(draft.edits is not None and not self._draft_timer.isActive())

    def _hint(self, destination: RuleDestination) -> str:
        """Says why a new rule may change nothing."""
        if self._preset_page:
            return self._preset_page.hint
        return (
            destination.boundary and f"Remember the {destination.boundary} between morphemes, if it looks across one."
        )

    def _row(self, effect: RuleEffect, draft: RuleDraft) -> QTreeWidgetItem:
        before, after = (", ".join(forms) or "(no form)" for forms in (effect.before, effect.after))
        item = QTreeWidgetItem([effect.analysis, effect.lexical, before, after if draft.edits else ""])
        colours = self.theme.colours
        for column in range(item.columnCount()):
            item.setFont(column, self.theme.font)
        if effect.changed:
            font = QFont(self.theme.font)
            font.setBold(True)
            item.setFont(3, font)
            item.setForeground(3, colours.success if effect.after else colours.error)
        else:
            item.setForeground(3, colours.muted)
        return item

    def _fail(self, failure: WorkerFailure) -> None:
        self._add.setEnabled(False)
        self._effects.clear()
        self._summary.clear()
        self.show_failure(failure)

    def _write(self) -> None:
        if self._draft.edits is None:
            self.refresh()
        else:
            preview_then_apply(self.workbench, self._draft.edits, partial(self._finish, self._draft.span), self.refresh)

    def _finish(self, span: Span | None) -> None:
        self._clear()
        if self._drafts:
            self._open(next(iter(self._drafts.values())).original)
        else:
            self.accept()
        if span:
            self.workbench.open(span)
            name = self.workbench.display_path(span.path)
            message = f"The rule is in {name}. Save the file to keep it, or undo it there."
            self.workbench.show_message(message, "success")

    def _clear(self) -> None:
        for field in self._inputs:
            field.clear()
        self._optional.setChecked(False)
        self._matches_output.setChecked(False)
        self._contexts.clear()
        self._exceptions.clear()
        self._words.fill(())
        for page in self._presets:
            page.fill(None)
        self._kind.setCurrentIndex(0)
        self._effects.clear()
        self._paraphrase.clear()
        self._source.clear()
        self.show_notice("")
        self._set_original(None)
        self._destinations = ()
        self._unchanged = self._input()
        self._draft_timer.stop()


def _key_of(form: RuleForm | None) -> str:
    return form.original.text if form and form.original else ""


def _summary_of(draft: RuleDraft, hint: str, *, is_new: bool) -> str:
    if draft.edits is None:
        start = "The rule will see each word as it is under “From the lexicon”."
        advice = start if is_new else "Change a field to see which words would differ."
        return advice if draft.effects else ""
    changed = [effect for effect in draft.effects if effect.changed and effect.analysis]
    subject, count = "The rule" if is_new else "This", counted(len({*changed}), "word")
    if not changed:
        found = (
            f"{subject} changes no word of the lexicon."
            if draft.is_complete
            else "No changed word was found, but the search was cut short."
        )
        return f"{found} {hint}".strip()
    lost = sum(not effect.after for effect in changed)
    warning = f" {lost:,} would have no form left: another rule may contradict this one." if lost else ""
    if draft.is_complete:
        return f"{subject} changes {count}, and no other.{warning}"
    return f"{subject} changes at least {count}. The simplest are listed.{warning}"


def _combo_box(name: str) -> QComboBox:
    box = with_accessible_name(QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents), name)
    box.setMaximumWidth(340)
    return box
