"""Algorithm 2: improve the slack variables, the beamformers and the poses in turn."""

import math

import numpy as np

from sixdma.model.arrays import Complexes, Floats
from sixdma.model.rate import analog_matrix
from sixdma.solvers.algebra import vdot
from sixdma.solvers.analog import receive, update_analog
from sixdma.solvers.compiled import kernel
from sixdma.solvers.digital import update_digital
from sixdma.solvers.fractional import update_slack
from sixdma.solvers.pose import Objective, Rules, update_poses
from sixdma.solvers.problem import Problem, Solution, Tick, ignore
from sixdma.solvers.response import place
from sixdma.solvers.settings import Settings

STINT = 2e6  # the work between two reports of progress, in terms of (33) and of W_A W_D


@kernel
def alternate(
    problem: Problem,
    rules: Rules,
    hybrid: bool,
    centers: Floats,
    angles: Floats,
    shifts: Complexes,
    digital: Complexes,
    history: Floats,
    warm: bool = False,
) -> int:
    """Run Algorithm 2 in place, from a matched filter unless `warm`. Returns the iterations."""
    users, chains = problem.users, len(digital)
    budget = chains / len(shifts)  # (20)
    terms = place(problem, centers, angles)
    u, v = np.empty(users), np.empty(users, np.complex128)
    effective = np.empty((users, chains), np.complex128)
    received = np.empty((users, users), np.complex128)
    beams = np.empty((len(problem.offsets), users), np.complex128)
    goal = Objective(u, v, beams, np.empty_like(received), received)

    receive(terms.channel, shifts, digital, effective, received)
    energy = vdot(effective.ravel(), effective.ravel()).real
    for k in range(0 if warm else users):
        for n in range(chains):
            digital[n, k] = effective[k, n] * math.sqrt(budget / max(energy, 1e-300))

    for j in range(rules.max_iterations + 1):
        receive(terms.channel, shifts, digital, effective, received)
        history[j] = update_slack(received, u, v)  # (15), (18), (19)
        if j == rules.max_iterations or (j and abs(history[j] - history[j - 1]) < rules.tolerance):
            break
        update_digital(effective, u, v, budget, digital)  # (22)
        if hybrid:  # Algorithm 1
            update_analog(
                terms.channel, digital, u, v, shifts, rules.tolerance, rules.max_analog_steps
            )
        if problem.reach > 0 or problem.swing > 0:  # (36), (37)
            receive(terms.channel, shifts, digital, effective, received)
            update_poses(problem, terms, goal, rules, shifts, digital, centers, angles)
    return j


def scaled_rules(settings: Settings, unit: float) -> Rules:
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
    hybrid: bool,
    settings: Settings,
    start: Solution | None = None,
    tick: Tick = ignore,
) -> Solution:
    """Solve one draw with a sub-connected (`hybrid`) or a fully-digital array.

    Without a `start`, it has zero phases, and every sub-array in the middle of its ranges.
    """
    centers, angles = problem.home.copy(), problem.attitude.copy()
    shifts = np.ones(len(centers) * len(problem.offsets), complex)
    digital = np.zeros((len(centers) if hybrid else len(shifts), problem.users), complex)
    if start:
        centers[:], angles[:] = start.centers, start.angles
        shifts[:], digital[:] = start.analog.sum(1), start.digital
        if not hybrid:
            digital *= shifts[:, None]
            shifts[:] = 1
    history, warm = np.empty(settings.max_iterations + 1), bool(start and digital.any())
    state = hybrid, centers, angles, shifts, digital
    rules = scaled_rules(settings, 1.0)
    if settings.scale_free:  # a run of no iterations finds the starting rate
        alternate(problem, rules._replace(max_iterations=0), *state, history, warm)
        rules = scaled_rules(settings, settings.unit(history[0]))

    # The state is all in the arrays, so a run in stints gives the same bits as a run in one.
    stint = math.ceil(STINT / (len(shifts) * (len(problem.gains) + problem.users**2)))
    last = 0
    while True:
        part = rules._replace(max_iterations=min(stint, settings.max_iterations - last))
        last += alternate(problem, part, *state, history[last:], warm or last > 0)
        converged = bool(last and abs(history[last] - history[last - 1]) < rules.tolerance)
        if converged or last == settings.max_iterations:
            break
        tick(last / settings.max_iterations)
    analog = analog_matrix(shifts.reshape(len(digital), -1))
    return Solution(centers, angles, analog, digital, history[: last + 1].copy(), converged)
