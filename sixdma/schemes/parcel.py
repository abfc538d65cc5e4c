"""Send a researcher's own code to a worker, exactly as this process holds it."""

import functools
import importlib.util
import io
import os
import pickle
import pkgutil
import sys
import threading
import uuid
import weakref
from collections.abc import Callable
from types import FunctionType, ModuleType
from typing import Any, ClassVar, NamedTuple

from cloudpickle import cloudpickle
from numba.core.dispatcher import Dispatcher

from sixdma.schemes.edits import check_files
from sixdma.schemes.own import LOCKS, MEMOIZED, Reach, Unsure, binary


class Globals(NamedTuple):
    """Unpickles as a module's namespace, which the module's functions must share with it."""

    module: ModuleType

    def __reduce__(self) -> Any:
        return vars, (self.module,)


class Packer(cloudpickle.Pickler):
    """Pickles own code whole, where cloudpickle would only name it."""

    def __init__(self, file: io.BytesIO, reach: Reach) -> None:
        super().__init__(file)
        self.reach = reach
        self.globals_ref.update({id(vars(module)): Globals(module) for module in reach.modules})

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, ModuleType) and value in self.reach.modules:
            place = {k: vars(value)[k] for k in ("__package__", "__file__") if k in vars(value)}
            return ModuleType, (value.__name__,), place | self.reach.modules[value]
        if type(value) in LOCKS:
            return LOCKS[type(value)], ()
        if id(value) not in self.reach.copied:
            if issubclass(
                type(value), Dispatcher
            ):  # a library's kernel: a copy would compile again
                return pkgutil.resolve_name, (f"{value.__module__}:{value.__qualname__}",)
        elif isinstance(value, type):
            return cloudpickle._dynamic_class_reduce(value)
        elif isinstance(value, FunctionType):
            return self._dynamic_function_reduce(value)
        elif isinstance(value, MEMOIZED):
            return memoize, (value.__wrapped__, value.cache_parameters())
        return super().reducer_override(value)


def memoize(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    """Make an `lru_cache` again, which pickle can only name."""
    return functools.lru_cache(**options)(function)


class Parcel:
    """A function with a copy of the own code in `parts`, to be called in other processes.

    A call that fails there returns an `Unsure`, and `settle` makes that call here instead.
    Unless the code's files were `checked` already, it warns if they have been edited.
    """

    sent: ClassVar[weakref.WeakValueDictionary[str, "Parcel"]] = weakref.WeakValueDictionary()

    def __init__(self, function: Callable[..., Any], *parts: Any, checked: bool = False) -> None:
        self.function, self.name, self.said = function, uuid.uuid4().hex, False
        self.sent[self.name] = self
        self.data: bytes | str  # or the reason why there is none
        try:
            reach = Reach(*parts)
            packer = Packer(file := io.BytesIO(), reach)
            packer.dump(([*reach.modules], reach.binaries))
            packer.dump(function)
        except Exception as error:
            self.data = str(error)
        else:
            self.data = file.getvalue()
            check_files([] if checked else [reach], strict=False)

    def remote(self, nearby: bool = True) -> Callable[..., Any]:
        """What a worker calls. One `nearby`, on this machine, is also told the surroundings."""
        home = (os.getcwd(), dict(os.environ), sys.argv) if nearby else None
        return functools.partial(attempt, self.name, self.data, home)

    def settle(self, answer: Any, *arguments: Any) -> Any:
        """A worker's answer, or this process's own if the worker had none."""
        if not isinstance(answer, Unsure):
            return answer
        result = self.function(*arguments)
        if not self.said:
            self.said = True
            print(
                f"sixdma: your code runs in this process, not in workers: {answer}", file=sys.stderr
            )
        return result


ONE_AT_A_TIME = threading.RLock()  # a dask worker's threads share sys.modules


@functools.lru_cache(maxsize=1)
def unpack(name: str, data: bytes) -> tuple[dict[str, ModuleType], Callable[[], Any]]:
    """A parcel's modules, and a maker of its function.

    The modules are made once in a worker, like imported ones, so that what they cache lasts. The
    function is made for each call, so that a script's state does not depend on who gets which call.
    """
    first = pickle._Unpickler(file := io.BytesIO(data))  # the one whose memo can be handed on
    modules, binaries = first.load()
    for each, digest in binaries.items():
        if binary(importlib.import_module(each).__name__) != digest:
            raise Unsure(f"a worker has another build of {each}; give both the same")

    def make() -> Any:
        second = pickle._Unpickler(io.BytesIO(data[file.tell() :]))
        vars(second)["memo"] = vars(first)["memo"].copy()
        return second.load()

    return {m.__name__: m for m in modules if m.__name__ != "__main__"}, make


def catch_up(folder: str, variables: dict[str, str], words: list[str]) -> None:
    """Take on the sender's surroundings. A worker lives on, with those that it was started in."""
    os.chdir(folder)
    sys.argv[:] = words
    for name in os.environ.keys() - variables.keys():
        if not name.endswith("_THREADS"):  # joblib sets these, to share out the cores
            del os.environ[name]
    os.environ.update(variables)


def attempt(name: str, data: bytes | str, home: Any, *arguments: Any) -> Any:
    """Call a parcel's function, with its modules in place of any that this process has."""
    if here := Parcel.sent.get(name):  # the worker is a thread of the sender
        return here.function(*arguments)
    if isinstance(data, str):
        return Unsure(data)
    with ONE_AT_A_TIME:
        try:
            if home:
                catch_up(*home)
            modules, make = unpack(name, data)
            theirs = {each: sys.modules[each] for each in modules.keys() & sys.modules.keys()}
            sys.modules.update(modules)
            try:
                return make()(*arguments)
            finally:
                for each in modules:
                    sys.modules.pop(each, None)
                sys.modules.update(theirs)
        except Exception as error:
            return Unsure(f"{type(error).__name__}: {error}")
