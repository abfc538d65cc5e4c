"""How the kernels are compiled and cached."""

import functools
import os
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from sixdma import source

Function = TypeVar("Function", bound=Callable[..., Any])
CONFIG: Any = numba.config  # its attributes are made at run time


@functools.cache
def cache_folder() -> str:
    """A folder for this very source, or "" if none can be written.

    Numba's own cache would miss an edit to a callee in another file, and run stale code.
    """
    try:
        base = CONFIG.CACHE_DIR or os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
        folder = Path(base) / "sixdma" / source.digest("model", "solvers")
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except (OSError, RuntimeError):
        return ""
    return str(folder)


def kernel(function: Function, **options: Any) -> Function:
    """Compile a function that may allocate arrays.

    There is no fast-math: every sum runs in the written order, so results repeat bit for bit.
    """
    theirs, CONFIG.CACHE_DIR = CONFIG.CACHE_DIR, cache_folder()
    try:
        options |= {"cache": bool(cache_folder()), "error_model": "numpy", "no_cfunc_wrapper": True}
        return cast(Function, numba.njit(**options)(function))
    finally:
        CONFIG.CACHE_DIR = theirs


def inner(function: Function) -> Function:
    """Compile a function that allocates nothing, and so needs no reference counting."""
    return kernel(function, _nrt=False, forceinline=True)


class _Announcer(event.Listener):
    """Says once why the first solve is slow. Loading from the cache raises no event."""

    said = False

    def on_start(self, compilation: event.Event) -> None:
        if not self.said and compilation.data["dispatcher"].__module__.startswith("sixdma."):
            self.said = True
            kept = f"once; kept in {cache_folder()}" if cache_folder() else "no cache is writable"
            print(f"sixdma: compiling the solvers, under a minute ({kept})", file=sys.stderr)

    def on_end(self, compilation: event.Event) -> None:
        pass


event.register("numba:compile", _Announcer())
