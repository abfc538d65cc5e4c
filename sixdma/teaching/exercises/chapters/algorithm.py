"""The exercises of the chapter `algorithm`."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy import ndarray as Array

from sixdma import reference
from sixdma.model.design import Design
from sixdma.model.paths import Paths
from sixdma.model.scenario import Scenario
from sixdma.reference import FIRST_STEP, HALVINGS
from sixdma.teaching import example
from sixdma.teaching.exercises.inputs import (
    example_design,
    example_paths,
    gaussian,
    random_paths,
    without_signal,
)
from sixdma.teaching.exercises.tasks import Cases, Exercise, Question, Slip


def projecting(
    objective: Callable, start: Array, gradient: Array, middle: Array, limit: float
) -> Array:
    """Like `backtrack`, but a trial outside the box is moved back to it."""
    for step in FIRST_STEP / 2.0 ** np.arange(HALVINGS):
        unprojected = start + step * gradient
        trial = middle + np.clip(unprojected - middle, -limit, limit)
        if objective(trial) >= objective(start):
            return trial
    return start


def stationarity(point: Array, gradient: Array, middle: Array, limit: float) -> float:
    """The length of a projected gradient step of size 1, for a maximisation.

    point, gradient, middle : (n,). The box is within `limit` of `middle`.
    """
    target = point + gradient
    projected = np.clip(target, middle - limit, middle + limit)
    return float(np.linalg.norm(projected - point))


def projected_ascent(
    objective: Callable, gradient: Callable, start: Array, limit: float, steps: int
) -> Array:
    """The point after `steps` steps of projected gradient ascent with Armijo's rule.

    objective, gradient : functions of a point (n,). The box is within `limit` of zero.
    """
    point = start
    for _ in range(steps):
        before, direction, size = objective(point), gradient(point), FIRST_STEP
        for _ in range(HALVINGS):
            trial = np.clip(point + size * direction, -limit, limit)
            predicted = direction @ (trial - point)
            if objective(trial) - before >= predicted / 4:
                point = trial
                break
            size /= 2
    return point


def _rail_power(point: Array) -> float:
    return np.cos(np.pi * point[0] / 2) ** 2


def _rail_gradient(point: Array) -> Array:
    return -np.pi / 2 * np.sin(np.pi * point)


def _parabola(top: list[float], curvatures: list[float]) -> tuple[Callable, Callable]:
    """A concave parabola with its maximum at `top`, and its gradient."""
    return lambda x: -((x - top) ** 2) @ curvatures, lambda x: -2 * (x - top) * curvatures


def _steep(curvature: float) -> tuple[Callable, Callable, Array]:
    """A parabola that needs about 40 halvings, its gradient, and a point near its maximum."""
    return *_parabola([-0.72], [curvature]), np.array([-0.5])


def _with_slack(scenario: Scenario, paths: Paths, design: Design, n: int) -> tuple:
    """The arguments of `improve_pose`, with a surrogate that is tight at `design`."""
    h = reference.channel(paths, design.centers, design.angles, scenario.offsets)
    return scenario, paths, design, n, *reference.slack(h.conj() @ design.precoder)


def _example_angles() -> tuple[Callable, Callable]:
    """The running example's sum rate in nats, and its gradient, in sub-array 2's angles."""
    scenario, paths = example.scenario, example_paths()
    precoder = example_design().precoder

    def received(angles: Array) -> Array:
        both = np.array([np.zeros(3), angles])
        return reference.channel(paths, scenario.home, both, scenario.offsets).conj() @ precoder

    def gradient(angles: Array) -> Array:
        g = received(angles)
        grad_h = reference.channel_gradient(g, precoder[2:], *reference.slack(g))
        center, offsets = scenario.home[1], scenario.offsets
        return reference.pose_gradients(paths, center, angles, offsets, grad_h)[1]

    return lambda angles: np.log(2) * reference.sum_rate(received(angles)), gradient


def _searches() -> Cases:
    def in_unit_box(objective: Callable, gradient: Callable, start: Array) -> tuple:
        return objective, start, gradient(start), np.zeros(len(start)), 1.0

    half, zeros = np.array([0.5]), np.zeros(3)
    rate, rate_gradient = _example_angles()
    parabola, gradient = _parabola([3.3, -0.8, 0.5, 2.1], [1.0, 2.0, 0.5, 1.5])
    start, middle = np.array([3.2, -0.9, 0.7, 2.0]), np.array([3.0, -1.0, 0.0, 2.0])
    return {
        "On the rail, from x = 0.5": (_rail_power, half, _rail_gradient(half), np.zeros(1), 1.0),
        "On the running example": (rate, zeros, rate_gradient(zeros), zeros, np.radians(20)),
        "For four variables, where long steps are feasible but worse": (
            parabola,
            start,
            gradient(start),
            middle,
            1.5,
        ),
        "For a constant objective, and a trial exactly on a corner of the box": (
            lambda point: 1.0,
            np.zeros(2),
            np.array([0.25, -0.25]),
            np.zeros(2),
            1.25,
        ),
        "At a limit, with a gradient that points outwards": (
            lambda point: point.sum(),
            np.array([3.0, 0.0]),
            np.ones(2),
            np.array([2.0, 0.0]),
            1.0,
        ),
        "Where the first trial is accepted": in_unit_box(
            *_parabola([0.5, -2.0], [0.01, 0.02]), np.array([-0.5, 0.25])
        ),
        "Where only the 40th trial is accepted": in_unit_box(*_steep(3e10)),
        "Where all 40 trials are rejected": in_unit_box(*_steep(1e11)),
        "Where long steps are better, but pass the lower limit": in_unit_box(
            *_parabola([-4.0], [0.05]), half
        ),
        "For a gradient of zero": in_unit_box(lambda point: 0.0, np.zeros_like, -half),
        "For a box that is a single point": (np.sum, middle, np.ones(4), middle, 0.0),
    }


def _one_antenna(directions: list[list[float]]) -> tuple[Scenario, Paths]:
    """One antenna and one user, whose horizontal paths have vertical receivers and gains of ½."""
    scenario = Scenario(subarrays=(1, 1), antennas=(1, 1), noise_dbm=0)
    receivers = np.tile([0.0, 0.0, -1.0], (1, len(directions), 1))
    return scenario, Paths(np.array([directions]), np.full((1, len(directions)), 0.5), receivers)


def _random_state(seed: int, scenario: Scenario, n: int) -> tuple:
    rng, subarrays = np.random.default_rng(seed), len(scenario.home)
    moves, angles = rng.uniform(-0.8, 0.8, (2, subarrays, 3))
    shifts = np.exp(2j * np.pi * rng.random(subarrays * len(scenario.offsets)))
    design = Design(
        scenario.home + moves * [1, 0, 1] * scenario.region_wavelengths / 2,
        angles * np.radians(scenario.rotation_deg),
        reference.analog_matrix(shifts, subarrays),
        gaussian(seed, subarrays, scenario.users) / 2,
    )
    return _with_slack(scenario, random_paths(seed, scenario.users, scenario.paths), design, n)


def _states() -> Cases:
    rail, two_paths = _one_antenna([[0, 1, 0], [0.5, np.sqrt(0.75), 0]])
    one = np.ones((1, 1), complex)
    no_beam = Design(np.array([[0.5, 0, 0]]), np.zeros((1, 3)), one, 0 * one)
    at_half = Design(np.array([[0.5, 0, 0]]), np.zeros((1, 3)), one, one)
    scenario, paths = example.scenario, example_paths()
    larger = Scenario(subarrays=(2, 2), antennas=(3, 2), users=2, paths=5)
    narrow = replace(larger, region_wavelengths=0.2, rotation_deg=5)
    return {
        "For one antenna at x = 0.5 on the rail": _with_slack(rail, two_paths, at_half, 0),
        "On the running example": _with_slack(scenario, paths, example_design(), 1),
        "For the third of four sub-arrays, in random poses": _random_state(0, larger, 2),
        "For a small region and a small rotation range": _random_state(5, narrow, 1),
        "For a channel of zero": _with_slack(rail, without_signal(two_paths), no_beam, 0),
    }


def _problems() -> Cases:
    scenario, one_path = _one_antenna([[0, 1, 0]])
    larger = Scenario(subarrays=(2, 2), antennas=(3, 1), users=2, paths=5, power_dbm=-5)
    fixed = Scenario(region_wavelengths=0, rotation_deg=0, pitch_wavelengths=1)
    slow = replace(fixed, subarrays=(1, 1), antennas=(2, 1), users=1, paths=3, power_dbm=40)
    return {
        "For one antenna and one path": (scenario, one_path),
        "On the running example": (example.scenario, example.paths),
        "For four sub-arrays of three antennas": (larger, larger.draw(seed=5)),
        "For a channel of zero": (scenario, without_signal(one_path)),
        "At a high SNR, where all 200 iterations are needed": (slow, slow.draw(seed=3)),
    }


def _points() -> Cases:
    zeros, gradient = np.zeros(3), _example_angles()[1]
    rolled = np.radians([0.0, 20.0, 0.0])
    return {
        "For two variables, of which one is at its limit": (
            np.array([1.0, 0.0]),
            np.array([2.0, 0.5]),
            np.zeros(2),
            1.0,
        ),
        "On the running example": (rolled, gradient(rolled), zeros, np.radians(20)),
        "For four variables, in a box away from the origin": (
            np.array([3.5, -1.0, 0.2, 1.5]),
            np.array([-0.3, 0.9, 0.1, -2.0]),
            np.array([3.0, -1.0, 0.0, 2.0]),
            0.5,
        ),
        "Where all the coordinates are negative": (
            np.array([-2.2, -0.6, -3.0]),
            np.array([0.1, -3.0, 2.0]),
            np.array([-2.0, -1.0, -3.0]),
            0.5,
        ),
        "At a maximum in a corner": (np.array([1.0, -1.0]), np.array([3.0, -4.0]), zeros[:2], 1.0),
    }


def _ascents() -> Cases:
    return {
        "For one step on the rail": (_rail_power, _rail_gradient, np.array([0.5]), 1.0, 1),
        "For three steps on the running example": (*_example_angles(), np.zeros(3), 0.35, 3),
        "For five steps on a parabola whose maximum is outside the box": (
            *_parabola([3.0, 0.4, -0.6, 0.1], [0.05, 3.0, 0.3, 1.0]),
            np.array([-0.5, -0.8, 0.9, 0.7]),
            1.0,
            5,
        ),
        "For one step, whose first trial is accepted at a limit": (
            *_parabola([0.5, -4.0, 4.0], [0.01, 0.02, 0.02]),
            np.array([-0.4, 0.25, 0.0]),
            0.5,
            1,
        ),
        "Where only the 40th trial is accepted": (*_steep(3e10), 1.0, 1),
        "Where all 40 trials are rejected": (*_steep(1e11), 1.0, 2),
    }


_SEARCH_ARGUMENTS = (
    "objective : takes a point (n,), and returns the number to be maximised.\n"
    "start, gradient : (n,), the present point, and the objective's gradient there.\n"
    "middle, limit : (n,) and a number. The box is middle ± limit, with its boundary.\n"
    "Returns the first trial that is accepted, (n,), or `start` if there is none.\n"
    "You can use FIRST_STEP, the first κ, and HALVINGS, the most trials."
)
_LAST_TRIAL = Slip(
    "return start", "return trial", "the last rejected trial is returned, and not `start`"
)
_TOO_MANY = Slip("(HALVINGS)", "(HALVINGS + 1)", "there are 41 trials, and not 40")
EXERCISES = [
    Exercise(
        reference.backtrack,
        "(36)",
        _searches,
        [
            Slip(" and objective(trial) >= before", "", "the objective is not tested"),
            Slip("abs(trial - middle)", "abs(trial - start)", "the box is centred on `start`"),
            Slip(
                "abs(trial - middle).max()",
                "np.linalg.norm(trial - middle)",
                "the limit is put on the distance, and not on each coordinate",
            ),
            Slip(">= before", "> before", "a trial that is exactly as good is refused"),
            Slip("<= limit", "< limit", "a trial on the boundary of the box is refused"),
            _LAST_TRIAL,
            _TOO_MANY,
        ],
        arguments=_SEARCH_ARGUMENTS,
        hint="Compute the objective at `start` once. Every trial begins from `start`, with half "
        "the step size of the trial before. Return as soon as one passes both tests.",
    ),
    Exercise(
        reference.improve_pose,
        "the search of (36) and (37)",
        _states,
        [
            Slip(
                " * [1, 0, 1]",
                "",
                "the gradient keeps its y component, so the centre leaves the plane of its region",
            ),
            Slip(
                "gradients(c, r)[1]",
                "gradients(design.centers[n], r)[1]",
                "the gradient for the angles is taken at the old centre",
            ),
            Slip("wavelengths / 2", "wavelengths", "the limit of the centre is D, and not D/2"),
            Slip(
                "np.radians(scenario.rotation_deg)",
                "scenario.rotation_deg",
                "the rotation range is left in degrees",
            ),
            Slip("scenario.home[n]", "c", "the region is centred on the present position"),
        ],
        arguments="scenario : has home (N, 3; read-only), offsets (M, 3), region_wavelengths and "
        "rotation_deg.\n"
        "paths : with a noise power of 1. n : counts from 0. u, v : (K,), held fixed.\n"
        "design : has centers and angles (N, 3), and precoder (N·M, K), all read-only.\n"
        "Returns the centre (3,) and the angles (3,). You can use backtrack, channel, "
        "subarray_channel, surrogate, channel_gradient and pose_gradients.",
        hint="Write an inner function that gives the matrix `received` for any pose of sub-array "
        "n. The surrogate and both gradients follow from it. Then call `backtrack` twice. The "
        "sub-array's rows of the precoder are n·M to (n + 1)·M − 1.",
    ),
    Exercise(
        reference.algorithm_2,
        "Algorithm 2",
        _problems,
        [
            Slip(
                "scenario.power_mw / len(offsets)",
                "scenario.power_mw",
                "the budget of the digital beamformer is P, and not P/M",
            ),
            Slip(
                "u, v, budget)",
                "u, v, scenario.power_mw)",
                "`digital_beamformer` gets the budget P, and not P/M",
            ),
            Slip(
                "np.sqrt(budget)",
                "np.sqrt(scenario.power_mw)",
                "the initial W_D has the power P, and not P/M",
            ),
            Slip(" or 1)", ")", "the initial W_D is divided by its norm, even if that is zero"),
            Slip(
                "normalize_noise(paths, scenario.noise_mw)",
                "paths",
                "the paths are not scaled to a noise power of 1",
            ),
            Slip(
                "h = channel(paths, centers, angles, offsets)\n        history",
                "history",
                "the channel is not computed again after the sub-arrays have moved",
            ),
            Slip(
                "h = channel(paths, centers, angles, offsets)\n        history.append(sum_rate(h.",
                "history.append(sum_rate(channel(paths, centers, angles, offsets).",
                "the new channel is used for the sum rate, but the next iteration has the old one",
            ),
            Slip(
                "shifts = analog_beamformer(",
                "u, v = slack(h.conj() @ analog @ digital)\n        shifts = analog_beamformer(",
                "the slack variables are updated again after the digital beamformer",
            ),
            Slip("), history\n", "), history[1:]\n", "the list leaves out the rate at the start"),
            Slip(
                "range(MAX_ITERATIONS)", "range(10**4)", "the loop has no limit of MAX_ITERATIONS"
            ),
        ],
        arguments="scenario : has home (N, 3), offsets (M, 3), power_mw and noise_mw. "
        "Its arrays are read-only, so move a copy of scenario.home.\n"
        "paths : one draw, not yet scaled to a noise power of 1. paths.gains is read-only.\n"
        "Returns Design(centers, angles, analog, digital), and a list of sum rates.\n"
        "You can use improve_pose, TOLERANCE, MAX_ITERATIONS, and every function that "
        "the chapter's first cell imports.",
        hint="Follow the box of pseudocode. Keep the phase factors in one complex vector, and "
        "build W_A from it with `analog_matrix`. Make a new Design for each call of "
        "`improve_pose`, and compute the channel again when all the sub-arrays have moved.",
        within=1e-4,  # rounding errors grow with each iteration
    ),
    Exercise(
        projecting,
        "the projected gradient step",
        _searches,
        [
            Slip("objective(trial) >= objective(start)", "True", "the objective is not tested"),
            Slip(
                "middle + np.clip(unprojected - middle,",
                "np.clip(unprojected,",
                "the box is centred on the origin, and not on `middle`",
            ),
            Slip(
                "middle + np.clip(unprojected - middle,",
                "start + np.clip(unprojected - start,",
                "the step is clipped, and not the trial point",
            ),
            Slip(
                "objective(trial)",
                "objective(unprojected)",
                "the objective is tested before the trial is projected",
            ),
            Slip(">= objective", "> objective", "a trial that is exactly as good is refused"),
            _LAST_TRIAL,
            _TOO_MANY,
        ],
        arguments=_SEARCH_ARGUMENTS,
        hint="Start from your `backtrack`. np.clip(x, low, high) projects x onto a box. After "
        "that every trial is feasible, so only the test of the objective is left.",
    ),
    Exercise(
        stationarity,
        "the definition",
        _points,
        [
            Slip("point + gradient", "point - gradient", "the step goes against the gradient"),
            Slip("projected - point", "gradient", "the projection is left out"),
            Slip("middle - limit, middle + limit", "-limit, limit", "the box is centred on zero"),
            Slip("projected - point", "projected", "the point is not subtracted"),
        ],
    ),
    Exercise(
        projected_ascent,
        "Armijo's rule",
        _ascents,
        [
            Slip(">= predicted / 4", ">= 0", "every trial that is no worse is accepted"),
            Slip(
                "direction @ (trial - point)",
                "size * direction @ direction",
                "the increase is predicted for the step before its projection",
            ),
            Slip("gradient(point)", "gradient(start)", "the gradient is computed only once"),
            Slip("objective(point)", "objective(start)", "every trial is compared with `start`"),
        ],
    ),
]
_ROLL = np.radians(20)
QUESTIONS = [
    Question(
        "algorithm-step-size",
        "Step size κ",
        "",
        10 / 2**6,
        {
            1 / (2 * np.pi): "κ is the largest feasible size, and not one of 10, 5, 2.5 and so on",
            10 / 2**4: "the limits of the chapter's example are kept",
            10 / 2**5: "the search stops one halving too early",
        },
    ),
    Question(
        "algorithm-new-position",
        "New position x",
        "wavelengths",
        0.5 - 10 / 2**6 * np.pi / 2,
        {
            0.25: "the trial is projected onto the limit, and not halved",
            0.5 + 10 / 2**6 * np.pi / 2: "the step goes against the gradient",
        },
    ),
    Question(
        "algorithm-null-iterations",
        "Number of iterations",
        "",
        1.0,
        {
            0.0: "the stopping test is made before the first iteration, and not after it",
            200.0: "the test of the change in the sum rate is left out",
        },
    ),
    Question(
        "algorithm-rolled-rate",
        "Rate after the roll",
        "bit/s/Hz",
        np.log2(1 + 100 * np.sin(_ROLL) ** 2),
        {
            np.log2(1 + 100 * np.sin(_ROLL)): "the polarization match is not squared",
            np.log2(1 + 100 * np.cos(_ROLL) ** 2): "the receiver is taken to be vertical",
            np.log(1 + 100 * np.sin(_ROLL) ** 2): "the natural logarithm is used",
            np.log2(1 + 20 * np.sin(_ROLL) ** 2): "the SNR is left in dB",
            0.0: "the dipole stays upright",
        },
    ),
]
