"""A fault planted in the duality or in the upper bound stops the chapter that teaches it."""

import shutil

import pytest

from tests.conftest import ROOT, python

# Each chapter runs as a script, as far as the heading at which its long studies begin.
ENDS = {"bound": "# ## The upper bound and the solvers", "joint": "# ## The solver"}
RADIUS = "return w * np.sqrt(3 + 2 * np.sin(min(zeta, np.pi / 2)))"
TOO_FAR = "No vector moves further than r"
FAULTS = [
    ("bound", RADIUS, RADIUS + " / 10", TOO_FAR),
    ("bound", RADIUS, RADIUS + " / 2", TOO_FAR),
    ("bound", RADIUS, "return w * np.sqrt(3)", TOO_FAR),
    ("bound", "+ r * lengths", "+ r / 2 * lengths", "No amplitude exceeds"),
    ("bound", "at_midpoint + max_change", "at_midpoint", "No correlation exceeds"),
    ("joint", "A = -G\n", "A = -G.T\n", "(15) gives each user"),
    ("joint", "beams = Q @ Z @ E", "beams = Q @ Z", "The two links use the same power"),
]


def plant(text, right, wrong):
    assert text.count(right) == 1
    return text.replace(right, wrong)


def proof(name):
    text, found, _ = (ROOT / "notebooks" / f"{name}.py").read_text("utf-8").partition(ENDS[name])
    assert found
    return text


def run(text, folder):
    (folder / "chapter.py").write_text(text, "utf-8")
    return python("-X", "utf8", "chapter.py", cwd=folder, encoding="utf-8")


@pytest.mark.parametrize(("name", "right", "wrong", "fact"), FAULTS)
def test_a_fault_in_the_chapter_stops_it(tmp_path, name, right, wrong, fact):
    assert f"AssertionError: {fact}" in run(plant(proof(name), right, wrong), tmp_path).stderr


def test_half_the_radius_in_the_package_stops_the_chapter(tmp_path):
    shutil.copytree(ROOT / "sixdma", tmp_path / "sixdma")  # the script finds this copy first
    file = tmp_path / "sixdma" / "extensions" / "bound.py"
    file.write_text(
        plant(file.read_text("utf-8"), "rotation = half", "rotation = 0.5 * half"), "utf-8"
    )
    assert "AssertionError: The package's upper bounds" in run(proof("bound"), tmp_path).stderr
