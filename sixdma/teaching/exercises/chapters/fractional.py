"""The exercises of the chapter `fractional`."""

import numpy as np
from numpy import ndarray as Array

from sixdma.reference import slack, surrogate
from sixdma.teaching.exercises.inputs import example_channel, gaussian
from sixdma.teaching.exercises.tasks import Cases, Exercise, Question, Slip


def log_sinr_bound(sinrs: Array) -> tuple[Array, Array]:
    """The a and c of the bound ln(1 + Γ) ≥ a ln Γ + c that is tight at `sinrs`.

    sinrs : (K,), positive, not in dB. Returns a and c, each (K,).
    """
    a = sinrs / (1 + sinrs)
    c = np.log(1 + sinrs) - a * np.log(sinrs)
    return a, c


def power_control_step(gains: Array, powers: Array, max_power: float) -> Array:
    """The powers up to `max_power` that maximise the surrogate, tight at `powers`.

    gains : (K, K), from transmitter j to user k at [k, j]. powers : (K,). Returns (K,).
    """
    received = np.sqrt(gains * powers)  # column j is scaled by p_j
    u, v = slack(received)
    linear = (1 + u) * v * np.sqrt(gains.diagonal())  # A_j
    quadratic = ((1 + u) * v**2) @ gains  # B_j, a sum over the users
    amplitudes = linear / quadratic
    return np.minimum(amplitudes**2, max_power)


def _received() -> Cases:
    h = example_channel()
    return {
        "For one user": (np.array([[2.0]]),),
        "On the running example": (h.conj() @ h.T,),
        "For four users with random amplitudes": (gaussian(0, 4, 4),),
        "For three users, of whom one has no beam": (gaussian(1, 3, 3) * [1, 0, 1],),
        "For a channel of zero": (np.zeros((2, 2), complex),),
    }


def _received_and_slack() -> Cases:
    h = example_channel()
    mrt = h.conj() @ h.T
    return {
        "For one user": (np.array([[3.0]]), np.array([4.0]), np.array([0.4])),
        "On the running example, where the surrogate is tight": (mrt, *slack(mrt)),
        "For four users, where it is not tight": (gaussian(0, 4, 4), *slack(gaussian(2, 4, 4))),
        "For a channel of zero": (np.zeros((2, 2), complex), np.zeros(2), np.zeros(2, complex)),
    }


def _sinrs() -> Cases:
    return {
        "For one user": (np.array([1.0]),),
        "For two users": (np.array([3.0, 0.25]),),
        "For SINRs from −20 to 30 dB": (np.logspace(-2, 3, 6),),
    }


def _links() -> Cases:
    h = example_channel()
    return {
        "For one user": (np.array([[1.0]]), np.array([4.0]), 9.0),
        "For two users": (np.array([[4.0, 1.0], [2.0, 1.0]]), np.array([1.0, 1.0]), 1.0),
        "On the running example": (abs(h.conj() @ h.T) ** 2, np.array([2.0, 3.0]), 3.0),
        "For five users": (abs(gaussian(3, 5, 5)) ** 2, np.linspace(0.5, 2, 5), 2.0),
    }


EXERCISES = [
    Exercise(
        surrogate,
        "(17)",
        _received_and_slack,
        [
            Slip("np.log(1 + u)", "np.log2(1 + u)", "the logarithm has the base 2, and not e"),
            Slip("v.conj() *", "v *", "the conjugate of v is left out"),
            Slip("total = 1 + ", "total = ", "the noise power of 1 is left out of the total T"),
            Slip("axis=1", "axis=0", "the total T is summed over a column, and not a row"),
            Slip("2 * (v", "(v", "the factor 2 in the second line of (17) is left out"),
        ],
        arguments="received : (K, K), complex, with g_kj at [k, j]. The noise has a power of 1.\n"
        "u : (K,), real, and v : (K,), complex. They need not make the surrogate tight.\n"
        "Returns one real number, the sum over the users.",
        hint="First find each user's total T: 1 plus the sum of its row of |received|². The wanted "
        "amplitudes are on the diagonal. Then add the three lines of (17).",
    ),
    Exercise(
        slack,
        "the update by (18) and (19)",
        _received,
        [
            Slip("total = 1 + ", "total = ", "the noise power of 1 is left out of the total T"),
            Slip("axis=1", "axis=0", "the total T is summed over a column, and not a row"),
            Slip(
                "/ total",
                "/ (total - abs(received.diagonal()) ** 2)",
                "the wanted power is left out of the total T",
            ),
            Slip(
                ".diagonal() /", ".diagonal().conj() /", "v is conjugated, which (19) does not do"
            ),
            Slip(
                "received.diagonal()",
                "abs(received.diagonal())",
                "v loses the phase of the wanted amplitude",
            ),
        ],
        arguments="received : (K, K), complex, with g_kj at [k, j]. The noise has a power of 1.\n"
        "Returns u, (K,), real, and then v, (K,), complex. You can use sinr(received).",
        hint="The total T of user k is all that it receives: the noise, and every stream in row k, "
        "including its own.",
    ),
    Exercise(
        log_sinr_bound,
        "the tangent",
        _sinrs,
        [
            Slip("sinrs / (1", "1 / (1", "the slope is taken with respect to Γ, and not ln Γ"),
            Slip(" - a * np.log(sinrs)", "", "c is the rate at Γ₀, with a ln Γ₀ not subtracted"),
            Slip(
                "np.log(1 + sinrs) - a * np.log(sinrs)",
                "np.log2(1 + sinrs) - a * np.log2(sinrs)",
                "the logarithms have the base 2, and not e",
            ),
        ],
    ),
    Exercise(
        power_control_step,
        "the maximum of (17)",
        _links,
        [
            Slip(
                "np.sqrt(gains * powers)", "gains * powers", "`slack` gets powers, not amplitudes"
            ),
            Slip("gains * powers", "gains * powers[:, None]", "p_j scales row j, and not column j"),
            Slip("@ gains", "@ gains.T", "the penalty on a transmitter is summed over a row of G"),
            Slip("amplitudes**2", "amplitudes", "the best √p is not squared to give a power"),
            Slip(
                "np.minimum(amplitudes**2, max_power)",
                "amplitudes**2",
                "the limit on the power is left out",
            ),
        ],
    ),
]
QUESTIONS = [
    Question(
        "fractional-u1",
        "u₁",
        "",
        4 / (1 + 1),
        {4: "the noise or the interference is left out", 4 / 6: "the wanted power is divided by T"},
    ),
    Question(
        "fractional-u2",
        "u₂",
        "",
        1 / (1 + 0),
        {1 / 2: "g₁₂ counts as interference at user 2, or the wanted power is divided by T"},
    ),
    Question(
        "fractional-v1",
        "v₁",
        "",
        2 / (1 + 4 + 1),
        {
            2 / 5: "the noise or the interference is left out",
            2 / 2: "the wanted power is left out of the total T",
        },
    ),
    Question(
        "fractional-v2",
        "Imaginary part of v₂",
        "",
        1 / (1 + 0 + 1),
        {
            -1 / 2: "v is conjugated, which (19) does not do",
            1: "the noise or the wanted power is left out of the total T",
            1 / 3: "g₁₂ counts as interference at user 2",
        },
    ),
    Question(
        "fractional-iterations",
        "Number of iterations",
        "",
        (20**2 - 10**2) / 2,
        {
            (20 - 10) * 10: "every step is as long as the first, although the steps shrink",
            20**2 - 10**2: "each iteration adds 1 to the SNR. Expand (g + 1/g)² again",
            149: "the last iteration, which takes g past 20, is not counted",
            151: "the start, g = 10, is counted as an iteration",
        },
        within=0.001,  # a count is exact
    ),
]
