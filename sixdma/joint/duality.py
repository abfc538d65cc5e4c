"""The users' rates as a function of everything except the digital beamformer, and their gradients.

By uplink-downlink duality, a downlink reaches the same SINRs as the uplink over the same channels
with the same total power. In the uplink the best receivers are the MMSE ones, which have a closed
form. So K uplink amplitudes a replace all of W_D, through the mean squared error (MSE) matrix E:

    E = (I + diag(a) C diag(a))⁻¹,   C = Hᴴ W_A (W_Aᴴ W_A)⁻¹ W_Aᴴ H,   rate k = −log E_kk.

Here H has the h_k as columns. Antenna s is connected to one RF chain for each column of `shifts`,
and the first of these is chain s // antennas_per_chain. That covers all three architectures.

Sources: Schubert and Boche, "A unifying theory for uplink and downlink multiuser beamforming"
(2002), for the duality; Björnson, Bengtsson and Ottersten (arXiv:1404.0408), for the beamformer.
"""

import math

import numpy as np

from sixdma.model.arrays import Complexes, Floats
from sixdma.solvers.algebra import invert, vdot
from sixdma.solvers.compiled import inline_kernel, inner_kernel, kernel
from sixdma.solvers.fully_connected import RIDGE


@inner_kernel
def _effective_channels(
    channel: Complexes, shifts: Complexes, antennas_per_chain: int
) -> tuple[Complexes, Complexes]:
    """Rows ψ_k = W_Aᴴ h_k, and rows (W_Aᴴ W_A)⁻¹ ψ_k."""
    users, (antennas, chains_per_antenna) = len(channel), shifts.shape
    effective = np.zeros(
        (users, antennas // antennas_per_chain * chains_per_antenna), np.complex128
    )
    for k in range(users):
        for s in range(antennas):
            for c in range(chains_per_antenna):
                effective[k, s // antennas_per_chain + c] += (
                    shifts[s, c].conjugate() * channel[k, s]
                )
    solved = np.empty_like(effective)
    # W_Aᴴ W_A is block-diagonal, and its blocks are equal. So only one is inverted.
    inverse = np.empty((chains_per_antenna, chains_per_antenna), np.complex128)
    for c in range(chains_per_antenna):
        for d in range(chains_per_antenna):
            inverse[d, c] = vdot(shifts[:antennas_per_chain, c], shifts[:antennas_per_chain, d])
        inverse[c, c] += RIDGE
    invert(inverse)
    for k in range(users):
        for r in range(effective.shape[1]):
            solved[k, r] = vdot(
                inverse[r % chains_per_antenna], effective[k, r - r % chains_per_antenna :]
            )
    return effective, solved


@inner_kernel
def _gram_matrix(effective: Complexes, solved: Complexes) -> Complexes:
    """C, from the two results of `_effective_channels`."""
    gram = np.empty((len(effective), len(effective)), np.complex128)
    for k in range(len(gram)):
        for j in range(len(gram)):
            gram[k, j] = vdot(effective[k], solved[j])
    return gram


@inline_kernel
def _uplink_rates(gram: Complexes, amplitudes: Floats, mse: Complexes, rates: Floats) -> None:
    """Fill `mse` with E, and `rates` with each user's, in nats."""
    users = len(gram)
    for k in range(users):
        for j in range(users):
            identity = 1.0 if k == j else 0.0
            mse[k, j] = identity + amplitudes[k] * amplitudes[j] * gram[k, j]
    invert(mse)
    for k in range(users):
        if mse[k, k].real < 0.999:
            rates[k] = -math.log(mse[k, k].real)
        else:  # E_kk is near 1, so compute 1 − E_kk directly, to avoid rounding error
            total = 0.0
            for j in range(users):
                total += amplitudes[j] * (mse[k, j] * gram[j, k]).real
            rates[k] = -math.log1p(-amplitudes[k] * total)


@inline_kernel
def _log_objective(rates: Floats, order: float, weights: Floats, grad_rates: Floats) -> float:
    """The logarithm of an objective, with its gradient in `grad_rates`.

    Order 1 is the weighted sum, and order 0 the weighted geometric mean. A negative order is a
    power mean of rate / weight, which is a smooth approximation of their minimum.
    """
    users, total = len(rates), 0.0
    if order == 1:
        for k in range(users):
            total += weights[k] * rates[k]
        for k in range(users):
            grad_rates[k] = weights[k] / total
        return math.log(total)

    minimum = math.inf  # the powers are taken relative to it, so that they cannot overflow
    for k in range(users):
        if weights[k]:
            minimum = min(minimum, rates[k] / weights[k])
    for k in range(users):
        if order < 0 and weights[k]:
            grad_rates[k] = (rates[k] / weights[k] / minimum) ** order
        else:
            grad_rates[k] = weights[k]
        total += grad_rates[k]
    mean_log_rate = 0.0
    for k in range(users):
        grad_rates[k] /= total
        if weights[k]:
            mean_log_rate += grad_rates[k] * math.log(rates[k])
            grad_rates[k] /= rates[k]
    if order < 0:
        return math.log(minimum) + math.log(total) / order
    return mean_log_rate


@inner_kernel
def uplink_objective(
    channel: Complexes,
    shifts: Complexes,
    antennas_per_chain: int,
    amplitudes: Floats,
    order: float,
    weights: Floats,
) -> tuple[float, Complexes, Floats, Floats]:
    """`_log_objective`, and its gradients with respect to h*, the phases and the amplitudes."""
    users, (antennas, chains_per_antenna) = len(channel), shifts.shape
    effective, solved = _effective_channels(channel, shifts, antennas_per_chain)
    gram, mse = _gram_matrix(effective, solved), np.empty((users, users), np.complex128)
    rates, grad_rates = np.empty(users), np.empty(users)
    _uplink_rates(gram, amplitudes, mse, rates)
    value = _log_objective(rates, order, weights, grad_rates)
    for k in range(users):
        grad_rates[k] /= mse[k, k].real

    # The value changes by tr(T d(a C a)), where T = E diag(slope_k / E_kk) E.
    grad_amplitude, beams = np.zeros(users), np.zeros_like(solved)
    for k in range(users):
        for j in range(users):
            t = 0j
            for i in range(users):
                t += mse[j, i] * mse[i, k] * grad_rates[i]
            grad_amplitude[k] += 2 * amplitudes[j] * (t * gram[k, j]).real
            for r in range(beams.shape[1]):
                beams[k, r] += amplitudes[j] * amplitudes[k] * t * solved[j, r]

    grad_channel, grad_phase = np.zeros_like(channel), np.zeros((antennas, chains_per_antenna))
    for k in range(users):
        for s in range(antennas):
            residual = channel[k, s]  # the part of h_k outside the span of W_A
            for c in range(chains_per_antenna):
                residual -= shifts[s, c] * solved[k, s // antennas_per_chain + c]
            for c in range(chains_per_antenna):
                sent = shifts[s, c] * beams[k, s // antennas_per_chain + c]
                grad_channel[k, s] += sent
                grad_phase[s, c] += 2 * (residual * sent.conjugate()).imag
    return value, grad_channel, grad_phase, grad_amplitude


def dual_rate(
    channel: Complexes, shifts: Complexes, antennas_per_chain: int, amplitudes: Floats
) -> tuple[float, Complexes, Floats, Floats]:
    """The sum rate in nats, and its gradients with respect to h*, the phases and the amplitudes."""
    weights = np.ones(len(channel))
    value, *gradients = uplink_objective(
        channel, shifts, antennas_per_chain, amplitudes, 1.0, weights
    )
    rate = math.exp(value)
    grad_channel, grad_phase, grad_amplitude = (rate * np.nan_to_num(each) for each in gradients)
    return rate, grad_channel, grad_phase, grad_amplitude  # type: ignore[return-value]


@kernel
def balance_powers(
    channel: Complexes, shifts: Complexes, antennas_per_chain: int, weights: Floats, steps: int
) -> Floats:
    """The amplitudes that make every rate / weight the same: for a given W_A, the max-min optimum.

    It is a fixed-point iteration of our own. Each step multiplies a user's power by weight / rate,
    and then scales all the powers to the budget.
    """
    gram, users = (
        _gram_matrix(*_effective_channels(channel, shifts, antennas_per_chain)),
        len(channel),
    )
    mse, rates = np.empty_like(gram), np.empty(users)
    amplitudes, powers = np.full(users, 1 / math.sqrt(users)), np.empty(users)
    for _ in range(steps):
        _uplink_rates(gram, amplitudes, mse, rates)
        total, minimum, maximum = 0.0, math.inf, 0.0
        for k in range(users):
            powers[k] = amplitudes[k] ** 2 * weights[k] / rates[k]
            total += powers[k]
            minimum = min(minimum, rates[k] / weights[k])
            maximum = max(maximum, rates[k] / weights[k])
        if not (minimum > 0 and total < math.inf) or maximum < (1 + 1e-9) * minimum:
            break
        for k in range(users):
            amplitudes[k] = math.sqrt(powers[k] / total)
    return amplitudes


def downlink_beamformer(channel: Complexes, analog: Complexes, amplitudes: Floats) -> Complexes:
    """The W_D, at full power, that gives each user the SINR which it has in the dual uplink."""
    weighted = analog.conj().T @ channel.T * amplitudes
    covariance = analog.conj().T @ analog + weighted @ weighted.conj().T
    beams = np.linalg.lstsq(covariance, weighted, rcond=None)[0]  # the MMSE receivers
    lengths = np.linalg.norm(analog @ beams, axis=0)
    beams /= np.where(lengths > 0, lengths, 1)
    gains = np.abs(channel.conj() @ analog @ beams) ** 2
    interference = gains * (1 - np.eye(len(gains)))
    active = amplitudes**2 * gains.diagonal() > 1e-200
    # Equal SINRs: p_k / (1 + downlink interference) = a_k² / (1 + uplink interference).
    ratio = np.where(active, amplitudes**2, 0) / (1 + amplitudes**2 @ interference)
    system = np.eye(len(active)) - ratio[:, None] * interference
    powers = np.linalg.lstsq(system, ratio, rcond=None)[0]
    digital = beams * np.sqrt(np.maximum(powers, 0))
    return digital / (np.linalg.norm(analog @ digital) or 1)
