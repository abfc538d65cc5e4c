"""What motors are worth at a site: plan on some draws, and judge four arrays on others."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from sixdma.experiments.statistics import Estimate, gain, mean, quantile
from sixdma.model import checks
from sixdma.model.arrays import Floats
from sixdma.model.paths import Paths
from sixdma.model.scenario import SPACING, Scenario
from sixdma.schemes.design import Poses
from sixdma.schemes.given import as_goal
from sixdma.schemes.plan import plan
from sixdma.schemes.solve import solve
from sixdma.solvers.settings import Goal, Settings

ARRAYS = ("compact array", "region centres", "planned poses", "new poses every time")
FLOOR_DB = 120  # below the strongest receiver


@dataclass(frozen=True, eq=False)
class Appraisal:
    """Planned poses, and each of the `ARRAYS`' rates (draws, users) on unseen draws.

    If receivers recur in the draws, `members` numbers them, and the intervals allow for that.
    """

    poses: Poses
    rates: dict[str, Floats]
    goal: Goal
    members: np.ndarray | None = None

    def values(self, name: str) -> Floats:
        """The objective on each draw: by default, the sum rate."""
        return np.array([self.goal.value(rates) for rates in self.rates[name]])

    def sum_rate(self, name: str) -> Estimate:
        """The mean sum rate."""
        found = mean(self.rates[name].sum(axis=1), self.members)
        return found._replace(low=max(0.0, found.low))

    def gain(self, name: str) -> Estimate:
        """The objective's paired gain over the region centres."""
        if not (baseline := self.values(ARRAYS[1])).any():
            return Estimate(*[np.nan] * 3)
        return gain(self.values(name), baseline, self.members)

    def weakest(self, name: str) -> Estimate:
        """The rate that a twentieth of the users do not pass."""
        return quantile(self.rates[name], 0.05, self.members)


def within_reach(paths: Paths) -> np.ndarray:
    """The users who have a path, less those at a floor such as −250 dB, which stands for none."""
    power = (np.abs(paths.gains[heard := paths.heard]) ** 2).sum(axis=1)
    return heard[power >= power.max(initial=0) * 10 ** (-FLOOR_DB / 10)]


def faded(batch: Paths, rng: np.random.Generator) -> Paths:
    """The same draws, with random phases."""
    gains = batch.gains * np.exp(2j * np.pi * rng.random(batch.gains.shape))
    return Paths(batch.directions, gains, batch.polarizations)


def split(paths: Paths, size: int, draws: int, seed: int = 0) -> tuple[Paths, Paths]:
    """Groups to plan on and groups to judge on, from two halves of the users who have a path.

    The first have random phases. A traced phase holds only at the very point of its receiver, and
    a plan that is fitted to it does less well for the neighbours. The second are as traced.
    """
    rng = np.random.default_rng(checks.count("seed", seed, low=0))
    halves = np.array_split(rng.permutation(paths.heard), 2)
    known, unseen = (paths.select(half).groups(size, draws, seed) for half in halves)
    return faded(known, rng), unseen


def split_fading(paths: Paths, size: int, draws: int, seed: int = 0) -> tuple[Paths, Paths]:
    """Draws to plan on and draws to judge on: the same users, `size` at most at once, faded."""
    if len(paths.labels) <= size:
        batch = paths.fade(2 * draws, seed)
    else:
        batch = faded(paths.groups(size, 2 * draws, seed), np.random.default_rng([seed, 0, 1]))
    return batch[:draws], batch[draws:]


def recurring(batch: Paths) -> np.ndarray | None:
    """(draws, users): a number for each receiver, known by its paths. None if none comes twice."""
    rows = zip(*(x.reshape(-1, x[0, 0].size) for x in (batch.gains, batch.directions)), strict=True)
    numbers: dict[bytes, int] = {}
    found = [numbers.setdefault(a.tobytes() + b.tobytes(), len(numbers)) for a, b in rows]
    return np.reshape(found, batch.gains.shape[:2]) if len(numbers) < len(found) else None


def appraise(
    scenario: Scenario,
    known: Paths,
    unseen: Paths,
    scheme: str = "6dma",
    settings: Settings | None = None,
    **how: Any,
) -> Appraisal:
    """Plan on the `known` draws, and rate the arrays on the `unseen`. `how` is as for `plan`."""
    poses = plan(scenario, known, scheme, **how)
    tight = SPACING * max(scenario.antennas)
    compact = replace(scenario, region_wavelengths=0, rotation_deg=0, pitch_wavelengths=tight)
    cases = [(compact, (None, None)), (scenario, (None, None)), (scenario, poses), (scenario, None)]
    rates = {
        name: solve(site, unseen, scheme, "joint", poses=held, settings=settings, **how).rates
        for name, (site, held) in zip(ARRAYS, cases, strict=True)
    }
    goal = as_goal(how.get("objective", "sum"), how.get("weights"), "joint", len(known.labels))
    return Appraisal(poses, rates, goal, recurring(unseen))
