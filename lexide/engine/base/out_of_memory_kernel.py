# mypy: ignore-errors
"""Ends a process that is out of memory with a message and the status 1, even while OpenFst holds the GIL."""

import cython
from cython.cimports.libc.stdio import fflush, fputs, stderr
from cython.cimports.libc.string import strncpy

# The watching thread may read the message while it is being changed, so it stays in one place and always ends in zero.
_message = cython.declare(cython.char[4096])


def set_out_of_memory_message(message: str | None) -> None:
    """From now on a failed C++ allocation prints `message` and exits, where it would abort. None undoes that."""
    if message is None:
        set_new_handler(cython.NULL)
    else:
        data: bytes = f"{message}\n".encode(errors="replace")
        strncpy(_message, data, 4095)
        set_new_handler(_report_and_exit)


def exit_when_told(descriptor: cython.int) -> None:
    """Waits without the GIL until a byte can be read, and then prints the message and exits."""
    byte: cython.char = 0
    with cython.nogil:
        if read(descriptor, cython.address(byte), 1) == 1:
            _report_and_exit()


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _report_and_exit() -> cython.void:
    fputs(_message, stderr)
    fflush(stderr)
    _Exit(1)
