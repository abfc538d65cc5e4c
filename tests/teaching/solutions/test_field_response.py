"""The solutions of the chapter `field-response`, each by another route."""

import numpy as np
from numpy.testing import assert_allclose
from scipy.special import diric

from sixdma.teaching import exercises
from sixdma.teaching.exercises.chapters.field_response import (
    bare_channel,
    estimate_gains,
    horizontal_pattern,
    steering_vector,
)
from sixdma.teaching.exercises.inputs import gaussian, random_paths

POSITIONS = np.random.default_rng(0).uniform(-2, 2, (7, 3))
DIRECTIONS = random_paths(0, users=1, paths=4).directions[0]


def arriving(positions, directions, distance=1e7):
    """(L, M): the factor of each wave at a distant point, from its exact distance."""
    lengths = np.linalg.norm(distance * directions[:, None] - positions, axis=-1)
    return np.exp(-2j * np.pi * (lengths - distance))


def test_the_bare_channel_is_the_conjugate_of_what_arrives():
    gains = gaussian(0, 4)
    received = gains.conj() @ arriving(POSITIONS, DIRECTIONS)
    assert_allclose(bare_channel(POSITIONS, DIRECTIONS, gains), received.conj(), atol=1e-5)


def test_the_steering_vector_is_the_conjugate_of_what_arrives():
    positions = np.outer([0, 0.7, 1.4], [1, 0, 0])
    (received,) = arriving(positions, np.array([[np.cos(2), np.sin(2), 0]]))
    assert_allclose(steering_vector(3, 0.7, 2), received.conj(), atol=1e-5)
    assert_allclose(steering_vector(4, 0.5, np.pi / 3), [1, -1j, -1, 1j])


def test_the_pattern_of_a_steered_linear_array_is_the_dirichlet_kernel():
    azimuths, step = np.linspace(0, np.pi, 19), 0.9
    weights = 3 * np.exp(-1j * step * np.arange(5))
    for axis, cosines in [([1, 0, 0], np.cos(azimuths)), ([0, 1, 0], np.sin(azimuths))]:
        pattern = horizontal_pattern(np.outer(np.arange(5) / 2, axis), weights, azimuths)
        assert_allclose(pattern, 5 * diric(np.pi * cosines - step, 5) ** 2, atol=1e-12)


def test_the_estimate_ignores_noise_that_is_orthogonal_to_every_path():
    steering, gains = arriving(POSITIONS, DIRECTIONS).conj().T, gaussian(1, 4)
    noise = np.linalg.qr(steering, mode="complete").Q[:, -1]
    estimate = estimate_gains(POSITIONS, DIRECTIONS, steering @ gains + noise)
    assert_allclose(estimate, gains, atol=1e-5)


def test_a_plain_transpose_is_named_in_another_form_of_least_squares():
    def estimate_gains(positions, directions, measured):
        A = np.exp(-2j * np.pi * positions @ directions.T)
        return np.linalg.inv(A.T @ A) @ A.T @ measured

    assert "plain transpose" in exercises.mark(estimate_gains).message
