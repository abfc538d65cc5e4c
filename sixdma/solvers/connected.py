"""The fully-connected baseline: approximate a fully-digital precoder by W_A W_D."""

import numpy as np

from sixdma.model.arrays import Complexes
from sixdma.solvers.algebra import invert, unit, vdot
from sixdma.solvers.compiled import kernel
from sixdma.solvers.problem import Solution

RIDGE = 1e-10  # keeps W_Aᴴ W_A invertible when two RF chains have the same phases
SWEEPS, PROGRESS = 200, 1e-4  # stop when a sweep removes less than this share of the error


@kernel
def minimise_error(target: Complexes, columns: Complexes) -> None:
    """Lower ‖F − W_A W_D‖ by turns in W_D and W_A. Both arguments hold one column a row."""
    (users, antennas), chains = target.shape, len(columns)
    inverse = np.empty((chains, chains), np.complex128)
    digital = np.empty((users, chains), np.complex128)
    residual, last = np.empty_like(target), np.inf
    for _ in range(SWEEPS):
        for n in range(chains):
            for r in range(chains):
                inverse[n, r] = vdot(columns[n], columns[r])
            inverse[n, n] += RIDGE
        invert(inverse)
        digital[:] = 0
        for k in range(users):  # least squares
            for r in range(chains):
                overlap = vdot(columns[r], target[k])
                for n in range(chains):
                    digital[k, n] += inverse[n, r] * overlap
            for s in range(antennas):
                residual[k, s] = target[k, s]
                for n in range(chains):
                    residual[k, s] -= columns[n, s] * digital[k, n]
        error = vdot(residual.ravel(), residual.ravel()).real
        if error > (1 - PROGRESS) * last or error < 1e-20:
            return
        last = error
        for n in range(chains):  # each phase shifter's best setting, given all the others
            weights = digital[:, n]
            own = vdot(weights, weights).real
            for s in range(antennas):
                old = columns[n, s]
                columns[n, s] = unit(vdot(weights, residual[:, s]) + own * old)
                for k in range(users):
                    residual[k, s] -= (columns[n, s] - old) * weights[k]


def approximate(fully_digital: Solution) -> Solution:
    """Connect one RF chain per sub-array to every antenna, and rescale to the budget."""
    target, chains = fully_digital.digital, len(fully_digital.centers)
    columns = np.exp(1j * np.angle(np.linalg.svd(target)[0].T[:chains])).copy()
    minimise_error(target.T.copy(), columns)
    analog = columns.T.copy()
    digital = np.linalg.lstsq(analog, target, rcond=1e-6)[0]
    return fully_digital._replace(
        analog=analog, digital=digital / (np.linalg.norm(analog @ digital) or 1)
    )
