"""The form that lists, adds, changes and removes a project's letters, classes and tags."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QHeaderView, QMessageBox, QTabBar, QTreeWidgetItem, QWidget

from lexide.editors.edit_preview import preview_then_apply
from lexide.engine.base.diagnostics import quote
from lexide.engine.base.edits import EditSet
from lexide.engine.frontend.editing.declaration_editor import DeclarationKind
from lexide.engine.model.symbols import is_flag
from lexide.engine.services.authoring import declarations
from lexide.engine.services.authoring.model import DeclaredName, ProjectDeclarations
from lexide.engine.services.navigation.characters import code_point_names
from lexide.views.lexicon.form_base import set_combo_items
from lexide.views.rules.form_base import AuthoringClient, RuleFormDialog, row_layout
from lexide.workbench import message_boxes
from lexide.workbench.item_views import tree_widget
from lexide.workbench.labels import wrapped_label
from lexide.workbench.layouts import vbox
from lexide.workbench.widgets import line_input, push_button, set_font, with_accessible_name
from lexide.workbench.worker_connection import WorkerRequest

_REMOVE = message_boxes.DialogButton("Remove", QMessageBox.ButtonRole.DestructiveRole)


class _Page(NamedTuple):
    title: str
    headings: tuple[str, ...]
    prompt: str
    purpose: str
    if_no_file: str


_PAGES = {
    DeclarationKind.LETTER: _Page(
        "Letters",
        ("Letter", "What it is", "Entries", "Declared in"),
        "New letters, such as ŋ ɛ ɔ",
        "The letters that the spelling rules know, and the ways in which each may be written.",
        "This kind of grammar needs no alphabet. These are the letters that its lexicon uses.",
    ),
    DeclarationKind.CLASS: _Page(
        "Classes of Letters",
        ("Class", "Letters", "Uses", "Declared in"),
        "Name",
        "A class is a name for some letters, such as the nasals, that a spelling rule can use.",
        "Classes are declared in a file of rules, and this project has none.",
    ),
    DeclarationKind.TAG: _Page(
        "Tags and Flags",
        ("Symbol", "What it is", "Entries", "Declared in"),
        "New tags or flags, with spaces between",
        "Tags, flags and features are spelt with several characters, and count as one symbol once declared.",
        "This kind of grammar does not declare its tags. These are the ones that its lexicon uses.",
    ),
}


class _Subject(NamedTuple):
    """What the fields are about: a row of a tab, or without a `name` something new."""

    kind: DeclarationKind
    name: str = ""
    members: str = ""


class DeclarationsForm(RuleFormDialog):
    help_topic = "rule-forms.md#letters-classes-and-tags"

    def __init__(self, client: AuthoringClient, parent: QWidget, show_palette: Callable[[], object]) -> None:
        super().__init__("Letters, Classes and Tags", client, parent)
        self._declarations = ProjectDeclarations((), dict.fromkeys(DeclarationKind, ()))
        self._shown: Sequence[DeclaredName] = ()
        self._subject = _Subject(next(iter(_PAGES)))
        self._drafts: dict[_Subject, tuple[str, str]] = {}  # what was typed for subjects that are out of sight
        self._tabs = with_accessible_name(QTabBar(expanding=False), "Kinds of declaration")
        self._purpose = wrapped_label("What these are", tone="muted")
        self._filter = line_input("Filter declarations", placeholder="Filter")
        self._list = tree_widget("Declarations", _PAGES[DeclarationKind.LETTER].headings, is_flat=True)
        self._name = line_input("Name to declare")
        self._members = line_input("Letters of the class", placeholder="Its letters, with spaces between")
        self._file = with_accessible_name(QComboBox(), "File to declare it in")
        self._add = push_button("Add", self._declare)
        self._change = push_button("Change", self._change_chosen)
        self._remove = push_button("Remove", self._remove_chosen)
        self._lay_out(show_palette)
        self._tabs.currentChanged.connect(self._change_page)
        self._filter.textChanged.connect(self._fill)
        self._list.itemSelectionChanged.connect(self._take_chosen)
        self._list.itemActivated.connect(self._open_chosen)
        for field in (self._name, self._members):
            field.textChanged.connect(self._enable)
            field.returnPressed.connect(lambda: (self._add if self._add.isEnabled() else self._change).click())

    def _lay_out(self, show_palette: Callable[[], object]) -> None:
        self.resize(760, 560)
        self._filter.setMaximumWidth(180)
        for page in _PAGES.values():
            self._tabs.addTab(page.title)
        set_font(self.theme.font, self._name, self._members)
        self._list.header().setSectionResizeMode(0, QHeaderView.ResizeMode.ResizeToContents)
        self._list.header().setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
        entry = row_layout(self._name, self._members, self._file, self._add, self._change, self._remove)
        entry.setStretch(0, 1)
        entry.setStretch(1, 2)
        palette = push_button("Special Letters…", show_palette)
        palette.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # a click leaves the cursor in its field
        buttons = row_layout(palette, None, push_button("Undo", self.undo), push_button("Close", self.reject))
        top = row_layout(self._tabs, None, self._filter)
        vbox(top, self._purpose, self._list, self.notice, entry, buttons, owner=self)

    @property
    def _kind(self) -> DeclarationKind:
        return list(_PAGES)[self._tabs.currentIndex()]

    @property
    def _chosen(self) -> DeclaredName | None:
        items = self._list.selectedItems()
        return self._shown[self._list.indexOfTopLevelItem(items[0])] if items else None

    @property
    def _typed(self) -> tuple[str, str]:
        return self._name.text().strip(), " ".join(self._members.text().split())

    @property
    def _is_changed(self) -> bool:
        return any(self._typed) and self._typed != self._subject[1:]

    @property
    def has_draft(self) -> bool:
        return self._is_changed or bool(self._drafts)

    def describe_draft(self) -> str:
        typed = [*([self._typed] if self._is_changed else []), *self._drafts.values()]
        names = ", ".join(quote(name or members) for name, members in typed)
        return f"What you have typed for {names} has not been written."

    def discard(self) -> None:
        self._drafts.clear()
        self._empty_fields()
        self._list.clearSelection()
        super().discard()

    def _empty_fields(self) -> None:
        self._subject = _Subject(self._kind)
        self._name.clear()
        self._members.clear()

    def _turn_to(self, subject: _Subject) -> None:
        if self._is_changed:
            self._drafts[self._subject] = self._typed
        self._subject = subject
        name, members = self._drafts.pop(subject, subject[1:])
        self._name.setText(name)
        self._members.setText(members)

    def _turn_to_draft(self) -> None:
        """Shows what was left half typed on this tab, or else empty fields."""
        self._turn_to(next((each for each in self._drafts if each.kind is self._kind), _Subject(self._kind)))

    def refresh(self) -> None:
        if not self._declarations.declared:
            self._fill()
            self._purpose.setText("Reading the grammar…")
            self._name.setFocus()
        self.client.call("declarations", declarations.list_declarations).then(self._show, self.show_failure)

    def _show(self, found: ProjectDeclarations) -> None:
        if found != self._declarations or not found.declared:
            self._declarations = found
            self._fill()

    def _change_page(self) -> None:
        self._turn_to_draft()
        self._filter.clear()
        self.show_notice("")
        self._fill()

    def _fill(self) -> None:
        page, files = _PAGES[self._kind], self._declarations.files_by_kind[self._kind]
        wanted = self._filter.text().casefold()
        self._list.clear()
        self._shown = [
            each
            for each in self._declarations.declared
            if each.kind is self._kind and wanted in " ".join([each.name, *each.members]).casefold()
        ]
        self._list.setHeaderLabels(page.headings)
        self._list.addTopLevelItems([self._row(each) for each in self._shown])
        self._purpose.setText(page.purpose if files else page.if_no_file)
        self._name.setPlaceholderText(page.prompt)
        self._members.setVisible(self._kind is DeclarationKind.CLASS)
        set_combo_items(self._file, [f"in {self.workbench.display_path(path)}" for path in files])
        self._file.setVisible(len(files) > 1)
        row = next((at for at, each in enumerate(self._shown) if _subject_of(each) == self._subject), -1)
        self._list.setCurrentIndex(self._list.model().index(row, 0))
        self._enable()

    def _row(self, found: DeclaredName) -> QTreeWidgetItem:
        place = f"{self.workbench.display_path(found.span.path)}:{found.span.line}" if found.span else "nowhere"
        name = found.name if found.surface is None else f"{found.name or 0}:{found.surface or 0}"
        item = QTreeWidgetItem([name, _described(found), f"{found.uses:,}", place])
        for column in (0, 1) if found.members else (0,):
            item.setFont(column, self.theme.font)
        item.setTextAlignment(2, Qt.AlignmentFlag.AlignCenter)
        return item

    def _take_chosen(self) -> None:
        """A new name stays in its field while the user looks through the list."""
        is_adding = self._is_changed and not self._subject.name
        if (chosen := self._chosen) and _subject_of(chosen) != self._subject and not is_adding:
            self._turn_to(_subject_of(chosen))
        self._enable()

    def _enable(self) -> None:
        chosen, name = self._chosen, self._name.text().strip()
        declared = self._declarations.declared
        is_declared = any(each.name == name and each.span and each.kind is self._kind for each in declared)
        members = tuple(self._members.text().split())
        is_edited = (
            chosen is not None
            and _subject_of(chosen) == self._subject
            and (name, members) != (chosen.name, chosen.members)
        )
        self._add.setEnabled(bool(name and self._declarations.files_by_kind[self._kind]) and not is_declared)
        self._change.setEnabled(bool(name and chosen and chosen.span) and is_edited)
        self._remove.setEnabled(bool(chosen and chosen.span))

    def _open_chosen(self) -> None:
        if (chosen := self._chosen) and chosen.span:
            self.workbench.open(chosen.span)

    def _declare(self) -> None:
        path = self._declarations.files_by_kind[self._kind][self._file.currentIndex()]
        name, members = self._name.text(), self._members.text()
        self._apply(self.client.call("declare", declarations.add_declaration, path, self._kind, name, members))

    def _change_chosen(self) -> None:
        """Changes the members first, and then the name, which is looked for in the text that results."""
        if (chosen := self._chosen) is None:
            return
        name, members = self._name.text().strip(), self._members.text()

        def rename() -> None:
            if name != chosen.name:
                self._apply(self.client.call("declare", declarations.rename_declaration, chosen, name))

        if tuple(members.split()) == chosen.members:
            rename()
        else:
            self._apply(self.client.call("declare", declarations.change_members, chosen, members), then=rename)

    def _remove_chosen(self) -> None:
        if (chosen := self._chosen) is None:
            return
        if chosen.uses and chosen.kind is not DeclarationKind.CLASS:
            text = f"{chosen.name} is in {chosen.uses:,} of the entries, which may stop working."
            if message_boxes.ask(self, "Remove", text, (message_boxes.CANCEL, _REMOVE)) is not _REMOVE:
                return
        remark = "No rule uses it." if chosen.kind is DeclarationKind.CLASS else ""
        self._apply(
            self.client.call("declare", declarations.remove_declaration, chosen),
            remark=remark,
            subject=_subject_of(chosen),
        )

    def _apply(
        self,
        request: WorkerRequest[EditSet],
        then: Callable[[], None] | None = None,
        remark: str = "",
        subject: _Subject | None = None,
    ) -> None:
        """`subject` is what the edit is about, if that need not be what the fields show."""
        written = subject or self._subject

        def finish(edits: EditSet) -> None:
            self._drafts.pop(written, None)
            if written == self._subject:
                self._empty_fields()
            names = ", ".join(map(self.workbench.display_path, edits.by_file()))
            self.show_notice(f"Done: {edits.title}. Save {names} to keep it.", "success")
            (then or self.refresh)()

        request.then(
            lambda edits: preview_then_apply(self.workbench, edits, lambda: finish(edits), remark=remark),
            self.show_failure,
        )


def _subject_of(found: DeclaredName) -> _Subject:
    return _Subject(found.kind, found.name, " ".join(found.members))


def _described(found: DeclaredName) -> str:
    if found.kind is DeclarationKind.CLASS:
        return " ".join(found.members)
    if found.kind is DeclarationKind.TAG:
        return "flag" if is_flag(found.name) else "tag"
    if found.surface is None:
        return ", ".join(code_point_names(found.name))
    if found.name and found.surface:
        return f"{found.name} may be written {found.surface}"
    return f"{found.name} may be left unwritten" if found.name else f"{found.surface} may be inserted"
