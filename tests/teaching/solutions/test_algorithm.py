"""The solutions of the chapter `algorithm`, by other routes, and its table of constants."""

import re
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import lsq_linear

import sixdma
from sixdma import reference
from sixdma.teaching import exercises
from sixdma.teaching.exercises.catalogue import EXERCISES
from sixdma.teaching.exercises.chapters import algorithm
from tests.conftest import ROOT


def rail(x):
    return np.cos(np.pi * x[0] / 2) ** 2


def rail_gradient(x):
    return -np.pi / 2 * np.sin(np.pi * x)


def test_projecting_stops_at_a_limit_and_still_moves_the_other_coordinate():
    start, middle = np.array([3.0, 0.0]), np.array([2.0, 0.0])
    found = algorithm.projecting(np.sum, start, np.array([1.0, 0.05]), middle, 1.0)
    assert_allclose(found, [3, 0.5])


def test_projecting_halves_past_the_trials_that_end_in_a_null():
    half = np.array([0.5])
    found = algorithm.projecting(rail, half, rail_gradient(half), np.zeros(1), 1.0)
    assert_allclose(found, 0.5 - 5 * np.pi / 16)


@pytest.mark.parametrize("case", EXERCISES["stationarity"].cases().values())
def test_stationarity_is_the_length_of_the_feasible_move_nearest_to_the_gradient(case):
    point, gradient, middle, limit = case
    bounds = middle - limit - point, middle + limit - point
    move = lsq_linear(np.eye(len(point)), gradient, bounds, method="bvls").x
    assert_allclose(algorithm.stationarity(*case), np.linalg.norm(move), atol=1e-12)


def test_armijos_rule_rejects_the_step_that_passes_the_maximum_of_the_rail():
    found = algorithm.projected_ascent(rail, rail_gradient, np.array([0.5]), 1.0, 1)
    assert_allclose(found, 0.5 - 5 * np.pi / 32)


def test_projected_ascent_converges_to_scipys_solution_in_a_box():
    matrix, target = np.array([[2.0, 1, 0], [0, 1, 1], [1, 0, 2]]), np.array([4.0, -1, 0.5])
    found = algorithm.projected_ascent(
        lambda x: -((matrix @ x - target) ** 2).sum(),
        lambda x: -2 * matrix.T @ (matrix @ x - target),
        np.zeros(3),
        1.0,
        200,
    )
    expected = lsq_linear(matrix, target, (-1, 1), method="bvls")
    assert expected.active_mask.any()
    assert_allclose(found, expected.x, atol=1e-6)


def test_a_backtracking_search_with_two_bounds_passes():
    def backtrack(objective, start, gradient, middle, limit):
        trials = (start + 10 * 0.5**i * gradient for i in range(40))
        feasible = (x for x in trials if all(middle - limit <= x) and all(x <= middle + limit))
        return next((x for x in feasible if not objective(x) < objective(start)), start)

    assert exercises.mark(backtrack).passed


def improve_pose(scenario, paths, design, n, u, v):
    """As a reader might write it: with the whole channel for every trial."""
    poses, antennas = np.array([design.centers, design.angles]), len(scenario.offsets)
    beams = design.precoder[n * antennas : (n + 1) * antennas]
    boxes = [
        (scenario.home[n], scenario.region_wavelengths / 2, [1, 0, 1]),
        (np.zeros(3), np.pi * scenario.rotation_deg / 180, 1),
    ]
    for part, (middle, limit, free) in enumerate(boxes):

        def received(trial, part=part):
            tried = poses.copy()
            tried[part, n] = trial
            return sixdma.channel(paths, *tried, scenario.offsets).conj() @ design.precoder

        grad_h = reference.channel_gradient(received(poses[part, n]), beams, u, v)
        gradient = reference.pose_gradients(paths, *poses[:, n], scenario.offsets, grad_h)[part]
        poses[part, n] = reference.backtrack(
            lambda trial, received=received: reference.surrogate(received(trial), u, v),
            poses[part, n],
            gradient * free,
            middle,
            limit,
        )
    return poses[0, n], poses[1, n]


def test_a_pose_step_that_computes_the_whole_channel_passes_alone_and_in_algorithm_2(monkeypatch):
    assert exercises.mark(improve_pose).passed

    def algorithm_2(scenario, paths):
        with monkeypatch.context() as patch:
            patch.setattr(reference, "improve_pose", improve_pose)
            return reference.algorithm_2(scenario, paths)

    assert exercises.mark(algorithm_2).passed


@pytest.mark.filterwarnings("ignore::UserWarning")  # one case has no signal
def test_the_compiled_solver_passes_as_algorithm_2():
    def algorithm_2(scenario, paths):
        result = sixdma.solve(scenario, paths)
        return result, result.history

    verdict = exercises.mark(algorithm_2)
    assert verdict.passed, verdict.message


def test_the_box_of_pseudocode_has_the_constants_of_the_code():
    text = (ROOT / "notebooks" / "algorithm.py").read_text()
    rows = re.findall(r"(?m)^# > \|.*`([A-Z_]+)` \| ([\d.]+) \|$", text)
    constants = {name: value for name, value in vars(reference).items() if name.isupper()}
    assert {name: float(value) for name, value in rows} == constants
    thresholds = re.findall(r"(?m)^# > \| \d \|.*\$10\^\{(-\d+)\}\$ \|$", text)
    code = (ROOT / "sixdma" / "reference.py").read_text()
    assert thresholds == re.findall(r"[<>] 1e(-\d+)", code)


def test_every_step_of_algorithm_2_is_tried_on_a_channel_of_zero():
    steps = [
        *("sinr", "sum_rate", "slack", "surrogate", "digital_beamformer", "analog_cost"),
        *("analog_beamformer", "channel_gradient", "pose_gradients", "improve_pose"),
    ]
    assert [name for name in steps if "For a channel of zero" not in EXERCISES[name].cases()] == []


def test_the_script_for_the_downloaded_file_runs(monkeypatch, capsys):
    text = (ROOT / "notebooks" / "algorithm.py").read_text()
    section = text.partition("# ## Your own Algorithm 2")[2].partition("# ## ")[0]
    (script,) = re.findall(r"(?s)```python\n(.*?)# ```", section)
    monkeypatch.setitem(sys.modules, "my_algorithm", reference)
    exec(re.sub(r"(?m)^# ?", "", script), {})
    assert re.search(r"Mean sum rate: \d+\.\d\d bit/s/Hz", capsys.readouterr().out)
