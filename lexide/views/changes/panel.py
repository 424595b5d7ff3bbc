"""The Changes panel."""

from lexide.engine.model.cases import WatchedInputs
from lexide.views.changes.forms import FormsPage
from lexide.views.changes.unused import UnusedPage
from lexide.views.pages import PagedPanel
from lexide.views.panel import Place
from lexide.window.workbench import Workbench


class ChangesPanel(PagedPanel):
    title = "Changes"
    place = Place.BOTTOM

    def __init__(self, workbench: Workbench) -> None:
        forms = FormsPage(workbench)
        super().__init__(workbench, forms, UnusedPage(workbench))
        self._forms = forms
        forms.due.connect(self.invalidate)
        forms.changes_counted.connect(self.set_badge)
        for signal in (forms.due, self.engine.grammar_changed, workbench.switches.changed):
            signal.connect(self._drop_count_if_unseen)

    def present(self, subject: object) -> None:
        if isinstance(subject, WatchedInputs):
            self._forms.watch(subject)

    def _drop_count_if_unseen(self) -> None:
        """The changes are found again only while they are seen."""
        if not self.on_screen or self._forms.isHidden():
            self.set_badge("")
