"""Fractional programming: equations (17) to (19), with the noise scaled to 1.

`received` is the K×K matrix of h_kᴴ W_A w_k', with a row for each user.
"""

import math

from sixdma.model.arrays import Complexes, Floats
from sixdma.solvers.algebra import abs2
from sixdma.solvers.compiled import inner


@inner
def disturbance(received: Complexes, k: int) -> float:
    """The interference plus noise at user k."""
    total = 1.0
    for j in range(len(received)):
        if j != k:
            total += abs2(received[k, j])
    return total


@inner
def update_slack(received: Complexes, u: Floats, v: Complexes) -> float:
    """Set u by (18) and v by (19). Returns the sum rate (15), in bit/s/Hz."""
    nats = 0.0
    for k in range(len(u)):
        signal, rest = abs2(received[k, k]), disturbance(received, k)
        u[k] = signal / rest
        v[k] = received[k, k] * (1 / (signal + rest))
        nats += math.log1p(u[k])
    return nats / math.log(2)


@inner
def surrogate(received: Complexes, u: Floats, v: Complexes) -> float:
    """The objective of (17), in nats, less its Σ log(1 + u), which no beamformer changes.

    The square is completed: as printed, terms of the size of the SINR would cancel.
    """
    total = 0.0
    for k in range(len(u)):
        error = abs2(1 - v[k].conjugate() * received[k, k]) + abs2(v[k]) * disturbance(received, k)
        total += 1 - (1 + u[k]) * error
    return total


@inner
def sensitivity(received: Complexes, u: Floats, v: Complexes, k: int, j: int) -> complex:
    """The derivative of the surrogate by the conjugate of received[k, j]."""
    return (1 + u[k]) * ((v[k] if j == k else 0j) - abs2(v[k]) * received[k, j])
