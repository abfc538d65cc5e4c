"""The exercises of the chapter `problem`."""

import numpy as np
from numpy import ndarray as Array

from sixdma import reference
from sixdma.model.paths import Paths
from sixdma.reference import analog_matrix
from sixdma.teaching import example
from sixdma.teaching.exercises.inputs import example_channel, gaussian, random_paths
from sixdma.teaching.exercises.tasks import Cases, Exercise, Question, Slip


def zero_forcing(h: Array, power: float) -> Array:
    """The ZF precoder whose K beams have equal powers that add up to `power`.

    h : (K, antennas), with h_k as row k. Returns (antennas, K), with f_k as column k.
    """
    beams = np.linalg.pinv(h.conj())  # so that h.conj() @ beams is the identity
    unit_beams = beams / np.linalg.norm(beams, axis=0)
    return unit_beams * np.sqrt(power / len(h))


def channel_correlation(h: Array) -> Array:
    """The correlation of each pair of users' channels, from 0 to 1.

    h : (K, antennas), with h_k as row k. Returns (K, K), real.
    """
    lengths = np.linalg.norm(h, axis=1, keepdims=True)
    unit = h / lengths
    return abs(unit.conj() @ unit.T)


def hybrid_zero_forcing(h: Array, power: float) -> tuple[Array, Array]:
    """W_A and W_D of a sub-connected array with one sub-array for each user.

    h : (K, K·M), with h_k as row k. Returns (K·M, K) and (K, K).
    """
    users = len(h)
    blocks = np.split(h, users, axis=1)  # one for each sub-array
    own = np.concatenate([blocks[n][n] for n in range(users)])
    analog = analog_matrix(np.exp(1j * np.angle(own)), users)
    digital = np.linalg.inv(h.conj() @ analog)
    lengths = np.linalg.norm(analog @ digital, axis=0)  # of the beams
    return analog, digital / lengths * np.sqrt(power / users)


def _noisy_paths() -> Cases:
    one_path = Paths([[[0, 1, 0]]], [[6]], [[[0, 0, -1]]])
    return {
        "For one path with a gain of 6, and a noise power of 4": (one_path, 4.0),
        "On the running example": (example.paths, example.scenario.noise_mw),
        "For four users with five paths each": (random_paths(0, users=4, paths=5), 0.3),
        "For a gain of zero": (Paths([[[0, 1, 0]]], [[0]], [[[0, 0, -1]]]), 4.0),
    }


def _shifts() -> Cases:
    phases = np.random.default_rng(0).uniform(-np.pi, np.pi, 15)
    return {
        "For two sub-arrays of two antennas": (np.array([1, 1j, -1, -1j]), 2),
        "For one sub-array": (np.array([1, 1j, -1]), 1),
        "For three sub-arrays of five antennas": (np.exp(1j * phases), 3),
        "For three sub-arrays of one antenna": (np.array([1, 1j, -1]), 3),
    }


def _received() -> Cases:
    h = example_channel()
    return {
        "For two users": (np.array([[2.0, 1.0], [0.0, 3.0]]),),
        "On the running example": (h.conj() @ h.T,),
        "For one user": (np.array([[1 + 2j]]),),
        "For four users with random amplitudes": (gaussian(0, 4, 4),),
        "For a channel of zero": (np.zeros((2, 2), complex),),
    }


def _channels() -> Cases:
    return {
        "For two users and two antennas": (np.array([[1.0, 0.0], [1.0, 1.0]]), 8.0),
        "On the running example": (example_channel(), 10.0),
        "For three users and five antennas": (gaussian(1, 3, 5), 2.0),
    }


def _users() -> Cases:
    return {label: (h,) for label, (h, _) in _channels().items()}


def _hybrid_channels() -> Cases:
    return {
        "For two users and four antennas": (np.array([[1, 1j, 1, 1], [1, -1j, 2, 2]]), 4.0),
        "On the running example": (example_channel(), 10.0),
        "For three users and twelve antennas": (gaussian(2, 3, 12), 2.0),
    }


EXERCISES = [
    Exercise(
        reference.normalize_noise,
        "the definition",
        _noisy_paths,
        [
            Slip(
                "np.sqrt(noise_mw)", "noise_mw", "the gains are divided by the power, not its root"
            ),
            Slip("gains / np", "gains * np", "the gains are multiplied, and not divided"),
        ],
        arguments="paths : has directions (K, L, 3), gains (K, L) and polarizations (K, L, 3). "
        "All three are read-only, so `paths.gains /= ...` fails.\n"
        "noise_mw : the noise power σ², in milliwatts\n"
        "Returns a new Paths(directions, gains, polarizations).",
        hint="A gain is an amplitude, and the noise is given as a power. The directions and the "
        "polarizations do not change.",
    ),
    Exercise(
        reference.sinr,
        "(15)",
        _received,
        [
            Slip(
                "powers - np.diag(wanted)", "powers", "a user's own stream counts as interference"
            ),
            Slip("axis=1", "axis=0", "the interference is summed over a column, and not a row"),
            Slip("(1 + (powers", "(0 + (powers", "the noise power of 1 is left out"),
            Slip("abs(received) ** 2", "abs(received)", "amplitudes are used in place of powers"),
            Slip("abs(received) ** 2", "received**2", "the amplitudes are squared without abs()"),
        ],
        arguments="received : (K, K), the complex amplitudes g_kj. The noise has a power of 1.\n"
        "Returns (K,), the SINR Γ_k of each user, as a ratio and not in dB.",
        hint="The wanted powers are on the diagonal of |received|². The rest of row k is the "
        "interference at user k.",
    ),
    Exercise(
        reference.sum_rate,
        "(15)",
        _received,
        [
            Slip("np.log2", "np.log", "the natural logarithm is used"),
            Slip("1 + sinr", "sinr", "the 1 inside the logarithm is left out"),
            Slip(".sum()", ".mean()", "the rates are averaged, and not added"),
            Slip(
                "sinr(received)).sum()",
                "sinr(received).sum())",
                "the SINRs are added before the logarithm is taken",
            ),
        ],
        arguments="received : (K, K), the complex amplitudes g_kj. The noise has a power of 1.\n"
        "Returns one number. Use sinr(received), which is (K,).",
        hint="Find each user's rate from its own SINR, with the logarithm to base 2. Then add.",
    ),
    Exercise(
        reference.analog_matrix,
        "(4)",
        _shifts,
        [
            Slip(
                "np.repeat(np.eye(subarrays), len(shifts) // subarrays, axis=0)",
                "np.tile(np.eye(subarrays), (len(shifts) // subarrays, 1))",
                "the antennas go to the RF chains in turn, and not in blocks of M",
            ),
            Slip("shifts[:, None]", "shifts.conj()[:, None]", "the phase factors are conjugated"),
            Slip(
                "shifts[:, None]",
                "shifts.real[:, None]",
                "the matrix is real, and loses the imaginary parts. Create it with dtype=complex",
            ),
        ],
        arguments="shifts : (N·M,), the complex phase factors: b_1, then b_2, and so on\n"
        "subarrays : N, which is also the number of RF chains\n"
        "Returns W_A, with a row for each antenna and a column for each RF chain.",
        hint="Start from a complex matrix of zeros. Column n has M entries that are not zero, in "
        "the rows of the antennas of sub-array n.",
    ),
    Exercise(
        zero_forcing,
        "zero forcing",
        _channels,
        [
            Slip("pinv(h.conj())", "pinv(h)", "the conjugate of the channel is left out"),
            Slip(", axis=0)", ") * np.sqrt(len(h))", "all the beams are scaled by one factor"),
            Slip("power / len(h)", "power", "each beam gets the whole power"),
            Slip(
                "np.sqrt(power / len(h))", "power / len(h)", "a beam's length is set to its power"
            ),
        ],
    ),
    Exercise(
        channel_correlation,
        "the definition",
        _users,
        [
            Slip("unit.conj() @", "unit @", "the conjugate is left out of the inner product"),
            Slip("h / lengths", "h", "the channels are not scaled to unit length"),
            Slip("axis=1", "axis=0", "the columns of h are scaled to unit length, not its rows"),
            Slip("@ unit.T)", "@ unit.T) ** 2", "the correlation is squared"),
        ],
    ),
    Exercise(
        hybrid_zero_forcing,
        "the design",
        _hybrid_channels,
        [
            Slip(
                "np.exp(1j",
                "np.exp(-1j",
                "the phases are negated, although hᴴf already conjugates the channel",
            ),
            Slip("h.conj() @ analog", "h @ analog", "the conjugate of the channel is left out"),
            Slip(
                "norm(analog @ digital,",
                "norm(digital,",
                "the power is measured at the RF chains, and not at the antennas",
            ),
            Slip("power / users", "power", "each beam gets the whole power"),
            Slip(", axis=0)", ") / np.sqrt(users)", "all the beams are scaled by one factor"),
        ],
    ),
]

_SUB_CONNECTED_SNR = 10 * 1.5 * (5 + np.sqrt(17)) / 8
QUESTIONS = [
    Question(
        "problem-one-user",
        "Rate of user 1",
        "bit/s/Hz",
        np.log2(1 + 18.75),
        {np.log(1 + 18.75): "the natural logarithm is used", 18.75: "the SNR is given as the rate"},
    ),
    Question(
        "problem-sub-connected",
        "Rate of user 1",
        "bit/s/Hz",
        np.log2(1 + _SUB_CONNECTED_SNR),
        {
            np.log2(1 + 18.75): "the antennas may have different amplitudes, as in exercise 1",
            np.log2(1 + 2 * _SUB_CONNECTED_SNR): "the power is not divided among M antennas",
            np.log(1 + _SUB_CONNECTED_SNR): "the natural logarithm is used",
            _SUB_CONNECTED_SNR: "the SNR is given as the rate",
        },
    ),
    Question(
        "problem-largest-rate",
        "Largest sum rate",
        "bit/s/Hz",
        np.log2(1 + 10),
        {
            2 * np.log2(1 + 5): "the interference is left out",
            np.log(1 + 10): "the natural logarithm is used",
            2 * np.log2(1 + 5 / 6): "the power is shared equally",
        },
    ),
    Question(
        "problem-smallest-rate",
        "Smallest sum rate",
        "bit/s/Hz",
        2 * np.log2(1 + 5 / 6),
        {
            np.log2(1 + 5 / 6): "only one user's rate is counted",
            2 * np.log(1 + 5 / 6): "the natural logarithm is used",
            2: "the noise is left out",
            np.log2(1 + 10): "one user gets all the power",
        },
    ),
]
