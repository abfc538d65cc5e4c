"""The fully-connected baseline: approximate a fully-digital precoder F by W_A W_D.

The method is alternating minimization, as in Yu, Shen, Zhang and Letaief (arXiv:1601.07340). They
update W_A on a manifold, and we update one phase shifter at a time.
"""

import numpy as np

from sixdma.model.arrays import Complexes
from sixdma.solvers.algebra import invert, unit_modulus, vdot
from sixdma.solvers.compiled import inline_kernel, kernel
from sixdma.solvers.problem import Solution

RIDGE = 1e-10  # keeps W_Aᴴ W_A invertible when two RF chains have the same phases
MAX_ITERATIONS = 200
TOLERANCE = 1e-4  # stop when an iteration removes less than this share of the error


@inline_kernel
def _subtract(total: Complexes, vector: Complexes, factor: complex) -> None:
    """Take `vector` times `factor` from `total`, in a loop that the compiler vectorises."""
    for s in range(len(total)):
        total[s] -= vector[s] * factor


@kernel
def _alternating_minimization(target: Complexes, columns: Complexes) -> None:
    """Lower ‖F − W_A W_D‖ in W_D and W_A in turn. `target` is Fᵀ, and `columns` is W_Aᵀ."""
    (users, antennas), chains = target.shape, len(columns)
    inverse = np.empty((chains, chains), np.complex128)
    digital = np.empty((chains, users), np.complex128)
    residual = np.empty((users, antennas), np.complex128)
    change, last_error = np.empty(antennas, np.complex128), np.inf
    for _ in range(MAX_ITERATIONS):
        for n in range(chains):
            for r in range(n + 1):
                inverse[r, n] = vdot(columns[r], columns[n])
                inverse[n, r] = inverse[r, n].conjugate()
            inverse[n, n] += RIDGE
        invert(inverse)
        digital[:] = 0
        for k in range(users):  # least squares
            for r in range(chains):
                overlap = vdot(columns[r], target[k])
                for n in range(chains):
                    digital[n, k] += inverse[n, r] * overlap
            for s in range(antennas):
                residual[k, s] = target[k, s]
            for n in range(chains):
                _subtract(residual[k], columns[n], digital[n, k])
        error = vdot(residual.ravel(), residual.ravel()).real
        if error > (1 - TOLERANCE) * last_error or error < 1e-20:
            return
        last_error = error
        for n in range(chains):  # each phase shifter's best setting, given all the others
            column, energy = columns[n], vdot(digital[n], digital[n]).real
            change[:] = 0
            for k in range(users):
                _subtract(change, residual[k], -digital[n, k].conjugate())
            for s in range(antennas):
                best = unit_modulus(change[s] + energy * column[s])
                change[s], column[s] = best - column[s], best
            for k in range(users):
                _subtract(residual[k], change, digital[n, k])


def approximate(fully_digital: Solution) -> Solution:
    """Connect one RF chain per sub-array to every antenna, and rescale to the budget."""
    target, chains = fully_digital.digital, len(fully_digital.centers)
    singular_vectors = np.linalg.svd(target)[0].T[:chains]
    columns = np.exp(1j * np.angle(singular_vectors)).copy()
    _alternating_minimization(target.T.copy(), columns)
    analog = columns.T.copy()
    digital = np.linalg.lstsq(analog, target, rcond=1e-6)[0]
    return fully_digital._replace(
        analog=analog, digital=digital / (np.linalg.norm(analog @ digital) or 1)
    )
