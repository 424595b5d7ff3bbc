"""Taking a paradigm out of the window: to a file, or to the clipboard."""

import re
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QMimeData
from PySide6.QtWidgets import QApplication, QFileDialog, QWidget

from lexide.editors.stored import SaveError, write_atomically
from lexide.engine.paradigms.export import FORMATS, as_csv, delimited, file_contents, html_tables
from lexide.engine.paradigms.values import Paradigm
from lexide.window import dialogs
from lexide.window.workbench import Workbench


def export(paradigm: Paradigm, name: str, workbench: Workbench, parent: QWidget) -> None:
    """Asks where to, and writes the format of that name."""
    title, extension, _ = FORMATS[name]
    stem = "-".join(re.sub(r"\W", "", subject.lemma.name) for subject in paradigm.subjects)[:60] or "paradigm"
    folder = workbench.engine.description.folder if workbench.engine.description else Path.home()
    chosen, _ = QFileDialog.getSaveFileName(
        parent, f"Export as {title}", str(folder / f"{stem}{extension}"), f"{title} (*{extension})"
    )
    if not chosen:
        return
    path = Path(chosen)
    if not path.suffix and not path.exists() and not path.with_suffix(extension).exists():
        path = path.with_suffix(extension)
    try:
        write_atomically(path, file_contents(paradigm, name))
    except SaveError as fault:
        dialogs.tell(parent, "Export", f"{path.name} was not written. {fault}")
    else:
        workbench.show_message(f"Exported to {workbench.short_name(path)}.", "success")


def copy_paradigm(paradigm: Paradigm) -> None:
    """As HTML for a word processor, and with tabs for anything else."""
    contents = QMimeData()
    contents.setHtml(f'<meta charset="utf-8">{html_tables(paradigm)}')
    contents.setText(as_csv(paradigm, "\t"))
    QApplication.clipboard().setMimeData(contents)


def copy_rows(rows: Sequence[Sequence[str]]) -> None:
    """One cell is copied exactly as it is."""
    is_single = len(rows) == len(rows[0]) == 1
    QApplication.clipboard().setText(rows[0][0] if is_single else delimited(rows, "\t"))
