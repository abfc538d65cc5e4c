"""Notice that a researcher's module was edited after Python had read it."""

import contextlib
import dis
import functools
import importlib.util
import itertools
import marshal
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import machinery
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

from sixdma import source
from sixdma.model.checks import InputError
from sixdma.schemes.own import Reach, nested

FIRST_LOOK: dict[ModuleType, tuple[Any, CodeType]] = {}


def check_files(reaches: Sequence[Reach], strict: bool) -> None:
    """Refuse, or else warn, if Python runs something other than what a module's file says."""
    functions = [function for reach in reaches for function in reach.own(FunctionType)]
    for module in dict.fromkeys(module for reach in reaches for module in reach.modules):
        name, again = module.__name__, "repeat every `from ... import` of its names"
        if edited(module):
            message = (
                f"{module.__file__} has changed since Python read it, so the old code would run. "
                f"Call importlib.reload({name}) or restart Python. After a reload, {again}, in "
                "your other modules too. If this message stays, delete the __pycache__ folder "
                "beside that file first."
            )
            if strict:
                raise InputError(message)
            warnings.warn(message, stacklevel=1)
        elif module in FIRST_LOOK:  # an old function may be held on purpose, so it is not refused
            now = FIRST_LOOK[module][1]
            used = [f.__code__ for f in functions if f.__code__.co_filename == now.co_filename]
            if old := outdated(used, now):
                warnings.warn(
                    f"An older {name}.{old[0]} is used, from before {name} was reloaded. For the "
                    f"new one, {again}, and reload your modules that have one.",
                    stacklevel=1,
                )


@functools.lru_cache
def compiled(text: bytes, file: str) -> CodeType:
    """A file's code. It is cached since each compilation lets warnings that were shown repeat."""
    with warnings.catch_warnings(action="ignore"):
        return compile(text, file, "exec", dont_inherit=True)


def outdated(loaded: Sequence[CodeType], now: CodeType) -> list[str]:
    """The names of the `loaded` pieces of code that a file `now` defines otherwise."""
    written = {(code.co_qualname, Reach(code).digest) for code in nested(now)}
    names = {name for name, _ in written}  # a reload leaves behind functions that the file has lost
    kept = [(code.co_qualname, Reach(code).digest) for code in loaded if code.co_qualname in names]
    return [name for name, digest in kept if (name, digest) not in written]


def edited(module: ModuleType) -> bool:
    """Whether the file disagrees with the module's functions, its bytecode, or an earlier look."""
    loader = vars(module).get("__loader__")
    if type(loader) is not machinery.SourceFileLoader or not os.path.isfile(file := loader.path):
        return False
    try:
        now = compiled(Path(file).read_bytes(), file)
    except SyntaxError:
        return True
    held = [*vars(module).values()]
    held += [member for each in held if isinstance(each, type) for member in vars(each).values()]
    loaded = [each.__code__ for each in held if type(each) is FunctionType]
    loaded = [code for code in loaded if code.co_filename == file and "<" not in code.co_qualname]
    cached = Path(importlib.util.cache_from_source(file))
    with contextlib.suppress(OSError, EOFError, ValueError):
        if not sys.dont_write_bytecode and os.access(cached.parent, os.W_OK):  # so it is current
            loaded.append(marshal.loads(cached.read_bytes()[16:]))
    if loader is FIRST_LOOK.get(module, (None,))[0]:  # a reload brings a new loader
        loaded.append(FIRST_LOOK[module][1])
    if outdated(loaded, now):
        return True
    if all(c.co_name != "<module>" for c in loaded) and os.stat(file).st_ctime > source.IMPORTED:
        # Nothing tells an edited constant from one that the program has set.
        for value, name in itertools.pairwise(dis.get_instructions(now)):
            if name.opname == "STORE_NAME" and value.opname in ("LOAD_CONST", "LOAD_SMALL_INT"):
                used = repr(vars(module).get(name.argval, value.argval))
                if value.argval is not None and used != repr(value.argval):
                    doubt = f"{file} says {name.argval} = {value.argval!r}, but {used} is used."
                    warnings.warn(f"{doubt} If you edited it, reload the module.", stacklevel=2)
    FIRST_LOOK[module] = loader, now
    return False
