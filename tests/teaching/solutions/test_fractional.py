"""The solutions of the chapter `fractional`, each by another route."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize

from sixdma import reference
from sixdma.teaching import exercises
from sixdma.teaching.exercises.catalogue import EXERCISES
from sixdma.teaching.exercises.chapters.fractional import log_sinr_bound, power_control_step


def test_the_log_sinr_bound_is_tight_and_never_above_the_rate():
    tight, others = np.array([0.02, 1.0, 300.0]), np.logspace(-4, 5, 2000)[:, None]
    a, c = log_sinr_bound(tight)
    assert_allclose(a * np.log(tight) + c, np.log1p(tight))
    assert (a * np.log(others) + c <= np.log1p(others) + 1e-12).all()


@pytest.mark.parametrize("case", EXERCISES["power_control_step"].cases().values())
def test_a_power_control_step_is_the_maximum_that_scipy_finds(case):
    gains, powers, max_power = case
    u, v = reference.slack(np.sqrt(gains) @ np.diag(np.sqrt(powers)))
    found = minimize(
        lambda x: -reference.surrogate(np.sqrt(gains) @ np.diag(x), u, v),
        np.sqrt(powers),
        jac="3-point",
        bounds=[(0, np.sqrt(max_power))] * len(powers),
        tol=1e-14,
    )
    assert_allclose(power_control_step(*case), found.x**2, atol=1e-5)


def test_a_surrogate_written_with_mean_squared_errors_passes():
    def surrogate(received, u, v):
        errors = abs(np.eye(len(u)) - v.conj()[:, None] * received) ** 2
        return sum(np.log1p(u) + 1 - (1 + u) * (errors.sum(axis=1) + abs(v) ** 2))

    assert exercises.mark(surrogate).passed
