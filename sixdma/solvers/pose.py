"""Moving and turning the sub-arrays: equations (29) to (31), (36) and (37)."""

from typing import NamedTuple

import numpy as np

from sixdma.model.arrays import Complexes, Floats
from sixdma.solvers.algebra import ZERO, Vector, plus, row
from sixdma.solvers.analog import HALVINGS
from sixdma.solvers.compiled import inner, kernel
from sixdma.solvers.fractional import sensitivity, surrogate
from sixdma.solvers.problem import Problem
from sixdma.solvers.response import (
    Terms,
    add_paths,
    move,
    orientation_gradient,
    position_gradient,
    turn,
)


class Rules(NamedTuple):
    """`Settings`, as the kernels take them."""

    tolerance: float
    max_iterations: int
    max_analog_steps: int
    position_step: float
    rotation_step: float
    project: bool
    gradient_first: bool


class Objective(NamedTuple):
    """What (29) holds fixed while one sub-array is tried in other poses."""

    u: Floats
    v: Complexes
    beams: Complexes  # (M, K): this sub-array's rows of W_A W_D
    others: Complexes  # (K, K): what the users receive from the other sub-arrays
    received: Complexes  # (K, K): and from all of them, in the pose last tried


@inner
def add_share(
    terms: Terms, n: int, beams: Complexes, sign: float, base: Complexes, out: Complexes
) -> None:
    """Set `out` to `base` plus or minus what the users receive from sub-array n."""
    antennas, users = beams.shape
    for k in range(users):
        h = terms.channel[k, n * antennas :]
        for j in range(users):
            share = 0j
            for m in range(antennas):
                share += h[m].conjugate() * beams[m, j]
            out[k, j] = base[k, j] + complex(sign * share.real, sign * share.imag)


@inner
def channel_gradient(goal: Objective, pull: Complexes) -> None:
    """Fill `pull` (K, M) with this sub-array's part of ω̂_k − Ψ̂_k h_k, the bracket of (30)."""
    antennas, users = goal.beams.shape
    pull[:] = 0
    for k in range(users):
        for j in range(users):
            weight = sensitivity(goal.received, goal.u, goal.v, k, j).conjugate()
            for m in range(antennas):
                pull[k, m] += weight * goal.beams[m, j]


@kernel
def try_pose(
    problem: Problem, terms: Terms, goal: Objective, n: int, pose: Vector, turning: bool
) -> float:
    """Give sub-array n a new orientation or position, and return the objective (29)."""
    if turning:
        turn(problem, terms, n, pose)
    else:
        move(problem, terms, n, pose)
    add_paths(problem, terms, n)
    add_share(terms, n, goal.beams, 1.0, goal.others, goal.received)
    return surrogate(goal.received, goal.u, goal.v)


@inner
def clip(point: Vector, middle: Vector, reach: float) -> Vector:
    """The nearest point of the cube about `middle`."""
    return (
        min(max(point[0], middle[0] - reach), middle[0] + reach),
        min(max(point[1], middle[1] - reach), middle[1] + reach),
        min(max(point[2], middle[2] - reach), middle[2] + reach),
    )


@kernel
def backtrack(
    problem: Problem,
    terms: Terms,
    goal: Objective,
    rules: Rules,
    n: int,
    poses: Floats,
    gradient: Vector,
    turning: bool,
) -> None:
    """Equations (36) and (37): halve the step until the pose is feasible and no worse."""
    if turning:
        step, middle, reach = rules.rotation_step, row(problem.attitude, n), problem.swing
    else:
        step, middle, reach = rules.position_step, row(problem.home, n), problem.reach
    start, value = row(poses, n), surrogate(goal.received, goal.u, goal.v)
    for _ in range(HALVINGS):
        wanted = plus(start, step, gradient)
        pose = clip(wanted, middle, reach)
        allowed = rules.project or pose == wanted
        if allowed and try_pose(problem, terms, goal, n, pose, turning) >= value:
            poses[n, 0], poses[n, 1], poses[n, 2] = pose
            return
        step /= 2
    try_pose(problem, terms, goal, n, start, turning)


@kernel
def update_poses(
    problem: Problem,
    terms: Terms,
    goal: Objective,
    rules: Rules,
    shifts: Complexes,
    digital: Complexes,
    centers: Floats,
    angles: Floats,
) -> None:
    """The inner loop of Algorithm 2: move, then turn, each sub-array in order."""
    antennas, run = len(problem.offsets), len(shifts) // len(digital)
    pull = np.empty((problem.users, antennas), np.complex128)
    for n in range(len(centers)):
        for m in range(antennas):
            s = n * antennas + m
            for j in range(problem.users):
                goal.beams[m, j] = shifts[s] * digital[s // run, j]
        add_share(terms, n, goal.beams, -1.0, goal.received, goal.others)

        torque = ZERO
        for turning in (False, True):
            channel_gradient(goal, pull)
            if problem.swing > 0 and turning != rules.gradient_first:
                torque = orientation_gradient(problem, terms, n, row(angles, n), pull)
            if problem.reach > 0 and not turning:
                x, _, z = position_gradient(problem, terms, n, pull)  # the region is flat
                backtrack(problem, terms, goal, rules, n, centers, (x, 0.0, z), turning)
            if problem.swing > 0 and turning:
                backtrack(problem, terms, goal, rules, n, angles, torque, turning)
