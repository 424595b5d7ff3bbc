"""The Changes panel."""

from lexide.editors.workbench import Workbench
from lexide.views.changes.changed_forms_page import ChangedFormsPage
from lexide.views.changes.untested_page import UntestedPage
from lexide.views.common.paged_panel import PagedPanel


class ChangesPanel(PagedPanel):
    title = "Changes"
    help_topic = "changes.md"

    def __init__(self, workbench: Workbench) -> None:
        forms = ChangedFormsPage(workbench)
        super().__init__(workbench, forms, UntestedPage(workbench))
        self._forms = forms
        forms.refresh_needed.connect(self.invalidate)
        self._tabs.currentChanged.connect(self._stop_if_unseen)
        forms.changes_counted.connect(self.set_badge)
        for signal in (forms.refresh_needed, self.engine.grammar_changed, workbench.switches.changed):
            signal.connect(self._drop_count_if_unseen)

    def set_on_screen(self, on_screen: bool) -> None:
        super().set_on_screen(on_screen)
        self._stop_if_unseen()

    def _stop_if_unseen(self) -> None:
        if not self.on_screen or self._forms.isHidden():
            self._forms.stop_searching()

    def _drop_count_if_unseen(self) -> None:
        """Removes the count from the title, since a hidden page does not bring it up to date."""
        if not self.on_screen or self._forms.isHidden():
            self.set_badge("")
