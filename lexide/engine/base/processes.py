"""Starting and ending Lexide's own processes, and the messages between them."""

import contextlib
import os
import pickle
import struct
import subprocess
import sys
from pathlib import Path
from typing import IO, Any

_LENGTH = struct.Struct("<Q")


def start_python(*arguments: object, stderr: IO[bytes] | int = subprocess.DEVNULL) -> "subprocess.Popen[bytes]":
    """A fresh interpreter with a pipe each way. It has no console, and Ctrl+C in a terminal does not reach it."""
    environment = {
        **os.environ,
        "PYTHONPATH": os.pathsep.join(_import_path()),
        "PYTHONFAULTHANDLER": "1",
        "OPENBLAS_NUM_THREADS": "1",
    }
    return subprocess.Popen(
        [sys.executable, "-P", *map(str, arguments)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=stderr,
        env=environment,
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def _import_path() -> list[str]:
    """This process's path without the current folder, which may be a project, and with Lexide's own place."""
    here = os.path.realpath(os.curdir)
    folders = [name for name in sys.path if Path(name).is_absolute() and os.path.realpath(name) != here]
    own = str(Path(__file__).parents[3])
    return folders if own in folders else [own, *folders]


def take_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """In the new process, moves the pipes off standard input and output, where a stray `print` would damage them."""
    pipes = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return pipes


def end_process_tree(pid: int) -> None:
    """Ends a process and all that it has started, but for the caller."""
    import psutil  # slow to import, and most commands never end a process

    with contextlib.suppress(psutil.Error):
        top = psutil.Process(pid)
        for process in [top, *top.children(recursive=True)]:
            with contextlib.suppress(psutil.Error):
                if process.pid != os.getpid():
                    process.kill()


def write_message(pipe: IO[bytes], message: object) -> None:
    data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    pipe.write(_LENGTH.pack(len(data)))
    pipe.write(data)
    pipe.flush()


def read_message(pipe: IO[bytes]) -> Any:
    """Returns the next message, or None if the other process has ended."""
    header = pipe.read(_LENGTH.size)
    if len(header) < _LENGTH.size:
        return None
    (size,) = _LENGTH.unpack(header)
    data = pipe.read(size)
    return pickle.loads(data) if len(data) == size else None
