"""The exercises of the chapter `digital`."""

import numpy as np
from numpy import ndarray as Array

from sixdma import reference
from sixdma.teaching.exercises.inputs import example_channel, example_design, gaussian
from sixdma.teaching.exercises.tasks import Cases, Exercise, Question, Slip


def regularized_zero_forcing(h: Array, power: float) -> Array:
    """The RZF precoder with λ = K / power, scaled as a whole to use `power`.

    h : (K, antennas), with h_k as row k. Returns (antennas, K), a beam in each column.
    """
    users, antennas = h.shape
    outer_products = h.T @ h.conj()  # the sum of h_k h_kᴴ
    regularized = outer_products + users / power * np.eye(antennas)
    beams = np.linalg.solve(regularized, h.T)
    return beams * np.sqrt(power) / np.linalg.norm(beams)


def water_filling(gains: Array, power: float) -> Array:
    """The powers p ≥ 0 that add up to `power` and maximise Σ ln(1 + gains · p).

    gains : (K,), positive. Returns (K,).
    """
    bottom = 1 / gains
    low, high = 0.0, power + bottom.min()  # two water levels, 1/λ
    while high - low > 1e-13 * high:
        level = (low + high) / 2
        powers = np.maximum(level - bottom, 0)
        if powers.sum() > power:
            high = level
        else:
            low = level
    return powers


def _subproblem(effective: Array, start: Array, budget: float) -> tuple[Array, Array, Array, float]:
    """The arguments of `digital_beamformer`, with the surrogate tight at the beamformer `start`."""
    u, v = reference.slack(effective.conj().T @ start)
    return effective, u, v, budget


def _subproblems() -> Cases:
    initial = example_design()
    effective, mrt = initial.analog.T @ example_channel().T, initial.digital
    # Without the test of the eigenvalues, a singular Ψ at λ = 0 gives a result that rounding
    # decides, and which no slip can match. So such a Ψ is diagonal here.
    separate = np.eye(2), np.array([4.0, 0.0])
    return {
        "For one user and one RF chain": (np.ones((1, 1)), np.array([4.0]), np.array([0.4]), 4.0),
        "On the running example": _subproblem(effective, mrt, 5.0),
        "For four users and three RF chains": _subproblem(
            gaussian(0, 3, 4), gaussian(1, 3, 4), 0.5
        ),
        "For five users and three RF chains, with a budget so large that λ = 0": _subproblem(
            gaussian(2, 3, 5), gaussian(3, 3, 5), 1e4
        ),
        "For three users, of whom one is dropped": _subproblem(
            gaussian(4, 4, 3), gaussian(5, 4, 3) * [1, 0, 1], 2.0
        ),
        "For two users, of whom one is weak": (*separate, np.array([0.4, 1e-5]), 9.0),
        "Where an eigenvalue is so small that it counts as zero": (
            *separate,
            np.array([0.4, 1e-9]),
            9.0,
        ),
        "At a very low SNR, where all the eigenvalues are small": _subproblem(
            1e-4 * gaussian(9, 2, 3), gaussian(10, 2, 3), 10.0
        ),
        "For a channel of zero": _subproblem(np.zeros((2, 3), complex), np.zeros((2, 3)), 5.0),
    }


def _channels() -> Cases:
    # The two sizes differ by at most 1. Otherwise λ in place of λI gives a singular matrix, and a
    # result that no slip can match.
    effective = example_channel() @ reference.analog_matrix(np.ones(4), 2)
    return {
        "For two users and two antennas": (np.array([[1.0, 0.0], [1.0, 1.0]]), 2.0),
        "For the effective channels of the running example": (effective, 5.0),
        "For four users and five antennas": (gaussian(6, 4, 5), 20.0),
        "For three users and two antennas": (gaussian(7, 3, 2), 0.5),
    }


def _gains() -> Cases:
    return {
        "For two users": (np.array([1.0, 0.5]), 3.0),
        "On the running example": ((abs(example_channel()) ** 2).sum(axis=1), 10.0),
        "For three users, of whom one is very weak": (np.array([0.25, 0.05, 0.5]), 4.0),
        "For seven users with random gains": (abs(gaussian(8, 7)) ** 2, 0.5),
    }


_NO_IDENTITY = "λ is added to every entry, and not only to the diagonal. Multiply it by np.eye"
EXERCISES = [
    Exercise(
        reference.digital_beamformer,
        "(22)",
        _subproblems,
        [
            Slip("mu = (1 + u) * abs", "mu = abs", "the factor 1 + u is left out of μ"),
            Slip("(1 + u) * v * eff", "v * eff", "the factor 1 + u is left out of ω"),
            Slip("* v * eff", "* v.conj() * eff", "ω has the conjugate of v in place of v"),
            Slip(
                "vectors.conj().T @",
                "vectors.T @",
                "the eigenvectors are not conjugated in the components of ω",
            ),
            Slip("(values + high)", "values", "λ stays at zero, whatever the budget"),
            Slip(
                "values > 1e-14",
                "values >= 1e-14",
                "an eigenvalue equal to the threshold is kept. If Ψ is zero, that gives 0/0. "
                "Keep only those above the threshold",
            ),
            Slip(
                "1e-14 * values.max()",
                "1e-14",
                "the threshold is 1e-14 itself, and not that share of the largest eigenvalue",
            ),
            Slip(
                "1e-14 * values.max()",
                "0",
                "only an eigenvalue of exactly zero is left out, and not a very small one",
            ),
            Slip(
                "1e-14 * values.max()",
                "-np.inf",
                "the eigenvalues that count as zero are not left out",
            ),
        ],
        arguments="effective : (N, K), complex, with the effective channel ψ_k as column k.\n"
        "u : (K,), real, and v : (K,), complex: the slack variables.\n"
        "budget : the limit on the squared Frobenius norm of W_D. It is P/M already.\n"
        "Returns W_D, (N, K), with w_k as column k. It is all zeros if Ψ is zero.",
        hint="Form Ψ, and get its eigenvalues and eigenvectors from np.linalg.eigh. Leave out "
        "those whose eigenvalue counts as zero. Find the components of every ω_k, and write the "
        "power as a function of λ. Try λ = 0 first, and bisect only if that is over the budget.",
    ),
    Exercise(
        regularized_zero_forcing,
        "regularised zero forcing",
        _channels,
        [
            Slip("h.T @ h.conj()", "h.conj().T @ h", "the wrong factor of h_k h_kᴴ is conjugated"),
            Slip("regularized, h.T", "regularized, h.conj().T", "the last h_k is conjugated"),
            Slip("users / power", "1 / power", "λ is 1/P, and not K/P"),
            Slip(" * np.eye(antennas)", "", _NO_IDENTITY),
            Slip(  # the same mistake, in the form with a K × K inverse
                "np.linalg.solve(regularized, h.T)",
                "h.T @ np.linalg.inv(h.conj() @ h.T + users / power)",
                _NO_IDENTITY,
            ),
            Slip(
                "np.linalg.norm(beams)",
                "np.linalg.norm(beams, axis=0) / np.sqrt(users)",
                "each beam is scaled by a factor of its own",
            ),
            Slip("np.sqrt(power)", "power", "the norm of the precoder is set to P, and not √P"),
        ],
    ),
    Exercise(
        water_filling,
        "water-filling",
        _gains,
        [
            Slip("np.maximum(level - bottom, 0)", "level - bottom", "a power may be negative"),
            Slip("1 / gains", "gains", "the gain a is subtracted from the level, and not 1/a"),
            Slip(
                "1 / gains", "1 / gains**2", "the gains are squared. They are power gains already"
            ),
            Slip(
                "power + bottom.min()",
                "power",
                "the search for the level ends at P, although the level can be higher",
            ),
        ],
    ),
]
QUESTIONS = [
    Question(
        "digital-next-w",
        "The next w",
        "",
        np.sqrt(121 / 25),
        {2 / 0.8: "the budget is left out", 121 / 25: "the budget limits |w|, and not |w|²"},
    ),
    Question(
        "digital-multiplier",
        "Lagrange multiplier λ",
        "",
        2 / np.sqrt(121 / 25) - 0.8,
        {
            0: "the unconstrained maximum is taken to be feasible",
            2 / 2.2 - 0.16: "the factor 1 + u is left out of Ψ",
            0.4 / 2.2 - 0.16: "the factor 1 + u is left out of both Ψ and ω",
        },
    ),
]
