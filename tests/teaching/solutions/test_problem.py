"""The solutions of the chapter `problem`, each by an independent route."""

import numpy as np
from numpy.testing import assert_allclose
from scipy.linalg import block_diag, null_space, subspace_angles

from sixdma.teaching import exercises
from sixdma.teaching.exercises.chapters.problem import (
    channel_correlation,
    hybrid_zero_forcing,
    zero_forcing,
)
from sixdma.teaching.exercises.inputs import gaussian


def test_a_zero_forcing_beam_is_the_channel_projected_away_from_the_other_users():
    h = gaussian(7, 3, 5)
    for k, beam in enumerate(zero_forcing(h, 12).T):
        basis = null_space(np.delete(h, k, axis=0).conj())
        projected = basis @ basis.conj().T @ h[k]
        assert_allclose(beam, 2 * projected / np.linalg.norm(projected))


def test_a_correlation_is_the_cosine_of_the_angle_between_two_channels():
    h = gaussian(8, 3, 5)
    angles = [[subspace_angles(one[:, None], other[:, None])[0] for other in h] for one in h]
    assert_allclose(channel_correlation(h), np.cos(angles))


def test_hybrid_zero_forcing_meets_each_condition_of_its_task():
    h = gaussian(9, 3, 12)
    analog, digital = hybrid_zero_forcing(h, 6)
    connected = block_diag(*np.ones((3, 4, 1)))
    assert_allclose(abs(analog), connected)
    assert_allclose(h.conj().T * analog, abs(h.T) * connected, atol=1e-12)
    received = h.conj() @ analog @ digital
    assert_allclose(received, np.diag(abs(received.diagonal())), atol=1e-12)
    assert_allclose((abs(analog @ digital) ** 2).sum(axis=0), 2)


def test_an_analog_matrix_from_scipy_passes():
    def analog_matrix(shifts, subarrays):
        return block_diag(*np.split(shifts[:, None], subarrays))

    assert exercises.mark(analog_matrix).passed
