"""Notice that a researcher's code reads a file, or asks a program, as it runs: no key covers it."""

import contextlib
import functools
import os
import sys
import traceback
from collections.abc import Iterator
from typing import Any

# These read code, or ask about the machine, and take no data.
MACHINERY = ("importlib._bootstrap", "importlib.metadata", "numba.", "threadpoolctl", "joblib.ext")
EVENTS = {"open", "sqlite3.connect", "subprocess.Popen", "os.system"}  # each names its target first
SYSTEM = ("/proc/", "/sys/", "/dev/urandom")
WATCHES: dict[int, list[str]] = {}


@contextlib.contextmanager
def files_read() -> Iterator[list[str]]:
    """A list that gains each data file that this process reads, and each program that it runs."""
    listen()
    files: list[str] = []
    WATCHES[id(files)] = files
    try:
        yield files
    finally:
        del WATCHES[id(files)]


@functools.cache
def listen() -> None:
    """Python cannot remove an audit hook, so add it once, and only when it is needed."""
    sys.addaudithook(hear)


def hear(event: str, arguments: Any) -> None:
    """Tell every watch of an input. A file that is only written, or is code, is none."""
    if event not in EVENTS or not WATCHES or isinstance(arguments[0], int):
        return
    name = os.fsdecode(arguments[0] or "a program")  # Windows leaves that to the command line
    if event == "open" and (
        arguments[2] & (os.O_WRONLY | os.O_TRUNC | os.O_EXCL)
        or name.startswith(SYSTEM)
        or name.endswith(".py")
        or os.path.isdir(name)
    ):
        return
    for frame, _ in traceback.walk_stack(sys._getframe()):
        module = str(frame.f_globals.get("__name__"))
        if module.startswith(MACHINERY):
            return
        if module == "sixdma.experiments.workers":  # what called the sweep does not count
            break
    for files in [*WATCHES.values()]:
        files.append(name)
