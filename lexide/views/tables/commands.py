"""The menu commands for paradigm tables in an open project. Their forms are imported when first wanted."""

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from lexide.editors.workbench import MenuName, Workbench
from lexide.engine.base.disk_probes import is_file
from lexide.engine.services.learning.learnt import GUESSES_FILE
from lexide.workbench.widgets import connect_all


class TableCommands(QObject):
    def __init__(self, workbench: Workbench, window: QWidget) -> None:
        super().__init__(window)
        self._workbench, self._window = workbench, window
        self._import = workbench.add_action(MenuName.TEMPLATES, "Import &Paradigm Tables…", self._show_import)
        self._review = workbench.add_action(MenuName.TEMPLATES, "Review &Guessed Forms…", self._show_review)
        connect_all(self._follow_report, workbench.engine.project_changed, workbench.engine.reported)
        self._follow_report()

    def _follow_report(self) -> None:
        report = self._workbench.engine.good_report
        self._import.setEnabled(report is not None)
        self._review.setEnabled(report is not None and is_file(report.folder / GUESSES_FILE))

    def _show_import(self) -> None:
        from lexide.views.tables.import_form import TablesImportForm

        TablesImportForm(self._workbench, self._window).show()

    def _show_review(self) -> None:
        from lexide.views.tables.review_form import GuessReviewForm

        GuessReviewForm(self._workbench, self._window).show()
