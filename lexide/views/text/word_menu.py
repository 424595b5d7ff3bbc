"""The menu of a word in the text: its readings to choose from, and where it leads."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QMenu

from lexide.engine.services.text.model import GlossedToken, Reading, Sentence, TextChoices
from lexide.engine.services.text.sentences import place_key, word_key
from lexide.workbench.bidi import isolated
from lexide.workbench.popup_menus import escape_mnemonics
from lexide.workbench.widgets import with_accessible_name


def add_readings(
    menu: QMenu,
    sentence: Sentence,
    token: GlossedToken,
    readings: Sequence[Reading],
    choices: TextChoices,
    changed: Callable[[], object],
) -> None:
    """A reading in the menu itself is chosen for this place, and one in its submenu for every place of the word."""
    place, word = place_key(sentence, token.start), word_key(token.text)

    def choose_here(reading: Reading) -> None:
        choices.by_place[place] = reading.analysis
        changed()

    def choose_everywhere(reading: Reading) -> None:
        choices.by_place.pop(place, None)
        choices.everywhere[word] = reading.analysis
        changed()

    def forget() -> None:
        if choices.by_place.pop(place, None) is None:
            choices.everywhere.pop(word, None)
        changed()

    everywhere = with_accessible_name(QMenu("Choose &Everywhere", menu), "Readings for every place")
    for reading in readings:
        fields = (escape_mnemonics(each) for each in (reading.morphs, reading.gloss, reading.analysis))
        text = isolated("{}    {}\t{}".format(*fields))
        for owner, choose in ((menu, choose_here), (everywhere, choose_everywhere)):
            action = owner.addAction(text, partial(choose, reading))
            action.setCheckable(True)
            is_shown = token.reading is not None and reading.analysis == token.reading.analysis
            action.setChecked(is_shown if owner is menu else reading.analysis == choices.everywhere.get(word))
    if token.reading_count > len(readings):
        menu.addAction(f"The Word panel has {token.reading_count - len(readings):,} more").setEnabled(False)
    menu.addSeparator()
    menu.addMenu(everywhere)
    if place in choices.by_place or word in choices.everywhere:
        menu.addAction("&Forget the Choice" + (" Here" if place in choices.by_place else " Everywhere"), forget)
    menu.addSeparator()
