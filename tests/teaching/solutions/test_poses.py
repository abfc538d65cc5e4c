"""The solutions of the chapter `poses`, by other routes."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sixdma
from sixdma import reference
from sixdma.teaching import exercises
from sixdma.teaching.exercises.catalogue import EXERCISES
from sixdma.teaching.exercises.chapters import poses


def cases(name):
    return pytest.mark.parametrize("case", EXERCISES[name].cases().values())


@cases("power_derivative")
def test_the_power_derivative_is_that_of_a_sum_over_pairs_of_paths(case):
    x, gains, cosines = case
    frequencies = 2 * np.pi * np.subtract.outer(cosines, cosines)
    products = np.outer(gains, gains.conj())
    expected = abs(products) * frequencies * np.sin(np.angle(products) - frequencies * x)
    assert_allclose(poses.power_derivative(*case), expected.sum())


def test_a_central_difference_of_a_cubic_is_wrong_by_the_square_of_the_step():
    point = np.array([1.0, -2.0, 0.5])
    found = poses.central_differences(lambda x: (x**3).sum(), point, 0.1)
    assert_allclose(found, 3 * point**2 + 0.01)


def test_the_antenna_gradients_agree_with_moving_each_antenna_in_the_model():
    paths, center, angles, offsets, grad_h = [*EXERCISES["pose_gradients"].cases().values()][-1]
    places = reference.antenna_positions(center, angles, offsets)

    def value(places):  # each antenna is a sub-array of its own
        h = sixdma.channel(paths, places, np.tile(angles, (len(places), 1)), np.zeros((1, 3)))
        return 2 * np.vdot(h, grad_h).real

    moves = 1e-6 * np.eye(places.size).reshape(-1, *places.shape)
    expected = [(value(places + move) - value(places - move)) / 2e-6 for move in moves]
    found = poses.antenna_gradients(paths, places, reference.rotation(angles)[:, 2], grad_h)
    assert_allclose(found.ravel(), expected, atol=1e-7)


def test_the_first_case_is_the_rotation_that_the_chapter_works_by_hand():
    case = next(iter(EXERCISES["pose_gradients"].cases().values()))
    assert_allclose(reference.pose_gradients(*case)[1][1], 2 / 3 + 0.4 * np.pi)


def test_a_channel_gradient_written_with_loops_passes():
    def channel_gradient(received, beams, u, v):
        rows = []
        for k, amplitudes in enumerate(received):
            unwanted = sum(g.conjugate() * beams[:, j] for j, g in enumerate(amplitudes))
            rows.append((1 + u[k]) * (v[k].conjugate() * beams[:, k] - abs(v[k]) ** 2 * unwanted))
        return np.array(rows)

    assert exercises.mark(channel_gradient).passed


def test_pose_gradients_from_finite_differences_pass():
    def pose_gradients(paths, center, angles, offsets, grad_h):
        def value(pose):
            return 2 * np.vdot(sixdma.channel(paths, [pose[:3]], [pose[3:]], offsets), grad_h).real

        return np.split(poses.central_differences(value, np.r_[center, angles], 1e-6), 2)

    assert exercises.mark(pose_gradients).passed
