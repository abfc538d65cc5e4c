"""The solutions of the chapter `analog`, each by another route."""

import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sixdma.teaching import exercises
from sixdma.teaching.exercises.catalogue import EXERCISES
from sixdma.teaching.exercises.chapters.analog import majorize_minimize, quantize_phases


@pytest.mark.parametrize("case", EXERCISES["quantize_phases"].cases().values())
def test_a_quantised_phase_factor_is_the_nearest_root_of_unity(case):
    b, bits = case
    settings = np.roots([1, *[0] * (2**bits - 1), -1])
    nearest = settings[abs(b[:, None] - settings).argmin(axis=1)]
    assert_allclose(quantize_phases(b, bits), nearest, atol=1e-12)


@pytest.mark.parametrize("case", EXERCISES["majorize_minimize"].cases().values())
def test_majorize_minimize_agrees_with_a_search_over_each_phase(case):
    Q, p, b, updates = case
    circle = np.exp(2j * np.pi * np.arange(50_000) / 50_000)[:, None]
    for _ in range(updates):
        delta = circle - b
        terms = 2 * (delta.conj() * (Q @ b - p)).real + np.linalg.norm(Q, 2) * abs(delta) ** 2
        b = circle[terms.argmin(axis=0), 0]
    assert_allclose(majorize_minimize(*case), b, atol=1e-3)


def test_an_analog_cost_with_loops_passes():
    def analog_cost(h, digital, u, v):
        x = np.kron(digital, np.ones((h.shape[1] // len(digital), 1)))
        Q = p = 0
        for k, j in itertools.product(range(len(h)), repeat=2):
            h_bar = h[k] * x[:, j].conj()
            Q = Q + (1 + u[k]) * abs(v[k]) ** 2 * np.outer(h_bar, h_bar.conj())
            p = p + (k == j) * (1 + u[k]) * v[k] * h_bar
        return Q, p

    assert exercises.mark(analog_cost).passed


def test_algorithm_1_written_from_its_box_passes():
    def analog_beamformer(Q, p, b):
        def inner(a, z):
            return (a.conj() @ z).real

        def cost(b):
            return inner(b, Q @ b) - 2 * inner(p, b)

        def project(z):
            return 1j * b * (z / b).imag

        grad = project(Q @ b - p)
        eta, tau = -grad, np.inf
        for _ in range(200):
            if np.linalg.norm(grad) < 1e-100:
                return b
            tau = min(2 * tau, 1 / np.linalg.norm(eta))
            for failed in itertools.count(1):
                trial = np.exp(1j * np.angle(b + tau * eta))
                decrease = cost(b) - cost(trial)
                if decrease >= -tau * inner(grad, eta) / 2:
                    break
                if failed == 40:
                    return b
                tau /= 2
            b = trial
            if decrease < 1e-3:
                return b
            previous, grad = grad, project(Q @ b - p)
            xi = inner(grad, grad - project(previous)) / inner(previous, previous)
            eta = -grad + max(xi, 0) * project(eta)
            if inner(grad, eta) >= 0:
                eta = -grad
        return b

    assert exercises.mark(analog_beamformer).passed
