import os
import pickle
import resource
import shutil

import numba
import pytest
from llvmlite import binding

from sixdma.solvers.algebra import abs2
from sixdma.solvers.compiled import cache_folder
from tests.conftest import ROOT, python

CALL = (
    "import numpy as np; from sixdma.solvers.fractional import _interference_plus_noise as f;"
    "print(f(np.full((2, 2), 3 + 0j), 0))"
)


def test_compiling_is_announced_once_and_an_edited_callee_is_never_stale(tmp_path):
    shutil.copytree(ROOT / "sixdma", tmp_path / "sixdma")
    options = {"cwd": tmp_path, "env": os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}}
    first, second = python("-c", CALL, **options), python("-c", CALL, **options)
    assert (first.stdout, first.stderr.count("sixdma: compiling")) == ("10.0\n", 1)
    assert (second.stdout, second.stderr) == ("10.0\n", "")

    callee = tmp_path / "sixdma" / "solvers" / "algebra.py"
    callee.write_text(callee.read_text().replace("return z.real * z.real", "return 2 * z.real"))
    assert python("-c", CALL, **options).stdout == "7.0\n"


def call(cache, before="", **options):
    env = os.environ | {"NUMBA_CACHE_DIR": str(cache)}
    run = python("-c", f"{before}\n{CALL}", cwd=ROOT, env=env, **options)
    assert run.stdout == "10.0\n", run.stderr  # |3|² from the other user, and the noise
    return "sixdma: compiling" in run.stderr


def test_a_damaged_cache_is_compiled_again_and_mended(tmp_path):
    assert call(tmp_path)
    (index,) = tmp_path.rglob("*interference_plus_noise*.nbi")
    index.write_bytes(b"")
    for file in tmp_path.rglob("*.nbc"):  # still a sound pickle, but not of sound machine code
        file.write_bytes(file.read_bytes().replace(b"\x7fELF", b"\0\0\0\0"))
    assert call(tmp_path) and not call(tmp_path)


def test_a_full_cache_is_done_without(tmp_path):
    assert call(
        tmp_path, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))
    )


# Renames a private name throughout Numba's Python files, as they are imported.
RENAMED = """
import importlib.machinery as machinery, re
def get_code(self, name, real=machinery.SourceFileLoader.get_code):
    if name.startswith("numba") and re.search(r"\\b{0}\\b", text := self.get_source(name) or ""):
        return compile(re.sub(r"\\b{0}\\b", "{0}_renamed", text), self.path, "exec")
    return real(self, name)
machinery.SourceFileLoader.get_code = get_code
"""


@pytest.mark.parametrize(
    ("name", "cached"),
    [
        ("_nrt", True),
        ("no_cfunc_wrapper", True),
        ("no_cpython_wrapper", True),
        ("_optimize_final_module", True),
        ("targetdescr", True),
        ("_cache", False),
        ("_cache_file", False),
        ("save_overload", False),
    ],
)
def test_a_numba_that_has_lost_a_private_name_still_compiles(tmp_path, name, cached):
    assert call(tmp_path, before=RENAMED.format(name))
    assert any(tmp_path.rglob("*.nbc")) == cached


def test_this_numba_has_the_private_options_that_make_the_kernels_fast():
    options = abs2.for_kernels.targetoptions
    assert (
        options["_nrt"] is False and options["no_cfunc_wrapper"] and options["no_cpython_wrapper"]
    )


def test_an_inner_kernel_serves_python_and_a_users_kernel_and_has_no_machine_code_of_its_own():
    assert abs2(3 + 4j) == numba.njit(lambda z: abs2(z))(3 + 4j) == 25
    assert "available_externally" in abs2.for_kernels.inspect_llvm((numba.complex128,))
    assert pickle.loads(pickle.dumps(abs2)) is abs2


def test_each_kind_of_processor_has_its_own_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    for name in ("znver3", "skylake", "znver3"):
        monkeypatch.setattr(binding, "get_host_cpu_name", lambda name=name: name)
        cache_folder.__wrapped__()
    assert len(list(tmp_path.glob("sixdma/*"))) == 2
