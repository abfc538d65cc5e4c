"""What identifies a researcher's own code.

It is read from this process's memory, which is what ``jobs=1`` runs. A file, or a worker's copy of
a module, may be older or newer than that.
"""

import contextlib
import dis
import functools
import hashlib
import importlib.util
import itertools
import random
import sys
import sysconfig
import threading
from collections.abc import Iterator
from dataclasses import fields
from importlib import machinery, metadata
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, TypeVar, cast

import numpy as np
from cloudpickle import cloudpickle
from numba.core.dispatcher import Dispatcher

from sixdma import source
from sixdma.model.elements import Element
from sixdma.model.scenario import Scenario
from sixdma.solvers.settings import Settings

CODE = ("code", "consts", "names", "varnames", "freevars", "cellvars", "flags", "exceptiontable")
CODE_COUNTS = ("argcount", "posonlyargcount", "kwonlyargcount")
BOOKKEEPING = {"_abc_impl", "__slotnames__", "__firstlineno__", "__annotations__", "__doc__"}
LOADERS = {"import_module", "__import__", "exec", "exec_module", "run_path", "run_module"}
LOOKUPS = {"getattr", "hasattr", "vars", "dir", "__dict__", "attrgetter", "getmembers"}
SURROUNDINGS = {"environ", "environb", "getenv", "getenvb", "expandvars", "argv", "parse_args"}
SURROUNDINGS |= {"parse_known_args", "exists", "isfile", "is_file", "glob", "iglob", "rglob"}
SURROUNDINGS |= {"listdir", "scandir", "iterdir"}
# The generators behind np.random.rand and random.random, and the calls that draw from them.
DICE = [cast(Any, call).__self__ for call in (np.random.rand, random.random)]
THROWS = {("random", name) for dice in DICE for name in dir(dice)}
KNOWN = ("sixdma", "numpy", "scipy", "numba")  # these open data files only through Python
LOCKS: dict[type, Any] = {type(make()): make for make in (threading.Lock, threading.RLock)}
MEMOIZED: Any = type(functools.cache(len))
distributions = functools.cache(metadata.packages_distributions)  # takes up to a second


class Unsure(Exception):
    """Why some code cannot be identified, or did not run in a worker."""


def attributes(value: Any) -> dict[str, Any]:
    """What an object holds, less what it has only cached."""
    cached = functools.cached_property
    held = vars(value).items()
    return {k: v for k, v in held if not isinstance(getattr(type(value), k, None), cached)}


def is_plain(*parts: Any) -> bool:
    """Whether these are all names, or sixdma's own classes with nothing added."""
    return all(
        isinstance(part, str)
        or (
            type(part) in (Scenario, Element, Settings)
            and len(attributes(part)) == len(fields(part))
            and is_plain(getattr(part, "element", ""))
        )
        for part in parts
    )


def release(package: str, installed_too: bool) -> str | None:
    """The version that identifies a library, or None for the researcher's own code."""
    held = getattr(sys.modules.get(package), "__dict__", {})
    place = Path(held.get("__file__") or next(iter(held.get("__path__", [])), ""))
    if package in KNOWN:
        return str(held.get("__version__"))
    if not {"site-packages", "dist-packages"} & {*place.parts}:
        built_in = not place.parts and package in sys.stdlib_module_names
        return "" if built_in or Path(sysconfig.get_path("stdlib")) in place.parents else None
    if installed_too or package not in distributions():
        return None
    found = metadata.distribution(distributions()[package][0])
    # What is installed from a folder or a repository changes without a new version.
    origin = found.read_text("direct_url.json") or ""
    if ("dir_info" in origin or "vcs_info" in origin) and "conda" not in (
        found.read_text("INSTALLER") or ""
    ):
        return None
    return f"{found.version} {held.get('__version__')}"


def binary(name: str) -> str:
    """Hash an extension module, which cannot be read from memory. Any other module gives ""."""
    file = Path(getattr(sys.modules.get(name), "__dict__", {}).get("__file__") or "")
    if not file.name.endswith(tuple(machinery.EXTENSION_SUFFIXES)):
        return ""
    if file.stat().st_ctime > source.IMPORTED:
        raise Unsure(f"{file} was built while Python ran; restart Python")
    return hashlib.sha256(file.read_bytes()).hexdigest()


def nested(code: CodeType) -> Iterator[CodeType]:
    """A piece of code, and all that is defined inside it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from nested(constant)


class Reach:
    """All the code and values that some objects can reach, down to the libraries.

    Unlike a pickle's, `digest` does not depend on file names, lines, addresses or the hash seed.
    """

    def __init__(self, *roots: Any) -> None:
        self.state = hashlib.sha256()
        self.seen: dict[int, tuple[int, Any]] = {}  # holds each object, so that no id is reused
        self.names = {"__getattr__"}  # every name that the code mentions
        self.modules: dict[ModuleType, dict[str, Any]] = {}  # own modules, and what is used of each
        self.binaries: dict[str, str] = {}
        self.copied: set[int] = set()  # own functions and classes
        self.opaque = (
            False  # whether it uses global random numbers, or a library that may read unseen
        )
        self.roots = [root for root in roots if callable(root)]
        self.globals: dict[int, set[str]] = {}  # the names under which each value is read
        self.place = "the solver"  # the last own function or global that was met, for a message
        homes = {str(getattr(getattr(r, "func", r), "__module__", "")).split(".")[0] for r in roots}
        self.release = functools.cache(lambda package: release(package, package in homes))
        try:
            self.visit(roots)
            while unread := self.unread():
                for module, name in unread:
                    self.modules[module][name] = vars(module)[name]
                    self.note(module.__name__, name, vars(module)[name])
                    self.visit((module, name, vars(module)[name]))
        except Unsure:
            raise
        except Exception as error:  # an object's own __reduce__ may raise anything
            cure = "keep only its data, as in dict(np.load(file)), or make it inside the function"
            raise Unsure(f"{error} (near {self.place}); {cure}") from error
        self.digest = self.state.hexdigest()

    def note(self, module: Any, name: str, value: Any) -> None:
        """Remember that a value is read as a global."""
        self.globals.setdefault(id(value), set()).add(f"{module}.{name}")

    def uses(self, name: str, value: Any) -> bool:
        """Whether this very value is a root, or is read under this name in some module."""
        places = self.globals.get(id(value), ())
        return any(value is r for r in self.roots) or any(p.endswith(f".{name}") for p in places)

    def own(self, kind: type) -> list[Any]:
        """The researcher's own functions of one kind."""
        return [v for _, v in self.seen.values() if type(v) is kind and id(v) in self.copied]

    def vouch(self) -> None:
        """Make the digest stand for what the code will compute, or raise `Unsure`."""
        if found := self.names & SURROUNDINGS:
            raise Unsure(f"it uses {min(found)} as it runs; do that outside the function")
        for function in self.own(MEMOIZED):  # the digest leaves caches out, and workers get none
            function.cache_clear()

    def unread(self) -> list[tuple[ModuleType, str]]:
        """The attributes of modules that the code may look up, and that are not yet hashed."""
        return [
            (module, name)
            for module, used in self.modules.items()
            if id(module) in self.seen
            for name in sorted(vars(module).keys() - used.keys())
            if name in self.names or (self.names & LOOKUPS and not name.startswith("__"))
        ]

    def visit(self, value: Any) -> None:
        """Add one object to the hash."""
        kind = type(value)
        if value is ... or kind in (type(None), bool, int, float, complex, str, bytes, TypeVar):
            data = value if kind is bytes else ascii(value).encode()
            self.state.update(f"{kind.__name__} {len(data)}:".encode() + data)
        elif id(value) in self.seen:
            self.state.update(f"again {self.seen[id(value)][0]}:".encode())
        else:
            if kind not in (tuple, frozenset, CodeType):  # Python shares equal ones as it likes
                self.seen[id(value)] = len(self.seen), value
            self.place = min(self.globals.get(id(value), [self.place]))
            parts = self.parts(value)
            self.state.update(f"{kind.__name__} of {len(parts)}:".encode())
            for part in parts:
                self.visit(part)

    def library(self, name: str) -> str | None:
        """What identifies the module of this name, or None if its contents must be walked."""
        version = self.release(package := name.split(".")[0])
        if version is None and (version := binary(name) or None):
            self.binaries[name] = version
        self.opaque |= bool(version) and package not in (*KNOWN, "cloudpickle")
        if version is None and name in sys.modules and name != "__main__":
            self.modules.setdefault(sys.modules[name], {})
        return version

    def parts(self, value: Any) -> Any:
        """What an object is made of."""
        kind = type(value)
        if kind in (tuple, list, set, frozenset):
            return value if kind in (tuple, list) else sorted(value, key=repr)
        if kind is dict:
            return [*value.items()]
        if kind is CodeType:
            return [getattr(value, f"co_{name}") for name in CODE + CODE_COUNTS]
        if isinstance(value, ModuleType):
            if (version := self.library(value.__name__)) is None:
                self.modules.setdefault(value, {})
            return value.__name__, version
        if issubclass(kind, type | FunctionType | Dispatcher | MEMOIZED):
            name = value.__module__, value.__qualname__, self.library(str(value.__module__))
            built_in = issubclass(kind, type) and value.__module__ == "builtins"
            if name[2] is not None and (built_in or cloudpickle._lookup_module_and_qualname(value)):
                self.names |= {value.__name__} & SURROUNDINGS  # it may be imported by another name
                return name
            self.copied.add(id(value))
            return name, self.definition(value)
        if any(value is dice for dice in DICE):  # SciPy's distributions hold one, used or not
            self.opaque = True
            return ()
        if kind in LOCKS:
            return ()
        if isinstance(value, Scenario):  # its arrays are cached on first use
            derived = ("mount", "home", "offsets")
            return kind, {k: v for k, v in vars(value).items() if k not in derived}
        reduce = cloudpickle.Pickler.dispatch_table.get(kind)
        made = reduce(value) if reduce else value.__reduce_ex__(4)
        if not isinstance(made, str):
            return [list(part) if isinstance(part, Iterator) else part for part in made]
        home = cloudpickle._whichmodule(value, made) or "__main__"
        if (version := self.library(home)) is None:
            raise Unsure(f"{home}.{made} is pickled by its name alone; make it inside the function")
        return home, made, version

    def definition(self, value: Any) -> Any:
        """The parts of a class or a function that no library's version vouches for."""
        if isinstance(value, type):
            body = {k: v for k, v in vars(value).items() if k not in BOOKKEEPING}
            return type(value), value.__bases__, body
        if isinstance(value, Dispatcher):
            return value.py_func, value.targetoptions, repr(value.locals)
        if not isinstance(value, FunctionType):
            return value.__wrapped__, value.cache_parameters()
        own = self.library(str(value.__globals__.get("__name__"))) is None
        given = value.__defaults__, value.__kwdefaults__, value.__closure__, vars(value)
        self.place = f"{value.__module__}.{value.__qualname__}" if own else self.place
        return value.__code__, given, [*self.used(value)] if own else None

    def used(self, function: FunctionType) -> Iterator[Any]:
        """The globals that a function reads, and the modules that it imports when it runs."""
        space = function.__globals__
        read = next((used for module, used in self.modules.items() if vars(module) is space), {})
        for code in nested(function.__code__):
            self.names.update(code.co_names)
            steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
            pairs = set(itertools.pairwise(str(step.argval) for step in steps))
            self.opaque |= bool(pairs & THROWS)
            if LOADERS & {*code.co_names} or pairs & {("sys", "modules"), ("sys", "path")}:
                raise Unsure(f"{code.co_name} finds code as it runs; use an import statement")
            for i, step in enumerate(steps):
                name = step.argval
                if step.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
                    if name in space:
                        read[name] = space[name]
                        self.note(space.get("__name__"), name, space[name])
                        yield name, space[name]
                    elif name in ("globals", "eval"):
                        raise Unsure(
                            f"{code.co_name} calls {name}; write out the names that it needs"
                        )
                elif step.opname == "IMPORT_NAME":
                    level, wanted = steps[i - 2].argval, steps[i - 1].argval
                    with contextlib.suppress(Exception):  # the function meets it, if it gets there
                        __import__(name, space, None, wanted, level)
                        name = importlib.util.resolve_name(
                            "." * level + name, space.get("__package__")
                        )
                        for each in itertools.accumulate(name.split("."), "{}.{}".format):
                            yield sys.modules[each]
