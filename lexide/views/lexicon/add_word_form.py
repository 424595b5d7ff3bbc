"""Add Word: from a lemma and some of its forms to an entry in the right class."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QHeaderView, QTreeWidgetItem, QWidget

from lexide.editors.workbench import WordQuery, Workbench
from lexide.engine.base.diagnostics import quote
from lexide.engine.model.cases import Mode
from lexide.engine.services.authoring.lexicon import class_ranking, entry_form, new_words
from lexide.engine.services.authoring.lexicon.entry_editor import EntryFields
from lexide.engine.services.authoring.lexicon.part_of_speech_labels import part_of_speech_of
from lexide.engine.services.authoring.lexicon.word_list_reader import split_forms
from lexide.views.lexicon.entry_fields import EntryFieldsBox
from lexide.views.lexicon.form_base import DebounceTimer, LexiconFormDialog, form_layout
from lexide.views.lexicon.further_stems import FurtherStemsTable
from lexide.views.lexicon.paradigm_preview import ParadigmPreviewBox, preview_notice
from lexide.views.lexicon.part_of_speech_button import PartOfSpeechButton
from lexide.workbench.item_views import tree_widget
from lexide.workbench.labels import heading_label
from lexide.workbench.widgets import connect_all, plain_tooltip, push_button

_NO_CLASSES = "There is no class of words yet. Make one with Write > Inflection Classes, or in lexd Word Templates."
_NO_FIT = "No class gives all these forms. A spelling rule or a class may be missing; you can still add the word."
_START = "Type a word as a dictionary lists it, and one or two of its other forms."
_WIDEST_COLUMN = 28  # in letters


class AddWordForm(LexiconFormDialog):
    help_topic = "lexicon-forms.md#add-word"

    def __init__(self, workbench: Workbench, parent: QWidget, lemma: str = "", forms: tuple[str, ...] = ()) -> None:
        super().__init__(workbench, parent, "Add Word", "Add")
        self._suggestions: tuple[class_ranking.ClassSuggestion, ...] = ()
        self._chosen: list[tuple[str, str]] | None = (
            None  # the classes that the user picked, kept through a new ranking
        )
        self._is_glossed = self._has_auxiliaries = self._stays_open = False
        self._suggested: EntryFields | None = None  # what the entry's fields were last filled from
        self._corrected: dict[EntryFields, EntryFields] = {}  # what the user has made of each suggested entry
        self._lemma = self.text_input("Lemma", "as a dictionary lists it")
        self._forms = self.text_input("Other forms", "one or two, with commas between")
        self._meaning = self.text_input("Meaning", "optional")
        self._classes = tree_widget("Classes", ("Class", "Your forms", "Words in it", "Such as"), is_flat=True)
        self._box = EntryFieldsBox(self, with_gloss=False)
        self._further = FurtherStemsTable(self.theme)
        self._preview = ParadigmPreviewBox(self.theme, "The forms of the word in the chosen class are shown here.")
        self._another = push_button("Add and Continue", lambda: self.submit(stays_open=True))
        self._part_of_speech = PartOfSpeechButton(self)
        self._part_of_speech.added.connect(self._await_class)
        self._awaited = ""  # a part of speech that was just added, whose class is chosen when it comes
        self._lay_out()
        self._ranking_timer, self._preview_timer = (
            DebounceTimer(self._rank, self),
            DebounceTimer(self._request_preview, self),
        )
        connect_all(self._restart_ranking, self._lemma.textChanged, self._forms.textChanged)
        corrections = self._box.changed, self._further.stems.dataChanged
        connect_all(self._preview_timer.restart, self._meaning.textChanged, *corrections)
        connect_all(self._keep_correction, *corrections)
        self._classes.currentItemChanged.connect(self._choose)
        workbench.engine.grammar_changed.connect(self._reload)
        self._lemma.setText(lemma)
        self._forms.setText(", ".join(forms))
        self._opened_with = self._typed()
        self._reload()

    def _lay_out(self) -> None:
        self._classes.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self._classes.header().setMaximumSectionSize(_WIDEST_COLUMN * self.fontMetrics().horizontalAdvance("n"))
        self._classes.header().setStretchLastSection(True)
        grid = QGridLayout(self)
        grid.setHorizontalSpacing(14)
        grid.addLayout(form_layout(self._lemma, self._forms, self._meaning), 0, 0)
        grid.addWidget(heading_label("Classes, the likeliest first"), 1, 0)
        grid.addWidget(self._classes, 2, 0)
        grid.addWidget(heading_label("The entry to write"), 3, 0)
        grid.addWidget(self._box, 4, 0)
        grid.addWidget(self._further, 5, 0)
        grid.addWidget(self._preview, 0, 1, 6, 1)
        grid.addLayout(self.button_row(self._part_of_speech, self._another), 6, 0, 1, 2)
        grid.setRowStretch(2, 1)
        grid.setColumnStretch(0, 6)
        grid.setColumnStretch(1, 5)
        self.resize(1180, 580)

    @property
    def has_draft(self) -> bool:
        return any(self._typed()) and (self._typed() != self._opened_with or bool(self._corrected))

    def _typed(self) -> list[str]:
        return [line.text().strip() for line in (self._lemma, self._forms, self._meaning)]

    def _await_class(self, kind: str) -> None:
        self._awaited = kind

    def _keep_correction(self) -> None:
        if self._suggested:
            self._corrected[self._suggested] = self._fields()

    def _fields(self) -> EntryFields:
        """The further stems follow a change to the first entry's analysis."""
        fields, old = self._box.fields(), self._suggested or EntryFields("", "", "", "")
        further = zip(old.further, self._further.stems.rows, strict=False)
        upper = fields.upper
        return fields._replace(
            further=tuple(own._replace(upper=was.upper.replace(old.upper, upper, 1)) for was, own in further)
        )

    def _show_entry(self, suggested: EntryFields | None, uses: Sequence[str] = ()) -> None:
        self._suggested = None
        shown = self._corrected.get(suggested, suggested) if suggested else EntryFields("", "", "", "")
        self._box.set_fields(shown)
        self._further.show_stems(shown.further, uses)
        self._suggested = suggested

    def submit(self, stays_open: bool = False) -> None:
        self._stays_open = stays_open
        self.write(new_words.add_word, self._word())

    def after_writing(self) -> None:
        self.workbench.set_query(WordQuery([*self._given_forms(), self._lemma.text().strip()][0], Mode.ANALYZE))
        if not self._stays_open:
            self.accept()
            return
        self._chosen = None
        self._corrected.clear()
        for line in (self._lemma, self._forms, self._meaning):
            line.clear()
        self.activateWindow()
        self._lemma.setFocus()

    def _given_forms(self) -> list[str]:
        """Commas separate the forms, and so do spaces unless a form can have one."""
        text = self._forms.text()
        keeps_spaces = self._has_auxiliaries or " " in self._lemma.text().strip()
        return split_forms(text if keeps_spaces else ",".join(text.split()))

    def _word(self) -> new_words.NewWord:
        """A glossed entry needs a gloss, which is the lemma if there is no other."""
        lemma = self._lemma.text().strip()
        gloss = self._meaning.text().strip() or (lemma if self._is_glossed else "")
        return new_words.NewWord(lemma, self._fields()._replace(gloss=gloss, is_literal=True), self._given_forms())

    def _reload(self) -> None:
        self.ask(self._show_choices, entry_form.entry_form_choices)
        self._restart_ranking()

    def _show_choices(self, choices: entry_form.EntryFormChoices) -> None:
        self._is_glossed = choices.glossed
        self._box.set_choices(choices)
        if choices.has_auxiliaries != self._has_auxiliaries:
            self._has_auxiliaries = choices.has_auxiliaries
            self._restart_ranking()

    def _restart_ranking(self) -> None:
        self.set_writable(False)
        self._preview_timer.stop()
        self.cancel_request(new_words.preview_word)
        self.cancel_request(class_ranking.suggest_classes)
        self._ranking_timer.start()

    def set_writable(self, is_writable: bool) -> None:
        super().set_writable(is_writable)
        self._another.setEnabled(is_writable)

    def _rank(self) -> None:
        if lemma := self._lemma.text().strip():
            self.show_notice("Trying the classes…")
            self.ask(self._show_suggestions, class_ranking.suggest_classes, lemma, self._given_forms())
        else:
            self._show_suggestions(())

    def _show_suggestions(self, suggestions: tuple[class_ranking.ClassSuggestion, ...]) -> None:
        for each in suggestions if self._awaited else ():
            if not each.class_size and part_of_speech_of(each.fields.continuation).kind == self._awaited:
                self._chosen, self._awaited = _classes_of(each.fields), ""
        self._suggestions, chosen = suggestions, self._chosen
        self._classes.clear()
        self._classes.addTopLevelItems([self._item(each) for each in suggestions])
        self._box.setEnabled(bool(suggestions))
        if not suggestions:
            self._show_entry(None)
            self._preview.show_preview(None)
            self.show_notice(*((_NO_CLASSES, "warning") if self._lemma.text().strip() else (_START, "muted")))
            return
        fewest = len(suggestions[0].missing)
        best = (at for at, each in enumerate(suggestions) if len(each.missing) <= fewest)
        kept = (at for at in best if _classes_of(suggestions[at].fields) == chosen)
        self._classes.setCurrentIndex(self._classes.model().index(next(kept, 0), 0))
        self._chosen = chosen

    def _item(self, suggestion: class_ranking.ClassSuggestion) -> QTreeWidgetItem:
        fields, missing = suggestion.fields, suggestion.missing
        shared = (
            len(
                {
                    each.fields.sublexicon
                    for each in self._suggestions
                    if each.fields.continuation == fields.continuation
                }
            )
            > 1
        )
        name = f"{fields.continuation} in {fields.sublexicon}" if shared else fields.continuation
        name = f"{len(fields.lines)} stems: {name}" if fields.further else name
        fit = f"✕ not {', '.join(missing)}" if missing else "✓ all" if self._given_forms() else ""
        item = QTreeWidgetItem([name, fit, f"{suggestion.class_size:,}", ", ".join(suggestion.samples)])
        item.setForeground(1, self.theme.colours.error if missing else self.theme.colours.success)
        item.setTextAlignment(2, Qt.AlignmentFlag.AlignCenter)
        for column in (0, 1, 3):
            item.setToolTip(column, plain_tooltip(item.text(column)))
        return item

    def _choose(self, item: QTreeWidgetItem | None) -> None:
        if item:
            suggestion = self._suggestions[self._classes.indexOfTopLevelItem(item)]
            self._chosen = _classes_of(suggestion.fields)
            self._show_entry(suggestion.fields, suggestion.uses)
            self._preview_timer.stop()
            self._request_preview()

    def _request_preview(self) -> None:
        if self._suggestions and not self._ranking_timer.isActive():
            self.ask(self._show_preview, new_words.preview_word, self._word())

    def _show_preview(self, preview: entry_form.EntryPreview) -> None:
        self._preview.show_preview(preview)
        text, tone = preview_notice(preview, self.workbench)
        if preview.refusal:
            text, tone = preview.refusal, "error"
        elif preview.missing and not preview.duplicate:
            has_none = bool(self._suggestions and self._suggestions[0].missing)
            lack = _NO_FIT if has_none else f"This entry does not give {', '.join(map(quote, preview.missing))}."
            text, tone = f"{lack} {text}", "warning"
        self.show_notice(text, tone)
        self.set_writable(not preview.refusal)


def _classes_of(fields: EntryFields) -> list[tuple[str, str]]:
    return sorted(each.stem_class for each in fields.lines)
