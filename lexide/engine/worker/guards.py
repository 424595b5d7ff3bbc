"""What keeps a worker from harming the machine: it cannot outlive its parent or take all the memory."""

import os
import signal
import sys

_PR_SET_PDEATHSIG = 1
_AMPLE_MEGABYTES = 1 << 30


def die_with(parent: int) -> None:
    """Has the kernel end this process with its parent, even in the middle of a call into OpenFst.

    Elsewhere than on Linux, a worker ends when it sees that its input has closed.
    """
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))
        if os.getppid() != parent:  # it went before the call took effect
            os._exit(0)


def cap_memory(megabytes: int) -> None:
    """Sets the soft limit only, so that a later call can raise it. Only Linux enforces one."""
    if sys.platform == "linux":
        import resource

        _, hard = resource.getrlimit(resource.RLIMIT_AS)
        ceiling = sys.maxsize if hard == resource.RLIM_INFINITY else hard
        resource.setrlimit(resource.RLIMIT_AS, (min(megabytes << 20, ceiling), hard))


def lift_memory_cap() -> None:
    cap_memory(_AMPLE_MEGABYTES)
