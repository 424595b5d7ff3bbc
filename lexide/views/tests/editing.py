"""Carrying the worker's changes to test files into the editor, where they can be undone."""

from collections.abc import Sequence

from lexide.engine.base.diagnostics import GrammarError
from lexide.engine.base.text import clean
from lexide.engine.testing.drafts import TextChange
from lexide.window.workbench import Workbench


def apply_changes(workbench: Workbench, changes: Sequence[TextChange], done: str) -> None:
    """Makes all the changes or none, and says which in the status bar. `done` begins that sentence."""
    if not changes:
        workbench.show_message("The tests already say that.")
        return
    if complaint := next(filter(None, (_obstacle(workbench, change) for change in changes)), ""):
        workbench.show_message(complaint, "error")
        return
    for change in changes:
        workbench.documents.open(change.path).buffer.become(change.after)
        workbench.open(change.span)
    name = workbench.short_name(changes[-1].path)
    workbench.show_message(f"{done} in {name}. Save the file to keep it, or undo it there.", "success")


def _obstacle(workbench: Workbench, change: TextChange) -> str:
    """A new file is made empty, so that its first test is an edit like any other."""
    name = workbench.short_name(change.path)
    try:
        if not change.before and not change.path.exists():
            change.path.parent.mkdir(parents=True, exist_ok=True)
            change.path.touch()
        workbench.open_file(change.path)
        document = workbench.documents.open(change.path)
    except OSError as fault:
        return f"{name} cannot be created: {fault.strerror}."
    except GrammarError as fault:
        return fault.diagnostics[0].message
    if document.stored.fault or clean(document.text()) != change.before:
        return f"{name} changed in the meantime, so it was left alone. Try again."
    return ""
