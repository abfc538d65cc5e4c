"""The exercises of the chapter `geometry`."""

import numpy as np
from numpy import ndarray as Array

from sixdma import reference
from sixdma.reference import rotation
from sixdma.teaching import example
from sixdma.teaching.exercises.tasks import Cases, Exercise, Question, Slip


def local_coordinates(points: Array, center: Array, angles: Array) -> Array:
    """Some points in the local coordinate system of a sub-array with this pose.

    points : (count, 3), with a point's global coordinates in each row.
    center, angles : (3,). Returns (count, 3).
    """
    from_center = points - center
    R = rotation(angles)
    return from_center @ R  # Rᵀ times each row


def upa_offsets(across: int, up: int, spacing: float) -> Array:
    """The offsets of a uniform planar array, with a row for each antenna.

    Returns (across * up, 3).
    """
    xs = spacing * (np.arange(across) - (across - 1) / 2)
    zs = spacing * (np.arange(up) - (up - 1) / 2)
    return np.array([[x, 0, z] for x in xs for z in zs])


def euler_angles(R: Array) -> Array:
    """The angles α, β and γ, in radians, for which (1) gives this matrix.

    R : (3, 3), a rotation matrix. Returns (3,).
    """
    alpha = np.arctan2(R[2, 1], R[2, 2])
    beta = np.arcsin(-R[2, 0])
    gamma = np.arctan2(R[1, 0], R[0, 0])
    return np.array([alpha, beta, gamma])


_YAW_90, _YAW_30 = np.radians([0, 0, 90]), np.radians([0, 0, 30])
_SMALL, _LARGE = np.radians([10, -20, 15]), np.radians([-130, 50, 160])
_BACKWARDS = np.radians([110, -65, -140])


def _angles() -> Cases:
    return {
        "For a yaw of 90°": (_YAW_90,),
        "For the running example's yaw of 30°": (_YAW_30,),
        "For a pitch and a roll of 90°": (np.radians([90, 90, 0]),),
        "For three small angles": (_SMALL,),
        "For three large angles": (_LARGE,),
        "For a roll of more than 90° and a negative yaw": (np.radians([70, -115, -40]),),
    }


def _subarrays() -> Cases:
    rng, scenario = np.random.default_rng(0), example.scenario
    return {
        "For one antenna and a yaw of 90°": (np.array([2.0, 0, 0]), _YAW_90, np.eye(1, 3)),
        "On the running example": (scenario.home[1], _YAW_30, scenario.offsets),
        "For five random offsets": (rng.normal(size=3), _LARGE, rng.normal(size=(5, 3))),
    }


def _points() -> Cases:
    rng, center = np.random.default_rng(1), example.scenario.home[1]
    antennas = reference.antenna_positions(center, _YAW_30, example.scenario.offsets)
    return {
        "For one point and a yaw of 90°": (np.array([[2.0, 1, 0]]), np.array([2.0, 0, 0]), _YAW_90),
        "For two antennas of the running example": (antennas, center, _YAW_30),
        "For five points and a general pose": (rng.normal(size=(5, 3)), rng.normal(size=3), _LARGE),
    }


def _grids() -> Cases:
    return {
        "For the running example's sub-array": (2, 1, 0.5),
        "For the default sub-array": (2, 2, 0.5),
        "For one column of three antennas": (1, 3, 1.0),
        "For five columns of four antennas": (5, 4, 0.7),
    }


def _matrices() -> Cases:
    return {
        "For a yaw of 90°": (np.array([[0.0, -1, 0], [1, 0, 0], [0, 0, 1]]),),
        "For the running example's yaw of 30°": (rotation(_YAW_30),),
        "For three small angles": (rotation(_SMALL),),
        "For a pitch and a yaw of more than 90°": (rotation(_LARGE),),
        "For a yaw of less than −90°": (rotation(_BACKWARDS),),
    }


_AXES = "np.array([rotation(angles)[:, 0], [-np.sin(gamma), np.cos(gamma), 0], [0, 0, 1]])"
_MIDDLES = "(across - 1) / 2)\n    zs = spacing * (np.arange(up) - (up - 1) / 2)"
_ARCTAN = "which gives no angle beyond ±90°. Use `np.arctan2`"
_ANGLES = "angles : (3,), the pitch α, the roll β and the yaw γ, in radians.\n"
EXERCISES = [
    Exercise(
        reference.rotation,
        "(1)",
        _angles,
        [
            Slip(
                "about_z @ about_y @ about_x",
                "about_x @ about_y @ about_z",
                "the product is in the opposite order. The first rotation must be on the right",
            ),
            Slip(
                "about_z @ about_y @ about_x",
                "about_z * about_y * about_x",
                "the matrices are multiplied entry by entry, with `*` in place of `@`",
            ),
            Slip(
                "sin_b], [0, 1, 0], [-sin_b",
                "-sin_b], [0, 1, 0], [sin_b",
                "the roll's matrix has its minus sign in the upper corner, and not the lower one",
            ),
            Slip(
                "    cos_a, cos_b, cos_g =",
                "    angles = np.radians(angles)\n    cos_a, cos_b, cos_g =",
                "the angles are taken to be in degrees. They are in radians already",
            ),
        ],
        arguments=_ANGLES + "Returns the rotation matrix R, (3, 3).",
        hint="Write the matrices of the pitch, the roll and the yaw as three arrays. Multiply "
        "them with @, so that the first rotation is on the right.",
    ),
    Exercise(
        reference.antenna_positions,
        "(2)",
        _subarrays,
        [
            Slip(".T + center", " + center", "rows are multiplied by R, and not by its transpose"),
            Slip(
                "offsets @ rotation(angles).T + center",
                "(offsets + center) @ rotation(angles).T",
                "the centre is added before the rotation, and not after it",
            ),
            Slip(" + center", "", "the centre is not added"),
        ],
        arguments="center : (3,), the sub-array's centre c.\n"
        + _ANGLES
        + "offsets : (M, 3), with δ_m as row m.\n"
        "Returns (M, 3), with the position of antenna m as row m. You can use rotation.",
        hint="Rotate first, and then add the centre. The offsets are rows, so the transpose of R "
        "multiplies them from the right.",
    ),
    Exercise(
        reference.rotation_axes,
        "the derivation",
        _angles,
        [
            Slip(_AXES, "np.eye(3)", "the global axes are used. Later rotations move two of them"),
            Slip(
                _AXES,
                "rotation(angles).T",
                "the local axes are used. Only the rotations after an angle move its axis",
            ),
            Slip("[:, 0]", "[0]", "the pitch's axis is the first row of R, and not its column"),
            Slip(
                "[-np.sin(gamma), np.cos(gamma), 0]",
                "[0, 1, 0]",
                "the roll's axis is not rotated by the yaw",
            ),
            Slip("[0, 0, 1]])", "[0, 0, 1]]).T", "the axes are the columns, and not the rows"),
        ],
        arguments=_ANGLES + "Returns (3, 3), whose rows are the unit vectors e_α, e_β and e_γ in "
        "global coordinates. You can use rotation.",
        hint="Start from the x, y or z axis, and apply only the rotations that come after that "
        "angle's own. A matrix times e₁ is its first column.",
    ),
    Exercise(
        local_coordinates,
        "the inverse of (2)",
        _points,
        [
            Slip("@ R ", "@ R.T ", "the rotation is applied again, and not undone"),
            Slip(
                "from_center @ R",
                "points @ R - center",
                "the centre is subtracted after the rotation is undone, and not before",
            ),
            Slip("points - center", "points", "the centre is not subtracted"),
            Slip(
                "rotation(angles)",
                "rotation(-angles).T",
                "the angles are negated. The inverse also needs the opposite order, so use Rᵀ",
            ),
        ],
    ),
    Exercise(
        upa_offsets,
        "the grid",
        _grids,
        [
            Slip(
                "for x in xs for z in zs",
                "for z in zs for x in xs",
                "the antennas are numbered along the rows, and not up the columns",
            ),
            Slip(
                "[x, 0, z]",
                "[x - xs[0], 0, z - zs[0]]",
                "the first antenna is at the origin, and not the centre of the array",
            ),
            Slip(
                "[x, 0, z]",
                "[x - spacing / 2, 0, z - spacing / 2]",
                "the middle of n antennas is taken to be at n / 2, and not at (n − 1) / 2",
            ),
            Slip(
                _MIDDLES,
                _MIDDLES.replace("/", "//"),
                "the middle is found with `//`, which rounds down. Use (n - 1) / 2",
            ),
            Slip(
                _MIDDLES,
                _MIDDLES.replace(" - 1) /", ") //"),
                "the middle of n antennas is taken to be at n // 2, which is right only for odd n",
            ),
            Slip("[x, 0, z]", "[x, z, 0]", "the array lies in the x–y plane. The z axis is up"),
        ],
    ),
    Exercise(
        euler_angles,
        "the inverse of (1)",
        _matrices,
        [
            Slip("-R[2, 0]", "R[2, 0]", "the minus sign of the entry −sin β is left out"),
            Slip(
                "[alpha, beta, gamma]",
                "[np.arctan(R[2, 1] / R[2, 2]), beta, np.arctan(R[1, 0] / R[0, 0])]",
                f"`np.arctan` is used, {_ARCTAN}",
            ),
            Slip("arctan2(R[2, 1],", "arctan(R[2, 1] /", f"α is found with `np.arctan`, {_ARCTAN}"),
            Slip("arctan2(R[1, 0],", "arctan(R[1, 0] /", f"γ is found with `np.arctan`, {_ARCTAN}"),
            Slip("    alpha =", "    R = R.T\n    alpha =", "rows and columns are exchanged"),
            Slip("np.array(", "np.degrees(", "the angles are in degrees, and not in radians"),
        ],
    ),
]

_ZETA = np.radians(example.scenario.rotation_deg)
_ORDER_ERROR = 2 * np.arcsin(np.sin(np.radians(20)) * np.sin(np.radians(10)))
_TILT = np.arccos(np.cos(_ZETA) ** 2)
_OPPOSITE = "the roll is in the opposite direction. A positive roll takes e₃ towards e₁"
_RADIANS = "the angle is left in radians"
QUESTIONS = [
    Question(
        "geometry-height",
        "z of the second antenna",
        "wavelengths",
        -0.25 * np.sin(np.pi / 2),
        {0.25: _OPPOSITE, 0: "the rotation is a pitch or a yaw. A roll is about the y axis"},
    ),
    Question(
        "geometry-axis",
        "x component of the antenna's axis",
        "",
        np.sin(np.pi / 2),
        {-1: _OPPOSITE, 0: "the axis is not the third column of the roll's matrix"},
    ),
    Question(
        "geometry-order",
        "Angle between the two results",
        "°",
        np.degrees(_ORDER_ERROR),
        {_ORDER_ERROR: _RADIANS, 20 * 20: "α and β are multiplied in degrees, and not in radians"},
        within=0.03,  # so that the small-angle estimate passes too
    ),
    Question(
        "geometry-tilt",
        "Largest tilt",
        "°",
        np.degrees(_TILT),
        {
            _TILT: _RADIANS,
            np.degrees(_ZETA): "only one of the angles is used",
            np.degrees(2 * _ZETA): "pitch and roll are added, as if they had the same axis",
            np.degrees(np.arccos(np.cos(_ZETA) ** 3)): "the yaw is counted as a tilt too",
        },
    ),
]
