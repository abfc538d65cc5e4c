"""Where a sweep's paths come from: the scenario, a batch, or a user's function."""

import functools
import hashlib
import inspect
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

from sixdma.model.checks import InputError
from sixdma.model.paths import Paths
from sixdma.model.scenario import DRAWN, Scenario

Draw = Callable[..., Paths]


def digest(paths: Paths) -> str:
    """A hash of all the numbers of some paths."""
    state = hashlib.sha256(repr(paths.gains.shape).encode())
    for array in (paths.directions, paths.gains, paths.polarizations):
        state.update(array.tobytes())
    return state.hexdigest()


def parameters(channel: Draw | Paths | None) -> list[str]:
    """The names that a channel's function takes after the scenario and the generator."""
    if channel is None or (isinstance(channel, Paths) and len(channel.shape) == 1):
        return []
    if not callable(channel):
        found = (
            f"Paths of shape {channel.shape}"
            if isinstance(channel, Paths)
            else type(channel).__name__
        )
        raise InputError(
            f"channel must be a batch of Paths with one leading axis, or a function of a scenario "
            f"and a random generator, not {found}."
        )
    return list(inspect.signature(channel).parameters)[2:]


def draw(channel: Draw, scenario: Scenario, seed: int, index: int) -> Paths:
    """Draw number `index`. Its generator depends on that and the seed alone."""
    paths = channel(
        scenario, np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(index,)))
    )
    if not isinstance(paths, Paths) or paths.shape:
        raise InputError(
            "The channel must return one sixdma.Paths with no leading axes; it returned "
            f"{paths.shape if isinstance(paths, Paths) else type(paths).__name__}."
        )
    return paths


def first_draw(channel: Draw, scenario: Scenario, seed: int) -> Paths:
    """Draw 0. It is made twice, to check that the channel is repeatable."""
    first, again = (draw(channel, scenario, seed, 0) for _ in range(2))
    if digest(first) != digest(again):
        raise InputError(
            "The channel gave two different draws from the same generator, so the curves would not "
            "share their draws. Take every random number from its argument rng."
        )
    return first


def is_small(users: int, paths: int) -> bool:
    """Whether a whole chunk of such draws is held in memory at once."""
    return users * paths <= 100


def paper_batches(scenario: Scenario, seed: int, draws: range) -> Iterable[Paths]:
    """The scenario's own draws, in batches. Many points share them, so the first are cached."""
    # A subclass may draw in another way.
    if type(scenario) is not Scenario or not is_small(scenario.users, scenario.paths):
        return (scenario.draw(seed, range(i, i + 1)) for i in draws)
    if draws.stop > 1000:
        return [scenario.draw(seed, draws)]
    return [_cached_draws(seed, draws, *(getattr(scenario, name) for name in DRAWN))]


def paper_draws(scenario: Scenario, seed: int, draws: range) -> Iterator[Paths]:
    """The scenario's own draws, one at a time."""
    return (paths for batch in paper_batches(scenario, seed, draws) for paths in batch.each())


@functools.lru_cache(128)
def _cached_draws(seed: int, draws: range, *fields: Any) -> Paths:
    """The draws of a scenario with these `DRAWN` fields."""
    return Scenario(**dict(zip(DRAWN, fields, strict=True))).draw(seed, draws)
