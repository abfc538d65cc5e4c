"""Fractional programming: equations (17) to (19), with the noise scaled to 1.

`received` is the K×K matrix of h_kᴴ W_A w_k', with a row for each user.
"""

import math

from sixdma.model.arrays import Complexes, Floats
from sixdma.solvers.algebra import abs2, sum_of
from sixdma.solvers.compiled import inline_kernel

LOW_SNR = 1e-6  # a smaller sum of SINRs loses too many digits when it is added to 1


@inline_kernel
def _interference_plus_noise(received: Complexes, k: int) -> float:
    """The interference plus noise at user k."""
    total = 1.0
    for j in range(len(received)):
        if j != k:
            total += abs2(received[k, j])
    return total


@inline_kernel
def update_slack(received: Complexes, u: Floats, v: Complexes) -> float:
    """Set u by (18) and v by (19). Returns the sum rate (15), in bit/s/Hz."""
    nats = 0.0
    for k in range(len(u)):
        signal, unwanted = abs2(received[k, k]), _interference_plus_noise(received, k)
        u[k] = signal / unwanted
        v[k] = received[k, k] * (1 / (signal + unwanted))
        nats += math.log1p(u[k])
    return nats / math.log(2)


@inline_kernel
def surrogate(received: Complexes, u: Floats, v: Complexes) -> float:
    """The objective of (17), in nats, without the term Σ log(1 + u), which is a constant.

    Two equal forms avoid rounding error. The printed form subtracts terms of the size of the SINR,
    so it is used at low SNR. The form with the square completed subtracts terms of size 1.
    """
    total, low_snr = 0.0, sum_of(u) < LOW_SNR
    for k in range(len(u)):
        estimate = v[k].conjugate() * received[k, k]
        unwanted = abs2(v[k]) * _interference_plus_noise(received, k)
        if low_snr:
            total += (1 + u[k]) * (2 * estimate.real - abs2(estimate) - unwanted) - u[k]
        else:
            total += 1 - (1 + u[k]) * (abs2(1 - estimate) + unwanted)
    return total


@inline_kernel
def surrogate_derivative(received: Complexes, u: Floats, v: Complexes, k: int, j: int) -> complex:
    """The derivative of the surrogate with respect to the conjugate of received[k, j]."""
    return (1 + u[k]) * ((v[k] if j == k else 0j) - abs2(v[k]) * received[k, j])
