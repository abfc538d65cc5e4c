"""The solutions of the chapter `digital`, each by another route."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import brentq, minimize

from sixdma.teaching import exercises
from sixdma.teaching.exercises.catalogue import EXERCISES
from sixdma.teaching.exercises.chapters.digital import regularized_zero_forcing, water_filling


@pytest.mark.parametrize("case", EXERCISES["regularized_zero_forcing"].cases().values())
def test_regularized_zero_forcing_is_a_penalised_least_squares_inverse(case):
    h, power = case
    users, antennas = h.shape
    stacked = np.vstack([h.conj(), np.sqrt(users / power) * np.eye(antennas)])
    beams = np.linalg.lstsq(stacked, np.eye(users + antennas, users))[0]
    assert_allclose(regularized_zero_forcing(*case), beams * np.sqrt(power / np.vdot(beams, beams)))


@pytest.mark.parametrize("case", EXERCISES["water_filling"].cases().values())
def test_water_filling_is_the_maximum_that_scipy_finds(case):
    gains, power = case
    found = minimize(
        lambda p: -np.log1p(gains * p).sum(),
        np.zeros(len(gains)),
        bounds=[(0, None)] * len(gains),
        constraints={"type": "ineq", "fun": lambda p: power - p.sum()},
        tol=1e-14,
    )
    assert_allclose(water_filling(*case), found.x, atol=1e-5)


def test_water_filling_by_sorting_passes():
    def water_filling(gains, power):
        levels = (power + np.cumsum(np.sort(1 / gains))) / np.arange(1, len(gains) + 1)
        return np.maximum(levels.min() - 1 / gains, 0)

    assert exercises.mark(water_filling).passed


def test_a_digital_beamformer_with_a_pseudo_inverse_and_a_root_finder_passes():
    def digital_beamformer(effective, u, v, budget):
        mu = (1 + u) * abs(v) ** 2
        Psi = sum(m * np.outer(psi, psi.conj()) for m, psi in zip(mu, effective.T, strict=True))

        def beams(multiplier):
            inverse = np.linalg.pinv(Psi + multiplier * np.eye(len(Psi)), rcond=1e-14)
            return inverse @ effective @ np.diag((1 + u) * v)

        def excess(multiplier):
            return np.linalg.norm(beams(multiplier)) ** 2 - budget

        return beams(0 if excess(0) <= 0 else brentq(excess, 0, 1e3))

    assert exercises.mark(digital_beamformer).passed


@pytest.mark.parametrize(
    ("keep", "cause"),
    [
        (lambda d: d > 1e-14 * d.max(), "Correct"),
        (lambda d: d >= 1e-14 * d.max(), "equal to the threshold"),
        (lambda d: d > 1e-14, "1e-14 itself"),
        (lambda d: d > 0, "exactly zero"),
        (np.isfinite, "are not left out"),
    ],
)
def test_a_test_of_the_eigenvalues_is_named_in_a_function_that_rounds_differently(keep, cause):
    def digital_beamformer(effective, u, v, budget):
        d, Z = np.linalg.eigh(effective @ np.diag((1 + u) * abs(v) ** 2) @ effective.conj().T)
        d, Z = d[keep(d), None], Z[:, keep(d)]
        c = Z.conj().T @ effective @ np.diag((1 + u) * v)
        low = high = 0
        if np.sum(abs(c) ** 2 / d**2) > budget:
            high = np.sqrt(np.sum(abs(c) ** 2) / budget)
        for _ in range(100):
            middle = (low + high) / 2
            over = np.sum(abs(c) ** 2 / (d + middle) ** 2) > budget
            low, high = (middle, high) if over else (low, middle)
        return Z @ (c / (d + high))

    assert cause in exercises.mark(digital_beamformer).message


@pytest.mark.parametrize(
    "unscaled",
    [
        lambda H, shift: np.linalg.inv(H.conj().T @ H + shift) @ H.conj().T,
        lambda H, shift: np.linalg.solve(H @ H.conj().T + shift, H).conj().T,
    ],
)
def test_a_missing_identity_is_named_in_both_forms_of_regularized_zero_forcing(unscaled):
    def regularized_zero_forcing(h, power):
        beams = unscaled(h.conj(), len(h) / power)
        return np.sqrt(power) * beams / np.linalg.norm(beams)

    assert "added to every entry" in exercises.mark(regularized_zero_forcing).message
