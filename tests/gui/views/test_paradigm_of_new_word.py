"""The Paradigm panel after a form has written a word."""

from lexide.views.lexicon.panel import LexiconPanel
from lexide.views.paradigm.panel import ParadigmPanel
from tests.engine.services.authoring.lexicon_projects import LEXC
from tests.gui.views.test_lexicon_panel import confirm, fill, start

ONLY_PANELS = (LexiconPanel, ParadigmPanel)


def test_it_shows_the_word_that_was_added(ide):
    start(ide, LEXC)
    panel = ide.panel("Paradigm")
    ide.action("Add Word").trigger()
    fill(ide, Lemma="loma", Other_forms="lomas")
    confirm(ide, "Add")
    ide.wait(lambda: ide.workbench.idle and not panel.refresh_due)
    assert panel.paradigm.last_lemma.lemma.name == "loma"
