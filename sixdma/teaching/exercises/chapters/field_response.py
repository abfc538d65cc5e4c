"""The exercises of the chapter `field-response`."""

import numpy as np
from numpy import ndarray as Array

from sixdma import reference
from sixdma.reference import field_response
from sixdma.teaching import example
from sixdma.teaching.exercises.inputs import example_paths, gaussian, random_paths
from sixdma.teaching.exercises.tasks import Cases, Exercise, Question, Slip


def bare_channel(positions: Array, directions: Array, gains: Array) -> Array:
    """(6): one user's channel at each of some isotropic antennas."""
    differences = positions @ directions.T
    terms = gains * np.exp(-2j * np.pi * differences)
    return terms.sum(axis=1)


def steering_vector(antennas: int, spacing: float, azimuth: float) -> Array:
    """The steering vector of a uniform linear array along x, for a horizontal path.

    `spacing` is in wavelengths, and `azimuth` in radians. Returns (antennas,).
    """
    x = spacing * np.arange(antennas)
    differences = x * np.cos(azimuth)  # of path length
    return np.exp(-2j * np.pi * differences)


def horizontal_pattern(positions: Array, weights: Array, azimuths: Array) -> Array:
    """The beam pattern of an array at an elevation of zero, as a ratio of powers.

    positions : (M, 3). weights : (M,), complex. azimuths : (count,), in radians.
    Returns (count,).
    """
    heights = np.zeros(len(azimuths))
    directions = np.column_stack([np.cos(azimuths), np.sin(azimuths), heights])
    G = field_response(positions, directions)  # each row is an aᴴ
    amplitudes = G @ weights
    sent_power = (abs(weights) ** 2).sum()
    return abs(amplitudes) ** 2 / sent_power


def estimate_gains(positions: Array, directions: Array, measured: Array) -> Array:
    """The least-squares estimate of the gains of one user's paths.

    positions : (M, 3). directions : (L, 3), with L ≤ M.
    measured : (M,), the channel at each position, with noise. Returns (L,).
    """
    G = field_response(positions, directions)
    steering = G.conj().T  # a steering vector in each column
    return np.linalg.pinv(steering) @ measured


def _on_x(*x: float) -> Array:
    """Positions on the x axis."""
    return np.outer(x, [1, 0, 0]).astype(float)


def _scattered(count: int) -> Array:
    """Random positions within two wavelengths of the origin along each axis."""
    return np.random.default_rng(count).uniform(-2, 2, (count, 3))


def _example_positions() -> Array:
    """The antennas of the running example's second sub-array, in its initial pose."""
    return example.scenario.home[1] + example.scenario.offsets


def _responses() -> Cases:
    directions = random_paths(0, users=2, paths=4).directions
    return {
        "For one path along x": (_on_x(0, 0.25), _on_x(1)),
        "For user 1 of the running example": (_example_positions(), example.paths.directions[0]),
        "For five antennas and four paths": (_scattered(5), directions[0]),
        "For two users at once": (_scattered(5), directions),
    }


def _channels() -> Cases:
    paths, directions = example_paths(), random_paths(1, users=1, paths=4).directions[0]
    return {
        "For one path along x": (_on_x(0, 0.25), _on_x(1), np.array([2.0])),
        "For user 1 of the running example": (
            _example_positions(),
            paths.directions[0],
            paths.gains[0],
        ),
        "For five antennas and four paths": (_scattered(5), directions, gaussian(0, 4)),
    }


def _linear_arrays() -> Cases:
    return {
        "For four antennas and an azimuth of 60°": (4, 0.5, np.pi / 3),
        "For a path straight ahead": (2, 0.5, np.pi / 2),
        "For one antenna": (1, 0.5, 1.0),
        "For seven antennas with a wider spacing": (7, 0.8, 2.3),
    }


def _beams() -> Cases:
    azimuths = np.radians([0, 60, 90, 120])
    return {
        "For two antennas with equal weights": (_on_x(0, 0.5), np.ones(2), azimuths[:3]),
        "For a beam of the running example's sub-array towards 60°": (
            _example_positions(),
            np.array([1, -1j]),
            azimuths,
        ),
        "For five antennas with random weights": (
            _scattered(5),
            gaussian(1, 5),
            np.arange(7) - 2.5,
        ),
    }


def _measurements() -> Cases:
    paths, directions = example_paths(), random_paths(2, users=1, paths=4).directions[0]
    user_2 = _example_positions(), paths.directions[1]
    noisy = bare_channel(_scattered(9), directions, gaussian(2, 4)) + 0.1 * gaussian(3, 9)
    return {
        "For one path along x": (_on_x(0, 0.25, 0.5), _on_x(1), np.array([2, -2j, -2])),
        "For user 2 of the running example": (*user_2, bare_channel(*user_2, paths.gains[1])),
        "For nine noisy measurements of four paths": (_scattered(9), directions, noisy),
    }


_NO_TWO_PI = "the factor 2π is left out. One wavelength is a phase of 2π"
_POSITIONS = "positions : (M, 3), with an antenna's position t in each row, in wavelengths.\n"
EXERCISES = [
    Exercise(
        reference.field_response,
        "(5)",
        _responses,
        [
            Slip(
                "2j", "-2j", "the exponent has a minus sign. The conjugate is taken later, in (6)"
            ),
            Slip("2j * np.pi", "1j", _NO_TWO_PI),
            Slip("2j", "1j", "the phase is π for each wavelength, and not 2π"),
            Slip("2j", "2", "the j is left out of the exponent. In Python, write `2j`"),
            Slip(
                "directions @ positions.T",
                "positions @ directions.T",
                "the rows are the antennas. They must be the paths",
            ),
            Slip(
                "directions @ positions.T",
                "(positions @ directions.T).T",
                "`directions.T` is used. For K users it reverses all three dimensions, so "
                "transpose the positions instead",
            ),
        ],
        arguments=_POSITIONS
        + "directions : (L, 3) for one user, with a unit vector ρ in each row, or (K, L, 3) for "
        "K users.\nReturns the complex matrix G, (L, M), or one for each user, (K, L, M).",
        hint="One matrix product gives the inner product of every direction with every position. "
        "With the directions on its left, @ also works for K users at once.",
    ),
    Exercise(
        bare_channel,
        "(6)",
        _channels,
        [
            Slip("-2j", "2j", "G is transposed, but not conjugated"),
            Slip("gains *", "gains.conj() *", "the gains are conjugated too. Conjugate only G"),
            Slip("gains *", "abs(gains) *", "the phases of the gains are left out"),
            Slip("axis=1", "axis=0", "the sum is over the antennas, and not over the paths"),
        ],
        arguments=_POSITIONS + "directions : (L, 3), with a unit vector ρ in each row.\n"
        "gains : (L,), the complex gains σ, which are the row sums of Σ.\n"
        "Returns the complex channel h, (M,). You can use field_response.",
        hint="G has a row for each path. Its conjugate transpose has a row for each antenna, and "
        "its product with the gains adds the paths.",
    ),
    Exercise(
        steering_vector,
        "the definition",
        _linear_arrays,
        [
            Slip(
                "-2j", "2j", "the exponent has a plus sign. That is a row of G, not its conjugate"
            ),
            Slip("np.cos", "np.sin", "the angle is measured from the y axis, and not from x"),
            Slip(
                "np.arange(antennas)",
                "np.arange(1, antennas + 1)",
                "the first antenna is one spacing from the origin, and not at the origin",
            ),
            Slip("spacing * np", "0.5 * np", "the spacing is always half a wavelength"),
            Slip(
                "* differences)",
                "* differences) / np.sqrt(antennas)",
                "the vector is scaled to a length of 1. Here each entry has a magnitude of 1",
            ),
        ],
    ),
    Exercise(
        horizontal_pattern,
        "the definition",
        _beams,
        [
            Slip(
                "G @ weights",
                "G.conj() @ weights",
                "one conjugate is missing, or there is one too many. A row of G is already an aᴴ",
            ),
            Slip(
                "abs(amplitudes) ** 2", "amplitudes**2", "a complex number is squared without abs"
            ),
            Slip(
                "(abs(weights) ** 2).sum()",
                "weights @ weights",
                "‖w‖² is found without a conjugate. Add the squared magnitudes of the weights",
            ),
            Slip(" / sent_power", "", "the pattern is not divided by the power that is sent"),
            Slip(
                "/ sent_power",
                "/ np.sqrt(sent_power)",
                "the pattern is divided by the length of w, and not by its square",
            ),
            Slip(
                "np.cos(azimuths), np.sin(azimuths)",
                "np.sin(azimuths), np.cos(azimuths)",
                "the azimuth is measured from the y axis, and not from x",
            ),
        ],
    ),
    Exercise(
        estimate_gains,
        "least squares",
        _measurements,
        [
            Slip("G.conj().T", "G.T", "G is transposed, but not conjugated"),
            Slip(
                "np.linalg.pinv(steering) @ measured",
                "np.linalg.solve(steering.T @ steering, steering.T @ measured)",
                "least squares is done with a plain transpose. Complex matrices need `.conj().T`",
            ),
            Slip(
                "np.linalg.pinv(steering) @ measured",
                "G @ measured / len(measured)",
                "each gain is found alone. That is right only for orthogonal steering vectors",
            ),
            Slip(
                "np.linalg.pinv(steering) @ measured",
                "np.linalg.solve(steering[: len(G)], measured[: len(G)])",
                "only the first L measurements are used",
            ),
        ],
    ),
]

_PEAK, _MEAN = (1 + 2 + 4) ** 2, 1**2 + 2**2 + 4**2
QUESTIONS = [
    Question(
        "field-response-null",
        "From a peak to a null, along x",
        "wavelengths",
        0.5 / (np.cos(np.radians(60)) - np.cos(np.radians(120))),
        {
            1: "the whole period is given. A null is half-way between two peaks",
            np.pi: "the phase is given, and not the distance",
        },
    ),
    Question(
        "field-response-largest",
        "Largest sum of the two powers",
        "",
        2 * (0.5**2 + 0.5**2),
        {2: "both antennas are put on peaks. Their spacing does not allow it"},
    ),
    Question(
        "field-response-smallest",
        "Smallest sum of the two powers",
        "",
        2 * (0.5**2 + 0.5**2),
        {0: "both antennas are put in nulls. Their spacing does not allow it"},
    ),
    Question(
        "field-response-peak",
        "Peak power over mean power",
        "",
        _PEAK / _MEAN,
        {
            3: "the paths are taken to have equal strength",
            _PEAK: "the peak is not divided by the mean",
            _PEAK / (_MEAN / 3): "the paths' powers are averaged. The mean power is their sum",
            np.sqrt(_PEAK / _MEAN): "amplitudes are compared, and not powers",
            10 * np.log10(_PEAK / _MEAN): "the ratio is given in dB",
        },
    ),
]
