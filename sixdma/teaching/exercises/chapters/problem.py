"""The exercises of the chapter `problem`."""

import numpy as np
from numpy import ndarray as Array

from sixdma import reference
from sixdma.teaching.exercises.inputs import example_channel, gaussian
from sixdma.teaching.exercises.tasks import Cases, Exercise, Question, Slip


def zero_forcing(h: Array, power: float) -> Array:
    """The zero-forcing precoder whose K beams have equal powers that add up to `power`.

    h : (K, antennas), with h_k as row k. Returns (antennas, K), with a beam in each column.
    """
    beams = np.linalg.pinv(h.conj())  # so that h.conj() @ beams is the identity
    unit_beams = beams / np.linalg.norm(beams, axis=0)
    return unit_beams * np.sqrt(power / len(h))


def _received() -> Cases:
    h = example_channel()
    return {
        "For two users": (np.array([[2.0, 1.0], [0.0, 3.0]]),),
        "On the running example": (h.conj() @ h.T,),
        "For one user": (np.array([[1 + 2j]]),),
        "For four users with random amplitudes": (gaussian(0, 4, 4),),
    }


def _channels() -> Cases:
    return {
        "For two users and two antennas": (np.array([[1.0, 0.0], [1.0, 1.0]]), 8.0),
        "On the running example": (example_channel(), 10.0),
        "For three users and five antennas": (gaussian(1, 3, 5), 2.0),
    }


EXERCISES = [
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
        ],
        arguments="received : (K, K), complex. The noise has a power of 1. Returns (K,).",
        hint="The wanted powers are on the diagonal of |received|². The rest of row k is the "
        "interference at user k.",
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
]
QUESTIONS = [
    Question(
        "problem-one-user",
        "Rate of user 1",
        "bit/s/Hz",
        np.log2(1 + 18.75),
        {np.log(1 + 18.75): "the natural logarithm is used", 18.75: "the SNR is given as the rate"},
    ),
]
