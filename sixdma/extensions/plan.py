"""Planning for slow motors: one set of poses for many draws. `joint.shared` has the method."""

import math
from collections.abc import Sequence

import numpy as np

from sixdma.joint.shared import Batch, optimize_shared_poses
from sixdma.joint.solver import rescale_low_snr, variable_layout
from sixdma.model import checks
from sixdma.model.design import Poses, connection_mask
from sixdma.model.paths import Paths
from sixdma.model.scenario import Scenario
from sixdma.model.schemes import SCHEMES, look_up
from sixdma.solvers.problem import scaled_problem
from sixdma.solving.arguments import as_goal, warn_of_excluded_users
from sixdma.solving.draw import active_users, thread_pools
from sixdma.solving.progress import Progress
from sixdma.solving.solve import check_request, check_size, warn_of_units


def plan(
    scenario: Scenario,
    paths: Paths,
    scheme: str = "6dma",
    *,
    objective: str = "sum",
    weights: Sequence[float] | None = None,
    effort: float = 1.0,
    progress: bool = True,
) -> Poses:
    """Find one set of poses that is good for many draws, each with beamformers of its own.

    It raises the mean of the objective over the draws. Evaluate the poses on *other* draws, with
    ``solve(scenario, others, scheme, "joint", poses=planned)``. The poses are optimised for these
    draws, so their gain on them is too high.

    Parameters
    ----------
    paths : a batch, such as that of `Paths.fade` or `Paths.groups`
    scheme, objective, weights, progress : as for `solve`. The scheme must move or rotate.
    effort : scales the number of initial points
    """
    check_request(scenario, scheme, "joint", None, effort)
    if not isinstance(paths, Paths) or not paths.shape:
        raise checks.InputError(
            "plan takes a batch of draws. Make one with paths.groups(4, 150) for users who come "
            "and go, or with paths.fade(50) for the same users under fading."
        )
    spec, (users, per_user) = look_up(scheme), paths.gains.shape[-2:]
    if not (spec.moves or spec.turns):
        movable = ", ".join(name for name, each in SCHEMES.items() if each.moves or each.turns)
        raise checks.InputError(f"{scheme} has no poses to plan. Choose from: {movable}.")
    check_size(scenario, users, per_user)
    checks.batch_fits(
        math.prod(paths.shape), 30 * (scenario.home.size * len(scenario.offsets) + users)
    )
    goal = as_goal(objective, weights, "joint", users)
    warn_of_units(scenario, paths)

    problems = [
        scaled_problem(scenario, draw, spec.moves, spec.turns, spec.polarized)
        for draw in paths.each()
    ]
    active = np.zeros((len(problems), users))
    for row, problem in zip(active, problems, strict=True):
        row[active_users(problem, goal)] = 1
    warn_of_excluded_users(goal, active, paths.labels)
    directions = np.array([problem.directions for problem in problems])
    gains = np.array([problem.gains for problem in problems])
    couplings = np.array([problem.couplings for problem in problems])
    # All draws are scaled by the same factor, so that each keeps its weight in the mean.
    scaled = rescale_low_snr(problems[0]._replace(gains=gains, couplings=couplings))
    batch = Batch(directions, scaled.gains, scaled.couplings, active * goal.vector(users))
    layout, bounds = variable_layout(
        problems[0], connection_mask(scenario, scheme).astype(complex), goal
    )
    with thread_pools().limit(limits=1), Progress(1, progress, "planning") as bar:
        found = optimize_shared_poses(problems[0], batch, layout, bounds.ub, effort, bar)
    return Poses(*scenario.to_site(*problems[0].clip(*found)))
