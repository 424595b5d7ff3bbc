"""Journeys by forms and clicks alone, among them that of docs/tutorial.md. The tests and the screenshots take them."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLineEdit

ENDINGS = (("0", "ı", "a"), ("lar", "ları", "lara"))


class Journey:
    """`picture` is called with a name and a widget wherever the manual shows one."""

    def __init__(self, ide, picture=lambda name, widget: None):
        self.ide, self.picture = ide, picture

    def fill(self, name, text):
        field = self.ide.widget(name)
        self.ide.wait(lambda: field.isEnabled() and field.isVisible())
        field.selectAll()
        field.insert(text)

    def press(self, name, picture=""):
        """Clicks a button once the form has caught up with what was typed."""
        button = self.ide.widget(name)
        self.ide.qtbot.wait(250)
        self.ide.settle()
        self.ide.wait(button.isEnabled)
        if picture:
            self.picture(picture, button.window())
        self.ide.qtbot.mouseClick(button, Qt.MouseButton.LeftButton)
        self.ide.apply_any_preview()

    def cells(self, name):
        model = self.ide.widget(name).model()
        columns = range(model.columnCount())
        return [[model.index(row, at).data() or "" for at in columns] for row in range(model.rowCount())]

    def choose_row(self, name, text):
        view = self.ide.widget(name)
        self.ide.wait(lambda: any(row[0].casefold() == text.casefold() for row in self.cells(name)))
        row = [row[0].casefold() for row in self.cells(name)].index(text.casefold())
        view.setCurrentIndex(view.model().index(row, 0))

    def choose_guess(self, *cell):
        view = self.ide.widget("Guessed forms")
        self.ide.wait(lambda: cell in [tuple(row[:2]) for row in self.cells("Guessed forms")])
        view.setCurrentIndex(view.model().index([tuple(row[:2]) for row in self.cells("Guessed forms")].index(cell), 0))
        return view

    def type_guess(self, lemma, tags, form):
        """Types a form over a guess, and presses Enter. With no form, that confirms it."""
        view = self.choose_guess(lemma, tags)
        if form:
            self.ide.qtbot.keyClick(view, form[0])
            self.ide.widget("Right form").insert(form[1:])
        self.ide.qtbot.keyClick(self.ide.widget("Right form") if form else view, Qt.Key.Key_Return)
        self.ide.wait(lambda: any(row[:2] == [lemma, tags] and "✓" in row[3] for row in self.cells("Guessed forms")))

    def create(self, name, picture=""):
        self.fill("Project name", name)
        self.fill("Location of the project", str(self.ide.folder))
        self.press("Create", picture)
        self.ide.wait(lambda: self.ide.widget("Test count").text())
        self.ide.settle()

    def new_project(self, kind):
        self.press("New Project")
        self.fill("Project name", "Turkish")
        self.fill("Location of the project", str(self.ide.folder))
        self.picture("new-project", self.ide.widget("Create").window())
        self.ide.widget("Choose the formalism myself").click()
        self.ide.widget(kind).click()
        self.press("Create")

    def add_class(self):
        self.ide.action("Inflection Classes").trigger()
        self.ide.settle()
        self.ide.widget("Class to edit").setCurrentIndex(0)
        self.fill("Class name", "BackNoun")
        if self.ide.widget("Part of speech").isVisible():
            self.fill("Part of speech", "N")
        self.fill("Rows", "Sg Pl")
        self.fill("Columns", "Nom Acc Dat")
        grid = self.ide.widget("Endings").model()
        for row, endings in enumerate(ENDINGS):
            for column, ending in enumerate(endings):
                grid.setData(grid.index(row, column), ending)
        self.fill("Try it on", "at")
        self.press("Write Class", "inflection-class")

    def add_word(self, lemma, forms, meaning, picture=""):
        self.ide.action("Add Word").trigger()
        for name, text in (("Lemma", lemma), ("Other forms", forms), ("Meaning", meaning)):
            self.fill_in_form(name, text)
        self.press("Add", picture)

    def fill_in_form(self, name, text):
        """The Paradigm panel has a field of the same name."""
        fields = (each for each in QApplication.allWidgets() if each.accessibleName() == name)
        next(each for each in fields if each.isVisible() and each.window() is not self.ide.window).insert(text)

    def add_vowel(self):
        self.ide.action("Letters, Classes and Tags").trigger()
        self.ide.widget("Kinds of declaration").setCurrentIndex(1)
        self.choose_row("Declarations", "Vowel")
        self.ide.widget("Letters of the class").insert(" ı")
        self.press("Change")
        self.ide.widget("Letters, Classes and Tags").close()

    def add_rule(self):
        self.ide.action("Add Spelling Rule").trigger()
        self.ide.settle()
        self.fill("What changes", "p")
        self.fill("Into", "b")
        menu = self.ide.widget("Choose for Before").menu()
        for title in ("Morpheme boundary", "Vowel"):
            menu.aboutToShow.emit()
            next(action for action in menu.actions() if action.text().startswith(title)).trigger()
        self.fill("Rule name", "Final p is voiced before a vowel")
        self.press("Add Rule")

    def paradigm(self, lemma):
        self.ide.panel("Paradigm")
        self.fill("Lemma", lemma)
        self.ide.qtbot.keyClick(self.ide.widget("Lemma"), Qt.Key.Key_Return)
        self.ide.settle()
        return self.cells("Paradigm table")

    def test_paradigm(self):
        for command in ("Make Tests of All the Forms", "Run All Tests", "Save All"):
            self.ide.action(command).trigger()
            self.ide.apply_any_preview()
        return self.ide.widget("Test count").text()

    def to_the_rule(self, kind):
        self.new_project(kind)
        self.add_class()
        self.add_word("at", "atlar", "horse")
        self.add_word("kitap", "kitaplar", "book")
        self.add_vowel()


class SpreadsheetJourney(Journey):
    """The steps of docs/tutorial.md."""

    def read_tables(self, pasted=""):
        self.press("New Project from Paradigms")
        QApplication.clipboard().setText(pasted)
        self.press("Paste Tables" if pasted else "Use the Sample")
        self.ide.wait(self.ide.widget("Learn").isEnabled)
        self.press("Learn", "tables")

    def check_guesses(self):
        self.type_guess("saat", "N Pl Nom", "saatler")
        self.ide.wait(lambda: ["saat", "N Sg Dat", "saate"] in [row[:3] for row in self.cells("Guessed forms")])
        self.type_guess("saat", "N Sg Dat", "")
        self.create("Turkish", "guesses")
        self.picture("learnt-project", self.ide.window)

    def add_voicing(self):
        self.ide.action("Add Spelling Rule").trigger()
        self.ide.settle()
        for name, text in (("What changes", "p"), ("Into", "b"), ("Before", "^ a, e"), ("Rule name", "Voicing")):
            self.fill(name, text)
        self.press("Add Rule", "spelling-rule")

    def gloss(self, sentence):
        self.fill("Word", sentence)
        self.ide.qtbot.keyClick(self.ide.widget("Word"), Qt.Key.Key_Return)
        self.ide.wait(lambda: self.ide.widget("Coverage").text())
        return self.glosses()

    def glosses(self):
        view = self.ide.widget("Glossed text")
        self.ide.settle()
        self.ide.wait(lambda: not view.missing())
        return [column.token.gloss for each in view.shown_sentences() for column in each.columns()]

    def add_unknown_word(self, meaning):
        """Returns the lemma and the forms that Add Word opened with."""
        tree = self.ide.widget("Unknown words")
        self.ide.wait(lambda: tree.model().rowCount())
        place = tree.visualRect(tree.model().index(0, 2)).center()
        self.ide.qtbot.mouseClick(tree.viewport(), Qt.MouseButton.LeftButton, pos=place)
        form = self.ide.widget("Other forms").window()
        filled = {field.accessibleName(): field.text() for field in form.findChildren(QLineEdit)}
        self.fill_in_form("Meaning", meaning)
        self.press("Add")
        return filled["Lemma"], filled["Other forms"]


def paste_tables(ide, command, text):
    """Opens a form that takes tables, and pastes some into it, with tabs for the bars."""
    user = Journey(ide)
    ide.action(command).trigger()
    QApplication.clipboard().setText(text.replace("|", "\t"))
    user.press("Paste Tables")
    return user
