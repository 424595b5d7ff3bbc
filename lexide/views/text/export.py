"""Copying glossed sentences, and exporting them to a file."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QMimeData
from PySide6.QtWidgets import QApplication, QFileDialog, QWidget

from lexide.editors.workbench import Workbench
from lexide.engine.frontend.output_files import ProtectedFiles, write_output
from lexide.engine.services.text.glossing import format_sentences
from lexide.engine.services.text.model import Sentence, TextChoices
from lexide.engine.services.text.text_formats import TEXT_FORMATS, format_for_path
from lexide.engine.worker.calls import PROGRESS
from lexide.workbench.message_boxes import CANCEL, OVERWRITE, ask


def copy_sentences(workbench: Workbench, sentences: Sequence[Sentence], choices: TextChoices, name: str) -> None:
    """With plain text the clipboard also gets HTML, which a word processor takes as tables."""

    def copy(texts: tuple[str, ...]) -> None:
        data = QMimeData()
        data.setText(texts[0])
        if name in ("text", "html"):
            data.setHtml(texts[-1])
        QApplication.clipboard().setMimeData(data)
        workbench.show_message(f"Copied {len(sentences):,} of the text's sentences.", "success")

    names = ("text", "html") if name == "text" else (name,)
    request = workbench.engine.call("text/copy", format_sentences, PROGRESS, sentences, choices, names)
    workbench.watch_progress(request.then(copy), "Glossing")


def export_sentences(
    workbench: Workbench, parent: QWidget, sentences: Sequence[Sentence], choices: TextChoices, source: Path | None
) -> None:
    """`source` is the file that the text came from, which is never overwritten."""
    title, report = "Export the Glossed Text", workbench.engine.project_report
    kinds = {f"{each.title} (*{each.extension})": name for name, each in TEXT_FORMATS.items()}
    proposed = (report.folder if report else Path()) / f"{source.stem if source else 'text'}-glossed"
    typed, kind = QFileDialog.getSaveFileName(parent, title, str(proposed), ";;".join(kinds))
    if not typed:
        return
    path, name = Path(typed), kinds.get(kind, "text")
    if not path.suffix:
        path = path.with_name(path.name + TEXT_FORMATS[name].extension)
        if path.exists() and ask(parent, title, f"{path.name} already exists.", (CANCEL, OVERWRITE)) is CANCEL:
            return
    elif path.suffix.lower() != TEXT_FORMATS[name].extension and format_for_path(path) != "text":
        name = format_for_path(path)

    def write(text: str, protected: ProtectedFiles) -> None:
        write_output(path, text.encode(errors="replace"), protected.plus([source] if source else []))
        workbench.show_message(f"Saved {workbench.display_path(path)}.", "success")

    request = workbench.engine.call("", format_sentences, PROGRESS, sentences, choices, (name,))
    request.then(lambda texts: workbench.write_file(path, lambda protected: write(texts[0], protected)))
    workbench.watch_progress(request, f"Exporting {path.name}")
