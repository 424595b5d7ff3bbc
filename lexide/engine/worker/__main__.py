"""A worker's entry point. Its arguments are the parent's process id and a memory limit in megabytes."""

import os
import sys
import threading
from typing import IO, NoReturn

from lexide.engine.base.garbage_collection import collect_rarely
from lexide.engine.base.memory_limit import memory_limit
from lexide.engine.base.out_of_memory_kernel import set_out_of_memory_message
from lexide.engine.base.processes import read_message, take_pipes, write_message
from lexide.engine.worker.messages import OUT_OF_MEMORY
from lexide.engine.worker.server import WorkerServer


def _exit_out_of_memory() -> NoReturn:
    """Names the cause on standard error. A traceback could need more memory."""
    os.write(2, OUT_OF_MEMORY.encode())
    os._exit(1)


def _listen(pipe: IO[bytes], server: WorkerServer) -> None:
    try:
        while (message := read_message(pipe)) is not None:
            server.receive(message)
    except MemoryError:
        _exit_out_of_memory()
    finally:
        os._exit(0)


def main() -> None:
    parent, megabytes = map(int, sys.argv[1:])
    collect_rarely()
    incoming, outgoing = take_pipes()
    server = WorkerServer(lambda message: write_message(outgoing, message))
    threading.Thread(target=_listen, args=(incoming, server), daemon=True).start()
    set_out_of_memory_message(OUT_OF_MEMORY)
    memory_limit.start_watchdog(parent)
    try:
        memory_limit.set(megabytes)
        server.serve()
    except MemoryError:
        _exit_out_of_memory()


if __name__ == "__main__":
    main()
