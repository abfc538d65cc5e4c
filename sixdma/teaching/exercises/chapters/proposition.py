"""The exercises of the chapter `proposition`."""

import inspect

import numpy as np
from numpy import ndarray as Array

from sixdma import reference
from sixdma.model.paths import Paths
from sixdma.reference import couplings
from sixdma.teaching.example import scenario
from sixdma.teaching.exercises.inputs import example_paths, general_paths, random_paths
from sixdma.teaching.exercises.tasks import Cases, Exercise, Question, Slip


def mean_channel_power(paths: Paths, axis: Array) -> Array:
    """Each user's |h|² at one dipole, averaged over the phases of its paths.

    axis : (3,), the dipole's unit vector a. Returns (K,).
    """
    amplitudes = couplings(paths) @ axis  # (K, L)
    powers = abs(amplitudes) ** 2
    return powers.sum(axis=1)


def best_dipole_axis(paths: Paths) -> Array:
    """The unit axis with the largest sum of the users' mean powers.

    Returns (3,), real, with a positive last entry.
    """
    q = couplings(paths).reshape(-1, 3)  # a row for each path of each user
    B = (q.T @ q.conj()).real
    _, vectors = np.linalg.eigh(B)  # in columns, from the smallest eigenvalue
    axis = vectors[:, -1]
    return axis * np.sign(axis[2])


def _one_path() -> Paths:
    return Paths([[[0, 1, 0]]], [[2]], [[[0, 0, -1]]])


def _paths() -> Cases:
    return {
        "For one path along y, with a gain of 2 and the receiver (0, 0, −1)": (_one_path(),),
        "On the running example": (example_paths(),),
        "For complex receivers that do not lie across their paths": (general_paths(0, 4, 5),),
    }


def _subarrays() -> Cases:
    rng = np.random.default_rng(1)
    return {
        "For one upright antenna at (0, 1/4, 0), and one matched path along y with a gain of 2": (
            _one_path(),
            np.array([0, 0.25, 0]),
            np.zeros(3),
            np.zeros((1, 3)),
        ),
        "On the running example": (
            example_paths(),
            scenario.home[0],
            np.zeros(3),
            scenario.offsets,
        ),
        "For five antennas in a random pose": (
            general_paths(1, users=2, paths=6),
            *rng.uniform(-2, 2, (2, 3)),
            rng.uniform(-1, 1, (5, 3)),
        ),
    }


def _arrays() -> Cases:
    rng = np.random.default_rng(2)
    return {
        "For upright antennas at y = 0 and 1/4, and one matched path along y with a gain of 2": (
            _one_path(),
            np.array([[0, 0, 0], [0, 0.25, 0]]),
            np.zeros((2, 3)),
            np.zeros((1, 3)),
        ),
        "On the running example": (
            example_paths(),
            scenario.home,
            np.zeros((2, 3)),
            scenario.offsets,
        ),
        "For four sub-arrays of five antennas in random poses": (
            general_paths(2, users=2, paths=6),
            *rng.uniform(-2, 2, (2, 4, 3)),
            rng.uniform(-1, 1, (5, 3)),
        ),
    }


def _axes() -> Cases:
    upright = np.array([0.0, 0, 1])
    return {
        "For an upright dipole, and one matched path with a gain of 2": (_one_path(), upright),
        "On the running example": (example_paths(), upright),
        "For four users and a tilted dipole": (general_paths(3, 4, 5), np.array([2, -1, 2]) / 3),
    }


def _path_sets() -> Cases:
    # Every B has three different eigenvalues, so that a wrong eigenvector is unique too.
    receivers = np.array([[-1, 2, 2], [2, -1, 2], [2, 2, -1]]) / 3
    perpendicular = Paths([np.roll(receivers, 1, axis=0)], [[1, 1.5, 2]], [receivers])
    return {
        "For three paths with perpendicular receivers, the strongest with (2, 2, −1)/3": (
            perpendicular,
        ),
        "On the running example": (example_paths(),),
        "For four users with five paths each": (general_paths(4, 4, 5),),
        "For one user with seven paths": (general_paths(5, 1, 7),),
        "For five users with two paths each": (random_paths(6, 5, 2),),
    }


_FROM_B = inspect.getsource(best_dipole_axis).partition("B = ")[2]
#: A complex eigenvector depends on which factor is conjugated, and on how its sign is chosen.
_COMPLEX_MATRIX = [
    Slip(
        _FROM_B,
        f"{B}\n    axis = np.linalg.eigh(B)[1][:, -1]\n    return {result}\n",
        "B is left complex. The axis is real, so take the real part of B before its eigenvectors",
    )
    for B in ("q.T @ q.conj()", "q.conj().T @ q")
    for result in (
        "axis * np.sign(axis[2])",
        "axis * np.sign(axis[2].real)",
        "axis.real * np.sign(axis[2].real)",
    )
]
EXERCISES = [
    Exercise(
        reference.couplings,
        "the definition of q",
        _paths,
        [
            Slip("np.sqrt(1.5) * ", "", "the factor √(3/2) is left out"),
            Slip("paths.gains[..., None] * ", "", "the path's gain σ is left out"),
            Slip(
                "along * rho - receivers",
                "receivers - along * rho",
                "the matrix is I − ρρᵀ, and not ρρᵀ − I",
            ),
            Slip(
                "along * rho - receivers",
                "-receivers",
                "the term ρρᵀ is left out, which is right only for a receiver across its path",
            ),
        ],
        arguments="paths.directions : (K, L, 3), the unit vectors ρ\n"
        "paths.gains : (K, L), the complex σ\n"
        "paths.polarizations : (K, L, 3), the p^r. They may be complex, and need not lie across "
        "their paths.",
        hint="You need no 3 × 3 matrix: ρρᵀp is the vector ρ times the number ρᵀp. Loops over "
        "the users and the paths are fine. Nothing is conjugated.",
    ),
    Exercise(
        reference.subarray_channel,
        "(33)",
        _subarrays,
        [
            Slip("waves.conj()", "waves", "the field response is not conjugated"),
            Slip("[:, 2]", "[2]", "the axis is the third row of R, and not its third column"),
            Slip(
                "antenna_positions(center, angles, offsets)",
                "center + offsets",
                "the antennas' offsets are not rotated with their sub-array",
            ),
            Slip(
                "couplings(paths) @",
                "couplings(paths).conj() @",
                "the couplings are conjugated, as well as the field response",
            ),
        ],
        arguments="paths : has directions (K, L, 3)\n"
        "center, angles : (3,), the pose. offsets : (M, 3), as in (2)\n"
        "Use couplings(paths), rotation(angles), antenna_positions(center, angles, offsets) and "
        "field_response(positions, paths.directions), which is (K, L, M).",
        hint="The axis a is the third column of R. Each path has one number aᵀq, which all the "
        "antennas share. Multiply it by the conjugate of the field response, and sum over the "
        "paths.",
    ),
    Exercise(
        reference.channel,
        "(33)",
        _arrays,
        [
            Slip("np.hstack", "np.vstack", "the sub-arrays' blocks are stacked as rows"),
            Slip("c, r, offsets)", "c, r, offsets).conj()", "row k is the conjugate of h_k"),
            Slip("c, r, offsets)", "c, angles[0], offsets)", "all sub-arrays get the first angles"),
        ],
        arguments="centers, angles : (N, 3), with a row for each sub-array\n"
        "offsets : (M, 3), the same for all sub-arrays\n"
        "The first M columns of the result are those of the first sub-array. Use "
        "subarray_channel(paths, center, angles, offsets), which is (K, M).",
        hint="Compute one block for each sub-array, from its own centre and angles. Then join "
        "the blocks along the axis of the antennas.",
    ),
    Exercise(
        mean_channel_power,
        "the average",
        _axes,
        [
            Slip(
                "powers.sum(axis=1)",
                "abs(amplitudes.sum(axis=1)) ** 2",
                "the amplitudes are added before they are squared, as at one fixed position",
            ),
            Slip(
                "abs(amplitudes) ** 2", "amplitudes**2", "complex numbers are squared without abs"
            ),
            Slip("sum(axis=1)", "mean(axis=1)", "the paths' powers are averaged, and not added"),
            Slip("axis=1", "axis=0", "the sum is over the users, and not over the paths"),
        ],
    ),
    Exercise(
        best_dipole_axis,
        "the best axis",
        _path_sets,
        [
            Slip("[:, -1]", "[:, 0]", "the eigenvector of the smallest eigenvalue is taken"),
            Slip("[:, -1]", "[-1]", "a row of the eigenvectors' matrix is taken, and not a column"),
            *_COMPLEX_MATRIX,
            Slip("q.conj()", "q", "the conjugate is left out of B"),
            Slip(
                "couplings(paths).reshape(-1, 3)",
                "couplings(paths).sum(axis=1)",
                "each user's couplings are added first, as at one fixed position",
            ),
            Slip(
                " * np.sign(axis[2])", "", "the sign is not chosen to make the last entry positive"
            ),
        ],
    ),
]

_PEAK, _ELEVATION, _SLANT, _TILT = np.sqrt(3 / 2), *np.radians([30, 60, 20])
_FROM_VERTICAL = np.arccos(np.cos(_ELEVATION) * np.cos(_SLANT))  # the angle of the receiver's line
_BEST = _PEAK * np.cos(_FROM_VERTICAL - _TILT)
QUESTIONS = [
    Question(
        "proposition-best-weight",
        "Magnitude of the path weight",
        "",
        _BEST,
        {
            _BEST**2: "the power gain is given in place of the amplitude",
            _BEST / _PEAK: "the pattern's peak is left out",
            _PEAK: "the axis may tilt by any angle",
            _PEAK * np.cos(_FROM_VERTICAL): "the dipole stays upright",
            _PEAK * np.cos(_SLANT - _TILT): "the path's elevation is left out",
            _PEAK * np.cos(_ELEVATION) * np.cos(_SLANT - _TILT): (
                "only the slant is reduced by 20°. Tilt the axis towards the receiver's line"
            ),
        },
    ),
]
