"""The digital beamformer: equations (20) to (22)."""

import math

import numpy as np

from sixdma.model.arrays import Complexes, Floats
from sixdma.model.rate import user_rates
from sixdma.model.settings import Settings
from sixdma.solvers.algebra import abs2, orthogonalize, sum_of, vdot
from sixdma.solvers.compiled import inline_kernel, inner_kernel, kernel
from sixdma.solvers.fractional import update_slack


@inline_kernel
def _transmit_power(eigenvalues: Floats, energies: Floats, multiplier: float) -> float:
    """‖W_D‖² of (22), given the energy of the ω_k along each eigenvector of Ψ."""
    total = 0.0
    for i in range(len(eigenvalues)):
        total += energies[i] / (eigenvalues[i] + multiplier) / (eigenvalues[i] + multiplier)
    return total


@inline_kernel
def bisect(eigenvalues: Floats, energies: Floats, budget: float) -> float:
    """The multiplier λ of (22): zero if that is feasible, or else what meets the budget (20)."""
    if _transmit_power(eigenvalues, energies, 0.0) <= budget:
        return 0.0
    low, high = 0.0, math.sqrt(sum_of(energies) / budget)
    while high - low > 1e-13 * high:
        middle = (low + high) / 2
        if _transmit_power(eigenvalues, energies, middle) > budget:
            low = middle
        else:
            high = middle
    return high


@inner_kernel
def update_digital(
    effective: Complexes, u: Floats, v: Complexes, budget: float, digital: Complexes
) -> float:
    r"""Solve (21) into `digital` (RF chains, K), and return the multiplier.

    .. math:: w_k = (\Psi + \lambda I)^{-1} \omega_k

    Row k of `effective` is ψ_k. Ψ is never formed: its eigenvectors come from the K vectors
    √μ_k ψ_k, however many RF chains there are. Every ω_k lies in their span, so the null space of
    a singular Ψ is simply left out.
    """
    users, chains = effective.shape
    basis = np.empty((users, chains), np.complex128)
    for k in range(users):
        root = math.sqrt((1 + u[k]) * abs2(v[k]))
        for n in range(chains):
            basis[k, n] = root * effective[k, n]
    threshold = orthogonalize(basis)

    eigenvalues, energies = np.empty(users), np.empty(users)
    coefficients = np.empty((users, users), np.complex128)  # of each ω_k in that basis
    for i in range(users):
        eigenvalue = vdot(basis[i], basis[i]).real
        eigenvalues[i], energies[i], coefficients[i] = 1, 0, 0
        if eigenvalue > threshold:
            eigenvalues[i] = eigenvalue
            for k in range(users):
                coefficients[i, k] = (1 + u[k]) / eigenvalue * v[k] * vdot(basis[i], effective[k])
                energies[i] += abs2(coefficients[i, k]) * eigenvalue

    multiplier = bisect(eigenvalues, energies, budget)
    digital[:] = 0
    for i in range(users):
        for n in range(chains):
            scaled = basis[i, n] * (1 / (eigenvalues[i] + multiplier))
            for k in range(users):
                digital[n, k] += scaled * coefficients[i, k]
    return multiplier


@kernel
def _alternate_digital(
    effective: Complexes, digital: Complexes, tolerance: float, max_iterations: int
) -> None:
    """Alternate (18), (19) and (22) alone, from `digital` and into it, with a budget of 1."""
    users, last_rate = len(effective), -math.inf
    u, v = np.empty(users), np.empty(users, np.complex128)
    received = np.empty((users, users), np.complex128)
    for _ in range(max_iterations):
        for k in range(users):
            for j in range(users):
                received[k, j] = vdot(effective[k], digital[:, j])
        rate = update_slack(received, u, v)
        if rate - last_rate < tolerance:
            return
        update_digital(effective, u, v, 1.0, digital)
        last_rate = rate


def optimize_digital(
    channel: Complexes, analog: Complexes, digital: Complexes, settings: Settings
) -> Complexes:
    """Optimize W_D for any fixed W_A, starting from `digital`. The noise and the budget are 1."""
    # In an orthonormal basis of W_A's span, the power constraint is the plain one of (21).
    left, values, right = np.linalg.svd(analog, full_matrices=False)
    kept = values > 1e-8 * values[0]
    basis = np.where(kept, left, 0)  # with zeros for the directions that W_A cannot reach
    precoder = analog @ digital
    fitted = basis.conj().T @ precoder
    tolerance = settings.tolerance * settings.unit(user_rates(channel, precoder, 1.0).sum())
    _alternate_digital(channel @ basis.conj(), fitted, tolerance, settings.max_iterations)
    return right.conj().T @ (fitted / np.where(kept, values, np.inf)[:, None])
