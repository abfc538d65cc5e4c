"""How the kernels are compiled and cached.

Some of the Numba names used here are private: the options `_nrt`, `no_cfunc_wrapper` and
`no_cpython_wrapper`, the list of options in `targetdescr`, and `_optimize_final_module`, `_cache`,
`_cache_file` and `save_overload`. They only save time. If one is gone, the kernels are compiled
without those options, more slowly, or without a cache.
"""

import contextlib
import functools
import hashlib
import os
import pickle
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import cloudpickle
import numba
from llvmlite import binding
from numba.core.compiler import Compiler
from numba.extending import typeof_impl

from sixdma import source

Function = TypeVar("Function", bound=Callable[..., Any])
CONFIG: Any = numba.config  # its attributes are made at run time


def kernel(function: Function, **options: Any) -> Function:
    """Compile a function that Python calls, and keep its machine code on disk.

    There is no fast-math: every sum runs in the written order, so results repeat bit for bit.
    """
    if CONFIG.DISABLE_JIT:
        return function
    options |= _common_options()
    if cache_folder():
        with contextlib.suppress(Exception):
            return cast(Function, _with_cache(function, options))
    _announce("no cache can be used")
    return cast(Function, numba.njit(**options)(function))


def inner_kernel(function: Function, **options: Any) -> Function:
    """Compile a function that other kernels call, as a part of them. Python can call it too."""
    return function if CONFIG.DISABLE_JIT else cast(Function, _InnerKernel(function, options))


def inline_kernel(function: Function) -> Function:
    """An `inner_kernel` that allocates nothing, and so needs no reference counting."""
    return inner_kernel(function, **_if_known(_nrt=False))


class _Inlined(Compiler):
    """Numba's pipeline for a function that is always inlined: it makes no machine code of its own.

    Otherwise a function would be optimized and translated again at every level of calls above it.
    """

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        def leave_to_the_caller() -> None:
            for each in library.get_defined_functions():
                if each.linkage == binding.Linkage.external:
                    each.linkage = "available_externally"  # LLVM's term for "only to be inlined"

        with contextlib.suppress(AttributeError):
            library = self.state.targetctx.codegen().create_library(function.__qualname__)
            library._optimize_final_module = leave_to_the_caller
            self.state.library = library
        return super().compile_extra(function)


class _InnerKernel:
    """A kernel whose interface to Python is compiled only if Python calls it.

    That interface unpacks every array, and can take longer to compile than the function itself.
    """

    def __init__(self, function: Callable[..., Any], options: dict[str, Any]) -> None:
        functools.update_wrapper(self, function)
        self.py_func, self.options = function, options
        bare: Any = options | _common_options() | _if_known(no_cpython_wrapper=True)
        self.for_kernels = numba.njit(pipeline_class=_Inlined, forceinline=True, **bare)(function)

    @functools.cached_property
    def for_python(self) -> Any:
        return kernel(self.py_func, **self.options)

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self.for_python(*arguments, **keywords)

    def __reduce__(self) -> str:
        return self.py_func.__qualname__  # pickled by name, as a function is


@typeof_impl.register(_InnerKernel)
def _type_in_a_kernel(value: _InnerKernel, context: Any) -> Any:
    return typeof_impl(value.for_kernels, context)


@functools.cache
def cache_folder() -> str:
    """A folder for exactly this source and processor, or "" if there can be none.

    Numba's own cache would miss an edit to a called function in another file. And two kinds of
    processor that share a home folder could each write their code under the same file name.
    """
    if source.digest(*source.COMPILED) != source.KERNELS:  # edited during the imports
        return ""
    try:
        chosen = [
            getattr(CONFIG, name, None) for name in ("CPU_NAME", "CPU_FEATURES", "ENABLE_AVX")
        ]
        host = [binding.get_process_triple(), binding.get_host_cpu_name()]
        with contextlib.suppress(RuntimeError):  # LLVM cannot list them for every processor
            host.append(binding.get_host_cpu_features().flatten())
        processor = hashlib.sha256(repr((chosen, host)).encode()).hexdigest()[:8]
        base = CONFIG.CACHE_DIR or os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
        folder = Path(base) / "sixdma" / f"{source.KERNELS}-{processor}"
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except (OSError, RuntimeError, AttributeError):
        return ""
    return str(folder)


def _common_options() -> dict[str, Any]:
    return {"error_model": "numpy"} | _if_known(no_cfunc_wrapper=True)


@functools.cache
def _if_known(**options: bool) -> dict[str, bool]:
    """Those of some private options that this Numba has."""
    try:
        known = cast(Any, numba.njit(lambda: None)).targetdescr.options
    except AttributeError:
        return {}
    return {name: value for name, value in options.items() if hasattr(known, name)}


def _with_cache(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    """Compile on first use, and keep the machine code in `cache_folder`."""
    previous = CONFIG.CACHE_DIR
    CONFIG.CACHE_DIR = cache_folder()
    try:
        compiled: Any = numba.njit(cache=True, **options)(function)
    finally:
        CONFIG.CACHE_DIR = previous
    cache = compiled._cache
    cache._cache_file = _CheckedFiles(cache._cache_file)
    # A file that cannot be written then costs only a compilation in the next process.
    cache.save_overload = _ignoring_errors(cache.save_overload)
    return compiled


def _ignoring_errors(function: Callable[..., None]) -> Callable[..., None]:
    def call(*arguments: Any) -> None:
        with contextlib.suppress(Exception):
            function(*arguments)

    return call


class _CheckedFiles:
    """Numba's cache files, with a checksum. Without one, damaged machine code would be run."""

    def __init__(self, files: Any) -> None:
        self._save, self._load, self.flush = files.save, files.load, files.flush

    def save(self, key: Any, data: Any) -> None:
        payload = cloudpickle.dumps(data)
        # The key is saved too: after a failed write, the index may name another signature's file.
        self._save(key, (key, hashlib.sha256(payload).digest(), payload))

    def load(self, key: Any) -> Any:
        try:
            saved_key, checksum, payload = self._load(key) or (None, b"", b"")
            if saved_key == key and checksum == hashlib.sha256(payload).digest():
                return pickle.loads(payload)
        except Exception:  # unpickling a damaged file can raise anything
            with contextlib.suppress(OSError):
                self.flush()  # clear the index, because `save` reads it too
        _announce(f"once; kept in {cache_folder()}")
        return None


@functools.cache
def _announce(note: str) -> None:
    """Say once why the first solve is slow."""
    print(f"sixdma: compiling the solvers, under a minute ({note})", file=sys.stderr)
