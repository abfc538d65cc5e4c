"""The joint solver: L-BFGS-B on the true rates, in all variables at once, from many starts."""

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import Bounds, minimize

from sixdma.model.arrays import Complexes, Floats
from sixdma.model.rate import user_rates
from sixdma.solvers.algebra import phasor
from sixdma.solvers.compiled import kernel
from sixdma.solvers.duality import balance, downlink, dual_objective
from sixdma.solvers.fractional import FAINT
from sixdma.solvers.problem import Problem, Solution, Tick, ignore
from sixdma.solvers.response import place, pose_slopes
from sixdma.solvers.settings import SUM, Goal
from sixdma.solvers.starts import Start, scout

# At effort 1: the starts that are scouted, then (climbers, L-BFGS-B iterations) for each round.
TRIES, ROUNDS = 32, ((20, 6), (4, 12), (1, 300))
# One unit of each variable bends the rate about equally: wavelengths, radians, radians, amplitude.
POSITION_UNIT, ANGLE_UNIT, PHASE_UNIT, AMPLITUDE_UNIT = 0.3, 0.6, 1.3, 0.3
TOLERANCE = 1e-6  # a smaller relative gain in one iteration ends a climb
INSIDE = 0.98  # of a limit: the furthest out that a climb begins
# The order of the mean of the rates that is climbed. The least rate itself has corners.
ORDERS = {"sum": 1.0, "proportional": 0.0, "max-min": -16.0}


class Layout(NamedTuple):
    """How W_A is wired (see `duality`), the unit of each variable, and the objective.

    The variables are five per sub-array (x, z, α, β, γ), the phases, and the K amplitudes.
    """

    run: int
    links: int
    units: Floats
    order: float = 1.0
    weights: Floats = np.ones(0)  # none, for all ones


@kernel
def unpack(problem: Problem, layout: Layout, x: Floats) -> tuple[Floats, Floats, Complexes, Floats]:
    """Turn the variables into centres, angles, phase shifts and amplitudes of any length."""
    values, subarrays = x * layout.units, len(problem.home)
    centers, angles = problem.home.copy(), problem.attitude.copy()
    for n in range(subarrays):
        centers[n, 0] += values[5 * n]
        centers[n, 2] += values[5 * n + 1]
        for axis in range(3):
            angles[n, axis] += values[5 * n + 2 + axis]
    shifts = np.empty(subarrays * len(problem.offsets) * layout.links, np.complex128)
    for s in range(len(shifts)):
        shifts[s] = phasor(values[5 * subarrays + s] / (2 * math.pi))
    return centers, angles, shifts.reshape(-1, layout.links), values[-problem.users :]


@kernel
def loss(x: Floats, problem: Problem, layout: Layout) -> tuple[float, Floats]:
    """Minus the logarithm of the objective, so that tolerances are relative, and its gradient."""
    centers, angles, shifts, raw = unpack(problem, layout, x)
    terms, users, length = place(problem, centers, angles), problem.users, 1e-300
    for k in range(users):
        length += raw[k] ** 2
    amplitudes, weights = raw / math.sqrt(length), layout.weights
    value, by_channel, by_phase, by_amplitude = dual_objective(
        terms.channel,
        shifts,
        layout.run,
        amplitudes,
        layout.order,
        weights if len(weights) else np.ones(users),
    )
    gradient, first, along = np.zeros(len(x)), 5 * len(centers), 0.0
    if problem.reach > 0 or problem.swing > 0:
        slopes = pose_slopes(problem, terms, angles, by_channel)
        for i in range(first):  # all but y, and none that is held
            free = problem.reach if i % 5 < 2 else problem.swing
            gradient[i] = slopes[i // 5, i % 5 + (i % 5 > 0)] if free else 0.0
    for s, slope in enumerate(by_phase.ravel()):
        gradient[first + s] = slope
    for k in range(users):
        along += by_amplitude[k] * amplitudes[k]
    for k in range(users):
        gradient[k - users] = (by_amplitude[k] - along * amplitudes[k]) / math.sqrt(length)
    for i in range(len(x)):
        gradient[i] *= -layout.units[i]
    # There may be no signal, or so much that E is lost to rounding.
    if not (-230 < value < math.inf and math.isfinite(gradient.sum())):
        return 1e3, np.zeros(len(x))
    return -value, gradient


@kernel
def bend(y: Floats, limits: Floats, x: Floats, stretch: Floats) -> None:
    """Free variables y stand for x = limit × sin(y / limit). `stretch` gets the derivatives."""
    for i in range(len(y)):
        x[i] = y[i]
        if 0 < limits[i] < math.inf:
            turned = phasor(y[i] / (2 * math.pi * limits[i]))
            x[i], stretch[i] = limits[i] * turned.imag, turned.real


def straighten(x: Floats, limits: Floats) -> Floats:
    """Undo `bend` for rows of variables. At a limit the sine is level, so none is put there."""
    y, bound = x.copy(), (limits > 0) & (limits < np.inf)
    y[:, bound] = limits[bound] * np.arcsin((x[:, bound] / limits[bound]).clip(-INSIDE, INSIDE))
    return y


@kernel
def losses(
    y: Floats, problem: Problem, layout: Layout, limits: Floats, best: Floats, least: Floats
) -> tuple[float, Floats]:
    """The sum of `loss` over climbers laid end to end. It keeps each one's `best` and `least`."""
    size, total = len(limits), 0.0
    x, stretch, gradient = np.empty(size), np.ones(size), np.empty(len(y))
    for c in range(len(best)):
        bend(y[c * size : (c + 1) * size], limits, x, stretch)
        value, slopes = loss(x, problem, layout)
        total += value
        for i in range(size):
            gradient[c * size + i] = slopes[i] * stretch[i] if limits[i] else 0.0
            if value < least[c]:
                best[c, i] = x[i]
        least[c] = min(least[c], value)
    return total, gradient


def climb(
    problem: Problem, layout: Layout, limits: Floats, climbers: Floats, iterations: int
) -> tuple[Floats, bool]:
    """Where the climbers get to, best first, and whether they came to rest.

    They share one call of the optimiser, and hand it no bounds: setting up either costs it more
    than the climbing does.
    """
    y, best, least = straighten(climbers, limits), climbers.copy(), np.full(len(climbers), np.inf)
    options = {"maxiter": iterations, "ftol": TOLERANCE}
    state = problem, layout, limits, best, least
    run = minimize(losses, y.ravel(), state, "L-BFGS-B", True, options=options)
    return best[np.argsort(least, kind="stable")].clip(-limits, limits), run.status != 1


def lay_out(problem: Problem, analog: Complexes, goal: Goal = SUM) -> tuple[Layout, Bounds]:
    """The layout and limits of the variables, for arrays that are wired as `analog` is."""
    (antennas, chains), links = analog.shape, int(np.count_nonzero(analog[0]))
    sizes = [2, 3] * len(problem.home) + [antennas * links, problem.users]
    units = [POSITION_UNIT, ANGLE_UNIT] * len(problem.home) + [PHASE_UNIT, AMPLITUDE_UNIT]
    # With an RF chain for each antenna, the phases change nothing.
    free = np.inf if chains < antennas else 0.0
    limits = [problem.reach, problem.swing] * len(problem.home) + [free, np.inf]
    limit = np.repeat(np.divide(limits, units), sizes)
    objective = ORDERS[goal.objective], goal.vector(problem.users)
    layout = Layout(antennas * links // chains, links, np.repeat(units, sizes), *objective)
    return layout, Bounds(-limit, limit)


def pack(
    problem: Problem, layout: Layout, poses: Start | Solution, phases: Floats, powers: np.ndarray
) -> Floats:
    """The variables for the given poses, phases and shares of the power, with any leading axes."""
    moved = [(poses.centers - problem.home)[..., ::2], poses.angles - problem.attitude]
    # A user with no power has no gradient either, and could never be switched on.
    shares = powers / np.maximum(powers.sum(axis=-1, keepdims=True), 1e-300)
    parts = np.concatenate(moved, axis=-1), phases, np.sqrt(shares + 0.1 / problem.users)
    return np.concatenate([p.reshape(*powers.shape[:-1], -1) for p in parts], -1) / layout.units


def aim(problem: Problem, layout: Layout, start: Start, rng: np.random.Generator) -> Floats:
    """The variables for a start, or for many, with each RF chain's phases matched to its user."""
    *many, boards = start.owners.shape
    h = place(problem, start.centers.reshape(-1, 3), start.angles.reshape(-1, 3)).channel
    h = np.moveaxis(h.reshape(problem.users, *many, -1), 0, -1)  # (..., N M, K)
    if layout.links == 1:
        owners, blur = start.owners.repeat(len(problem.offsets), axis=-1)[..., None], np.zeros(1)
    else:  # two chains with the same phases would be one chain
        owners, blur = start.owners[..., None, :], rng.normal(0, 0.3, (*h.shape[:-1], boards))
    powers = (start.owners[..., None] == np.arange(problem.users)).sum(axis=-2)
    return pack(problem, layout, start, np.angle(np.take_along_axis(h, owners, -1)) + blur, powers)


def even_out(problem: Problem, layout: Layout, x: Floats, steps: int) -> Floats:
    """The same variables, with the powers moved towards rates in proportion to the weights."""
    centers, angles, shifts, _ = unpack(problem, layout, x)
    channel = place(problem, centers, angles).channel
    amplitudes = balance(channel, shifts, layout.run, layout.weights, steps)
    return np.append(x[: -problem.users], amplitudes / AMPLITUDE_UNIT)


def realise(
    problem: Problem, layout: Layout, x: Floats, wiring: np.ndarray
) -> tuple[Floats, Floats, Complexes, Complexes]:
    """The centres, angles, W_A and W_D that the variables stand for."""
    centers, angles, shifts, raw = unpack(problem, layout, x)
    analog = np.zeros(wiring.shape, complex)
    analog[wiring] = shifts.ravel()
    channel = place(problem, centers, angles).channel
    return centers, angles, analog, downlink(channel, analog, raw / np.linalg.norm(raw))


def sum_rate(
    problem: Problem, centers: Floats, angles: Floats, analog: Complexes, digital: Complexes
) -> float:
    """The sum rate of a design on the channel that `problem` believes."""
    return float(user_rates(place(problem, centers, angles).channel, analog @ digital, 1.0).sum())


def audible(problem: Problem) -> Problem:
    """Raise a faint link to where E keeps its digits. The best design is the same for both."""
    snr = (np.abs(problem.gains) ** 2).sum()
    lift = math.sqrt(FAINT / snr) if 1e-100 < snr < FAINT else 1.0
    return problem._replace(gains=lift * problem.gains, couplings=lift * problem.couplings)


def starts_for(problem: Problem, layout: Layout, effort: float, tick: Tick) -> list[Floats]:
    """The variables of the scouted starts, best first."""
    rng = np.random.default_rng(0)  # the same for every draw, so a result depends on nothing else
    seen, fair = problem, layout.order < 1
    if fair or np.ptp(layout.weights):  # scouts look for a high sum, so make the deserving loud
        strength = problem.strengths() + 1e-300
        louder = (
            layout.weights / layout.weights.mean() * (np.median(strength) / strength if fair else 1)
        )
        seen = problem.select(np.arange(problem.users), np.sqrt(louder))
    hybrid = layout.links == 1 and layout.run > 1
    starts = scout(seen, hybrid, math.ceil(effort * TRIES), rng, fair, tick)
    chosen = starts[: math.ceil(effort * ROUNDS[0][0])]
    return list(aim(problem, layout, Start(*map(np.array, zip(*chosen, strict=True))), rng))


def improve(
    problem: Problem, first: Solution, effort: float, goal: Goal = SUM, tick: Tick = ignore
) -> Solution:
    """Race scouted starts against `first`, and return the best design, which may be `first`.

    Its history goes on from that of `first`, with the goal's best value after each round.
    """
    truth, problem = problem, audible(problem)

    def value(centers: Floats, angles: Floats, analog: Complexes, digital: Complexes) -> float:
        return goal.value(user_rates(place(truth, centers, angles).channel, analog @ digital, 1.0))

    wiring = np.abs(first.analog) > 0.5
    layout, bounds = lay_out(problem, first.analog.round(3), goal)
    powers = (np.abs(first.analog @ first.digital) ** 2).sum(axis=0)
    starts = [pack(problem, layout, first, np.angle(first.analog[wiring]), powers)]
    if effort > 0:
        starts += starts_for(problem, layout, effort, lambda share: tick(share / 2))
    if layout.order < 0:
        starts = [even_out(problem, layout, x, 30) for x in starts]

    best, history, climbers = first, [value(*first[:4])], np.array(starts)
    for i, (size, iterations) in enumerate(ROUNDS):
        tick((1 + i / len(ROUNDS)) / 2)
        climbers, rested = climb(
            problem, layout, bounds.ub, climbers[: 1 + math.ceil(effort * size)], iterations
        )
        leader = even_out(problem, layout, climbers[0], 5000) if layout.order < 0 else climbers[0]
        design = realise(problem, layout, leader, wiring)
        if (found := value(*design)) > history[-1]:
            best = Solution(*design, history=first.history, converged=False)
        history.append(max(history[-1], found))
    return best._replace(history=np.append(first.history[:-1], history), converged=rested)
