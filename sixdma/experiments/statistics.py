"""Means and ratios over draws, with 95% confidence intervals."""

import functools
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.special import bdtr, stdtrit

from sixdma.model.arrays import Floats

EXPERIMENTS = 2000  # that `spread` simulates


class Estimate(NamedTuple):
    """A measured value and its 95% confidence interval. Formats as "value (low to high)"."""

    value: float
    low: float
    high: float

    def __format__(self, spec: str) -> str:
        spec = spec.replace("+.", "+z.")  # no "−0%"
        return f"{self.value:{spec}} ({self.low:{spec}} to {self.high:{spec}})".replace("-", "−")


def margin(samples: ArrayLike, members: np.ndarray | None = None) -> Floats:
    """Half the width of Student's interval for the mean over the last axis; infinite for one.

    `members` (draws, size) numbers each draw's users from 0, if draws are groups from one pool.
    Groups that share a user are alike, so the interval then covers the choice of the pool too.
    """
    values = np.asarray(samples, float)
    if (draws := values.shape[-1]) < 2 or (members is not None and too_few(members)):
        return np.full(values.shape[:-1], np.inf)
    if members is None:
        return stdtrit(draws - 1, 0.975) * values.std(axis=-1, ddof=1) / np.sqrt(draws)
    # Two groups' covariance is taken as `per_user` for each user whom they share, and each has a
    # variance `alone` of its own. Both follow from the expected values of two sums of squares.
    groups = np.indices(members.shape)[0].ravel()
    holds = sparse.csr_array((np.ones(members.size), (groups, members.ravel())))
    errors, counts = values - values.mean(), holds.sum(axis=0)
    shared = counts @ counts / draws
    first = members.size - shared
    second = ((holds.T @ holds) ** 2).sum() - 2 * ((holds @ counts) ** 2).sum() / draws + shared**2
    squares = errors @ errors, ((errors @ holds) ** 2).sum()
    per_user, alone = np.linalg.lstsq([[first, draws - 1], [second, first]], squares)[0]
    variance = max(per_user * shared + alone, errors.var(ddof=1)) / draws
    # A rule of thumb, which the tests hold to its coverage on simulated pools of 8 to 500 users.
    freedom = max(1, 1 / (2 / (draws - 1) + 1 / (len(counts) - 1)))
    return stdtrit(freedom, 0.975) * np.sqrt(variance)


def quantile(rates: Floats, share: float, members: np.ndarray | None = None) -> Estimate:
    """The rate that a `share` of `rates` (draws, size) do not pass. `members` is as for `margin`.

    The interval is that of order statistics, as if a draw, or else a user, were one trial.
    """
    counts = np.ones(len(rates)) if members is None else np.bincount(members.ravel())
    trials = min(len(rates), round(counts.sum() ** 2 / (counts @ counts)))
    low, high = np.searchsorted(bdtr(np.arange(trials + 1), trials, share), [0.025, 0.975])
    found = np.quantile(rates, [share, low / (trials + 1), (high + 1) / (trials + 1)]).tolist()
    few = members is not None and too_few(members)
    return Estimate(found[0], found[1] * bool(low), np.inf if few else found[2])


def too_few(members: np.ndarray) -> bool:
    """Whether every two groups share a user, so that they cannot show how pools differ."""
    return bool(members.max() + 1 < 2 * members.shape[1])


def mean(samples: ArrayLike, members: np.ndarray | None = None) -> Estimate:
    """The mean of one value per draw. `members` is as for `margin`."""
    value, half = float(np.mean(np.asarray(samples))), float(margin(samples, members))
    return Estimate(value, value - half, value + half)


def gain(rates: Floats, baseline: Floats, members: np.ndarray | None = None) -> Estimate:
    """How far the mean of `rates` is above that of `baseline`: 0.1 for 10%.

    Both come from the same draws, so the interval is paired (by the delta method).
    """
    ratio = float(rates.mean() / baseline.mean())
    half = float(margin(rates - ratio * baseline, members) / baseline.mean())
    return Estimate(ratio - 1, ratio - 1 - half, ratio - 1 + half)


def spread(rates: Floats, baseline: Floats, size: int) -> Estimate:
    """The gain, and where 95% of experiments of `size` draws would put it.

    It is a bootstrap in two stages. The first allows for our own draws being only a sample, and
    the second picks an experiment from them. It assumes no bell shape, so suits heavy tails.
    """
    picked = experiments(len(rates), size)
    gains = rates[picked].sum(axis=1) / baseline[picked].sum(axis=1) - 1
    low, high = np.quantile(gains, [0.025, 0.975])
    return Estimate(float(rates.mean() / baseline.mean() - 1), float(low), float(high))


@functools.lru_cache(4)
def experiments(draws: int, size: int) -> np.ndarray:
    """(experiments, size): the draws that each of `spread`'s experiments picks."""
    rng, picked = np.random.default_rng(0), []
    block = max(1, min(EXPERIMENTS, 2**22 // max(draws, size)))
    for _ in range(0, EXPERIMENTS, block):
        pools = rng.integers(draws, size=(block, draws))
        picked.append(np.take_along_axis(pools, rng.integers(draws, size=(block, size)), axis=1))
    return np.concatenate(picked)


def verdict(estimate: Estimate, low: float, high: float) -> str:
    """Judge the claim that the true value lies between `low` and `high`."""
    if low < estimate.low and estimate.high < high:
        return "holds"
    return "does not hold" if estimate.high < low or estimate.low > high else "cannot tell"
