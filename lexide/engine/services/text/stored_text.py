"""A project's text and the user's choices in it, kept in the user's data folder and never in the project."""

import contextlib
import hashlib
import json
import os
from pathlib import Path

from lexide.engine.base.atomic_write import write_atomically
from lexide.engine.base.read_access import real_path
from lexide.engine.base.user_folders import user_folder
from lexide.engine.services.text.model import TextChoices

_FORMAT = 1


class StoredText:
    """Saving raises `OSError`."""

    def __init__(self, project_folder: Path) -> None:
        name = hashlib.sha256(os.fsencode(real_path(project_folder))).hexdigest()[:16]
        self._folder = user_folder("data") / "texts" / name
        self._text_file, self._source_file = self._folder / "text.txt", self._folder / "source.txt"
        self._choices_file = self._folder / f"choices-{_FORMAT}.json"

    def text(self) -> str:
        with contextlib.suppress(OSError):
            return self._text_file.read_text("utf-8", "replace")
        return ""

    def source(self) -> Path | None:
        """The file that the text was read from, unless it has been edited since."""
        with contextlib.suppress(OSError):
            return Path(name) if (name := self._source_file.read_text("utf-8", "replace")) else None
        return None

    def choices(self) -> TextChoices:
        """A damaged file is set aside, so that the next choice does not overwrite what could be rescued."""
        try:
            stored = json.loads(self._choices_file.read_bytes())
            return TextChoices(dict(stored["everywhere"]), dict(stored["by_place"]), set(stored["ignored"]))
        except OSError:
            return TextChoices()
        except (ValueError, TypeError, KeyError):
            with contextlib.suppress(OSError):
                self._choices_file.replace(self._choices_file.with_suffix(".damaged"))
            return TextChoices()

    def save_text(self, text: str, source: Path | None) -> None:
        self._write(self._source_file, "")  # so that a failure cannot leave the old file's name with the new text
        self._write(self._text_file, text)
        if source:
            self._write(self._source_file, str(source))

    def save_choices(self, choices: TextChoices) -> None:
        stored = {"everywhere": choices.everywhere, "by_place": choices.by_place, "ignored": sorted(choices.ignored)}
        self._write(self._choices_file, json.dumps(stored, ensure_ascii=False, indent=1))

    def _write(self, path: Path, text: str) -> None:
        self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        write_atomically(path, text.encode(errors="replace"))
