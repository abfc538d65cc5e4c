"""The update of each sub-array's position and orientation: equations (29), (36) and (37)."""

from typing import NamedTuple

import numpy as np

from sixdma.model.arrays import Complexes, Floats
from sixdma.solvers.algebra import ZERO, Vector, add_scaled, row, sum_of, unsigned
from sixdma.solvers.analog import HALVINGS
from sixdma.solvers.compiled import inline_kernel, inner_kernel
from sixdma.solvers.fractional import surrogate, surrogate_derivative
from sixdma.solvers.gradients import orientation_gradient, position_gradient
from sixdma.solvers.problem import Problem
from sixdma.solvers.response import Terms, set_orientation, set_position, sum_paths, sum_user_paths

# The SINR of a user who is not served falls towards zero. Below this share of all the SINRs, that
# user's part of (29) is far less than rounding error, and is not computed again for each trial.
NEGLIGIBLE = 1e-24


class Rules(NamedTuple):
    """The stopping rules and step-size rules of `Settings`, as the kernels take them."""

    tolerance: float
    max_iterations: int
    max_analog_steps: int
    position_step: float
    rotation_step: float
    project: bool  # project a step onto the limits, instead of halving it
    gradient_first: bool  # take the orientation gradient before the position update


class PoseSubproblem(NamedTuple):
    """What (29) holds fixed while one sub-array is tried in other poses."""

    u: Floats
    v: Complexes
    beams: Complexes  # (M, K): this sub-array's rows of W_A W_D
    others: Complexes  # (K, K): what the users receive from the other sub-arrays
    received: Complexes  # (K, K): and from all of them, in the pose last tried


@inline_kernel
def _add_user_contribution(
    terms: Terms, n: int, k: int, beams: Complexes, sign: float, base: Complexes, out: Complexes
) -> None:
    """Set row k of `out` to that of `base`, plus or minus what user k receives from sub-array n."""
    antennas, users = beams.shape
    for j in range(users):
        contribution = 0j
        for m in range(antennas):
            contribution += terms.channel[k, unsigned(n * antennas + m)].conjugate() * beams[m, j]
        out[k, j] = base[k, j] + complex(sign * contribution.real, sign * contribution.imag)


@inline_kernel
def _add_contribution(
    terms: Terms, n: int, beams: Complexes, sign: float, base: Complexes, out: Complexes
) -> None:
    """Set `out` to `base` plus or minus what the users receive from sub-array n."""
    for k in range(len(out)):
        _add_user_contribution(terms, n, k, beams, sign, base, out)


@inline_kernel
def fill_channel_gradient(subproblem: PoseSubproblem, out: Complexes) -> None:
    """Fill `out` (K, M) with this sub-array's part of ω̂_k − Ψ̂_k h_k, the bracket of (30)."""
    u, v, beams = subproblem.u, subproblem.v, subproblem.beams
    (antennas, users), negligible = beams.shape, NEGLIGIBLE * sum_of(u)
    for k in range(users):
        for m in range(antennas):
            out[k, m] = 0
        if u[k] < negligible:
            continue
        for j in range(users):
            weight = surrogate_derivative(subproblem.received, u, v, k, j).conjugate()
            for m in range(antennas):
                out[k, m] += weight * beams[m, j]


@inline_kernel
def _set_pose(problem: Problem, terms: Terms, n: int, pose: Vector, rotating: bool) -> None:
    """Give sub-array n a new orientation or position."""
    if rotating:
        set_orientation(problem, terms, n, pose)
    else:
        set_position(problem, terms, n, pose)


@inline_kernel
def _present_objective(problem: Problem, terms: Terms, subproblem: PoseSubproblem, n: int) -> float:
    """The objective (29) in sub-array n's present pose. It leaves out `NEGLIGIBLE` users."""
    u, v, beams, others, received = subproblem
    negligible = NEGLIGIBLE * sum_of(u)
    for k in range(problem.users):
        if u[k] >= negligible:
            sum_user_paths(problem, terms, n, k)
            _add_user_contribution(terms, n, k, beams, 1.0, others, received)
    return surrogate(received, u, v)


@inline_kernel
def pose_objective(
    problem: Problem, terms: Terms, subproblem: PoseSubproblem, n: int, pose: Vector, rotating: bool
) -> float:
    """Give sub-array n a new orientation or position, and return the objective (29).

    `backtracking_step` finds the same value for each of its trials, without the `NEGLIGIBLE` users.
    """
    _set_pose(problem, terms, n, pose, rotating)
    sum_paths(problem, terms, n)
    _add_contribution(terms, n, subproblem.beams, 1.0, subproblem.others, subproblem.received)
    return surrogate(subproblem.received, subproblem.u, subproblem.v)


@inline_kernel
def _clip(point: Vector, middle: Vector, half_width: float) -> Vector:
    """The nearest point of the cube about `middle`."""
    return (
        min(max(point[0], middle[0] - half_width), middle[0] + half_width),
        min(max(point[1], middle[1] - half_width), middle[1] + half_width),
        min(max(point[2], middle[2] - half_width), middle[2] + half_width),
    )


@inline_kernel
def backtracking_step(
    problem: Problem,
    terms: Terms,
    subproblem: PoseSubproblem,
    rules: Rules,
    n: int,
    poses: Floats,
    gradient: Vector,
    rotating: bool,
) -> None:
    """Equations (36) and (37): halve the step until the pose is feasible and no worse."""
    if rotating:
        step, middle, half_width = (
            rules.rotation_step,
            row(problem.home_angles, n),
            problem.max_angle,
        )
    else:
        step, middle, half_width = rules.position_step, row(problem.home, n), problem.max_shift
    start, value = row(poses, n), surrogate(subproblem.received, subproblem.u, subproblem.v)
    placed = start
    for halvings in range(HALVINGS + 1):
        failed = halvings == HALVINGS  # the sub-array then returns to its start
        unclipped = add_scaled(start, step, gradient)
        pose = start if failed else _clip(unclipped, middle, half_width)
        if failed or rules.project or pose == unclipped:
            if pose != placed:
                _set_pose(problem, terms, n, placed := pose, rotating)
            found = _present_objective(problem, terms, subproblem, n)
            if failed or found >= value:
                poses[n, 0], poses[n, 1], poses[n, 2] = pose
                break
        step /= 2
    negligible = NEGLIGIBLE * sum_of(subproblem.u)
    for k in range(problem.users):  # the users whom the trials left out
        if subproblem.u[k] < negligible:
            sum_user_paths(problem, terms, n, k)


@inner_kernel
def update_each_pose(
    problem: Problem,
    terms: Terms,
    subproblem: PoseSubproblem,
    rules: Rules,
    shifts: Complexes,
    digital: Complexes,
    centers: Floats,
    angles: Floats,
) -> None:
    """The inner loop of Algorithm 2: move and then rotate each sub-array, in order."""
    antennas, antennas_per_chain = len(problem.offsets), len(shifts) // len(digital)
    channel_gradient = np.empty((problem.users, antennas), np.complex128)
    for n in range(len(centers)):
        for m in range(antennas):
            s = n * antennas + m
            for j in range(problem.users):
                subproblem.beams[m, j] = shifts[s] * digital[s // antennas_per_chain, j]
        _add_contribution(terms, n, subproblem.beams, -1.0, subproblem.received, subproblem.others)

        grad_angles = ZERO
        for rotating in (False, True):  # a loop, so that each step is compiled only once
            if (problem.max_angle if rotating else problem.max_shift) == 0:
                continue
            fill_channel_gradient(subproblem, channel_gradient)
            before_move = rules.gradient_first and (not rotating or problem.max_shift == 0)
            after_move = not rules.gradient_first and rotating
            if problem.max_angle > 0 and (before_move or after_move):
                grad_angles = orientation_gradient(
                    problem, terms, n, row(angles, n), channel_gradient
                )
            gradient = grad_angles
            if not rotating:  # the region is flat, so the y component is dropped
                x, _, z = position_gradient(problem, terms, n, channel_gradient)
                gradient = x, 0.0, z
            poses = angles if rotating else centers
            backtracking_step(problem, terms, subproblem, rules, n, poses, gradient, rotating)
