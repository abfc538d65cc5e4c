import os
import shutil

from tests.conftest import ROOT, python

CALL = (
    "import numpy as np; from sixdma.solvers.fractional import disturbance;"
    "print(disturbance(np.full((2, 2), 3 + 0j), 0))"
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
