"""The exercises of the chapter `poses`."""

from collections.abc import Callable

import numpy as np
from numpy import ndarray as Array

from sixdma import reference
from sixdma.model.paths import Paths
from sixdma.reference import couplings, field_response
from sixdma.teaching import example
from sixdma.teaching.exercises.inputs import (
    example_channel,
    example_design,
    example_paths,
    gaussian,
    general_paths,
    without_signal,
)
from sixdma.teaching.exercises.tasks import Cases, Exercise, Question, Slip


def power_derivative(x: float, gains: Array, cosines: Array) -> float:
    """The derivative of |h|² with respect to x, for one antenna on a rail.

    gains : (L,), complex. cosines : (L,), the cos φ of each path.
    """
    phasors = gains * np.exp(-2j * np.pi * x * cosines)
    h = phasors.sum()
    change = (-2j * np.pi * cosines * phasors).sum()
    return 2 * (change.conj() * h).real


def central_differences(objective: Callable, point: Array, step: float) -> Array:
    """The gradient of `objective` at `point`, estimated by central differences.

    objective : takes a real array (n,), and returns a real number. Returns (n,).
    """
    moves = step * np.eye(len(point))  # a row for each coordinate
    ahead = np.array([objective(point + move) for move in moves])
    behind = np.array([objective(point - move) for move in moves])
    return (ahead - behind) / (2 * step)


def antenna_gradients(paths: Paths, places: Array, axis: Array, grad_h: Array) -> Array:
    """The surrogate's gradient with respect to the position of each antenna.

    places : (M, 3), the t_m. axis : (3,), the a. grad_h : (K, M). Returns (M, 3).
    """
    weights = couplings(paths).conj() @ axis  # (K, L)
    waves = field_response(places, paths.directions)  # (K, L, M)
    terms = 2j * np.pi * weights[:, :, None] * waves * grad_h[:, None, :]
    by_user = terms.transpose(0, 2, 1) @ paths.directions  # (K, M, 3)
    return 2 * by_user.real.sum(axis=0)


def _worked_path() -> Paths:
    """The path of the chapter's worked rotation, whose coupling is (0.5, −0.75, 1)."""
    coupling = np.array([0.5, -0.75, 1.0])
    length = np.linalg.norm(coupling)
    return Paths(
        np.array([[[0.0, 0.8, 0.6]]]),
        np.array([[length / np.sqrt(1.5)]]),
        np.array([[-coupling / length]]),
    )


def _example_beams() -> tuple[Array, Array, Array, Array]:
    """The arguments of `channel_gradient` for the second sub-array, as in the chapter."""
    precoder = example_design().precoder
    received = example_channel().conj() @ precoder
    return received, precoder[2:], *reference.slack(received)


def _beams() -> Cases:
    return {
        "For one user and two antennas": (
            np.array([[1 + 1j]]),
            np.array([[1], [1j]]),
            np.array([2.0]),
            np.array([(1 + 1j) / 3]),
        ),
        "On the running example": _example_beams(),
        "For three users, five antennas and a surrogate that is not tight": (
            gaussian(0, 3, 3),
            gaussian(1, 5, 3),
            np.array([0.5, 2.0, 4.0]),
            gaussian(2, 3),
        ),
        "For a channel of zero": (
            np.zeros((2, 2), complex),
            np.zeros((3, 2), complex),
            np.zeros(2),
            np.zeros(2, complex),
        ),
    }


def _poses() -> Cases:
    scenario, rng = example.scenario, np.random.default_rng(3)
    paths = example_paths()
    return {
        "For the rotation that the chapter works by hand": (
            _worked_path(),
            np.zeros(3),
            np.zeros(3),
            scenario.offsets,
            np.array([[1 - 1j, 1 + 1j]]) / 3,
        ),
        "On the running example": (
            paths,
            scenario.home[1],
            np.zeros(3),
            scenario.offsets,
            reference.channel_gradient(*_example_beams()),
        ),
        "For a rotated sub-array of five antennas, two users and four paths": (
            general_paths(3, users=2, paths=4, across=True),
            np.array([0.4, 0.0, -0.7]),
            np.array([0.3, -0.5, 0.8]),
            rng.uniform(-0.5, 0.5, (5, 3)),
            gaussian(4, 2, 5),
        ),
        "For a channel of zero": (
            without_signal(paths),
            scenario.home[1],
            np.zeros(3),
            scenario.offsets,
            np.zeros((2, 2), complex),
        ),
    }


def _rails() -> Cases:
    cosines = example.paths.directions[1, :, 0]
    return {
        "For the chapter's two paths": (0.5, np.array([0.5, 0.5]), np.array([0.0, 0.5])),
        "For user 2 of the running example": (0.25, example.GAINS[1], cosines),
        "For five random paths": (-1.3, gaussian(5, 5), np.array([-0.9, -0.4, 0.1, 0.3, 0.8])),
    }


def _objectives() -> Cases:
    def example_rate(angles: Array) -> float:
        scenario = example.scenario
        poses = scenario.home, np.array([np.zeros(3), angles])
        h = reference.channel(example_paths(), *poses, scenario.offsets)
        return reference.sum_rate(h.conj() @ example_channel().T)

    return {
        "For x² + 3y at (1, 2), with a step of 0.5": (
            lambda point: point[0] ** 2 + 3 * point[1],
            np.array([1.0, 2.0]),
            0.5,
        ),
        "For the angles of a sub-array in the running example": (example_rate, np.zeros(3), 1e-4),
        "For a function of five variables, with a step of 0.1": (
            lambda point: np.sin(point @ np.arange(1, 6)),
            np.linspace(-1, 0.5, 5),
            0.1,
        ),
    }


def _antennas() -> Cases:
    cases = {}
    labels = ["For two antennas and one path", "On the running example", "For five tilted antennas"]
    labels.append("For a channel of zero")
    for label, (paths, center, angles, offsets, grad_h) in zip(
        labels, _poses().values(), strict=True
    ):
        places = reference.antenna_positions(center, angles, offsets)
        cases[label] = paths, places, reference.rotation(angles)[:, 2], grad_h
    return cases


EXERCISES = [
    Exercise(
        reference.channel_gradient,
        "the derivative of (29)",
        _beams,
        [
            Slip("by_stream.conj()", "by_stream", "the conjugates of v and g are left out"),
            Slip("* received", "* received.conj()", "the conjugate of g is left out"),
            Slip("* received", "* received.T", "g[j, k] is used in place of g[k, j]"),
            Slip(
                "* received",
                "* (received - np.diag(received.diagonal()))",
                "the sum over the streams leaves out the user's own stream",
            ),
            Slip("(1 + u) * abs(v)", "abs(v)", "the factor 1 + u is left out of μ"),
        ],
        arguments="received : (K, K), complex. received[k, j] is g_kj, from all the sub-arrays.\n"
        "beams : (M, K), complex. Column j holds M entries of the beam f_j.\n"
        "u, v : (K,), the slack variables. u is real, and v is complex.\n"
        "Returns (K, M). Row k is user k's channel gradient at those M antennas.",
        hint="Row k is a weighted sum of the beams. Beam j has the weight −μ_k times the conjugate "
        "of g_kj. The user's own beam also gets (1 + u_k) times the conjugate of v_k.",
    ),
    Exercise(
        reference.pose_gradients,
        "the chain rule",
        _poses,
        [
            Slip("2 * (change", "(change", "the factor 2 of (30) and (31) is left out"),
            Slip("couplings(paths).conj()", "couplings(paths)", "the conjugate of q is left out"),
            Slip("(by_phase + by_weight)", "by_phase", "the tilt of the axis is left out of (35)"),
            Slip(
                "rotation_axes(angles)",
                "np.eye(3)",
                "the global axes x, y and z are used as the rotation axes",
            ),
            Slip(
                "np.cross(e, rotated)",
                "np.cross(e, rotated + center)",
                "an antenna's velocity is found from its position, and not from its rotated offset",
            ),
            Slip(
                "np.cross(e, rotated)",
                "np.cross(e, offsets)",
                "the cross product has the offset δ, and not the rotated offset Rδ",
            ),
            Slip(
                "center, rho)",
                "center, rho).conj()",
                "the exponent has the sign of (33), not of (34). `field_response` needs no "
                "conjugate here",
            ),
            Slip(
                "rotation_axes(angles)",
                "rotation_axes(angles).T",
                "the rotation axes are taken as the columns of `rotation_axes`, and not its rows",
            ),
        ],
        arguments="paths : its `directions` are the ρ, (K, L, 3). couplings(paths) gives the q.\n"
        "center, angles : (3,), c in wavelengths, and (α, β, γ) in radians.\n"
        "offsets : (M, 3), the δ_m. grad_h : (K, M), the channel gradients, as rows.\n"
        "Returns two real arrays (3,): for the centre's x, y and z, and for α, β and γ.\n"
        "You can use couplings, rotation, rotation_axes, which returns the axes as rows, "
        "and field_response, which is already exp(+j2π tᵀρ).",
        hint="For each of the six variables, find the derivative of the conjugate channel, (K, M), "
        "by (34) or (35). Multiply it by grad_h entry by entry, add all the entries, and take "
        "twice the real part. np.cross gives the cross products.",
    ),
    Exercise(
        power_derivative,
        "the chain rule",
        _rails,
        [
            Slip("2 * (change", "(change", "the factor 2 of the product rule is left out"),
            Slip("change.conj()", "change", "the conjugate of h′ is left out"),
            Slip("np.pi * cosines *", "np.pi *", "the factor cos φ is left out of h′"),
            Slip("(-2j * np.pi * cos", "(2j * np.pi * cos", "the minus sign of h′ is left out"),
        ],
    ),
    Exercise(
        central_differences,
        "the central difference",
        _objectives,
        [
            Slip("(2 * step)", "step", "the difference is divided by one step, and not by two"),
            Slip("(2 * step)", "2 * step", "the brackets around 2 * step are left out"),
            Slip(
                "(ahead - behind) / (2 * step)",
                "(ahead - objective(point)) / step",
                "a forward difference is used in place of the central one",
            ),
        ],
    ),
    Exercise(
        antenna_gradients,
        "(34)",
        _antennas,
        [
            Slip("2 * by_user", "by_user", "the factor 2 of (30) is left out"),
            Slip("couplings(paths).conj()", "couplings(paths)", "the conjugate of q is left out"),
            Slip("* grad_h[", "* grad_h.conj()[", "the channel gradient is conjugated as well"),
            Slip("* waves *", "* waves.conj() *", "the exponent has the sign of (33), not of (34)"),
        ],
    ),
]
_ALONG_Z, _COS_AZIMUTH = -0.0888, np.cos(np.radians(150))
QUESTIONS = [
    Question(
        "poses-derivative",
        "Derivative of the power at x = 1/4",
        "1/wavelength",
        -np.pi / 2 * np.sin(np.pi / 4),
        {
            -np.pi / 4 * np.sin(np.pi / 4): "the factor 2 of the product rule is left out",
            -np.pi / 2 * np.sin(np.radians(np.pi / 4)): "the calculator is set to degrees",
        },
    ),
    Question(
        "poses-first-zero",
        "Smallest positive x with a derivative of zero",
        "wavelengths",
        1.0,
        {2.0: "only the maxima are counted, and not the nulls"},
    ),
    Question(
        "poses-one-path",
        "That path's contribution to the derivative along x",
        "nats per wavelength",
        _ALONG_Z * _COS_AZIMUTH / np.tan(np.pi / 6),
        {
            _ALONG_Z * _COS_AZIMUTH / np.sin(np.pi / 6): "ρ's x component lacks cos θ",
            _ALONG_Z * _COS_AZIMUTH * np.cos(np.pi / 6): "there is no division by ρ's z component",
            _ALONG_Z * np.tan(np.pi / 6) / _COS_AZIMUTH: "the ratio of the components is inverted",
            2.40: "all the paths are counted",
        },
    ),
]
