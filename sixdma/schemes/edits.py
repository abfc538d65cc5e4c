"""Notice that a researcher's module was edited after Python had read it."""

import contextlib
import dis
import importlib.util
import itertools
import marshal
import os
import sys
import sysconfig
import warnings
from collections.abc import Sequence
from importlib import machinery
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

from sixdma import source
from sixdma.model.checks import InputError
from sixdma.schemes.own import Reach, Unsure, nested

OTHERS = sysconfig.get_path("stdlib"), f"{Path(source.__file__).parent}{os.sep}"
FIRST_LOOK: dict[ModuleType, tuple[Any, CodeType]] = {}
IN_USE: dict[ModuleType, dict[str, Any]] = {}  # what a module held when a sweep last used it


def check_files(reaches: Sequence[Reach], strict: bool) -> None:
    """Refuse, or else warn, if Python runs something other than what a module's file says.

    Old code may be held on purpose after a reload, and a value's origin is a guess, so those only
    draw a warning.
    """
    functions = [function for reach in reaches for function in reach.own(FunctionType)]
    certain = dict.fromkeys(module for reach in reaches for module in reach.modules)
    for module in certain | origins(reaches):
        name, again = module.__name__, "repeat every `from ... import` of its names"
        if edited(module):
            message = (
                f"{module.__file__} has changed since Python read it, so the old code would run. "
                f"Call importlib.reload({name}) or restart Python. After a reload, {again}, in "
                "your other modules too. If this message stays, delete the __pycache__ folder "
                "beside that file first."
            )
            if strict and module in certain:
                raise InputError(message)
        elif module in FIRST_LOOK and (old := left_behind(module, functions, reaches)):
            message = (
                f"An older {name}.{old[0]} is used than the one that {name} holds now. For the new "
                f"one, {again}, and reload your modules that have one."
            )
        else:
            continue
        warnings.warn_explicit(message, UserWarning, str(module.__file__), 0)  # at every sweep


def origins(reaches: Sequence[Reach]) -> dict[ModuleType, None]:
    """The own modules that hold or held a value in use, as `from params import K` leaves them."""

    def used(name: str, value: Any) -> bool:
        return any(reach.uses(name, value) for reach in reaches)

    for name, module in [*sys.modules.items()] if any(reach.seen for reach in reaches) else []:
        file = str(vars(module).get("__file__") or "") if type(module) is ModuleType else ""
        if name != "__main__" and file and "-packages" not in file and not file.startswith(OTHERS):
            for key, value in [*vars(module).items()]:
                plain = type(value) is FunctionType and not value.__closure__  # names its module
                if not (plain or isinstance(value, ModuleType | type)) and used(key, value):
                    IN_USE.setdefault(module, {})[key] = value
    return {m: None for m, held in IN_USE.items() if any(itertools.starmap(used, held.items()))}


def left_behind(
    module: ModuleType, functions: Sequence[FunctionType], reaches: Sequence[Reach]
) -> list[str]:
    """The module's functions and values of which an older version is in use."""
    now = FIRST_LOOK[module][1]
    old = outdated(
        [f.__code__ for f in functions if f.__code__.co_filename == now.co_filename], now
    )
    for name, value in IN_USE.get(module, {}).items():
        new = vars(module).get(name, value)
        if new is not value and any(reach.uses(name, value) for reach in reaches):
            with contextlib.suppress(Unsure):
                old += [name] * (Reach(new).digest != Reach(value).digest)
    return old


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
        with warnings.catch_warnings(action="ignore"):
            now = compile(Path(file).read_bytes(), file, "exec", dont_inherit=True)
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
