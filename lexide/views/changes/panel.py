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

    def present(self, subject: object) -> None:
        if isinstance(subject, WatchedInputs):
            self._forms.watch(subject)

    def invalidate(self) -> None:
        if not self.on_screen:
            self.set_badge("")  # the count would go out of date unseen
        super().invalidate()
