"""The analog beamformer on the product of circles: Algorithm 1, equations (23) to (28).

`shifts` is b̄, the stacked phase shifts. Each RF chain drives an equal block of them.

The paper gives no constants for the line search, so those are ours. The Polak-Ribière weight is
kept from being negative, as in pymanopt's `ConjugateGradient`.
"""

import math

import numpy as np

from sixdma.model.arrays import Complexes, Floats
from sixdma.solvers.algebra import unit_modulus, unsigned, vdot
from sixdma.solvers.compiled import inline_kernel, inner_kernel
from sixdma.solvers.fractional import surrogate, surrogate_derivative

HALVINGS = 40  # a line search halves its step at most this many times
ARMIJO = 0.25  # a step must achieve this share of the decrease that the gradient predicts


@inline_kernel
def received_amplitudes(
    channel: Complexes,
    shifts: Complexes,
    digital: Complexes,
    effective: Complexes,
    received: Complexes,
) -> None:
    """Fill `effective` (K, RF chains) with ψ_k = W_Aᴴ h_k, and `received` with ψ_kᴴ w_k'."""
    users, chains = effective.shape
    antennas_per_chain = len(shifts) // chains
    for k in range(users):
        for n in range(chains):
            total = 0j
            for m in range(antennas_per_chain):
                s = unsigned(n * antennas_per_chain + m)
                total += shifts[s].conjugate() * channel[k, s]
            effective[k, n] = total
        for j in range(users):
            total = 0j
            for n in range(chains):
                total += effective[k, n].conjugate() * digital[n, j]
            received[k, j] = total


@inline_kernel
def euclidean_gradient(
    channel: Complexes,
    digital: Complexes,
    received: Complexes,
    u: Floats,
    v: Complexes,
    out: Complexes,
) -> None:
    """Equation (26): ∂/∂b̄* of the cost (23a), which is half the real gradient."""
    antennas_per_chain = len(out) // len(digital)
    out[:] = 0
    for k in range(len(u)):
        for n in range(len(digital)):
            weight = 0j
            for j in range(len(u)):
                weight += surrogate_derivative(received, u, v, k, j) * digital[n, j].conjugate()
            for m in range(antennas_per_chain):
                s = unsigned(n * antennas_per_chain + m)
                out[s] -= weight * channel[k, s]


@inline_kernel
def project(shifts: Complexes, vector: Complexes) -> None:
    """Equation (25): keep the part of `vector` that lies in the tangent space (24)."""
    for s in range(len(shifts)):
        vector[s] -= (vector[s] * shifts[s].conjugate()).real * shifts[s]


@inline_kernel
def retract(shifts: Complexes, step: float, search: Complexes, out: Complexes) -> None:
    """Equation (28): step along the tangent, and return to the circles."""
    for s in range(len(shifts)):
        out[s] = unit_modulus(shifts[s] + step * search[s])


@inner_kernel
def update_analog(
    channel: Complexes,
    digital: Complexes,
    u: Floats,
    v: Complexes,
    shifts: Complexes,
    tolerance: float,
    max_iterations: int,
) -> int:
    """Algorithm 1: lower the cost (23a) by changing `shifts`. Returns the number of steps."""
    effective = np.empty((len(u), len(digital)), np.complex128)
    received = np.empty((len(u), len(u)), np.complex128)
    work = np.empty((4, len(shifts)), np.complex128)
    work[:] = 0
    gradient, previous, search, trial = work[0], work[1], work[2], work[3]

    received_amplitudes(channel, shifts, digital, effective, received)
    cost, step, last_norm = -surrogate(received, u, v), math.inf, math.inf
    for iteration in range(max_iterations):
        gradient, previous = previous, gradient
        euclidean_gradient(channel, digital, received, u, v, gradient)
        project(shifts, gradient)
        norm = vdot(gradient, gradient).real
        if norm < 1e-200:
            return iteration

        # (27), with the Polak-Ribière weight. Restart if it gives no descent direction.
        project(shifts, search)
        weight = max(0.0, (norm - vdot(gradient, previous).real) / last_norm)
        if weight * vdot(gradient, search).real >= norm:
            weight = 0.0
        for s in range(len(shifts)):
            search[s] = weight * search[s] - gradient[s]
        slope, last_norm = 2 * vdot(gradient, search).real, norm

        # Armijo's rule, from twice the last step, and no further than one radian.
        step = min(2 * step, 1 / math.sqrt(vdot(search, search).real))
        for _ in range(HALVINGS):
            retract(shifts, step, search, trial)
            received_amplitudes(channel, trial, digital, effective, received)
            decrease = cost + surrogate(received, u, v)
            if decrease >= -ARMIJO * step * slope:
                break
            step /= 2
        else:
            return iteration
        for s in range(len(shifts)):
            shifts[s] = trial[s]
        cost -= decrease
        if decrease < tolerance:
            return iteration + 1
    return max_iterations
