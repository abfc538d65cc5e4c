"""The solutions of the chapter `setup`, each by another route."""

import numpy as np
from numpy.testing import assert_allclose
from scipy.special import exp1
from scipy.stats import sem

from sixdma.teaching import example
from sixdma.teaching.exercises.chapters.setup import departure_angles, mean_snr_db, monte_carlo_rate
from sixdma.teaching.exercises.inputs import gaussian


def test_the_link_budget_loses_40_db_and_28_more_for_each_decade():
    assert_allclose(mean_snr_db(10, 1, -80), 10 - 40 + 80)
    assert_allclose(mean_snr_db(23, 100, -94), 23 - 40 - 2 * 28 + 94)


def test_the_departure_angles_are_those_of_the_examples_table():
    angles = departure_angles(example.paths.directions[1])
    assert_allclose(angles, [example.ELEVATIONS[1], example.AZIMUTHS[1]], atol=1e-12)
    assert_allclose(departure_angles(np.array([[-0.5, -0.5, -np.sqrt(0.5)]])), [[-45], [-135]])


def test_the_monte_carlo_rate_of_three_draws_is_that_found_by_hand():
    gains = np.array([[1, -1], [0.5j, 0.5j], [1, 2j]])  # SNRs of 0, 3 and 15
    assert_allclose(monte_carlo_rate(gains, 6, 2), [2, sem([0, 2, 4])])


def test_the_monte_carlo_rate_approaches_the_closed_form_for_rayleigh_fading():
    mean, error = monte_carlo_rate(gaussian(0, 50_000, 4) / 2, 10, 1)
    assert abs(mean - np.exp(1 / 10) * exp1(1 / 10) / np.log(2)) < 3 * error < 0.02
