"""The teaching chapters: they hold `sixdma.reference`, and their checks can fail."""

import ast
import re

import matplotlib.pyplot as plt
import pytest

from sixdma.teaching import notebook
from tests.conftest import ROOT, python
from tests.teaching.test_exercises import CHAPTERS as TEACHING
from tests.teaching.test_exercises import cells as all_cells
from tests.teaching.test_exercises import tagged

CHAPTERS = TEACHING[1:]  # without the set-up
# The chapter, the right text, the fault, and the check that must stop it.
FAULTS = [
    ("geometry", "about_z @ about_y @ about_x", "about_x @ about_y @ about_z", "(1)"),
    (
        "geometry",
        "[cos_b, 0, sin_b], [0, 1, 0], [-sin_b",
        "[cos_b, 0, -sin_b], [0, 1, 0], [sin_b",
        "(1)",
    ),
    ("geometry", "rotation(angles).T + center", "rotation(angles) + center", "(2)"),
    ("geometry", "[-np.sin(gamma), np.cos(gamma), 0]", "[0, 1, 0]", "rotation axes"),
    (
        "field-response",
        "np.exp(2j * np.pi * (directions",
        "np.exp(-2j * np.pi * (directions",
        "(5)",
    ),
    ("field-response", "directions).conj().T @ gains", "directions).T @ gains", "(6)"),
    ("polarization", "np.sqrt(1.5) * np.cos(theta)", "1.5 * np.cos(theta)", "(7)"),
    ("polarization", "np.sqrt(1.5) * np.cos(theta)", "np.sqrt(1.5) * np.cos(theta) ** 2", "(7)"),
    ("polarization", "rotation(angles).T @ direction", "rotation(angles) @ direction", "(8)"),
    ("polarization", "np.arctan2(y, x)", "np.arctan2(x, y)", "(7)"),
    ("polarization", "np.sin(phi), -np.cos(theta)]", "np.sin(phi), np.cos(theta)]", "(7)"),
    ("polarization", "pattern * (sent", "-pattern * (sent", "(9)"),
    ("polarization", "(sent @ receiver)", "(e_theta @ receiver)", "(13)"),
    ("polarization", "rotation(angles) @ e_theta", "rotation(angles).T @ e_theta", "(10)"),
    ("polarization", "sent @ receiver", "sent @ np.conj(receiver)", "(12)"),
    ("polarization", "(weights * paths.gains[k])", "(np.abs(weights) * paths.gains[k])", "(14)"),
    ("proposition", "y / cos_theta, x / cos_theta]", "x / cos_theta, y / cos_theta]", "(38)"),
    ("proposition", "np.sqrt(1.5) * cos_theta,", "np.sqrt(1.5) * cos_theta**2,", "(39)"),
    ("proposition", "z * y / cos_theta, -cos_theta]", "z * y / cos_theta, cos_theta]", "(40)"),
    ("proposition", "z[:, None] * rho - a", "-a", "(41)"),
    (
        "proposition",
        "(reversed_projection * p).sum(axis=1) / cos_theta",
        "(reversed_projection * p).sum(axis=1)",
        "(42)",
    ),
    ("proposition", "np.sqrt(1.5) * paths.gains", "paths.gains", "(32)"),
    ("proposition", "(along * rho - receivers)", "(-receivers)", "(33)"),
    (
        "proposition",
        "couplings(paths) @ rotation(angles)[:, 2]",
        "couplings(paths) @ rotation(angles)[2]",
        "(33)",
    ),
    ("proposition", "* waves.conj())", "* waves)", "(33)"),
    ("problem", "g = h.conj() @ beams", "g = h @ beams", "(3)"),
    ("problem", "(1 + (powers - np.diag(wanted)).sum(axis=1))", "1", "(15)"),
    ("problem", "np.diag(wanted)).sum(axis=1)", "np.diag(wanted)).sum(axis=0)", "(15)"),
    ("problem", "(1 + (powers", "(0 + (powers", "(15)"),
    ("problem", "shifts[:, None] * connected", "shifts[::-1, None] * connected", "(4)"),
    ("problem", "paths.gains / np.sqrt(noise_mw)", "paths.gains / np.sqrt(2 * noise_mw)", "(16)"),
    ("fractional", "np.log(1 + u) - u", "np.log2(1 + u) - u", "(17)"),
    ("fractional", "(v.conj() * received.diagonal())", "(v * received.diagonal())", "(19)"),
    ("fractional", "return sinr(received),", "return sinr(received) + 1,", "(18)"),
    ("fractional", "received.diagonal() / total", "received.diagonal().conj() / total", "(19)"),
    ("digital", "digital_beamformer(psi, u, v, P / M)", "digital_beamformer(psi, u, v, P)", "(20)"),
    ("digital", "2 * (1 + u) * v * psi - Psi @ W", "2 * (1 + u) * v * psi", "(21)"),
    ("digital", "mu = (1 + u) * abs(v) ** 2", "mu = abs(v) ** 2", "(22)"),
    ("digital", "((1 + u) * v * effective)", "((1 + u) * v.conj() * effective)", "(22)"),
    ("digital", "> 1e-13 * high", "> 1e-3 * high", "(20)"),
    ("digital", "values > 1e-14 * values.max()", "values != 0", "(22) with a large budget"),
    ("analog", "(fed.conj() @ fed.T)", "(fed @ fed.conj().T)", "(23)"),
    ("analog", "(vector * b.conj()).real * b", "(vector * b).real * b", "(24)"),
    (
        "analog",
        "vector - (vector * b.conj()).real * b",
        "2 * (vector - (vector * b.conj()).real * b)",
        "(25)",
    ),
    ("analog", "quadratic @ b - linear)  # (26)", "-linear)  # (26)", "Algorithm 1"),
    ("analog", "max(weight, 0) * tangent", "0 * tangent", "(27)"),
    ("analog", "* tangent(b, last)", "* last", "(27)"),
    ("analog", "max(weight, 0)", "weight", "Algorithm 1"),
    ("analog", "(b + move) / abs(b + move)", "b + move", "(28)"),
    ("analog", "decrease >= ARMIJO * step * predicted", "decrease >= 0", "Algorithm 1"),
    ("analog", "predicted = -2 *", "predicted = -1 *", "Algorithm 1"),
    ("analog", "min(2 * step,", "min(step,", "Algorithm 1"),
    ("analog", "decrease < TOLERANCE", "decrease < 10 * TOLERANCE", "Algorithm 1"),
    ("poses", "by_stream.conj() @ beams.T", "by_stream @ beams.T", "(29)"),
    ("poses", " - mu[:, None] * received", "", "(29)"),
    ("poses", "2 * (change * grad_h)", "(change * grad_h)", "(34)"),
    ("poses", "by_phase = 2j", "by_phase = -2j", "(34)"),
    ("poses", "(by_phase + by_weight)", "by_phase", "(35)"),
    ("poses", "np.cross(e, rotated)", "0 * rotated", "(35)"),
    ("poses", "by_move @ move, ax", "0.9 * by_move @ move, ax", "(30)"),
    ("poses", "by_rotate @ rotate,", "0.9 * by_rotate @ rotate,", "(31)"),
    ("algorithm", " * [1, 0, 1]", "", "(36)"),
    ("algorithm", "FIRST_STEP = 10.0", "FIRST_STEP = 9.0", "(36)"),
    ("algorithm", "limit and objective(trial) >= before", "limit", "(36)"),
    ("algorithm", "abs(trial - middle).max() <= limit and ", "", "(36)"),
    ("algorithm", "gradients(c, r)[1]", "gradients(design.centers[n], r)[1]", "(36)"),
    ("algorithm", "np.zeros(3), max_angle", "np.zeros(3), 2 * max_angle", "(36)"),
    ("algorithm", "digital *= np.sqrt(budget)", "digital *= budget", "(36)"),
    ("algorithm", "scenario.power_mw / len(offsets)", "scenario.power_mw", "(36)"),
    (
        "algorithm",
        "u, v = slack(h.conj() @ analog @ digital)",
        "u, v = slack(h @ analog @ digital)",
        "(36)",
    ),
    ("algorithm", "digital = digital_beamformer(", "digital_beamformer(", "(36)"),
    ("algorithm", "shifts = analog_beamformer(", "analog_beamformer(", "(36)"),
    ("algorithm", "for n in range(subarrays)", "for n in reversed(range(subarrays))", "(36)"),
    ("algorithm", "history[-2]) < TOLERANCE", "history[-2]) < 10 * TOLERANCE", "(36)"),
]


def code_cells(chapter):
    return [cell for cell in all_cells(chapter) if cell.cell_type == "code"]


def visible(chapter):
    return tagged(chapter).values()


def definitions(text):
    """Each top-level function's syntax, and each constant's value."""
    found = {}
    for node in ast.parse(text).body:
        if isinstance(node, ast.FunctionDef):
            found[node.name] = ast.dump(node)
        elif isinstance(node, ast.Assign) and ast.unparse(node.targets[0]).isupper():
            names = {}
            exec(ast.unparse(node), {}, names)
            found |= names
    return found


def test_the_pages_and_the_reference_hold_the_same_functions():
    module, taught = definitions((ROOT / "sixdma" / "reference.py").read_text()), set()
    for chapter in CHAPTERS:
        text = "\n".join(visible(chapter))
        imports = [n for n in ast.walk(ast.parse(text)) if isinstance(n, ast.ImportFrom)]
        used = {a.name for n in imports if n.module == "sixdma.reference" for a in n.names}
        assert used <= taught, f"{chapter} uses what has not been taught yet"
        assert not [n for n in imports if n.module.startswith("sixdma.solvers")]
        shown = {name: body for name, body in definitions(text).items() if name in module}
        assert shown and shown == {name: module[name] for name in shown}, chapter
        taught |= set(shown)
    assert taught == set(module)


@pytest.mark.parametrize("chapter", TEACHING)
def test_visible_code_uses_no_name_from_a_folded_cell(chapter):
    text = "\n".join(visible(chapter))
    found = python("-m", "ruff", "check", "--isolated", "--select", "F821", "-", input=text)
    assert found.returncode == 0, found.stdout + found.stderr


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_a_chapter_has_three_worked_solutions_that_code_confirms(chapter):
    text = (ROOT / "notebooks" / f"{chapter}.py").read_text()
    worked = re.findall(r'</details>\s+# %% tags=\["solution"\]', text)
    assert len(worked) == len(re.findall(r"(?m)^# \*\*\d\.\*\*", text)) >= 3


@pytest.mark.parametrize(("chapter", "right", "wrong", "fact"), FAULTS)
def test_a_planted_fault_stops_the_chapter(monkeypatch, chapter, right, wrong, fact):
    monkeypatch.setattr(notebook, "begin", lambda: None)
    monkeypatch.setattr(notebook, "show", lambda figure, *_: plt.close(figure))
    cells = [
        cell.source
        for cell in code_cells(chapter)
        if "solution" not in cell.metadata.get("tags", [])
        and (
            "check" in cell.source
            or not re.search(r"\b(show|say|table|widgets\.\w+)\(", cell.source)
        )
    ]
    assert sum(cell.count(right) for cell in cells) == 1
    names = {}
    with pytest.raises(AssertionError, match=f"{re.escape(fact)}.*(over the limit|broken by)"):
        for cell in cells:
            exec(cell.replace(right, wrong), names)
    plt.close("all")
