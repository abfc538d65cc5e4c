"""The solutions of the chapter `proposition`, each by an independent route."""

import itertools

import numpy as np
from numpy.testing import assert_allclose
from scipy.optimize import minimize

import sixdma
from sixdma.reference import antenna_positions, couplings, path_weight, rotation
from sixdma.teaching import exercises
from sixdma.teaching.exercises.catalogue import EXERCISES
from sixdma.teaching.exercises.chapters.proposition import best_dipole_axis, mean_channel_power
from sixdma.teaching.exercises.inputs import random_paths


def test_the_mean_power_is_the_models_power_averaged_over_the_paths_signs():
    paths, angles, origin = random_paths(0, 2, 4), np.array([0.4, -0.7, 1.1]), np.zeros((1, 3))
    powers = []
    for signs in itertools.product([1, -1], repeat=4):  # the cross terms cancel, as for any phase
        flipped = sixdma.Paths(paths.directions, paths.gains * signs, paths.polarizations)
        powers.append(abs(sixdma.channel(flipped, origin, [angles], origin)[:, 0]) ** 2)
    assert_allclose(mean_channel_power(paths, rotation(angles)[:, 2]), np.mean(powers, axis=0))


def test_a_search_finds_the_best_axis():
    def loss(vector, paths):
        return -np.log(mean_channel_power(paths, vector / np.linalg.norm(vector)).sum())

    for (paths,) in EXERCISES["best_dipole_axis"].cases().values():
        found = minimize(loss, [0.3, 0.5, 0.8], args=(paths,), tol=1e-9).x
        expected = found / np.linalg.norm(found) * np.sign(found[2])
        assert_allclose(best_dipole_axis(paths), expected, atol=1e-4)


def test_a_channel_written_with_loops_and_the_last_chapters_weight_passes():
    def subarray_channel(paths, center, angles, offsets):
        h = np.zeros((len(paths.gains), len(offsets)), complex)
        for k, l in np.ndindex(paths.gains.shape):
            rho = paths.directions[k, l]
            weight = paths.gains[k, l] * path_weight(angles, rho, paths.polarizations[k, l])
            h[k] += weight * np.exp(-2j * np.pi * antenna_positions(center, angles, offsets) @ rho)
        return h

    assert exercises.mark(subarray_channel).passed


def test_the_models_channel_passes():
    assert exercises.mark(sixdma.channel, "channel").passed


def test_the_smallest_eigenvalue_is_named_when_another_routine_finds_it():
    def best_dipole_axis(paths):
        B = sum(np.outer(q, q.conj()).real for q in couplings(paths).reshape(-1, 3))
        axis = np.linalg.svd(B)[0][:, -1]
        return axis if axis[2] > 0 else -axis

    assert "smallest eigenvalue" in exercises.mark(best_dipole_axis).message
