"""Functions for the tests to run in a worker, and one to tell whether it still runs."""

import ctypes
import gc
import os
import re
import subprocess
import sys
import time
from collections import Counter

import psutil

from lexide.engine.base.progress import Status


def is_alive(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def forms(grammar, mode, text):
    return sorted(result.form for result in grammar.lookup(mode, text).results)


def forms_with_progress(grammar, progress, mode, text):
    return forms(grammar, mode, text)


def endless(progress):
    while True:
        progress(Status("Going round"))
        time.sleep(0.01)


def endless_question(grammar, progress):
    endless(progress)


def stuck(progress):
    """Holds the GIL, as OpenFst does."""
    progress(Status("Determinising"))
    re.fullmatch("(a|aa)+", "a" * 200 + "b")


def crash(progress):
    progress(Status("Minimising"))
    os.abort()


def allocate_too_much(progress):
    progress(Status("Composing"))
    held = b"x" * (600 << 20)
    re.fullmatch("(a|aa)+", "a" * 200 + "b")
    return held


def abort_with_bad_alloc():
    """Calls C++'s `operator new` for more than there is, with nothing to catch the exception."""
    ctypes.CDLL("libstdc++.so.6")._Znwm(ctypes.c_size_t(1 << 60))


def start_a_program():
    return subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"]).pid


def leave_a_large_cycle():
    cycle = [b"x" * (100 << 20)]
    cycle.append(cycle)


def count_engine_objects():
    """By class, those that are still in use."""
    gc.collect()
    kinds = (type(each) for each in gc.get_objects())
    return Counter(kind.__name__ for kind in kinds if str(kind.__module__).startswith("lexide.engine"))
