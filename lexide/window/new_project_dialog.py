"""The dialog that starts a project from a template."""

from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QButtonGroup, QCheckBox, QGridLayout, QRadioButton, QWidget

from lexide.engine.base.diagnostics import GrammarError
from lexide.engine.project.templates import ProjectTemplate, WordStructure, create_project, templates, why_not_creatable
from lexide.window.project_place import ProjectPlace
from lexide.workbench.form_dialog import FormDialog
from lexide.workbench.labels import heading_label, plain_label, set_label, wrapped_label
from lexide.workbench.layouts import NO_MARGINS, hbox, vbox
from lexide.workbench.popup_menus import escape_mnemonics
from lexide.workbench.widgets import primary_button, push_button, set_up_dialog, with_accessible_name

_WIDTH = 680
_STRUCTURES = {
    WordStructure.SUFFIXES: ("Suffixes", "like Turkish ev-ler-de ‘in the houses’"),
    WordStructure.PREFIXES: ("Prefixes", "like Swahili ni-na-soma ‘I am reading’"),
    WordStructure.INFIXES: ("Infixes", "like Tagalog s-um-ulat ‘wrote’"),
    WordStructure.REDUPLICATION: ("Reduplication", "like Indonesian buku-buku ‘books’"),
    WordStructure.ROOTS: ("Roots and patterns", "like Arabic kataba ‘he wrote’ and kutiba ‘it was written’"),
}


class NewProjectDialog(FormDialog):
    help_topic = "word-templates.md#new-project"
    created = Signal(Path, list)
    """The folder, and the word structures for the first word template, if the project is to have one."""
    paradigms_chosen = Signal()

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        set_up_dialog(self, "New Project", "New Project dialog")
        self.setMinimumWidth(_WIDTH)
        self._templates = list(templates().values())
        self.place = ProjectPlace()
        self._structures = {key: _check_box(title) for key, (title, _) in _STRUCTURES.items()}
        self._structures[WordStructure.SUFFIXES].setChecked(True)
        self._samples = _check_box("Add sample words and tests")
        self._chooses_formalism = _check_box("Choose the formalism myself")
        self._questions = QWidget(accessibleName="About the language")
        self._formalisms = QWidget(accessibleName="Formalisms")
        self._template_buttons = QButtonGroup(self)
        self._notice = wrapped_label("Where the project goes", tone="muted")
        self._create = primary_button("Create", self._create_project)
        self._lay_out()
        for signal in (
            self.place.changed,
            self._template_buttons.idToggled,
            self._samples.toggled,
            *(box.toggled for box in self._structures.values()),
        ):
            signal.connect(self._check)
        self._chooses_formalism.toggled.connect(self._show_formalisms)
        self._show_formalisms(False)
        self._check()

    def _lay_out(self) -> None:
        from_tables = push_button("Start from Paradigm Tables…", self._choose_paradigms)
        offer = wrapped_label("About paradigm tables", "If you have tables of forms, Lexide can draft the grammar.")
        tables = hbox(offer, from_tables, stretching=offer, spacing=8)
        questions = QGridLayout(self._questions)
        questions.setContentsMargins(*NO_MARGINS)
        questions.setColumnStretch(1, 1)
        questions.setHorizontalSpacing(18)
        questions.addWidget(heading_label("What do the words of the language have?"), 0, 0, 1, 2)
        for row, (key, (title, example)) in enumerate(_STRUCTURES.items(), 1):
            questions.addWidget(self._structures[key], row, 0)
            questions.addWidget(plain_label(f"Example of {title}", example, "muted"), row, 1)
        formalisms = vbox(owner=self._formalisms, margins=NO_MARGINS, spacing=2)
        for number, template in enumerate(self._templates):
            choice = with_accessible_name(QRadioButton(escape_mnemonics(template.title)), template.title)
            choice.setAccessibleDescription(template.description)
            choice.setChecked(number == 0)
            self._template_buttons.addButton(choice, number)
            about = wrapped_label(f"About {template.title}", template.description, "muted")
            about.setIndent(24)
            formalisms.addWidget(choice)
            formalisms.addWidget(about)
            formalisms.addSpacing(4)
        ticks = hbox(self._chooses_formalism, self._samples, None, spacing=24)
        cancel = push_button("Cancel", self.reject)
        buttons = hbox(self._notice, cancel, self._create, stretching=self._notice, spacing=8)
        vbox(self.place, tables, self._questions, self._formalisms, ticks, None, buttons, owner=self, spacing=16)

    def _show_formalisms(self, shown: bool) -> None:
        """The list takes the place of the questions, which are for the default formalism."""
        self._template_buttons.button(0).setChecked(True)
        self._questions.setVisible(not shown)
        self._formalisms.setVisible(shown)
        self.resize(_WIDTH, self.heightForWidth(_WIDTH))

    @property
    def _chosen_structures(self) -> list[WordStructure]:
        return [key for key, box in self._structures.items() if box.isChecked()]

    @property
    def _template(self) -> ProjectTemplate:
        samples = self._chosen_structures or [WordStructure.SUFFIXES] if self._samples.isChecked() else []
        return self._templates[self._template_buttons.checkedId()].with_samples(samples)

    def _check(self) -> None:
        folder = self.place.folder
        self._samples.setVisible(self._template.can_be_empty)
        reason = why_not_creatable(self._template, folder) if folder else ""
        set_label(self._notice, reason or self.place.hint, "error" if reason else "muted")
        self._create.setEnabled(folder is not None and not reason)

    def _choose_paradigms(self) -> None:
        self.discard()  # the name and the place go on to the next dialog
        self.paradigms_chosen.emit()

    def _create_project(self) -> None:
        if (folder := self.place.folder) is None:
            return
        try:
            create_project(self._template, folder, self.place.name)
        except GrammarError as error:
            set_label(self._notice, error.diagnostics[0].message, "error")
        else:
            self.accept()
            self.created.emit(folder, self._chosen_structures if self._template.can_be_empty else [])


def _check_box(title: str) -> QCheckBox:
    return with_accessible_name(QCheckBox(title), title)
