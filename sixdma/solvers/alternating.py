"""Algorithm 2: alternating optimization of the slack variables, the beamformers and the poses."""

import math

import numpy as np

from sixdma.model.arrays import Complexes, Floats
from sixdma.model.rate import analog_matrix
from sixdma.model.settings import Settings
from sixdma.solvers.algebra import vdot
from sixdma.solvers.analog import received_amplitudes, update_analog
from sixdma.solvers.compiled import kernel
from sixdma.solvers.digital import update_digital
from sixdma.solvers.fractional import update_slack
from sixdma.solvers.pose import PoseSubproblem, Rules, update_each_pose
from sixdma.solvers.problem import Problem, ProgressCallback, Solution, no_progress
from sixdma.solvers.response import channel_terms

# Between two reports of progress, about this many terms of (33) and of W_A W_D are computed.
WORK_PER_REPORT = 2e6


@kernel
def _alternate(
    problem: Problem,
    rules: Rules,
    sub_connected: bool,
    centers: Floats,
    angles: Floats,
    shifts: Complexes,
    digital: Complexes,
    history: Floats,
    warm: bool = False,
) -> int:
    """Run Algorithm 2 in place, from MRT unless `warm`. Returns the iterations."""
    users, chains = problem.users, len(digital)
    budget = chains / len(shifts)  # (20)
    terms = channel_terms(problem, centers, angles)
    u, v = np.empty(users), np.empty(users, np.complex128)
    effective = np.empty((users, chains), np.complex128)
    received = np.empty((users, users), np.complex128)
    beams = np.empty((len(problem.offsets), users), np.complex128)
    subproblem = PoseSubproblem(u, v, beams, np.empty_like(received), received)

    received_amplitudes(terms.channel, shifts, digital, effective, received)
    energy = vdot(effective.ravel(), effective.ravel()).real
    if not warm:
        for k in range(users):
            for n in range(chains):
                digital[n, k] = effective[k, n] * math.sqrt(budget / max(energy, 1e-300))

    for j in range(rules.max_iterations + 1):
        received_amplitudes(terms.channel, shifts, digital, effective, received)
        history[j] = update_slack(received, u, v)  # (15), (18), (19)
        converged = j > 0 and abs(history[j] - history[j - 1]) < rules.tolerance
        if converged or j == rules.max_iterations:
            break
        update_digital(effective, u, v, budget, digital)  # (22)
        if sub_connected:  # Algorithm 1
            update_analog(
                terms.channel, digital, u, v, shifts, rules.tolerance, rules.max_analog_steps
            )
        if problem.max_shift > 0 or problem.max_angle > 0:  # (36), (37)
            received_amplitudes(terms.channel, shifts, digital, effective, received)
            update_each_pose(problem, terms, subproblem, rules, shifts, digital, centers, angles)
    return j


def _scaled_rules(settings: Settings, unit: float) -> Rules:
    """Dividing the objective by `unit` is the same as multiplying ε and dividing the steps."""
    return Rules(
        settings.tolerance * unit,
        settings.max_iterations,
        settings.max_analog_steps,
        settings.position_step / unit,
        settings.rotation_step / unit,
        project=settings.boundary == "project",
        gradient_first=settings.orientation_gradient == "before",
    )


def algorithm_2(
    problem: Problem,
    sub_connected: bool,
    settings: Settings,
    start: Solution | None = None,
    progress: ProgressCallback = no_progress,
) -> Solution:
    """Solve one draw with a `sub_connected` array, or else a fully-digital one.

    Without a `start`, it has zero phases, and every sub-array in its initial pose.
    """
    centers, angles = problem.home.copy(), problem.home_angles.copy()
    shifts = np.ones(len(centers) * len(problem.offsets), complex)
    digital = np.zeros((len(centers) if sub_connected else len(shifts), problem.users), complex)
    if start:
        centers[:], angles[:] = start.centers, start.angles
        shifts[:], digital[:] = start.analog.sum(1), start.digital
        if not sub_connected:
            digital *= shifts[:, None]
            shifts[:] = 1
    history = np.empty(settings.max_iterations + 1)
    warm = bool(start and digital.any())
    state = sub_connected, centers, angles, shifts, digital
    rules = _scaled_rules(settings, 1.0)
    if settings.scale_free:  # a run of no iterations finds the starting rate
        _alternate(problem, rules._replace(max_iterations=0), *state, history, warm)
        rules = _scaled_rules(settings, settings.unit(history[0]))

    # The arrays hold the whole state, so stopping to report progress does not change the result.
    work_per_iteration = len(shifts) * (len(problem.gains) + problem.users**2)
    iterations_per_report = math.ceil(WORK_PER_REPORT / work_per_iteration)
    done = 0
    while True:
        iterations = min(iterations_per_report, settings.max_iterations - done)
        part = rules._replace(max_iterations=iterations)
        done += _alternate(problem, part, *state, history[done:], warm or done > 0)
        converged = bool(done and abs(history[done] - history[done - 1]) < rules.tolerance)
        if converged or done == settings.max_iterations:
            break
        progress(done / settings.max_iterations)
    analog = analog_matrix(shifts.reshape(len(digital), -1))
    return Solution(centers, angles, analog, digital, history[: done + 1].copy(), converged)
