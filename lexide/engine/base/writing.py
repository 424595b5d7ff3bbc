"""Writing a file that the user asked for, whole or not at all."""

import contextlib
import os
import shutil
from pathlib import Path


def write_whole(path: Path, data: bytes) -> None:
    """Keeps the permissions of a file that it replaces, and any link to it. Raises `OSError`."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".lexide-{os.urandom(6).hex()}.tmp")
    if target.exists():
        with target.open("ab"):  # fails if the file is read-only, which a rename would not notice
            pass
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with contextlib.suppress(FileNotFoundError):
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
