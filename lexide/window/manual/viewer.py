"""The manual's own window: its contents or the results of a search, beside a page."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QTreeWidgetItem, QWidget

from lexide.window.manual.browser import ManualBrowser
from lexide.window.manual.pages import CONTENTS, manual
from lexide.workbench.item_views import Role, on_item_chosen, tree_widget
from lexide.workbench.labels import placeholder_label
from lexide.workbench.layouts import column_layout, control_row, split_panes
from lexide.workbench.theme import Theme, application_icon
from lexide.workbench.widgets import line_input, set_background, tool_button, with_accessible_name

_SIZE = QSize(1080, 760)
_TOPIC = Role.UserRole
Key = QKeySequence.StandardKey


class ManualViewer(QWidget):
    """It has no parent, so that it can be read and scrolled while a dialog blocks the main window."""

    def __init__(self, theme: Theme, room: QSize) -> None:
        super().__init__(accessibleName="Manual", windowTitle="Lexide Manual", windowIcon=application_icon())
        self.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
        set_background(self, "panel", True)
        self._theme = theme
        self._bold = self.font()
        self._bold.setBold(True)
        self.browser = browser = ManualBrowser(manual(), theme)
        self._search = line_input("Search the manual")
        self._search.setClearButtonEnabled(True)
        self._contents = tree_widget("Contents")
        self._hits = with_accessible_name(QListWidget(), "Search results")
        self._hits.setWordWrap(True)
        self._hits.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._no_hits = placeholder_label("No search results", "No part of the manual has all these words.")
        back = tool_button(theme.icon("arrow-left"), "Back", browser.backward)
        forward = tool_button(theme.icon("arrow-right"), "Forward", browser.forward)
        for button, available in (back, browser.backwardAvailable), (forward, browser.forwardAvailable):
            button.setEnabled(False)
            available.connect(button.setEnabled)
        side, lists = QWidget(accessibleName="Finding a page"), (self._contents, self._hits, self._no_hits)
        controls = control_row("Manual controls", back, forward, self._search, stretching=self._search)
        column_layout(side, controls, *lists, stretching=lists)
        column_layout(self, split_panes("Manual panes", {side: 290, browser: 790}))
        self._fill_contents()
        self._find("")
        self._search.textChanged.connect(self._find)
        self._search.returnPressed.connect(self._open_first_hit)
        self._hits.currentItemChanged.connect(self._open_hit)
        on_item_chosen(self._hits, self._open_hit)
        on_item_chosen(self._contents, self._open_entry)
        browser.topic_shown.connect(self._select_entry)
        for key, slot in (Key.Find, self.start_search), (Key.Cancel, self.close), (Key.Close, self.close):
            QShortcut(key, self, slot)
        theme.changed.connect(self._restyle)
        self._restyle()
        self.resize(_SIZE.boundedTo(room * 0.9))

    def show_topic(self, topic: str) -> None:
        self._search.clear()
        self.showNormal()
        self.raise_()
        self.activateWindow()
        self.browser.show_topic(topic or CONTENTS)
        self.browser.setFocus()

    def start_search(self) -> None:
        self._search.setFocus()
        self._search.selectAll()

    def _restyle(self) -> None:
        self.setStyleSheet(self._theme.style_sheet())

    def _fill_contents(self) -> None:
        for heading, links in manual().contents():
            chapter = QTreeWidgetItem(self._contents, [heading])
            chapter.setFlags(Qt.ItemFlag.ItemIsEnabled)
            chapter.setFont(0, self._bold)
            for title, topic in links:
                QTreeWidgetItem(chapter, [title]).setData(0, _TOPIC, topic)
        self._contents.expandAll()

    def _open_entry(self, item: QTreeWidgetItem) -> None:
        if topic := item.data(0, _TOPIC):
            self.browser.show_topic(topic)

    def _select_entry(self, topic: str) -> None:
        items = self._contents.findItems("", Qt.MatchFlag.MatchContains | Qt.MatchFlag.MatchRecursive)
        by_topic = {item.data(0, _TOPIC): item for item in items}
        self._contents.clearSelection()
        if item := by_topic.get(topic) or by_topic.get(topic.partition("#")[0]):
            self._contents.setCurrentItem(item)

    def _find(self, query: str) -> None:
        self._hits.clear()
        for hit in manual().search(query):
            section = hit.section
            place = " › ".join(dict.fromkeys((section.page_title, section.heading)))
            title, excerpt = QListWidgetItem(place, self._hits), QListWidgetItem(f"{hit.excerpt}\n", self._hits)
            title.setData(_TOPIC, section.topic)
            title.setFont(self._bold)
            excerpt.setFlags(Qt.ItemFlag.NoItemFlags)
            excerpt.setForeground(self._theme.colours.muted)
        is_searching = bool(query.strip())
        self._contents.setVisible(not is_searching)
        self._hits.setVisible(self._hits.count() > 0)
        self._no_hits.setVisible(is_searching and self._hits.count() == 0)

    def _open_first_hit(self) -> None:
        if self._hits.count():
            self._hits.setCurrentRow(0)
            self._hits.setFocus()

    def _open_hit(self, item: QListWidgetItem | None) -> None:
        if item and item.data(_TOPIC):
            self.browser.show_topic(item.data(_TOPIC), self._search.text())
