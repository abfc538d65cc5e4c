"""The exercises of the chapter `polarization`."""

import numpy as np
from numpy import ndarray as Array

from sixdma import reference
from sixdma.model.geometry import direction, spherical_basis
from sixdma.model.paths import Paths
from sixdma.reference import antenna_positions, field_response, path_weight
from sixdma.teaching.example import scenario
from sixdma.teaching.exercises.inputs import example_paths, gaussian, general_paths, random_paths
from sixdma.teaching.exercises.tasks import Cases, Exercise, Question, Slip


def user_channel(paths: Paths, k: int, centers: Array, angles: Array, offsets: Array) -> Array:
    """(14): user k's channel at every antenna."""
    directions = paths.directions[k]
    pairs = list(zip(directions, paths.polarizations[k], strict=True))
    A = np.array([[path_weight(r, rho, p) for rho, p in pairs] for r in angles])
    poses = zip(centers, angles, strict=True)
    positions = np.vstack([antenna_positions(c, r, offsets) for c, r in poses])
    G = field_response(positions, directions)
    ones = np.ones((len(offsets), 1))
    return (np.kron(A, ones) * G.conj().T) @ paths.gains[k]


def mismatch_loss_db(sent: Array, receiver: Array) -> float:
    """The polarization mismatch loss, in dB. It is 0 for a perfect match.

    sent, receiver : (3,), real or complex, of any length but zero
    """
    unit_sent = sent / np.linalg.norm(sent)
    unit_receiver = receiver / np.linalg.norm(receiver)
    match = unit_sent @ unit_receiver  # (13)
    return -10 * np.log10(abs(match) ** 2)


def polarization_ellipse(f_theta: complex, f_phi: complex) -> tuple[float, float]:
    """The slant χ and the ellipticity ε of a field, in radians.

    f_theta, f_phi : the field's components along south and east
    """
    total = abs(f_theta) ** 2 + abs(f_phi) ** 2  # I
    difference = abs(f_theta) ** 2 - abs(f_phi) ** 2  # Q
    product = 2 * np.conj(f_theta) * f_phi  # U + jV
    slant = np.arctan2(product.real, difference) / 2
    ellipticity = np.arcsin(product.imag / total) / 2
    return slant, ellipticity


def _links() -> Cases:
    paths, ahead, down = example_paths(), np.array([0.0, 1, 0]), np.array([0.0, 0, -1])
    south, east = spherical_basis(-0.4, 2.0)
    return {
        "For a path straight ahead and a roll of 60°": (np.radians([0, 60, 0]), ahead, down),
        "On the running example": (
            np.radians([0, 20, 0]),
            paths.directions[1, 1],
            paths.polarizations[1, 1],
        ),
        "For three angles and an elliptical receiver": (
            np.array([0.5, -0.9, 1.3]),
            direction(-0.4, 2.0),
            0.8 * south + 0.6j * east,
        ),
        "For a roll of 120°, which reverses the sign": (np.radians([0, 120, 0]), ahead, down),
        "For a path behind the sub-array, and a receiver that does not lie across it": (
            np.array([-0.3, 0.4, -0.6]),
            direction(0.5, -2.9),
            np.array([2, -1j, 2j]) / 3,
        ),
    }


def _arrays() -> Cases:
    one_path = Paths([[[0, 1, 0]]], [[2]], [[[0, 0, -1]]])
    origin, rng = np.zeros((1, 3)), np.random.default_rng(0)
    return {
        "For one upright antenna at (0, 1/4, 0), and one matched path along y with a gain of 2": (
            one_path,
            0,
            np.array([[0, 0.25, 0]]),
            origin,
            origin,
        ),
        "On the running example": (
            example_paths(),
            1,
            scenario.home,
            np.zeros((2, 3)),
            scenario.offsets,
        ),
        "For four sub-arrays of five antennas in random poses": (
            random_paths(0, users=2, paths=6),
            1,
            *rng.uniform(-2, 2, (2, 4, 3)),
            rng.uniform(-1, 1, (5, 3)),
        ),
        "For the third of six users, with complex receivers": (
            general_paths(1, users=6, paths=4),
            2,
            *rng.uniform(-2, 2, (2, 2, 3)),
            rng.uniform(-1, 1, (5, 3)),
        ),
    }


def _pairs() -> Cases:
    paths = example_paths()
    return {
        "For two dipoles at 45° to each other": (np.array([0.0, 0, 1]), np.array([1.0, 0, 1])),
        "On the running example": (np.array([0.0, 0, -1]), paths.polarizations[0, 1]),
        "For an elliptical wave and an elliptical receiver": (
            np.array([1j, 0, 3]),
            np.array([-1j, 0, 2]),
        ),
        "For two random complex vectors": (gaussian(0, 3), gaussian(1, 3)),
    }


def _fields() -> Cases:
    return {
        "For a linear field": (1 + 0j, 1 + 0j),
        "For an upright ellipse": (2 + 0j, 1j),
        "For a field that is nearer to east than to south": (1j, 1 - 3j),
        "For a random field": tuple(gaussian(2, 2)),
    }


_NO_CONJUGATE = "the length of a complex vector is found without a conjugate. Use `np.linalg.norm`"
EXERCISES = [
    Exercise(
        reference.path_weight,
        "A_E A_P",
        _links,
        [
            Slip("np.sqrt(1.5)", "1.5", "the peak is that of the power gain, and not its root"),
            Slip(
                "np.sqrt(1.5) * np.cos(theta)",
                "1.5 * np.cos(theta) ** 2",
                "the power gain G_E is used in place of its square root A_E",
            ),
            Slip(
                "np.arctan2(y, x)",
                "np.arctan(y / x)",
                "the azimuth is found with `np.arctan`, which is wrong for x < 0. Use `np.arctan2`",
            ),
            Slip(
                "rotation(angles).T @ direction",
                "rotation(angles) @ direction",
                "(8) uses R in place of its transpose",
            ),
            Slip(
                "rotation(angles) @ e_theta",
                "np.array(e_theta)",
                "the field is left in the local coordinate system, and is not multiplied by R",
            ),
            Slip(
                "sent @ receiver",
                "sent @ np.conj(receiver)",
                "the receiver is conjugated, although (13) has a plain transpose",
            ),
            Slip(
                "(sent @ receiver)",
                "abs(sent @ receiver)",
                "only the magnitude of A_P is kept, without its sign or phase",
            ),
        ],
        arguments="angles : (3,), the sub-array's α, β and γ, in radians\n"
        "direction : (3,), the path's unit vector ρ, in global coordinates\n"
        "receiver : (3,), its p^r, in global coordinates. It may be complex, and need not "
        "lie across the path.\n"
        "Returns A_E A_P, for κ = 2 and vertical polarization. Use rotation(angles).",
        hint="Find the path's local elevation and azimuth by (8). The elevation gives A_E, the "
        "root of (7). Both angles give the local south of (9), which is the field. Multiply the "
        "field by R, and then apply (13).",
    ),
    Exercise(
        user_channel,
        "(14)",
        _arrays,
        [
            Slip("G.conj().T", "G.T", "the field response is transposed, but not conjugated"),
            Slip("np.kron(A, ones) * ", "", "the path weights A_E A_P are left out"),
            Slip("np.kron(A,", "np.kron(abs(A),", "the path weights lose their signs"),
            Slip(
                "np.kron(A,",
                "np.kron(A.conj(),",
                "the path weights are conjugated. Conjugate only G",
            ),
            Slip(
                "np.kron(A,",
                "np.kron(A.real,",
                "the path weights lose their imaginary parts, through `.real` or in a real array. "
                "For a complex array, write `np.zeros(L, complex)`",
            ),
            Slip(
                "gains[k]", "gains[0]", "the gains are those of the first user, and not of user k"
            ),
            Slip(
                "np.kron(A, ones)",
                "np.kron(ones, A)",
                "the whole of A is repeated M times, and not each of its rows",
            ),
            Slip(
                "antenna_positions(c, r, offsets)",
                "c + offsets",
                "the antennas' offsets are not rotated with their sub-array",
            ),
        ],
        arguments="paths : has directions (K, L, 3), gains (K, L) and polarizations (K, L, 3). "
        "The gains and the polarizations may be complex.\n"
        "k : the user, counted from 0\n"
        "centers, angles : (N, 3), the poses. offsets : (M, 3), as in (2)\n"
        "Returns h_k, (N·M,). Use path_weight, antenna_positions(center, angles, offsets) and "
        "field_response(positions, directions), which is (L, M).",
        hint="Take one sub-array at a time. Multiply each path's gain by its path weight, and "
        "apply (6) at that sub-array's antennas. Then join the N results into one vector.",
    ),
    Exercise(
        mismatch_loss_db,
        "the definition",
        _pairs,
        [
            Slip(
                "unit_sent @ unit_receiver",
                "np.vdot(unit_sent, unit_receiver)",
                "one vector is conjugated, although (13) has a plain transpose",
            ),
            Slip("abs(match) ** 2", "abs(match)", "the amplitude is used in place of the power"),
            Slip("-10 *", "10 *", "the minus sign is left out, although a loss is positive"),
            Slip("np.log10", "np.log", "the natural logarithm is used in place of `np.log10`"),
            Slip("np.linalg.norm(sent)", "np.sqrt(sent @ sent)", _NO_CONJUGATE),
            Slip(
                "np.linalg.norm(sent)\n    unit_receiver = receiver / np.linalg.norm(receiver)",
                "np.sqrt(sent @ sent)\n    unit_receiver = receiver / np.sqrt(receiver @ receiver)",
                _NO_CONJUGATE,
            ),
            Slip(
                "unit_sent @ unit_receiver",
                "sent @ receiver",
                "the vectors are not scaled to unit length",
            ),
        ],
    ),
    Exercise(
        polarization_ellipse,
        "the definition",
        _fields,
        [
            Slip(
                "np.conj(f_theta) * f_phi",
                "f_theta * np.conj(f_phi)",
                "the wrong component is conjugated, which reverses the sense of rotation",
            ),
            Slip(
                "np.arctan2(product.real, difference)",
                "np.arctan(product.real / difference)",
                "arctan is used in place of arctan2, which can give the minor axis",
            ),
            Slip(" / total", "", "V is not divided by the field's power I"),
            Slip("slant, ellipticity", "2 * slant, 2 * ellipticity", "the angles are not halved"),
            Slip(
                "slant, ellipticity",
                "np.degrees(slant), np.degrees(ellipticity)",
                "the angles are in degrees, and not in radians",
            ),
        ],
    ),
]

_GAIN, _MATCH = 1.5 * np.cos(np.pi / 6) ** 2, np.cos(np.pi / 4)
_UPRIGHT = (1 + np.cos(np.radians(120))) / 2  # the amplitude, as a share of the expected one
_ROLLED = 0.8 * np.cos(np.pi / 6) + 0.6j * np.sin(np.pi / 6)  # A_P of the elliptical receiver
_CIRCULAR = "the receiver is still the circular one"
QUESTIONS = [
    Question(
        "polarization-factor",
        "Power factor",
        "",
        _GAIN * _MATCH**2,
        {
            np.sqrt(_GAIN) * _MATCH: "the amplitude is given in place of the power",
            _GAIN * _MATCH: "A_P is not squared",
            _GAIN * _MATCH**2 / 1.5: "the peak gain of 3/2 is left out",
            _GAIN: "the polarization mismatch is left out",
        },
    ),
    Question(
        "polarization-elliptical-share",
        "Share of the power",
        "%",
        100 * abs(_ROLLED) ** 2,
        {
            abs(_ROLLED) ** 2: "the share is given as a fraction, and not in per cent",
            100 * abs(_ROLLED): "the amplitude is given in place of the power",
            100 * (_ROLLED.real + _ROLLED.imag) ** 2: "the receiver's factor j is left out",
            50: _CIRCULAR,
        },
    ),
    Question(
        "polarization-elliptical-phase",
        "Phase of the match",
        "°",
        np.angle(_ROLLED, deg=True),
        {
            -np.angle(
                _ROLLED, deg=True
            ): "the receiver is conjugated, or the roll has the wrong sign",
            np.angle(_ROLLED): "the phase is in radians",
            30: _CIRCULAR,
        },
    ),
    Question(
        "polarization-best-roll",
        "Best roll",
        "°",
        (0 + 120) / 2,
        {
            -30: "the two powers are added, and not the two amplitudes",
            np.pi / 3: "the roll is in radians",
        },
    ),
    Question(
        "polarization-upright-share",
        "Share of the expected power",
        "%",
        100 * _UPRIGHT**2,
        {
            _UPRIGHT**2: "the share is given as a fraction, and not in per cent",
            100 * _UPRIGHT: "the amplitudes are compared, or the best roll is used",
            100 * (1.5 / 2) ** 2: "the sign of the second path's A_P is left out",
        },
    ),
]
