"""The sum rate with the digital beamformer taken out, and its gradient in all that is left.

A downlink reaches the same SINRs as the uplink over the same channels with the same total power,
where the best receivers are known in closed form. So K uplink amplitudes a stand for all of W_D:

    E = (I + diag(a) C diag(a))⁻¹,   C = Hᴴ W_A (W_Aᴴ W_A)⁻¹ W_Aᴴ H,   sum rate = −Σ log E_kk.

Here H has the h_k as columns. Antenna s is wired to the RF chains from s // run on, one for each
column of `shifts`: that covers the sub-connected, fully-connected and fully-digital arrays.
"""

import math

import numpy as np

from sixdma.model.arrays import Complexes, Floats
from sixdma.solvers.algebra import invert, vdot
from sixdma.solvers.compiled import kernel
from sixdma.solvers.connected import RIDGE


@kernel
def combine(channel: Complexes, shifts: Complexes, run: int) -> tuple[Complexes, Complexes]:
    """Rows ψ_k = W_Aᴴ h_k, and rows (W_Aᴴ W_A)⁻¹ ψ_k."""
    users, (antennas, links) = len(channel), shifts.shape
    effective = np.zeros((users, antennas // run * links), np.complex128)
    for k in range(users):
        for s in range(antennas):
            for c in range(links):
                effective[k, s // run + c] += shifts[s, c].conjugate() * channel[k, s]
    fitted = np.empty_like(effective)
    inverse = np.empty((links, links), np.complex128)  # W_Aᴴ W_A repeats this block
    for c in range(links):
        for d in range(links):
            inverse[d, c] = vdot(shifts[:run, c], shifts[:run, d])
        inverse[c, c] += RIDGE
    invert(inverse)
    for k in range(users):
        for r in range(effective.shape[1]):
            fitted[k, r] = vdot(inverse[r % links], effective[k, r - r % links :])
    return effective, fitted


@kernel
def dual_rate(
    channel: Complexes, shifts: Complexes, run: int, amplitudes: Floats
) -> tuple[float, Complexes, Floats, Floats]:
    """The sum rate in nats, and its derivatives by h*, by the phases and by the amplitudes."""
    users, (antennas, links) = len(channel), shifts.shape
    effective, fitted = combine(channel, shifts, run)
    gram, errors = np.empty((users, users), np.complex128), np.empty((users, users), np.complex128)
    for k in range(users):
        for j in range(users):
            gram[k, j] = vdot(effective[k], fitted[j])
            errors[k, j] = (k == j) + amplitudes[k] * amplitudes[j] * gram[k, j]
    invert(errors)

    # The rate changes by tr(T d(a C a)), where T = E diag(1 / E_kk) E.
    rate, by_amplitude, beams = 0.0, np.zeros(users), np.zeros_like(fitted)
    for k in range(users):
        rate -= math.log(errors[k, k].real)
        for j in range(users):
            t = 0j
            for i in range(users):
                t += errors[j, i] * errors[i, k] * (1 / errors[i, i].real)
            by_amplitude[k] += 2 * amplitudes[j] * (t * gram[k, j]).real
            for r in range(beams.shape[1]):
                beams[k, r] += amplitudes[j] * amplitudes[k] * t * fitted[j, r]

    by_channel, by_phase = np.zeros_like(channel), np.zeros((antennas, links))
    for k in range(users):
        for s in range(antennas):
            missed = channel[k, s]  # the part of h_k outside the span of W_A
            for c in range(links):
                missed -= shifts[s, c] * fitted[k, s // run + c]
            for c in range(links):
                sent = shifts[s, c] * beams[k, s // run + c]
                by_channel[k, s] += sent
                by_phase[s, c] += 2 * (missed * sent.conjugate()).imag
    return rate, by_channel, by_phase, by_amplitude


def downlink(channel: Complexes, analog: Complexes, amplitudes: Floats) -> Complexes:
    """The W_D, at full power, that gives each user the SINR which it has in the dual uplink."""
    seen = analog.conj().T @ channel.T * amplitudes
    covariance = analog.conj().T @ analog + seen @ seen.conj().T
    beams = np.linalg.lstsq(covariance, seen, rcond=None)[0]  # the MMSE receivers
    lengths = np.linalg.norm(analog @ beams, axis=0)
    beams /= np.where(lengths > 0, lengths, 1)
    gains = np.abs(channel.conj() @ analog @ beams) ** 2
    leaks = gains * (1 - np.eye(len(gains)))
    on = amplitudes**2 * gains.diagonal() > 1e-200
    # Equal SINRs: p_k / (1 + downlink interference) = a_k² / (1 + uplink interference).
    ratio = on * amplitudes**2 / (1 + amplitudes**2 @ leaks)
    powers = np.linalg.lstsq(np.eye(len(on)) - ratio[:, None] * leaks, ratio, rcond=None)[0]
    digital = beams * np.sqrt(np.maximum(powers, 0))
    return digital / (np.linalg.norm(analog @ digital) or 1)
